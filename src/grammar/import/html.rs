//! Reads the HTML in another tool's text as plain text with its line breaks.
//!
//! That text is not a document: it is cut up by the tool's own brackets, so tags are met one by one.

use html5ever::data::NAMED_ENTITIES;

const BLOCKS: &str = "address article aside blockquote caption center dd details div dl dt figure \
    footer h1 h2 h3 h4 h5 h6 header hr li ol p pre section summary table tr ul";
const INLINE: &str = "a abbr b big body cite code col colgroup del em font head html i img input ins link \
    mark meta nobr q s small span strike strong sub sup tbody tfoot thead tt u wbr";
/// Elements whose contents are not shown.
const UNSEEN: &str = "script style title";
/// A `<` with no `>` this soon is text. That keeps a line full of them from costing its length squared.
const MAX_TAG_BYTES: usize = 2048;
/// Likewise, such an element with no end this soon hides nothing.
const MAX_UNSEEN_BYTES: usize = 1 << 16;
/// Enough for the longest name of an entity.
const MAX_ENTITY_BYTES: usize = 34;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Markup {
    Unseen,
    LineBreak,
    /// What follows starts a line.
    BlockStart,
    BlockEnd,
    CellEnd,
    Character(char),
}

/// The tag or entity that the text starts with, and its length. An unknown one is text.
pub(super) fn markup(text: &str) -> Option<(Markup, usize)> {
    match text.as_bytes().first()? {
        b'<' => tag(text),
        b'&' => entity(text),
        _ => None,
    }
}

fn tag(text: &str) -> Option<(Markup, usize)> {
    let near = &text[..text.floor_char_boundary(MAX_TAG_BYTES)];
    if near.starts_with("<!--") {
        return Some((Markup::Unseen, near.find("-->")? + "-->".len()));
    }
    let is_end = near.starts_with("</");
    let named = &near[if is_end { 2 } else { 1 }..];
    let (name, rest) = named.split_at(named.find(|c: char| !c.is_ascii_alphanumeric())?);
    if !rest.starts_with(['>', '/', ' ', '\t', '\n']) {
        return None;
    }
    let length = near.len() - rest.len() + rest.find('>')? + 1;
    let is_in = |names: &str| {
        names
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    let markup = if is_in("br") {
        Markup::LineBreak
    } else if is_in(BLOCKS) {
        if is_end || is_in("hr") {
            Markup::BlockEnd
        } else {
            Markup::BlockStart
        }
    } else if is_in("td th") {
        if is_end {
            Markup::CellEnd
        } else {
            Markup::Unseen
        }
    } else if is_in(UNSEEN) {
        let rest = &text.as_bytes()[length..];
        let searched = if is_end {
            0
        } else {
            rest.len().min(MAX_UNSEEN_BYTES)
        };
        let closer = memchr::memmem::find(&rest[..searched], b"</");
        return Some((Markup::Unseen, length + closer.unwrap_or(0)));
    } else if is_in(INLINE) {
        Markup::Unseen
    } else {
        return None;
    };
    Some((markup, length))
}

fn entity(text: &str) -> Option<(Markup, usize)> {
    let end = text
        .bytes()
        .take(MAX_ENTITY_BYTES)
        .position(|byte| byte == b';')?;
    let code = match text[1..end].strip_prefix('#') {
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16).ok()?,
            None => number.parse().ok()?,
        },
        None => NAMED_ENTITIES.get(&text[1..=end])?.0,
    };
    let meant = char::from_u32(code).filter(|&c| c != '\0')?;
    // It is there to be seen as a blank.
    let meant = if meant == '\u{a0}' { ' ' } else { meant };
    Some((Markup::Character(meant), end + 1))
}

/// A whole piece of HTML as plain text.
pub(super) fn plain(mut html: &str) -> String {
    let mut text = String::new();
    while let Some(next) = html.chars().next() {
        let (markup, length) = markup(html).unwrap_or((Markup::Character(next), next.len_utf8()));
        html = &html[length..];
        let starts_line = text.is_empty() || text.ends_with('\n');
        match markup {
            Markup::Unseen => {}
            Markup::BlockStart | Markup::BlockEnd if starts_line => {}
            Markup::Character(c) if starts_line && c.is_whitespace() => {}
            Markup::BlockStart | Markup::BlockEnd | Markup::LineBreak => {
                text.truncate(text.trim_end_matches(' ').len());
                text.push('\n');
            }
            Markup::CellEnd => text.push(' '),
            Markup::Character(c) => text.push(c),
        }
    }
    text.trim().to_owned()
}
