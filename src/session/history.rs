//! Undo and redo. An entry holds the way back, and taking it gives the way forward again.

use std::collections::VecDeque;

use super::saved::Snapshot;
use super::{Reply, Session, Settings, lists, rules, story};
use crate::source::wording::quoted;

/// Past this much, which takes very large rolls or selections, the oldest changes are dropped.
const MAX_BYTES: usize = 96 << 20;

/// The way back from one change.
pub(crate) enum Undo {
    Lists(lists::Edit),
    Rules(rules::Undo),
    Story(story::Undo),
    /// For commands that change which files are loaded.
    Everything(Box<Snapshot>),
}

pub(super) struct Change {
    /// The line that made it.
    pub(super) typed: String,
    pub(super) settings: Settings,
    /// In the order made.
    pub(super) undo: Vec<Undo>,
}

#[derive(Default)]
pub(super) struct History {
    pub(super) done: VecDeque<Change>,
    pub(super) undone: VecDeque<Change>,
    /// The size of what has been recorded since the last trim, and of what that left.
    bytes: usize,
}

impl History {
    pub(super) fn record(&mut self, change: Change) {
        self.undone.clear();
        self.bytes += change.bytes();
        self.done.push_back(change);
        if self.bytes > MAX_BYTES {
            self.bytes = self.done.iter().map(Change::bytes).sum();
            while self.bytes > MAX_BYTES / 2 && self.done.len() > 1 {
                self.bytes -= self.done.pop_front().map_or(0, |oldest| oldest.bytes());
            }
        }
    }
}

impl Change {
    fn bytes(&self) -> usize {
        self.undo
            .iter()
            .map(|undo| {
                if let Undo::Lists(edit) = undo {
                    edit.bytes()
                } else {
                    0
                }
            })
            .sum()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Back,
    Forward,
}

impl Session {
    pub(super) fn travel(&mut self, direction: Direction, times: usize, reply: &mut Reply) {
        let (verb, past) = if direction == Direction::Back {
            ("undo", "undid")
        } else {
            ("redo", "redid")
        };
        for _ in 0..times {
            let from = if direction == Direction::Back {
                &mut self.history.done
            } else {
                &mut self.history.undone
            };
            let Some(change) = from.pop_back() else {
                return reply.remark(format!("nothing to {verb}"));
            };
            reply.remark(format!("{past} {}", quoted(&change.typed)));
            let opposite = self.take_back(change, reply);
            let to = if direction == Direction::Back {
                &mut self.history.undone
            } else {
                &mut self.history.done
            };
            to.push_back(opposite);
        }
    }

    pub(super) fn take_back(&mut self, change: Change, reply: &mut Reply) -> Change {
        let settings = self.settings.clone();
        let undo = change.undo.into_iter().rev().map(|undo| match undo {
            Undo::Lists(edit) => Undo::Lists(self.languages.lists.apply(edit)),
            Undo::Rules(undo) => Undo::Rules(self.lend(reply, |languages, context| {
                languages.rules.revert(undo, context)
            })),
            Undo::Story(undo) => Undo::Story(self.lend(reply, |languages, context| {
                languages.story.revert(undo, context)
            })),
            Undo::Everything(snapshot) => {
                let present = Box::new(self.snapshot());
                self.restore(*snapshot, reply);
                Undo::Everything(present)
            }
        });
        let undo = undo.collect();
        self.settings = change.settings;
        self.unsaved = true;
        Change {
            typed: change.typed,
            settings,
            undo,
        }
    }
}
