//! Questions about procedures that are answered without running them.

mod backwards;
mod cases;
mod chart;
mod check;
mod endless;
mod flow;
mod grammar;
mod odds;
mod parse_tree;
mod reading;
mod solve;
mod translate;
mod unfold;

pub(crate) use backwards::{Parse, parse_words};
pub(crate) use check::check;
pub(crate) use odds::odds;
