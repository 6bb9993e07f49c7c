//! From text to procedures and statements.
//!
//! ```text
//! file      = { procedure | statement }
//! procedure = "TO" name { input } break { [number] line break } "END"
//! line      = ("R" | "R.ONCE" | "RONCE") "[" word { word } "]" "[" { term } "]"
//!           | "CONTROL" { "RESCAN" | "ONE.PASS" | "PROSE" | ("PASSES" | "HEADING" | "TEMPO") number }
//!           | term { term }                          (turtle commands)
//! term      = word | "[" { term } "]" | "(" term { term } ")"
//! statement = ("SAY" | "DRAW" | "DOIT" | "PLAY") part { "WITH" part }
//! part      = name { word } | "[" { term } "]"
//! ```
//!
//! Brackets are paired before parsing. That decides where each line ends, bounds the depth of the
//! tree, and keeps a lost bracket from spoiling the lines after it.

mod assemble;
mod grammar;
mod index;
mod layout;
mod slips;
mod statement;
mod token;
mod tree;
mod typing;
mod validate;

pub(crate) use assemble::{Origin, parse};
pub(crate) use index::index;
pub(super) use statement::Part;
pub(crate) use statement::Statement;
pub(super) use tree::{Body, Line, Setting, Term, TermKind, phrase_label, phrase_word, start_word};
pub(crate) use tree::{Definition, Edit, Item, Script, Verb};
pub(crate) use typing::{complete, highlight, is_unfinished};
pub(super) use validate::{misplaced_lines, unknown_statement};
