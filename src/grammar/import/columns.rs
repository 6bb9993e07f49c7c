//! Tells a table's die and weight columns from its results, and makes its entries.

use super::grid::{Cell, Entry, Row, Section, Surroundings, extent, filled};
use super::markup::Markup;
use super::numbers::{Numbers, RowPosition, Weight, are_consecutive, mentions, without_dice};
use super::{Report, odds};
use crate::source::Severity;
use crate::source::wording::quoted;

/// Longer cells are not worth reading as a die's or a weight's header, or as the word "total".
const MAX_KEY_HEADER_BYTES: usize = 64;
const MAX_TOTAL_LABEL_BYTES: usize = 16;
/// The highest number that a column with no header may start at and still be a die's: 3, on 3d6.
pub(super) const MAX_UNHEADED_START: i64 = 3;

/// A header in lower case, without its dice or punctuation.
fn header_words(header: &Cell<'_>) -> String {
    without_dice(&header.label())
        .to_lowercase()
        .trim_matches(|c: char| !c.is_alphanumeric())
        .to_owned()
}

/// `d20`, `dice: 1d7`, `Roll`.
pub(super) fn is_die_header(header: &Cell<'_>) -> bool {
    match header_words(header).as_str() {
        "roll" | "rolls" | "die" | "dice" | "die roll" | "dice roll" => true,
        "" | "or" | "result" | "total" => mentions(&header.label()).next().is_some(),
        _ => false,
    }
}

fn is_weight_header(header: &Cell<'_>) -> bool {
    matches!(
        header_words(header).as_str(),
        "weight" | "weights" | "frequency" | "freq" | "chance" | "probability"
    )
}

/// Whether a header is that of a die column or a weight column.
pub(super) fn is_key_header(header: &Cell<'_>) -> bool {
    header.text.len() < MAX_KEY_HEADER_BYTES && (is_die_header(header) || is_weight_header(header))
}

/// The same, if the cell after it confirms it: `die` and `chance` are results too.
pub(super) fn heads_numbers(header: &Cell<'_>, next: Option<&Cell<'_>>) -> bool {
    let is_confirmed = next.is_none_or(|next| {
        !next.text.contains(char::is_alphabetic) || next.text.contains(char::is_numeric)
    });
    is_key_header(header) && (is_confirmed || mentions(&header.text).next().is_some())
}

/// A spreadsheet's sum under its rows.
fn is_total(row: &[Cell<'_>]) -> bool {
    let first = row.iter().find(|cell| cell.is_filled()).filter(|cell| {
        cell.text.len() < MAX_TOTAL_LABEL_BYTES
            && cell
                .text
                .trim_start_matches(['*', '_'])
                .starts_with(['t', 'T', 's', 'S'])
    });
    first.is_some_and(|cell| matches!(header_words(cell).as_str(), "total" | "totals" | "sum"))
}

/// What one column holds.
struct Column<'c> {
    header: Cell<'c>,
    /// Its cells that are not empty.
    cells: Vec<&'c Cell<'c>>,
    numbers: Vec<Numbers>,
}

impl<'c> Column<'c> {
    fn new(index: usize, header: &[Cell<'c>], rows: &[&'c Row<'c>]) -> Self {
        let cells: Vec<_> = rows
            .iter()
            .map(|row| &row[index])
            .filter(|cell| cell.is_filled())
            .collect();
        let numbers = cells
            .iter()
            .enumerate()
            .filter_map(|(at, cell)| Numbers::read(&cell.text, RowPosition::of(at)))
            .collect();
        Self {
            header: header.get(index).cloned().unwrap_or_default(),
            cells,
            numbers,
        }
    }

    fn mostly(&self, test: impl Fn(&Cell<'_>) -> bool) -> bool {
        !self.cells.is_empty()
            && self.cells.iter().filter(|cell| test(cell)).count() * 2 >= self.cells.len()
    }

    fn is_numeric(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.len() == self.cells.len()
    }

    fn has_ranges(&self) -> bool {
        self.numbers.iter().any(|numbers| numbers.is_range())
    }

    fn lowest(&self) -> i64 {
        self.numbers
            .iter()
            .map(|numbers| numbers.faces.low)
            .min()
            .unwrap_or(i64::MAX)
    }

    fn is_consecutive(&self) -> bool {
        self.is_numeric() && are_consecutive(self.numbers.iter().copied())
    }

    fn is_headed_die(&self) -> bool {
        // A column headed `Dice` may list dice.
        let is_numberlike = |cell: &Cell<'_>| {
            cell.text.contains(char::is_numeric) && mentions(&cell.text).next().is_none()
        };
        is_die_header(&self.header) && self.mostly(is_numberlike)
    }

    fn is_weight(&self) -> bool {
        let is_weight = |cell: &Cell<'_>| Weight::read(&cell.text).is_some();
        is_weight_header(&self.header) && self.mostly(is_weight)
    }

    /// Its header, or failing that its first cell.
    fn top(&self) -> &Cell<'c> {
        self.cells
            .first()
            .filter(|_| !self.header.is_filled())
            .map_or(&self.header, |cell| cell)
    }
}

