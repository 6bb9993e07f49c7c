//! The Invocat language: syntax, the compiled program, the engine, imports and analysis.
//!
//! A [`Grammar`] loads files into a program and a script. A [`Plan`] and a [`Runner`] make independent
//! runs of that script; a session evaluates lines one by one with `Engine::roll`.

pub(crate) mod analysis;
mod complete;
pub(crate) mod engine;
pub(crate) mod english;
mod highlight;
pub(crate) mod import;
mod includes;
mod index;
mod inputs;
mod link;
mod load;
pub(crate) mod misspelt;
mod plan;
mod preview;
pub(crate) mod program;
pub(crate) mod slips;
mod start;
pub(crate) mod syntax;
pub(crate) mod unparse;

pub(crate) use complete::{Completer, Expected};
pub(crate) use highlight::Highlighter;
pub(crate) use includes::{Directive, Include, Included};
pub(crate) use inputs::{Input, Values};
pub(crate) use load::{Grammar, Step, Voice};
pub(crate) use plan::{Plan, Runner};
pub(crate) use preview::{ListPreview, ResultCount, WeightedItem};
