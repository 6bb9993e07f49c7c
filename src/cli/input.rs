//! Reads the files named on the command line.

use std::path::{Path, PathBuf};

use super::Failure;
use crate::host::{Host, RealHost};
use crate::source::{Language, Source, read_stream};

pub(super) struct Input {
    pub(super) sources: Vec<Source>,
    pub(super) language: Language,
}

impl Input {
    /// With no paths, reads standard input if `or_standard_input`. All must be in one language.
    pub(super) fn read(paths: &[PathBuf], or_standard_input: bool) -> Result<Self, Failure> {
        let language = paths
            .last()
            .map_or(Language::Invocat, |path| Language::of(path));
        if let Some((other, last)) = paths
            .iter()
            .find(|path| Language::of(path) != language)
            .zip(paths.last())
        {
            let other = other.display();
            let last = last.display();
            return Err(Failure::usage(format!(
                "`{other}` and `{last}` are in different languages; run them apart, or together with -i"
            )));
        }
        let paths = if paths.is_empty() && or_standard_input {
            &["-".into()]
        } else {
            paths
        };
        Ok(Self {
            sources: paths
                .iter()
                .map(|path| read(path))
                .collect::<Result<_, _>>()?,
            language,
        })
    }
}

/// Reads one file, or for `-` standard input.
pub(super) fn read(path: &Path) -> Result<Source, Failure> {
    let read = if path == "-" {
        read_stream("stdin", std::io::stdin().lock())
    } else {
        RealHost.read(path)
    };
    read.map_err(|error| Failure::Call(error.diagnostic(path.display())))
}
