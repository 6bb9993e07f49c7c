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
//! Brackets are paired before parsing. That settles where each line ends, bounds the depth of the
//! tree, and keeps a lost bracket from spoiling the lines after it.

mod assemble;
mod grammar;
mod layout;
mod token;
mod tree;
mod typing;
mod validate;

pub(crate) use assemble::{Origin, parse};
pub(super) use tree::{Body, Line, Setting, Term, TermKind, phrase_label};
pub(crate) use tree::{Definition, Edit, Item, Script, Statement, Verb};
pub(crate) use typing::{Role, complete, highlight, is_unfinished};
pub(super) use validate::misplaced_lines;
