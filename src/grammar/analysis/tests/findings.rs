//! What `check` finds, and what it must leave alone.

use super::load_as;
use crate::grammar::analysis::{Finding, check, count_new};
use crate::source::limits::Limits;

fn findings(file: &str, source: &str) -> Vec<Finding> {
    check(&load_as(file, source).unwrap(), None, &Limits::default()).unwrap()
}

/// Each finding's code, line, and part of its message.
#[track_caller]
fn assert_finds(source: &str, expected: &[(&str, usize, &str)]) {
    let found: Vec<_> = findings("test.inv", source)
        .into_iter()
        .map(|finding| finding.diagnostic)
        .collect();
    let fits =
        |(found, &(code, line, words)): (&crate::source::Diagnostic, &(&str, usize, &str))| {
            (found.code(), found.line()) == (code, Some(line))
                && found.message().contains(words)
                && !found.hints().is_empty()
        };
    let shown: Vec<String> = found.iter().map(ToString::to_string).collect();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(fits),
        "{source}\n{shown:#?}"
    );
}

#[test]
fn sound_grammars_are_left_alone() {
    for source in [
        "a knife (1d4) (e.g. this) (3 * 4) (see page 9) (or not) coin(s) (sic) (note: a = b) [[Some Link]] (x.)",
        "n :: 2 | 3\n[[((n)+1)*(2d6)]] [[((n)-1)d4]] [[(3)]]",
        "hail :: hi (who)\n(hail: who = you)(pet <! cat | dog)(pet)",
        "pet :: cat | ox\ncat.cry :: mew\nox.cry :: low\nox.s :: kine\n(pet.cry.cap) (pet.s)",
        "k <! a | b\nof a a :: 1\nof b b :: 2\n(of (k) (k))",
        "k <! a | b\nintro a :: (spell (k))\nintro b :: none\nspell a :: zap\n(intro (k))",
        "n :: 1 | 1(n)\nroom 1 :: a\nroom 11 :: b\n(room (n))",
        "spare :: never printed, in a file with no output",
        "x :: a\n(x)\nx :: b\n(x)\nx <! (x)!\n(x)",
        "c :: a | b\nburnt <! {c}\n{c}",
        "x :: a | (x)(x)\n(x)",
        "x :: {x}{x}(x) | (x){x}\ny :: (y * [[d2-1]])\n(x)(y)",
        "x :: (y: y = end)\ny :: (x)\n(x)",
        "c :: a | b\nx :: {c}{c} | {c}\n(x){c}",
        "c :: a\n{c}\nc :: a\n{c}",
        "c :: a\nfill :: (c :: a)\n{c}(fill){c}",
        "kind <- (a) | (b)\na :: 1 | 2\nb :: 3\n(kind)",
        "d6  t\n---\na\nb\n\n(t)",
        "d6  t\n---\n1-4  a\nb\nc\n\n(t)",
        "d100  t\n---\n00-49  a\n50-99  b\n\n(t)",
        "d10  t\n---\n1-5  a\n6-9  b\n0  c\n\n(t)",
        "d66  t\n---\n11-36  a\n41-66  b\n\n(t)",
        "d4  t\n---\n0-2  a\n3-9  b\n\n(t @ [[d4+2]])",
        "_: it (_it)\n_it: is (it_is)\nit_is: so (so_)\nk <- (_)\n(k)",
    ] {
        assert_finds(source, &[]);
    }
    let tracery = r##"{"origin": "[#set#]#[b:#a#]c#", "set": "[a:x,y]", "c": "#b.s# (sic)"}"##;
    assert!(findings("test.json", tracery).is_empty());
    assert!(
        findings(
            "test.csv",
            "d2,Name,Note\n1,rope (frayed),long\n2,oil (lamp),dear\n"
        )
        .is_empty()
    );
}

#[test]
fn undefined_names_are_found_however_they_are_made() {
    assert_finds(
        "sword :: a\n(sword) (swrod)\n{treasure} (magic item)",
        &[
            ("undefined", 2, "did you mean `sword`"),
            ("undefined", 3, "`treasure`"),
            ("undefined", 3, "`magic item`"),
        ],
    );
    assert_finds(
        "job :: cook | spy\ngear of cook :: pan\n(gear of (job))",
        &[("undefined", 3, "`gear of spy`")],
    );
    assert_finds(
        "room 1 :: a\n(room [[d3]])",
        &[("undefined", 2, "`room 2` or `room 3`")],
    );
    assert_finds(
        "pet :: cat | ox\ncat.cry :: mew\nit <! (pet)\n(it.cry)",
        &[("undefined", 4, "`ox.cry`")],
    );
    assert_finds(
        "pet :: cat\n(pet) (pet.wings)",
        &[("undefined", 2, "`pet.wings`")],
    );
    assert_finds("[[(level)d6]]", &[("undefined", 1, "`level`")]);
    assert_finds("(pet)\npet :: cat", &[("undefined", 1, "yet")]);
}

