//! Tells whether a table's first row is its header.

use super::labels::{heads_numbers, is_key_header, is_result_header, is_result_label, is_subject};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{
    Cell, FirstRow, Row, Surroundings, are_apart, extent, filled, is_emphasised, used_width,
};
use crate::grammar::import::numbers::{Numbers, RowPosition, Weight, mentions};
use crate::source::wording::quoted;

/// How many rows are looked at to tell whether the first is a header.
const SAMPLE_ROWS: usize = 200;
/// A header has no more words than this, and a description no fewer than the next.
const MAX_LABEL_WORDS: usize = 2;
const MIN_DESCRIPTION_WORDS: usize = 4;

/// Takes the header out of the rows, with its repeats. It is empty if there is none.
pub(super) fn take<'a>(
    rows: &mut Vec<Row<'a>>,
    first_row: FirstRow,
    surroundings: &Surroundings<'_>,
    report: &mut Report<'_, '_>,
) -> Row<'a> {
    let title = surroundings.title.as_ref();
    let sample = Sample {
        top: &rows[0],
        body: &rows[1..rows.len().min(SAMPLE_ROWS)],
        subject: title.map_or_else(|| report.stem(), |title| title.label().into_owned()),
    };
    if !sample.has_header(first_row, report) {
        return Vec::new();
    }
    let header = rows.remove(0);
    // A table that ran over a printed page repeats its header.
    let repeats = |row: &Row<'_>| row.iter().zip(&header).all(|(a, b)| a.text == b.text);
    rows.retain(|row| header.len() < 2 || !repeats(row));
    header
}

/// Warns of the first header that stands under an empty line among `rows`. With no die to start
/// again, the table that it heads is read as more rows of this one.
pub(super) fn warn_of_second(rows: &[Row<'_>], report: &mut Report<'_, '_>) {
    let file = report.source.text();
    let mut blocks = rows.chunk_by(|above, below| !are_apart(above, below, file));
    let Some(first) = blocks.next() else { return };
    // In a table of words such as `treasure` and `monster`, those words show nothing.
    if first.last().is_some_and(|row| is_mostly_headings(row)) {
        return;
    }
    if let Some(header) = blocks.find_map(header_of_block) {
        report.warn(
            "ambiguous-layout",
            extent(header),
            "this looks like the header of a second table, but it and its rows are read as rows of the first",
            "put each table in a file of its own, or number each under a die; if it is a row, take out the empty line",
        );
    }
}

/// The header that these rows plainly start with, perhaps under a title.
fn header_of_block<'r>(block: &'r [Row<'r>]) -> Option<&'r [Cell<'r>]> {
    let has_title = matches!(block, [title, next, ..] if filled(title) == 1 && filled(next) > 1);
    let (top, body) = block[usize::from(has_title)..].split_first()?;
    let sample = Sample {
        top: &top[..used_width(top)],
        body: &body[..body.len().min(SAMPLE_ROWS)],
        subject: String::new(),
    };
    sample.is_plainly_a_header().then_some(sample.top)
}

/// Whether a cell is a word such as `Name` or `Monster`.
fn is_heading(cell: &Cell<'_>) -> bool {
    is_result_label(cell) || is_subject(cell)
}

fn is_mostly_headings(row: &[Cell<'_>]) -> bool {
    row.iter().filter(|cell| is_heading(cell)).count() * 2 > filled(row)
}

fn is_number(cell: &Cell<'_>) -> bool {
    cell.numbers().is_some() || Weight::read(&cell.text).is_some()
}

fn is_capital(cell: &Cell<'_>) -> bool {
    cell.text.starts_with(char::is_uppercase)
}

fn is_small(cell: &Cell<'_>) -> bool {
    cell.text.starts_with(char::is_lowercase)
}

fn has_article(cell: &Cell<'_>) -> bool {
    let first = cell.text.split_once(' ').map_or("", |(first, _)| first);
    ["a", "an"]
        .iter()
        .any(|article| first.eq_ignore_ascii_case(article))
}

fn word_count(cell: &Cell<'_>) -> usize {
    cell.text.split_whitespace().count()
}

/// What a doubtful first row is taken for.
#[derive(Clone, Copy)]
enum Reading {
    Header,
    Row,
}

struct Sample<'r> {
    top: &'r [Cell<'r>],
    body: &'r [Row<'r>],
    /// What the table is of, by its title or its file's name.
    subject: String,
}

