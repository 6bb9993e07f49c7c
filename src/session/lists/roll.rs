//! Runs what is typed, and the commands that roll text whole.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashSet;

use super::ListsSession;
use super::holds::{Hold, Holds};
use super::plan::{Plan, carry_locks, relocate};
use super::provenance::Lineage;
use super::replay::{Guidance, Replay, Reserved};
use super::script::Halt;
use super::selection::{Maker, Selection};
use super::session_state::{Binding, Card, Edit, Effect, FilesRun, Roll, TextOrigin};
use crate::chance::dice::Dice;
use crate::grammar::engine::{self, AtRandom, Chooser, Fault, Guide, Mark, Pending, Tracer};
use crate::grammar::misspelt;
use crate::grammar::program::{AssignId, Code, Compiled, Line};
use crate::grammar::slips::{self, Known, Suspects};
use crate::grammar::syntax::{
    AssignmentHead, Dialect, Notation, Operator, Parser, assignment_head,
};
use crate::session::{Arrival, Command, Context, PROMPT, Reply, Styled, locking};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};
use crate::source::wording::{clip, count, quoted};
use crate::source::{Diagnostic, Diagnostics, Role, Source, Span};

/// A session holds a selection several times over: to use it, to undo it, and to save it.
const MAX_BYTES_KEPT_BY_A_LINE: usize = 16 << 20;
/// How much typed text a hint repeats.
const MAX_ECHO_CHARS: usize = 60;
/// The same, where the hint puts a name before it.
const MAX_ECHO_ITEMS_CHARS: usize = 40;
/// How much of a new selection's value is shown.
const MAX_VALUE_CHARS: usize = 200;

/// How a guided roll ended. Only a finished one has changed the state.
pub(super) enum Evaluation {
    Finished(Box<Tracer>),
    Paused(Box<Pending>),
}

impl ListsSession {
    pub(super) fn run_typed(
        &mut self,
        source: &Source,
        arrival: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let detects = arrival == Arrival::Pasted && self.session_state.dialect == Dialect::V2017;
        let assumed = (!detects).then_some(self.session_state.dialect);
        let mut parser = Parser::new(source, assumed).with_open_lists();
        let mut suspects = Suspects::new(source, assumed);
        let first = self.grammar.program.end();
        let mut diagnostics = Diagnostics::default();
        let mut statements = Vec::new();
        while let Some(statement) = parser.next_statement(&mut diagnostics) {
            suspects.consider(&statement);
            statements.push(self.grammar.program.compile(source, &statement));
        }
        self.conclude_compiling(first, Some(&suspects), diagnostics, context.reply)?;
        let is_warned = context.reply.diagnostics().next().is_some();
        for statement in &statements {
            match *statement {
                Compiled::Assign(id) => self.assign(id, context)?,
                Compiled::Text(line) => self.roll_typed(line, context)?,
                Compiled::Broken(_) | Compiled::Load(_) => {}
            }
        }
        if let [Compiled::Text(_)] = statements[..]
            && !is_warned
        {
            self.hint_at_slips(source.text().trim(), context.reply);
        }
        Ok(())
    }

    /// Reports what compiling typed text found, and fails if that includes an error.
    fn conclude_compiling(
        &mut self,
        first: Code,
        suspects: Option<&Suspects>,
        mut diagnostics: Diagnostics,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let program = &self.grammar.program;
        self.state.fit(program);
        let defined = |name| {
            program.names.definitions(name) > 0
                && (self.state.is_defined(name) || !self.file_lists.contains_key(&name))
        };
        let known = Known::new(program, &defined);
        let slips = suspects.map_or_else(Vec::new, |suspects| suspects.slips(&known));
        let mut misspelt = Diagnostics::default();
        misspelt::warn(program, first, defined, &mut misspelt);
        slips::warn(slips, misspelt, &mut diagnostics);
        self.grammar.warn_of_unclear_names(first, &mut diagnostics);
        let mut all = diagnostics.into_vec();
        let last_error = all
            .iter()
            .rposition(Diagnostic::is_error)
            .map(|at| all.remove(at));
        for diagnostic in all {
            reply.report(diagnostic);
        }
        last_error.map_or(Ok(()), Err)
    }

