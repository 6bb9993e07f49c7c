//! Runs a statement: rewrites, then says, draws or plays the words.

use std::sync::Arc;

use super::list::{self, List, LookUp};
use super::music::{self, MAX_VOICES, Tune};
use super::rewrite::{Choices, NoObserver, PieceId, Rewriter, RuleSet, Stepper, Trace};
use super::syntax::{Part, Statement, Verb};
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
        let is_blank = matches!(self, Self::Drawing(drawing) if drawing.is_empty());
        is_blank.then(|| {
            let note = Diagnostic::note("blank", "the turtle drew nothing");
            let hint = "`FD` draws while the pen is down";
            match job.name() {
                Some(name) => note
                    .at(job.place().clone(), "")
                    .hint(format!("{hint}; `SAY {name}` shows the words")),
                // Typed commands often begin with a turn, which is no mistake to point at.
                None if job.place().source.path().is_none() => note.hint(hint),
                None => note.at(job.place().clone(), "").hint(hint),
            }
        })
    }
}

/// A statement whose procedures have been found.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) verb: Verb,
    pub(super) statement: Statement,
    /// What makes its words. None if it has only turtle commands.
    pub(super) rules: Option<Arc<RuleSet>>,
    /// The procedures of rules that it runs.
    pub(super) procedures: Vec<Arc<Procedure>>,
    /// The lines of turtle commands that follow the words.
    pub(super) commands: Vec<Arc<Procedure>>,
}

impl Job {
    /// A name alone says a procedure of rules, and draws one of turtle commands. Every part that is a
    /// name must have a procedure.
    pub(super) fn new(statement: Statement, look_up: LookUp) -> Result<Self, Diagnostic> {
        let named = |part: &Part| look_up(statement.text(part.name()?));
        let first = named(&statement.parts[0]);
        let has_rules = first.as_ref().is_some_and(|first| first.rules().is_some());
        let verb = statement
            .verb
            .unwrap_or(if has_rules { Verb::Say } else { Verb::Draw });
        for part in &statement.parts {
            if let Some(procedure) = named(part) {
                check_call(&statement, part, verb, &procedure)?;
            }
        }
        if verb == Verb::Play
            && let Some(extra) = statement.parts.get(MAX_VOICES)
        {
            let message = format!("this is past the limit of {MAX_VOICES} voices");
            return Err(Diagnostic::error("limit", message)
                .at(statement.at(extra.span()), "")
                .hint("a MIDI file has no more channels for tunes"));
        }

        let needs_rules =
            |part: &Part| verb != Verb::Draw || list::needs_rules(&statement, part, look_up);
        let last_with_rules = statement.parts.iter().rposition(needs_rules);
        let worded = last_with_rules.map_or(usize::from(first.is_some()), |last| last + 1);
        let (words, commands) = statement.parts.split_at(worded);
        let (rules, procedures) = match (words, first) {
            ([], _) => (None, Vec::new()),
            ([_], Some(only)) if has_rules => (only.rules().cloned(), vec![only]),
            ([_], Some(_)) => (None, Vec::new()),
            _ => {
                let list = List::new(&statement, words, verb, look_up)?;
                (Some(Arc::new(RuleSet::link(&list))), list.procedures)
            }
        };
        let commands = commands
            .iter()
            .map(|part| Arc::new(list::as_commands(&statement, part)));
        Ok(Self {
            verb,
            rules,
            procedures,
            commands: commands.collect(),
            statement,
        })
    }

    /// The statement, written out in full.
    pub(crate) fn text(&self) -> String {
        format!("{} {}", self.verb.keyword(), self.parts_text())
    }

    pub(super) fn parts_text(&self) -> String {
        let text = self.place().source.text();
        let parts: Vec<String> = self
            .statement
            .parts
            .iter()
            .map(|part| part.listing(text))
            .collect();
        parts.join(" WITH ")
    }

    /// That of the first procedure, unless the statement begins with a list.
    pub(crate) fn name(&self) -> Option<&str> {
        Some(self.statement.text(self.statement.parts[0].name()?))
    }

    pub(crate) fn has_rules(&self) -> bool {
        self.rules.is_some()
    }

    pub(crate) fn place(&self) -> &Place {
        &self.statement.place
    }

