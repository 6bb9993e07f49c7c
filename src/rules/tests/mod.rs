//! Tests of the language as a whole, from text to result.

mod backwards;
mod bundled;
mod choices;
mod drawing;
mod editor;
mod findings;
mod laws;
mod music;
mod reading;
mod rewriting;

use crate::chance::{Generator, Seed};
use crate::rules::turtle::Drawing;
use crate::rules::{Job, Loader, Origin, Output, Program, Runner, Sheet};
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Diagnostics, Source};

const MAX_STEPS: u64 = 50_000;

fn limits() -> Limits {
    Limits {
        max_steps: MAX_STEPS,
        ..Limits::default()
    }
}

fn generator(run: u64) -> Generator {
    Seed::from("tests").run(run)
}

struct Loaded {
    program: Program,
    jobs: Vec<Job>,
    found: Diagnostics,
}

impl Loaded {
    fn new(text: &str) -> Self {
        let mut loader = Loader::default();
        let mut program = Program::default();
        loader.add(&Source::new("t.rules", text), Origin::File, &mut program);
        Self {
            jobs: loader.take_jobs(&program, None),
            program,
            found: loader.found,
        }
    }

    #[track_caller]
    fn sound(text: &str) -> Self {
        let loaded = Self::new(text);
        assert_eq!(lines(loaded.found.clone()), [""; 0]);
        loaded
    }

    /// The lines of a procedure `S`, and a statement that says it.
    #[track_caller]
    fn saying(rules: &str) -> Self {
        Self::sound(&format!("TO S\n{rules}\nEND\nSAY S"))
    }

    fn run(&self, job: usize, run: u64) -> Result<Output, Diagnostics> {
        Runner::default().run(
            &self.jobs[job],
            &self.program,
            &mut generator(run),
            &limits(),
        )
    }

    #[track_caller]
    fn say(&self, run: u64) -> String {
        words(self.run(0, run).unwrap())
    }

    #[track_caller]
    fn draw(&self, run: u64) -> Drawing {
        match self.run(0, run).unwrap() {
            Output::Drawing(drawing) => drawing,
            other => panic!("not a drawing: {other:?}"),
        }
    }

    #[track_caller]
    fn errors(&self) -> Vec<String> {
        lines(self.run(0, 0).unwrap_err())
    }
}

#[track_caller]
fn words(output: Output) -> String {
    match output {
        Output::Words(words) => words,
        other => panic!("not words: {other:?}"),
    }
}

fn svg(drawing: &Drawing) -> String {
    let mut sheet = Sheet::default();
    sheet.add(drawing).unwrap();
    sheet.svg().unwrap()
}

/// Each as `line: message`.
fn lines(found: Diagnostics) -> Vec<String> {
    let line = |found: &Diagnostic| format!("{}: {}", found.line().unwrap_or(0), found.message());
    found.into_vec().iter().map(line).collect()
}
