//! Settles which list a name means where several files define it, and follows links between files.
//!
//! The last file keeps the bare name. The others' lists are renamed to their paths, and so are the
//! references in their own files.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::paths::OwnList;
use super::{Grammar, Step, Voice};
use crate::grammar::import::{Arrival, Failure, HELPER_MARK, Link, Target};
use crate::grammar::program::{Code, Compiled, NameId, Scope, stems};
use crate::grammar::syntax::{ListBuilder, Name, Notation, Operator};
use crate::grammar::unparse::escape;
use crate::host::Host;
use crate::source::limits::MAX_NESTING;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Source, Span};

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

/// A list of one fixed text, made because nothing else defines its name.
#[derive(Debug)]
pub(super) struct StandIn {
    pub(super) name: Name,
    pub(super) text: String,
}

impl Grammar {
    /// Call it once every file has been added.
    pub(crate) fn link(&mut self, host: &dyn Host, diagnostics: &mut Diagnostics) {
        self.load_linked_files(host);
        let files = self.files.iter().filter(|file| file.neighbour.is_some());
        let is_library = self.has_folders()
            || files.clone().count() > 1
            || files.clone().any(|file| file.dialect.is_none());
        if !is_library {
            return;
        }
        self.find_paths();
        let definers = self.list_definers();
        let renamed = self.settle_shared_names(definers);
        self.rename(&renamed);
        let broken = self.broken_names();
        self.add_aliases(|grammar, name| {
            let names = &grammar.program.names;
            names
                .find(name)
                .is_some_and(|id| names.definitions(id) > 0 || broken.contains(&id))
        });
        let has_links = self.files.iter().any(|file| !file.naming.links.is_empty());
        let mut stand_ins = Vec::new();
        for index in 0..self.files.len() {
            self.add_scope(index, &mut stand_ins, host, diagnostics);
        }
        self.program.relink_references();
        self.put_lists_before_selections(has_links);
        self.script.splice(0..0, stand_ins);
        self.is_linked = true;
    }

    /// Their steps go first, since any line may need them.
    fn load_linked_files(&mut self, host: &dyn Host) {
        let mut script = std::mem::take(&mut self.script);
        let mut next = 0;
        while let Some(file) = self.files.get(next) {
            next += 1;
            let mut paths = Vec::new();
            for link in &file.naming.links {
                if let Target::InFile { path, .. } = &link.target {
                    paths.push(path.clone());
                }
            }
            for path in paths {
                if self.neighbours.find(&path, host).is_none()
                    && let Ok(source) = host.read(&path)
                    && !source.is_folder()
                {
                    self.neighbours.add(&source, Arrival::Linked, 1, host);
                    let mut diagnostics = Diagnostics::default();
                    self.add(&source, Voice::Muted, host, &mut diagnostics);
                    self.remarks.extend(super::folder::as_warnings(diagnostics));
                }
            }
        }
        self.script.append(&mut script);
    }

    /// The file that an op was compiled for.
    pub(super) fn file_at(&self, code: Code) -> Option<usize> {
        let index = self.files.partition_point(|file| file.codes.end <= code);
        let file = self.files.get(index)?;
        file.codes.contains(&code).then_some(index)
    }