/// Which columns are what.
#[derive(Default)]
struct Roles {
    dice: Vec<usize>,
    weight: Option<usize>,
    results: Vec<usize>,
}

impl Roles {
    fn of(
        header: &[Cell<'_>],
        rows: &[Row<'_>],
        markup: Markup,
        report: &mut Report<'_, '_>,
    ) -> Self {
        let width = rows[0].len();
        let is_remark =
            |row: &Row<'_>| filled(row) == 1 && row[0].is_filled() && row[0].numbers().is_none();
        let ordinary: Vec<_> = rows
            .iter()
            .filter(|row| !is_remark(row) && !is_total(row))
            .collect();
        let columns: Vec<_> = (0..width)
            .map(|index| Column::new(index, header, &ordinary))
            .collect();
        let mut dice: Vec<usize> = (0..width)
            .filter(|&index| columns[index].is_headed_die())
            .collect();
        let mut weight = columns.iter().position(Column::is_weight);
        let is_headed = !dice.is_empty();
        if !is_headed {
            dice = unheaded_dice(&columns, weight, markup);
        }
        if let Some(index) =
            weight.filter(|_| is_headed || dice.iter().any(|&die| columns[die].has_ranges()))
        {
            let message =
                "this table has both a die and weights; the die is used, and this column is text";
            report.warn(
                "ambiguous-layout",
                columns[index].header.span,
                message,
                "rename the column, or remove the die's",
            );
            weight = None;
        }
        let is_result = |&index: &usize| {
            dice.binary_search(&index).is_err()
                && weight != Some(index)
                && rows.iter().any(|row| row[index].is_filled())
        };
        let results: Vec<usize> = (0..width).filter(is_result).collect();
        if results.is_empty() {
            return Self {
                results: (0..width).collect(),
                ..Self::default()
            };
        }
        if dice.is_empty() && weight.is_none() {
            note_unused_numbers(&columns, report);
        } else if !is_headed && weight.is_none() {
            note_disorder(&columns[dice[0]], report);
        }
        if let [die] = dice[..] {
            warn_of_other_ranges(
                &columns[die],
                results.iter().map(|&index| &columns[index]),
                report,
            );
        }
        // Beside weights, numbers only count the rows.
        Self {
            dice: if weight.is_some() { Vec::new() } else { dice },
            weight,
            results,
        }
    }
}

/// The die columns of a table whose header names none.
fn unheaded_dice(columns: &[Column<'_>], weight: Option<usize>, markup: Markup) -> Vec<usize> {
    let counts = |column: &Column<'_>| {
        column.is_consecutive() && (column.lowest() <= MAX_UNHEADED_START || column.has_ranges())
    };
    let first = &columns[0];
    let has_slips = markup == Markup::Plain
        && first.numbers.len() * 2 > first.cells.len()
        && first.lowest() <= MAX_UNHEADED_START;
    let found = (0..columns.len()).find(|&index| weight != Some(index) && counts(&columns[index]));
    let Some(found) =
        found.or((weight.is_none() && (first.is_numeric() || has_slips)).then_some(0))
    else {
        return Vec::new();
    };
    // A long table is printed in blocks side by side, each carrying on the count.
    let mut dice = vec![found];
    for (index, column) in columns.iter().enumerate() {
        let last = dice[dice.len() - 1];
        let carries_on = columns[last]
            .numbers
            .last()
            .zip(column.numbers.first())
            .is_some_and(|(a, b)| a.is_followed_by(*b));
        if index > last + 1 && index + 1 < columns.len() && carries_on && column.is_consecutive() {
            dice.push(index);
        }
    }
    dice
}

/// `3`, `1`, `2` are the faces of a table that was sorted by its text, or else frequencies.
fn note_disorder(column: &Column<'_>, report: &mut Report<'_, '_>) {
    if column.is_consecutive()
        && !column.has_ranges()
        && !column.numbers.is_sorted_by_key(|numbers| numbers.faces.low)
    {
        let message = "these numbers are read as the faces of a die, though they are out of order";
        report.note(
            "ambiguous-layout",
            column.top().span,
            message,
            "head the column with its die, or with `weight` if they are frequencies",
        );
    }
}

/// Some tables have a column of ranges for each level or terrain, all for the same die.
fn warn_of_other_ranges<'c>(
    die: &Column<'_>,
    mut results: impl Iterator<Item = &'c Column<'c>>,
    report: &mut Report<'_, '_>,
) {
    let ends = |column: &Column<'_>| {
        (
            column.lowest(),
            column.numbers.iter().map(|it| it.faces.high).max(),
        )
    };
    let wanted = ends(die);
    let is_rival = |other: &&Column<'_>| {
        other.has_ranges() && ends(other) == wanted && are_consecutive(other.numbers.clone())
    };
    if let Some(rival) = results.find(is_rival) {
        let message = format!(
            "this column could be the die's too; it is read as text, and {} is rolled",
            quoted(&die.top().label())
        );
        report.warn(
            "ambiguous-layout",
            rival.top().span,
            message,
            "make a table for each column of ranges",
        );
    }
}