    /// Compiles part of a typed line as text.
    pub(super) fn compile_typed(
        &mut self,
        source: &Source,
        span: Span,
        reply: &mut Reply,
    ) -> Result<Line, Diagnostic> {
        let first = self.grammar.program.end();
        let mut diagnostics = Diagnostics::default();
        let text = span.of(source.text());
        if assignment_head(text, Dialect::V2017).is_some()
            && self.session_state.dialect == Dialect::V2017
        {
            let error =
                Diagnostic::error("usage", "this command takes text, and that is a statement");
            return Err(error.hint(format!(
                "in brackets it is text: `({})`",
                clip(text, MAX_ECHO_CHARS)
            )));
        }
        self.hint_at_slips(text, reply);
        let line =
            self.grammar
                .compile_text(source, span, self.session_state.dialect, &mut diagnostics);
        self.conclude_compiling(first, None, diagnostics, reply)?;
        line.ok_or_else(|| Diagnostic::error("syntax", "this text cannot be read"))
    }

    /// Compiles text that was typed earlier, whose warnings have been given.
    pub(super) fn compile_again(
        &mut self,
        text: &str,
        notation: Notation,
    ) -> Result<Line, Diagnostic> {
        let source = Source::new(PROMPT, text);
        let line = self.grammar.compile_text(
            &source,
            Span::new(0, source.text().len()),
            notation,
            &mut Diagnostics::default(),
        );
        line.ok_or_else(|| Diagnostic::error("syntax", format!("{} cannot be read", quoted(text))))
    }

    /// Remarks on text that was probably meant as something else.
    fn hint_at_slips(&self, typed: &str, reply: &mut Reply) {
        if self.find_defined(typed).is_some() {
            reply.remark(format!(
                "to pick from that list, put it in brackets: ({typed})"
            ));
        } else if let Some(AssignmentHead {
            name,
            operator: Operator::Define,
            length,
            ..
        }) = assignment_head(typed, Dialect::V2015)
            && typed[length..].starts_with(' ')
            && !typed.contains("::")
        {
            reply.remark(format!(
                "that was text; to define a list, use two colons: {name} ::{}",
                clip(&typed[length..], MAX_ECHO_ITEMS_CHARS)
            ));
        } else if Dice::parse(typed).is_some_and(|dice| dice.is_random()) {
            reply.remark(format!(
                "to throw dice, put them in double square brackets: [[{}]]",
                clip(typed, MAX_ECHO_CHARS)
            ));
        } else if matches!(typed, "help" | "quit" | "exit") {
            reply.remark(format!(
                "that was text; commands start with a colon: :{}",
                typed.replace("exit", "quit")
            ));
        }
    }

    fn assign(&mut self, id: AssignId, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        let line = self.grammar.program.assign_line(id);
        let tracer = self.evaluate_at_random(line, context)?;
        let effects = self.record_changes(&tracer, &Lineage::default());
        self.forget_draws_from_rebound(&effects);
        self.report_notices(context.reply);
        self.confirm(id, context.reply);
        Ok(())
    }

    pub(super) fn confirm_if_in_use(&self, selection: &Selection, reply: &mut Reply) {
        let name = self.grammar.program.assign(selection.origin).name;
        if self.state.slot(name).origin == Some(selection.origin) {
            self.confirm(selection.origin, reply);
        }
    }

    /// Says what an assignment has made.
    fn confirm(&self, id: AssignId, reply: &mut Reply) {
        let assign = self.grammar.program.assign(id);
        let contents = self.state.contents(&self.grammar.program, assign.name);
        let name = Styled::new(Role::Name, self.name(assign.name));
        reply.styled_remark(match assign.operator {
            Operator::Select | Operator::SelectEvaluated => name
                .and(Role::Faint, " = ")
                .and(Role::Plain, clip(&contents.shown(0), MAX_VALUE_CHARS)),
            Operator::Define | Operator::DefineEvaluated => {
                name.and(Role::Faint, format!(": {}", count(contents.len(), "item")))
            }
        });
    }

    pub(super) fn evaluate(
        &mut self,
        line: Line,
        context: &mut Context<'_>,
    ) -> Result<&str, Diagnostic> {
        let program = &self.grammar.program;
        let mark = self.state.mark();
        let mut running = engine::Context {
            program,
            state: &mut self.state,
            generator: context.generator,
            limits: context.limits,
        };
        self.engine.roll(&mut running, line)?;
        self.check_kept(line, mark)?;
        Ok(self.engine.output.text_from(0))
    }

    /// Takes a line back if it has kept too much text.
    fn check_kept(&mut self, line: Line, mark: Mark) -> Result<(), Diagnostic> {
        if self.state.text_since(mark) <= MAX_BYTES_KEPT_BY_A_LINE {
            return Ok(());
        }
        self.state.roll_back(mark);
        let message = format!(
            "this line reached the limit of {} MiB of text kept at the prompt",
            MAX_BYTES_KEPT_BY_A_LINE >> 20
        );
        let place = self.grammar.program.source(line.code).place(line.span);
        Err(Diagnostic::error("limit", message)
            .at(place, "")
            .hint("keep less in selections and parameters, or run it without the prompt"))
    }

