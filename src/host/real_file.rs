//! A file on the disk that this process alone may write.
//!
//! Its lock is the operating system's, on the file itself, so it ends with the process. A new version is
//! written as a draft, and locked before it is renamed into place. Other programs ignore the lock, so
//! the file is read again before each write.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is where the core's I/O is done"
)]

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::real::{is_same_file, resolve};
use super::{LockError, Locked, LockedFile, WriteError};
use crate::chance::fingerprint;
use crate::source::limits::MAX_FILE_BYTES;

/// How long a process that has just been killed may take to let go of its lock.
const MAX_LOCK_WAIT: Duration = Duration::from_millis(200);
/// How long a virus scanner or a sync tool may keep Windows from replacing a file.
const MAX_RENAME_WAIT: Duration = Duration::from_secs(1);
const RETRY_PAUSE: Duration = Duration::from_millis(20);
/// A saved session holds its texts as JSON, so it may be larger than any one file.
const MAX_LOCKED_FILE_BYTES: u64 = 4 * MAX_FILE_BYTES as u64;

pub(super) fn lock(path: &Path) -> Result<Locked, LockError> {
    let held = Held::open(path)?;
    let contents = held.as_ref().map(Held::contents).transpose()?;
    let file = Box::new(RealFile {
        path: path.to_owned(),
        held,
        last_seen: contents.clone(),
    });
    Ok(Locked { file, contents })
}

/// An open file with its lock.
struct Held(File);

impl Held {
    /// None if there is no such file.
    fn open(path: &Path) -> Result<Option<Self>, LockError> {
        let began = Instant::now();
        loop {
            let file = match File::open(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
                opened => opened?,
            };
            // Where the file system has no locks, going on without one beats refusing.
            if let Err(TryLockError::WouldBlock) = take_lock(&file) {
                if began.elapsed() >= MAX_LOCK_WAIT {
                    return Err(LockError::InUse);
                }
                std::thread::sleep(RETRY_PAUSE);
                continue;
            }
            // Its holder may have replaced it between the opening and the locking.
            if is_same_file(&file.metadata()?, &path.metadata()?) != Some(false) {
                return Ok(Some(Self(file)));
            }
        }
    }

    fn contents(&self) -> io::Result<Vec<u8>> {
        let mut file = &self.0;
        let mut contents = Vec::new();
        file.rewind()?;
        file.take(MAX_LOCKED_FILE_BYTES)
            .read_to_end(&mut contents)?;
        Ok(contents)
    }

    fn is_surely_at(&self, path: &Path) -> bool {
        match (self.0.metadata(), path.metadata()) {
            (Ok(held), Ok(there)) => is_same_file(&held, &there) == Some(true),
            _ => false,
        }
    }
}

impl Drop for Held {
    /// Closing alone is not enough while a process that is being started holds a copy of the handle.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

fn take_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()?;
    if cfg!(windows) {
        // There, a sole lock keeps git and backups from reading. A shared one still fails the next `try_lock`.
        let _ = file.unlock();
        file.try_lock_shared()?;
    }
    Ok(())
}

struct RealFile {
    path: PathBuf,
    /// None until the file exists.
    held: Option<Held>,
    /// What this process last read or wrote.
    last_seen: Option<Vec<u8>>,
}

impl RealFile {
    /// Moves the lock to whatever file is at the path now, and reads it.
    fn look_again(&mut self, target: &Path) -> Result<Option<Vec<u8>>, WriteError> {
        self.held.take_if(|held| !held.is_surely_at(target));
        if self.held.is_none() {
            if target.exists() && !target.is_file() {
                return Err(WriteError::Changed);
            }
            self.held = Held::open(target).map_err(|error| match error {
                LockError::InUse | LockError::NotAFile => WriteError::Changed,
                LockError::Io(error) => WriteError::Io(error),
            })?;
        }
        Ok(self.held.as_ref().map(Held::contents).transpose()?)
    }

    fn write(&mut self, target: &Path, bytes: &[u8]) -> io::Result<()> {
        let folder = target.parent().unwrap_or(target);
        let target_name = target.file_name().unwrap_or_default().to_string_lossy();
        let draft_name = format!(".invocat-{:016x}", fingerprint(&target_name));
        let mut builder = tempfile::Builder::new();
        if self.held.is_some() {
            // The lock makes one name enough, so drafts left by kills do not pile up.
            let _ = fs::remove_file(folder.join(&draft_name));
            builder.rand_bytes(0);
        }
        let create = |path: &Path| {
            let mut options = File::options();
            options.read(true).write(true).create_new(true).open(path)
        };
        let mut draft = builder.prefix(&draft_name).make_in(folder, create)?;
        if let Ok(metadata) = target.metadata() {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.as_file_mut().write_all(bytes)?;
        draft.as_file().sync_data()?;
        // Nobody else knows of the draft, so this fails only where there are no locks.
        let _ = take_lock(draft.as_file());
        let placed = if self.held.is_some() {
            self.rename_over(draft, target)?
        } else {
            draft.persist_noclobber(target)?
        };
        self.held = Some(Held(placed));
        // A power cut could undo the rename. Windows, and some file systems, cannot sync a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn rename_over(&mut self, mut draft: NamedTempFile, target: &Path) -> io::Result<File> {
        if !cfg!(windows) {
            return Ok(draft.persist(target)?);
        }
        // Windows does not replace a file that anyone has open.
        self.held = None;
        let began = Instant::now();
        loop {
            match draft.persist(target) {
                Err(refused) if began.elapsed() < MAX_RENAME_WAIT => draft = refused.file,
                placed => return Ok(placed?),
            }
            std::thread::sleep(RETRY_PAUSE);
        }
    }
}

impl LockedFile for RealFile {
    fn replace(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        // Renaming over a link would cut it.
        let target = resolve(&self.path)?;
        let present = self.look_again(&target)?;
        if present.as_deref() != Some(bytes) {
            if present.is_some() && present != self.last_seen {
                return Err(WriteError::Changed);
            }
            let metadata = target.metadata();
            if metadata.is_ok_and(|metadata| metadata.permissions().readonly()) {
                return Err(WriteError::ReadOnly);
            }
            self.write(&target, bytes)?;
        }
        self.last_seen = Some(bytes.to_owned());
        Ok(())
    }
}
