//! `:new`, locks, selections in the tree and selections that follow, and the prompt's smaller comforts.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::deadline::Running;
use crate::harness::{Folder, files_in, grammar};
use crate::reload::Fixture;
use crate::terminal::Terminal;

const PERSON: &str = "f name :: Ilse | Mara\nm name :: Bram | Piet\nquirk :: q1 | q2 | q3 | q4\n\
    sex <! f | m\nwho <! ((sex) name) [[d1000000]]\n(who) (sex) {quirk} {quirk} (who)";

const PETS: &str = "TO S\nR [S] [PET AGE AGE]\nR [PET] [([a KIND] none)]\nR [KIND] [(cat dog newt yak)]\n\
    R [AGE] [(1 2 3 4 5 6 7 8 9)]\nEND\nSAY S";

/// Runs a check on the files' first result, under many seeds.
fn always(source: &str, check: impl Fn(&mut Fixture, Vec<String>)) {
    let mut fixture = Fixture::new(source);
    for seed in 0..12 {
        fixture.enter(&format!(":unlock\n:seed {seed}"));
        let first = words(&mut fixture, ":new");
        check(&mut fixture, first);
    }
}

fn words(fixture: &mut Fixture, line: &str) -> Vec<String> {
    fixture
        .enter(line)
        .split_whitespace()
        .map(str::to_owned)
        .collect()
}

#[track_caller]
fn assert_says(fixture: &mut Fixture, line: &str, part: &str) {
    let remarks = fixture.session.enter(line).remarks();
    assert!(remarks.contains(part), "no {part:?} in:\n{remarks}");
}

fn is_straight(person: &[String]) -> bool {
    ["Ilse", "Mara"].contains(&&*person[0]) == (person[2] == "f")
}

#[test]
fn new_refills_the_decks_but_for_what_was_drawn_at_the_prompt() {
    let mut fixture = Fixture::new("c :: a | b | c\nk <! {c}\nfirst {c}\nlater <! x\n(k)");
    fixture.enter(":new");
    let mine = fixture.enter("{c}");
    for _ in 0..20 {
        let text = fixture.enter(":new").replace("first", "");
        assert!(
            !text.contains(['{', mine.chars().next().unwrap()]),
            "{text}"
        );
    }
}

#[test]
fn what_was_typed_holds_against_the_files_in_the_next_result() {
    always(PERSON, |fixture, _| {
        let person = words(fixture, "sex <! m\nm name :: Typed\n:new");
        assert_eq!((&*person[0], &*person[2]), ("Typed", "m"));
        assert!(is_straight(&words(
            fixture,
            ":forget sex\n:forget m name\n:new"
        )));
    });
}

#[test]
fn a_new_run_that_fails_changes_nothing() {
    let mut fixture = Fixture::new("c :: a | b\nby <! 1\nk <! {c}\n(k)[[6/(by)]]");
    let first = fixture.enter(":new");
    assert_says(&mut fixture, "by <! 0\n:new", "divides by zero");
    assert_eq!(fixture.enter("(k)6"), first);
    assert!(fixture.enter(":pools").contains("1 of 2"));
}

#[test]
fn every_way_to_a_selection_takes_its_dependants_along() {
    always(PERSON, |fixture, mut last| {
        for line in [":reroll sex", ":reroll 2", ":reroll 2.1", ":reroll 1.1"] {
            let next = words(fixture, line);
            assert!(is_straight(&next) && next[2] != last[2], "{line}: {next:?}");
            assert_eq!((&next[1], &next[3..5]), (&last[1], &last[3..5]));
            last = next;
        }
        assert_eq!(words(fixture, ":pick 2 2\n:pick 1.2 1")[7], "Bram");
        assert_says(fixture, ":pick 2 1", "sex = f\nwho = ");
    });
}

#[test]
fn dependants_follow_through_lists_overtaken_names_and_edits() {
    let source = "d <! [[d1000]]\nharm :: (d)\nhp <! 5000\nhp <! [[(hp)-(harm)]]\nhp <! [[(hp)-1]]\n(d) (hp)";
    always(source, |fixture, _| {
        fixture.enter("left <! (hp)");
        let numbers: Vec<i32> = words(fixture, ":reroll d")
            .iter()
            .map(|it| it.parse().unwrap())
            .collect();
        assert_eq!(numbers[0] + numbers[1], 4999);
        assert_eq!(fixture.enter(":roll 1 (left)"), numbers[1].to_string());
    });
    let mut fixture = Fixture::new(&PERSON.replace("f | m", "f"));
    let before = words(&mut fixture, "(who)");
    assert!(
        fixture
            .save(&PERSON.replace("f | m", "m"))
            .remarks()
            .contains("who = ")
    );
    let after = words(&mut fixture, "(who) (sex)");
    assert!(is_straight(&after) && after[1] == before[1]);
}

