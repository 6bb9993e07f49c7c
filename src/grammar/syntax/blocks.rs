//! Groups lines into blocks: a line by itself, or a table with its rows.

use std::iter::Peekable;

use super::lines::{Line, Lines, Rule};
use super::name::trim;
use super::weights::die_header;
use super::{Die, Name, Operator, Passage};
use crate::source::Span;

pub(super) enum Block<'a> {
    Line(Passage<'a>),
    Table(Table<'a>),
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
}

/// Whether a line, without its indentation, is a rule.
pub(crate) fn is_rule(line: &str) -> bool {
    line.starts_with("---") || line.starts_with("===")
}

pub(super) struct Blocks<'a> {
    lines: Peekable<Lines<'a>>,
    /// Whether `name ::` alone heads a table, as it does at the prompt.
    pub(super) open_lists: bool,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            lines: Lines::new(text).peekable(),
            open_lists: false,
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
                    let start = table.passage.whole().end + 1;
                    table.passage.append(' ', &text);
                    let end = table.passage.whole().end;
                    match table.rows.last_mut() {
                        Some(row) if row_is_open => row.end = end,
                        _ => table.rows.push(Span { start, end }),
                    }
                    row_is_open = rule == Rule::Double;
                }
            }
        }
    }
}

impl<'a> Iterator for Blocks<'a> {
    type Item = Block<'a>;

    fn next(&mut self) -> Option<Block<'a>> {
        let line = self.lines.find_map(|line| match line {
            Line::Text(text) => Some(text),
            _ => None,
        })?;
        let open = if self.open_lists {
            open_list(line.text())
        } else {
            None
        };
        let (header, operator, rule) = match (open, self.lines.peek()) {
            (Some((header, operator)), _) => (header, operator, Rule::Single),
            (_, Some(&Line::Rule(rule))) => (line.text(), Operator::Define, rule),
            _ => return Some(Block::Line(line)),
        };
        let Some((die, name)) = table_header(header) else {
            return Some(Block::Line(line));
        };
        self.lines.next_if(|line| matches!(line, Line::Rule(_)));
        let head = line.locate(Span::new(0, header.len()));
        let mut table = Table {
            name,
            operator,
            die,
            head,
            passage: Passage::default(),
            rows: Vec::new(),
        };
        self.read_rows(&mut table, rule);
        Some(Block::Table(table))
    }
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
