//! Results that are all whole numbers.

use super::automaton::Automaton;
use super::{Basis, Odds, Outcome};
use crate::grammar::analysis::maths::Chance;
use crate::source::limits::Stop;

#[derive(Debug)]
pub(crate) struct Numbers {
    /// In numeric order.
    pub(crate) each: Vec<(i64, Chance)>,
    /// Of the runs that give a result.
    pub(crate) mean: f64,
}

impl Numbers {
    pub(super) fn new(mut each: Vec<(i64, Chance)>) -> Self {
        each.sort_unstable_by_key(|entry| entry.0);
        let sum = |size: fn(i64) -> f64| {
            each.iter()
                .map(|&(number, chance)| size(number) * chance.to_f64())
                .sum::<f64>()
        };
        let mean = sum(|number| number as f64) / sum(|_| 1.0);
        // Drops the rounding error of the sum.
        Self {
            each,
            mean: format!("{mean:.11e}")
                .parse()
                .ok()
                .filter(|_| mean.abs() > 1e-12)
                .unwrap_or(0.0),
        }
    }

    pub(super) fn odds(each: Vec<(i64, Chance)>, top: usize) -> Odds {
        let mut chances: Vec<Chance> = each.iter().map(|entry| entry.1).collect();
        chances.sort_unstable();
        let bar = chances
            .iter()
            .nth_back(top)
            .copied()
            .unwrap_or(Chance::ZERO);
        let numbers = Self::new(each);
        let above = numbers.each.iter().filter(|entry| entry.1.exceeds(bar));
        let tied = numbers
            .each
            .iter()
            .filter(|entry| !entry.1.exceeds(bar) && !bar.exceeds(entry.1));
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

/// `7` is a number. `007` and `+7` are words.
pub(super) fn read(text: &str) -> Option<i64> {
    text.parse()
        .ok()
        .filter(|number: &i64| number.to_string() == text)
}

/// Every result, unless one of them is not a number or cannot be had exactly.
pub(super) fn list(automaton: &mut Automaton<'_, '_>) -> Result<Option<Vec<(i64, Chance)>>, Stop> {
    let mut each = Vec::new();
    let mut waiting = vec![(0, String::new(), Chance::ONE)];
    while let Some((stage, text, chance)) = waiting.pop() {
        let fork = automaton.fork(stage)?;
        let number = read(&text);
        automaton.machine.effort.spend(4 + 4 * fork.edges.len())?;
        let may_be_number = number.is_some() || (fork.ends.is_zero() && matches!(&*text, "" | "-"));
        if !may_be_number || fork.lost > Chance::from(1e-20) {
            return Ok(None);
        }
        each.extend(
            number
                .filter(|_| !fork.ends.is_zero())
                .map(|number| (number, chance * fork.ends)),
        );
        for edge in &fork.edges {
            waiting.push((
                edge.stage,
                [&text, automaton.text(edge.said)].concat(),
                chance * edge.chance,
            ));
        }
    }
    Ok(Some(each))
}
