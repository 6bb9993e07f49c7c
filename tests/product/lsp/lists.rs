//! Each feature, in one file of Invocat.

use serde_json::json;

use super::{Editor, list, string};
use crate::harness::Folder;

const INN: &str = "\
-- 🎲 An inn,
-- and its *beasts*.
wild beast :: 🦉 owl | newt
drink
-----
3  🍺 ale
1  (wild beast) tea

2d6  mood
---------
2-6  sour
7+  glad

hail :: 👋 (who), in a (tone) voice
🎲 (wild beast.a.cap) drinks (drink) for [[2d6+1]], (mood). (hail: who = Ann; tone = low)
";

#[test]
fn diagnostics_are_those_of_check_and_follow_each_change() {
    let text = "weapon :: axe | bow\nempty ::\n🎲🎲 (wepon) (weapon)\n";
    let mut editor = Editor::on("a.inv", text);
    let published = editor.next_diagnostics("a.inv");
    assert_eq!(published["version"], 1);
    let checked = Folder::new()
        .with("a.inv", text)
        .run(&["check", "--json", "a.inv"])
        .json();
    assert_eq!(list(&published["diagnostics"]).len(), checked.len());
    for (found, record) in list(&published["diagnostics"]).iter().zip(checked) {
        assert_eq!(found["code"], record["code"]);
        assert!(string(&found["message"]).starts_with(&string(&record["message"])));
    }
    editor.replace("a.inv", "empty ::", "");
    assert_eq!(editor.diagnostics("a.inv"), ["undefined: (wepon)"]);
    editor.replace("a.inv", "wepon", "weapon");
    assert_eq!(editor.diagnostics("a.inv"), [""; 0]);
}

#[test]
fn quick_fixes_mend_a_name_or_define_it() {
    let text = "weapon :: axe\n\n-- Kit.\nkit\n---\n🎲 (wepon)\n{armour.a}\n\n(kit)\n";
    let mut editor = Editor::on("a.inv", text);
    editor.fix("a.inv", "(we‸pon)", "Change to `weapon`");
    editor.fix("a.inv", "{ar‸mour", "Define a list called `armour`");
    assert!(
        editor
            .text("a.inv")
            .contains("armour :: something\r\n-- Kit.\r\nkit\r\n---\r\n🎲 (weapon)")
    );
    assert_eq!(editor.diagnostics("a.inv"), [""; 0]);
    assert_eq!(editor.ask("codeAction", "a.inv", "(k‸it)"), json!([]));
}

#[test]
fn a_list_shows_its_chances_results_and_fresh_samples() {
    let mut editor = Editor::on("a.inv", INN);
    let parts = [
        "2 items",
        "3 results",
        "a.inv:4",
        "75%  🍺 ale",
        "25%  (wild beast) tea",
    ];
    editor.hover_has("a.inv", "(dr‸ink)", &parts);
    editor.hover_has("a.inv", "(mo‸od)", &["2d6 table", "41.7%  sour"]);
    editor.hover_has(
        "a.inv",
        "wild be‸ast ::",
        &["🎲 An inn, and its \\*beasts\\*."],
    );
    let hover = editor.hover("a.inv", "(dr‸ink)");
    let samples: Vec<&str> = hover
        .split_once("Samples:")
        .unwrap()
        .1
        .lines()
        .skip(3)
        .collect();
    assert_eq!(samples.len(), 4, "{hover}");
    assert!(
        samples[..3]
            .iter()
            .all(|sample| ["🍺 ale", "🦉 owl tea", "newt tea"].contains(sample))
    );
    let range = editor.ask("hover", "a.inv", "(wild‸ beast.a")["range"].clone();
    assert_eq!(editor.covered("a.inv", &range), "wild beast");

    let mut editor = Editor::on("a.inv", "n :: [[d1000000]]");
    assert_ne!(editor.hover("a.inv", "‸n"), editor.hover("a.inv", "‸n"));
}

#[test]
fn dice_suffixes_and_keywords_say_what_they_are() {
    let mut editor = Editor::on("a.inv", INN);
    editor.hover_has("a.inv", "[[2‸d6+1", &["3 to 13", "mean 8", "█"]);
    editor.hover_has("a.inv", "2‸d6  mood", &["2 to 12", "mean 7"]);
    editor.hover_has("a.inv", ".c‸ap", &["first letter"]);
    editor.hover_has("a.inv", "hail :‸:", &["Defines a list"]);
    editor.hover_has("a.inv", "(w‸ho)", &["a parameter", "who = Ann"]);
    assert_eq!(editor.hover("a.inv", "dri‸nks"), "");
    assert_eq!(editor.hover("a.inv", "a‸nd its"), "");

    let mut editor = Editor::on(
        "a.inv",
        ":dialect 2017\nx :: orc\norc.lair :: pit\n(x.lair * 2 lines) [[d6!]]",
    );
    editor.hover_has("a.inv", ":dia‸lect", &["2015"]);
    editor.hover_has("a.inv", "x.la‸ir", &["property", "`orc.lair`"]);
    editor.hover_has("a.inv", "li‸nes", &["line of its own"]);
    editor.hover_has("a.inv", "‸[[d6!", &["1 or more"]);
}

