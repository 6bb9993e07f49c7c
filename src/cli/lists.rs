//! Runs Invocat files.

use super::arguments::{Run, Shared};
use super::bulk::{self, Producer};
use super::sink::Sink;
use super::{Failure, Input, report};
use crate::chance::{Generator, Seed};
use crate::grammar::engine::Output;
use crate::grammar::program::Program;
use crate::grammar::{Disk, Grammar, Plan, Runner, Voice};
use crate::host::{Host, RealHost};
use crate::source::{Diagnostic, Diagnostics, Source};

pub(super) fn run(input: &Input, arguments: &Run, shared: &Shared) -> Result<(), Failure> {
    let mut diagnostics = Diagnostics::default();
    let grammar = load(input, &arguments.texts, shared, &mut diagnostics);
    grammar.warn_of_misspellings(&mut diagnostics);
    report(diagnostics, shared.console)?;
    let plan = Plan::new(&grammar);
    if !plan.tasks.iter().any(|task| task.prints)
        && std::io::IsTerminal::is_terminal(&std::io::stdout())
    {
        let note = Diagnostic::note("silent", "there is no text to print here, only definitions");
        shared
            .console
            .report(note.hint("add a line such as `(name)`, or run with `-e '(name)'` or `-i`"));
    }
    let sink = Sink::for_text(arguments, grammar.files.iter().map(|file| &file.source))?;
    let seed = arguments
        .seed
        .clone()
        .unwrap_or_else(|| Seed::from_entropy(RealHost.entropy()));
    let producer = || Lists {
        program: &grammar.program,
        runner: Runner::new(&grammar.program, &plan, &shared.limits),
    };
    let outcome = bulk::run(producer, &seed, sink, arguments, shared.console);
    // The process is about to end, and freeing a large grammar piece by piece takes time.
    std::mem::forget((plan, grammar));
    outcome
}

/// Loads the files, and then the texts of `-e` in place of the files' own.
pub(super) fn load(
    input: &Input,
    texts: &[String],
    shared: &Shared,
    diagnostics: &mut Diagnostics,
) -> Grammar {
    let mut grammar = Grammar::new(shared.dialect);
    let voice = if texts.is_empty() {
        Voice::Printed
    } else {
        Voice::Muted
    };
    input
        .sources
        .iter()
        .for_each(|source| grammar.add(source, voice, &mut Disk, diagnostics));
    for text in texts {
        let dialect = shared.dialect.unwrap_or_default();
        grammar.add_as(
            &Source::new("-e", text),
            Some(dialect),
            Voice::Printed,
            &mut Disk,
            diagnostics,
        );
    }
    grammar
}

struct Lists<'a> {
    program: &'a Program,
    runner: Runner<'a>,
}

impl Producer for Lists<'_> {
    #[inline]
    fn run(&mut self, generator: Generator) -> Result<(), Diagnostic> {
        self.runner.run(generator)
    }

    #[inline]
    fn output(&mut self) -> &mut Output {
        &mut self.runner.engine.output
    }

    fn warn(&mut self, diagnostics: &mut Diagnostics) {
        self.runner.engine.notices.report(self.program, diagnostics);
    }

    fn effort(&mut self) -> u64 {
        std::mem::take(&mut self.runner.engine.steps)
    }
}
