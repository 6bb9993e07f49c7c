//! The choices of a roll, and their tree.

use std::sync::Arc;

use serde::Serialize;

use super::Location;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Choice {
    /// From 1, as `:reroll` and `:pick` take it.
    pub(crate) number: usize,
    /// The number of the choice whose item led to it.
    pub(crate) parent: Option<usize>,
    pub(crate) kind: ChoiceKind,
    /// The list's name, or else how the choice is written.
    pub(crate) label: Arc<str>,
    /// None for dice, and for a rule with nothing to choose.
    pub(crate) item: Option<ItemTaken>,
    /// None if it was typed.
    pub(crate) location: Option<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ChoiceKind {
    Pick,
    Draw,
    /// Dice, or items written where they are used.
    InPlace,
    /// A rule's rewrite, or a choice within one.
    Rewrite,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct ItemTaken {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) of: usize,
    pub(crate) chance: f64,
}

/// Part of a tree that may have a million choices. `:tree N` asks for another part.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ChoiceTree {
    /// The start of what the roll gave, if that is kept.
    pub(crate) result: Option<String>,
    /// In reading order.
    pub(crate) rows: Vec<TreeRow>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum TreeRow {
    /// `text` is the start of what it gave.
    Choice {
        depth: usize,
        choice: Choice,
        text: String,
    },
    /// The last siblings and all under them: `count` choices, from the one numbered `first`.
    Omitted {
        depth: usize,
        first: usize,
        count: usize,
    },
}

impl TreeRow {
    pub(crate) fn depth(&self) -> usize {
        match *self {
            Self::Choice { depth, .. } | Self::Omitted { depth, .. } => depth,
        }
    }
}
