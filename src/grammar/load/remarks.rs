//! What there is to say about a library: its files' faults, shared names, and paths that lead nowhere.

use std::path::PathBuf;

use hashbrown::HashSet;

use super::Grammar;
use super::paths::OwnList;
use crate::grammar::import::{Arrival, HELPER_MARK};
use crate::grammar::program::{Action, Callee, Code, NameId, stems};
use crate::grammar::syntax::normal_name;
use crate::source::wording::{count, quoted, series};
use crate::source::{Diagnostic, Diagnostics, Format, Holds, NearNames, Severity, Source};

/// Loading a folder shows this many remarks on its files. `check` shows the rest.
const MAX_REMARKS_ON_LOADING: usize = 8;
const MAX_PATHS_IN_HINT: usize = 6;

impl Grammar {
    /// Reports now what concerns a named file, and keeps for later what concerns one of many.
    pub(super) fn remark_on(
        &mut self,
        file: usize,
        remarks: impl IntoIterator<Item = Diagnostic>,
        diagnostics: &mut Diagnostics,
    ) {
        if self.files[file].arrival == Arrival::Named {
            diagnostics.extend(remarks);
        } else {
            self.remarks.extend(remarks);
        }
    }

    /// Everything about the files that were not named one by one, the gravest first.
    pub(crate) fn folder_remarks(&self) -> impl Iterator<Item = &Diagnostic> {
        let of = |severity| {
            self.remarks
                .iter()
                .filter(move |remark| remark.severity() == severity)
        };
        self.unreadable
            .iter()
            .chain(of(Severity::Warning))
            .chain(of(Severity::Note))
    }

    /// The first few of those. After a save, only those about the files that `changed`.
    pub(crate) fn report_folder_remarks(&self, changed: &[PathBuf], diagnostics: &mut Diagnostics) {
        let is_news = |remark: &&Diagnostic| {
            let file = remark.place().and_then(|place| place.source.path());
            let is_changed = |path: &PathBuf| {
                file.is_none_or(|file| path == file || Some(&**path) == file.parent())
            };
            changed.is_empty() || changed.iter().any(is_changed)
        };
        let mut remarks = self.folder_remarks().filter(is_news);
        diagnostics.extend(remarks.by_ref().take(MAX_REMARKS_ON_LOADING).cloned());
        let more = remarks.count();
        if more > 0 {
            let message = format!("and {} on the files", count(more, "more remark"));
            diagnostics
                .push(Diagnostic::note("more", message).hint("`invocat check` shows them all"));
        }
    }

    /// Where the code after the last file of a folder starts.
    pub(super) fn after_folders(&self) -> Code {
        let last = self
            .files
            .iter()
            .rfind(|file| file.arrival == Arrival::InFolder);
        last.map_or(Code::END, |file| file.codes.end)
    }

    /// The name in a reference, as it is written there.
    fn written_name(&self, code: Code) -> Option<String> {
        let program = &self.program;
        let action = program.site(code).action;
        let written = if let Action::Plain(..) = action {
            let bracketed = program.written(code);
            bracketed.get(1..bracketed.len().checked_sub(1)?)?
        } else if let Action::Call(id) = action
            && let Callee::Named(_) = program.call(id).callee
        {
            program.call(id).name_written.of(program.all_text())
        } else {
            return None;
        };
        Some(normal_name(written).into_owned())
    }

    /// Warns of the references from `first` on that could mean several lists, or whose path is wrong.
    pub(crate) fn warn_of_unclear_names(&self, first: Code, diagnostics: &mut Diagnostics) {
        let names = &self.program.names;
        let has_paths = || names.ids().any(|name| names.text(name).contains('/'));
        if !self.is_linked || (self.shared.is_empty() && !has_paths()) {
            return;
        }
        let mut warned = HashSet::new();
        let mut paths = None;
        for code in self.program.codes_from(first) {
            let Some(written) = self.written_name(code) else {
                continue;
            };
            if let Some(name) = self.shared_name_at(code, &written) {
                if warned.insert(name.to_owned()) {
                    diagnostics.push_with(Severity::Warning, || self.shared_name(name, code));
                }
            } else if written.contains('/') && self.is_undefined(code) {
                let spellings = || self.program.names.other_spellings().map(|(text, _)| text);
                let near = paths.get_or_insert_with(|| {
                    let mut all: Vec<&str> =
                        spellings().filter(|text| text.contains('/')).collect();
                    all.sort_unstable();
                    NearNames::new(all)
                });
                let meant = near.closest(&written);
                let file = written.rsplit_once('/').map_or("", |(file, _)| file);
                if meant.is_some() || self.files.iter().any(|own| own.path.own == file) {
                    let place = self.program.place(code);
                    diagnostics.push(crate::grammar::misspelt::undefined(place, &written, meant));
                }
            }
        }
    }

    fn is_undefined(&self, code: Code) -> bool {
        let names = &self.program.names;
        let name = self
            .program
            .reference(code)
            .and_then(|reference| reference.name());
        let is_known = |id| names.definitions(id) > 0 || names.has_failure(id);
        name.is_some_and(|name| names.resolve(names.text(name), is_known).is_none())
    }

