//! Invocat at and past its limits: a result or a short refusal, never a crash.

use crate::harness::{Folder, Outcome, grammar};

#[track_caller]
fn refuses(source: &str, why: &str) -> Outcome {
    let outcome = grammar(source)
        .run(&["main.inv", "--max-steps", "200000", "-s", "1"])
        .status(1)
        .prints("")
        .says(why);
    assert!(outcome.err.len() < 40_000);
    outcome
}

#[test]
fn brackets_nest_to_256() {
    for (open, close) in [
        ("(", ")"),
        ("{", "}"),
        ("(a | ", ")"),
        ("[[1+", "]]"),
        ("(k <! ", ")"),
        ("(x: p = ", ")"),
        ("(x * ", ")"),
    ] {
        let nested = |depth| format!("x :: x\n{}x{}", open.repeat(depth), close.repeat(depth));
        grammar(&nested(256)).run(&["main.inv"]).status(0);
        // A library's caller may have only a small thread's stack.
        assert!(invocat::Grammar::parse(&nested(256)).is_ok());
        refuses(&nested(258), "limit of 256");
        refuses(&nested(50_000), "limit of 256");
    }
}

#[test]
fn unclosed_brackets_are_text_however_many() {
    for bracket in ["(", "}", "[[", "({", "(a <! "] {
        let text = bracket.repeat(50_000) + "x";
        let outcome = grammar(&text)
            .run(&["main.inv"])
            .status(0)
            .prints(&text)
            .says("more warnings");
        assert!(outcome.err.len() < 40_000);
    }
}

#[test]
fn errors_past_fifty_are_counted() {
    assert_eq!(
        refuses(&"x ::\n".repeat(1000), "and 950 more errors")
            .err
            .matches("has no items")
            .count(),
        50
    );
}

#[test]
fn recursion_works_at_any_depth() {
    let chain: String = (0..30_000)
        .map(|n| format!("l{n} :: <(l{}.lower)>\n", n + 1))
        .collect();
    let source = format!("{}l30000 :: .\n(l0)", chain.replace(".lower", ""));
    assert_eq!(
        grammar(&source).run(&["main.inv"]).status(0).out.len(),
        60_002
    );
    refuses(
        &format!("{chain}l30000 :: .\n(l0)"),
        "limit of 200,000 steps",
    );
}

#[test]
fn every_way_of_going_round_names_its_cycle() {
    for item in [
        "(x)",
        "a(x)b",
        "(x.s)",
        "((x))",
        "(k <! (x))",
        "(x * 2)",
        "(x: p = a)",
        "[[(x)]]",
        "((x) | (x))",
        "(x)(x)(x) | (x)",
    ] {
        refuses(&format!("x :: {item}\n(x)"), "going round x → x");
    }
}

#[test]
fn the_step_limit_is_exact() {
    let folder = grammar("x :: a\n(x)(x)(x)[[2d6]]");
    folder.run(&["main.inv", "--max-steps", "5"]).status(0);
    folder
        .run(&["main.inv", "--max-steps", "4"])
        .status(1)
        .says("limit of 4 steps");
}

#[test]
fn text_cannot_double_for_ever() {
    let source = format!("a <! 0123456789abcdef\n{}", "a <! (a)(a)\n".repeat(60));
    grammar(&source)
        .run(&["main.inv"])
        .status(1)
        .says("limit of 64 MiB")
        .says("main.inv:24");
    assert_eq!(
        grammar(&source)
            .prompt(&["main.inv"], "")
            .err
            .matches("limit of 16 MiB")
            .count(),
        2
    );
}

#[test]
fn absurd_dice_and_counts_are_refused() {
    for text in [
        "[[999999999999d6]]",
        "[[d1!]]",
        "(x * 999999999999)",
        "{x * 9223372036854775807 joined}",
        "[[99999999d6kh1]]",
    ] {
        refuses(&format!("x :: \\e\n{text}"), "limit");
    }
    refuses("100d6  t\n---\n100-600  a", "64 bits");
}

#[test]
fn a_long_sum_is_only_long() {
    Folder::new()
        .run_with(&[], format!("[[{}1]]", "d1+".repeat(50_000)))
        .prints("50001");
}

#[test]
fn a_large_weighted_deck_can_be_drawn_whole() {
    let rows: String = (0..20_000)
        .map(|n| format!("{}  c{n}\n", n % 7 + 1))
        .collect();
    let outcome = grammar(&format!("deck\n---\n{rows}\n{{deck * 20000 lines}}"))
        .run(&["main.inv"])
        .quietly();
    assert_eq!(
        outcome
            .lines()
            .into_iter()
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        20_000
    );
}

#[test]
fn a_long_session_does_not_fill_its_working_memory() {
    let source = format!(
        "big :: {}\ncard :: a | b\nkept <! {{card}}\nf :: .",
        "x".repeat(4 << 20)
    );
    let lines = format!(
        "(kept)\n{}(kept){{card}}{{card}}",
        "(f: p = (big))\n".repeat(60)
    );
    let outcome = grammar(&source).prompt(&["main.inv"], &lines).status(0);
    assert_eq!(
        outcome.lines()[61],
        if outcome.lines()[0] == "a" {
            "ab{card}"
        } else {
            "ba{card}"
        }
    );
}
