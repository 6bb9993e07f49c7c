//! On random grammars, `odds`, `parse` and `check` agree with brute force and with the engine's own rolls.

use std::collections::BTreeMap;

use super::brute::{Truth, enumerate};
use super::random::{FULL_SIZE, Features, Maker};
use super::{Unchecked, chance_of, is_near, limits, load_as, odds_of, parse_of};
use crate::chance::Generator;
use crate::grammar::analysis::{Basis, Ways, check};
use crate::grammar::{Grammar, Plan, Runner};

const MAX_STEPS: u64 = 2_000_000;
/// A law that few grammars were held to says little, so more unchecked seeds than this fail the test.
const MAX_UNCHECKED_PERCENT: usize = 5;
/// Nor may more grammars than this be checked only after they were made smaller.
const MAX_SHRUNK_PERCENT: usize = 33;

const STATELESS: Features = Features {
    assignments: false,
    recursion: false,
    conditions: false,
    agreement: false,
};
const STATEFUL: Features = Features {
    assignments: true,
    recursion: false,
    conditions: false,
    agreement: false,
};

/// Holds each seed's grammar to a law, which is given the seed and a size. A grammar that is too much
/// to compare is made again, smaller. `PROPTEST_CASES` asks for a longer trial.
fn for_each_seed(usual_cases: usize, law: impl Fn(u64, usize) -> Result<(), Unchecked>) {
    let cases = std::env::var("PROPTEST_CASES").map_or(usual_cases, |cases| cases.parse().unwrap());
    let mut shrunk = 0;
    let mut unchecked = Vec::new();
    for seed in 0..cases as u64 {
        let mut outcome = law(seed, FULL_SIZE);
        shrunk += usize::from(outcome.is_err());
        for size in (1..FULL_SIZE).rev() {
            outcome = outcome.or_else(|_| law(seed, size));
        }
        if let Err(reason) = outcome {
            unchecked.push((seed, reason));
        }
    }
    let summary = format!(
        "of {cases} grammars, {shrunk} were shrunk, and these went unchecked: {unchecked:?}"
    );
    println!("{summary}");
    assert!(
        100 * unchecked.len() <= MAX_UNCHECKED_PERCENT * cases,
        "{summary}"
    );
    assert!(100 * shrunk <= MAX_SHRUNK_PERCENT * cases, "{summary}");
}

fn load(file: &str, source: &str) -> Grammar {
    load_as(file, source).unwrap_or_else(|| panic!("this has errors:\n{source}"))
}

fn agrees_with_brute_force(file: &str, source: &str, features: Features) -> Result<(), Unchecked> {
    let grammar = load(file, source);
    let truth = enumerate(&grammar)?;
    let all = odds_of(&grammar, usize::MAX, MAX_STEPS).unwrap();
    assert_eq!(
        (all.basis, all.outcomes.len(), all.rest),
        (Basis::Proven, truth.chances.len(), 0.0),
        "{source}"
    );
    for outcome in &all.outcomes {
        let expected = truth.chance(&outcome.text);
        assert!(
            is_near(outcome.chance.to_f64(), expected),
            "{source}\n{outcome:?} should be {expected}"
        );
    }
    let Some(Ways::Few(ways)) = all.ways else {
        panic!("{source}\nhas {:?} ways", all.ways)
    };
    // A selection that is never shown is not counted.
    assert!(
        ways == truth.ways || (features.assignments && ways < truth.ways),
        "{source}\n{ways} ways of {}",
        truth.ways
    );
    let likeliest = odds_of(&grammar, 2, MAX_STEPS).unwrap();
    for (few, all) in likeliest.outcomes.iter().zip(&all.outcomes) {
        assert!(
            is_near(few.chance.to_f64(), all.chance.to_f64()),
            "{source}\n{few:?} is not as likely as {all:?}"
        );
    }
    assert_parses_agree(&grammar, source, &truth);
    Ok(())
}

/// For a few of the results, and for texts that differ from them by a letter.
fn assert_parses_agree(grammar: &Grammar, source: &str, truth: &Truth) {
    const RESULTS_PARSED: usize = 4;
    let stride = truth.chances.len().div_ceil(RESULTS_PARSED);
    for text in truth.chances.keys().step_by(stride) {
        for text in [
            text.clone(),
            text.replacen('a', "b", 1),
            text.replacen('a', "", 1),
        ] {
            let parsed = parse_of(grammar, &text, MAX_STEPS).unwrap();
            let expected = truth.chance(&text);
            assert!(
                is_near(chance_of(&parsed), expected),
                "{source}\n{text:?} should be {expected}: {parsed:?}"
            );
        }
    }
}

#[test]
fn picks_draws_dice_and_suffixes_agree_with_brute_force() {
    for_each_seed(80, |seed, size| {
        let source = Maker::new(seed, STATELESS, size).invocat();
        agrees_with_brute_force("test.inv", &source, STATELESS)
    });
}

#[test]
fn selections_and_parameters_agree_with_brute_force() {
    for_each_seed(80, |seed, size| {
        let source = Maker::new(seed, STATEFUL, size).invocat();
        agrees_with_brute_force("test.inv", &source, STATEFUL)
    });
}

#[test]
fn conditions_guards_and_filters_agree_with_brute_force() {
    for_each_seed(100, |seed, size| {
        let features = Features {
            assignments: seed % 2 == 0,
            conditions: true,
            ..STATELESS
        };
        let source = Maker::new(seed, features, size.min(3)).invocat();
        agrees_with_brute_force("test.inv", &source, features)?;
        // Brute force guides the engine, which must roll the same when it is left alone.
        rolls_agree_with_brute_force(&source)
    });
}

