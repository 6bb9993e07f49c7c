//! Earley's parser, carrying the total chance of every item (after Stolcke).
//!
//! A name that can be empty is stepped over at once, at its chance of being so. Chance reaches an
//! item in increments: longer spans wait for shorter ones, and rules that lead round in a circle
//! pass on ever smaller amounts until these no longer change the sum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::grammar::{Grammar, Slot};
use super::reading::Reading;
use crate::chance::Chance;
use crate::maths::Condensation;
use crate::rules::rewrite::{PieceId, RuleSet};
use crate::source::limits::{Budget, Stop};

const MAX_ITEMS: usize = 4_000_000;
/// Looking at an alternative's first word costs this much less than a step.
const FIRST_WORDS_PER_STEP: usize = 16;

/// How an item first came about.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Predicted,
    Word,
    Empty,
    /// The finished item of the name that it stepped over.
    Finished(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// The next slot.
    pub(super) slot: u32,
    pub(super) origin: u32,
    pub(super) previous: u32,
    pub(super) cause: Cause,
    chance: Chance,
}

/// A name that ends at the present position.
struct Finished {
    item: u32,
    total: Chance,
    /// The part of the total that has not been passed on.
    pending: Option<Chance>,
}

/// A finished name whose chance is to be passed on. The greatest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    /// The latest first.
    origin: u32,
    /// Parts before wholes.
    component: Reverse<u32>,
    arrival: Reverse<u64>,
    name: u32,
}

pub(super) enum Outcome {
    /// The chance, and the finished item of the start, unless the text is empty.
    Match(Chance, Option<u32>),
    Stuck(Stuck),
}

/// How far a text fits.
#[derive(Default)]
pub(super) struct Stuck {
    pub(super) matched: usize,
    /// The words that could come next, in no order and with repeats.
    pub(super) expected: Vec<PieceId>,
    pub(super) could_end: bool,
}

pub(super) struct Chart<'a, 'b> {
    grammar: &'a Grammar,
    set: &'a RuleSet,
    text: &'a Reading<'a>,
    /// By name: its chance of being empty, if it can be.
    empty: Vec<Option<Chance>>,
    /// Of the graph in which a name leads to those that can make up all of it.
    units: Condensation,
    budget: &'a mut Budget<'b>,
    pub(super) items: Vec<Item>,
    /// By name: whether it has stood for some stretch of the text, perhaps an empty one.
    pub(super) used: Vec<bool>,
    /// By position: the items whose word ends there.
    arriving: HashMap<u32, Vec<u32>>,
    /// By position and name: the items that wait for it there.
    waiting: HashMap<(u32, u32), Vec<u32>>,
    position: u32,
    /// By slot and origin: the items at the present position.
    here: HashMap<(u32, u32), u32>,
    predicted: Vec<u32>,
    /// The items here whose next slot is a word.
    scanners: Vec<u32>,
    /// By origin and name.
    finished: HashMap<(u32, u32), Finished>,
    due: BinaryHeap<Due>,
    arrivals: u64,
}

impl<'a, 'b> Chart<'a, 'b> {
    pub(super) fn new(
        grammar: &'a Grammar,
        set: &'a RuleSet,
        text: &'a Reading<'a>,
        empty: Vec<Option<Chance>>,
        budget: &'a mut Budget<'b>,
    ) -> Self {
        let whole = |first: u32| {
            let mut never_empty = grammar.from(first).filter(
                |slot| !matches!(*slot, Slot::Name(name) if empty[name as usize].is_some()),
            );
            match (never_empty.next(), never_empty.next()) {
                (None, _) => grammar.names_from(first).collect(),
                (Some(Slot::Name(name)), None) => vec![name],
                _ => Vec::new(),
            }
        };
        let edges: Vec<Vec<u32>> = grammar
            .names
            .iter()
            .map(|name| {
                name.alternatives
                    .iter()
                    .flat_map(|&first| whole(first))
                    .collect()
            })
            .collect();

        let units = Condensation::new(&edges);
        Self {
            grammar,
            set,
            text,
            empty,
            units,
            budget,
            items: Vec::new(),
            used: vec![false; grammar.names.len()],
            arriving: HashMap::default(),
            waiting: HashMap::default(),
            position: 0,
            here: HashMap::default(),
            predicted: Vec::new(),
            scanners: Vec::new(),
            finished: HashMap::default(),
            due: BinaryHeap::new(),
            arrivals: 0,
        }
    }

