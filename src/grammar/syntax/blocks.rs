//! Groups lines into blocks: a line by itself, or a table with its rows.

use std::iter::Peekable;

use super::lines::{Line, Lines};
use super::weights::die_header;
use super::{Die, Name, Passage};
use crate::source::Span;

pub(super) enum Block<'a> {
    Line(Passage<'a>),
    Table(Table<'a>),
}

pub(super) struct Table<'a> {
    pub(super) name: Name,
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

pub(super) struct Blocks<'a>(Peekable<Lines<'a>>);

impl<'a> Blocks<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self(Lines::new(text).peekable())
    }

    fn read_rows(&mut self, table: &mut Table<'a>, long_items: bool) {
        let mut row_is_open = false;
        for line in &mut self.0 {
            match line {
                Line::Blank => break,
                Line::Rule { double: true } if long_items => break,
                Line::Rule { .. } => row_is_open = false,
                Line::Comment => {}
                Line::Text(text) => {
                    let start = table.passage.whole().end + 1;
                    table.passage.append(' ', &text);
                    let end = table.passage.whole().end;
                    match table.rows.last_mut() {
                        Some(row) if row_is_open => row.end = end,
                        _ => table.rows.push(Span { start, end }),
                    }
                    row_is_open = long_items;
                }
            }
        }
    }
}

impl<'a> Iterator for Blocks<'a> {
    type Item = Block<'a>;

    fn next(&mut self) -> Option<Block<'a>> {
        let line = self.0.find_map(|line| if let Line::Text(text) = line { Some(text) } else { None })?;
        let Some(&Line::Rule { double }) = self.0.peek() else {
            return Some(Block::Line(line));
        };
        let (die, name) =
            die_header(line.text()).map_or((None, line.text()), |(die, name)| (Some(die), name));
        let Some(name) = Name::parse(name) else {
            return Some(Block::Line(line));
        };
        self.0.next();
        let head = line.locate(line.whole());
        let mut table = Table { name, die, head, passage: Passage::default(), rows: Vec::new() };
        self.read_rows(&mut table, double);
        Some(Block::Table(table))
    }
}
