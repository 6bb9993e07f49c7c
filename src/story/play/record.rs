//! The reader's moves as data. Making them again gives the same play, or as much of it as an edited
//! story still allows.

use serde::{Deserialize, Serialize};

use super::Play;
use crate::chance::Generator;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Diagnostics, Source};
use crate::story::program::{GoalId, Story};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Act {
    Goal { name: String, label: String },
    Typed(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Move {
    pub(super) act: Act,
    pub(super) luck: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    opening: u64,
    moves: Vec<Move>,
    /// The luck of the next scene, once that is known.
    luck: Option<u64>,
}

impl Record {
    /// Of a play that has not begun.
    pub(crate) fn fresh(mut generator: Generator) -> Self {
        Self { opening: generator.bits(), moves: Vec::new(), luck: None }
    }
}

impl Play {
    /// Sets up the story's state, and makes the recorded moves as far as they hold.
    pub(crate) fn resume(story: Story, record: &Record, limits: &Limits) -> Result<Self, Diagnostics> {
        let mut play = Self::new(story, record.opening, limits)?;
        let held = record.moves.iter().take_while(|made| play.remake(made)).count();
        play.lapsed = record.moves[held..].to_vec();
        if let Some(luck) = record.luck {
            play.set_luck(luck);
        }
        Ok(play)
    }

    pub(crate) fn record(&self) -> Record {
        let moves = self.turns.iter().map(|turn| &turn.made).chain(&self.lapsed).cloned().collect();
        Record { opening: self.opening, moves, luck: Some(self.telling.luck) }
    }

    /// How many of the recorded moves were made, and the first that no longer holds.
    pub(crate) fn progress(&self) -> (usize, Option<&str>) {
        let lapsed = self.lapsed.first().map(|made| match &made.act {
            Act::Goal { label: text, .. } | Act::Typed(text) => text.as_str(),
        });
        (self.turns.len(), lapsed)
    }

    pub(super) fn remake(&mut self, made: &Move) -> bool {
        self.make(made).unwrap_or(false)
    }

    /// False if the move does not hold.
    pub(super) fn make(&mut self, made: &Move) -> Result<bool, Diagnostic> {
        self.set_luck(made.luck);
        match &made.act {
            Act::Goal { name, label } => {
                self.recorded_goal(name, label).map_or(Ok(false), |goal| self.play(goal))
            }
            Act::Typed(text) => Ok(self.run(&Source::new("typed", text.as_str()), true).is_ok()),
        }
    }

    /// An edit may have changed the name or the label, but not both.
    fn recorded_goal(&self, name: &str, label: &str) -> Option<GoalId> {
        let likeness = |&id: &GoalId| {
            let goal = self.story.goal(id);
            (self.story.symbols.name(goal.name) != name, goal.label != label)
        };
        self.story.choices().min_by_key(likeness).filter(|id| likeness(id) != (true, true))
    }
}
