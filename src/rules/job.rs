//! Runs a statement: rewrites, then says, draws or plays the words.

use std::sync::Arc;

use super::music::{self, Tune};
use super::rewrite::{Choices, NoObserver, PieceId, Rewriter, RuleSet, Stepper, Trace};
use super::syntax::{Statement, Verb};
use super::turtle::{self, Drawing};
use super::{Procedure, Program};
use crate::chance::Generator;
use crate::source::limits::Limits;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Place};

/// What laying out even the smallest drawing is worth.
const STEPS_PER_DRAWING: u64 = 1000;

#[derive(Debug)]
pub(crate) enum Output {
    Words(String),
    Drawing(Drawing),
    Tune(Tune),
}

impl Output {
    /// A note for a drawing with nothing in it, which would otherwise look like a fault.
    pub(crate) fn blank_note(&self, job: &Job) -> Option<Diagnostic> {
        matches!(self, Self::Drawing(drawing) if drawing.is_empty()).then(|| {
            Diagnostic::note("blank", "the turtle drew nothing")
                .at(job.place().clone(), "")
                .hint(format!(
                    "`FD` draws while the pen is down; `SAY {}` shows the words",
                    job.procedure.name()
                ))
        })
    }
}

/// A statement whose procedure has been found.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) verb: Verb,
    pub(crate) procedure: Arc<Procedure>,
    statement: Statement,
}

impl Job {
    /// A name alone says a procedure of rules, and draws one of turtle commands.
    pub(super) fn new(statement: Statement, procedure: Arc<Procedure>) -> Result<Self, Diagnostic> {
        let name = || quoted(procedure.name());
        let verb = statement.verb.unwrap_or(if procedure.rules().is_some() {
            Verb::Say
        } else {
            Verb::Draw
        });
        if procedure.rules().is_none() && verb != Verb::Draw {
            let message = format!("{} has turtle commands, not rules", name());
            let error = Diagnostic::error("no-rules", message)
                .at(statement.name.clone(), "")
                .hint(format!("to see it, write `DRAW {}`", procedure.name()));
            return Err(match statement.verb_span {
                Some(span) => error.edit(statement.name.source.place(span), Verb::Draw.keyword()),
                None => error,
            });
        }
        if let (Some(_), [first, .., last] | [first @ last]) =
            (procedure.rules(), &statement.inputs[..])
        {
            return Err(
                Diagnostic::error("syntax", format!("{} takes no inputs", name()))
                    .at(statement.name.source.place(first.to(*last)), "")
                    .hint(format!(
                        "`{}` runs one procedure; a comment begins with `;`",
                        verb.keyword()
                    )),
            );
        }
        Ok(Self {
            verb,
            procedure,
            statement,
        })
    }

    /// The statement, written out in full.
    pub(crate) fn text(&self) -> String {
        let inputs = self
            .statement
            .inputs
            .iter()
            .map(|input| input.of(self.statement.name.source.text()));
        [self.verb.keyword(), self.procedure.name()]
            .into_iter()
            .chain(inputs)
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub(crate) fn place(&self) -> &Place {
        &self.statement.name
    }

    /// The run with `given` choices, together with its tree.
    pub(crate) fn trace(
        &self,
        given: &Choices,
        generator: &mut Generator,
        limits: &Limits,
    ) -> Result<Trace, Diagnostic> {
        Trace::record(self.rules()?, given, generator, limits)
    }

    pub(crate) fn stepper(&self, generator: Generator) -> Result<Stepper, Diagnostic> {
        Ok(Stepper::new(self.rules()?.clone(), generator))
    }

    /// The run with `given` choices. Those that are not given are rolled.
    pub(crate) fn run_with(
        &self,
        given: &Choices,
        program: &Program,
        generator: &mut Generator,
        limits: &Limits,
    ) -> Result<Output, Diagnostics> {
        if given.is_empty() {
            return Runner::default().run(self, program, generator, limits);
        }
        let rules = self.rules()?;
        let trace = Trace::record(rules, given, generator, limits)?;
        self.perform(rules, trace.words(), program, limits)
    }

    fn rules(&self) -> Result<&Arc<RuleSet>, Diagnostic> {
        self.procedure.rules().ok_or_else(|| {
            let message = format!(
                "{} has turtle commands, not rules, so it makes no choices",
                quoted(self.procedure.name())
            );
            Diagnostic::error("no-rules", message).at(self.statement.name.clone(), "")
        })
    }

    fn perform(
        &self,
        rules: &RuleSet,
        words: impl Iterator<Item = PieceId> + Clone,
        program: &Program,
        limits: &Limits,
    ) -> Result<Output, Diagnostics> {
        match self.verb {
            Verb::Say => {
                let mut text = String::new();
                rules.write(words, &mut text);
                Ok(Output::Words(text))
            }
            Verb::Draw => turtle::draw_words(rules, words, program, limits).map(Output::Drawing),
            Verb::Play => music::read(rules, words).map(Output::Tune),
        }
    }
}

/// Working space that one thread can use for run after run.
#[derive(Debug, Default)]
pub(crate) struct Runner {
    rewriter: Rewriter,
    steps: u64,
}

impl Runner {
    /// Roughly the work done since this was last asked.
    pub(crate) fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps)
    }

    pub(crate) fn run(
        &mut self,
        job: &Job,
        program: &Program,
        generator: &mut Generator,
        limits: &Limits,
    ) -> Result<Output, Diagnostics> {
        self.steps += if job.verb == Verb::Draw {
            STEPS_PER_DRAWING
        } else {
            1
        };
        let Some(rules) = job.procedure.rules() else {
            return turtle::draw_call(&job.statement, program, limits).map(Output::Drawing);
        };
        self.rewriter
            .run(rules, generator, &mut NoObserver, limits)?;
        self.steps += self.rewriter.effort();
        job.perform(rules, self.rewriter.words(), program, limits)
    }
}
