//! The prompt: on a terminal with a line editor, on a pipe without one, or in JSON for a program.

mod color;
mod console;
mod editor;
mod helper;
mod json;
mod line_reader;
mod pipe;
mod terminal;
mod warnings;
mod watcher;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use color::ColorChoice;
pub(crate) use console::{Console, Verbosity};
pub(crate) use editor::run as on_terminal;
pub(crate) use json::run as in_json;
pub(crate) use pipe::run as on_pipe;
#[cfg(feature = "browser")]
pub(crate) use watcher::Watcher;
pub(crate) use watcher::Watching;

use crate::session::Session;

/// The session, as the line reader and the watcher share it.
#[derive(Clone)]
pub(crate) struct SharedSession(Arc<Mutex<Session>>);

impl SharedSession {
    pub(crate) fn new(session: Session) -> Self {
        Self(Arc::new(Mutex::new(session)))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Where the command keeps what it remembers between runs. It may not exist yet.
pub(crate) fn state_folder() -> Option<PathBuf> {
    let variable = |name| {
        std::env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let state = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    Some(state.join("invocat"))
}
