//! Blocks of text, in files and at the prompt.

use crate::harness::{Folder, grammar};
use crate::language::gives;

const BLOCK: &str = ":text\n## (n)\n  (k <! [[1]]) (j <! 2)\n\n  HP: (k) -- a | b :: c\n---\n:load x\\\n\\(j\\) (j)\n:end\n";
const PRINTED: &str = "## Ann\n\n  HP: 1 -- a | b :: c\n---\n:load x\\\n(j) 2";

#[test]
fn lines_are_printed_as_they_stand() {
    gives(&format!("n :: Ann\n{BLOCK}"), PRINTED);
    gives(":text card\n3  A\n\n(k <! 1)\n  :end\n<(card)>", "<3  A\n>");
    gives(":text\n(k <! 1)\n:end\n:text\n:end\n(k)", "1");
    gives(":text\nHP: a | b\n(HP)\n:end", "HP: a | b\n(HP)");
    gives(":dialect 2015\n:text\nA\n:end", ":text\nA\n:end");
}

#[test]
fn brackets_pair_only_within_a_line() {
    grammar("n :: Ann\n:text\nsad :(\n(n)\n1) one\n:end")
        .run(&["main.inv"])
        .prints("sad :(\nAnn\n1) one")
        .says("main.inv:3:6")
        .says("main.inv:5:2");
}

#[test]
fn a_block_can_be_typed_or_pasted() {
    let typed = format!("n :: Ann\n{BLOCK}:again\n");
    let twice = format!("{PRINTED}\n{PRINTED}");
    Folder::new().prompt(&[], &typed).prints(&twice);
    let pasted = invocat::Session::new("1").enter(&typed);
    assert_eq!(pasted.output(), twice + "\n");
}

#[test]
fn blocks_are_written_back() {
    let folder = grammar(&format!(
        "n :: Ann\n:text card\nA -- (n)\n\n(k <! 1)\n:end\n{BLOCK}<(card)>"
    ));
    let expected = format!("{PRINTED}\n<A -- Ann\n>");
    folder.write(
        "again.inv",
        folder.run(&["convert", "main.inv"]).status(0).out,
    );
    folder.run(&["again.inv"]).prints(&expected);
    folder.prompt(&["main.inv"], ":export out.inv\n").status(0);
    assert!(folder.read("out.inv").contains(":text card\nA -- (n)\n"));
    folder
        .run(&["out.inv", "-e", "<(card)>"])
        .prints("<A -- Ann\n>");
}
