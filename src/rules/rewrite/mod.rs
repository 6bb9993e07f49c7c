//! Runs a procedure's rules over a list of words.
//!
//! There is one loop, in `engine`. Bulk runs, trees, re-rolls and stepping differ only in who makes
//! the choices and who watches.

mod agenda;
mod blame;
mod compile;
mod engine;
mod orbit;
mod phrases;
mod replace;
mod ruleset;
mod search;
mod step;
mod tape;
mod trace;
mod watch;

pub(super) use engine::Rewriter;
pub(super) use orbit::orbit;
pub(super) use ruleset::{Element, PieceId, PieceKind, Rule, RuleSet, Symbol};
pub(crate) use step::{Stage, Stepper};
pub(super) use trace::MAX_LABEL_LENGTH;
pub(crate) use trace::{Branch, Choices, Trace, WordSpan};
pub(super) use watch::Unwatched;
