//! The Invocat language.

pub(crate) mod english;
pub(crate) mod syntax;
