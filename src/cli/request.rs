//! Turns the raw arguments of a call with no subcommand into a checked request.

use std::io::{IsTerminal, stdin, stdout};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::{Common, Run};
use super::sink::Format;
use super::{Failure, Input};
use crate::chance::Seed;
use crate::grammar::Values;
use crate::grammar::syntax::Dialect;
use crate::host::{Host, RealHost, SharedHost};
use crate::repl::{Console, Verbosity, Watching};
use crate::rules::Scale;
use crate::source::limits::Limits;
use crate::source::{Language, extension};
use crate::story::Headings;

/// What every subcommand is given.
pub(super) struct Settings {
    pub(super) dialect: Option<Dialect>,
    pub(super) limits: Limits,
    pub(super) console: Console,
}

impl From<Common> for Settings {
    fn from(common: Common) -> Self {
        let verbosity = if common.quiet {
            Verbosity::Quiet
        } else {
            Verbosity::Usual
        };
        Self {
            dialect: common.dialect,
            limits: Limits {
                max_steps: common.max_steps,
                ..Limits::default()
            },
            console: Console::new(common.color, verbosity),
        }
    }
}

pub(super) enum Request {
    Prompt(Prompt),
    Runs(Runs),
}

/// Open the prompt.
#[derive(Default)]
pub(super) struct Prompt {
    pub(super) files: Vec<PathBuf>,
    /// Entered first, as if they were typed.
    pub(super) goals: Vec<String>,
    /// Entered next. They take the place of the files' own output.
    pub(super) texts: Vec<String>,
    pub(super) seed: Option<Seed>,
    pub(super) values: Values,
    pub(super) session: Option<PathBuf>,
    pub(super) watching: Watching,
    pub(super) traces_stories: bool,
    pub(super) answers_in_json: bool,
    /// The line between the samples of `:roll`.
    pub(super) separator: Option<String>,
}

/// Make some independent runs, and end.
pub(super) struct Runs {
    pub(super) input: Input,
    seed: Option<Seed>,
    pub(super) count: u64,
    pub(super) skips_repeats: bool,
    /// None for one on each core.
    pub(super) threads: Option<NonZeroUsize>,
    pub(super) output: Destination,
    pub(super) story: Storytelling,
}

pub(super) struct Destination {
    /// None for standard output.
    pub(super) path: Option<PathBuf>,
    /// Of whatever is text.
    pub(super) format: Format,
    /// What the file's extension asks for, if that is not text.
    pub(super) medium: Option<Medium>,
    /// Whether no flag sends the results elsewhere, so that they may be laid out for a terminal.
    pub(super) is_default: bool,
    pub(super) separator: Separator,
    /// Of the drawings in a picture.
    pub(super) scale: Scale,
}

/// What comes between runs that are written as text.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Separator {
    None,
    Line(String),
    /// An empty line, if the run before or after has several.
    WhereNeeded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Svg,
    Midi,
    Wav,
}

pub(super) struct Storytelling {
    pub(super) goals: Vec<String>,
    /// How many more to play at random.
    pub(super) random_goals: u64,
    pub(super) is_traced: bool,
    pub(super) headings: Headings,
}

impl Request {
    /// Reads the input, unless the prompt will.
    pub(super) fn new(run: Run) -> Result<Self, Failure> {
        refuse_idle_flags(&run)?;
        let asks_for_output = run.runs.is_some() || run.unique || run.json || run.output.is_some();
        let asks_for_nothing =
            run.files.is_empty() && run.eval.texts.is_empty() && !asks_for_output;
        if run.interactive || run.session.is_some() || (asks_for_nothing && stdin().is_terminal()) {
            return Prompt::new(run).map(Self::Prompt);
        }
        let input = if run.files.is_empty() && run.eval.texts.is_empty() {
            Input::read(&[Input::STANDARD.into()], &[])?
        } else {
            Input::read(&run.files, &run.eval.texts)?
        };
        let input = input.with_values(run.set.values())?;
        let is_directed =
            !run.story.choose.is_empty() || run.story.auto.is_some() || !run.eval.texts.is_empty();
        if input.language != Language::Story {
            refuse_story_flags(&run)?;
        } else if !is_directed && !asks_for_output && is_on_terminal() {
            return Prompt::new(run).map(Self::Prompt);
        }
        let output = Destination::new(&run, input.language);
        // A trace is printed as it is made, and a gap depends on the run before.
        let is_made_in_order = run.story.trace || output.separator == Separator::WhereNeeded;
        Ok(Self::Runs(Runs {
            input,
            output,
            seed: run.seed,
            count: run.runs.unwrap_or(1),
            skips_repeats: run.unique,
            threads: if is_made_in_order {
                Some(NonZeroUsize::MIN)
            } else {
                run.jobs
            },
            story: Storytelling {
                goals: run.story.choose,
                random_goals: run.story.auto.unwrap_or(if is_directed { 0 } else { 1 }),
                is_traced: run.story.trace,
                headings: if run.story.headings {
                    Headings::Goals
                } else {
                    Headings::None
                },
            },
        }))
    }
}

