//! Reads all the results at once, from left to right.
//!
//! A stage is every run that has printed some start of a text, each with its share. Each text therefore
//! has one path through the stages, whose chance is the total of all the ways to get that text. Starts
//! that leave the same runs behind lead to the same stage, so 10^40 results may need only 40 stages.

use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use crate::grammar::analysis::cost;
use crate::grammar::analysis::effort::optional;
use crate::grammar::analysis::machine::{
    Cursor, Machine, NO_TEXT, Node, Point, Rest, Text, shared_start,
};
use crate::grammar::analysis::maths::Chance;
use crate::intern::{Id, Interner};
use crate::source::limits::Stop;

/// Recursion that prints nothing is followed, likeliest first, for this many turns or down to this share.
const MAX_TURNS: usize = 200;
const MIN_SHARE: f64 = 1e-30;

/// One run, which has still to print `text` from byte `from` on.
#[derive(Clone, Copy)]
pub(super) struct Thread {
    text: Text,
    from: usize,
    pub(super) rest: Rest,
    pub(super) point: Point,
    pub(super) share: Chance,
}

/// The ways on from a stage.
pub(super) struct Fork {
    /// The chance that the text ends here.
    pub(super) ends: Chance,
    /// The chance of the runs that were not followed.
    pub(super) lost: Chance,
    /// In alphabetical order. No two start with the same character, and only a lone one may be empty.
    pub(super) edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) printed: Piece,
    pub(super) chance: Chance,
    pub(super) stage: usize,
}

/// Some bytes of a text.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    text: Text,
    from: u32,
    to: u32,
}

pub(super) struct Automaton<'m, 'a> {
    pub(super) machine: &'m mut Machine<'a>,
    /// The first is the start.
    stages: Interner<Rc<[Thread]>>,
    forks: Vec<Option<Rc<Fork>>>,
}

impl<'m, 'a> Automaton<'m, 'a> {
    pub(super) fn new(machine: &'m mut Machine<'a>) -> Self {
        let point = Point {
            world: Id::FIRST,
            cursor: machine.cursor(Cursor::Open),
        };
        let start = Thread::new(machine.start, point, Chance::ONE);
        Self {
            machine,
            stages: Interner::starting_with([start].into()),
            forks: vec![None],
        }
    }

    pub(super) fn len(&self) -> usize {
        self.stages.len()
    }

    pub(super) fn threads(&self, stage: usize) -> Rc<[Thread]> {
        self.stages[Id::from_index(stage)].clone()
    }

    pub(super) fn text(&self, Piece { text, from, to }: Piece) -> &str {
        &self.machine.texts[text][from as usize..to as usize]
    }

    /// Does some work if it takes no more than one part in `parts` of the step limit.
    pub(super) fn rationed<T>(
        &mut self,
        parts: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let held = self.machine.effort.ration(parts);
        let outcome = work(self);
        self.machine.effort.release(held);
        optional(outcome)
    }

    /// None if nothing has asked for it yet.
    pub(super) fn known_fork(&self, stage: usize) -> Option<&Fork> {
        self.forks.get(stage)?.as_deref()
    }

    pub(super) fn fork(&mut self, stage: usize) -> Result<Rc<Fork>, Stop> {
        if let Some(Some(known)) = self.forks.get(stage) {
            return Ok(known.clone());
        }
        let mut closure = Closure::default();
        for &thread in self.threads(stage).iter() {
            closure.take(self.machine, thread);
        }
        closure.run(self.machine)?;
        let Closure {
            mut printing,
            ends,
            lost,
            ..
        } = closure;
        self.machine.effort.spend(cost::new_fork(printing.len()))?;
        let texts = &self.machine.texts;
        let unprinted = |thread: &Thread| &texts[thread.text][thread.from..];
        printing.sort_by(|one, other| {
            unprinted(one)
                .cmp(unprinted(other))
                .then_with(|| one.place().cmp(&other.place()))
        });
        printing.dedup_by(|later, kept| {
            let is_same = later.place() == kept.place() && unprinted(later) == unprinted(kept);
            kept.share += if is_same { later.share } else { Chance::ZERO };
            is_same
        });
        let mut edges = Vec::new();
        for alike in printing
            .chunk_by(|one, next| unprinted(one).chars().next() == unprinted(next).chars().next())
        {
            let first = alike[0];
            let chance = alike.iter().map(|thread| thread.share).sum();
            let length = shared_start(unprinted(&first), unprinted(&alike[alike.len() - 1]));
            let onward = alike.iter().map(|thread| {
                let is_done = unprinted(thread).len() == length;
                let (text, from) = if is_done {
                    (NO_TEXT, 0)
                } else {
                    (thread.text, thread.from + length)
                };
                Thread {
                    text,
                    from,
                    share: thread.share / chance,
                    ..*thread
                }
            });
            let printed = Piece {
                text: first.text,
                from: first.from as u32,
                to: (first.from + length) as u32,
            };
            edges.push(Edge {
                printed,
                chance,
                stage: self.stages.intern(onward.collect()).index(),
            });
        }
        let fork = Rc::new(Fork { ends, lost, edges });
        self.forks.resize(self.stages.len(), None);
        self.forks[stage] = Some(fork.clone());
        Ok(fork)
    }
}

