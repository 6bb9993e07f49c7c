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

#[derive(Clone, Copy)]
pub(super) struct Features {
    /// Selections, parameters and other statements in place.
    pub(super) keeps: bool,
    pub(super) recurs: bool,
}

pub(super) struct Maker {
    generator: Generator,
    features: Features,
}

impl Maker {
    pub(super) fn new(seed: u64, features: Features) -> Self {
        Self {
            generator: Generator::from_key(seed),
            features,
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
        for _ in 0..if self.features.keeps {
            self.generator.index(4)
        } else {
            0
        } {
            let statement = self.statement(1, 0);
            lines.push(statement);
        }
        lines.push(format!(
            "<{}>",
            self.several(3, "", |maker| maker.part(0, 0))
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
            if maker.one_in(2) {
                maker.any(&WORDS).into()
            } else {
                maker.part(level, depth)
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
            2 if self.features.keeps => format!("({})", self.statement(level, depth)),
            _ => self.reference(level, depth),
        }
    }

    fn name(&mut self, level: usize) -> &'static str {
        match &LISTS[if self.features.recurs {
            0
        } else {
            level.min(LISTS.len())
        }..]
        {
            _ if self.features.keeps && self.one_in(3) => self.any(&KEPT),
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
        if !is_deep && self.features.keeps && self.one_in(6) {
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
            let rules = (0..=self.generator.index(2))
                .map(|_| self.several(4 - level / 2, "", |maker| maker.rule(level, true)));
            symbols.insert(name.into(), rules.collect::<Vec<_>>().into());
        }
        serde_json::Value::Object(symbols).to_string()
    }

    fn rule(&mut self, level: usize, may_act: bool) -> String {
        let push = |maker: &mut Self| {
            format!(
                "[{}:{}]",
                maker.any(&KEPT),
                maker.several(2, ",", |maker| maker.rule(level, false))
            )
        };
        match self.generator.index(9) {
            0 | 1 if may_act => push(self),
            2 if may_act => format!("[{}:POP]", self.any(&KEPT)),
            3 if may_act => format!("#{}{}#", push(self), self.name(level)),
            4 if may_act => format!("[#{}#]", self.name(level)),
            5 | 6 => self.any(&WORDS).into(),
            _ => format!(
                "#{}{}#",
                self.name(level),
                self.any(&[
                    "",
                    "",
                    ".a",
                    ".capitalize.s",
                    ".inQuotes",
                    ".replace(ab,c)",
                    ".comma"
                ])
            ),
        }
    }
}
