//! Answers questions about a grammar without rolling it: [`check`], [`odds`] and [`parse`].
//!
//! `survey` finds what may lead to what, and `check` needs little more. `machine` follows the engine's
//! rules through every choice at once; `chart` runs it for `parse` and for counting, and `odds` runs it
//! from left to right.

mod chart;
mod check;
mod effort;
mod intern;
mod machine;
mod maths;
mod odds;
mod parse;
mod question;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use check::{Finding, check, count_new};
pub(crate) use maths::{Chance, Ways};
pub(crate) use odds::{Basis, Numbers, Odds, odds};
pub(crate) use parse::{Branch, Expected, Parse, parse};
pub(crate) use question::Question;
