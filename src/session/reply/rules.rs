//! Procedures and their rules.

use serde::Serialize;

use super::{Item, Origin, Styled};
use crate::rules::Drawing;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ProcedureSummary {
    pub(crate) name: String,
    /// In a few words: `3 rules`.
    pub(crate) contents: String,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ProcedureDetail {
    pub(crate) procedure: ProcedureSummary,
    pub(crate) lines: Vec<Styled>,
}

/// One rule that rewrites a word, with the items of its choice.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct WordRule {
    pub(crate) word: String,
    pub(crate) procedure: String,
    pub(crate) origin: Origin,
    pub(crate) rule: Styled,
    pub(crate) items: Vec<Item>,
}

/// A turn in `:step`: the word list, and the rule that is about to rewrite it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct RuleStep {
    pub(crate) words: String,
    pub(crate) pass: u64,
    pub(crate) rule: Styled,
    /// Empty if there is nothing to choose by hand.
    pub(crate) candidates: Vec<Item>,
    /// What the words would draw so far, if the run is a drawing and has stopped here.
    pub(crate) drawing: Option<Drawing>,
}
