//! Replies as a page gets them: serialised.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::Reply;
use crate::host::MemoryHost;
use crate::session::{LoadReason, Session};
use crate::source::limits::Limits;

const RULES: &str = "TO S\nR [S] [THE PET SLEEPS]\nR [PET] [(CAT [OLD DOG])]\nEND\n\
    TO LINE\nR [LINE] [FD 2]\nEND\nTO AIR\nR [AIR] [C Q REST H]\nEND\n";

const STORY: &str = r#"story "Bells"
state {
  monk ada { bells := 2 }
  monk bo { bells := 0 }
  ada <-> bo { friends := true }
}
goal ring() "Ring" {
  strategy "Loudly" {
    monk who ?= who.bells > 0
    "<b>Dong</b><script>alert(1)</script>"
  }
}
goal rest() "Rest" {
  strategy "Never" {
    ?= ada.bells > 5
  }
}
"#;

fn session(seed: &str, files: &[(&str, &str)]) -> Session {
    let host = Arc::new(MemoryHost::with(files));
    Session::new(host, seed.into(), None, Limits::default())
}

fn entries(reply: &Reply) -> Vec<Value> {
    assert!(!reply.has_errors(), "{reply:?}");
    let reply = serde_json::to_value(reply).unwrap();
    reply["entries"].as_array().unwrap().clone()
}

/// The value of the first entry of this kind.
fn value(reply: &Reply, kind: &str) -> Value {
    let entry = entries(reply)
        .into_iter()
        .find(|entry| entry["kind"] == kind);
    entry.unwrap_or_else(|| panic!("no {kind} in {reply:?}"))["value"].clone()
}

/// A result's text, with each stretch that a choice made as `<label:text>`, and `!` before what changed.
fn annotated(result: &Value) -> String {
    let choices = result["choices"].as_array().unwrap();
    let mut annotated = String::new();
    for stretch in result["stretches"].as_array().unwrap() {
        let text = stretch["text"].as_str().unwrap();
        if stretch["is_changed"] == true {
            annotated += "!";
        }
        match choices.iter().find(|it| it["number"] == stretch["choice"]) {
            Some(choice) => annotated += &format!("<{}:{text}>", choice["label"].as_str().unwrap()),
            None => annotated += text,
        }
    }
    annotated
}

fn rolled(session: &mut Session, line: &str) -> String {
    annotated(&value(&session.enter(line), "result"))
}

#[test]
fn each_stretch_names_the_innermost_choice_that_made_it() {
    let mut session = session("1", &[]);
    session.enter(
        "hue :: écru\npet :: (hue) owl\nwhich :: pet\nnone :: \\e\nowl.cry :: hoot\nbird :: owl",
    );
    for (line, expected) in [
        ("See (pet)!", "See <hue:écru><pet: owl>!"),
        ("(hue)(none)(hue)", "<hue:écru><hue:écru>"),
        ("(hue * 2 and)", "<hue:écru> and <hue:écru>"),
        // What only makes a name is not in the text.
        ("((which)).", "<hue:écru><pet: owl>."),
        ("(bird.cry)", "<owl.cry:hoot>"),
        ("(pet.s)", "<hue:écru><pet: owls>"),
        ("(pet.a)", "<hue:an écru><pet: owl>"),
        ("(pet.a.upper)!", "<hue:AN ÉCRU><pet: OWL>!"),
    ] {
        assert_eq!(rolled(&mut session, line), expected, "{line}");
    }
}

#[test]
fn a_stretch_has_the_number_that_changes_it() {
    let mut session = session("1", &[]);
    session.enter("coin :: heads");
    session.enter("(coin), [[2d6]]");
    let reply = session.enter(":pick 2 12");
    let result = value(&reply, "result");
    assert_eq!(annotated(&result), "<coin:heads>, !<[[2d6]]:12>");
    assert_eq!(result["stretches"][2]["choice"], "2");
}

#[test]
fn the_lines_of_a_file_are_numbered_as_one_roll() {
    let text = "hue :: red\npet :: (hue) owl\n(hue)\n(pet)\n";
    let mut session = session("1", &[("a.inv", text)]);
    let reply = session.start(&["a.inv".into()], LoadReason::Start).unwrap();
    let result = value(&reply, "result");
    let tree = value(&session.enter(":tree"), "tree");
    let hue = json!({
        "number": "3", "parent": "2", "lock": null, "kind": "pick", "label": "hue",
        "item": { "number": 1, "of": 1, "chance": 1.0 },
        "location": { "file": "a.inv", "line": 1 },
    });
    assert_eq!(result["choices"][2], hue);
    assert_eq!(tree["rows"][2]["choice"], hue);
    assert_eq!(result["stretches"][2]["choice"], "3");
}

