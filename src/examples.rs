//! The grammars that are built into the binary, and a host on which they can be opened.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::host::{Overlay, RealHost, SharedHost};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, NearNames, Source};

/// Where `host` has them.
const FOLDER: &str = "bundled";

pub(crate) struct Example {
    pub(crate) file: &'static str,
    pub(crate) about: &'static str,
    pub(crate) text: &'static str,
    /// The other examples that it loads.
    needs: &'static [&'static str],
}

macro_rules! examples {
    ($($file:literal $about:literal $(needs $needed:literal)*,)+) => {
        &[$(Example {
            file: $file,
            about: $about,
            text: include_str!(concat!("../grammars/", $file)),
            needs: &[$($needed),*],
        }),+]
    };
}

pub(crate) const EXAMPLES: &[Example] = examples! {
    "tavern.inv" "a tour of the language: an inn, its keeper and its guests",
    "tarot.inv" "a reading from a deck of 78 cards",
    "treasure.inv" "a hoard, from die tables",
    "poem.inv" "a rhymed poem that repeats no word it draws",
    "character.inv" "a character with pronouns and a stat block; it has inputs",
    "shop.inv" "a shop's stock and its total, from records",
    "names.inv" "people and places in an invented language",

    "lighthouse.json" "a keeper's log, in Tracery",
    "fenland.md" "a game master's tables, in Markdown",
    "market.csv" "a weighted table from a spreadsheet",
    "almanac.inv" "country wisdom from a Markov chain",
    "almanac.txt" "the sayings that it was trained on",

    "postcard.rules" "a first procedure of rewrite rules",
    "sentences.rules" "sentences with agreement, a and an, and the passive",
    "verse.rules" "four lines that rhyme",
    "melody.rules" "a tune of eight bars",
    "passacaglia.rules" "two voices: variations over a ground bass",
    "robot.rules" "a robot's face, drawn by the turtle",
    "snowflake.rules" "a symmetrical snowflake curve",
    "hydrocarbon.rules" "the structural formula of a molecule",
    "hills.rules" "a range of hills, grown with a wildcard",
    "numbers.rules" "Fibonacci numbers, triangular numbers and powers of two",
    "tree.rules" "a branching tree",

    "ferry.multiverse" "a first story: three travellers and one small boat",
    "mystery.multiverse" "a murder to solve, new each time; it needs household.inv" needs "household.inv",
    "household.inv" "the people and secrets that the mystery draws on",
};

impl Example {
    pub(crate) fn name(&self) -> &'static str {
        self.file
            .rsplit_once('.')
            .map_or(self.file, |(name, _)| name)
    }

    /// Where `host` has it.
    pub(crate) fn path(&self) -> PathBuf {
        Path::new(FOLDER).join(self.file)
    }

    /// Itself, and then the examples that it loads.
    pub(crate) fn with_needed(&self) -> impl Iterator<Item = &Self> {
        let needed = EXAMPLES
            .iter()
            .filter(|other| self.needs.contains(&other.file));
        std::iter::once(self).chain(needed)
    }
}

/// By its file's name, with or without the extension.
pub(crate) fn find(name: &str) -> Result<&'static Example, Diagnostic> {
    let is_named = |example: &&Example| example.file == name || example.name() == name;
    EXAMPLES.iter().find(is_named).ok_or_else(|| {
        let error = Diagnostic::error("usage", format!("no example is called {}", quoted(name)));
        let names = || EXAMPLES.iter().map(Example::name);
        match NearNames::new(names()).closest(name) {
            Some(meant) => error.adding(&format!("; did you mean `{meant}`?")),
            None => error.hint(format!("there are {}", series(names(), usize::MAX))),
        }
    })
}

/// The machine, with every example laid over it. Nothing is written.
pub(crate) fn host() -> SharedHost {
    let mut overlay = Overlay::new(&RealHost);
    for example in EXAMPLES {
        overlay.insert(Source::at_path(&example.path(), example.text));
    }
    Arc::new(overlay)
}
