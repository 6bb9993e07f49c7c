//! Tracery grammars.

use std::collections::BTreeSet;

use super::{check, run, runs, source};
use crate::source::Diagnostics;

fn grammar(origin: &str) -> String {
    let symbols = serde_json::json!({
        "origin": origin, "pet": "wolf", "say": "#pet#", "adopt": "[pet:yak]", "coin": ["h", "t"], "deed": "obey",
    });
    symbols.to_string()
}

#[test]
fn rules_expand_as_in_tracery() {
    for (origin, printed) in [
        (r"(a) {b} -- \#\[c\] \\ \é a|b", r"(a) {b} -- #[c] \ é a|b"),
        (
            "#pet.s.capitalize# #deed.ed.inQuotes.comma# #pet.a.capitalizeAll#",
            "Wolves \"obeyed\", A Wolf",
        ),
        (
            "[x:imp of mine]#x.firstS# #x.replace(m,M).replace( ,.)#",
            "imps of mine iMp.of.Mine",
        ),
        ("#[pet:ox]say# #say#", "ox wolf"),
        ("#adopt##say# [pet:POP]#say#", "yak wolf"),
        ("#[#adopt#]say# #say#", "yak yak"),
        ("[#adopt##say#]#say#", "yak"),
        ("#[pet:ox][x:#pet.s#]x# #x#", "oxen ((x))"),
        ("[x:[y:in]#y#side]#x# #y#", "inside in"),
        (r"[x:a\,b: c]#x#", "a,b: c"),
        ("[x:#pet.replace(w,g)#]#x#", "golf"),
        ("[x:]<#x#>", "<>"),
        ("#[x:kept]##x#", "kept"),
        ("#nobody.a# #pet.odd#", "a ((nobody)) wolf((.odd))"),
        ("a ] b ## c [ d # e", "a ] b ## c [ d # e"),
    ] {
        assert_eq!(run("g.json", &grammar(origin)), printed);
    }
}

#[test]
fn a_push_is_expanded_once_and_picked_from_each_time() {
    let results = |origin| {
        runs("g.json", &grammar(origin), 60)
            .0
            .into_iter()
            .collect::<BTreeSet<_>>()
    };
    assert_eq!(Vec::from_iter(results("[x:#coin#]#x##x#")), ["hh", "tt"]);
    assert_eq!(
        Vec::from_iter(results("[x:a,b]#x##x#")),
        ["aa", "ab", "ba", "bb"]
    );
}

#[test]
fn json_strings_are_decoded() {
    assert_eq!(
        run("g.JSON", r#"{"origin": "\"\u00e9\ud83e\udd8a\n\/\t\\#"}"#),
        "\"é🦊\n/\t#"
    );
}

#[test]
fn broken_json_names_each_place() {
    check(
        "g.json",
        &[
            (
                "{\n\"a\": \"x\"\n\"b\": [\"y\",],\n\"c\": 3\n}",
                "error json 3 / error json 4",
            ),
            ("{\"a\": [\"x\",\n\"b\": [\"y\"]}", "error json 1"),
            ("{\"a\": \"x,\n\"b\": \"y\"}", "error json 1"),
            (
                "{\"a\": \"\\#\",\n\"b\": \"\\ud800\"}",
                "error json 1 / error json 2",
            ),
            ("// hello\n{\na: \"x\",\n'b': \"y\",}", "a: 1 x / b: 1 y"),
            (
                "{\"a\": {\"b\": [1]}, \"c\": [[\"d\"]]}",
                "error json 1 / error json 1",
            ),
            ("{\"a\": \"x\"", "error json 1"),
            ("{\"a\": \"x\"}\n}", "error json 2"),
            ("[\"a\"]", "error json 1"),
            ("", "error json 1"),
            (
                "{\"a\": [],\n\"a\": \"x\"}",
                "a: 1  / a: 1 x / warning no-items 1 / warning redefined 2",
            ),
            ("{\"a\": \"[sic]\"}", "a: 1 [sic] / warning idle-action 1"),
        ],
    );
}

#[test]
fn a_place_in_a_rule_allows_for_escapes() {
    let mut diagnostics = Diagnostics::default();
    super::super::read(
        &source("g.json", r#"{"a": "\"\u00e9\" #b"}"#),
        &mut diagnostics,
        &mut |_| {},
    );
    assert_eq!(diagnostics.into_vec()[0].column(), Some(19));
}

#[test]
fn nesting_stops_at_the_limit() {
    let nested = |depth| grammar(&format!("{}z{}", "#[x:".repeat(depth), "]x#".repeat(depth)));
    assert_eq!(run("g.json", &nested(256)), "z");
    assert_eq!(runs("g.json", &nested(257), 1).1, ["error limit 1"]);
    assert_eq!(run("g.json", &grammar(&"[".repeat(100_000))).len(), 100_000);
    check(
        "g.json",
        &[(
            &format!("{{\"a\": {}", "[".repeat(100_000)),
            "error json 1 / error json 1 / error json 1",
        )],
    );
}
