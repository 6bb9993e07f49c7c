//! What must hold for any text, any deck and any run of commands.

use std::collections::BTreeSet;

use invocat::{Grammar, Session};
use proptest::collection::vec;
use proptest::prelude::{Strategy, any, prop_oneof};
use proptest::sample::select;
use proptest::{prop_assert, prop_assert_eq, proptest};

use crate::deadline::Watchdog;
use crate::harness::{Folder, seeded};
use crate::reload::Fixture;

const LISTS: &str = "card :: c1 | c2 | 3  c3 | c4 | c5 | c6 | c7 | c8 | c9\nn :: a | b | (n)(m)\nm :: x | y\n\
    kind :: n | m\nhand :: {card} | {card}+{card} | none\nf :: <(p)(n)>\nx.lair :: den | pit\nhero <! (n)\n\
    d6  t\n---\n1-3  (m)\n4-6  {m}\n\n\
    :input level = 2\nfoe ::\n  30%  rat\n  (if (hero) ~ a) {m}\n  (* (level) / 4.0) (n)\n\
    noun ::\n  | word | sex | weight |\n  | gato | m | 0.5 |\n  | casa | (m) | 1 |\n\n:text sheet\n(n)\n\n(k <! (m))\n(k)\n:end\n";

const PARTS: &[&str] = &[
    "(n)",
    "{card}",
    "(card)",
    "(hand)",
    "{m}",
    "((kind))",
    "(n.upper)",
    "(m.lair)",
    "(hero)",
    "(k)",
    "{k}",
    "[[2d6]]",
    "(a | (n) | {card})",
    "{card * [[d3]] and}",
    "(t @ [[d6]])",
    "(f: p = {card})",
    "(k <! {card} | (n))",
    "(k :: u | v)",
    "(k :! (n) | {m})",
    "(k <- (n) | (m))",
    "(no (n))",
    "(if (n) = a or [[d2]] > 1: {card} | if (hero) ~ b: (m) | (k <! (n)))",
    "(foe)",
    "{foe}",
    "(k <- (if [[d2]] = 1) (n) | (* 2) u)",
    "(k :! (if (m) = x) (n) | v)",
    "(n.upper where (it) != a)",
    "(hand * 2 where (it) !~ c3)",
    "(card * 2-3 distinct sorted \"(m)\")",
    "(noun where (it.sex) != y)",
    "(\"(n) {m}\".replace \"(m)\" \"z\".cap)",
    "([[4d2dl]].words) ox(.s)",
    "(.a) (n)",
    "(sheet)",
    "[[d2 * 1.5]]",
    " ",
];

fn text() -> impl Strategy<Value = String> {
    vec(select(PARTS), 1..5).prop_map(|parts| format!("~{}", parts.concat()))
}

fn command() -> impl Strategy<Value = String> {
    const FIXED: &[&str] = &[
        ":again",
        ":new",
        ":lock 2",
        ":lock hero",
        ":lock 1.1",
        ":reroll",
        ":reroll card",
        ":reroll n",
        ":reroll hero",
        ":reroll k",
        ":reset",
        ":reset card",
        ":forget k",
        ":forget m",
        ":forget hero",
        "k <! {card}",
        "k :! {card} | (n)",
        "hero <! {card}(n)",
        "m :: x | y | z",
        ":seed other",
        ":set level = 7",
        ":forget level",
        ":roll 2 {card}",
        ":pin (n){card}",
        ":tree",
    ];
    prop_oneof![
        3 => text(),
        3 => select(FIXED).prop_map(str::to_owned),
        2 => (1..5).prop_map(|n| format!(":reroll {n}")),
        1 => (1..4, 1..4).prop_map(|(n, k)| format!(":pick {n} {k}")),
    ]
}

/// Saves the session to `s.json`, and gives what was saved.
pub(crate) fn saved(fixture: &mut Fixture) -> serde_json::Value {
    fixture.enter(&format!(
        ":save {}",
        fixture.folder.path("s.json").display()
    ));
    let saved = fixture
        .folder
        .read("s.json")
        .replace(fixture.folder.path("").to_str().unwrap(), "");
    serde_json::from_str(&saved).unwrap()
}

/// The session as it would be saved, and what its engine really holds.
pub(crate) fn everything(fixture: &mut Fixture) -> (serde_json::Value, String) {
    (saved(fixture), fixture.enter("??state"))
}

