//! Several files: those that a buffer loads, and those that load it.

use serde_json::json;

use super::{Editor, list};
use crate::harness::Folder;

const WEATHER: &str = "🎲\r\n\r\n## Weather\r\n\r\n| d2 | Sky | Wind |\r\n|---|---|---|\r\n| 1 | 🌧 (hue) | calm |\r\n| 2 | sun | gale |\r\n";

#[test]
fn names_are_followed_and_renamed_in_every_format() {
    let folder = Folder::new()
        .with("mes tables/météo.md", WEATHER)
        .with("shop.csv", "d2,ware\n1,🎲 (hue) gem\n2,rope\n")
        .with("t.json", r##"{"origin": "🎲 #hue.s#", "pet": "cat"}"##);
    let mut editor = Editor::new(folder);
    let loads = ":load mes tables/météo.md\n:load shop.csv\n:load t.json\n";
    editor.open(
        "a.inv",
        &format!("{loads}hue :: red\n(Weather) (Weather.Wind.cap) (ware) (origin) (pet)"),
    );
    assert_eq!(
        editor.places("definition", "a.inv", "(Wea‸ther)"),
        ["mes tables/météo.md:3 Weather"]
    );
    assert_eq!(
        editor.places("definition", "a.inv", "shop‸.csv"),
        ["shop.csv:1 "]
    );
    assert_eq!(
        editor.places("references", "a.inv", "h‸ue"),
        [
            "a.inv:4 hue",
            "mes tables/météo.md:7 hue",
            "shop.csv:2 hue",
            "t.json:1 hue"
        ]
    );
    editor.hover_has("a.inv", "(Wea‸ther)", &["50%", "météo.md:3"]);

    editor.rename("a.inv", "h‸ue", "tint");
    editor.rename("a.inv", "(Wea‸ther)", "Skies");
    editor.rename("a.inv", "(wa‸re)", "goods");
    editor.holds(
        "a.inv",
        &format!("{loads}tint :: red\n(Skies) (Skies.Wind.cap) (goods) (origin) (pet)"),
    );
    assert_eq!(
        editor.text("mes tables/météo.md"),
        WEATHER.replace("hue", "tint").replace("Weather", "Skies")
    );
    editor.holds("shop.csv", "d2,goods\n1,🎲 (tint) gem\n2,rope\n");
    editor.holds("t.json", r##"{"origin": "🎲 #tint.s#", "pet": "cat"}"##);
    editor.refuses_rename("a.inv", "(ori‸gin)", "start", "Tracery");
}

#[test]
fn a_list_named_after_its_file_is_not_renamed() {
    let mut editor =
        Editor::new(Folder::new().with("shop.csv", "ware,price\ngem,5 gp\nrope,1 sp\n"));
    editor.open("a.inv", ":load shop.csv\n(shop)");
    editor.refuses_rename("a.inv", "(sh‸op)", "store", "takes its name from a file");
}

#[test]
fn the_files_that_load_a_buffer_share_its_names_though_they_are_closed() {
    let folder = Folder::new()
        .with("town.inv", ":load lib/names.inv\nhero :: Ann\n(name)")
        .with(
            "tale.multiverse",
            "use \"lib/names.inv\"\nstate { person p { name := `(name)` } }",
        )
        .with("other.inv", "name :: apart\n(name)");
    let mut editor = Editor::new(folder.with("lib/names.inv", ""));
    editor.open("lib/names.inv", "name :: Bo | (hero)");
    assert_eq!(
        editor.places("definition", "lib/names.inv", "(he‸ro)"),
        ["town.inv:2 hero"]
    );
    editor.refuses_rename("lib/names.inv", "‸name", "hero", "already");
    editor.rename("lib/names.inv", "‸name", "given");
    editor.holds("town.inv", ":load lib/names.inv\nhero :: Ann\n(given)");
    assert!(editor.text("tale.multiverse").contains("name := `(given)`"));
    editor.holds("other.inv", "name :: apart\n(name)");
}

#[test]
fn it_looks_again_when_a_loaded_file_changes_on_the_disk() {
    let mut editor = Editor::on("a.inv", ":load b.md\n(Weather)");
    let codes = |editor: &mut Editor| {
        let published = editor.next_diagnostics("a.inv");
        list(&published["diagnostics"])
            .iter()
            .map(|found| found["code"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(codes(&mut editor)[0], "unreadable");
    editor.folder.write("draft", WEATHER);
    std::fs::rename(editor.folder.path("draft"), editor.folder.path("b.md")).unwrap();
    assert!(codes(&mut editor).is_empty());
}

#[test]
fn an_unsaved_buffer_hides_its_file_until_it_is_closed() {
    let folder = Folder::new()
        .with("b.inv", "sword :: a\nempty ::")
        .with("sub/keep.txt", "");
    let mut editor = Editor::new(folder);
    editor.open(
        "sub/a.inv",
        ":load ../b.inv\n:load ../new.inv\n(sword) (fresh)",
    );
    assert_eq!(editor.diagnostics("b.inv"), ["no-items: empty"]);
    editor.open("new.inv", "fresh :: c");
    editor.open("b.inv", "shield :: b");
    assert_eq!(editor.diagnostics("sub/a.inv"), ["undefined: (sword)"]);
    assert_eq!(editor.diagnostics("b.inv"), [""; 0]);
    editor.close("b.inv");
    assert_eq!(editor.diagnostics("sub/a.inv"), [""; 0]);
    assert_eq!(editor.diagnostics("b.inv"), ["no-items: empty"]);
    editor.close("sub/a.inv");
    assert_eq!(editor.diagnostics("b.inv"), [""; 0]);
}

#[test]
fn a_table_can_be_synchronised_without_being_checked_alone() {
    let mut editor = Editor::on("a.inv", ":load b.md\n(Weather)");
    editor.open_as("README.md", "invocat-import", "No tables here.");
    editor.open_as("b.md", "invocat-import", &WEATHER.replace('\r', ""));
    assert_eq!(editor.diagnostics("a.inv"), [""; 0]);
    assert!(!json!(editor.server.unread).to_string().contains("README"));
    assert_eq!(
        editor.places("references", "b.md", "Wea‸ther"),
        ["a.inv:2 Weather", "b.md:3 Weather"]
    );
}

#[test]
fn paths_are_completed() {
    let mut editor = Editor::new(Folder::new().with("my lists/bêtes.inv", ""));
    editor.open("a.inv", ":load my l\n:load my lists/");
    assert_eq!(editor.completions("a.inv", "my l‸\n"), ["my lists/"]);
    assert_eq!(editor.completions("a.inv", "lists/‸"), ["bêtes.inv"]);
    editor.open("a.multiverse", "use \"my lists/b");
    assert_eq!(editor.completions("a.multiverse", "/b‸"), ["bêtes.inv"]);
}

#[test]
fn a_folder_is_followed_by_its_lists_paths() {
    let table = |item: &str| format!("## Swamp\n\n| d1 | What |\n|---|---|\n| 1 | {item} |\n");
    let folder = Folder::new()
        .with("lib/Smell.md", table("rot"))
        .with("lib/Sound.md", table("frogs"));
    let mut editor = Editor::new(folder);
    editor.open(
        "a.inv",
        ":load lib\n(Smell/Swamp) (Sound/Swamp) (weapon)\n(Smell/S",
    );
    assert_eq!(
        editor.places("definition", "a.inv", "(Smell/Sw‸amp)"),
        ["lib/Smell.md:1 Swamp"]
    );
    editor.hover_has("a.inv", "(Smell/Sw‸amp)", &["100%  rot"]);
    editor.hover_has("a.inv", "(Sound/Sw‸amp)", &["100%  frogs"]);
    assert!(
        editor
            .completions("a.inv", "\n(Smell/S‸")
            .contains(&"Smell/Swamp".into())
    );
    editor.folder.write("lib/arms.inv", "weapon :: axe");
    editor.hover_has("a.inv", "(wea‸pon)", &["100%  axe"]);
}
