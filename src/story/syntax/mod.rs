//! Reads Multiverse source. The result is always a tree, with diagnostics for whatever was left out.
//!
//! Text becomes tokens, tokens become a flat run of phrases, and the phrases are nested with an explicit
//! stack. Expressions are flat too, so no input reaches the call stack.

mod assemble;
mod complete;
mod context;
mod expression;
mod fault;
mod forms;
mod highlight;
mod index;
mod lexer;
mod literal;
mod phrase;
mod token;
mod tree;

#[cfg(test)]
mod tests;

pub(super) use assemble::{parse_file, parse_typed};
pub(crate) use complete::{Surroundings, Vocabulary, complete, surroundings};
pub(super) use context::GENDERED;
pub(super) use expression::{Binary, Direction, Logic, Node, Unary, operands};
pub(crate) use highlight::tokens;
pub(crate) use index::index;
pub(super) use lexer::{is_name, lex};
pub(super) use literal::{MAX_NUMBER_CHARACTERS, Unquoted};
pub(crate) use phrase::is_unfinished;
pub(super) use token::{Kind, RESERVED_WORDS};
pub(super) use tree::{Expression, Field, Form, Goal, Parameter, Statement, Term, Unit, Update};
