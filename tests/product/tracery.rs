//! Tracery grammars.

use crate::harness::{Folder, assert_odds};

fn tracery(text: &str) -> Folder {
    Folder::new().with("g.json", text)
}

#[test]
fn every_run_starts_with_nothing_pushed() {
    let folder =
        tracery(r##"{"origin": "#x#[x:#coin#]#x##x#", "x": "-", "coin": ["h", "h", "t"]}"##);
    assert_odds(
        &folder.results(&["g.json"], 2000),
        &[("-hh", 2), ("-tt", 1)],
    );
}

#[test]
fn an_undefined_symbol_is_printed_and_reported_where_it_stands() {
    let folder = tracery("{\"beast\": \"yak\",\n \"origin\": \"a #baest#\"}");
    folder
        .run(&["g.json"])
        .status(0)
        .prints("a ((baest))")
        .says("g.json:2:15")
        .says("`beast`");
}

#[test]
fn invocat_can_load_and_use_its_symbols() {
    let folder = tracery(r##"{"origin": "unheard", "hail": "hail, #who#"}"##);
    folder
        .with("main.inv", ":load g.json\n(hail.cap: who = Io)")
        .run(&["main.inv"])
        .quietly()
        .prints("Hail, Io");
}

#[test]
fn pushes_last_through_a_saved_session() {
    let folder = tracery(r##"{"origin": "[x:#y.s#]", "x": "base", "y": "ox", "drop": "[x:POP]"}"##);
    folder
        .run_with(&["g.json", "--session", "s.json"], "(x)\n")
        .status(0)
        .shows("oxen");
    folder
        .run_with(&["--session", "s.json"], "(x)(drop) (x)\n")
        .status(0)
        .prints("oxen base");
}

#[test]
fn stepping_shows_a_tag_once() {
    let folder = tracery(r##"{"origin": "", "go": "#a#<#[k:#a#]a#>", "a": ["1", "2"]}"##);
    folder
        .prompt(&["g.json"], ":step (go)\n\nq\n")
        .shows("#a#<#[k:#a#]a#>\na ");
}

#[test]
fn runaway_grammars_stop_at_a_limit() {
    let growing = format!(
        r##"{{"x": "{}", "origin": "#x{}#"}}"##,
        "a".repeat(100),
        format!(".replace(a,{})", "a".repeat(1000)).repeat(4)
    );
    for text in [
        r##"{"origin": "[k:v]#origin#"}"##,
        r##"{"origin": "[#origin#]"}"##,
        &growing,
    ] {
        tracery(text)
            .run(&["g.json", "--max-steps", "10000"])
            .status(1)
            .says("limit")
            .prints("");
    }
}

#[test]
fn comments_trailing_commas_bare_keys_and_single_quotes_are_read() {
    let text =
        "// pets\n{\n  origin: ['#pet#\\'s \"http://\"'], /* one */\n  'pet': [\"owl\",],\n}";
    Folder::new()
        .with("g.json", text)
        .run(&["g.json"])
        .quietly()
        .prints("owl's \"http://\"");
}

#[test]
fn with_no_origin_it_says_which_symbols_there_are() {
    let folder = Folder::new().with("g.json", r#"{"start": "a", "pet": "owl"}"#);
    folder.run(&["g.json"]).status(1).says("`start` and `pet`");
    folder
        .run(&["g.json", "-e", "(pet)"])
        .quietly()
        .prints("owl");
}
