//! Turns a procedure around: could it have said these words, how, and how likely is that?

use foldhash::HashSet;

use super::cases::{Findings, search};
use super::reading::Reading;
use super::unfold::{Unfolding, context_rule};
use crate::chance::Chance;
use crate::rules::rewrite::RuleSet;
use crate::rules::{Branch, Job};
use crate::source::Diagnostic;
use crate::source::limits::{Budget, Limits, Stop};
use crate::source::wording::quoted;

/// How many passes are told apart at first. It is doubled for as long as that could matter.
const FIRST_HORIZON: u64 = 4;
/// Rules that add nothing for so many passes are taken to be going round in vain.
const MAX_IDLE_PASSES: u64 = 64;

#[derive(Debug)]
pub(crate) enum Parse {
    /// The chance is that of all the ways together; the tree is one of them.
    Match { chance: Chance, tree: Vec<Branch> },
    /// How many bytes of the text could begin a result, and the words that could come next.
    Mismatch {
        matched: usize,
        expected: Vec<String>,
        could_end: bool,
    },
}

/// The error has the code `unsupported` if the procedure cannot be run backwards.
pub(crate) fn parse_words(job: &Job, text: &str, limits: &Limits) -> Result<Parse, Diagnostic> {
    let set = rules_of(job, "cannot be run backwards")?;
    if let Some((rule, kind)) = context_rule(set) {
        let message = format!("{kind} cannot be run backwards");
        return Err(Diagnostic::error("unsupported", message)
            .at(rule.line.place.clone(), "")
            .hint("parsing works for `R` and `R.ONCE` rules with one word on the left"));
    }
    parse(&mut Unfolding::new(set), text, &mut limits.budget())
        .map_err(|stop| stop.diagnostic("parsing").at(set.name.clone(), ""))
}

/// `lack` says what is wrong with turtle commands.
pub(super) fn rules_of<'a>(job: &'a Job, lack: &str) -> Result<&'a RuleSet, Diagnostic> {
    job.rules.as_deref().ok_or_else(|| {
        let name = quoted(job.statement.text(job.place().span));
        let message = format!("{name} has turtle commands, which {lack}");
        Diagnostic::error("unsupported", message).at(job.place().clone(), "")
    })
}

pub(super) fn parse(
    unfolding: &mut Unfolding,
    text: &str,
    budget: &mut Budget,
) -> Result<Parse, Stop> {
    let set = unfolding.set();
    let reading = Reading::new(text, set);
    let enough_passes = (reading.len() as u64 + 1) * unfolding.depth() + MAX_IDLE_PASSES;
    let mut horizon = FIRST_HORIZON;
    loop {
        let found = search(unfolding, horizon, &reading, budget)?;
        if found.is_complete() || (found.chance.is_zero() && horizon > enough_passes) {
            return Ok(answer(found, &reading, set));
        }
        horizon *= 2;
    }
}

fn answer(found: Findings, reading: &Reading, set: &RuleSet) -> Parse {
    if let Some(tree) = found.tree {
        let chance = found.chance.min(Chance::ONE).tidied();
        return Parse::Match { chance, tree };
    }
    let mut stuck = found.furthest.unwrap_or_default();
    stuck
        .expected
        .sort_by_key(|&word| (set.piece(word).rule, set.piece(word).span));
    let printed = reading.printer_at(stuck.matched);
    let mut seen = HashSet::default();
    let expected = stuck
        .expected
        .into_iter()
        .map(|word| printed(set.spelling(word)));
    Parse::Mismatch {
        matched: reading.offset(stuck.matched),
        expected: expected.filter(|word| seen.insert(word.clone())).collect(),
        could_end: stuck.could_end,
    }
}
