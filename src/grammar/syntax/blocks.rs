//! Groups lines into blocks: a line by itself, a list with its rows, or a block of text.

use super::lines::{Line, Lines, Rule, line_content};
use super::name::{is_blank, trim};
use super::statements::directive;
use super::weights::die_header;
use super::{Dialect, Die, Name, Operator, Passage};
use crate::source::Span;

/// Guesses at the size of a table, for reserving memory.
const TYPICAL_ROWS: usize = 16;
const TYPICAL_ROW_BYTES: usize = 32;

pub(super) enum Block<'a> {
    Line(Passage<'a>),
    Table(Table<'a>),
    Text(TextBlock),
}

/// Its spans are in the file.
pub(super) struct TextBlock {
    /// The line of `:text`.
    pub(super) opener: Span,
    /// What follows that word.
    pub(super) name: Span,
    /// Whole lines, each with its line break. None if there is no `:end`.
    pub(super) body: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    /// Under a header and a rule.
    Ruled,
    /// Under `name ::`.
    Listed,
    /// The same, as a table of bars.
    Records,
}

pub(super) struct Table<'a> {
    pub(super) name: Name,
    pub(super) operator: Operator,
    pub(super) die: Option<Die>,
    /// Where the header is in the file.
    pub(super) head: Span,
    /// The rows, one after another.
    pub(super) passage: Passage<'a>,
    pub(super) rows: Vec<Span>,
    pub(super) kind: Rows,
}

impl Table<'_> {
    fn add_row(&mut self, text: &Passage<'_>) {
        let start = self.passage.whole().end + 1;
        self.passage.append(' ', text);
        let end = self.passage.whole().end;
        self.rows.push(Span { start, end });
        if self.kind == Rows::Listed && self.rows.len() == 1 && text.text().starts_with('|') {
            self.kind = Rows::Records;
        }
    }
}

/// Whether a line, without its indentation, is a rule.
pub(crate) fn is_rule(line: &str) -> bool {
    line.starts_with("---") || line.starts_with("===")
}

/// What follows `:text`, if the line opens a block. The line has no indentation or comment.
pub(crate) fn text_opener(line: &str) -> Option<&str> {
    directive(line, ":text")
}

pub(crate) fn ends_text(line: &str) -> bool {
    trim(line).starts_with(":end") && line_content(line).text == ":end"
}

pub(super) struct Blocks<'a> {
    lines: Lines<'a>,
    /// Only 2017 has blocks of text and indented lists.
    pub(super) dialect: Dialect,
    /// Whether the items under `name ::` need no indentation, as at the prompt.
    pub(super) open_lists: bool,
    /// Whether a search has shown that no `:end` is left.
    has_no_end: bool,
    /// In 2015, the lines under a header that is no name are text, up to the next empty one.
    is_under_false_header: bool,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect) -> Self {
        Self {
            lines: Lines::new(text),
            dialect,
            open_lists: false,
            has_no_end: false,
            is_under_false_header: false,
        }
    }

    fn read_rows(&mut self, table: &mut Table<'a>, rule: Rule) {
        let mut row_is_open = false;
        for line in &mut self.lines {
            match line {
                Line::Blank => break,
                Line::Rule(Rule::Double) if rule == Rule::Double => break,
                Line::Rule(_) => row_is_open = false,
                Line::Comment => {}
                Line::Text(text) => {
                    table.add_row(&text);
                    if row_is_open && let [.., row, more] = &mut table.rows[..] {
                        row.end = more.end;
                        table.rows.pop();
                    }
                    row_is_open = rule == Rule::Double;
                }
            }
        }
    }

    /// Reads up to the first text that is indented no further than the list's head.
    fn read_indented_rows(&mut self, table: &mut Table<'a>, head: usize) {
        let mut is_after_blank = false;
        loop {
            let mut ahead = self.lines.clone();
            let is_indented = ahead.indentation() > head;
            let line = ahead.next();
            let is_blank = matches!(line, Some(Line::Blank | Line::Comment));
            match line {
                Some(Line::Blank | Line::Comment) => {}
                // A table's header is indented to line its die up with the numbers below.
                Some(Line::Text(_))
                    if ahead.indentation() <= head
                        && !table.rows.is_empty()
                        && matches!(ahead.clone().next(), Some(Line::Rule(_)))
                        && is_after_blank =>
                {
                    return;
                }
                Some(Line::Text(text)) if is_indented => table.add_row(&text),
                Some(Line::Rule(_)) if is_indented => {
                    // Markdown lets a table leave out the bars at its edges.
                    if table.rows.len() == 1 && table.passage.text().contains('|') {
                        table.kind = Rows::Records;
                    }
                }
                Some(Line::Text(_) | Line::Rule(_)) | None => return,
            }
            is_after_blank = is_blank;
            self.lines = ahead;
        }
    }

    /// The list under `name ::`, unless there is nothing under it to take.
    fn listed(&mut self, line: &Passage<'a>, indentation: usize) -> Option<Table<'a>> {
        let (header, operator) = open_list(line.text())?;
        let mut table = table_under(line, header, operator, Rows::Listed)?;
        let start = self.lines.clone();
        if self.dialect == Dialect::V2017 {
            self.read_indented_rows(&mut table, indentation);
        }
        if table.rows.is_empty() {
            self.lines = start;
            if !self.open_lists {
                return None;
            }
            self.lines.rule();
            self.read_rows(&mut table, Rule::Single);
        }
        Some(table)
    }

    fn text_block(&mut self, line: &Passage<'a>) -> Option<TextBlock> {
        let name = text_opener(line.text()).filter(|_| self.dialect == Dialect::V2017)?;
        let body = self.read_to_end();
        if body.is_none() && !name.is_empty() && Name::parse(name).is_none() {
            return None;
        }
        let length = line.text().len();
        Some(TextBlock {
            opener: line.locate(line.whole()),
            name: line.locate(Span::new(length - name.len(), length)),
            body,
        })
    }

    /// Takes the lines up to `:end`, and that too. It takes nothing if there is none.
    fn read_to_end(&mut self) -> Option<Span> {
        let mut ahead = self.lines.clone();
        while !self.has_no_end {
            let body = Span::new(self.lines.position(), ahead.position());
            match ahead.physical() {
                Some((line, _)) if ends_text(line) => {
                    self.lines = ahead;
                    return Some(body);
                }
                Some(_) => {}
                None => self.has_no_end = true,
            }
        }
        None
    }
}

