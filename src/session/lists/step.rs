//! `:step`. Each answer replays the text from its start, up to the first choice not yet answered.

use super::ListsSession;
use super::listing::item;
use super::replay::totals;
use super::roll::Evaluation;
use super::session_state::TextOrigin;
use crate::chance::dice::Dice;
use crate::chance::{Generator, Number};
use crate::grammar::engine::{Chooser, Decision, Moment, Offer, Pause};
use crate::grammar::syntax::Dialect;
use crate::session::reply::{Entry, ListStep, MAX_LISTED_ITEMS, StepQuestion};
use crate::session::step_key::{self, StepKey};
use crate::session::{Command, Context};
use crate::source::Diagnostic;
use crate::source::wording::series;

/// How many of the valid numbers an error names.
const MAX_NUMBERS_NAMED: usize = 20;
const ENTER_DOES: &str = "rolls";

pub(super) struct Stepping {
    text: String,
    dialect: Dialect,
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

struct Stepper<'a> {
    answers: &'a [Answer],
    unanswered: Unanswered,
    /// Where it paused, and what to show there.
    stop: Option<Stop>,
}

struct Stop {
    at: usize,
    question: StepQuestion,
    /// The numbers that may be typed, in words.
    valid: String,
}

impl Stepper<'_> {
    fn answer(&self, moment: Moment) -> Option<Answer> {
        self.answers
            .get(moment.id)
            .copied()
            .or((self.unanswered == Unanswered::Roll).then_some(Answer::Roll))
    }
}

impl Chooser for Stepper<'_> {
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause> {
        match self.answer(offer.moment) {
            Some(Answer::Roll) => return Ok(offer.at_random(generator).map(Decision::plain)),
            Some(Answer::Take(number @ 1..)) => {
                if let Ok(index) = usize::try_from(number - 1)
                    && offer.allows(index)
                {
                    return Ok(Some(Decision::plain(index)));
                }
            }
            Some(Answer::Take(_)) | None => {}
        }
        self.stop = Some(stop_at(offer));
        Err(Pause)
    }

    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<Number>>, Pause> {
        match self.answer(moment) {
            Some(Answer::Roll) => return Ok(Decision::plain(None)),
            Some(Answer::Take(total)) if dice.bounds().contains(&total) => {
                return Ok(Decision::plain(Some(total.into())));
            }
            Some(Answer::Take(_)) | None => {}
        }
        let totals = totals(dice);
        self.stop = Some(Stop {
            at: moment.id,
            valid: totals.clone(),
            question: StepQuestion::Dice { totals },
        });
        Err(Pause)
    }
}

fn stop_at(offer: &Offer<'_>) -> Stop {
    let allowed: Vec<usize> = (0..offer.contents.len())
        .filter(|&index| offer.allows(index))
        .collect();
    let mut candidates = Vec::new();
    for &index in allowed.iter().take(MAX_LISTED_ITEMS) {
        let mut candidate = item(offer.contents, index);
        if offer.row.is_some() {
            candidate.chance = 1.0;
        }
        candidates.push(candidate);
    }
    let valid = if allowed.len() == offer.contents.len() {
        format!("1 to {}", allowed.len())
    } else {
        let numbers = allowed.iter().map(|index| (index + 1).to_string());
        series(numbers, MAX_NUMBERS_NAMED)
    };
    let question = StepQuestion::Item {
        list: offer.list.map(str::to_owned),
        count: allowed.len(),
        candidates,
    };
    Stop {
        at: offer.moment.id,
        question,
        valid,
    }
}

impl ListsSession {
    pub(in crate::session) fn begin_stepping(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.compile_typed(&command.source, command.span, context.reply)?;
        let stepping = Stepping {
            text: command.argument().to_owned(),
            dialect: self.session_state.dialect,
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
        let line = self.compile_again(&stepping.text, stepping.dialect.into())?;
        let mut stepper = Stepper {
            answers: &stepping.answers,
            unanswered,
            stop: None,
        };
        let (pending, stop) = match (
            self.evaluate_guided(line, &mut stepper, context)?,
            stepper.stop,
        ) {
            (Evaluation::Paused(pending), Some(stop)) => (pending, stop),
            (Evaluation::Paused(_), None) => return Ok(()),
            (Evaluation::Finished(tracer), _) => {
                self.conclude_roll(line, TextOrigin::Typed, tracer, context.reply);
                return Ok(());
            }
        };
        let refused = stepping.answers.drain(stop.at..).next();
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
}
