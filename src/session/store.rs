//! A file that the session writes, and what to say when it cannot.

use std::path::{Path, PathBuf};

use crate::host::{Host, LockError, LockedFile, WriteError};
use crate::source::Diagnostic;
use crate::source::wording::{io_cause, quoted};

/// A longer path is clipped in messages.
const MAX_SHOWN_PATH_BYTES: usize = 999;

/// A file that this process alone may write.
pub(crate) struct Store {
    pub(super) path: PathBuf,
    file: Box<dyn LockedFile>,
}

impl Store {
    /// Locks the file, and gives its contents if it exists.
    pub(crate) fn lock(
        host: &dyn Host,
        path: &Path,
    ) -> Result<(Self, Option<Vec<u8>>), Diagnostic> {
        let locked = host.lock(path).map_err(|error| refusal(path, error))?;
        let store = Self {
            path: path.to_owned(),
            file: locked.file,
        };
        Ok((store, locked.contents))
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.try_write(bytes).map_err(|error| self.failure(&error))
    }

    pub(super) fn try_write(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        self.file.replace(bytes)
    }

    pub(super) fn failure(&self, error: &WriteError) -> Diagnostic {
        let message = format!(
            "cannot write {}: {}",
            shown(&self.path),
            why_unwritten(error)
        );
        Diagnostic::error("file", message).hint("what was there before is still whole")
    }
}

pub(super) fn why_unwritten(error: &WriteError) -> String {
    match error {
        WriteError::Changed => "another program has changed it".into(),
        WriteError::ReadOnly => "it is read-only".into(),
        WriteError::Io(error) => io_cause(error),
    }
}

pub(super) fn shown(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.len() <= MAX_SHOWN_PATH_BYTES {
        format!("`{text}`")
    } else {
        quoted(&text)
    }
}

fn refusal(path: &Path, error: LockError) -> Diagnostic {
    let name = shown(path);
    match error {
        LockError::NotAFile => Diagnostic::error("file", format!("{name} is not an ordinary file")),
        LockError::InUse => {
            let message =
                format!("{name} is in use by another invocat, and has been left as it is");
            Diagnostic::error("in-use", message)
                .hint("leave the other one first, or use another file")
        }
        LockError::Io(error) => {
            Diagnostic::error("file", format!("cannot read {name}: {}", io_cause(&error)))
        }
    }
}
