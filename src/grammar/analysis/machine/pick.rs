//! Takes every item that a list offers.

use super::canonical::KindWeights;
use super::cursor::Visibility;
use super::items::{Group, GroupedItems, Item, Items};
use super::weigh::Factors;
use super::world::{Binding, Held};
use super::{Aim, Machine, Move, Node, Note, Stepped};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::maths::{Chance, Factor, Ways};
use crate::grammar::program::{ListId, NameId};
use crate::grammar::syntax::Take;
use crate::intern::Id;
use crate::source::limits::Stop;

/// Which groups of items a reference may take.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) enum Allowed {
    Any,
    /// The group that a row number leads to, or that has been chosen already.
    Only(u32),
    /// Those that guards and multipliers leave in play.
    Weighted(Id<Factors>),
}

/// A group of items that can come up.
#[derive(Clone, Copy)]
struct Candidate {
    group: u32,
    /// The group that a draw marks as gone in its place.
    marked: u32,
    /// How many groups it stands for.
    alike: usize,
}

impl Candidate {
    fn new(group: u32, alike: usize) -> Self {
        Self {
            group,
            marked: group,
            alike,
        }
    }
}

impl Machine<'_> {
    /// None if the name has nothing to give.
    pub(super) fn offers(
        &mut self,
        path: &Move,
        name: NameId,
        row: Option<i64>,
        factors: Option<Id<Factors>>,
    ) -> Result<Option<Allowed>, Stop> {
        let binding = self.binding(path, name);
        let items = match binding.held {
            Held::Nothing => return Ok(None),
            Held::Deferred(_) | Held::Reprint(_) => return Ok(Some(Allowed::Any)),
            Held::Items(items) => items,
        };
        let grouped = self.grouped_items(items);
        let drawn = &self.worlds.drawn[binding.drawn];
        Ok(match (row, factors) {
            (Some(number), _) => {
                let group = grouped.row(self.program, number);
                let is_left = drawn.binary_search(&group).is_err();
                (is_left && self.is_row_in_play(items, number, factors))
                    .then_some(Allowed::Only(group))
            }
            (None, None) => (grouped.weight_left(drawn) > 0).then_some(Allowed::Any),
            (None, Some(factors)) => {
                let shares = self.shares_left(binding, items, factors)?;
                (!shares.is_empty()).then_some(Allowed::Weighted(factors))
            }
        })
    }

    fn shares_left(
        &mut self,
        binding: Binding,
        items: Id<Items>,
        factors: Id<Factors>,
    ) -> Result<Vec<(u32, Factor)>, Stop> {
        self.shares(items, Some(factors), |machine, group| {
            machine.worlds.drawn[binding.drawn]
                .binary_search(&group)
                .is_ok()
        })
    }

    pub(super) fn pick(
        &mut self,
        path: Move,
        name: NameId,
        take: Take,
        allowed: Allowed,
    ) -> Stepped {
        let binding = self.binding(&path, name);
        let Held::Items(items) = binding.held else {
            return self.select(path, name, Visibility::Printed);
        };
        let grouped = self.grouped_items(items);
        let drawn = self.worlds.drawn[binding.drawn].clone();
        let left = grouped.weight_left(&drawn);
        let mut shares = Vec::new();
        let candidates = match allowed {
            Allowed::Weighted(factors) => {
                shares = self.shares_left(binding, items, factors)?;
                let groups = shares.iter();
                groups.map(|&(group, _)| Candidate::new(group, 1)).collect()
            }
            Allowed::Only(group) => vec![Candidate::new(group, 1)],
            Allowed::Any => self.candidates(name, items, &grouped, &drawn)?,
        };
        let mut shares = shares.into_iter();
        for Candidate {
            group: index,
            marked,
            alike,
        } in candidates
        {
            let group = &grouped.groups[index as usize];
            let mut path = path.clone();
            if let Some((_, share)) = shares.next() {
                path.factor = share;
            } else if allowed == Allowed::Any {
                path.factor = Factor {
                    chance: Chance::ratio(group.weight, left),
                    ways: Ways::Few(group.count * alike as u64),
                };
            }
            let item = grouped.item(index);
            if path.factor.chance.is_zero()
                || !self.start_item(&mut path, item, Some((name, take)))?
            {
                continue;
            }
            if take == Take::Draw {
                let (before, after) =
                    drawn.split_at(drawn.partition_point(|&other| other < marked));
                self.effort.spend(cost::draw(drawn.len()))?;
                let drawn = self
                    .worlds
                    .drawn
                    .intern([before, &[marked], after].concat().into());
                self.alter(&mut path, |world| {
                    world.bind(name, Binding { drawn, ..binding })
                })?;
            }
            self.go_into(path, item)?;
        }
        Ok(())
    }

    fn candidates(
        &mut self,
        name: NameId,
        items: Id<Items>,
        grouped: &GroupedItems,
        drawn: &[u32],
    ) -> Result<Vec<Candidate>, Stop> {
        self.effort.spend(cost::scan_groups(grouped.groups.len()))?;
        let is_left = |group: &u32| drawn.binary_search(group).is_err();
        let first_left = |members: &Vec<u32>| {
            let mut left = members.iter().copied().filter(is_left);
            Some(Candidate::new(left.next()?, 1 + left.count()))
        };
        Ok(match self.aim {
            Aim::Texts => (0..grouped.groups.len() as u32)
                .filter(is_left)
                .map(|group| Candidate::new(group, 1))
                .collect(),
            // One group stands for all of its kind.
            Aim::Count => {
                let kinds = self.kinds(name, items, KindWeights::Ignored)?;
                kinds.members.iter().filter_map(first_left).collect()
            }
            // Any group may come up, even a drawn one, while one of its kind is left to mark.
            Aim::Bound => {
                let kinds = self.kinds(name, items, KindWeights::Equal)?;
                let firsts: Vec<_> = kinds.members.iter().map(first_left).collect();
                let candidate = |(group, &kind): (u32, &usize)| {
                    Some(Candidate {
                        group,
                        marked: firsts[kind]?.group,
                        alike: 1,
                    })
                };
                (0..).zip(&kinds.kind_of).filter_map(candidate).collect()
            }
        })
    }

    pub(super) fn choose(&mut self, path: Move, list: ListId) -> Stepped {
        let Some(factors) = self.weights(&path, list, None, Node::Choose(list))?.ready() else {
            return Ok(());
        };
        let choices = self.choices(list, factors)?;
        if choices.is_empty() {
            return self.go(path);
        }
        for (item, factor) in choices {
            let mut path = path.branch(factor, None);
            let item = Item::Compiled(list, item);
            if self.start_item(&mut path, item, None)? {
                self.go_into(path, item)?;
            }
        }
        Ok(())
    }

    /// The items of a list that has no name, and so has nothing drawn.
    pub(super) fn choices(
        &mut self,
        list: ListId,
        factors: Option<Id<Factors>>,
    ) -> Result<Vec<(u32, Factor)>, Stop> {
        let items = self.tables.items.intern(Items::List(list));
        let grouped = self.grouped_items(items);
        if factors.is_some() {
            let shares = self.shares(items, factors, |_, _| false)?.into_iter();
            let first_item = |(group, share)| (grouped.groups[group as usize].item, share);
            return Ok(shares.map(first_item).collect());
        }
        let total = grouped.weight_left(&[]);
        let possible = grouped.groups.iter().filter(|group| group.weight > 0);
        let choice = |group: &Group| {
            let chance = Chance::ratio(group.weight, total);
            let ways = Ways::Few(group.count);
            (group.item, Factor { chance, ways })
        };
        Ok(possible.map(choice).collect())
    }

    /// Prints the text that the item starts with. False if that rules it out.
    fn start_item(
        &mut self,
        path: &mut Move,
        item: Item,
        from: Option<(NameId, Take)>,
    ) -> Result<bool, Stop> {
        match item {
            Item::Compiled(list, item) => {
                path.note = Some(Note::Item(from, list, item));
                let code = self.program.list(list).code(item as usize);
                self.feed(path, self.program.literal(code))
            }
            Item::Finished(text) => {
                path.note = from.map(|(name, take)| Note::Kept(name, take, text));
                self.feed(path, &self.texts[text].clone())
            }
        }
    }

    fn go_into(&mut self, path: Move, item: Item) -> Stepped {
        match item {
            Item::Compiled(list, item) => {
                self.go_past_literal(path, self.program.list(list).code(item as usize))
            }
            Item::Finished(_) => self.go(path),
        }
    }
}
