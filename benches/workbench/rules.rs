//! Rewrite rules: the snowflake, passes at two sizes, and absurd input at the default limits.

use crate::measure::{BINARY, Bench, row};
use crate::workloads::MANY;

const TURTLE: &str = "TO F\nFD 1\nEND\nTO L\nLT 60\nEND\nTO R\nRT 120\nEND\nDRAW S";

fn procedure(lines: &str) -> String {
    format!("TO S\n{lines}\nEND\n")
}

pub(crate) fn run(bench: &Bench) {
    let flake = procedure("CONTROL PASSES 9\nR [S] [F R F R F R]\nR [F] [F L F R F L F]") + TURTLE;
    bench.write("flake.rules", flake);
    row(
        "A snowflake of 3 × 4^9 sides, as SVG",
        bench.cost(&["flake.rules", "-o", "flake.svg"]),
    );
    bench.write(
        "sentences.rules",
        include_str!("../../grammars/sentences.rules"),
    );
    row(
        "100,000 runs of `sentences.rules`, one thread",
        bench.cost(&["sentences.rules", "-n", "100000", "--jobs", "1"]),
    );
    for (label, rule) in [
        ("RESCAN", "R [go a] [go]"),
        ("RESCAN and `*`", "R [go * a] [go *]"),
    ] {
        for thousands in [100, 1000] {
            let words = format!(
                "R [S] [go{}]\nR [K] [{}]",
                " K".repeat(thousands),
                "a ".repeat(1000)
            );
            bench.write(
                "pass.rules",
                procedure(&format!("CONTROL RESCAN\n{words}\n{rule}")),
            );
            row(
                &format!("A pass with {label} over {thousands} thousand words"),
                bench.cost(&["pass.rules"]),
            );
        }
    }
    absurd_input(bench);
}

fn absurd_input(bench: &Bench) {
    let lines = |count, line: fn(usize) -> String| (0..count).rev().map(line).collect::<String>();
    let drawing = |commands: &str| procedure(commands) + "DRAW S";
    let cases = [
        (
            "500,000 unclosed brackets",
            procedure(&format!("R [S] {}", "[(".repeat(250_000))),
        ),
        (
            "200,000 rules, each feeding the one above",
            procedure(&(lines(MANY, |n| format!("R [{n}] [a {}]\n", n + 1)) + "R [S] [0]")),
        ),
        (
            "20,000 misspelt names among 20,000",
            lines(20_000, |n| format!("TO VERSE{n}\nEND\nSAY VESRE{n}\n")),
        ),
        (
            "A rule that scans its own growth",
            procedure("CONTROL RESCAN\nR [S] [S S]"),
        ),
        ("Two rules in a cycle", procedure("R [S] [T]\nR [T] [S]")),
        (
            "Growth at both ends of a list",
            procedure("R [S] [A B]\nR [A] [A a]\nR [B] [b B]"),
        ),
        (
            "A wildcard that doubles",
            procedure("R [S] [< a >]\nR [< * >] [< * * >]"),
        ),
        (
            "A transformation that feeds itself",
            procedure("R [S] [A]\nR [#A] [#A A]"),
        ),
        (
            "A turtle procedure that calls itself",
            drawing("FD 1 RT 1 S"),
        ),
        (
            "An absurd `REPEAT` of a 200,000-term sum",
            drawing(&format!("REPEAT 1e20 [FD 1{}]", "+1".repeat(MANY))),
        ),
    ];
    for (label, source) in cases {
        bench.write("case.rules", source);
        row(label, bench.once(BINARY, &["case.rules", "-s", "1"]));
    }
}
