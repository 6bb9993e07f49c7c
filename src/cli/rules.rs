//! Runs rules files.

use std::io::{IsTerminal, Write};
use std::path::Path;

use super::arguments::{Run, Shared};
use super::bulk::{self, Producer};
use super::sink::{self, Sink};
use super::{Failure, Input, print, report};
use crate::chance::{Generator, Seed};
use crate::grammar::analysis::Parse;
use crate::grammar::engine::Output as Text;
use crate::host::{Host, RealHost};
use crate::rules::{self, Job, Loader, Origin, Output, Program, Runner, Sheet, Tune, Verb};
use crate::session::answers::from_rules;
use crate::source::limits::{Limits, MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics, Source, extension};
use crate::view::Stream;

pub(super) fn run(input: &Input, arguments: &Run, shared: &Shared) -> Result<(), Failure> {
    let target = arguments
        .output
        .as_deref()
        .and_then(|path| match extension(path).as_str() {
            "svg" => Some((path, Verb::Draw)),
            "mid" | "midi" | "wav" => Some((path, Verb::Play)),
            _ => None,
        });
    let (program, jobs, found) = load(input, &arguments.texts, target.map(|(_, verb)| verb));
    report(found, shared.console)?;
    let seed = arguments
        .seed
        .clone()
        .unwrap_or_else(|| Seed::from_entropy(RealHost.entropy()));
    let is_shown = arguments.output.is_none() && !arguments.json;
    let columns = shared
        .console
        .screen(Stream::Output)
        .columns
        .filter(|_| is_shown);
    let producer = || Runs {
        program: &program,
        jobs: &jobs,
        limits: &shared.limits,
        columns,
        runner: Runner::default(),
        text: Text::default(),
        found: Diagnostics::default(),
    };
    if let Some((path, verb)) = target {
        let bytes = producer().record(path, verb, &seed, arguments, shared)?;
        return Ok(sink::create(path, &input.sources)?.write_all(&bytes)?);
    }
    if jobs.is_empty() && std::io::stdout().is_terminal() {
        let note = Diagnostic::note("silent", "there is nothing to run here");
        shared
            .console
            .report(note.hint("add a line such as `DRAW NAME`, or run with `-e NAME` or `-i`"));
    }
    bulk::run(
        producer,
        &seed,
        Sink::for_text(arguments, &input.sources)?,
        arguments,
        shared.console,
    )
}

pub(super) fn check(input: &Input) -> Vec<Diagnostic> {
    let (program, jobs, mut found) = load(input, &[], None);
    found.append(rules::check(&program, &jobs));
    found.into_vec()
}

pub(super) fn parse(
    input: &Input,
    texts: &[String],
    words: &str,
    shared: &Shared,
) -> Result<Parse, Failure> {
    let (_, jobs, found) = load(input, texts, None);
    report(found, shared.console)?;
    let [job] = &jobs[..] else {
        return Err(Failure::usage(
            "name one procedure to run backwards, with `-e NAME`",
        ));
    };
    Ok(from_rules(
        rules::parse_words(job, words, &shared.limits).map_err(Failure::Call)?,
        words,
    ))
}

/// Loads the files, and then the texts of `-e`, whose statements take the place of the files' own.
fn load(input: &Input, texts: &[String], verb: Option<Verb>) -> (Program, Vec<Job>, Diagnostics) {
    let mut loader = Loader::default();
    let mut program = Program::default();
    input
        .sources
        .iter()
        .for_each(|source| loader.add(source, Origin::File, &mut program));
    let mut jobs = loader.take_jobs(&program, verb);
    if !texts.is_empty() {
        texts
            .iter()
            .for_each(|text| loader.add(&Source::new("-e", text), Origin::Typed, &mut program));
        jobs = loader.take_jobs(&program, verb);
    }
    (program, jobs, loader.found)
}

struct Runs<'a> {
    program: &'a Program,
    jobs: &'a [Job],
    limits: &'a Limits,
    columns: Option<usize>,
    runner: Runner,
    text: Text,
    found: Diagnostics,
}

impl Runs<'_> {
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
        self.text.push(output.into_text(self.columns)?.as_bytes());
        self.text.push(b"\n");
        Ok(())
    }

    /// Gathers the drawings of every run into one picture, or the tunes into one. The rest is printed.
    fn record(
        &mut self,
        path: &Path,
        verb: Verb,
        seed: &Seed,
        arguments: &Run,
        shared: &Shared,
    ) -> Result<Vec<u8>, Failure> {
        let kind = extension(path);
        if arguments.json || arguments.unique {
            return Err(Failure::usage(format!(
                "`--json` and `--unique` are for text, not for a `.{kind}` file"
            )));
        }
        if !self.jobs.iter().any(|job| job.verb == verb) {
            let name = self.jobs.first().map_or("NAME", |job| job.procedure.name());
            let error = Diagnostic::error(
                "usage",
                format!("a `.{kind}` file needs a `{}` statement", verb.keyword()),
            );
            return Err(Failure::Call(
                error.hint(format!("add one to the file, or run with `-e {name}`")),
            ));
        }
        let mut sheet = Sheet::default();
        let mut tune = Tune::default();
        for run in 0..arguments.runs.unwrap_or(1) {
            let mut generator = seed.run(run);
            let done =
                self.jobs
                    .iter()
                    .try_for_each(|job| match self.perform(job, &mut generator)? {
                        Output::Drawing(drawing) if verb == Verb::Draw => sheet.add(&drawing),
                        Output::Tune(next) if verb == Verb::Play => tune.append(next),
                        other => self.write(other),
                    });
            shared.console.report_all(std::mem::take(&mut self.found));
            done?;
            print(self.text.bytes_from(0))?;
            self.text.truncate(0);
        }
        Ok(match kind.as_str() {
            "svg" => sheet.svg().into_bytes(),
            "wav" => tune.wav()?,
            _ => tune.midi()?,
        })
    }
}

impl Producer for Runs<'_> {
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
