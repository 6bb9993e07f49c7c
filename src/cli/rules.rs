//! Runs rules files.

use std::io::Write;
use std::path::Path;

use super::bulk::{self, Producer};
use super::request::{Medium, Runs};
use super::sink::{self, Format, Sink};
use super::{Failure, Input, Settings, accept, print};
use crate::chance::Generator;
use crate::grammar::analysis::Parse;
use crate::grammar::engine::Output as Text;
use crate::project::Rules;
use crate::rules::{self, Job, Output, Program, Runner, Sheet, Tune, Verb};
use crate::session::answers::from_rules;
use crate::source::limits::{Limits, MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics, extension};
use crate::view::{Screen, Stream};

pub(super) fn run(runs: &Runs, settings: &Settings) -> Result<(), Failure> {
    let output = &runs.output;
    let loaded = runs
        .input
        .project(settings)
        .load_rules(output.medium.map(verb_for));
    let Rules { program, jobs, .. } = accept(loaded, settings.console)?;
    let screen = if output.is_default {
        settings.console.screen(Stream::Output)
    } else {
        Screen::default()
    };
    let producer = || Performer {
        program: &program,
        jobs: &jobs,
        limits: &settings.limits,
        screen,
        runner: Runner::default(),
        text: Text::default(),
        found: Diagnostics::default(),
    };
    if let (Some(path), Some(medium)) = (&output.path, output.medium) {
        let bytes = producer().record(path, medium, runs, settings)?;
        return Ok(sink::create(path, &runs.input.files)?.write_all(&bytes)?);
    }
    if jobs.is_empty() {
        let note = Diagnostic::note("silent", "there is nothing to run here");
        settings
            .console
            .report(note.hint("add a line such as `DRAW NAME`, or run with `-e NAME` or `-i`"));
    }
    let sink = Sink::for_text(output, &runs.input.files)?;
    bulk::run(producer, &runs.seed(None), sink, runs, settings.console)
}

fn verb_for(medium: Medium) -> Verb {
    match medium {
        Medium::Svg => Verb::Draw,
        Medium::Midi | Medium::Wav => Verb::Play,
    }
}

pub(super) fn parse(input: &Input, words: &str, settings: &Settings) -> Result<Parse, Failure> {
    let Rules { jobs, .. } = accept(input.project(settings).load_rules(None), settings.console)?;
    let [job] = &jobs[..] else {
        return Err(Failure::usage(
            "name one procedure to run backwards, with `-e NAME`",
        ));
    };
    Ok(from_rules(
        rules::parse_words(job, words, &settings.limits).map_err(Failure::Call)?,
        words,
    ))
}

struct Performer<'a> {
    program: &'a Program,
    jobs: &'a [Job],
    limits: &'a Limits,
    screen: Screen,
    runner: Runner,
    text: Text,
    found: Diagnostics,
}

impl Performer<'_> {
    /// Of several errors it gives the last, and keeps the others to be reported before it.
    fn perform(&mut self, job: &Job, generator: &mut Generator) -> Result<Output, Diagnostic> {
        let output = self.runner.run(job, self.program, generator, self.limits);
        let output = output.map_err(|errors| {
            let (others, last) = errors.split_last_error();
            self.found.append(others);
            last
        })?;
        self.found.extend(output.blank_note(job));
        Ok(output)
    }

    fn write(&mut self, output: Output) -> Result<(), Diagnostic> {
        let text = match output {
            Output::Words(words) => words,
            Output::Drawing(drawing) => self.screen.draw_picture(&drawing),
            Output::Tune(tune) => tune.bars()?,
        };
        self.text.push(text.as_bytes());
        self.text.push(b"\n");
        Ok(())
    }

    /// Gathers the drawings of every run into one picture, or the tunes into one. The rest is printed.
    fn record(
        &mut self,
        path: &Path,
        medium: Medium,
        runs: &Runs,
        settings: &Settings,
    ) -> Result<Vec<u8>, Failure> {
        let kind = extension(path);
        let verb = verb_for(medium);
        if runs.output.format == Format::Json || runs.skips_repeats {
            return Err(Failure::usage(format!(
                "`--json` and `--unique` are for text, not for a `.{kind}` file"
            )));
        }
        if !self.jobs.iter().any(|job| job.verb == verb) {
            let name = self.jobs.first().and_then(Job::name).unwrap_or("NAME");
            let error = Diagnostic::error(
                "usage",
                format!("a `.{kind}` file needs a `{}` statement", verb.keyword()),
            );
            return Err(Failure::Call(
                error.hint(format!("add one to the file, or run with `-e {name}`")),
            ));
        }
        let mut sheet = Sheet::new(runs.output.scale);
        let mut tune = Tune::default();
        let seed = runs.seed(None);
        for run in 0..runs.count {
            let mut generator = seed.run(run);
            let done =
                self.jobs
                    .iter()
                    .try_for_each(|job| match self.perform(job, &mut generator)? {
                        Output::Drawing(drawing) if verb == Verb::Draw => sheet.add(&drawing),
                        Output::Tune(next) if verb == Verb::Play => tune.append(next),
                        other => self.write(other),
                    });
            settings.console.report_all(std::mem::take(&mut self.found));
            done?;
            print(self.text.bytes_from(0))?;
            self.text.truncate(0);
        }
        Ok(match medium {
            Medium::Svg => sheet.svg()?.into_bytes(),
            Medium::Wav => tune.wav()?,
            Medium::Midi => tune.midi()?,
        })
    }
}

impl Producer for Performer<'_> {
    fn run(&mut self, mut generator: Generator) -> Result<(), Diagnostic> {
        let start = self.text.len();
        let done = self.jobs.iter().try_for_each(|job| {
            if self.text.len() - start > MAX_TEXT_BYTES {
                return Err(Stop::Text
                    .diagnostic("the run")
                    .at(job.place().clone(), "before this"));
            }
            self.perform(job, &mut generator)
                .and_then(|output| self.write(output))
        });
        done.inspect_err(|_| self.text.truncate(start))
    }

    fn output(&mut self) -> &mut Text {
        &mut self.text
    }

    fn warn(&mut self, diagnostics: &mut Diagnostics) {
        diagnostics.append(std::mem::take(&mut self.found));
    }

    fn effort(&mut self) -> u64 {
        self.runner.take_steps()
    }
}
