//! Rowe's rewrite rules.
