//! Finds which way a grid runs.

use super::columns::MAX_UNHEADED_START;
use super::labels::{is_die_header, is_key_header};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, FirstRow, Row, extent, filled};
use crate::grammar::import::numbering::numbered_cell;
use crate::grammar::import::numbers::{Numbers, Open, RowPosition, are_consecutive};

/// Padding short rows may multiply a table's cells by this much, and add the spare cells.
const MAX_PADDING_FACTOR: usize = 4;
const MAX_SPARE_CELLS: usize = 10_000;

/// Drops empty columns and pads short rows. False if the padding would dwarf the table.
pub(super) fn make_rectangular(rows: &mut [Row<'_>]) -> bool {
    let mut used = vec![false; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in &*rows {
        for (cell, used) in row.iter().zip(&mut used) {
            *used |= cell.is_filled();
        }
    }
    let width = used.iter().filter(|&&used| used).count();
    let cells: usize = rows.iter().map(Vec::len).sum();
    if width * rows.len() > MAX_PADDING_FACTOR * cells + MAX_SPARE_CELLS {
        return false;
    }
    for row in rows {
        let end = extent(row).end;
        let mut used = used.iter();
        row.retain(|_| used.next() == Some(&true));
        row.resize(width, Cell::empty_at(end));
    }
    true
}

/// One numbered list that is set in columns to save room, `1. Ash | 3. Elm`, with a row for each cell.
pub(super) fn split_numbered_cells<'a>(
    rows: &[Row<'a>],
    first_row: FirstRow,
) -> Option<Vec<Row<'a>>> {
    let title = rows[0].iter().find(|cell| cell.is_filled()).filter(|cell| {
        first_row == FirstRow::Header && filled(&rows[0]) == 1 && numbered_cell(cell).is_none()
    });
    let cells = rows[usize::from(title.is_some())..]
        .iter()
        .flatten()
        .filter(|cell| cell.is_filled());
    let mut listed: Vec<Row<'a>> = cells.map(numbered_cell).collect::<Option<_>>()?;
    listed.sort_by_cached_key(|row| row[0].numbers().map(|numbers| numbers.faces.low));
    let is_list = rows[0].len() > 1
        && listed.len() > 1
        && are_consecutive(listed.iter().filter_map(|row| row[0].numbers()));
    let header = title.map(|title| {
        vec![
            Cell {
                span: title.span,
                ..Cell::default()
            },
            title.clone(),
        ]
    });
    is_list.then(|| header.into_iter().chain(listed).collect())
}

/// Makes one column of ranges out of columns headed `Min` and `Max`.
pub(super) fn join_bounds(rows: &mut [Row<'_>]) {
    let bounds = [
        ["min", "max"],
        ["minimum", "maximum"],
        ["from", "to"],
        ["low", "high"],
        ["start", "end"],
    ];
    let are_bounds = |pair: &[Cell<'_>]| {
        bounds.iter().any(|words| {
            pair.iter()
                .zip(words)
                .all(|(cell, word)| cell.text.eq_ignore_ascii_case(word))
        })
    };
    let Some(low) = rows[0]
        .windows(2)
        .position(are_bounds)
        .filter(|_| rows[0].len() > 2)
    else {
        return;
    };
    let range = |row: &Row<'_>| match row[low + 1].is_filled() {
        true => format!("{} to {}", row[low].text, row[low + 1].text),
        false => row[low].text.to_string(),
    };
    let ranges: Option<Vec<Numbers>> = rows[1..]
        .iter()
        .map(|row| Numbers::read(&range(row), RowPosition::Later))
        .collect();
    if !ranges.is_some_and(are_consecutive) {
        return;
    }
    for (index, row) in rows.iter_mut().enumerate() {
        let text = if index == 0 {
            "Roll".into()
        } else {
            range(row).into()
        };
        row[low] = Cell {
            text,
            span: row[low].span.to(row[low + 1].span),
        };
        row.remove(low + 1);
    }
}

pub(super) fn transposed(rows: Vec<Row<'_>>) -> Vec<Row<'_>> {
    let mut columns: Vec<Row<'_>> = vec![Vec::new(); rows[0].len()];
    for row in rows {
        for (cell, column) in row.into_iter().zip(&mut columns) {
            column.push(cell);
        }
    }
    columns
}

/// The numbers of a line of cells, if after a label it holds two or more and nothing else.
fn numbers_along<'c>(mut cells: impl Iterator<Item = &'c Cell<'c>>) -> Option<Vec<Numbers>> {
    let first = Numbers::read(&cells.next()?.text, RowPosition::First);
    let mut numbers = Vec::from_iter(first);
    for cell in cells.filter(|cell| cell.is_filled()) {
        numbers.push(cell.numbers()?);
    }
    (numbers.len() > 1).then_some(numbers)
}

/// Whether one die's numbers run along the top, and another's down the side.
pub(super) fn is_crossed(rows: &[Row<'_>]) -> bool {
    let top = &rows[0];
    let is_edge = |numbers: Vec<Numbers>| {
        let lowest = numbers.iter().map(|numbers| numbers.faces.low).min();
        let could_start = lowest <= Some(MAX_UNHEADED_START)
            || numbers
                .iter()
                .any(|numbers| numbers.open == Some(Open::Below));
        are_tens(&numbers) || (could_start && are_consecutive(numbers))
    };
    top[0].numbers().is_none()
        && edge(&top[1..]).is_some_and(is_edge)
        && edge(rows[1..].iter().map(|row| &row[0])).is_some_and(is_edge)
}

/// The numbers along one edge of a grid, if it has two or more and nothing else.
pub(super) fn edge<'c>(cells: impl IntoIterator<Item = &'c Cell<'c>>) -> Option<Vec<Numbers>> {
    let read = |(at, cell): (usize, &Cell<'_>)| Numbers::read(&cell.text, RowPosition::of(at));
    let numbers: Vec<Numbers> = cells
        .into_iter()
        .enumerate()
        .map(read)
        .collect::<Option<_>>()?;
    (numbers.len() > 1).then_some(numbers)
}

/// `10`, `20`, `30`: the first digit of a `d66` or `d100`.
pub(super) fn are_tens(numbers: &[Numbers]) -> bool {
    [0, 10].into_iter().any(|first| {
        let tens = (first..).step_by(10);
        let is_ten =
            |(numbers, ten): (&Numbers, i64)| !numbers.is_range() && numbers.faces.low == ten;
        numbers.iter().zip(tens).all(is_ten)
    })
}

/// Whether the die's numbers run along a row.
pub(super) fn is_sideways(rows: &[Row<'_>], report: &mut Report<'_, '_>) -> bool {
    let [top, .., bottom] = rows else {
        return false;
    };
    let down = numbers_along(rows.iter().map(|row| &row[0]));
    let runs_down = down.clone().is_some_and(are_consecutive);
    if let Some(across) = numbers_along(top.iter()) {
        let runs_across = are_consecutive(across.iter().copied());
        let is_labelled = top[0].numbers().is_none();
        if runs_down && runs_across && is_labelled {
            let message =
                "numbers run both down and across this table; it is rolled down, a row at a time";
            report.warn(
                "ambiguous-layout",
                extent(top),
                message,
                "to roll one column, write `(Table.Column)`",
            );
        }
        let rises = across.is_sorted_by(|a, b| a.faces.high < b.faces.low);
        let is_plain = down.is_none() && rises && (across.len() > 2 || is_die_header(&top[0]));
        return !runs_down && (runs_across || is_plain);
    }
    // The numbers may also stand under their results.
    let starts_a_die = |numbers: &Vec<Numbers>| {
        bottom[0].numbers().is_some() && numbers[0].faces.low <= MAX_UNHEADED_START
    };
    let across = numbers_along(bottom.iter())
        .filter(|numbers| is_die_header(&bottom[0]) || starts_a_die(numbers));
    down.is_none() && !top.iter().any(is_key_header) && across.is_some_and(are_consecutive)
}