    pub(super) fn parse(&mut self) -> Result<Outcome, Stop> {
        self.predicted.push(Grammar::START);
        loop {
            self.complete()?;
            self.predict()?;
            let whole = match self.position {
                0 => self.empty[Grammar::START as usize].map(|chance| (chance, None)),
                _ => self
                    .finished
                    .get(&(0, Grammar::START))
                    .map(|start| (start.total, Some(start.item))),
            };
            let matched = self.position as usize;
            if matched == self.text.len()
                && let Some((chance, item)) = whole
            {
                return Ok(Outcome::Match(chance.min(Chance::ONE).tidied(), item));
            }
            for &item in &self.scanners {
                let slot = self.items[item as usize].slot;
                if let Slot::Word(word) = self.grammar.slots[slot as usize]
                    && self.fits(slot)
                {
                    let end = self.position + self.text.length_of(self.set.spelling(word)) as u32;
                    self.arriving.entry(end).or_default().push(item);
                }
            }
            if self.arriving.is_empty() {
                return Ok(Outcome::Stuck(Stuck {
                    matched,
                    expected: self.expected(),
                    could_end: whole.is_some(),
                }));
            }
            self.position += 1;
            self.here.clear();
            self.predicted.clear();
            self.scanners.clear();
            self.finished.clear();
            for previous in self.arriving.remove(&self.position).unwrap_or_default() {
                let item = self.items[previous as usize];
                self.add(Item {
                    slot: item.slot + 1,
                    previous,
                    cause: Cause::Word,
                    ..item
                })?;
            }
        }
    }

    /// Whether the slot is anything but a word other than the next one.
    fn fits(&self, slot: u32) -> bool {
        match self.grammar.slots[slot as usize] {
            Slot::Word(word) => self
                .text
                .has_at(self.position as usize, self.set.spelling(word)),
            _ => true,
        }
    }

    fn predict(&mut self) -> Result<(), Stop> {
        let mut next = 0;
        while let Some(&name) = self.predicted.get(next) {
            let entry = &self.grammar.names[name as usize];
            self.budget
                .spend((entry.alternatives.len() / FIRST_WORDS_PER_STEP) as u64)?;
            for &slot in &entry.alternatives {
                if self.fits(slot) {
                    self.add(Item {
                        slot,
                        origin: self.position,
                        previous: 0,
                        cause: Cause::Predicted,
                        chance: entry.weight.into(),
                    })?;
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Passes on the chance of each name that has finished to the items that waited for it.
    fn complete(&mut self) -> Result<(), Stop> {
        while let Some(Due { origin, name, .. }) = self.due.pop() {
            let Some(finished) = self.finished.get_mut(&(origin, name)) else {
                continue;
            };
            let increment = finished.pending.take().unwrap_or(Chance::ZERO);
            let cause = Cause::Finished(finished.item);
            let Some(waiting) = self.waiting.remove(&(origin, name)) else {
                continue;
            };
            for &previous in &waiting {
                let item = self.items[previous as usize];
                self.add(Item {
                    slot: item.slot + 1,
                    previous,
                    cause,
                    chance: item.chance * increment,
                    ..item
                })?;
            }
            self.waiting.insert((origin, name), waiting);
        }
        Ok(())
    }

    /// Adds to the chance of an item, and to those that follow from it over empty names.
    fn add(&mut self, mut item: Item) -> Result<(), Stop> {
        loop {
            self.budget.spend(1)?;
            let index = *self
                .here
                .entry((item.slot, item.origin))
                .or_insert(self.items.len() as u32);
            let is_new = index as usize == self.items.len();
            match self.items.get_mut(index as usize) {
                Some(known) => known.chance += item.chance,
                None if index as usize >= MAX_ITEMS => return Err(Stop::Memory),
                None => self.items.push(item),
            }
            let name = match self.grammar.slots[item.slot as usize] {
                Slot::Name(name) => name,
                Slot::Word(_) => {
                    if is_new {
                        self.scanners.push(index);
                    }
                    return Ok(());
                }
                Slot::End(name) => {
                    self.finish(name, index, item);
                    return Ok(());
                }
            };
            if is_new {
                let waiting = self.waiting.entry((self.position, name)).or_default();
                if waiting.is_empty() {
                    self.predicted.push(name);
                }
                waiting.push(index);
            }
            let Some(empty) = self.empty[name as usize] else {
                return Ok(());
            };
            self.used[name as usize] = true;
            item = Item {
                slot: item.slot + 1,
                previous: index,
                cause: Cause::Empty,
                chance: item.chance * empty,
                ..item
            };
        }
    }

    fn finish(&mut self, name: u32, index: u32, item: Item) {
        if item.origin == self.position {
            return;
        }
        self.used[name as usize] = true;
        let is_new = !self.finished.contains_key(&(item.origin, name));
        let finished = self
            .finished
            .entry((item.origin, name))
            .or_insert(Finished {
                item: index,
                total: Chance::ZERO,
                pending: None,
            });
        let before = finished.total;
        finished.total += item.chance;
        if let Some(pending) = &mut finished.pending {
            *pending += item.chance;
        } else if is_new || finished.total > before {
            finished.pending = Some(item.chance);
            self.arrivals += 1;
            self.due.push(Due {
                origin: item.origin,
                component: Reverse(self.units.of(name as usize)),
                arrival: Reverse(self.arrivals),
                name,
            });
        }
    }

    fn expected(&self) -> Vec<PieceId> {
        let begun = self
            .scanners
            .iter()
            .map(|&item| self.items[item as usize].slot);
        let fresh = self
            .predicted
            .iter()
            .flat_map(|&name| &self.grammar.names[name as usize].alternatives);
        let word = |slot: u32| self.grammar.slots[slot as usize].word();
        begun.chain(fresh.copied()).filter_map(word).collect()
    }
}
