//! Runs statements, shows what they give, and keeps enough to make each run again.

use std::sync::Arc;

use super::RulesSession;
use super::locks::RuleLock;
use super::session_state::{Roll, Rolls, Undo};
use crate::chance::Generator;
use crate::rules::{Choices, Job, Output, Sheet, Trace, Verb};
use crate::session::reply::{Entry, Generated};
use crate::session::{Command, Context, PROMPT, locking};
use crate::source::limits::{MAX_KEPT_BYTES, MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Source};

/// About what a front end needs to show even the simplest drawing.
const MIN_DRAWING_BYTES: usize = 6 << 10;

/// What a run takes over from the one that it replaces.
#[derive(Default)]
pub(super) struct Succession<'a> {
    pub(super) is_of_files: bool,
    pub(super) locks: Vec<RuleLock>,
    /// The run to compare it with, so as to mark what has changed.
    pub(super) before: Option<&'a Trace>,
}

impl RulesSession {
    /// Runs a statement and shows it, as the last roll. Choices that are not given are rolled.
    pub(super) fn roll(
        &mut self,
        job: Job,
        choices: Choices,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        if let Some(last) = self
            .rolls
            .last
            .clone()
            .filter(|last| !last.locks.is_empty())
        {
            if last.is_of_files {
                self.apply_logged(Undo::Rolls(Rolls {
                    of_files: Some(last),
                    ..self.rolls.clone()
                }));
            } else {
                locking::report_ended(last.locks.len(), context.reply);
            }
        }
        self.roll_in_succession(job, choices, Succession::default(), context)
    }

    pub(super) fn roll_in_succession(
        &mut self,
        job: Job,
        choices: Choices,
        succession: Succession<'_>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let verb = job.verb;
        let (mut roll, output) = self.run(job, choices, context)?;
        let own = Arc::make_mut(&mut roll);
        own.is_of_files = succession.is_of_files;
        own.locks = succession.locks;
        let entry = self.traced(output, &roll, succession.before, context)?;
        context.reply.push(entry);
        let mut rolls = self.rolls.clone();
        match verb {
            Verb::Say => {}
            Verb::Draw => rolls.drawing = Some(roll.clone()),
            Verb::Play => rolls.tune = Some(roll.clone()),
        }
        rolls.last = Some(roll);
        self.apply_logged(Undo::Rolls(rolls));
        Ok(())
    }

    fn traced(
        &self,
        output: Output,
        roll: &Roll,
        before: Option<&Trace>,
        context: &Context<'_>,
    ) -> Result<Entry, Diagnostic> {
        match output {
            Output::Words(words) => Ok(Entry::Result(self.traced_words(
                words,
                roll,
                before,
                context.limits,
            ))),
            other => untraced(other),
        }
    }

    /// Makes the last run again, to show it.
    pub(super) fn last_result(&self, context: &mut Context<'_>) -> Option<Entry> {
        let roll = self.rolls.last.as_ref()?;
        let job = self.past_job(roll).ok()?;
        let output = self
            .output(&job, &roll.choices, &mut roll.generator.clone(), context)
            .ok()?;
        self.traced(output, roll, None, context).ok()
    }

    fn run(
        &self,
        job: Job,
        choices: Choices,
        context: &mut Context<'_>,
    ) -> Result<(Arc<Roll>, Output), Diagnostic> {
        let generator = context.generator.clone();
        let mut used = generator.clone();
        let output = self.output(&job, &choices, &mut used, context)?;
        *context.generator = used;
        if let Some(note) = output.blank_note(&job) {
            context.reply.report(note);
        }
        let roll = Roll {
            statement: job.text(),
            generator,
            choices,
            job: Some(job),
            is_of_files: false,
            locks: Vec::new(),
        };
        Ok((Arc::new(roll), output))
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
        let roll = self.last_roll()?;
        self.roll_around_locks(self.present_job(&roll)?, &roll, context)
    }