    /// Evaluates a line with a chooser. A finished roll's text is in the engine's output.
    pub(super) fn evaluate_guided(
        &mut self,
        line: Line,
        chooser: &mut dyn Chooser,
        context: &mut Context<'_>,
    ) -> Result<Evaluation, Diagnostic> {
        let program = &self.grammar.program;
        let mark = self.state.mark();
        let before = context.generator.clone();
        let mut running = engine::Context {
            program,
            state: &mut self.state,
            generator: context.generator,
            limits: context.limits,
        };
        let mut tracer = Tracer::new(line);
        self.engine.output.truncate(0);
        let guide = Guide {
            chooser,
            tracer: &mut tracer,
        };
        let Err(fault) = self.engine.evaluate(&mut running, line.code, Some(guide)) else {
            self.check_kept(line, mark)?;
            return Ok(Evaluation::Finished(Box::new(tracer)));
        };
        running.state.roll_back(mark);
        *running.generator = before;
        self.engine.notices.discard();
        match fault {
            Fault::Paused(pending) => Ok(Evaluation::Paused(pending)),
            fault => Err(fault.explain(&mut running, line)),
        }
    }

    fn evaluate_at_random(
        &mut self,
        line: Line,
        context: &mut Context<'_>,
    ) -> Result<Tracer, Diagnostic> {
        let evaluation = self.evaluate_guided(line, &mut AtRandom, context)?;
        evaluation.finished().map_err(Halt::into_error)
    }

    fn roll_typed(&mut self, line: Line, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        let tracer = self.evaluate_at_random(line, context)?;
        self.conclude_typed_roll(line, tracer, context.reply);
        Ok(())
    }

    pub(super) fn conclude_typed_roll(&mut self, line: Line, tracer: Tracer, reply: &mut Reply) {
        self.end_typed_locks(reply);
        self.conclude_roll(
            line,
            TextOrigin::Typed,
            tracer,
            &Plan::default(),
            &Lineage::default(),
            reply,
        );
    }

    /// For when other text is about to take the place of a typed roll.
    pub(super) fn end_typed_locks(&mut self, reply: &mut Reply) {
        let typed = self
            .session_state
            .roll
            .clone()
            .filter(|roll| roll.origin == TextOrigin::Typed);
        if let Some(maker) = typed.map(Maker::Roll) {
            // The lock on a reading lives on in its selection.
            let locks = maker.locks().iter();
            let ended = locks
                .filter(|&&id| self.reading(&maker, id).is_none())
                .count();
            if ended > 0 {
                locking::report_ended(ended, reply);
            }
            self.edit_locks(&maker, BTreeSet::clear);
        }
    }

    /// Shows a finished roll, and makes it the last one. It has those of the plan's locks that still hold.
    pub(super) fn conclude_roll(
        &mut self,
        line: Line,
        origin: TextOrigin,
        tracer: Tracer,
        plan: &Plan,
        lineage: &Lineage,
        reply: &mut Reply,
    ) {
        let text = self.engine.output.text_from(0).to_owned();
        let effects = self.record_changes(&tracer, lineage);
        let mut roll = Roll {
            text: line.written.of(self.grammar.program.all_text()).to_owned(),
            notation: line.notation,
            origin,
            result: String::new(),
            complete: !tracer.is_full(),
            spans: Vec::new(),
            locks: carry_locks(&plan.choices, &plan.locks, &tracer.choices),
            consulted: self.consulted(&tracer),
            choices: tracer.choices,
        };
        roll.keep_result(&text, &tracer.spans);
        let roll = Arc::new(roll);
        self.set_files_roll_aside(origin);
        self.apply_logged(Edit::Roll(Some(roll.clone()), effects));
        reply.push(self.result_of(&roll, text, tracer.spans, tracer.changed));
        self.report_notices(reply);
    }

    /// Keeps what `:new` will need of the last roll, if that is the files' text.
    fn set_files_roll_aside(&mut self, next: TextOrigin) {
        let Some(roll) = self
            .session_state
            .roll
            .clone()
            .filter(|roll| roll.origin == TextOrigin::Files)
        else {
            return;
        };
        let mut effects = self.session_state.roll_effects.clone();
        match next {
            // `:again` leaves the earlier draws drawn.
            TextOrigin::Files => effects.retain(|effect| effect.card().is_none()),
            TextOrigin::Typed => self.apply_logged(Edit::FilesRun(FilesRun {
                roll: Some(roll),
                effects: self.session_state.files_run.effects.clone(),
            })),
        }
        self.add_to_files_run(effects);
    }

