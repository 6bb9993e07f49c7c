//! The few shapes that a terminal shows.

use super::table::{self, Row};
use super::text::{harmless_lines, wrapped};
use super::{Screen, Stream, diagnostic};
use crate::session::reply::Styled;
use crate::source::{Diagnostic, Role};

pub(super) enum Block<'a> {
    /// Generated text. Off a terminal its bytes are exact.
    Result(Styled),
    /// Text that is never wrapped.
    Line(Styled),
    /// Text that a terminal wraps between words.
    Prose(Styled),
    Table(Vec<Row>),
    Remark(Styled),
    Diagnostic(&'a Diagnostic),
}

impl Block<'_> {
    pub(super) fn stream(&self) -> Stream {
        match self {
            Self::Result(_) | Self::Line(_) | Self::Prose(_) | Self::Table(_) => Stream::Output,
            Self::Remark(_) | Self::Diagnostic(_) => Stream::Error,
        }
    }

    /// As whole lines.
    pub(super) fn draw(&self, screen: Screen) -> String {
        match self {
            Self::Result(text) if !screen.is_terminal() => screen.paint(text) + "\n",
            Self::Line(text) => screen.paint(&harmless_lines(text)) + "\n",
            Self::Result(text) | Self::Prose(text) | Self::Remark(text) => wrapped(text, 0, screen),
            Self::Table(rows) => table::draw(rows, screen),
            Self::Diagnostic(diagnostic) => diagnostic::draw(diagnostic, screen),
        }
    }
}

/// The blocks of a reply so far.
pub(super) struct Layout<'a> {
    pub(super) blocks: Vec<Block<'a>>,
    /// The screen of standard output, which decides what is shown at all.
    pub(super) output: Screen,
}

impl Layout<'_> {
    pub(super) fn new(output: Screen) -> Self {
        let blocks = Vec::new();
        Self { blocks, output }
    }

    pub(super) fn result(&mut self, text: impl Into<Styled>) {
        self.blocks.push(Block::Result(text.into()));
    }

    pub(super) fn line(&mut self, text: impl Into<Styled>) {
        self.blocks.push(Block::Line(text.into()));
    }

    pub(super) fn prose(&mut self, text: impl Into<Styled>) {
        self.blocks.push(Block::Prose(text.into()));
    }

    pub(super) fn table(&mut self, rows: impl IntoIterator<Item = Row>) {
        self.blocks.push(Block::Table(rows.into_iter().collect()));
    }

    pub(super) fn remark(&mut self, text: Styled) {
        self.blocks.push(Block::Remark(text));
    }
}

pub(super) fn faint(text: impl Into<String>) -> Styled {
    Styled::new(Role::Faint, text)
}

pub(super) fn name(text: impl Into<String>) -> Styled {
    Styled::new(Role::Name, text)
}

/// The start of a line that is nested so deep.
pub(super) fn indent(depth: usize) -> Styled {
    "  ".repeat(depth).into()
}
