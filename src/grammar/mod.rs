//! The Invocat language.

pub(crate) mod english;
pub(crate) mod import;
pub(crate) mod spell;
pub(crate) mod syntax;