    /// A warning, if it plays procedures that do not agree on a tempo.
    pub(super) fn tempo_warning(&self) -> Option<Diagnostic> {
        let tempo_of = |procedure: &Arc<Procedure>| procedure.rules()?.control.tempo;
        let tempo = self
            .rules
            .as_ref()?
            .control
            .tempo
            .filter(|_| self.verb == Verb::Play)?;
        let mut procedures = self.procedures.iter();
        let other = procedures.find(|other| tempo_of(other).is_some_and(|own| own != tempo))?;
        let message = format!(
            "{} is played at {tempo}, not at its own tempo",
            quoted(other.name())
        );
        let warning = Diagnostic::warning("tempo", message)
            .at(self.place().clone(), "")
            .hint("a statement has one tempo, which is the first that is set");
        Some(warning)
    }

    /// What the words of a step would draw as they stand, without those that are still to be
    /// rewritten. None if they cannot be drawn yet.
    pub(crate) fn sketch(
        &self,
        stepper: &Stepper,
        program: &Program,
        limits: &Limits,
    ) -> Option<Drawing> {
        let rules = self.rules.as_ref().filter(|_| self.verb == Verb::Draw)?;
        let mut words = stepper.words(limits)?;
        words.retain(|&word| {
            let spelling = rules.spelling(word);
            rules.symbol(word) == RuleSet::INERT
                || turtle::is_turtle_word(spelling)
                || turtle::number(spelling).is_some()
                || program
                    .get(spelling)
                    .is_some_and(|known| known.is_for_turtle())
        });
        let drawing = turtle::draw_words(rules, words.iter().copied(), &[], program, limits);
        drawing.ok().filter(|drawing| !drawing.is_empty())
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
        self.rules.as_ref().ok_or_else(|| {
            let message = format!(
                "{} has turtle commands, not rules, so it makes no choices",
                quoted(self.statement.text(self.place().span))
            );
            Diagnostic::error("no-rules", message).at(self.place().clone(), "")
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
            Verb::Draw => turtle::draw_words(rules, words, &self.commands, program, limits)
                .map(Output::Drawing),
            Verb::Play => music::read(rules, words).map(Output::Tune),
        }
    }
}

/// Whether a procedure can do what the part that names it asks.
fn check_call(
    statement: &Statement,
    part: &Part,
    verb: Verb,
    procedure: &Procedure,
) -> Result<(), Diagnostic> {
    let name = procedure.name();
    match (procedure.rules(), &part.inputs[..]) {
        (None, _) if verb != Verb::Draw => {
            let message = format!("{} has turtle commands, not rules", quoted(name));
            let error = Diagnostic::error("no-rules", message)
                .at(statement.at(part.head.span), "")
                .hint(format!("to see it, write `DRAW {name}`"));
            Err(
                match statement.verb_span.filter(|_| statement.parts.len() == 1) {
                    Some(span) => error.edit(statement.at(span), Verb::Draw.keyword()),
                    None => error,
                },
            )
        }
        (Some(_), [first, .., last] | [first @ last]) => {
            let keyword = verb.keyword();
            let hint = format!(
                "`{keyword} [{name} …]` takes several words and names; a comment begins with `;`"
            );
            Err(
                Diagnostic::error("syntax", format!("{} takes no inputs", quoted(name)))
                    .at(statement.at(first.to(*last)), "")
                    .hint(hint),
            )
        }
        _ => Ok(()),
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

    /// The words of a run as text, whatever the statement would do with them.
    pub(super) fn say(
        &mut self,
        rules: &RuleSet,
        generator: &mut Generator,
        limits: &Limits,
        text: &mut String,
    ) -> Result<(), Diagnostic> {
        let outcome = self.rewriter.run(rules, generator, &mut NoObserver, limits);
        self.steps += 1 + self.rewriter.effort();
        outcome.map(|()| rules.write(self.rewriter.words(), text))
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
        let Some(rules) = &job.rules else {
            return turtle::draw_call(&job.statement, &job.commands, program, limits)
                .map(Output::Drawing);
        };
        self.rewriter
            .run(rules, generator, &mut NoObserver, limits)?;
        self.steps += self.rewriter.effort();
        job.perform(rules, self.rewriter.words(), program, limits)
    }
}
