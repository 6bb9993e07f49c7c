//! Finds a table by its id: among the files that are loaded, or else beside the one that rolls it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use super::super::{Library, json};
use super::schema::{self, Outcome};
use super::{list_names, may_be_foundry, tables};
use crate::grammar::syntax::Name;
use crate::source::{Source, extension};

#[derive(Clone, Debug)]
pub(super) struct Address {
    pub(super) path: PathBuf,
    pub(super) list: Name,
}

#[derive(Debug, Default)]
pub(super) struct Index {
    pub(super) by_id: HashMap<String, Address>,
    /// An export has no id, so its name has to do.
    pub(super) by_name: HashMap<String, Address>,
    /// The results that have files to themselves, by their table's id.
    pub(super) results: HashMap<String, Vec<Outcome>>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Scope {
    /// So many files have been announced.
    Loaded(usize),
    Folder(PathBuf),
}

/// Each index is made once, and only if a table asks for another.
#[derive(Debug, Default)]
pub(in crate::grammar::import) struct Packs(Mutex<HashMap<Scope, Arc<Index>>>);

impl Packs {
    /// The first answer from the loaded files, or from the folder of `file`.
    pub(super) fn search<T>(
        library: Library<'_>,
        file: &Source,
        ask: impl Fn(&Index) -> Option<T>,
    ) -> Option<T> {
        let packs = &library.neighbours.foundry;
        let loaded = library.neighbours.files();
        let sources = || {
            loaded
                .iter()
                .map(|neighbour| neighbour.source.clone())
                .collect()
        };
        ask(&packs.index(Scope::Loaded(loaded.len()), sources)).or_else(|| {
            let host = library.host?;
            let folder = file.path()?.parent()?;
            let beside = || {
                let listed = if folder.as_os_str().is_empty() {
                    Path::new(".")
                } else {
                    folder
                };
                let entries = host.list(listed).unwrap_or_default().into_iter();
                let paths = entries.map(|entry| folder.join(entry.name));
                let paths = paths.filter(|path| ["json", "db"].contains(&&*extension(path)));
                paths.filter_map(|path| host.read(&path).ok()).collect()
            };
            ask(&packs.index(Scope::Folder(folder.to_owned()), beside))
        })
    }

    fn index(&self, scope: Scope, sources: impl FnOnce() -> Vec<Source>) -> Arc<Index> {
        let mut indexes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = indexes.entry(scope).or_insert_with(|| {
            let mut index = Index::default();
            for source in sources() {
                index.add(&source);
            }
            Arc::new(index)
        });
        index.clone()
    }
}

impl Index {
    fn add(&mut self, source: &Source) {
        let Some(path) = source.path().filter(|_| may_be_foundry(source)) else {
            return;
        };
        let documents = json::documents(source).values;
        for document in &documents {
            if let Some(table) = schema::owner(document) {
                self.results
                    .entry_ref(table)
                    .or_default()
                    .push(Outcome::read(document));
            }
        }
        let tables = tables(&documents);
        for (table, list) in tables.iter().zip(list_names(&tables, source)) {
            let address = Address {
                path: path.to_owned(),
                list,
            };
            for id in schema::ids(table) {
                self.by_id.insert(id.to_owned(), address.clone());
            }
            self.by_name
                .insert(table.text_of("name").trim().to_owned(), address);
        }
    }
}
