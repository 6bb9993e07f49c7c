//! Reads the files and texts that the command line names.

use std::path::{Path, PathBuf};

use super::{Failure, Settings};
use crate::grammar::Values;
use crate::host::{Host, RealHost};
use crate::project::Project;
use crate::source::{Language, Source, read_stream};

pub(super) struct Input {
    pub(super) files: Vec<Source>,
    /// Those of `-e`.
    pub(super) texts: Vec<Source>,
    pub(super) language: Language,
    values: Values,
}

impl Input {
    /// The path that means standard input.
    pub(super) const STANDARD: &str = "-";
    /// What messages call standard input.
    pub(super) const STANDARD_NAME: &str = "stdin";

    /// The files must all be in one language.
    pub(super) fn read(paths: &[PathBuf], texts: &[String]) -> Result<Self, Failure> {
        let mut language = Language::Invocat;
        if let Some(last) = paths.last() {
            language = Language::of(last);
            if let Some(other) = paths.iter().find(|path| Language::of(path) != language) {
                return Err(Failure::usage(format!(
                    "`{}` and `{}` are in different languages; run them apart, or together with -i",
                    other.display(),
                    last.display()
                )));
            }
        }
        Ok(Self {
            files: read_all(paths)?,
            texts: texts.iter().map(|text| Source::new("-e", text)).collect(),
            language,
            values: Values::default(),
        })
    }

    /// Adds those of `--set`.
    pub(super) fn with_values(self, values: Values) -> Result<Self, Failure> {
        if self.language == Language::Rules && !values.is_empty() {
            return Err(Failure::usage(
                "`--set` is for lists and stories; rules have no inputs",
            ));
        }
        Ok(Self { values, ..self })
    }

    pub(super) fn project(&self, settings: &Settings) -> Project<'_> {
        Project::new(&RealHost, &self.files)
            .with_texts(&self.texts)
            .with_values(&self.values)
            .with_dialect(settings.dialect)
    }
}

pub(super) fn read_all(paths: &[PathBuf]) -> Result<Vec<Source>, Failure> {
    paths.iter().map(|path| read(path)).collect()
}

pub(super) fn read(path: &Path) -> Result<Source, Failure> {
    let read = if path == Input::STANDARD {
        read_stream(
            Input::STANDARD_NAME,
            std::io::stdin().lock(),
            RealHost::reading(),
        )
    } else {
        RealHost.read(path)
    };
    read.map_err(|error| Failure::Call(error.diagnostic(path.display())))
}
