//! Keeps relative paths working when the working folder is deleted and made again, as `git checkout` may do.

#![allow(
    clippy::disallowed_methods,
    reason = "this is where the core's I/O is done"
)]

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::real::is_same_file;

/// Only the command sets it: a library must not move its program to another folder.
static STARTED_IN: OnceLock<PathBuf> = OnceLock::new();

pub(crate) fn remember_working_folder() {
    if let Ok(folder) = std::env::current_dir() {
        STARTED_IN.get_or_init(|| folder);
    }
}

/// Moves to the folder that has the remembered name now, if that is another.
pub(super) fn go_back() {
    let Some(folder) = STARTED_IN.get() else {
        return;
    };
    let Ok(named) = folder.metadata() else {
        return;
    };
    let present = Path::new(".").metadata().ok();
    if present.and_then(|present| is_same_file(&present, &named)) != Some(true) {
        let _ = std::env::set_current_dir(folder);
    }
}

/// It works even while the working folder is gone.
pub(super) fn absolute(path: &Path) -> io::Result<PathBuf> {
    std::path::absolute(path).or_else(|error| match STARTED_IN.get() {
        Some(folder) => std::path::absolute(folder.join(path)),
        None => Err(error),
    })
}