fn is_likely_share(times: f64, runs: f64, chance: f64) -> bool {
    // Five standard deviations, and a little more for rare texts.
    (times - runs * chance).abs() <= 3.0 + 5.0 * (runs * chance * (1.0 - chance)).abs().sqrt()
}

fn rolls_agree_with_brute_force(source: &str) -> Result<(), Unchecked> {
    const RUNS: u64 = 200;
    let grammar = load("test.inv", source);
    let truth = enumerate(&grammar)?;
    for (text, times) in roll(&grammar, RUNS)? {
        let chance = truth.chance(&text);
        assert!(
            chance > 0.0 && is_likely_share(times, RUNS as f64, chance),
            "{source}\n{text:?} came {times} times, and has the chance {chance}"
        );
    }
    Ok(())
}

#[test]
fn agreement_is_estimated_or_refused_and_never_wrong() {
    const MAX_STEPS: u64 = 200_000;
    for_each_seed(20, |seed, size| {
        let features = Features {
            agreement: true,
            ..STATEFUL
        };
        let source = Maker::new(seed, features, size).invocat();
        rolls_agree_with_brute_force(&source)?;
        let grammar = load("test.inv", &source);
        let truth = enumerate(&grammar)?;
        let odds = odds_of(&grammar, 3, MAX_STEPS).unwrap();
        for outcome in &odds.outcomes {
            let chance = truth.chance(&outcome.text);
            let share = outcome.chance.to_f64();
            let is_right = match odds.basis {
                Basis::Sampled(runs) => is_likely_share(share * runs as f64, runs as f64, chance),
                Basis::Proven | Basis::Found => is_near(share, chance),
            };
            assert!(is_right, "{source}\n{outcome:?} should be {chance}");
            match parse_of(&grammar, &outcome.text, MAX_STEPS) {
                Ok(parsed) => assert!(is_near(chance_of(&parsed), chance), "{source}"),
                Err(refusal) => assert_eq!(refusal.code(), "unsupported", "{source}"),
            }
        }
        Ok(())
    });
}

#[test]
fn pushes_and_pops_agree_with_brute_force() {
    for_each_seed(60, |seed, size| {
        let source = Maker::new(seed, STATEFUL, size).tracery();
        agrees_with_brute_force("test.json", &source, STATEFUL)
    });
}

/// How often each text came.
fn roll(grammar: &Grammar, runs: u64) -> Result<BTreeMap<String, f64>, Unchecked> {
    const MAX_STEPS_PER_RUN: u64 = 500;
    let plan = Plan::new(grammar);
    let limits = limits(MAX_STEPS_PER_RUN);
    let mut seen = BTreeMap::new();
    let mut runner = Runner::new(&grammar.program, &plan, &limits);
    for run in 0..runs {
        runner.engine.output.truncate(0);
        runner
            .run(Generator::from_key(run))
            .map_err(|_| Unchecked::RunFails)?;
        let text = runner
            .engine
            .output
            .text_from(0)
            .strip_suffix('\n')
            .unwrap();
        *seen.entry(text.to_owned()).or_default() += 1.0;
    }
    Ok(seen)
}

fn agrees_with_rolls(source: &str) -> Result<(), Unchecked> {
    const RUNS: f64 = 500.0;
    const MAX_STEPS: u64 = 60_000;
    let grammar = load("test.inv", source);
    let seen = roll(&grammar, RUNS as u64)?;
    for finding in check(&grammar, None, &limits(MAX_STEPS)).unwrap() {
        assert_ne!(finding.diagnostic.code(), "never-ends", "{source}");
    }
    let odds = odds_of(&grammar, 5, MAX_STEPS).unwrap();
    if let Basis::Sampled(_) = odds.basis {
        return Err(Unchecked::TooManySteps);
    }
    for outcome in &odds.outcomes {
        let chance = outcome.chance.to_f64();
        let times = seen.get(&outcome.text).copied().unwrap_or_default();
        assert!(
            is_likely_share(times, RUNS, chance),
            "{source}\n{outcome:?} came {times} times"
        );
    }
    let least_listed = odds
        .outcomes
        .last()
        .map_or(0.0, |last| last.chance.to_f64());
    let rolled = seen.keys().filter(|text| text.len() < 30).take(3);
    for text in rolled.chain(odds.outcomes.iter().take(2).map(|outcome| &outcome.text)) {
        let parsed = parse_of(&grammar, text, MAX_STEPS).map_err(|_| Unchecked::TooManySteps)?;
        let chance = chance_of(&parsed);
        let holds = match odds.outcomes.iter().find(|outcome| outcome.text == *text) {
            Some(outcome) => is_near(chance, outcome.chance.to_f64()),
            None if odds.basis == Basis::Proven => {
                chance > 0.0 && chance <= least_listed * (1.0 + 1e-8)
            }
            None => chance > 0.0,
        };
        assert!(
            holds,
            "{source}\n{text:?} has the chance {chance}, beside {odds:?}"
        );
    }
    Ok(())
}

#[test]
fn recursive_grammars_agree_with_the_rolls_of_the_engine() {
    for_each_seed(20, |seed, size| {
        let features = Features {
            assignments: seed % 2 == 0,
            recursion: true,
            conditions: seed % 4 > 1,
            agreement: false,
        };
        let size = size.min(if features.conditions { 2 } else { FULL_SIZE });
        agrees_with_rolls(&Maker::new(seed, features, size).invocat())
    });
}
