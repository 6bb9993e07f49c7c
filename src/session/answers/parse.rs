//! A match with its tree of choices, or how far a text matched and what could have come next.

use crate::grammar::analysis::{Branch, Expected, Parse};
use crate::rules;
use crate::session::reply::{Continuation, Entry, Figure, Location, Parsed, ParsedChoice, Reply};

/// The parse of a procedure, in the terms that lists use.
pub(crate) fn from_rules(parse: rules::Parse, text: &str) -> Parse {
    match parse {
        rules::Parse::Match { chance, tree } => {
            let choices = tree.into_iter().map(|branch| Branch {
                depth: branch.depth,
                asked: branch.label,
                given: branch.text,
                chance: None,
                place: Some(branch.place),
            });
            Parse::Match {
                chance,
                likeliest: None,
                choices: choices.collect(),
            }
        }
        rules::Parse::Mismatch {
            matched,
            expected,
            could_end,
        } => {
            let ends_in_word = text.ends_with(|letter: char| !letter.is_whitespace());
            let needs_blank = matched == text.len() && ends_in_word;
            let blank = if needs_blank { " " } else { "" };
            let words = expected
                .into_iter()
                .map(|word| Expected::Text(format!("{blank}{word}")));
            Parse::Mismatch {
                matched,
                expected: words.chain(could_end.then_some(Expected::End)).collect(),
            }
        }
    }
}

pub(crate) fn show_parse(parse: &Parse, text: &str, reply: &mut Reply) {
    reply.push(Entry::Parse(match parse {
        Parse::Match {
            chance,
            likeliest,
            choices,
        } => Parsed::Match {
            chance: Figure::exact(*chance),
            likeliest: likeliest
                .filter(|&own| chance.exceeds(own))
                .map(Figure::exact),
            choices: choices.iter().map(choice).collect(),
        },
        Parse::Mismatch { matched, expected } => {
            let (matched, rest) = text.split_at(text.floor_char_boundary(*matched));
            Parsed::Mismatch {
                matched: matched.to_owned(),
                rest: rest.to_owned(),
                expected: expected.iter().map(continuation).collect(),
            }
        }
    }));
}

fn choice(branch: &Branch) -> ParsedChoice {
    ParsedChoice {
        depth: branch.depth,
        asked: branch.asked.clone(),
        given: branch.given.clone(),
        chance: branch.chance.map(Figure::exact),
        location: branch.place.as_ref().and_then(Location::of),
    }
}

fn continuation(expected: &Expected) -> Continuation {
    match *expected {
        Expected::Text(ref text) => Continuation::Text(text.clone()),
        Expected::Number(low, high) => Continuation::Number { low, high },
        Expected::End => Continuation::End,
    }
}
