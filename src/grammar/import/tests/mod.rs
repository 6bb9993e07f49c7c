//! Tests of importing, and what they share.

mod convert;
mod delimited;
mod fuzz;
mod markdown;
mod odd_input;
mod shapes;
mod text;
mod tracery;
mod train;

use std::path::Path;

use proptest::test_runner::{Config, RngSeed};

use crate::chance::dice::Dice;
use crate::chance::{Generator, Number};
use crate::grammar::engine::{
    AtRandom, Chooser, Context, Decision, Engine, Guide, Moment, Offer, Pause, Tracer,
};
use crate::grammar::syntax::StatementKind;
use crate::grammar::{Grammar, Plan, Voice};
use crate::host::MemoryHost;
use crate::source::limits::Limits;
use crate::source::{Diagnostics, Source};

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..Config::default()
    }
}

fn source(file: &str, text: &str) -> Source {
    Source::at_path(Path::new(file), text)
}

/// Each as `severity code line`.
fn summaries(diagnostics: Diagnostics) -> Vec<String> {
    let all = diagnostics.into_vec().into_iter();
    all.map(|found| {
        format!(
            "{} {} {}",
            found.severity(),
            found.code(),
            found.line().unwrap_or(0)
        )
    })
    .collect()
}

/// What importing finds, parted by ` / `: each list as `die name: weight item | …`, then each diagnostic.
fn imported(file: &str, text: &str) -> String {
    let mut found = Vec::new();
    let mut diagnostics = Diagnostics::default();
    let is_imported = super::read(&source(file, text), &mut diagnostics, &mut |statement| {
        if let StatementKind::Assignment(assigned) = &statement.kind {
            let items = assigned.list.items.iter();
            let items = items
                .map(|item| format!("{} {}", item.weight, item.span.of(statement.passage.text())));
            let die = assigned
                .list
                .die
                .map(|die| format!("{die} "))
                .unwrap_or_default();
            found.push(format!(
                "{die}{}: {}",
                assigned.name,
                items.collect::<Vec<_>>().join(" | ")
            ));
        }
    });
    if diagnostics.has_errors() {
        found.clear();
    }
    found.extend(summaries(diagnostics));
    if is_imported {
        found.join(" / ")
    } else {
        "Invocat".into()
    }
}

/// Checks what each text imports as, and reports every miss.
fn check(file: &str, cases: &[(&str, &str)]) {
    let misses = cases
        .iter()
        .filter(|(text, wanted)| imported(file, text) != *wanted);
    let misses = misses.map(|(text, wanted)| {
        format!(
            "{text:?}\n wanted {wanted}\n  found {}\n",
            imported(file, text)
        )
    });
    let misses: String = misses.collect();
    assert!(misses.is_empty(), "{misses}");
}

/// Spends no chance on a list of one item, so that files which differ only by such lists print the same.
struct Sparing;

impl Chooser for Sparing {
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause> {
        if offer.contents.len() == 1 {
            Ok(Some(Decision::plain(0)))
        } else {
            AtRandom.choose(offer, generator)
        }
    }

    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<Number>>, Pause> {
        AtRandom.throw(moment, dice)
    }
}

/// What a file prints with the first few seeds (nothing if it has errors), and what loading it reports.
fn runs(file: &str, text: &str, count: u64) -> (Vec<String>, Vec<String>) {
    let mut grammar = Grammar::new(None);
    let mut diagnostics = Diagnostics::default();
    grammar.add(
        &source(file, text),
        Voice::Printed,
        &MemoryHost::default(),
        &mut diagnostics,
    );
    grammar.warn_of_misspellings(&mut diagnostics);
    let plan = Plan::new(&grammar);
    let limits = &Limits {
        max_steps: 2_000,
        ..Limits::default()
    };
    let run = |seed| {
        let mut engine = Engine::default();
        let state = &mut plan.start(&grammar.program);
        let generator = &mut Generator::from_key(seed);
        for task in &plan.tasks {
            state.reach_step(task.step);
            let guide = Guide {
                chooser: &mut Sparing,
                tracer: &mut Tracer::new(task.line),
            };
            let mut context = Context {
                program: &grammar.program,
                state,
                generator,
                limits,
            };
            if engine
                .evaluate(&mut context, task.line.code, Some(guide))
                .is_err()
            {
                return "stopped".into();
            }
            engine.output.push(if task.prints { b"\n" } else { b"" });
        }
        engine
            .output
            .text_from(0)
            .strip_suffix('\n')
            .unwrap_or_default()
            .to_owned()
    };
    let printed = (0..if diagnostics.has_errors() { 0 } else { count })
        .map(run)
        .collect();
    (printed, summaries(diagnostics))
}

fn run(file: &str, text: &str) -> String {
    let (mut printed, found) = runs(file, text, 1);
    printed
        .pop()
        .unwrap_or_else(|| panic!("{found:?} in {text}"))
}
