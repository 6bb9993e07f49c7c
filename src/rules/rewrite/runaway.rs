//! Says which rules kept a run going until it reached a limit.

use std::cmp::Reverse;

use super::RuleSet;
use crate::maths::Condensation;
use crate::source::Diagnostic;
use crate::source::limits::Stop;
use crate::source::wording::{count, quoted};

const MAX_RULES_NAMED: usize = 4;

/// What used up most of a run's allowance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SpentOn {
    Rewriting,
    Searching,
}

/// The busiest rule is often only tidying up after another, so rules that feed themselves come first.
#[cold]
pub(super) fn explain_stop(
    stop: Stop,
    set: &RuleSet,
    rewrites: &[u64],
    spent_on: SpentOn,
) -> Diagnostic {
    let mut error = stop.diagnostic(&quoted(set.name()));
    if stop == Stop::Interrupted {
        return error;
    }
    let components = feeding(set, rewrites);
    let cycles = |rule: usize| rewrites[rule] > 1 && components.is_cyclic(rule);
    let mut busy: Vec<usize> = (0..set.rules.len())
        .filter(|&rule| rewrites[rule] > 0)
        .collect();
    busy.sort_by_key(|&rule| Reverse((cycles(rule), rewrites[rule])));
    let Some(&worst) = busy.first() else {
        return error.at(set.name.clone(), "");
    };
    busy.retain(|&rule| components.of(rule) == components.of(worst));
    for &index in busy.iter().take(MAX_RULES_NAMED) {
        let rule = &set.rules[index];
        let times = count(rewrites[index] as usize, "time");
        error = error.at(
            rule.line.place.clone(),
            format!("rewrote {} {times}", quoted(rule.left_text())),
        );
    }
    if spent_on == SpentOn::Searching {
        error =
            error.hint("searching a long list of words again and again counts towards the limit");
    }
    let control = set.control_of(worst as u32);
    match (cycles(worst), busy.len()) {
        (true, 1) if control.rescan => {
            error.hint("with `CONTROL RESCAN` the rule goes on to rewrite what it has just put in")
        }
        (true, _) if control.passes.is_some() => error.hint("ask for fewer passes"),
        (true, 1) => error.hint(
            "the rule puts back what it looks for: give it a likelier way out, or add `CONTROL PASSES` with a number",
        ),
        (true, _) => error.hint(
            "these rules feed one another: give one a likelier way out, or add `CONTROL PASSES` with a number",
        ),
        _ if matches!(stop, Stop::Steps(_)) => error.hint("if it is meant to do so much, raise `--max-steps`"),
        _ => error,
    }
}

/// Over the rules and then the symbols: a rule that has run leads to the words it can put in, and
/// a word to the rules that look for it.
fn feeding(set: &RuleSet, rewrites: &[u64]) -> Condensation {
    let rules = set.rules.len();
    let mut edges = vec![Vec::new(); rules + set.symbol_count()];
    for (index, rule) in set.rules.iter().enumerate() {
        if rewrites[index] == 0 {
            continue;
        }
        edges[index].extend(
            set.words_of(rule)
                .map(|word| rules as u32 + set.symbol(word)),
        );
        for symbol in rule.pattern.iter().filter_map(|element| element.symbol()) {
            edges[rules + symbol as usize].push(index as u32);
        }
    }
    Condensation::new(&edges)
}
