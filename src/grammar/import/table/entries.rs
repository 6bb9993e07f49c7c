//! Makes a table's rows into the entries of its sections, and says which are left out.

use super::columns::Roles;
use super::labels::is_total;
use super::{Entry, Odds, Section};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, Row, extent, filled};
use crate::grammar::import::numbers::{MONTHS, Numbers, RowPosition, range_behind_date};
use crate::source::Severity;
use crate::source::wording::quoted;

/// The table's sections, none of them empty. `header` is empty if it has none.
pub(super) fn sections<'a>(
    header: &[Cell<'a>],
    mut rows: Vec<Row<'a>>,
    roles: &Roles,
    severity: Severity,
    report: &mut Report<'_, '_>,
) -> Vec<Section<'a>> {
    let header_of = |index: usize| header.get(index).cloned().unwrap_or_default();
    let headers_of = |columns: &[usize]| columns.iter().map(|&index| header_of(index)).collect();
    if roles.dice.is_empty() {
        let section = unnumbered_section(headers_of(&roles.results), rows, roles, report);
        return Vec::from_iter((!section.entries.is_empty()).then_some(section));
    }
    let mut sections = Vec::new();
    for (die, results) in blocks_of(roles, header, report) {
        let entries = numbered_entries(&mut rows, die, results, severity, report);
        if !entries.is_empty() {
            let odds = Odds::Die(header_of(die));
            sections.push(Section::new(odds, headers_of(results), entries));
        }
    }
    if sections.len() > 1
        && !join_blocks(&mut sections)
        && let Odds::Die(second) = &sections[1].odds
    {
        report.note(
            "ambiguous-layout",
            second.span,
            "this table has more than one die column, so each is rolled by itself",
            "if they are one table, number its rows straight through",
        );
    }
    sections
}

fn unnumbered_section<'a>(
    headers: Row<'a>,
    mut rows: Vec<Row<'a>>,
    roles: &Roles,
    report: &mut Report<'_, '_>,
) -> Section<'a> {
    let mut odds = Odds::Even;
    if let Some(column) = roles.weight {
        if let Some(total) = rows.pop_if(|row| is_total(row)) {
            report.note(
                "stray-row",
                extent(&total),
                "this row is read as a total, and left out",
                "if it is a result, move it up",
            );
        }
        odds = Odds::Weights(rows.iter().map(|row| row[column].clone()).collect());
    }
    let entry =
        |mut row: Row<'a>| Entry::new(extent(&row), None, take_cells(&mut row, &roles.results));
    Section::new(odds, headers, rows.into_iter().map(entry).collect())
}

/// The section of a grid with numbers along its top and down its side.
pub(super) fn crossed_section<'a>(
    mut rows: Vec<Row<'a>>,
    severity: Severity,
    report: &mut Report<'_, '_>,
) -> Section<'a> {
    let mut headers = rows.remove(0);
    let corner = headers.remove(0);
    let columns: Vec<usize> = (1..=headers.len()).collect();
    let entries = numbered_entries(&mut rows, 0, &columns, severity, report);
    let mut cells = entries.iter().flat_map(|entry| &entry.results);
    if let Some(empty) = cells.find(|cell| !cell.is_filled()) {
        report.warn(
            "empty-row",
            empty.span,
            "this cell has no text, so it prints nothing when its numbers come up",
            "fill it in",
        );
    }
    Section::new(Odds::TwoDice(corner), headers, entries)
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
    let text = key.label().to_lowercase();
    let is_date = MONTHS.iter().any(|month| text.contains(month))
        || text.matches(['/', '-', '.']).count() == 2;
    let hint = if is_date {
        let range = range_behind_date(&text);
        let range = range.map_or("a range".into(), |range| format!("`{}`", range.faces));
        format!(
            "a spreadsheet may have turned {range} into a date: format the column as text, and type it again"
        )
    } else {
        "a row of a die table starts with a number such as `4`, `5-8` or `10+`".into()
    };
    let outcome = if severity == Severity::Error {
        ""
    } else {
        ", so its row counts as one face"
    };
    let message = format!("{} is not a number or a range{outcome}", quoted(&key.text));
    report.add(severity, "bad-number", key.span, message, &hint);
}

/// Joins blocks that are one table printed side by side. False if they are not.
fn join_blocks(blocks: &mut Vec<Section<'_>>) -> bool {
    let mut faces: Vec<_> = blocks
        .iter()
        .flat_map(|block| &block.entries)
        .filter_map(|entry| entry.numbers)
        .collect();
    faces.sort_by_key(|numbers| numbers.faces.low);
    let alike = blocks
        .iter()
        .all(|block| block.headers.len() == blocks[0].headers.len());
    if !alike || !faces.is_sorted_by(|a, b| a.faces.high < b.faces.low) {
        return false;
    }
    let later: Vec<_> = blocks.drain(1..).flat_map(|block| block.entries).collect();
    let entries = &mut blocks[0].entries;
    entries.extend(later);
    entries.sort_by_key(|entry| entry.numbers.map_or(i64::MAX, |numbers| numbers.faces.low));
    true
}
