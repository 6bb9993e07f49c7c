//! The session's memory of its files, against which it notices saves.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::host::{FileKind, FolderEntry, Host, LockError, Locked, SharedHost, Stamp};
use crate::source::wording::series;
use crate::source::{Diagnostic, Language, ReadError, Source};

/// How long a file may be missing or empty before that is believed. Editors save by deleting or
/// truncating first.
const GRACE: Duration = Duration::from_millis(400);
/// A message names this many files, and counts the rest.
pub(super) const MAX_NAMED_FILES: usize = 3;

/// Among more files than this, reading them all after each save would be slow, so stamps are trusted.
const MAX_FILES_READ_UNASKED: usize = 200;

/// How hard to look for changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refresh {
    /// Read only the files whose size or time has changed.
    IfStampChanged,
    /// Read them all, unless there are very many.
    All,
    /// Read them all, and believe at once one that is missing or empty.
    Forced,
}

#[derive(Default)]
pub(super) struct CachedFile {
    /// The last text read, which stays in use while the file is unreadable.
    pub(super) source: Option<Source>,
    stamp: Option<Stamp>,
    /// Kept until the stamp changes, since a folder's reload asks for thousands.
    identity: Option<PathBuf>,
    pub(super) is_unreadable: bool,
    /// When it was first found missing or empty, while that is not yet believed.
    doubted_since: Option<Duration>,
    /// The languages that asked for it.
    pub(super) readers: Vec<Language>,
}

impl CachedFile {
    pub(super) fn is_folder(&self) -> bool {
        self.source.as_ref().is_some_and(Source::is_folder)
    }

    fn has_text_of(&self, source: &Source) -> bool {
        self.source.as_ref().map(Source::text) == Some(source.text())
    }

    /// Whether a reading may have caught an editor halfway through a save.
    fn doubts(&self, read: &Result<Source, ReadError>) -> bool {
        match read {
            Ok(source) => source.text().is_empty() && !self.has_text_of(source),
            Err(_) => !self.is_unreadable,
        }
    }
}

/// What a refresh found.
#[derive(Default)]
pub(super) struct Changes {
    pub(super) changed: Vec<PathBuf>,
    /// The languages that read the changed files.
    pub(super) languages: Vec<Language>,
    pub(super) warnings: Vec<Diagnostic>,
    /// Files that can be read again, and are as they were.
    pub(super) returned: Vec<PathBuf>,
}

pub(crate) struct FileCache {
    pub(super) host: SharedHost,
    files: BTreeMap<PathBuf, CachedFile>,
    /// The language that is loading.
    reader: Language,
    /// While a saved session is being opened: the text that each file had then, by identity.
    pub(super) earlier: BTreeMap<PathBuf, String>,
    /// The files that the reload under way is for.
    pub(super) changed: Vec<PathBuf>,
}

impl FileCache {
    pub(super) fn new(host: SharedHost) -> Self {
        Self {
            host,
            files: BTreeMap::new(),
            reader: Language::default(),
            earlier: BTreeMap::new(),
            changed: Vec::new(),
        }
    }

    /// The host behind the cache. What is read from it is not watched.
    pub(crate) fn host(&self) -> &dyn Host {
        &*self.host
    }

