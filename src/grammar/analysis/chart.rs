//! Earley's algorithm over the machine's moves.
//!
//! Each choice is worked out once for each point that it starts from, and everything that waits for it
//! goes on from each point that it can end at. So left recursion, empty items and ambiguity cost no
//! more than the cube of the number of points. Every way is kept, in a forest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::intern::Id;
use super::machine::{Aim, Machine, Move, Node, Note, Point, Rest};
use super::maths::{Chance, Forest, NONE, Term, Ways};
use crate::source::limits::Stop;

/// The steps that it costs to keep an item.
const ITEM: usize = 6;

/// Some work, part done. It is a node of the forest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    call: u32,
    pub(super) rest: Rest,
    pub(super) point: Point,
}

/// Work that is done once, for all who need it.
struct Call {
    first: u32,
    /// The names that may be read after it.
    live: u64,
    /// Whether it leaves the world as it was, and so is done without one.
    is_pure: bool,
    is_unheard: bool,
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
    call_of: HashMap<(Rest, Point, u64, bool), u32>,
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
        let call = self.call(machine, rest, point, live, false)?;
        while let Some((_, item)) = self.agenda.pop() {
            self.process(machine, item)?;
        }
        Ok(self.calls[call as usize].ends.clone())
    }

    /// An item, then one that waits for it, and so on outwards.
    pub(super) fn callers(&self, item: u32) -> impl Iterator<Item = &Item> {
        let caller = |item: &&Item| {
            Some(&self.items[self.calls[item.call as usize].waiting.first()?.item as usize])
        };
        std::iter::successors(Some(&self.items[item as usize]), caller).take(self.calls.len())
    }

    fn call(
        &mut self,
        machine: &mut Machine<'_>,
        rest: Rest,
        point: Point,
        live: u64,
        is_choice: bool,
    ) -> Result<u32, Stop> {
        let is_pure = is_choice && machine.live(rest) == 0;
        let is_unheard = is_choice && machine.is_deaf(point.cursor);
        let live = if is_pure { 0 } else { live };
        let point = Point {
            world: if is_pure {
                Id::FIRST
            } else {
                machine.forget(point.world, live | machine.live(rest))
            },
            cursor: if is_unheard { Id::FIRST } else { point.cursor },
        };
        let new = self.calls.len() as u32;
        let call = *self
            .call_of
            .entry((rest, point, live, is_choice))
            .or_insert(new);
        if call == new {
            machine.effort.spend(2 * ITEM)?;
            let first = self.items.len() as u32;
            self.calls.push(Call {
                first,
                live,
                is_pure,
                is_unheard,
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
        machine.effort.spend(if index == new { ITEM } else { 1 })
    }

    fn process(&mut self, machine: &mut Machine<'_>, index: u32) -> Result<(), Stop> {
        let Item { call, rest, point } = self.items[index as usize];
        let Call { first, live, .. } = self.calls[call as usize];
        match machine.top(rest) {
            None => {
                self.calls[call as usize].ends.push(index);
                (0..self.calls[call as usize].waiting.len())
                    .try_for_each(|waiting| self.resume(machine, call, waiting, index))
            }
            Some((node, below))
                if node.chooses() && !is_stepped(machine, node, below, index == first) =>
            {
                let alone = machine.push(Rest::FIRST, node);
                let live = live | machine.live(below);
                let callee = self.call(machine, alone, point, live, true)?;
                let Call { waiting, ends, .. } = &mut self.calls[callee as usize];
                waiting.push(Waiting {
                    item: index,
                    onward: Item {
                        call,
                        rest: below,
                        point,
                    },
                    live,
                });
                let waiting = waiting.len() - 1;
                ends.clone()
                    .into_iter()
                    .try_for_each(|end| self.resume(machine, callee, waiting, end))
            }
            Some(_) => {
                let mut moves = std::mem::take(&mut self.moves);
                machine.step(rest, point, &mut moves)?;
                for Move {
                    rest,
                    point,
                    factor,
                    note,
                    ..
                } in moves.drain(..)
                {
                    let world = machine.forget(point.world, live | machine.live(rest));
                    let is_certain =
                        note.is_none() && factor.chance == Chance::ONE && factor.ways == Ways::ONE;
                    self.notes.extend((!is_certain).then_some(note));
                    let factor = if is_certain {
                        NONE
                    } else {
                        self.forest.add_factor(factor)
                    };
                    self.add(
                        machine,
                        Item {
                            call,
                            rest,
                            point: Point { world, ..point },
                        },
                        Term {
                            factor,
                            nodes: [index, NONE],
                        },
                    )?;
                }
                self.moves = moves;
                Ok(())
            }
        }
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
            cursor: if callee.is_unheard {
                before.point.cursor
            } else {
                after.cursor
            },
        };
        self.add(machine, Item { point, ..before }, Term::product(item, end))
    }
}

/// Whether a choice is made in the call at hand. A chain of lists that each end in the next, like a
/// Markov chain, then takes linear time to match.
fn is_stepped(machine: &Machine<'_>, node: Node, below: Rest, is_first: bool) -> bool {
    below == Rest::FIRST && (is_first || (machine.aim == Aim::Texts && machine.recurs(node)))
}