impl Sample<'_> {
    fn has_header(&self, first_row: FirstRow, report: &mut Report<'_, '_>) -> bool {
        if self.top[0].numbers().is_some() {
            return false;
        }
        let heads_a_key = self.any_column(|column| {
            let top = &self.top[column];
            let lists_dice = self.mostly(column, |cell| mentions(&cell.text).next().is_some());
            let is_one_of_them = lists_dice && mentions(&top.text).next().is_some();
            heads_numbers(top, self.body.first().map(|row| &row[column])) && !is_one_of_them
        });
        if heads_a_key {
            return true;
        }
        if first_row == FirstRow::Header {
            return !self.is_row_above_rule(report);
        }
        let is_numeric = |column| self.mostly(column, is_number);
        if self.any_column(|column| is_numeric(column) && !is_number(&self.top[column])) {
            self.note_lost_first_row(report);
            return true;
        }
        if is_emphasised(self.top) && self.body.first().is_some_and(|next| !is_emphasised(next)) {
            return true;
        }
        !self.any_column(is_numeric) && self.guess_by_words(first_row, report)
    }

    /// Whether the top row has a header's words, and the rows below it are unlike it.
    fn is_plainly_a_header(&self) -> bool {
        let Some(next) = self.body.first() else {
            return false;
        };
        if !self.top.iter().any(is_heading)
            || self.top.iter().any(is_number)
            || is_mostly_headings(next)
        {
            return false;
        }
        let is_over_numbers = self
            .any_column(|column| is_heading(&self.top[column]) && self.mostly(column, is_number));
        let has_headings = self.top.len() > 1 && is_mostly_headings(self.top);
        has_headings || is_over_numbers || self.stands_out()
    }

    fn any_column(&self, test: impl Fn(usize) -> bool) -> bool {
        (0..self.top.len()).any(test)
    }

    fn mostly(&self, column: usize, test: impl Fn(&Cell<'_>) -> bool) -> bool {
        self.body.iter().filter(|row| test(&row[column])).count() * 2 > self.body.len()
    }

    fn has_label(&self) -> bool {
        let is_label = |cell| is_result_header(cell, &self.subject);
        self.top.iter().any(is_label)
    }

    fn has_subjects(&self) -> bool {
        self.top.iter().filter(|cell| is_subject(cell)).count() * 2 > self.top.len()
    }

    /// Markdown needs a header, so a table that has none may put its first row there.
    fn is_row_above_rule(&self, report: &mut Report<'_, '_>) -> bool {
        let starts_the_count = self.any_column(|column| {
            let first = Numbers::read(&self.top[column].text, RowPosition::First);
            let below = self.body.first().and_then(|row| row[column].numbers());
            let runs_on = first.zip(below).is_some_and(|(a, b)| a.is_followed_by(b));
            runs_on && self.body.iter().all(|row| row[column].numbers().is_some())
        });
        let has_numbered_headers = self.top.iter().filter(|cell| is_number(cell)).count() > 1;
        if starts_the_count && !has_numbered_headers && !self.has_label() {
            return true;
        }
        if self.has_label() || self.has_subjects() || self.top.iter().any(is_key_header_word) {
            return false;
        }
        let is_like_rows = self.is_like_rows();
        let is_all_small = !self.body.is_empty()
            && !self.any_column(|column| {
                !is_small(&self.top[column]) || !self.mostly(column, is_small)
            });
        if !is_like_rows && !is_all_small {
            return false;
        }
        let is_row = is_like_rows && (!self.top.iter().any(is_capital) || self.has_sentence());
        let reading = if is_row {
            Reading::Row
        } else {
            Reading::Header
        };
        self.note_reading(reading, report);
        is_row
    }

    /// Whether a cell of the top row is of a kind with those below it, and of no kind for a header.
    fn is_like_rows(&self) -> bool {
        let has_dice = |cell: &Cell<'_>| mentions(&cell.text).next().is_some();
        let is_amount = |cell: &Cell<'_>| cell.text.starts_with(char::is_numeric);
        let is_shared = |column, test: fn(&Cell<'_>) -> bool| {
            test(&self.top[column]) && self.mostly(column, test)
        };
        let heads_a_count = self
            .any_column(|column| !is_number(&self.top[column]) && self.mostly(column, is_number));
        let is_alike = self.any_column(|column| {
            let top = &self.top[column];
            let recurs =
                |row: &Row<'_>| row[column].text == top.text && row[0].text != self.top[0].text;
            is_shared(column, has_dice)
                || is_shared(column, is_amount)
                || is_shared(column, has_article)
                || (top.is_filled() && self.body.iter().any(recurs))
        });
        // A header's cells all start alike.
        let has_mixed_case = self.any_column(|column| is_shared(column, is_capital))
            && self.any_column(|column| is_shared(column, is_small));
        !heads_a_count && (is_alike || has_mixed_case || self.has_sentence())
    }

    fn has_sentence(&self) -> bool {
        let is_sentence =
            |cell: &Cell<'_>| cell.text.ends_with('.') && word_count(cell) > MAX_LABEL_WORDS;
        self.any_column(|column| is_sentence(&self.top[column]) && self.mostly(column, is_sentence))
    }

    /// Whether the top row is capitalised over small letters, or is labels over descriptions.
    fn stands_out(&self) -> bool {
        let is_over_small = |column: usize| self.body.iter().all(|row| is_small(&row[column]));
        let describes = |column: usize| {
            let is_long = |row: &Row<'_>| word_count(&row[column]) >= MIN_DESCRIPTION_WORDS;
            self.top.len() > 1
                && word_count(&self.top[column]) <= MAX_LABEL_WORDS
                && self.body.iter().all(is_long)
        };
        self.top.iter().all(is_capital)
            && (self.any_column(is_over_small) || self.any_column(describes))
    }

    /// For a grid of words alone, in which nothing but the words can tell.
    fn guess_by_words(&self, first_row: FirstRow, report: &mut Report<'_, '_>) -> bool {
        let is_unknown = first_row == FirstRow::Unknown;
        if self.body.is_empty() {
            return is_unknown && self.has_label();
        }
        if self.has_label() {
            return true;
        }
        let is_header = self.stands_out()
            || (self.has_subjects() && (!is_unknown || self.top.len() > 1))
            || (is_unknown && self.top.len() > 1 && !self.is_like_rows());
        let could_be_header = self.top.iter().all(is_capital) && !self.is_like_rows();
        if is_unknown || is_header || could_be_header {
            let reading = if is_header {
                Reading::Header
            } else {
                Reading::Row
            };
            self.note_reading(reading, report);
        }
        is_header
    }

    fn note_reading(&self, reading: Reading, report: &mut Report<'_, '_>) {
        let (reading, hint) = match reading {
            Reading::Header => (
                "the header, not a row",
                "if it is a row, put a header above it that has a column called `Result` or `Name`",
            ),
            Reading::Row => (
                "a row, not a header",
                "if it is the header, call a column `Result` or `Name`, or name the table after it",
            ),
        };
        let span = extent(self.top);
        let message = format!(
            "{} is read as {reading}",
            quoted(span.of(report.source.text()))
        );
        report.note("ambiguous-layout", span, message, hint);
    }

    /// A count that starts at 2 may have lost its first row.
    fn note_lost_first_row(&self, report: &mut Report<'_, '_>) {
        let is_usual = ["", "#", "no", "no.", "number", "result", "score", "total"]
            .contains(&self.top[0].text.to_lowercase().as_str());
        let second = self.body[0][0].numbers();
        if !is_usual && second.is_some_and(|numbers| numbers.faces.low == 2) {
            report.note(
                "ambiguous-layout",
                extent(self.top),
                "this line is read as the header, not a row",
                "if it is a row, start it with its number",
            );
        }
    }
}

/// `Roll` or `weight`, but not a die, which may be a result.
fn is_key_header_word(cell: &Cell<'_>) -> bool {
    is_key_header(cell) && mentions(&cell.text).next().is_none()
}
