//! Finds and reads the `dice:` spans of Obsidian's Dice Roller plugin.

use std::ops::Range;

use super::formula::respelled;
use crate::grammar::import::markup::plain;

const PREFIXES: [&str; 4] = ["dice:", "dice+:", "dice-:", "dice-mod:"];
/// These only say how the plugin draws a result.
const DISPLAY_FLAGS: [&str; 10] = [
    "nodice", "render", "norender", "form", "noform", "paren", "noparen", "avg", "none", "noround",
];

/// A code span that is a roller.
pub(super) struct Found<'t> {
    /// With its backquotes.
    pub(super) range: Range<usize>,
    /// What follows `dice:`.
    pub(super) body: &'t str,
}

pub(super) enum Roller {
    /// Spelled as Invocat.
    Dice(String),
    Table(TableRoll),
}

pub(super) struct TableRoll {
    /// Its name or path. It is empty for the note that the roller is in.
    pub(super) note: String,
    /// A block's id, or a heading.
    pub(super) block: String,
    pub(super) column: Option<String>,
    /// How many rolls to make, and the dice to use in place of the table's, spelled as Invocat.
    pub(super) count: Option<String>,
    pub(super) lookup: Option<String>,
}

fn body_of(code: &str) -> Option<&str> {
    let body = PREFIXES
        .iter()
        .find_map(|prefix| code.trim_start().strip_prefix(prefix))?;
    Some(body.trim()).filter(|body| !body.is_empty())
}

/// Whether the text of a code span is a roller.
pub(super) fn is_roller(code: &str) -> bool {
    body_of(code).is_some()
}

pub(super) fn find_all(text: &str) -> Vec<Found<'_>> {
    let mut found = Vec::new();
    let mut from = 0;
    while let Some(start) = text[from..].find('`').map(|at| from + at) {
        let inside = text[start..].trim_start_matches('`');
        let fence = &text[start..text.len() - inside.len()];
        let Some(length) = inside.find(fence) else {
            break;
        };
        from = start + 2 * fence.len() + length;
        let range = start..from;
        found.extend(body_of(&inside[..length]).map(|body| Found { range, body }));
    }
    found
}

impl Roller {
    /// Fails with the reason why it cannot be rolled here.
    pub(super) fn read(body: &str) -> Result<Self, String> {
        let body = unescaped(body);
        // A link may have a bar of its own, before its alias.
        let link_end = body.find("]]").unwrap_or(0);
        let (main, flags) = body.split_at(
            body[link_end..]
                .find('|')
                .map_or(body.len(), |at| link_end + at),
        );
        let mut rounding = None;
        let mut is_signed = false;
        let mut lookup = None;
        let mut column = None;
        for flag in flags.split('|').skip(1).map(str::trim) {
            match flag {
                _ if DISPLAY_FLAGS.contains(&flag) || flag.starts_with("text(") => {}
                "round" | "ceil" | "floor" => rounding = Some(flag),
                "signed" => is_signed = true,
                _ if let Some(dice) = flag.strip_prefix("lookup=") => {
                    lookup = Some(respelled(dice)?)
                }
                _ => column = Some(flag.to_owned()),
            }
        }
        if let Some((count, target)) = split_link(main.trim()) {
            let (note, block) = split_target(&target)?;
            let count = count.trim().trim_end_matches(['d', 'D']);
            let count = (!count.is_empty()).then(|| respelled(count)).transpose()?;
            return Ok(Self::Table(TableRoll {
                note,
                block,
                column,
                count,
                lookup,
            }));
        }
        if main.contains('#') {
            return Err("a roll on a tag is not read".into());
        }
        if main.contains("dv(") {
            return Err("a Dataview query is not read".into());
        }
        let mut dice = respelled(main)?;
        if let Some(function) = rounding {
            dice = format!("{function}({dice})");
        }
        Ok(Self::Dice(match is_signed {
            true => format!("([[{dice}]].signed)"),
            false => format!("[[{dice}]]"),
        }))
    }
}

/// With `\|` and HTML's entities resolved.
fn unescaped(body: &str) -> String {
    let mut text = String::new();
    let mut rest = body;
    while let Some(start) = rest.find('&')
        && let Some(end) = rest[start..].find(';').map(|at| start + at + 1)
    {
        let entity = &rest[start..end];
        let is_entity = !entity.contains(char::is_whitespace);
        text.extend([
            &rest[..start],
            &if is_entity {
                plain(entity)
            } else {
                entity.into()
            },
        ]);
        rest = &rest[end..];
    }
    (text + rest).replace("\\|", "|")
}

/// What stands before a link, and where the link leads.
fn split_link(text: &str) -> Option<(&str, String)> {
    if let Some((count, link)) = text.split_once("[[") {
        let target = link.strip_suffix("]]")?.split('|').next()?;
        return Some((count, percent_decoded(target)));
    }
    let (count, link) = text.split_once('[')?;
    let address = link.split_once("](")?.1.strip_suffix(')')?;
    Some((count, percent_decoded(address.trim_matches(['<', '>']))))
}

fn split_target(target: &str) -> Result<(String, String), String> {
    let Some((note, block)) = target.split_once(['#', '^']) else {
        return Err(
            "a roll on a note's blocks or lines is not read: link to a table's `^id`".into(),
        );
    };
    Ok((
        note.trim().into(),
        block.trim_start_matches('^').trim().into(),
    ))
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece
            .get(..2)
            .and_then(|hex| u8::from_str_radix(hex, 16).ok())
        {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.into())
}
