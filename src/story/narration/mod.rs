//! Narration: Handlebars templates make HTML, which becomes styled text or a page.
//!
//! The templates are run here, straight over the world. A general Handlebars engine wants its data as a
//! tree, and entities refer to each other in cycles.

mod compile;
mod html;
mod names;
mod page;
mod path;
mod prose;
mod render;
mod tags;

#[cfg(test)]
mod tests;

pub(super) use names::{NameRole, names_in};
pub(crate) use page::{Headings, Page};
pub(crate) use prose::Prose;
pub(super) use render::Renderer;

use super::lists::Roll;
use super::program::Referent;
use super::symbols::Symbol;
use super::syntax::Direction;
use super::world::Value;
use crate::source::Span;

/// A program for a stack machine. Jumps are indices into it.
pub(super) struct Template {
    parts: Vec<Part>,
}

enum Part {
    Text(Box<str>),
    Constant(Value),
    Path(Path),
    Roll(Roll),
    /// Takes an entity and this many words.
    Gendered(usize),
    Lookup,
    Print(Markup),
    /// Jumps unless the value's truth is this.
    Branch {
        truth: bool,
        otherwise: usize,
    },
    /// Opens a context, or jumps if the value gives none.
    Enter {
        section: Section,
        otherwise: usize,
    },
    /// Goes back to `body` for the next member, or closes the context.
    Leave {
        body: usize,
    },
    Jump(usize),
}

/// What becomes of the `<` and `&` in a text.
#[derive(Clone, Copy)]
enum Markup {
    Escaped,
    Raw,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    With,
    Each,
    /// `{{#name}}`: like `each`, but `true` leaves the context as it is.
    Bare,
}

pub(super) struct Path {
    pub(super) start: Start,
    /// The first word.
    pub(super) span: Span,
    pub(super) steps: Vec<Step>,
}

/// What follows a dot.
pub(super) struct Step {
    pub(super) kind: StepKind,
    pub(super) name: Symbol,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StepKind {
    Attribute,
    /// `.length`: how many members there are, unless an entity has such an attribute.
    Length,
    /// `.[0]`.
    Member(usize),
}

/// What `@index`, `@first` and `@last` ask of a loop.
#[derive(Clone, Copy)]
pub(super) enum LoopFact {
    Index,
    First,
    Last,
}

/// A level is a place in the stack of open contexts.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Bound(Referent),
    Unbound,
    This(usize),
    /// An attribute of the context at that level or, where it has none, a bound name.
    Either {
        level: usize,
        name: Symbol,
        bound: Option<Referent>,
        /// Whether the name is `length`, which failing those is the size of the context.
        is_length: bool,
    },
    /// Of the innermost loop at or outside a level, after passing over so many.
    Loop {
        fact: LoopFact,
        level: usize,
        passed_over: usize,
    },
    /// An attribute of the relationship between the last two values.
    Link(Direction, Symbol),
}

impl Path {
    pub(super) fn bound(&self) -> Option<Referent> {
        match self.start {
            Start::Bound(referent) => Some(referent),
            Start::Either { bound, .. } => bound,
            _ => None,
        }
    }
}

impl Template {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().filter_map(|part| {
            if let Part::Path(path) = part {
                Some(path)
            } else {
                None
            }
        })
    }

    pub(super) fn rolls(&self) -> impl Iterator<Item = &Roll> {
        self.parts.iter().filter_map(|part| {
            if let Part::Roll(roll) = part {
                Some(roll)
            } else {
                None
            }
        })
    }
}
