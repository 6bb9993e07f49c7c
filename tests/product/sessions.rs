//! Saved sessions and `:export`.

use std::fs;
use std::process::{Command, Stdio};

use crate::deadline::Running;
use crate::harness::{Folder, Outcome, grammar, project};
use crate::terminal::Terminal;

const DECK: &str = "card :: a | b | c | d | e | f | g | h\nhero <! {card}\nwelcome";

fn resume(folder: &Folder, file: &str, lines: &str) -> Outcome {
    folder.run_with(&["--session", file], lines)
}

fn started(lines: &str) -> Folder {
    let folder = grammar(DECK);
    folder
        .run_with(&["main.inv", "--session", "s.json", "-s", "1"], lines)
        .status(0);
    folder
}

#[test]
fn going_on_gives_the_rolls_that_never_stopping_would() {
    let first = "x :: 1 | 2 | 3\n{x}{card}{card}\n";
    let later = ":reroll 2\n:reroll hero\n(hero){x}{x}{x}{card * 4}\n";
    let unbroken = grammar(DECK).prompt(&["main.inv"], &format!("{first}{later}"));
    let resumed =
        started(first).run_with(&["main.inv", "--session", "s.json", "-s", "other"], later);
    assert_eq!(resumed.lines(), unbroken.lines()[2..]);
}

#[test]
fn format_1_still_opens() {
    let folder = Folder::new().with_copy_of("tests/sessions/format-1", ".");
    let lines = fs::read_to_string(project("tests/sessions/format-1/typed.txt")).unwrap();
    // One statement of its grammar is broken on purpose.
    assert_eq!(
        resume(&folder, "session.json", &lines).status(1).out,
        folder.read("expected.txt")
    );
}

#[test]
fn format_2_still_opens() {
    let folder = Folder::new().with_copy_of("tests/sessions/format-2", ".");
    let outcome = resume(&folder, "session.json", &folder.read("typed.txt"));
    assert_eq!(outcome.status(0).out, folder.read("expected.txt"));
}

#[test]
fn selections_from_format_1_are_made_whole_and_still_follow() {
    let source = "f name :: Ilse\nm name :: Bram\nsex <! f | m\nwho <! ((sex) name)\n(who) (sex)";
    let folder = grammar(source);
    folder.prompt(&["main.inv"], ":save s.json").status(0);
    let mut saved: serde_json::Value = serde_json::from_str(&folder.read("s.json")).unwrap();
    saved["format"] = 1.into();
    for selection in saved["lists"]["selections"]
        .as_object_mut()
        .unwrap()
        .values_mut()
    {
        selection.as_object_mut().unwrap().remove("provenance");
    }
    folder.write("s.json", saved.to_string());
    let outcome = resume(
        &folder,
        "s.json",
        ":reroll 2.1\n:pick 2 1\n:reroll sex\n:pick 2.1 1",
    );
    outcome
        .says("are not known")
        .prints("Ilse f\nBram m\nIlse f");
}

#[test]
fn paths_are_relative_to_the_session_file() {
    let folder = Folder::new()
        .with("old/lists/deck.inv", DECK)
        .with("old/saves/other", "");
    folder
        .prompt(&["old/lists/deck.inv"], ":save old/saves/s.json")
        .status(0);
    fs::rename(folder.path("old"), folder.path("new")).unwrap();
    resume(&folder, "new/saves/s.json", ":files\n:pools")
        .shows("new/lists/deck.inv")
        .shows("7 of 8")
        .quietly();
}

#[test]
fn a_grammar_edited_moved_or_deleted_between_runs_loses_nothing() {
    let folder = started("{card * 7}\nmine :: kept");
    let hero = resume(&folder, "s.json", "(hero)").out;
    fs::remove_file(folder.path("main.inv")).unwrap();
    resume(&folder, "s.json", "(mine)")
        .prints("kept")
        .says("cannot read `main.inv`");
    folder.write("moved.inv", DECK.replace("| h", "| h | new"));
    resume(
        &folder,
        "s.json",
        ":load moved.inv\n:unload main.inv\n{card}{card}(hero)",
    )
    .prints(&format!("new{{card}}{}", hero.trim()));
}

