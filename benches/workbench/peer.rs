//! Invocat beside the `tracery` crate, on the same grammars, as whole processes taking turns.

use std::io::{BufWriter, Write};

use peer_rand::SeedableRng;

use crate::measure::{BINARY, Bench, Cost, median, millis, row};
use crate::workloads::Workload;

/// The first argument that makes this program the peer.
pub(crate) const MODE: &str = "--tracery";

/// For a real grammar, and how many times as many Invocat makes, so that both take about as long.
const PEER_RUNS: u32 = 40_000;
const MORE_RUNS: u32 = 10;

/// Takes a JSON file, a count and the symbol to start from.
pub(crate) fn generate(arguments: &[String]) {
    let json = std::fs::read_to_string(&arguments[0]).expect("the workload");
    let mut grammar = tracery::Grammar::from_json(json).expect("a Tracery grammar");
    let mut generator = peer_rand::rngs::StdRng::seed_from_u64(0);
    let mut output = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    for _ in 0..arguments[1].parse::<u32>().expect("a count") {
        // Its quickest call: the others copy the grammar each time.
        let text = grammar
            .execute(&arguments[2], &mut generator)
            .expect("a result");
        writeln!(output, "{text}").expect("room for output");
    }
}

pub(crate) fn run(bench: &Bench) {
    let workloads = [
        ("loot", Workload::loot()),
        ("chain", Workload::chain()),
        ("wide", Workload::wide(10_000)),
        ("vast", Workload::wide(100_000)),
    ];
    for (name, workload) in workloads {
        bench.write(&format!("{name}.inv"), workload.invocat());
        bench.write(&format!("{name}.json"), workload.tracery());
    }
    let this = std::env::current_exe().expect("this program's path");
    let theirs = |name: &str, runs: u32| {
        bench.once(
            &this.to_string_lossy(),
            &[MODE, &format!("{name}.json"), &runs.to_string(), "l0"],
        )
    };
    let ours = |name: &str, runs: u32, jobs: &str| {
        bench.once(
            BINARY,
            &[
                &format!("{name}.inv"),
                "-e",
                "(l0)",
                "-s",
                "1",
                "-n",
                &runs.to_string(),
                "--jobs",
                jobs,
            ],
        )
    };
    let pair =
        |take: &dyn Fn() -> (Cost, Cost)| median(take, |(a, b)| a.time.div_duration_f64(b.time));

    for (name, our_runs, their_runs) in [("loot", 4_000_000, 200_000), ("chain", 200_000, 4_000)] {
        let (us, them) = pair(&|| (ours(name, our_runs, "1"), theirs(name, their_runs)));
        let us = f64::from(our_runs) / us.time.as_secs_f64();
        let them = f64::from(their_runs) / them.time.as_secs_f64();
        row(
            &format!("`{name}`, one thread"),
            format!(
                "{us:.0} results a second against {them:.0}: {:.1} times",
                us / them
            ),
        );
    }
    for file in std::env::args().filter(|argument| argument.ends_with(".json")) {
        bench.write("real.json", std::fs::read(&file).expect("a grammar"));
        let (us, them) = pair(&|| {
            let our_runs = (PEER_RUNS * MORE_RUNS).to_string();
            let us = bench.once(
                BINARY,
                &["real.json", "-s", "1", "--jobs", "1", "-n", &our_runs],
            );
            let arguments = [MODE, "real.json", &PEER_RUNS.to_string(), "origin"];
            (us, bench.once(&this.to_string_lossy(), &arguments))
        });
        let times = f64::from(MORE_RUNS) * them.time.div_duration_f64(us.time);
        let name = file.rsplit('/').next().unwrap_or_default();
        row(
            &format!("`{name}`, one thread"),
            format!("{times:.1} times"),
        );
    }
    let (one, two) = pair(&|| (ours("loot", 8_000_000, "1"), ours("loot", 8_000_000, "2")));
    row(
        "`loot`, two threads against one",
        format!("{:.2} times", one.time.div_duration_f64(two.time)),
    );
    for (name, label) in [
        ("wide", "Loading 10,000 lists"),
        ("vast", "Loading 100,000 lists"),
    ] {
        let (us, them) = pair(&|| (ours(name, 1, "1"), theirs(name, 1)));
        row(
            label,
            format!(
                "{} against {}: {:.1} times as fast",
                millis(us.time),
                millis(them.time),
                them.time.div_duration_f64(us.time)
            ),
        );
        let times = them.peak_bytes as f64 / us.peak_bytes as f64;
        row(
            "Peak memory for that",
            format!(
                "{} MiB against {} MiB: {times:.1} times less",
                us.peak_bytes >> 20,
                them.peak_bytes >> 20
            ),
        );
    }
}
