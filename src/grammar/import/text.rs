//! Reads a text file as one list: a row on each line, plain or numbered.

use super::grid::{Cell, Form, Grid, Row, Surroundings, lines, trimmed};
use super::numbering::{LeadingNumber, Style, number_before, readings};
use super::numbers::{Numbers, RowPosition, are_consecutive, mentions};
use super::{Report, Sink, delimited, table, wildcards};
use crate::grammar::syntax::{Parser, StatementKind, is_rule};
use crate::source::wording::quoted;
use crate::source::{Diagnostics, Source, Span};

/// The highest number that a die's first row has: 11, on a d66.
const MAX_FIRST_FACE: i64 = 11;
/// So many numbers that each follow the last show a numbered list, wherever they start.
const CONVINCING_RUN: usize = 5;
/// How many numbered lines further on the count may resume, after a wrapped line.
const MAX_LINES_TO_RESUME: usize = 3;

/// Whether the file holds Invocat definitions. An underlined title over a numbered list is none.
pub(super) fn is_invocat(source: &Source) -> bool {
    let file = source.text();
    let mut parser = Parser::new(source, None);
    let mut unread = Diagnostics::default();
    let statements = std::iter::from_fn(|| parser.next_statement(&mut unread));
    let mut definitions =
        statements.filter(|statement| !matches!(statement.kind, StatementKind::Text(_)));
    let Some(first) = definitions.next() else {
        return file.starts_with(":dialect");
    };
    let mut below = file[first.head.end as usize..]
        .lines()
        .skip(1)
        .map(str::trim);
    let is_title = below.next().is_some_and(is_rule);
    let has_no_rows = matches!(first.kind, StatementKind::Broken(_));
    let is_numbered = below
        .find(|line| !line.is_empty())
        .and_then(number_before)
        .is_some_and(|start| start.style != Style::Gap);
    !(is_title && (is_numbered || has_no_rows) && definitions.next().is_none())
}

fn filled_lines(file: &str) -> impl Iterator<Item = Span> {
    let all = lines(file).map(|line| trimmed(file, line));
    all.filter(|line| line.len() > 0)
}

/// `# words` is a comment. `#tag` is a row, and so is a lone `#`, or a header with tabs in it.
fn is_comment(line: &str) -> bool {
    let after = line.trim_start_matches('#');
    line.starts_with('#') && (after.starts_with(' ') || (after.is_empty() && line.len() > 1))
}

/// The lines that are neither empty nor comments, trimmed.
pub(super) fn row_lines(file: &str) -> impl Iterator<Item = Span> {
    filled_lines(file).filter(|line| !is_comment(line.of(file)))
}

/// The `3.` or `2-5)` before a row.
pub(super) struct RowNumber {
    /// With the blanks after it.
    pub(super) length: usize,
    pub(super) faces: u64,
}

pub(super) fn row_number(line: &str) -> Option<RowNumber> {
    let start =
        number_before(line).filter(|start| matches!(start.style, Style::Sign('.' | ')')))?;
    let faces = start.numbers.faces;
    Some(RowNumber {
        length: line.len() - line[start.text_start..].trim_start().len(),
        faces: faces.high.abs_diff(faces.low).saturating_add(1),
    })
}

struct Line {
    span: Span,
    start: Option<LeadingNumber>,
}

enum Rows<'a> {
    Grid(Box<Grid<'a>>),
    /// The first line, and the text of each row. A word list may have millions, so they are kept small.
    Plain {
        head: Span,
        rows: Vec<Span>,
    },
}

pub(super) fn read(report: &mut Report<'_, '_>, sink: Sink<'_>) {
    wildcards::warn_of_unloaded(report);
    match rows(report) {
        Some(Rows::Plain { head, rows }) => table::define_plain(head, rows, report, sink),
        Some(Rows::Grid(grid)) => table::read(vec![*grid], report, sink),
        None => {}
    }
}