#[test]
fn idle_definitions_are_found() {
    assert_finds(
        "a :: (b)\nb :: (a) | x\nc :: y\n(c)",
        &[("unused", 1, "`a`"), ("unused", 2, "`b`")],
    );
    assert_finds("x :: a\ny :: (x)\nx :: b\n(y)", &[("redefined", 3, "`x`")]);
    assert_finds(
        "x :: a\ny :: b\n(x)\nx :: b\n(y)\nx :: c\n(x)",
        &[("redefined", 6, "`x`")],
    );
    assert_finds(
        "c :: a | b\nk <- (c)\n(k)(m <- [[d6]])(m)",
        &[("lazy-selection", 2, "`k`"), ("lazy-selection", 3, "`m`")],
    );
}

#[test]
fn recursion_is_blamed_where_it_is() {
    assert_finds(
        "top :: (a) | x\na :: (b)(b)\nb :: (a) | 0  y\n(top)",
        &[("never-ends", 2, "`a` and `b`")],
    );
    assert_finds(
        "k :: a | b\na :: x((k))\nb :: (a * 2)\n(a)",
        &[("never-ends", 2, "`a` and `b`")],
    );
    // The least root of p = (p³ + 1) / 2 is the golden ratio less one.
    assert_finds(
        "top :: (top)(x) | y\nx :: (x)(x)(x) | a\n(top)",
        &[("explodes", 2, "61.8%")],
    );
    assert_finds(
        "x :: (y) | (y)(y) | (y)\ny :: 9  (x) | a\n(x)",
        &[("explodes", 1, "`x`")],
    );
    assert_finds("x :: (y)(y)(y)\ny :: (x) | 3  a\n(x)", &[]);
    assert_finds("x :: 51  (x)(x) | 49  a\n(x)", &[("explodes", 1, "96.1%")]);
    assert_finds("x :: (x * [[d2+1]]) | a\n(x)", &[("explodes", 1, "`x`")]);
}

#[test]
fn die_tables_must_cover_each_face_once() {
    assert_finds(
        "d10  t\n---\n2-4  a\n4-6  b\n9  c\n12  d\n\n(t)",
        &[
            ("die-gap", 1, "1, 7-8 and 10"),
            ("die-overlap", 4, "for 4"),
            ("die-range", 6, "never shows 12"),
        ],
    );
    assert_finds(
        "2d6  t\n---\n1-6  a\n7-11  b\n\n(t)",
        &[("die-gap", 1, "12"), ("die-range", 3, "1-6")],
    );
    assert_finds(
        "d66  t\n---\n11-26  a\n32-66  b\n\n(t)",
        &[("die-gap", 1, "31")],
    );
}

#[test]
fn certain_overdrawing_is_found_once() {
    assert_finds(
        "c :: a | a | b\nhand :: {c}{c}{c}\n(hand)",
        &[("overdrawn", 2, "holds 2 items")],
    );
    assert_finds(
        "c :: a | b\ntwo :: {c}{c} | {c * 2}\nk <! {c}\n(k)\n(two)",
        &[("overdrawn", 5, "at least 3")],
    );
    assert_finds(
        "c :: a | b\nhand :: {c}{c}{c}",
        &[("overdrawn", 2, "at least 3")],
    );
    assert_finds(
        "c :: a | b\n{c * [[d4+2]]}",
        &[("overdrawn", 2, "at least 3")],
    );
}

#[test]
fn a_finding_is_known_again_when_lines_move() {
    let before = findings("test.inv", "spare :: a\n(ghost)");
    assert_eq!(
        count_new(
            &before,
            &findings("test.inv", "-- moved\n\nso (ghost)\nspare :: b")
        ),
        0
    );
    assert_eq!(
        count_new(&before, &findings("test.inv", "(ghost) (ghost) (ghoul)")),
        2
    );
}
