//! The turtle: reads words as commands, and leaves a drawing.

mod atoms;
mod compile;
mod drawing;
mod library;
mod machine;
mod pen;
mod svg;
mod vocabulary;
mod walk;

pub(super) use atoms::{Mention, mentions};
pub(crate) use drawing::{Drawing, Point};
pub(super) use library::Library;
pub(crate) use svg::{Scale, Sheet};
pub(super) use vocabulary::{REPEAT, is_quoted, is_turtle_word, number, turtle_words};
pub(super) use walk::{draw_call, draw_words};
