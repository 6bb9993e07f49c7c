//! Start-up, and what weights, draws and selections cost beside plain picks.

use crate::measure::{Bench, millis, row};
use crate::workloads::{WordMaker, Workload};

const RUNS: u32 = 2_000_000;
const LISTS: usize = 6;

pub(crate) fn run(bench: &Bench) {
    bench.write("tiny.inv", "who :: world | moon\nhello, (who)");
    row(
        "Start-up: a two-line grammar, whole process",
        millis(bench.cost(&["tiny.inv"]).time),
    );

    let time = |source: &str, text: &str| {
        bench.write("picks.inv", source);
        bench
            .cost(&[
                "picks.inv",
                "-e",
                text,
                "-s",
                "1",
                "--jobs",
                "1",
                "-n",
                &RUNS.to_string(),
            ])
            .time
            .as_secs_f64()
    };
    let loot = Workload::loot();
    let plain = time(&loot.invocat(), "(l0)");
    let weighted = time(
        &loot.invocat_with(|index, item| format!("{}  {item}", 1 + index % 4)),
        "(l0)",
    );
    row(
        "`loot` with every list weighted",
        format!("{:.1} times the plain time", weighted / plain),
    );
    let drawn = time(
        &loot.invocat_with(|_, item| item.replace('(', "{").replace(')', "}")),
        "{l0}",
    );
    row(
        "`loot` with every pick a draw",
        format!("{:.1} times the plain time", drawn / plain),
    );

    // Twelve picks from lists of twenty words, made in different ways.
    const UNWEIGHTED: &[&str] = &[""];
    const WEIGHTED: &[&str] = &["1  ", "2  ", "5  "];
    let lists = |weights: &[&str]| {
        let mut maker = WordMaker::new();
        let mut item = |index: usize| {
            let weight = weights[index % weights.len()];
            format!("{weight}{}{index}", maker.words(2))
        };
        (0..LISTS)
            .map(|list| {
                format!(
                    "w{list} :: {}\n",
                    (0..20).map(&mut item).collect::<Vec<_>>().join(" | ")
                )
            })
            .collect::<String>()
    };
    let text = |pattern: &str| {
        (0..LISTS)
            .map(|list| pattern.replace('N', &list.to_string()))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let plain = time(&lists(UNWEIGHTED), &text("(wN) (wN)"));
    row(
        "A plain pick, with its share of the run's set-up",
        format!(
            "{:.1} ns",
            plain * 1e9 / f64::from(RUNS) / (2 * LISTS) as f64
        ),
    );
    for (label, weights, pattern) in [
        ("A weighted pick", WEIGHTED, "(wN) (wN)"),
        ("A draw", UNWEIGHTED, "{wN} {wN}"),
        ("A weighted draw", WEIGHTED, "{wN} {wN}"),
        (
            "A pick into or out of a selection",
            UNWEIGHTED,
            "(kN <! (wN))(kN)",
        ),
    ] {
        row(
            label,
            format!(
                "{:.1} times a plain pick",
                time(&lists(weights), &text(pattern)) / plain
            ),
        );
    }

    let fresh = |lists: usize| {
        let source = format!(
            "card :: a | b | c\nkept <! {{card}}\n{}",
            Workload::wide(lists).invocat()
        );
        let whole = time(&source, "(kept){card}");
        format!(
            "{:.0} ns",
            (whole - bench.cost(&["picks.inv"]).time.as_secs_f64()) * 1e9 / f64::from(RUNS)
        )
    };
    row(
        "A run with a selection and a draw, beside 10 and 10,000 idle lists",
        format!("{} and {}", fresh(10), fresh(10_000)),
    );
}
