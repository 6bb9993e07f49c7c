//! Foundry VTT's roll tables.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_odds};

fn text(low: i64, high: i64, text: &str) -> Value {
    json!({"type": 0, "range": [low, high], "weight": 1, "text": text})
}

fn table(formula: &str, results: &[Value]) -> Folder {
    let table = json!({"name": "Finds", "formula": formula, "results": results});
    Folder::new().with("t.json", table.to_string())
}

#[test]
fn gaps_are_rolled_again_and_overlaps_all_come_up() {
    let results = [text(2, 3, "mud"), text(3, 3, "a boot"), text(6, 6, "gold")];
    let odds = [("mud", 1), ("mud\na boot", 2), ("gold", 3)];
    for formula in ["2d4", "1d4 + 1d4"] {
        assert_odds(&table(formula, &results).results(&["t.json"], 2000), &odds);
    }
}

#[test]
fn weights_count_only_without_a_formula_and_drawn_results_are_out() {
    let results = [
        json!({"type": "text", "range": [1, 1], "weight": 3, "text": "rope"}),
        json!({"type": "text", "range": [2, 2], "weight": 1, "name": "lamp"}),
        json!({"type": "text", "range": [3, 3], "drawn": true, "text": "map"}),
    ];
    assert_odds(
        &table("", &results).results(&["t.json"], 1000),
        &[("rope", 3), ("lamp", 1)],
    );
    assert_odds(
        &table("1d3", &results).results(&["t.json"], 1000),
        &[("rope", 1), ("lamp", 1)],
    );
}

#[test]
fn html_links_and_buttons_become_text() {
    let html = "<p>[[2d1]] <b>caf&eacute;s</b> (Finds) &amp; a < b</p><ul><li>@UUID[Item.x]{Rope}</li>\
                <li>[[/r 2d6]]{hit}<br>[[/r 1d4]]</li></ul>";
    table("1d1", &[text(1, 1, html)])
        .run(&["t.json"])
        .quietly()
        .prints("2 cafés (Finds) & a < b\nRope\nhit\n1d4");
}

#[test]
fn a_table_is_found_by_id_beside_the_file_or_in_a_pack() {
    let trade =
        json!({"_id": "B2", "name": "Trade", "formula": "1d1", "results": [text(1, 1, "smith")]});
    for result in [
        json!({"type": 1, "collection": "RollTable", "resultId": "B2", "text": "Old name"}),
        json!({"type": 2, "documentCollection": "world.odds", "documentId": "B2", "text": "Old name"}),
        json!({"type": "document", "documentUuid": "Compendium.a.b.RollTable.B2", "name": "Old name"}),
        json!({"type": "document", "documentUuid": "RollTable.Z9", "name": "Trade"}),
    ] {
        let mut result = result;
        result["range"] = json!([1, 1]);
        let person = json!({"_id": "A1", "name": "Person", "formula": "1d1", "results": [result]});
        let folder = Folder::new()
            .with("p/a.json", person.to_string())
            .with("p/b.json", trade.to_string())
            .with(
                "pack.db",
                format!("{person}\n{{\"_id\":\"F\",\"name\":\"A folder\"}}\n{trade}\n"),
            );
        folder.run(&["p/a.json"]).quietly().prints("smith");
        folder
            .run(&["p", "-e", "(Person)"])
            .quietly()
            .prints("smith");
        folder
            .run(&["pack.db"])
            .quietly()
            .prints("Person: smith\nTrade: smith");
        folder.write(
            "all.inv",
            folder.run(&["convert", "p/a.json"]).quietly().out,
        );
        folder.run(&["all.inv"]).quietly().prints("smith");
    }
}

#[test]
fn results_may_have_files_of_their_own() {
    Folder::new()
        .with(
            "p/t.json",
            r#"{"_id":"T","name":"Omen","formula":"1d1","results":["R"]}"#,
        )
        .with(
            "p/r.json",
            r#"{"_key":"!tables.results!T.R","type":"text","range":[1,1],"text":"crows"}"#,
        )
        .run(&["p", "-e", "(Omen)"])
        .quietly()
        .prints("crows");
}

#[test]
fn faults_are_named() {
    let absent =
        json!({"type": "document", "range": [1, 1], "documentUuid": "RollTable.Q", "name": "Gems"});
    table("1d1", &[absent])
        .run(&["t.json"])
        .prints("Gems")
        .says("`Gems` is not here");
    table("1d2", &[text(5, 6, "a")])
        .run(&["t.json"])
        .prints("")
        .says("can come up");
    table("@level", &[text(1, 1, "a")])
        .run(&["t.json"])
        .status(1)
        .says("`@level`");
    let itself = json!({"type": "document", "range": [1, 1], "documentUuid": "RollTable.Q", "name": "Finds"});
    table("1d1", &[itself])
        .run(&["t.json", "--max-steps", "1000"])
        .status(1)
        .says("Finds");
}

#[test]
fn a_grammar_with_a_symbol_called_results_is_still_tracery() {
    Folder::new()
        .with("g.json", r##"{"origin": "#results#", "results": ["won"]}"##)
        .run(&["g.json"])
        .quietly()
        .prints("won");
}
