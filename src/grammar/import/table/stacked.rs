//! Cuts a grid at the headers among its rows: into separate tables, or one that runs on.

use super::labels::{is_die_header, is_key_header, is_weight_header};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, FirstRow, Row, extent, filled, is_emphasised};
use crate::grammar::import::numbers::{Numbers, RowPosition, Weight};

/// One table's rows, of which there is at least one.
pub(super) struct Part<'a> {
    pub(super) subtitle: Option<Cell<'a>>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) first_row: FirstRow,
}

/// Whether the first of these rows heads a die's numbers or weights in the rows below it.
pub(in crate::grammar::import) fn starts_table(rows: &[Row<'_>], top: &[Cell<'_>]) -> bool {
    key_column(rows, top).is_some()
}

/// The column in which it does. `top` is the first row of the table above.
fn key_column(rows: &[Row<'_>], top: &[Cell<'_>]) -> Option<usize> {
    let [row, next, later @ ..] = rows else {
        return None;
    };
    let first = row.iter().position(Cell::is_filled)?;
    if row[first].numbers().is_some() || filled(row) < 2 {
        return None;
    }
    (first..row.len().min(next.len())).find(|&column| {
        let cell = &row[column];
        let is_candidate = next[column].text.contains(char::is_numeric)
            && cell.text.contains(char::is_alphabetic)
            && is_key_header(cell);
        if !is_candidate {
            return false;
        }
        if is_weight_header(cell) {
            return Weight::read(&next[column].text).is_some();
        }
        // A die may also be a result, such as a weapon's damage.
        let Some(start) = first_number(&next[column]) else {
            return false;
        };
        let second = later.first().and_then(|row| row.get(column)?.numbers());
        let is_under_die = column == first && top.get(column).is_some_and(is_die_header);
        let counts_on = second.is_some_and(|second| start.is_followed_by(second));
        is_under_die || (counts_on && (column == first || top.iter().any(is_key_header)))
    })
}

fn first_number(cell: &Cell<'_>) -> Option<Numbers> {
    Numbers::read(&cell.text, RowPosition::First)
}

fn has_same_words(one: &[Cell<'_>], other: &[Cell<'_>]) -> bool {
    one.iter().zip(other).all(|(a, b)| a.label() == b.label())
}

/// A row that is one cell of words, in a grid that is wider.
fn lone_words<'r, 'a>(row: &'r [Cell<'a>]) -> Option<&'r Cell<'a>> {
    let cell = row.iter().find(|cell| cell.is_filled())?;
    (row.len() > 1 && filled(row) == 1 && cell.numbers().is_none()).then_some(cell)
}

/// What a row in the body of a table is.
enum Kind {
    Ordinary,
    /// A header, under which the numbers carry on.
    RunsOn,
    Header,
    /// The name of a further table that has the same header.
    Subheading,
}

/// The rows must all be of one length.
pub(super) fn parts<'a>(
    mut rows: Vec<Row<'a>>,
    first_row: FirstRow,
    report: &mut Report<'_, '_>,
) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    let mut part = Part {
        subtitle: None,
        rows: Vec::with_capacity(rows.len()),
        first_row,
    };
    for index in 0..rows.len() {
        let kind = part.kind_of_next(&rows[index..]);
        let row = std::mem::take(&mut rows[index]);
        let next = match kind {
            Kind::Ordinary => {
                part.rows.push(row);
                continue;
            }
            Kind::RunsOn => {
                if !has_same_words(&row, &part.rows[0]) {
                    report.note(
                        "stray-row",
                        extent(&row),
                        "the numbers run on under this header, so it is left out and they are one table",
                        "to make two tables, number the second from its start",
                    );
                }
                continue;
            }
            Kind::Header => Part {
                subtitle: part.take_title_of_next(report),
                rows: vec![row],
                first_row: FirstRow::Header,
            },
            Kind::Subheading => part.next_under(&row),
        };
        parts.push(std::mem::replace(&mut part, next));
    }
    parts.push(part);
    parts.retain(|part| !part.rows.is_empty());
    parts
}

