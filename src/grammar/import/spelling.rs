//! Writes the Invocat that another tool's text is translated into.

use crate::grammar::syntax::{Die, Faces, ListBuilder, Name, Notation, Operator, Statement};
use crate::source::{Diagnostics, Source, Span};

/// How deeply another tool's brackets may nest. Each level becomes a few of Invocat's 256.
pub(super) const MAX_DEPTH: usize = 40;

/// Where text stands, which decides the signs that would mean something.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nesting {
    Outside,
    InBrackets,
}

/// Appends text that prints as it is.
pub(super) fn push_text(text: &str, nesting: Nesting, out: &mut String) {
    for c in text.chars() {
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\\' | '(' | ')' | '{' | '}' | '[' | ']' | '|' => out.extend(['\\', c]),
            '"' | ':' | '=' | '<' if nesting == Nesting::InBrackets => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
}

pub(super) fn text(text: &str, nesting: Nesting) -> String {
    let mut out = String::new();
    push_text(text, nesting, &mut out);
    out
}

/// Spelled text as a choice, a branch or a value, safe from trimming and from being read as a weight.
pub(super) fn protected(spelled: &str) -> String {
    let may_be_weight = spelled.starts_with(|c: char| c.is_ascii_digit() || "+-−–.".contains(c))
        && spelled.contains(char::is_whitespace);
    let needs_start = spelled.is_empty()
        || may_be_weight
        || spelled.starts_with(char::is_whitespace)
        || spelled.starts_with("if ");
    let start = if needs_start { "\\e" } else { "" };
    let end = if spelled.ends_with(char::is_whitespace) {
        "\\e"
    } else {
        ""
    };
    [start, spelled, end].concat()
}

/// `(name <! value)`.
pub(super) fn selection(name: &str, value: &str) -> String {
    format!("({name} <! {})", protected(value))
}

/// Makes equal items differ in spelling, since a draw takes all that are spelled the same.
pub(super) fn set_apart<'a>(items: impl IntoIterator<Item = &'a mut String>) {
    let mut seen = hashbrown::HashMap::<String, u64>::new();
    for item in items {
        let times = seen.entry_ref(item.as_str()).or_default();
        if *times > 0 {
            *item += &format!("(__copy <! {times})");
        }
        *times += 1;
    }
}

/// An item in pieces, each with its place in the file.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) pieces: Vec<(String, Span)>,
    pub(super) weight: u64,
    pub(super) faces: Option<Faces>,
}

impl Row {
    pub(super) fn new(spelled: impl Into<String>, span: Span) -> Self {
        Self {
            pieces: vec![(spelled.into(), span)],
            weight: 1,
            faces: None,
        }
    }

    pub(super) fn weighing(self, weight: u64) -> Self {
        Self { weight, ..self }
    }
}

/// A list that is still to be parsed.
pub(super) struct Draft {
    pub(super) name: Name,
    pub(super) head: Span,
    pub(super) operator: Operator,
    pub(super) die: Option<Die>,
    pub(super) rows: Vec<Row>,
}

impl Draft {
    pub(super) fn new(name: &str, head: Span, rows: Vec<Row>) -> Self {
        Self {
            name: Name::new(name),
            head,
            operator: Operator::Define,
            die: None,
            rows,
        }
    }

    pub(super) fn of_one(name: &str, head: Span, spelled: impl Into<String>) -> Self {
        Self::new(name, head, vec![Row::new(spelled, head)])
    }

    pub(super) fn finish(
        self,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Statement<'static> {
        let mut list = ListBuilder::new(Notation::Invocat2017, self.die);
        for row in &self.rows {
            let start = row.pieces.first().map_or(self.head, |(_, span)| *span);
            list.push_weighed("", Span::empty_at(start.start), row.weight, row.faces);
            for (spelled, span) in &row.pieces {
                list.extend_row(spelled, *span);
            }
        }
        list.finish(self.name, self.operator, source, self.head, diagnostics)
    }
}
