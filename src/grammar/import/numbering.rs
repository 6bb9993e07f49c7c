//! The number that a line or a cell starts with: `3. Text`, `01–05 Text`.

use std::borrow::Cow;
use std::ops::Range;

use super::grid::{Cell, Row, is_space};
use super::numbers::{Numbers, RowPosition};
use crate::source::Span;

/// How far into a line its number may reach.
const MAX_NUMBER_CHARS: usize = 28;

/// What parts a row's number from its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// `3.`, `3)` or `3:`.
    Sign(char),
    /// Two blanks, a tab or a dash, as in Invocat.
    Gap,
    /// One blank, as in any sentence that starts with a number.
    Bare,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LeadingNumber {
    pub(super) numbers: Numbers,
    pub(super) style: Style,
    /// Where in the line the number ends, and the text starts.
    pub(super) number_end: usize,
    pub(super) text_start: usize,
}

/// The number that a line starts with, taking the longest reading: `1 - 3 Text` is a range.
pub(super) fn number_before(line: &str) -> Option<LeadingNumber> {
    readings(line)?.next()
}

/// Each way to read a number off the start of a line, the longest first.
pub(super) fn readings(line: &str) -> Option<impl Iterator<Item = LeadingNumber>> {
    if !line
        .trim_start_matches(['(', '[', '#', '*', '-', '−', '+'])
        .starts_with(char::is_numeric)
    {
        return None;
    }
    let ends = line
        .char_indices()
        .take(MAX_NUMBER_CHARS)
        .filter(|&(_, c)| c.is_numeric() || c == '+');
    let ends: Vec<usize> = ends.map(|(at, c)| at + c.len_utf8()).collect();
    Some(ends.into_iter().rev().filter_map(move |number_end| {
        let rest = line[number_end..].trim_start_matches('*');
        let (style, text) = match rest.chars().next() {
            Some(sign @ ('.' | ')' | ']' | ':')) => (
                Style::Sign(sign),
                rest[1..].trim_start_matches([')', '.', '*']),
            ),
            None => (Style::Bare, rest),
            Some(c) if c.is_whitespace() => {
                match rest.trim_start().strip_prefix(['-', '–', '—', '/', '=']) {
                    Some(text) if text.starts_with(char::is_whitespace) => (Style::Gap, text),
                    _ if c == '\t' || rest[c.len_utf8()..].starts_with(char::is_whitespace) => {
                        (Style::Gap, rest)
                    }
                    _ => (Style::Bare, rest),
                }
            }
            Some(_) => return None,
        };
        let numbers = Numbers::read(&line[..number_end], RowPosition::Later)
            .filter(|_| !text.starts_with(char::is_numeric))?;
        Some(LeadingNumber {
            numbers,
            style,
            number_end,
            text_start: line.len() - text.len(),
        })
    }))
}

impl LeadingNumber {
    /// The cell that this was read from, cut into its number and its text.
    pub(super) fn cut<'a>(self, cell: &Cell<'a>) -> Row<'a> {
        let piece = |range: Range<usize>| {
            let within = |offset: usize| (cell.span.start + offset as u32).min(cell.span.end);
            Cell {
                span: Span {
                    start: within(range.start),
                    end: within(range.end),
                },
                text: match &cell.text {
                    Cow::Borrowed(text) => Cow::Borrowed(&text[range]),
                    Cow::Owned(text) => Cow::Owned(text[range].to_owned()),
                },
            }
        };
        let length = cell.text.len();
        let text = cell.text[self.text_start..].trim_start_matches(is_space);
        vec![
            piece(0..self.number_end),
            piece(length - text.len()..length),
        ]
    }
}

/// A cell such as `3. Text`, as its number and its text.
pub(super) fn numbered_cell<'a>(cell: &Cell<'a>) -> Option<Row<'a>> {
    let start =
        number_before(&cell.text).filter(|start| matches!(start.style, Style::Sign('.' | ')')))?;
    Some(start.cut(cell)).filter(|row| row[1].is_filled())
}
