//! Markdown inside one line: the words of a header, and a cell spelled as an Invocat item.

use std::borrow::Cow;

use pulldown_cmark::{Event, Options, Parser};

use crate::grammar::unparse;
use crate::source::wording::clip;

/// Longer headers are cut, because every column's name repeats its table's.
const MAX_LABEL_CHARS: usize = 300;
/// Enough for the longest name of an HTML entity.
const MAX_ENTITY_BYTES: usize = 32;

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
fn line_break(text: &str) -> Option<usize> {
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
pub(super) fn item(mut cell: &str, markup: Markup) -> Cow<'_, str> {
    let is_markdown = markup == Markup::Markdown;
    let is_sign = |c| matches!(c, '\\' | '|' | '\n') || (is_markdown && matches!(c, '<' | '&'));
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