    fn file_of(&self, step: &Step) -> Option<usize> {
        match step {
            Step::Assign(id) => self.file_at(self.program.assign(*id).code),
            Step::Print(line) | Step::Muted(line) => self.file_at(line.code),
            Step::Broken(_, source) => self.files.iter().position(|file| file.source.is(source)),
        }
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

    /// For each file, the names that it must give up.
    fn settle_shared_names(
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

    /// Says what the file's renamed lists, other names and links mean inside it.
    fn add_scope(
        &mut self,
        index: usize,
        stand_ins: &mut Vec<Step>,
        host: &dyn Host,
        diagnostics: &mut Diagnostics,
    ) {
        let file = &self.files[index];
        let names = &self.program.names;
        let mut meanings: HashMap<Box<str>, NameId> = HashMap::new();
        for other in &file.naming.other_names {
            // Only another file's other name gives way: a list's own name never does.
            let is_contested = names
                .find(&other.name)
                .is_some_and(|id| names.text(id) != &*other.name)
                && self.shared.contains_key(&*other.name);
            if is_contested
                && let Some(list) = file.lists.iter().find(|list| *list.name == *other.list)
            {
                meanings.insert((*other.name).into(), list.id);
            }
        }
        for list in file
            .lists
            .iter()
            .filter(|list| names.text(list.id) != &*list.name)
        {
            meanings.insert(list.name.clone(), list.id);
        }
        let source = file.source.clone();
        let path = file.path.own.clone();
        for link in std::mem::take(&mut self.files[index].naming.links) {
            if meanings.contains_key(&*link.name) {
                continue;
            }
            let id = match self.follow_link(&link, host) {
                Ok(id) => Some(id),
                Err(trouble) => {
                    let label = format!("so this prints {}", quoted(&link.otherwise));
                    let warning = trouble.at(source.place(link.span), label);
                    self.remark_on(index, [warning], diagnostics);
                    let stand_in = StandIn {
                        name: Name::new(&format!("_{path}/{}", link.name)),
                        text: link.otherwise,
                    };
                    self.define_stand_in(stand_in, &source, link.span, stand_ins)
                }
            };
            meanings.extend(id.map(|id| ((*link.name).into(), id)));
        }
        for Failure { name, error } in std::mem::take(&mut self.files[index].failures) {
            let id = self.program.names.intern(&format!("_{path}/{name}"));
            self.program.names.add_failure(id, error);
            stand_ins.push(Step::Broken(id, source.clone()));
            meanings.insert((*name).into(), id);
        }
        for name in std::mem::take(&mut self.files[index].naming.globals) {
            if self.globals.insert(name.clone()) {
                let text = String::new();
                self.define_stand_in(StandIn { name, text }, &source, Span::default(), stand_ins);
            }
        }
        let file = &self.files[index];
        self.program.names.add_scope(Scope {
            codes: file.codes.clone(),
            meanings,
            is_translated: file.naming.is_translated,
        });
    }

    fn follow_link(&self, link: &Link, host: &dyn Host) -> Result<NameId, Diagnostic> {
        let trouble = |message: String| Diagnostic::warning("undefined", message);
        let (path, wanted) = match &link.target {
            Target::InFile { path, list } => (path, list),
            Target::Named(name) => {
                let names = &self.program.names;
                let found = names.find(name).filter(|&id| names.definitions(id) > 0);
                return found.ok_or_else(|| {
                    trouble(format!("no loaded list is called {}", quoted(name)))
                        .hint("load the folder that holds it")
                });
            }
        };
        let shown = quoted(&path.to_string_lossy());
        let Some(neighbour) = self.neighbours.find(path, host) else {
            return Err(trouble(format!("cannot read {shown}, which this links to")));
        };
        let Some(&index) = self.file_by_neighbour.get(&neighbour) else {
            return Err(trouble(format!("{shown} has nothing to roll")));
        };
        let Some(wanted) = wanted else {
            let only = self.main_list(index).map(|list| list.id);
            return only.ok_or_else(|| trouble(format!("{shown} does not hold just one table")));
        };
        let file = &self.files[index];
        let called = |name: &str| file.lists.iter().find(|list| *list.name == *name);
        let by_other_name = |stem: &str| {
            let folded = stem.to_lowercase();
            let mut others = file.naming.other_names.iter();
            let other = others.find(|other| other.name.to_lowercase() == folded)?;
            called(&[&other.list, &wanted[stem.len()..]].concat())
        };
        let folded = wanted.to_lowercase();
        stems(wanted)
            .find_map(by_other_name)
            .or_else(|| called(wanted))
            .or_else(|| {
                file.lists
                    .iter()
                    .find(|list| list.name.to_lowercase() == folded)
            })
            .map(|list| list.id)
            .ok_or_else(|| trouble(format!("{shown} has no table called {}", quoted(wanted))))
    }

    fn define_stand_in(
        &mut self,
        stand_in: StandIn,
        source: &Source,
        span: Span,
        steps: &mut Vec<Step>,
    ) -> Option<NameId> {
        let mut list = ListBuilder::new(Notation::Invocat2017, None);
        list.push_weighed(&escape(&stand_in.text), span, 1, None);
        let unreported = &mut Diagnostics::default();
        let statement = list.finish(
            stand_in.name.clone(),
            Operator::Define,
            source,
            span,
            unreported,
        );
        self.stand_ins.push(stand_in);
        let Compiled::Assign(id) = self.program.compile(source, &statement) else {
            return None;
        };
        steps.push(Step::Assign(id));
        Some(self.program.assign(id).name)
    }

    /// The files of a folder have no order, so a selection in one may use a list of any other.
    /// Nor does a link wait for its file's turn.
    fn put_lists_before_selections(&mut self, has_links: bool) {
        let mut script = std::mem::take(&mut self.script);
        let is_in_folder = |step: &Step| {
            self.file_of(step)
                .is_some_and(|file| self.files[file].arrival == Arrival::InFolder)
        };
        let can_go_first = |step: &Step| {
            let Step::Assign(id) = *step else {
                return false;
            };
            let assign = self.program.assign(id);
            assign.operator == Operator::Define && self.program.names.definitions(assign.name) == 1
        };
        if has_links {
            script.sort_by_cached_key(|step| !can_go_first(step));
        } else if self.has_folders() {
            for run in script.chunk_by_mut(|one, next| is_in_folder(one) && is_in_folder(next)) {
                run.sort_by_cached_key(|step| !can_go_first(step));
            }
        }
        self.script = script;
    }
}
