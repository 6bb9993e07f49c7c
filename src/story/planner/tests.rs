//! Tests of what statements mean, and of the search.

use crate::chance::Generator;
use crate::session::Entry;
use crate::story::runtime::{Purpose, Runtime};
use crate::story::testing::{drawn, limits, load, messages, outcomes, story, story_with, tally};
use crate::story::{AutoPlayer, Strictness};

const FARM: &str = "state { hen ida { eggs := 2 rival := jo } hen jo { eggs := 5 } fox rex { } }";

fn farm(statements: &str) -> Vec<String> {
    outcomes(&format!(
        "{FARM} goal g() {{ strategy {{ {statements} }} }} goal greet(hen it) {{ strategy {{ \"{{{{it}}}}\" }} }}"
    ))
}

#[test]
fn operators_give_their_values() {
    for (expression, value) in [
        ("2 + 3 * 4 - 6 / 4", "12.5"),
        ("10 - 3 - 2 -1", "4"),
        ("0.7 + .1 == 0.80", "true"),
        ("-1++ + ida.eggs-- + -ida.eggs", "-1"),
        ("0 * -1.0", "0"),
        ("2 * 1 union 1 + 1 union 3 intersection 3 union 2", "2, 3"),
        (
            "jo union \"b\" union 10 union 9 union true union \"a\"",
            "true, 9, 10, a, b, jo",
        ),
        (
            "2.0 union -1 union 2 union 1.5 union -1.25",
            "-1.25, -1, 1.5, 2",
        ),
        (
            "#(ida union jo union ida.rival) + #ida.none + #\"text\"",
            "3",
        ),
        (
            "(1 union 2) == (2 union 1) and empty subset 1 and 1 != (1 union 2) and not (1 superset 2)",
            "true",
        ),
        ("1 union 2 union 3 difference (1 union 3)", "2"),
        ("true || false && false", "true"),
        ("false and 1 / 0 or !(true or empty)", "false"),
        ("1 <= 1 == 2 >= 3 != 1 < 2", "true"),
        ("(ida<->jo).none == (rex->rex).none", "true"),
    ] {
        assert_eq!(
            farm(&format!("rex.x := {expression} \"{{{{rex.x}}}}\"")),
            [value],
            "{expression}"
        );
    }
}

#[test]
fn an_operand_of_the_wrong_kind_is_a_failure() {
    let expressions = [
        "1 / 0",
        "rex.none + 1",
        "\"a\" + \"b\"",
        "\"a\" < \"b\"",
        "(1 union 2) * 2",
        "not empty",
        "true and 1",
        "empty or true",
        "rex.none.more",
        "ida.eggs.more",
        "(rex.none<->ida).x",
        "nobody",
        "79228162514264337593543950335 * 2",
    ];
    for expression in expressions {
        assert_eq!(
            farm(&format!("rex.x := {expression}")),
            ["-"],
            "{expression}"
        );
    }
}

#[test]
fn statements_do_what_they_say() {
    for (statements, texts) in [
        (
            "ida.eggs += 3 union 4  ida.eggs -= 2  jo.eggs := empty  \"{{ida.eggs}}/{{jo.eggs}}\"",
            &["3, 4/"][..],
        ),
        (
            "jo <-> ida { n := 1 } jo -> ida { n := 2 } ?= (ida<->jo).n == 1 && (ida->jo).n == empty \"yes\"",
            &["yes"],
        ),
        (
            "ida.rival -> ida { was := ida.rival  was.eggs := 0 } \"{{jo.eggs}}\"",
            &["0"],
        ),
        (
            "hen a { ida := ida  pal := b } hen b { pal := a } \"{{a.pal.pal.ida}}\"",
            &["ida"],
        ),
        (
            "hen a { egg e { n := 1 } } hen b { egg e { n := 2 } last := e } \"{{a.e.n}}{{b.e.n}}{{b.last.n}}\"",
            &["122"],
        ),
        (
            "hen h ?= h.eggs > 2  \"{{h}}\"  hen h ?= h.rival.eggs > 0  \"{{h}}\"",
            &["jo ida"],
        ),
        ("fox ida ?= true \"{{ida}}\"", &["rex"]),
        ("hen h ? h.eggs > 1 \"{{h}}\"", &["ida", "jo"]),
        ("hen h ? h.eggs > 1 = h.eggs > 2 \"{{h}}\"", &["jo"]),
        ("hen h ? h.rival.eggs > 1", &["-"]),
        ("owl ida, hen h ? false \"{{ida}}[{{h}}]\"", &["ida[]"]),
        ("owl o ? true = true", &["-"]),
        ("? true = 1 > 2", &["-"]),
        ("?= 1", &["-"]),
        ("greet(ida.rival) \"[{{it}}]\"", &["jo []"]),
        ("greet(rex)", &["-"]),
        ("greet(ida, jo)", &["-"]),
        ("hen ida { }", &["-"]),
        ("n := 1", &["-"]),
    ] {
        assert_eq!(farm(statements), texts, "{statements}");
    }
}

