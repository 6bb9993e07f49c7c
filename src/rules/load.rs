//! Takes files and typed text into a program, and finds the procedure that each statement runs.

use std::sync::Arc;

use super::syntax::{Item, Origin, Statement, Verb, parse};
use super::{Job, Procedure, Program};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity, Source};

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
    /// If it is defined above the statement.
    procedure: Option<Arc<Procedure>>,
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
                    let procedure = program.get(statement.name()).cloned();
                    self.calls.push(Call {
                        statement,
                        procedure,
                    });
                }
            }
        }
        if let Some(name) = first.filter(|_| origin == Origin::File && self.calls.len() == calls) {
            self.calls.push(Call {
                statement: Statement::name_alone(name),
                procedure: None,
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
            .filter_map(|call| call.procedure.as_ref());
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
        for Call {
            mut statement,
            procedure,
        } in std::mem::take(&mut self.calls)
        {
            let Some(procedure) = procedure.or_else(|| program.get(statement.name()).cloned())
            else {
                if !broken.contains(&statement.name().to_uppercase()) {
                    self.found
                        .push_with(Severity::Error, || program.unknown_in(&statement));
                }
                continue;
            };
            statement.verb = statement.verb.or(verb);
            match Job::new(statement, procedure) {
                Ok(job) => jobs.push(job),
                Err(error) => self.found.push(error),
            }
        }
        jobs
    }
}

impl Job {
    /// Reads text that must be one statement, or a name alone.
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
        match program.get(statement.name()) {
            Some(procedure) => Self::new(statement, procedure.clone()),
            None => Err(program.unknown_in(&statement)),
        }
    }
}
