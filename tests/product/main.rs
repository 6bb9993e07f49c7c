//! Tests of the product from outside: a file for each feature.

mod diagnostics;
mod golden;
mod harness;
mod manual;
mod terminal;

mod additions;
mod command_line;
mod dialects;
mod keyboard;
mod language;
mod laws;
mod limits;
mod prompt;
mod reload;
mod rerolls;
mod saves;
mod sessions;

mod convert;
mod tables;
mod tracery;
mod train;

// Analysis.
mod analysis;

// Rules.
mod rules_files;
mod rules_prompt;

mod story_limits;
mod story_player;
mod story_telling;
