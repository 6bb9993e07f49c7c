//! Writes a workbook's visible sheets out as text, which is then read and pointed into like any other.
//!
//! Each sheet is a line such as `[Loot]`, and then a CSV record for each of its rows, empty ones too.
//! A cell that starts with `[` is quoted, so that only a sheet's name starts a record that way.

use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, Sheet, SheetType, SheetVisible, Sheets, Xls, Xlsx};
use zip::ZipArchive;

use super::ReadError;

/// What a zip may expand to, and what its cells may come to as text.
const MAX_EXPANDED_BYTES: u64 = 64 << 20;
/// The area that the sheets' cells may be spread over.
const MAX_CELLS: u64 = 10_000_000;
/// As many as a spreadsheet shows, so that 0.1 + 0.2 is 0.3.
const SIGNIFICANT_DIGITS: usize = 15;

const ZIP_MARK: &[u8] = b"PK";
/// Starts an `.xls` file, and any workbook that has a password.
const COMPOUND_FILE_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// The kind of workbook is told by its contents, since files are often renamed.
pub(super) fn as_text(bytes: &[u8]) -> Result<String, ReadError> {
    // The library's readers index by numbers that are in the file.
    std::panic::catch_unwind(|| sheets_as_text(&mut open(bytes)?))
        .unwrap_or_else(|_| Err(damaged("")))
}

fn refusal(cause: impl Into<String>) -> ReadError {
    ReadError::Workbook(cause.into())
}

fn damaged(error: impl std::fmt::Display) -> ReadError {
    if error.to_string().contains("password") {
        refusal("it is protected by a password")
    } else {
        refusal("it is damaged, or is not a workbook")
    }
}

fn too_large() -> ReadError {
    let limit = MAX_EXPANDED_BYTES >> 20;
    refusal(format!(
        "it expands to more than the limit of {limit} MiB for a workbook"
    ))
}

fn too_spread_out() -> ReadError {
    let limit = super::wording::grouped(MAX_CELLS);
    refusal(format!(
        "its sheets spread over more than the limit of {limit} cells"
    ))
}

fn open(bytes: &[u8]) -> Result<Workbook<'_>, ReadError> {
    let file = || Cursor::new(bytes);
    if bytes.starts_with(COMPOUND_FILE_MARK) {
        return match Xls::new(file()) {
            Ok(workbook) => Ok(Sheets::Xls(workbook)),
            Err(error) => Err(match Xlsx::new(file()) {
                Err(locked @ calamine::XlsxError::Password) => damaged(locked),
                _ => damaged(error),
            }),
        };
    }
    if !bytes.starts_with(ZIP_MARK) {
        return Err(refusal("it is not a workbook, though it is named like one"));
    }
    let mut archive = ZipArchive::new(file()).map_err(damaged)?;
    check_expansion(&mut archive)?;
    let Ok(mut content) = archive.by_name("content.xml") else {
        return Xlsx::new(file()).map(Sheets::Xlsx).map_err(damaged);
    };
    let mut xml = Vec::new();
    content.read_to_end(&mut xml).map_err(damaged)?;
    check_repeats(&String::from_utf8_lossy(&xml))?;
    Ods::new(file()).map(Sheets::Ods).map_err(damaged)
}

