//! What the line editor leaves undone on each kind of system.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(super) use unix::{discard_waiting_input, prepare};
#[cfg(windows)]
pub(super) use windows::{discard_waiting_input, prepare};
