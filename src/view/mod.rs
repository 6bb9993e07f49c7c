//! Draws replies and diagnostics as terminal text. It returns strings, and prints nothing.

mod diagnostic;
mod style;
mod table;
mod text;

pub(crate) use style::paint;

use crate::session::{Entry, Reply, Styled};

/// What is known of the place where text will be shown.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Screen {
    pub(crate) color: bool,
    /// None if it is not a terminal.
    pub(crate) columns: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stream {
    Output,
    Error,
}

impl Entry {
    pub(crate) fn stream(&self) -> Stream {
        match self {
            Self::Remark(_) | Self::Diagnostic(_) => Stream::Error,
            _ => Stream::Output,
        }
    }
}

impl Screen {
    /// An entry as whole lines.
    pub(crate) fn draw(self, entry: &Entry) -> String {
        match entry {
            Entry::Result(text) if self.columns.is_none() => paint(text, self.color) + "\n",
            Entry::Shown(text) => paint(&text::harmless_lines(text), self.color) + "\n",
            Entry::Result(text) | Entry::Prose(text) | Entry::Remark(text) => self.wrapped(text, 0),
            Entry::Table(rows) => table::draw(rows, self),
            Entry::Diagnostic(diagnostic) => diagnostic::draw(diagnostic, self),
        }
    }

    /// The entries of a reply that go to one stream, or to both.
    pub(crate) fn draw_all(self, reply: &Reply, only: Option<Stream>) -> String {
        let wanted = |entry: &&Entry| only.is_none_or(|stream| entry.stream() == stream);
        reply
            .entries
            .iter()
            .filter(wanted)
            .map(|entry| self.draw(entry))
            .collect()
    }

    /// Whole lines, all but the first indented by `hanging`.
    fn wrapped(self, text: &Styled, hanging: usize) -> String {
        let lines = text::wrap(
            &text::harmless_lines(text),
            self.columns.map(|columns| columns.saturating_sub(hanging)),
        );
        let lines: Vec<String> = lines.iter().map(|line| paint(line, self.color)).collect();
        lines.join(&format!("\n{:hanging$}", "")) + "\n"
    }
}