/// In a table that is rolled evenly, numbers may have been meant as its odds.
fn note_unused_numbers(columns: &[Column<'_>], report: &mut Report<'_, '_>) {
    let is_numeric = |column: &&Column<'_>| column.numbers.len() * 2 > column.cells.len();
    let doubtful = columns
        .iter()
        .find(|column| is_weight_header(&column.header));
    if let Some(column) = doubtful
        .or(columns.iter().find(is_numeric))
        .filter(|_| columns.len() > 1)
    {
        let message = "this column is read as text, so every row is as likely as any other";
        let hint =
            "for other odds, fill a column with numbers alone, and head it with a die or `weight`";
        report.note("ambiguous-layout", column.top().span, message, hint);
    }
}

/// The table's sections, none of them empty. `header` is empty if it has none.
pub(super) fn sections<'a>(
    header: &[Cell<'a>],
    mut rows: Vec<Row<'a>>,
    surroundings: &Surroundings<'_>,
    report: &mut Report<'_, '_>,
) -> Vec<Section<'a>> {
    if rows.is_empty() {
        return Vec::new();
    }
    let roles = Roles::of(header, &rows, surroundings.markup, report);
    let header_of = |index: usize| header.get(index).cloned().unwrap_or_default();
    let section = |results: &[usize], entries| Section {
        die: None,
        headers: results.iter().map(|&index| header_of(index)).collect(),
        entries,
    };
    if roles.dice.is_empty() {
        if roles.weight.is_some()
            && let Some(total) = rows.pop_if(|row| is_total(row))
        {
            report.note(
                "stray-row",
                extent(&total),
                "this row is read as a total, and left out",
                "if it is a result, move it up",
            );
        }
        let weights = roles.weight.map(|index| {
            odds::frequencies(
                rows.iter().map(|row| &row[index]),
                surroundings.fault_severity(),
                report,
            )
        });
        let entry = |(at, mut row): (usize, Row<'a>)| Entry {
            weight: weights.as_ref().map_or(1, |weights| weights[at]),
            ..Entry::new(extent(&row), None, take_cells(&mut row, &roles.results))
        };
        let entries: Vec<_> = rows.into_iter().enumerate().map(entry).collect();
        return if entries.is_empty() {
            Vec::new()
        } else {
            vec![section(&roles.results, entries)]
        };
    }
    let mut blocks = Vec::new();
    for (die_column, results) in blocks_of(&roles, header, report) {
        let severity = surroundings.fault_severity();
        let entries = numbered_entries(&mut rows, die_column, results, severity, report);
        if !entries.is_empty() {
            blocks.push(Block {
                die_column,
                section: section(results, entries),
            });
        }
    }
    if blocks.len() > 1 && !join_blocks(&mut blocks) {
        let message = "this table has more than one die column, so each is rolled by itself";
        report.note(
            "ambiguous-layout",
            header_of(blocks[1].die_column).span,
            message,
            "if they are one table, number its rows straight through",
        );
    }
    let weighed = blocks.into_iter().map(|mut block| {
        let header = header_of(block.die_column);
        odds::weigh(&mut block.section, &header, surroundings, report);
        block.section
    });
    weighed.collect()
}

/// A die column and the results that it rolls.
struct Block<'a> {
    die_column: usize,
    section: Section<'a>,
}

