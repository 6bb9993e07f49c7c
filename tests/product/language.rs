//! The 2017 language.

use crate::harness::{Folder, assert_odds, grammar};

#[track_caller]
pub(crate) fn gives(source: &str, text: &str) {
    grammar(source)
        .run(&["main.inv", "-s", "1"])
        .status(0)
        .prints(text);
}

#[track_caller]
pub(crate) fn has_odds(source: &str, weights: &[(&str, u32)]) {
    assert_odds(&grammar(source).results(&["main.inv"], 6000), weights);
}

#[test]
fn names_are_compared_trimmed_spaced_and_composed() {
    gives(
        "old \t Zo\u{eb}\u{a0}lamp :: lit\n(  old Zoe\u{308} lamp )",
        "lit",
    );
    gives(
        "क्षत्रिय :: sword\nwho’s there?! :: me\n(क्षत्रिय) (who’s there?!)",
        "sword me",
    );
    gives("moth :: grey\n(Moth)", "(Moth)");
}

#[test]
fn a_definition_takes_effect_only_from_its_own_line() {
    gives(
        "(late)\nlate :: here\n(late)\nlate :: again\n(late)",
        "(late)\nhere\nagain",
    );
    gives(
        "early <! (late)\nlate :: here\n(early) (late)",
        "(late) here",
    );
    let folder = grammar("(late)\nlate :: here\n{late}");
    assert_eq!(folder.results(&["main.inv"], 3), ["(late)\nhere"; 3]);
}

#[test]
fn comments_need_exactly_two_hyphens_and_a_blank() {
    gives(
        "up-- gone\nup --\nup--\nup --down\nup ---\tdown\nup \\-- down\nup \\\\-- gone",
        "up\nup\nup--\nup --down\nup ---\tdown\nup -- down\nup \\",
    );
}

#[test]
fn lines_join_at_a_backslash() {
    gives(
        "bell \\  \n\t book \\ -- and\n candle\nkept\\\\\nlast \\",
        "bell book candle\nkept\\\nlast",
    );
}

#[test]
fn escapes() {
    gives(r"\s\[\[d6\]\]\e \q \é \:\:\r\s", " [[d6]] \\q \\é ::\r ");
    gives(r"(aside \| with a bar)", "(aside | with a bar)");
    gives("x :: \\e\n<(x)>", "<>");
}

#[test]
fn stray_brackets_are_text_and_do_not_hide_references() {
    gives(
        "x :: y\n{ (x) :-( and {x}\n) ( ) {} () (x)",
        "{ y :-( and y\n) ( ) {} () (x)",
    );
    has_odds("face :: :( | :/\n(face)", &[(":(", 1), (":/", 1)]);
}

#[test]
fn an_undefined_computed_name_is_printed_as_written_and_draws_nothing() {
    gives(
        "card :: ace\n(see the {card}) {card}",
        "(see the {card}) ace",
    );
    gives(
        "suit :: red\nred cards :: ten\n{(suit) cards} {(suit) cards}",
        "ten {(suit) cards}",
    );
}

#[test]
fn the_four_operators() {
    let lists = "n :: 1 | 2\n";
    has_odds(
        &format!("{lists}k <- (n)\n(k)(k)"),
        &[("11", 1), ("12", 1), ("21", 1), ("22", 1)],
    );
    has_odds(
        &format!("{lists}k <! 3  (n) | x\n(k)(k)"),
        &[("11", 3), ("22", 3), ("xx", 2)],
    );
    has_odds(
        &format!("{lists}k :! 3  a{{n}} | b\n(k)"),
        &[("a1", 3), ("a2", 3), ("b", 2)],
    );
    gives("k :! a | a\n{k}{k}", "a{k}");
    gives("k <! a\nk <! (k)(k)\n{k}(k)", "aa(k)");
}

#[test]
fn draws_follow_the_weights_that_are_left() {
    has_odds(
        "c :: 2  a | b | 0  never | c\n{c}{c}",
        &[
            ("ab", 3),
            ("ac", 3),
            ("ba", 2),
            ("bc", 1),
            ("ca", 2),
            ("cb", 1),
        ],
    );
    gives("c :: a | 0  never\n{c}{c}(c)", "a{c}(c)");
}

