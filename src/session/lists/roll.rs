//! The last roll: making it, keeping it, taking it back, and `:again`.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ListsSession;
use super::holds::{Hold, Holds};
use super::plan::{Plan, carry_locks, relocate};
use super::provenance::Lineage;
use super::replay::{Guidance, Replay, Reserved};
use super::script::Halt;
use super::selection::Maker;
use super::session_state::{Binding, Card, Edit, Effect, FilesRun, Roll, TextOrigin};
use crate::grammar::engine::{MAX_CHOICES, Tracer};
use crate::grammar::program::Line;
use crate::session::{Command, Context, Reply, locking};
use crate::source::Diagnostic;
use crate::source::wording::grouped;

impl ListsSession {
    pub(super) fn roll_typed(
        &mut self,
        line: Line,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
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

    pub(super) fn last_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        let nothing = || {
            Diagnostic::error("usage", "nothing has been rolled yet")
                .hint("type some text with a list in brackets, such as `(name)`")
        };
        self.session_state.roll.clone().ok_or_else(nothing)
    }

    /// The last roll, if all its choices are known.
    pub(super) fn traced_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        let roll = self.last_roll()?;
        if roll.complete {
            return Ok(roll);
        }
        let limit = grouped(MAX_CHOICES);
        let message =
            format!("the last roll made more choices than the limit of {limit} that can be kept");
        Err(Diagnostic::error("limit", message).hint("`:reroll` alone rolls all of it anew"))
    }

    pub(super) fn take_back_roll(&mut self) {
        let effects = self.session_state.roll_effects.clone();
        if effects.is_empty() {
            return;
        }
        self.apply_logged(Edit::Roll(self.session_state.roll.clone(), Vec::new()));
        let cards: Vec<Card> = effects.iter().filter_map(Effect::card).cloned().collect();
        for effect in effects.into_iter().rev() {
            self.apply_logged(Edit::Effect(effect));
        }
        self.forget_cards(&cards);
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
}
