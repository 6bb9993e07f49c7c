//! Properties of random programs, among them agreement with a slow and obvious interpreter.

use proptest::prelude::{
    Just, Strategy, any, prop, prop_assert, prop_assert_eq, prop_oneof, proptest,
};
use proptest::test_runner::{Config, RngSeed};

use super::{Loaded, generator, svg, words};
use crate::chance::Generator;
use crate::rules::syntax::parse;
use crate::rules::{
    Choices, Origin, Output, Parse, Runner, check, complete, index, is_unfinished, parse_words,
    tokens,
};
use crate::source::limits::Limits;
use crate::source::{Index, Source};

const WORDS: [&str; 4] = ["S", "A", "B", "x"];

fn config(cases: u32) -> Config {
    Config {
        cases,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(1976),
        ..Config::default()
    }
}

fn limits() -> Limits {
    Limits {
        max_steps: 400,
        ..Limits::default()
    }
}

type Words = Vec<&'static str>;

#[derive(Clone, Debug)]
struct Model {
    rescan: bool,
    passes: Option<u64>,
    rules: Vec<ModelRule>,
}

#[derive(Clone, Debug)]
struct ModelRule {
    once: bool,
    left: Words,
    /// Of its one choice.
    items: Vec<Words>,
}

#[derive(Clone, Copy, PartialEq)]
enum Rules {
    Any,
    /// Those that can always be run backwards within the limit: `R` with one word on the left.
    Reversible,
}

fn model(rules: Rules) -> impl Strategy<Value = Model> {
    let plain = rules == Rules::Reversible;
    let word = || prop::sample::select(&WORDS[..]);
    let starred = move || prop_oneof![6 => word(), 1 => Just(if plain { "x" } else { "*" })];
    let left = prop_oneof![
        word().prop_map(|word| vec![word]),
        prop::collection::vec(starred(), 1..if plain { 2 } else { 4 })
    ];
    let left = left.prop_filter("a word to look for", |left| {
        left.iter().any(|&word| word != "*")
    });
    let items = prop::collection::vec(prop::collection::vec(starred(), 0..4), 1..4);
    let rule = (any::<bool>(), left, items).prop_map(move |(once, left, items)| ModelRule {
        once: once && !plain,
        left,
        items,
    });
    let start = prop::collection::vec(word(), 1..8).prop_map(|words| ModelRule {
        once: false,
        left: vec!["GO"],
        items: vec![words],
    });
    (
        prop::bool::weighted(0.25),
        prop::option::of(1..5_u64),
        start,
        prop::collection::vec(rule, 1..5),
    )
        .prop_map(|(rescan, passes, start, rules)| Model {
            rescan,
            passes,
            rules: [vec![start], rules].concat(),
        })
}

impl Model {
    fn load(&self, more: &str) -> Loaded {
        let mut text = format!(
            "TO GO\n{}",
            if self.rescan { "CONTROL RESCAN\n" } else { "" }
        );
        text.extend(
            self.passes
                .map(|passes| format!("CONTROL PASSES {passes}\n")),
        );
        for ModelRule { once, left, items } in &self.rules {
            let items: String = items
                .iter()
                .map(|item| format!("[{}]", item.join(" ")))
                .collect();
            text += &format!(
                "{} [{}] [({items})]\n",
                if *once { "R.ONCE" } else { "R" },
                left.join(" ")
            );
        }
        Loaded::sound(&format!("{text}{more}END\nSAY GO"))
    }

    /// The result, and which rules matched.
    fn run(&self, generator: &mut Generator) -> (String, Vec<bool>) {
        let mut list = vec!["GO"];
        let mut used = vec![false; self.rules.len()];
        for _ in 0..self.passes.unwrap_or(u64::MAX) {
            let mut changed = false;
            for (index, ModelRule { once, left, items }) in self.rules.iter().enumerate() {
                let mut at = 0;
                let mut chosen = None;
                while at < list.len() {
                    let Some((length, runs)) = matches(left, &list[at..]) else {
                        at += 1;
                        continue;
                    };
                    let item = chosen
                        .filter(|_| *once)
                        .unwrap_or_else(|| generator.index(items.len()));
                    let mut runs = runs.iter().chain(runs.last().into_iter().cycle());
                    let put = |&word| {
                        if word == "*" {
                            runs.next().cloned().unwrap_or(vec![word])
                        } else {
                            vec![word]
                        }
                    };
                    let fresh: Words = items[item].iter().flat_map(put).collect();
                    let next = if self.rescan { at } else { at + fresh.len() };
                    list.splice(at..at + length, fresh);
                    at = next;
                    chosen = Some(item);
                    changed = true;
                    used[index] = true;
                }
            }
            if !changed {
                break;
            }
        }
        (list.join(" "), used)
    }
}

