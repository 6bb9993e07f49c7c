//! `odds` and `parse` for rules, held to a slow interpreter that tries every sequence of choices.

use std::collections::BTreeMap;

use proptest::prelude::{Strategy, prop, prop_assert, prop_assert_eq, proptest};
use serde_json::Value;

use crate::harness::{Folder, seeded};
use crate::rules_files::rules;

const WORDS: [&str; 6] = ["A", "B", "C", "x", "y", "x"];
/// The brute force gives up a run that needs more.
const MAX_CHOICES: usize = 9;
const MAX_REWRITES: usize = 60;
const ROUNDING: f64 = 1e-9;

type Words = Vec<&'static str>;

#[derive(Clone, Debug)]
struct Rule {
    once: bool,
    left: &'static str,
    /// Each is a choice between runs of words.
    right: Vec<Vec<Words>>,
}

#[derive(Clone, Debug)]
struct Model {
    rescan: bool,
    passes: Option<usize>,
    rules: Vec<Rule>,
}

fn model() -> impl Strategy<Value = Model> {
    let words = |sizes| prop::collection::vec(prop::sample::select(&WORDS[..]), sizes);
    let right = prop::collection::vec(prop::collection::vec(words(0..3), 1..4), 1..3);
    let rule = (
        prop::bool::weighted(0.6),
        prop::sample::select(&WORDS[..3]),
        right,
    )
        .prop_map(|(once, left, right)| Rule { once, left, right });
    let parts = (
        prop::bool::weighted(0.2),
        prop::option::weighted(0.4, 1..4_usize),
        words(2..5),
        prop::collection::vec(rule, 1..4),
    );
    parts.prop_map(|(rescan, passes, start, mut rules)| {
        rules.insert(
            0,
            Rule {
                once: false,
                left: "S",
                right: vec![vec![start]],
            },
        );
        Model {
            rescan,
            passes,
            rules,
        }
    })
}

/// Why a run was not finished.
enum Pause {
    /// It needs a choice among so many.
    Choice(usize),
    TooLong,
}

#[derive(Debug, Default)]
struct Truth {
    chances: BTreeMap<String, f64>,
    ways: usize,
    /// The chance of the runs that were given up.
    unknown: f64,
}

impl Model {
    fn source(&self) -> String {
        let mut text = String::from(if self.rescan {
            "TO S\nCONTROL RESCAN\n"
        } else {
            "TO S\n"
        });
        text.extend(
            self.passes
                .map(|passes| format!("CONTROL PASSES {passes}\n")),
        );
        for Rule { once, left, right } in &self.rules {
            let choice = |items: &Vec<Words>| {
                let items: Vec<String> = items
                    .iter()
                    .map(|item| format!("[{}]", item.join(" ")))
                    .collect();
                format!("({})", items.concat())
            };
            let right: String = right.iter().map(choice).collect();
            text += &format!(
                "{} [{left}] [{right}]\n",
                if *once { "R.ONCE" } else { "R" }
            );
        }
        text + "END"
    }

    fn run(&self, choices: &[usize]) -> Result<String, Pause> {
        let mut choices = choices.iter().copied();
        let mut list = vec!["S"];
        let mut rewrites = 0;
        for _ in 0..self.passes.unwrap_or(MAX_REWRITES + 1) {
            for rule in &self.rules {
                let mut kept: Option<Words> = None;
                let mut from = 0;
                while let Some(at) = (from..list.len()).find(|&at| list[at] == rule.left) {
                    let mut fresh = Words::new();
                    for items in rule.right.iter().filter(|_| kept.is_none()) {
                        let item = if items.len() == 1 {
                            Some(0)
                        } else {
                            choices.next()
                        };
                        fresh.extend(&items[item.ok_or(Pause::Choice(items.len()))?]);
                    }
                    let fresh = kept.clone().unwrap_or(fresh);
                    kept = rule.once.then(|| fresh.clone());
                    from = if self.rescan { at } else { at + fresh.len() };
                    list.splice(at..=at, fresh);
                    rewrites += 1;
                    if rewrites > MAX_REWRITES {
                        return Err(Pause::TooLong);
                    }
                }
            }
        }
        Ok(list.join(" "))
    }

    fn truth(&self) -> Truth {
        let mut truth = Truth::default();
        let mut waiting = vec![(Vec::new(), 1.0)];
        while let Some((choices, chance)) = waiting.pop() {
            match self.run(&choices) {
                Ok(text) => {
                    *truth.chances.entry(text).or_default() += chance;
                    truth.ways += 1;
                }
                Err(Pause::Choice(items)) if choices.len() < MAX_CHOICES => {
                    let longer = (0..items).map(|item| [&choices[..], &[item]].concat());
                    waiting.extend(longer.map(|choices| (choices, chance / items as f64)));
                }
                Err(_) => truth.unknown += chance,
            }
        }
        truth
    }
}

impl Truth {
    fn allows(&self, text: &str, chance: f64) -> bool {
        let least = self.chances.get(text).copied().unwrap_or_default();
        (least - ROUNDING..=least + self.unknown + ROUNDING).contains(&chance)
    }
}

