//! Decides which list a name means where several files define it.
//!
//! The last file keeps the bare name. The others' lists are renamed to their paths, and so are the
//! references in their own files.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::paths::OwnList;
use super::{Grammar, Step};
use crate::grammar::import::{Arrival, Failure, HELPER_MARK};
use crate::grammar::program::NameId;
use crate::grammar::syntax::Operator;
use crate::source::limits::MAX_NESTING;

/// A file that defines a name.
#[derive(Clone, Copy)]
struct Definer {
    file: usize,
    /// Where in the script it last does so.
    step: usize,
}

#[derive(Default)]
struct Definers {
    files: Vec<Definer>,
    /// How many `::` statements they have for it.
    plain_statements: u32,
}

impl Grammar {
    pub(super) fn rename_shared_names(&mut self) {
        let definers = self.list_definers();
        let renamed = self.names_to_give_up(definers);
        self.rename(&renamed);
    }

    /// Also fills in each file's lists.
    fn list_definers(&mut self) -> BTreeMap<NameId, Definers> {
        let mut all: BTreeMap<NameId, Definers> = BTreeMap::new();
        for (step, done) in self.script.iter().enumerate() {
            let (name, is_plain) = match *done {
                Step::Assign(id) => {
                    let assign = self.program.assign(id);
                    (assign.name, assign.operator == Operator::Define)
                }
                Step::Broken(name, _) => (name, false),
                Step::Print(_) | Step::Muted(_) => continue,
            };
            let definers = all.entry(name).or_default();
            definers.plain_statements += u32::from(is_plain);
            let Some(file) = self.file_of(done) else {
                continue;
            };
            if self.files[file].neighbour.is_none() {
                continue;
            }
            // Only a file that loads another can come back to a name, and such chains are short.
            let recent = definers.files.iter().rev().take(MAX_NESTING);
            match recent.clone().position(|definer| definer.file == file) {
                Some(back) => _ = definers.files.remove(definers.files.len() - 1 - back),
                None => self.files[file].lists.push(OwnList {
                    name: self.program.names.text(name).into(),
                    id: name,
                    is_helper: false,
                }),
            }
            definers.files.push(Definer { file, step });
        }
        for file in &mut self.files {
            let new_lists = file.naming.new_lists.iter().map(|name| &**name);
            let helpers: HashSet<&str> = new_lists
                .filter(|name| name.starts_with(HELPER_MARK))
                .collect();
            for list in &mut file.lists {
                list.is_helper = helpers.contains(&*list.name);
            }
        }
        all
    }

    /// For each file, the new name of each list that cannot keep its own.
    fn names_to_give_up(
        &mut self,
        all: BTreeMap<NameId, Definers>,
    ) -> Vec<HashMap<NameId, NameId>> {
        let mut renamed = vec![HashMap::new(); self.files.len()];
        let mut new_lists = HashSet::new();
        for (index, file) in self.files.iter().enumerate() {
            let names = file.naming.new_lists.iter();
            new_lists
                .extend(names.filter_map(|name| Some((index, self.program.names.find(name)?))));
        }
        let evaluating = self.evaluating_steps();
        for (name, definers) in all
            .into_iter()
            .filter(|(_, definers)| definers.files.len() > 1)
        {
            let text = self.program.names.text(name).to_owned();
            let is_new = |file: usize| {
                self.files[file].arrival == Arrival::Linked || new_lists.contains(&(file, name))
            };
            let is_apart =
                |file: usize| is_new(file) || self.files[file].arrival == Arrival::InFolder;
            let has_path = |file: usize| {
                let file = &self.files[file];
                file.arrival == Arrival::InFolder && file.path.own == text && file.lists.len() == 1
            };
            let rank = |definer: &&Definer| (!is_new(definer.file), has_path(definer.file));
            let Some(&winner) = definers.files.iter().max_by_key(rank) else {
                continue;
            };
            // Files that are named one by one may share a variable.
            let is_variable = self.program.names.definitions(name) > definers.plain_statements;
            let mut losers = Vec::new();
            for definer in definers
                .files
                .iter()
                .filter(|definer| definer.file != winner.file)
            {
                let is_deliberate = || {
                    let between = evaluating
                        .iter()
                        .filter(|other| (definer.step..=winner.step).contains(&other.step));
                    is_variable
                        || self.is_loaded_by(definer.file, winner.file)
                        || self.is_loaded_by(winner.file, definer.file)
                        || between.into_iter().any(|other| other.file != definer.file)
                };
                if is_apart(definer.file) || is_apart(winner.file) || !is_deliberate() {
                    losers.push(definer.file);
                }
            }
            let rivals = losers
                .iter()
                .filter(|&&file| is_new(winner.file) || !is_new(file));
            let rivals: HashSet<usize> =
                rivals.copied().filter(|_| !has_path(winner.file)).collect();
            let mut lists = Vec::new();
            for file in losers {
                let path = self.files[file].path.join(&text);
                let own = self.program.names.intern(&path);
                renamed[file].insert(name, own);
                if rivals.contains(&file) {
                    lists.push((file, own));
                }
            }
            if !lists.is_empty() {
                lists.push((winner.file, name));
                self.shared.insert(text, lists);
            }
        }
        renamed
    }

    /// The steps of named Invocat files that roll something, and so see the lists of that moment.
    fn evaluating_steps(&self) -> Vec<Definer> {
        let mut found = Vec::new();
        for (step, done) in self.script.iter().enumerate() {
            let evaluates = match *done {
                Step::Assign(id) => self.program.assign(id).operator.evaluates(),
                Step::Print(_) => true,
                Step::Muted(_) | Step::Broken(..) => false,
            };
            if evaluates
                && let Some(file) = self.file_of(done)
                && self.files[file].dialect.is_some()
                && self.files[file].arrival == Arrival::Named
            {
                found.push(Definer { file, step });
            }
        }
        found
    }

    fn is_loaded_by(&self, file: usize, loader: usize) -> bool {
        std::iter::successors(Some(file), |&file| self.files[file].loaded_by)
            .any(|file| file == loader)
    }

    fn rename(&mut self, renamed: &[HashMap<NameId, NameId>]) {
        for index in 0..self.script.len() {
            if let Step::Broken(old, _) = self.script[index]
                && let Some(file) = self.file_of(&self.script[index])
                && let Some(&new) = renamed[file].get(&old)
                && let Step::Broken(name, _) = &mut self.script[index]
            {
                *name = new;
            }
        }
        for (file, renamed) in self.files.iter_mut().zip(renamed) {
            let is_shown = |failure: &mut Failure| !failure.name.starts_with(HELPER_MARK);
            for Failure { name, error } in file.failures.extract_if(.., is_shown) {
                let name = self.program.names.intern(&name);
                let name = renamed.get(&name).copied().unwrap_or(name);
                self.program.names.add_failure(name, error);
            }
            if renamed.is_empty() {
                continue;
            }
            self.program.rename_definitions(file.codes.clone(), renamed);
            for list in &mut file.lists {
                list.id = renamed.get(&list.id).copied().unwrap_or(list.id);
            }
        }
    }
}
