//! Finds the pipe tables of a Markdown file, with the heading and the prose above each.
//!
//! It goes by lines because a Markdown parser drops the cells of a row that is too long, without a word.

use super::grid::{Cell, FirstRow, Grid, Row, Surroundings, Table, extent, filled, lines, trimmed};
use super::markup::Markup;
use super::numbers::mentions;
use super::{Report, layout};
use crate::source::Span;
use crate::source::wording::count;

pub(super) fn tables<'a>(report: &mut Report<'a, '_>) -> Vec<Table<'a>> {
    let file = report.source.text();
    let mut page = Page {
        file,
        lines: visible_lines(file),
        at: 0,
        heading: None,
        prose: Vec::new(),
    };
    let grids = page.grids(report);
    let headings: Vec<_> = grids
        .iter()
        .map(|grid| grid.surroundings.heading.as_ref().map(|cell| cell.span))
        .collect();
    let mut tables = Vec::new();
    for (index, grid) in grids.into_iter().enumerate() {
        let shares = |other: usize| headings.get(other) == Some(&headings[index]);
        let title = grid
            .surroundings
            .heading
            .clone()
            .filter(|_| !shares(index.wrapping_sub(1)) && !shares(index + 1));
        tables.extend(layout::table(grid, report).map(|table| Table { title, ..table }));
    }
    if tables.is_empty() && !report.diagnostics.has_errors() {
        let hint = "a table is rows such as `| 1-3 | rain |` under a header and `|---|---|`; save a plain list as `.txt`";
        report.error(
            "no-table",
            Span::default(),
            "this file holds no table to roll on",
            hint,
        );
    }
    tables
}

/// The lines without indentation or `>`. Front matter, code blocks and comments come out as blank.
fn visible_lines(file: &str) -> Vec<Span> {
    let mut visible: Vec<Span> = lines(file).map(|line| unquoted(file, line)).collect();
    let mut closer: Option<&str> = None;
    let matter = visible
        .iter()
        .skip(1)
        .map(|line| line.of(file))
        .take_while(|line| !line.starts_with('|'));
    let has_front_matter =
        visible[0].of(file) == "---" && matter.into_iter().any(|line| line == "---");
    for (index, line) in visible.iter_mut().enumerate() {
        let text = line.of(file);
        let fence =
            ['`', '~'].map(|sign| &text[..text.len() - text.trim_start_matches(sign).len()]);
        let fence = fence
            .into_iter()
            .find(|fence| fence.len() >= 3 && !text[fence.len()..].contains('`'));
        closer = match closer {
            Some("-->") if text.contains("-->") => None,
            Some(closer) if text.starts_with(closer) => None,
            Some(closer) => Some(closer),
            None if index == 0 && has_front_matter => Some("---"),
            None if text.starts_with("<!--") => (!text.contains("-->")).then_some("-->"),
            None if fence.is_some() => fence,
            None => continue,
        };
        line.end = line.start;
    }
    visible
}

fn unquoted(file: &str, line: Span) -> Span {
    let rest = line
        .of(file)
        .trim_start_matches(|c: char| c == '>' || c.is_whitespace());
    trimmed(
        file,
        Span {
            start: line.end - rest.len() as u32,
            end: line.end,
        },
    )
}

/// `|---|:-:|`.
fn is_rule(line: &str) -> bool {
    let dashes = ['-', '–', '—', '='];
    let fits = |c: char| dashes.contains(&c) || "|:+".contains(c) || c.is_whitespace();
    line.contains('|') && line.contains(dashes) && line.chars().all(fits)
}

/// The words of a `## heading`.
fn heading(file: &str, line: Span) -> Option<Cell<'_>> {
    let words = line.of(file).strip_prefix('#')?.trim_start_matches('#');
    let span = Span {
        start: line.end - words.len() as u32,
        end: line.end,
    };
    (words.is_empty() || words.starts_with(char::is_whitespace)).then(|| Cell::at(file, span))
}

/// Which bars part a line's cells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bars {
    All,
    /// One inside brackets or backquotes is text.
    OutsideBrackets,
}

struct Page<'a> {
    file: &'a str,
    lines: Vec<Span>,
    at: usize,
    heading: Option<Cell<'a>>,
    /// The paragraphs since the last heading or table.
    prose: Vec<Span>,
}

