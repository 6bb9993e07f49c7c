//! The chance of each result.

mod automaton;
mod counting;
mod numbers;
mod sample;
mod search;

pub(crate) use numbers::Numbers;
pub(crate) use sample::Tally;

use super::chart::Chart;
use super::effort::optional;
use super::machine::Machine;
use super::maths::{Chance, Ways};
use super::parse::match_text;
use super::{Question, whole_number};
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};
use automaton::Automaton;
use counting::Counting;
use search::{Found, Search};

/// Among more than these, nearly every step misses the cache.
const MANY_RECURSIVE_LISTS: usize = 5_000;
const CACHE_MISS_SLOWDOWN: u64 = 3;
/// Counting the ways, and listing every number, may each take one part in this many of the step limit.
const COUNTING_PARTS: u64 = 2;
const LISTING_PARTS: u64 = 3;
/// A sum of chances that is smaller than this is taken to be zero.
const ROUNDING_ERROR: f64 = 1e-12;
/// A result is exact enough if the runs that were not followed could add only this share to it.
const MAX_LOST_SHARE: f64 = 1e-14;

#[derive(Debug)]
pub(crate) struct Odds {
    pub(crate) basis: Basis,
    /// None if counting them would pass the step limit.
    pub(crate) ways: Option<Ways>,
    /// The likeliest first; those that tie in numeric or alphabetical order.
    pub(crate) outcomes: Vec<Outcome>,
    /// The chance of any other result, or of none.
    pub(crate) rest: f64,
    /// Whether there are other results.
    pub(crate) has_more: bool,
    /// Every result, if they are all whole numbers.
    pub(crate) numbers: Option<Numbers>,
    /// Why some runs give no result.
    pub(crate) warning: Option<Diagnostic>,
    /// Why the figures are sampled, unless that is because of the step limit.
    pub(crate) why_sampled: Option<String>,
}

/// What can be worked out within the step limit.
pub(crate) struct Exact {
    pub(crate) ways: Option<Ways>,
    pub(crate) odds: Option<Odds>,
}

/// How far the figures can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// The chances are exact, and no other result is likelier.
    Proven,
    /// The chances are exact. A result that comes about in very many unlikely ways could be likelier.
    Found,
    /// The chances are shares of this many runs.
    Sampled(u64),
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) text: String,
    pub(crate) chance: Chance,
}

impl Basis {
    /// For samples: the true chance is this close to a share, 19 times in 20 (by Wilson's interval).
    pub(crate) fn error(self, share: f64) -> Option<f64> {
        const Z: f64 = 1.96;
        let Self::Sampled(runs) = self else {
            return None;
        };
        let runs = runs as f64;
        let pull = Z * Z / runs;
        let spread = Z * (share * (1.0 - share) / runs + pull / (4.0 * runs)).sqrt();
        Some((spread + pull * (0.5 - share).abs()) / (1.0 + pull))
    }
}

impl Odds {
    /// As [`Self::of`], when these are all the results that there are.
    pub(crate) fn of_all(outcomes: Vec<Outcome>, top: usize, basis: Basis) -> Self {
        let numbers: Option<Vec<_>> = outcomes
            .iter()
            .map(|outcome| Some((whole_number(&outcome.text)?, outcome.chance)))
            .collect();
        Self::of(outcomes, top, basis, numbers.map(Numbers::new))
    }

    /// Keeps the likeliest `top` of these.
    pub(crate) fn of(
        mut outcomes: Vec<Outcome>,
        top: usize,
        basis: Basis,
        numbers: Option<Numbers>,
    ) -> Self {
        outcomes.sort_unstable_by_key(|outcome| std::cmp::Reverse(outcome.chance));
        for tied in outcomes.chunk_by_mut(|one, next| !one.chance.exceeds(next.chance)) {
            tied.sort_by_cached_key(|outcome| (whole_number(&outcome.text), outcome.text.clone()));
        }
        let has_more = outcomes.len() > top;
        outcomes.truncate(top);
        let shown: Chance = outcomes.iter().map(|outcome| outcome.chance).sum();
        let rest = 1.0 - shown.to_f64();
        let rest = if rest < ROUNDING_ERROR && !has_more {
            0.0
        } else {
            Chance::from(rest).tidied().to_f64()
        };
        for outcome in &mut outcomes {
            outcome.chance = outcome.chance.tidied();
        }
        Self {
            basis,
            ways: None,
            outcomes,
            rest,
            has_more,
            numbers,
            warning: None,
            why_sampled: None,
        }
    }
}

