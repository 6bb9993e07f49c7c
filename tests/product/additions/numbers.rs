//! Decimal weights, percentages, rows by range, and sums with references in them.

use crate::harness::grammar;
use crate::language::{gives, has_odds};

#[test]
fn decimals_and_percentages_are_weights() {
    has_odds("(0.5  a | 1.5\tb | c)", &[("a", 1), ("b", 3), ("c", 2)]);
    has_odds("(40%  a | 2  b | c)", &[("a", 2), ("b", 2), ("c", 1)]);
    has_odds("(12.5%  a | 37.5%  b)", &[("a", 1), ("b", 3)]);
    gives(
        "a :: 0.5 kg\nb :: 50% - off\nc :: 1.2.3  x\n(a), (b), (c)",
        "0.5 kg, 50% - off, 1.2.3  x",
    );
    grammar("hat :: 70%  cap | 40%  crown")
        .run(&["main.inv"])
        .status(1)
        .says("more than 100");
}

#[test]
fn rows_that_all_have_ranges_go_by_them() {
    let ages = "age\n---\n18-30  young\n41-60  grown\n61+  old\n\n";
    gives(
        &format!("{ages}(age @ 1) (age @ 35) (age @ 41) (age @ 200)"),
        "young young grown old",
    );
    gives("t :: 11-12  a | b\n(t @ 3)", "b");
}

#[test]
fn sums_take_references() {
    gives(
        "p :: 2.5\nn :: 2\n[[1.5 * (p)]] [[round(p)]] [[max((n), (p))]] [[ceil((p) ÷ 2)]] [[max((n)d1>=1, 1)]] [[(n)d1[fire]]]",
        "3.75 3 2.5 2 2 2",
    );
    let faces = grammar("sides :: 66\n[[d(sides)]]").results(&["main.inv"], 200);
    assert!(faces.iter().any(|face| face.len() == 1));
}

#[test]
fn a_count_must_be_whole() {
    gives("x :: a\n(x * 1.5) (x * [[round(1.5)]])", "(x * 1.5) a, a");
}

#[test]
fn dice_that_cannot_stop_are_an_error() {
    grammar("[[3d6r<7]]")
        .run(&["main.inv"])
        .status(1)
        .says("for ever");
}

#[test]
fn a_decimal_total_is_kept_through_a_save_and_a_reroll() {
    let folder = grammar("x :: a | b");
    let first = folder.prompt(&["main.inv"], "[[d1000 + 0.25]] (x)\n:save s.json\n");
    let second = folder.prompt(&[], ":open s.json\n:reroll 2\n");
    let total = |text: &str| text.split(' ').next().unwrap().to_owned();
    assert_eq!(total(&first.out), total(&second.out));
}
