//! Finds the goal that a reader means, and says what stands in its way.

use super::outline::{Row, Tone, excerpt};
use super::planner::{Observer, Obstacle};
use super::program::{GoalId, Story, Strategy};
use super::runtime::Runtime;
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, NearNames};

/// A refusal points at no more strategies than this.
const MAX_STRATEGIES: usize = 8;

impl Story {
    /// The goals with this name or, failing that, label; letter case matters only if it must. Those that a
    /// reader could choose come first.
    pub(super) fn goals_called(&self, wanted: &str) -> Vec<GoalId> {
        let wanted = wanted.split_whitespace().collect::<Vec<_>>().join(" ");
        let bare = wanted.trim_matches('"');
        let folded = wanted.trim_matches('"').to_lowercase();
        let rank = |name: &str, label: &str| {
            let tests = [
                name == wanted,
                label == wanted || label == bare,
                name.to_lowercase() == folded || label.to_lowercase() == folded,
            ];
            tests.iter().position(|&passes| passes)
        };
        let ranked = self.goals().filter_map(|(id, goal)| {
            Some((
                (
                    !goal.parameters.is_empty(),
                    rank(self.symbols.name(goal.name), &goal.label)?,
                ),
                id,
            ))
        });
        let ranked: Vec<_> = ranked.collect();
        let best = ranked.iter().map(|&(rank, _)| rank).min();
        ranked
            .into_iter()
            .filter(|&(rank, _)| Some(rank) == best)
            .map(|(_, id)| id)
            .collect()
    }

    /// As [`Self::goals_called`], but with at least one goal, and only those without parameters.
    pub(super) fn choices_called(&self, wanted: &str) -> Result<Vec<GoalId>, Diagnostic> {
        let goals = self.goals_called(wanted);
        let Some(&first) = goals.first() else {
            let error = Diagnostic::error(
                "unknown-goal",
                format!("no goal is called {}", quoted(wanted)),
            );
            let names = self
                .goals
                .iter()
                .flat_map(|goal| [self.symbols.name(goal.name), &goal.label]);
            return Err(error.hint(match NearNames::new(names).closest(wanted) {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None if self.choices().next().is_none() => {
                    "this story has no goal that a reader can choose".into()
                }
                None => format!(
                    "there are {}",
                    series(self.choices().map(|id| self.mention(id)), 8)
                ),
            }));
        };
        if self.goal(first).parameters.is_empty() {
            return Ok(goals);
        }
        let message = format!(
            "the goal {} is never on offer, because it takes parameters",
            self.mention(first)
        );
        let hint = format!(
            "it is `{}`: call it from a strategy, or at the prompt, with entities for those",
            self.signature(first)
        );
        Err(Diagnostic::error("not-offered", message)
            .at(self.goal(first).place.clone(), "")
            .hint(hint))
    }
}

enum Verdict {
    Works,
    Fails(Obstacle),
    Stopped(Diagnostic),
}

impl Runtime {
    /// Tries each strategy by itself. They share one allowance of steps, as they do in a plan.
    fn verdicts<'a>(&mut self, story: &'a Story, id: GoalId) -> Vec<(&'a Strategy, Verdict)> {
        let goal = story.goal(id);
        let mut planner = self.planner(story, story.symbols.name(goal.name));
        let mut verdicts = Vec::new();
        for strategy in &goal.strategies {
            planner.observer = Observer::Obstacle(None);
            let verdict = match (
                planner.dry_run(strategy),
                std::mem::take(&mut planner.observer),
            ) {
                (Err(halt), _) => Verdict::Stopped(planner.halted(halt, "the search")),
                (Ok(false), Observer::Obstacle(Some(obstacle))) => Verdict::Fails(obstacle),
                (Ok(_), _) => Verdict::Works,
            };
            if let Verdict::Stopped(_) = verdict {
                planner.renew_budget(goal.strategies.len());
            }
            verdicts.push((strategy, verdict));
        }
        self.state.pools.discard_warnings();
        verdicts
    }

    /// Where each strategy of a goal fails.
    pub(super) fn why(&mut self, story: &Story, id: GoalId, is_offered: bool) -> Vec<Row> {
        let (tone, standing) = if is_offered {
            (Tone::Good, " is on offer")
        } else {
            (Tone::Bad, " is not on offer")
        };
        let mut rows = vec![
            Row::at(0)
                .with(Tone::Name, &story.goal(id).label)
                .with(tone, standing),
        ];
        if story.goal(id).strategies.is_empty() {
            rows.push(Row::at(1).with(Tone::Plain, "it has no strategies"));
        }
        for (strategy, verdict) in self.verdicts(story, id) {
            let row = Row::at(1).with(Tone::Name, &strategy.label);
            match verdict {
                Verdict::Works => rows.push(row.with(Tone::Good, " can succeed")),
                Verdict::Stopped(error) => {
                    rows.push(row.with(Tone::Bad, " does not finish"));
                    let label = error
                        .labels()
                        .first()
                        .map(|label| format!(" at {}: {}", label.place, label.text));
                    rows.push(Row::at(2).with(
                        Tone::Plain,
                        error.message().to_owned()
                            + label.unwrap_or_default().trim_end_matches(": "),
                    ));
                }
                Verdict::Fails(Obstacle {
                    statements, cause, ..
                }) => {
                    rows.push(row.with(Tone::Bad, " fails"));
                    for place in statements {
                        rows.push(
                            Row::at(2)
                                .with(Tone::Faint, format!("{place}  "))
                                .with(Tone::Plain, excerpt(&place.source, place.span)),
                        );
                    }
                    rows.push(Row::at(2).with(Tone::Value, cause));
                }
            }
        }
        rows
    }

    /// The error for choosing a goal that cannot be satisfied.
    pub(super) fn refusal(&mut self, story: &Story, id: GoalId) -> Diagnostic {
        let goal = story.goal(id);
        let because = if goal.strategies.is_empty() {
            "it has no strategies"
        } else {
            "none of its strategies can succeed now"
        };
        let mut error = Diagnostic::error(
            "not-offered",
            format!("the goal {} is not on offer: {because}", story.mention(id)),
        );
        for (_, verdict) in self.verdicts(story, id).into_iter().take(MAX_STRATEGIES) {
            if let Verdict::Fails(Obstacle { place, cause, .. }) = verdict {
                error = error.at(place, cause);
            }
        }
        if error.place().is_none() {
            error.at(goal.place.clone(), "")
        } else {
            error
        }
    }
}
