//! Escapes text so that Invocat reads it back as it is.

use crate::grammar::syntax::{
    AssignmentHead, Dialect, assignment_head, is_blank, is_rule, starts_with_weight,
};

/// Where an item stands, which decides the signs that would mean something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    /// In a table or a one-line list.
    Item,
    /// The value of a parameter.
    Value,
    /// A line by itself.
    Line,
}

/// Appends text with a backslash before each sign that could act wherever it stands.
pub(super) fn push_literal(text: &str, position: Position, out: &mut String) {
    let mut chars = text.chars().peekable();
    let mut previous = None;
    while let Some(c) = chars.next() {
        let next = chars.peek().copied();
        let acts = match c {
            '\\' | '(' | ')' | '{' | '}' | '|' => true,
            // What follows the text may start with a bracket too.
            '[' => next.is_none_or(|next| next == '['),
            ':' => position == Position::Line && (next == Some(':') || previous == Some(':')),
            '=' => position == Position::Value,
            _ => false,
        };
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if acts => out.extend(['\\', c]),
            _ => out.push(c),
        }
        previous = Some(c);
    }
}

/// Protects a whole item from what its ends, its hyphens or its first words could be taken for.
pub(super) fn protect_item(item: &str, position: Position) -> String {
    let mut protected = String::with_capacity(item.len() + 2);
    let mut rest = item;
    if let Some(after) = item.strip_prefix(' ') {
        protected.push_str("\\s");
        rest = after;
    } else if item.is_empty() || item.starts_with(is_blank) || starts_with_weight(item) {
        protected.push_str("\\e");
    } else if is_rule(item) || (position == Position::Line && item.starts_with(':')) {
        protected.push('\\');
    } else if position == Position::Line
        && let Some(AssignmentHead { length, .. }) = assignment_head(item, Dialect::V2017)
    {
        protected.extend([&item[..length - 2], "\\"]);
        rest = &item[length - 2..];
    }
    push_without_comments(rest, &mut protected);
    if protected.ends_with(' ') && !protected.ends_with("\\ ") {
        protected.pop();
        protected.push_str("\\s");
    } else if protected.ends_with(|c| is_blank(c) || c == '\u{1a}') {
        protected.push_str("\\e");
    }
    protected
}

/// Escapes each pair of hyphens that a blank follows, or might.
fn push_without_comments(mut text: &str, out: &mut String) {
    while let Some(at) = text.find("--") {
        let (before, run) = text.split_at(at);
        text = run.trim_start_matches('-');
        let hyphens = &run[..run.len() - text.len()];
        let backslashes = before.len() - before.trim_end_matches('\\').len();
        let is_escaped = backslashes % 2 == 1;
        let is_comment =
            hyphens.len() == 2 && !is_escaped && text.chars().next().is_none_or(is_blank);
        out.extend([before, if is_comment { "\\" } else { "" }, hyphens]);
    }
    out.push_str(text);
}

/// Quoted text that gives exactly this text.
pub(crate) fn quote(text: &str) -> String {
    let mut literal = String::new();
    push_literal(text, Position::Item, &mut literal);
    let mut quoted = String::from('"');
    push_without_comments(&literal.replace('"', "\\\""), &mut quoted);
    quoted + "\""
}

/// Whether the text is a word that is its own spelling, as most are.
pub(crate) fn is_plain_word(text: &str) -> bool {
    !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || ".,;!?'’".contains(c))
}

/// An item that gives exactly this text: in a one-line list, in a table, or on a line by itself.
pub(crate) fn escape(text: &str) -> String {
    if is_plain_word(text) {
        return text.to_owned();
    }
    let mut literal = String::new();
    push_literal(text, Position::Line, &mut literal);
    let mut item = protect_item(&literal, Position::Line);
    // `word: a \| b` and `[3] text` would make a file look like the 2015 dialect.
    if let Some(AssignmentHead { length, .. }) = assignment_head(&item, Dialect::V2015) {
        item.insert(length - 1, '\\');
    } else if item.starts_with('[') {
        item.insert(0, '\\');
    }
    item
}
