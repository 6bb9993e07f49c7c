//! Takes files and typed text into a program, and finds the procedure that each statement runs.

use std::sync::Arc;

use super::list::LookUp;
use super::syntax::{Item, Origin, Part, Statement, Verb, parse, unknown_statement};
use super::turtle::{Library, is_turtle_word};
use super::{Job, Procedure, Program};
use crate::source::limits::Stop;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};

/// What the lists of all the statements may hold, within the limit on working memory.
const MAX_LINKED_PIECES: usize = 3_000_000;

/// What a text did to a procedure.
pub(crate) enum Change {
    Defined(Arc<Procedure>),
    /// With the number of the line, and whether the procedure now has it.
    Edited(Arc<Procedure>, u32, bool),
    /// It has a mistake in it, and was left as it was.
    Broken(String),
}

#[derive(Default)]
pub(crate) struct Loader {
    pub(crate) found: Diagnostics,
    pub(crate) changes: Vec<Change>,
    calls: Vec<Call>,
}

struct Call {
    statement: Statement,
    /// The procedures that it names and that are defined above it.
    above: Program,
}

impl Loader {
    /// A file with no statement gets one, with no verb, for its first procedure of rules.
    pub(crate) fn add(&mut self, source: &Source, origin: Origin, program: &mut Program) {
        let (script, found) = parse(source, origin);
        self.found.append(found);
        let calls = self.calls.len();
        let mut first = None;
        for item in script.items {
            match item {
                Item::Define(definition) => {
                    let procedure = Arc::new(Procedure::new(definition));
                    if !procedure.is_for_turtle() {
                        first.get_or_insert_with(|| procedure.place().clone());
                    }
                    if let Some(old) = program.define(procedure.clone()) {
                        self.warn_if_unused(&old, &procedure);
                    }
                    self.changes.push(Change::Defined(procedure));
                }
                Item::Edit(edit) => match program.edited(&edit).map(Arc::new) {
                    Ok(procedure) => {
                        program.define(procedure.clone());
                        self.changes.push(Change::Edited(
                            procedure,
                            edit.number,
                            edit.line.is_some(),
                        ));
                    }
                    Err(found) => self.found.append(found),
                },
                Item::Broken(name) => self.changes.push(Change::Broken(name)),
                Item::Statement(statement) => {
                    let mut above = Program::default();
                    statement.each_word(|word| {
                        if let Some(procedure) = program.get(statement.text(word)) {
                            above.define(procedure.clone());
                        }
                    });
                    self.calls.push(Call { statement, above });
                }
            }
        }
        if let Some(name) = first.filter(|_| origin == Origin::File && self.calls.len() == calls) {
            self.calls.push(Call {
                statement: Statement::name_alone(name),
                above: Program::default(),
            });
        }
    }

    fn warn_if_unused(&mut self, old: &Arc<Procedure>, new: &Procedure) {
        // Looking further back would make a file of many redefinitions quadratic.
        const MAX_CALLS_SEARCHED: usize = 1000;
        let mut ran = self
            .calls
            .iter()
            .rev()
            .take(MAX_CALLS_SEARCHED)
            .filter_map(|call| call.above.get(old.name()));
        if old.place().source.is(&new.place().source)
            && !ran.any(|procedure| Arc::ptr_eq(procedure, old))
        {
            self.found.push_with(Severity::Warning, || {
                Diagnostic::warning(
                    "redefined",
                    format!("{} is defined twice", quoted(new.name())),
                )
                .at(new.place().clone(), "this one is used")
                .at(old.place().clone(), "this one is not")
                .hint("names ignore case; give one of them another")
            });
        }
    }

    /// The statements taken in since this was last asked. `verb` is for those that have none.
    pub(crate) fn take_jobs(&mut self, program: &Program, verb: Option<Verb>) -> Vec<Job> {
        let broken = self.changes.iter().filter_map(|change| match change {
            Change::Broken(name) => Some(name.to_uppercase()),
            _ => None,
        });
        let broken: foldhash::HashSet<String> = broken.collect();
        let mut jobs = Vec::new();
        let mut pieces = 0;
        for Call { statement, above } in std::mem::take(&mut self.calls) {
            let look_up = |name: &str| above.get(name).or_else(|| program.get(name)).cloned();
            let mut statement = match resolve_bare(statement, program) {
                Ok(statement) => statement,
                Err(error) => {
                    self.found.push(error);
                    continue;
                }
            };
            if let Some(name) = unknown_name(&statement, &look_up) {
                if !broken.contains(&statement.text(name).to_uppercase()) {
                    self.found
                        .push_with(Severity::Error, || program.unknown_at(statement.at(name)));
                }
                continue;
            }
            statement.verb = statement.verb.or(verb);
            let job = match Job::new(statement, &look_up) {
                Ok(job) => job,
                Err(error) => {
                    self.found.push(error);
                    continue;
                }
            };
            let list = job.rules.as_ref().filter(|rules| rules.list_rule.is_some());
            pieces += list.map_or(0, |list| list.pieces.len());
            if pieces > MAX_LINKED_PIECES {
                let error = Stop::Memory.diagnostic("laying out the statements' lists");
                let hint =
                    "each list holds a copy of the procedures that it names: use fewer lists";
                self.found
                    .push(error.at(job.place().clone(), "").hint(hint));
                break;
            }
            self.found.extend(job.tempo_warning());
            jobs.push(job);
        }
        jobs
    }
}