/// The likeliest `top` results. It samples only if working them out would pass the step limit.
pub(crate) fn odds(
    question: &Question<'_>,
    top: usize,
    limits: &Limits,
) -> Result<Odds, Diagnostic> {
    let Exact { ways, odds } = exact_odds(question, top, limits)?;
    let mut odds = match odds {
        Some(odds) => odds,
        None => sample::sample(question, top, limits)?,
    };
    if ways == Some(Ways::ONE) && odds.rest == 0.0 {
        odds.basis = Basis::Proven;
    }
    Ok(Odds { ways, ..odds })
}

pub(crate) fn exact_odds(
    question: &Question<'_>,
    top: usize,
    limits: &Limits,
) -> Result<Exact, Diagnostic> {
    let interrupted = |stop: Stop| stop.diagnostic("");
    let mut machine = Machine::new(question, limits);
    let recursive = question
        .program
        .names
        .ids()
        .filter(|&name| machine.effects.is_recursive_name(name));
    if recursive.count() > MANY_RECURSIVE_LISTS {
        machine.effort.slow_down(CACHE_MISS_SLOWDOWN);
    }
    let dice = machine.lone_dice();
    if let Err(Stop::Interrupted) = dice {
        return Err(interrupted(Stop::Interrupted));
    }
    let held = machine.effort.ration(COUNTING_PARTS);
    let counting = optional(Counting::new(&mut machine)).map_err(interrupted)?;
    machine.effort.release(held);
    let ways = counting.as_ref().map(|counting| counting.ways.clone());
    let exact = match dice {
        Ok(Some(totals)) => Some(Numbers::odds(totals, top)),
        Ok(None) => optional(work_out(&mut machine, counting, top)).map_err(interrupted)?,
        Err(_) => None,
    };
    let fault = machine
        .fault
        .map(|(site, error)| error.diagnostic(question.program, site))
        .or(machine.mistake.take());
    drop(machine);
    let odds = match exact {
        Some(odds) if odds.outcomes.is_empty() && !odds.has_more => {
            return Err(fault.unwrap_or_else(|| endless(question)));
        }
        exact => exact.map(|odds| Odds {
            warning: fault.map(sometimes),
            ..odds
        }),
    };
    Ok(Exact { ways, odds })
}

fn work_out(
    machine: &mut Machine<'_>,
    counting: Option<Counting>,
    top: usize,
) -> Result<Odds, Stop> {
    let mut search = Search::new(Automaton::new(machine), counting);
    // One more than is shown tells whether there are more.
    let wanted = top.saturating_add(1);
    let mut found = search.likeliest(wanted)?;
    if found
        .iter()
        .all(|found| whole_number(&found.outcome.text).is_some())
        && let Some(each) = search
            .automaton
            .rationed(LISTING_PARTS, numbers::list)?
            .flatten()
    {
        return Ok(Numbers::odds(each, top));
    }
    let basis = search.confirm(&mut found, wanted)?;
    let outcomes = found
        .into_iter()
        .map(|found| made_exact(machine, found))
        .collect::<Result<_, _>>()?;
    Ok(Odds::of(outcomes, top, basis, None))
}

/// The search follows left recursion only so far. Where that may have cost a result something, the
/// chart has the last word.
fn made_exact(machine: &mut Machine<'_>, Found { outcome, lost }: Found) -> Result<Outcome, Stop> {
    if lost <= outcome.chance * Chance::from(MAX_LOST_SHARE) {
        return Ok(outcome);
    }
    let matched = match_text(machine, &mut Chart::default(), &outcome.text)?;
    Ok(Outcome {
        chance: matched.map_or(outcome.chance, |(_, chance)| chance),
        ..outcome
    })
}

/// An error that only some runs meet.
fn sometimes(error: Diagnostic) -> Diagnostic {
    let mut warning = Diagnostic::warning(
        "no-result",
        format!("some runs give no result: {}", error.message()),
    );
    for label in error.labels() {
        warning = warning.at(label.place.clone(), &label.text);
    }
    error.hints().iter().fold(warning, Diagnostic::hint)
}

fn endless(question: &Question<'_>) -> Diagnostic {
    let error = Diagnostic::error(
        "never-ends",
        "this text has no way to finish, so it has no odds",
    )
    .hint("`check` names the lists that lead back to themselves");
    let Some(task) = question.tasks.iter().find(|task| task.prints) else {
        return error;
    };
    error.at(
        question
            .program
            .source(task.line.code)
            .place(task.line.span),
        "",
    )
}
