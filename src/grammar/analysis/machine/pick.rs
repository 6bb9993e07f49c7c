//! Takes every item that a list offers.

use super::stock::{Item, Items};
use super::world::{Binding, Held};
use super::{Aim, Machine, Move, Note, Stepped};
use crate::grammar::analysis::maths::{Chance, Factor, Ways};
use crate::grammar::program::{ListId, NameId};
use crate::grammar::syntax::Take;
use crate::source::limits::Stop;

impl Machine<'_> {
    /// None if the name has nothing to give. Else the one group that a row number allows, if it does.
    pub(super) fn offers(
        &mut self,
        path: &Move,
        name: NameId,
        row: Option<i64>,
    ) -> Option<Option<u32>> {
        let binding = self.binding(path, name);
        let stock = match binding.held {
            Held::Nothing => return None,
            Held::PutOff(_) | Held::Echo(_) => return Some(None),
            Held::Items(items) => self.stock(items),
        };
        let drawn = &self.worlds.drawn[binding.drawn];
        match row.map(|number| stock.row(self.program, number)) {
            Some(group) => drawn.binary_search(&group).is_err().then_some(Some(group)),
            None => (stock.weight_left(drawn) > 0).then_some(None),
        }
    }

    pub(super) fn pick(
        &mut self,
        path: Move,
        name: NameId,
        take: Take,
        only: Option<u32>,
    ) -> Stepped {
        let binding = self.binding(&path, name);
        let Held::Items(items) = binding.held else {
            return self.select(path, name, true);
        };
        let stock = self.stock(items);
        let drawn = self.worlds.drawn[binding.drawn].clone();
        let left = stock.weight_left(&drawn);
        let is_in = |group: &u32| drawn.binary_search(group).is_err();
        self.effort.spend(if only.is_some() {
            0
        } else {
            stock.groups.len() / 4
        })?;
        let kinds = (only.is_none() && self.aim != Aim::Texts)
            .then(|| self.kinds(name, items, self.aim == Aim::Bound))
            .transpose()?;
        // Each group with the one that is marked as drawn in its place, and how many it stands for.
        let offered: Vec<(u32, u32, usize)> = match (only, &kinds) {
            (Some(group), _) => vec![(group, group, 1)],
            (None, None) => (0..stock.groups.len() as u32)
                .filter(is_in)
                .map(|group| (group, group, 1))
                .collect(),
            (None, Some(kinds)) => {
                let left_of = kinds
                    .members
                    .iter()
                    .map(|kind| kind.iter().copied().filter(is_in));
                let firsts = left_of
                    .map(|mut left| left.next().map(|first| (first, first, 1 + left.count())));
                if self.aim == Aim::Count {
                    firsts.flatten().collect()
                } else {
                    let firsts: Vec<_> = firsts.collect();
                    (0..)
                        .zip(&kinds.kind_of)
                        .filter_map(|(group, &kind)| Some((group, firsts[kind]?.0, 1)))
                        .collect()
                }
            }
        };
        for (index, marked, alike) in offered {
            let group = &stock.groups[index as usize];
            let mut path = path.clone();
            if only.is_none() {
                path.factor = Factor {
                    chance: Chance::ratio(group.weight, left),
                    ways: Ways::Few(group.count * alike as u64),
                };
            }
            let item = stock.item(index);
            if path.factor.chance.is_zero()
                || !self.start_item(&mut path, item, Some((name, take)))?
            {
                continue;
            }
            if take == Take::Draw {
                let (before, after) =
                    drawn.split_at(drawn.partition_point(|&other| other < marked));
                self.effort.spend(2 + drawn.len() / 4)?;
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

    pub(super) fn choose(&mut self, path: Move, list: ListId) -> Stepped {
        for (item, factor) in self.choices(list) {
            let mut path = Move {
                factor,
                ..path.clone()
            };
            let item = Item::Compiled(list, item);
            if self.start_item(&mut path, item, None)? {
                self.go_into(path, item)?;
            }
        }
        Ok(())
    }

    /// The items of a list that has no name, and so has nothing drawn.
    pub(super) fn choices(&mut self, list: ListId) -> Vec<(u32, Factor)> {
        let items = self.stocks.items.intern(Items::List(list));
        let stock = self.stock(items);
        let total = stock.weight_left(&[]);
        let possible = stock.groups.iter().filter(|group| group.weight > 0);
        possible
            .map(|group| {
                (
                    group.item,
                    Factor {
                        chance: Chance::ratio(group.weight, total),
                        ways: Ways::Few(group.count),
                    },
                )
            })
            .collect()
    }

    /// Says the text that the item starts with. False if that rules it out.
    fn start_item(
        &mut self,
        path: &mut Move,
        item: Item,
        from: Option<(NameId, Take)>,
    ) -> Result<bool, Stop> {
        match item {
            Item::Compiled(list, item) => {
                path.note = Some(Note::Item(from, list, item));
                self.feed(
                    path,
                    self.program
                        .literal(self.program.list(list).code(item as usize)),
                )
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
