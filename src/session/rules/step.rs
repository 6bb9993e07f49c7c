//! `:step`: the word list after each rule, with the choices made by hand or rolled.

use super::RulesSession;
use super::listing::numbered_items;
use crate::chance::Generator;
use crate::rules::{Job, Stage, Stepper, Verb};
use crate::session::reply::{Entry, RuleStep};
use crate::session::step_key::{self, StepKey};
use crate::session::{Command, Context};
use crate::source::Diagnostic;
use crate::source::wording::clip;

/// A rule may be a whole list of words; its candidates follow it.
const MAX_RULE_CHARS: usize = 160;
/// How many turns `c` shows before it goes straight to the end.
const MAX_TURNS: usize = 100;
const ENTER_DOES: &str = "runs the rule";

pub(super) struct Stepping {
    job: Job,
    stepper: Stepper,
    /// As it was at the start.
    generator: Generator,
    next: Option<Stage>,
}

impl RulesSession {
    pub(in crate::session) fn begin_stepping(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let job = if !command.argument().is_empty() {
            self.job_in(command, command.span.start)?
        } else if let Some(job) = self.files_jobs()?.pop() {
            job
        } else {
            self.present_job(&*self.last_roll()?)?
        };
        let generator = context.generator.clone();
        let stepping = Stepping {
            stepper: job.stepper(generator.clone())?,
            job,
            generator,
            next: None,
        };
        self.stepping = None;
        self.stop_at_next_rule(stepping, context)?;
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
        let key = StepKey::<usize>::read(answer, ENTER_DOES)?;
        let Some(mut stepping) = self.stepping.take() else {
            return Ok(());
        };
        let items = stepping.next.as_ref().map_or(0, |next| next.items.len());
        match key {
            StepKey::Next => stepping.stepper.advance(),
            StepKey::Take(item) => match &stepping.next {
                Some(next) if (1..=items.max(1)).contains(&item) => {
                    stepping.stepper.take(next, item - 1, context.limits)?;
                }
                _ => {
                    self.stepping = Some(stepping);
                    let message = match items {
                        0 => "this rule has no choice to make".into(),
                        _ => format!("{item} cannot be taken here; the numbers are 1 to {items}"),
                    };
                    return Err(
                        Diagnostic::error("usage", message).hint(step_key::help(ENTER_DOES))
                    );
                }
            },
            StepKey::Back => stepping.stepper.back(),
            StepKey::Finish => return self.show_the_rest(stepping, context),
            StepKey::Abandon => {
                context.reply.remark(step_key::ABANDONED);
                return Ok(());
            }
        }
        self.stop_at_next_rule(stepping, context)
    }

    fn stop_at_next_rule(
        &mut self,
        mut stepping: Stepping,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (words, mut stages) = stepping.stepper.look(1, context.limits)?;
        let Some(next) = stages.pop() else {
            return self.finish(stepping, words, context);
        };
        context.reply.push(Entry::RuleStep(RuleStep {
            candidates: numbered_items(&next.items),
            drawing: stepping
                .job
                .sketch(&stepping.stepper, &self.program, context.limits),
            ..self.turn(words, &next)
        }));
        stepping.next = Some(next);
        self.stepping = Some(stepping);
        Ok(())
    }

    fn show_the_rest(
        &mut self,
        stepping: Stepping,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (mut words, stages) = stepping.stepper.look(MAX_TURNS + 1, context.limits)?;
        let is_cut_short = stages.len() > MAX_TURNS;
        // The first rule has been shown already.
        for (at, stage) in stages.into_iter().take(MAX_TURNS).enumerate() {
            if at > 0 {
                context
                    .reply
                    .push(Entry::RuleStep(self.turn(words, &stage)));
            }
            words = stage.words;
        }
        if is_cut_short {
            context.reply.push(Entry::Words(std::mem::take(&mut words)));
            context.reply.remark("the rest is not shown");
        }
        self.finish(stepping, words, context)
    }

    fn finish(
        &mut self,
        stepping: Stepping,
        words: String,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        if stepping.job.verb != Verb::Say && !words.is_empty() {
            context.reply.push(Entry::Words(words));
        }
        *context.generator = stepping.generator;
        self.roll(stepping.job, stepping.stepper.choices().clone(), context)
    }

    fn turn(&self, words: String, stage: &Stage) -> RuleStep {
        RuleStep {
            words,
            pass: stage.pass,
            rule: self.highlighted(&clip(&stage.rule, MAX_RULE_CHARS)),
            candidates: Vec::new(),
            drawing: None,
        }
    }
}
