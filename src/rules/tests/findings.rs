//! What `check` finds, and what it leaves alone.

use super::{Loaded, lines};
use crate::rules::check;

fn findings(loaded: &Loaded) -> Vec<String> {
    lines(check(&loaded.program, &loaded.jobs))
}

#[test]
fn rules_that_can_never_match() {
    for (rules, line, why) in [
        (
            "R [S] [NOUN]\nR [NUON] [a]",
            3,
            "nothing puts `NUON` in the list",
        ),
        (
            "R [S] [A]\nR [A] [a]\nR [A] [b]",
            4,
            "another rule always rewrites `A` first",
        ),
        (
            "R [S] [a A]\nR [A] [x]\nR [a A] [b]",
            4,
            "another rule always rewrites `A` first",
        ),
        (
            "R [A] [a]\nR [S] [A]\nCONTROL ONE.PASS",
            2,
            "the passes are over before it meets `A`",
        ),
        ("R [S] [a]\nR [#B] []", 3, "nothing puts `B` in the list"),
        (
            "R [S] [A B]\nR [B] [b]\nR [#A B] []",
            4,
            "another rule always rewrites `B` first",
        ),
    ] {
        assert_eq!(
            findings(&Loaded::saying(rules)),
            [format!("{line}: this rule can never match: {why}")]
        );
    }
}

#[test]
fn procedures_that_cannot_or_may_not_finish() {
    for (rules, finding) in [
        (
            "R [S] [(A [b A])]\nR [A] [a B]\nR [B] [(A B)]",
            "3: `S` can never finish once it has `A` and `B`",
        ),
        (
            "CONTROL RESCAN ONE.PASS\nR [S] [a S]",
            "3: `S` can never finish once it has `S`",
        ),
        (
            "R [S] [a b]\nR [a b] [a b c]",
            "3: `S` can never finish once it has `a b`",
        ),
        (
            "R [S] [c a b]\nR [a b] [b a]\nR [b a] [a b]",
            "3: `S` can never finish once it has `a b` and `b a`",
        ),
        (
            "R [S] [a x b]\nR [a * b] [b * a]\nR [b * a] [a * b]",
            "3: `S` can never finish once it has `a * b` and `b * a`",
        ),
        (
            "R [S] [([S S S] a)]",
            "2: `S` may grow for ever: it finishes 61.8% of the time",
        ),
        (
            "CONTROL RESCAN\nR.ONCE [S] [(a [b S])]",
            "3: `S` may grow for ever",
        ),
    ] {
        assert_eq!(findings(&Loaded::saying(rules)), [finding]);
    }
}

#[test]
fn words_that_the_turtle_or_the_player_would_not_know() {
    let text = "TO S\nR [S] [(HOPS [FD 1]) A]\nEND\nTO A\nSKIP A\nEND\nTO T\nR [T] [(C Z) Q]\nEND\nDRAW S\nPLAY T";
    let expected = [
        "8: `Z` is not a note or a length",
        "4: `A` can never finish: it always calls itself",
        "5: the turtle does not know `SKIP`",
        "2: the turtle does not know `HOPS`",
    ];
    assert_eq!(findings(&Loaded::sound(text)), expected);
}

#[test]
fn sound_procedures_get_no_finding() {
    for rules in [
        "R [S] [([S S] a)]",
        "R.ONCE [S] [([S S S S] a)]",
        "R [S] [a b]\nR [a b] [b a]\nR [b a] [([a b] c)]",
        "CONTROL PASSES 9\nR [S] [a b]\nR [a b] [b a]\nR [b a] [a b]",
        "R [S] [b b a a]\nR [b a] [a b]",
        "CONTROL PASSES 5\nR [S] [S S]",
        "R [S] [A]\nR [A] [a B]\nR [B] [A]\nR [A] [a]",
        "R [S] [stop A]\nR [stop A] [a]\nR [A] [A A]",
        "R [S] [< A >]\nR [< * >] []\nR [A] [A A]",
        "R [S] [A]\nR [#A] [b #A B]\nR [B] [c]",
    ] {
        assert_eq!(findings(&Loaded::saying(rules)), [""; 0], "{rules}");
    }
    assert_eq!(
        findings(&Loaded::sound(
            "TO S\nR [S] [MARK L]\nR [L] [(x y)]\nEND\nDRAW S"
        )),
        [""; 0]
    );
}