impl<'a> Page<'a> {
    fn line(&self, index: usize) -> &'a str {
        self.lines.get(index).map_or("", |line| line.of(self.file))
    }

    fn grids(&mut self, report: &mut Report<'_, '_>) -> Vec<Grid<'a>> {
        let mut grids = Vec::new();
        let mut in_paragraph = false;
        while let Some(&line) = self.lines.get(self.at) {
            let text = self.line(self.at);
            let next = self.line(self.at + 1);

            let is_underlined = ['=', '-']
                .iter()
                .any(|&sign| next.len() > 1 && next.chars().all(|c| c == sign));
            if self.is_at_ruled_header() || (text.starts_with('|') && next.starts_with('|')) {
                grids.push(self.grid(report));
                in_paragraph = false;
                continue;
            }
            self.at += 1;
            let underlined = (is_underlined && !text.is_empty()).then(|| Cell::at(self.file, line));
            if text.starts_with('|') && text[1..].contains('|') {
                let hint = "join it to its table, with no other line between them";
                report.warn(
                    "stray-row",
                    line,
                    "this row is in no table, so it is left out",
                    hint,
                );
            } else if let Some(heading) = heading(self.file, line).or(underlined) {
                self.at += usize::from(is_underlined);
                self.heading = Some(heading);
                self.prose.clear();
                in_paragraph = false;
            } else if text.is_empty() {
                in_paragraph = false;
            } else {
                let start = if in_paragraph { self.prose.pop() } else { None };
                self.prose.push(start.unwrap_or(line).to(line));
                in_paragraph = true;
            }
        }
        grids
    }

    fn is_at_ruled_header(&self) -> bool {
        self.line(self.at).contains('|') && is_rule(self.line(self.at + 1))
    }

    fn grid(&mut self, report: &mut Report<'_, '_>) -> Grid<'a> {
        let is_ruled = self.is_at_ruled_header();
        let first = self.cells(self.at, Bars::All);
        let width = first.len().max(if is_ruled {
            self.cells(self.at + 1, Bars::All).len()
        } else {
            0
        });
        let first_row = match is_ruled {
            true if filled(&first) == 0 => FirstRow::Body,
            true => FirstRow::Header,
            false => FirstRow::Unknown,
        };
        let mut rows = if is_rule(self.line(self.at)) {
            Vec::new()
        } else {
            vec![first]
        };
        self.at += 1 + usize::from(is_ruled);
        while self.find_row(width, report) {
            let text = self.line(self.at);
            if !(is_rule(text) && text.contains("---")) {
                rows.push(self.row(width, report));
            }
            self.at += 1;
        }
        let prose = std::mem::take(&mut self.prose);
        Grid {
            rows,
            first_row,
            surroundings: Surroundings {
                heading: self.heading.clone(),
                prose,
                markup: Markup::Markdown,
            },
        }
    }

    /// Moves to the table's next row, if it has one. Blank lines do not end a table that plainly goes on.
    fn find_row(&mut self, width: usize, report: &mut Report<'_, '_>) -> bool {
        let Some(index) = (self.at..self.lines.len()).find(|&index| !self.line(index).is_empty())
        else {
            return false;
        };
        let text = self.line(index);
        let next = self.line(index + 1);
        let is_row = if index > self.at {
            text.starts_with('|') && !is_rule(next) && self.cells(index, Bars::All).len() == width
        } else if text.contains('|') {
            let starts_table = || {
                is_rule(next)
                    && mentions(&self.cells(index, Bars::All)[0].text)
                        .next()
                        .is_some()
            };
            heading(self.file, self.lines[index]).is_none() && !starts_table()
        } else {
            if text.starts_with(|c: char| c.is_ascii_digit())
                || (next.starts_with('|') && !is_rule(self.line(index + 2)))
            {
                let hint = "keep each row on one line, with `|` between its cells";
                report.warn(
                    "stray-row",
                    self.lines[index],
                    "this line has no `|`, so the table ends above it",
                    hint,
                );
            }
            false
        };
        if is_row {
            self.at = index;
        }
        is_row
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
        } else if row.len() < width && filled(&row) > 0 {
            report.warn(
                "ragged-row",
                self.lines[self.at],
                sizes(),
                "the missing cells are read as empty",
            );
        }
        row
    }

    /// Cuts a line at its bars.
    fn cells(&self, index: usize, cut_at: Bars) -> Row<'a> {
        let line = self.lines[index];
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
