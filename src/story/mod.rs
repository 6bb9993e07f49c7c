//! Multiverse stories: a world of entities and relationships, and goals that a planner satisfies.
//!
//! [`Story::load`] reads and compiles the files. An [`AutoPlayer`] tells the story with no reader, any number of
//! times; a [`Playthrough`] is one reader's way through it.

mod autoplay;
mod check;
mod describe;
mod evaluate;
mod lists;
mod narration;
mod odds;
mod planner;
mod play;
mod program;
mod query;
mod runtime;
mod snippet;
mod state;
mod symbols;
mod syntax;
mod why;
mod world;

#[cfg(test)]
mod testing;

pub(crate) use autoplay::AutoPlayer;
pub(crate) use check::Strictness;
pub(crate) use narration::{Headings, Page, Prose};
pub(crate) use odds::{OddsQuestion, Tellings, Usage};
pub(crate) use planner::{Attempt, AttemptOutcome, Attempts, Subject, TraceEntry, Tree};
pub(crate) use play::{Answer, Move, Playthrough, Record};
pub(crate) use program::Story;
pub(crate) use runtime::Scene;
pub(crate) use snippet::Snippet;
pub(crate) use state::{Attribute, EntityState, Relationship, WorldState};
pub(crate) use syntax::{
    Surroundings, Vocabulary, complete, index, is_unfinished, surroundings, tokens,
};
pub(crate) use why::{GoalReasons, StrategyReason, Verdict};
