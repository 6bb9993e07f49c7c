//! Rolled and gendered attributes, required ones, narration's paths, pages, and a story's odds.

use crate::harness::{Folder, Outcome};

fn story(source: &str) -> Folder {
    Folder::new()
        .with("s.multiverse", source)
        .with("l.inv", "years :: 7.50\nyes :: True\nold :: old")
}

/// Plays one strategy.
fn play(declarations: &str, statements: &str) -> Outcome {
    let source =
        format!("use \"l.inv\" {declarations}\ngoal g() {{ strategy {{ {statements} }} }}");
    story(&source).run(&["s.multiverse", "--choose", "g"])
}

#[test]
fn dice_give_a_number_and_a_declared_type_reads_any_roll() {
    play("", r#"c k { n := ` [[2d1]] ` s := `[[2d1]] ells` y := `(years)` } ?= k.n * 2 == 4 && k.y == "7.50" "{{k.s}}""#)
        .quietly()
        .prints("2 ells");
    let types = "type c { n: number, b: boolean, s: string } relationship debt: number";
    play(
        types,
        r#"c k { n := `(years)` b := `(yes)` s := `[[3d1]]` } k->k { debt := `(years)` }
        ?= k.n == 7.5 && k.b && k.s == "3" && (k->k).debt == k.n "ok""#,
    )
    .quietly()
    .prints("ok");
    play(types, "c k { n := `(old)` }")
        .status(1)
        .says("do not let `n` be \"old\"");
    play(types, "c k { b := `[[d2]]` }")
        .status(1)
        .says("but is given a number");
}

const CHILD: &str =
    r#"state { c a { child := gendered("boy", "girl", "child") gender := "female" } }"#;

#[test]
fn a_gendered_attribute_follows_the_gender_until_it_is_set() {
    let statements = r#""{{a.child}}" a.gender := "Male" "{{a.child}}" a.gender := empty
        c x ?= x.child == "child" a.child := "ward" a.gender := "male" "{{x.child}}""#;
    play(CHILD, statements).quietly().prints("girl boy ward");
    let outcome = story(CHILD).prompt(
        &["s.multiverse"],
        "a.child := 1\n:undo\na.gender := \"male\"\na.child\n:undo\na.child\n",
    );
    assert_eq!(outcome.lines(), ["boy", "girl"]);
    for (statement, message) in [
        (
            "a.x := gendered(1)",
            "values for male, female and any other",
        ),
        ("a.x += gendered(1, 2)", "goes after `:=`"),
        ("a.gender := gendered(1, 2)", "cannot follow itself"),
        ("(a->a).x := gendered(1, 2)", "a relationship has no gender"),
        ("a.x := gendered(1, 2", "s.multiverse:2"),
    ] {
        play(CHILD, statement).status(1).says(message);
    }
    play("type c { n: number }", "c k { n := gendered(1, \"two\") }")
        .status(1)
        .says("given a string");
}

#[test]
fn the_planner_backs_up_to_the_choice_of_a_gender() {
    let folder = story(&format!(
        r#"{CHILD} goal g() {{ strategy {{ cast(a) ?= a.child == "boy" "found" }} }}
        goal cast(c x) {{ strategy {{ x.gender := "neuter" }} strategy {{ x.gender := "male" }} strategy {{ }} }}"#
    ));
    assert_eq!(
        folder.results(&["s.multiverse", "--choose", "g"], 20),
        ["found"; 20]
    );
}

#[test]
fn a_required_attribute_is_given_and_kept() {
    let types = "type c { age: number required required: boolean, tags: set required }";
    play(
        types,
        r#"c k { tags += 1 required := true } k.age := 3 "ok""#,
    )
    .quietly()
    .prints("ok");
    for (statements, message) in [
        (
            "c k { tags := 1 }",
            "`k` has no `age`, which the type `c` requires",
        ),
        (
            "c k { age := 1 tags := 1 } k.age := empty",
            "`age` is required",
        ),
        (
            "c k { age := gendered(1, 2) tags := 1 }",
            "`age` is required",
        ),
        (
            "c k { age := 1 tags := 1 } k.tags -= 1",
            "do not let `tags` be empty",
        ),
    ] {
        play(types, statements).status(1).says(message);
    }
    play("relationship wed: boolean required", "")
        .status(1)
        .says("cannot be required");
}

#[test]
fn an_argument_of_the_wrong_type_is_a_warning_in_play() {
    story("state { c a {} } goal g() { strategy { h(a) } strategy { \"ok\" } } goal h(dog d) { strategy { } }")
        .run(&["s.multiverse"])
        .status(0)
        .prints("ok")
        .says("warning: wrong arguments for `h`");
}

const FAMILY: &str = r#"state {
    c a { n := 0 s := "x" union "y" kin := b } c b { } c rope { length := 9 }
    a<->b { year := 500 host := rope } a->b { owes := 1 union 2 }
}"#;

