//! Markdown inside one line: the words of a header, and a cell spelled as an Invocat item.

use std::borrow::Cow;

use pulldown_cmark::{Event, Options, Parser};

use super::asides;
use crate::chance::dice::Dice;
use crate::grammar::syntax::is_name_char;
use crate::grammar::unparse;
use crate::source::wording::clip;

/// Longer headers are cut, because every column's name repeats its table's.
const MAX_LABEL_CHARS: usize = 300;
/// Enough for the longest name of an HTML entity.
const MAX_ENTITY_BYTES: usize = 32;

/// How far the end of a link is looked for.
const MAX_LINK_BYTES: usize = 256;

/// How the text of a table's cells is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Markup {
    #[default]
    Plain,
    Markdown,
}

/// The text without emphasis, links, tags or escapes.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    let text = clip(text, MAX_LABEL_CHARS);
    if !text.contains(['*', '_', '`', '[', '<', '~', '&', '\\', '{', '⏎']) {
        return text;
    }
    // As a heading, the text cannot be taken for a list or any other block.
    let line = format!("# {}", text.replace('⏎', " "));
    let mut words = String::new();
    for event in Parser::new_ext(
        &line,
        Options::ENABLE_STRIKETHROUGH | Options::ENABLE_WIKILINKS,
    ) {
        match event {
            Event::Text(piece) | Event::Code(piece) => words.push_str(&piece),
            Event::InlineHtml(tag) if line_break(&tag).is_some() => words.push(' '),
            _ => {}
        }
    }
    let anchor = words.rfind("{#").filter(|_| words.ends_with('}'));
    words[..anchor.unwrap_or(words.len())]
        .trim()
        .to_owned()
        .into()
}

pub(super) fn is_emphasised(text: &str) -> bool {
    ["*", "_", "<b>", "<strong>"]
        .iter()
        .any(|opener| text.starts_with(opener))
        && text.ends_with(['*', '_', '>'])
}

/// The length of the `<br>` that the text starts with.
pub(super) fn line_break(text: &str) -> Option<usize> {
    let starts = |tag: &&str| {
        text.get(..tag.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(tag))
    };
    ["<br>", "<br/>", "<br />"]
        .into_iter()
        .find(starts)
        .map(str::len)
}

/// The `&amp;` or `&#233;` that the text starts with.
fn entity(text: &str) -> Option<&str> {
    let length = text[1..]
        .bytes()
        .take(MAX_ENTITY_BYTES)
        .position(|byte| !byte.is_ascii_alphanumeric() && byte != b'#')?;
    text.get(..length + 2)
        .filter(|entity| length > 0 && entity.ends_with(';'))
}

/// A cell as an item: its references and dice work, and everything else is text.
pub(super) fn item(cell: &str, markup: Markup) -> Cow<'_, str> {
    asides::marked(escaped(cell, markup))
}

/// Whether the text starts with a link such as `[[2024-03-15]]`, which would pass for a sum.
fn starts_with_numeric_link(text: &str) -> bool {
    let inside = text
        .strip_prefix("[[")
        .map(|rest| &rest[..rest.floor_char_boundary(MAX_LINK_BYTES)]);
    let Some((inside, _)) = inside.and_then(|rest| rest.split_once("]]")) else {
        return false;
    };
    !is_dice(inside) && Dice::parse(inside).is_some()
}

/// Whether what is between `[[` and `]]` has a die or a reference in it, and so is no wiki link.
pub(super) fn is_dice(inside: &str) -> bool {
    let starts_sides =
        |after: &str| after.starts_with(|c: char| c.is_ascii_digit() || "%Ff ".contains(c));
    let has_die =
        inside.split(['d', 'D']).skip(1).any(starts_sides) && Dice::parse(inside).is_some();
    // In `[[Gem (cut)]]` the brackets follow a word, and in a sum they never do.
    let has_reference = inside
        .split_once(['(', '{'])
        .is_some_and(|(before, after)| {
            let word = before
                .rsplit(|c: char| "+-*/×,".contains(c))
                .next()
                .unwrap_or_default();
            let is_title =
                word.ends_with(' ') && word.chars().filter(|c| c.is_alphabetic()).count() > 1;
            after.contains(char::is_alphabetic) && !is_title
        });
    has_die || has_reference
}

/// Whether the text starts with the `](gear/cup)` of a link, which would pass for a list's path.
fn starts_with_link_path(text: &str) -> bool {
    let address = text
        .strip_prefix("](")
        .map(|rest| &rest[..rest.floor_char_boundary(MAX_LINK_BYTES)]);
    let address = address.and_then(|rest| rest.split_once(')'));
    address.is_some_and(|(address, _)| {
        address.contains('/') && address.chars().all(|c| is_name_char(c) || c == '/')
    })
}

/// The text with a backslash before each sign that is text in a cell.
pub(super) fn escaped(mut cell: &str, markup: Markup) -> Cow<'_, str> {
    let is_markdown = markup == Markup::Markdown;
    let is_sign =
        |c| matches!(c, '\\' | '|' | '\n') || (is_markdown && matches!(c, '<' | '&' | '[' | ']'));
    if !cell.contains(is_sign) {
        return cell.into();
    }
    let mut spelled = String::new();
    while let Some(at) = cell.find(is_sign) {
        spelled.push_str(&cell[..at]);
        cell = &cell[at..];
        let (piece, length): (Cow<'_, str>, _) = match cell.as_bytes() {
            [b'\\', next, ..]
                if b"(){}[]|".contains(next) || (is_markdown && next.is_ascii_punctuation()) =>
            {
                (cell[..2].into(), 2)
            }
            [b'\\', ..] => ("\\\\".into(), 1),
            [b'|', ..] => ("\\|".into(), 1),
            [b'\n', ..] => ("\\n".into(), 1),
            [b'[', ..] if starts_with_numeric_link(cell) => ("\\[".into(), 1),
            [b']', b']', ..] => ("]]".into(), 2),
            [b']', ..] if starts_with_link_path(cell) => {
                let end = cell.find(')').unwrap_or_default();
                (format!("]\\{}\\)", &cell[1..end]).into(), end + 1)
            }
            [b'[' | b']', ..] => (cell[..1].into(), 1),
            [b'<', ..] => line_break(cell).map_or(("<".into(), 1), |length| (" ".into(), length)),
            _ => match entity(cell) {
                Some(entity) if plain(entity).is_empty() => (" ".into(), entity.len()),
                Some(entity) => (unparse::escape(&plain(entity)).into(), entity.len()),
                None => ("&".into(), 1),
            },
        };
        spelled.push_str(&piece);
        cell = &cell[length..];
    }
    (spelled + cell).into()
}
