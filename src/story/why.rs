//! Finds the goal that a reader means, and says what stands in its way.

use serde::Serialize;

use super::describe::excerpt;
use super::planner::{Observer, Obstacle};
use super::program::{GoalId, Story, Strategy};
use super::runtime::Runtime;
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, NearNames};

/// A refusal points at no more strategies than this.
const MAX_STRATEGIES: usize = 8;
/// The hint for an unknown goal names no more goals than this.
const MAX_GOALS_NAMED: usize = 8;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct GoalReasons {
    pub(crate) label: String,
    pub(crate) is_offered: bool,
    pub(crate) strategies: Vec<StrategyReason>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct StrategyReason {
    pub(crate) label: String,
    pub(crate) verdict: Verdict,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Verdict {
    Works,
    /// `statements` are the subgoals that led to the one that fails, and then that one.
    Fails {
        statements: Vec<QuotedStatement>,
        cause: String,
    },
    /// By a limit or an error.
    Stopped {
        cause: String,
    },
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct QuotedStatement {
    /// `file:line`.
    pub(crate) place: String,
    pub(crate) text: String,
}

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
        let mut ranked = Vec::new();
        for (id, goal) in self.goals() {
            if let Some(rank) = rank(self.symbols.name(goal.name), &goal.label) {
                let has_parameters = !goal.parameters.is_empty();
                ranked.push(((has_parameters, rank), id));
            }
        }
        let best = ranked.iter().map(|&(rank, _)| rank).min();
        ranked.retain(|&(rank, _)| Some(rank) == best);
        ranked.into_iter().map(|(_, id)| id).collect()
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
                    series(self.choices().map(|id| self.mention(id)), MAX_GOALS_NAMED)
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

enum Trial {
    Works,
    Fails(Obstacle),
    Stopped(Diagnostic),
}

impl Trial {
    fn into_verdict(self) -> Verdict {
        match self {
            Self::Works => Verdict::Works,
            Self::Fails(obstacle) => {
                let statements = obstacle.statements.iter().map(|place| QuotedStatement {
                    place: place.to_string(),
                    text: excerpt(&place.source, place.span),
                });
                Verdict::Fails {
                    statements: statements.collect(),
                    cause: obstacle.cause,
                }
            }
            Self::Stopped(error) => {
                let mut cause = error.message().to_owned();
                if let Some(label) = error.labels().first() {
                    cause += format!(" at {}: {}", label.place, label.text).trim_end_matches(": ");
                }
                Verdict::Stopped { cause }
            }
        }
    }
}

impl Runtime {
    /// Tries each strategy by itself. They share one allowance of steps, as they do in a plan.
    fn trials<'a>(&mut self, story: &'a Story, id: GoalId) -> Vec<(&'a Strategy, Trial)> {
        let goal = story.goal(id);
        let mut planner = self.planner(story, story.symbols.name(goal.name));
        let mut trials = Vec::new();
        for strategy in &goal.strategies {
            planner.observer = Observer::Obstacle(None);
            let trial = match (
                planner.dry_run(strategy),
                std::mem::take(&mut planner.observer),
            ) {
                (Err(halt), _) => Trial::Stopped(planner.halted(halt, "the search")),
                (Ok(false), Observer::Obstacle(Some(obstacle))) => Trial::Fails(obstacle),
                (Ok(_), _) => Trial::Works,
            };
            if let Trial::Stopped(_) = trial {
                planner.renew_budget(goal.strategies.len());
            }
            trials.push((strategy, trial));
        }
        self.state.pools.discard_warnings();
        trials
    }

    /// Where each strategy of a goal fails.
    pub(super) fn why(&mut self, story: &Story, id: GoalId) -> Vec<StrategyReason> {
        let trials = self.trials(story, id).into_iter();
        let reasons = trials.map(|(strategy, trial)| StrategyReason {
            label: strategy.label.clone(),
            verdict: trial.into_verdict(),
        });
        reasons.collect()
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
        for (_, trial) in self.trials(story, id).into_iter().take(MAX_STRATEGIES) {
            if let Trial::Fails(Obstacle { place, cause, .. }) = trial {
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
