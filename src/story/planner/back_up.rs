//! Backing up, by conflict-directed backjumping.
//!
//! A failure depends on the slots and attributes that its statement reads, and on having been called. The
//! search goes back along the trail, passing over every choice that can change none of these, since each
//! of its alternatives would meet the same failure. So twenty scenes of scenery before a false condition
//! cost twenty steps, not a million.

use super::trace::Visit;
use super::{ENTRIES_IN_A_STEP, Mark, Planner, Step};
use crate::source::limits::Stop;
use crate::story::program::{Action, GoalId, Mask};
use crate::story::query::Cursor;
use crate::story::symbols::Symbol;
use crate::story::world::Value;

/// A statement on the trail that could have gone another way, and the state just before it did.
pub(super) struct Choice {
    step: u32,
    state: Mark,
    narration: u32,
    frames: u32,
    slots: u32,
    untried: u32,
    /// What the failures of its alternatives so far depended on.
    conflict: Mask,
    options: Options,
}

pub(super) enum Options {
    /// While only the `first` has been tried, the others are not listed.
    Strategies { goal: GoalId, first: Option<u32> },
    Members {
        cursor: Cursor,
        rolled: Box<[Value]>,
    },
}

/// About what a rolled text takes besides its characters.
const ROLLED_TEXT_BYTES: usize = 64;

impl Options {
    fn bytes(&self) -> usize {
        match self {
            Self::Strategies { .. } => 0,
            Self::Members { cursor, rolled } => {
                cursor.bytes()
                    + rolled
                        .iter()
                        .map(|text| ROLLED_TEXT_BYTES + text.string().map_or(0, str::len))
                        .sum::<usize>()
            }
        }
    }
}

impl Planner<'_> {
    /// Notes that the statement about to join the trail has alternatives.
    pub(super) fn offer(&mut self, options: Options, slots: usize) {
        self.choice_bytes += options.bytes();
        self.choices.push(Choice {
            step: self.trail.len() as u32,
            state: self.state.mark(),
            narration: self.narration.len() as u32,
            frames: self.frames.len() as u32,
            slots: slots as u32,
            untried: self.untried.len() as u32,
            conflict: Mask::default(),
            options,
        });
    }

    /// Takes the search from the statement that has failed to the next alternative. False if there is none.
    pub(super) fn back_up(&mut self) -> Result<bool, Stop> {
        self.idle_calls = 0;
        let mut conflict = Mask::default();
        let mut culprit = self.at;
        self.blame(culprit, &mut conflict);
        while let Some(&step) = self.trail.last() {
            let place = self.trail.len() as u32 - 1;
            let matters = self.frame(culprit).call == place || self.affects(step, conflict);
            if let Some(mut choice) = self.choices.pop_if(|choice| choice.step == place) {
                self.choice_bytes -= choice.options.bytes();
                if matters {
                    choice.conflict |= conflict;
                    conflict = choice.conflict;
                    if self.retry(step, &mut choice)? {
                        self.choice_bytes += choice.options.bytes();
                        self.choices.push(choice);
                        return Ok(true);
                    }
                }
                self.untried.truncate(choice.untried as usize);
            }
            if matters {
                culprit = step;
                self.blame(step, &mut conflict);
            }
            self.trail.pop();
        }
        Ok(false)
    }

    fn blame(&mut self, step: Step, conflict: &mut Mask) {
        let statement = self.statement(step);
        let first_slot = self.frame(step).first_slot;
        *conflict |= statement.reads;
        if statement.reads.meets(self.story.gendered) {
            *conflict |= Mask::of(Symbol::GENDER);
        }
        for slot in &statement.uses {
            self.blamed_slots[(first_slot + slot) as usize] = true;
        }
    }

    fn affects(&self, step: Step, conflict: Mask) -> bool {
        let statement = self.statement(step);
        let first_slot = self.frame(step).first_slot;
        let subgoal_writes = || match statement.action {
            Action::Call {
                goal: Some(goal), ..
            } => self.story.goal(goal).writes,
            _ => Mask::default(),
        };
        statement.writes.meets(conflict)
            || subgoal_writes().meets(conflict)
            || statement
                .binds
                .clone()
                .any(|slot| self.blamed_slots[(first_slot + slot) as usize])
    }

    /// Puts everything back as it was at a choice, and starts on its next alternative.
    fn retry(&mut self, step: Step, choice: &mut Choice) -> Result<bool, Stop> {
        self.at = step;
        self.state.roll_back(choice.state);
        self.narration.truncate(choice.narration as usize);
        self.frames.truncate(choice.frames as usize);
        self.blamed_slots.truncate(choice.slots as usize);
        match (&mut choice.options, &self.statement(step).action) {
            (Options::Strategies { goal, first }, _) => {
                let goal = self.story.goal(*goal);
                if let Some(first) = first.take() {
                    self.budget
                        .spend((goal.strategies.len() / ENTRIES_IN_A_STEP) as u64)?;
                    self.untried.extend(
                        (0..goal.strategies.len() as u32).filter(|&strategy| strategy != first),
                    );
                }
                let left = self.untried.len() - choice.untried as usize;
                if left == 0 {
                    return Ok(false);
                }
                let picked = self
                    .untried
                    .swap_remove(choice.untried as usize + self.random.index(left));
                self.slots
                    .truncate(choice.slots as usize + goal.parameters.len());
                self.trace_call(step, goal, Visit::Retry);
                self.enter(
                    &goal.strategies[picked as usize],
                    choice.step,
                    choice.slots as usize,
                )
                .map(|()| true)
            }
            (Options::Members { cursor, rolled }, Action::Query(query)) => {
                self.slots.truncate(choice.slots as usize);
                self.rolled.clear();
                self.rolled.extend_from_slice(rolled);
                let found = self.probe(step, |probe, random| cursor.next(query, probe, random))?;
                if found {
                    self.trace_success(Visit::Retry);
                    self.at.index += 1;
                }
                Ok(found)
            }
            (Options::Members { .. }, _) => Ok(false),
        }
    }
}