#[test]
fn narration_reads_relationships_sets_and_outer_loops() {
    for (template, text) in [
        (
            "{{(b<->a).year}} {{( a -> a.kin ).owes}} [{{(b->a).owes}}]",
            "500 1, 2 []",
        ),
        (
            "{{(a<->b).host.length}}{{#each a.kin}}{{#if (this<->a).year}}!{{/if}}{{/each}}",
            "9!",
        ),
        (
            "{{a.s.length}} {{a.kin.length}} {{b.kin.length}} {{rope.length}} [{{a.length}}]",
            "2 1 0 9 []",
        ),
        (
            "{{a.s.[1]}}{{a.s.[2]}} {{a.kin.[0]}} {{lookup a.s 0}} {{#with a.s}}{{length}}{{[0]}}{{/with}}",
            "y b x 2x",
        ),
        (
            "{{#with a.n}}{{this}}{{else}}none{{/with}} {{#with b.n}}some{{else}}none{{/with}}",
            "0 none",
        ),
        (
            "{{#each a.s}}{{#with a}}{{#each s}}{{@../index}}{{#if @../last}}.{{/if}}{{/each}}{{/with}}{{/each}}",
            "001.1.",
        ),
        (
            "<pre>(\n  {{#each a.s}}\n{{this}}\n {{! no }} \n{{else}}\n-\n{{/each}}\n{{#if a}}){{/if}}\n!</pre>",
            "(\nx\ny\n)\n!",
        ),
    ] {
        let folder = story(&format!(
            "{FAMILY} goal g() {{ strategy {{ \"{template}\" }} }}"
        ));
        folder.run(&["s.multiverse"]).quietly().prints(text);
    }
}

#[test]
fn what_narration_cannot_do_is_an_error() {
    for (template, message) in [
        ("{{(a<->b)}}", "a relationship is not a value"),
        ("{{@index}}", "has no loop to count"),
        (
            "{{#each a.s}}{{@../index}}{{/each}}",
            "has no loop to count",
        ),
        (
            "{{#each a.s}}{{@number}}{{/each}}",
            "narration has no `@number`",
        ),
        ("{{a.n+1}}", "cannot read `a.n+1`"),
        ("{{a.s[0]}}", "cannot read"),
        ("{{a.s.[-1]}}", "cannot read"),
        ("{{*decorator}}", "cannot read"),
        ("{{key=a}}", "cannot read"),
        ("{{#if a.n includeZero=true}}{{/if}}", "no helper"),
        ("{{#> layout}}{{/layout}}", "error"),
        ("{{{{raw}}}}x{{{{/raw}}}}", "error"),
    ] {
        play(FAMILY, &format!("\"{template}\""))
            .status(1)
            .says(message)
            .says("s.multiverse:5");
    }
}

#[test]
fn a_page_keeps_sections_and_pictures_and_can_head_its_scenes() {
    let folder = story(
        r#"goal g() "Tea & <cake>" { strategy { "<section><p hidden>a</p><img src='data:image/png;base64,AAAA'></section>
        <a href='data:text/html,b'>b</a><a href=' DATA:image/svg+xml,c'>c</a><img src='data:text/html,d'>" } }"#,
    );
    folder.run(&["s.multiverse", "-o", "plain.html"]).quietly();
    let page = folder.read("plain.html");
    assert!(page.contains(
        r#"<section><p hidden="">a</p><img src="data:image/png;base64,AAAA"></section>"#
    ));
    assert_eq!(
        page.to_lowercase()
            .split("<body>")
            .nth(1)
            .unwrap()
            .matches("data:")
            .count(),
        1
    );
    assert!(!page.contains("<h2"));

    folder
        .run(&["s.multiverse", "--headings", "-o", "headed.html"])
        .quietly();
    assert!(
        folder
            .read("headed.html")
            .contains("<section>\n<h2 class=\"goal\">Tea &amp; &lt;cake&gt;</h2>")
    );
    folder.prompt(&["s.multiverse"], "1\n:headings on\n:export typed.html\n");
    assert_eq!(folder.read("typed.html"), folder.read("headed.html"));
    folder
        .run(&["s.multiverse", "--headings"])
        .status(2)
        .says("`.html`");
}

const WALK: &str = r#"state { c a { } }
goal walk() "Walk" {
  strategy "On" { ?= a.lost != true look(a) "on" }
  strategy "Astray" { ?= a.lost != true a.lost := true "astray" }
  strategy "Flying" { look(a) ?= false }
}
goal look(c x) { strategy { } }
goal swim() { strategy { ?= a.wet } }"#;

#[test]
fn a_storys_odds_are_within_their_margins() {
    let ask = |more: &[&str]| {
        story(WALK).run(&[&["odds", "s.multiverse", "--auto", "3", "-n", "2000"], more].concat())
    };
    let odds = ask(&["--json"]).quietly().json().remove(0);
    let walk = &odds["goals"][0];
    for (figure, value, error, truth) in [
        (&odds["dead_end"], "p", "error", 0.75),
        (&walk["dead_end"], "p", "error", 0.75),
        (walk, "mean", "mean_error", 1.75),
        (&walk["strategies"][0], "p", "error", 0.5),
        (&walk["strategies"][1], "p", "error", 0.875),
        // What a failed strategy tried was not used.
        (&odds["goals"][1], "mean", "mean_error", 0.875),
    ] {
        let margin = figure[error].as_f64().unwrap();
        assert!(
            margin < 0.05 && (figure[value].as_f64().unwrap() - truth).abs() < 2.0 * margin,
            "{figure}"
        );
    }
    assert_eq!(
        (&walk["strategies"][2]["never"], &odds["goals"][2]["never"]),
        (&true.into(), &true.into())
    );
    ask(&[])
        .shows("Walk: Flying  s.multiverse:5")
        .shows("after Walk")
        .shows("2,000 tellings");
    ask(&["-e", "a"]).status(2);
}

#[test]
fn a_storys_odds_keep_to_the_limit() {
    let folder = story("goal g() { strategy { } }");
    let ask = |goals| {
        folder.run(&[
            "odds",
            "s.multiverse",
            "--json",
            "--max-steps",
            "1000",
            "--auto",
            goals,
        ])
    };
    assert_eq!(ask("100").quietly().json()[0]["samples"], 10);
    ask("1000000000000")
        .status(1)
        .says("a telling reached the limit");
    Folder::new()
        .run(&["odds", "-e", "a", "--auto", "1"])
        .status(2)
        .says("for stories");
}
