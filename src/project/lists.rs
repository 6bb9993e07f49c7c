//! Loads Invocat files, Tracery grammars and tables.

use std::collections::BTreeMap;
use std::path::PathBuf;

use hashbrown::HashSet;

use super::{Loaded, Project};
use crate::grammar::import::Readings;
use crate::grammar::program::NameId;
use crate::grammar::syntax::Dialect;
use crate::grammar::{Grammar, Voice};
use crate::host::Overlay;
use crate::source::{Diagnostics, Source};

/// What one load of files that are being edited leaves for the next.
#[derive(Default)]
pub(crate) struct LastGoodImports {
    /// The latest version without errors of each imported file.
    sources: BTreeMap<PathBuf, Source>,
    readings: Readings,
}

impl Project<'_> {
    pub(crate) fn load_lists(&self) -> Loaded<Grammar> {
        let mut loaded = self.compile_lists();
        loaded
            .compiled
            .report_folder_remarks(self.changed, &mut loaded.diagnostics);
        loaded
            .compiled
            .warn_of_misspellings(&mut loaded.diagnostics);
        loaded
    }

    /// The same for files that are being edited. An imported file with errors is reported, and its
    /// last good version is loaded. The `typed` names are defined elsewhere, and so are not misspelt.
    pub(crate) fn reload_lists<'n>(
        &self,
        last_good: &mut LastGoodImports,
        typed: impl IntoIterator<Item = &'n str>,
    ) -> Loaded<Grammar> {
        let LastGoodImports {
            sources: last_good,
            readings,
        } = last_good;
        readings.begin_loading();
        let Loaded {
            compiled: mut grammar,
            mut diagnostics,
        } = self.compile_remembering(Some(readings));
        grammar.report_folder_remarks(self.changed, &mut diagnostics);
        let mut fallbacks = Overlay::new(self.host);
        for file in grammar.files.iter().filter(|file| file.dialect.is_none()) {
            let Some(path) = file.source.path() else {
                continue;
            };
            if !file.has_errors {
                last_good.insert(path.to_owned(), file.source.clone());
            } else if let Some(good) = last_good.get(path) {
                fallbacks.insert(good.clone());
            }
        }
        if !fallbacks.is_empty() {
            let good_version = |file: &Source| {
                let fallback = file.path().and_then(|path| fallbacks.get(path));
                fallback.unwrap_or(file).clone()
            };
            let files: Vec<Source> = self.files.iter().map(good_version).collect();
            let mended = Project {
                host: &fallbacks,
                files: &files,
                ..*self
            };
            grammar = mended.compile_remembering(Some(readings)).compiled;
        }
        let names = &mut grammar.program.names;
        let typed: HashSet<NameId> = typed.into_iter().map(|name| names.claim(name)).collect();
        grammar.warn_of_misspellings_but(|name| typed.contains(&name), &mut diagnostics);
        Loaded {
            compiled: grammar,
            diagnostics,
        }
    }

    /// Says nothing of undefined names.
    pub(super) fn compile_lists(&self) -> Loaded<Grammar> {
        self.compile_remembering(None)
    }

    fn compile_remembering(&self, readings: Option<&Readings>) -> Loaded<Grammar> {
        let mut grammar = Grammar::new(self.dialect);
        if let Some(readings) = readings {
            grammar.remember_in(readings);
        }
        let mut diagnostics = Diagnostics::default();
        let voice = if self.texts.is_empty() {
            Voice::Printed
        } else {
            Voice::Muted
        };
        for file in self.files {
            grammar.announce(file, self.host);
        }
        for file in self.files {
            grammar.add(file, voice, self.host, &mut diagnostics);
        }
        for line in self.declarations {
            let dialect = Some(Dialect::V2017);
            grammar.add_as(line, dialect, Voice::Muted, self.host, &mut diagnostics);
        }
        // A line or two is too little to detect a dialect from.
        let dialect = Some(self.dialect.unwrap_or_default());
        for text in self.texts {
            grammar.add_as(text, dialect, Voice::Printed, self.host, &mut diagnostics);
        }
        grammar.link(self.host, &mut diagnostics);
        grammar.set_all(self.values, &mut diagnostics);
        Loaded {
            compiled: grammar,
            diagnostics,
        }
    }
}
