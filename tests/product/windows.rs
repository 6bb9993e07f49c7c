//! The Windows build, under Wine. `.ci/other-systems` builds it and runs these.

use crate::autosave;
use crate::conversation::Conversation;
use crate::deadline::poll;
use crate::harness::Folder;
use crate::terminal::Terminal;

#[test]
#[ignore = "it needs Wine"]
fn every_change_is_saved() {
    let folder = Folder::for_windows().with("my tables/deck.inv", "card :: a | b | c\r\n");
    let arguments = ["my tables\\deck.inv", "--session", "s.json"];
    let mut prompt = Conversation::start(&folder, "", &arguments);
    let mut cards = vec![prompt.enter("{card}"), prompt.enter("{card}")];
    folder.run(&arguments).status(2).says("in use");
    prompt.enter(":save copy.json");
    assert_eq!(folder.read("s.json"), folder.read("copy.json"));
    assert!(folder.read("s.json").contains("\"my tables/deck.inv\""));
    let resumed = folder.run_with(&["--session", "copy.json"], "{card}");
    cards.push(resumed.status(0).out.trim().to_owned());
    cards.sort();
    assert_eq!(cards, ["a", "b", "c"]);
}

#[test]
#[ignore = "it needs Wine"]
fn a_session_that_is_changed_or_read_only_stays() {
    autosave::a_changed_file_and_our_play_both_stay(&Folder::for_windows());
    autosave::a_read_only_file_stays(&Folder::for_windows());
}

#[test]
#[ignore = "it needs Wine"]
fn saves_take_effect_in_files_and_folders() {
    let folder = Folder::for_windows()
        .with("main.inv", ":load tables\r\nbeast :: wolf")
        .with("tables/trees/north.txt", "pine");
    let mut prompt = Conversation::start(&folder, "", &["main.inv"]);
    assert_eq!(prompt.enter("(beast) (trees/north)"), "wolf pine");
    folder.write("main.inv", ":load tables\r\nbeast :: elk");
    folder.write("tables/trees/north.txt", "larch");
    assert_eq!(prompt.enter("(beast) (trees/north)"), "elk larch");
}

#[test]
#[ignore = "it needs Wine"]
fn a_seed_gives_the_same_bytes() {
    crate::golden::check_every_file(Folder::for_windows());
    let arguments = ["tavern.inv", "-s", "1", "-n", "3000", "--jobs", "2"];
    let here = Folder::new().with_copy_of("grammars", ".").run(&arguments);
    let folder = Folder::for_windows().with_copy_of("grammars", ".");
    folder
        .run(&[&arguments[..], &["-o", "out.txt"]].concat())
        .quietly();
    assert_eq!(folder.read("out.txt"), here.out);
}

#[test]
#[ignore = "it needs Wine"]
fn the_deepest_brackets_fit_the_stack() {
    let folder = Folder::for_windows();
    for (file, opener, closer) in [("a.inv", "(if 1 = 1: ", ")"), ("b.inv", "(x | ", ")")] {
        folder.write(
            file,
            format!("{}x{}", opener.repeat(255), closer.repeat(255)),
        );
        folder.run(&[file]).shows("x");
        folder.run(&["check", file]).status(0);
    }
}

#[test]
#[ignore = "it needs Wine"]
fn a_paste_keeps_its_empty_lines_and_tabs() {
    let folder = Folder::for_windows().with("main.inv", "card :: a | b | c");
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv", "--session", "s.json"]);
    poll("Wine to take the terminal", || {
        (!terminal.is_cooked()).then_some(())
    });
    terminal.press("tree");
    terminal.wait_for("› tree");
    terminal.press("\r---\r3\toak\r\r\rend :: here");
    terminal.wait_for("end :: here");
    assert!(!folder.read("s.json").contains("oak"));
    terminal.press_until("\r", |terminal| terminal.screen().contains("end: 1 item"));
    let saved = folder.read("s.json");
    let is_weighed = saved.contains(r#"{"text":"oak","weight":3}"#);
    assert!(is_weighed, "{}", terminal.screen());
}
