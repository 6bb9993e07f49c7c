//! From text to procedures and statements.
//!
//! ```text
//! file      = { procedure | statement }
//! procedure = "TO" name { input } break { [number] line break } "END"
//! line      = ("R" | "R.ONCE" | "RONCE") "[" word { word } "]" "[" { term } "]"
//!           | "CONTROL" { "RESCAN" | "ONE.PASS" | "PASSES" number }
//!           | term { term }                          (turtle commands)
//! term      = word | "[" { term } "]" | "(" term { term } ")"
//! statement = ("SAY" | "DRAW" | "DOIT" | "PLAY") name { word }
//! ```
//!
//! Brackets are paired before parsing. That decides where each line ends, bounds the depth of the
//! tree, and keeps a lost bracket from spoiling the lines after it.

mod assemble;
mod grammar;
mod index;
mod layout;
mod token;
mod tree;
mod typing;
mod validate;

pub(crate) use assemble::{Origin, parse};
pub(crate) use index::index;
pub(super) use tree::{Body, Line, Setting, Term, TermKind, phrase_label, phrase_word, start_word};
pub(crate) use tree::{Definition, Edit, Item, Script, Statement, Verb};
pub(crate) use typing::{complete, highlight, is_unfinished};
pub(super) use validate::misplaced_lines;
