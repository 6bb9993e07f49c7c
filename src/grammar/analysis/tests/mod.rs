//! Tests that tie the analyses to brute force and to the engine, and cases worked by hand.

mod brute;
mod dice;
mod findings;
mod laws;
mod random;
mod worked;

use std::path::Path;

use super::{Odds, Parse, Question, odds, parse};
use crate::grammar::{Grammar, Plan, Voice};
use crate::host::MemoryHost;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Diagnostics, Source};

/// Why a random grammar could not be compared with the engine.
#[derive(Debug)]
enum Unchecked {
    TooManyWays,
    RunFails,
    TooManySteps,
}

/// None if it has errors.
fn load_as(name: &str, text: &str) -> Option<Grammar> {
    let mut grammar = Grammar::new(None);
    let mut diagnostics = Diagnostics::default();
    grammar.add(
        &Source::at_path(Path::new(name), text),
        Voice::Printed,
        &MemoryHost::default(),
        &mut diagnostics,
    );
    (!diagnostics.has_errors()).then_some(grammar)
}

fn load(text: &str) -> Grammar {
    load_as("test.inv", text).unwrap()
}

fn limits(max_steps: u64) -> Limits {
    Limits {
        max_steps,
        ..Limits::default()
    }
}

fn odds_of(grammar: &Grammar, top: usize, max_steps: u64) -> Result<Odds, Diagnostic> {
    odds(
        &Question::fresh(&grammar.program, Plan::new(grammar)),
        top,
        &limits(max_steps),
    )
}

fn parse_of(grammar: &Grammar, text: &str, max_steps: u64) -> Result<Parse, Diagnostic> {
    parse(
        &Question::fresh(&grammar.program, Plan::new(grammar)),
        text,
        &limits(max_steps),
    )
}

/// Zero for a text that cannot come.
fn chance_of(parsed: &Parse) -> f64 {
    if let Parse::Match { chance, .. } = parsed {
        chance.to_f64()
    } else {
        0.0
    }
}

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * one.max(other)
}
