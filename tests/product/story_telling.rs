//! Stories on the command line.

use crate::harness::{Folder, assert_odds};

const BAKERY: &str = r#"story "Bread & <Salt>" 12
state { oven oven { loaves := 0 } }
goal bake() "Bake a loaf" { strategy {
  ?= oven.loaves < 2
  oven.loaves := oven.loaves++
  "<p>Loaf {{oven.loaves}} is <em>{{roll '[[d100000]]'}}</em> crumbs.</p>"
} }
goal close() "Shut the shop" { strategy { ?= oven.loaves == 2  oven.loaves := 3  "<p>Shut.<script>alert(1)</script>" } }
"#;

pub(crate) fn story(text: &str) -> Folder {
    Folder::new().with("s.multiverse", text)
}

#[test]
fn chosen_goals_come_first_and_then_random_ones() {
    let folder = story(BAKERY);
    assert_eq!(folder.run(&["s.multiverse"]).quietly().lines().len(), 1);
    assert_eq!(
        folder
            .run(&[
                "s.multiverse",
                "--choose",
                "bake",
                "--choose",
                "Bake a loaf"
            ])
            .quietly()
            .lines()
            .len(),
        3
    );
    let whole = folder
        .run(&["s.multiverse", "--choose", "bake", "--auto", "9"])
        .quietly();
    assert_eq!(whole.lines()[3..], ["", "Shut."]);
    folder
        .run(&["s.multiverse", "--auto", "2", "-e", "oven.loaves * 2"])
        .quietly()
        .shows("crumbs.\n\n4\n");
}

#[test]
fn the_headers_seed_is_the_default_everywhere() {
    let folder = story(BAKERY);
    let told = folder.run(&["s.multiverse", "--auto", "2"]).out;
    assert_eq!(
        folder.run(&["s.multiverse", "--auto", "2", "-s", "12"]).out,
        told
    );
    assert_ne!(
        folder.run(&["s.multiverse", "--auto", "2", "-s", "13"]).out,
        told
    );
    assert_eq!(
        folder.run_with(&["s.multiverse", "-i"], "1\n1\n").out,
        told.replace("\n\n", "\n")
    );
}

#[test]
fn a_goal_that_is_not_on_offer_is_refused_with_the_reason() {
    let folder = story(BAKERY);
    let refused = folder
        .run(&["s.multiverse", "--choose", "close"])
        .status(1)
        .prints("");
    refused
        .says("Shut the shop")
        .says("s.multiverse:8")
        .says("`oven.loaves` is 0");
    folder
        .run(&["s.multiverse", "--choose", "bkae"])
        .status(1)
        .says("did you mean `bake`?");
    story("goal never() { }")
        .run(&["s.multiverse"])
        .status(0)
        .prints("")
        .says("no goal is on offer");
}

#[test]
fn goals_on_offer_are_equally_likely_on_any_number_of_threads() {
    let folder = story(
        r#"goal a() { strategy { "a" } strategy { "b" } } goal c() { strategy { "c" } } goal d() { strategy { ?= false } }"#,
    );
    let results = folder.results(&["s.multiverse", "--jobs", "1"], 3000);
    assert_odds(&results, &[("a", 1), ("b", 1), ("c", 2)]);
    assert_eq!(
        folder.results(&["s.multiverse", "--jobs", "3"], 3000),
        results
    );
}

#[test]
fn the_trace_goes_to_standard_error_and_changes_nothing() {
    let folder = story(BAKERY);
    let traced = folder
        .run(&["s.multiverse", "--trace"])
        .says("oven oven\n    loaves := 0")
        .says("loaves := 1");
    let traced = traced
        .says("Goal \"Shut the shop\" (Failure)")
        .says("line 4: ?= oven.loaves < 2 (Success)");
    assert_eq!(traced.out, folder.run(&["s.multiverse"]).out);
    folder
        .prompt(&["s.multiverse", "--trace"], "1\n")
        .says("loaves := 1")
        .says("line 5: oven.loaves :=");
}

#[test]
fn emphasis_is_styled_only_where_colour_is_wanted() {
    story(BAKERY)
        .run(&["s.multiverse", "--color", "always"])
        .shows("Loaf 1 is \x1b[3m");
}

#[test]
fn a_page_holds_each_telling_and_no_script() {
    let folder = story(BAKERY);
    folder
        .run(&["s.multiverse", "--auto", "3", "-n", "2", "-o", "s.html"])
        .quietly()
        .prints("");
    let page = folder.read("s.html");
    assert_eq!(
        [
            page.matches("<article>").count(),
            page.matches("<em>").count()
        ],
        [2, 4]
    );
    assert!(
        page.contains("<h1>Bread &amp; &lt;Salt&gt;</h1>")
            && page.ends_with("</html>\n")
            && !page.contains("alert")
    );
}

#[test]
fn a_file_that_the_story_uses_is_not_written_over() {
    let folder = story("use \"cast.inv\"").with("cast.inv", "name :: Ives");
    folder
        .run(&["s.multiverse", "-o", "cast.inv"])
        .status(2)
        .says("one of this call's inputs");
}

#[test]
fn check_fails_on_what_play_only_warns_of() {
    let folder = story("goal g() { strategy { \"fine\" } strategy { gone() } }");
    folder
        .run(&["s.multiverse"])
        .status(0)
        .prints("fine")
        .says("no goal is called `gone`");
    assert_eq!(
        folder
            .run(&["check", "s.multiverse", "--json"])
            .status(1)
            .json()[0]["code"],
        "unknown-goal"
    );
    story("state { p a { n := 1 / 0 } }")
        .run(&["check", "s.multiverse"])
        .status(1)
        .says("divides by zero");
}

#[test]
fn the_bundled_stories_are_sound_and_always_reach_an_end() {
    let folder = Folder::new().with_copy_of("grammars", ".");
    folder
        .run(&["check", "--strict", "ferry.multiverse"])
        .status(0);
    folder
        .run(&["check", "--strict", "mystery.multiverse"])
        .status(0);
    for text in folder.results(&["ferry.multiverse", "--auto", "99"], 50) {
        assert!(text.ends_with("Nobody remembers to pay."), "{text}");
    }
    for text in folder.results(&["mystery.multiverse", "--auto", "99"], 50) {
        assert!(
            text.ends_with("You solved the case.") || text.ends_with("The killer got away."),
            "{text}"
        );
        assert!(
            !text.contains(['{', '(']) && !text.contains(" ,") && !text.contains(" ."),
            "{text}"
        );
    }
}

#[test]
fn exactly_one_suspect_fits_the_mysterys_clues() {
    let only_the_killer_fits = "suspect s ? (s == case.killer) == ((s->hand).has == hand.ofKiller \
        && (s->smoke).has == smoke.ofKiller && (s->boots).has == boots.ofKiller)";
    let folder = Folder::new().with_copy_of("grammars", ".");
    assert_eq!(
        folder
            .results(
                &[
                    "mystery.multiverse",
                    "--choose",
                    "begin",
                    "-e",
                    only_the_killer_fits
                ],
                200
            )
            .len(),
        200
    );
}