    pub(in crate::session) fn renew(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut jobs = self.files_jobs()?;
        let Some(last_job) = jobs.pop() else {
            return self.again(command, context);
        };
        if let Some(typed) = self
            .rolls
            .last
            .as_ref()
            .filter(|last| !last.is_of_files && !last.locks.is_empty())
        {
            locking::report_ended(typed.locks.len(), context.reply);
        }
        let of_files = self.rolls.last.clone().filter(|last| last.is_of_files);
        let locked = of_files
            .or_else(|| self.rolls.of_files.clone())
            .filter(|roll| !roll.locks.is_empty());
        self.apply_logged(Undo::Rolls(Rolls {
            last: None,
            drawing: None,
            of_files: None,
            ..self.rolls.clone()
        }));
        self.roll_all(jobs, context)?;
        match locked {
            Some(roll) => self.roll_around_locks(last_job, &roll, context),
            None => self.roll_as_files(vec![last_job], context),
        }
    }

    /// The files' statements, with their procedures as they are now.
    pub(super) fn files_jobs(&self) -> Result<Vec<Job>, Diagnostic> {
        if self.typed.is_empty() {
            return Ok(self.statements.clone());
        }
        let reread = |job: &Job| Job::read(&Source::new(PROMPT, job.text()), &self.program);
        self.statements.iter().map(reread).collect()
    }

    pub(super) fn roll_as_files(
        &mut self,
        jobs: Vec<Job>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        if !jobs.is_empty() {
            self.roll_all(jobs, context)?;
            self.edit_last_roll(|roll| roll.is_of_files = true);
        }
        Ok(())
    }

    pub(super) fn edit_last_roll(&mut self, edit: impl FnOnce(&mut Roll)) {
        let mut rolls = self.rolls.clone();
        if let Some(roll) = &mut rolls.last {
            edit(Arc::make_mut(roll));
            self.apply_logged(Undo::Rolls(rolls));
        }
    }

    pub(in crate::session) fn sample(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (count, text) = command.count_and_text()?;
        let job = self.job_in(command, text.start)?;
        let (limit, stop) = match job.verb {
            Verb::Draw => (MAX_KEPT_BYTES, Stop::Memory),
            Verb::Say | Verb::Play => (MAX_TEXT_BYTES, Stop::Text),
        };
        let mut bytes = 0;
        for sample in 0..count {
            if sample > 0 && (context.separator.is_some() || job.verb != Verb::Say) {
                context.separate_samples();
            }
            let (_, output) = self.run(job.clone(), Choices::default(), context)?;
            let entry = untraced(output)?;
            bytes += size(&entry);
            context.reply.push(entry);
            if bytes > limit {
                let hint = "`invocat FILE -n N` makes any number";
                return Err(stop.diagnostic("`:roll`").hint(hint));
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
        let verb = job.verb;
        let (roll, output) = self.run(job, Choices::default(), context)?;
        context.reply.push(untraced(output)?);
        match verb {
            Verb::Say => {}
            Verb::Draw => self.rolls.drawing = Some(roll),
            Verb::Play => self.rolls.tune = Some(roll),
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
        let job = self.past_job(roll)?;
        match self.output(&job, &roll.choices, &mut roll.generator.clone(), context)? {
            Output::Drawing(drawing) if verb == Verb::Draw => {
                let mut sheet = Sheet::default();
                sheet.add(&drawing)?;
                Ok(sheet.svg()?.into_bytes())
            }
            Output::Tune(tune) if extension == "wav" => tune.wav(),
            Output::Tune(tune) if verb == Verb::Play => tune.midi(),
            _ => Err(nothing()),
        }
    }
}

fn untraced(output: Output) -> Result<Entry, Diagnostic> {
    Ok(match output {
        Output::Words(words) => Entry::Result(Generated::plain(words)),
        Output::Drawing(drawing) => Entry::Drawing(drawing),
        Output::Tune(tune) => Entry::Tune {
            notation: tune.bars()?,
            tune,
        },
    })
}

/// What a run's entry counts towards the limit of one `:roll`, in bytes.
fn size(entry: &Entry) -> usize {
    match entry {
        Entry::Result(result) => result.text.len(),
        Entry::Drawing(drawing) => drawing.size_in_bytes().max(MIN_DRAWING_BYTES),
        Entry::Tune { notation, .. } => notation.len(),
        _ => 0,
    }
}
