//! Stories: the menu, queries over a large world, the cost of an attempt, and absurd input.

use crate::measure::{BINARY, Bench, row};
use crate::workloads::{MANY, lines};

/// So many entities, each related to three others.
fn world(size: usize) -> String {
    let friends =
        |n| [7, 31, 101].map(|step| format!("e{n} <-> e{} {{ f := true }}", (n * step + 1) % size));
    format!(
        "state {{\n{}}}\n",
        lines(size, |n| format!(
            "p e{n} {{ n := {n} }} {}",
            friends(n).join(" ")
        ))
    )
}

fn goal(statements: &str) -> String {
    format!("goal go() {{ strategy {{ {statements} }} }}\n")
}

pub(crate) fn run(bench: &Bench) {
    bench.write(
        "mystery.multiverse",
        include_str!("../../grammars/mystery.multiverse"),
    );
    bench.write(
        "household.inv",
        include_str!("../../grammars/household.inv"),
    );
    row(
        "From start to the menu of `mystery.multiverse`",
        bench.cost(&["mystery.multiverse", "-i"]),
    );
    row(
        "1,000 whole tellings of it, one thread",
        bench.cost(&[
            "mystery.multiverse",
            "--auto",
            "99",
            "-n",
            "1000",
            "--jobs",
            "1",
        ]),
    );

    for (label, last) in [
        ("many matches", "x != z"),
        ("no match", "x.n + y.n + z.n < 0"),
    ] {
        bench.write(
            "query.multiverse",
            world(1000)
                + &goal(&format!(
                    "p x, p y, p z ?= (x<->y).f && (y<->z).f && {last}"
                )),
        );
        row(
            &format!("Loading 1,000 entities, and a three-parameter query with {label}"),
            bench.cost(&["query.multiverse"]),
        );
    }
    for size in [10, 10_000] {
        bench.write(
            "attempt.multiverse",
            world(size) + &goal("e1.n := 5  p new { }  e1 <-> new { f := true }  \"done\""),
        );
        let cost = bench.cost(&["attempt.multiverse", "-n", "1000000", "--jobs", "1"]);
        row(
            &format!("A strategy tried and taken back a million times, among {size} entities"),
            cost,
        );
    }
    absurd_input(bench);
}

fn absurd_input(bench: &Bench) {
    let small = |statements: &str| world(10) + &goal(statements);
    let chain = lines(MANY, |n| {
        format!("goal g{n}(p x) {{ strategy {{ g{}(x) }} }}", n + 1)
    });
    let misspelt = lines(20_000, |n| format!("ee{n}.n := 1"));
    let cases = [
        (
            "500,000 nested brackets",
            small(&format!(
                "?= {}true{}",
                "(".repeat(500_000),
                ")".repeat(500_000)
            )),
        ),
        ("500,000 unclosed braces", "{".repeat(500_000)),
        (
            "A 200,000-term sum",
            small(&format!("e1.n := {}1", "1 + ".repeat(MANY))),
        ),
        (
            "200,000 goals, each calling the next",
            small("g0(e1)") + &chain + &format!("goal g{MANY}(p x) {{ strategy {{ }} }}"),
        ),
        (
            "20,000 misspelt names among 20,000",
            world(20_000) + &goal(&misspelt),
        ),
        (
            "An endless goal that counts",
            small("e1.n := e1.n + 1  go()"),
        ),
        (
            "An endless goal that fills a set",
            small("e1.n := e1.n + 1  e1.all += e1.n  go()"),
        ),
        (
            "An endless goal that makes entities",
            small("p new { }  p x, p y ?= x != y  go()"),
        ),
        (
            "A search of 10^20 ways",
            small(&("p x ?= true  e1.n := e1.n + x.n  ".repeat(20) + "?= e1.n < 0")),
        ),
    ];
    for (label, source) in cases {
        bench.write("case.multiverse", source);
        row(label, bench.once(BINARY, &["case.multiverse", "-s", "1"]));
    }
}
