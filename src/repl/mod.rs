//! The prompt: on a terminal with a line editor, or on a pipe without one.

mod console;
mod editor;
mod helper;
mod pipe;
mod watcher;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use console::{ColorChoice, Console};
pub(crate) use editor::run as on_terminal;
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