impl<'a> Iterator for Blocks<'a> {
    type Item = Block<'a>;

    fn next(&mut self) -> Option<Block<'a>> {
        let (indentation, line) = loop {
            let indentation = self.lines.indentation();
            match self.lines.next()? {
                Line::Text(text) => break (indentation, text),
                Line::Blank => self.is_under_false_header = false,
                Line::Comment | Line::Rule(_) => {}
            }
        };
        if let Some(block) = self.text_block(&line) {
            return Some(Block::Text(block));
        }
        if let Some(table) = self.listed(&line, indentation) {
            return Some(Block::Table(table));
        }
        self.is_under_false_header |= self.dialect == Dialect::V2015
            && self.lines.peek_rule().is_some()
            && line.text().contains(is_blank);
        if let Some(rule) = self.lines.peek_rule()
            && !self.is_under_false_header
            && let Some(mut table) = table_under(&line, line.text(), Operator::Define, Rows::Ruled)
        {
            self.lines.rule();
            self.read_rows(&mut table, rule);
            return Some(Block::Table(table));
        }
        Some(Block::Line(line))
    }
}

/// A table with no rows yet. `line` starts with its header.
fn table_under<'a>(
    line: &Passage<'_>,
    header: &str,
    operator: Operator,
    kind: Rows,
) -> Option<Table<'a>> {
    let (die, name) = table_header(header)?;
    let mut passage = Passage::default();
    passage.reserve(TYPICAL_ROWS, TYPICAL_ROWS * TYPICAL_ROW_BYTES);
    Some(Table {
        name,
        operator,
        die,
        head: line.locate(Span::new(0, header.len())),
        passage,
        rows: Vec::with_capacity(TYPICAL_ROWS),
        kind,
    })
}

/// The die and name of a line that a rule below would make a table's header.
fn table_header(line: &str) -> Option<(Option<Die>, Name)> {
    let (die, name) = die_header(line).map_or((None, line), |(die, name)| (Some(die), name));
    Some((die, Name::parse(name)?))
}

pub(crate) fn is_table_header(line: &str) -> bool {
    table_header(line).is_some()
}

/// Splits `name ::` with nothing after it.
pub(crate) fn open_list(line: &str) -> Option<(&str, Operator)> {
    let (header, operator) = line.split_at_checked(line.len().checked_sub(Operator::LENGTH)?)?;
    let operator = Operator::starting(operator)?;
    is_table_header(header).then(|| (trim(header), operator))
}
