//! The prompt: on a terminal with a line editor, on a pipe without one, or in JSON for a program.

mod console;
mod editor;
mod helper;
mod json;
mod pipe;
mod watcher;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use console::{ColorChoice, Console};
pub(crate) use editor::run as on_terminal;
pub(crate) use json::run as in_json;
pub(crate) use pipe::run as on_pipe;
pub(crate) use watcher::Watching;

use crate::session::Session;

/// The session, as the line reader and the watcher share it.
#[derive(Clone)]
struct SharedSession(Arc<Mutex<Session>>);

impl SharedSession {
    fn new(session: Session) -> Self {
        Self(Arc::new(Mutex::new(session)))
    }

    fn lock(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
