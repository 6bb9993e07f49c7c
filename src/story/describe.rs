//! Statements and values, written as a story's author would.

use super::program::Story;
use super::symbols::Symbols;
use super::world::{EntityId, Member, Value, World};
use crate::source::wording::{clip, grouped};
use crate::source::{Source, Span};

const MAX_EXCERPT_CHARS: usize = 160;
/// Enough source to fill an excerpt, even if it is mostly blanks.
const MAX_SOURCE_BYTES: usize = 16 * MAX_EXCERPT_CHARS;
const MAX_STRING_CHARS: usize = 2000;

/// Source text on one line.
pub(super) fn excerpt(source: &Source, span: Span) -> String {
    let text = span.of(source.text());
    let words: Vec<&str> = text[..text.floor_char_boundary(MAX_SOURCE_BYTES)]
        .split_whitespace()
        .collect();
    clip(&words.join(" "), MAX_EXCERPT_CHARS).into_owned()
}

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
                    clip(text, MAX_STRING_CHARS)
                        .replace('\\', "\\\\")
                        .replace('"', "\\\"")
                )
            }
            Member::Entity(entity) => self.entity(*entity),
        }
    }
}
