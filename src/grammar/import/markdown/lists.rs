//! Gathers the lines of a bulleted or numbered list into rows.

use super::lines::{Block, Line, block_id};
use crate::grammar::import::grid::{Cell, Form, Row};
use crate::grammar::import::numbering::{LeadingNumber, Style, number_before};
use crate::grammar::import::numbers::are_consecutive;
use crate::source::Span;

struct Item<'a> {
    /// The number that it is marked with.
    number: Option<Cell<'a>>,
    text: Cell<'a>,
    has_subitems: bool,
}

/// A list that may have more lines to come.
#[derive(Default)]
pub(super) struct List<'a> {
    /// Which of CommonMark's lists its last line was in.
    part_of: Option<u32>,
    items: Vec<Item<'a>>,
}

/// A number such as `2-3.`, with which Markdown starts no item though people do.
fn numbering(text: &str) -> Option<LeadingNumber> {
    let start = number_before(text)?;
    let has_gap = text[start.text_start..].starts_with(char::is_whitespace);
    (matches!(start.style, Style::Sign('.' | ')' | ':')) && has_gap).then_some(start)
}

/// Whether a list starts at this line, or could.
pub(super) fn starts_item(line: Line, file: &str) -> bool {
    matches!(line.block, Block::Item(_))
        || numbering(line.span.of(file)).is_some_and(|start| start.numbers.is_range())
}

/// An item's first line without its marker or check box, and the number if the marker is one.
fn cut_marker(file: &str, line: Span) -> Item<'_> {
    let written = line.of(file);
    let digits = written.bytes().take_while(u8::is_ascii_digit).count();
    let start = line.start as usize;
    let marker = written.ceil_char_boundary((digits + 1).min(written.len()));
    let mut text = written[marker..].trim_start();
    for check_box in ["[ ] ", "[x] ", "[X] "] {
        text = text.strip_prefix(check_box).unwrap_or(text);
    }
    let end = line.end as usize;
    Item {
        number: (digits > 0).then(|| Cell::at(file, Span::new(start, start + digits))),
        text: Cell::at(file, Span::new(end - text.len(), end)),
        has_subitems: false,
    }
}

impl<'a> List<'a> {
    /// Whether the line belongs to it. A paragraph of ranges may join two of Markdown's lists.
    pub(super) fn takes(&self, line: Line, follows_directly: bool, file: &str) -> bool {
        let text = line.span.of(file);
        let last = self
            .items
            .last()
            .and_then(|item| item.number.as_ref()?.numbers());
        let counts_on = last
            .zip(numbering(text))
            .is_some_and(|(last, next)| last.faces.high < next.numbers.faces.low);
        let is_wrapped = follows_directly && line.block == Block::Other && self.part_of.is_none();
        (line.list.is_some() && line.list == self.part_of) || counts_on || is_wrapped
    }

    pub(super) fn push(&mut self, line: Line, file: &'a str) {
        self.part_of = line.list;
        let cell = Cell::at(file, line.span);
        let is_numbered = self.items.last().is_none_or(|item| item.number.is_some());
        match (line.block, self.items.last_mut()) {
            (Block::Item(item), Some(parent)) if item.is_nested => {
                let gap = if parent.text.text.ends_with([':', ';', ',', '.', '!', '?']) {
                    " "
                } else if parent.has_subitems {
                    "; "
                } else {
                    ": "
                };
                parent.has_subitems = true;
                parent
                    .text
                    .continue_with(gap, &cut_marker(file, line.span).text);
            }
            (Block::Item(_), _) => self.items.push(cut_marker(file, line.span)),
            _ if is_numbered && let Some(start) = numbering(&cell.text) => {
                let mut cells = start.cut(&cell);
                let text = cells.remove(1);
                self.items.push(Item {
                    number: cells.pop(),
                    text,
                    has_subitems: false,
                });
            }
            (_, Some(item)) => item.text.continue_with(" ", &cell),
            (_, None) => {}
        }
    }

    /// Takes the ids off the ends of its items. Gives the last item's, which stands for the list.
    pub(super) fn take_block_id(&mut self) -> Option<Cell<'a>> {
        let mut found = None;
        for Item { text: cell, .. } in &mut self.items {
            found = None;
            if let Some((words, last)) = cell.text.rsplit_once(' ')
                && let Some(id) = block_id(last)
            {
                let start = cell.span.end.saturating_sub(id.len() as u32);
                found = Some(Cell {
                    text: id.to_owned().into(),
                    span: Span { start, ..cell.span },
                });
                cell.text = words.trim_end().to_owned().into();
            }
        }
        found
    }

    pub(super) fn into_rows(self) -> (Form, Vec<Row<'a>>) {
        if self.items.iter().all(|item| item.number.is_some()) {
            return (Form::NumberedList, numbered_rows(self.items));
        }
        let cells: Vec<Cell<'a>> = self.items.into_iter().map(|item| item.text).collect();
        // `- 1-3: rain`, but not `- 1 torch` and `- 2 candles`.
        let start = |cell: &Cell<'_>| number_before(&cell.text);
        let starts: Option<Vec<LeadingNumber>> = cells.iter().map(start).collect();
        let is_numbering = |starts: &Vec<LeadingNumber>| {
            let is_marked = starts.iter().all(|start| start.style != Style::Bare)
                || cells.iter().all(|cell| cell.text.starts_with('*'));
            let has_ranges = starts.iter().any(|start| start.numbers.is_range());
            let counts = are_consecutive(starts.iter().map(|start| start.numbers));
            starts.len() > 1 && ((is_marked && has_ranges) || (counts && (is_marked || has_ranges)))
        };
        match starts.filter(is_numbering) {
            Some(starts) => {
                let rows = starts
                    .iter()
                    .zip(&cells)
                    .map(|(start, cell)| start.cut(cell));
                (Form::NumberedList, rows.collect())
            }
            None => (
                Form::PlainList,
                cells.into_iter().map(|cell| vec![cell]).collect(),
            ),
        }
    }
}

/// Markdown counts on from the first number, so people write `1.` throughout. Numbers that rise, or
/// have ranges among them, are meant.
fn numbered_rows(items: Vec<Item<'_>>) -> Vec<Row<'_>> {
    let mut rows: Vec<Row<'_>> = (items.into_iter())
        .map(|item| vec![item.number.unwrap_or_default(), item.text])
        .collect();
    let numbers: Vec<_> = rows.iter().filter_map(|row| row[0].numbers()).collect();
    let are_meant = numbers.is_sorted_by(|a, b| a.faces.high < b.faces.low)
        || numbers.iter().any(|numbers| numbers.is_range());
    if !are_meant {
        for (row, number) in rows.iter_mut().zip(numbers[0].faces.low..) {
            row[0].text = number.to_string().into();
        }
    }
    rows
}
