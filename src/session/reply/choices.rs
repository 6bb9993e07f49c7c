//! The choices of a roll, and their tree.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::Location;
use crate::source::wording::clip;

/// How much of a locked text is shown.
const MAX_LOCKED_CHARS: usize = 100;

/// As `:reroll`, `:pick` and `:lock` take it: `3`, or `3.1` for the first choice of the selection that 3 reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChoiceNumber {
    within: Option<Arc<ChoiceNumber>>,
    index: usize,
}

impl ChoiceNumber {
    /// `index` counts from 0.
    pub(crate) fn new(within: Option<Arc<Self>>, index: usize) -> Self {
        Self { within, index }
    }
}

impl fmt::Display for ChoiceNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(within) = &self.within {
            write!(formatter, "{within}.")?;
        }
        write!(formatter, "{}", self.index + 1)
    }
}

impl Serialize for ChoiceNumber {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Lock {
    Locked,
    /// A lock on something else needs it to stay.
    Held,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct LockSummary {
    /// None if it is not in the last roll's tree.
    pub(crate) number: Option<ChoiceNumber>,
    pub(crate) label: String,
    /// The start of what it keeps.
    pub(crate) text: String,
}

impl LockSummary {
    pub(crate) fn new(number: Option<ChoiceNumber>, label: &str, text: &str) -> Self {
        Self {
            number,
            label: label.to_owned(),
            text: clip(text.trim_end_matches('…'), MAX_LOCKED_CHARS - 1).into(),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Choice {
    pub(crate) number: ChoiceNumber,
    /// The choice whose item led to it, or the reading of the selection that it helped to make.
    pub(crate) parent: Option<ChoiceNumber>,
    pub(crate) kind: ChoiceKind,
    /// The list's name, or else how the choice is written.
    pub(crate) label: Arc<str>,
    /// None for dice, for a reading, and for a rule with nothing to choose.
    pub(crate) item: Option<ItemTaken>,
    /// None if it was typed.
    pub(crate) location: Option<Location>,
    pub(crate) lock: Option<Lock>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ChoiceKind {
    Pick,
    Draw,
    /// It reads a selection.
    Reading,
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
        first: ChoiceNumber,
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