impl Thread {
    /// One with nothing left to print.
    fn new(rest: Rest, point: Point, share: Chance) -> Self {
        Self {
            text: NO_TEXT,
            from: 0,
            rest,
            point,
            share,
        }
    }

    fn place(&self) -> [usize; 3] {
        [
            self.rest.index(),
            self.point.world.index(),
            self.point.cursor.index(),
        ]
    }

    fn key(&self) -> impl Hash + Eq {
        (
            self.text,
            self.from,
            self.rest,
            self.point,
            self.share.rounded(),
        )
    }
}

impl PartialEq for Thread {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Thread {}

impl Hash for Thread {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// Runs that wait their turn, with equal ones added up.
#[derive(Default)]
struct Queue {
    runs: Vec<Thread>,
    index: HashMap<(Rest, Point), usize>,
}

impl Queue {
    fn add(&mut self, thread: Thread) -> usize {
        let index = *self
            .index
            .entry((thread.rest, thread.point))
            .or_insert_with(|| {
                self.runs
                    .push(Thread::new(thread.rest, thread.point, Chance::ZERO));
                self.runs.len() - 1
            });
        self.runs[index].share += thread.share;
        index
    }
}

/// Takes runs on until each has something to print or has ended.
struct Closure {
    printing: Vec<Thread>,
    ends: Chance,
    lost: Chance,
    next: Queue,
    /// Those at a list that may lead back to itself. They go on one at a time, likeliest first.
    recurring: Queue,
    likeliest: BinaryHeap<(Chance, usize)>,
}

impl Default for Closure {
    fn default() -> Self {
        Self {
            printing: Vec::new(),
            ends: Chance::ZERO,
            lost: Chance::ZERO,
            next: Queue::default(),
            recurring: Queue::default(),
            likeliest: BinaryHeap::new(),
        }
    }
}

impl Closure {
    fn take(&mut self, machine: &Machine<'_>, thread: Thread) {
        match machine.top(thread.rest) {
            _ if thread.text != NO_TEXT => self.printing.push(thread),
            None => self.ends += thread.share,
            Some((node, _)) if machine.recurs(node) => {
                let index = self.recurring.add(thread);
                self.likeliest
                    .push((self.recurring.runs[index].share, index));
            }
            Some(_) => _ = self.next.add(thread),
        }
    }

    fn run(&mut self, machine: &mut Machine<'_>) -> Result<(), Stop> {
        let mut moves = Vec::new();
        let mut met = HashSet::<Option<Node>>::new();
        let mut turns = 0;
        let mut has_moved = false;
        let mut max_turns = None;
        loop {
            let mut runs = std::mem::take(&mut self.next).runs;
            let is_alone =
                self.printing.is_empty() && self.ends.is_zero() && self.recurring.runs.is_empty();
            // A lone run becomes a stage of its own before it branches, for others may come to the same place.
            let may_stop = is_alone && std::mem::replace(&mut has_moved, true);
            if may_stop
                && let [run] = runs[..]
                && machine
                    .top(run.rest)
                    .is_some_and(|(node, _)| node.chooses())
                && run.point.world != Id::FIRST
            {
                self.printing.push(run);
                return Ok(());
            }
            if runs.is_empty() {
                let Some((_, index)) = self.likeliest.pop() else {
                    return Ok(());
                };
                let run = self.recurring.runs[index];
                let share = run.share;
                self.recurring.runs[index].share = Chance::ZERO;
                let node = machine.top(run.rest).map(|(node, _)| node);
                let is_again = !share.is_zero() && !met.insert(node);
                // Each run that the stage began with has one turn for nothing.
                let max_turns = *max_turns.get_or_insert(MAX_TURNS + self.recurring.runs.len());
                turns += usize::from(is_again);
                if share.is_zero() || is_again && (turns > max_turns || share < MIN_SHARE.into()) {
                    self.lost += share;
                    continue;
                }
                runs.push(run);
            }
            for run in runs {
                machine.step(run.rest, run.point, &mut moves)?;
                for path in moves.drain(..) {
                    let mut next =
                        Thread::new(path.rest, path.point, run.share * path.factor.chance);
                    next.text = path.printed;
                    next.point.world = machine.forget(path.point.world, machine.live(path.rest));
                    self.take(machine, next);
                }
            }
        }
    }
}
