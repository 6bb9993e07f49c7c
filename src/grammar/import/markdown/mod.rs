//! Finds the tables and lists of a Markdown file, with the heading, caption and prose of each.

mod cells;
mod formula;
mod lines;
mod lists;
mod plain;
mod roller;
mod tables;
mod vault;

pub(super) use vault::Vaults;

use self::cells::Cells;
use self::lines::{Block, Line, block_id};
use self::lists::{List, starts_item};
use self::roller::Roller;
use super::grid::{Cell, Form, Grid, Standing, Surroundings, extent};
use super::markup::{self, Markup};
use super::numbers::mentions;
use super::{Report, Sink, table};
use crate::grammar::syntax::{Notation, Passage};
use crate::source::Span;

/// A longer line above a table is prose.
const MAX_CAPTION_WORDS: usize = 8;

pub(super) fn read(report: &mut Report<'_, '_>, sink: Sink<'_>) {
    let errors = report.diagnostics.error_count();
    let mut page = Page::read(report.source.text(), report);
    let mut prose = std::mem::take(&mut page.lines_with_rollers);
    let grids = page.into_grids();
    let cells = &mut Cells::default();
    keep_output(&mut prose, &grids);
    let mut lines = table::define(grids, cells, report, sink);
    // Beside tables, dice alone in the prose only say what to roll on them.
    let is_output = |line: &Cell<'_>| {
        let mut rollers = roller::find_all(&line.text).into_iter();
        rollers.any(|found| match Roller::read(found.body) {
            Ok(Roller::Table(_)) => true,
            Ok(Roller::Dice(_)) | Err(_) => lines.is_empty(),
        })
    };
    if prose.iter().any(is_output) {
        let spelled = |line: &Cell<'_>| Passage::new(cells.prose(line, report), line.span);
        lines = prose.iter().map(spelled).collect();
    }
    if lines.is_empty() && report.diagnostics.error_count() == errors {
        let hint = "a table is rows such as `| 1-3 | rain |` under a header and `|---|---|`; a list needs a heading of its own";
        let message = "this file holds no table to roll on";
        report.error("no-table", Span::default(), message, hint);
    }
    for line in lines {
        table::print(line, Notation::Invocat2017, report, sink);
    }
}

/// Leaves out of the lines with rollers those that are items of a list to roll on.
fn keep_output(lines: &mut Vec<Cell<'_>>, grids: &[Grid<'_>]) {
    let lists = grids
        .iter()
        .filter(|grid| !matches!(grid.form, Form::Table(_)));
    let mut items: Vec<Span> = lists
        .flat_map(|list| &list.rows)
        .map(|row| extent(row))
        .collect();
    items.sort_unstable();
    lines.retain(|line| {
        let before = items.partition_point(|item| item.start < line.span.end);
        items[..before]
            .last()
            .is_none_or(|item| item.end <= line.span.start)
    });
}

/// Whether a list is a form to fill in: `- Name: ` and a roller, and so on.
fn is_form(list: &Grid<'_>) -> bool {
    let is_field = |cell: &Cell<'_>| {
        let rollers = roller::find_all(&cell.text);
        rollers
            .first()
            .is_some_and(|first| cell.text[..first.range.start].contains(':'))
    };
    list.rows.iter().filter_map(|row| row.last()).all(is_field)
}

/// The words of a `## heading`.
fn heading(file: &str, line: Span) -> Option<Cell<'_>> {
    let words = line.of(file).strip_prefix('#')?.trim_start_matches('#');
    let start = line.end - words.len() as u32;
    (words.is_empty() || words.starts_with(char::is_whitespace))
        .then(|| Cell::at(file, Span { start, ..line }))
}

/// What a line above a table would call it: `Table 3: Tides` gives that, and `Tides`.
fn captions(line: Cell<'_>) -> Vec<Cell<'_>> {
    let words = line.label();
    let is_sentence = words.ends_with('.') && !markup::is_emphasised(&line.text);
    if is_sentence || words.split_whitespace().count() > MAX_CAPTION_WORDS {
        return Vec::new();
    }
    let cell = |words: &str| Cell {
        text: words.trim_end_matches('.').to_owned().into(),
        span: line.span,
    };
    let words = words
        .strip_prefix("[!")
        .and_then(|callout| callout.split_once(']'))
        .map_or(&words[..], |(_, title)| title);
    let after_number = ["Table", "table", "TABLE"]
        .into_iter()
        .find_map(|word| words.strip_prefix(word))
        .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || " .:-–—".contains(c)))
        .filter(|rest| words[..words.len() - rest.len()].contains(['.', ':', '-', '–', '—']));
    [words].into_iter().chain(after_number).map(cell).collect()
}

