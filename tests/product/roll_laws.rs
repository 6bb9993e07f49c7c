//! What must hold for any grammar of selections, under any run of re-rolls, picks, locks and `:new`.

use invocat::Session;
use proptest::collection::vec;
use proptest::prelude::{Strategy, prop_oneof};
use proptest::sample::{Index, select};
use proptest::{prop_assert, prop_assert_eq, proptest};

use crate::harness::seeded;
use crate::laws::{everything, saved};
use crate::reload::Fixture;

const CARDS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const MAX_SELECTIONS: usize = 4;

/// Parts that read no selection. Only cards have capitals.
const PLAIN: &[&str] = &[
    "(n)",
    "{card}",
    "((kind))",
    "[[d3]]",
    "(u | (n))",
    "(m * [[d2]] joined)",
    "(f: p = (m))",
];

/// Text that may read the first so many selections, directly or through lists.
fn text(parts: &[Index], selections: usize) -> String {
    let mut all: Vec<String> = PLAIN.iter().map(|&part| part.to_owned()).collect();
    for number in 0..selections {
        all.extend([
            format!("(s{number})"),
            format!("(s{number})"),
            format!("(via{number})"),
        ]);
    }
    let chosen: Vec<&str> = parts.iter().map(|part| part.get(&all).as_str()).collect();
    chosen.join("-")
}

fn grammar() -> impl Strategy<Value = String> {
    let parts = || vec(proptest::arbitrary::any::<Index>(), 1..3);
    let selection = (
        select(&["<!", "<!", "<!", "<-", ":!"][..]),
        vec(parts(), 1..3),
        0..5,
    );
    let line = (parts(), select(&["", "", "(t <! (m){card})(t)"][..]));
    (vec(selection, 1..=MAX_SELECTIONS), vec(line, 1..3)).prop_map(|(selections, lines)| {
        let cards: Vec<String> = CARDS.chars().map(String::from).collect();
        let mut source = format!(
            "card :: {}\nn :: a | b | (m)z\nm :: x | y\nkind :: n | m\nf :: <(p)(m)>\n",
            cards.join(" | ")
        );
        for (number, (operator, items, again)) in selections.iter().enumerate() {
            let items: Vec<String> = items.iter().map(|item| text(item, number)).collect();
            source += &format!("via{number} :: (s{number}) | v(s{number}) | w\n");
            source += &format!("s{number} {operator} {}\n", items.join(" | "));
            if *again == 0 {
                source += &format!("s{number} <! (s{number})+[[d2]]\n");
            }
        }
        for (parts, in_place) in lines {
            let last = selections.len() - 1;
            source += &format!("~{}{in_place}/(s{last})\n", text(&parts, selections.len()));
        }
        source
    })
}

fn place() -> impl Strategy<Value = String> {
    prop_oneof![
        3 => (1..7_u8).prop_map(|number| number.to_string()),
        2 => (1..5, 1..3).prop_map(|(number, part)| format!("{number}.{part}")),
        2 => select(&["s0", "s1", "s2", "t", "card", "m"][..]).prop_map(str::to_owned),
    ]
}

fn rolling() -> impl Strategy<Value = String> {
    prop_oneof![
        2 => select(&[":new", ":reroll"][..]).prop_map(str::to_owned),
        4 => place().prop_map(|place| format!(":reroll {place}")),
        2 => (place(), 1..4).prop_map(|(place, item)| format!(":pick {place} {item}")),
    ]
}

fn command() -> impl Strategy<Value = String> {
    prop_oneof![
        8 => rolling(),
        2 => place().prop_map(|place| format!(":lock {place}")),
        1 => place().prop_map(|place| format!(":unlock {place}")),
    ]
}

/// Also what leaves the files' own run.
fn play() -> impl Strategy<Value = String> {
    const TYPED: &[&str] = &[
        ":again",
        ":reset",
        "~{card}(s0)",
        "mine <! {card}(s0)",
        "s0 <! typed",
        ":forget s0",
    ];
    prop_oneof![4 => command(), 1 => select(TYPED).prop_map(str::to_owned)]
}

fn started(source: &str, seed: u16) -> Fixture {
    let mut fixture = Fixture::new(source);
    fixture.enter(&format!(":seed {seed}\n:new"));
    fixture
}

/// The last roll's text, which `:tree` starts with.
fn last_text(fixture: &mut Fixture) -> String {
    let tree = fixture.enter(":tree");
    let lines: Vec<&str> = tree
        .lines()
        .take_while(|line| line.starts_with('~'))
        .collect();
    lines.join("\n")
}

