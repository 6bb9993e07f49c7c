//! Reads CSV and TSV: finds the separator, cuts the records, and sets titles aside.

use super::grid::{
    Cell, FirstRow, Form, Grid, Row, Surroundings, are_apart, extent, filled, trimmed, used_width,
};
use super::numbers::mentions;
use super::table::{self, heads_numbers, is_key_header, is_result_header, starts_table};
use super::{Report, Sink};
use crate::source::Span;
use crate::source::wording::count;

/// The likeliest first.
const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// How many records the separator is judged by, and how far down a header may stand.
const SAMPLE_ROWS: usize = 40;
/// How much of the file is searched for those records.
const SAMPLE_BYTES: usize = 1 << 18;

/// What the file's extension promises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    AnySeparator,
    Tabs,
}

pub(super) fn read(expected: Expected, report: &mut Report<'_, '_>, sink: Sink<'_>) {
    let file = report.source.text();
    let records = match file.as_bytes().split_first_chunk() {
        // Excel's way to name the separator is a first line such as `sep=;`.
        Some((&[b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', named, b'\n'], rest))
            if named.is_ascii() =>
        {
            Records {
                at: file.len() - rest.len(),
                ..Records::new(file, named)
            }
        }
        _ => Records::new(file, separator(expected, report)),
    };
    if let Some(grid) = grid_of_file(records, report) {
        table::read(vec![grid], report, sink);
    }
}

/// A text file whose lines are all cut by tabs.
pub(super) fn tabbed_grid<'a>(report: &mut Report<'a, '_>) -> Option<Grid<'a>> {
    grid_of_file(Records::new(report.source.text(), b'\t'), report)
}

/// None if there are no rows, which is reported.
fn grid_of_file<'a>(mut records: Records<'a>, report: &mut Report<'a, '_>) -> Option<Grid<'a>> {
    let rows: Vec<Row<'a>> = records.by_ref().filter(|row| filled(row) > 0).collect();
    for &quote in &records.unclosed {
        let hint = "end the cell with `\"`; inside a quoted cell, a quote is written twice";
        report.error("unclosed-quote", quote, "this quote is never closed", hint);
    }
    let Some(mut grid) = grid_under_titles(rows, report) else {
        let hint = "write one row on each line";
        report.error("no-table", Span::default(), "this file has no rows", hint);
        return None;
    };
    let fits = check_widths(&grid.rows, records.separator, report);
    grid.is_broken = !fits || !records.unclosed.is_empty();
    Some(grid)
}

/// The grid of a spreadsheet's filled rows, if it has any.
pub(super) fn grid_under_titles<'a>(
    mut rows: Vec<Row<'a>>,
    report: &mut Report<'_, '_>,
) -> Option<Grid<'a>> {
    let titles = title_count(&rows, report.source.text());
    let prose: Vec<Span> = rows.drain(..titles).map(|title| extent(&title)).collect();
    let first = rows.first()?;
    for &title in prose.iter().filter(|_| !first.iter().any(is_key_header)) {
        report.note(
            "title",
            title,
            "this line is read as a title, not a row",
            "if it is a row, write it like the others",
        );
    }
    let surroundings = Surroundings {
        prose,
        ..Surroundings::default()
    };
    Some(Grid::new(
        rows,
        Form::Table(FirstRow::Unknown),
        surroundings,
    ))
}

