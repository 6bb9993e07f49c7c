//! Finds which way a grid runs and whether it has a header.

use super::Report;
use super::columns::{self, heads_numbers, is_die_header, is_key_header};
use super::grid::{Cell, FirstRow, Grid, Row, Table, extent, filled};
use super::markup::is_emphasised;
use super::numbers::{Numbers, RowPosition, Weight, are_consecutive};
use super::text::numbered_cell;
use crate::source::Span;
use crate::source::wording::quoted;

/// Padding short rows may multiply a table's cells by this much, and add the spare cells.
const MAX_PADDING_FACTOR: usize = 4;
const MAX_SPARE_CELLS: usize = 10_000;
/// How many rows are looked at to tell whether the first is a header.
const SAMPLE_ROWS: usize = 200;

/// None if the grid has nothing to roll, which is reported.
pub(super) fn table<'a>(grid: Grid<'a>, report: &mut Report<'_, '_>) -> Option<Table<'a>> {
    let Grid {
        mut rows,
        mut first_row,
        surroundings,
    } = grid;
    rows.retain(|row| filled(row) > 0);
    let head = extent(rows.first()?);
    if !make_rectangular(&mut rows) {
        let message = "the rows of this table differ too much in length to be read";
        report.error(
            "ragged-row",
            head,
            message,
            "give every row the same number of cells",
        );
        return None;
    }
    if let Some(listed) = split_numbered_cells(&rows, first_row) {
        rows = listed;
    } else if is_sideways(&rows, report) {
        rows = transposed(rows);
        first_row = FirstRow::Unknown;
    }
    join_bounds(&mut rows);
    let header = if has_header(&rows, first_row, report) {
        rows.remove(0)
    } else {
        Vec::new()
    };
    // A table that ran over a printed page repeats its header.
    let repeats_header = |row: &Row<'_>| {
        row.iter()
            .zip(&header)
            .all(|(cell, header)| cell.text == header.text)
    };
    rows.retain(|row| header.len() < 2 || !repeats_header(row));
    let errors = report.diagnostics.error_count();
    let sections = columns::sections(&header, rows, &surroundings, report);
    if sections.is_empty() && errors == report.diagnostics.error_count() {
        let severity = surroundings.fault_severity();
        report.add(
            severity,
            "no-items",
            head,
            "this table has a header but no rows",
            "write its rows under it",
        );
    }
    (!sections.is_empty()).then_some(Table {
        head,
        title: None,
        markup: surroundings.markup,
        sections,
    })
}

/// Drops empty columns and pads short rows. False if the padding would dwarf the table.
fn make_rectangular(rows: &mut [Row<'_>]) -> bool {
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
        row.resize(
            width,
            Cell {
                span: Span { start: end, end },
                ..Cell::default()
            },
        );
    }
    true
}

/// One numbered list that is set in columns to save room, `1. Ash | 3. Elm`, with a row for each cell.
fn split_numbered_cells<'a>(rows: &[Row<'a>], first_row: FirstRow) -> Option<Vec<Row<'a>>> {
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
fn join_bounds(rows: &mut [Row<'_>]) {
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

fn transposed(rows: Vec<Row<'_>>) -> Vec<Row<'_>> {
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

/// Whether the die's numbers run along a row.
fn is_sideways(rows: &[Row<'_>], report: &mut Report<'_, '_>) -> bool {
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
        bottom[0].numbers().is_some() && numbers[0].faces.low <= columns::MAX_UNHEADED_START
    };
    let across = numbers_along(bottom.iter())
        .filter(|numbers| is_die_header(&bottom[0]) || starts_a_die(numbers));
    down.is_none() && !top.iter().any(is_key_header) && across.is_some_and(are_consecutive)
}

fn has_header(rows: &[Row<'_>], first_row: FirstRow, report: &mut Report<'_, '_>) -> bool {
    let top = &rows[0];
    let body = &rows[1..rows.len().min(SAMPLE_ROWS)];
    if first_row == FirstRow::Header {
        return top[0].numbers().is_none();
    }
    let is_number =
        |cell: &Cell<'_>| cell.numbers().is_some() || Weight::read(&cell.text).is_some();
    let is_numeric = |&column: &usize| {
        body.iter().filter(|row| is_number(&row[column])).count() * 2 > body.len()
    };
    let numeric: Vec<usize> = (0..top.len()).filter(is_numeric).collect();
    if top[0].numbers().is_some() {
        return false;
    }
    if (0..top.len())
        .any(|column| heads_numbers(&top[column], body.first().map(|row| &row[column])))
    {
        return true;
    }
    if numeric.iter().any(|&column| !is_number(&top[column])) {
        // A count that starts at 2 may have lost its first row.
        let is_usual = ["", "#", "no", "no.", "number", "result", "score", "total"]
            .contains(&top[0].text.to_lowercase().as_str());
        if !is_usual
            && body[0][0]
                .numbers()
                .is_some_and(|numbers| numbers.faces.low == 2)
        {
            report.note(
                "ambiguous-layout",
                extent(top),
                "this line is read as the header, not a row",
                "if it is a row, start it with its number",
            );
        }
        return true;
    }
    let is_bold = |row: &Row<'_>| {
        row.iter()
            .all(|cell| !cell.is_filled() || is_emphasised(&cell.text))
    };
    match body.first() {
        Some(next) if is_bold(top) && !is_bold(next) => true,
        _ if numeric.is_empty() && first_row == FirstRow::Unknown => {
            guess_header(top, body, report)
        }
        _ => false,
    }
}

/// For a grid of words alone, in which nothing but the words can tell.
fn guess_header(top: &Row<'_>, body: &[Row<'_>], report: &mut Report<'_, '_>) -> bool {
    let singular = |word: &str| {
        word.to_lowercase()
            .replace(['_', '-'], " ")
            .trim_end_matches('s')
            .to_owned()
    };
    let stem = singular(&report.stem());
    let labels = [
        "name",
        "result",
        "item",
        "description",
        "text",
        "entry",
        "value",
        "outcome",
        "effect",
        &stem,
    ];
    if top
        .iter()
        .any(|cell| labels.contains(&singular(&cell.text).as_str()))
    {
        return true;
    }
    if body.is_empty() {
        return false;
    }
    let is_capital = |cell: &Cell<'_>| cell.text.starts_with(char::is_uppercase);
    let stands_out = top.iter().all(is_capital)
        && body
            .iter()
            .all(|row| row[0].text.starts_with(char::is_lowercase));
    let is_header = stands_out || top.len() > 1;
    let first = quoted(extent(top).of(report.source.text()));
    let (reading, hint) = if is_header {
        (
            "the header, not a row",
            "if it is a row, put a header above it that has a column called `Result` or `Name`",
        )
    } else {
        (
            "a row, not a header",
            "if it is the header, call it `Result` or `Name`, or name the file after it",
        )
    };
    report.note(
        "ambiguous-layout",
        extent(top),
        format!("{first} is read as {reading}"),
        hint,
    );
    is_header
}
