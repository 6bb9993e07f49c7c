//! Running procedures backwards.

use super::{Loaded, limits};
use crate::rules::{Parse, parse_words};
use crate::source::Diagnostic;

fn parse(rules: &str, text: &str) -> Result<Parse, Diagnostic> {
    parse_words(&Loaded::saying(rules).jobs[0], text, &limits())
}

#[test]
fn the_chance_is_that_of_every_way_together() {
    let root_five = 5_f64.sqrt();
    for (rules, text, wanted) in [
        ("R [S] [(a a b)]", "a", 2.0 / 3.0),
        ("R [S] [(a [S S])]", "a a a a", 5.0 / 128.0),
        ("R [S] [(a [S b])]", "a b b", 0.125),
        ("R [S] [(S T a)]\nR [T] [(S b)]", "a", 2.0 / 3.0),
        ("R [S] [([] [S S])]", "", 1.0),
        ("R [S] [([] a [S S])]", "", (3.0 - root_five) / 2.0),
        ("R [S] [([] a [S S])]", "a", 1.0 / root_five),
        ("R [S] [(a X)]\nR [X] [X]", "a", 0.5),
        ("R [X] [early]\nR [S] [X]\nR [X] [late]", "late", 1.0),
        ("R [S] [X X]\nR.ONCE [X] [(a b b)]", "b b", 2.0 / 3.0),
        ("R.ONCE [S] [(o [S S])]", "o o o o o o o o", 0.0625),
        (
            "CONTROL PASSES 2\nR [S] [X X]\nR.ONCE [X] [(X a)]",
            "a a",
            0.75,
        ),
        ("R [S] [X X ([] S)]\nR.ONCE [X] [(a b)]", "a a b b", 0.0625),
        (
            "CONTROL PROSE\nR [S] [(well, [well ,]) (a b)]",
            "Well, a",
            0.5,
        ),
        ("CONTROL PASSES 2\nR [S] [(a [b S])]", "b b S", 0.25),
        ("CONTROL ONE.PASS RESCAN\nR [S] [(a [b S])]", "b b a", 0.125),
    ] {
        let Ok(Parse::Match { chance, .. }) = parse(rules, text) else {
            panic!("{rules}: {text}")
        };
        assert!(
            (chance.to_f64() - wanted).abs() < 1e-12,
            "{rules}: {chance}, not {wanted}"
        );
    }
}

#[test]
fn a_match_has_its_tree() {
    let Ok(Parse::Match { tree, .. }) = parse(
        "R [S] [N (sees hears) N]\nR [N] [([a cat] [])]",
        "hears a cat",
    ) else {
        panic!()
    };
    let shown: Vec<_> = tree
        .iter()
        .map(|branch| format!("{} {} = {}", branch.depth, branch.label, branch.text))
        .collect();
    assert_eq!(
        shown,
        [
            "0 S = hears a cat",
            "1 N = ",
            "1 (sees hears) = hears",
            "1 N = a cat"
        ]
    );
}

#[test]
fn a_mismatch_says_how_far_it_got() {
    let rules = "R [S] [the (cat dog [rat X]) ([] purrs)]\nR [X] [X]";
    for (text, wanted) in [
        ("the cow", "the /cat dog/false"),
        ("the cat sat", "the cat /purrs/true"),
        ("", "/the/false"),
    ] {
        let Ok(Parse::Mismatch {
            matched,
            expected,
            could_end,
        }) = parse(rules, text)
        else {
            panic!("{text}")
        };
        assert_eq!(
            format!("{}/{}/{could_end}", &text[..matched], expected.join(" ")),
            wanted
        );
    }
}

#[test]
fn ambiguity_takes_polynomial_time() {
    assert!(matches!(
        parse("R [S] [(a [S S])]", &("a ".repeat(50) + "b")),
        Ok(Parse::Mismatch { .. })
    ));
}

#[test]
fn other_kinds_of_rule_are_refused_by_name() {
    for (rule, name) in [
        ("R [S a] []", "several"),
        ("R [S * a] []", "*"),
        ("R [#S] []", "#"),
    ] {
        let error = parse(rule, "a").unwrap_err();
        assert!(
            error.code() == "unsupported" && error.message().contains(name),
            "{error}"
        );
    }
}

#[test]
fn a_chance_too_small_for_a_float_keeps_its_size() {
    let Ok(Parse::Match { chance, .. }) = parse("R [S] [(a [S a])]", &"a ".repeat(2000)) else {
        panic!()
    };
    assert!((chance.log10() + 2000.0 * 2_f64.log10()).abs() < 1e-6);
}
