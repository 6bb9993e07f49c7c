//! Warnings for slips, `check --fix`, and slips on the command line.

mod cases;

use std::collections::BTreeSet;

use proptest::prelude::{prop, proptest};

use self::cases::CASES;
use crate::harness::{Folder, files_in, grammar, seeded};
use crate::terminal::Terminal;

fn warnings(err: &str) -> usize {
    err.lines()
        .filter(|line| line.starts_with("warning"))
        .count()
}

#[test]
fn each_slip_gets_one_warning_from_a_run_and_from_check() {
    for case in CASES {
        let folder = Folder::new().with(case.file, case.written);
        let run = folder.run(&[case.file, "-s", "1"]);
        assert_eq!(warnings(&run.err), 1, "{}: {}", case.file, run.err);
        insta::assert_snapshot!(case.file, run.err);
        let findings = folder.run(&["check", case.file, "--json"]).json();
        let warned = findings
            .iter()
            .filter(|finding| finding["severity"] == "warning" && finding["code"] != "unused");
        let codes: Vec<_> = warned.map(|finding| &finding["code"]).collect();
        assert_eq!(codes, [case.code], "{}", case.file);
    }
}

#[test]
fn each_mend_gives_the_intended_text_and_no_warning() {
    for case in CASES {
        let folder = Folder::new().with(case.file, case.written);
        let said = folder.run(&["check", case.file, "--fix"]).err;
        if case.is_fixed {
            assert_eq!(folder.read(case.file), case.mended, "{}", case.file);
        } else {
            assert_eq!(folder.read(case.file), case.written, "{}", case.file);
            let changed = case
                .mended
                .lines()
                .find(|line| !case.written.contains(line));
            assert!(said.contains(changed.unwrap()), "{}: {said}", case.file);
            folder.write(case.file, case.mended);
        }
        assert_eq!(folder.run(&[case.file]).err, "", "{}", case.file);
        let results = folder.results(&[case.file], 200);
        let results: BTreeSet<&str> = results.iter().map(String::as_str).collect();
        assert_eq!(results, case.gives.split('|').collect(), "{}", case.file);
    }
}

#[test]
fn near_misses_are_left_alone() {
    for case in CASES {
        let folder = Folder::new().with(case.file, case.near_miss);
        let run = folder.run(&[case.file, "-s", "1"]);
        assert_eq!(warnings(&run.err), 0, "{}: {}", case.file, run.err);
    }
}

#[test]
fn the_manual_lists_every_code() {
    let page = std::fs::read_to_string(crate::harness::project("docs/mistakes.md")).unwrap();
    for case in CASES {
        assert!(page.contains(&format!("`{}`", case.code)), "{}", case.code);
    }
}

#[test]
fn the_bundled_grammars_have_no_slips() {
    let folder = Folder::new().with_copy_of("grammars", ".");
    for file in files_in("grammars") {
        let name = file.file_name().unwrap().to_str().unwrap();
        let run = folder.run(&[name, "-s", "1"]);
        assert_eq!(warnings(&run.err), 0, "{name}: {}", run.err);
    }
}

#[test]
fn slips_are_named_at_the_prompt_and_after_a_reload() {
    let folder = grammar("hat :: cap\n");
    folder
        .prompt(&["main.inv"], "A [hat].\n")
        .says("write `A (hat).`");
    let mut terminal = Terminal::open(&folder, &["-i", "main.inv"]);
    folder.write("main.inv", "hat :: 3 cap | 1 hood\n");
    terminal.wait_for("a weight needs two blanks");
}

#[test]
fn a_run_shows_five_warnings_and_counts_the_rest() {
    let folder = grammar(&format!("hat :: cap\n{}", "[hat]\n".repeat(70)));
    for run in [
        folder.run(&["main.inv", "-n", "3"]),
        folder.prompt(&["main.inv"], ""),
    ] {
        assert_eq!(warnings(&run.err), 5);
        run.says("and 65 more warnings")
            .says("`invocat check main.inv`");
    }
    assert_eq!(folder.run(&["main.inv", "--quiet"]).err, "");
    assert_eq!(
        folder.run(&["check", "main.inv", "--json"]).json().len(),
        70
    );
    grammar("x ::")
        .run(&["main.inv", "--quiet"])
        .status(1)
        .says("has no items");
}

#[test]
fn fixing_keeps_the_encoding_and_the_line_endings() {
    let written = "thé\n---\n- crème brûlée\n- pâté à l'été\nUn (thé).\n";
    let mended = "thé\n---\ncrème brûlée\npâté à l'été\n\nUn (thé).\n";
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encoders {
        for ending in ["\n", "\r\n", "\r"] {
            let bytes = |text: &str| encode(&text.replace('\n', ending));
            let folder = Folder::new().with("main.inv", bytes(written));
            folder
                .run(&["check", "main.inv", "--fix"])
                .status(0)
                .says("+ crème brûlée");
            assert_eq!(
                std::fs::read(folder.path("main.inv")).unwrap(),
                bytes(mended)
            );
        }
    }
}

