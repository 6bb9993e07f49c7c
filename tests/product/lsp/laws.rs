//! Properties that hold anywhere in the bundled grammars.

use std::cell::{Cell, RefCell};

use proptest::prelude::{any, prop};
use proptest::sample::Index;
use proptest::test_runner::TestRunner;
use serde_json::json;

use super::protocol::METHODS;
use super::{Editor, bytes, list, position};
use crate::harness::{Folder, seeded};

/// With the arguments of a seeded run.
const FILES: [(&str, &[&str]); 8] = [
    ("tavern.inv", &[]),
    ("treasure.inv", &[]),
    ("household.inv", &[]),
    ("lighthouse.json", &[]),
    ("sentences.rules", &[]),
    ("robot.rules", &[]),
    ("ferry.multiverse", &["--auto", "6"]),
    ("mystery.multiverse", &["--auto", "2"]),
];

fn editor() -> RefCell<Editor> {
    RefCell::new(Editor::new(Folder::new().with_copy_of("grammars", ".")))
}

#[test]
fn a_rename_without_a_warning_changes_no_seeded_output() {
    let editor = editor();
    let renamed = Cell::new(0);
    // Fresh names, and words that mean something already.
    let names = "[a-zé]{3,8}( [a-z]{2,4})?|[A-Z]{2,6}|name|mood|d6|and|if|x\\.s|FD|END|owl|goal|sub|a b\\.c";
    let cases = (
        prop::sample::select(&FILES[..]),
        any::<Index>(),
        any::<Index>(),
        names,
    );
    let outcome =
        TestRunner::new(seeded(40)).run(&cases, |((file, flags), symbol, mention, new)| {
            let editor = &mut *editor.borrow_mut();
            let run = |editor: &Editor| {
                editor
                    .folder
                    .run(&[&[file, "-s", "1", "-n", "4"], flags].concat())
                    .out
            };
            let original = editor.folder.read(file);
            let before = run(editor);
            editor.open(file, &original);

            let mut spellings = editor.tokens(file, "function");
            spellings.sort();
            spellings.dedup();
            let spelling = symbol.get(&spellings);
            let text = editor.text(file);
            let offsets: Vec<usize> = text.match_indices(spelling).map(|(at, _)| at).collect();
            let cursor = position(&text, text.ceil_char_boundary(mention.get(&offsets) + 1));
            // A rename may reach other files, and the next case starts afresh.
            let saved = editor
                .folder
                .path("")
                .read_dir()
                .unwrap()
                .map(|entry| entry.unwrap().path());
            let saved: Vec<_> = saved
                .map(|path| (std::fs::read(&path).unwrap(), path))
                .collect();
            if editor.rename_at(editor.params(file, &cursor), &new) == Ok(Vec::new()) {
                editor.folder.write(file, editor.text(file));
                assert_eq!(run(editor), before, "{spelling} to {new} in {file}");
                renamed.set(renamed.get() + usize::from(editor.text(file) != text));
            }
            editor.close(file);
            for (contents, path) in saved {
                std::fs::write(path, contents).unwrap();
            }
            Ok(())
        });
    outcome.unwrap();
    assert!(renamed.get() >= 10, "only {} were renamed", renamed.get());
}

#[test]
fn requests_anywhere_in_mangled_files_are_answered() {
    let editor = editor();
    let files = FILES
        .map(|(file, _)| file)
        .into_iter()
        .chain(["fenland.md", "market.csv"]);
    let junk = r#"[(){}\[\]#:;|*.\\"`~é🎲 \n-]{0,3}"#;
    let damage = prop::collection::vec((any::<Index>(), junk), 1..30);
    let cursors = prop::collection::vec((any::<Index>(), 0..3_u64), 6);
    let cases = (
        prop::sample::select(files.collect::<Vec<_>>()),
        damage,
        cursors,
    );
    let outcome = TestRunner::new(seeded(30)).run(&cases, |(file, damage, cursors)| {
        let editor = &mut *editor.borrow_mut();
        let mut text = editor.folder.read(file);
        for (at, junk) in &damage {
            let at = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(at..text.ceil_char_boundary(at + 1), junk);
        }
        editor.open(file, &text);
        // These fail on any range that is not in the text.
        editor.diagnostics(file);
        editor.tokens(file, "function");
        for (at, beyond) in cursors {
            let mut cursor = position(&text, text.floor_char_boundary(at.index(text.len())));
            cursor["character"] = json!(cursor["character"].as_u64().unwrap() + beyond);
            for method in METHODS {
                let params = editor.params(file, &cursor);
                let response = editor
                    .server
                    .request(&format!("textDocument/{method}"), params);
                let is_refusal =
                    method.to_lowercase().contains("rename") && response["error"]["code"] == -32803;
                assert!(
                    response.get("result").is_some() || is_refusal,
                    "{method}: {response}"
                );
                if method == "completion"
                    && let Some(item) = list(&response["result"]["items"]).first()
                {
                    bytes(&editor.text(file), &item["textEdit"]["range"]);
                }
            }
        }
        editor.close(file);
        editor.server.unread.clear();
        Ok(())
    });
    outcome.unwrap();
}
