//! The chance of each list of words that some statements can make.

use super::backwards::{Parse, parse, rules_of};
use super::translate::Translation;
use super::unfold::{Unfolding, context_rule};
use crate::chance::{Chance, Seed};
use crate::grammar::analysis::{
    Basis, Odds, Outcome, Question, Tally, Ways, exact_odds, whole_number,
};
use crate::grammar::syntax::Dialect;
use crate::grammar::{Grammar, Plan, Voice};
use crate::host::Host;
use crate::rules::rewrite::RuleSet;
use crate::rules::{Job, Runner};
use crate::source::limits::{Limits, MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics, Source};

/// Rules that go round through `R.ONCE` are followed for so many more passes than there are results to show.
const SPARE_ROUNDS: usize = 4;
/// So many words passed over, or bytes of text, count as one step of a sample.
const EFFORT_PER_STEP: u64 = 8;
const BYTES_PER_STEP: u64 = 16;

/// The likeliest `top` results, in which each statement's words start a line. They are exact for rules
/// with one word on the left, within the limit; otherwise they are sampled, from a fixed seed if there is none.
pub(crate) fn odds(
    jobs: &[Job],
    top: usize,
    seed: Option<&Seed>,
    host: &dyn Host,
    limits: &Limits,
) -> Result<Odds, Diagnostic> {
    let fixed = Seed::from("odds");
    let seed = seed.unwrap_or(&fixed);
    let sets = jobs.iter().map(|job| rules_of(job, "make no choices"));
    let sets: Vec<&RuleSet> = sets.collect::<Result<_, _>>()?;
    if let Some((_, kind)) = sets.iter().find_map(|set| context_rule(set)) {
        return Ok(Odds {
            why_sampled: Some(format!("there are no exact figures for {kind}")),
            ..sample(&sets, top, seed, limits)?
        });
    }
    let mut ways = None;
    // Whatever stands in the way of exact figures, the runs themselves will say it best.
    let odds = match work_out(&sets, top, &mut ways, host, limits) {
        Some(odds) => odds,
        None => sample(&sets, top, seed, limits)?,
    };
    Ok(Odds { ways, ..odds })
}

/// Sets `ways` if they can be counted, even when the odds cannot be worked out.
fn work_out(
    sets: &[&RuleSet],
    top: usize,
    ways: &mut Option<Ways>,
    host: &dyn Host,
    limits: &Limits,
) -> Option<Odds> {
    let mut statements: Vec<Unfolding> = sets.iter().map(|set| Unfolding::new(set)).collect();
    let rounds = top.saturating_add(SPARE_ROUNDS) as u64;
    let translation = Translation::new(&mut statements, rounds).ok()?;
    let source = Source::new("rules", translation.source.as_str());
    let mut lists = Grammar::new(Some(Dialect::V2017));
    let mut mistakes = Diagnostics::default();
    lists.add(&source, Voice::Printed, host, &mut mistakes);
    if mistakes.has_errors() {
        return None;
    }
    let question = Question::fresh(&lists.program, Plan::new(&lists));
    // One more than is shown tells whether there are more.
    let exact = exact_odds(&question, top.saturating_add(1), limits).ok()?;
    *ways = if translation.is_cut_short {
        Some(Ways::Infinite)
    } else {
        exact.ways
    };
    let mut found = exact.odds?;
    let sizes = found
        .outcomes
        .iter()
        .map(|outcome| translation.max_text_bytes(&outcome.text));
    if sizes.fold(0, usize::saturating_add) > MAX_TEXT_BYTES {
        return None;
    }
    let is_number =
        |outcome: &Outcome| whole_number(&translation.texts(&outcome.text).join("\n")).is_some();
    if found.has_more
        && found.outcomes.iter().all(is_number)
        && let Some(all) = exact_odds(&question, translation.word_count(), limits)
            .ok()?
            .odds
        && !all.has_more
    {
        found = all;
    }

    let needs_recount = translation.is_cut_short || translation.may_coincide();
    let mut results: Vec<(Vec<String>, Chance)> = found
        .outcomes
        .iter()
        .map(|outcome| (translation.texts(&outcome.text), outcome.chance))
        .collect();
    results.sort();
    results.dedup_by(|(texts, _), (earlier, _)| texts == earlier);
    let mut outcomes = Vec::new();
    let mut budget = limits.budget();
    for (texts, mut chance) in results {
        if needs_recount {
            chance = Chance::ONE;
            for (unfolding, text) in statements.iter_mut().zip(&texts) {
                let Ok(Parse::Match { chance: own, .. }) = parse(unfolding, text, &mut budget)
                else {
                    return None;
                };
                chance = chance * own;
            }
        }
        let text = texts.join("\n");
        outcomes.push(Outcome { text, chance });
    }
    let is_all = !found.has_more && !translation.is_cut_short;
    let mut odds = if is_all {
        Odds::of_all(outcomes, top, found.basis)
    } else {
        Odds::of(outcomes, top, found.basis, None)
    };
    odds.has_more |= found.has_more || (translation.is_cut_short && odds.rest > 0.0);
    let least = odds
        .outcomes
        .last()
        .map_or(0.0, |outcome| outcome.chance.to_f64());
    if odds.rest <= least {
        odds.basis = Basis::Proven;
    } else if needs_recount && !is_all {
        odds.basis = Basis::Found;
    }
    Some(odds)
}

fn sample(sets: &[&RuleSet], top: usize, seed: &Seed, limits: &Limits) -> Result<Odds, Diagnostic> {
    let mut tally = Tally::new(limits.max_steps / 2);
    let mut runner = Runner::default();
    let mut text = String::new();
    while let Some(run) = tally.next_run() {
        let mut generator = seed.run(run);
        text.clear();
        let said = sets.iter().try_for_each(|set| {
            runner.say(set, &mut generator, limits, &mut text)?;
            text.push('\n');
            if text.len() > MAX_TEXT_BYTES {
                return Err(Stop::Text.diagnostic("the run").at(set.name.clone(), ""));
            }
            Ok(())
        });
        if limits.interrupted() {
            return Err(Stop::Interrupted.diagnostic(""));
        }
        tally.steps += runner.take_steps() / EFFORT_PER_STEP + text.len() as u64 / BYTES_PER_STEP;
        match said {
            Ok(()) => tally.count(&text),
            Err(error) => drop(tally.failure.get_or_insert(error)),
        }
    }
    tally.into_odds(top)
}
