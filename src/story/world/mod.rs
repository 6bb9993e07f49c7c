//! Entities and relationships. Every change is journalled, so going back costs what was changed.

mod gender;
mod value;

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
pub(super) use gender::Variants;
pub(super) use value::{EntityId, Member, Value};
use value::{MEMBER_BYTES, SET_OVERHEAD_MEMBERS};

use super::symbols::Symbol;
use super::syntax::Direction;

/// A relationship's identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Link {
    pub(super) left: EntityId,
    pub(super) right: EntityId,
    pub(super) direction: Direction,
}

impl Link {
    pub(super) fn new(left: EntityId, direction: Direction, right: EntityId) -> Self {
        match direction {
            Direction::Mutual => Self {
                left: left.min(right),
                right: left.max(right),
                direction,
            },
            Direction::OneWay => Self {
                left,
                right,
                direction,
            },
        }
    }
}

/// What has attributes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Owner {
    Entity(EntityId),
    Link(Link),
}

/// In order of symbol. None is empty.
type Attributes = Vec<(Symbol, Value)>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Entity {
    pub(super) kind: Symbol,
    /// The name in its declaration.
    pub(super) name: Symbol,
    attributes: Attributes,
    /// Those with which it has any relationship, either way: the index that queries follow.
    pub(super) neighbours: BTreeSet<EntityId>,
}

#[derive(Clone, Debug)]
enum Change {
    Created,
    Replaced(Owner, Symbol, Value),
    Added(Owner, Symbol, Member),
    Removed(Owner, Symbol, Member),
    /// With what the attribute followed before.
    Gendered(EntityId, Symbol, Option<Box<Variants>>),
}

#[derive(Clone, Debug)]
struct JournalEntry {
    change: Change,
    /// About how much memory the change took.
    bytes: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct World {
    entities: Vec<Entity>,
    by_kind: HashMap<Symbol, Vec<EntityId>>,
    links: HashMap<Link, Attributes>,
    /// The attributes that follow their entity's gender. Their present values are among the others.
    gendered: BTreeMap<(EntityId, Symbol), Box<Variants>>,
    journal: Vec<JournalEntry>,
    bytes: usize,
}

/// Rough sizes, with room for the growth of the tables that hold them.
const ENTITY_BYTES: usize = 96;
const ATTRIBUTE_BYTES: usize = 96;
const LINK_BYTES: usize = 256;

static EMPTY: Value = Value::Empty;

impl World {
    pub(super) fn entity(&self, id: EntityId) -> &Entity {
        &self.entities[id.0 as usize]
    }

    pub(super) fn entities(&self) -> impl Iterator<Item = (EntityId, &Entity)> {
        (0..).map(EntityId).zip(&self.entities)
    }

    /// In order of id.
    pub(super) fn of_kind(&self, kind: Symbol) -> &[EntityId] {
        self.by_kind.get(&kind).map_or(&[], Vec::as_slice)
    }

    pub(super) fn links(&self) -> Vec<Link> {
        let mut links: Vec<Link> = self.links.keys().copied().collect();
        links.sort_unstable();
        links
    }

    #[inline]
    pub(super) fn attributes(&self, owner: Owner) -> &[(Symbol, Value)] {
        match owner {
            Owner::Entity(id) => &self.entity(id).attributes,
            Owner::Link(link) => self.links.get(&link).map_or(&[], Vec::as_slice),
        }
    }

    #[inline]
    pub(super) fn get(&self, owner: Owner, attribute: Symbol) -> &Value {
        let attributes = self.attributes(owner);
        attributes
            .binary_search_by_key(&attribute, |&(name, _)| name)
            .map_or(&EMPTY, |at| &attributes[at].1)
    }

    /// About how much memory the world and its journal hold.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn create(&mut self, kind: Symbol, name: Symbol) -> EntityId {
        let id = EntityId(self.entities.len() as u32);
        self.entities.push(Entity {
            kind,
            name,
            attributes: Vec::new(),
            neighbours: BTreeSet::new(),
        });
        self.by_kind.entry(kind).or_default().push(id);
        self.record(Change::Created, ENTITY_BYTES);
        id
    }

    pub(super) fn set(&mut self, owner: Owner, attribute: Symbol, value: Value) {
        let bytes = value.own_bytes() + self.room_needed(owner, attribute);
        let old = self.edit(owner, attribute, |held| std::mem::replace(held, value));
        self.record(Change::Replaced(owner, attribute, old), bytes);
    }

    pub(super) fn add(&mut self, owner: Owner, attribute: Symbol, member: &Member) {
        let held = self.get(owner, attribute);
        if !held.contains(member) {
            let overhead = if held.len() == 1 {
                SET_OVERHEAD_MEMBERS
            } else {
                0
            };
            let members = held.shared_len() + 1 + overhead;
            let text = if let Member::String(text) = member {
                text.len()
            } else {
                0
            };
            let bytes = members * MEMBER_BYTES + text + self.room_needed(owner, attribute);
            self.edit(owner, attribute, |held| held.insert(member.clone()));
            self.record(Change::Added(owner, attribute, member.clone()), bytes);
        }
    }

    pub(super) fn remove(&mut self, owner: Owner, attribute: Symbol, member: &Member) {
        let held = self.get(owner, attribute);
        if held.contains(member) {
            let bytes = held.shared_len() * MEMBER_BYTES;
            self.edit(owner, attribute, |held| held.remove(member));
            self.record(Change::Removed(owner, attribute, member.clone()), bytes);
        }
    }