impl<'a> Part<'a> {
    /// What the first of `rows` is, coming after this part's.
    fn kind_of_next(&self, rows: &[Row<'_>]) -> Kind {
        let (Some(top), [row, next, ..]) = (self.rows.first(), rows) else {
            return Kind::Ordinary;
        };
        if let Some(column) = key_column(rows, top) {
            let runs_on = !is_weight_header(&row[column]) && self.runs_on_to(&next[column], column);
            let is_repeat = is_weight_header(&row[column]) && has_same_words(row, top);
            return if runs_on || is_repeat {
                Kind::RunsOn
            } else {
                Kind::Header
            };
        }
        if row[0].numbers().is_some() {
            return Kind::Ordinary;
        }
        if !self.is_started_again_by(&next[0]) {
            return if self.is_headed_like(row, next) {
                Kind::Header
            } else {
                Kind::Ordinary
            };
        }
        if row[0].is_filled() && lone_words(row).is_some() {
            Kind::Subheading
        } else if !row[0].is_filled() || is_emphasised(row) || row[0].label() == top[0].label() {
            Kind::Header
        } else {
            Kind::Ordinary
        }
    }

    /// The numbers of its last rows, the last first. A title may stand between two tables.
    fn last_numbers(&self, column: usize) -> impl Iterator<Item = Numbers> {
        let last = self.rows.iter().rev().take(2);
        last.filter_map(move |row| row[column].numbers())
    }

    fn runs_on_to(&self, next: &Cell<'_>, column: usize) -> bool {
        let Some(next) = next.numbers() else {
            return false;
        };
        // In blocks side by side, the count goes on from the last of them.
        let is_die = |&other: &usize| other == column || is_die_header(&self.rows[0][other]);
        (0..self.rows[0].len()).filter(is_die).any(|column| {
            let last = self.last_numbers(column).next();
            last.is_some_and(|last| last.is_followed_by(next))
        })
    }

    /// Whether its first column counts up, and this cell goes back to the start.
    fn is_started_again_by(&self, next: &Cell<'_>) -> bool {
        let Some(next) = first_number(next) else {
            return false;
        };
        let mut numbers = self
            .rows
            .iter()
            .take(4)
            .filter_map(|row| first_number(&row[0]));
        let (Some(first), Some(last)) = (numbers.next(), self.last_numbers(0).next()) else {
            return false;
        };
        let counts_up = numbers
            .next()
            .map_or(first.is_range(), |second| first.is_followed_by(second));
        counts_up && next.faces.low <= first.faces.low && first.faces.low < last.faces.high
    }

    /// Where nothing is numbered: whether the row is in bold among plain ones, as the header is.
    fn is_headed_like(&self, row: &[Cell<'_>], next: &[Cell<'_>]) -> bool {
        let [top, .., above] = &self.rows[..] else {
            return false;
        };
        is_emphasised(row)
            && is_emphasised(top)
            && !is_emphasised(above)
            && !is_emphasised(next)
            && filled(row) == filled(top)
            && !has_same_words(row, top)
            && !next.iter().any(|cell| cell.numbers().is_some())
    }

    /// Takes off its end what is really the title of the table that follows.
    fn take_title_of_next(&mut self, report: &mut Report<'_, '_>) -> Option<Cell<'a>> {
        let last = self.rows.last()?;
        let is_numbered = || self.last_numbers(0).next().is_some();
        if let Some(title) = lone_words(last).filter(|_| self.rows.len() == 1 || is_numbered()) {
            let title = title.clone();
            self.rows.pop();
            return Some(title);
        }
        if self.rows.len() == 1 && last[0].numbers().is_none() {
            report.note(
                "title",
                extent(last),
                "this line is read as a title, not a row",
                "if it is a row, move it under the header",
            );
            self.rows.pop();
        }
        None
    }

    /// The part that a subheading starts. It shows that this part may have begun with one too.
    fn next_under(&mut self, subheading: &[Cell<'a>]) -> Self {
        let is_subheading = |row: &Row<'_>| row[0].is_filled() && lone_words(row).is_some();
        if self.subtitle.is_none()
            && let Some(at) = self.rows.iter().take(2).rposition(is_subheading)
        {
            self.subtitle = Some(self.rows.remove(at).swap_remove(0));
        }
        let header = self.rows.first().filter(|top| top[0].numbers().is_none());
        Self {
            subtitle: Some(subheading[0].clone()),
            rows: Vec::from_iter(header.cloned()),
            first_row: self.first_row,
        }
    }
}