#[test]
fn tables() {
    has_odds(
        "t\n===\none\n  two\n-- aside\nthree\n---\n2  four\n===\n(t)",
        &[("one two three", 1), ("four", 2)],
    );
    has_odds(
        "t\n---\n2 / a\n3-1 - b\n===\n4\u{a0}\u{a0}c\n-1  d\n\n(t)",
        &[("a", 2), ("b", 3), ("c", 4), ("-1  d", 1)],
    );
    gives("not: a name\n---\nrow\n\n=====", "not: a name\nrow");
}

#[test]
fn die_tables_weigh_as_printed() {
    let table = |head: &str, rows: &str| format!("{head}\n---\n{rows}\n\n(t)");
    has_odds(
        &table("D6 / t", "1  a\n5+  b\nc"),
        &[("a", 1), ("b", 2), ("c", 1)],
    );
    has_odds(
        &table("d100  t", "00-24  a\n25-99  b"),
        &[("a", 1), ("b", 3)],
    );
    has_odds(&table("d10  t", "1-8  a\n9-0  b"), &[("a", 4), ("b", 1)]);
    has_odds(
        &table("4dF  t", "-4 to -2  a\n-1  b\n0+  c"),
        &[("a", 15), ("b", 16), ("c", 50)],
    );
    has_odds(
        &table("2d6+1  t", "3  a\n4-8  b\n9-20  c"),
        &[("a", 1), ("b", 20), ("c", 15)],
    );
    has_odds(&table("d66  t", "1-11  a\n12-66  b"), &[("a", 1), ("b", 5)]);
    has_odds(
        &table("d66  t", "11-31  a\n32+  b"),
        &[("a", 13), ("b", 23)],
    );
}

#[test]
fn loading_runs_definitions_once_and_prints_nothing() {
    let folder = grammar(":load parts/a.inv\n:load parts/../parts/a.inv\n(kept) {c}").with(
        "parts/a.inv",
        ":load ../main.inv\nc :: one | two\n(kept <! x){c}{c}",
    );
    assert_odds(
        &folder.results(&["main.inv"], 200),
        &[("x one", 1), ("x two", 1)],
    );
}

#[test]
fn each_warning_is_given_once_however_many_runs_meet_it() {
    let outcome = grammar("c :: a\n{c}{c}")
        .run(&["main.inv", "-n", "50000", "--jobs", "3"])
        .status(0);
    assert_eq!(outcome.err.matches("nothing left").count(), 1);
}

#[test]
fn a_typo_is_named_even_if_no_roll_reaches_it() {
    grammar("lantern :: lit\nrare :: fine | 0  (lantren)\n(rare)")
        .run(&["main.inv"])
        .status(0)
        .says("did you mean `lantern`?");
}

#[test]
fn files_read_the_same_however_they_are_saved() {
    let clean = "d4  thé\n---\n1–4  crème \\\n  brûlée\n\n(thé)\n";
    let utf16 = |text: &str| {
        [0xff, 0xfe]
            .into_iter()
            .chain(text.encode_utf16().flat_map(u16::to_le_bytes))
            .collect()
    };
    let legacy = encoding_rs::WINDOWS_1252.encode(clean).0.into_owned();
    for bytes in [
        utf16(&clean.replace('\n', "\r\n")),
        legacy,
        clean.replace('\n', "\r").into(),
        clean.replace('\n', " \t\n").into(),
    ] {
        Folder::new()
            .with("t.inv", bytes)
            .run(&["t.inv"])
            .prints("crème brûlée")
            .quietly();
    }
}

#[test]
fn every_bundled_grammar_runs_without_a_warning() {
    for file in crate::harness::files_in("grammars") {
        Folder::new()
            .run(&[file.to_str().unwrap(), "-n", "20", "-s", "1"])
            .quietly();
    }
}
