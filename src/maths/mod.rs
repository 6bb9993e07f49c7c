//! Algorithms that more than one language needs. They know nothing of programs.

mod components;
mod newton;

pub(crate) use components::{Components, Condensation, Order};
pub(crate) use newton::{Equations, newton};
