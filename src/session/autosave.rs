//! Keeps a session in a file, and saves to it after every change.

use std::path::{Path, PathBuf};

use super::saved::{Snapshot, folder_of};
use super::store::{Store, shown, why_unwritten};
use super::{Reply, Session};
use crate::host::{FileKind, Host, WriteError};
use crate::source::Diagnostic;

pub(super) struct Autosave {
    store: Store,
    /// Whether the last save failed. It is then tried again at every chance.
    is_behind: bool,
}

impl Session {
    /// Goes on from a session file if there is one, and from now on saves to it after every change.
    /// Gives a reply if there was one.
    pub(crate) fn keep_in(&mut self, path: &Path) -> Result<Option<Reply>, Diagnostic> {
        let host = self.host();
        let (store, bytes) = Store::lock(host, path)?;
        let folder = folder_of(host, &host.identity(path));
        if bytes.is_none() && host.kind(&folder) != Some(FileKind::Folder) {
            return Err(Diagnostic::error(
                "file",
                format!("cannot write {}: its folder does not exist", shown(path)),
            ));
        }
        let snapshot = bytes
            .map(|bytes| Snapshot::read(host, path, &bytes))
            .transpose()?;
        self.autosave = Some(Autosave {
            store,
            is_behind: false,
        });
        Ok(
            snapshot
                .map(|snapshot| self.respond(|session, reply| session.restore(snapshot, reply))),
        )
    }

    /// The file that has every change so far.
    pub(super) fn up_to_date_file(&self) -> Option<&Path> {
        let autosave = self.autosave.as_ref()?;
        (!autosave.is_behind).then_some(&autosave.store.path)
    }

    pub(super) fn is_kept_in(&self, path: &Path) -> bool {
        let host = self.host();
        self.autosave
            .as_ref()
            .is_some_and(|kept| host.identity(&kept.store.path) == host.identity(path))
    }

    pub(super) fn save_changes(&mut self, reply: &mut Reply) {
        let has_changed = std::mem::take(&mut self.unsaved);
        let Some(mut autosave) = self.autosave.take_if(|kept| has_changed || kept.is_behind) else {
            return;
        };
        let saved = self.save_to_or_beside(&mut autosave.store, reply);
        let was_behind = std::mem::replace(&mut autosave.is_behind, saved.is_err());
        match saved {
            Ok(()) if was_behind => {
                reply.remark(format!("{} is saved again", autosave.store.path.display()));
            }
            Err(error) if has_changed => reply.report(error),
            Ok(()) | Err(_) => {}
        }
        self.autosave = Some(autosave);
    }

    /// A file that must not be written over is left, and `store` becomes a new one beside it.
    fn save_to_or_beside(&self, store: &mut Store, reply: &mut Reply) -> Result<(), Diagnostic> {
        let bytes = self.snapshot().into_bytes(&self.cache, &store.path)?;
        let refusal = match store.try_write(&bytes) {
            Ok(()) => return Ok(()),
            Err(error @ WriteError::Io(_)) => return Err(store.failure(&error)),
            Err(refusal @ (WriteError::Changed | WriteError::ReadOnly)) => refusal,
        };
        let (mut beside, _) = Store::lock(self.host(), &free_name(self.host(), &store.path))?;
        let bytes = self.snapshot().into_bytes(&self.cache, &beside.path)?;
        beside.write(&bytes)?;
        let message = format!(
            "{} has been left as it is, because {}; this session is now saved in {}",
            shown(&store.path),
            why_unwritten(&refusal),
            shown(&beside.path),
        );
        let hint = "nothing is lost: next time, give `--session` the one that you want";
        reply.report(Diagnostic::warning("session", message).hint(hint));
        *store = beside;
        Ok(())
    }
}

/// `game-2.json` for `game.json`, or the next number that no file has.
fn free_name(host: &dyn Host, path: &Path) -> PathBuf {
    let mut number = 2_u64;
    loop {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        if let Some(extension) = path.extension() {
            name.push(".");
            name.push(extension);
        }
        let numbered = path.with_file_name(name);
        if host.stamp(&numbered).is_none() {
            return numbered;
        }
        number += 1;
    }
}
