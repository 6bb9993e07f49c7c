//! Standard output and standard error: what each can show, and printing to them.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use terminal_size::{Width, terminal_size_of};

use super::color::{ColorChoice, turn_on_color};
use super::warnings::WarningCount;
use crate::session::{Entry, Reply};
use crate::source::{Diagnostic, Diagnostics};
use crate::view::{self, Lines, Screen, Stream};

/// For a terminal that does not tell its size.
const DEFAULT_COLUMNS: usize = 80;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Console {
    choice: ColorChoice,
    verbosity: Verbosity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verbosity {
    Usual,
    /// No warnings or notes, unless `check` asks for them.
    Quiet,
}

/// Those of the call's runs, which are made on several threads.
static RUN_WARNINGS: Mutex<WarningCount> = Mutex::new(WarningCount::NONE);

impl Console {
    pub(crate) fn new(choice: ColorChoice, verbosity: Verbosity) -> Self {
        Self {
            choice: choice.with_environment(),
            verbosity,
        }
    }

    /// Asked anew each time, because a terminal can be resized.
    pub(crate) fn screen(self, stream: Stream) -> Screen {
        let (is_terminal, size) = match stream {
            Stream::Output => (io::stdout().is_terminal(), terminal_size_of(io::stdout())),
            Stream::Error => (io::stderr().is_terminal(), terminal_size_of(io::stderr())),
        };
        let can_show_color = is_terminal && turn_on_color();
        let color = match self.choice {
            ColorChoice::Auto => can_show_color,
            ColorChoice::Always => true,
            ColorChoice::Never => false,
        };
        let columns = size.map_or(DEFAULT_COLUMNS, |(Width(columns), _)| columns.into());
        Screen {
            color,
            columns: is_terminal.then_some(columns),
        }
    }

    /// Fails only if standard output does.
    pub(crate) fn print(self, reply: &Reply) -> io::Result<()> {
        let is_check = |entry: &Entry| matches!(entry, Entry::Findings(_));
        if reply.diagnostics().next().is_none() || reply.entries.iter().any(is_check) {
            return self.print_whole(reply);
        }
        let mut warnings = WarningCount::default();
        let mut shown = self.shown(reply.entries.iter().cloned(), &mut warnings);
        let last = reply.diagnostics().filter_map(Diagnostic::file).last();
        let note = warnings.note(last.unwrap_or("FILE"));
        shown.entries.extend(note.map(Entry::Diagnostic));
        self.print_whole(&shown)
    }

    fn shown(self, entries: impl Iterator<Item = Entry>, warnings: &mut WarningCount) -> Reply {
        let is_hushed = |entry: &Entry| {
            self.verbosity == Verbosity::Quiet
                && matches!(entry, Entry::Diagnostic(diagnostic) if !diagnostic.is_error())
        };
        entries
            .filter(|entry| !is_hushed(entry) && warnings.admits(entry))
            .collect()
    }

    fn print_whole(self, reply: &Reply) -> io::Result<()> {
        if reply.entries.is_empty() {
            return Ok(());
        }
        let output = self.screen(Stream::Output);
        let error = self.screen(Stream::Error);
        for Lines { stream, text } in view::draw(reply, output, error) {
            match stream {
                Stream::Output => io::stdout()
                    .write_all(text.as_bytes())
                    .and_then(|()| io::stdout().flush())?,
                // There is nowhere left to say that standard error has failed.
                Stream::Error => drop(io::stderr().write_all(text.as_bytes())),
            }
        }
        Ok(())
    }

    pub(crate) fn report(self, diagnostic: Diagnostic) {
        self.report_all(diagnostic.into());
    }

    pub(crate) fn report_all(self, diagnostics: Diagnostics) {
        let entries = diagnostics.into_vec().into_iter().map(Entry::Diagnostic);
        let mut warnings = RUN_WARNINGS.lock().unwrap_or_else(PoisonError::into_inner);
        // None of it goes to standard output.
        let _ = self.print_whole(&self.shown(entries, &mut warnings));
    }

    /// Says how many warnings were not shown. `files` is what to give `invocat check`.
    pub(crate) fn count_hidden_warnings(self, files: &str) {
        let note = RUN_WARNINGS
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .note(files);
        if let Some(note) = note {
            self.report(note);
        }
    }
}
