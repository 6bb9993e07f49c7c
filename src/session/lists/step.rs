//! `:step`. Each answer replays the text from its start, up to the first choice not yet answered.

use std::cell::RefCell;

use super::ListsSession;
use super::holds::Reach;
use super::listing::item;
use super::plan::Plan;
use super::replay::{Guidance, Replay, totals};
use super::script::Halt;
use crate::chance::dice::Dice;
use crate::grammar::engine::{ChoiceId, Offer, Pause};
use crate::grammar::syntax::Dialect;
use crate::session::reply::{Entry, ListStep, MAX_LISTED_ITEMS, StepQuestion};
use crate::session::step_key::{self, StepKey};
use crate::session::{Audience, Command, Context};
use crate::source::Diagnostic;
use crate::source::wording::series;

/// How many of the valid numbers an error names.
const MAX_NUMBERS_NAMED: usize = 20;
const ENTER_DOES: &str = "rolls";

pub(super) struct Stepping {
    /// None for a `:new`.
    text: Option<(String, Dialect)>,
    /// One for each stop so far.
    answers: Vec<Answer>,
}

#[derive(Clone, Copy)]
enum Answer {
    Roll,
    Take(i64),
}

/// What to do at the choices that come after the answers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unanswered {
    Stop,
    Roll,
}

pub(super) struct Stepper {
    answers: Vec<Answer>,
    /// How many of them have been used.
    used: usize,
    /// How many had been used before each choice of the present line.
    used_before: Vec<usize>,
    /// The first choice of a filter's try that is rolled unasked, since the try before it was rolled.
    retrying: Option<ChoiceId>,
    /// Whether it paused because the last answer made a text fail its filter.
    is_rejected: bool,
    unanswered: Unanswered,
    audience: Audience,
    /// What to show where it paused.
    stop: Option<Stop>,
}

struct Stop {
    question: StepQuestion,
    /// The numbers that may be typed, in words.
    valid: String,
}

impl Stepper {
    fn next_answer(&self) -> Option<Answer> {
        let given = self.answers.get(self.used).copied();
        given.or((self.unanswered == Unanswered::Roll).then_some(Answer::Roll))
    }

    pub(super) fn begin(&mut self, choice: ChoiceId) {
        self.used_before.truncate(choice);
        self.used_before.push(self.used);
    }

    /// A filter has rejected the try that began with this choice.
    pub(super) fn reject(&mut self, first: ChoiceId) -> Result<(), Pause> {
        let start = self.used_before.get(first).copied().unwrap_or(self.used);
        let given = self.answers.get(start..self.used).unwrap_or_default();
        if let Some(Answer::Take(_)) = given.last() {
            self.used -= 1;
            self.is_rejected = true;
            return Err(Pause);
        }
        if given.iter().all(|answer| matches!(answer, Answer::Roll)) {
            self.retrying.get_or_insert(first);
        }
        Ok(())
    }

    pub(super) fn accept(&mut self, first: ChoiceId) {
        self.retrying.take_if(|&mut retrying| retrying == first);
    }

    /// The item to take, of those that are free, or none to have one rolled.
    pub(super) fn item(
        &mut self,
        offer: &Offer<'_>,
        is_free: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>, Pause> {
        let is_allowed = |index: usize| offer.allows(index) && is_free(index);
        let allowed = (0..offer.contents.len()).filter(|&index| is_allowed(index));
        let is_forced = || self.audience == Audience::Person && allowed.clone().nth(1).is_none();
        if self.retrying.is_some() || is_forced() {
            return Ok(None);
        }
        let taken = match self.next_answer() {
            Some(Answer::Roll) => Some(None),
            Some(Answer::Take(number @ 1..)) => usize::try_from(number - 1)
                .ok()
                .filter(|&index| is_allowed(index))
                .map(Some),
            Some(Answer::Take(_)) | None => None,
        };
        if let Some(taken) = taken {
            self.used += 1;
            return Ok(taken);
        }
        let allowed: Vec<usize> = allowed.collect();
        let valid = if allowed.len() == offer.contents.len() {
            format!("1 to {}", allowed.len())
        } else {
            let numbers = allowed.iter().map(|index| (index + 1).to_string());
            series(numbers, MAX_NUMBERS_NAMED)
        };
        let question = item_question(offer, &allowed);
        self.stop = Some(Stop { question, valid });
        Err(Pause)
    }

    /// The total to take, or none to have the dice thrown.
    pub(super) fn total(&mut self, dice: &Dice) -> Result<Option<i64>, Pause> {
        if self.retrying.is_some() {
            return Ok(None);
        }
        let total = match self.next_answer() {
            Some(Answer::Roll) => None,
            Some(Answer::Take(total)) if dice.bounds().contains(&total) => Some(total),
            Some(Answer::Take(_)) | None => {
                let totals = totals(dice);
                self.stop = Some(Stop {
                    valid: totals.clone(),
                    question: StepQuestion::Dice { totals },
                });
                return Err(Pause);
            }
        };
        self.used += 1;
        Ok(total)
    }
}

pub(super) fn item_question(offer: &Offer<'_>, allowed: &[usize]) -> StepQuestion {
    let mut candidates = Vec::new();
    for &index in allowed.iter().take(MAX_LISTED_ITEMS) {
        let mut candidate = item(offer.contents, index);
        if offer.row.is_some() {
            candidate.chance = 1.0;
        }
        candidates.push(candidate);
    }
    StepQuestion::Item {
        list: offer.list.map(str::to_owned),
        count: allowed.len(),
        candidates,
    }
}

impl ListsSession {
    pub(in crate::session) fn begin_stepping(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut text = None;
        if !command.argument().is_empty() {
            self.compile_typed(&command.source, command.span, context.reply)?;
            text = Some((command.argument().to_owned(), self.session_state.dialect));
        }
        let stepping = Stepping {
            text,
            answers: Vec::new(),
        };
        self.advance(stepping, Unanswered::Stop, context)?;
        if self.stepping.is_some() {
            context.reply.remark(step_key::help(ENTER_DOES));
        }
        Ok(())
    }

