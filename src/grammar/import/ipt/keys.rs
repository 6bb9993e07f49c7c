//! Reads what stands before the colon of a row, and so finds what kind of table it is in.

use super::file::{Kind, Line, Table};
use super::scan;
use crate::grammar::syntax::Faces;

#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    None,
    Numbers(Faces),
    Word(&'a str),
    /// A weight or a range that is worked out at each roll.
    Computed(&'a str),
}

pub(super) struct KeyedRow<'a> {
    pub(super) key: Key<'a>,
    pub(super) text: &'a str,
    pub(super) line: &'a Line,
}

/// How a table is rolled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Weighted,
    /// It has ranges and no die, so each row weighs its length.
    Ranges,
    Lookup,
    Dictionary,
}

/// The two ends of `2-6`, `-7-0` or `4`, as written.
pub(super) fn ends(key: &str) -> (&str, &str) {
    let key = key.trim();
    let dash = scan::top_level(key).find(|&at| at > 0 && key[at..].starts_with(['-', '–']));
    match dash {
        Some(at) => (
            key[..at].trim(),
            key[key.ceil_char_boundary(at + 1)..].trim(),
        ),
        None => (key, key),
    }
}

pub(super) fn faces(key: &str) -> Option<Faces> {
    let number = |digits: &str| digits.parse::<i32>().ok().map(i64::from);
    if let Some(low) = key.trim().strip_suffix('+') {
        return Some(Faces {
            low: number(low)?,
            high: i32::MAX.into(),
        });
    }
    let (low, high) = ends(key);
    let mut faces = Faces {
        low: number(low)?,
        high: number(high)?,
    };
    // A percentile die shows 100 as `00`.
    if faces.high < faces.low && matches!(high, "00" | "000") {
        faces.high = 10_i64.pow(high.len() as u32);
    }
    Some(faces)
}

/// Whether it is a condition whose branches are all numbers, or `-` for never.
fn is_conditional(key: &str, depth: usize) -> bool {
    const MAX_DEPTH: usize = 32;
    let is_key = |branch: &str| {
        let branch = branch.trim();
        matches!(branch, "" | "-")
            || faces(branch).is_some()
            || is_in_braces(branch)
            || is_conditional(branch, depth + 1)
    };
    let whole = scan::condition(key.trim())
        .filter(|condition| condition.rest.is_empty() && depth < MAX_DEPTH);
    whole.is_some_and(|condition| is_key(condition.if_true) && is_key(condition.if_false))
}

/// `{n}` or `1-{n}`.
fn is_in_braces(key: &str) -> bool {
    let is_end = |end: &str| {
        end.parse::<i64>().is_ok()
            || (end.starts_with('{')
                && scan::bracketed(end).is_some_and(|braces| braces.rest.is_empty()))
    };
    let (low, high) = ends(key);
    is_end(low) && is_end(high)
}

pub(super) fn read(table: &Table) -> (Layout, Vec<KeyedRow<'_>>) {
    let halves: Vec<_> = table
        .rows
        .iter()
        .map(|line| scan::split_once(&line.text, ":"))
        .collect();
    let has_numbers = halves
        .iter()
        .flatten()
        .any(|(key, _)| faces(key).is_some() || is_conditional(key, 0));
    let is_lookup =
        table.kind == Some(Kind::Lookup) || (table.kind.is_none() && table.roll.is_some());
    // A lookup table with words for keys is meant as a dictionary.
    let has_words = !has_numbers
        && halves
            .iter()
            .all(|halves| halves.is_some_and(|(key, _)| scan::is_fixed(key)));
    let is_dictionary =
        table.kind == Some(Kind::Dictionary) || (table.kind == Some(Kind::Lookup) && has_words);
    let mut rows = Vec::new();
    for (line, halves) in table.rows.iter().zip(halves) {
        let (written, after) = halves.unwrap_or_default();
        let is_decimal =
            !is_lookup && written.contains('.') && written.trim().parse::<f64>().is_ok();
        let key = match faces(written) {
            _ if halves.is_none() => Key::None,
            _ if is_dictionary => Key::Word(written.trim()),
            Some(faces) if written.trim() == "00" && is_lookup && !rows.is_empty() => {
                Key::Numbers(Faces {
                    low: faces.low + 100,
                    high: faces.high + 100,
                })
            }
            Some(faces) => Key::Numbers(faces),
            None if written.trim() == "-" && has_numbers => Key::Computed(written),
            None if is_decimal || is_conditional(written, 0) => Key::Computed(written),
            None if (has_numbers || is_lookup) && is_in_braces(written) => Key::Computed(written),
            None => Key::None,
        };
        let text = match key {
            Key::None => &line.text,
            _ => after.strip_prefix(' ').unwrap_or(after),
        };
        rows.push(KeyedRow { key, text, line });
    }
    let numbers = || {
        rows.iter().filter_map(|row| {
            if let Key::Numbers(faces) = row.key {
                Some(faces)
            } else {
                None
            }
        })
    };
    let has_keys = rows.iter().any(|row| !matches!(row.key, Key::None));
    let layout = if is_dictionary {
        Layout::Dictionary
    } else if is_lookup && (has_keys || table.roll.is_some()) {
        Layout::Lookup
    } else if numbers().any(|faces| faces.low < faces.high)
        && numbers().is_sorted_by(|one, next| one.low < next.low)
    {
        Layout::Ranges
    } else {
        Layout::Weighted
    };
    if layout == Layout::Lookup && !has_keys {
        for (number, row) in (1..).zip(&mut rows) {
            row.key = Key::Numbers(Faces {
                low: number,
                high: number,
            });
        }
    }
    (layout, rows)
}
