//! Lists on several lines, and records.

use crate::harness::{Folder, grammar};
use crate::language::{gives, has_odds};

const NOUNS: &str = "\
noun ::
  | word         | gender | price     | weight |
  |--------------|:------:|-----------|--------|
  | gato         | m      | 3         | 2      |
  | casa (vieja) | f      | (90 | 90) | 1      |
";

#[test]
fn indented_lines_are_items() {
    has_odds(
        "drink ::\n  3  ale -- brown\n\n-- apart\n\tmead | wine\n(drink)",
        &[("ale", 3), ("mead | wine", 1)],
    );
    gives("  a <!\n    x\n  (a)(a)", "xx");
    gives("d4  t :!\n  1-3  [[2d1]]\n  4  b\n(t @ 2)(t @ 4)", "2b");
    grammar("drink ::\nfood :: bread")
        .run(&["main.inv"])
        .status(1)
        .says("indent");
}

#[test]
fn columns_are_properties_of_the_first() {
    has_odds(
        &format!("{NOUNS}n <! (noun)\n(n) (n.gender.upper) ((n).price)"),
        &[("gato M 3", 2), ("casa (vieja) F 90", 1)],
    );
    gives(&format!("{NOUNS}(gato.gender) (noun.price @ 3)"), "m 90");
    gives(&format!("{NOUNS}gato.price :: 4\n(gato.price)"), "4");
    gives(
        "n ::\n  w | p\n  --- | ---\n  a \\| b |  |\n<(n)(n.p)>",
        "<a | b>",
    );
}

#[test]
fn a_die_or_a_weight_column_holds_the_odds() {
    let table = "t ::\n  | 2d2 | it | p |\n  | 2 | a | x |\n  | 3-4 | b | y |\n";
    has_odds(&format!("{table}(t.p)"), &[("x", 1), ("y", 3)]);
    gives(&format!("{table}(t @ 2)(t @ 4)"), "ab");
    has_odds(
        "t ::\n  | Weight | it |\n  | 50% | a |\n  | | b |\n  | | c |\n(t)",
        &[("a", 2), ("b", 1), ("c", 1)],
    );
}

#[test]
fn questions_about_records_are_exact() {
    let folder = grammar(&format!("{NOUNS}(noun.gender)"));
    let odds = folder.run(&["odds", "main.inv", "--json"]).json();
    assert_eq!(odds[0]["exact"], true);
    assert_eq!(odds[0]["outcomes"][0]["p"], 2.0 / 3.0);
    folder.run(&["parse", "main.inv", "--text", "f"]).status(0);
    grammar("size ::\n  | s | n |\n  | big | 9 |\nx <! big\n(x.n)")
        .run(&["check", "main.inv", "--strict"])
        .status(0);
}

#[test]
fn a_large_table_has_the_columns_that_any_text_asks_for() {
    let rows: String = (0..3000)
        .map(|n| format!("  | r{n} | a{n} | b{n} |\n"))
        .collect();
    let folder = grammar(&format!(
        "early :: (t.one @ 8)\nt ::\n  | k | one | two |\n{rows}"
    ));
    folder.run(&["main.inv", "-e", "(early)"]).prints("a7");
    folder
        .prompt(&["main.inv"], "c :: two\n(r5.(c))\n(r6.one)\n")
        .prints("b5\na6");
}

#[test]
fn typed_records_are_undone_saved_and_exported() {
    let folder = Folder::new();
    let first = "t ::\n  | k | p |\n  | 50% off | 1 |\n";
    let lines = format!(
        "{first}(t.p)\nt ::\n  | k | p |\n  | 50% off | 2 |\n\n(t.p)\n:undo 2\n(t.p)\n\
         :save s.json\n:export out.inv\n:lists\nx :: 50% off\n:forget t\n(x.p)\n"
    );
    let outcome = folder.prompt(&[], &lines).status(0);
    assert_eq!(outcome.lines()[..3], ["1", "2", "1"]);
    assert_eq!(outcome.lines()[4..], ["(x.p)"]);
    folder.prompt(&[], ":open s.json\n(t.p)\n").prints("1");
    folder.run(&["out.inv", "-e", "(t.p)"]).prints("1");
}

#[test]
fn convert_writes_lists_back() {
    let source = format!(
        "{NOUNS}one <!\n  | k | p |\n  | a | 1 |\nd4  t <-\n  1-3  a\n  4  b\n\
         age :: 18-30  young | 31+  old\n(noun.gender)(one.p)(t)(age @ 31)"
    );
    let folder = grammar(&source);
    let converted = folder.run(&["convert", "main.inv"]).status(0).out;
    folder.write("again.inv", &converted);
    folder
        .run(&["convert", "again.inv"])
        .prints(converted.trim_end());
    let rolls = |file| folder.run(&[file, "-s", "1", "-n", "30"]).status(0).out;
    assert_eq!(rolls("main.inv"), rolls("again.inv"));
}