#[test]
fn the_stretches_under_a_choice_make_up_its_text_in_the_tree() {
    let grammar = "leaf :: é | ox | \\e | [[d20]]\npair :: <(leaf)(leaf)> | (leaf * 2 and) | (leaf)\n\
        top :: (pair), (pair)! | (pair)";
    for seed in 0..40 {
        let mut session = session(&seed.to_string(), &[]);
        session.enter(grammar);
        let result = value(&session.enter("(top) or (top)"), "result");
        let tree = value(&session.enter(":tree"), "tree");
        let rows = tree["rows"].as_array().unwrap();
        let mut whole = String::new();
        let mut given = vec![String::new(); rows.len()];
        for stretch in result["stretches"].as_array().unwrap() {
            let text = stretch["text"].as_str().unwrap();
            whole += text;
            let mut above = &stretch["choice"];
            while let Some(index) = above
                .as_str()
                .map(|number| number.parse::<usize>().unwrap() - 1)
            {
                given[index] += text;
                above = &result["choices"][index]["parent"];
            }
        }
        assert_eq!(tree["result"], whole);
        for (row, given) in rows.iter().zip(given) {
            assert_eq!(row["text"], given, "{tree}");
        }
    }
}

#[test]
fn each_word_of_a_run_names_the_rewrite_that_put_it_in() {
    let mut session = session("1", &[("a.rules", RULES)]);
    session.enter(":load a.rules");
    session.enter("SAY S");
    session.enter(":pick 2 2");
    assert_eq!(
        rolled(&mut session, ":pick 2 2"),
        "<S:THE> <PET:OLD> <PET:DOG> <S:SLEEPS>"
    );
    assert_eq!(
        rolled(&mut session, ":reroll 2"),
        "<S:THE> !<PET:CAT> <S:SLEEPS>"
    );
}

#[test]
fn a_selections_words_name_its_own_choices_and_their_locks() {
    let mut session = session("1", &[]);
    session.enter("hue :: red\nbird :: owl | owl\npet <! (hue) (bird)");
    assert_eq!(
        rolled(&mut session, "A (pet)"),
        "A <hue:red><pet: ><bird:owl>"
    );
    session.enter(":lock 1.2");
    let result = value(&session.last_roll().into_iter().collect(), "result");
    assert_eq!(result["stretches"][3]["choice"], "1.2");
    assert_eq!(result["choices"][2]["lock"], "locked");
    let question = serde_json::to_value(session.choice_question("1.2").unwrap()).unwrap();
    assert_eq!(
        (&question["list"], &question["count"]),
        (&json!("bird"), &json!(2))
    );
}

#[test]
fn a_diagnostic_carries_its_source_line() {
    let files = [("a.inv", "fine :: a\nempty ::\nalso :: b")];
    let reply = session("1", &files).enter(":load a.inv");
    let reply = serde_json::to_value(reply).unwrap();
    let mut entries = reply["entries"].as_array().unwrap().iter();
    let report = &entries.find(|it| it["kind"] == "diagnostic").unwrap()["value"];
    assert_eq!(report["severity"], "error");
    let label = &report["labels"][0];
    let line = ["before", "marked", "after"].map(|part| label["source"][part].as_str().unwrap());
    assert_eq!((&label["line"], &*line.concat()), (&json!(2), "empty ::"));
}

#[test]
fn a_scene_is_serialised_without_its_scripts() {
    let mut session = session("1", &[("a.multiverse", STORY)]);
    session.enter(":load a.multiverse");
    let scene = value(&session.enter("1"), "scene");
    let html = scene["html"].as_str().unwrap();
    assert!(
        html.contains("<b>Dong</b>") && !html.contains("alert"),
        "{html}"
    );
}

#[test]
fn every_kind_of_entry_serialises_with_no_layout_in_it() {
    let files = [("a.rules", RULES), ("a.multiverse", STORY)];
    let mut session = session("1", &files);
    session.trace_stories();
    let script = "card :: ace | (card)(card) | two | three\n{card}\n:tree\n:lists\n:show card\n:pools\n\
        :odds [[2d6]]\n:parse [[d6]] = 3\n:parse [[d6]] = x\n:check\n:step (card)\nq\n:seed\n:help\n\
        :load a.rules\n:files\n:lists\n:show S\n:show PET\n:step DRAW LINE\nc\nPLAY AIR\n\
        :load a.multiverse\n1\n:goals\n:state\n:tree\n:why";
    let mut all: Vec<Value> = Vec::new();
    for line in script.lines() {
        all.extend(entries(&session.enter(line)));
    }
    let kinds: BTreeSet<&str> = all.iter().map(|it| it["kind"].as_str().unwrap()).collect();
    let expected = "result value remark help files tree odds parse findings lists list pools list_step \
        procedures procedure word_rule rule_step words drawing tune \
        title scene readers_turn menu goals world plan reasons trace";
    for kind in expected.split_whitespace() {
        assert!(kinds.contains(kind), "no {kind}");
    }
    let text = Value::from(all).to_string();
    let is_drawn = |c: char| matches!(c, '─'..='▟' | '⠀'..='⣿' | '\x1b');
    assert!(!text.contains(is_drawn), "{text}");
}