#[test]
fn conditions_make_dependants_and_cannot_break_a_lock() {
    let source = "sex <! f | m\nage <! [[d1000]]\npronoun <! (if (sex) = f: she | he)\nluck :: (if (age) = 7: blessed | plain)\n\
        (sex) (pronoun) (luck) (age) (if [[d1000]] = 1: [[d999999]] | none) [[d1000000]]";
    always(source, |fixture, _| {
        assert_eq!(words(fixture, ":pick sex 1")[..2], ["f", "she"]);
        assert_eq!(words(fixture, ":reroll sex")[..2], ["m", "he"]);
    });
    let mut fixture = Fixture::new(source);
    fixture.enter(":new\n:pick age 7\n:pick 5 1");
    let first = words(&mut fixture, ":lock 3\n:lock 6\n:new");
    let next = words(&mut fixture, ":new");
    assert!(
        next[2] == "blessed" && next[4] == first[4] && next[4] != "none" && next[5] != first[5],
        "{next:?}"
    );
}

#[test]
fn a_selection_follows_an_input_that_only_its_condition_reads() {
    let mut fixture = Fixture::new(":input level = 1\nfoe <! (if (level) > 3: dragon | rat)");
    assert_eq!(fixture.enter("(foe)"), "rat");
    fixture.enter(":set level = 5");
    assert_eq!(fixture.enter("(foe)"), "dragon");
}

#[test]
fn a_reroll_starts_from_what_the_statement_first_read() {
    let mut fixture = Fixture::new("");
    fixture.enter("a <! one\nb <! (a)[[d1000]]\na <! two | three\n:reroll b\n:reroll a");
    assert!(fixture.enter("(b)").starts_with("one"));
}

#[test]
fn later_readings_are_folded_and_keep_their_numbers() {
    always(PERSON, |fixture, _| {
        let tree = fixture.enter(":tree");
        assert!(
            tree.contains("1.2 (") && tree.contains("2.1 sex") && !tree.contains("5 (who)"),
            "{tree}"
        );
        assert!(fixture.enter(":tree all").contains("5 (who)"));
        assert!(fixture.enter(":tree 5").contains("5 (who)"));
    });
}

#[test]
fn a_name_made_many_times_in_a_roll_is_as_many_selections() {
    let source = "turn :: (it <! [[d1000000]])(it) (it)\n(turn) (turn) (turn)";
    always(source, |fixture, first| {
        let next = words(fixture, ":reroll 7");
        assert!(
            next[2] != first[2]
                && next[3] == next[2]
                && next[..2] == first[..2]
                && next[4..] == first[4..]
        );
        let last = words(fixture, ":lock 11\n:new");
        assert!(
            last[0] != next[0] && last[2] != next[2] && last[4..] == next[4..],
            "{last:?}"
        );
    });
}

#[test]
fn a_lock_keeps_what_is_inside_it_and_what_it_hangs_from() {
    always(PERSON, |fixture, first| {
        fixture.enter(":lock 1.2\n:lock 4");
        assert!(fixture.enter(":tree").contains("4 {quirk} [locked]"));
        for line in [
            ":new",
            ":reroll sex",
            ":reroll",
            ":reroll who",
            ":reroll quirk",
            ":again",
            ":new",
        ] {
            let next = words(fixture, line);
            assert!(
                [0, 2, 4].iter().all(|&at| next[at] == first[at]),
                "{line}: {next:?}"
            );
            assert_ne!(next[3], next[4]);
        }
        assert_says(fixture, ":pick 2 1", "a lock keeps `sex`");
        fixture.enter(":reset");
    });
}

#[test]
fn locks_on_the_files_text_outlast_typed_text_and_edits_around_them() {
    let source = "name: (k <! [[d1000000]])(k)\nlater <! x\nA [[d1000000]] B [[d999999]]";
    let mut fixture = Fixture::new(source);
    let first = words(&mut fixture, ":new");
    fixture.enter(":lock k\n:lock 2\nsomething else");
    fixture.save(&source.replace("A ", "Longer ").replace("]] B", "]] Wider"));
    let next = words(&mut fixture, ":new");
    assert!(
        next[1] == first[1] && next[3] != first[3] && next[5] == first[5],
        "{next:?}"
    );
}

