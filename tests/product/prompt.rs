//! The prompt's lines and commands, through a pipe.

use crate::harness::{Folder, Outcome, grammar};

fn typed(lines: &str) -> Outcome {
    Folder::new().prompt(&[], lines)
}

#[test]
fn entries_of_several_lines() {
    typed("x <!\n0  a\nb | c\n\n(x)").prints("b | c");
    typed("d6  x\n---\n1-6  a\n\n(x)").prints("a");
    typed("x\n===\nlong\nitem\n===\n(x)").prints("long item");
    typed("one \\\ntwo\nlast \\").prints("one two\nlast");
    typed("x ::\na\n:show x").shows("100%");
    typed("x ::\n\n(x)")
        .prints("(x)")
        .says("`x` has no items")
        .status(1);
}

#[test]
fn slips_get_hints() {
    typed("x :: a\nx").prints("x").says("(x)");
    typed("x: a | b").prints("x: a | b").says("x :: a | b");
    typed(":rest").says("did you mean `:reset`?");
    typed("lamp :: a\n:show lmap").says("did you mean `lamp`?");
    typed(":roll many (x)").says("`:roll N TEXT`");
}

#[test]
fn a_failure_changes_nothing_not_even_the_dice() {
    let start = "c :: a | b | c | d | e | f\nzero :: 0\n";
    let after = "{c}{c}(k)[[d1000]]";
    let failed = typed(&format!(
        "{start}{{c}}(k <! x)[[1/(zero)]]\nk <! {{c}}[[d0]]\n{after}"
    ))
    .status(1);
    assert_eq!(failed.out, typed(&format!("{start}{after}")).out);
}

#[test]
fn samples_are_new_each_time_and_leave_later_rolls_alone() {
    let sampled = typed(":roll 1 [[d1000000]]\n:roll 1 [[d1000000]]\n[[d1000000]]");
    assert_ne!(sampled.lines()[0], sampled.lines()[1]);
    assert_eq!(sampled.lines()[2], typed("[[d1000000]]").lines()[0]);
}

#[test]
fn a_seed_starts_the_dice_again() {
    let outcome = typed("[[d1000000]]\n:seed 1\n[[d1000000]]\n:seed");
    assert_eq!(
        outcome.lines(),
        [outcome.lines()[0], outcome.lines()[0], "1"]
    );
}

#[test]
fn listings() {
    let folder = grammar(
        "red wine :: a | b\nred deer :: c\nd4  ale\n---\n1-3  pale\n4  dark\n\nk <! {red wine}",
    );
    assert_eq!(folder.prompt(&["main.inv"], ":lists RED").lines().len(), 2);
    folder
        .prompt(&["main.inv"], ":lists *e")
        .shows("1 of 2 left")
        .shows("d4 table")
        .shows("main.inv:3");
    folder.prompt(&["main.inv"], "?ale").shows("1-3  pale  75%");
    folder
        .prompt(&["main.inv"], "??state")
        .shows("red deer")
        .shows("selection")
        .shows("drawn");
}

#[test]
fn forgetting_uncovers_the_files_list_with_its_pool() {
    let outcome = grammar("c :: a").prompt(
        &["main.inv"],
        "{c}\nc :: b\n(c)\n:forget c\n<(c)>\n:reset\n(c)\n:forget c\n(c)\n:undo\n:undo\n(c)",
    );
    outcome.prints("a\nb\n<(c)>\na\n(c)\na");
}

#[test]
fn loading_and_unloading() {
    let folder = Folder::new()
        .with("my lists.inv", ":load inner.inv\nnot printed")
        .with("inner.inv", "c :: a");
    folder
        .prompt(&[], ":load my lists.inv\n{c}\n:files")
        .shows("a\n")
        .shows("loaded by another file");
    folder
        .prompt(
            &["my lists.inv"],
            "{c}\n:unload my lists.inv\n(c)\n:load inner.inv\n{c}",
        )
        .prints("not printed\na\n(c)\na");
    folder
        .prompt(&[], ":load inner.inv\n:undo\n:files\n:redo\n(c)")
        .prints("a")
        .says("no files");
    folder
        .prompt(&["my lists.inv"], ":unload inner.inv")
        .says("loaded by another file");
}

#[test]
fn the_prompt_can_speak_2015() {
    typed(":dialect 2015\nx: a\n(x)(y)\n:undo\n:undo\n:undo\n:dialect").prints("a\n2017");
}

#[test]
fn with_errors_in_a_file_nothing_is_printed_but_its_sound_lists_work() {
    grammar("a :: fine\nb ::\n(a)")
        .prompt(&["main.inv"], "<(a)>")
        .prints("<fine>")
        .says("main.inv:2")
        .status(1);
}

#[test]
fn help_teaches_the_language_and_each_command() {
    typed(":help")
        .shows("drink :: ale")
        .shows("{drink}")
        .shows(":lock");
    typed(":help commands").shows(":reroll [N|NAME]");
    typed(":help tables\n:help pin")
        .shows("2d6  mood")
        .shows("only your edits");
    typed(":help weights\n:help parameters\n:help session")
        .shows("weather")
        .shows("hail")
        .shows(":save")
        .quietly();
}

#[test]
fn quitting_ignores_the_rest() {
    typed("a\n:quit\nb").prints("a").quietly();
}

#[test]
fn escape_codes_in_a_list_are_shown_not_sent() {
    assert!(
        !grammar("x :: \x1b[2J")
            .prompt(&["main.inv"], ":show x\n:step (x)\nq")
            .out
            .contains('\x1b')
    );
}
