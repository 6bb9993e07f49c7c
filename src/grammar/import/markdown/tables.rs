//! Cuts a pipe table's lines into cells.
//!
//! A Markdown parser would drop the cells of a row that is too long without a word, and would not
//! see a table that lacks its rule or has an empty line in it.

use super::Page;
use super::lines::{Block, block_id, is_rule};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, FirstRow, Row, extent, filled, is_emphasised};
use crate::grammar::import::numbers::mentions;
use crate::grammar::import::table::{is_die_header, is_key_header};
use crate::source::Span;
use crate::source::wording::count;

/// Which bars part a line's cells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bars {
    All,
    /// One inside brackets or backquotes is text.
    OutsideBrackets,
}

pub(super) struct PipeTable<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) first_row: FirstRow,
    /// An editor may have made a last row of the id below the table.
    pub(super) block_id: Option<Cell<'a>>,
}

/// A row that looks like the rule under a header.
fn is_dashes(row: &[Cell<'_>]) -> bool {
    let is_dashes = |cell: &Cell<'_>| cell.text.chars().all(|c| "-–—=:+ ".contains(c));
    row.iter().all(is_dashes) && row.iter().any(|cell| cell.text.contains("---"))
}

/// Takes out the rows of dashes that are lines between rows, and says what became of them.
fn drop_inner_rules(rows: &mut Vec<Row<'_>>, report: &mut Report<'_, '_>) {
    let rules: Vec<usize> = (1..rows.len()).filter(|&at| is_dashes(&rows[at])).collect();
    let Some(&first) = rules.first() else { return };
    let starts_with_number =
        |row: &&Row<'_>| row.first().is_some_and(|cell| cell.numbers().is_some());
    let is_numbered = rows.iter().filter(starts_with_number).count() * 2
        >= rows.len() - rules.len()
        || rows[0].iter().any(is_key_header);
    let is_between_all = rules.len() > 1 && rules.len() + 2 >= rows.len() - rules.len();
    let is_under_header = |&at: &usize| is_emphasised(&rows[at - 1]);
    let span = extent(&rows[first]);
    if is_numbered || is_between_all || rules.iter().all(is_under_header) {
        let message = "rows of dashes are read as lines between this table's rows, and left out";
        report.note(
            "stray-row",
            span,
            message,
            "for a result of dashes, write one: `-`",
        );
        rows.retain(|row| !is_dashes(row));
    } else {
        let hint =
            "if it is under the header of another table, put an empty line above that header";
        report.note(
            "ambiguous-layout",
            span,
            "these dashes are read as a row",
            hint,
        );
    }
}

impl<'a> Page<'a> {
    pub(super) fn is_at_table(&self) -> bool {
        let has_no_rule =
            self.line(self.at).starts_with('|') && self.line(self.at + 1).starts_with('|');
        self.is_at_ruled_header() || has_no_rule
    }

    fn is_at_ruled_header(&self) -> bool {
        self.lines[self.at].block == Block::TableHeader
            || (self.line(self.at).contains('|') && is_rule(self.line(self.at + 1)))
    }

    /// Reads the table that starts here, and moves past it.
    pub(super) fn table(&mut self, report: &mut Report<'_, '_>) -> PipeTable<'a> {
        let is_ruled = self.is_at_ruled_header();
        let first = self.cells(self.at, Bars::All);
        let mut width = first.len();
        let mut first_row = FirstRow::Unknown;
        if is_ruled {
            width = width.max(self.cells(self.at + 1, Bars::All).len());
            first_row = match filled(&first) {
                0 => FirstRow::Body,
                _ => FirstRow::Header,
            };
        }
        let is_border =
            is_rule(self.line(self.at)) && self.lines[self.at].block != Block::TableHeader;
        let mut rows = Vec::from_iter((!is_border).then_some(first));
        self.at += 1 + usize::from(is_ruled);
        while self.find_row(width, &rows, report) {
            rows.push(self.row(width, report));
            self.at += 1;
        }
        let is_id = |row: &mut Row<'_>| filled(row) == 1 && block_id(&row[0].text).is_some();
        let block_id = rows.pop_if(is_id).map(|row| self.id_at(row[0].span));
        drop_inner_rules(&mut rows, report);
        PipeTable {
            rows,
            first_row,
            block_id,
        }
    }

    /// Moves to the table's next row, if it has one. Empty lines do not end a table that plainly goes on.
    fn find_row(&mut self, width: usize, rows: &[Row<'_>], report: &mut Report<'_, '_>) -> bool {
        let Some(index) = (self.at..self.lines.len()).find(|&index| !self.line(index).is_empty())
        else {
            return false;
        };
        let text = self.line(index);
        let is_row = if index > self.at {
            text.starts_with('|')
                && !is_rule(self.line(index + 1))
                && self.cells(index, Bars::All).len() == width
        } else if text.contains('|') {
            !self.starts_another_block(index, rows)
        } else {
            self.is_row_without_bars(index, report)
        };
        if is_row {
            self.at = index;
        }
        is_row
    }

    /// Whether a line with bars in it, directly under these rows, is none of theirs.
    fn starts_another_block(&self, index: usize, rows: &[Row<'_>]) -> bool {
        let line = self.lines[index];
        let text = self.line(index);
        match line.block {
            Block::TableHeader => return true,
            // `>10 | flood` is a row, though it looks like a quotation.
            Block::Quote => return !text.starts_with(|c: char| c.is_ascii_digit() || c == '='),
            // `1. | rain` is a row, though its first cell looks like an item's marker.
            Block::Item(_) => {
                return text
                    .split('|')
                    .next()
                    .is_some_and(|cell| cell.trim().contains(' '));
            }
            _ if super::heading(self.file, line.span).is_some() => return true,
            _ if !is_rule(self.line(index + 1)) => return false,
            _ => {}
        }
        let first_cell = |index: usize| {
            let cells = (index < self.lines.len()).then(|| self.cells(index, Bars::All));
            cells
                .and_then(|cells| cells.into_iter().next())
                .unwrap_or_default()
        };
        let header = first_cell(index);
        let start = first_cell(index + 2).numbers();
        let end = rows.last().and_then(|row| row.first()?.numbers());
        let runs_on = end
            .zip(start)
            .is_some_and(|(end, start)| end.is_followed_by(start));
        let is_drawn = self.line(index + 1).contains("--") && is_die_header(&header);
        mentions(&header.text).next().is_some() && !runs_on && (start.is_some() || is_drawn)
    }

    /// As GFM has it, any line is a row until another block starts.
    fn is_row_without_bars(&self, index: usize, report: &mut Report<'_, '_>) -> bool {
        let text = self.line(index);
        let is_markup = block_id(text).is_some()
            || text.starts_with("{:")
            || text.starts_with("%%")
            || (text.starts_with('<') && text.ends_with('>') && text.matches('<').count() == 1);
        if is_markup || matches!(self.lines[index].block, Block::Item(_)) {
            return false;
        }
        if self.lines[index].block == Block::TableRow {
            return true;
        }
        let goes_on = self.line(index + 1).starts_with('|') && !is_rule(self.line(index + 2));
        if text.starts_with(|c: char| c.is_ascii_digit()) || goes_on {
            report.warn(
                "stray-row",
                self.lines[index].span,
                "this line has no `|`, so the table ends above it",
                "keep each row on one line, with `|` between its cells",
            );
        }
        false
    }

    fn row(&self, width: usize, report: &mut Report<'_, '_>) -> Row<'a> {
        let mut row = self.cells(self.at, Bars::All);
        if row.len() > width {
            let fewer = self.cells(self.at, Bars::OutsideBrackets);
            if fewer.len() >= width {
                row = fewer;
            }
        }
        while row.len() > width && row.pop_if(|cell| !cell.is_filled()).is_some() {}
        let sizes = || {
            format!(
                "this row has {} where the table has {width}",
                count(row.len(), "cell")
            )
        };
        if row.len() > width {
            let message = format!("{}, so its last `|` is read as text", sizes());
            let rest = extent(&row[width - 1..]);
            report.warn(
                "ragged-row",
                rest,
                message,
                "write `\\|` for a bar in a cell, or give the header another column",
            );
            row.truncate(width - 1);
            row.push(Cell::at(self.file, rest));
        } else if row.len() < width
            && filled(&row) > 0
            && !is_dashes(&row)
            && block_id(&row[0].text).is_none()
        {
            report.warn(
                "ragged-row",
                self.lines[self.at].span,
                sizes(),
                "the missing cells are read as empty",
            );
        }
        row
    }

    /// Cuts a line at its bars.
    fn cells(&self, index: usize, cut_at: Bars) -> Row<'a> {
        let line = self.lines[index].span;
        if line.len() == 0 {
            return Vec::new();
        }
        let mut bars = Vec::new();
        // For each open bracket: what closes it, and how many bars came before it.
        let mut open = Vec::<(u8, usize)>::new();
        let mut bytes = line.of(self.file).bytes().zip(line.start..);
        while let Some((byte, at)) = bytes.next() {
            match byte {
                b'\\' => drop(bytes.next()),
                b'|' => bars.push(at),
                _ if cut_at == Bars::All => {}
                _ if let Some((_, before)) = open.pop_if(|(closer, _)| *closer == byte) => {
                    bars.truncate(before)
                }
                b'(' => open.push((b')', bars.len())),
                b'[' => open.push((b']', bars.len())),
                b'{' => open.push((b'}', bars.len())),
                b'`' => open.push((byte, bars.len())),
                _ => {}
            }
        }
        if bars.last() != Some(&(line.end - 1)) || bars == [line.start] {
            bars.push(line.end);
        }
        let mut start = line.start;
        let cells = bars.into_iter().filter_map(|end| {
            let span = Span {
                start: std::mem::replace(&mut start, end + 1),
                end,
            };
            let cell = (end > line.start).then(|| Cell::at(self.file, span))?;
            Some(if cell.text == "&nbsp;" {
                Cell {
                    text: "".into(),
                    ..cell
                }
            } else {
                cell
            })
        });
        cells.collect()
    }
}
