//! On random grammars, `odds`, `parse` and `check` agree with brute force and with the engine's own rolls.

use std::collections::BTreeMap;

use super::brute::enumerate;
use super::random::{Features, Maker};
use super::{chance_of, is_near, limits, load_as, odds_of, parse_of};
use crate::chance::Generator;
use crate::grammar::analysis::{Basis, Ways, check};
use crate::grammar::{Grammar, Plan, Runner};

const STEPS: u64 = 2_000_000;

/// `PROPTEST_CASES` asks for a longer trial.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// False if the grammar is too large to enumerate.
fn agrees_with_brute_force(file: &str, source: &str, counts_ways: bool) -> bool {
    let Some((truth, grammar)) =
        load_as(file, source).and_then(|grammar| Some((enumerate(&grammar)?, grammar)))
    else {
        return false;
    };
    let all = odds_of(&grammar, usize::MAX, STEPS).unwrap();
    assert_eq!(
        (all.basis, all.outcomes.len(), all.rest),
        (Basis::Proven, truth.chances.len(), 0.0),
        "{source}"
    );
    for outcome in &all.outcomes {
        let expected = truth
            .chances
            .get(&outcome.text)
            .copied()
            .unwrap_or_default();
        assert!(
            is_near(outcome.chance.to_f64(), expected),
            "{source}\n{outcome:?} should be {expected}"
        );
    }
    // A selection that is never shown is not counted.
    assert!(
        matches!(all.ways, Some(Ways::Few(ways)) if ways == truth.ways || (ways < truth.ways && !counts_ways)),
        "{source}\n{:?} of {}",
        all.ways,
        truth.ways
    );
    for (few, all) in odds_of(&grammar, 2, STEPS)
        .unwrap()
        .outcomes
        .iter()
        .zip(&all.outcomes)
    {
        assert!(
            is_near(few.chance.to_f64(), all.chance.to_f64()),
            "{source}\n{few:?} is not as likely as {all:?}"
        );
    }
    for text in truth
        .chances
        .keys()
        .step_by(truth.chances.len().div_ceil(4))
    {
        for text in [
            text.clone(),
            text.replacen('a', "b", 1),
            text.replacen("a", "", 1),
        ] {
            let parsed = parse_of(&grammar, &text, STEPS).unwrap();
            let expected = truth.chances.get(&text).copied().unwrap_or_default();
            assert!(
                is_near(chance_of(&parsed), expected),
                "{source}\n{text:?} should be {expected}: {parsed:?}"
            );
        }
    }
    true
}

fn most_agree(usual: u64, agrees: impl Fn(u64) -> bool) {
    let compared = seeds(usual).filter(|&seed| agrees(seed)).count() as u64;
    assert!(
        4 * compared > seeds(usual).end,
        "only {compared} grammars could be compared"
    );
}

#[test]
fn picks_draws_dice_and_suffixes_agree_with_brute_force() {
    most_agree(80, |seed| {
        agrees_with_brute_force(
            "test.inv",
            &Maker::new(
                seed,
                Features {
                    keeps: false,
                    recurs: false,
                },
            )
            .invocat(),
            true,
        )
    });
}

#[test]
fn selections_and_parameters_agree_with_brute_force() {
    most_agree(80, |seed| {
        agrees_with_brute_force(
            "test.inv",
            &Maker::new(
                seed,
                Features {
                    keeps: true,
                    recurs: false,
                },
            )
            .invocat(),
            false,
        )
    });
}

#[test]
fn pushes_and_pops_agree_with_brute_force() {
    most_agree(60, |seed| {
        agrees_with_brute_force(
            "test.json",
            &Maker::new(
                seed,
                Features {
                    keeps: true,
                    recurs: false,
                },
            )
            .tracery(),
            false,
        )
    });
}

/// How often each text came. None if any run failed.
fn roll(grammar: &Grammar, runs: u64) -> Option<BTreeMap<String, f64>> {
    let plan = Plan::new(grammar);
    let limits = limits(500);
    let mut seen = BTreeMap::new();
    let mut runner = Runner::new(&grammar.program, &plan, &limits);
    for run in 0..runs {
        runner.engine.output.truncate(0);
        runner.run(Generator::from_key(run)).ok()?;
        *seen
            .entry(
                runner
                    .engine
                    .output
                    .text_from(0)
                    .strip_suffix('\n')?
                    .to_owned(),
            )
            .or_default() += 1.0;
    }
    Some(seen)
}

#[test]
fn recursive_grammars_agree_with_the_rolls_of_the_engine() {
    const RUNS: f64 = 500.0;
    const STEPS: u64 = 60_000;
    most_agree(16, |seed| {
        let source = Maker::new(
            seed,
            Features {
                keeps: seed % 2 == 0,
                recurs: true,
            },
        )
        .invocat();
        let Some((seen, grammar)) = load_as("test.inv", &source)
            .and_then(|grammar| Some((roll(&grammar, RUNS as u64)?, grammar)))
        else {
            return false;
        };
        let findings = check(&grammar, None, &limits(STEPS)).unwrap();
        assert!(
            findings
                .iter()
                .all(|finding| finding.diagnostic.code() != "never-ends"),
            "{source}"
        );
        let odds = odds_of(&grammar, 5, STEPS).unwrap();
        let listed = odds
            .outcomes
            .iter()
            .filter(|_| odds.basis.error(0.5).is_none());
        for (text, chance) in listed.map(|outcome| (&outcome.text, outcome.chance.to_f64())) {
            let times = seen.get(text).copied().unwrap_or_default();
            assert!(
                (times - RUNS * chance).abs()
                    <= 3.0 + 5.0 * (RUNS * chance * (1.0 - chance)).sqrt(),
                "{source}\n{text:?} came {times} times, at {chance}"
            );
        }
        let last = odds
            .outcomes
            .last()
            .map_or(0.0, |last| last.chance.to_f64());
        let rolled = seen.keys().filter(|text| text.len() < 30).take(3);
        for text in rolled.chain(odds.outcomes.iter().take(2).map(|outcome| &outcome.text)) {
            let Ok(chance) = parse_of(&grammar, text, STEPS).map(|parsed| chance_of(&parsed))
            else {
                continue;
            };
            let holds = match (
                odds.outcomes.iter().find(|outcome| outcome.text == *text),
                odds.basis,
            ) {
                (_, Basis::Sampled(_)) | (None, Basis::Found) => chance > 0.0,
                (Some(outcome), _) => is_near(chance, outcome.chance.to_f64()),
                (None, Basis::Proven) => chance > 0.0 && chance <= last * (1.0 + 1e-8),
            };
            assert!(
                holds,
                "{source}\n{text:?} has the chance {chance}, beside {odds:?}"
            );
        }
        true
    });
}
