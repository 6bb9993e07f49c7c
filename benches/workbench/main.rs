//! Times the release binary, and prints tables. `docs/speed.md` quotes the main figures.
//!
//! `cargo bench` runs every section, and `cargo bench -- NAME` those whose name holds NAME.
//! `cargo bench -- peer FILE.json` adds a Tracery grammar of your own.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the ban on I/O is for the core"
)]

mod analysis;
mod browser;
mod conditions;
#[cfg(feature = "lsp")]
mod editor;
mod engine;
mod folders;
mod imports;
mod limits;
mod measure;
mod peer;
mod prompt;
mod rolls;
mod rules;
mod stories;
mod workloads;

use measure::Bench;

type Section = (&'static str, fn(&Bench));

const SECTIONS: &[Section] = &[
    ("peer", peer::run),
    ("engine", engine::run),
    ("conditions", conditions::run),
    ("prompt", prompt::run),
    ("rolls", rolls::run),
    ("limits", limits::run),
    ("imports", imports::run),
    ("folders", folders::run),
    ("analysis", analysis::run),
    ("rules", rules::run),
    ("stories", stories::run),
    #[cfg(feature = "lsp")]
    ("editor", editor::run),
    ("browser", browser::run),
];

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match arguments.split_first() {
        Some((mode, rest)) if mode == peer::MODE => peer::generate(rest),
        Some((mode, rest)) if mode == measure::MODE => measure::supervise(rest),
        _ => {
            let wanted = |name: &str| {
                arguments.is_empty() || arguments.iter().any(|part| name.contains(part))
            };
            for (name, run) in SECTIONS.iter().filter(|(name, _)| wanted(name)) {
                println!("\n## {name}\n\n| Measure | Result |\n|---|---|");
                run(&Bench::new());
            }
        }
    }
}
