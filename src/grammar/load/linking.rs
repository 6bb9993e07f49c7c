//! Makes the loaded files one whole: the stages of linking, in order.

use super::folder::as_warnings;
use super::{Grammar, Step, Voice};
use crate::grammar::import::{Arrival, Target};
use crate::grammar::program::Code;
use crate::grammar::syntax::Operator;
use crate::host::Host;
use crate::source::Diagnostics;

/// How far a list's definition may move ahead of the selections.
#[derive(Clone, Copy)]
enum Reordering {
    None,
    /// The files of a folder have no order, so a selection in one may use a list of any other.
    WithinFolders,
    /// A link does not wait for its file's turn.
    WholeScript,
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
        self.rename_shared_names();
        let broken = self.broken_names();
        self.add_aliases(|grammar, name| {
            let names = &grammar.program.names;
            names
                .find(name)
                .is_some_and(|id| names.definitions(id) > 0 || broken.contains(&id))
        });
        // Adding a file's scope takes its links away, so they are looked at first.
        let reordering = self.reordering();
        let mut stand_ins = Vec::new();
        for index in 0..self.files.len() {
            self.add_scope(index, &mut stand_ins, host, diagnostics);
        }
        self.program.relink_references();
        self.put_lists_before_selections(reordering);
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
                    self.remarks.extend(as_warnings(diagnostics));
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

    pub(super) fn file_of(&self, step: &Step) -> Option<usize> {
        match step {
            Step::Assign(id) => self.file_at(self.program.assign(*id).code),
            Step::Print(line) | Step::Muted(line) => self.file_at(line.code),
            Step::Broken(_, source) => self.files.iter().position(|file| file.source.is(source)),
        }
    }

    fn reordering(&self) -> Reordering {
        if self.files.iter().any(|file| !file.naming.links.is_empty()) {
            Reordering::WholeScript
        } else if self.has_folders() {
            Reordering::WithinFolders
        } else {
            Reordering::None
        }
    }

    fn put_lists_before_selections(&mut self, reordering: Reordering) {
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
        match reordering {
            Reordering::None => {}
            Reordering::WholeScript => script.sort_by_cached_key(|step| !can_go_first(step)),
            Reordering::WithinFolders => {
                for run in script.chunk_by_mut(|one, next| is_in_folder(one) && is_in_folder(next))
                {
                    run.sort_by_cached_key(|step| !can_go_first(step));
                }
            }
        }
        self.script = script;
    }
}
