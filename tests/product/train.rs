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

#[test]
fn each_line_may_be_a_text_and_letters_may_be_chained() {
    let folder = Folder::new()
        .with("said", "I like plums\n\nyou like rain\n")
        .with("names", "Ana\r\nUn e\u{301}\n");
    let chain = |arguments: &[&str]| {
        let arguments = [&["train", "--order", "1"], arguments].concat();
        folder.write("chain.inv", folder.run(&arguments).quietly().out);
        folder.results(&["chain.inv"], 1000)
    };
    let sayings = [
        "I like plums",
        "I like rain",
        "you like plums",
        "you like rain",
    ];
    assert_odds(&chain(&["--lines", "said"]), &sayings.map(|text| (text, 1)));
    let names = ["Ana", "An e\u{301}", "Una", "Un e\u{301}"];
    assert_odds(
        &chain(&["--letters", "names"]),
        &names.map(|text| (text, 1)),
    );
}
