//! What the names hold at one moment of one run, as far as it differs from the state at the start.

use hashbrown::HashMap;

use super::items::Items;
use super::{Machine, Move, Stepped};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::graph::Mask;
use crate::grammar::engine::{Slot, Value};
use crate::grammar::program::{Code, ListId, NameId};
use crate::intern::{Id, Interner};

/// The work of a selection or parameter that has been deferred.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Work {
    Choose(ListId),
    Text(Code),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Held {
    Nothing,
    Items(Id<Items>),
    Deferred(Work),
    /// For a bound: the work has been done, and may have given any of its texts.
    Reprint(Work),
}

/// The groups of items that are drawn, in order.
pub(super) type Drawn = Box<[u32]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Binding {
    pub(super) held: Held,
    pub(super) drawn: Id<Drawn>,
    pub(super) covered: Id<Binding>,
}

impl Binding {
    const NOTHING: Self = Self {
        held: Held::Nothing,
        drawn: Id::FIRST,
        covered: Id::FIRST,
    };

    /// In place of what it holds, with nothing drawn.
    pub(super) fn holding(self, held: Held) -> Self {
        Self {
            held,
            drawn: Id::FIRST,
            ..self
        }
    }
}

/// Work that is deferred although it touches changing names. It is done before anything that it clashes with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pending {
    pub(super) name: NameId,
    pub(super) mask: Mask,
    /// How many earlier pieces of work are under way. To them, this one is still in the future.
    pub(super) hidden: u32,
}

/// `Id::FIRST` is the state at the start.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct World {
    /// In the order of the names.
    pub(super) bindings: Vec<(NameId, Binding)>,
    /// Earliest first.
    pub(super) pending: Vec<Pending>,
}

impl World {
    fn find(&self, name: NameId) -> Result<usize, usize> {
        self.bindings.binary_search_by_key(&name, |&(name, _)| name)
    }

    pub(super) fn bind(&mut self, name: NameId, binding: Binding) {
        match self.find(name) {
            Ok(at) => self.bindings[at] = (name, binding),
            Err(at) => self.bindings.insert(at, (name, binding)),
        }
    }
}

pub(super) struct Worlds {
    pub(super) all: Interner<World>,
    pub(super) drawn: Interner<Drawn>,
    pub(super) bindings: Interner<Binding>,
    pub(super) canonical: HashMap<Id<World>, Id<World>>,
    at_start: HashMap<NameId, Binding>,
}

impl Worlds {
    /// These names start undefined, whatever the state says.
    pub(super) fn without(names: &[NameId]) -> Self {
        Self {
            all: Interner::starting_with(World::default()),
            drawn: Interner::starting_with(Drawn::default()),
            bindings: Interner::starting_with(Binding::NOTHING),
            canonical: HashMap::new(),
            at_start: names.iter().map(|&name| (name, Binding::NOTHING)).collect(),
        }
    }
}

impl Machine<'_> {
    pub(super) fn world(&self, path: &Move) -> &World {
        &self.worlds.all[path.point.world]
    }

    fn known_binding(&self, path: &Move, name: NameId) -> Option<Binding> {
        let world = self.world(path);
        let Ok(at) = world.find(name) else {
            return self.worlds.at_start.get(&name).copied();
        };
        let (_, binding) = world.bindings[at];
        Some(binding)
    }

    pub(super) fn is_defined(&self, path: &Move, name: NameId) -> bool {
        self.known_binding(path, name)
            .map_or(self.state.is_defined(name), |binding| {
                binding.held != Held::Nothing
            })
    }

    pub(super) fn binding(&mut self, path: &Move, name: NameId) -> Binding {
        self.known_binding(path, name).unwrap_or_else(|| {
            let slots: Vec<&Slot> = self.state.layers(name).collect();
            let binding = slots.into_iter().rfold(Binding::NOTHING, |covered, slot| {
                self.binding_of(slot, covered)
            });
            self.worlds.at_start.insert(name, binding);
            binding
        })
    }

    fn binding_of(&mut self, slot: &Slot, covered: Binding) -> Binding {
        let contents = self.state.contents_of(self.program, slot);
        let covered = self.worlds.bindings.intern(covered);
        let mut texts = || {
            (0..contents.len())
                .map(|item| self.texts.intern_copy(contents.plain(item)))
                .collect()
        };
        let items = match slot.value {
            Value::Undefined => {
                return Binding {
                    covered,
                    ..Binding::NOTHING
                };
            }
            Value::List(list) => Items::List(list),
            Value::Item(list, item) => Items::One(list, item),
            Value::Text(_) => Items::Texts(None, texts()),
            Value::Texts(list, _) => Items::Texts(Some(list), texts()),
        };
        let items = self.tables.items.intern(items);
        let grouped = self.grouped_items(items);
        let drawn = (0..)
            .zip(&grouped.groups)
            .filter(|(_, group)| contents.is_drawn(group.item as usize));
        let drawn = self
            .worlds
            .drawn
            .intern(drawn.map(|(index, _)| index).collect());
        Binding {
            held: Held::Items(items),
            drawn,
            covered,
        }
    }

    pub(super) fn alter(&mut self, path: &mut Move, change: impl FnOnce(&mut World)) -> Stepped {
        let mut world = self.world(path).clone();
        change(&mut world);
        self.effort
            .spend(cost::new_world(world.bindings.len() + world.pending.len()))?;
        path.point.world = self.worlds.all.intern(world);
        Ok(())
    }

    /// Drops all that only names outside `live` could show.
    pub(crate) fn forget(&mut self, id: Id<World>, mut live: u64) -> Id<World> {
        let world = &self.worlds.all[id];
        let bit = |name| self.effects.usage(name).bit;
        if world
            .bindings
            .iter()
            .all(|&(name, _)| bit(name) & live != 0)
        {
            return id;
        }
        let mut pending = Vec::new();
        for &work in world.pending.iter().rev() {
            if (bit(work.name) | work.mask.writes) & live != 0 {
                live |= bit(work.name) | work.mask.reads;
                pending.push(work);
            }
        }
        pending.reverse();
        let bindings = world
            .bindings
            .iter()
            .copied()
            .filter(|&(name, _)| bit(name) & live != 0)
            .collect();
        self.worlds.all.intern(World { bindings, pending })
    }
}
