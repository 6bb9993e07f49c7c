//! The session's memory of its files, against which it notices saves.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::grammar::Files;
use crate::source::{Diagnostic, Language, ReadError, Source, identity, read_file};

/// How long a file may be missing or empty before that is believed. Editors save by deleting or
/// truncating first.
const GRACE: Duration = Duration::from_millis(400);

/// How hard to look for changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refresh {
    /// Read only the files whose size or time has changed.
    IfStampChanged,
    /// Read them all.
    All,
    /// Read them all, and believe at once one that is missing or empty.
    Forced,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
    len: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let stamp = |facts: Metadata| Self {
            modified: facts.modified().ok(),
            created: facts.created().ok(),
            len: facts.len(),
        };
        path.metadata().ok().map(stamp)
    }
}

#[derive(Default)]
struct Known {
    /// The last text read, which stays in use while the file is unreadable.
    source: Option<Source>,
    stamp: Option<Stamp>,
    unreadable: bool,
    doubted_since: Option<Instant>,
    readers: Vec<Language>,
}

/// What looking at the files found.
#[derive(Default)]
pub(super) struct Changes {
    pub(super) changed: Vec<PathBuf>,
    pub(super) languages: Vec<Language>,
    pub(super) troubles: Vec<Diagnostic>,
    /// Files that can be read again, and are as they were.
    pub(super) returned: Vec<PathBuf>,
}

#[derive(Default)]
pub(crate) struct FileCache {
    known: BTreeMap<PathBuf, Known>,
    /// The language whose language session is loading.
    reader: Language,
    /// While a saved session is being opened: the text that each file had then, by identity.
    pub(super) earlier: BTreeMap<PathBuf, String>,
    /// The files that the reload under way is for.
    pub(super) changed: Vec<PathBuf>,
}

impl FileCache {
    /// The names of the files that caused the reload under way, for its report.
    pub(crate) fn changed_names(&self) -> String {
        let own = self.changed.iter().filter(|path| {
            self.known
                .get(*path)
                .is_some_and(|known| known.readers.contains(&self.reader))
        });
        let names: Vec<_> = own.map(|path| path.to_string_lossy()).collect();
        crate::source::wording::series(names, 3)
    }

    pub(super) fn begin_loading(&mut self, language: Language) {
        self.reader = language;
        self.known
            .values_mut()
            .for_each(|known| known.readers.retain(|&reader| reader != language));
    }

    /// Forgets the files that nothing asked for.
    pub(super) fn end_loading(&mut self) {
        self.earlier.clear();
        self.known.retain(|_, known| !known.readers.is_empty());
    }

    /// Every file that was asked for, whether it could be read, and by which languages.
    pub(super) fn files(&self) -> impl Iterator<Item = (&Path, bool, &[Language])> {
        self.known
            .iter()
            .map(|(path, known)| (path.as_path(), !known.unreadable, &known.readers[..]))
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = (&Path, &Source)> {
        self.known
            .iter()
            .filter_map(|(path, known)| Some((path.as_path(), known.source.as_ref()?)))
    }

    pub(super) fn refresh(&mut self, refresh: Refresh) -> Changes {
        let mut changes = Changes::default();
        for (path, known) in &mut self.known {
            let stamp = Stamp::of(path);
            // A pipe gives its text once, and would block if opened again.
            let is_stream = path
                .metadata()
                .is_ok_and(|facts| !facts.is_file() && !facts.is_dir());
            if is_stream
                || (refresh == Refresh::IfStampChanged
                    && stamp == known.stamp
                    && known.doubted_since.is_none())
            {
                continue;
            }
            known.stamp = stamp;
            let read = read_file(path);
            let same = |source: &Source| {
                known
                    .source
                    .as_ref()
                    .is_some_and(|known| known.text() == source.text())
            };
            let doubtful = read.as_ref().map_or(!known.unreadable, |source| {
                source.text().is_empty() && !same(source)
            });
            if doubtful
                && refresh != Refresh::Forced
                && known
                    .doubted_since
                    .get_or_insert_with(Instant::now)
                    .elapsed()
                    < GRACE
            {
                continue;
            }
            known.doubted_since = None;
            let was_unreadable = std::mem::replace(&mut known.unreadable, read.is_err());
            match read {
                Ok(source) if same(&source) => changes
                    .returned
                    .extend(was_unreadable.then(|| path.clone())),
                Ok(source) => {
                    known.source = Some(source);
                    changes.changed.push(path.clone());
                    changes.languages.extend(&known.readers);
                }
                Err(_) if was_unreadable && refresh != Refresh::Forced => {}
                Err(error) => changes.troubles.push(unreadable(&error, path)),
            }
        }
        changes
    }
}

pub(super) fn unreadable(error: &ReadError, path: &Path) -> Diagnostic {
    Diagnostic::warning("unreadable", error.diagnostic(path.display()).message())
        .hint("nothing is lost: play is kept until the file is back, or you `:load` it from where it is now")
}

impl Files for FileCache {
    fn read(&mut self, path: &Path) -> Result<Source, ReadError> {
        let known = self.known.entry(path.to_owned()).or_default();
        if !known.readers.contains(&self.reader) {
            known.readers.push(self.reader);
        }
        if let Some(source) = &known.source {
            return Ok(source.clone());
        }
        known.stamp = Stamp::of(path);
        let mut read = read_file(path);
        if let (Ok(source), false) = (&mut read, self.earlier.is_empty())
            && let Some(text) = self
                .earlier
                .remove(&identity(path))
                .filter(|text| text != source.text())
        {
            // With no stamp, the next look finds the edit.
            (*source, known.stamp) = (Source::at_path(path, text), None);
        }
        (known.source, known.unreadable) = (read.as_ref().ok().cloned(), read.is_err());
        read
    }
}
