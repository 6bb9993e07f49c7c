//! Each way that editors save, seen on a terminal with no key pressed.

use std::fs;

use crate::harness::{Folder, grammar};
use crate::terminal::Terminal;

/// Saves three times, with a line half typed, and checks that nothing was lost.
fn sees_saves(folder: &Folder, flags: &[&str], save: impl Fn(&str)) {
    let mut terminal = Terminal::open(folder, &[&["-i", "main.inv"], flags].concat());
    terminal.enter("{card}", "ace");
    terminal.press("<(n2) {ca");
    for round in 0..3 {
        save(&format!("card :: ace\nn{round} :: v{round}\n"));
        terminal.wait_for(&format!("n{round} added"));
        terminal.wait_until(|terminal| terminal.last_line() == "› <(n2) {ca");
    }
    terminal.enter("rd}>", "<v2 {card}>");
}

fn deck() -> Folder {
    grammar("card :: ace\n")
}

#[test]
fn in_place() {
    let folder = deck();
    sees_saves(&folder, &[], |text| folder.write("main.inv", text));
}

#[test]
fn by_polling() {
    let folder = deck();
    sees_saves(&folder, &["--poll"], |text| folder.write("main.inv", text));
}

#[test]
fn renamed_over() {
    let folder = deck();
    sees_saves(&folder, &[], |text| {
        folder.write("main.inv~", text);
        fs::rename(folder.path("main.inv~"), folder.path("main.inv")).unwrap();
    });
}

#[test]
fn deleted_and_created() {
    let folder = deck();
    sees_saves(&folder, &[], |text| {
        fs::remove_file(folder.path("main.inv")).unwrap();
        // The gap is part of the save, as with a slow editor. The test passes however long it is.
        std::thread::sleep(std::time::Duration::from_millis(60));
        folder.write("main.inv", text);
    });
}

#[test]
fn truncated_and_written_much_later() {
    let folder = deck();
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv"]);
    terminal.enter("{card}", "ace");
    folder.write("main.inv", "");
    terminal.wait_for("card removed");
    folder.write("main.inv", "card :: ace | king");
    terminal.wait_for("card added");
    terminal.enter("{card}{card}", "king{card}");
}

#[cfg(unix)]
#[test]
fn through_a_link() {
    let folder = Folder::new().with("far/real.inv", "card :: ace\n");
    std::os::unix::fs::symlink("far/real.inv", folder.path("main.inv")).unwrap();
    sees_saves(&folder, &[], |text| {
        folder.write("far/draft", text);
        fs::rename(folder.path("far/draft"), folder.path("far/real.inv")).unwrap();
    });
}

#[test]
fn in_a_loaded_file() {
    let folder = grammar(":load lib/deck.inv").with("lib/deck.inv", "card :: ace\n");
    sees_saves(&folder, &[], |text| folder.write("lib/deck.inv", text));
}

#[test]
fn a_file_that_was_missing_is_loaded_when_it_appears() {
    let folder = grammar(":load later.inv");
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv"]);
    folder.write("later.inv", "x :: here");
    terminal.wait_for("later.inv reloaded: x added");
}

#[test]
fn a_save_that_changes_nothing_is_silent() {
    let folder = deck();
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv"]);
    folder.write("main.inv", "card :: ace\r\n");
    terminal.enter("(card)", "ace");
    assert!(!terminal.screen().contains("reloaded"));
}

#[test]
fn only_the_saved_files_language_reports() {
    let folder = Folder::new().with("m.rules", "TO S\nR [S] [a]\nEND");
    let mut terminal = Terminal::open(&folder, &["-i", "m.rules"]);
    folder.write("m.rules", "TO S\nR [S] [b]\nEND");
    terminal.wait_for("m.rules reloaded");
    assert_eq!(terminal.screen().matches("reloaded").count(), 1);
}
