//! A match with its tree of choices, or how far a text matched and what could have come next.

use std::path::Path;

use super::readable;
use crate::grammar::analysis::{Branch, Expected, Parse};
use crate::rules;
use crate::session::{Cell, Reply, Role, Styled};
use crate::source::wording::{clip, count, quoted, series};

const MAX_ROWS: usize = 200;
/// Deeper choices are drawn at this depth.
const MAX_DEPTH: usize = 16;
const MAX_EXPECTED: usize = 12;

/// The parse of a procedure, in the terms that lists use.
pub(crate) fn from_rules(parse: rules::Parse, text: &str) -> Parse {
    match parse {
        rules::Parse::Match { chance, tree } => {
            let branch = |rules::Branch {
                              depth,
                              label,
                              text,
                              place,
                          }| Branch {
                depth,
                asked: label,
                given: text,
                chance: None,
                place: Some(place),
            };
            Parse::Match {
                chance,
                likeliest: None,
                choices: tree.into_iter().map(branch).collect(),
            }
        }
        rules::Parse::Mismatch {
            matched,
            expected,
            could_end,
        } => {
            let needs_blank =
                matched == text.len() && text.ends_with(|letter: char| !letter.is_whitespace());
            let words = expected.into_iter().map(|word| {
                Expected::Text(if needs_blank {
                    format!(" {word}")
                } else {
                    word
                })
            });
            Parse::Mismatch {
                matched,
                expected: words.chain(could_end.then_some(Expected::End)).collect(),
            }
        }
    }
}

pub(crate) fn show_parse(parse: &Parse, text: &str, reply: &mut Reply) {
    match parse {
        Parse::Match {
            chance,
            likeliest,
            choices,
        } => {
            reply.prose(Styled::new(Role::Strong, "match").and(
                Role::Plain,
                format!(", with a chance of {}", readable(*chance)),
            ));
            if let Some(own) = likeliest.filter(|&own| chance.exceeds(own)) {
                reply.prose(Styled::new(
                    Role::Faint,
                    format!(
                        "there are several ways; this is the likeliest, at {}",
                        readable(own)
                    ),
                ));
            }
            reply.table(tree(&choices[..choices.len().min(MAX_ROWS)]));
            if choices.len() > MAX_ROWS {
                reply.prose(Styled::new(
                    Role::Faint,
                    format!("and {}", count(choices.len() - MAX_ROWS, "more choice")),
                ));
            }
        }
        Parse::Mismatch { matched, expected } => show_mismatch(
            text.split_at(text.floor_char_boundary(*matched)),
            expected,
            reply,
        ),
    }
}

fn tree(choices: &[Branch]) -> Vec<Vec<Cell>> {
    let depth = |branch: &Branch| branch.depth.min(MAX_DEPTH);
    let faint = |text: String| Styled::new(Role::Faint, text);
    let row = |(index, branch): (usize, &Branch)| {
        let goes_on = |level| {
            choices[index + 1..]
                .iter()
                .map(depth)
                .find(|&later| later <= level)
                == Some(level)
        };
        let mut lines: String = (0..depth(branch))
            .map(|level| if goes_on(level) { "│  " } else { "   " })
            .collect();
        lines += if goes_on(depth(branch)) {
            "├─ "
        } else {
            "└─ "
        };
        let place = branch
            .place
            .as_ref()
            .filter(|place| place.source.path().is_some())
            .map(|place| {
                format!(
                    "{}:{}",
                    Path::new(place.source.name())
                        .file_name()
                        .unwrap_or_default()
                        .to_string_lossy(),
                    place.line()
                )
            });
        vec![
            Cell::Left(faint(lines).and(Role::Name, clip(&branch.asked, 40))),
            Cell::Wide(clip(&branch.given, 60).into()),
            Cell::Right(faint(branch.chance.map(readable).unwrap_or_default())),
            Cell::Left(faint(place.unwrap_or_default())),
        ]
    };
    choices.iter().enumerate().map(row).collect()
}

fn show_mismatch((matched, left): (&str, &str), expected: &[Expected], reply: &mut Reply) {
    // A word that is begun is shown whole in what could come next.
    let begun = &matched[matched.trim_end_matches(char::is_alphanumeric).len()..];
    let begun = if begun.len() > 30 { "" } else { begun };
    let headline = match (matched, left) {
        ("", _) => "no match, from the very start".into(),
        (_, "") => "no match: the text stops too soon".into(),
        _ => format!(
            "no match after {}",
            count(matched.chars().count(), "character")
        ),
    };
    reply.prose(Styled::new(Role::Strong, headline));
    let shown = matched.char_indices().nth_back(59).map_or(0, |(at, _)| at);
    let context = Styled::from(format!(
        "{}{}",
        if shown > 0 { "…" } else { "" },
        &matched[shown..]
    ));
    let next = expected.iter().map(|next| match next {
        Expected::Text(text) if text.starts_with(char::is_alphanumeric) => {
            quoted(&format!("{begun}{text}"))
        }
        Expected::Text(text) => quoted(text),
        Expected::Number(low, high) => format!("a number from {low} to {high}"),
        Expected::End => "the end of the text".into(),
    });
    let next = series(next, MAX_EXPECTED);
    let next = next
        .rsplit_once(" and ")
        .filter(|_| (2..=MAX_EXPECTED).contains(&expected.len()))
        .map_or(next.clone(), |(most, last)| format!("{most} or {last}"));
    let label = |text: &str| Cell::Left(Styled::new(Role::Faint, text));
    let rows = [
        (!matched.is_empty()).then(|| vec![label("matched"), Cell::Wrapped(context)]),
        (!left.is_empty()).then(|| {
            vec![
                label("found"),
                Cell::Wrapped(Styled::new(
                    Role::Undefined,
                    quoted(&[begun, left].concat()),
                )),
            ]
        }),
        (!expected.is_empty()).then(|| vec![label("expected"), Cell::Wrapped(next.into())]),
    ];
    reply.table(rows.into_iter().flatten().collect());
}
