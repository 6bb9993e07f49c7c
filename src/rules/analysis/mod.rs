//! Questions about procedures that are answered without running them.

mod backwards;
mod chart;
mod check;
mod endless;
mod flow;
mod grammar;
mod solve;

pub(crate) use backwards::{Parse, parse_words};
pub(crate) use check::check;
