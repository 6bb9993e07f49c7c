//! `check`, `odds` and `parse`, on the command line and at the prompt.

use serde_json::json;

use crate::harness::{Folder, files_in, grammar};
use crate::terminal::Terminal;

/// These have `(.s)`, or selections with too many values between them, so their odds are estimates.
const ESTIMATED: [&str; 3] = ["character.inv", "shop.inv", "names.inv"];

fn is_estimated(file: &str) -> bool {
    ESTIMATED.iter().any(|name| file.ends_with(name))
}

fn bundled() -> Vec<String> {
    let is_lists = |name: &String| {
        [".inv", ".json", ".md", ".csv"]
            .iter()
            .any(|end| name.ends_with(end))
    };
    files_in("grammars")
        .iter()
        .map(|path| path.to_str().unwrap().to_owned())
        .filter(is_lists)
        .collect()
}

#[test]
fn every_bundled_grammar_is_sound_and_has_exact_odds() {
    for file in bundled() {
        Folder::new()
            .run(&["check", &file, "--strict", "--json"])
            .prints("")
            .quietly();
        if is_estimated(&file) {
            continue;
        }
        let odds = &Folder::new()
            .run(&["odds", &file, "--json"])
            .quietly()
            .json()[0];
        assert!(
            odds["exact"] == true && odds["ways"].is_string() && odds.get("proven").is_none(),
            "{file}"
        );
    }
}

#[test]
fn the_results_of_every_bundled_grammar_are_accepted() {
    for file in bundled().into_iter().filter(|file| !is_estimated(file)) {
        for result in Folder::new().results(&[&file], 4) {
            Folder::new()
                .run(&["parse", &file, "--text", &result])
                .quietly()
                .shows("match, with a chance of");
        }
    }
}

#[test]
fn warnings_fail_a_check_only_when_it_is_strict() {
    let folder = grammar("oar :: ash\n(oar) é (oars)");
    folder
        .run(&["check", "main.inv"])
        .status(0)
        .says("did you mean `oar`?")
        .prints("1 warning: undefined");
    let finding = &folder
        .run(&["check", "main.inv", "--strict", "--json"])
        .status(1)
        .json()[0];
    let fields = ["severity", "code", "file", "line", "column"].map(|field| finding[field].clone());
    assert_eq!(
        json!(fields),
        json!(["warning", "undefined", "main.inv", 2, 9])
    );
}

#[test]
fn an_error_in_a_file_hides_no_finding_and_causes_none() {
    let found = grammar("oar ::\nkeel :: (keel)\n(oar)")
        .run(&["check", "main.inv", "--json"])
        .status(1)
        .json();
    let lines: Vec<_> = found
        .iter()
        .map(|finding| (finding["line"].as_u64(), finding["severity"].as_str()))
        .collect();
    assert_eq!(lines, [(Some(1), Some("error")), (Some(2), Some("error"))]);
}

#[test]
fn a_loaded_file_may_have_lists_to_spare_and_to_replace() {
    let folder = grammar(":load boat.inv\noar :: ash\n(boat)")
        .with("boat.inv", "boat :: (oar)\noar :: oak\nsail :: red\n(sail)");
    folder
        .run(&["check", "main.inv", "--strict", "--json"])
        .prints("")
        .quietly();
}

#[test]
fn odds_are_a_table_or_a_line_of_json() {
    let folder = grammar("tide :: 3  ebb | flood | 0  slack");
    folder
        .run(&["odds", "main.inv", "-e", "(tide)"])
        .prints("  ebb    75%  ████████████████\n  flood  25%  █████▍\nexact · 2 ways");
    folder
        .run(&["odds", "main.inv", "-e", "(tide)", "--top", "1", "--json"])
        .prints(r#"{"exact":true,"ways":"2","outcomes":[{"text":"ebb","p":0.75}],"rest":0.25}"#);
    folder
        .run(&["odds", "main.inv"])
        .status(2)
        .says("no text to ask about");
}

#[test]
fn numbers_are_a_histogram_in_numeric_order() {
    let shown = Folder::new()
        .run(&["odds", "-e", "[[2d4+5]]"])
        .shows("mean 10");
    let labels: Vec<_> = shown
        .lines()
        .iter()
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert_eq!(labels, ["7", "8", "9", "10", "11", "12", "13", "exact"]);
    Folder::new()
        .run(&["odds", "-e", "[[100d6]]"])
        .shows("346 to 350")
        .shows("or more")
        .shows("mean 350");
}

#[test]
fn an_estimate_is_never_shown_as_exact() {
    let call = ["odds", "-e", "[[d9999999/5000000]]", "--max-steps", "1000"];
    Folder::new()
        .run(&call)
        .status(0)
        .shows("sampled")
        .shows("≈")
        .shows("±");
    let odds = &Folder::new().run(&[&call[..], &["--json"]].concat()).json()[0];
    assert!(odds["exact"] == false && odds["error"].as_f64().unwrap() < 0.01);
}

#[test]
fn parse_has_a_status_for_yes_no_and_cannot_say() {
    let folder = grammar("flag :: red | white\nn :: 1 | 1(n)");
    let parse = |text, result| {
        folder.run(&[
            "parse",
            "main.inv",
            "-e",
            text,
            "--text",
            result,
            "--max-steps",
            "100000",
        ])
    };
    parse("{flag} on {flag}", "red on white")
        .status(0)
        .shows("50%")
        .shows("└─ {flag}  white");
    parse("{flag} on {flag}", "red on red")
        .status(1)
        .shows("after 7 characters")
        .shows("expected  `white`");
    parse("[[(n)*2]]", "22")
        .status(2)
        .says("`[[(n)*2]]` cannot be run backwards");
}

#[test]
fn the_prompt_answers_from_the_present_state_and_changes_nothing() {
    let folder = grammar("flag :: red | white | blue\nown <! {flag}");
    let asked = folder.prompt(
        &["main.inv"],
        "{flag}\n:odds (own) (flag)\n:parse (own: x = y) = green\n:pools",
    );
    asked
        .shows("100%")
        .shows("exact · 1 way")
        .shows("no match")
        .shows("1 of 3");
    folder
        .prompt(&[], ":parse a = (b | c)\n:parse a\\nb = a\\nb\n:parse a")
        .shows("100%")
        .says("TEXT = RESULT");
}

#[test]
fn the_prompt_checks_what_is_defined_now() {
    let lines = "(passing fancy)\nmast :: (mast)\nmast :: (spar)\noar :: ash\n:check";
    let checked = grammar("boat :: (oar)").prompt(&["main.inv"], lines);
    checked
        .says("no list is called `spar`")
        .prints("(passing fancy)\n1 warning: undefined");
}

#[test]
fn a_reload_counts_only_the_new_findings() {
    let folder = grammar("boat :: (ghost)\n(boat)");
    let mut terminal = Terminal::open(&folder, &["main.inv", "-i"]);
    folder.write("main.inv", "spare :: x\n\nboat :: (ghost) (wraith)\n(boat)");
    terminal.wait_for("2 new findings");
}
