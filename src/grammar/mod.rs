//! The Invocat language: syntax, the compiled program, the engine, imports and analysis.
//!
//! A [`Grammar`] loads files into a program and a script. A [`Plan`] and a [`Runner`] make independent
//! runs of that script. To go on from a run, take `Runner::into_state`, compile more text with
//! `Grammar::compile_text`, and evaluate it with `Engine::roll`; `State::mark` and `State::roll_back`
//! take any of that back.

pub(crate) mod analysis;
pub(crate) mod engine;
pub(crate) mod english;
pub(crate) mod import;
mod load;
pub(crate) mod misspelt;
mod plan;
pub(crate) mod program;
pub(crate) mod spell;
pub(crate) mod syntax;

pub(crate) use load::{Disk, Files, Grammar, LoadedFile, Step, Voice};
pub(crate) use plan::{Plan, Runner};
