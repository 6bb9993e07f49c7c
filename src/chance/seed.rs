//! Seeds: any text, or a fresh one that is easy to read out.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Generator;
use super::generator::mix;

const MOODS: &str = "amber ashen bold brisk calm civil coy crisp dapper dim dour dusky eager faint fey fond \
    frank gilded glad grave hardy hazy idle jolly keen lean lone lucid meek merry mild misty mossy nimble \
    noble odd pale plain prim proud quick quiet rash regal ripe rosy rusty sage shy sleek sly snug sober \
    spry stark stern stout swift tame tidy vivid wary wild wry";
const BEASTS: &str = "adder auk badger bat bear bee bison boar carp colt crab crane crow deer dove drake \
    eel egret elk ewe falcon fawn ferret finch fox frog goat goose grebe gull hare hawk heron hound ibis jay \
    kite lark lynx marten mink mole moth newt otter owl pike quail raven rook seal shrew snipe stag stoat \
    swan tern toad trout viper vole wasp wolf wren";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub(crate) struct Seed {
    text: String,
    key: u64,
}

impl Seed {
    /// For a call that never shows its seed.
    pub(crate) fn from_entropy(entropy: u64) -> Self {
        format!("{entropy:016x}").into()
    }

    /// In words that someone can note down: `quiet-otter-4172`.
    pub(crate) fn memorable(entropy: u64) -> Self {
        let mut generator = Generator::from_key(entropy);
        let mut word = |words: &'static str| {
            let words: Vec<&str> = words.split(' ').collect();
            words[generator.index(words.len())]
        };
        let mood = word(MOODS);
        let beast = word(BEASTS);
        format!("{mood}-{beast}-{}", generator.below(10_000)).into()
    }

    /// The generator of one run. It depends on nothing else, so runs can be made in any order.
    #[inline]
    pub(crate) fn run(&self, run: u64) -> Generator {
        Generator::from_key(self.key ^ mix(run))
    }
}

/// A hash that is the same on every platform and in every version: FNV-1a, then mixed.
pub(crate) fn fingerprint(text: &str) -> u64 {
    const FNV_OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const FNV_PRIME: u64 = 0x0000_0100_0000_01b3;
    let mut hash = FNV_OFFSET_BASIS;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
    }
    mix(hash)
}

impl From<String> for Seed {
    fn from(text: String) -> Self {
        Self {
            key: fingerprint(&text),
            text,
        }
    }
}

impl From<&str> for Seed {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Seed> for String {
    fn from(seed: Seed) -> Self {
        seed.text
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