#[test]
fn goals_of_one_name_are_told_apart_by_type() {
    let goals = "goal g() { strategy { meet(rex) meet(jo) } }
        goal meet(hen h) { strategy { \"cluck\" } } goal meet(fox f) { strategy { \"bark\" } }
        goal meet(hen other) { strategy { \"{{other}}\" } }";
    assert_eq!(
        outcomes(&format!("{FARM} {goals}")),
        ["bark cluck", "bark jo"]
    );
}

#[test]
fn the_search_backs_up_into_subgoals_that_have_ended() {
    let goals = "goal g() { strategy { lay() lay() ?= ida.eggs == 4 && jo.eggs == 4 } }
        goal lay() { strategy { hen h ?= true  h.eggs := h.eggs + 2 \"+{{h}}\" egg e { } }
                     strategy { hen h ?= true  h.eggs := h.eggs - 1 \"-{{h}}\" } }";
    assert_eq!(
        outcomes(&format!("{FARM} {goals}")),
        ["+ida -jo", "-jo +ida"]
    );
}

#[test]
fn choices_that_cannot_help_are_passed_over() {
    let scenery = "weather() ".repeat(40);
    let goals = format!(
        "goal g() {{ strategy {{ hen h ?= true {scenery} ?= h.eggs == 5 \"{{{{h}}}}\" }} }}
         goal weather() {{ strategy {{ hen wet ?= true wet.mood := 1 }} strategy {{ rex.mood := 2 }} }}"
    );
    assert_eq!(outcomes(&format!("{FARM} {goals}")), ["jo"]);
}

#[test]
fn strategies_are_equally_likely() {
    let tally = tally(
        &story(
            "goal g() { strategy { h() } } goal h() { strategy { \"a\" } strategy { ?= false } strategy { \"b\" } strategy { \"c\" } }",
        ),
        1500,
    );
    assert!(
        tally.len() == 3 && tally.values().all(|times| (430..=570).contains(times)),
        "{tally:?}"
    );
}

#[test]
fn recursion_and_long_expressions_do_not_use_the_call_stack() {
    let sum = vec!["1"; 20_000].join(" + ");
    let goals = format!(
        "goal g() {{ strategy {{ rex.n := {sum} down() \"{{{{rex.n}}}}\" }} }}
         goal down() {{ strategy {{ ?= rex.n == 0 }} strategy {{ ?= rex.n > 0 rex.seen += rex.n rex.n := rex.n-- down() }} }}"
    );
    assert_eq!(
        Vec::from_iter(tally(&story(&format!("{FARM} {goals}")), 1).into_keys()),
        ["0"]
    );
}

#[test]
fn an_endless_goal_is_named_with_its_cycle_and_spares_the_rest() {
    for (ping, pong) in [
        ("pong()", "ping()"),
        ("pong() \"x\"", "egg e { } hen h ?= true ping()"),
    ] {
        let story = story(&format!(
            "{FARM} goal ping() {{ strategy {{ {ping} }} }} goal pong() {{ strategy {{ {pong} }} }} goal g() {{ strategy {{ egg e ? false \"ok\" }} }}"
        ));
        let mut player = AutoPlayer::new(&story, &limits(5000));
        player.open(Generator::from_key(0)).unwrap();
        player.try_every_goal();
        assert_eq!(player.choose_any().unwrap().html, "ok");
        let warnings = player.take_warnings().into_vec();
        assert_eq!(
            warnings[0].message(),
            "the goal `ping` reached the limit of 5,000 steps, so it is left off the menu"
        );
        assert!(
            warnings.len() == 2 && warnings[0].labels()[0].text.contains("`ping` → `pong`"),
            "{warnings:?}"
        );
    }
}

#[test]
fn every_failure_in_the_state_is_an_error() {
    let story = story("state {\n p a { n := 1 / 0 }\n a.pal <-> a { x := 1 }\n a.pal.n := 1 }");
    assert_eq!(
        messages(
            AutoPlayer::new(&story, &limits(100))
                .open(Generator::from_key(0))
                .unwrap_err()
        ),
        [
            "2: the story's state cannot be set up: `1 / 0` divides by zero",
            "3: the story's state cannot be set up: `a.pal` is empty, not an entity",
            "4: the story's state cannot be set up: `a.pal` is empty, not an entity"
        ]
    );
}

#[test]
fn packages_load_once_and_draws_go_back_when_an_attempt_fails() {
    let beside = [
        (
            "lib/birds.inv",
            "bird :: wren | rook | tern\nsky <! grey | gold\n(bird)",
        ),
        (
            "lib/nest.multiverse",
            "story \"Not this\" 4 use \"birds.inv\" use \"nest.multiverse\" state { b first { name := `{bird}` } }",
        ),
    ];
    let text = "use \"lib/nest.multiverse\" use \"lib/birds.inv\" goal g() {
        strategy { \"{{roll '{bird}'}}\" first.x := `{bird}` ?= false }
        strategy { b next { name := `{bird.upper}` } \"{{first}} {{next}} {{roll \\\"{bird}\\\"}} {{roll '(sky)(sky)'}}\" } }";
    let story = story_with(text, &beside);
    let texts = tally(&story, 300);
    assert_eq!(
        (
            story.title(),
            story.seed(),
            story.sources().count(),
            texts.len()
        ),
        ("t", None, 3, 12)
    );
    assert!(texts.contains_key("tern WREN rook goldgold"), "{texts:?}");
    let missing = messages(load("use \"gone.inv\"", &[], Strictness::Play).1);
    assert_eq!(
        missing,
        ["1: cannot read `gone.inv`: there is no such file or folder"]
    );
}

#[test]
fn the_trace_shows_each_attempt_in_order() {
    let story = story(&format!(
        "{FARM}\ngoal g() \"Go\" {{ strategy \"Pick\" {{\nhen h ?= true\nrich(h) }} }}\ngoal rich(hen it) {{ strategy {{ ?= it.eggs\n > 2 }} }}"
    ));
    let mut player = AutoPlayer::new(&story, &limits(100)).traced();
    let traces = (0..8).map(|key| {
        player.open(Generator::from_key(key)).unwrap();
        player.choose("Go").unwrap();
        drawn(player.take_trace().into_iter().map(Entry::Trace))
    });
    let expected = r#"Goal "Go" (Success)
  Strategy "Pick" (Success)
    line 3: hen h ?= true (Success)  h = ida
    line 4: rich(h) (Failure)
      Goal "rich" (Failure)
        Strategy "strategy 1" (Failure)  it = ida
          line 5: ?= it.eggs > 2 (Failure)
    back to line 3: hen h ?= true (Success)  h = jo
    line 4: rich(h) (Success)
      Goal "rich" (Success)
        Strategy "strategy 1" (Success)  it = jo
          line 5: ?= it.eggs > 2 (Success)

"#;
    assert_eq!(traces.max_by_key(String::len).unwrap(), expected);
}

/// The goals `g0` to `g1200`, each calling the next.
fn long_chain(last: &str) -> String {
    let links: String = (0..1200)
        .map(|at| format!("goal g{at}() {{ strategy {{ g{}() }} }} ", at + 1))
        .collect();
    format!("{links} goal g1200() {{ strategy {{ {last} }} }}")
}

#[test]
fn one_search_rules_out_a_long_chain_of_goals() {
    for (last, warnings) in [("g0()", 1), ("?= false", 0)] {
        let story = story(&(long_chain(last) + "goal g() { strategy { \"ok\" } }"));
        let mut runtime = Runtime::new(&story, &limits(100_000));
        runtime.open(&story, 0).unwrap();
        let _ = runtime.plan(&story, story.choices().next().unwrap(), Purpose::Trial);
        assert_eq!(runtime.unsatisfiable.len(), 1200 + warnings);

        let mut player = AutoPlayer::new(&story, &limits(100_000));
        player.open(Generator::from_key(0)).unwrap();
        player.try_every_goal();
        assert_eq!(player.choose_any().unwrap().html, "ok");
        let found = player.take_warnings().into_vec();
        assert_eq!(found.len(), warnings);
        assert!(
            found
                .iter()
                .all(|warning| warning.labels()[0].text.ends_with("goes round and round"))
        );
    }
}

#[test]
fn a_chain_that_fails_only_after_a_change_is_not_ruled_out() {
    let spoiler = "state { door d { } } goal lock() { strategy { d.shut := true g0() } }";
    let story = story(&(spoiler.to_owned() + &long_chain("?= d.shut == empty \"in\"")));
    let mut player = AutoPlayer::new(&story, &limits(100_000));
    player.open(Generator::from_key(0)).unwrap();
    let mut runtime = Runtime::new(&story, &limits(100_000));
    runtime.open(&story, 0).unwrap();
    assert!(
        runtime
            .plan(&story, story.choices().next().unwrap(), Purpose::Trial)
            .unwrap()
            .is_none()
    );
    assert!(runtime.unsatisfiable.is_empty());
    player.try_every_goal();
    assert_eq!(player.choose_any().unwrap().html, "in");
}