#[test]
fn endless_and_enormous_lists_have_a_hover() {
    let items: Vec<String> = (0..25_000).map(|n| format!("w{n}")).collect();
    let text = format!(
        "loop :: (loop) (loop)\nmore :: a | (more) b\nhuge :: {}\nwide :: (digit * 40)\ndigit :: 0 | 1\nticks :: ```",
        items.join(" | ")
    );
    let mut editor = Editor::on("a.inv", &text);
    editor.hover_has("a.inv", "‸loop", &["given up"]);
    editor.hover_has("a.inv", "‸more", &["infinitely many results"]);
    editor.hover_has(
        "a.inv",
        "‸huge",
        &["25,000 items", "24,980 more", "Samples"],
    );
    editor.hover_has("a.inv", "‸wide", &["1,099,511,627,776 results"]);
    editor.hover_has("a.inv", "‸ticks", &["````text"]);
}

#[test]
fn each_weighted_row_has_its_chance() {
    let mut editor = Editor::on("a.inv", INN);
    let mut hints = |first: u32, last: u32| {
        let mut params = editor.document("a.inv");
        params["range"] = json!({ "start": { "line": first, "character": 0 }, "end": { "line": last, "character": 0 } });
        let hints = editor.result("inlayHint", params);
        let describe = |hint: &serde_json::Value| {
            let at = &hint["position"];
            format!(
                "{}:{} {}",
                at["line"],
                at["character"],
                string(&hint["label"])
            )
        };
        list(&hints).iter().map(describe).collect::<Vec<_>>()
    };
    assert_eq!(
        hints(0, 99),
        ["5:9 75%", "6:19 25%", "10:9 41.7%", "11:8 58.3%"]
    );
    assert_eq!(hints(6, 7), ["6:19 25%"]);
}

#[test]
fn half_typed_text_has_completion_hover_and_navigation() {
    let typed =
        "🎲 (wild b\n{drink.t\n(hail: who = Ann; t\n(drink * 2 li\n:lo\n\\(dr\n(drink and so";
    let mut editor = Editor::on("a.inv", &format!("{INN}{typed}"));
    assert_eq!(editor.completions("a.inv", "(wild b‸\n"), ["wild beast"]);
    assert!(
        editor
            .completions("a.inv", "{drink.t‸")
            .contains(&"title".into())
    );
    assert_eq!(editor.completions("a.inv", "; t‸\n"), ["tone"]);
    assert_eq!(editor.completions("a.inv", "2 li‸"), ["lines"]);
    assert_eq!(editor.completions("a.inv", ":lo‸"), [":load"]);
    assert_eq!(editor.completions("a.inv", "\\(dr‸"), [""; 0]);
    editor.hover_has("a.inv", "(dr‸ink and so", &["75%"]);
    assert_eq!(
        editor.places("definition", "a.inv", "{dr‸ink.t"),
        ["a.inv:4 drink"]
    );

    let found = editor.ask("completion", "a.inv", "(wild b‸\n");
    editor.edit("a.inv", &found["items"][0]["textEdit"]);
    assert!(editor.text("a.inv").contains("🎲 (wild beast\r\n{drink"));

    let mut editor = Editor::on("a.inv", "x :: orc\norc.lair :: pit\n(x.la");
    assert_eq!(editor.completions("a.inv", "(x.la‸"), ["lair"]);
}

#[test]
fn names_lead_to_their_definitions_and_uses() {
    let mut editor = Editor::on("a.inv", INN);
    assert_eq!(
        editor.places("definition", "a.inv", "(mo‸od)"),
        ["a.inv:9 mood"]
    );
    assert_eq!(
        editor.places("references", "a.inv", "wild‸ beast ::"),
        [
            "a.inv:15 wild beast",
            "a.inv:3 wild beast",
            "a.inv:7 wild beast"
        ]
    );
    assert_eq!(
        list(&editor.ask("documentHighlight", "a.inv", "(dr‸ink)")).len(),
        2
    );
    let range = editor.ask("prepareRename", "a.inv", "(wild‸ beast.a");
    assert_eq!(editor.covered("a.inv", &range), "wild beast");
    assert!(
        editor
            .rename("a.inv", "(wild‸ beast.a", "bête noire")
            .is_empty()
    );
    editor.holds("a.inv", &INN.replace("wild beast", "bête noire"));
}

