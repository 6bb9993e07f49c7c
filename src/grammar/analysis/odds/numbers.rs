//! Results that are all whole numbers.

use super::automaton::Automaton;
use super::{Basis, Odds, Outcome, ROUNDING_ERROR};
use crate::grammar::analysis::maths::Chance;
use crate::grammar::analysis::{cost, whole_number};
use crate::source::limits::Stop;

/// A list of every result is exact enough if no stage loses more than this of its runs.
const MAX_LOST_CHANCE: f64 = 1e-20;

#[derive(Debug)]
pub(crate) struct Numbers {
    /// In numeric order.
    pub(crate) each: Vec<(i64, Chance)>,
    /// Of the runs that give a result.
    pub(crate) mean: f64,
}

impl Numbers {
    pub(super) fn new(mut each: Vec<(i64, Chance)>) -> Self {
        each.sort_unstable_by_key(|&(number, _)| number);
        let sum = |size: fn(i64) -> f64| {
            each.iter()
                .map(|&(number, chance)| size(number) * chance.to_f64())
                .sum::<f64>()
        };
        let mean = sum(|number| number as f64) / sum(|_| 1.0);
        // Twelve digits leave out the rounding error of the sum.
        let mean = if mean.abs() > ROUNDING_ERROR {
            format!("{mean:.11e}").parse().unwrap_or(mean)
        } else {
            0.0
        };
        Self { each, mean }
    }

    pub(super) fn odds(each: Vec<(i64, Chance)>, top: usize) -> Odds {
        let mut chances: Vec<Chance> = each.iter().map(|&(_, chance)| chance).collect();
        chances.sort_unstable();
        let threshold = chances
            .iter()
            .nth_back(top)
            .copied()
            .unwrap_or(Chance::ZERO);
        let numbers = Self::new(each);
        let above = numbers
            .each
            .iter()
            .filter(|(_, chance)| chance.exceeds(threshold));
        let tied = numbers
            .each
            .iter()
            .filter(|(_, chance)| !chance.exceeds(threshold) && !threshold.exceeds(*chance));
        let likeliest = above.chain(tied).take(top.saturating_add(1));
        let outcomes = likeliest
            .map(|&(number, chance)| Outcome {
                text: number.to_string(),
                chance,
            })
            .collect();
        Odds::of(outcomes, top, Basis::Proven, Some(numbers))
    }
}

/// Every result, unless one of them is not a number or cannot be had exactly.
pub(super) fn list(automaton: &mut Automaton<'_, '_>) -> Result<Option<Vec<(i64, Chance)>>, Stop> {
    let mut each = Vec::new();
    let mut waiting = vec![(0, String::new(), Chance::ONE)];
    while let Some((stage, text, chance)) = waiting.pop() {
        let fork = automaton.fork(stage)?;
        let number = whole_number(&text);
        automaton
            .machine
            .effort
            .spend(cost::list_fork(fork.edges.len()))?;
        let may_be_number = number.is_some() || (fork.ends.is_zero() && matches!(&*text, "" | "-"));
        if !may_be_number || fork.lost > Chance::from(MAX_LOST_CHANCE) {
            return Ok(None);
        }
        if let Some(number) = number
            && !fork.ends.is_zero()
        {
            each.push((number, chance * fork.ends));
        }
        for edge in &fork.edges {
            waiting.push((
                edge.stage,
                [&text, automaton.text(edge.printed)].concat(),
                chance * edge.chance,
            ));
        }
    }
    Ok(Some(each))
}
