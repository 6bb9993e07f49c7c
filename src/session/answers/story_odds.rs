//! The counts from many tellings, as shares with their margins.

use crate::grammar::analysis::Basis;
use crate::session::reply::{GoalOdds, Share, StoryOdds, UsageOdds};
use crate::story::{Tellings, Usage};

/// A mean is within so many standard errors of the truth, 19 times in 20.
const DEVIATIONS: f64 = 1.96;

/// `auto` is the number of goals that each telling was to play.
pub(crate) fn story_odds(tellings: &Tellings, auto: u64) -> StoryOdds {
    let samples = tellings.count as f64;
    let share = |count: u64| {
        let p = count as f64 / samples;
        let error = Basis::Sampled(tellings.count).error(p).unwrap_or_default();
        Share { p, error }
    };
    let usage = |usage: &Usage| {
        let mean = usage.uses as f64 / samples;
        let variance = (usage.squares / samples - mean * mean).max(0.0);
        UsageOdds {
            label: usage.label.clone(),
            file: usage.place.source.name().to_owned(),
            line: usage.place.line(),
            share: share(usage.tellings),
            never: usage.tellings == 0,
            mean,
            mean_error: DEVIATIONS * (variance / samples).sqrt(),
        }
    };
    let goals = tellings.goals.iter().map(|goal| GoalOdds {
        name: goal.name.clone(),
        usage: usage(&goal.usage),
        dead_end: share(goal.dead_ends),
        strategies: goal.strategies.iter().map(usage).collect(),
    });
    StoryOdds {
        exact: false,
        samples: tellings.count,
        auto,
        dead_end: share(tellings.dead_ends),
        goals: goals.collect(),
    }
}