fn rows<'a>(report: &mut Report<'a, '_>) -> Option<Rows<'a>> {
    let file = report.source.text();
    let mut spans: Vec<Span> = row_lines(file).collect();
    let is_underline =
        |line: &Span| is_rule(line.of(file)) && line.of(file).chars().all(|c| "-= ".contains(c));
    let title = (spans.get(1).is_some_and(is_underline)
        && number_before(spans[0].of(file)).is_none_or(|start| start.style == Style::Bare))
    .then(|| spans.remove(0));
    spans.retain(|line| !is_underline(line));
    let Some(&head) = spans.first() else {
        report.error(
            "no-table",
            title.unwrap_or_default(),
            "this file has no rows",
            "write one row on each line",
        );
        return None;
    };
    let lines = with_numbers(spans, file);
    // A spreadsheet's "save as text".
    let mut tabbed = lines
        .iter()
        .skip(1)
        .map(|line| line.span.of(file).contains('\t'))
        .peekable();
    if tabbed.peek().is_some()
        && tabbed.all(|has_tab| has_tab)
        && lines.iter().any(|line| line.start.is_some())
    {
        return delimited::tabbed_grid(report).map(|grid| Rows::Grid(grid.into()));
    }
    let Some(first) = first_numbered_row(&lines, file) else {
        let rows = plain_rows(&lines, report);
        return Some(Rows::Plain { head, rows });
    };
    for line in lines[..first]
        .iter()
        .filter(|line| mentions(line.span.of(file)).next().is_none())
    {
        let hint = "if it is a row, give it a number";
        report.note(
            "title",
            line.span,
            "this line is read as a title, not a row",
            hint,
        );
    }
    let rows = numbered_rows(&lines[first..], report);
    // A comment above the rows may name their die.
    let above = filled_lines(file).take_while(|line| line.start < lines[first].span.start);
    let prose = title
        .into_iter()
        .chain(above.filter(|line| is_comment(line.of(file))))
        .chain(lines[..first].iter().map(|line| line.span))
        .collect();
    let surroundings = Surroundings {
        prose,
        ..Surroundings::default()
    };
    let grid = Grid::new(rows, Form::NumberedList, surroundings);
    Some(Rows::Grid(grid.into()))
}

fn with_numbers(spans: Vec<Span>, file: &str) -> Vec<Line> {
    let mut lines: Vec<Line> = spans
        .into_iter()
        .map(|span| Line {
            span,
            start: number_before(span.of(file)),
        })
        .collect();
    let count = |style| {
        lines
            .iter()
            .filter(|line| line.start.is_some_and(|start| start.style == style))
            .count()
    };
    let with_gap = |text| {
        readings(text)
            .into_iter()
            .flatten()
            .find(|other| other.style == Style::Gap)
    };
    let numbered = || lines.iter().filter(|line| line.start.is_some());
    let gaps_are_consecutive = || {
        let all: Option<Vec<_>> = numbered()
            .map(|line| Some(with_gap(line.span.of(file))?.numbers))
            .collect();
        all.is_some_and(|all| all.len() > 1 && are_consecutive(all))
    };
    let mostly_gaps = count(Style::Gap) >= count(Style::Bare).max(1) || gaps_are_consecutive();
    let mut is_first = true;
    for line in &mut lines {
        let (Some(start), text) = (&mut line.start, line.span.of(file)) else {
            continue;
        };
        // Among `1 - a wolf` and `2 - a bear`, `3 - 4 rats` is no range.
        if mostly_gaps && start.style == Style::Bare {
            *start = with_gap(text).unwrap_or(*start);
        }
        if std::mem::take(&mut is_first) {
            start.numbers = Numbers::read(&text[..start.number_end], RowPosition::First)
                .unwrap_or(start.numbers);
        }
    }
    lines
}

/// Where the rows start, if the list is numbered and is not just things such as `3 wolves`.
fn first_numbered_row(lines: &[Line], file: &str) -> Option<usize> {
    let opens = |line: &Line| {
        line.start.is_some_and(|start| {
            start.style != Style::Bare || start.numbers.faces.low <= MAX_FIRST_FACE
        })
    };
    let first = lines
        .iter()
        .position(opens)
        .or(lines.iter().position(|line| line.start.is_some()))?;
    let starts: Vec<LeadingNumber> = lines[first..]
        .iter()
        .filter_map(|line| line.start)
        .collect();
    let opening = starts[0];
    let mut last = starts[0].numbers;
    let mut in_step = 0;
    for start in &starts {
        if last.is_followed_by(start.numbers) {
            last = start.numbers;
            in_step += 1;
        }
    }
    let in_step = in_step.max(
        starts
            .windows(2)
            .filter(|pair| pair[0].numbers.is_followed_by(pair[1].numbers))
            .count(),
    );
    let only_numbers = lines[first..].iter().all(|line| {
        line.start
            .is_some_and(|start| start.text_start == line.span.len())
    });
    let names_die = lines[..first]
        .iter()
        .any(|line| mentions(line.span.of(file)).next().is_some());
    let is_numbered = match opening.style {
        _ if only_numbers || first > starts.len() + 1 => false,
        Style::Bare => {
            let has_ranges = starts.iter().any(|start| start.numbers.is_range());
            let could_open = opening.numbers.faces.low <= 1
                || has_ranges
                || names_die
                || in_step >= CONVINCING_RUN;
            could_open && in_step > 0 && in_step * 2 >= starts.len() - 1
        }
        _ => starts.len() > 1 || (first == 0 && opening.numbers.faces.low <= 1),
    };
    is_numbered.then_some(first)
}

