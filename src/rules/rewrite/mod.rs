//! Runs a procedure's rules over a list of words.
//!
//! There is one loop, in `engine`. Bulk runs, trees, re-rolls and stepping differ only in who makes
//! the choices and who observes.

mod agenda;
mod choices;
mod compile;
mod control;
mod cycle;
mod engine;
mod link;
mod observer;
mod phrases;
mod replace;
mod ruleset;
mod runaway;
mod search;
mod step;
mod trace;
mod tracer;
mod word_list;

pub(crate) use choices::Choices;
pub(super) use control::Control;
pub(super) use cycle::deterministic_cycle;
pub(super) use engine::Rewriter;
pub(super) use observer::NoObserver;
pub(super) use ruleset::{Element, PieceId, PieceKind, Rule, RuleSet, Symbol};
pub(crate) use step::{Stage, Stepper};
pub(super) use trace::MAX_LABEL_CHARS;
pub(crate) use trace::{Branch, Trace, WordSpan};