    /// A point that [`Self::roll_back`] can return to.
    pub(super) fn mark(&self) -> u32 {
        self.journal.len() as u32
    }

    pub(super) fn roll_back(&mut self, mark: u32) {
        while self.mark() > mark
            && let Some(JournalEntry { change, bytes }) = self.journal.pop()
        {
            self.bytes -= bytes as usize;
            match change {
                Change::Created => {
                    if let Some(entity) = self.entities.pop()
                        && let Some(of_kind) = self.by_kind.get_mut(&entity.kind)
                    {
                        of_kind.pop();
                    }
                }
                Change::Gendered(entity, attribute, old) => {
                    drop(self.swap_variants(entity, attribute, old))
                }
                Change::Replaced(owner, attribute, old) => {
                    self.edit(owner, attribute, |held| *held = old)
                }
                Change::Added(owner, attribute, member) => {
                    self.edit(owner, attribute, |held| held.remove(&member))
                }
                Change::Removed(owner, attribute, member) => {
                    self.edit(owner, attribute, |held| held.insert(member))
                }
            }
        }
    }

    fn record(&mut self, change: Change, bytes: usize) {
        let bytes = u32::try_from(bytes + size_of::<JournalEntry>()).unwrap_or(u32::MAX);
        self.journal.push(JournalEntry { change, bytes });
        self.bytes += bytes as usize;
    }

    fn room_needed(&self, owner: Owner, attribute: Symbol) -> usize {
        match owner {
            _ if !self.get(owner, attribute).is_empty() => 0,
            Owner::Link(link) if !self.links.contains_key(&link) => LINK_BYTES + ATTRIBUTE_BYTES,
            _ => ATTRIBUTE_BYTES,
        }
    }

    /// Changes one value in place, and keeps the index of neighbours true.
    fn edit<T>(
        &mut self,
        owner: Owner,
        attribute: Symbol,
        change: impl FnOnce(&mut Value) -> T,
    ) -> T {
        let attributes = match owner {
            Owner::Entity(id) => &mut self.entities[id.0 as usize].attributes,
            Owner::Link(link) => self
                .links
                .entry(link)
                .or_insert_with(|| Vec::with_capacity(1)),
        };
        let was_bare = attributes.is_empty();
        let at = attributes
            .binary_search_by_key(&attribute, |&(name, _)| name)
            .unwrap_or_else(|at| {
                attributes.insert(at, (attribute, Value::Empty));
                at
            });
        let (_, value) = &mut attributes[at];
        let result = change(value);
        if value.is_empty() {
            attributes.remove(at);
        }
        match owner {
            Owner::Link(link) if attributes.is_empty() => {
                self.links.remove(&link);
                self.index_pair(link.left, link.right);
            }
            Owner::Link(link) if was_bare => self.index_pair(link.left, link.right),
            _ => {}
        }
        result
    }

    fn index_pair(&mut self, one: EntityId, other: EntityId) {
        let ways = [
            (one, Direction::Mutual, other),
            (one, Direction::OneWay, other),
            (other, Direction::OneWay, one),
        ];
        let related = ways
            .iter()
            .any(|&(left, way, right)| self.links.contains_key(&Link::new(left, way, right)));
        for (from, to) in [(one, other), (other, one)] {
            let neighbours = &mut self.entities[from.0 as usize].neighbours;
            if related {
                neighbours.insert(to);
            } else {
                neighbours.remove(&to);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{EntityId, Link, Member, Owner, Value, World};
    use crate::chance::Generator;
    use crate::story::symbols::Symbol;
    use crate::story::syntax::Direction;

    fn change_at_random(world: &mut World, random: &mut Generator) {
        let mut entity = || EntityId(random.index(world.entities.len()) as u32);
        let left = entity();
        let right = entity();
        let links = [Direction::Mutual, Direction::OneWay]
            .map(|way| Owner::Link(Link::new(left, way, right)));
        let owner = [Owner::Entity(left), links[0], links[1]][random.index(3)];
        let attribute = [Symbol::NAME, Symbol::GENDER][random.index(2)];
        let member = Member::Number(random.below(3).into());
        match random.below(12) {
            0 => drop(world.create(attribute, Symbol::NAME)),
            1..=2 => world.set(owner, attribute, Value::Empty),
            3..=4 => world.set(
                owner,
                attribute,
                world.get(Owner::Entity(right), attribute).clone(),
            ),
            5..=8 => world.add(owner, attribute, &member),
            _ => world.remove(owner, attribute, &member),
        }
    }

    #[test]
    fn rolling_back_restores_everything_the_index_included() {
        for seed in 0..200 {
            let mut world = World::default();
            let mut random = Generator::from_key(seed);
            world.create(Symbol::NAME, Symbol::NAME);
            for _ in 0..30 {
                change_at_random(&mut world, &mut random);
            }
            let before = world.clone();
            let mark = world.mark();
            for _ in 0..30 {
                change_at_random(&mut world, &mut random);
            }
            world.roll_back(mark);
            assert_eq!(
                (&world.entities, &world.links, world.bytes),
                (&before.entities, &before.links, before.bytes)
            );
            assert_eq!(
                world.of_kind(Symbol::GENDER),
                before.of_kind(Symbol::GENDER)
            );
        }
    }
}
