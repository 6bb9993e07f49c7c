//! Standard output and standard error: what each can show, and printing to them.

use std::io::{self, IsTerminal, Write};

use terminal_size::{Width, terminal_size_of};

use crate::session::{Entry, Reply};
use crate::source::{Diagnostic, Diagnostics};
use crate::view::{self, Lines, Screen, Stream};

/// For a terminal that does not tell its size.
const DEFAULT_COLUMNS: usize = 80;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ColorChoice {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Console {
    choice: ColorChoice,
}

impl Console {
    pub(crate) fn new(choice: ColorChoice) -> Self {
        Self { choice }
    }

    /// Asked anew each time, because a terminal can be resized.
    pub(crate) fn screen(self, stream: Stream) -> Screen {
        let (is_terminal, size) = match stream {
            Stream::Output => (io::stdout().is_terminal(), terminal_size_of(io::stdout())),
            Stream::Error => (io::stderr().is_terminal(), terminal_size_of(io::stderr())),
        };
        let color = match self.choice {
            ColorChoice::Auto => is_terminal && environment_allows_color(),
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
        let entries = diagnostics
            .into_vec()
            .into_iter()
            .map(Entry::Diagnostic)
            .collect();
        // None of it goes to standard output.
        let _ = self.print(&Reply {
            entries,
            quit: false,
        });
    }
}

fn environment_allows_color() -> bool {
    let no_color = std::env::var_os("NO_COLOR").unwrap_or_default();
    let terminal = std::env::var_os("TERM").unwrap_or_default();
    no_color.is_empty() && terminal != "dumb"
}
