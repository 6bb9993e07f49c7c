//! What a finished search can tell: how the scene was made, or what kept it from ending.

use std::ops::Range;
use std::path::Path;

use serde::Serialize;

use super::{Planner, Step};
use crate::source::limits::Stop;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics};
use crate::story::lists::Halt;

use crate::story::program::{Goal, GoalId, Strategy};
use crate::story::world::EntityId;

/// The tree of a longer scene is cut short.
const MAX_GOALS: usize = 500;
const MAX_BINDINGS: usize = 40;
/// A longer cycle is named in part.
const MAX_CYCLE_GOALS: usize = 8;

/// How a scene was made: each goal that was satisfied, after its caller.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Tree {
    pub(crate) branches: Vec<Branch>,
    pub(crate) left_out: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Branch {
    pub(crate) depth: usize,
    pub(crate) goal: String,
    pub(crate) strategy: String,
    pub(crate) bindings: String,
    pub(crate) place: String,
}

impl<'a> Planner<'a> {
    /// `name = entity` for the named slots in a range.
    pub(super) fn bindings(&self, frame: u32, slots: Range<u32>) -> String {
        let frame = self.frames[frame as usize];
        let binding = |slot: u32| {
            let entity = self
                .describer()
                .entity(self.slots[(frame.first_slot + slot) as usize]);
            Some(format!(
                "{} = {entity}",
                self.story
                    .symbols
                    .name(frame.strategy.slots[slot as usize]?.name)
            ))
        };
        slots
            .filter_map(binding)
            .take(MAX_BINDINGS)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// After a success: each use of a strategy, by its goal and its index there.
    pub(in crate::story) fn strategies(&self) -> Vec<(GoalId, usize)> {
        let used = self.frames.iter().map(|frame| frame.strategy);
        used.filter_map(|strategy| Some((strategy.goal?, strategy.index)))
            .collect()
    }

    /// After a success.
    pub(in crate::story) fn tree(&self) -> Tree {
        let is_typed = self
            .frames
            .first()
            .is_some_and(|frame| frame.strategy.goal.is_none());
        let branches = (0..)
            .zip(&self.frames)
            .take(MAX_GOALS)
            .filter_map(|(index, frame)| {
                let strategy = frame.strategy;
                let file = Path::new(strategy.source.name())
                    .file_name()
                    .unwrap_or_default();
                Some(Branch {
                    goal: self.story.goal(strategy.goal?).label.clone(),
                    depth: frame.depth as usize - usize::from(is_typed),
                    strategy: strategy.label.clone(),
                    bindings: self.bindings(index, 0..strategy.slots.len() as u32),
                    place: format!(
                        "{}:{}",
                        file.display(),
                        strategy.source.line_number(strategy.heading.start)
                    ),
                })
            });
        Tree {
            branches: branches.collect(),
            left_out: self.frames.len().saturating_sub(MAX_GOALS),
        }
    }

    /// Runs a file's `state`. A statement that fails is an error, and the rest still run.
    pub(in crate::story) fn set_up_state(
        &mut self,
        state: &'a Strategy,
        errors: &mut Diagnostics,
    ) -> Result<(), Halt> {
        self.begin(state)?;
        for (index, statement) in (0..).zip(&state.statements) {
            self.at = Step { frame: 0, index };
            self.budget = self.limits.budget();
            self.trail.clear();
            let block_failed = statement
                .uses
                .iter()
                .any(|&slot| self.slots[slot as usize] == EntityId::NONE);
            if !block_failed && let Err(reason) = self.execute(statement)? {
                let (span, cause) = self.explain(&reason);
                let error = Diagnostic::error(
                    "state",
                    format!("the story's state cannot be set up: {cause}"),
                );
                errors.push(error.at(state.source.place(span), ""));
            }
        }
        Ok(())
    }

    /// Says which limit `subject` reached, where, and through which goals.
    pub(in crate::story) fn halted(&self, halt: Halt, subject: &str) -> Diagnostic {
        let stop = match halt {
            Halt::Error(error) => return error.hint(format!("this stopped {subject}")),
            Halt::Limit(Stop::Interrupted) => return Stop::Interrupted.diagnostic(subject),
            Halt::Limit(stop) => stop,
        };
        // Among one more call than there are goals, some goal comes twice.
        let enough = self.story.goals.len() + 1;
        let steps: Vec<Step> = std::iter::successors(Some(self.at), |&step| self.caller(step))
            .take(enough)
            .collect();
        let goal = |step: &Step| self.frame(*step).strategy.goal;
        let mut seen = foldhash::HashMap::default();
        let cycle = steps
            .iter()
            .enumerate()
            .find_map(|(at, step)| Some(seen.insert(goal(step)?, at)?..=at));
        let blamed = cycle
            .as_ref()
            .map_or(self.at, |cycle| steps[cycle.start() + 1]);
        let strategy = self.frame(blamed).strategy;
        let span = strategy
            .statements
            .get(blamed.index as usize)
            .map_or(strategy.heading, |statement| statement.span);
        let diagnostic = stop.diagnostic(subject);
        let Some(cycle) = cycle else {
            let diagnostic = diagnostic.at(strategy.source.place(span), "it had got to here");
            return diagnostic.hint(
                "move conditions into the query that binds their names, or raise `--max-steps`",
            );
        };
        let name = |goal: &Goal| quoted(self.story.symbols.name(goal.name));
        let mut names: Vec<String> = steps[cycle]
            .iter()
            .rev()
            .filter_map(goal)
            .map(|id| name(self.story.goal(id)))
            .collect();
        if names.len() > MAX_CYCLE_GOALS {
            // The last two places go to the gap and the goal that closes the cycle.
            names.splice(MAX_CYCLE_GOALS - 2..names.len() - 1, ["…".into()]);
        }
        diagnostic
            .at(
                strategy.source.place(span),
                format!("{} goes round and round", names.join(" → ")),
            )
            .hint("give it a strategy that ends, and start the one that repeats with a condition")
    }
}
