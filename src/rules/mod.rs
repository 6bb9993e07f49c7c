//! Rowe's rule language: ordered rules rewrite a list of words, which is then said, drawn or played.

mod analysis;

mod job;
mod list;
mod load;
mod music;
mod program;
mod prose;
mod rewrite;
mod suggest;
mod syntax;
#[cfg(test)]
mod tests;
mod turtle;

pub(crate) use analysis::{Parse, check, odds, parse_words};
pub(crate) use job::{Job, Output, Runner};
pub(crate) use load::{Change, Loader};
pub(crate) use music::Tune;
pub(crate) use program::{Procedure, Program};
pub(crate) use rewrite::{Branch, Choices, Stage, Stepper, Trace, WordSpan};
pub(crate) use syntax::{Origin, Verb, complete, highlight as tokens, index, is_unfinished};
pub(crate) use turtle::{Drawing, Point, Scale, Sheet};
