//! Earley's algorithm over the machine's moves.
//!
//! Each choice is worked out once for each point that it starts from, and everything that waits for it
//! goes on from each point that it can end at. So left recursion, empty items and ambiguity cost no
//! more than the cube of the number of points. Every way is kept, in a forest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::cost;
use super::machine::{Aim, Machine, Move, Node, Note, Point, Rest};
use super::maths::{Forest, NONE, Term};
use crate::intern::Id;
use crate::source::limits::Stop;

/// Some work, part done. It is a node of the forest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    call: u32,
    pub(super) rest: Rest,
    pub(super) point: Point,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CallKind {
    /// The work that the chart was asked about.
    Root,
    /// One item of a list, which other items wait for.
    Choice,
}

/// Work that is done once, for all who need it.
struct Call {
    /// The item that it starts with.
    first: u32,
    /// The names that may be read after it.
    live: u64,
    /// Whether it leaves the world as it was, and so is done without one.
    is_pure: bool,
    /// Whether its text goes nowhere, and so it is done without a cursor.
    is_discarded: bool,
    waiting: Vec<Waiting>,
    ends: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Waiting {
    item: u32,
    /// That item with the call taken off its rest, and the names that may be read from then on.
    onward: Item,
    live: u64,
}

#[derive(Default)]
pub(super) struct Chart {
    pub(super) forest: Forest,
    pub(super) items: Vec<Item>,
    /// For each of the forest's factors, the choice that it is the chance of.
    pub(super) notes: Vec<Option<Note>>,
    /// By position in the text, as is the agenda, so that the items in use stay in the cache.
    index: Vec<HashMap<Item, u32>>,
    calls: Vec<Call>,
    call_of: HashMap<(Rest, Point, u64, CallKind), u32>,
    agenda: BinaryHeap<(Reverse<usize>, u32)>,
    moves: Vec<Move>,
}

impl Chart {
    /// The items at which this work ends, when the names in `live` may be read after it.
    /// After an error the chart is of no more use.
    pub(super) fn solve(
        &mut self,
        machine: &mut Machine<'_>,
        rest: Rest,
        point: Point,
        live: u64,
    ) -> Result<Vec<u32>, Stop> {
        let call = self.call(machine, rest, point, live, CallKind::Root)?;
        while let Some((_, item)) = self.agenda.pop() {
            self.process(machine, item)?;
        }
        Ok(self.calls[call as usize].ends.clone())
    }

    /// An item, then one that waits for it, and so on outwards.
    pub(super) fn callers(&self, item: u32) -> impl Iterator<Item = &Item> {
        let caller = |item: &&Item| {
            let waiting = self.calls[item.call as usize].waiting.first()?;
            Some(&self.items[waiting.item as usize])
        };
        std::iter::successors(Some(&self.items[item as usize]), caller).take(self.calls.len())
    }

    fn call(
        &mut self,
        machine: &mut Machine<'_>,
        rest: Rest,
        point: Point,
        live: u64,
        kind: CallKind,
    ) -> Result<u32, Stop> {
        let is_choice = kind == CallKind::Choice;
        let is_pure = is_choice && machine.live(rest) == 0;
        let is_discarded = is_choice && machine.discards(point.cursor);
        let live = if is_pure { 0 } else { live };
        let point = Point {
            world: if is_pure {
                Id::FIRST
            } else {
                machine.forget(point.world, live | machine.live(rest))
            },
            cursor: if is_discarded {
                Id::FIRST
            } else {
                point.cursor
            },
        };
        let new = self.calls.len() as u32;
        let call = *self.call_of.entry((rest, point, live, kind)).or_insert(new);
        if call == new {
            machine.effort.spend(cost::CHART_CALL)?;
            let first = self.items.len() as u32;
            self.calls.push(Call {
                first,
                live,
                is_pure,
                is_discarded,
                waiting: Vec::new(),
                ends: Vec::new(),
            });
            self.add(machine, Item { call, rest, point }, Term::ONE)?;
        }
        Ok(call)
    }

