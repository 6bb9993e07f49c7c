//! Runs Invocat files.

use super::bulk::{self, Producer};
use super::request::Runs;
use super::sink::Sink;
use super::{Failure, Settings, accept};
use crate::chance::Generator;
use crate::grammar::engine::Output;
use crate::grammar::program::Program;
use crate::grammar::{Grammar, Plan, Runner};
use crate::source::{Diagnostic, Diagnostics};

pub(super) fn run(runs: &Runs, settings: &Settings) -> Result<(), Failure> {
    let grammar = accept(runs.input.project(settings).load_lists(), settings.console)?;
    let plan = Plan::new(&grammar);
    if !plan.tasks.iter().any(|task| task.prints) {
        settings.console.report(nothing_to_print(&grammar));
    }
    let sink = Sink::for_text(&runs.output, grammar.sources())?;
    let producer = || Lists {
        program: &grammar.program,
        runner: Runner::new(&grammar.program, &plan, &settings.limits),
    };
    let outcome = bulk::run(producer, &runs.seed(None), sink, runs, settings.console);
    // The process is about to end, and freeing a large grammar piece by piece takes time.
    std::mem::forget((plan, grammar));
    outcome
}

fn nothing_to_print(grammar: &Grammar) -> Diagnostic {
    if let Some(summary) = grammar.folder_summary() {
        return summary;
    }
    let Some(name) = grammar.likeliest_start() else {
        return Diagnostic::note("silent", "there is no text to print here")
            .hint("`invocat` alone opens the prompt, where `:help` teaches the language");
    };
    Diagnostic::note("silent", "there is no text to print here, only lists").hint(format!(
        "to roll one, run with `-e \"({name})\"` or add the line `({name})`; `-i` opens the prompt"
    ))
}

struct Lists<'a> {
    program: &'a Program,
    runner: Runner<'a>,
}

impl Producer for Lists<'_> {
    #[inline(always)]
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
