//! Importing at two sizes, training on 10 MB, and absurd files of each imported kind.

use std::process::Command;

use crate::measure::{BINARY, Bench, row};
use crate::workloads::MANY;

const TEXT_BYTES: usize = 10_000_000;

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

/// Words whose frequencies fall off as those of a real language do, from a vocabulary of 50,000.
fn prose() -> String {
    let mut text = String::new();
    let mut state = 1_u64;
    while text.len() < TEXT_BYTES {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        let mut rank = 50_000_f64.powf((state >> 40) as f64 / f64::from(1 << 24)) as usize;
        while rank > 0 {
            text.extend([b"bdfgklmnprstvz"[rank % 14], b"aeiou"[rank / 14 % 5]].map(char::from));
            rank /= 70;
        }
        text.push_str(if (state >> 32).is_multiple_of(15) {
            ". "
        } else {
            " "
        });
    }
    text
}

pub(crate) fn run(bench: &Bench) {
    for (label, size) in [("10,000", 10_000), ("100,000", 100_000)] {
        let symbols = repeated(size, |n| format!(r##""s{n}": ["a #s{}.s#", "b"],"##, n / 2));
        for (kind, file, text) in [
            (
                "Tracery symbols",
                "t.json",
                format!(r#"{{{symbols} "s0": "c", "origin": "d"}}"#),
            ),
            (
                "Markdown rows",
                "t.md",
                "|Roll|A|\n|-|-|\n".to_owned() + &repeated(size, |n| format!("|{n}|row {n}|\n")),
            ),
            (
                "CSV rows",
                "t.csv",
                "Roll,A,B\n".to_owned() + &repeated(size, |n| format!("{n},a {n},\"b, {n}\"\n")),
            ),
            (
                "numbered lines",
                "t.txt",
                repeated(size, |n| format!("{n}. row {n}\n")),
            ),
        ] {
            bench.write(file, text);
            row(
                &format!("Importing {label} {kind}"),
                bench.cost(&[file, "-s", "1"]),
            );
        }
    }
    for (label, text) in [
        ("prose", prose()),
        (
            "words that never repeat",
            repeated(TEXT_BYTES / 8, |n| format!("{n:07} ")),
        ),
    ] {
        bench.write("text", text);
        row(
            &format!("Training on 10 MB of {label}"),
            bench.cost(&["train", "text"]),
        );
        let trained = Command::new(BINARY)
            .arg("train")
            .arg(bench.path("text"))
            .output()
            .expect("a chain");
        bench.write("chain.inv", trained.stdout);
        row(
            "Loading and running that chain",
            bench.once(BINARY, &["chain.inv", "-s", "1"]),
        );
    }
    let origin = |rule: String| format!(r#"{{"a": "x", "origin": "{rule}"}}"#);
    for (label, file, text) in [
        (
            "200,000 nested Tracery actions",
            "t.json",
            origin("[a:".repeat(MANY) + &"]".repeat(MANY)),
        ),
        (
            "Tracery that pushes for ever",
            "t.json",
            origin("[a:b]#origin#".into()),
        ),
        (
            "A Tracery `replace` that multiplies its text",
            "t.json",
            origin(format!("#a{}#", ".replace(x,xxxx)".repeat(40))),
        ),
        (
            "200,000 nested JSON arrays",
            "t.json",
            format!(r#"{{"a": {}"#, "[".repeat(MANY)),
        ),
        (
            "200,000 unclosed quotes in CSV",
            "t.csv",
            "\"a\n".repeat(MANY),
        ),
        ("A CSV row of 200,000 cells", "t.csv", "a,".repeat(MANY)),
        (
            "200,000 brackets and bars in a Markdown cell",
            "t.md",
            format!("|A|\n|-|\n|{}", "(|".repeat(MANY)),
        ),
    ] {
        bench.write(file, text);
        row(label, bench.once(BINARY, &[file, "-s", "1"]));
    }
}
