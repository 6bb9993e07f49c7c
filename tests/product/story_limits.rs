//! Stories that are endless, huge or deep.

use crate::harness::Outcome;
use crate::story_telling::story;

fn run(statements: &str, goals: &str, max_steps: &str) -> Outcome {
    let text = format!(
        "state {{ p a {{ n := 0 }} p b {{ n := 1 }} }} goal go() {{ strategy {{ {statements} }} }} {goals}"
    );
    story(&text).run(&["s.multiverse", "-s", "1", "--max-steps", max_steps])
}

#[test]
fn every_kind_of_endless_goal_is_named_and_spares_the_rest() {
    let each = format!(
        "a.s := a union b \"{}{}\"",
        "{{#each a.s}}".repeat(40),
        "{{/each}}".repeat(40)
    );
    let sums = format!("{} ?= a.n < 0", "p x ?= true a.n := a.n + x.n ".repeat(40));
    for statements in [
        "go()",
        "a.n := a.n + 1 a.s += a.n go()",
        "p c { } p x, p y ?= x != y go()",
        "a.n := `[[9d6]]` go()",
        &each,
        &sums,
    ] {
        let outcome = run(
            statements,
            "goal rest() { strategy { \"rested\" } }",
            "20000",
        )
        .status(0)
        .prints("rested");
        outcome.says("the goal `go` reached the limit of 20,000 steps");
    }
}

#[test]
fn with_no_other_goal_a_limit_is_an_error() {
    run("go()", "", "10000000")
        .status(1)
        .prints("")
        .says("`go` → `go`");
    let long = format!("a.n := 1 \"{}\" go()", "word ".repeat(20_000));
    run(&long, "", "10000000")
        .status(1)
        .prints("")
        .says("64 MiB of text");
}

#[test]
fn an_endless_list_is_blamed_for_its_goal() {
    let folder = story("use \"l.inv\" goal go() { strategy { \"{{roll '(echo)'}}\" } }")
        .with("l.inv", "echo :: o(echo)");
    folder
        .run(&["s.multiverse", "--max-steps", "5000"])
        .status(1)
        .says("`echo`")
        .says("the goal `go`");
}

#[test]
fn length_and_depth_below_the_limits_work() {
    const MANY: usize = 10_000;
    let path = ".me".repeat(MANY);
    run(
        &format!("a.me := a ?= a{path} == a \"{{{{a{path}.n}}}}\""),
        "",
        "99999",
    )
    .quietly()
    .prints("0");
    run(
        &format!(
            "p x ?= {} \"{{{{x}}}}\"",
            vec!["x.n > 0"; MANY].join(" and ")
        ),
        "",
        "99999",
    )
    .quietly()
    .prints("b");
    run(
        &format!(
            "{} ?= x1 != x2 \"ok\"",
            Vec::from_iter((0..300).map(|n| format!("p x{n}"))).join(", ")
        ),
        "",
        "99999",
    )
    .quietly()
    .prints("ok");
    let chain: String = (0..3000)
        .map(|n| format!("goal g{n}(p x) {{ strategy {{ g{}(x) }} }}\n", n + 1))
        .collect();
    run(
        "g0(b)",
        &(chain + "goal g3000(p x) { strategy { \"{{x}}\" } }"),
        "99999",
    )
    .quietly()
    .prints("b");
}

#[test]
fn hopeless_files_get_a_short_refusal() {
    for mark in [
        "(",
        ")",
        "{",
        "}",
        "p a {",
        "\"{{\"",
        "\"{{#if a}}\"",
        "`",
        "\\\"",
        "a.b := \n := ",
    ] {
        let outcome = run(&mark.repeat(10_001), "", "1000").status(1);
        assert!(
            outcome.err.len() < 40_000,
            "{mark}: {} bytes",
            outcome.err.len()
        );
    }
}
