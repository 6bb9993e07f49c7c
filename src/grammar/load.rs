//! Reads files, and the files that they load, into one program and one script.

mod compile;
mod folder;
mod linking;
mod paths;
mod remarks;
mod respell;
mod scopes;
mod sharing;
mod warnings;

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

pub(super) use self::compile::read_statements;
use self::folder::{Folder, as_warnings};
use self::paths::{FilePath, OwnList};
use self::scopes::StandIn;
use super::import::{Arrival, Failure, Library, Naming, Neighbours};
use super::program::{Action, AssignId, Code, Compiled, Line, NameId, Program};
use super::slips::Suspects;
use super::syntax::{Dialect, Name, Notation, Passage, parse_text};
use super::{Include, Included};
use crate::host::Host;
use crate::source::{Diagnostic, Diagnostics, Place, Source, Span};

/// One thing that running the files does.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Assign(AssignId),
    Print(Line),
    /// Text that is not printed. Of what it does, only its statements in place are done.
    Muted(Line),
    /// Where an assignment to this name would be, but for an error in it.
    Broken(NameId, Source),
}

/// Whether a file's own text is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Voice {
    Printed,
    Muted,
}

/// Part of a source that was compiled on its own, such as a roll in a story.
#[derive(Debug)]
pub(super) struct LoadedText {
    pub(super) place: Place,
    pub(super) notation: Notation,
}

#[derive(Debug)]
pub(crate) struct LoadedFile {
    pub(crate) source: Source,
    /// None for an imported file.
    pub(crate) dialect: Option<Dialect>,
    pub(crate) has_errors: bool,
    pub(super) arrival: Arrival,
    /// Its index among the neighbours. None for text that is in no file.
    neighbour: Option<usize>,
    /// The file whose `:load` brought it in.
    loaded_by: Option<usize>,
    codes: Range<Code>,
    naming: Naming,
    failures: Vec<Failure>,
    /// These two are filled in by linking.
    path: FilePath,
    lists: Vec<OwnList>,
    /// None for an imported file.
    suspects: Option<Suspects>,
}

/// Everything loaded: the compiled program, and the steps that run it.
#[derive(Debug, Default)]
pub(crate) struct Grammar {
    pub(crate) program: Program,
    pub(crate) script: Vec<Step>,
    pub(crate) files: Vec<LoadedFile>,
    pub(super) texts: Vec<LoadedText>,
    /// The dialect of files that name none. Without it, each file's is detected.
    assumed: Option<Dialect>,
    included: Included,
    neighbours: Neighbours,
    file_by_neighbour: HashMap<usize, usize>,
    folders: Vec<Folder>,
    /// About the files that were not named one by one: those that gave no text, and all the rest.
    unreadable: Vec<Diagnostic>,
    remarks: Vec<Diagnostic>,
    /// The names that could mean several lists, each with its file. The last is the one meant.
    shared: HashMap<String, Vec<(usize, NameId)>>,
    stand_ins: Vec<StandIn>,
    globals: HashSet<Name>,
    /// Whether lists have paths. One Invocat file alone needs none.
    is_linked: bool,
}

enum Queued {
    Step(Step),
    /// With the file that asks for it.
    Load(Box<Include>, usize),
    /// A file of a folder, by its index among the neighbours.
    Neighbour(usize),
}

/// How a file is to be loaded.
#[derive(Clone, Copy)]
struct Loading<'a> {
    dialect: Option<Dialect>,
    voice: Voice,
    loaded_by: Option<usize>,
    /// None for text that is in no file, and loads none.
    host: Option<&'a dyn Host>,
}

impl Grammar {
    pub(crate) fn new(assumed: Option<Dialect>) -> Self {
        Self {
            assumed,
            ..Self::default()
        }
    }

    /// Adds a file and all that it loads to the script. A file that is in it already is not loaded
    /// again, though its text is printed if it was not before.
    pub(crate) fn add(
        &mut self,
        source: &Source,
        voice: Voice,
        host: &dyn Host,
        diagnostics: &mut Diagnostics,
    ) {
        self.add_as(source, self.assumed, voice, host, diagnostics);
    }

