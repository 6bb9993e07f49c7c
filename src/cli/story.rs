//! Runs story files.

use std::io::{IsTerminal, Write, stdin, stdout};
use std::path::Path;

use super::arguments::{Run, Shared};
use super::bulk::{self, Producer};
use super::sink::{self, Format, Sink};
use super::{Failure, Input, interactive, report};
use crate::chance::{Generator, Seed};
use crate::grammar::Disk;
use crate::grammar::engine::Output;
use crate::repl::Console;
use crate::session::{Entry, Reply, narrated, outlined};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics, Language, Source, extension, read_file};
use crate::story::{AutoPlayer, Page, Prose, Snippet, Story, Strictness};
use crate::view::{Screen, Stream};

/// In so many scenes from the start, each thread tries every goal, so as to name any that is endless.
const MAX_SCENES_TRIED_IN_FULL: usize = 50;

pub(super) fn run(input: &Input, arguments: &Run, shared: &Shared) -> Result<(), Failure> {
    let is_directed = !arguments.story.choose.is_empty()
        || arguments.story.auto.is_some()
        || !arguments.texts.is_empty();
    if !is_directed
        && !arguments.asks_for_output()
        && stdin().is_terminal()
        && stdout().is_terminal()
    {
        return interactive::run(arguments, shared);
    }
    let (mut story, mut diagnostics) = Story::load(&input.sources, &mut Disk, Strictness::Play);
    let snippets: Vec<Snippet> = arguments
        .texts
        .iter()
        .map(|text| story.compile_snippet(&Source::new("-e", text), &mut diagnostics))
        .collect();
    report(diagnostics, shared.console)?;

    let page = arguments
        .output
        .as_deref()
        .filter(|path| !arguments.json && matches!(&*extension(path), "html" | "htm"));
    let mut page = page
        .map(|path| sink::create(path, story.sources()))
        .transpose()?;
    let sink = match &mut page {
        Some(file) => {
            file.write_all(Page::start(story.title()).as_bytes())?;
            Sink::appending(file.try_clone()?, Format::Text)
        }
        None => Sink::for_text(arguments, story.sources())?,
    };
    let is_seen = arguments.output.is_none() && !arguments.json;
    let producer = || Narrator {
        player: AutoPlayer::new(&story, &shared.limits, arguments.story.trace),
        arguments,
        auto: arguments.story.auto.unwrap_or((!is_directed).into()),
        snippets: &snippets,
        page: page.is_some().then(Page::default),
        screen: if is_seen {
            shared.console.screen(Stream::Output)
        } else {
            Screen::default()
        },
        console: shared.console,
        scenes_tried_in_full: 0,
        output: Output::default(),
        warnings: Diagnostics::default(),
    };
    let seed = arguments
        .seed
        .as_ref()
        .or(story.seed())
        .cloned()
        .unwrap_or_else(Seed::fresh);
    bulk::run(producer, &seed, sink, arguments, shared.console)?;
    Ok(page.map_or(Ok(()), |mut file| file.write_all(Page::END.as_bytes()))?)
}

pub(super) fn check(input: &Input, shared: &Shared) -> Vec<Diagnostic> {
    Story::check(&input.sources, &mut Disk, &shared.limits).into_vec()
}

/// The seed in the header of the last story among these files.
pub(super) fn header_seed(paths: &[impl AsRef<Path>]) -> Option<Seed> {
    let stories = paths
        .iter()
        .map(AsRef::as_ref)
        .filter(|path| Language::of(path) == Language::Story && path.is_file());
    stories
        .rev()
        .find_map(|path| Story::seed_in(&read_file(path).ok()?))
}

struct Narrator<'a> {
    player: AutoPlayer<'a>,
    arguments: &'a Run,
    auto: u64,
    snippets: &'a [Snippet],
    page: Option<Page>,
    screen: Screen,
    console: Console,
    scenes_tried_in_full: usize,
    output: Output,
    warnings: Diagnostics,
}

impl Narrator<'_> {
    fn try_every_goal(&mut self) {
        if self.scenes_tried_in_full < MAX_SCENES_TRIED_IN_FULL || self.arguments.story.trace {
            self.scenes_tried_in_full += 1;
            self.player.try_every_goal();
            self.print_trace();
        }
    }

    fn print_trace(&mut self) {
        if self.arguments.story.trace {
            let entries = self
                .player
                .take_trace()
                .iter()
                .map(|row| Entry::Remark(outlined(row)))
                .collect();
            // None of it goes to standard output.
            let _ = self.console.print(&Reply {
                entries,
                quit: false,
            });
        }
    }

    /// The HTML of each scene.
    fn tell(&mut self) -> Result<Vec<String>, Diagnostic> {
        let mut scenes = Vec::new();
        let mut bytes = 0;
        for goal in &self.arguments.story.choose {
            self.try_every_goal();
            scenes.push(self.player.choose(goal)?.html);
        }
        for played in 0..self.auto {
            self.try_every_goal();
            let Some(scene) = self.player.choose_any() else {
                if played == 0 && scenes.is_empty() {
                    self.warnings.push(self.player.nothing_on_offer()?);
                }
                break;
            };
            bytes += scene.html.len() + size_of::<String>();
            if let Some(stop) = (bytes > MAX_TEXT_BYTES)
                .then_some(Stop::Text)
                .or(self.player.check_memory().err())
            {
                return Err(stop
                    .diagnostic("the story")
                    .hint("ask `--auto` for fewer goals"));
            }
            scenes.push(scene.html);
        }
        for snippet in self.snippets {
            scenes.push(self.player.run(snippet)?);
        }
        if self.arguments.story.trace {
            self.try_every_goal();
        }
        Ok(scenes)
    }

    fn write(&mut self, scenes: &[String]) {
        if let Some(page) = &self.page {
            return self
                .output
                .push(page.article(scenes.iter().map(String::as_str)).as_bytes());
        }
        let told = scenes
            .iter()
            .map(|html| Prose::from_html(html))
            .filter(|prose| !prose.text().is_empty());
        for (index, prose) in told.enumerate() {
            self.output.push(if index > 0 { b"\n" } else { b"" });
            self.output.push(
                self.screen
                    .draw(&Entry::Result(narrated(&prose)))
                    .as_bytes(),
            );
        }
        if self.screen.columns.is_some() && self.arguments.runs.is_some_and(|runs| runs > 1) {
            self.output.push("───\n".as_bytes());
        }
    }
}

impl Producer for Narrator<'_> {
    fn run(&mut self, generator: Generator) -> Result<(), Diagnostic> {
        if let Err(errors) = self.player.open(generator) {
            let (others, last) = errors.split_last_error();
            self.warnings.append(others);
            return Err(last);
        }
        let scenes = self.tell();
        self.print_trace();
        self.write(&scenes?);
        Ok(())
    }

    fn output(&mut self) -> &mut Output {
        &mut self.output
    }

    fn warn(&mut self, diagnostics: &mut Diagnostics) {
        diagnostics.append(self.player.take_warnings());
        diagnostics.append(std::mem::take(&mut self.warnings));
    }
}
