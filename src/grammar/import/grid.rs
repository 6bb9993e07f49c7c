//! Cells as a file has them: what each format of tables hands on.

use std::borrow::Cow;

use super::markup::{self, Markup};
use super::numbers::{Numbers, RowPosition};
use crate::grammar::syntax::is_blank;
use crate::source::{Severity, Span};

/// Text without the blanks or quotes round it, and its place in the file.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
}

impl<'a> Cell<'a> {
    pub(super) fn at(file: &'a str, span: Span) -> Self {
        let span = trimmed(file, span);
        Self {
            text: span.of(file).into(),
            span,
        }
    }

    pub(super) fn empty_at(offset: u32) -> Self {
        Self {
            span: Span::empty_at(offset),
            ..Self::default()
        }
    }

    /// Adds a further line of its text.
    pub(super) fn continue_with(&mut self, gap: &str, more: &Cell<'a>) {
        if self.is_filled() {
            self.span = self.span.to(more.span);
            self.text.to_mut().extend([gap, &more.text]);
        } else {
            *self = more.clone();
        }
    }

    pub(super) fn is_filled(&self) -> bool {
        !self.text.is_empty()
    }

    /// Its words as a header or heading: without emphasis, links or tags.
    pub(super) fn label(&self) -> Cow<'_, str> {
        markup::plain(&self.text)
    }

    pub(super) fn numbers(&self) -> Option<Numbers> {
        Numbers::read(&self.text, RowPosition::Later)
    }
}

pub(super) fn is_space(c: char) -> bool {
    c == '\n' || c == '\u{200b}' || is_blank(c)
}

pub(super) fn trimmed(file: &str, span: Span) -> Span {
    let text = span.of(file).trim_start_matches(is_space);
    let start = span.end as usize - text.len();
    Span::new(start, start + text.trim_end_matches(is_space).len())
}

/// Every line of the file, without its line break.
pub(super) fn lines(file: &str) -> impl Iterator<Item = Span> + Clone {
    let ends = memchr::memchr_iter(b'\n', file.as_bytes()).chain([file.len()]);
    ends.scan(0, |start, end| {
        Some(Span::new(std::mem::replace(start, end + 1), end))
    })
}

pub(super) type Row<'a> = Vec<Cell<'a>>;

pub(super) fn filled(row: &[Cell<'_>]) -> usize {
    row.iter().filter(|cell| cell.is_filled()).count()
}

/// How many cells a row has, not counting empty ones at its end.
pub(super) fn used_width(row: &[Cell<'_>]) -> usize {
    row.iter()
        .rposition(Cell::is_filled)
        .map_or(0, |last| last + 1)
}

/// Whether every cell that has text is in bold or italics.
pub(super) fn is_emphasised(row: &[Cell<'_>]) -> bool {
    row.iter()
        .all(|cell| !cell.is_filled() || markup::is_emphasised(&cell.text))
}

/// From the row's first cell to its last.
pub(super) fn extent(row: &[Cell<'_>]) -> Span {
    row.first()
        .zip(row.last())
        .map_or_else(Span::default, |(first, last)| first.span.to(last.span))
}

/// Whether a line of the file that is no row, such as an empty one, stands between two rows.
pub(super) fn are_apart(above: &[Cell<'_>], below: &[Cell<'_>], file: &str) -> bool {
    let between = extent(above).end as usize..extent(below).start as usize;
    let between = file.as_bytes().get(between).unwrap_or_default();
    between.iter().filter(|&&byte| byte == b'\n').count() > 1
}

/// What the file itself says of a grid's first row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FirstRow {
    /// It stands above Markdown's rule.
    Header,
    /// It stands under an empty header.
    Body,
    Unknown,
}

/// How much of its shape a grid's format has settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Table(FirstRow),
    /// Each row is a number and a text.
    NumberedList,
    /// Each row is a text.
    PlainList,
}

/// Whether a grid is what its file is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Standing {
    #[default]
    Main,
    /// A list in a document. It is rolled only if there is no table, and it yields its name to one.
    Secondary,
    /// The same, where nothing says that it is for rolling. Its doubts are not worth reporting.
    Incidental,
}

/// The words round a table, which may name it and its die.
#[derive(Clone, Debug, Default)]
pub(super) struct Surroundings<'a> {
    pub(super) heading: Option<Cell<'a>>,
    /// The heading, if the table has it to itself.
    pub(super) title: Option<Cell<'a>>,
    /// The paragraphs or titles above it, the nearest last.
    pub(super) prose: Vec<Span>,
    /// The words of its caption, as each would name it.
    pub(super) captions: Vec<Cell<'a>>,
    /// Obsidian's `^id`, without the caret.
    pub(super) block_id: Option<Cell<'a>>,
    pub(super) markup: Markup,
    pub(super) standing: Standing,
}

impl Surroundings<'_> {
    /// A fault in one table is an error if the file is that table, but only a warning in a document.
    pub(super) fn fault_severity(&self) -> Severity {
        match self.markup {
            Markup::Markdown => Severity::Warning,
            Markup::Plain => Severity::Error,
        }
    }
}

pub(super) struct Grid<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) form: Form,
    pub(super) surroundings: Surroundings<'a>,
    /// Its cells could not be cut soundly, which has been reported.
    pub(super) is_broken: bool,
}

impl<'a> Grid<'a> {
    pub(super) fn new(rows: Vec<Row<'a>>, form: Form, surroundings: Surroundings<'a>) -> Self {
        Self {
            rows,
            form,
            surroundings,
            is_broken: false,
        }
    }
}
