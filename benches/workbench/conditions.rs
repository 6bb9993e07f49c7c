//! Conditions, guards and filters. Each figure is what a run takes beyond one without the work.

use std::time::Duration;

use crate::measure::{Bench, millis, row};

const ITEMS: usize = 100_000;
const GUARDS: usize = 10;
/// How often a line does the thing measured, and how many such lines are rolled.
const PER_LINE: u32 = 100;
const LINES: u32 = 50_000;

/// The time that one of these parts adds to a line, in nanoseconds.
fn each(bench: &Bench, lists: &str, part: &str, lines: u32) -> f64 {
    let time = |times: u32| {
        bench.write(
            "each.inv",
            format!("{lists}\n.{}", part.repeat(times as usize)),
        );
        let arguments = [
            "each.inv",
            "-s",
            "1",
            "--jobs",
            "1",
            "-n",
            &lines.to_string(),
        ];
        bench.cost(&arguments).time
    };
    let added = time(1 + PER_LINE).saturating_sub(time(1));
    added.as_secs_f64() * 1e9 / f64::from(PER_LINE * lines)
}

pub(crate) fn run(bench: &Bench) {
    let lists = "level <! [[d9]]\nsex <! woman | man\nword :: he | she";
    let pick = each(bench, lists, "(word)", LINES);
    row("A plain pick", format!("{pick:.1} ns"));
    for part in ["(if (level) > 4: he | she)", "(if (sex) = woman: she | he)"] {
        let condition = each(bench, lists, part, LINES);
        row(
            &format!("`{}`", part.replace('|', "\\|")),
            format!(
                "{condition:.1} ns, or {:.1} picks (target: 5)",
                condition / pick
            ),
        );
    }

    for size in [GUARDS * 10, ITEMS] {
        let item = |n: usize| {
            let is_guarded = n.is_multiple_of(size / GUARDS);
            format!(
                "{}w{n}\n",
                if is_guarded { "(if (level) > 4) " } else { "" }
            )
        };
        let items: String = (0..size).map(item).collect();
        let guarded = each(
            bench,
            &format!("{lists}\nbig\n---\n{items}"),
            "(big)",
            LINES / 10,
        );
        row(
            &format!("A pick from {size} items, {GUARDS} of them guarded"),
            format!("{guarded:.0} ns (target: about {GUARDS} tests, whatever the size)"),
        );
    }

    let record = |n: usize| {
        let terrain = if n == ITEMS / 2 { "swamp" } else { "hills" };
        format!("  | m{n} | {terrain} |\n")
    };
    let records: String = (0..ITEMS).map(record).collect();
    bench.write(
        "records.inv",
        format!("monster ::\n  | name | terrain |\n{records}"),
    );
    let time = |text: &str, runs: u32| -> Duration {
        let arguments = [
            "records.inv",
            "-e",
            text,
            "--jobs",
            "1",
            "-n",
            &runs.to_string(),
        ];
        bench.cost(&arguments).time
    };
    const RUNS: u32 = 20;
    for text in [
        "(monster where (it.terrain) = swamp)",
        "(monster where (it.terrain.upper) = SWAMP)",
    ] {
        let first = time(text, 1);
        let answer = time(text, 1 + RUNS).saturating_sub(first) / RUNS;
        row(
            &format!("`{text}`, which one of {ITEMS} records passes"),
            format!(
                "{} (target: 50 ms); {} with loading",
                millis(answer),
                millis(first)
            ),
        );
    }
}
