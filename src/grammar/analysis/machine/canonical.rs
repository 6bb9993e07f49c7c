//! For counting: which items no later choice can tell apart, and points in which such items are made the same.
//!
//! After two cards have been drawn from 78 plain ones, all that matters is that 76 are left.

use std::rc::Rc;

use hashbrown::HashMap;

use super::cursor::Over;
use super::items::{Item, Items};
use super::world::{Binding, Held, World};
use super::{Machine, NO_TEXT, Point};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::graph::Influence;
use crate::grammar::engine::Value;
use crate::grammar::program::{Code, NameId};
use crate::grammar::syntax::normal_name;
use crate::intern::Id;
use crate::source::limits::Stop;

/// The owner of a property with more items than this is taken to be one of a kind.
const MAX_PROPERTY_ITEMS: usize = 64;

/// Whether weights tell kinds apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum KindWeights {
    /// The groups of a kind weigh the same.
    Equal,
    /// A kind may hold groups of any weight, and the heaviest come first.
    Ignored,
}

/// The groups of a list, sorted into kinds whose members are as good as each other.
pub(super) struct Kinds {
    pub(super) members: Vec<Vec<u32>>,
    pub(super) kind_of: Vec<usize>,
}

impl Machine<'_> {
    pub(super) fn kinds(
        &mut self,
        name: NameId,
        items: Id<Items>,
        weights: KindWeights,
    ) -> Result<Rc<Kinds>, Stop> {
        if let Some(known) = self.tables.kinds.get(&(name, items, weights)) {
            return Ok(known.clone());
        }
        let grouped = self.grouped_items(items);
        let mut known = HashMap::new();
        let mut kinds = Kinds {
            members: Vec::new(),
            kind_of: Vec::new(),
        };
        for (index, group) in (0..).zip(&grouped.groups) {
            let shape = self
                .shape(grouped.item(index), self.effects.influence(name))
                .ok_or(index);
            self.effort
                .spend(cost::new_text(shape.as_ref().map_or(0, String::len)))?;
            let weight = (weights == KindWeights::Equal).then_some(group.weight);
            let kind = *known
                .entry((weight, group.count, shape))
                .or_insert_with(|| {
                    kinds.members.push(Vec::new());
                    kinds.members.len() - 1
                });
            kinds.members[kind].push(index);
            kinds.kind_of.push(kind);
        }
        for members in &mut kinds.members {
            members.sort_by_key(|&group| std::cmp::Reverse(grouped.groups[group as usize].weight));
        }
        let kinds = Rc::new(kinds);
        self.tables
            .kinds
            .insert((name, items, weights), kinds.clone());
        Ok(kinds)
    }

    /// The same for items that lead to the same choices. None for one of a kind.
    fn shape(&self, item: Item, influence: Influence) -> Option<String> {
        let program = self.program;
        let text = match (item, influence) {
            (_, Influence::Spelling) => return None,
            (Item::Finished(_), Influence::None) => return Some(String::new()),
            (Item::Compiled(list, item), Influence::None) => {
                return Some(self.actions(program.list(list).code(item as usize)));
            }
            (Item::Finished(text), Influence::Properties) => &self.texts[text],
            (Item::Compiled(list, item), Influence::Properties) => {
                let code = program.list(list).code(item as usize);
                program.fixed_text(code)?
            }
        };
        let mut shape = String::new();
        let owner = [text, "."].concat();
        for property in self.cursors.properties_of(&normal_name(&owner)) {
            let is_fixed = self.effects.usage(property.name).bit == 0
                && self.effects.influence(property.name) == Influence::None;
            let contents = self.state.contents(program, property.name);
            let Value::List(id) = contents.value else {
                return None;
            };
            let is_fixed = is_fixed && contents.conditional_list().is_none();
            if !is_fixed || contents.drawn_count() > 0 || contents.len() > MAX_PROPERTY_ITEMS {
                return None;
            }
            shape.extend(["\n.", property.suffix]);
            for item in 0..contents.len() {
                let actions = self.actions(program.list(id).code(item));
                shape.push_str(&format!(
                    "\n{:?} {} {actions}",
                    program.list(id).notation,
                    contents.weight(item)
                ));
            }
        }
        Some(shape)
    }

    /// A text without its words.
    fn actions(&self, code: Code) -> String {
        let acting = self
            .program
            .walk(code)
            .filter(|&op| self.program.fixed_text(op).is_none());
        acting
            .flat_map(|op| [self.program.written(op), "\0"])
            .collect()
    }

    /// A point for counting that has the same ways ahead of it as this one. The aim must be to count.
    pub(crate) fn canonicalise(&mut self, point: Point) -> Result<Point, Stop> {
        let layers: Vec<Over> = self.layers(point.cursor).collect();
        self.effort.spend(cost::CANONICAL_LAYER * layers.len())?;
        let cursor = layers
            .into_iter()
            .rfold(Id::FIRST, |below, over| self.lay(Over { below, ..over }));
        if let Some(&world) = self.worlds.canonical.get(&point.world) {
            return Ok(Point { world, cursor });
        }
        let mut world: World = self.worlds.all[point.world].clone();
        for (name, binding) in &mut world.bindings {
            *binding = self.canonicalise_binding(*name, *binding)?;
        }
        let world = self.worlds.all.intern(world);
        self.worlds.canonical.insert(point.world, world);
        Ok(Point { world, cursor })
    }

    fn canonicalise_binding(
        &mut self,
        name: NameId,
        mut binding: Binding,
    ) -> Result<Binding, Stop> {
        let Held::Items(items) = binding.held else {
            return Ok(binding);
        };
        self.effort.spend(cost::canonical_binding(
            self.worlds.drawn[binding.drawn].len(),
        ))?;
        if let Items::Texts(None, texts) = &self.tables.items[items] {
            let steers = match self.effects.influence(name) {
                Influence::None => false,
                Influence::Properties => self.cursors.may_own(&self.texts[texts[0]]),
                Influence::Spelling => true,
            };
            binding.held = Held::Items(if steers {
                items
            } else {
                self.one_text(NO_TEXT)
            });
        } else if binding.drawn != Id::FIRST {
            // The first of each kind are marked as drawn, in place of those that were.
            let kinds = self.kinds(name, items, KindWeights::Equal)?;
            let mut taken = HashMap::<usize, usize>::new();
            let first_of_kind = |&group: &u32| {
                let kind = kinds.kind_of[group as usize];
                let taken = taken.entry(kind).or_default();
                *taken += 1;
                kinds.members[kind][*taken - 1]
            };
            let mut drawn: Box<[u32]> = self.worlds.drawn[binding.drawn]
                .iter()
                .map(first_of_kind)
                .collect();
            drawn.sort_unstable();
            binding.drawn = self.worlds.drawn.intern(drawn);
        }
        Ok(binding)
    }
}
