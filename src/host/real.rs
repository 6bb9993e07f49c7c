//! The machine that the program runs on.
//!
//! A file's lock is the operating system's, on the file itself, so it ends with the process. A new
//! version is written as a draft, and locked before it is renamed into place.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is where the core's I/O is done"
)]

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant, SystemTime};

use rand::TryRng;
use rand::rngs::SysRng;

use super::{FileKind, FolderEntry, Host, LockError, Locked, LockedFile, Stamp, Version};
use crate::chance::fingerprint;
use crate::source::limits::MAX_FILE_BYTES;
use crate::source::{ReadError, Reading, Source, read_source};

/// How long a process that has just been killed may take to let go of its lock.
const MAX_LOCK_WAIT: Duration = Duration::from_millis(200);
const LOCK_RETRY_PAUSE: Duration = Duration::from_millis(20);
/// A saved session holds its texts as JSON, so it may be larger than any one file.
const MAX_LOCKED_FILE_BYTES: u64 = 4 * MAX_FILE_BYTES as u64;

pub(crate) struct RealHost;

/// Like a locale, this is the same for every file that the process reads.
static READING: OnceLock<Reading> = OnceLock::new();

impl RealHost {
    /// For the command line, before it reads anything. Later calls change nothing.
    pub(crate) fn set_reading(reading: Reading) {
        READING.get_or_init(|| reading);
    }

    pub(crate) fn reading() -> Reading {
        READING.get().copied().unwrap_or_default()
    }
}

impl Host for RealHost {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        let file = match File::open(path) {
            // Windows does not open a folder as a file.
            Err(_) if path.is_dir() => return super::read_folder(self, path),
            opened => opened.map_err(ReadError::Io)?,
        };
        let metadata = file.metadata().map_err(ReadError::Io)?;
        if metadata.is_dir() {
            return super::read_folder(self, path);
        }
        if metadata.len() > MAX_FILE_BYTES as u64 {
            return Err(ReadError::TooLarge);
        }
        read_source(path, file, metadata.len() as usize, Self::reading())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let mut entries = Vec::new();
        for entry in folder.read_dir()? {
            let entry = entry?;
            let kind = match entry.file_type() {
                Ok(file_type) if !file_type.is_symlink() => kind_of(file_type),
                // A broken link counts as a file, so that reading it says what is wrong.
                _ => self.kind(&entry.path()).unwrap_or(FileKind::File),
            };
            let name = entry.file_name();
            entries.push(FolderEntry { name, kind });
        }
        entries.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(entries)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        resolve(path).unwrap_or_else(|_| path.to_owned())
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp {
            kind: kind_of(metadata.file_type()),
            len: metadata.len(),
            version: Version::Times {
                modified: metadata.modified().ok(),
                created: metadata.created().ok(),
            },
        })
    }

    fn lock(&self, path: &Path) -> Result<Locked, LockError> {
        if self.kind(path).is_some_and(|kind| kind != FileKind::File) {
            return Err(LockError::NotAFile);
        }
        let held = open_locked(path)?;
        let mut contents = None;
        if let Some(file) = &held {
            file.take(MAX_LOCKED_FILE_BYTES)
                .read_to_end(contents.insert(Vec::new()))?;
        }
        let path = path.to_owned();
        let file = Box::new(RealFile { path, held });
        Ok(Locked { file, contents })
    }

    fn now(&self) -> Duration {
        static FIRST_ASKED: LazyLock<Instant> = LazyLock::new(Instant::now);
        FIRST_ASKED.elapsed()
    }

    fn entropy(&self) -> u64 {
        SysRng.try_next_u64().unwrap_or_else(|_| {
            let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
            since_epoch.as_nanos() as u64
        })
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }
}

fn kind_of(file_type: fs::FileType) -> FileKind {
    if file_type.is_file() {
        FileKind::File
    } else if file_type.is_dir() {
        FileKind::Folder
    } else {
        FileKind::Stream
    }
}

/// The absolute path, through any links and `..` as far as the file or its folder exists.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let absolute = std::path::absolute(path)?;
        let in_real_folder = || {
            Some(
                absolute
                    .parent()?
                    .canonicalize()
                    .ok()?
                    .join(absolute.file_name()?),
            )
        };
        Ok(in_real_folder().unwrap_or(absolute))
    })
}

/// Whether two files are one, hard links included. None where the platform cannot tell.
pub(crate) fn is_same_file(one: &Metadata, other: &Metadata) -> Option<bool> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        Some(one.dev() == other.dev() && one.ino() == other.ino())
    }
    #[cfg(not(unix))]
    (one.len() != other.len()).then_some(false)
}

/// None if there is no such file.
fn open_locked(path: &Path) -> Result<Option<File>, LockError> {
    let began = Instant::now();
    loop {
        let file = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        // Where the file system has no locks, going on without one beats refusing.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            if began.elapsed() >= MAX_LOCK_WAIT {
                return Err(LockError::InUse);
            }
            std::thread::sleep(LOCK_RETRY_PAUSE);
            continue;
        }
        // Its holder may have replaced it between the opening and the locking.
        if is_same_file(&file.metadata()?, &path.metadata()?) != Some(false) {
            return Ok(Some(file));
        }
    }
}

struct RealFile {
    path: PathBuf,
    /// None until the file exists.
    held: Option<File>,
}

impl LockedFile for RealFile {
    fn replace(&mut self, bytes: &[u8]) -> io::Result<()> {
        // Renaming over a link would cut it.
        let target = resolve(&self.path)?;
        let folder = target.parent().unwrap_or(&target);
        let target_name = target.file_name().unwrap_or_default().to_string_lossy();
        let draft_name = format!(".invocat-{:016x}", fingerprint(&target_name));
        let mut builder = tempfile::Builder::new();
        if self.held.is_some() {
            // The lock makes one name enough, so drafts left by kills do not pile up.
            let _ = fs::remove_file(folder.join(&draft_name));
            builder.rand_bytes(0);
        }
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let mut draft = builder.prefix(&draft_name).make_in(folder, create)?;
        if let Ok(metadata) = target.metadata() {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.as_file_mut().write_all(bytes)?;
        draft.as_file().sync_data()?;
        // Nobody else knows of the draft, so this fails only where there are no locks.
        let _ = draft.as_file().try_lock();
        let placed = if self.held.is_some() {
            draft.persist(&target)
        } else {
            draft.persist_noclobber(&target)
        };
        self.held = Some(placed?);
        Ok(())
    }
}

impl Drop for RealFile {
    /// Closing alone is not enough while a process that is being started holds a copy of the handle.
    fn drop(&mut self) {
        if let Some(file) = &self.held {
            let _ = file.unlock();
        }
    }
}
