//! The answers of `check`, `odds` and `parse` as replies, for the prompt and the command line alike.

mod findings;
mod odds;
mod parse;
mod story_odds;

pub(super) use findings::mention_new_findings;
pub(crate) use findings::show_findings;
pub(crate) use odds::{DEFAULT_TOP, show_odds};
pub(crate) use parse::{from_rules, show_parse};
pub(crate) use story_odds::story_odds;