fn ask(folder: &Folder, arguments: &[&str]) -> Option<Value> {
    let arguments = [arguments, &["m.rules", "--json", "--max-steps", "150000"]].concat();
    folder.run(&arguments).json().pop()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn odds_and_parse_agree_with_brute_force(model in model()) {
        let truth = model.truth();
        if truth.unknown > 0.3 {
            return Ok(());
        }
        let folder = rules(&model.source());
        let odds = ask(&folder, &["odds", "--top", "4"]).unwrap();
        let outcomes = odds["outcomes"].as_array().unwrap();
        for outcome in outcomes.iter().filter(|_| odds["exact"] == true) {
            let is_allowed = truth.allows(outcome["text"].as_str().unwrap(), outcome["p"].as_f64().unwrap());
            prop_assert!(is_allowed, "{outcome} in {truth:?}");
        }
        if truth.unknown == 0.0 {
            prop_assert_eq!(&odds["exact"], true);
            prop_assert_eq!(&odds["ways"], &truth.ways.to_string());
            let mut likeliest: Vec<f64> = truth.chances.values().copied().collect();
            likeliest.sort_by(|one, other| other.total_cmp(one));
            prop_assert_eq!(outcomes.len(), likeliest.len().min(4));
            for (outcome, chance) in outcomes.iter().zip(likeliest).filter(|_| odds["proven"] != false) {
                prop_assert!((outcome["p"].as_f64().unwrap() - chance).abs() < ROUNDING, "{odds}");
            }
        }
        let said = truth.chances.keys().map(String::as_str).filter(|text| text.len() < 12).take(2);
        for text in said.chain(["x y", "y x x"]) {
            match ask(&folder, &["parse", "--text", text]) {
                Some(parsed) => prop_assert!(truth.allows(text, parsed["p"].as_f64().unwrap()), "{text}: {parsed}"),
                None => prop_assert!(truth.unknown > 0.0, "{text} reached the limit"),
            }
        }
    }
}

const RHYME: &str = "TO POEM\nR [POEM] [A \\n A \\n B \\n B \\n A]\nR [A] [LEAD LEAD LEAD LONG]\nR [B] [LEAD LEAD SHORT]\n\
    R.ONCE [LONG] [(OON ELL)]\nR.ONCE [SHORT] [(OON ELL)]\nR [OON] [(moon spoon)]\nR [ELL] [(bell well)]\n\
    R [LEAD] [(a b c d e f g h i j)]\nEND";

#[test]
fn a_rhymed_poem_is_counted_and_recognised() {
    let folder = rules(RHYME);
    let odds = folder
        .run(&["odds", "m.rules", "--json"])
        .quietly()
        .json()
        .remove(0);
    assert_eq!(
        (&odds["exact"], &odds["ways"]),
        (&true.into(), &"1280000000000000".into())
    );
    let parse = |last: &str| {
        let text = format!("a b c moon\na b c spoon\na b bell\na b well\na b c {last}");
        folder
            .run(&["parse", "m.rules", "--json", "--text", &text])
            .json()
            .remove(0)
    };
    assert!((parse("moon")["p"].as_f64().unwrap() * 1.28e15 - 1.0).abs() < ROUNDING);
    for wrong in ["bell", "orange"] {
        assert_eq!(
            parse(wrong)["expected"],
            serde_json::json!(["moon", "spoon"])
        );
    }
}

#[test]
fn rules_that_go_round_have_exact_odds() {
    let odds = |lines: &str| {
        rules(&format!("TO S\n{lines}\nEND"))
            .run(&["odds", "m.rules", "--json", "--top", "2"])
            .quietly()
    };
    odds("R [S] [(a [S b])]").prints(
        r#"{"exact":true,"ways":"infinite","outcomes":[{"text":"a","p":0.5},{"text":"a b","p":0.25}],"rest":0.25}"#,
    );
    odds("R.ONCE [S] [(o [S S])]").prints(
        r#"{"exact":true,"ways":"infinite","outcomes":[{"text":"o","p":0.5},{"text":"o o","p":0.25}],"rest":0.25}"#,
    );
    odds("CONTROL PROSE\nR [S] [(the The a) (end. [end .])]")
        .shows(r#"{"text":"The end.","p":0.6666666666666666},{"text":"A end.""#);
    odds("R [S] [(1 2 3 6)]").shows(r#""mean":3.0"#);
}

#[test]
fn rules_with_context_are_sampled_and_say_so() {
    let folder = rules("TO S\nR [S] [a (owl cat)]\nR [a owl] [an owl]\nEND\nTO T\nFD 1\nEND");
    let limit = ["--max-steps", "200000"];
    folder
        .run(&[&["odds", "m.rules"][..], &limit].concat())
        .quietly()
        .shows("an owl")
        .shows("no exact figures for a rule with several words on its left");
    let odds = ask(&folder, &["odds"]).unwrap();
    assert_eq!(odds["exact"], false);
    assert!(
        (odds["outcomes"][0]["p"].as_f64().unwrap() - 0.5).abs()
            < 2.0 * odds["error"].as_f64().unwrap()
    );
    folder
        .run(&["odds", "m.rules", "-e", "T"])
        .status(1)
        .says("make no choices");
}

#[test]
fn the_prompt_gives_the_odds_of_a_list() {
    rules("TO S\nR [S] [X X]\nR.ONCE [X] [(a b)]\nEND")
        .prompt(
            &["m.rules"],
            ":odds SAY [S - S]\n:parse SAY [S - S] = a a - b b\n",
        )
        .shows("a a - b b  25%")
        .shows("exact · 4 ways")
        .shows("match, with a chance of 25%");
}
