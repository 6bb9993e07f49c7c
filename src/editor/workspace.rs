//! The files that load the open ones. A name is theirs too, whether or not they are open.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use super::{Analysis, Options, Target};
use crate::host::{FileKind, Host, Overlay, Stamp};
use crate::source::{Language, extension};

/// The search stops after so many files and folders, since an editor may be opened on a home folder.
const MAX_ENTRIES: usize = 5_000;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) folders: Vec<PathBuf>,
    /// Whether the last search was cut short.
    pub(crate) is_partial: bool,
    /// By identity.
    closed: BTreeMap<PathBuf, ClosedFile>,
}

struct ClosedFile {
    stamp: Option<Stamp>,
    /// None if it loads nothing.
    analysis: Option<Analysis>,
}

impl Workspace {
    /// Looks again through its folders, that of `near` first.
    pub(crate) fn refresh(&mut self, near: Option<&Path>, files: &Overlay<'_>, options: &Options) {
        let mut known = std::mem::take(&mut self.closed);
        for path in self.search(near, files) {
            if files.get(&path).is_some() {
                continue;
            }
            let identity = files.identity(&path);
            let stamp = files.stamp(&path);
            let is_current = |file: &ClosedFile| {
                file.stamp == stamp && file.analysis.iter().all(|own| own.is_current(files))
            };
            let file = known.remove(&identity).filter(is_current);
            let file = file.unwrap_or_else(|| ClosedFile {
                stamp,
                analysis: analyse_if_it_loads(&path, files, options),
            });
            self.closed.insert(identity, file);
        }
    }

    pub(crate) fn analyses(&self) -> impl Iterator<Item = &Analysis> {
        self.closed.values().flat_map(|file| &file.analysis)
    }

    /// The files in a language that can load others.
    fn search(&mut self, near: Option<&Path>, host: &dyn Host) -> Vec<PathBuf> {
        let own_folder = near.and_then(Path::parent).map(Path::to_owned);
        let mut waiting: VecDeque<PathBuf> =
            own_folder.into_iter().chain(self.folders.clone()).collect();
        let mut searched = BTreeSet::new();
        let mut found = Vec::new();
        let mut entries = 0;
        while entries < MAX_ENTRIES
            && let Some(folder) = waiting.pop_front()
        {
            if !searched.insert(host.identity(&folder)) {
                continue;
            }
            for entry in host.list(&folder).unwrap_or_default() {
                entries += 1;
                let name = entry.name.to_string_lossy();
                let path = folder.join(&entry.name);
                match entry.kind {
                    _ if name.starts_with('.') || SKIPPED_FOLDERS.contains(&&*name) => {}
                    FileKind::Folder => waiting.push_back(path),
                    FileKind::File
                        if matches!(&*extension(&path), "inv" | "invocat" | "multiverse") =>
                    {
                        found.push(path)
                    }
                    FileKind::File | FileKind::Stream => {}
                }
            }
        }
        self.is_partial = !waiting.is_empty();
        found
    }
}

fn analyse_if_it_loads(path: &Path, files: &Overlay<'_>, options: &Options) -> Option<Analysis> {
    let source = files.read(path).ok()?;
    let language = Language::of(path);
    let directive = match language {
        Language::Story => "use",
        Language::Invocat | Language::Rules => ":load",
    };
    let loads = source.text().contains(directive);
    loads.then(|| Analysis::new(source, language, files, options))
}

/// `own`, and the others that share with it a file in which the target is written.
pub(crate) fn related<'a>(
    own: &'a Analysis,
    target: &Target,
    others: impl IntoIterator<Item = &'a Analysis>,
) -> Vec<&'a Analysis> {
    let mut related = vec![own];
    if !target.is_global() {
        return related;
    }
    let mut others: Vec<&Analysis> = others
        .into_iter()
        .filter(|other| !std::ptr::eq(*other, own))
        .collect();
    let mut done = 0;
    while !others.is_empty()
        && let Some(&analysis) = related.get(done)
    {
        done += 1;
        let mentions = analysis.mentions_of(target).into_iter();
        let shared: BTreeSet<&Path> = mentions
            .filter_map(|mention| analysis.identity_of(&mention.place.source))
            .collect();
        let shares = |other: &mut &Analysis| shared.iter().any(|file| other.source(file).is_some());
        related.extend(others.extract_if(.., shares));
    }
    related
}
