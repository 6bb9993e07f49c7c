//! What the debugging commands show, as data: indented rows of words with meanings.

use super::program::Story;
use super::symbols::Symbols;
use super::world::{EntityId, Member, Value, World};
use crate::source::wording::{clip, grouped};
use crate::source::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Heading,
    Name,
    Value,
    Faint,
    Good,
    Bad,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Row {
    pub(crate) depth: usize,
    pub(crate) pieces: Vec<(Tone, String)>,
}

impl Row {
    pub(super) fn at(depth: usize) -> Self {
        Self {
            depth,
            pieces: Vec::new(),
        }
    }

    pub(super) fn with(mut self, tone: Tone, text: impl Into<String>) -> Self {
        self.pieces.push((tone, text.into()));
        self
    }
}

/// Source text on one line.
pub(super) fn excerpt(source: &Source, span: Span) -> String {
    const MOST: usize = 160;
    let text = span.of(source.text());
    let words: Vec<&str> = text[..text.floor_char_boundary(16 * MOST)]
        .split_whitespace()
        .collect();
    clip(&words.join(" "), MOST).into_owned()
}

/// Writes values as a story's author would.
#[derive(Clone, Copy)]
pub(super) struct Describer<'a> {
    world: &'a World,
    symbols: &'a Symbols,
    /// The entities from this one on were made during play, and may share a name.
    first_made: usize,
}

impl<'a> Describer<'a> {
    pub(super) fn new(story: &'a Story, world: &'a World) -> Self {
        Self {
            world,
            symbols: &story.symbols,
            first_made: story.entities.len(),
        }
    }

    pub(super) fn entity(self, id: EntityId) -> String {
        if id == EntityId::NONE {
            return "nothing".into();
        }
        let name = self.symbols.name(self.world.entity(id).name);
        if (id.0 as usize) < self.first_made {
            name.into()
        } else {
            format!("{name}#{}", id.0)
        }
    }

    /// With at most `most` of its members.
    pub(super) fn value(self, value: &Value, most: usize) -> String {
        let mut shown: Vec<String> = value
            .members()
            .take(most)
            .map(|member| self.member(member))
            .collect();
        if value.len() > most {
            shown.push(format!("and {} more", grouped(value.len() - most)));
        }
        if shown.is_empty() {
            "empty".into()
        } else {
            shown.join(", ")
        }
    }

    fn member(self, member: &Member) -> String {
        match member {
            Member::Boolean(truth) => truth.to_string(),
            Member::Number(number) => number.normalize().to_string(),
            Member::String(text) => {
                format!(
                    "\"{}\"",
                    clip(text, 2000).replace('\\', "\\\\").replace('"', "\\\"")
                )
            }
            Member::Entity(entity) => self.entity(*entity),
        }
    }
}
