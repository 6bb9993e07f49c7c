//! Rules at the prompt: typing, editing, stepping, undo, saving and reloading.

use crate::harness::{Folder, Outcome};
use crate::rules_files::rules;
use crate::terminal::Terminal;

const LETTERS: &str =
    "TO S\n10 R [S] [N N N M]\n20 R [N] [(a b c d e f g h)]\n30 R [M] [(x y)]\nEND\n";

fn typing(lines: &str) -> Outcome {
    rules(LETTERS).prompt(&["m.rules"], lines)
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn procedures_are_typed_and_edited_by_line_and_each_change_is_undone() {
    let lines = ":lang rules\nTO A\n10 R [A] [b\nb]\n20 R [b] [c]\nEND\nA\n20 R [b] [d]\nSAY A\n20\n:again\n:undo 4\nA\n:undo 2\n:redo\nA";
    Folder::new()
        .prompt(&[], lines)
        .status(0)
        .prints("c c\nd d\nb b\nc c\nc c");
}

#[test]
fn a_faulty_entry_changes_nothing() {
    let outcome = typing(
        "10 R [S] [fine]\n10 R [S] [(]\nTO S\nR [S]\nEND\nS\nTO T\nEND\n:show T\n:forget T\nT\nTO U",
    );
    assert_eq!(outcome.lines()[1], "fine");
    outcome
        .says("never closed")
        .says("does not say what to put in")
        .says("no procedure is called `T`")
        .says("`U` has no `END`");
}

#[test]
fn forgetting_an_edit_brings_back_the_files_procedure() {
    let outcome =
        typing("10 R [S] [mine]\n:lists\n:forget s\n:show M\n:forget S\n:lists\n:undo\n:lists s*")
            .status(0);
    outcome
        .shows("changed at the prompt")
        .shows("2  y  50%")
        .shows("3 rules  m.rules:1")
        .says("no procedures yet");
}

#[test]
fn one_choice_is_rolled_again_or_picked_and_the_others_stay() {
    let outcome = typing(":reroll 3\n:pick 2 8\n:reroll M\n:tree").status(0);
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|line| words(outcome.lines()[line]));
    assert!(first[1] != second[1] && (first[0], &first[2..]) == (second[0], &second[2..]));
    assert_eq!((third[0], &third[1..]), ("h", &second[1..]));
    assert!(fourth[..3] == third[..3] && fourth[3] != third[3]);
    assert_eq!(
        outcome.lines()[5].split_whitespace().collect::<Vec<_>>(),
        ["├─", "2", "N", "h", "8/8", "m.rules:3"]
    );
    typing(":reroll 9\n:pick 5 3\n:reroll Z")
        .says("no choice `9`")
        .says("has 2 items")
        .says("did not rewrite `Z`");
}

#[test]
fn stepping_shows_the_list_after_each_rule() {
    let outcome = typing(":step S\n\n1\n2\nb\n3\n4\n2\n:tree").status(0);
    let lists: Vec<&str> = outcome
        .lines()
        .into_iter()
        .skip(1)
        .filter(|line| !line.starts_with(' '))
        .collect();
    assert_eq!(
        lists,
        [
            "S", "N N N M", "N N N M", "N N N M", "N N N M", "N N N M", "a c d M", "a c d y"
        ]
    );
    assert_eq!(
        typing(":step S\nc").lines().last(),
        typing("S").lines().last()
    );
    assert_eq!(
        typing(":step S\n\n1\nq\nS").lines().last(),
        typing("S").lines().last()
    );
    typing(":step S").shows("N N N M");
}

#[test]
fn a_saved_session_goes_on_as_if_it_had_never_stopped() {
    let before = "30 R [M] [(p q r)]\nS\n:reroll 2\n";
    let after = ":reroll 3\n:tree\n20 R [N] [(1 2)]\n:again\n";
    let folder = rules(LETTERS);
    let saving = |lines| {
        folder
            .run_with(&["m.rules", "--session", "s.json", "-s", "1"], lines)
            .status(0)
            .out
    };
    let unbroken = typing(&[before, after].concat()).out;
    // Without the last column of a tree, which says where each rule is written.
    let results = |text: &str| {
        let mut results = Vec::new();
        for line in text.lines() {
            let place = line.find("  m.rules").or_else(|| line.find("  prompt"));
            results.push(line[..place.unwrap_or(line.len())].to_owned());
        }
        results
    };
    assert_eq!(
        results(&(saving(before) + &saving(after))),
        results(&unbroken)
    );

    folder.write("s.json", folder.read("s.json").replace("(p q r)", "(p q r"));
    folder
        .run(&["--session", "s.json"])
        .status(2)
        .says("procedures cannot be read");
}

#[test]
fn procedures_drawings_and_tunes_are_exported() {
    let folder =
        rules("TO D\nR [D] [FD (1 2) RT (30 60 90) FD 1]\nEND\nTO T\n10 R [T] [C Q]\nEND\nDRAW D");
    let lines =
        "10 R [T] [E H]\nPLAY T\n:export d.svg\n:export t.mid\n:export t.wav\n:export all.rules";
    folder.prompt(&["m.rules"], lines).status(0);
    folder
        .run(&["m.rules", "-s", "1", "-o", "same.svg"])
        .quietly();
    assert_eq!(folder.read("d.svg"), folder.read("same.svg"));
    assert_eq!(
        hound::WavReader::open(folder.path("t.wav"))
            .unwrap()
            .duration(),
        44_100
    );
    folder.run(&["all.rules"]).quietly().prints("| E H |");
}

#[test]
fn questions_are_about_the_procedures_as_they_are_now() {
    typing("30 R [M] [z]\n:parse S = a b c z\n40 R [Q] []\n:check")
        .shows("0.2%")
        .says("nothing puts `Q`");
}

#[test]
fn a_pinned_drawing_is_drawn_again_on_every_save() {
    let source = |mark: &str, word: &str| {
        format!("TO D\nR [D] [FD 1 MARK {mark}]\nEND\nTO W\n10 R [W] [{word}]\nEND\nSAY W")
    };
    let folder = rules(&source("first", "old"));
    let mut terminal = Terminal::open(&folder, &["m.rules", "-i"]);
    terminal.enter(":pin DRAW D", "pinned");
    terminal.enter("10 R [W] [typed]", "line 10 set");
    folder.write("m.rules", source("second", "old"));
    terminal.wait_for("second");
    terminal.enter("say w ; still mine", "\ntyped");

    // A broken procedure keeps its last good version, while the edit beside it takes effect.
    folder.write("m.rules", source("(third", "fresh"));
    terminal.wait_for("W changed, D kept as it last worked");
    terminal.enter("W", "\nfresh");
    terminal.enter(":export d.svg", "wrote d.svg");
    assert!(folder.read("d.svg").contains(">second<"));
}
