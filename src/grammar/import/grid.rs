//! Cells as a file has them, and tables as they are understood.

use std::borrow::Cow;

use super::markup::{self, Markup};
use super::numbers::{Numbers, RowPosition};
use crate::grammar::syntax::{Die, Faces, is_blank};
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

pub(super) fn trimmed(file: &str, span: Span) -> Span {
    let is_space = |c| c == '\n' || c == '\u{200b}' || is_blank(c);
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

/// From the row's first cell to its last.
pub(super) fn extent(row: &[Cell<'_>]) -> Span {
    row.first()
        .zip(row.last())
        .map_or_else(Span::default, |(first, last)| first.span.to(last.span))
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

/// The words round a table, in which its die may be named.
#[derive(Clone, Debug, Default)]
pub(super) struct Surroundings<'a> {
    pub(super) heading: Option<Cell<'a>>,
    /// The paragraphs or titles above it, the nearest last.
    pub(super) prose: Vec<Span>,
    pub(super) markup: Markup,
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
    pub(super) first_row: FirstRow,
    pub(super) surroundings: Surroundings<'a>,
}

/// One row that can be rolled.
pub(super) struct Entry<'a> {
    /// Its number or weight, or its first cell if it has neither.
    pub(super) key: Span,
    pub(super) numbers: Option<Numbers>,
    pub(super) faces: Option<Faces>,
    pub(super) weight: u64,
    pub(super) results: Row<'a>,
}

impl<'a> Entry<'a> {
    pub(super) fn new(key: Span, numbers: Option<Numbers>, results: Row<'a>) -> Self {
        Self {
            key,
            numbers,
            faces: None,
            weight: 1,
            results,
        }
    }
}

/// Result columns that one roll reads across.
pub(super) struct Section<'a> {
    pub(super) die: Option<Die>,
    /// One for each column, empty if it has no header.
    pub(super) headers: Row<'a>,
    pub(super) entries: Vec<Entry<'a>>,
}

pub(super) struct Table<'a> {
    /// Where to point for the whole table.
    pub(super) head: Span,
    /// The heading that it has to itself.
    pub(super) title: Option<Cell<'a>>,
    pub(super) markup: Markup,
    /// More than one if columns have dice of their own.
    pub(super) sections: Vec<Section<'a>>,
}