fn numbered_rows<'a>(lines: &[Line], report: &mut Report<'a, '_>) -> Vec<Row<'a>> {
    let file = report.source.text();
    let starts: Vec<LeadingNumber> = lines.iter().filter_map(|line| line.start).collect();
    let mut rows: Vec<Row<'a>> = Vec::new();
    let mut last: Option<LeadingNumber> = None;
    let mut seen = 0;
    for line in lines {
        seen += usize::from(line.start.is_some());
        // A wrapped line may start with a number too. It is out of step, and the count goes on without it.
        let is_row = |start: &LeadingNumber| {
            let Some(last) = last.filter(|_| start.style == Style::Bare) else {
                return true;
            };
            let resumes = || {
                starts[seen..]
                    .iter()
                    .take(MAX_LINES_TO_RESUME)
                    .any(|later| {
                        later.style == last.style && last.numbers.is_followed_by(later.numbers)
                    })
            };
            let in_step = last.numbers.is_followed_by(start.numbers);
            if last.style == Style::Bare {
                in_step || !resumes()
            } else {
                in_step && !resumes()
            }
        };
        match (line.start.filter(is_row), rows.last_mut()) {
            (Some(start), _) => {
                rows.push(start.cut(&Cell::at(file, line.span)));
                last = Some(start);
            }
            (None, Some(row)) => {
                if line.start.is_some() {
                    let message = "this line's number is unlike the others, so it is read as more of the row above";
                    report.note(
                        "ambiguous-layout",
                        line.span,
                        message,
                        "if it is a row, number it like the others",
                    );
                }
                row[1].continue_with(" ", &Cell::at(file, line.span));
            }
            (None, None) => {}
        }
    }
    if let Some(last) = last {
        warn_of_joined_rows(&rows, last, report);
    }
    rows
}

/// A list pasted from a page with two columns, or from a paragraph, has further rows inside its lines.
fn warn_of_joined_rows(rows: &[Row<'_>], last: LeadingNumber, report: &mut Report<'_, '_>) {
    let (Style::Sign(sign), Some(first)) = (last.style, rows.first()) else {
        return;
    };
    let next = format!(" {}{sign} ", last.numbers.faces.high.saturating_add(1));
    if first[1].text.contains(&next) {
        let message = format!(
            "{} may start another row, but is read as part of this one",
            quoted(next.trim())
        );
        report.warn(
            "ambiguous-layout",
            first[1].span,
            message,
            "start each row on a line of its own",
        );
    }
}

fn plain_rows(lines: &[Line], report: &mut Report<'_, '_>) -> Vec<Span> {
    let file = report.source.text();
    let is_numbered = |line: &Line| {
        line.start
            .is_some_and(|start| start.text_start < line.span.len())
    };
    if lines.len() > 1 && lines.iter().all(is_numbered) {
        let message = "these numbers do not count the rows, so they are read as part of the text";
        report.note(
            "ambiguous-layout",
            lines[0].span,
            message,
            "to number a row, write `1.` or `2-5.` before it",
        );
    }
    let bullet = ["- ", "* ", "• "].into_iter().find(|bullet| {
        lines
            .iter()
            .all(|line| line.span.of(file).starts_with(bullet))
    });
    let skipped = bullet.map_or(0, str::len) as u32;
    lines
        .iter()
        .map(|line| {
            trimmed(
                file,
                Span {
                    start: line.span.start + skipped,
                    ..line.span
                },
            )
        })
        .collect()
}