    pub(super) fn take_step(
        &mut self,
        answer: &str,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let key = StepKey::read(answer, ENTER_DOES)?;
        let Some(mut stepping) = self.stepping.take() else {
            return Ok(());
        };
        match key {
            StepKey::Next => stepping.answers.push(Answer::Roll),
            StepKey::Take(number) => stepping.answers.push(Answer::Take(number)),
            StepKey::Back => drop(stepping.answers.pop()),
            StepKey::Finish => return self.advance(stepping, Unanswered::Roll, context),
            StepKey::Abandon => {
                context.reply.remark(step_key::ABANDONED);
                return Ok(());
            }
        }
        self.advance(stepping, Unanswered::Stop, context)
    }

    fn advance(
        &mut self,
        mut stepping: Stepping,
        unanswered: Unanswered,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.stepping = None;
        let stepper = RefCell::new(Stepper {
            answers: stepping.answers.clone(),
            used: 0,
            used_before: Vec::new(),
            retrying: None,
            is_rejected: false,
            unanswered,
            audience: context.audience,
            stop: None,
        });
        let edits = self.edits.len();
        let entries = context.reply.entries.len();
        let generator = context.generator.clone();
        let outcome = match &stepping.text {
            Some((text, dialect)) => self.step_through_text(text, *dialect, &stepper, context),
            None => self.step_through_files(&stepper, context),
        };
        let pending = match outcome {
            Ok(()) => return Ok(()),
            Err(Halt::Failed(error)) => return Err(error),
            Err(Halt::Paused(pending)) => pending,
        };
        self.revert_edits_to(edits);
        context.reply.entries.truncate(entries);
        *context.generator = generator;
        let stepper = stepper.into_inner();
        let used = stepper.used.min(stepping.answers.len());
        let refused = stepping.answers.drain(used..).next();
        if stepper.is_rejected {
            self.stepping = Some(stepping);
            let message = "with that, the text would fail its filter; choose another, or go back";
            return Err(Diagnostic::error("usage", message));
        }
        let Some(stop) = stepper.stop else {
            return Ok(());
        };
        self.stepping = Some(stepping);
        if let Some(Answer::Take(number)) = refused {
            return Err(Diagnostic::error(
                "usage",
                format!("{number} cannot be taken here; choose from {}", stop.valid),
            ));
        }
        context.reply.push(Entry::ListStep(ListStep {
            before: pending.before,
            at_hand: pending.at_hand,
            after: pending.after,
            question: stop.question,
        }));
        Ok(())
    }

    fn step_through_text(
        &mut self,
        text: &str,
        dialect: Dialect,
        stepper: &RefCell<Stepper>,
        context: &mut Context<'_>,
    ) -> Result<(), Halt> {
        let line = self
            .compile_again(text, dialect.into())
            .map_err(Halt::Failed)?;
        let guidance = Guidance {
            stepper: Some(stepper),
            ..Guidance::default()
        };
        let evaluation =
            self.evaluate_guided(line, &mut Replay::new(&Plan::default(), guidance), context);
        let mut tracer = evaluation.map_err(Halt::Failed)?.finished()?;
        tracer.changed.clear();
        self.conclude_typed_roll(line, tracer, context.reply);
        Ok(())
    }

    /// The user's answers stand, even against a lock.
    fn step_through_files(
        &mut self,
        stepper: &RefCell<Stepper>,
        context: &mut Context<'_>,
    ) -> Result<(), Halt> {
        self.prepare_to_renew(context.reply).map_err(Halt::Failed)?;
        let locked = self.session_state.locked_texts();
        self.run_anew(&self.holds(Reach::Needed), Some(stepper), context)?;
        self.report_lost_locks(&locked, context.reply);
        Ok(())
    }
}
