//! Lists, their items and their pools.

use serde::Serialize;

use super::Origin;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ListSummary {
    pub(crate) name: String,
    pub(crate) kind: ListKind,
    /// How many items it has, and how many of those have been drawn.
    pub(crate) size: usize,
    pub(crate) drawn: usize,
    /// What a selection holds, unless that has been drawn.
    pub(crate) value: Option<String>,
    pub(crate) origin: Origin,
    /// In a listing of a folder's lists: the path of its file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) group: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ListKind {
    List,
    /// Its items were rolled when it was defined.
    Rolled,
    Selection,
    Table {
        die: String,
    },
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ListDetail {
    pub(crate) list: ListSummary,
    pub(crate) items: Vec<Item>,
}

/// An item of a list, or of a choice in a rule.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Item {
    /// From 1, as `:pick` and `:step` take it.
    pub(crate) number: usize,
    pub(crate) text: String,
    pub(crate) weight: u64,
    /// In a table, the throws that give it.
    pub(crate) faces: Option<String>,
    pub(crate) chance: f64,
    pub(crate) is_drawn: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Pool {
    pub(crate) list: ListSummary,
    /// The first of the items that are left.
    pub(crate) left: Vec<String>,
}

/// A stop in `:step`: the text so far, the reference at hand, and what is still to be rolled.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ListStep {
    pub(crate) before: String,
    pub(crate) at_hand: String,
    pub(crate) after: String,
    pub(crate) question: StepQuestion,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum StepQuestion {
    /// `candidates` are the first of `count`. A choice in place has no `list`.
    Item {
        list: Option<String>,
        count: usize,
        candidates: Vec<Item>,
    },
    /// `totals` is in words: `2 to 12`, `1 or more`.
    Dice { totals: String },
}