#[test]
fn damaged_and_newer_files_are_refused_and_left_alone() {
    let folder = started("x :: 1\n{card}(x)");
    let good = folder.read("s.json");
    for (bad, why) in [
        (good[..good.len() / 2].to_owned(), "damaged"),
        (String::new(), "damaged"),
        (good.replace("\"format\":2", "\"format\":3"), "newer"),
        (good.replace("\"overrides\"", "\"other\""), "damaged"),
        (
            good.replace("{\"text\":\"1\"}", "{\"text\":\"1\",\"weight\":0}"),
            "damaged",
        ),
        (
            good.replace("\"offset\"", "\"parent\":7,\"offset\""),
            "damaged",
        ),
        ("[".repeat(100_000), "damaged"),
    ] {
        folder.write("s.json", &bad);
        resume(&folder, "s.json", "y :: 2").status(2).says(why);
        folder
            .prompt(&[], "y :: 2\n:open s.json\n:save s.json\n(y)")
            .prints("2")
            .says(why)
            .says(":save! s.json");
        assert_eq!(folder.read("s.json"), bad);
    }
}

#[test]
fn a_session_in_use_is_refused_until_its_process_is_killed() {
    let folder = started("");
    let mut terminal = Terminal::open(&folder, &["--session", "s.json"]);
    terminal.enter("x :: saved", "1 item");
    resume(&folder, "s.json", "x :: other")
        .status(2)
        .says("in use");
    assert_eq!(
        folder
            .prompt(&[], ":open s.json\n:save! s.json")
            .err
            .matches("in use")
            .count(),
        2
    );
    folder
        .run(&["-e", "x", "-o", "s.json"])
        .status(2)
        .says("in use");
    drop(terminal);
    resume(&folder, "s.json", "(x)").prints("saved");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let folder = started("");
    let before = folder.read("s.json");
    let script = format!(
        "trap '' XFSZ; ulimit -f 1; echo 'x :: {}' | \"$0\" --session s.json",
        "long ".repeat(2000)
    );
    let done = Running::start(
        Command::new("sh")
            .args(["-c", &script, crate::harness::BINARY])
            .current_dir(folder.path(""))
            .stderr(Stdio::piped()),
    )
    .finish();
    assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write `s.json`"));
    assert_eq!(folder.read("s.json"), before);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn opening_can_be_undone() {
    started("x :: saved")
        .prompt(&[], "x :: mine\n:open s.json\n(x)\n:undo 2\n(x) (hero)")
        .prints("saved\nmine (hero)");
}

#[test]
fn an_export_holds_every_name_as_it_is_now() {
    let source =
        ":load old.inv\n2d4  t\n---\n2-3  a | b\n4+  (t.a)\n\nk <! \\s3  \\(x\\)\\n\nside <- (t)";
    let folder = grammar(source).with("old.inv", "old: {(t)} | [[d6]]");
    let probe = ":seed 2\n:roll 40 (t)/(k)/(side)/(old)/(t @ 3)";
    let before = folder
        .prompt(&["main.inv"], &format!(":export out.inv\n{probe}"))
        .status(0);
    assert_eq!(folder.prompt(&["out.inv"], probe).out, before.out);
    folder
        .prompt(&[], "x :: 1\n:export out.inv")
        .says(":export! out.inv");
    folder.prompt(&[], "x :: 1\n:export! out.inv").status(0);
    assert_eq!(folder.read("out.inv"), ":dialect 2017\nx :: 1\n");
}

#[test]
fn a_statement_broken_between_runs_keeps_its_last_good_version() {
    let folder = started("{card * 6}");
    folder.write("main.inv", "card ::\nhero <! {card}\nnew :: here");
    for _ in 0..2 {
        resume(&folder, "s.json", ":pools\n(new)")
            .shows("1 of 8 left")
            .shows("here")
            .says("`card` has no items");
    }
}

#[cfg(unix)]
#[test]
fn a_session_can_be_opened_through_a_link() {
    let folder = started("");
    folder.write("elsewhere/other", "");
    std::os::unix::fs::symlink("../s.json", folder.path("elsewhere/link.json")).unwrap();
    resume(&folder, "elsewhere/link.json", "{card}").quietly();
    resume(&folder, "s.json", ":pools")
        .shows("6 of 8")
        .quietly();
}