pub(super) fn is_on_terminal() -> bool {
    stdin().is_terminal() && stdout().is_terminal()
}

/// Flags that are for another kind of file than is being written.
fn refuse_idle_flags(run: &Run) -> Result<(), Failure> {
    let extension = run.output.as_deref().map(extension).unwrap_or_default();
    if run.same_scale && extension != "svg" {
        return Err(Failure::usage(
            "`--same-scale` is for the drawings of one `.svg` file: add `-o FILE.svg`",
        ));
    }
    if run.story.headings && !matches!(extension.as_str(), "html" | "htm") {
        return Err(Failure::usage(
            "`--headings` is for a `.html` page: add `-o FILE.html`, or at the prompt type `:headings on`",
        ));
    }
    Ok(())
}

fn refuse_story_flags(run: &Run) -> Result<(), Failure> {
    let flags = [
        ("--choose", !run.story.choose.is_empty()),
        ("--auto", run.story.auto.is_some()),
        ("--trace", run.story.trace),
        ("--headings", run.story.headings),
    ];
    match flags.into_iter().find(|&(_, is_given)| is_given) {
        Some((flag, _)) => Err(Failure::usage(format!(
            "`{flag}` is for stories, in `.multiverse` files"
        ))),
        None => Ok(()),
    }
}

impl Prompt {
    /// A saved session that is named alone may have a bundled grammar in it.
    pub(super) fn host(&self) -> SharedHost {
        if self.files.is_empty() && self.session.is_some() {
            crate::examples::host()
        } else {
            Arc::new(RealHost)
        }
    }

    fn new(run: Run) -> Result<Self, Failure> {
        if run.story.auto.is_some() {
            return Err(Failure::usage(
                "`--auto` plays without the prompt; `--choose` works with it",
            ));
        }
        if run.files.iter().any(|path| path == Input::STANDARD) {
            return Err(Failure::usage(
                "the prompt reads standard input itself, so `-` cannot be one of its files",
            ));
        }
        Ok(Self {
            files: run.files,
            goals: run.story.choose,
            texts: run.eval.texts,
            seed: run.seed,
            values: run.set.values(),
            session: run.session,
            watching: if run.poll {
                Watching::Polling
            } else {
                Watching::Events
            },
            traces_stories: run.story.trace,
            answers_in_json: run.json,
            separator: run.separator,
        })
    }

    pub(super) fn on_file(file: PathBuf, seed: Option<Seed>) -> Self {
        Self {
            files: vec![file],
            seed,
            ..Self::default()
        }
    }
}

impl Runs {
    /// The seed of `--seed`, else the one that the files name, else a new one.
    pub(super) fn seed(&self, in_files: Option<&Seed>) -> Seed {
        let named = self.seed.as_ref().or(in_files).cloned();
        named.unwrap_or_else(|| Seed::from_entropy(RealHost.entropy()))
    }
}

impl Destination {
    fn new(run: &Run, language: Language) -> Self {
        let path = run.output.clone().filter(|path| path != "-");
        let extension = path.as_deref().map(extension).unwrap_or_default();
        let is_default = run.output.is_none() && !run.json;
        // A story draws its own dividers.
        let is_laid_out = is_default && stdout().is_terminal() && language != Language::Story;
        Self {
            separator: match &run.separator {
                _ if matches!(extension.as_str(), "html" | "htm") => Separator::None,
                Some(text) => Separator::Line(text.clone()),
                None if is_laid_out => Separator::WhereNeeded,
                None => Separator::None,
            },
            path,
            format: match extension.as_str() {
                _ if run.json => Format::Json,
                "html" | "htm" => Format::Html,
                _ => Format::Text,
            },
            medium: match extension.as_str() {
                "svg" => Some(Medium::Svg),
                "mid" | "midi" => Some(Medium::Midi),
                "wav" => Some(Medium::Wav),
                _ => None,
            },
            is_default,
            scale: if run.same_scale {
                Scale::Same
            } else {
                Scale::Own
            },
        }
    }
}
