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

mod api;
mod chance;
mod cli;
mod grammar;
mod host;
mod intern;
mod maths;
mod repl;
mod rules;
mod session;
mod source;
mod story;
mod view;

pub use api::{Grammar, Reply, Session, command_line};
pub use source::{Diagnostic, Severity};