    /// The same for a text whose dialect is known, unless it names another.
    pub(crate) fn add_as(
        &mut self,
        source: &Source,
        dialect: Option<Dialect>,
        voice: Voice,
        host: &dyn Host,
        diagnostics: &mut Diagnostics,
    ) {
        let named = Loading {
            dialect,
            voice,
            loaded_by: None,
            host: Some(host),
        };
        let mut stack = Vec::new();
        if source.is_folder() || self.is_new(source, host) {
            stack = self.open(source, named, diagnostics);
            stack.reverse();
        } else if voice == Voice::Printed {
            self.unmute(source, host);
        }
        while let Some(next) = stack.pop() {
            let (source, loaded_by) = match next {
                Queued::Step(step) => {
                    self.script.push(step);
                    continue;
                }
                Queued::Load(include, file) => {
                    let mut found = Diagnostics::default();
                    let source = self.included.follow(*include, host, &mut found);
                    if self.files[file].arrival == Arrival::Named {
                        diagnostics.append(found);
                    } else {
                        self.remarks.extend(as_warnings(found));
                    }
                    (source, Some(file))
                }
                Queued::Neighbour(index) => {
                    let source = self.neighbours.files()[index].source.clone();
                    (self.is_new(&source, host).then_some(source), None)
                }
            };
            if let Some(source) = source {
                let muted = Loading {
                    dialect: self.assumed,
                    voice: Voice::Muted,
                    loaded_by,
                    ..named
                };
                stack.extend(self.open(&source, muted, diagnostics).into_iter().rev());
            }
        }
    }

    /// Notes that a file is being loaded. False if it was before.
    fn is_new(&mut self, source: &Source, host: &dyn Host) -> bool {
        let index = self.neighbours.add(source, Arrival::Named, 1, host);
        index.is_none_or(|index| {
            let identity = &self.neighbours.files()[index].identity;
            self.included.insert_identity(identity.clone())
        })
    }

    fn open(
        &mut self,
        source: &Source,
        loading: Loading<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Queued> {
        match loading.host {
            Some(host) if source.is_folder() => {
                let index = self.folder_index(source, host);
                let files = self.folders[index].files.iter();
                files.map(|&file| Queued::Neighbour(file)).collect()
            }
            _ => self.compile(source, loading, diagnostics),
        }
    }

    pub(super) fn library<'a>(
        &'a self,
        host: Option<&'a dyn Host>,
        arrival: Arrival,
    ) -> Library<'a> {
        Library {
            host,
            neighbours: &self.neighbours,
            arrival,
        }
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|file| &file.source)
    }

    pub(crate) fn has_file(&self, source: &Source) -> bool {
        self.sources().any(|own| own.is(source))
    }

    /// Prints the text of a file that is loaded already, perhaps by another path.
    fn unmute(&mut self, source: &Source, host: &dyn Host) {
        let neighbour = source
            .path()
            .and_then(|path| self.neighbours.find(path, host));
        let Some(&index) = neighbour.and_then(|index| self.file_by_neighbour.get(&index)) else {
            return;
        };
        let file = &self.files[index].source;
        let mut printed = Vec::new();
        for step in &self.script {
            if let Step::Muted(line) = *step
                && self.program.source(line.code).is(file)
            {
                printed.push(Step::Print(line));
            }
        }
        self.script.extend(printed);
    }

    /// Compiles part of a source as one line of text, whatever else it may look like.
    pub(crate) fn compile_text(
        &mut self,
        source: &Source,
        span: Span,
        notation: impl Into<Notation>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Line> {
        let notation = notation.into();
        self.texts.push(LoadedText {
            place: source.place(span),
            notation,
        });
        let passage = Passage::new(span.of(source.text()), span);
        let statement = parse_text(passage, notation, source, diagnostics)?;
        match self.program.compile(source, &statement) {
            Compiled::Text(line) => Some(line),
            _ => None,
        }
    }

    /// The names whose assignments have errors in them.
    pub(super) fn broken_names(&self) -> HashSet<NameId> {
        let name = |step: &Step| match step {
            Step::Broken(name, _) => Some(*name),
            _ => None,
        };
        self.script.iter().filter_map(name).collect()
    }
}

impl Program {
    /// The statements in place that stand directly in a line.
    pub(crate) fn assigns_in(&self, line: Line) -> impl Iterator<Item = AssignId> + '_ {
        self.walk(line.code).filter_map(|code| {
            if let Action::Assign(id) = self.site(code).action {
                Some(id)
            } else {
                None
            }
        })
    }

    /// An assignment as a line that prints nothing.
    pub(crate) fn assign_line(&self, id: AssignId) -> Line {
        let code = self.assign(id).code;
        let notation = self.list(self.assign(id).list).notation;
        Line {
            code,
            written: self.site(code).written,
            span: self.place(code).span,
            notation,
        }
    }
}