/// How many words the pattern takes from the start of the list, and what its wildcards stand for.
fn matches(pattern: &[&str], list: &[&'static str]) -> Option<(usize, Vec<Words>)> {
    match pattern {
        [] => Some((0, Vec::new())),
        ["*", rest @ ..] => (0..=list.len()).find_map(|taken| {
            let (length, runs) = matches(rest, &list[taken..])?;
            Some((
                taken + length,
                [vec![list[..taken].to_vec()], runs].concat(),
            ))
        }),
        [word, rest @ ..] if list.first() == Some(word) => {
            matches(rest, &list[1..]).map(|(length, runs)| (length + 1, runs))
        }
        _ => None,
    }
}

/// None if it reaches a limit, or is too long for the slow interpreter.
fn say(loaded: &Loaded, run: u64) -> Option<String> {
    let output = Runner::default().run(
        &loaded.jobs[0],
        &loaded.program,
        &mut generator(run),
        &limits(),
    );
    output.ok().map(words).filter(|words| words.len() < 500)
}

const SCRAPS: [&str; 40] = [
    "\nTO S\n",
    "\nTO T :A\n",
    "\nEND\n",
    "\nR [S] [",
    "\n10 R.ONCE [A] [",
    "\nR [#A * #S2] [",
    "\nR [A * A] [",
    "\nR [",
    "] [",
    "]\n",
    "\nCONTROL RESCAN\n",
    "\nCONTROL PASSES 3\n",
    "\nSAY S\n",
    "\nDRAW S\n",
    "\nPLAY S\n",
    "\nDRAW T 2\n",
    "[",
    "]",
    "(",
    ")",
    "S",
    "A",
    "#A",
    "#S2",
    "*",
    "T",
    "FD",
    "RT",
    "MARK",
    "REPEAT",
    "POP",
    "2",
    "-:A/é",
    ":A",
    "\"",
    "“語”",
    "C# Q",
    ";",
    "\n",
    "\u{a0}",
];

fn scraps(most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&SCRAPS[..]), 0..most)
        .prop_map(|scraps| scraps.join(" "))
}

