//! Absurd Invocat input, at the default limits.

use crate::measure::{BINARY, Bench, row};
use crate::workloads::{MANY, lines};

pub(crate) fn run(bench: &Bench) {
    let deck = lines(MANY, |n| format!("{}  card {n}", 1 + n % 9));
    let cases = [
        (
            "500,000 nested brackets",
            format!("{}x{}", "(".repeat(500_000), ")".repeat(500_000)),
        ),
        ("500,000 unclosed brackets", "({[[".repeat(170_000)),
        (
            "200,000 lists, each inside the last",
            lines(MANY, |n| format!("l{n} :: <(l{})>", n + 1)) + "(l0)",
        ),
        (
            "Drawing a 200,000-card weighted deck",
            format!("deck\n---\n{deck}\n{{deck * {MANY}}}"),
        ),
        (
            "Text that doubles with each statement",
            format!("a <! text\n{}", "a <! (a)(a)\n".repeat(99)),
        ),
        ("Endless recursion", "x :: (x)(x)\n(x)".into()),
        (
            "Endless recursion through every addition",
            "x :: (k <! (x.s * [[d1]]: p = (a | b)))\n(x)".into(),
        ),
        (
            "Endless recursion through a computed name",
            "n :: x\nx :: ((n))\n(x)".into(),
        ),
        (
            "A modifier on ever longer text",
            lines(20_000, |n| format!("l{n} :: ox of (l{}.title.s)", n + 1)) + "(l0)",
        ),
        ("`[[999999999999d6]]`", "[[999999999999d6]]".into()),
        ("`[[9999999d6kh3]]`", "[[9999999d6kh3]]".into()),
        ("`[[d1!]]`", "[[d1!]]".into()),
        (
            "`(x.a * 999999999999)`",
            "x :: ewe\n(x.a * 999999999999)".into(),
        ),
        (
            "20,000 misspelt names among 20,000",
            lines(20_000, |n| format!("treasure {n} :: (traesure {n})")),
        ),
        (
            "Dice with 200,000 terms",
            format!("[[{}1]]", "d6+".repeat(MANY)),
        ),
        ("A binary file", "\0\x01\x02".repeat(10_000_000)),
    ];
    for (label, source) in cases {
        bench.write("case.inv", source);
        row(label, bench.once(BINARY, &["case.inv", "-s", "1"]));
    }
}