    /// The host for a loader: files come from the cache, and are watched from then on.
    pub(crate) fn recording(&mut self) -> impl Host + '_ {
        Recording {
            host: self.host.clone(),
            cache: RefCell::new(self),
        }
    }

    /// The names of the files that caused the reload under way, for its report.
    pub(crate) fn changed_names(&self) -> String {
        let own = self.changed.iter().filter(|&path| {
            let file = self.files.get(path);
            file.is_some_and(|file| file.readers.contains(&self.reader))
        });
        series(own.map(|path| path.to_string_lossy()), MAX_NAMED_FILES)
    }

    pub(super) fn begin_loading(&mut self, language: Language) {
        self.reader = language;
        for file in self.files.values_mut() {
            file.readers.retain(|&reader| reader != language);
        }
    }

    /// Forgets the files that nothing asked for.
    pub(super) fn end_loading(&mut self) {
        self.earlier.clear();
        self.files.retain(|_, file| !file.readers.is_empty());
    }

    /// Every file that was asked for, whether or not it could be read.
    pub(super) fn files(&self) -> &BTreeMap<PathBuf, CachedFile> {
        &self.files
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = (&Path, &Source)> {
        self.files
            .iter()
            .filter_map(|(path, file)| Some((path.as_path(), file.source.as_ref()?)))
    }

    pub(crate) fn read(&mut self, path: &Path) -> Result<Source, ReadError> {
        let file = self.files.entry(path.to_owned()).or_default();
        if !file.readers.contains(&self.reader) {
            file.readers.push(self.reader);
        }
        if let Some(source) = &file.source {
            return Ok(source.clone());
        }
        file.stamp = self.host.stamp(path);
        let read = self.host.read(path);
        file.is_unreadable = read.is_err();
        let mut source = read?;
        if !self.earlier.is_empty()
            && let Some(text) = self.earlier.remove(&self.host.identity(path))
            && text != source.text()
        {
            source = if source.is_folder() {
                Source::folder(path, text)
            } else {
                Source::at_path(path, text)
            };
            // With no stamp, the next refresh finds the edit.
            file.stamp = None;
        }
        file.source = Some(source.clone());
        Ok(source)
    }

    pub(super) fn refresh(&mut self, refresh: Refresh) -> Changes {
        let mut changes = Changes::default();
        let trusts_stamps = match refresh {
            Refresh::IfStampChanged => true,
            Refresh::All => self.files.len() > MAX_FILES_READ_UNASKED,
            Refresh::Forced => false,
        };
        for (path, file) in &mut self.files {
            let stamp = self.host.stamp(path);
            let is_stream = stamp.is_some_and(|stamp| stamp.kind == FileKind::Stream);
            let looks_the_same = stamp == file.stamp && file.doubted_since.is_none();
            if is_stream || (trusts_stamps && looks_the_same) {
                continue;
            }
            file.stamp = stamp;
            file.identity = None;
            let read = self.host.read(path);
            if refresh != Refresh::Forced && file.doubts(&read) {
                let now = self.host.now();
                if now < *file.doubted_since.get_or_insert(now) + GRACE {
                    continue;
                }
            }
            file.doubted_since = None;
            let was_unreadable = std::mem::replace(&mut file.is_unreadable, read.is_err());
            match read {
                Ok(source) if !file.has_text_of(&source) => {
                    file.source = Some(source);
                    changes.changed.push(path.clone());
                    changes.languages.extend(&file.readers);
                }
                Ok(_) if was_unreadable => changes.returned.push(path.clone()),
                // Its folder comes before it, and no longer lists it.
                Err(_)
                    if changes
                        .changed
                        .iter()
                        .any(|folder| path.starts_with(folder)) => {}
                // A folder may hold such files, and they will not become text.
                Err(ReadError::Binary) if was_unreadable => {}
                Err(error) if !was_unreadable || refresh == Refresh::Forced => {
                    changes.warnings.push(unreadable(&error, path));
                }
                Ok(_) | Err(_) => {}
            }
        }
        changes
    }
}

pub(super) fn unreadable(error: &ReadError, path: &Path) -> Diagnostic {
    Diagnostic::warning("unreadable", error.diagnostic(path.display()).message())
        .hint("nothing is lost: play is kept until the file is back, or you `:load` it from where it is now")
}

struct Recording<'a> {
    host: SharedHost,
    cache: RefCell<&'a mut FileCache>,
}

impl Host for Recording<'_> {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        self.cache.borrow_mut().read(path)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        self.host.list(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let identity = || self.host.identity(path);
        match self.cache.borrow_mut().files.get_mut(path) {
            Some(file) => file.identity.get_or_insert_with(identity).clone(),
            None => identity(),
        }
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.host.stamp(path)
    }

    fn lock(&self, path: &Path) -> Result<Locked, LockError> {
        self.host.lock(path)
    }

    fn now(&self) -> Duration {
        self.host.now()
    }

    fn entropy(&self) -> u64 {
        self.host.entropy()
    }

    fn home(&self) -> Option<PathBuf> {
        self.host.home()
    }
}
