//! Reads each sheet of a workbook as a CSV file, from the text that `source::workbook` makes of it.

use super::delimited::{Records, grid_under_titles};
use super::grid::{Cell, Row, filled};
use super::table::{self, setting_aside};
use super::{Report, Sink};
use crate::source::Span;
use crate::source::wording::quoted;

struct Sheet<'a> {
    name: Cell<'a>,
    /// Where each of its rows starts, the empty ones too.
    row_starts: Vec<u32>,
}

pub(super) fn read(report: &mut Report<'_, '_>, sink: Sink<'_>) {
    let file = report.source.text();
    let mut sheets: Vec<Sheet<'_>> = Vec::new();
    let mut rows: Vec<Vec<Row<'_>>> = Vec::new();
    for record in Records::new(file, b',') {
        let first = record[0].span;
        let is_quoted = first.start > 0 && !file[..first.start as usize].ends_with('\n');
        if record[0].text.starts_with('[') && !is_quoted {
            sheets.push(Sheet {
                name: Cell::at(file, first.inside()),
                row_starts: Vec::new(),
            });
            rows.push(Vec::new());
        } else if let (Some(sheet), Some(rows)) = (sheets.last_mut(), rows.last_mut()) {
            sheet.row_starts.push(first.start);
            rows.extend((filled(&record) > 0).then_some(record));
        }
    }
    let ((), found) = setting_aside(report, |report| {
        let mut grids = Vec::new();
        for (sheet, rows) in sheets.iter().zip(rows) {
            if let Some(mut grid) = grid_under_titles(rows, report) {
                grid.surroundings.heading = Some(sheet.name.clone());
                grid.surroundings.title = Some(sheet.name.clone());
                grids.push(grid);
            }
        }
        if grids.is_empty() {
            let message = "this workbook has no visible sheet with any rows";
            report.error(
                "no-table",
                Span::default(),
                message,
                "hidden sheets are not read",
            );
        }
        table::read(grids, report, sink);
    });
    report.diagnostics.append(found.map(|diagnostic| {
        let offset = diagnostic.place().map_or(0, |place| place.span.start);
        match row_at(offset, &sheets) {
            Some(row) => diagnostic.adding(&row),
            None => diagnostic,
        }
    }));
}

/// Where the spreadsheet program shows the text at this offset.
fn row_at(offset: u32, sheets: &[Sheet<'_>]) -> Option<String> {
    let sheet = sheets
        .iter()
        .rfind(|sheet| sheet.name.span.start <= offset)?;
    let row = sheet.row_starts.partition_point(|&start| start <= offset);
    (row > 0).then(|| format!(" (sheet {}, row {row})", quoted(&sheet.name.text)))
}