/// Mostly sound, so that it gets as far as running.
fn nearly_sound() -> impl Strategy<Value = String> {
    let words = || {
        prop::collection::vec(prop::sample::select(&SCRAPS[20..37]), 0..5)
            .prop_map(|words| words.join(" "))
    };
    let rule = (
        prop::sample::select(&SCRAPS[3..7]),
        words(),
        words(),
        words(),
    );
    let rule = rule.prop_map(|(left, all, one, other)| format!("{left}{all} ([{one}] [{other}])]"));
    (prop::collection::vec(rule, 1..4), words(), words(), scraps(2)).prop_map(|(rules, before, inside, scrap)| {
        format!("TO S{}\nEND\nTO T :A\n{before} REPEAT 2 [{inside}]\nEND\nSAY S\nDRAW S\nPLAY S\nDRAW T 2\n{scrap}", rules.concat())
    })
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_engine_and_check_agree_with_the_obvious_interpreter(model in model(Rules::Any)) {
        let loaded = model.load("");
        let Some(said) = say(&loaded, 0) else { return Ok(()) };
        let (wanted, used) = model.run(&mut generator(0));
        prop_assert_eq!(&said, &wanted);
        let first_line = 2 + usize::from(model.rescan) + usize::from(model.passes.is_some());
        for finding in check(&loaded.program, &loaded.jobs).into_vec() {
            let rule = finding.line().unwrap() - first_line;
            prop_assert!(finding.code() != "never-matches" || !used[rule], "{finding}");
            let is_alone = finding.labels().len() == 1 && !model.rules[rule].left.contains(&"*");
            prop_assert!(finding.code() != "never-ends" || !is_alone || !used[rule], "{finding}");
        }
        // Following phrases changes nothing by itself.
        prop_assert_eq!(say(&model.load("R [#A #B #S #GO never] []\n"), 0).unwrap_or(wanted.clone()), wanted);
    }

    #[test]
    fn a_trace_replays_its_run_under_any_seed(model in model(Rules::Any)) {
        let loaded = model.load("R [#A] [(p q) #A]\n");
        let Some(said) = say(&loaded, 0) else { return Ok(()) };
        let job = &loaded.jobs[0];
        let kept = job.trace(&Choices::default(), &mut generator(0), &limits()).unwrap().rerolled(&[], &mut generator(1));
        prop_assert_eq!(words(job.run_with(&kept, &loaded.program, &mut generator(2), &limits()).unwrap()), said);
    }

    #[test]
    fn what_is_said_parses_back(model in model(Rules::Reversible)) {
        let loaded = model.load("");
        let Some(said) = say(&loaded, 0).filter(|said| said.len() < 30) else { return Ok(()) };
        let parsed = parse_words(&loaded.jobs[0], &said, &Limits::default());
        prop_assert!(matches!(&parsed, Ok(Parse::Match { chance, tree }) if !chance.is_zero() && tree[0].text == said), "{parsed:?}");
    }

    #[test]
    fn no_text_causes_a_panic(text in prop_oneof![scraps(40), nearly_sound(), nearly_sound()]) {
        let loaded = Loaded::new(&text);
        let mut found = check(&loaded.program, &loaded.jobs);
        found.append(parse(&Source::new("typed", &text), Origin::Typed).1);
        for job in &loaded.jobs {
            match Runner::default().run(job, &loaded.program, &mut generator(0), &limits()) {
                Ok(Output::Drawing(drawing)) => prop_assert!(!svg(&drawing).contains("NaN") && crate::view::Screen::default().draw_picture(&drawing).lines().count() <= 24),
                Ok(Output::Tune(tune)) => prop_assert!(tune.bars().is_ok() && tune.midi().is_ok()),
                Ok(Output::Words(words)) => found.extend(parse_words(job, &words, &limits()).err()),
                Err(errors) => found.append(errors),
            }
        }
        prop_assert!(found.into_vec().iter().all(|found| found.line().is_some() || found.code() == "more"));
        prop_assert!(tokens(&text, &loaded.program).windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
        let mut names = Index::default();
        index(&Source::new("t.rules", text.as_str()), &mut names);
        for reference in &names.references {
            prop_assert_eq!(reference.place.span.of(reference.place.source.text()).to_uppercase(), reference.name.to_uppercase());
        }
        prop_assert!(names.definitions.iter().all(|definition| definition.extent.contains(definition.place.span)));
        prop_assert!(text.is_char_boundary(complete(&text, &loaded.program).0));
        for listing in loaded.program.procedures().map(|procedure| procedure.listing()) {
            prop_assert!(!is_unfinished(&listing.join("\n")));
            prop_assert_eq!(Loaded::sound(&listing.join("\n")).program.last().unwrap().listing(), listing);
        }
    }
}

proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn the_chance_of_a_parse_is_how_often_it_is_said(model in model(Rules::Reversible)) {
        const RUNS: u32 = 150;
        let loaded = model.load("");
        let Some(said) = say(&loaded, 0).filter(|said| said.len() < 30) else { return Ok(()) };
        let Ok(Parse::Match { chance, .. }) = parse_words(&loaded.jobs[0], &said, &Limits::default()) else { panic!() };
        // A run that was stopped might have said it too.
        let results: Vec<String> = (1..=RUNS).filter_map(|run| say(&loaded, run.into())).collect();
        let times = results.iter().filter(|&result| *result == said).count() as f64;
        let stopped = f64::from(RUNS) - results.len() as f64;
        let chance = chance.to_f64();
        let runs = f64::from(RUNS);
        let spread = 5.0 * (runs * chance * (1.0 - chance)).sqrt() + 2.0;
        prop_assert!((times - spread..=times + stopped + spread).contains(&(runs * chance)), "{times} times at {chance}");
    }
}