/// The lines of `??state`, in no particular order of lists.
fn state(fixture: &mut Fixture) -> Vec<String> {
    let shown = fixture.enter("??state").replace("\n  ", "  ");
    shown
        .lines()
        .map(str::to_owned)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

fn soup() -> impl Strategy<Value = String> {
    const PIECES: &[&str] = &[
        "(",
        ")",
        "{",
        "}",
        "[[",
        "]]",
        "[",
        "|",
        " | ",
        "::",
        ":!",
        "<-",
        "<!",
        ":",
        ";",
        "=",
        "*",
        "@",
        ".",
        ".s",
        ".a",
        "\\",
        "\n",
        "\n\n",
        "\n---\n",
        "\n===\n",
        "-- ",
        "  ",
        " ",
        "\t",
        "a",
        "b",
        "a :: ",
        "b <! ",
        "(a)",
        "{b}",
        "d6",
        "2d6  ",
        "d66  ",
        "0",
        "3",
        "1-2",
        "10+",
        "-",
        "99999999999999999999",
        "!",
        "kh",
        " and",
        "(if ",
        " where ",
        "(it)",
        "(* ",
        " != ",
        " > ",
        " or not ",
        "\"",
        ".replace ",
        " distinct",
        " sorted",
        "(.s)",
        "(.a)",
        "é",
        "狐",
        "\u{a0}",
        "\r",
        "[2] ",
        ":dialect 2015\n",
    ];
    vec(
        prop_oneof![20 => select(PIECES).prop_map(str::to_owned), 1 => any::<char>().prop_map(String::from)],
        0..40,
    )
    .prop_map(|pieces| pieces.concat())
}

/// Lists that refer only to later ones, with a selection whose result is certain.
fn source() -> impl Strategy<Value = String> {
    let list = (0..5, vec((0..3, 0..4, 0..3), 1..4)).prop_map(|(name, items)| {
        let item = |&(weight, word, jump): &(i32, i32, i32)| {
            format!("{}  w{word}(l{})", weight + 1, name + jump + 1)
        };
        format!(
            "l{name} :: {}\n",
            items.iter().map(item).collect::<Vec<_>>().join(" | ")
        )
    });
    vec(
        prop_oneof![4 => list, 1 => (0..5, 0..3).prop_map(|(name, word)| format!("l{name} <! s{word}\n"))],
        0..7,
    )
    .prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_text_is_read_run_and_explained_without_a_panic(texts in vec(soup(), 8)) {
        let folder = Folder::new();
        let file = texts.join("\n\n");
        let status = folder.run_with(&["-", "--max-steps", "500", "-s", "1"], &file).status;
        prop_assert!(status > 0 || Grammar::parse(&file).is_ok());
        let typed: String = texts.iter().map(|text| format!("{text}\n\n:tree\n:reroll 1\n:step {text}\n\nc\n")).collect();
        folder.run_with(&["-i", "--max-steps", "500", "-s", "1"], format!("{typed}??state\n:export out.inv\n:undo 99\n:redo 99"));
    }

    #[test]
    fn draws_never_repeat(weights in vec((0..4_u64, 0..90_u8), 1..120), seed: u32) {
        let _watchdog = Watchdog::start();
        let items: Vec<String> = weights.iter().map(|(weight, word)| format!("{weight}  w{word}")).collect();
        let source = format!("c :: {} | last\n{{c * 125 lines}}", items.join(" | "));
        let text = Grammar::parse(&source).unwrap().roll(&seed.to_string()).unwrap();
        let mut drawn: Vec<&str> = text.lines().take_while(|line| *line != "{c}").collect();
        drawn.sort();
        let possible = weights.iter().filter(|(weight, _)| *weight > 0).map(|(_, word)| format!("w{word}"));
        let possible: BTreeSet<String> = possible.chain(["last".into()]).collect();
        prop_assert_eq!(drawn, possible.iter().collect::<Vec<_>>());
    }

    #[test]
    fn a_reload_with_no_play_equals_a_fresh_load(versions in vec(source(), 2..5)) {
        let mut fixture = Fixture::new(&versions[0]);
        for version in &versions[1..] {
            fixture.save(version);
            let probe = "??state\n:seed 1\n:roll 5 (l0)(l1)(l2){l3}{l4}";
            prop_assert_eq!(fixture.enter(probe), Fixture::new(version).enter(probe));
        }
    }

    #[test]
    fn stepping_to_the_end_equals_rolling(before in vec(command(), 0..4), text in text(), keys in vec(select(&["", "", "b"][..]), 0..9)) {
        let mut stepped = Fixture::new(LISTS);
        let mut rolled = Fixture::new(LISTS);
        for line in &before {
            stepped.enter(line);
            rolled.enter(line);
        }
        let expected = rolled.enter(&text);
        let mut last = stepped.enter(&format!(":step {text}"));
        for key in keys.into_iter().chain(["c"]) {
            if last.contains('\n') {
                last = stepped.enter(key);
            }
        }
        prop_assert_eq!(last, expected);
        prop_assert_eq!(everything(&mut stepped), everything(&mut rolled));
    }

    #[test]
    fn undoing_everything_restores_the_first_state_and_redoing_the_last(lines in vec(command(), 1..14)) {
        let mut fixture = Fixture::new(LISTS);
        fixture.enter("~mark");
        let first = everything(&mut fixture);
        fixture.enter("~start");
        fixture.enter_all(&lines);
        let last = (saved(&mut fixture), state(&mut fixture));
        // Each line made one change at most.
        let undid_start = (0..=lines.len()).any(|_| fixture.session.enter(":undo").remarks().contains("undid `~start`"));
        prop_assert!(undid_start);
        prop_assert_eq!(everything(&mut fixture), first);
        fixture.enter(":redo 99");
        prop_assert_eq!((saved(&mut fixture), state(&mut fixture)), last);
    }

    #[test]
    fn saving_and_resuming_changes_no_later_roll(before in vec(command(), 0..10), after in vec(command(), 1..8)) {
        let mut fixture = Fixture::new(LISTS);
        let mut resumed = Session::new("another seed");
        fixture.enter_all(&before);
        saved(&mut fixture);
        prop_assert_eq!(resumed.enter(&format!(":open {}", fixture.folder.path("s.json").display())).diagnostics().count(), 0);
        for line in after.iter().map(String::as_str).chain(["{card * 9}{k}{m}{m}(hero)"]) {
            prop_assert_eq!(resumed.enter(line).output(), fixture.session.enter(line).output(), "{}", line);
        }
    }

    #[test]
    fn no_reroll_loses_or_doubles_a_card(
        parts in vec(select(&["{card}", "(hand)", "{card * [[d3]]}", "(a | {card})", "(n)", "(f: p = {card})", "(if (m) = x: {card})", "(hand where (it) !~ c3)"][..]), 1..6),
        changes in vec(prop_oneof![
            (1..9).prop_map(|n| format!(":reroll {n}")),
            (1..6, 1..10).prop_map(|(n, k)| format!(":pick {n} {k}")),
            select(&[":reroll", ":reroll card", ":reroll hand", ":reroll held"][..]).prop_map(str::to_owned),
        ], 1..10),
    ) {
        let mut fixture = Fixture::new(&format!("{LISTS}\nheld <! {{card}}"));
        let mut shown = fixture.enter(&format!("(held) {}", parts.join(" ")));
        for change in changes {
            shown = Some(fixture.enter(&change)).filter(|text| !text.is_empty()).unwrap_or(shown);
            let all = format!("{shown} {}", fixture.enter(":roll 1 {card * 9}"));
            prop_assert!((1..=9).all(|card| all.matches(&format!("c{card}")).count() == 1), "{change}: {all}");
        }
    }

    #[test]
    fn a_session_file_with_any_value_changed_is_refused_or_works(lines in vec(command(), 1..8), at: usize, value in select(&["0", "-1", "99999999", "\"\"", "\"((\"", "[]", "null", "{}", "true"][..])) {
        let mut fixture = Fixture::new(LISTS);
        fixture.enter_all(&lines);
        let mut saved = saved(&mut fixture);
        let mut places = vec![String::new()];
        for next in 0.. {
            let Some(place) = places.get(next).cloned() else { break };
            let value = saved.pointer(&place).unwrap();
            places.extend(value.as_object().into_iter().flat_map(|map| map.keys()).map(|key| format!("{place}/{key}")));
            places.extend((0..value.as_array().map_or(0, Vec::len)).map(|index| format!("{place}/{index}")));
        }
        *saved.pointer_mut(&places[at % places.len()]).unwrap() = serde_json::from_str(value).unwrap();
        let saved = saved.to_string();
        fixture.folder.write("s.json", &saved);
        let typed = ":tree\n:reroll 1\n:reroll k\n:reroll hero\n:lock\n:pick 1.1 1\n:new\n:reroll\n??state\n:pools\n:reload\n:reset\n:undo 9\nalive";
        let outcome = fixture.folder.run_with(&["--session", "s.json"], typed);
        prop_assert!(outcome.out.ends_with("alive\n") || fixture.folder.read("s.json") == saved);
    }
}
