//! Runs statements, shows what they give, and keeps enough to make each run again.

use std::sync::Arc;

use super::RulesSession;
use super::play::{Roll, Undo};
use crate::chance::Generator;
use crate::rules::{Choices, Job, Output, Sheet, Verb};
use crate::session::{Command, Context, PROMPT};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Source};

impl RulesSession {
    /// Runs a statement and shows it, as the last roll. Choices that are not given are rolled.
    pub(super) fn roll(
        &mut self,
        job: Job,
        choices: Choices,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let verb = job.verb;
        let roll = self.show_run(job, choices, context)?.0;
        let mut rolls = self.rolls.clone();
        match verb {
            Verb::Say => {}
            Verb::Draw => rolls.drawing = Some(roll.clone()),
            Verb::Play => rolls.tune = Some(roll.clone()),
        }
        rolls.last = Some(roll);
        self.make(Undo::Rolls(rolls));
        Ok(())
    }

    /// Also gives the size of what it shows.
    fn show_run(
        &self,
        job: Job,
        choices: Choices,
        context: &mut Context<'_>,
    ) -> Result<(Arc<Roll>, usize), Diagnostic> {
        let generator = context.generator.clone();
        let mut used = context.generator.clone();
        let output = self.output(&job, &choices, &mut used, context)?;
        *context.generator = used;
        output
            .blank_note(&job)
            .into_iter()
            .for_each(|note| context.reply.report(note));
        let text = output.into_text(context.columns)?;
        let size = text.len();
        match job.verb {
            Verb::Draw => context.reply.show(text),
            _ => context.reply.result(text),
        }
        Ok((
            Arc::new(Roll {
                statement: job.text(),
                generator,
                choices,
                job: Some(job),
            }),
            size,
        ))
    }

    fn output(
        &self,
        job: &Job,
        choices: &Choices,
        generator: &mut Generator,
        context: &mut Context<'_>,
    ) -> Result<Output, Diagnostic> {
        let output = job.run_with(choices, &self.program, generator, context.limits);
        output.map_err(|errors| context.fail_with(errors))
    }

    pub(super) fn last_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        self.rolls.last.clone().ok_or_else(|| {
            Diagnostic::error("usage", "nothing has been run yet")
                .hint("type `SAY`, `DRAW` or `PLAY` and a procedure's name")
        })
    }

    /// A roll's statement, with its procedure as it is now.
    pub(super) fn present_job(&self, roll: &Roll) -> Result<Job, Diagnostic> {
        Job::read(&Source::new(PROMPT, &roll.statement), &self.program)
    }

    /// A roll's statement, with its procedure as it was then if that is known.
    pub(super) fn past_job(&self, roll: &Roll) -> Result<Job, Diagnostic> {
        roll.job.clone().map_or_else(|| self.present_job(roll), Ok)
    }

    pub(in crate::session) fn again(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.roll(
            self.present_job(&*self.last_roll()?)?,
            Choices::default(),
            context,
        )
    }

    pub(in crate::session) fn sample(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (count, text) = command.count_and_text()?;
        let job = self.job_in(command, text.start)?;
        let mut bytes = 0;
        for _ in 0..count {
            bytes += self.show_run(job.clone(), Choices::default(), context)?.1;
            if bytes > MAX_TEXT_BYTES {
                return Err(Stop::Text
                    .diagnostic("`:roll`")
                    .hint("`invocat FILE -n N` makes any number"));
            }
        }
        Ok(())
    }

    /// The last roll stays as it is, but `:export` writes the drawing or tune that was seen last.
    pub(super) fn roll_pinned(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let job = Job::read(source, &self.program)?;
        match (job.verb, self.show_run(job, Choices::default(), context)?.0) {
            (Verb::Say, _) => {}
            (Verb::Draw, roll) => self.rolls.drawing = Some(roll),
            (Verb::Play, roll) => self.rolls.tune = Some(roll),
        }
        Ok(())
    }

    pub(super) fn export_roll(
        &self,
        extension: &str,
        context: &mut Context<'_>,
    ) -> Result<Vec<u8>, Diagnostic> {
        let (roll, what, verb) = match extension {
            "svg" => (&self.rolls.drawing, "drawing", Verb::Draw),
            _ => (&self.rolls.tune, "tune", Verb::Play),
        };
        let nothing = || {
            Diagnostic::error("usage", format!("there is no {what} to export yet"))
                .hint(format!("`{} NAME` makes one", verb.keyword()))
        };
        let roll = roll.as_ref().ok_or_else(nothing)?;
        match self.output(
            &self.past_job(roll)?,
            &roll.choices,
            &mut roll.generator.clone(),
            context,
        )? {
            Output::Drawing(drawing) if verb == Verb::Draw => {
                let mut sheet = Sheet::default();
                sheet.add(&drawing).map(|()| sheet.svg().into_bytes())
            }
            Output::Tune(tune) if extension == "wav" => tune.wav(),
            Output::Tune(tune) if verb == Verb::Play => tune.midi(),
            _ => Err(nothing()),
        }
    }
}
