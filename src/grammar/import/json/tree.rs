//! JSON as a tree of values, each with its place.

use super::super::{Neighbours, Report};
use super::{Kind, Tokens, decode};
use crate::source::{Diagnostics, Source, Span};

/// Deeper values are passed over. Nothing that is read lies so deep.
const MAX_DEPTH: usize = 32;

pub(in crate::grammar::import) struct Value {
    pub(in crate::grammar::import) span: Span,
    pub(in crate::grammar::import) kind: ValueKind,
}

pub(in crate::grammar::import) enum ValueKind {
    Text(String),
    /// A number, `true`, `null` or the like.
    Word(String),
    Array(Vec<Value>),
    Object(Vec<(String, Value)>),
}

/// The values of a file, which may have several, and what is wrong with them.
pub(in crate::grammar::import) struct Documents {
    pub(in crate::grammar::import) values: Vec<Value>,
    pub(in crate::grammar::import) diagnostics: Diagnostics,
}

impl Value {
    pub(in crate::grammar::import) fn get(&self, key: &str) -> Option<&Self> {
        let ValueKind::Object(entries) = &self.kind else {
            return None;
        };
        let (_, value) = entries.iter().rfind(|(own, _)| own == key)?;
        Some(value)
    }

    pub(in crate::grammar::import) fn items(&self) -> Option<&[Self]> {
        match &self.kind {
            ValueKind::Array(items) => Some(items),
            _ => None,
        }
    }

    pub(in crate::grammar::import) fn text(&self) -> Option<&str> {
        match &self.kind {
            ValueKind::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Empty if there is no such string.
    pub(in crate::grammar::import) fn text_of(&self, key: &str) -> &str {
        self.get(key).and_then(Self::text).unwrap_or_default()
    }

    /// A whole number, with or without quotes or `.0`.
    pub(in crate::grammar::import) fn number(&self) -> Option<i64> {
        match &self.kind {
            ValueKind::Text(text) | ValueKind::Word(text) => {
                text.trim_end_matches(".0").parse().ok()
            }
            ValueKind::Array(_) | ValueKind::Object(_) => None,
        }
    }

    pub(in crate::grammar::import) fn is_word(&self, word: &str) -> bool {
        matches!(&self.kind, ValueKind::Word(own) if own == word)
    }
}

pub(in crate::grammar::import) fn documents(source: &Source) -> Documents {
    let mut diagnostics = Diagnostics::default();
    let neighbours = Neighbours::default();
    let report = &mut Report::new(source, neighbours.alone(), &mut diagnostics);
    let mut tokens = Tokens::new(report);
    let mut values = Vec::new();
    while tokens.peek().kind != Kind::End {
        values.push(value(&mut tokens, 0, report));
    }
    Documents {
        values,
        diagnostics,
    }
}

fn string(span: Span, report: &Report<'_, '_>) -> String {
    let mut text = String::new();
    decode(report.source.text(), span, |piece, _| text.push_str(piece));
    text
}

/// Takes at least one token, unless there is none.
fn value(tokens: &mut Tokens<'_>, depth: usize, report: &mut Report<'_, '_>) -> Value {
    let span = tokens.peek().span;
    let nothing = || ValueKind::Word(String::new());
    if depth == MAX_DEPTH {
        tokens.skip_value(report);
        return Value {
            span,
            kind: nothing(),
        };
    }
    let kind = match tokens.take(report).kind {
        Kind::Text => ValueKind::Text(string(span, report)),
        Kind::Word => ValueKind::Word(span.of(report.source.text()).to_owned()),
        Kind::Sign(b'[') => {
            let mut items = Vec::new();
            while goes_on(tokens, span, b']', items.len(), report) {
                items.push(value(tokens, depth + 1, report));
            }
            ValueKind::Array(items)
        }
        Kind::Sign(b'{') => {
            let mut entries = Vec::new();
            while goes_on(tokens, span, b'}', entries.len(), report) {
                let key = tokens.take(report).span;
                if tokens.eat(b':', report).is_none() {
                    tokens.complain(
                        report,
                        key,
                        "a `:` should follow this name",
                        "write `\"name\": value`",
                    );
                }
                entries.push((string(key, report), value(tokens, depth + 1, report)));
            }
            ValueKind::Object(entries)
        }
        Kind::Sign(_) | Kind::End => {
            tokens.complain(
                report,
                span,
                "a value should come here",
                "is the file cut short, or a bracket missing?",
            );
            nothing()
        }
    };
    Value { span, kind }
}

/// Takes the comma before the next entry, or else the closing bracket.
fn goes_on(
    tokens: &mut Tokens<'_>,
    opener: Span,
    closer: u8,
    entries_read: usize,
    report: &mut Report<'_, '_>,
) -> bool {
    let is_parted = entries_read == 0 || tokens.eat(b',', report).is_some();
    if tokens.eat(closer, report).is_some() {
        return false;
    }
    let next = tokens.peek();
    if next.kind == Kind::End {
        report.error(
            "json",
            opener,
            "this bracket is never closed",
            "is the file cut short?",
        );
        return false;
    }
    if !is_parted {
        tokens.complain(
            report,
            next.span,
            "a `,` is missing before this",
            "put a comma after the entry before it",
        );
    }
    true
}