struct OpenList<'a> {
    list: List<'a>,
    surroundings: Surroundings<'a>,
}

struct Page<'a> {
    file: &'a str,
    lines: Vec<Line>,
    at: usize,
    heading: Option<Cell<'a>>,
    /// The paragraphs since the last heading or table.
    prose: Vec<Span>,
    /// The last block, if it is a line that could be a caption.
    caption: Option<Span>,
    open_list: Option<OpenList<'a>>,
    /// Every table and list so far.
    grids: Vec<Grid<'a>>,
    /// Whether the last of those is the last block, so that an id would be its own.
    is_after_grid: bool,
    has_prose: bool,
    lines_with_rollers: Vec<Cell<'a>>,
}

impl<'a> Page<'a> {
    fn read(file: &'a str, report: &mut Report<'_, '_>) -> Self {
        let mut page = Self {
            file,
            lines: lines::classified(file),
            at: 0,
            heading: None,
            prose: Vec::new(),
            caption: None,
            open_list: None,
            grids: Vec::new(),
            is_after_grid: false,
            has_prose: false,
            lines_with_rollers: Vec::new(),
        };
        page.hide_indented_code(report);
        while page.at < page.lines.len() {
            page.read_block(report);
        }
        page.close_list();
        page
    }

    fn line(&self, index: usize) -> &'a str {
        self.lines
            .get(index)
            .map_or("", |line| line.span.of(self.file))
    }

    /// An indented table is code, unless the file has no other: then it was pasted that way.
    fn hide_indented_code(&mut self, report: &mut Report<'_, '_>) {
        let has_table = self
            .lines
            .iter()
            .any(|line| line.block == Block::TableHeader);
        for line in &mut self.lines {
            if line.block != Block::IndentedCode || !has_table {
                continue;
            }
            if lines::is_rule(line.span.of(self.file)) {
                let message = "this table is indented, which makes it code, so it is left out";
                report.note(
                    "stray-row",
                    line.span,
                    message,
                    "to roll it, take the indentation away",
                );
            }
            line.span.end = line.span.start;
        }
    }

    /// Reads a table, or a line of anything else.
    fn read_block(&mut self, report: &mut Report<'_, '_>) {
        if self.is_at_table() {
            return self.read_table(report);
        }
        let index = self.at;
        let line = self.lines[index];
        let text = self.line(index);
        self.at += 1;
        if text.is_empty() {
            return;
        }
        if text.starts_with('|') && text[1..].contains('|') {
            let message = "this row is in no table, so it is left out";
            let hint = "join it to its table, with no other line between them";
            report.warn("stray-row", line.span, message, hint);
        } else if let Some(heading) = self.heading_at(index) {
            self.close_list();
            self.heading = Some(heading);
            self.prose.clear();
            self.caption = None;
            self.is_after_grid = false;
        } else if block_id(text).is_some() {
            self.close_list();
            let id = self.id_at(line.span);
            if let Some(grid) = self.grids.last_mut().filter(|_| self.is_after_grid) {
                grid.surroundings.block_id = Some(id);
            }
        } else {
            self.read_text(index);
        }
    }

    /// The words of the heading at this line. It moves past a line that underlines them.
    fn heading_at(&mut self, index: usize) -> Option<Cell<'a>> {
        let line = self.lines[index];
        let next = self.line(index + 1);
        let is_underlined = next.len() > 1
            && ['=', '-']
                .iter()
                .any(|&sign| next.chars().all(|c| c == sign))
            && self.lines[index + 1].block != Block::Break;
        let underlined = is_underlined.then(|| Cell::at(self.file, line.span));
        self.at += usize::from(is_underlined);
        heading(self.file, line.span).or(underlined)
    }

    /// The id after the caret at `span`.
    fn id_at(&self, span: Span) -> Cell<'a> {
        let start = span.start + 1;
        Cell::at(self.file, Span { start, ..span })
    }

    fn read_table(&mut self, report: &mut Report<'_, '_>) {
        // A list goes on after a table that is in one of its items.
        if self.lines[self.at].list.is_none() {
            self.close_list();
        }
        let mut surroundings = self.surroundings(Standing::Main);
        surroundings.prose = std::mem::take(&mut self.prose);
        let table = self.table(report);
        surroundings.block_id = table.block_id;
        let form = Form::Table(table.first_row);
        self.grids.push(Grid::new(table.rows, form, surroundings));
        self.is_after_grid = true;
    }

    fn surroundings(&mut self, standing: Standing) -> Surroundings<'a> {
        let caption = self.caption.take().map(|span| Cell::at(self.file, span));
        Surroundings {
            heading: self.heading.clone(),
            prose: Vec::from_iter(self.prose.last().copied()),
            captions: caption.map(captions).unwrap_or_default(),
            markup: Markup::Markdown,
            standing,
            ..Surroundings::default()
        }
    }

    /// A line of a list or a paragraph. Both may name the die of a table below them.
    fn read_text(&mut self, index: usize) {
        let line = self.lines[index];
        let above = index.checked_sub(1).map(|above| self.lines[above].span);
        let above = above.filter(|above| above.len() > 0);
        let paragraph = self
            .prose
            .last()
            .filter(|last| above.is_some_and(|above| above.end == last.end));
        let is_wrapped = paragraph.is_some();
        let is_taken = |open: &OpenList<'_>| open.list.takes(line, is_wrapped, self.file);
        if !self.open_list.as_ref().is_some_and(is_taken) {
            self.close_list();
            if starts_item(line, self.file) {
                self.open_list = Some(OpenList {
                    list: List::default(),
                    surroundings: self.surroundings(Standing::Secondary),
                });
            }
        }
        match &mut self.open_list {
            Some(open) => open.list.push(line, self.file),
            None => self.has_prose = true,
        }
        if !roller::find_all(self.line(index)).is_empty() {
            self.lines_with_rollers.push(Cell::at(self.file, line.span));
        }
        let is_caption = self.open_list.is_none()
            && matches!(line.block, Block::Other | Block::Quote)
            && (!is_wrapped || markup::is_emphasised(self.line(index)));
        self.caption = is_caption.then_some(line.span);
        self.is_after_grid = false;
        let start = if is_wrapped { self.prose.pop() } else { None };
        self.prose.push(start.unwrap_or(line.span).to(line.span));
    }

    fn close_list(&mut self) {
        let Some(mut open) = self.open_list.take() else {
            return;
        };
        open.surroundings.block_id = open.list.take_block_id();
        let (form, rows) = open.list.into_rows();
        // An id under a table that ends a list is the table's.
        let at = self.grids.len() - usize::from(self.is_after_grid);
        self.grids
            .insert(at, Grid::new(rows, form, open.surroundings));
        self.is_after_grid = true;
    }

    /// Every table, and each list that has something to be called by.
    fn into_grids(self) -> Vec<Grid<'a>> {
        let mut grids = self.grids;
        let is_table = |grid: &Grid<'_>| matches!(grid.form, Form::Table(_));
        let has_tables = grids.iter().any(is_table);
        // A note that is nothing but a list has its file's name for a heading.
        let is_whole_file = grids.len() == 1 && !self.has_prose;
        let heading_of = |grid: &Grid<'_>| grid.surroundings.heading.as_ref().map(|cell| cell.span);
        for under_heading in grids.chunk_by_mut(|a, b| heading_of(a) == heading_of(b)) {
            let tables = under_heading.iter().filter(|grid| is_table(grid)).count();
            let is_alone = under_heading.len() == 1;
            for grid in under_heading {
                if is_alone || (is_table(grid) && tables == 1) {
                    grid.surroundings.title = grid.surroundings.heading.clone();
                }
            }
        }
        grids.retain(|grid| {
            let around = &grid.surroundings;
            let is_titled = is_whole_file || around.title.is_some();
            is_table(grid) || around.block_id.is_some() || (is_titled && !is_form(grid))
        });
        for grid in grids.iter_mut().filter(|grid| !is_table(grid)) {
            let around = &mut grid.surroundings;
            let names_die = |title: &Cell<'_>| mentions(&title.text).next().is_some();
            if has_tables
                && around.block_id.is_none()
                && !around.title.as_ref().is_some_and(names_die)
            {
                around.standing = Standing::Incidental;
            }
        }
        grids
    }
}
