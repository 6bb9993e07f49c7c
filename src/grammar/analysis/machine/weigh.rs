//! Guards and multipliers. As in the engine, the node that wants a pick is run again once they are known.

use std::rc::Rc;

use super::condition::Asker;
use super::items::{GroupedItems, Items};
use super::stack::Undo;
use super::world::Held;
use super::{Machine, Move, Node, Stepped};
use crate::chance::Number;
use crate::grammar::analysis::cost;
use crate::grammar::analysis::graph::Mask;
use crate::grammar::analysis::maths::{Chance, Factor as Share, Ways};
use crate::grammar::program::{Code, Factor, ListId, NameId};
use crate::intern::Id;
use crate::source::limits::Stop;

/// What the weight of each of a list's conditional items is multiplied by.
pub(in crate::grammar::analysis) type Factors = Rc<[Number]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Weighing {
    list: ListId,
    /// The list's name, if it has one, and so may have items drawn.
    name: Option<NameId>,
    pub(super) then: Node,
    /// The world at its start, if anything might change it.
    before: Undo,
    factors: Factors,
    /// How many of the next item's guards and multipliers are done, and their product.
    done: usize,
    product: Number,
}

pub(super) enum Weights {
    AsWritten,
    Known(Id<Factors>),
    /// The move that works them out has been made, and comes back to the node.
    Awaited,
}

impl Weights {
    /// The outer option is none if the node must wait.
    pub(super) fn ready(self) -> Option<Option<Id<Factors>>> {
        match self {
            Self::AsWritten => Some(None),
            Self::Known(factors) => Some(Some(factors)),
            Self::Awaited => None,
        }
    }
}

