//! The only way from the core to the machine: files, the clock and entropy.
//!
//! `clippy.toml` forbids the direct ways everywhere but in the real host and the front ends.

mod complete;
#[cfg(any(test, fuzzing))]
mod memory;
mod mistyped;
mod overlay;
mod real;
mod real_file;
#[cfg(test)]
mod tests;
mod working_folder;

use std::ffi::OsString;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

pub(crate) use complete::complete_path;
#[cfg(any(test, fuzzing))]
pub(crate) use memory::MemoryHost;
pub(crate) use mistyped::nearest_file_hint;
pub(crate) use overlay::Overlay;
#[allow(clippy::disallowed_types, reason = "this only passes the name on")]
pub(crate) use real::{RealHost, is_same_file};
pub(crate) use working_folder::remember_working_folder;

use crate::source::{Format, ReadError, Source, extension};

pub(crate) trait Host {
    /// A file's decoded text, or a folder's listing, named by `path` as it is written.
    fn read(&self, path: &Path) -> Result<Source, ReadError>;

    /// What a folder holds, in order of name.
    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>>;

    /// An absolute path that is the same for every way to one file, as far as the host can tell.
    fn identity(&self, path: &Path) -> PathBuf;

    /// None if nothing is there.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// Takes the sole right to write a file, which need not exist yet, and reads it.
    fn lock(&self, path: &Path) -> Result<Locked, LockError>;

    /// The time since some fixed moment. It never goes back.
    fn now(&self) -> Duration;

    /// A number that differs from call to call, for a seed that nobody chose.
    fn entropy(&self) -> u64;

    /// The user's home folder.
    fn home(&self) -> Option<PathBuf>;

    /// Finds the working folder by its name again, in case it has been deleted and made anew.
    fn find_working_folder(&self) {}

    /// A typed path, with a leading `~/` as the home folder.
    fn expand_home(&self, typed: &str) -> PathBuf {
        if let Some(rest) = typed.strip_prefix("~/")
            && let Some(home) = self.home()
        {
            return home.join(rest);
        }
        typed.into()
    }

    /// None if nothing is there.
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.stamp(path).map(|stamp| stamp.kind)
    }
}

/// A folder as a source. It leaves out what is hidden, and the files that hold no lists.
fn read_folder(host: &dyn Host, path: &Path) -> Result<Source, ReadError> {
    let mut listing = String::new();
    for FolderEntry { name, kind } in host.list(path).map_err(ReadError::Io)? {
        let name = name.to_string_lossy();
        // Office keeps `~$name` beside a file that is open.
        let is_hidden = name.starts_with('.') || name.starts_with("~$");
        let is_wanted = match kind {
            FileKind::Folder => true,
            FileKind::File => Format::holds_lists(&extension(Path::new(&*name))),
            FileKind::Stream => false,
        };
        if is_wanted && !is_hidden {
            listing.extend([&name, "\n"]);
        }
    }
    Ok(Source::folder(path, listing))
}

/// A host that a session owns. The bounds are those that the public `Session` has.
pub(crate) type SharedHost = Arc<dyn Host + Send + Sync + RefUnwindSafe>;

/// What a path leads to, after any links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    File,
    Folder,
    /// A pipe or a device. It gives its text once, and may block if it is opened again.
    Stream,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FolderEntry {
    pub(crate) name: OsString,
    pub(crate) kind: FileKind,
}

/// What can be known of a file without reading it. A save nearly always changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) kind: FileKind,
    len: u64,
    version: Version,
}

impl Stamp {
    /// The stamp of a file that is in no file system.
    fn of_version(len: usize, version: u64) -> Self {
        Self {
            kind: FileKind::File,
            len: len as u64,
            version: Version::Number(version),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Version {
    Times {
        modified: Option<SystemTime>,
        created: Option<SystemTime>,
    },
    Number(u64),
}

pub(crate) struct Locked {
    /// The lock ends when this is dropped.
    pub(crate) file: Box<dyn LockedFile>,
    /// None if the file does not exist yet.
    pub(crate) contents: Option<Vec<u8>>,
}

pub(crate) trait LockedFile: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Writes the whole file. A kill or a full disk leaves the old contents whole.
    fn replace(&mut self, bytes: &[u8]) -> Result<(), WriteError>;
}

#[derive(Debug)]
pub(crate) enum WriteError {
    /// Something else has written to it, or taken it, since this process last did.
    Changed,
    ReadOnly,
    Io(io::Error),
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

#[derive(Debug)]
pub(crate) enum LockError {
    /// A folder, a pipe or a device is there.
    NotAFile,
    InUse,
    Io(io::Error),
}

impl From<io::Error> for LockError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// The path with each `..` taken out by spelling alone, with no regard to links.
pub(crate) fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part != Component::ParentDir || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}
