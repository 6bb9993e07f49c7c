//! Made-up grammars of known shapes, which can be written as Invocat or as Tracery.

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// The size of an absurd input.
pub(crate) const MANY: usize = 200_000;

pub(crate) fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| line(n) + "\n").collect()
}

/// Seeded nonsense words.
pub(crate) struct WordMaker(Xoshiro256PlusPlus);

impl WordMaker {
    pub(crate) fn new() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(2017))
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0.next_u64() as usize % bound
    }

    /// From one to `most` words.
    pub(crate) fn words(&mut self, most: usize) -> String {
        const SOUNDS: [&str; 16] = [
            "an", "be", "cor", "du", "el", "fi", "go", "ha", "is", "ka", "lo", "m", "ne", "or",
            "su", "t",
        ];
        let count = 1 + self.below(most);
        let words: Vec<String> = (0..count)
            .map(|_| {
                (0..=self.below(4))
                    .map(|_| SOUNDS[self.below(16)])
                    .collect()
            })
            .collect();
        words.join(" ")
    }
}

/// Each list's items, in Invocat's spelling. List `n` is called `l{n}`, and rolling starts at `l0`.
pub(crate) struct Workload(Vec<Vec<String>>);

impl Workload {
    /// A treasure generator's shape: 50 small lists, five deep.
    pub(crate) fn loot() -> Self {
        const TIERS: [usize; 6] = [0, 1, 5, 14, 26, 50];
        let mut maker = WordMaker::new();
        let mut lists = Vec::new();
        for (tier, fewest, most) in [(0, 1, 1), (1, 2, 3), (2, 1, 2), (3, 0, 1), (4, 0, 0)] {
            for _ in TIERS[tier]..TIERS[tier + 1] {
                let size = 3 + maker.below(if most == 0 { 24 } else { 5 });
                let item = |_| {
                    let picks = fewest + maker.below(most - fewest + 1);
                    let mut parts = vec![maker.words(if picks == 0 { 3 } else { 1 })];
                    parts.extend((0..picks).map(|_| {
                        format!(
                            "(l{})",
                            TIERS[tier + 1] + maker.below(TIERS[tier + 2] - TIERS[tier + 1])
                        )
                    }));
                    parts.join(" ")
                };
                lists.push((0..size).map(item).collect());
            }
        }
        Self(lists)
    }

    /// A Markov chain of 5,000 states, whose results are some 200 words long.
    pub(crate) fn chain() -> Self {
        let mut maker = WordMaker::new();
        let mut item = |ends: bool| {
            if ends {
                maker.words(1)
            } else {
                format!("{} (l{})", maker.words(1), maker.below(5000))
            }
        };
        Self(
            (0..5000)
                .map(|state| {
                    (0..10)
                        .map(|index| item(state % 20 == 7 && index == 0))
                        .collect()
                })
                .collect(),
        )
    }

    /// Many lists of ten items, about 300 bytes a list. Half of the items refer to a later list.
    pub(crate) fn wide(lists: usize) -> Self {
        let mut maker = WordMaker::new();
        let mut item = |list: usize| match lists - list - 1 {
            later if later > 0 && maker.below(2) == 0 => {
                format!(
                    "{} (l{}) {}",
                    maker.words(6),
                    list + 1 + maker.below(later),
                    maker.words(2)
                )
            }
            _ => maker.words(7),
        };
        Self(
            (0..lists)
                .map(|list| (0..10).map(|_| item(list)).collect())
                .collect(),
        )
    }

    pub(crate) fn invocat(&self) -> String {
        self.invocat_with(|_, item| item.to_owned())
    }

    /// With each item, given with its index, spelled anew.
    pub(crate) fn invocat_with(&self, respell: impl Fn(usize, &str) -> String) -> String {
        let items = |items: &[String]| {
            items
                .iter()
                .enumerate()
                .map(|(index, item)| respell(index, item))
                .collect::<Vec<_>>()
                .join(" | ")
        };
        self.0
            .iter()
            .enumerate()
            .map(|(list, own)| format!("l{list} :: {}\n", items(own)))
            .collect()
    }

    pub(crate) fn tracery(&self) -> String {
        let rules = |items: &[String]| {
            items
                .iter()
                .map(|item| item.replace(['(', ')'], "#"))
                .collect()
        };
        let symbols: BTreeMap<String, Vec<String>> = self
            .0
            .iter()
            .enumerate()
            .map(|(list, items)| (format!("l{list}"), rules(items)))
            .collect();
        serde_json::to_string(&symbols).expect("strings are JSON")
    }
}
