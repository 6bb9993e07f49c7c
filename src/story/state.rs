//! The world, listed.

use super::outline::{Describer, Row, Tone};
use super::program::Story;
use super::syntax::Direction;
use super::world::{EntityId, Link, Owner, World};

/// Of a larger set, the rest are counted.
const MAX_MEMBERS: usize = 200;

/// The entities by type, then the relationships of each kind.
pub(super) fn describe_world(story: &Story, world: &World) -> Vec<Row> {
    let mut lister = Lister {
        story,
        world,
        rows: Vec::new(),
    };
    let mut entities: Vec<EntityId> = world.entities().map(|(id, _)| id).collect();
    entities.sort_by_key(|&id| world.of_kind(world.entity(id).kind)[0]);
    lister.heading("Entities", entities.is_empty());
    entities
        .into_iter()
        .for_each(|entity| lister.entity(entity, 1));
    let links = world.links();
    for (direction, heading) in [
        (Direction::Mutual, "Bidirectional Relationships"),
        (Direction::OneWay, "Unidirectional Relationships"),
    ] {
        let mut links = links
            .iter()
            .filter(|link| link.direction == direction)
            .peekable();
        lister.heading(heading, links.peek().is_none());
        links.for_each(|&link| lister.link(link, 1));
    }
    lister.rows
}

/// Some entities, in order, and every relationship that one of them is in.
pub(super) fn describe_entities(story: &Story, world: &World, entities: &[EntityId]) -> Vec<Row> {
    let mut lister = Lister {
        story,
        world,
        rows: Vec::new(),
    };
    entities.iter().for_each(|&entity| lister.entity(entity, 0));
    let is_theirs = |link: &Link| {
        [link.left, link.right]
            .iter()
            .any(|end| entities.binary_search(end).is_ok())
    };
    world
        .links()
        .into_iter()
        .filter(is_theirs)
        .for_each(|link| lister.link(link, 0));
    lister.rows
}

struct Lister<'a> {
    story: &'a Story,
    world: &'a World,
    rows: Vec<Row>,
}

impl Lister<'_> {
    fn heading(&mut self, heading: &str, is_empty: bool) {
        let row = Row::at(0).with(Tone::Heading, heading);
        self.rows.push(if is_empty {
            row.with(Tone::Faint, ": none")
        } else {
            row
        });
    }

    fn entity(&mut self, id: EntityId, depth: usize) {
        let kind = self.story.symbols.name(self.world.entity(id).kind);
        let name = Describer::new(self.story, self.world).entity(id);
        self.rows.push(
            Row::at(depth)
                .with(Tone::Plain, format!("{kind} "))
                .with(Tone::Name, name),
        );
        self.attributes(Owner::Entity(id), depth + 1);
    }

    fn link(&mut self, link: Link, depth: usize) {
        let [left, right] =
            [link.left, link.right].map(|end| Describer::new(self.story, self.world).entity(end));
        let arrow = format!(" {} ", link.direction.arrow());
        self.rows.push(
            Row::at(depth)
                .with(Tone::Name, left)
                .with(Tone::Plain, arrow)
                .with(Tone::Name, right),
        );
        self.attributes(Owner::Link(link), depth + 1);
    }

    fn attributes(&mut self, owner: Owner, depth: usize) {
        for (name, value) in self.world.attributes(owner) {
            let row = Row::at(depth)
                .with(Tone::Plain, self.story.symbols.name(*name))
                .with(Tone::Faint, " := ");
            self.rows.push(row.with(
                Tone::Value,
                Describer::new(self.story, self.world).value(value, MAX_MEMBERS),
            ));
        }
    }
}
