//! Tests of importing, and what they share.

mod convert;
mod delimited;
mod fuzz;
mod markdown;
mod text;
mod tracery;
mod train;

use std::path::Path;

use proptest::test_runner::{Config, RngSeed};

use crate::chance::Generator;
use crate::grammar::syntax::StatementKind;
use crate::grammar::{Disk, Grammar, Plan, Runner, Voice};
use crate::source::limits::Limits;
use crate::source::{Diagnostics, Source};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

fn source(file: &str, text: &str) -> Source {
    Source::at_path(Path::new(file), text)
}

/// Each as `severity code line`.
fn summaries(diagnostics: Diagnostics) -> Vec<String> {
    let all = diagnostics.into_vec().into_iter();
    all.map(|found| format!("{} {} {}", found.severity(), found.code(), found.line().unwrap_or(0))).collect()
}

/// What importing finds, parted by ` / `: each list as `die name: weight item | …`, then each diagnostic.
fn imported(file: &str, text: &str) -> String {
    let (mut found, mut diagnostics) = (Vec::new(), Diagnostics::default());
    let is_imported = super::read(&source(file, text), &mut diagnostics, &mut |statement| {
        if let StatementKind::Assignment(assigned) = &statement.kind {
            let items = assigned.list.items.iter();
            let items =
                items.map(|item| format!("{} {}", item.weight, item.span.of(statement.passage.text())));
            let die = assigned.list.die.map(|die| format!("{die} ")).unwrap_or_default();
            found.push(format!("{die}{}: {}", assigned.name, items.collect::<Vec<_>>().join(" | ")));
        }
    });
    if diagnostics.has_errors() {
        found.clear();
    }
    found.extend(summaries(diagnostics));
    if is_imported { found.join(" / ") } else { "Invocat".into() }
}

/// Checks what each text imports as, and reports every miss.
fn check(file: &str, cases: &[(&str, &str)]) {
    let misses = cases.iter().filter(|(text, wanted)| imported(file, text) != *wanted);
    let misses = misses
        .map(|(text, wanted)| format!("{text:?}\n wanted {wanted}\n  found {}\n", imported(file, text)));
    let misses: String = misses.collect();
    assert!(misses.is_empty(), "{misses}");
}

/// What a file prints with the first few seeds (nothing if it has errors), and what loading it reports.
fn runs(file: &str, text: &str, count: u64) -> (Vec<String>, Vec<String>) {
    let (mut grammar, mut diagnostics) = (Grammar::new(None), Diagnostics::default());
    grammar.add(&source(file, text), Voice::Printed, &mut Disk, &mut diagnostics);
    grammar.warn_of_misspellings(&mut diagnostics);
    let (plan, limits) = (Plan::new(&grammar), Limits { max_steps: 20_000, ..Limits::default() });
    let mut runner = Runner::new(&grammar.program, &plan, &limits);
    let run = |seed| {
        runner.engine.output.truncate(0);
        match runner.run(Generator::from_key(seed)) {
            Ok(()) => runner.engine.output.text_from(0).strip_suffix('\n').unwrap_or_default().to_owned(),
            Err(error) => format!("error {}", error.code()),
        }
    };
    let printed = (0..if diagnostics.has_errors() { 0 } else { count }).map(run).collect();
    (printed, summaries(diagnostics))
}

fn run(file: &str, text: &str) -> String {
    let (mut printed, found) = runs(file, text, 1);
    printed.pop().unwrap_or_else(|| panic!("{found:?} in {text}"))
}
