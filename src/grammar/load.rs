//! Reads files, and the files that they load, into one program and one script.

mod folder;
mod paths;
mod remarks;
mod respell;
mod sharing;

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use self::folder::{Folder, as_warnings};
use self::paths::{FilePath, OwnList};
use self::sharing::StandIn;
use super::import::{Arrival, Failure, Imported, Library, Naming, Neighbours};
use super::program::{Action, AssignId, Code, Compiled, Line, NameId, Program};
use super::slips::{self, Known, Slip, Suspects};
use super::syntax::{Dialect, Name, Notation, Parser, Passage, Statement, parse_text};
use super::{Directive, Include, Included, import, misspelt};
use crate::host::Host;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Format, Place, Source, Span};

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

    fn compile(
        &mut self,
        source: &Source,
        loading: Loading<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Queued> {
        let neighbour = loading
            .host
            .and_then(|host| self.neighbours.add(source, Arrival::Named, 1, host));
        let arrival = neighbour.map_or(Arrival::Named, |index| {
            self.neighbours.files()[index].arrival
        });
        let library = Library {
            host: loading.host,
            neighbours: &self.neighbours,
            arrival,
        };
        let index = self.files.len();
        let first = self.program.end();
        let mut queue = Vec::new();
        let mut broken = Vec::new();
        let mut found = Diagnostics::default();
        self.program.reserve(source.text().len());
        let may_be_invocat = !Format::rules_out_invocat(&source.extension());
        // A trained chain is full of odd items, and nobody wrote them.
        let is_trained = source.text().starts_with(import::CHAIN_HEADING);
        let mut suspects =
            (may_be_invocat && !is_trained).then(|| Suspects::new(source, loading.dialect));
        let mut take = |written_in: &Source, statement: Statement<'_>| {
            if let Some(suspects) = suspects.as_mut().filter(|_| written_in.is(source)) {
                suspects.consider(&statement);
            }
            queue.push(match self.program.compile(written_in, &statement) {
                Compiled::Assign(id) => Queued::Step(Step::Assign(id)),
                Compiled::Text(line) if loading.voice == Voice::Printed => {
                    Queued::Step(Step::Print(line))
                }
                Compiled::Text(line) => Queued::Step(Step::Muted(line)),
                Compiled::Broken(name) => {
                    broken.push((
                        Name::new(self.program.names.text(name)),
                        written_in.place(statement.head),
                    ));
                    Queued::Step(Step::Broken(name, source.clone()))
                }
                Compiled::Load(path) => {
                    let include = Include {
                        directive: Directive::Load,
                        path,
                        place: source.place(statement.head),
                    };
                    Queued::Load(Box::new(include), index)
                }
            });
        };
        let (dialect, mut imported) =
            read_statements(source, loading.dialect, library, &mut found, &mut take);
        let has_errors = found.has_errors();
        let is_prose = queue.is_empty() && found.errors().all(|error| error.code() == "no-table");
        if arrival != Arrival::Named && is_prose {
            return queue;
        }
        if dialect.is_none() || arrival != Arrival::Named {
            imported.failures.extend(
                broken
                    .iter()
                    .map(|(name, head)| failure(name, head, &found)),
            );
        }
        // Only some of an imported file's tables may be wanted, and a broken one says so when it is rolled.
        let has_sound_list = queue
            .iter()
            .any(|step| matches!(step, Queued::Step(Step::Assign(_))));
        let is_partly_wanted = loading.voice == Voice::Muted && dialect.is_none();
        if arrival != Arrival::Named {
            self.remarks.extend(as_warnings(found));
        } else if is_partly_wanted && has_sound_list && !broken.is_empty() {
            diagnostics.extend(as_warnings(found));
        } else {
            diagnostics.append(found);
        }
        self.file_by_neighbour
            .extend(neighbour.map(|neighbour| (neighbour, index)));
        self.files.push(LoadedFile {
            source: source.clone(),
            dialect,
            has_errors,
            arrival,
            neighbour,
            loaded_by: loading.loaded_by,
            codes: first..self.program.end(),
            naming: imported.naming,
            failures: imported.failures,
            path: FilePath::default(),
            lists: Vec::new(),
            suspects: suspects.filter(|_| dialect.is_some()),
        });
        queue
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

    /// The slips of every Invocat file, those of folders too.
    pub(super) fn slips(&self, defined: &dyn Fn(NameId) -> bool) -> Vec<Slip> {
        self.slips_in(self.files.iter(), defined)
    }

    fn slips_in<'a>(
        &self,
        files: impl Iterator<Item = &'a LoadedFile>,
        defined: &dyn Fn(NameId) -> bool,
    ) -> Vec<Slip> {
        let mut known = Known::new(&self.program, defined);
        let is_text = |step: &Step| matches!(step, Step::Print(_) | Step::Muted(_));
        if !self.script.iter().rev().any(is_text) {
            known = known.printing_nothing();
        }
        let suspects = files.filter_map(|file| file.suspects.as_ref());
        suspects
            .flat_map(|suspects| suspects.slips(&known))
            .collect()
    }

    /// Warns of slips too. Call it once everything is loaded.
    pub(crate) fn warn_of_misspellings(&self, diagnostics: &mut Diagnostics) {
        self.warn_of_misspellings_but(|_| false, diagnostics);
    }

    /// The same, where some names are `known` from elsewhere.
    pub(crate) fn warn_of_misspellings_but(
        &self,
        known: impl Fn(NameId) -> bool,
        diagnostics: &mut Diagnostics,
    ) {
        let names = &self.program.names;
        let broken = self.broken_names();
        let defined = |name| names.definitions(name) > 0 || broken.contains(&name) || known(name);
        let named = self
            .files
            .iter()
            .filter(|file| file.arrival == Arrival::Named);
        let slips = self.slips_in(named, &defined);
        let mut misspelt = Diagnostics::default();
        if !names.ids().all(defined) {
            misspelt::warn(&self.program, self.after_folders(), defined, &mut misspelt);
        }
        slips::warn(slips, misspelt, diagnostics);
        self.warn_of_unclear_names(self.after_folders(), diagnostics);
    }
}

