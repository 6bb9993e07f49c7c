//! A live workbench for generative text, as a library.
//!
//! A [`Grammar`] makes independent runs:
//!
//! ```
//! let grammar = invocat::Grammar::parse("suit :: cups | coins\n{suit} and {suit}").unwrap();
//! let text = grammar.roll("any text is a seed").unwrap();
//! assert!(text == "cups and coins" || text == "coins and cups");
//! ```
//!
//! It takes inputs, and any text can be rolled against its lists:
//!
//! ```
//! let mut grammar = invocat::Grammar::parse(":input size = small | large\nbeast :: (size) owl").unwrap();
//! grammar.set("size", "large").unwrap();
//! assert_eq!(grammar.evaluate("(beast.a)", "seed").unwrap(), "a large owl");
//! assert!(grammar.set("size", "huge").is_err());
//! ```
//!
//! A [`Session`] is the prompt, and remembers what was drawn:
//!
//! ```
//! let mut session = invocat::Session::new("seed");
//! session.enter("card :: the Fool");
//! assert_eq!(session.enter("{card}").output(), "the Fool\n");
//! assert!(session.enter(":pools").output().contains("0 of 1 left"));
//! ```
//!
//! Mistakes are [`Diagnostic`]s:
//!
//! ```
//! let errors = invocat::Grammar::parse("fine :: a\nempty ::").unwrap_err();
//! assert_eq!(errors[0].to_string(), "text:2:1: error: `empty` has no items");
//! ```
//!
//! The library builds without the default features: `terminal` (the `invocat` command), `browser`
//! (`invocat serve`), `lsp` (`invocat lsp`) and `workbooks` (reading `.xlsx`, `.xls` and `.ods`).

#![cfg_attr(
    not(feature = "terminal"),
    allow(
        dead_code,
        unused_imports,
        reason = "much of the core is for the front ends, and the default build finds what nothing uses"
    )
)]
#![cfg_attr(
    test,
    allow(
        clippy::disallowed_macros,
        clippy::disallowed_methods,
        clippy::disallowed_types,
        reason = "tests may use the machine, and the build without them checks the rest"
    )
)]

#[allow(clippy::disallowed_types, reason = "it gives the core the real host")]
mod api;
mod chance;
#[cfg(feature = "terminal")]
#[allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "a front end"
)]
mod cli;
#[cfg(feature = "lsp")]
mod editor;
#[cfg(feature = "terminal")]
#[allow(clippy::disallowed_types, reason = "it lays files over the real host")]
mod examples;
#[cfg(all(any(test, fuzzing), feature = "lsp", feature = "workbooks"))]
pub mod fuzzing;
mod grammar;
mod host;
mod intern;
#[cfg(feature = "lsp")]
#[allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "a front end"
)]
mod lsp;
mod maths;
mod project;
#[cfg(feature = "terminal")]
#[allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "a front end"
)]
mod repl;
mod rules;
mod session;
mod source;
mod story;
mod view;
#[cfg(feature = "browser")]
#[allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "a front end"
)]
mod web;

#[cfg(feature = "terminal")]
pub use api::command_line;
pub use api::{Grammar, Reply, Session};
pub use source::{Diagnostic, Severity};
