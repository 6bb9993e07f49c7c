//! Finds the files under a folder. A folder's source lists what is directly in it.

use std::path::Path;

use hashbrown::HashSet;

use super::Grammar;
use crate::grammar::import::{Arrival, Readings};
use crate::host::Host;
use crate::source::wording::count;
use crate::source::{Diagnostic, Diagnostics, ReadError, Severity, Source, extension};

/// A folder that was named, and the files under it by their index among the neighbours.
#[derive(Debug)]
pub(super) struct Folder {
    pub(super) source: Source,
    pub(super) files: Vec<usize>,
}

impl Grammar {
    /// Takes the files of folders from `readings` where they have not changed, and adds the rest.
    pub(crate) fn remember_in(&mut self, readings: &Readings) {
        self.neighbours.readings = Some(readings.clone());
    }

    /// Makes a file, or all under a folder, known to the importers of those that load before it.
    pub(crate) fn announce(&mut self, source: &Source, host: &dyn Host) {
        if source.is_folder() {
            self.folder_index(source, host);
        } else {
            self.neighbours.add(source, Arrival::Named, 1, host);
        }
    }

    pub(super) fn folder_index(&mut self, source: &Source, host: &dyn Host) -> usize {
        let is_same = |folder: &Folder| folder.source.path() == source.path();
        if let Some(index) = self.folders.iter().position(is_same) {
            return index;
        }
        let files = self.walk(source, host);
        self.folders.push(Folder {
            source: source.clone(),
            files,
        });
        self.folders.len() - 1
    }

    /// In order of path. A folder is entered once, however many links lead to it.
    fn walk(&mut self, root: &Source, host: &dyn Host) -> Vec<usize> {
        let mut files = Vec::new();
        let mut entered: HashSet<_> = root
            .path()
            .map(|path| host.identity(path))
            .into_iter()
            .collect();
        let mut open = vec![root.entries().into_iter()];
        while let Some(entries) = open.last_mut() {
            let Some(path) = entries.next() else {
                open.pop();
                continue;
            };
            match host.read(&path) {
                Ok(source) if source.is_folder() => {
                    if entered.insert(host.identity(&path)) {
                        open.push(source.entries().into_iter());
                    }
                }
                Ok(source) => {
                    let depth = open.len();
                    files.extend(self.neighbours.add(&source, Arrival::InFolder, depth, host));
                }
                // Many programs keep a database under this extension.
                Err(ReadError::Binary) if extension(&path) == "db" => {}
                Err(error) => self
                    .unreadable
                    .push(as_warning(error.diagnostic(path.display()))),
            }
        }
        files
    }

    /// `12 lists in 3 files`, for a folder that was named.
    pub(crate) fn describe_folder(&self, path: &Path) -> Option<String> {
        let mut folders = self.folders.iter();
        let folder = folders.find(|own| own.source.path() == Some(path))?;
        let files = folder
            .files
            .iter()
            .filter_map(|file| self.file_by_neighbour.get(file));
        let lists = files.clone().flat_map(|&file| self.shown_lists(file));
        Some(format!(
            "{} in {}",
            count(lists.count(), "list"),
            count(files.count(), "file")
        ))
    }

    pub(crate) fn has_folders(&self) -> bool {
        !self.folders.is_empty()
    }
}

pub(super) fn as_warning(diagnostic: Diagnostic) -> Diagnostic {
    if diagnostic.is_error() {
        diagnostic.with_severity(Severity::Warning)
    } else {
        diagnostic
    }
}

pub(super) fn as_warnings(diagnostics: Diagnostics) -> impl Iterator<Item = Diagnostic> {
    diagnostics.into_vec().into_iter().map(as_warning)
}
