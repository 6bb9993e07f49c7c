//! `invocat train`: a Markov chain as Invocat source.

use std::num::NonZeroUsize;

use super::arguments::Train;
use super::{Failure, input, print};
use crate::grammar::import::{Chaining, train};
use crate::source::ReadError;

pub(super) fn run(arguments: &Train) -> Result<(), Failure> {
    let texts = input::read_all(&arguments.files)?;
    if let Some(folder) = texts.iter().find(|text| text.is_folder()) {
        let error = ReadError::Folder.diagnostic(folder.name());
        return Err(Failure::Call(error.hint("name the texts in it")));
    }
    let chaining = if arguments.letters {
        Chaining::LettersOfLines
    } else if arguments.lines {
        Chaining::WordsOfLines
    } else {
        Chaining::WordsOfFiles
    };
    print(train(&texts, arguments.order, chaining)?.as_bytes())
}

/// Reads the value of `--order`.
pub(super) fn order(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse()
        .map_err(|_| "the order is a number of words or letters, from 1 up")
}
