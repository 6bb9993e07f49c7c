//! The reader's moves as data. Making them again gives the same play, or as much of it as an edited
//! story still allows.

use serde::{Deserialize, Serialize};

use super::Playthrough;
use crate::source::limits::Limits;
use crate::source::{Diagnostics, Source};
use crate::story::program::{GoalId, Story};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Act {
    Goal { name: String, label: String },
    Typed(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Move {
    pub(super) act: Act,
    #[serde(rename = "luck")]
    pub(super) scene_seed: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    /// The seed with which the state is set up.
    #[serde(rename = "opening")]
    opening_seed: u64,
    moves: Vec<Move>,
}

impl Record {
    /// Of a play that has not begun.
    pub(crate) fn fresh(opening_seed: u64) -> Self {
        Self {
            opening_seed,
            moves: Vec::new(),
        }
    }

    /// Puts these in place of all but the first `keep` moves, and gives those that were there.
    pub(crate) fn replace_moves(&mut self, keep: usize, moves: Vec<Move>) -> Vec<Move> {
        self.moves
            .splice(keep.min(self.moves.len()).., moves)
            .collect()
    }
}

impl Move {
    /// The goal's label, or what was typed.
    pub(crate) fn text(&self) -> &str {
        match &self.act {
            Act::Goal { label: text, .. } | Act::Typed(text) => text,
        }
    }
}

impl Playthrough {
    /// Sets up the story's state, and makes the recorded moves as far as they hold.
    pub(crate) fn resume(
        story: Story,
        record: &Record,
        limits: &Limits,
    ) -> Result<Self, Diagnostics> {
        let mut play = Self::new(story, record.opening_seed, limits)?;
        play.replace_moves(0, record.moves.clone());
        Ok(play)
    }

    pub(crate) fn record(&self) -> Record {
        Record {
            opening_seed: self.opening_seed,
            moves: self.moves().chain(&self.lapsed).cloned().collect(),
        }
    }

    /// Those that have been made.
    pub(crate) fn moves(&self) -> impl ExactSizeIterator<Item = &Move> + DoubleEndedIterator {
        self.history.iter().map(|entry| &entry.made)
    }

    /// The recorded moves from the first that no longer holds.
    pub(crate) fn lapsed(&self) -> &[Move] {
        &self.lapsed
    }

    /// A new move ends the wait for those that lapsed.
    pub(crate) fn take_lapsed(&mut self) -> Vec<Move> {
        std::mem::take(&mut self.lapsed)
    }

    /// As [`Record::replace_moves`], but taking back and making the moves too.
    pub(crate) fn replace_moves(&mut self, keep: usize, moves: Vec<Move>) -> Vec<Move> {
        let mut waiting = Vec::new();
        while self.history.len() > keep {
            waiting.extend(self.take_back().map(|entry| entry.made));
        }
        waiting.reverse();
        waiting.append(&mut self.lapsed);
        let replaced = waiting
            .splice((keep - self.history.len()).min(waiting.len()).., moves)
            .collect();
        let held = waiting
            .iter()
            .take_while(|made| self.make(made).unwrap_or(false))
            .count();
        self.lapsed = waiting.split_off(held);
        replaced
    }

    /// False if the move's goal is not on offer.
    pub(super) fn make(&mut self, made: &Move) -> Result<bool, Diagnostics> {
        self.set_scene_seed(made.scene_seed);
        let moves_before = self.history.len();
        match &made.act {
            Act::Goal { name, label } => {
                if let Some(goal) = self.recorded_goal(name, label) {
                    self.play(goal)?;
                }
            }
            Act::Typed(text) => drop(self.run(&Source::new("prompt", text.as_str()))?),
        }
        Ok(self.history.len() > moves_before)
    }

    /// An edit may have changed the name or the label, but not both.
    pub(super) fn recorded_goal(&self, name: &str, label: &str) -> Option<GoalId> {
        let likeness = |&id: &GoalId| {
            let goal = self.story.goal(id);
            (
                self.story.symbols.name(goal.name) != name,
                goal.label != label,
            )
        };
        self.story
            .choices()
            .min_by_key(likeness)
            .filter(|id| likeness(id) != (true, true))
    }
}
