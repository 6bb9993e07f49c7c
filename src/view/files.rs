//! The loaded files, and places in them.

use std::borrow::Cow;
use std::path::Path;

use super::block::{Layout, faint, name};
use super::table::Cell;
use crate::session::reply::{FileStatus, LoadedFile, Location, Origin, Styled};
use crate::source::Role;

pub(super) fn loaded(files: &[LoadedFile], layout: &mut Layout<'_>) {
    layout.table(files.iter().map(|file| {
        let status = match file.status {
            FileStatus::LoadedByUser => Styled::default(),
            FileStatus::LoadedByFile => faint("loaded by another file"),
            FileStatus::Unreadable => Styled::new(Role::Undefined, "cannot be read"),
        };
        vec![
            Cell::Left(name(&file.path)),
            Cell::Left(Styled::from(&file.contents)),
            Cell::Left(status),
        ]
    }));
}

pub(super) fn location(location: &Location) -> String {
    format!("{}:{}", without_folders(&location.file), location.line)
}

pub(super) fn origin(origin: &Origin) -> String {
    match origin {
        Origin::File(place) => location(place),
        Origin::Text(name) => without_folders(name).into(),
        Origin::Typed => "typed at the prompt".into(),
        Origin::Edited => "changed at the prompt".into(),
        Origin::LastWorking => "kept as it last worked".into(),
    }
}

fn without_folders(file: &str) -> Cow<'_, str> {
    Path::new(file)
        .file_name()
        .map_or(file.into(), |name| name.to_string_lossy())
}