    /// The shared name that a reference uses, if it stands in none of the files that share it.
    fn shared_name_at<'a>(&self, code: Code, written: &'a str) -> Option<&'a str> {
        let names = &self.program.names;
        let is_known = |stem: &&str| names.find(stem).is_some_and(|id| names.definitions(id) > 0);
        let name = stems(written).find(is_known)?;
        let lists = self.shared.get(name)?;
        let here = self.file_at(code);
        let is_own = lists.iter().any(|&(file, _)| Some(file) == here)
            || names.meant_at(code, name.into()) != name;
        (!is_own).then_some(name)
    }

    fn shared_name(&self, name: &str, code: Code) -> Diagnostic {
        let lists = &self.shared[name];
        let path = |&(file, id): &(usize, NameId)| quoted(&self.path_of(file, id));
        let meant = lists.last().map(path).unwrap_or_default();
        let message = format!(
            "{} is in {}; here it means {meant}",
            quoted(name),
            count(lists.len(), "file")
        );
        let paths = series(lists.iter().map(path), MAX_PATHS_IN_HINT);
        Diagnostic::warning("shared-name", message)
            .at(self.program.place(code), "")
            .hint(format!("to choose, write its path: they are {paths}"))
    }

    /// Notes each word in brackets in an imported table that rolls another file's list.
    pub(crate) fn note_borrowed_words(&self, diagnostics: &mut Diagnostics) {
        if !self.is_linked {
            return;
        }
        let names = &self.program.names;
        let mut owners = vec![None; names.capacity()];
        for (index, file) in self.files.iter().enumerate() {
            for list in &file.lists {
                owners[list.id.index()] = Some(index);
            }
        }
        for (index, file) in self.files.iter().enumerate() {
            let extension = file.source.extension();
            let holds_tables =
                Format::for_extension(&extension).any(|format| format.holds == Holds::Tables);
            if file.dialect.is_some() || !holds_tables {
                continue;
            }
            for code in (file.codes.start.0..file.codes.end.0).map(Code) {
                let Action::Plain(name, ..) = self.program.site(code).action else {
                    continue;
                };
                let Some(owner) = owners[name.index()].filter(|&owner| owner != index) else {
                    continue;
                };
                let place = self.program.place(code);
                let written = self.program.written(code);
                let is_word = !written.contains(['/', HELPER_MARK]);
                // A link is spelled in some other way.
                if is_word && place.span.of(place.source.text()) == written {
                    let path = self.path_of(owner, name);
                    let message = format!(
                        "{} rolls {}, in another file",
                        quoted(written),
                        quoted(&path)
                    );
                    let hint = "if it is prose, put a backslash before each bracket; if not, write the path";
                    diagnostics.push(
                        Diagnostic::note("other-file", message)
                            .at(place, "")
                            .hint(hint),
                    );
                }
            }
        }
    }

    /// The path of the file that an op is in, if files are known by their paths.
    pub(crate) fn path_at(&self, code: Code) -> Option<&str> {
        let path = &self.files[self.file_at(code)?].path.own;
        (!path.is_empty()).then_some(path)
    }

    /// Whether an importer made the list that is defined at `code` for its own use.
    pub(crate) fn is_helper(&self, name: NameId, code: Code) -> bool {
        let text = self.program.names.text(name);
        match self.file_at(code).map(|file| &self.files[file]) {
            Some(file) => {
                let is_it = |list: &OwnList| list.id == name && list.is_helper;
                text.contains(HELPER_MARK) && file.lists.iter().any(is_it)
            }
            None => self
                .stand_ins
                .iter()
                .any(|stand_in| *stand_in.name == *text),
        }
    }

    /// Whether an importer may have made lists of its own out of this file.
    pub(crate) fn has_helpers_from(&self, source: &Source) -> bool {
        let neighbour = source
            .path()
            .and_then(|path| self.neighbours.find_as_written(path));
        match neighbour.and_then(|neighbour| self.file_by_neighbour.get(&neighbour)) {
            Some(&file) => self.files[file].naming.is_translated,
            // Only an importer reads a file without loading it.
            None => source.path().is_some(),
        }
    }

    /// A file's lists, without its importer's own.
    pub(super) fn shown_lists(&self, file: usize) -> impl Iterator<Item = NameId> {
        let lists = self.files[file].lists.iter();
        lists.filter(|list| !list.is_helper).map(|list| list.id)
    }

    /// What to say when a folder is loaded and nothing is asked of it.
    pub(crate) fn folder_summary(&self) -> Option<Diagnostic> {
        let mut contents = Vec::new();
        for folder in &self.folders {
            let lists = self.describe_folder(folder.source.path()?)?;
            contents.push(format!("{} has {lists}", quoted(folder.source.name())));
        }
        let folder = self.folders.last()?.source.name();
        let folder = if folder.contains(' ') {
            format!("\"{folder}\"")
        } else {
            folder.into()
        };
        let note = Diagnostic::note("silent", contents.join("; "));
        let first =
            (0..self.files.len()).find_map(|file| Some((file, self.shown_lists(file).next()?)));
        let Some((file, id)) = first else {
            return Some(note.hint("`invocat --help` lists the kinds of file that hold lists"));
        };
        Some(
            note.hint(format!(
                "to find one, run `invocat -i {folder}` and type `:lists WORD`"
            ))
            .hint(format!(
                "to roll one, add `-e \"({})\"`",
                self.path_of(file, id)
            )),
        )
    }
}
