//! A live workbench for generative text.

mod chance;
mod grammar;
mod rules;
mod source;
mod story;
