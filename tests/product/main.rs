//! Tests of the product from outside: a file for each feature.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the ban on I/O is for the core"
)]

mod conversation;
mod deadline;
mod diagnostics;
mod golden;
mod harness;
mod manual;
mod terminal;

mod additions;
mod autosave;
mod command_line;
mod conditions;
mod dialects;
mod keyboard;
mod language;
mod laws;
mod limits;
#[cfg(feature = "lsp")]
mod lsp;
mod prompt;
mod reload;
mod rerolls;
mod roll_laws;
mod rolls;
mod saves;
#[cfg(feature = "browser")]
mod serve;
mod sessions;
mod slips;
#[cfg(unix)]
mod windows;

mod convert;
mod folders;
mod format_laws;
mod foundry;
mod inspiration_pad;
mod tables;
mod tracery;
mod train;
mod wildcards;

mod analysis;

mod rules_files;
mod rules_odds;
mod rules_prompt;
mod rules_statements;

mod story_additions;
mod story_limits;
mod story_player;
mod story_telling;
