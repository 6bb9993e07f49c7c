//! Tells a table's die and weight columns from its results.

use super::dice::Coverage;
use super::labels::{is_counter_header, is_die_header, is_total, is_weight_header, suggests_odds};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, Row, Surroundings, filled};
use crate::grammar::import::markup::Markup;
use crate::grammar::import::numbers::{
    Numbers, RowPosition, Weight, are_consecutive, mentions, range_behind_date,
};
use crate::source::wording::quoted;

/// The highest number that a column with no header may start at and still be a die's: 3, on 3d6.
pub(super) const MAX_UNHEADED_START: i64 = 3;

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

    /// Whether its numbers could be a die's, though nothing heads them as that.
    fn counts(&self) -> bool {
        self.is_consecutive() && (self.lowest() <= MAX_UNHEADED_START || self.has_ranges())
    }

    /// Whether it is a die's and no level, difficulty or bonus, though it is not the first column.
    fn fits_a_die(&self, surroundings: &Surroundings<'_>, file: &str) -> bool {
        let Some(coverage) = Coverage::of(self.numbers.iter().copied()) else {
            return false;
        };
        if self.cells.iter().any(|cell| cell.label().starts_with('+')) {
            return coverage.fits_fudge_dice();
        }
        coverage.fits_a_real_die()
            || (self.lowest() == 1 && is_counter_header(&self.header))
            || coverage.fits_a_named_die(&self.header, surroundings, file)
    }

    /// Whether it was a die's until a spreadsheet made dates of its ranges.
    fn has_ranges_as_dates(&self) -> bool {
        let range = |cell: &&Cell<'_>| cell.numbers().or_else(|| range_behind_date(&cell.text));
        let ranges: Option<Vec<Numbers>> = self.cells.iter().map(range).collect();
        ranges.is_some_and(|ranges| {
            ranges.len() > 1
                && ranges[0].faces.low <= MAX_UNHEADED_START
                && ranges.is_sorted_by(|a, b| a.is_followed_by(*b))
        })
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
pub(super) struct Roles {
    pub(super) dice: Vec<usize>,
    pub(super) weight: Option<usize>,
    pub(super) results: Vec<usize>,
}

impl Roles {
    /// Of rows that are a number and a text.
    pub(super) fn numbered_list() -> Self {
        Self {
            dice: vec![0],
            weight: None,
            results: vec![1],
        }
    }

    /// Of rows that are all text.
    pub(super) fn text(width: usize) -> Self {
        Self {
            results: (0..width).collect(),
            ..Self::default()
        }
    }

    pub(super) fn of(
        header: &[Cell<'_>],
        rows: &[Row<'_>],
        surroundings: &Surroundings<'_>,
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
            dice = unheaded_dice(&columns, weight, surroundings, report.source.text());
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
            return Self::text(width);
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
fn unheaded_dice(
    columns: &[Column<'_>],
    weight: Option<usize>,
    surroundings: &Surroundings<'_>,
    file: &str,
) -> Vec<usize> {
    let first = &columns[0];
    let has_slips = || {
        let is_mostly_numbers =
            first.numbers.len() * 2 > first.cells.len() && first.lowest() <= MAX_UNHEADED_START;
        surroundings.markup == Markup::Plain && (is_mostly_numbers || first.has_ranges_as_dates())
    };
    let is_die = |&index: &usize| {
        let column = &columns[index];
        weight != Some(index)
            && column.counts()
            && (index == 0 || column.fits_a_die(surroundings, file))
    };
    let found = (0..columns.len()).find(is_die);
    let fallback = || (weight.is_none() && (first.is_numeric() || has_slips())).then_some(0);
    let Some(found) = found.or_else(fallback) else {
        return Vec::new();
    };
    // Blocks printed side by side carry on the count, or are tables that each start it again.
    let mut dice = vec![found];
    for (index, pair) in columns.windows(2).enumerate() {
        let last = dice[dice.len() - 1];
        let before = &columns[last];
        let column = &pair[0];
        if index <= last + 1 || !column.is_consecutive() {
            continue;
        }
        let start = column.numbers[0];
        let carries_on = before
            .numbers
            .last()
            .is_some_and(|end| end.is_followed_by(start));
        let is_headed_alike = column.header.label() == before.header.label()
            || !(pair[1].header.is_filled() || columns[last + 1].header.is_filled());
        let starts_again = found == 0
            && is_headed_alike
            && start.faces.low == before.lowest()
            && column.numbers.len() > 1
            && column.numbers.is_sorted_by_key(|numbers| numbers.faces.low)
            && pair[1].numbers.is_empty()
            && (column.header.is_filled()
                || pair[1].header.is_filled()
                || column.numbers.len() > 2);
        if carries_on || starts_again {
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

/// In a table that is rolled evenly, numbers may have been meant as its odds. Prices, levels and
/// weights in pounds were not.
fn note_unused_numbers(columns: &[Column<'_>], report: &mut Report<'_, '_>) {
    let is_mass = |cell: &Cell<'_>| {
        cell.text.starts_with(char::is_numeric) && cell.text.contains(char::is_alphabetic)
    };
    let is_doubtful = |&(index, column): &(usize, &Column<'_>)| {
        let is_numeric = column.numbers.len() * 2 > column.cells.len();
        (is_weight_header(&column.header) && !column.mostly(is_mass))
            || (is_numeric && (index == 0 || suggests_odds(&column.header)))
    };
    if columns.len() > 1
        && let Some((_, column)) = columns.iter().enumerate().find(is_doubtful)
    {
        let message = "this column is read as text, so every row is as likely as any other";
        let hint =
            "for other odds, fill a column with numbers alone, and head it with a die or `weight`";
        report.note("ambiguous-layout", column.top().span, message, hint);
    }
}
