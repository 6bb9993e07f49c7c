//! The state of a story's world.

use super::block::{Layout, indent};
use crate::session::reply::Styled;
use crate::source::Role;
use crate::story::{Attribute, EntityState, Relationship, WorldState};

pub(super) fn state(state: &WorldState, layout: &mut Layout<'_>) {
    for line in lines(state) {
        layout.line(line);
    }
}

/// The whole world goes under headings, and a part of it under none.
pub(super) fn lines(state: &WorldState) -> Vec<Styled> {
    let depth = usize::from(state.is_whole);
    let mut lines = Vec::new();
    if state.is_whole {
        lines.push(heading("Entities", &state.entities));
    }
    for entity in &state.entities {
        push_entity(entity, depth, &mut lines);
    }
    if !state.is_whole {
        for relationship in &state.relationships {
            push_relationship(relationship, depth, &mut lines);
        }
        return lines;
    }
    let (mutual, one_way): (Vec<_>, Vec<_>) = state
        .relationships
        .iter()
        .partition(|relationship| relationship.is_mutual);
    for (title, relationships) in [
        ("Bidirectional Relationships", mutual),
        ("Unidirectional Relationships", one_way),
    ] {
        lines.push(heading(title, &relationships));
        for relationship in relationships {
            push_relationship(relationship, depth, &mut lines);
        }
    }
    lines
}

fn heading<T>(title: &str, members: &[T]) -> Styled {
    let none = if members.is_empty() { ": none" } else { "" };
    Styled::new(Role::Strong, title).and(Role::Faint, none)
}

fn push_entity(entity: &EntityState, depth: usize, lines: &mut Vec<Styled>) {
    let line = indent(depth)
        .and(Role::Plain, format!("{} ", entity.kind))
        .and(Role::Name, &entity.name);
    lines.push(line);
    push_attributes(&entity.attributes, depth + 1, lines);
}

fn push_relationship(relationship: &Relationship, depth: usize, lines: &mut Vec<Styled>) {
    let arrow = if relationship.is_mutual {
        " <-> "
    } else {
        " -> "
    };
    let line = indent(depth)
        .and(Role::Name, &relationship.left)
        .and(Role::Plain, arrow)
        .and(Role::Name, &relationship.right);
    lines.push(line);
    push_attributes(&relationship.attributes, depth + 1, lines);
}

fn push_attributes(attributes: &[Attribute], depth: usize, lines: &mut Vec<Styled>) {
    for attribute in attributes {
        let line = indent(depth)
            .and(Role::Plain, &attribute.name)
            .and(Role::Faint, " := ")
            .and(Role::Literal, &attribute.value);
        lines.push(line);
    }
}
