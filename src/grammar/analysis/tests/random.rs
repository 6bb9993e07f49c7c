//! Makes small grammars at random, from few words so that they are often ambiguous.

use crate::chance::Generator;

const LISTS: [&str; 4] = ["w", "x", "y", "z"];
const KEPT: [&str; 3] = ["k", "m", "n"];
/// Some are also names, numbers, and owners of properties.
const WORDS: [&str; 12] = [
    "a", "a", "b", "ab", "a b", "ox", "é", "z", "k", "1", "2", "of",
];
const DICE: [&str; 8] = [
    "d2",
    "d3",
    "2d2",
    "3d2kh2",
    "2d3kl1",
    "dF+1",
    "(1+1)d2/2",
    "d2*d2-1",
];

const TRACERY_MODIFIERS: [&str; 7] = [
    "",
    "",
    ".a",
    ".capitalize.s",
    ".inQuotes",
    ".replace(ab,c)",
    ".comma",
];

/// The size at which grammars have all their variety. At 1, they make few choices.
pub(super) const FULL_SIZE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Features {
    /// Selections, parameters and other statements in place.
    pub(super) assignments: bool,
    pub(super) recursion: bool,
}

pub(super) struct Maker {
    generator: Generator,
    features: Features,
    size: usize,
}

impl Maker {
    pub(super) fn new(seed: u64, features: Features, size: usize) -> Self {
        Self {
            generator: Generator::from_key(seed),
            features,
            size,
        }
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.generator.index(times) == 0
    }

    fn any(&mut self, options: &[&'static str]) -> &'static str {
        options[self.generator.index(options.len())]
    }

    fn several(
        &mut self,
        most: usize,
        between: &str,
        mut make: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..=self.generator.index(most))
            .map(|_| make(self))
            .collect::<Vec<_>>()
            .join(between)
    }

    pub(super) fn invocat(&mut self) -> String {
        let mut lines: Vec<String> = (0..LISTS.len())
            .map(|level| format!("{} :: {}", LISTS[level], self.items(level + 1, 0)))
            .collect();
        for property in ["a.p", "b.p", "ox.s", "ab.p"] {
            if self.one_in(2) {
                lines.push(format!("{property} :: {}", self.items(LISTS.len(), 1)));
            }
        }
        if self.features.assignments {
            for _ in 0..self.generator.index(4) {
                lines.push(self.statement(1, 0));
            }
        }
        lines.push(format!(
            "<{}>",
            self.several(self.size.min(3), "", |maker| maker.part(0, 0))
        ));
        if self.one_in(3) {
            lines.push(format!("<{}>", self.text(0, 0)));
        }
        // A line may then need a list before it is defined.
        if self.one_in(5) {
            let moved = lines.remove(self.generator.index(lines.len()));
            lines.insert(self.generator.index(lines.len()), moved);
        }
        lines.join("\n")
    }

    fn statement(&mut self, level: usize, depth: usize) -> String {
        let name = if self.one_in(8) { "z" } else { self.any(&KEPT) };
        let operator = self.any(&["<!", "<!", "<!", "<!", "<-", ":!", "::"]);
        let items = match self.generator.index(3) {
            0 if name != "z" => "{z}".into(),
            1 => self.reference(level, depth + 1),
            _ => self.items(level, depth + 1),
        };
        format!("{name} {operator} {items}")
    }

    fn items(&mut self, level: usize, depth: usize) -> String {
        let more = self.several(2, " | ", |maker| {
            match maker.any(&["", "", "", "", "2  ", "3  ", "0  ", "e"]) {
                "e" => String::new(),
                weight => format!("{weight}{}", maker.text(level, depth)),
            }
        });
        format!("{} | {more}", self.any(&WORDS))
    }

    fn text(&mut self, level: usize, depth: usize) -> String {
        let between = self.any(&["", "", " "]);
        self.several(2, between, |maker| {
            if maker.generator.index(2 * FULL_SIZE) < maker.size {
                maker.part(level, depth)
            } else {
                maker.any(&WORDS).into()
            }
        })
    }

    fn part(&mut self, level: usize, depth: usize) -> String {
        match self.generator.index(12) {
            _ if depth > 1 => self.any(&WORDS).into(),
            0 => format!("({})", self.items(level, depth + 1)),
            1 if self.one_in(2) => format!("[[{}]]", self.any(&DICE)),
            1 => format!(
                "[[{}{}]]",
                self.reference(level, depth + 1),
                self.any(&["d2", "+1", ""])
            ),
            2 if self.features.assignments => format!("({})", self.statement(level, depth)),
            _ => self.reference(level, depth),
        }
    }

    fn name(&mut self, level: usize) -> &'static str {
        // Without recursion, a list refers only to those after it.
        let first = if self.features.recursion {
            0
        } else {
            level.min(LISTS.len())
        };
        match &LISTS[first..] {
            _ if self.features.assignments && self.one_in(3) => self.any(&KEPT),
            [] => "gone",
            lists => self.any(lists),
        }
    }

    fn reference(&mut self, level: usize, depth: usize) -> String {
        let is_deep = depth > 1;
        let mut inside = if !is_deep && self.one_in(10) {
            self.reference(level, depth + 1)
        } else {
            self.name(level).into()
        };
        if self.one_in(4) {
            inside += &self.several(2, "", |maker| {
                maker
                    .any(&[".a", ".s", ".cap", ".p", ".p", ".title", ".ed", ".upper"])
                    .into()
            });
        }
        if !is_deep && self.one_in(6) {
            let number = if self.one_in(3) {
                self.reference(level, depth + 1)
            } else {
                self.any(&["2", "0", "d2", "[[d3]]"]).into()
            };
            inside += &if self.one_in(3) {
                format!(" @ {number}")
            } else {
                format!(" * {number}{}", self.any(&["", " and", " joined"]))
            };
        }
        if !is_deep && self.features.assignments && self.one_in(6) {
            inside += ": ";
            inside += &self.several(2, "; ", |maker| {
                format!("{} = {}", maker.any(&KEPT), maker.text(level, depth + 1))
            });
        }
        if self.one_in(3) {
            format!("{{{inside}}}")
        } else {
            format!("({inside})")
        }
    }

    pub(super) fn tracery(&mut self) -> String {
        let mut symbols = serde_json::Map::new();
        for (level, name) in ["origin"].into_iter().chain(LISTS).enumerate() {
            let rules = (0..=self.generator.index(2)).map(|_| {
                self.several(self.size.saturating_sub(level / 2).max(1), "", |maker| {
                    maker.rule_part(level)
                })
            });
            symbols.insert(name.into(), rules.collect::<Vec<_>>().into());
        }
        serde_json::Value::Object(symbols).to_string()
    }

    fn rule_part(&mut self, level: usize) -> String {
        match self.generator.index(9) {
            0 | 1 => self.push(level),
            2 => format!("[{}:POP]", self.any(&KEPT)),
            3 => format!("#{}{}#", self.push(level), self.name(level)),
            4 => format!("[#{}#]", self.name(level)),
            _ => self.word_or_tag(level),
        }
    }

    fn push(&mut self, level: usize) -> String {
        let name = self.any(&KEPT);
        let values = self.several(2, ",", |maker| maker.word_or_tag(level));
        format!("[{name}:{values}]")
    }

    fn word_or_tag(&mut self, level: usize) -> String {
        if self.one_in(3) {
            return self.any(&WORDS).into();
        }
        format!("#{}{}#", self.name(level), self.any(&TRACERY_MODIFIERS))
    }
}
