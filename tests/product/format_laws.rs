//! A table written for another tool gives back its rows and odds.

use std::collections::BTreeMap;

use proptest::prelude::{Strategy, prop, proptest};
use serde_json::json;

use crate::harness::{Folder, seeded};

type Rows = [(u32, String)];

fn rows() -> impl Strategy<Value = Vec<(u32, String)>> {
    let text = "[a-zé]([a-z (),;=*@'\"|é-]{0,8}[a-z)])?";
    prop::collection::vec((1..9_u32, text), 1..6)
}

/// Each row with its first and last number.
fn numbered(rows: &Rows) -> Vec<(u32, u32, &str)> {
    let mut high = 0;
    let mut all = Vec::new();
    for (weight, text) in rows {
        all.push((high + 1, high + weight, text.as_str()));
        high += weight;
    }
    all
}

fn files(rows: &Rows) -> Vec<(&'static str, String)> {
    let total: u32 = rows.iter().map(|(weight, _)| weight).sum();
    let weighted = |sign: &str| -> String {
        rows.iter()
            .map(|(weight, text)| format!("{weight}{sign}{text}\n"))
            .collect()
    };
    let ranges: String = numbered(rows)
        .iter()
        .map(|(low, high, text)| format!("{low:02}-{high}: {text}\n"))
        .collect();
    let result = |(low, high, text): &(u32, u32, &str)| json!({"type": 0, "range": [low, high], "text": text});
    let results: Vec<_> = numbered(rows).iter().map(result).collect();
    vec![
        ("t.ipt", format!("Table: t\n{}", weighted(":"))),
        (
            "t.rdm",
            format!("Table: t\nType: Lookup\nRoll: 1d{total}\n{ranges}"),
        ),
        (
            "t.json",
            json!({"name": "t", "formula": format!("1d{total}"), "results": results}).to_string(),
        ),
        ("t.txt", format!("0::{{a|b}}\n{}", weighted("::"))),
    ]
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_format_gives_the_rows_and_odds_that_were_written(rows in rows()) {
        let total: u32 = rows.iter().map(|(weight, _)| weight).sum();
        let mut expected: BTreeMap<&str, f64> = BTreeMap::new();
        for (weight, text) in &rows {
            *expected.entry(text).or_default() += f64::from(*weight) / f64::from(total);
        }
        for (file, text) in files(&rows) {
            let folder = Folder::new().with(file, &text);
            folder.write("t.inv", folder.run(&["convert", file]).quietly().out);
            for file in [file, "t.inv"] {
                let odds = &folder.run(&["odds", file, "--json"]).status(0).json()[0];
                let outcomes = odds["outcomes"].as_array().unwrap();
                assert_eq!(outcomes.len(), expected.len(), "{text}");
                for outcome in outcomes {
                    let chance = expected[outcome["text"].as_str().unwrap()];
                    assert!((outcome["p"].as_f64().unwrap() - chance).abs() < 1e-9, "{text}");
                }
            }
        }
    }
}