impl Machine<'_> {
    /// For a pick from a name, by the node `then`.
    pub(super) fn weights_of_name(
        &mut self,
        path: &Move,
        name: NameId,
        then: Node,
    ) -> Result<Weights, Stop> {
        let Held::Items(items) = self.binding(path, name).held else {
            return Ok(Weights::AsWritten);
        };
        match self.tables.items[items].list() {
            Some(list) => self.weights(path, list, Some(name), then),
            None => Ok(Weights::AsWritten),
        }
    }

    pub(super) fn weights(
        &mut self,
        path: &Move,
        list: ListId,
        name: Option<NameId>,
        then: Node,
    ) -> Result<Weights, Stop> {
        if !self.program.list(list).is_conditional() {
            return Ok(Weights::AsWritten);
        }
        if let Some(factors) = self.weighed.take() {
            return Ok(Weights::Known(factors));
        }
        // A selection that is made only now must not be taken for a guard's own doing.
        let mask = self.conditions_mask(list)?;
        if mask.writes != 0 && self.waits_for_selections(path, then, mask)? {
            return Ok(Weights::Awaited);
        }
        let id = self.tables.weighings.intern(Weighing {
            list,
            name,
            then,
            before: (mask.writes != 0).then_some(path.point.world),
            factors: Factors::default(),
            done: 0,
            product: Number::ONE,
        });
        self.go_to(path.clone(), Node::Weigh(id))?;
        Ok(Weights::Awaited)
    }

    fn conditions_mask(&mut self, list: ListId) -> Result<Mask, Stop> {
        let list = self.program.list(list);
        self.effort.spend(list.conditional.len())?;
        let mut mask = Mask::default();
        for &item in &list.conditional {
            for child in self.program.describe(list.code(item as usize)).children {
                for text in self.program.texts_in(child.content) {
                    mask = mask | self.effects.of_text(text);
                }
            }
        }
        Ok(mask)
    }

    /// The item whose guards and multipliers are being worked out. None once all are.
    pub(super) fn weighed_item(&self, id: Id<Weighing>) -> Option<(usize, Code)> {
        let weighing = &self.tables.weighings[id];
        let list = self.program.list(weighing.list);
        let item = *list.conditional.get(weighing.factors.len())? as usize;
        Some((item, list.code(item)))
    }

    /// Starts on the next guard or multiplier.
    pub(super) fn weigh(&mut self, path: Move, id: Id<Weighing>) -> Stepped {
        let weighing = self.tables.weighings[id].clone();
        let Some((item, site)) = self.weighed_item(id) else {
            self.weighed = Some(self.tables.factors.intern(weighing.factors));
            let outcome = self.run(weighing.then, path);
            self.weighed = None;
            return outcome;
        };
        let is_drawn = weighing
            .name
            .is_some_and(|name| self.is_drawn(&path, name, item));
        if is_drawn {
            return self.after_factor(path, id, Number::ZERO);
        }
        match &self.program.factors(site)[weighing.done] {
            Factor::Guard(test) => self.test(path, site, *test, Asker::Guard(id)),
            Factor::Multiplier(number) => self.work_out(path, number.text, Node::Multiplied(id)),
        }
    }

    fn is_drawn(&mut self, path: &Move, name: NameId, item: usize) -> bool {
        let binding = self.binding(path, name);
        let Held::Items(items) = binding.held else {
            return false;
        };
        let group = self.grouped_items(items).group_of(item);
        self.worlds.drawn[binding.drawn].contains(&group)
    }

    pub(super) fn after_multiplier(&mut self, mut path: Move, id: Id<Weighing>) -> Stepped {
        let text = self.close(&mut path);
        let Some((_, site)) = self.weighed_item(id) else {
            return Ok(());
        };
        let Some(totals) = self.decimal_totals(site, text)? else {
            let program = self.program;
            let text = self.texts[text].clone();
            return self.fail(|| program.bad_multiplier(site, &text));
        };
        for (total, share) in totals.iter() {
            let factor = Number::ZERO.max(*total);
            self.after_factor(path.branch(share.clone(), None), id, factor)?;
        }
        Ok(())
    }

    pub(super) fn after_factor(&mut self, path: Move, id: Id<Weighing>, factor: Number) -> Stepped {
        let program = self.program;
        let mut weighing = self.tables.weighings[id].clone();
        let Some((_, site)) = self.weighed_item(id) else {
            return Ok(());
        };
        if self.has_changed_since(&path, weighing.before) {
            return self.fail(|| program.impure_conditions(site));
        }
        let Some(product) = weighing.product.times(factor) else {
            return self.fail(|| program.huge_weights(site));
        };
        weighing.product = product;
        weighing.done += 1;
        if product == Number::ZERO || weighing.done == program.factors(site).len() {
            self.effort.spend(weighing.factors.len())?;
            weighing.factors = [&weighing.factors[..], &[product]].concat().into();
            weighing.done = 0;
            weighing.product = Number::ONE;
        }
        let id = self.tables.weighings.intern(weighing);
        self.go_to(path, Node::Weigh(id))
    }

    fn has_changed_since(&mut self, path: &Move, before: Undo) -> bool {
        let Some(before) = before else { return false };
        let mut earlier = path.clone();
        earlier.point.world = before;
        let bindings = self.world(path).bindings.clone();
        let mut bindings = bindings.into_iter();
        bindings.any(|(name, binding)| self.binding(&earlier, name) != binding)
    }

    /// Whether the row for a number is in play.
    pub(super) fn is_row_in_play(
        &self,
        items: Id<Items>,
        number: i64,
        factors: Option<Id<Factors>>,
    ) -> bool {
        let (Some(list), Some(factors)) = (self.tables.items[items].list(), factors) else {
            return true;
        };
        let list = self.program.list(list);
        let index = list.conditional.binary_search(&(list.row(number) as u32));
        !index.is_ok_and(|index| self.tables.factors[factors][index] == Number::ZERO)
    }

    /// Each group that can come up, other than those `left_out`, with its chance among them.
    pub(super) fn shares(
        &mut self,
        items: Id<Items>,
        factors: Option<Id<Factors>>,
        left_out: impl Fn(&Self, u32) -> bool,
    ) -> Result<Vec<(u32, Share)>, Stop> {
        let grouped: Rc<GroupedItems> = self.grouped_items(items);
        self.effort.spend(cost::scan_groups(grouped.groups.len()))?;
        let groups = grouped.groups.iter();
        let mut weights: Vec<(f64, u64)> = groups
            .map(|group| (group.weight as f64, group.count))
            .collect();
        if let (Some(list), Some(factors)) = (self.tables.items[items].list(), factors) {
            let list = self.program.list(list);
            // Items that are spelled alike have their conditions alike too.
            for &item in &list.conditional {
                weights[grouped.group_of(item as usize) as usize] = (0.0, 0);
            }
            for (&item, factor) in list.conditional.iter().zip(&*self.tables.factors[factors]) {
                let own = list.weights.of(item as usize) as f64 * factor.to_f64();
                let (weight, count) = &mut weights[grouped.group_of(item as usize) as usize];
                *weight += own;
                *count += u64::from(own > 0.0);
            }
        }
        let possible: Vec<(u32, (f64, u64))> = (0..)
            .zip(weights)
            .filter(|&(group, (weight, _))| weight > 0.0 && !left_out(self, group))
            .collect();
        let total: f64 = possible.iter().map(|(_, (weight, _))| weight).sum();
        let share = |(group, (weight, count)): (u32, (f64, u64))| {
            let chance = Chance::from(weight / total);
            let ways = Ways::Few(count);
            (group, Share { chance, ways })
        };
        Ok(possible.into_iter().map(share).collect())
    }
}