/// A line that was typed with no verb is a procedure's name alone, or else turtle commands.
fn resolve_bare(statement: Statement, program: &Program) -> Result<Statement, Diagnostic> {
    let terms = statement.parts[0].head.inside();
    let Some(first) = terms.first().filter(|_| statement.is_bare) else {
        return Ok(statement);
    };
    let word = statement.text(first.span);
    let procedure = program.get(word);
    if terms.len() == 1 && first.is_word() && (procedure.is_some() || !is_turtle_word(word)) {
        Ok(Statement::name_alone(statement.place))
    } else if is_turtle_word(word) || procedure.is_some_and(|known| known.is_for_turtle()) {
        Ok(Statement {
            verb: Some(Verb::Draw),
            ..statement
        })
    } else {
        Err(unknown_statement(statement.at(first.span)))
    }
}

/// The first part that is the name of no procedure.
fn unknown_name(statement: &Statement, look_up: LookUp) -> Option<Span> {
    let mut names = statement.parts.iter().filter_map(Part::name);
    names.find(|&name| look_up(statement.text(name)).is_none())
}

impl Job {
    /// Reads text that must be one statement, a name alone, or turtle commands.
    pub(crate) fn read(source: &Source, program: &Program) -> Result<Self, Diagnostic> {
        let (mut script, found) = parse(source, Origin::Typed);
        if let Some(error) = found.into_vec().into_iter().find(Diagnostic::is_error) {
            return Err(error);
        }
        let (Some(Item::Statement(statement)), []) = (script.items.pop(), &script.items[..]) else {
            return Err(Diagnostic::error(
                "usage",
                "this must be a procedure's name, or one statement",
            )
            .at(source.place(0..source.text().len()), "")
            .hint("for example, `VERSE` or `DRAW TREE`"));
        };
        let statement = resolve_bare(statement, program)?;
        let look_up = |name: &str| program.get(name).cloned();
        match unknown_name(&statement, &look_up) {
            Some(name) => Err(program.unknown_at(statement.at(name))),
            None => Self::new(statement, &look_up),
        }
    }

    /// Whether it was typed as a command to the turtle that made `drawing`, which is a statement's text.
    /// A turtle procedure's name alone is drawn afresh, unless that drawing was made by such commands.
    pub(crate) fn goes_on_from(&self, drawing: &str) -> bool {
        let is_name_alone = self.statement.verb_span.is_none() && self.rules.is_none();
        self.statement.is_bare || (is_name_alone && drawing.contains('['))
    }

    /// The statement that draws `drawing`, and then this with the same turtle.
    pub(crate) fn added_to(&self, drawing: &str, program: &Program) -> Result<Self, Diagnostics> {
        // Its own mistakes are found first, so as to show them in what was typed.
        let mut library = Library::new(program);
        for commands in &self.commands {
            library.adopt(commands);
        }
        if library.found.has_errors() {
            return Err(library.found);
        }
        let text = format!("{drawing} WITH {}", self.parts_text());
        Self::read(&Source::new(self.place().source.name(), text), program).map_err(|error| {
            error
                .hint("this adds to the last drawing; `DRAW []` begins a new one")
                .into()
        })
    }

    /// Makes one job of each drawing and the commands that are typed after it.
    pub(crate) fn join_drawings(
        jobs: Vec<Self>,
        program: &Program,
    ) -> Result<Vec<Self>, Diagnostics> {
        let mut joined: Vec<Self> = Vec::new();
        for job in jobs {
            let last = joined.last_mut().filter(|last| last.verb == Verb::Draw);
            match last {
                Some(last) if job.goes_on_from(&last.text()) => {
                    *last = job.added_to(&last.text(), program)?;
                }
                _ => joined.push(job),
            }
        }
        Ok(joined)
    }
}