#[test]
fn a_rename_that_would_change_the_text_is_refused() {
    let mut editor = Editor::on("a.inv", &format!("{INN}(sic) [[(mood)d6]] (tall.cap)"));
    let mut refuses = |new, cause| editor.refuses_rename("a.inv", "(mo‸od)", new, cause);
    refuses("drink", "defined already, at a.inv:4");
    refuses("who", "defined already");
    refuses("sic", "written already, at a.inv:16");
    refuses("tall", "would mean something else at a.inv:16");
    refuses("a | b", "cannot be a list's name");
    refuses("a -- b", "cannot be a list's name");
    refuses("newt.s", "ends in a suffix");
    refuses(" ", "empty");
    editor.refuses_rename("a.inv", "dri‸nks", "x", "no name here");
}

#[test]
fn a_rename_says_when_a_computed_name_may_be_missed() {
    let text = "beast :: orc\nlair of orc :: pit\norc.size :: big\n(lair of (beast)) (beast.size)";
    let mut editor = Editor::on("a.inv", text);
    assert!(editor.rename("a.inv", "‸beast ::", "foe").is_empty());
    let warnings = editor.rename("a.inv", "‸orc.size", "ork.size");
    assert!(
        warnings[0].contains("`(foe.size)` at a.inv:4 is a computed name"),
        "{warnings:?}"
    );
    let warnings = editor.rename("a.inv", "‸lair of orc", "den");
    assert!(
        warnings[0].contains("`(lair of (foe))` at a.inv:4 is a computed name"),
        "{warnings:?}"
    );
}

#[test]
fn a_file_has_symbols_folds_and_colours() {
    let mut editor = Editor::on("a.inv", &format!("{INN}🎲 (nope)"));
    assert_eq!(
        editor.outline("a.inv"),
        "wild beast drink mood hail who tone"
    );
    assert_eq!(editor.folds("a.inv"), [[1, 2], [4, 7], [9, 12]]);
    assert_eq!(editor.tokens("a.inv", "unresolvedReference"), ["(nope)"]);
    assert!(
        editor
            .tokens("a.inv", "function")
            .contains(&"(wild beast.a.cap)".into())
    );
    assert_eq!(editor.tokens("a.inv", "number"), ["[[2d6+1]]"]);
    let found = editor
        .server
        .request("workspace/symbol", json!({ "query": "BEAST" }));
    assert_eq!(found["result"][0]["name"], "wild beast");
}

#[test]
fn conditions_records_inputs_and_blocks_are_known() {
    let text = ":input level = 3 | 5\nfoe ::\n  2  rats\n  (if (level) > 4) a dragon\n\
        noun ::\n  | word | gender | weight |\n  | gato | m | 3 |\n  | casa | f | 1 |\n\
        :text\n🎲 (foe)\n(nope)\n:end\n(noun where (it.gender) = f)\n(noun.ge";
    let mut editor = Editor::on("a.inv", text);
    editor.hover_has("a.inv", "(le‸vel)", &["an input, one of `3 | 5`"]);
    editor.hover_has("a.inv", "(f‸oe)", &["varies  rats"]);
    editor.hover_has("a.inv", "(no‸un where", &["2 records", "75%  gato"]);
    editor.hover_has("a.inv", "wh‸ere", &["pass a test"]);
    editor.hover_has("a.inv", "(i‸t.", &["candidate"]);
    editor.hover_has("a.inv", "(i‸f", &["one branch"]);
    assert_eq!(editor.completions("a.inv", "(noun.ge‸"), ["gender"]);
    assert_eq!(editor.outline("a.inv"), "level foe noun");
    assert_eq!(editor.folds("a.inv"), [[2, 4], [5, 8], [9, 12]]);
    editor.rename("a.inv", "(le‸vel)", "rank");
    editor.fix("a.inv", "(no‸pe)", "Define");
    editor.holds(
        "a.inv",
        &text
            .replace("level", "rank")
            .replace(":text", "nope :: something\n:text"),
    );
}

#[test]
fn quick_fixes_mend_slips() {
    let text = "drink :: 3 ale 🍺 | 1 mead\n🎲 (drink) (about [[2d6]] gp)\n";
    let mut editor = Editor::on("a.inv", text);
    editor.fix("a.inv", "3‸ ale", "");
    editor.fix("a.inv", "(ab‸out", "");
    assert!(editor.text("a.inv").contains("3  ale 🍺 | 1  mead"));
    assert!(editor.text("a.inv").contains("\\(about [[2d6]] gp"));
    assert_eq!(editor.diagnostics("a.inv"), [""; 0]);
}
