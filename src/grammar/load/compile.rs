//! Compiles one file, in any format, and decides where its faults are reported.

use super::folder::as_warnings;
use super::paths::FilePath;
use super::{Grammar, LoadedFile, Loading, Queued, Step, Voice};
use crate::grammar::import::{self, Arrival, Failure, Imported, Library};
use crate::grammar::program::Compiled;
use crate::grammar::slips::Suspects;
use crate::grammar::syntax::{Dialect, Name, Parser, Statement};
use crate::grammar::{Directive, Include};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Format, Place, Source};

impl Grammar {
    /// Gives the file's steps and `:load` lines, in order.
    pub(super) fn compile(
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
        let may_be_invocat = !Format::is_always_imported(&source.extension());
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
pub(in crate::grammar) fn read_statements(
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
