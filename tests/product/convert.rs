//! `invocat convert`.

use crate::harness::Folder;

#[test]
fn the_bundled_files_keep_their_exact_odds() {
    let folder = Folder::new().with_copy_of("grammars", ".");
    for (file, text) in [
        ("fenland.md", "(Encounter)"),
        ("fenland.md", "(Weather) (Going)"),
        ("market.csv", "(Stall)"),
        ("almanac.txt", "(almanac)"),
        ("lighthouse.json", "(keeper)(parting: gift = oar)"),
    ] {
        folder.write(
            "converted.inv",
            folder.run(&["convert", file]).quietly().out,
        );
        let odds = |file| {
            folder
                .run(&["odds", file, "-e", text, "--top", "500", "--json"])
                .status(0)
                .json()
                .remove(0)
        };
        let before = odds(file);
        let after = odds("converted.inv");
        assert_eq!(before["exact"], true);
        assert_eq!(before["outcomes"], after["outcomes"], "{file}");
    }
}

#[test]
fn a_rule_that_cannot_be_spelled_is_named_and_nothing_is_printed() {
    let folder = Folder::new().with(
        "g.json",
        "{\"origin\": \"#loud#\",\n\"loud\": \"[origin:POP]\"}",
    );
    folder
        .run(&["convert", "g.json"])
        .status(1)
        .prints("")
        .says("`loud`")
        .says("g.json:2");
}

#[test]
fn a_file_with_errors_or_no_lists_is_refused() {
    let folder = Folder::new()
        .with("t.csv", "d2,A\n1,a\n2,b,c")
        .with("t.rules", "A -> B");
    folder
        .run(&["convert", "t.csv"])
        .status(1)
        .prints("")
        .says("t.csv:3");
    folder
        .run(&["convert", "t.rules"])
        .status(2)
        .says("holds no lists");
    folder
        .run(&["convert", "absent.md"])
        .status(2)
        .says("absent.md");
}

#[test]
fn standard_input_is_read_in_the_dialect_asked_for() {
    Folder::new()
        .run_with(&["convert", "-", "--dialect", "2015"], "x: {a}")
        .quietly()
        .prints("x :: \\{a\\}");
}
