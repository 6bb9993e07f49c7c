//! Answers questions about a grammar without rolling it: [`check`], [`odds`] and [`parse`].
//!
//! `graph` finds what may lead to what, and `check` needs little more. `machine` follows the engine's
//! rules through every choice at once; `chart` runs it for `parse` and for counting, and `odds` runs it
//! from left to right.

// A new kind of action or of work must be given its meaning everywhere, or the odds would be wrong.
#![deny(clippy::wildcard_enum_match_arm)]

mod chart;
mod check;
mod cost;
mod effort;

mod graph;
mod indirect;
mod machine;
mod maths;
mod odds;
mod parse;
mod question;
#[cfg(test)]
mod tests;

pub(crate) use check::{Finding, check, count_new};
pub(crate) use indirect::indirect_reference;
pub(crate) use maths::{Chance, Ways};
pub(crate) use odds::{Basis, Numbers, Odds, Outcome, Tally, exact_odds, odds};
pub(crate) use parse::{Branch, Expected, Parse, parse};
pub(crate) use question::Question;

use crate::grammar::syntax::{Take, unescaped};

/// `(name)` or `{name}`.
fn bracketed(name: &str, take: Take) -> String {
    match take {
        Take::Pick => format!("({name})"),
        Take::Draw => format!("{{{name}}}"),
    }
}

/// `7` is a number. `007` and `+7` are words.
pub(crate) fn whole_number(text: &str) -> Option<i64> {
    let number: i64 = text.parse().ok()?;
    (number.to_string() == text).then_some(number)
}
