//! The arithmetic that the analyses share. It knows nothing of programs.

mod equations;
mod forest;
mod likeliest;
mod totals;
mod ways;

pub(crate) use crate::chance::Chance;
pub(super) use equations::{chances, solve_cycle};
pub(super) use forest::{Factor, Forest, NONE, Term};
pub(super) use likeliest::Likeliest;
pub(super) use totals::{Totals, throws, totals};
pub(crate) use ways::Ways;
