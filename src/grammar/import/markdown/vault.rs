//! Finds the note that a link names, as Obsidian does: anywhere in the vault, in any case.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hashbrown::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

use crate::host::{FileKind, Host, without_dots};
use crate::source::extension;

/// The folder that marks the top of a vault.
const VAULT_MARK: &str = ".obsidian";
/// A note outside any vault may lie at the top of a whole disk.
const MAX_SEARCHED_ENTRIES: usize = 200_000;

/// The vaults that have been searched, by their top folders.
#[derive(Debug, Default)]
pub(in crate::grammar::import) struct Vaults(Mutex<HashMap<PathBuf, Notes>>);

/// The notes of each folded name, the nearest to the top first.
type Notes = HashMap<String, Vec<PathBuf>>;

impl Vaults {
    /// The note that `written` names in the note at `from`. If there is none, where it would be.
    pub(super) fn find(&self, written: &str, from: &Path, host: &dyn Host) -> PathBuf {
        let folder = from.parent().unwrap_or(Path::new(""));
        let file = match extension(Path::new(written)).as_str() {
            "md" => written.to_owned(),
            _ => format!("{written}.md"),
        };
        let file = file.trim_start_matches('/');
        let beside = folder.join(file);
        let is_relative = file.starts_with("./") || file.starts_with("../");
        if is_relative || host.kind(&beside) == Some(FileKind::File) {
            return beside;
        }
        let mut vaults = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let notes = vaults
            .entry(top_of_vault(folder, host))
            .or_insert_with_key(|top| notes_under(top, host));
        let wanted = PathBuf::from(folded(file));
        let name = wanted.file_name().unwrap_or_default().to_string_lossy();
        let mut candidates = notes.get(&*name).into_iter().flatten();
        let is_wanted =
            |path: &&PathBuf| Path::new(&folded(&path.to_string_lossy())).ends_with(&wanted);
        let is_beside = |path: &&PathBuf| is_wanted(path) && path.parent() == Some(folder);
        let found = candidates
            .clone()
            .find(is_beside)
            .or_else(|| candidates.find(is_wanted));
        found.cloned().unwrap_or(beside)
    }
}

fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// The nearest folder at or above this one that is marked as a vault, or else this one.
fn top_of_vault(folder: &Path, host: &dyn Host) -> PathBuf {
    let is_top = |top: &&Path| host.kind(&top.join(VAULT_MARK)) == Some(FileKind::Folder);
    // As written if that will do, so that messages have short paths.
    let written = folder
        .ancestors()
        .filter(|_| without_dots(folder) == folder);
    let absolute = host.identity(&folder.join("."));
    let top = written.chain(absolute.ancestors()).find(is_top);
    top.unwrap_or(folder).to_owned()
}

fn notes_under(top: &Path, host: &dyn Host) -> Notes {
    let mut notes = Notes::new();
    let mut waiting = VecDeque::from([top.to_owned()]);
    let mut entered = HashSet::new();
    let mut searched = 0;
    while let Some(folder) = waiting
        .pop_front()
        .filter(|_| searched < MAX_SEARCHED_ENTRIES)
    {
        let here = folder.join(".");
        if !entered.insert(host.identity(&here)) {
            continue;
        }
        for entry in host.list(&here).unwrap_or_default() {
            searched += 1;
            let name = entry.name.to_string_lossy();
            let path = folder.join(&entry.name);
            match entry.kind {
                _ if name.starts_with('.') => {}
                FileKind::Folder => waiting.push_back(path),
                FileKind::File if extension(&path) == "md" => {
                    notes.entry(folded(&name)).or_default().push(path);
                }
                FileKind::File | FileKind::Stream => {}
            }
        }
    }
    notes
}
