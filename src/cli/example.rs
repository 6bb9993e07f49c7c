//! `invocat example`: the grammars that are built into the binary.

use super::{Failure, print};
use crate::repl::Console;
use crate::session::reply::{self, Entry, HelpPart, Reply};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, NearNames};

struct Example {
    file: &'static str,
    about: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($file:literal $about:literal,)+) => {
        &[$(Example { file: $file, about: $about, text: include_str!(concat!("../../grammars/", $file)) }),+]
    };
}

const EXAMPLES: &[Example] = examples! {
    "tavern.inv" "a tour of the language: an inn, its keeper and its guests",
    "tarot.inv" "a reading from a deck of 78 cards",
    "treasure.inv" "a hoard, from die tables",
    "poem.inv" "a rhymed poem that repeats no word it draws",

    "lighthouse.json" "a keeper's log, in Tracery",
    "fenland.md" "a game master's tables, in Markdown",
    "market.csv" "a weighted table from a spreadsheet",
    "almanac.inv" "country wisdom from a Markov chain",
    "almanac.txt" "the sayings that it was trained on",

    "postcard.rules" "a first procedure of rewrite rules",
    "sentences.rules" "sentences with agreement, a and an, and the passive",
    "verse.rules" "four lines that rhyme",
    "melody.rules" "a tune of eight bars",
    "robot.rules" "a robot's face, drawn by the turtle",
    "snowflake.rules" "a symmetrical snowflake curve",
    "hydrocarbon.rules" "the structural formula of a molecule",
    "hills.rules" "a range of hills, grown with a wildcard",
    "numbers.rules" "Fibonacci numbers, triangular numbers and powers of two",
    "tree.rules" "a branching tree",

    "ferry.multiverse" "a first story: three travellers and one small boat",
    "mystery.multiverse" "a murder to solve, new each time; it needs household.inv",
    "household.inv" "the people and secrets that the mystery draws on",
};

impl Example {
    fn name(&self) -> &'static str {
        self.file
            .rsplit_once('.')
            .map_or(self.file, |(name, _)| name)
    }
}

pub(super) fn run(name: Option<&str>, console: Console) -> Result<(), Failure> {
    let Some(name) = name else {
        let examples = EXAMPLES.iter().map(|example| reply::Example {
            text: example.file,
            remark: example.about,
        });
        let mut reply = Reply::default();
        reply.push(Entry::Help(vec![HelpPart::Examples(examples.collect())]));
        reply.remark("to get one: invocat example tavern > tavern.inv");
        return Ok(console.print(&reply)?);
    };
    if let Some(example) = EXAMPLES
        .iter()
        .find(|example| example.file == name || example.name() == name)
    {
        return print(example.text.as_bytes());
    }
    let error = Diagnostic::error("usage", format!("no example is called {}", quoted(name)));
    Err(Failure::Call(
        match NearNames::new(EXAMPLES.iter().map(Example::name)).closest(name) {
            Some(meant) => error.adding(&format!("; did you mean `{meant}`?")),
            None => error.hint(format!(
                "there are {}",
                series(EXAMPLES.iter().map(Example::name), usize::MAX)
            )),
        },
    ))
}
