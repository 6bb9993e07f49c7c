//! Tests of the product from outside: a file for each feature.

mod diagnostics;
mod golden;
mod harness;
mod manual;
mod terminal;

// Invocat.

// Imports.

// Analysis.

// Rules.

// Stories.