/// The sizes that a zip states may be false, so they only ever speed up a refusal.
fn check_expansion(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), ReadError> {
    let mut left = MAX_EXPANDED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        if entry.size() > left {
            return Err(too_large());
        }
        let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// An `.ods` file may say that a cell or a row is repeated, and the library makes every copy.
fn check_repeats(xml: &str) -> Result<(), ReadError> {
    let repeats = |element: &str, attribute: &str| -> u64 {
        let tag = element.split('>').next().unwrap_or_default();
        let value = tag.split_once(attribute).map(|(_, rest)| rest);
        let digits = value.and_then(|rest| rest.split(['"', '\'']).nth(1));
        let count = digits.and_then(|digits| digits.parse().ok());
        count.unwrap_or(1).min(MAX_CELLS)
    };
    let mut area = 0_u64;
    let mut bytes = 0_u64;
    for sheet in xml.split("</table:table>") {
        let mut rows_passed = 0;
        let mut height = 0;
        let mut width = 0;
        for row in sheet.split("<table:table-row").skip(1) {
            let copies = repeats(row, "number-rows-repeated");
            rows_passed += copies;
            let mut columns_passed = 0;
            for cell in row.split("<table:").filter(|tag| {
                tag.starts_with("table-cell") || tag.starts_with("covered-table-cell")
            }) {
                let across = repeats(cell, "number-columns-repeated");
                columns_passed += across;
                if cell.contains("office:value") || cell.contains("<text:p") {
                    height = rows_passed;
                    width = columns_passed.max(width);
                    bytes =
                        bytes.saturating_add((copies * across).saturating_mul(cell.len() as u64));
                }
            }
        }
        area = area.saturating_add(height.saturating_mul(width));
    }
    if area > MAX_CELLS {
        Err(too_spread_out())
    } else if bytes > MAX_EXPANDED_BYTES {
        Err(too_large())
    } else {
        Ok(())
    }
}

fn sheets_as_text(workbook: &mut Workbook<'_>) -> Result<String, ReadError> {
    let is_shown = |sheet: &&Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    };
    let shown = workbook.sheets_metadata().iter().filter(is_shown);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let mut writer = Writer::default();
    for name in names {
        writer.start_sheet(&name);
        if let Sheets::Xlsx(workbook) = workbook {
            // Cell by cell, so that one in a far corner costs nothing.
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                writer.cell(row, column, &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                writer.cell(top + row as u32, left + column as u32, value)?;
            }
        }
    }
    Ok(writer.text)
}

#[derive(Default)]
struct Writer {
    text: String,
    /// Where in the sheet the text has got to.
    row: u32,
    column: u32,
    has_value_here: bool,
    /// How many cells have been written or passed.
    cells: u64,
}

impl Writer {
    fn start_sheet(&mut self, name: &str) {
        let gap = if self.text.is_empty() { "" } else { "\n" };
        let name = name.replace(['\n', '\r', ',', '"'], " ");
        self.text.extend([gap, "[", &name, "]\n"]);
        self.row = 0;
        self.column = 0;
        self.has_value_here = false;
    }

    fn cell(&mut self, row: u32, column: u32, value: &Data) -> Result<(), ReadError> {
        let shown = shown(value);
        if shown.is_empty() {
            return Ok(());
        }
        if (row, column) < (self.row, self.column + u32::from(self.has_value_here)) {
            return Err(refusal("it is damaged: its cells are out of order"));
        }
        if row > self.row {
            self.pass('\n', row - self.row)?;
            self.row = row;
            self.column = 0;
        }
        self.pass(',', column - self.column)?;
        self.column = column;
        self.has_value_here = true;
        if shown.contains([',', '"', '\n', '\r']) || shown.trim_start().starts_with('[') {
            self.text.extend(["\"", &shown.replace('"', "\"\""), "\""]);
        } else {
            self.text.push_str(&shown);
        }
        if self.text.len() as u64 > MAX_EXPANDED_BYTES {
            return Err(too_large());
        }
        Ok(())
    }

    fn pass(&mut self, separator: char, count: u32) -> Result<(), ReadError> {
        self.cells += u64::from(count);
        if self.cells > MAX_CELLS {
            return Err(too_spread_out());
        }
        self.text
            .extend(std::iter::repeat_n(separator, count as usize));
        Ok(())
    }
}

fn shown(value: &Data) -> String {
    match value {
        Data::Float(number) => {
            let rounded = format!("{number:.*e}", SIGNIFICANT_DIGITS - 1);
            rounded.parse::<f64>().unwrap_or(*number).to_string()
        }
        Data::Bool(true) => "TRUE".into(),
        Data::Bool(false) => "FALSE".into(),
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 1.0 => {
            let minutes = (moment.as_f64() * 24.0 * 60.0).round() as i64;
            format!("{}:{:02}", minutes / 60, minutes % 60)
        }
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, ..) => {
                format!("{year}-{month:02}-{day:02} {hour}:{minute:02}")
            }
        },
        Data::DateTimeIso(moment) => moment.trim_end_matches("T00:00:00").into(),
        other => other.to_string(),
    }
}
