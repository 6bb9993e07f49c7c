//! Each feature, in a story.

use super::Editor;
use crate::harness::Folder;

const FILE: &str = "a.multiverse";
const TALE: &str = r#"use "names.inv"
use "cast.multiverse"
~ 👋 A greeting. ~
goal meet() {
  strategy {
    person guest ?= guest.age > 1
    "🎭 {{guest.Sub}} waves and
    {{hero.age}} {{roll '(name)'}}."
    wave(guest)
  }
}
"#;
const CAST: &str = r#"type person { name: string, age: number, gender: string }
state { person hero { name := `🎭 (name)`  age := 30  gender := "male" } }
goal wave(person guest) { strategy { "{{guest.name}}" } }
"#;

fn editor(text: &str) -> Editor {
    let folder = Folder::new()
        .with("names.inv", "name :: 3  Ann | Bo\n")
        .with("cast.multiverse", CAST);
    let mut editor = Editor::new(folder);
    editor.open(FILE, text);
    editor
}

#[test]
fn a_misspelt_goal_is_shown_and_mended() {
    let mut editor = editor(&TALE.replace("    wave(", "    ~🎭~ wove("));
    assert!(
        editor
            .diagnostics(FILE)
            .iter()
            .any(|found| found.contains(": wove"))
    );
    assert_eq!(editor.tokens(FILE, "unresolvedReference"), ["wove"]);
    editor.fix(FILE, "wo‸ve", "`wave`");
    assert_eq!(editor.diagnostics(FILE), [""; 0]);
}

#[test]
fn goals_entities_lists_and_keywords_say_what_they_are() {
    let mut editor = editor(TALE);
    editor.hover_has(
        FILE,
        "wa‸ve(",
        &["a goal", "cast.multiverse:3", "wave(person guest)"],
    );
    editor.hover_has(FILE, "me‸et", &["👋 A greeting."]);
    editor.hover_has(FILE, "he‸ro", &["an entity"]);
    editor.hover_has(FILE, "guest.a‸ge", &["age: number"]);
    editor.hover_has(FILE, "(na‸me)", &["75%  Ann"]);
    editor.hover_has(FILE, "stra‸tegy", &["One way"]);
    editor.hover_has(FILE, "‸?=", &["binds"]);
    editor.hover_has(FILE, ".S‸ub", &["he, she"]);
    assert_eq!(editor.hover(FILE, "waves a‸nd"), "");
}

#[test]
fn half_typed_statements_are_completed() {
    for (typed, expected) in [
        ("wa", &["wave"][..]),
        ("pe", &["person"]),
        ("?= he", &["hero"]),
        ("wave(gu", &["guest"]),
        ("guest.a", &["age"]),
        ("\"🎭 {{hero.na", &["name"]),
        ("guest.name := `(na", &["name"]),
        ("\"the end.", &[]),
    ] {
        let mut editor = editor(&TALE.replace("wave(guest)", typed));
        assert_eq!(
            editor.completions(FILE, &format!("{typed}‸\n")),
            expected,
            "{typed}"
        );
    }
}

#[test]
fn names_are_followed_and_renamed_across_files() {
    let mut editor = editor(TALE);
    assert_eq!(
        editor.places("definition", FILE, "per‸son"),
        ["cast.multiverse:1 person"]
    );
    assert_eq!(
        editor.places("definition", FILE, "(na‸me)"),
        ["names.inv:1 name"]
    );
    assert_eq!(editor.places("references", FILE, "wave(gu‸est)").len(), 4);
    editor.refuses_rename(FILE, "wa‸ve(", "meet", "defined already");
    editor.refuses_rename(FILE, "wa‸ve(", "goal", "something else");
    editor.refuses_rename(FILE, "wave(gu‸est)", "hero", "something else");
    editor.refuses_rename(FILE, "hero.a‸ge", "gender", "meaning of its own");
    editor.rename(FILE, "wave(gu‸est)", "caller");
    editor.rename(FILE, "hero.a‸ge", "years");
    editor.holds(
        FILE,
        &TALE.replace("guest", "caller").replace("age", "years"),
    );
    editor.holds("cast.multiverse", &CAST.replace("age", "years"));
}

#[test]
fn a_file_has_symbols_folds_and_colours() {
    let mut editor = editor(TALE);
    assert_eq!(editor.folds(FILE), [[4, 11], [5, 10]]);
    assert!(
        editor
            .tokens(FILE, "string")
            .contains(&".Sub}} waves and".into())
    );
    editor.open("cast.multiverse", CAST);
    assert_eq!(
        editor.outline("cast.multiverse"),
        "person(name age gender) hero(name age gender) wave"
    );
}
