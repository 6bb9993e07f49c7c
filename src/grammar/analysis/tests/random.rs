//! Makes small grammars at random, from few words so that they are often ambiguous.

use crate::chance::Generator;

const LISTS: [&str; 4] = ["w", "x", "y", "z"];
const KEPT: [&str; 3] = ["k", "m", "n"];
/// Some are also names, numbers, and owners of properties.
const WORDS: [&str; 12] = [
    "a", "a", "b", "ab", "a b", "ox", "é", "z", "k", "1", "2", "of",
];
const DICE: [&str; 15] = [
    "d2",
    "d3",
    "2d2",
    "3d2kh2",
    "2d3kl1",
    "dF+1",
    "(1+1)d2/2",
    "d2*d2-1",
    "3d2dl",
    "d3r1",
    "d3ro1",
    "2d2>=2",
    "max(d2,d3)",
    "d2*1.5",
    "round(d3/2.0)",
];
const SUFFIXES: [&str; 18] = [
    ".a", ".s", ".cap", ".p", ".p", ".p", ".p", ".title", ".ed", ".upper", ".ing", ".poss",
    ".words", ".th", ".signed", ".length", ".trim", ".reverse",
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
    /// Tests in all their places, what may follow a count, quoted text, and the other forms of lists.
    pub(super) conditions: bool,
    /// `(.s)` and `(.a)`, for which there are only estimates.
    pub(super) agreement: bool,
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
        let mut lines: Vec<String> = (0..LISTS.len()).map(|level| self.list(level)).collect();
        if self.features.conditions {
            lines.insert(0, format!("v :: {}", self.any(&["a", "ab", "a | ab"])));
        }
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
            let text = self.text(0, 0);
            lines.push(if self.sometimes(4) {
                format!(":text\n<{text}\n\n --- >\n:end")
            } else {
                format!("<{text}>")
            });
        }
        // A line may then need a list before it is defined.
        if self.one_in(5) {
            let moved = lines.remove(self.generator.index(lines.len()));
            lines.insert(self.generator.index(lines.len()), moved);
        }
        lines.join("\n")
    }

    /// One time in so many, if the grammar has conditions.
    fn sometimes(&mut self, times: usize) -> bool {
        self.features.conditions && self.one_in(times)
    }

    fn list(&mut self, level: usize) -> String {
        let name = LISTS[level];
        if !self.sometimes(4) {
            return format!("{name} :: {}", self.items(level + 1, 0));
        }
        let [one, other] = [(); 2].map(|()| self.text(level + 1, 1));
        match self.generator.index(5) {
            0 => format!("{name} ::\n  0.5  {one}\n  {other}\n  b"),
            1 => format!("{name} :: 30%  {one} | {other} | a"),
            2 => format!(
                "{name} ::\n  | word | p | weight |\n  | a | {one} | 2 |\n  | ox | b | 1 |\n  | 2 | a | 1 |"
            ),
            3 => format!(":input {name} = a | b"),
            _ => format!(":text {name}\n{one}\n{other}\n:end"),
        }
    }

    /// One that changes nothing, as a guard must not.
    fn pure_test(&mut self) -> String {
        let name = if self.features.assignments && self.one_in(2) {
            self.any(&KEPT)
        } else {
            "v"
        };
        match self.generator.index(4) {
            0 => "[[d2]] = 1".into(),
            1 => format!("({name}.length) > 1"),
            _ => format!(
                "({name}) {} {}",
                self.any(&["=", "!=", "~", "!~"]),
                self.any(&WORDS)
            ),
        }
    }

    fn test(&mut self, level: usize, depth: usize) -> String {
        let between = self.any(&[" and ", " or ", " and not "]);
        self.several(2, between, |maker| {
            if maker.one_in(3) {
                return maker.pure_test();
            }
            let left = maker.reference(level, depth + 2);
            let sign = maker.any(&["=", "!=", "~", "!~"]);
            format!("{left} {sign} \"{}\"", maker.any(&WORDS))
        })
    }

    /// One that some item is likely to pass.
    fn filter(&mut self) -> String {
        let test = self.any(&[
            "(it) != a",
            "(it) !~ b",
            "(it.p) != b",
            "(it.length) != 2",
            "(it.p.upper) != B",
            "(it) != (k)",
            "(it) != (a | b)",
            "(it) = a or [[d2]] = 1",
            "not (it) ~ {z}",
        ]);
        format!(" where {test}")
    }

    fn conditions(&mut self) -> String {
        if !self.sometimes(4) {
            return String::new();
        }
        self.several(2, " ", |maker| match maker.generator.index(6) {
            0 => format!("(* {})", maker.any(&["2", "0.5", "d2-1", "(v.length)"])),
            1 if maker.features.assignments => format!("(* ({}.length) / 2.0)", maker.any(&KEPT)),
            _ => format!("(if {})", maker.pure_test()),
        }) + " "
    }

    fn conditional_part(&mut self, level: usize, depth: usize) -> String {
        let text = self.text(level, depth + 1);
        match self.generator.index(6) {
            0 => format!("(\"{text}\"{})", self.any(&SUFFIXES)),
            1 => format!("([[d2]]{})", self.any(&[".words", ".th.upper", ".signed"])),
            2 => format!("(if {}: {text})", self.test(level, depth)),
            3 => {
                let [first, second] = [(); 2].map(|()| self.test(level, depth));
                format!("(if {first}: a | if {second}: {text} | b)")
            }
            _ => {
                let test = self.test(level, depth);
                format!("(if {test}: {text} | {})", self.text(level, depth + 1))
            }
        }
    }

    /// All that follows `*`.
    fn count(&mut self, number: &str) -> String {
        if !self.sometimes(2) {
            return format!("{number}{}", self.any(&["", " and", " joined"]));
        }
        [
            self.any(&["2", "2", "1-2", "3"]),
            self.any(&["", " distinct"]),
            self.any(&["", " sorted"]),
            self.any(&["", " joined", " \"a\"", " \"\" \"(a | b)\""]),
        ]
        .concat()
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
                weight => format!("{weight}{}{}", maker.conditions(), maker.text(level, depth)),
            }
        });
        format!("{}{} | {more}", self.conditions(), self.any(&WORDS))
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
            3..=5 if self.features.conditions => self.conditional_part(level, depth),
            6..=8 if self.features.agreement => self.any(&["(.s)", "(.a) ", "(.A) ", "1 "]).into(),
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
            inside += &self.several(2, "", |maker| maker.any(&SUFFIXES).into());
        }
        if self.sometimes(12) {
            inside += self.any(&[".replace \"a\" \"b\"", ".replace \"(a | b)\" \"\".p.cap"]);
        }
        if !is_deep && (self.one_in(6) || self.sometimes(8)) {
            let number = if self.one_in(3) {
                self.reference(level, depth + 1)
            } else {
                self.any(&["2", "0", "d2", "[[d3]]"]).into()
            };
            inside += &if self.one_in(3) {
                format!(" @ {number}")
            } else {
                format!(" * {}", self.count(&number))
            };
        }
        if depth < 2 && !inside.contains('@') && self.sometimes(6) {
            inside += &self.filter();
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
