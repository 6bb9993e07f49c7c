//! The files that are loaded together, as far as they are known before any of them is read as lists.

use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use hashbrown::HashMap;

use super::{Readings, foundry, markdown, wildcards};
use crate::host::Host;
use crate::source::Source;

/// What an importer can see beyond its own file.
#[derive(Clone, Copy)]
pub(crate) struct Library<'a> {
    /// None when a file is only read again for its names.
    pub(crate) host: Option<&'a dyn Host>,
    pub(crate) neighbours: &'a Neighbours,
    /// How the file at hand came to be loaded.
    pub(crate) arrival: Arrival,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    /// By the user, a `:load` or a `use`.
    Named,
    InFolder,
    /// Only because a table links to it.
    Linked,
}

#[derive(Debug)]
pub(crate) struct Neighbour {
    pub(crate) source: Source,
    pub(crate) identity: PathBuf,
    pub(crate) arrival: Arrival,
    /// The folders of its path as written, and then its name without the extension.
    pub(crate) segments: Vec<String>,
    /// How many of the last segments are its path from the folder that was loaded.
    pub(crate) depth: usize,
}

impl Neighbour {
    pub(super) fn path_in_folder(&self) -> &[String] {
        &self.segments[self.segments.len() - self.depth..]
    }
}

#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    files: Vec<Neighbour>,
    /// By path as written, and by identity.
    by_path: HashMap<PathBuf, usize>,
    /// What importers work out once for all files.
    pub(super) wildcards: OnceLock<wildcards::Collection>,
    pub(super) foundry: foundry::Packs,
    /// Only where files are loaded again and again.
    pub(crate) readings: Option<Readings>,
    pub(super) vaults: markdown::Vaults,
}

impl Neighbours {
    /// For reading a file that has no way to any other.
    pub(super) fn alone(&self) -> Library<'_> {
        Library {
            host: None,
            neighbours: self,
            arrival: Arrival::Named,
        }
    }

    pub(crate) fn files(&self) -> &[Neighbour] {
        &self.files
    }

    pub(crate) fn find(&self, path: &Path, host: &dyn Host) -> Option<usize> {
        self.find_as_written(path)
            .or_else(|| self.find_as_written(&host.identity(path)))
    }

    pub(crate) fn find_as_written(&self, path: &Path) -> Option<usize> {
        self.by_path.get(path).copied()
    }

    /// Gives the file's index, whether or not it is new. None for text that is in no file.
    pub(crate) fn add(
        &mut self,
        source: &Source,
        arrival: Arrival,
        depth: usize,
        host: &dyn Host,
    ) -> Option<usize> {
        let path = source.path()?;
        if let Some(index) = self.find_as_written(path) {
            return Some(index);
        }
        let identity = host.identity(path);
        let fresh = self.files.len();
        let index = *self.by_path.entry(identity.clone()).or_insert(fresh);
        self.by_path.insert(path.to_owned(), index);
        if index == fresh {
            let segments = segments(path);
            self.wildcards.take();
            self.files.push(Neighbour {
                source: source.clone(),
                identity,
                arrival,
                depth: depth.min(segments.len()),
                segments,
            });
        }
        Some(index)
    }
}

fn segments(path: &Path) -> Vec<String> {
    let mut segments = Vec::new();
    for part in path.parent().into_iter().flat_map(Path::components) {
        if let Component::Normal(folder) = part {
            segments.push(folder.to_string_lossy().into_owned());
        }
    }
    let stem = path.file_stem().unwrap_or_default();
    segments.push(stem.to_string_lossy().into_owned());
    segments
}
