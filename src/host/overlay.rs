//! Texts laid over another host's files: an editor's unsaved buffers, or the last good version of a
//! file that is broken now.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{FileKind, FolderEntry, Host, LockError, Locked, Stamp};
use crate::chance::fingerprint;
use crate::source::{ReadError, Source};

pub(crate) struct Overlay<'a, Base: ?Sized = dyn Host + 'a> {
    base: &'a Base,
    /// By identity.
    texts: BTreeMap<PathBuf, Source>,
}

impl<'a, Base: Host + ?Sized> Overlay<'a, Base> {
    pub(crate) fn new(base: &'a Base) -> Self {
        Self {
            base,
            texts: BTreeMap::new(),
        }
    }

    /// Hides the file at the source's path, which need not exist. A source with no path hides none.
    pub(crate) fn insert(&mut self, source: Source) {
        if let Some(path) = source.path() {
            self.texts.insert(self.base.identity(path), source);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    /// The text that is laid over a path.
    pub(crate) fn get(&self, path: &Path) -> Option<&Source> {
        if self.is_empty() {
            return None;
        }
        self.texts.get(&self.base.identity(path))
    }
}

impl<Base: Host + ?Sized> Host for Overlay<'_, Base> {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        match self.get(path) {
            Some(source) if source.path() == Some(path) => Ok(source.clone()),
            Some(source) => Ok(Source::at_path(path, source.text())),
            None => self.base.read(path),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let mut entries = self.base.list(folder)?;
        let folder = self.base.identity(folder);
        for path in self.texts.keys() {
            if path.parent() == Some(&folder)
                && let Some(name) = path.file_name()
                && let Err(at) = entries.binary_search_by_key(&name, |entry| &entry.name)
            {
                let name = name.to_owned();
                let kind = FileKind::File;
                entries.insert(at, FolderEntry { name, kind });
            }
        }
        Ok(entries)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.base.identity(path)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        match self.get(path).map(Source::text) {
            Some(text) => Some(Stamp::of_version(text.len(), fingerprint(text))),
            None => self.base.stamp(path),
        }
    }

    fn lock(&self, path: &Path) -> Result<Locked, LockError> {
        self.base.lock(path)
    }

    fn now(&self) -> Duration {
        self.base.now()
    }

    fn entropy(&self) -> u64 {
        self.base.entropy()
    }

    fn home(&self) -> Option<PathBuf> {
        self.base.home()
    }

    fn find_working_folder(&self) {
        self.base.find_working_folder();
    }
}