    pub(super) fn report_notices(&mut self, reply: &mut Reply) {
        let mut diagnostics = Diagnostics::default();
        self.engine
            .notices
            .report(&self.grammar.program, &mut diagnostics);
        reply.report_all(diagnostics);
    }

    pub(super) fn last_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        let nothing = || {
            Diagnostic::error("usage", "nothing has been rolled yet")
                .hint("type some text with a list in brackets, such as `(name)`")
        };
        self.session_state.roll.clone().ok_or_else(nothing)
    }

    pub(in crate::session) fn again(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        self.keeping_locks(context, |session, holds, context| {
            let predecessors = holds.succeeded(session.made_by_last_roll());
            session.return_held_cards(&roll, holds);
            let outcome =
                session.roll_again(&roll, holds, predecessors, Guidance::default(), context);
            outcome.map_err(Halt::into_error)
        })
    }

    /// So that the next roll can draw them again.
    fn return_held_cards(&mut self, roll: &Arc<Roll>, holds: &Holds) {
        let maker = Maker::Roll(roll.clone());
        let mut held = Reserved::default();
        for (id, choice) in roll.choices.iter().enumerate() {
            if holds.on(&maker, id) != Hold::Free {
                held.add(choice);
            }
        }
        let cards = self
            .session_state
            .roll_effects
            .iter()
            .filter_map(Effect::card);
        let cards: Vec<Card> = cards.filter(|card| held.has_card(card)).cloned().collect();
        self.return_cards(&cards);
        self.forget_cards(&cards);
    }

    /// Rolls a roll's text afresh but for what is held, and as it now is if it is the files'.
    pub(super) fn roll_again(
        &mut self,
        roll: &Arc<Roll>,
        holds: &Holds,
        predecessors: Vec<Arc<Binding>>,
        guidance: Guidance<'_>,
        context: &mut Context<'_>,
    ) -> Result<(), Halt> {
        let edited = match roll.origin {
            TextOrigin::Files => self.closing_text(),
            TextOrigin::Typed => None,
        };
        let (text, notation) = edited.unwrap_or_else(|| (roll.text.clone(), roll.notation));
        let line = self.compile_again(&text, notation).map_err(Halt::Failed)?;
        let mut plan = holds.plan(&Maker::Roll(roll.clone()));
        relocate(&mut plan.choices, &roll.text, &text);
        let evaluation = self.evaluate_guided(line, &mut Replay::new(&plan, guidance), context);
        let mut tracer = evaluation.map_err(Halt::Failed)?.finished()?;
        tracer.changed.clear();
        let lineage = Lineage {
            predecessors,
            pinned: Vec::new(),
        };
        self.conclude_roll(line, roll.origin, tracer, &plan, &lineage, context.reply);
        Ok(())
    }

    pub(in crate::session) fn sample(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (times, span) = command.count_and_text()?;
        let line = self.compile_typed(&command.source, span, context.reply)?;
        let mark = self.state.mark();
        let mut samples = String::new();
        let mut ends = Vec::new();
        for _ in 0..times {
            samples.extend([self.evaluate(line, context)?, "\n"]);
            ends.push(samples.len());
            self.state.roll_back(mark);
            if context.limits.interrupted() {
                return Err(Stop::Interrupted.diagnostic("`:roll`"));
            }
            if samples.len() > MAX_TEXT_BYTES {
                return Err(Stop::Text.diagnostic("`:roll`"));
            }
        }
        if context.separator.is_some() || samples.matches('\n').count() > ends.len() {
            let mut start = 0;
            for end in ends {
                if start > 0 {
                    context.separate_samples();
                }
                context.reply.result(&samples[start..end - 1]);
                start = end;
            }
        } else if samples.pop().is_some() {
            context.reply.result(samples);
        }
        self.report_notices(context.reply);
        Ok(())
    }

    /// Pinned text sees every item that no selection holds, so that play does not change it.
    pub(super) fn roll_pinned(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let line = self.compile_typed(source, Span::new(0, source.text().len()), context.reply)?;
        let mark = self.state.mark();
        let held: HashSet<&Card> = self
            .session_state
            .bindings()
            .flat_map(|binding| &binding.draws)
            .collect();
        let mut free: Vec<Card> = self.session_state.cards_out().collect();
        free.retain(|card| !held.contains(card));
        drop(held);
        for card in &free {
            self.return_in_engine(card);
        }
        let text = self.evaluate(line, context).map(str::to_owned);
        self.state.roll_back(mark);
        context.reply.result(text?);
        self.report_notices(context.reply);
        Ok(())
    }
}
