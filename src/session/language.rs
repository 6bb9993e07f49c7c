//! What a session asks of each language, and what it gives them to answer with. Commands are
//! not here: the table of commands names the function for each.

use std::ops::Range;
use std::path::Path;

use super::history::Undo;
use super::inputs::Inputs;
use super::reply::StepQuestion;
use super::{Entry, FileCache, Reply};
use crate::chance::Generator;
use crate::host::Host;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Diagnostics, Role, Source};

/// Why a language session's files are being loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LoadReason {
    /// They were named on the command line: their own output is printed.
    Start,
    /// They were loaded or unloaded by a command, or a saved state was restored: nothing is printed.
    Quiet,
    /// One was saved with changes: say in one line what changed.
    Reload,
}

/// How typed text arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    Typed,
    Pasted,
}

/// Who is typing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Audience {
    /// Is not asked about a choice that has one candidate.
    Person,
    /// Counts on a stop at every choice.
    Program,
}

/// The command that an empty line stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeat {
    New,
    Again,
}

/// The session's shared parts, borrowed for one call.
pub(crate) struct Context<'a> {
    pub(crate) reply: &'a mut Reply,
    /// The session puts it back as it was if the call fails.
    pub(crate) generator: &'a mut Generator,
    pub(crate) limits: &'a Limits,
    pub(crate) inputs: &'a Inputs,
    /// Reads files, which are then watched.
    pub(crate) cache: &'a mut FileCache,
    /// A call pushes here the way back from whatever it changes in its language session.
    pub(crate) undo: &'a mut Vec<Undo>,
    pub(crate) audience: Audience,
    /// The line that the user wants between samples.
    pub(crate) separator: Option<&'a str>,
}

impl Context<'_> {
    /// For samples of several lines, and for any if there is a separator.
    pub(super) fn separate_samples(&mut self) {
        match self.separator {
            Some(line) => self.reply.result(line),
            None => self.reply.push(Entry::Gap),
        }
    }

    /// Reports all but the last error, and gives that one to fail with.
    pub(super) fn fail_with(&mut self, errors: Diagnostics) -> Diagnostic {
        let (others, last) = errors.split_last_error();
        self.reply.report_all(others);
        last
    }
}

/// Byte ranges of a line, in order, with their meanings.
pub(crate) type Highlights = Vec<(Range<usize>, Role)>;

/// One language's place in a session. A call that gives an error leaves the language session as it was.
pub(crate) trait LanguageSession {
    /// Replaces what is loaded with these files, keeping play. Mistakes are reported, and whatever is
    /// sound takes effect. It is not undone by itself, so it pushes no undo.
    fn load(&mut self, files: &[Source], reason: LoadReason, context: &mut Context<'_>);

    /// What is loaded, in a few words: `14 lists`.
    fn summary(&self) -> String;

    /// What one loaded file holds, in a few words.
    fn describe(&self, path: &Path, host: &dyn Host) -> String;

    /// Whether typed lines, each with its line break, need more lines before they can be run.
    fn is_unfinished(&self, typed: &str) -> bool;

    /// Runs typed text that is not a command.
    fn enter(
        &mut self,
        source: &Source,
        arrival: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic>;

    /// What an empty line means on a terminal, if anything.
    fn on_empty_line(&self) -> Option<Repeat> {
        None
    }

    /// The last roll as it was shown. The generator is a copy.
    fn recall(&mut self, _context: &mut Context<'_>) -> Option<Entry> {
        None
    }

    /// What `:pick` could make a choice take. The generator is a copy.
    fn choice_question(
        &mut self,
        _number: &str,
        _context: &mut Context<'_>,
    ) -> Result<StepQuestion, Diagnostic> {
        Err(Diagnostic::error(
            "usage",
            "this language has no numbered choices",
        ))
    }

    /// Whether `:step` is under way. Every line but a command then goes to `answer_step`.
    fn is_stepping(&self) -> bool {
        false
    }

    /// Ctrl-C arrives as `q`.
    fn answer_step(&mut self, _answer: &str, _context: &mut Context<'_>) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// Shows pinned text, changing nothing. The generator is a copy of the pin's own.
    fn show_pinned(&mut self, source: &Source, context: &mut Context<'_>)
    -> Result<(), Diagnostic>;

    /// The bytes for `:export` to a file with this extension.
    fn export(&mut self, extension: &str, context: &mut Context<'_>)
    -> Result<Vec<u8>, Diagnostic>;

    /// The names that a command's argument may be.
    fn names(&self) -> Vec<String>;

    /// Completes text up to the cursor: where the replaced part starts, and what may replace it.
    fn complete(&self, before_cursor: &str) -> (usize, Vec<String>);

    fn highlight(&self, text: &str) -> Highlights;
}
