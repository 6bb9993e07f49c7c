//! Files, and where in them things come from.

use std::sync::Arc;

use serde::Serialize;

use crate::source::Place;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Location {
    pub(crate) file: Arc<str>,
    pub(crate) line: usize,
}

impl Location {
    /// None for text that is in no file.
    pub(crate) fn of(place: &Place) -> Option<Self> {
        place.source.path().map(|_| Self {
            file: place.source.name().into(),
            line: place.line(),
        })
    }
}

/// Where a definition comes from.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Origin {
    File(Location),
    /// Text that is in no file, by the name that messages give it.
    Text(String),
    Typed,
    /// A file's, with edits made at the prompt.
    Edited,
    /// A file's last version without mistakes.
    LastWorking,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct LoadedFile {
    pub(crate) path: String,
    /// In a few words: `14 lists`.
    pub(crate) contents: String,
    pub(crate) status: FileStatus,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FileStatus {
    LoadedByUser,
    LoadedByFile,
    Unreadable,
}
