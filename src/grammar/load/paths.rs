//! Gives each list its paths and other names.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::Grammar;
use crate::grammar::import::{Arrival, Neighbour, tidy_name};
use crate::grammar::program::{NameId, stems};

/// A file's path, as names spell it.
#[derive(Debug, Default)]
pub(super) struct FilePath {
    /// The one that no other file has. Empty for text that is in no file.
    pub(super) own: String,
    /// The other ways to end it.
    tails: Vec<String>,
}

/// One of a file's lists: what the file calls it, and what it is now.
#[derive(Debug)]
pub(super) struct OwnList {
    pub(super) name: Box<str>,
    pub(super) id: NameId,
    /// Whether an importer made it for its own use.
    pub(super) is_helper: bool,
}

/// Of two lists that a spelling may mean, the closer fit has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Tail,
    WholePath,
    File,
}

struct Candidate {
    fit: Fit,
    id: NameId,
    file: usize,
    /// The earlier lists that fit as well, each with its file.
    rivals: Vec<(usize, NameId)>,
}

struct Candidates(HashMap<String, Candidate>);

impl Candidates {
    fn offer(&mut self, spelling: String, fit: Fit, file: usize, id: NameId) {
        let offered = || Candidate {
            fit,
            id,
            file,
            rivals: Vec::new(),
        };
        let best = self.0.entry(spelling).or_insert_with(offered);
        if fit > best.fit {
            *best = offered();
        } else if fit == best.fit && file != best.file {
            best.rivals.push((best.file, best.id));
            best.file = file;
            best.id = id;
        }
    }
}

impl FilePath {
    /// A file whose path is taken is known by the folders above too, or else by its extension.
    fn new(file: &Neighbour, taken: &mut HashSet<String>) -> Self {
        let mut tails: Vec<String> = Vec::new();
        for segment in file.segments.iter().rev() {
            let mut tail = tidy_name(segment);
            if tail.is_empty() {
                tail.push_str("table");
            }
            if let Some(shorter) = tails.last() {
                tail.extend(["/", shorter]);
            }
            let is_enough = tails.len() >= file.depth && !taken.contains(&tail);
            tails.push(tail);
            if is_enough {
                break;
            }
        }
        let usual = tails[file.depth - 1].clone();
        let with_extension = format!("{usual} {}", file.source.extension());
        let longer = tails[file.depth - 1..].iter().cloned();
        let numbered = (2..).map(|number| format!("{usual} {number}"));
        let mut choices = longer.chain([with_extension]).chain(numbered);
        let own = choices
            .find(|path| !taken.contains(path))
            .unwrap_or_default();
        taken.insert(own.clone());
        // Nor may a later file take a longer way to this one.
        taken.extend(tails[file.depth..].iter().cloned());
        tails.retain(|tail| *tail != own);
        Self { own, tails }
    }

    /// `birds/small` and not `birds/small/small`, for a list that is named after its file.
    pub(super) fn join(&self, name: &str) -> String {
        match self.own.rsplit_once('/') {
            Some((_, stem)) if stem == name => self.own.clone(),
            _ => format!("{}/{name}", self.own),
        }
    }
}

impl Grammar {
    pub(super) fn find_paths(&mut self) {
        let mut taken = HashSet::new();
        for file in &mut self.files {
            if let Some(index) = file.neighbour {
                file.path = FilePath::new(&self.neighbours.files()[index], &mut taken);
            }
        }
    }

    /// The list that a file's path names: its only table, not counting columns and newer lists.
    pub(super) fn main_list(&self, file: usize) -> Option<&OwnList> {
        let file = &self.files[file];
        if let Some(main) = &file.naming.main {
            return file.lists.iter().find(|list| *list.name == **main);
        }
        let names: HashSet<&str> = file.lists.iter().map(|list| &*list.name).collect();
        let newer: HashSet<&str> = file.naming.new_lists.iter().map(|name| &**name).collect();
        let is_column = |name: &str| stems(name).skip(1).any(|stem| names.contains(stem));
        let (new, old): (Vec<_>, Vec<_>) = file
            .lists
            .iter()
            .filter(|list| !list.is_helper && !is_column(&list.name))
            .partition(|list| newer.contains(&*list.name));
        match (&old[..], &new[..]) {
            ([only], _) | ([], [only]) => Some(only),
            _ => None,
        }
    }

    /// Adds every path and other name that is not some list's own name.
    pub(super) fn add_aliases(&mut self, is_own_name: impl Fn(&Self, &str) -> bool) {
        let lists = self.files.iter().map(|file| file.lists.len()).sum();
        let mut candidates = Candidates(HashMap::with_capacity(lists));
        for index in 0..self.files.len() {
            if !self.files[index].path.own.is_empty() {
                self.offer_names(index, &mut candidates);
            }
        }
        self.program.names.reserve_aliases(candidates.0.len());
        for (spelling, candidate) in candidates.0 {
            if is_own_name(self, &spelling) {
                continue;
            }
            self.program.names.add_alias(&spelling, candidate.id);
            if !candidate.rivals.is_empty() {
                let mut lists = candidate.rivals;
                lists.push((candidate.file, candidate.id));
                self.shared.insert(spelling, lists);
            }
        }
    }

    fn offer_names(&self, index: usize, candidates: &mut Candidates) {
        let file = &self.files[index];
        let lists: BTreeMap<&str, NameId> = file
            .lists
            .iter()
            .filter(|list| !list.is_helper)
            .map(|list| (&*list.name, list.id))
            .collect();
        // A table and its columns, each with what follows the table's name.
        let with_columns = |table: &str| {
            let mut found = Vec::from_iter(lists.get(table).map(|&id| ("", id)));
            let start = format!("{table}.");
            let later = lists.range::<str, _>((
                std::ops::Bound::Included(&*start),
                std::ops::Bound::Unbounded,
            ));
            let columns = later.take_while(|(name, _)| name.starts_with(&start));
            found.extend(columns.map(|(&name, &id)| (&name[table.len()..], id)));
            found
        };
        let mut others = Vec::new();
        for other in &file.naming.other_names {
            for (column, id) in with_columns(&other.list) {
                others.push((format!("{}{column}", other.name), id));
            }
        }
        let main = self
            .main_list(index)
            .map(|list| [vec![("", list.id)], with_columns(&list.name)].concat());
        for path in std::iter::once(&file.path.own).chain(&file.path.tails) {
            let is_whole = *path == file.path.own;
            let fit = if is_whole { Fit::WholePath } else { Fit::Tail };
            let own = lists.iter().map(|(&name, &id)| (name, id));
            for (name, id) in own.chain(others.iter().map(|(name, id)| (&**name, *id))) {
                candidates.offer([path, "/", name].concat(), fit, index, id);
            }
            // A word in brackets beside a file that was merely named may be prose.
            let is_prose =
                !path.contains('/') && file.dialect.is_some() && file.arrival == Arrival::Named;
            for &(column, id) in main.iter().flatten().filter(|_| !is_prose) {
                let fit = if is_whole { Fit::File } else { Fit::Tail };
                candidates.offer([path, column].concat(), fit, index, id);
            }
        }
        for (name, id) in others {
            candidates.offer(name, Fit::WholePath, index, id);
        }
    }

    /// The path that means this list of this file from anywhere.
    pub(super) fn path_of(&self, file: usize, id: NameId) -> String {
        let file = &self.files[file];
        let list = file.lists.iter().find(|list| list.id == id);
        if list.is_some_and(|list| file.naming.main.as_deref() == Some(&list.name)) {
            return file.path.own.clone();
        }
        file.path.join(list.map_or("", |list| &list.name))
    }
}
