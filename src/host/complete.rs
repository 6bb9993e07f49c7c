//! Completes a path that is being typed.

use std::path::Path;

use super::{FileKind, Host};

/// Where the last part of `typed` starts, and what may replace it. A folder's name ends in `/`.
pub(crate) fn complete_path(host: &dyn Host, from: &Path, typed: &str) -> (usize, Vec<String>) {
    let (folder, name) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = host.list(&Path::new(".").join(from).join(host.expand_home(folder)));
    let mut names = Vec::new();
    for entry in entries.unwrap_or_default() {
        let Ok(mut found) = entry.name.into_string() else {
            continue;
        };
        if entry.kind == FileKind::Folder {
            found.push('/');
        }
        let is_hidden = name.is_empty() && found.starts_with('.');
        if found.starts_with(name) && !is_hidden {
            names.push(found);
        }
    }
    names.sort();
    (folder.len(), names)
}