#[test]
fn a_lock_that_an_edit_makes_impossible_is_dropped_with_a_remark() {
    let mut fixture = Fixture::new("n :: old\nk <! a\nj <! p | q\n(n)(k)(j)");
    let first = fixture.enter(":new\n:lock 1\n:lock k\n:lock j");
    let remarks = fixture
        .save("n :: new\nk <! b\nj <! r | q | p\n(n)(k)(j)")
        .remarks();
    assert!(
        remarks.contains("lock on `n` is dropped") && remarks.contains("lock on `k` is dropped"),
        "{remarks}"
    );
    assert_eq!(fixture.enter(":new"), first.replace("olda", "newb"));
    assert_eq!(fixture.enter(":lock").lines().count(), 1);
}

#[test]
fn wrong_numbers_and_names_are_told_the_right_ones() {
    grammar(PERSON)
        .prompt(
            &["main.inv"],
            ":lock 9\n:lock 1.9\n:reroll 3.1\n:lock nobody\n:lock 3\n:unlock 4\n:pick 1 1",
        )
        .says("numbered 1 to 5")
        .says("1.1 to 1.3")
        .says("choice 3 reads no selection")
        .says("the selections are `sex` and `who`")
        .says("the locks are on 3 (quirk)")
        .says("several choices: 1.2 and 1.3");
}

#[test]
fn step_alone_goes_through_the_selections_first() {
    let folder = grammar("k <! a | b\n(k)(x | y)");
    assert_eq!(
        folder.prompt(&["main.inv"], ":step\n2\n\n1").lines().last(),
        Some(&"bx")
    );
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv"]);
    terminal.enter(":step", "2 candidates");
    terminal.enter("2", "b(x | y)");
    assert!(!terminal.screen().contains("1 candidate"));
}

#[test]
fn undo_and_redo_show_the_roll_among_the_remarks() {
    let outcome = grammar("<[[d1000000]]>").prompt(&["main.inv"], ":new\n:undo\n:redo");
    let lines = outcome.lines();
    assert_eq!(
        outcome.err,
        format!("undid `:new`\n{}\nredid `:new`\n{}\n", lines[0], lines[1])
    );
}

#[test]
fn rules_have_new_runs_and_locks() {
    let folder = Folder::new().with("main.rules", PETS);
    let typed =
        ":pick 2 1\n:lock 3\n:new\n:new\nSAY S\n:new\n:reroll 2\n:reroll 4\n:tree\n:unlock 9";
    let outcome = folder
        .prompt(&["main.rules"], typed)
        .shows("3 KIND [locked]")
        .says("a lock keeps");
    let runs: Vec<Vec<&str>> = outcome
        .lines()
        .iter()
        .map(|line| line.split(' ').collect())
        .collect();
    assert!(
        [2, 3, 5, 6, 7]
            .iter()
            .all(|&run| runs[run][..2] == runs[1][..2]),
        "{runs:?}"
    );
    assert!(runs[2..4].iter().any(|run| *run != runs[1]));
}

#[test]
fn a_story_starts_a_new_telling_and_undo_brings_back_the_old() {
    let story = "state { thing door { knocks := 0 } }\n\
        goal knock() \"Knock\" { strategy { door.knocks := door.knocks + 1  \"Knock {{door.knocks}}.\" } }";
    let outcome = Folder::new()
        .with("a.multiverse", story)
        .prompt(&["a.multiverse"], "1\n1\n:new\n1\n:undo 2\n1");
    let knocks: Vec<&str> = outcome
        .lines()
        .into_iter()
        .filter(|line| line.ends_with('.'))
        .collect();
    assert_eq!(knocks, ["Knock 1.", "Knock 2.", "Knock 1.", "Knock 3."]);
}

#[test]
fn enter_gives_twenty_sound_results_from_every_bundled_grammar() {
    let folder = Folder::new();
    for file in files_in("grammars") {
        let name = file.file_name().unwrap().to_str().unwrap();
        let mut terminal = Terminal::open(&folder, &["example", name, "-i", "-s", "1"]);
        // A key that comes before its prompt may be lost, so each waits for the next.
        let prompts = |terminal: &Terminal| {
            String::from_utf8_lossy(&terminal.received)
                .matches("\x1b[?2004h")
                .count()
        };
        for _ in 0..20 {
            let shown = prompts(&terminal);
            terminal.press("\r");
            terminal.wait_until(|terminal| prompts(terminal) > shown);
        }
        let all = String::from_utf8_lossy(&terminal.received).into_owned();
        let text: String = all
            .split('\x1b')
            .map(|piece| {
                piece
                    .split_once(char::is_alphabetic)
                    .map_or(piece, |(_, text)| text)
            })
            .collect();
        for sign in ["warning:", "error:", "{", "[[", "(("] {
            assert!(!text.contains(sign), "{name} showed {sign}:\n{text}");
        }
        let lists = folder.run_with(&["example", name, "-i"], ":lists").out;
        for list in lists
            .lines()
            .filter_map(|line| line.trim_start().split("  ").next())
        {
            assert!(
                !text.contains(&format!("({list})")),
                "{name} showed ({list}):\n{text}"
            );
        }
    }
}

