//! What the targets in `fuzz/` do with an input. The tests do the same with the inputs that were kept.
//!
//! It is public only while `cargo fuzz` builds it, and is no part of the API.

mod editor;
mod input;
mod play;
#[cfg(test)]
mod tests;

use self::input::Input;
use crate::source::limits::Limits;

/// Low, so that an endless grammar costs no more than any other input.
const MAX_STEPS: u64 = 2_000;

/// Takes an input through the reader that `target` names, and panics at any fault.
pub fn run(target: &str, bytes: &[u8]) {
    let file = |name| play::files(&Input::new(name, bytes));
    match target {
        "lists" => file("main.inv"),
        "rules" => file("main.rules"),
        "story" => file("main.multiverse"),
        "tracery" => file("main.json"),
        "foundry" => file("main.db"),
        "inspiration_pad" => file("main.ipt"),
        "markdown" => file("main.md"),
        "delimited" if bytes.contains(&b'\t') => file("main.tsv"),
        "delimited" => file("main.csv"),
        "text" => {
            file("main.txt");
            play::training(&Input::new("main.txt", bytes));
        }
        "wildcards" => play::folder(&Input::new("main.txt", bytes)),
        "workbook" => play::files(&Input::zipped("main.xlsx", bytes)),
        "session" => play::saved_session(&Input::new("game.json", bytes)),
        "prompt" => play::typing(&Input::new("typed", bytes)),
        "editor" => editor::serve(&Input::new("requests", bytes)),
        _ => panic!("there is no target `{target}`"),
    }
}

fn limits() -> Limits {
    Limits {
        max_steps: MAX_STEPS,
        ..Limits::default()
    }
}
