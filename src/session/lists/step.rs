//! `:step`. Each answer replays the text from its start, up to the first choice not yet answered.

use super::ListsSession;
use super::listing::item_rows;
use super::play::TextOrigin;
use super::replay::totals;
use super::roll::Guided;
use crate::chance::Generator;
use crate::chance::dice::Dice;
use crate::grammar::engine::{Chooser, Decision, Moment, Offer, Pause};
use crate::grammar::syntax::Dialect;
use crate::session::step_key::{self, StepKey};
use crate::session::{Cell, Command, Context, Role, Styled};
use crate::source::Diagnostic;
use crate::source::wording::count;

/// How many candidates are listed at a stop.
const MAX_SHOWN: usize = 20;
const ENTER_DOES: &str = "rolls";

pub(super) struct Stepping {
    text: String,
    dialect: Dialect,
    /// For each stop so far, the number typed, or none if it was rolled.
    answers: Vec<Option<i64>>,
}

/// What to do at the choices that come after the answers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unanswered {
    Stop,
    Roll,
}

struct Stepper<'a> {
    answers: &'a [Option<i64>],
    unanswered: Unanswered,
    /// Where it paused, and what to show there.
    stop: Option<Stop>,
}

struct Stop {
    at: usize,
    title: Styled,
    candidates: Vec<Vec<Cell>>,
    /// The numbers that may be typed, in words.
    valid: String,
}

impl Stepper<'_> {
    fn answer(&self, moment: Moment) -> Option<Option<i64>> {
        self.answers
            .get(moment.id)
            .copied()
            .or((self.unanswered == Unanswered::Roll).then_some(None))
    }
}

impl Chooser for Stepper<'_> {
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause> {
        let numbered = |number: i64| {
            usize::try_from(number)
                .ok()?
                .checked_sub(1)
                .filter(|&item| offer.allows(item))
        };
        match self.answer(offer.moment).map(|answer| answer.map(numbered)) {
            Some(None) => return Ok(offer.at_random(generator).map(Decision::plain)),
            Some(Some(Some(item))) => return Ok(Some(Decision::plain(item))),
            _ => {}
        }
        let allowed: Vec<usize> = (0..offer.contents.len())
            .filter(|&item| offer.allows(item))
            .collect();
        let chance = |item| {
            if offer.row.is_some() {
                1.0
            } else {
                offer.contents.chance(item)
            }
        };
        let mut title = Styled::new(Role::Name, offer.list.unwrap_or("in place")).and(
            Role::Faint,
            format!(" · {}", count(allowed.len(), "candidate")),
        );
        if allowed.len() > MAX_SHOWN {
            title = title.and(
                Role::Faint,
                format!(", of which the first {MAX_SHOWN}; `:show` lists all"),
            );
        }
        let candidates = item_rows(
            offer.contents,
            allowed.iter().copied().take(MAX_SHOWN),
            chance,
        );
        let valid = match allowed.len() == offer.contents.len() {
            true => format!("1 to {}", allowed.len()),
            false => crate::source::wording::series(
                allowed.iter().map(|item| (item + 1).to_string()),
                MAX_SHOWN,
            ),
        };
        self.stop = Some(Stop {
            at: offer.moment.id,
            title,
            candidates,
            valid,
        });
        Err(Pause)
    }

    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<i64>>, Pause> {
        if let Some(total) = self
            .answer(moment)
            .filter(|total| total.is_none_or(|total| dice.bounds().contains(&total)))
        {
            return Ok(Decision::plain(total));
        }
        let title = Styled::new(Role::Name, "dice").and(
            Role::Faint,
            format!(" · {}; a number sets the total", totals(dice)),
        );
        self.stop = Some(Stop {
            at: moment.id,
            title,
            candidates: Vec::new(),
            valid: totals(dice),
        });
        Err(Pause)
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
            dialect: self.play.dialect,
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
            StepKey::Next => stepping.answers.push(None),
            StepKey::Take(number) => stepping.answers.push(Some(number)),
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
        let (pending, stop) = match (self.guided(line, &mut stepper, context)?, stepper.stop) {
            (Guided::Paused(pending), Some(stop)) => (pending, stop),
            (Guided::Paused(_), None) => return Ok(()),
            (Guided::Finished(tracer), _) => {
                self.conclude_roll(line, TextOrigin::Typed, tracer, context.reply);
                return Ok(());
            }
        };
        let refused = stepping.answers.drain(stop.at..).next().flatten();
        self.stepping = Some(stepping);
        if let Some(number) = refused {
            return Err(Diagnostic::error(
                "usage",
                format!("{number} cannot be taken here; choose from {}", stop.valid),
            ));
        }
        context.reply.prose(
            Styled::from(pending.before)
                .and(Role::Changed, pending.at_hand)
                .and(Role::Plain, pending.after),
        );
        context.reply.show(stop.title);
        context.reply.table(stop.candidates);
        Ok(())
    }
}
