//! A match with its tree of choices, or how far a text matched and what could have come next.

use super::block::{Layout, faint};
use super::files::location;
use super::numbers::readable;
use super::table::Cell;
use super::text::{MAX_EXCERPT_CHARS, MAX_NAME_CHARS};
use super::tree::{Roots, guides};
use crate::session::reply::{Continuation, Parsed, ParsedChoice, Styled};
use crate::source::Role;
use crate::source::wording::{clip, count, quoted, series};

const MAX_ROWS: usize = 200;
const MAX_CONTINUATIONS: usize = 12;
/// A word that the text has begun is repeated before each continuation, unless it is longer than this.
const MAX_BEGUN_BYTES: usize = 30;

pub(super) fn answer(parsed: &Parsed, layout: &mut Layout<'_>) {
    match parsed {
        Parsed::Match {
            chance,
            likeliest,
            choices,
        } => {
            let chance = format!(", with a chance of {}", readable(*chance));
            layout.prose(Styled::new(Role::Strong, "match").and(Role::Plain, chance));
            if let Some(own) = likeliest.map(readable) {
                let several = format!("there are several ways; this is the likeliest, at {own}");
                layout.prose(faint(several));
            }
            tree(choices, layout);
        }
        Parsed::Mismatch {
            matched,
            rest,
            expected,
        } => mismatch(matched, rest, expected, layout),
    }
}

fn tree(choices: &[ParsedChoice], layout: &mut Layout<'_>) {
    let (shown, more) = choices.split_at(choices.len().min(MAX_ROWS));
    let guides = guides(shown.iter().map(|choice| choice.depth), Roots::Joined);
    layout.table(shown.iter().zip(guides).map(|(choice, guide)| {
        let place = choice.location.as_ref().map(location);
        vec![
            Cell::Left(faint(guide).and(Role::Name, clip(&choice.asked, MAX_NAME_CHARS))),
            Cell::Clipped(clip(&choice.given, MAX_EXCERPT_CHARS).into()),
            Cell::Right(faint(choice.chance.map(readable).unwrap_or_default())),
            Cell::Left(faint(place.unwrap_or_default())),
        ]
    }));
    if !more.is_empty() {
        layout.prose(faint(format!("and {}", count(more.len(), "more choice"))));
    }
}

fn mismatch(matched: &str, rest: &str, expected: &[Continuation], layout: &mut Layout<'_>) {
    let headline = if matched.is_empty() {
        "no match, from the very start".into()
    } else if rest.is_empty() {
        "no match: the text stops too soon".into()
    } else {
        let length = count(matched.chars().count(), "character");
        format!("no match after {length}")
    };
    layout.prose(Styled::new(Role::Strong, headline));

    let begun = begun_word(matched);
    let row = |label: &str, text: Styled| vec![Cell::Left(faint(label)), Cell::Wrapped(text)];
    let mut rows = Vec::new();
    if !matched.is_empty() {
        rows.push(row("matched", ending(matched).into()));
    }
    if !rest.is_empty() {
        let found = quoted(&[begun, rest].concat());
        rows.push(row("found", Styled::new(Role::Undefined, found)));
    }
    if !expected.is_empty() {
        rows.push(row("expected", alternatives(begun, expected).into()));
    }
    layout.table(rows);
}

fn begun_word(matched: &str) -> &str {
    let word = &matched[matched.trim_end_matches(char::is_alphanumeric).len()..];
    if word.len() > MAX_BEGUN_BYTES {
        ""
    } else {
        word
    }
}

fn ending(text: &str) -> String {
    match text.char_indices().nth_back(MAX_EXCERPT_CHARS - 1) {
        Some((start, _)) if start > 0 => format!("…{}", &text[start..]),
        _ => text.to_owned(),
    }
}

/// `a, b or c`; if there are too many, `a, b and 7 more`.
fn alternatives(begun: &str, expected: &[Continuation]) -> String {
    let described = expected.iter().map(|next| match next {
        Continuation::Text(text) if text.starts_with(char::is_alphanumeric) => {
            quoted(&format!("{begun}{text}"))
        }
        Continuation::Text(text) => quoted(text),
        Continuation::Number { low, high } => format!("a number from {low} to {high}"),
        Continuation::End => "the end of the text".into(),
    });
    if !(2..=MAX_CONTINUATIONS).contains(&expected.len()) {
        return series(described, MAX_CONTINUATIONS);
    }
    let mut others: Vec<String> = described.collect();
    let last = others.pop().unwrap_or_default();
    format!("{} or {last}", others.join(", "))
}

#[cfg(test)]
mod tests {
    use super::{Continuation, alternatives};

    #[test]
    fn an_and_inside_the_last_alternative_stays() {
        let expected = ["oil", "salt and pepper"].map(|text| Continuation::Text(text.into()));
        assert_eq!(alternatives("", &expected), "`oil` or `salt and pepper`");
    }
}
