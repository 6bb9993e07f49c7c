//! Reads files, and the files that they load, into one program and one script.

use hashbrown::HashSet;

use super::program::{Action, AssignId, Code, Compiled, Line, NameId, Program};
use super::syntax::{Dialect, Notation, Parser, Passage, Statement, parse_text};
use super::{Directive, Include, Included, import, misspelt};
use crate::host::Host;
use crate::source::{Diagnostics, Place, Source, Span};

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

#[derive(Clone, Debug)]
pub(crate) struct LoadedFile {
    pub(crate) source: Source,
    /// None for an imported file.
    pub(crate) dialect: Option<Dialect>,
    pub(crate) has_errors: bool,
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
}

enum Queued {
    Step(Step),
    Load(Include),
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
        if !self.included.insert(source, host) {
            if voice == Voice::Printed {
                self.unmute(source, host);
            }
            return;
        }
        let mut stack = self.compile(source, dialect, voice, diagnostics);
        stack.reverse();
        while let Some(next) = stack.pop() {
            match next {
                Queued::Step(step) => self.script.push(step),
                Queued::Load(include) => {
                    if let Some(source) = self.included.follow(include, host, diagnostics) {
                        let queued = self.compile(&source, self.assumed, Voice::Muted, diagnostics);
                        stack.extend(queued.into_iter().rev());
                    }
                }
            }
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
        let identity = |source: &Source| source.path().map(|path| host.identity(path));
        let wanted = identity(source);
        let Some(file) = self.sources().find(|file| identity(file) == wanted) else {
            return;
        };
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
        assumed: Option<Dialect>,
        voice: Voice,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Queued> {
        let mut queue = Vec::new();
        let errors = diagnostics.error_count();
        self.program.reserve(source.text().len());
        let mut take = |statement: Statement<'_>| {
            queue.push(match self.program.compile(source, &statement) {
                Compiled::Assign(id) => Queued::Step(Step::Assign(id)),
                Compiled::Text(line) if voice == Voice::Printed => Queued::Step(Step::Print(line)),
                Compiled::Text(line) => Queued::Step(Step::Muted(line)),
                Compiled::Broken(name) => Queued::Step(Step::Broken(name, source.clone())),
                Compiled::Load(path) => Queued::Load(Include {
                    directive: Directive::Load,
                    path,
                    place: source.place(statement.head),
                }),
            });
        };
        let dialect = read_statements(source, assumed, diagnostics, &mut take);
        self.files.push(LoadedFile {
            source: source.clone(),
            dialect,
            has_errors: diagnostics.error_count() > errors,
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

    /// Call it once everything is loaded.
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
        if !names.ids().all(defined) {
            misspelt::warn(&self.program, Code::END, defined, diagnostics);
        }
    }
}

/// Passes on the statements of a file in any format. Gives its dialect, or none if it is imported.
pub(super) fn read_statements(
    source: &Source,
    assumed: Option<Dialect>,
    diagnostics: &mut Diagnostics,
    take: &mut dyn FnMut(Statement<'_>),
) -> Option<Dialect> {
    if import::read(source, diagnostics, take) {
        return None;
    }
    let mut parser = Parser::new(source, assumed);
    let dialect = parser.dialect();
    while let Some(statement) = parser.next_statement(diagnostics) {
        take(statement);
    }
    Some(dialect)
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
