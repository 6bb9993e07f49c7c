//! The world, as values that can be shown.

use serde::Serialize;

use super::describe::Describer;
use super::program::Story;
use super::syntax::Direction;
use super::world::{EntityId, Link, Owner, World};

/// Of a larger set, the rest are counted.
const MAX_MEMBERS: usize = 200;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct WorldState {
    /// False if it is only some entities, and the relationships that they are in.
    pub(crate) is_whole: bool,
    pub(crate) entities: Vec<EntityState>,
    pub(crate) relationships: Vec<Relationship>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct EntityState {
    pub(crate) kind: String,
    pub(crate) name: String,
    pub(crate) attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Relationship {
    pub(crate) left: String,
    pub(crate) right: String,
    pub(crate) is_mutual: bool,
    pub(crate) attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    /// As a story's author would write it.
    pub(crate) value: String,
}

/// The entities by type, and every relationship.
pub(super) fn describe_world(story: &Story, world: &World) -> WorldState {
    let mut entities: Vec<EntityId> = world.entities().map(|(id, _)| id).collect();
    entities.sort_by_key(|&id| world.of_kind(world.entity(id).kind)[0]);
    WorldState {
        is_whole: true,
        ..describe(story, world, &entities, &world.links())
    }
}

/// Some entities, in order, and every relationship that one of them is in.
pub(super) fn describe_entities(story: &Story, world: &World, entities: &[EntityId]) -> WorldState {
    let is_wanted = |entity: EntityId| entities.binary_search(&entity).is_ok();
    let mut links = world.links();
    links.retain(|link| is_wanted(link.left) || is_wanted(link.right));
    describe(story, world, entities, &links)
}

fn describe(story: &Story, world: &World, entities: &[EntityId], links: &[Link]) -> WorldState {
    let describer = Describer::new(story, world);
    let attributes = |owner: Owner| {
        let mut attributes = Vec::new();
        for (name, value) in world.attributes(owner) {
            attributes.push(Attribute {
                name: story.symbols.name(*name).to_owned(),
                value: describer.value(value, MAX_MEMBERS),
            });
        }
        attributes
    };
    let entities = entities.iter().map(|&id| EntityState {
        kind: story.symbols.name(world.entity(id).kind).to_owned(),
        name: describer.entity(id),
        attributes: attributes(Owner::Entity(id)),
    });
    let relationships = links.iter().map(|&link| Relationship {
        left: describer.entity(link.left),
        right: describer.entity(link.right),
        is_mutual: link.direction == Direction::Mutual,
        attributes: attributes(Owner::Link(link)),
    });
    WorldState {
        is_whole: false,
        entities: entities.collect(),
        relationships: relationships.collect(),
    }
}