    #[inline]
    fn add(&mut self, machine: &mut Machine<'_>, item: Item, term: Term) -> Result<(), Stop> {
        let new = self.items.len() as u32;
        let position = machine.matched(item.point.cursor);
        if self.index.len() <= position {
            self.index.resize_with(position + 1, HashMap::new);
        }
        let index = *self.index[position].entry(item).or_insert(new);
        if index == new {
            self.items.push(item);
            self.agenda.push((Reverse(position), new));
            self.forest.grow_to(self.items.len());
        }
        self.forest.add_term(index, term);
        machine
            .effort
            .spend(if index == new { cost::CHART_ITEM } else { 1 })
    }

    fn process(&mut self, machine: &mut Machine<'_>, index: u32) -> Result<(), Stop> {
        let Item { call, rest, .. } = self.items[index as usize];
        let Some((node, below)) = machine.top(rest) else {
            return self.complete(machine, call, index);
        };
        // A choice that ends its call may be made within that call. A chain of lists that each end in
        // the next, like a Markov chain, then takes linear time to match.
        let is_first = index == self.calls[call as usize].first;
        let is_tail = || {
            below == Rest::FIRST
                && (is_first || (machine.aim == Aim::Texts && machine.recurs(node)))
        };
        if node.chooses() && !is_tail() {
            self.predict(machine, index, node, below)
        } else {
            self.advance(machine, index)
        }
    }

    /// Takes all that waits for a call on to a new end of it.
    fn complete(&mut self, machine: &mut Machine<'_>, call: u32, end: u32) -> Result<(), Stop> {
        self.calls[call as usize].ends.push(end);
        for waiting in 0..self.calls[call as usize].waiting.len() {
            self.resume(machine, call, waiting, end)?;
        }
        Ok(())
    }

    /// Has an item wait for the choice that is on top of its work.
    fn predict(
        &mut self,
        machine: &mut Machine<'_>,
        index: u32,
        choice: Node,
        below: Rest,
    ) -> Result<(), Stop> {
        let item = self.items[index as usize];
        let alone = machine.push(Rest::FIRST, choice);
        let live = self.calls[item.call as usize].live | machine.live(below);
        let callee = self.call(machine, alone, item.point, live, CallKind::Choice)?;
        let Call { waiting, ends, .. } = &mut self.calls[callee as usize];
        let onward = Item {
            rest: below,
            ..item
        };
        waiting.push(Waiting {
            item: index,
            onward,
            live,
        });
        let waiting = waiting.len() - 1;
        for end in ends.clone() {
            self.resume(machine, callee, waiting, end)?;
        }
        Ok(())
    }

    /// Adds an item for each of the machine's moves from this one.
    fn advance(&mut self, machine: &mut Machine<'_>, index: u32) -> Result<(), Stop> {
        let Item { call, rest, point } = self.items[index as usize];
        let live = self.calls[call as usize].live;
        let mut moves = std::mem::take(&mut self.moves);
        machine.step(rest, point, &mut moves)?;
        for path in moves.drain(..) {
            let rest = path.rest;
            let mut point = path.point;
            point.world = machine.forget(point.world, live | machine.live(rest));
            let mut term = Term::product(index, NONE);
            if !path.is_forced() {
                self.notes.push(path.note);
                term.factor = self.forest.add_factor(path.factor);
            }
            self.add(machine, Item { call, rest, point }, term)?;
        }
        self.moves = moves;
        Ok(())
    }

    /// Takes one item that waits for a call on to one of that call's ends.
    #[inline]
    fn resume(
        &mut self,
        machine: &mut Machine<'_>,
        call: u32,
        waiting: usize,
        end: u32,
    ) -> Result<(), Stop> {
        let callee = &self.calls[call as usize];
        let Waiting {
            item,
            onward: before,
            live,
        } = callee.waiting[waiting];
        let after = self.items[end as usize].point;
        let point = Point {
            world: if callee.is_pure {
                machine.forget(before.point.world, live)
            } else {
                after.world
            },
            cursor: if callee.is_discarded {
                before.point.cursor
            } else {
                after.cursor
            },
        };
        self.add(machine, Item { point, ..before }, Term::product(item, end))
    }
}