#[test]
fn enter_is_new_after_the_files_text_and_again_after_typed_text() {
    let folder = grammar("one :: card\nsome :: a | b\nthe {one}");
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv"]);
    terminal.enter("", "the card");
    terminal.enter("<{some}>", ">\n");
    terminal.enter("", ">\n");
    terminal.enter(":pools", "0 of 2 left");
}

#[test]
fn results_of_several_lines_are_set_apart_on_a_terminal_only() {
    let folder = grammar("a\nb");
    let mut terminal = Terminal::start(&folder, &["main.inv", "-n", "3"], "xterm");
    terminal.wait_for("a\nb\n\na\nb\n\na\nb");
    let mut terminal = Terminal::open(&folder, &["-i"]);
    terminal.enter(":roll 2 x\\ny", "x\ny\n\nx\ny");
    folder.prompt(&[], ":roll 2 x\\ny").prints("x\ny\nx\ny");
    folder
        .run_with(&["-i", "--separator", "%"], ":roll 2 x")
        .prints("x\n%\nx");
    let many = folder.run(&["main.inv", "-n", "5000", "--jobs", "3", "--separator", "--"]);
    assert_eq!(many.out, vec!["a\nb\n"; 5000].join("--\n"));
}

#[test]
fn the_json_prompt_answers_each_line_before_it_reads_the_next() {
    let folder = grammar("c :: only\nopening");
    let mut running = Running::start(
        folder
            .command(&["-i", "--json", "main.inv"])
            .stdin(Stdio::piped()),
    );
    let mut input = running.child.stdin.take().unwrap();
    let mut answers = BufReader::new(running.child.stdout.take().unwrap()).lines();
    let mut ask = |line: &str| -> serde_json::Value {
        writeln!(input, "{line}").unwrap();
        serde_json::from_str(&answers.next().unwrap().unwrap()).unwrap()
    };
    assert_eq!(
        ask("{c}"),
        serde_json::json!({ "text": "only", "diagnostics": [] })
    );
    assert_eq!(ask("")["text"], "");
    assert_eq!(ask(":roll 2 x")["text"], "x\nx");
    assert_eq!(ask(":nonsense")["diagnostics"][0]["severity"], "error");
    assert!(ask(":pools")["shown"].as_str().unwrap().contains("0 of 1"));
    folder.write("main.inv", "c :: only | other\nempty ::");
    let answer = ask("{c}");
    assert!(answer["text"] == "other" && answer["diagnostics"][0]["line"] == 2);
}

#[test]
fn help_fits_a_screen_in_every_language() {
    let folder = Folder::new();
    for language in ["invocat", "rules", "story"] {
        let help = folder
            .prompt(&[], &format!(":lang {language}\n:help"))
            .shows(":new")
            .shows(":help commands");
        let rows: usize = help
            .out
            .lines()
            .map(|line| line.chars().count().div_ceil(80).max(1))
            .sum();
        assert!(rows <= 22, "{}", help.out);
        let commands = folder
            .prompt(&[], &format!(":lang {language}\n:help commands"))
            .out;
        assert_eq!(commands.contains(":goals"), language == "story");
        assert_eq!(commands.contains(":pools"), language == "invocat");
    }
}

#[test]
fn an_example_is_written_with_what_it_needs_and_replaces_nothing() {
    let folder = Folder::new().with("taken/household.inv", "mine");
    folder
        .run(&["example", "mystery", "-o", "new/place"])
        .status(0);
    folder
        .run(&["new/place/mystery.multiverse", "--auto", "1"])
        .status(0);
    folder
        .run(&["example", "mystery", "-o", "taken"])
        .status(2)
        .says("exists already");
    assert_eq!(folder.read("taken/household.inv"), "mine");
    assert!(!folder.path("taken/mystery.multiverse").exists());
}

#[test]
fn a_file_of_lists_says_how_to_roll_the_one_that_nothing_uses() {
    grammar("hue :: red\npet :: (hue) owl")
        .run(&["main.inv"])
        .status(0)
        .prints("")
        .says("-e \"(pet)\"");
}