#[test]
fn fixing_leaves_what_has_two_readings() {
    let source = "cart :: hay\n(cat) (cart) :)\n";
    let folder = grammar(source);
    folder
        .run(&["check", "main.inv", "--fix"])
        .says("nothing was changed");
    assert_eq!(folder.read("main.inv"), source);
    folder.run(&["check", "-", "--fix"]).status(2);
}

#[test]
fn mistyped_words_on_the_command_line_get_the_nearest() {
    let folder = Folder::new().with("cellar.inv", "a");
    for (arguments, meant) in [
        (&["cellra.inv"][..], "`cellar.inv`"),
        (&["cellar"], "`cellar.inv`"),
        (&["-i", "cellar.txt"], "`cellar.inv`"),
        (&["check", "celar.inv"], "`cellar.inv`"),
        (&["chek", "cellar.inv"], "`invocat check`"),
        (&["tavern"], "`invocat example tavern -i`"),
        (&["example", "tavren"], "`tavern`"),
        (&["cellar.inv", "--uniqe"], "--unique"),
        (&["cellar.inv", "-o", "x.pdf"], "does not write `.pdf`"),
    ] {
        folder.run(arguments).status(2).says(meant);
    }
    folder
        .run(&["cellar.inv", "-o", "x.json"])
        .status(0)
        .says("`--json`");
    folder
        .run(&["cellar.inv", "-o", "x.json", "--json"])
        .quietly();
}

#[test]
fn other_formats_are_named() {
    for (file, text, format) in [
        ("a.yaml", "pet:\n  - owl", "YAML"),
        ("a.inv", "pet:\n  - owl\n", "YAML"),
        ("a.inv", "var rules = {\n  pet: ['owl']\n};", "JavaScript"),
        ("a.inv", "<!DOCTYPE html>\n<p>owl</p>", "HTML"),
        ("a.inv", "{\n\"origin\": [\"owl\"]\n}", "JSON"),
    ] {
        Folder::new()
            .with(file, text)
            .run(&[file])
            .says(&format!("looks like {format}"));
        let declared = Folder::new().with(file, format!(":dialect 2017\n{text}"));
        assert!(!declared.run(&[file]).err.contains("looks like"), "{text}");
    }
}

#[test]
fn slips_with_no_mended_line_are_named() {
    for (source, said) in [
        (
            "pet\n---\ncat\n\ndog\nhen\n\n(pet)",
            "an empty line ends a table",
        ),
        (
            "n <! 3\n((n) > 4 ? big : small)",
            "how Invocat writes a condition",
        ),
    ] {
        let folder = grammar(source);
        folder.run(&["main.inv"]).says(said);
        folder
            .run(&["check", "main.inv", "--fix"])
            .says("nothing was changed");
    }
    grammar("pet\n---\ncat\n\nMy pets\nOne (pet).")
        .run(&["main.inv"])
        .quietly();
}

#[test]
fn a_2015_header_has_no_blanks() {
    let source = "x: y\ntwo words\n=====\none\n-----\ntwo\n\nz\n---\nw\n\n(x)(z)";
    grammar(source)
        .run(&["main.inv"])
        .prints("two words\none\ntwo\nyw");
}

#[test]
fn diagnostics_fit_sixty_columns() {
    let wide = "狐と狸の化かし合い🦊🍃".repeat(8);
    let name = "長い名前".repeat(10);
    let source = format!("{name} :: a\n{wide} [{name}] {wide} (about [[d6]] {wide})\n");
    let folder = grammar(&source);
    let mut terminal = Terminal::narrow(&folder, &["check", "main.inv"], 60);
    terminal.wait_for("not-rolled");
    let printed = String::from_utf8_lossy(&terminal.received).into_owned();
    let mut screen = vt100::Parser::new(200.try_into().unwrap(), 400.try_into().unwrap(), 0);
    screen.process(printed.as_bytes());
    for line in screen.screen().contents().lines() {
        assert!(unicode_width::UnicodeWidthStr::width(line) <= 60, "{line}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_mixture_of_slips_panics(
        pieces in prop::collection::vec((0..CASES.len(), 0..60_usize, 0..60_usize, "[é狐\\\\\n |:(){}\\[\\]]?"), 1..5),
    ) {
        let mut source = String::new();
        for (case, skip, take, between) in pieces {
            source.extend(CASES[case].written.chars().skip(skip % 20).take(take));
            source += &between;
        }
        let found = invocat::Grammar::parse(&source).map_or_else(|errors| errors, |grammar| grammar.warnings().to_vec());
        for diagnostic in found {
            assert!(diagnostic.line().is_none_or(|line| line <= source.lines().count() + 1));
        }
    }
}
