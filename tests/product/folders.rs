//! Folders, paths as names, and names that several files share.

use invocat::Session;

use crate::harness::{Folder, assert_odds};

fn table(name: &str, rows: &str) -> String {
    format!("## {name}\n\n| Result |\n|-|\n| {rows} |\n\n")
}

fn vault() -> Folder {
    Folder::new()
        .with(
            "v/Smell.md",
            table("Swamp", "peat") + &table("Camp", "(Swamp) smoke"),
        )
        .with("v/deep & dark/Sound.md", table("Swamp", "frogs"))
        .with("v/birds/small.txt", "wren")
        .with("v/a.inv", "hero <! (small)\nnever printed")
        .with("v/index.md", "Only prose.")
        .with("v/package.json", r#"{"name": "x", "private": true}"#)
        .with("v/Thumbs.db", b"\0\0\x01\x02")
        .with("v/picture.png", b"\0\0")
        .with("v/.trash/old.txt", "gone")
}

#[test]
fn every_table_has_a_path_and_any_clear_tail_will_do() {
    let text = "(Smell/Swamp) (deep dark/Sound/Swamp) (Sound/Swamp.cap) (Sound) (birds/small) (hero) (old) (and/or)";
    vault()
        .run(&["v", "-e", text])
        .quietly()
        .prints("peat frogs Frogs frogs wren wren (old) (and/or)");
}

#[test]
fn with_nothing_to_roll_it_says_what_there_is() {
    vault()
        .run(&["v"])
        .status(0)
        .prints("")
        .says("5 lists in 4 files")
        .says(":lists");
}

#[test]
fn a_file_means_its_own_table_and_others_the_last() {
    let folder = vault().with("v/b.inv", "kind :: Swamp\nSwamp :: bog\nmine :: ((kind))");
    folder
        .run(&["v", "-e", "(Camp); (mine)"])
        .quietly()
        .prints("peat smoke; bog");
    folder
        .run(&["odds", "v", "-e", "(Camp); (mine) (Smell/(kind))"])
        .shows("peat smoke; bog peat");
    folder
        .run(&["v", "-e", "(Swamp)"])
        .prints("frogs")
        .says("`Smell/Swamp`")
        .says("`b/Swamp`");
    folder
        .prompt(&["v"], "(Swamp)\n")
        .shows("frogs")
        .says("`Smell/Swamp`");
}

#[test]
fn a_file_may_still_replace_a_list_that_it_loads_or_share_a_variable() {
    let folder = Folder::new()
        .with("inn.inv", "drink :: ale\norder :: one (drink)\nn <! 1")
        .with("main.inv", ":load inn.inv\ndrink :: tea\n(order)")
        .with("more.inv", "n <! [[(n) + 1]]\n(n)");
    folder.run(&["main.inv"]).quietly().prints("one tea");
    folder.run(&["inn.inv", "more.inv"]).quietly().prints("2");
}

#[test]
fn all_the_names_of_a_list_draw_from_one_pool() {
    let folder = Folder::new().with("v/cards/suit.txt", "cups\nwands");
    let results = folder.results(&["v", "-e", "{suit} {cards/suit}"], 200);
    assert_odds(&results, &[("cups wands", 1), ("wands cups", 1)]);
}

#[test]
fn a_broken_file_spoils_only_itself() {
    let folder = vault()
        .with("v/bad.inv", "empty ::\nsound :: fine")
        .with("v/bad.json", "{\"origin\": [")
        .with("v/bad.csv", b"\0\x01\x02\0\0");
    let outcome = folder
        .run(&["v", "-e", "(sound) (small)"])
        .status(0)
        .prints("fine wren");
    outcome.says("bad.inv").says("bad.json").says("bad.csv");
    folder
        .run(&["v", "-e", "(empty)"])
        .status(1)
        .says("`empty` cannot be rolled");
}

#[cfg(unix)]
#[test]
fn links_cannot_make_it_loop() {
    let folder = vault();
    std::os::unix::fs::symlink("..", folder.path("v/birds/up")).unwrap();
    std::os::unix::fs::symlink("birds", folder.path("v/fowl")).unwrap();
    folder.run(&["v"]).status(0).says("5 lists in 4 files");
}

#[test]
fn files_and_stories_may_load_a_folder() {
    let folder = vault().with("main.inv", ":load v\n(Smell/Camp)");
    folder.run(&["main.inv"]).quietly().prints("peat smoke");
    folder.write("tale.multiverse", "use \"v\"\n");
    folder.run(&["check", "tale.multiverse"]).status(0);
    let grammar = invocat::Grammar::load(folder.path("v")).unwrap();
    assert!(grammar.warnings().is_empty());
}

#[test]
fn converting_and_exporting_keep_what_each_name_means() {
    let folder = vault();
    folder.write("all.inv", folder.run(&["convert", "v"]).quietly().out);
    folder.prompt(&["v"], ":export out.inv\n").status(0);
    for file in ["all.inv", "out.inv"] {
        folder
            .run(&[file, "-e", "(Camp), (Swamp), (hero)"])
            .quietly()
            .prints("peat smoke, frogs, wren");
    }
}

#[test]
fn check_notes_a_word_that_rolls_another_file() {
    let folder = Folder::new()
        .with("v/planets.md", table("Planet", "Mercury (metal)"))
        .with("v/metal.txt", "tin");
    let outcome = folder.run(&["check", "--strict", "v"]).status(0);
    assert!((outcome.out + &outcome.err).contains("`(metal)` rolls"));
}

#[test]
fn lists_are_grouped_by_file_and_found_by_path() {
    let outcome = vault()
        .prompt(&["v"], ":lists smell\n")
        .shows("Smell\n  Smell/Swamp")
        .shows("Camp");
    assert!(!outcome.out.contains("small"));
    vault()
        .prompt(&["v"], ":files\n")
        .shows("5 lists in 4 files");
}

#[test]
fn a_reload_finds_new_renamed_and_deleted_files() {
    let folder = vault();
    let mut session = Session::new("1");
    session.enter(&format!(":load {}", folder.path("v").display()));
    folder.write("v/birds/new/large.txt", "heron");
    assert!(session.enter(":reload").remarks().contains("large added"));
    std::fs::rename(
        folder.path("v/birds/new/large.txt"),
        folder.path("v/birds/tall.txt"),
    )
    .unwrap();
    let remarks = session.enter(":reload").remarks();
    assert!(
        remarks.contains("tall added, large removed") && !remarks.contains("warning"),
        "{remarks}"
    );
    assert_eq!(session.enter("(birds/tall)").output(), "heron\n");
}

#[test]
fn a_reload_reads_again_what_a_save_concerns() {
    let folder = vault().with("v/tags.txt", "(small)");
    let mut session = Session::new("1");
    session.enter(&format!(":load {}", folder.path("v").display()));
    folder.write("v/birds/small.txt", "tit");
    session.enter(":reload");
    assert_eq!(
        session.enter("(tags), (Smell/Camp)").output(),
        "tit, peat smoke\n"
    );
    // It is a wildcard now, and so its brackets are text.
    folder.write("v/scene.txt", "__tags__");
    session.enter(":reload");
    assert_eq!(session.enter("(scene)").output(), "(small)\n");
}

#[test]
fn a_saved_session_keeps_its_folder_and_its_draws() {
    let folder = vault();
    folder
        .run_with(&["v", "--session", "s.json"], "{Smell/Swamp}\n")
        .shows("peat");
    folder.write("v/later.txt", "dusk");
    let outcome = folder.run_with(&["--session", "s.json"], "(later)\n:pools\n");
    outcome.shows("dusk").shows("Smell/Swamp");
}
