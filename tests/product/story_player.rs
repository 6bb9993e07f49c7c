//! Stories at the prompt.

use crate::story_telling::story;
use crate::terminal::Terminal;

const CLIMB: &str = r#"story "The Climb"
state { climber kit { name := "Kit" height := 0 } }
goal up() "Go up" { strategy "Steadily" {
  ?= kit.height < 3
  kit.height := kit.height + 1
  "<p><b>{{kit.name}}</b> is at {{kit.height}}, with {{roll '[[d100000]]'}} to spare.</p>"
} }
goal flag() "Plant the flag" { strategy "At the top" { ?= kit.height == 3  kit.height := 4  "<p>Done.</p>" } }
"#;

const FILE: &[&str] = &["s.multiverse"];

#[test]
fn undo_and_redo_take_the_random_state_with_them() {
    let outcome = story(CLIMB)
        .prompt(
            FILE,
            "1\n1\n:undo\nGo up\n:undo 2\nkit.height\n:redo 2\nkit.height\n",
        )
        .status(0);
    let [first, second, ..] = outcome.lines()[..] else {
        panic!("{outcome:?}")
    };
    assert_eq!(
        outcome.lines(),
        [first, second, second, "0", first, second, "2"]
    );
}

#[test]
fn a_reroll_replaces_the_scene_and_can_be_undone() {
    let folder = story(CLIMB);
    let outcome = folder
        .prompt(FILE, "1\n:reroll\nkit.height\n:undo\n:export told.txt\n")
        .status(0);
    let [first, other, "1", again] = outcome.lines()[..] else {
        panic!("{outcome:?}")
    };
    assert!(first != other && first == again);
    assert_eq!(folder.read("told.txt"), format!("The Climb\n\n{first}\n"));
}

#[test]
fn looking_and_failing_change_nothing() {
    let folder = story(CLIMB);
    let looks = ":goals\n:state\n:why\n:check\n:roll 3 up\n:pin up()\nkit.height\nkit.height := 9  ?= false\n7\nflag\n";
    let curious = folder
        .prompt(FILE, &format!("{looks}1\n"))
        .says("`false` is false")
        .says("no number 7");
    assert_eq!(
        curious.lines().last(),
        folder.prompt(FILE, "1\n").lines().last()
    );
}

#[test]
fn statements_change_the_menu_and_may_take_several_lines() {
    let typed = "climber max {\n\n height := 3\n}\nclimber top ?=\n top.height > 0\nkit.height := top.height\n:goals\n";
    story(CLIMB)
        .prompt(FILE, typed)
        .status(0)
        .says("top = max#1")
        .prints("  1  Plant the flag");
}

#[test]
fn the_prompt_needs_no_file_to_try_statements() {
    story("")
        .prompt(
            &[],
            ":lang story\nbox b { n := 0.1 }\nb.n * 3\n:undo\nb.n\n",
        )
        .prints("0.3")
        .says("no entity is called `b`");
}

#[test]
fn a_saved_session_goes_on_as_if_never_stopped() {
    let folder = story(CLIMB);
    let whole = folder
        .prompt(
            FILE,
            "1\nclimber k ?= true\n:reroll\nk.name := \"Kay\"\n1\n1\n",
        )
        .status(0)
        .out;
    let first = folder
        .prompt(
            &["s.multiverse", "--session", "game.json"],
            "1\nclimber k ?= true\n:reroll\n",
        )
        .status(0)
        .out;
    let rest = folder
        .run_with(&["--session", "game.json"], "k.name := \"Kay\"\n1\n1\n")
        .status(0)
        .out;
    assert_eq!(first + &rest, whole);
}

#[test]
fn a_session_survives_a_time_when_its_story_is_broken() {
    let folder = story(CLIMB);
    folder
        .prompt(&["s.multiverse", "--session", "game.json"], "1\n1\n")
        .status(0);
    folder.write("s.multiverse", "goal (");
    folder
        .run_with(&["--session", "game.json"], ":seed 4\n")
        .status(1)
        .says("the last version without errors");
    folder.write("s.multiverse", CLIMB);
    folder
        .run_with(&["--session", "game.json"], "kit.height\n")
        .status(0)
        .prints("2");
}

#[test]
fn unloading_ends_the_play_and_undo_brings_it_back() {
    let outcome = story(CLIMB)
        .prompt(
            FILE,
            "1\n:unload s.multiverse\n:undo\nkit.height\n:undo\nkit.height\n",
        )
        .status(0);
    assert_eq!(outcome.lines()[1..], ["1", "0"]);
}

#[test]
fn on_a_terminal_the_player_opens_and_follows_each_save() {
    let folder = story(CLIMB);
    let mut terminal = Terminal::open(&folder, FILE);
    assert!(
        terminal.screen().contains("The Climb\n\n  1  Go up"),
        "{}",
        terminal.screen()
    );
    terminal.enter("1", "is at 1");
    terminal.enter("Go\t", "is at 2");
    let row = terminal
        .screen()
        .lines()
        .position(|line| line.starts_with("Kit is at 1"))
        .unwrap() as u16;
    assert!(
        terminal.cells().cell(row, 0).unwrap().bold()
            && !terminal.cells().cell(row, 4).unwrap().bold()
    );

    folder.write("s.multiverse", CLIMB.replace("is at", "hangs at"));
    terminal.wait_for("2 choices replayed");
    terminal.wait_for("Kit hangs at 2");
    folder.write("s.multiverse", CLIMB.replace("< 3", "<"));
    terminal.wait_for("stays in play");
    folder.write("s.multiverse", CLIMB.replace("< 3", "< 1"));
    terminal.wait_for("1 of 2 choices replayed; `Go up` no longer holds");
    folder.write("s.multiverse", CLIMB.replace("is at", "rests at"));
    terminal.wait_for("Kit rests at 2");

    terminal.enter("1", "Plant the flag");
    terminal.enter("1", "The end");
    terminal.enter(":export climb.html", "wrote");
    assert_eq!(
        folder
            .read("climb.html")
            .matches("<b>Kit</b> rests at")
            .count(),
        3
    );
    assert_eq!(terminal.leave(), 0);
}
