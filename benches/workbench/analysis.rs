//! `check`, `odds` and `parse`, as whole processes.

use std::process::Command;

use crate::measure::{BINARY, Bench, row};
use crate::workloads::Workload;

const BUNDLED: [&str; 9] = [
    "tavern.inv",
    "tarot.inv",
    "treasure.inv",
    "poem.inv",
    "household.inv",
    "almanac.inv",
    "lighthouse.json",
    "fenland.md",
    "market.csv",
];

/// An item that starts with a number sets its whole list aside for the checks of slips.
fn slips(bench: &Bench) {
    let load = |first: &str| {
        let lists = Workload::wide(10_000).invocat_with(|index, item| match index {
            0 => format!("{first} {item}"),
            _ => item.to_owned(),
        });
        bench.write("slips.inv", lists);
        bench.cost(&["slips.inv", "-e", "(l0)"]).time.as_secs_f64()
    };
    row(
        "Loading 10,000 lists that might each hold a slip",
        format!(
            "{:.2} times as long as lists that cannot",
            load("1") / load("a")
        ),
    );
}

pub(crate) fn run(bench: &Bench) {
    slips(bench);
    for lists in [10_000, 100_000] {
        bench.write("wide.inv", Workload::wide(lists).invocat());
        row(
            &format!("`check` on {lists} lists"),
            bench.cost(&["check", "wide.inv"]),
        );
        let slips: String = (0..lists)
            .map(|n| format!("list{n} :: (lsit{n}) | (list{})\n", n + 1))
            .collect();
        bench.write("slips.inv", slips);
        row(
            &format!("`check` on {lists} lists, each with a misspelt name"),
            bench.cost(&["check", "slips.inv"]),
        );
    }
    let path = |name: &str| format!("{}/grammars/{name}", env!("CARGO_MANIFEST_DIR"));
    for name in BUNDLED {
        row(
            &format!("`odds` of `{name}`"),
            bench.cost(&["odds", &path(name)]),
        );
    }
    row(
        "`odds` of `[[100d6]]`",
        bench.cost(&["odds", "-e", "[[100d6]]"]),
    );
    row(
        "`odds` of three cards from 78",
        bench.cost(&["odds", &path("tarot.inv"), "-e", "{card * 3}"]),
    );
    for (name, text) in [
        ("tarot.inv", "(turn * 15 lines)"),
        ("treasure.inv", "(find * 35 lines)"),
    ] {
        let rolled = Command::new(BINARY)
            .args([&path(name), "-e", text, "-s", "1"])
            .output()
            .expect("a roll");
        let result = String::from_utf8_lossy(&rolled.stdout)
            .trim_end()
            .to_owned();
        let cost = bench.cost(&["parse", &path(name), "-e", text, "--text", &result]);
        row(
            &format!(
                "`parse` of {} characters of `{name}`",
                result.chars().count()
            ),
            cost,
        );
    }
}
