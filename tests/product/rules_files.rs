//! Rules files on the command line.

use crate::harness::{Folder, assert_odds, project};

pub(crate) fn rules(source: &str) -> Folder {
    Folder::new().with("m.rules", source)
}

const SHOW: &str =
    "TO STEP\nFD 1\nEND\nTO A\n10 R [A] [STEP RT 90 STEP]\nEND\nTO B\n10 R [B] [C Q]\nEND\n";

#[test]
fn with_no_statement_the_first_procedure_of_rules_is_said() {
    rules(SHOW)
        .run(&["m.rules"])
        .quietly()
        .prints("STEP RT 90 STEP");
    rules(SHOW)
        .run(&[
            "m.rules",
            "-e",
            "b",
            "-e",
            "10 R [B] [D H]",
            "-e",
            "PLAY \"B",
        ])
        .quietly()
        .prints("C Q\n| D H |");
    rules(SHOW)
        .run(&["m.rules", "-e", "STEPS"])
        .status(1)
        .says("did you mean `STEP`?");
}

#[test]
fn a_statement_runs_the_definition_above_it() {
    let source = "SAY B\nTO A\nR [A] [one]\nEND\nSAY A\nTO A\nR [A] [two]\nEND\nSAY A\nTO B\nEND";
    rules(source)
        .run(&["m.rules"])
        .quietly()
        .prints("B\none\ntwo");
    rules("TO A\nEND\nTO a\nEND\nSAY A")
        .run(&["m.rules"])
        .status(0)
        .says("`a` is defined twice");
}

#[test]
fn files_share_their_procedures() {
    let folder = rules("TO A\nR [A] [STEP]\nEND\nDRAW A").with("steps.rules", "TO STEP\nFD 1\nEND");
    folder.run(&["m.rules", "steps.rules"]).quietly().shows("⡇");
}

#[test]
fn runs_have_the_right_odds_on_any_number_of_threads() {
    let folder = rules("TO A\nR [A] [(x x [y (1 2)])]\nEND");
    assert_odds(
        &folder.results(&["m.rules"], 3000),
        &[("x", 4), ("y 1", 1), ("y 2", 1)],
    );
    assert_eq!(
        folder.results(&["m.rules", "--jobs", "1"], 9000),
        folder.results(&["m.rules", "--jobs", "3"], 9000)
    );
    assert_eq!(
        folder
            .run(&["m.rules", "--unique", "-n", "3", "-s", "1"])
            .status(0)
            .lines()
            .len(),
        3
    );
}

#[test]
fn the_extension_of_the_output_picks_what_is_written() {
    let folder = rules(SHOW);
    folder
        .run(&["m.rules", "-n", "3", "-o", "a.svg"])
        .quietly()
        .prints("");
    assert_eq!(folder.read("a.svg").matches("<path").count(), 3);
    folder
        .run(&[
            "m.rules", "-e", "SAY B", "-e", "B", "-n", "2", "-o", "b.wav",
        ])
        .quietly()
        .prints("C Q\nC Q");
    assert_eq!(
        hound::WavReader::open(folder.path("b.wav"))
            .unwrap()
            .duration(),
        44_100
    );
    folder.run(&["m.rules", "-e", "B", "-o", "b.mid"]).quietly();
    assert!(midly::Smf::parse(&std::fs::read(folder.path("b.mid")).unwrap()).is_ok());
}

#[test]
fn a_failed_drawing_leaves_the_old_picture() {
    let folder = rules(SHOW).with("a.svg", "old");
    folder
        .run(&["m.rules", "-e", "B", "-o", "a.svg"])
        .status(1)
        .says("m.rules:8")
        .says("does not know `C`");
    folder
        .run(&["m.rules", "-e", "SAY A", "-o", "a.svg"])
        .status(2)
        .says("needs a `DRAW`");
    assert_eq!(folder.read("a.svg"), "old");
}

#[test]
fn the_manuals_pictures_are_what_the_bundled_programs_draw() {
    let folder = Folder::new().with_copy_of("grammars", ".");
    for (name, seed, runs) in [
        ("robot", "3", "1"),
        ("snowflake", "2", "1"),
        ("tree", "1", "1"),
        ("hydrocarbon", "5", "3"),
        ("hills", "1", "1"),
    ] {
        let picture = project(&format!("docs/pictures/{name}.svg"));
        folder
            .run(&[
                &format!("{name}.rules"),
                "-s",
                seed,
                "-n",
                runs,
                "-o",
                "drawn.svg",
            ])
            .quietly();
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&picture, folder.read("drawn.svg")).unwrap();
        }
        assert!(
            folder.read("drawn.svg") == std::fs::read_to_string(picture).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn check_and_parse_answer_in_json() {
    let folder = rules(
        "TO A\nR [A] [x (y z) A]\nR [B] []\nEND\nTO C\nR [C] [x (y z)]\nEND\nTO D\nR [D D] []\nEND",
    );
    let findings = folder.run(&["check", "m.rules", "--json"]).status(1).json();
    let found: Vec<_> = findings
        .iter()
        .map(|found| {
            (
                found["code"].as_str().unwrap(),
                found["line"].as_u64().unwrap(),
            )
        })
        .collect();
    assert_eq!(found, [("never-matches", 3), ("never-ends", 2)]);
    let parse =
        |name, text| folder.run(&["parse", "m.rules", "-e", name, "--text", text, "--json"]);
    parse("C", " x  z ")
        .quietly()
        .prints(r#"{"match":true,"p":0.5}"#);
    parse("C", "x w")
        .status(1)
        .shows(r#""matched":"x ","expected":["y","z"]"#);
    parse("D", "")
        .status(2)
        .says("several words on its left cannot be run backwards");
}

#[test]
fn the_step_limit_is_exact_and_a_stopped_run_prints_nothing() {
    let folder = rules("TO A\nEND\nTO B\nCONTROL PASSES 50\nR [B] [(B)]\nEND\nSAY A\nSAY B");
    folder
        .run(&["m.rules", "--max-steps", "100"])
        .quietly()
        .prints("A\nB");
    folder
        .run(&["m.rules", "--max-steps", "99"])
        .status(1)
        .prints("")
        .says("limit of 99 steps")
        .says("m.rules:5");
}

#[test]
fn text_that_doubles_reaches_the_limit() {
    let word = "x".repeat(100_000);
    let folder = rules(&format!(
        "TO A\nR [A] [< {word} >]\nR [< * >] [< * * >]\nEND"
    ));
    folder
        .run(&["m.rules"])
        .status(1)
        .says("limit of 64 MiB")
        .says("m.rules:3");
}

#[test]
fn hopeless_files_get_a_short_answer() {
    let misspelt: String = (0..5000)
        .map(|n| format!("TO NAME{n}\nEND\nSAY NAEM{n}\n"))
        .collect();
    for source in [
        format!("TO A\nR [A] {}", "[(".repeat(100_000)),
        "R [\n".repeat(20_000),
        misspelt,
    ] {
        assert!(rules(&source).run(&["m.rules"]).status(1).err.len() < 30_000);
    }
}

#[test]
fn long_chains_and_long_sums_need_no_stack() {
    let chain: String = (0..10_000)
        .map(|n| format!("TO P{n}\nP{}\nEND\n", n + 1))
        .collect();
    let folder = rules(&format!(
        "{chain}TO P10000\nFD 1{}\nEND\nDRAW P0",
        "+1".repeat(50_000)
    ));
    folder.run(&["m.rules"]).quietly().shows("⡇");
    folder
        .run(&["check", "m.rules", "--json"])
        .quietly()
        .prints("");
}
