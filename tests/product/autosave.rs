//! Whatever happens to a session's file or folder, no play is lost.

use std::fs;

use crate::conversation::Conversation;
use crate::harness::{Folder, Outcome};

const KEPT: [&str; 2] = ["--session", "s.json"];

fn resume(folder: &Folder, file: &str, lines: &str) -> Outcome {
    folder.run_with(&["--session", file], lines)
}

/// As git and sync tools do: a new file under the old name.
fn replace(folder: &Folder, name: &str, contents: &str) {
    folder.write("incoming", contents);
    fs::rename(folder.path("incoming"), folder.path(name)).unwrap();
}

pub(crate) fn a_changed_file_and_our_play_both_stay(folder: &Folder) {
    resume(folder, "theirs.json", "x :: theirs").status(0);
    let theirs = folder.read("theirs.json");
    folder.write("s-2.json", "something else");
    let mut ours = Conversation::start(folder, "", &KEPT);
    ours.enter("x :: ours");
    replace(folder, "s.json", &theirs);
    ours.is_told("y :: too", "now saved in `s-3.json`");
    ours.enter("z :: later");
    assert_eq!(folder.read("s.json"), theirs);
    assert_eq!(folder.read("s-2.json"), "something else");
    resume(folder, "s.json", "(x)").prints("theirs");
    ours.enter(":save copy.json");
    assert_eq!(folder.read("s-3.json"), folder.read("copy.json"));
    resume(folder, "copy.json", "(x) (y) (z)").prints("ours too later");
}

#[test]
fn a_file_that_was_replaced_is_left_and_play_goes_on_beside_it() {
    a_changed_file_and_our_play_both_stay(&Folder::new());
}

#[cfg(unix)]
#[test]
fn a_file_that_was_edited_in_place_is_left_too() {
    let folder = Folder::new();
    let mut ours = Conversation::start(&folder, "", &KEPT);
    folder.write("s.json", "<<<<<<< a merge");
    ours.is_told("x :: ours", "another program has changed it");
    assert_eq!(folder.read("s.json"), "<<<<<<< a merge");
}

#[cfg(unix)]
#[test]
fn two_prompts_do_not_write_over_each_other_once_the_lock_has_gone() {
    let folder = Folder::new();
    let mut first = Conversation::start(&folder, "", &KEPT);
    replace(&folder, "s.json", &folder.read("s.json"));
    let mut second = Conversation::start(&folder, "", &KEPT);
    first.is_told("x :: first", "now saved in `s-2.json`");
    second.enter("x :: second");
    assert!(folder.read("s.json").contains("second"));
    assert!(folder.read("s-2.json").contains("first"));
}

#[cfg(unix)]
#[test]
fn a_file_that_is_put_back_unchanged_or_deleted_is_taken_again() {
    let folder = Folder::new();
    let mut ours = Conversation::start(&folder, "", &KEPT);
    replace(&folder, "s.json", &folder.read("s.json"));
    ours.enter("x :: one");
    resume(&folder, "s.json", "").says("in use");
    fs::remove_file(folder.path("s.json")).unwrap();
    ours.enter("x :: two");
    assert!(folder.read("s.json").contains("two"));
}

pub(crate) fn a_read_only_file_stays(folder: &Folder) {
    resume(folder, "s.json", "x :: old").status(0);
    let before = folder.read("s.json");
    let mut permissions = folder.path("s.json").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("s.json"), permissions).unwrap();
    resume(folder, "s.json", "").quietly();
    let outcome = resume(folder, "s.json", "y :: new").status(0);
    outcome.says("read-only").says("s-2.json");
    folder.prompt(&[], ":save! s.json").says("it is read-only");
    assert_eq!(folder.read("s.json"), before);
    resume(folder, "s-2.json", "(x) (y)").prints("old new");
}

#[test]
fn a_read_only_session_opens_and_is_not_replaced() {
    a_read_only_file_stays(&Folder::new());
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_yet_to_be_made_is_followed() {
    let folder = Folder::new().with("saves/other", "");
    std::os::unix::fs::symlink("saves/game.json", folder.path("s.json")).unwrap();
    resume(&folder, "s.json", "x :: a\nx :: b").status(0);
    assert!(folder.path("s.json").is_symlink());
    resume(&folder, "saves/game.json", "(x)").prints("b");

    std::os::unix::fs::symlink("nowhere/game.json", folder.path("t.json")).unwrap();
    let outcome = resume(&folder, "t.json", "").status(2);
    outcome.says("its folder does not exist");
}

#[cfg(unix)]
#[test]
fn the_working_folder_may_be_deleted_and_made_again() {
    let folder = Folder::new().with("game/main.inv", "beast :: wolf");
    let mut prompt = Conversation::start(&folder, "game", &["main.inv", "--session", "s.json"]);
    fs::remove_dir_all(folder.path("game")).unwrap();
    prompt.is_told("x :: meanwhile", "cannot write `s.json`");
    folder.write("game/main.inv", "beast :: elk");
    assert_eq!(prompt.enter("(beast)"), "elk");
    prompt.enter(":save ../copy.json");
    assert!(folder.read("game/s.json").contains("meanwhile"));
    resume(&folder, "copy.json", "(beast) (x)").prints("elk meanwhile");
}
