//! Evaluates compiled text, with explicit stacks.
//!
//! There is one loop. Left alone it picks at random and records nothing; given a [`Guide`], it asks
//! a chooser for every choice and tells a tracer of it.

mod agree;
mod assign;
mod call;
mod change;
mod condition;
mod contents;
mod dice;
mod explain;
mod fast_path;
mod fast_test;
mod fault;
mod guide;
mod in_play;
mod inflections;
mod listing;
mod modify;
mod output;
mod pending;
mod pick;
mod reader;
mod run;
mod search;
mod short_text;
mod spans;
mod spending;
mod state;
mod trace;
mod weigh;

pub(crate) use contents::Contents;
pub(crate) use fast_path::Linked;
pub(crate) use fault::{Fault, Notice, Notices};
pub(crate) use guide::{AtRandom, Chooser, Decision, Guide, Moment, Offer, Pause};
pub(crate) use in_play::Narrowing;
pub(crate) use inflections::Inflections;
pub(crate) use output::Output;
pub(crate) use pending::Pending;
pub(crate) use run::{Context, Engine};
pub(crate) use short_text::ShortText;
pub(crate) use spans::ChoiceSpan;
pub(crate) use state::{Change, Mark, Slot, State, Value};
pub(crate) use trace::{Choice, ChoiceId, MAX_CHOICES, Making, Outcome, Tracer};
