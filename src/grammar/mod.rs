//! The Invocat language.
