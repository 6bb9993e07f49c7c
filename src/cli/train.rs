//! `invocat train`: a Markov chain as Invocat source.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::{Failure, input, print};
use crate::grammar::import::train;
use crate::source::ReadError;

pub(super) fn run(files: &[PathBuf], order: NonZeroUsize) -> Result<(), Failure> {
    let texts = input::read_all(files)?;
    if let Some(folder) = texts.iter().find(|text| text.is_folder()) {
        let error = ReadError::Folder.diagnostic(folder.name());
        return Err(Failure::Call(error.hint("name the texts in it")));
    }
    print(train(&texts, order)?.as_bytes())
}

/// Reads the value of `--order`.
pub(super) fn order(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse()
        .map_err(|_| "the order is a number of words, from 1 up")
}
