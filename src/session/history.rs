//! Undo and redo. An entry holds the way back, and taking it gives the way forward again.

use std::collections::VecDeque;
use std::io;

use serde::Serialize;

use super::saved::Snapshot;
use super::{Command, Entry, Reply, Session, Settings, lists, rules, story};
use crate::source::Diagnostic;
use crate::source::wording::{clip, quoted};

/// Past this much, which takes very large rolls or a very long session, the oldest changes are dropped.
const MAX_BYTES: usize = 96 << 20;
/// How much of its line is kept to name a change.
const MAX_LABEL_CHARS: usize = 80;

/// The way back from one change.
pub(crate) enum Undo {
    Lists(lists::Edit),
    Rules(rules::Undo),
    Story(story::Undo),
    Telling(story::Telling),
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

#[derive(Clone, Copy)]
enum Direction {
    Back,
    Forward,
}

impl History {
    fn towards(&mut self, direction: Direction) -> &mut VecDeque<Change> {
        match direction {
            Direction::Back => &mut self.done,
            Direction::Forward => &mut self.undone,
        }
    }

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
    fn sets_last_roll(&self) -> bool {
        self.undo.iter().any(|undo| match undo {
            Undo::Lists(edit) => edit.sets_last_roll(),
            Undo::Rules(undo) => matches!(undo, rules::Undo::Rolls(_)),
            Undo::Everything(_) => true,
            // A story shows its own scenes again.
            Undo::Story(_) | Undo::Telling(_) => false,
        })
    }

    fn bytes(&self) -> usize {
        let bytes = |undo: &Undo| match undo {
            Undo::Lists(edit) => edit.bytes(),
            Undo::Rules(undo) => undo.bytes(),
            Undo::Story(undo) => saved_bytes(undo.moves()),
            Undo::Telling(telling) => saved_bytes(telling),
            Undo::Everything(snapshot) => saved_bytes(snapshot),
        };
        let own = size_of::<Self>() + self.typed.len() + size_of_val(&self.undo[..]);
        own + saved_bytes(&self.settings) + self.undo.iter().map(bytes).sum::<usize>()
    }
}

/// What a value takes in a saved session, which is near enough what it takes in memory.
pub(super) fn saved_bytes(value: &(impl Serialize + ?Sized)) -> usize {
    struct Count(usize);
    impl io::Write for Count {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut count = Count(0);
    // Only a path that is not Unicode fails, and the count so far will do.
    let _ = serde_json::to_writer(&mut count, value);
    count.0
}

impl Session {
    /// Does one piece of work. If it changes anything, that is one step for `:undo`.
    pub(super) fn transact(
        &mut self,
        typed: &str,
        reply: &mut Reply,
        work: impl FnOnce(&mut Self, &mut Reply) -> Result<(), Diagnostic>,
    ) {
        let settings = self.settings.clone();
        self.undo.clear();
        if let Err(error) = work(self, reply) {
            self.settings = settings;
            return reply.report(error);
        }
        let undo = std::mem::take(&mut self.undo);
        self.unsaved |= !undo.is_empty() || self.settings != settings;
        if !undo.is_empty() || self.settings.is_changed_from(&settings) {
            self.history.record(Change {
                typed: clip(typed, MAX_LABEL_CHARS).into_owned(),
                settings,
                undo,
            });
        }
    }

    pub(super) fn undo(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        self.travel(Direction::Back, times(command)?, reply);
        Ok(())
    }

    pub(super) fn redo(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        self.travel(Direction::Forward, times(command)?, reply);
        Ok(())
    }

    fn travel(&mut self, direction: Direction, steps: usize, reply: &mut Reply) {
        let (verb, done, other_way) = match direction {
            Direction::Back => ("undo", "undid", Direction::Forward),
            Direction::Forward => ("redo", "redid", Direction::Back),
        };
        let mut has_other_roll = false;
        for _ in 0..steps {
            let Some(change) = self.history.towards(direction).pop_back() else {
                reply.remark(format!("nothing to {verb}"));
                break;
            };
            reply.remark(format!("{done} {}", quoted(&change.typed)));
            has_other_roll |= change.sets_last_roll();
            let opposite = self.revert(change, reply);
            self.history.towards(other_way).push_back(opposite);
        }
        if has_other_roll {
            for entry in self.last_roll() {
                reply.push(Entry::Recalled(Box::new(entry)));
            }
        }
    }

    /// Takes a change back, and gives the change that makes it again.
    pub(super) fn revert(&mut self, change: Change, reply: &mut Reply) -> Change {
        let mut opposite = Change {
            typed: change.typed,
            settings: self.settings.clone(),
            undo: Vec::new(),
        };
        for undo in change.undo.into_iter().rev() {
            opposite.undo.push(self.apply_undo(undo, reply));
        }
        self.settings = change.settings;
        self.unsaved = true;
        opposite
    }

    fn apply_undo(&mut self, undo: Undo, reply: &mut Reply) -> Undo {
        match undo {
            Undo::Lists(edit) => Undo::Lists(self.languages.lists.apply(edit)),
            Undo::Rules(undo) => Undo::Rules(self.languages.rules.revert(undo)),
            Undo::Story(undo) => Undo::Story(self.with_context(reply, |languages, context| {
                languages.story.revert(undo, context)
            })),
            Undo::Telling(telling) => {
                Undo::Telling(self.with_context(reply, |languages, context| {
                    languages.story.go_back_to(telling, context)
                }))
            }
            Undo::Everything(snapshot) => {
                let present = Box::new(self.snapshot());
                self.restore(*snapshot, reply);
                Undo::Everything(present)
            }
        }
    }
}

/// The N of `:undo [N]` and `:redo [N]`.
fn times(command: &Command) -> Result<usize, Diagnostic> {
    match command.argument() {
        "" => Ok(1),
        times => times.parse().map_err(|_| command.misused()),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::Change;
    use crate::host::MemoryHost;
    use crate::session::Session;
    use crate::source::limits::Limits;

    /// What the last of some lines adds to the history.
    fn cost_of_last(lines: &[&str]) -> usize {
        let story = "goal wait() \"Wait\" { strategy { \"Time passes.\" } }";
        let host = MemoryHost::with(&[("a.inv", "a :: b"), ("b.multiverse", story)]);
        let mut session = Session::new(Arc::new(host), "1".into(), None, Limits::default());
        for line in lines {
            assert!(!session.enter(line).has_errors(), "{line}");
        }
        session.history.done.back().map_or(0, Change::bytes)
    }

    #[test]
    fn every_kind_of_change_counts_towards_the_cap() {
        let words = "word ".repeat(2_000);
        let list = format!("long :: {words}");
        let roll = format!("SAY [{words}]");
        let procedure = format!("TO LONG\nR [LONG] [{words}]\nEND");
        let telling = [&[":load b.multiverse"][..], &["1"; 400], &[":new"]].concat();
        for lines in [
            &[&list, ":load a.inv"][..],
            &[":lang rules", &roll, "SAY [short]"],
            &[":lang rules", &procedure, ":forget LONG"],
            &telling,
        ] {
            assert!(cost_of_last(lines) > 9_000, "{:?}", lines.last());
        }
    }
}
