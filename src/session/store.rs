//! Writes files so that a kill or a full disk leaves the old one whole, and locks session files.
//!
//! The lock is the operating system's, on the file itself, so it ends with the process. A new version
//! is locked before it is renamed into place.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::chance::fingerprint;
use crate::source::limits::MAX_FILE_BYTES;
use crate::source::wording::{io_cause, quoted};
use crate::source::{Diagnostic, is_same_file};

/// How long a process that has just been killed may take to let go of its lock.
const DYING: Duration = Duration::from_millis(200);

/// A file that this process alone may write.
pub(super) struct Store {
    pub(super) path: PathBuf,
    /// None until the file exists.
    held: Option<File>,
}

impl Store {
    /// Locks the file, if there is one, and reads it.
    pub(super) fn take(path: &Path) -> Result<(Self, Option<Vec<u8>>), Diagnostic> {
        let trouble = |error: io::Error| failure("read", path, &error);
        if path.metadata().is_ok_and(|facts| !facts.is_file()) {
            return Err(Diagnostic::error(
                "file",
                format!("{} is not an ordinary file", shown(path)),
            ));
        }
        let began = Instant::now();
        let held = loop {
            let file = match File::open(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    return Ok((
                        Self {
                            path: path.to_owned(),
                            held: None,
                        },
                        None,
                    ));
                }
                opened => opened.map_err(trouble)?,
            };
            // Where the file system has no locks, going on without one beats refusing.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                if began.elapsed() < DYING {
                    std::thread::sleep(DYING / 10);
                    continue;
                }
                let message = format!(
                    "{} is in use by another invocat, and has been left as it is",
                    shown(path)
                );
                return Err(Diagnostic::error("in-use", message)
                    .hint("leave the other one first, or use another file"));
            }
            // Its holder may have replaced it between the opening and the locking.
            if is_same_file(
                &file.metadata().map_err(trouble)?,
                &path.metadata().map_err(trouble)?,
            ) != Some(false)
            {
                break file;
            }
        };
        let mut bytes = Vec::new();
        (&held)
            .take(4 * MAX_FILE_BYTES as u64)
            .read_to_end(&mut bytes)
            .map_err(trouble)?;
        Ok((
            Self {
                path: path.to_owned(),
                held: Some(held),
            },
            Some(bytes),
        ))
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.replace(bytes).map_err(|error| {
            failure("write", &self.path, &error).hint("what was there before is still whole")
        })
    }

    fn replace(&mut self, bytes: &[u8]) -> io::Result<()> {
        // Renaming over a link would cut it.
        let target = self
            .path
            .canonicalize()
            .or_else(|_| std::path::absolute(&self.path))?;
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let folder = target.parent().unwrap_or(&target);
        let name = format!(
            ".invocat-{:016x}",
            fingerprint(&target.file_name().unwrap_or_default().to_string_lossy())
        );
        let mut builder = tempfile::Builder::new();
        if self.held.is_some() {
            // The lock makes one name enough, so drafts left by kills do not pile up.
            let _ = std::fs::remove_file(folder.join(&name));
            builder.rand_bytes(0);
        }
        let mut draft = builder.prefix(&name).make_in(folder, create)?;
        if let Ok(facts) = target.metadata() {
            draft.as_file().set_permissions(facts.permissions())?;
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

impl Drop for Store {
    /// Closing alone is not enough while a process that is being started holds a copy of the handle.
    fn drop(&mut self) {
        self.held.iter().for_each(|file| drop(file.unlock()));
    }
}

pub(super) fn shown(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.len() < 1000 {
        format!("`{text}`")
    } else {
        quoted(&text)
    }
}

fn failure(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(
        "file",
        format!("cannot {verb} {}: {}", shown(path), io_cause(error)),
    )
}