fn take_cells<'a>(row: &mut Row<'a>, columns: &[usize]) -> Row<'a> {
    columns
        .iter()
        .map(|&index| std::mem::take(&mut row[index]))
        .collect()
}

/// Each die column with the results beside it.
fn blocks_of<'r>(
    roles: &'r Roles,
    header: &[Cell<'_>],
    report: &mut Report<'_, '_>,
) -> Vec<(usize, &'r [usize])> {
    let Roles { dice, results, .. } = roles;
    let runs: Vec<_> = results
        .chunk_by(|&a, &b| {
            dice.partition_point(|&die| die < a) == dice.partition_point(|&die| die < b)
        })
        .collect();
    if dice.len() > 1 && runs.len() == dice.len() {
        return dice.iter().copied().zip(runs).collect();
    }
    if let Some(second) = dice.get(1).and_then(|&index| header.get(index)) {
        let message = "these results have more than one die column; only the first is used";
        report.warn(
            "ambiguous-layout",
            second.span,
            message,
            "make a table for each die",
        );
    }
    vec![(dice[0], results)]
}

fn numbered_entries<'a>(
    rows: &mut [Row<'a>],
    die: usize,
    results: &[usize],
    severity: Severity,
    report: &mut Report<'_, '_>,
) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry<'a>> = Vec::with_capacity(rows.len());
    for row in rows {
        let is_total = die == 0 && is_total(row);
        let results = take_cells(row, results);
        let key = &row[die];
        // A block further right carries on the count, so its top row is not the first.
        let position = if die < 2 {
            RowPosition::of(entries.len())
        } else {
            RowPosition::Later
        };
        let mut entry = Entry::new(key.span, Numbers::read(&key.text, position), results);
        let has_text = filled(&entry.results) > 0;
        match entry.numbers {
            Some(_) if has_text => {}
            Some(_) => report.warn(
                "empty-row",
                key.span,
                "this row has no text, so it prints nothing",
                "fill it in, or remove it",
            ),
            None if !has_text && !key.is_filled() => continue,
            None if !has_text || (is_total && key.is_filled()) => {
                report.warn(
                    "stray-row",
                    key.span,
                    "this row has no number, so it is left out",
                    "if it is a result, give it a number",
                );
                continue;
            }
            None if !key.is_filled() => {
                let hint = "give it a number, or join it to the row above";
                report.warn(
                    "unnumbered-row",
                    extent(&entry.results),
                    "this row has no number, so it counts as one face",
                    hint,
                );
            }
            None if key.text.chars().all(|c| "-–—".contains(c)) => {
                report.warn(
                    "unnumbered-row",
                    key.span,
                    "this row has no number, so it never comes up",
                    "give it a number, or remove it",
                );
                entry.weight = 0;
            }
            None => report_bad_number(key, severity, report),
        }
        entries.push(entry);
    }
    entries
}

fn report_bad_number(key: &Cell<'_>, severity: Severity, report: &mut Report<'_, '_>) {
    let months = [
        "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
    ];
    let text = key.label().to_lowercase();
    let hint = if months.iter().any(|month| text.contains(month))
        || text.matches(['/', '-', '.']).count() == 2
    {
        "a spreadsheet may have turned a range into a date: format the column as text, and type it again"
    } else {
        "a row of a die table starts with a number such as `4`, `5-8` or `10+`"
    };
    let outcome = if severity == Severity::Error {
        ""
    } else {
        ", so its row counts as one face"
    };
    let message = format!("{} is not a number or a range{outcome}", quoted(&key.text));
    report.add(severity, "bad-number", key.span, message, hint);
}

/// Joins blocks that are one table printed side by side. False if they are not.
fn join_blocks(blocks: &mut Vec<Block<'_>>) -> bool {
    let mut faces: Vec<_> = blocks
        .iter()
        .flat_map(|block| &block.section.entries)
        .filter_map(|entry| entry.numbers)
        .collect();
    faces.sort_by_key(|numbers| numbers.faces.low);
    let alike = blocks
        .iter()
        .all(|block| block.section.headers.len() == blocks[0].section.headers.len());
    if !alike || !faces.is_sorted_by(|a, b| a.faces.high < b.faces.low) {
        return false;
    }
    let later: Vec<_> = blocks
        .drain(1..)
        .flat_map(|block| block.section.entries)
        .collect();
    let entries = &mut blocks[0].section.entries;
    entries.extend(later);
    entries.sort_by_key(|entry| entry.numbers.map_or(i64::MAX, |numbers| numbers.faces.low));
    true
}