/// How many rows at the top are titles, or remarks from the program that saved the file.
fn title_count(rows: &[Row<'_>], file: &str) -> usize {
    let is_remark = |row: &Row<'_>| row[0].text.starts_with("# ") && row[0].text.len() > 4;
    let remarks = rows
        .iter()
        .take_while(|row| is_remark(row))
        .count()
        .min(rows.len().saturating_sub(1));
    let top = &rows[remarks..rows.len().min(remarks + SAMPLE_ROWS)];
    let unnumbered = top.iter().take_while(|row| row[0].numbers().is_none());
    let is_header = |(index, row): (usize, &Row<'_>)| {
        let below = |column| top.get(index + 1).and_then(|next| next.get(column));
        // `ogre,2d8` is a row, unless numbers stand under its die.
        let heads_its_column = |(column, cell): (usize, &Cell<'_>)| {
            let is_result = mentions(&cell.text).next().is_some()
                && column > 0
                && below(column).is_none_or(|next| next.numbers().is_none());
            heads_numbers(cell, below(column)) && !is_result
        };
        filled(row) > 1 && row.iter().enumerate().any(heads_its_column)
    };
    if let Some(header) = unnumbered.clone().enumerate().position(is_header) {
        return remarks + header;
    }
    if top.iter().all(|row| filled(row) == 1) {
        // In a single column, only an empty line sets a title apart.
        let is_apart = |pair: &[Row<'_>]| are_apart(&pair[0], &pair[1], file);
        let mut gaps = top.windows(2).map(is_apart);
        return remarks
            + usize::from(top.len() > 2 && gaps.next() == Some(true) && !gaps.any(|gap| gap));
    }
    let lone = unnumbered.take_while(|row| filled(row) == 1).count();
    // A header may leave the cell above the numbers empty.
    let heads_results =
        lone > 0 && !top[lone - 1][0].is_filled() && top[lone][0].numbers().is_some();
    remarks + lone - usize::from(heads_results)
}

/// Reports the rows that are longer or shorter than their table's first. False if one is longer.
fn check_widths(rows: &[Row<'_>], separator: u8, report: &mut Report<'_, '_>) -> bool {
    let mut top = &rows[0];
    let mut fits = true;
    for (index, row) in rows.iter().enumerate() {
        if row.len() != top.len() && starts_table(&rows[index..], top) {
            top = row;
        }
        let most = top.len();
        let least = used_width(top);
        let is_title = || {
            filled(row) == 1 && row[0].numbers().is_none() && starts_table(&rows[index + 1..], top)
        };
        let sizes = |cells, first| {
            format!(
                "this row has {} where the first has {first}",
                count(cells, "cell")
            )
        };
        if used_width(row) > most {
            let hint = format!(
                "if a cell holds {}, put the cell in double quotes",
                described(separator)
            );
            report.error(
                "ragged-row",
                extent(&row[most..]),
                sizes(used_width(row), most),
                &hint,
            );
            fits = false;
        } else if row.len() < least && !is_title() {
            report.warn(
                "ragged-row",
                extent(row),
                sizes(row.len(), least),
                "the missing cells are read as empty",
            );
        }
    }
    fits
}

fn described(separator: u8) -> String {
    if separator == b'\t' {
        "a tab".into()
    } else {
        format!("`{}`", char::from(separator))
    }
}

/// How well a separator cuts the top of the file. Later fields only break ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// It cuts most rows, or sets off a header's die.
    cuts: bool,
    /// It gives every line the same number of cells, the header included.
    is_uniform: bool,
    /// Rows in which it sets off a number or a die.
    keyed: usize,
    /// Rows of the commonest width above one.
    even: usize,
}

impl Fit {
    fn of(file: &str, separator: u8) -> Self {
        let rows = Records::new(file, separator)
            .filter(|row| filled(row) > 0)
            .take(SAMPLE_ROWS)
            .collect::<Vec<_>>();
        let cut: Vec<_> = rows.iter().filter(|row| row.len() > 1).collect();
        let even = cut
            .iter()
            .map(|row| cut.iter().filter(|other| other.len() == row.len()).count())
            .max();
        let is_key = |cell: &Cell<'_>| cell.numbers().is_some() || is_key_header(cell);
        let ends_in_key = |row: &[Cell<'_>]| is_key(&row[0]) || is_key(&row[used_width(row) - 1]);
        let keyed = cut.iter().filter(|row| ends_in_key(row)).count();
        let is_headed = cut.first().is_some_and(|row| row.iter().any(is_key_header));
        let under_titles =
            rows.iter().skip_while(|row| row.len() == 1).count() == cut.len() && cut.len() > 1;
        // A title is a line that nothing cuts.
        let is_title = |row: &&Row<'_>| {
            row.len() == 1 && !row[0].text.bytes().any(|byte| SEPARATORS.contains(&byte))
        };
        let lines: Vec<_> = rows.iter().skip_while(is_title).collect();
        let is_same = |width: fn(&[Cell<'_>]) -> usize| {
            lines
                .iter()
                .all(|row| width(row) > 1 && width(row) == width(lines[0]))
        };
        Self {
            cuts: cut.len() * 2 > rows.len() || is_headed || under_titles,
            is_uniform: !lines.is_empty() && (is_same(|row| row.len()) || is_same(used_width)),
            keyed,
            even: even.unwrap_or(0),
        }
    }
}

/// The separator, or a line break if the file is one column.
fn separator(expected: Expected, report: &mut Report<'_, '_>) -> u8 {
    let file = report.source.text();
    let is_tsv = expected == Expected::Tabs;
    if is_tsv && file.contains('\t') {
        return b'\t';
    }
    let top = &file[..file.floor_char_boundary(SAMPLE_BYTES)];
    let mut fits = SEPARATORS.map(|separator| (Fit::of(top, separator), separator));
    fits.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
    let [(best, separator), (second, rival), ..] = fits;
    let place = |separator: u8| {
        let row = Records::new(top, separator).find(|row| row.len() > 1);
        row.map_or_else(Span::default, |row| extent(&row))
    };
    if !best.cuts || (is_tsv && best.keyed == 0) {
        if !is_tsv && Fit::of(top, b',').even > 0 {
            let message = "only some rows have a `,`, so the file is read as one column with commas in its text";
            report.warn(
                "ragged-row",
                place(b','),
                message,
                "to say so, put such rows in double quotes",
            );
        }
        return b'\n';
    }
    if best.keyed == 0 && is_one_headed_column(top, separator, &report.stem()) {
        return b'\n';
    }
    if best == second {
        let chosen = described(separator);
        let other = described(rival);
        let message = format!("both {chosen} and {other} could part these cells; {chosen} is used");
        let hint = "to choose, make the first line `sep=;` or `sep=,`";
        report.warn("ambiguous-layout", place(separator), message, hint);
    }
    separator
}

/// Whether a header such as `Result` stands alone, directly over rows whose commas are prose's.
fn is_one_headed_column(file: &str, separator: u8, stem: &str) -> bool {
    let mut lines = Records::new(file, b'\n').take(SAMPLE_ROWS);
    let is_prose = |row: Row<'_>| {
        let mut pieces = row[0].text.split(char::from(separator)).skip(1);
        pieces.all(|piece| piece.starts_with(' '))
    };
    lines
        .next()
        .is_some_and(|header| is_result_header(&header[0], stem))
        && lines
            .next()
            .is_some_and(|first| filled(&first) > 0 && is_prose(first))
        && lines.all(is_prose)
}

/// The file's records. Unlike a strict reader, it keeps each cell's place and allows blanks round quotes.
pub(super) struct Records<'a> {
    file: &'a str,
    at: usize,
    separator: u8,
    unclosed: Vec<Span>,
}

impl<'a> Records<'a> {
    pub(super) fn new(file: &'a str, separator: u8) -> Self {
        Self {
            file,
            at: 0,
            separator,
            unclosed: Vec::new(),
        }
    }

    /// Where the cell that holds `at` ends, if quotes mean nothing.
    fn cell_end(&self, at: usize) -> usize {
        memchr::memchr2(self.separator, b'\n', &self.file.as_bytes()[at..])
            .map_or(self.file.len(), |end| at + end)
    }

    /// The quote that closes the one at `open`.
    fn closer(&self, open: usize) -> Option<usize> {
        let mut at = open + 1;
        loop {
            at += self.file[at..].find('"')?;
            if !self.file[at + 1..].starts_with('"') {
                return Some(at);
            }
            at += 2;
        }
    }

    /// The next cell, and where it ends.
    fn cell(&mut self) -> (Cell<'a>, usize) {
        let end = self.cell_end(self.at);
        let unquoted = Cell::at(self.file, Span::new(self.at, end));
        if !unquoted.text.starts_with('"') {
            return (unquoted, end);
        }
        let open = unquoted.span.start as usize;
        let closer = self.closer(open);
        if let Some(close) = closer {
            let end = self.cell_end(close + 1);
            if trimmed(self.file, Span::new(close + 1, end)).len() == 0 {
                let mut cell = Cell::at(self.file, Span::new(open + 1, close));
                if cell.text.contains('"') {
                    cell.text = cell.text.replace("\"\"", "\"").into();
                }
                return (cell, end);
            }
        }
        match closer.filter(|&close| !self.file[open..close].contains('\n')) {
            // `"Halt," she said` only starts with a quotation.
            Some(close) => {
                let end = self.cell_end(close);
                (Cell::at(self.file, Span::new(open, end)), end)
            }
            None => {
                self.unclosed.push(Span::new(open, open + 1));
                (unquoted, end)
            }
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        if self.at >= self.file.len() {
            return None;
        }
        let mut row = Vec::with_capacity(1);
        loop {
            let (cell, end) = self.cell();
            row.push(cell);
            self.at = end + 1;
            if self
                .file
                .as_bytes()
                .get(end)
                .is_none_or(|&byte| byte == b'\n')
            {
                row.shrink_to_fit();
                return Some(row);
            }
        }
    }
}
