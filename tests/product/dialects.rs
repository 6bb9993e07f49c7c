//! The 2015 dialect, and telling it from 2017.

use crate::harness::grammar;
use crate::language::{gives, has_odds};

/// An undefined name is empty in 2015, and printed in 2017.
#[track_caller]
fn is_old(source: &str) -> bool {
    !grammar(&format!("{source}\n\n<(undefined)>"))
        .run(&["main.inv"])
        .status(0)
        .out
        .contains("<(undefined)>")
}

#[test]
fn detection() {
    assert!(is_old("tree: oak\n(tree)"));
    assert!(is_old("tree : oak | ash"));
    assert!(is_old("tree\n---\n[2-3] oak"));
    assert!(is_old("wood: oak\ntree\n---\n(wood)"));
    assert!(!is_old("Note: oak"));
    assert!(!is_old("two words: oak | ash"));
    assert!(!is_old("tree: oak | ash\nk <! (tree)"));
    assert!(!is_old("d6  tree\n---\n[2] oak"));
    assert!(!is_old("tree\n---\noak\n\ntree: (tree) | or not"));
    assert!(!is_old("k <- a | b"));
}

#[test]
fn the_file_outranks_the_flag_and_the_flag_outranks_detection() {
    grammar("<(x)>")
        .run(&["main.inv", "--dialect", "2015"])
        .prints("<>");
    grammar("x: y\n(x)")
        .run(&["main.inv", "--dialect", "2017"])
        .prints("x: y\n(x)");
    grammar("<(x)>\n:dialect 2017")
        .run(&["main.inv", "--dialect", "2015"])
        .prints("<(x)>");
}

#[test]
fn the_additions_are_text() {
    gives(
        "x: owl\n(x.a)|(x * 2) [[d6]] {x} (an (x) here)",
        "|(x * 2) [[d6]] {x} (an owl here)",
    );
}

#[test]
fn empty_items_are_dropped_and_numbers_are_not_weights() {
    has_odds("x: | 3  a || b |\n(x)", &[("3  a", 1), ("b", 1)]);
    has_odds(
        "x\n===\n[9] a\n---\n[1-3]b\nc\n\n(x)",
        &[("a", 1), ("b c", 3)],
    );
}

#[test]
fn items_keep_their_dialect_when_both_are_loaded() {
    let folder = grammar(":load old.inv\nkept <- (old)\n(kept) (gone)")
        .with("old.inv", "old: <(gone){old}> | <(gone){old}>");
    folder.run(&["main.inv"]).prints("<{old}> (gone)");
}
