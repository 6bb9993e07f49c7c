//! The machine that the program runs on.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is where the core's I/O is done"
)]

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant, SystemTime};

use rand::TryRng;
use rand::rngs::SysRng;

use super::{
    FileKind, FolderEntry, Host, LockError, Locked, Stamp, Version, real_file, working_folder,
};
use crate::source::limits::MAX_FILE_BYTES;
use crate::source::{ReadError, Reading, Source, read_source};

/// A longer chain of links is taken for a loop.
const MAX_LINKS: usize = 40;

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
        real_file::lock(path)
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

    fn find_working_folder(&self) {
        working_folder::go_back();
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
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let mut absolute = working_folder::absolute(path)?;
        // A link may lead to a file that is yet to be made.
        for _ in 0..MAX_LINKS {
            let Ok(target) = absolute.read_link() else {
                break;
            };
            absolute.pop();
            absolute.push(target);
        }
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
