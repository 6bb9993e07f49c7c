//! `invocat train`.

use crate::harness::{Folder, assert_odds};

#[test]
fn the_bundled_chain_is_what_its_text_trains() {
    let folder = Folder::new().with_copy_of("grammars", ".");
    assert_eq!(
        folder.run(&["train", "almanac.txt"]).quietly().out,
        folder.read("almanac.inv")
    );
}

#[test]
fn a_chain_follows_its_texts_in_proportion_and_draws_no_warning() {
    let folder = Folder::new()
        .with("a", "up we go")
        .with("b", "up we (stay) -- a|b")
        .with("c", "up\r\nwe  go\n");
    folder.write(
        "chain.inv",
        folder.run(&["train", "a", "b", "c"]).quietly().out,
    );
    assert_odds(
        &folder.results(&["chain.inv"], 2000),
        &[("up we go", 2), ("up we (stay) -- a|b", 1)],
    );
    folder.run(&["chain.inv"]).quietly();
    folder.run(&["check", "--strict", "chain.inv"]).status(0);
}

#[test]
fn a_long_chain_runs_to_its_end() {
    let text = (0..20_000)
        .map(|number| format!("w{number}"))
        .collect::<Vec<_>>()
        .join(" ");
    let folder = Folder::new();
    folder.write(
        "chain.inv",
        folder
            .run_with(&["train", "-", "--order", "9"], &text)
            .quietly()
            .out,
    );
    folder.run(&["chain.inv"]).quietly().prints(&text);
}

#[test]
fn wrong_calls_and_empty_texts_are_refused() {
    let folder = Folder::new().with("empty.txt", "\n").with("a.txt", "a");
    folder
        .run(&["train", "a.txt", "--order", "0"])
        .status(2)
        .says("from 1 up");
    folder
        .run(&["train", "a.txt", "absent.txt"])
        .status(2)
        .prints("");
    folder
        .run(&["train", "empty.txt"])
        .status(1)
        .says("no words");
}
