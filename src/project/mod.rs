//! The one way to load and check files, in any of the three languages. Nothing here plays them.
//!
//! A [`Project`] names the files. Loading gives what an engine runs, and checking gives what an
//! editor shows. Both always give diagnostics, and as much as can be made of broken text.

mod check;
mod lists;
mod rules;
mod story;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub(crate) use check::Checked;
pub(crate) use lists::LastGoodImports;
pub(crate) use rules::{LastGoodProcedures, Rules};
pub(crate) use story::{StoryAndSnippets, header_seed};

use crate::grammar::Values;
use crate::grammar::syntax::Dialect;
use crate::host::Host;
use crate::source::{Diagnostics, Source};

/// Files in one language that make one environment, with all that they `:load` or `use`.
#[derive(Clone, Copy)]
pub(crate) struct Project<'a> {
    host: &'a dyn Host,
    files: &'a [Source],
    texts: &'a [Source],
    declarations: &'a [Source],
    values: &'a Values,
    dialect: Option<Dialect>,
    changed: &'a [PathBuf],
}

/// What loading gives. It must not be run if the diagnostics hold an error.
pub(crate) struct Loaded<T> {
    pub(crate) compiled: T,
    pub(crate) diagnostics: Diagnostics,
}

impl<'a> Project<'a> {
    /// The files that these name are read through `host`.
    pub(crate) fn new(host: &'a dyn Host, files: &'a [Source]) -> Self {
        Self {
            host,
            files,
            texts: &[],
            declarations: &[],
            values: Values::NONE,
            dialect: None,
            changed: &[],
        }
    }

    /// Texts to evaluate after the files, in place of the files' own output.
    pub(crate) fn with_texts(self, texts: &'a [Source]) -> Self {
        Self { texts, ..self }
    }

    /// The files whose saving caused this load. Of a folder's files, only they are remarked on.
    pub(crate) fn with_changed(self, changed: &'a [PathBuf]) -> Self {
        Self { changed, ..self }
    }

    /// Values for inputs and other names of lists.
    pub(crate) fn with_values(self, values: &'a Values) -> Self {
        Self { values, ..self }
    }

    /// Lines of `:input` that come after the files.
    pub(crate) fn with_declarations(self, declarations: &'a [Source]) -> Self {
        Self {
            declarations,
            ..self
        }
    }

    /// The dialect of Invocat files that name none. Without it, each file's is detected.
    pub(crate) fn with_dialect(self, dialect: Option<Dialect>) -> Self {
        Self { dialect, ..self }
    }
}
