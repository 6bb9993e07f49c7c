//! `:input`, `--set` and `:set`.

use crate::harness::{Folder, grammar};

const INPUTS: &str = ":input level = 3\n:input land = forest | swamp\n";

#[test]
fn an_input_has_its_first_item_until_it_is_set() {
    let folder = grammar(&format!(
        "{INPUTS}:input roll = [[d1000]]\n:input note =\nlevel <! (level)!\n(level) (land) [[(roll)-(roll)]]<(note)>"
    ));
    folder.run(&["main.inv"]).prints("3! forest 0<>").quietly();
    let set = [
        "--set",
        "level=(land) -- \\n",
        "--set",
        "land=swamp",
        "--set",
        "note=a=b",
    ];
    folder
        .run(&[&["main.inv"], &set[..]].concat())
        .prints("(land) -- \\n! swamp 0<a=b>");
}

#[test]
fn any_other_name_holds_against_the_files() {
    grammar("(who)\nwho <! Ann\nhail :: (who <! Bo)(who)\nsay :: (who)\n(hail) (say: who = Cy) (new.cap)")
        .run(&["main.inv", "--set", "who=Di", "--set", "new=x"])
        .prints("Di\nDi Cy X")
        .quietly();
}

#[test]
fn wrong_settings_are_explained() {
    let folder = grammar(&format!("{INPUTS}(level) (land)")).with("a.rules", "");
    for command in [&[][..], &["odds"], &["-i"], &["parse", "--text", "x"]] {
        folder
            .run(&[command, &["main.inv", "--set", "land=swmap"]].concat())
            .status(2)
            .says("did you mean `swamp`");
    }
    folder
        .run(&["main.inv", "--set", "levle=4"])
        .prints("3 forest")
        .says("did you mean `level`");
    folder.run(&["main.inv", "--set", "level"]).status(2);
    folder.run(&["a.rules", "--set", "level=1"]).status(2);
}

#[test]
fn questions_take_settings() {
    let folder = grammar(&format!("{INPUTS}[[(level)d2]]"));
    let odds = folder.run(&["odds", "main.inv", "--set", "level=10", "--json"]);
    assert_eq!(odds.json()[0]["mean"], 15.0);
    folder
        .run(&["parse", "main.inv", "--set", "level=10", "--text", "20"])
        .status(0);
}

#[test]
fn a_story_takes_settings() {
    let story = "story \"T\"\nuse \"main.inv\"\ngoal look() \"Look\" { strategy { \"In the {{roll '(land)'}}.\" } }";
    let folder = grammar(INPUTS).with("a.multiverse", story);
    folder
        .run(&["a.multiverse", "--set", "land=swamp"])
        .prints("In the swamp.");
    folder
        .run(&["a.multiverse", "--set", "land=moon"])
        .status(2);
    folder
        .prompt(&["a.multiverse"], ":set land = swamp\nlook\n")
        .shows("In the swamp.");
}

#[test]
fn settings_are_undone_forgotten_and_saved() {
    let folder = grammar(&format!("{INPUTS}who <! [[d1000000]]"));
    let lines = "(who)\n:set who = (x)\n(who)\n:undo 2\n(who)\n\
                 :set land = moon\n:set land=swamp\n:set level = 7\n:forget level\n:forget level\n(level) (land)\n";
    let session = ["main.inv", "--session", "s.json"];
    let outcome = folder.run_with(&session, lines).says("`moon`");
    let who = outcome.lines()[0];
    assert_eq!(outcome.lines(), [who, "(x)", who, "3 swamp"]);
    folder
        .run_with(&[&session[..], &["--set", "land=moon"]].concat(), "")
        .status(2);
    folder
        .run_with(&session, ":set\n:export out.inv\n")
        .shows("= swamp")
        .shows("forest | swamp");
    assert!(
        folder
            .read("out.inv")
            .contains(":input land = swamp | forest\n")
    );
}

#[test]
fn what_was_made_from_a_name_follows_its_setting() {
    grammar(&format!(
        "{INPUTS}hp <! [[(level) * 10]]\nbig <! (if (hp) > 50: !)"
    ))
    .prompt(
        &["main.inv"],
        ":set level = 7\n(hp)(big)\n:forget level\n(hp)(big)\n",
    )
    .prints("70!\n30");
}

#[test]
fn check_counts_on_any_value() {
    let lists = "forest beast :: owl\nswamp beast :: eel\nboss 3 :: imp\nboss 4 :: ogre\n";
    grammar(&format!("{INPUTS}{lists}((land) beast) (boss (level))"))
        .run(&["check", "main.inv", "--strict"])
        .status(0);
}

#[test]
fn an_input_can_be_typed() {
    let lines = ":input size = small | large\n:set size = large\n(size)\n:forget size\n(size)\n:forget size\n(size)\n";
    Folder::new()
        .prompt(&[], lines)
        .prints("large\nsmall\n(size)");
}

#[test]
fn convert_keeps_inputs() {
    grammar(&format!("{INPUTS}:input note =\n"))
        .run(&["convert", "main.inv"])
        .prints(&format!("{INPUTS}:input note = \\e"));
}
