//! Foundry's links, buttons and dice in a result's text.

use super::super::spelling::{Nesting, push_text};
use super::schema::last_part;
use crate::chance::dice::Dice;

/// Brackets that do not close this soon are text, so a long text is not searched again and again.
const MAX_BRACKETED_BYTES: usize = 1024;

/// The text as an item. What is in `[[ ]]` and cannot be rolled is added to `unread`.
pub(super) fn item(mut text: &str, unread: &mut Vec<String>) -> String {
    let mut out = String::new();
    while let Some(at) = text.find(['@', '&', '[']) {
        push_text(&text[..at], Nesting::Outside, &mut out);
        text = &text[at..];
        let near = &text[..text.floor_char_boundary(MAX_BRACKETED_BYTES)];
        let length = dice(near, &mut out, unread).or_else(|| link(near, &mut out));
        if length.is_none() {
            push_text(&text[..1], Nesting::Outside, &mut out);
        }
        text = &text[length.unwrap_or(1)..];
    }
    push_text(text, Nesting::Outside, &mut out);
    out
}

/// The `{label}` that the text starts with.
fn label(text: &str) -> Option<&str> {
    Some(text.strip_prefix('{')?.split_once('}')?.0)
}

fn length_of(label: Option<&str>) -> usize {
    label.map_or(0, |label| label.len() + "{}".len())
}

fn dice(text: &str, out: &mut String, unread: &mut Vec<String>) -> Option<usize> {
    let inside = text.strip_prefix("[[")?;
    let mut end = inside.find("]]")?;
    // A formula may end in a flavour: `[[2d6[fire]]]`.
    end += usize::from(inside[..end].contains('[') && inside[end..].starts_with("]]]"));
    let label = label(&inside[end + 2..]);
    let formula = inside[..end].split('#').next().unwrap_or_default().trim();
    if let Some(command) = formula.strip_prefix('/') {
        let shown = command
            .split_once(' ')
            .map_or(command, |(_, formula)| formula);
        push_text(label.unwrap_or(shown), Nesting::Outside, out);
    } else if let Some(formula) = spelled_formula(formula) {
        if let Some(label) = label {
            push_text(&format!("{label}: "), Nesting::Outside, out);
        }
        out.extend(["[[", &formula, "]]"]);
    } else {
        unread.push(formula.to_owned());
        push_text(label.unwrap_or(formula), Nesting::Outside, out);
    }
    Some(end + "[[]]".len() + length_of(label))
}

/// The formula as Invocat spells it, if it is dice: with no flavours, and `d66` as one die.
pub(super) fn spelled_formula(formula: &str) -> Option<String> {
    let mut spelled = String::new();
    for piece in formula.split('[') {
        spelled.push_str(piece.split_once(']').map_or(piece, |(_, after)| after));
    }
    if spelled.starts_with("d66") {
        spelled.insert(0, '1');
    }
    Dice::parse(&spelled).map(|_| spelled)
}

/// `@UUID[…]{label}` and its like print their label.
fn link(text: &str, out: &mut String) -> Option<usize> {
    let (kind, rest) = text.strip_prefix(['@', '&'])?.split_once('[')?;
    if kind.is_empty() || !kind.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let (target, after) = rest.split_once(']')?;
    let label = label(after);
    push_text(label.unwrap_or(last_part(target)), Nesting::Outside, out);
    Some(text.len() - after.len() + length_of(label))
}
