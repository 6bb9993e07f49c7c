//! The two dialects, and how to tell which one a file is in.

use std::fmt;
use std::str::FromStr;

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::blocks::{Block, Blocks, Rows};
use super::name::name_length;
use super::statements::{assignment_head, directive, input_head};
use super::weights::bracketed_mark;
use super::{Name, Operator};

/// A version of the Invocat language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Dialect {
    /// `name: a | b`, as in the paper.
    #[serde(rename = "2015")]
    V2015,
    /// `name :: a | b`, with draws, die tables and the additions.
    #[default]
    #[serde(rename = "2017")]
    V2017,
}

impl Dialect {
    /// The dialect that the text names with `:dialect`.
    pub(crate) fn declared(text: &str) -> Option<Self> {
        memchr::memmem::find(text.as_bytes(), b":dialect")?;
        Blocks::new(text, Self::V2017).find_map(|block| match block {
            Block::Line(line) => directive(line.text(), ":dialect")?.parse().ok(),
            Block::Table(_) | Block::Text(_) => None,
        })
    }

    pub(super) fn detect(text: &str) -> Self {
        let mut tables = HashSet::new();
        let mut referred = HashSet::new();
        let mut colon_names = Vec::new();
        let mut bracketed_weight = false;
        let mut colon_with_pipe = false;
        for block in Blocks::new(text, Self::V2017) {
            match block {
                Block::Text(block) if block.body.is_some() => return Self::V2017,
                Block::Text(_) => {}
                Block::Table(table) if table.die.is_some() || table.kind != Rows::Ruled => {
                    return Self::V2017;
                }
                Block::Line(line) if input_head(line.text()).is_some() => return Self::V2017,
                Block::Table(table) => {
                    let rows = table.passage.text();
                    bracketed_weight |= table
                        .rows
                        .iter()
                        .any(|row| bracketed_mark(row.of(rows)).is_some());
                    referred.extend(references(rows));
                    tables.insert(table.name);
                }
                Block::Line(line) => {
                    let line = line.text();
                    if assignment_head(line, Self::V2017)
                        .is_some_and(|head| head.operator != Operator::Select)
                    {
                        return Self::V2017;
                    }
                    if let Some(head) = assignment_head(line, Self::V2015)
                        && head.operator == Operator::Define
                    {
                        colon_names.push(head.name);
                        colon_with_pipe |= line.contains('|');
                    }
                    referred.extend(references(line));
                }
            }
        }
        let defines_a_list = colon_names
            .iter()
            .any(|name| referred.contains(name) && !tables.contains(name));
        if bracketed_weight || defines_a_list || (colon_with_pipe && tables.is_empty()) {
            Self::V2015
        } else {
            Self::V2017
        }
    }
}

fn references(text: &str) -> impl Iterator<Item = Name> {
    memchr::memchr_iter(b'(', text.as_bytes()).filter_map(|at| {
        let (name, rest) = text[at + 1..].split_at(name_length(&text[at + 1..]));
        (rest.starts_with(')') && !text[..at].ends_with('\\')).then(|| Name::new(name))
    })
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "2015" => Ok(Self::V2015),
            "2017" => Ok(Self::V2017),
            _ => Err("the dialects are 2015 and 2017".into()),
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V2015 => "2015",
            Self::V2017 => "2017",
        })
    }
}