/// What each lock keeps, without its number, which may change.
fn locked_texts(fixture: &mut Fixture) -> Vec<String> {
    let without_number = |line: &str| {
        let words = line.split_whitespace();
        let is_number = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit());
        words.skip_while(is_number).collect::<Vec<_>>().join(" ")
    };
    let mut texts: Vec<String> = fixture.enter(":lock").lines().map(without_number).collect();
    texts.sort();
    texts.dedup();
    texts
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn after_any_rerolls_the_text_is_one_that_a_fresh_run_could_give(source in grammar(), seed: u16, lines in vec(command(), 1..10)) {
        let mut fixture = started(&source, seed);
        fixture.enter_all(&lines);
        let text = last_text(&mut fixture);
        let verdict = fixture.folder.run(&["parse", "main.inv", "--max-steps", "300000", "--text", &text]);
        prop_assert!(verdict.status == 0 || verdict.err.contains("limit"), "{source}\n{text}\n{verdict:?}");
    }

    #[test]
    fn locked_text_survives(source in grammar(), seed: u16, numbers in vec(1..6, 1..3), places in vec(place(), 0..3), lines in vec(rolling(), 1..10)) {
        let mut fixture = started(&source, seed);
        for place in numbers.iter().map(i32::to_string).chain(places) {
            fixture.enter(&format!(":lock {place}"));
        }
        let locked = locked_texts(&mut fixture);
        for line in &lines {
            let remarks = fixture.session.enter(line).remarks();
            prop_assert!(!remarks.contains("dropped"), "{source}\n{line}: {remarks}");
            prop_assert_eq!(&locked_texts(&mut fixture), &locked, "{}\n{}", source, line);
        }
    }

    #[test]
    fn locking_every_choice_keeps_the_whole_text(source in grammar(), seed: u16, lines in vec(rolling(), 1..6)) {
        let mut fixture = started(&source, seed);
        let text = last_text(&mut fixture);
        for number in 1.. {
            if fixture.session.enter(&format!(":lock {number}")).diagnostics().count() > 0 {
                break;
            }
        }
        fixture.enter_all(&lines);
        prop_assert_eq!(last_text(&mut fixture), text, "{}", source);
    }

    #[test]
    fn no_command_loses_or_doubles_a_card(source in grammar(), seed: u16, lines in vec(command(), 1..12)) {
        let mut fixture = started(&source, seed);
        let mine = fixture.enter("mine <! {card}\n:roll 1 (mine)");
        for line in &lines {
            fixture.enter(line);
            let left = fixture.enter(":roll 1 {card * 26}");
            let shown = last_text(&mut fixture);
            prop_assert!(!shown.contains(&mine) && !left.contains(&mine));
            prop_assert!(!CARDS.chars().any(|card| shown.contains(card) && left.contains(card)), "{source}\n{shown}");
        }
        // With nothing left in the files to draw, only the typed selection has a card.
        fixture.enter(":unlock");
        fixture.save(&format!("{}\ns0 <! 0\ns1 <! 0\ns2 <! 0\ns3 <! 0\nt <! 0\n~", source.lines().next().unwrap()));
        fixture.enter(":new");
        prop_assert!(fixture.enter(":pools").contains("25 of 26"), "{source}");
    }

    #[test]
    fn undoing_everything_restores_the_first_state(source in grammar(), seed: u16, lines in vec(play(), 1..12)) {
        let mut fixture = started(&source, seed);
        let first = everything(&mut fixture);
        fixture.enter("start :: here");
        fixture.enter_all(&lines);
        prop_assert!((0..=lines.len()).any(|_| fixture.session.enter(":undo").remarks().contains("start :: here")));
        prop_assert_eq!(everything(&mut fixture), first);
    }

    #[test]
    fn saving_and_resuming_changes_no_later_roll(source in grammar(), seed: u16, before in vec(play(), 0..8), after in vec(play(), 1..8)) {
        let mut fixture = started(&source, seed);
        fixture.enter_all(&before);
        saved(&mut fixture);
        let mut resumed = Session::new("another seed");
        resumed.enter(&format!(":open {}", fixture.folder.path("s.json").display()));
        for line in after.iter().map(String::as_str).chain([":lock", ":new", "{card * 26}"]) {
            prop_assert_eq!(resumed.enter(line).output(), fixture.session.enter(line).output(), "{}\n{}", source, line);
        }
    }
}
