//! Runs story files.

use std::io::Write;

use super::bulk::{self, Producer};
use super::request::{Runs, Separator, Storytelling};
use super::sink::{self, Format, Sink};
use super::{Failure, Settings, accept};
use crate::chance::Generator;
use crate::grammar::engine::Output;
use crate::project::StoryAndSnippets;
use crate::repl::Console;
use crate::session::reply::{Entry, Scene};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics};
use crate::story::{self, AutoPlayer, Page, Snippet, Story};
use crate::view::{Screen, Stream};

/// In so many scenes from the start, each thread tries every goal, so as to name any that is endless.
const MAX_SCENES_TRIED_IN_FULL: usize = 50;

pub(super) fn run(runs: &Runs, settings: &Settings) -> Result<(), Failure> {
    let loaded = runs.input.project(settings).load_story();
    let StoryAndSnippets { story, snippets } = accept(loaded, settings.console)?;
    let mut page = match &runs.output.path {
        Some(path) if runs.output.format == Format::Html => {
            Some(sink::create(path, story.sources())?)
        }
        _ => None,
    };
    let sink = match &mut page {
        Some(file) => {
            file.write_all(Page::start(story.title()).as_bytes())?;
            Sink::appending(file.try_clone()?, Format::Text)
        }
        None => Sink::for_text(&runs.output, story.sources())?,
    };
    let screen = if runs.output.is_default {
        settings.console.screen(Stream::Output)
    } else {
        Screen::default()
    };
    let player = || {
        let player = AutoPlayer::new(&story, &settings.limits);
        if runs.story.is_traced {
            player.traced()
        } else {
            player
        }
    };
    let producer = || Narrator {
        player: player(),
        story: &story,
        asked: &runs.story,
        draws_dividers: screen.columns.is_some()
            && runs.count > 1
            && runs.output.separator == Separator::None,
        snippets: &snippets,
        page: page.is_some().then(Page::default),
        screen,
        console: settings.console,
        scenes_tried_in_full: 0,
        output: Output::default(),
        warnings: Diagnostics::default(),
    };
    bulk::run(
        producer,
        &runs.seed(story.seed()),
        sink,
        runs,
        settings.console,
    )?;
    if let Some(file) = &mut page {
        file.write_all(Page::END.as_bytes())?;
    }
    Ok(())
}

struct Narrator<'a> {
    player: AutoPlayer<'a>,
    story: &'a Story,
    asked: &'a Storytelling,
    /// Whether a line is drawn after each run.
    draws_dividers: bool,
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
        if self.scenes_tried_in_full < MAX_SCENES_TRIED_IN_FULL || self.asked.is_traced {
            self.scenes_tried_in_full += 1;
            self.player.try_every_goal();
            self.print_trace();
        }
    }

    fn print_trace(&mut self) {
        if self.asked.is_traced {
            let entries = self.player.take_trace().into_iter().map(Entry::Trace);
            // None of it goes to standard output.
            let _ = self.console.print(&entries.collect());
        }
    }

    fn tell(&mut self) -> Result<Vec<story::Scene>, Diagnostic> {
        let mut scenes = Vec::new();
        let mut bytes = 0;
        for goal in &self.asked.goals {
            self.try_every_goal();
            scenes.push(self.player.choose(goal)?);
        }
        for played in 0..self.asked.random_goals {
            self.try_every_goal();
            let Some(scene) = self.player.choose_any() else {
                if played == 0 && scenes.is_empty() {
                    self.warnings.push(self.player.nothing_on_offer()?);
                }
                break;
            };
            bytes += scene.html.len() + size_of::<story::Scene>();
            let room = if bytes > MAX_TEXT_BYTES {
                Err(Stop::Text)
            } else {
                self.player.check_memory()
            };
            room.map_err(|stop| {
                stop.diagnostic("the story")
                    .hint("ask `--auto` for fewer goals")
            })?;
            scenes.push(scene);
        }
        for snippet in self.snippets {
            scenes.push(self.player.run(snippet)?);
        }
        if self.asked.is_traced {
            self.try_every_goal();
        }
        Ok(scenes)
    }

    fn write(&mut self, scenes: &[story::Scene]) {
        if let Some(page) = &self.page {
            let article = page.telling(self.story, scenes, self.asked.headings);
            return self.output.push(article.as_bytes());
        }
        let told = scenes
            .iter()
            .filter_map(|scene| Scene::from_html(&scene.html));
        for (index, scene) in told.enumerate() {
            self.output.push(if index > 0 { b"\n" } else { b"" });
            self.output.push(self.screen.draw_scene(scene).as_bytes());
        }
        if self.draws_dividers {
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