/// What rolling a list with an error in it says.
fn failure(name: &Name, head: &Place, found: &Diagnostics) -> Failure {
    let start = |error: &&Diagnostic| error.place().map(|place| place.span.start);
    let below = found
        .errors()
        .filter(|error| start(error) >= Some(head.span.start));
    let cause = below.min_by_key(start).or(found.errors().next());
    let message = format!(
        "{} cannot be rolled: {}",
        quoted(name),
        cause.map_or("it has an error", Diagnostic::message)
    );
    let place = cause.and_then(Diagnostic::place).unwrap_or(head);
    Failure {
        name: name.clone(),
        error: Diagnostic::error("broken-list", message).at(place.clone(), ""),
    }
}

/// Passes on the statements of a file in any format, each with the file that it is written in.
/// Gives its dialect, or none if it is imported.
pub(super) fn read_statements(
    source: &Source,
    assumed: Option<Dialect>,
    library: Library<'_>,
    diagnostics: &mut Diagnostics,
    take: &mut dyn FnMut(&Source, Statement<'_>),
) -> (Option<Dialect>, Imported) {
    let mut take_own = |statement: Statement<'_>| take(source, statement);
    if let Some(mut imported) = import::read_in(source, library, diagnostics, &mut take_own) {
        for (written_in, statement) in imported.statements.drain(..) {
            take(&written_in, statement);
        }
        return (None, imported);
    }
    let mut parser = Parser::new(source, assumed);
    let dialect = parser.dialect();
    while let Some(statement) = parser.next_statement(diagnostics) {
        take(source, statement);
    }
    (Some(dialect), Imported::default())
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
