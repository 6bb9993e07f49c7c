//! A host with its files in memory, a clock that moves only when told, and entropy that repeats.
//!
//! Its working folder is `/project` and its home folder `/home`. Any other folder exists while it
//! holds a file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use super::{
    FileKind, FolderEntry, Host, LockError, Locked, LockedFile, Stamp, WriteError, without_dots,
};
use crate::source::{ReadError, Reading, Source, read_source};

const WORKING_FOLDER: &str = "/project";
const HOME_FOLDER: &str = "/home";

/// Clones share one machine.
#[derive(Clone, Default)]
pub(crate) struct MemoryHost(Arc<Mutex<Machine>>);

/// Its paths are identities.
#[derive(Default)]
struct Machine {
    files: BTreeMap<PathBuf, StoredFile>,
    locked: BTreeSet<PathBuf>,
    writes: u64,
    entropy: u64,
    now: Duration,
}

struct StoredFile {
    bytes: Vec<u8>,
    stamp: Stamp,
}

impl Machine {
    fn is_folder(&self, path: &Path) -> bool {
        let holds = |file: &PathBuf| file != path && file.starts_with(path);
        Path::new(WORKING_FOLDER).starts_with(path)
            || Path::new(HOME_FOLDER).starts_with(path)
            || self.files.keys().any(holds)
    }
}

impl MemoryHost {
    /// Takes each file's path and text.
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let host = Self::default();
        for (path, text) in files {
            host.write(path, text);
        }
        host
    }

    /// Saves a file as an editor would, with no regard to locks.
    pub(crate) fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.identity(path.as_ref());
        let bytes = bytes.as_ref().to_owned();
        let mut machine = self.machine();
        machine.writes += 1;
        let stamp = Stamp::of_version(bytes.len(), machine.writes);
        machine.files.insert(path, StoredFile { bytes, stamp });
    }

    pub(crate) fn remove(&self, path: impl AsRef<Path>) {
        let path = self.identity(path.as_ref());
        self.machine().files.remove(&path);
    }

    pub(crate) fn advance_clock(&self, time: Duration) {
        self.machine().now += time;
    }

    fn machine(&self) -> MutexGuard<'_, Machine> {
        self.0.lock().unwrap()
    }
}

impl Host for MemoryHost {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        let identity = self.identity(path);
        let machine = self.machine();
        match machine.files.get(&identity) {
            Some(file) => read_source(path, &file.bytes[..], file.bytes.len(), Reading::default()),
            None if machine.is_folder(&identity) => {
                drop(machine);
                super::read_folder(self, path)
            }
            None => Err(ReadError::Io(ErrorKind::NotFound.into())),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        match self.kind(folder) {
            Some(FileKind::Folder) => {}
            Some(_) => return Err(ErrorKind::NotADirectory.into()),
            None => return Err(ErrorKind::NotFound.into()),
        }
        let folder = self.identity(folder);
        let mut entries = Vec::new();
        for path in self.machine().files.keys() {
            if let Ok(inside) = path.strip_prefix(&folder)
                && let Some(name) = inside.iter().next()
            {
                let kind = if inside == name {
                    FileKind::File
                } else {
                    FileKind::Folder
                };
                let name = name.to_owned();
                entries.push(FolderEntry { name, kind });
            }
        }
        entries.dedup();
        Ok(entries)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        without_dots(&Path::new(WORKING_FOLDER).join(path))
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let path = self.identity(path);
        let machine = self.machine();
        match machine.files.get(&path) {
            Some(file) => Some(file.stamp),
            None => machine.is_folder(&path).then(|| Stamp {
                kind: FileKind::Folder,
                ..Stamp::of_version(0, 0)
            }),
        }
    }

    fn lock(&self, path: &Path) -> Result<Locked, LockError> {
        let path = self.identity(path);
        let mut machine = self.machine();
        if machine.is_folder(&path) {
            return Err(LockError::NotAFile);
        }
        let contents = machine.files.get(&path).map(|file| file.bytes.clone());
        let is_held = contents.is_some();
        if is_held && !machine.locked.insert(path.clone()) {
            return Err(LockError::InUse);
        }
        let file = Box::new(MemoryFile {
            host: self.clone(),
            path,
            is_held,
            last_seen: contents.clone(),
        });
        Ok(Locked { file, contents })
    }

    fn now(&self) -> Duration {
        self.machine().now
    }

    fn entropy(&self) -> u64 {
        let mut machine = self.machine();
        machine.entropy += 1;
        machine.entropy
    }

    fn home(&self) -> Option<PathBuf> {
        Some(HOME_FOLDER.into())
    }
}

struct MemoryFile {
    host: MemoryHost,
    path: PathBuf,
    /// As on a disk, there is no lock until the file exists.
    is_held: bool,
    last_seen: Option<Vec<u8>>,
}

impl LockedFile for MemoryFile {
    fn replace(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        let folder = self.path.parent().unwrap_or(&self.path);
        if self.host.kind(folder) != Some(FileKind::Folder) {
            return Err(WriteError::Io(ErrorKind::NotFound.into()));
        }
        let is_changed = |file: &StoredFile| self.last_seen.as_ref() != Some(&file.bytes);
        if self
            .host
            .machine()
            .files
            .get(&self.path)
            .is_some_and(is_changed)
        {
            return Err(WriteError::Changed);
        }
        self.last_seen = Some(bytes.to_owned());
        self.host.write(&self.path, bytes);
        self.host.machine().locked.insert(self.path.clone());
        self.is_held = true;
        Ok(())
    }
}

impl Drop for MemoryFile {
    fn drop(&mut self) {
        if self.is_held {
            self.host.machine().locked.remove(&self.path);
        }
    }
}
