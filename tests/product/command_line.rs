//! Flags, streams and exit statuses.

use std::io::Read;

use crate::deadline::{Reading, Running};
use crate::harness::{Folder, files_in, grammar, project};

const DECK: &str =
    "card :: a | b | c | d | e | f | g | h\nfirst <! {card}\n(first){card * 3 joined} [[d1000]]";

#[test]
fn a_run_depends_only_on_the_seed_and_its_number() {
    let folder = grammar(DECK);
    let run = |runs: &str, jobs: &str| {
        folder
            .run(&["main.inv", "-s", "owl", "-n", runs, "--jobs", jobs])
            .status(0)
            .out
    };
    let many = run("60000", "1");
    assert_eq!(many, run("60000", "5"));
    assert!(many.starts_with(&run("7", "2")));
    assert_ne!(
        run("7", "1"),
        folder.run(&["main.inv", "-s", "Owl", "-n", "7"]).out
    );
    assert_eq!(
        run("1", "1"),
        folder.run(&["main.inv", "-s", "owl", "-i"]).out
    );
    assert_eq!(run("0", "1"), "");
}

#[test]
fn the_library_rolls_as_the_command_does() {
    let rolls: Vec<String> = invocat::Grammar::parse(DECK)
        .unwrap()
        .rolls("1")
        .take(5)
        .map(Result::unwrap)
        .collect();
    assert_eq!(rolls, grammar(DECK).results(&["main.inv"], 5));
}

#[test]
fn a_failing_run_ends_the_call_and_earlier_output_stays() {
    let folder = grammar("n :: 9999  1 | 0\nfirst line\n[[1/(n)]]");
    let run = |jobs| {
        folder
            .run(&["main.inv", "-s", "1", "-n", "999999", "--jobs", jobs])
            .status(1)
            .says("divides by zero")
            .out
    };
    assert!(run("1").ends_with("first line\n1\n"));
    assert_eq!(run("1"), run("4"));
}

#[test]
fn eval_replaces_the_output_but_not_the_selections() {
    let folder = grammar("c :: a\nk <! kept\n{c} (j <! too)");
    folder
        .run(&[
            "main.inv",
            "-e",
            "{c} (k) (j)",
            "-e",
            "x :: -1",
            "-e",
            "-(x)",
        ])
        .prints("a kept too\n--1");
    Folder::new().run(&["-e", "[[2+2]]"]).prints("4");
}

#[test]
fn standard_input_is_a_file() {
    grammar("x :: a")
        .run_with(&["main.inv", "-"], "(x)")
        .prints("a");
    Folder::new()
        .run_with(&[], "\nx ::")
        .status(1)
        .says("stdin:2:1");
}

#[test]
fn json_has_a_line_for_each_run() {
    let expected = r#"{"run":0,"text":"\"a\"\nb"}"#;
    grammar("\"a\"\nb")
        .run(&["main.inv", "--json", "-n", "2"])
        .prints(&format!("{expected}\n{}", expected.replace('0', "1")));
}

#[test]
fn unique_finds_rare_results_and_says_when_there_are_no_more() {
    let folder = grammar("x :: 20000  common | rare\n(x)");
    folder
        .run(&["main.inv", "-s", "1", "-n", "2", "--unique"])
        .prints("common\nrare")
        .quietly();
    folder
        .run(&["main.inv", "-s", "1", "-n", "3", "--unique"])
        .status(1)
        .prints("common\nrare")
        .says("only 2");
}

#[test]
fn output_goes_to_a_file_but_never_over_an_input() {
    let folder = grammar(":load more.inv\n<b>&").with("more.inv", "x :: y");
    folder
        .run(&["main.inv", "-o", "out.txt"])
        .prints("")
        .quietly();
    assert_eq!(folder.read("out.txt"), "<b>&\n");
    folder.run(&["-e", "[[1/0]]", "-o", "out.txt"]).status(1);
    assert_eq!(folder.read("out.txt"), "<b>&\n");
    folder.run(&["-e", "x", "-o", "out.txt"]).quietly();
    assert_eq!(folder.read("out.txt"), "x\n");
    folder.run(&["main.inv", "-o", "out.html"]).quietly();
    assert!(folder.read("out.html").ends_with("<p>&lt;b&gt;&amp;</p>\n"));
    std::fs::hard_link(folder.path("more.inv"), folder.path("link.txt")).unwrap();
    for name in [
        "./main.inv",
        "more.inv",
        "link.txt",
        "no/folder.txt",
        "out.svg",
    ] {
        folder.run(&["main.inv", "-o", name]).status(2);
    }
    assert_eq!(folder.read("more.inv"), "x :: y");
}

#[test]
fn unusable_files_and_wrong_calls_exit_2() {
    let folder = grammar("x")
        .with("photo.inv", b"\xff\xd8\xff\xe0\0\x10JFIF\0\x01")
        .with("a.rules", "");
    folder
        .run(&["photo.inv"])
        .status(2)
        .says("`photo.inv`: it is a binary file");
    folder.run(&["train", "."]).status(2).says("it is a folder");
    folder.run(&["gone.inv", "-i"]).status(2).says("gone.inv");
    for wrong in [
        &["-n", "-1"][..],
        &["--jobs", "0"],
        &["--dialect", "1999"],
        &["-i", "--unique"],
        &["a.rules"],
        &["--auto", "1"],
    ] {
        folder.run(&[&["main.inv"], wrong].concat()).status(2);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = grammar(DECK);
    let mut running = Running::start(&mut folder.command(&["main.inv", "-n", "9999999999"]));
    let start = Reading::start(running.child.stdout.take().unwrap().take(100_000));
    let done = running.finish();
    assert_eq!(start.finish().len(), 100_000);
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[test]
fn colour_is_only_by_request_off_a_terminal() {
    assert!(!grammar("x ::").run(&["main.inv"]).err.contains('\x1b'));
    assert!(
        grammar("x ::")
            .run(&["main.inv", "--color", "always"])
            .err
            .contains("\x1b[31m")
    );
}

#[test]
fn every_bundled_file_is_an_example() {
    let listing = Folder::new().run(&["example"]).status(0).out;
    for file in files_in("grammars") {
        let name = file.file_name().unwrap().to_str().unwrap();
        assert!(listing.contains(name), "{name}");
        assert_eq!(
            Folder::new().run(&["example", name]).out,
            std::fs::read_to_string(&file).unwrap()
        );
    }
    Folder::new()
        .run(&["example", "tavren"])
        .status(2)
        .says("did you mean `tavern`?");
}

#[test]
fn completions_know_the_flags() {
    Folder::new()
        .run(&["completions", "bash"])
        .shows("--max-steps")
        .quietly();
}

#[test]
fn every_flag_and_command_is_in_the_manual() {
    let manual: String = files_in("docs")
        .iter()
        .map(|page| std::fs::read_to_string(page).unwrap())
        .collect();
    assert!(project("docs/command-line.md").is_file());
    let folder = Folder::new();
    let mut help = folder
        .prompt(&[], ":help commands\n:lang story\n:help commands\n")
        .out;
    for call in ["", "check", "odds", "parse", "convert", "train"] {
        help += &folder
            .run(
                &format!("{call} --help")
                    .split_whitespace()
                    .collect::<Vec<_>>(),
            )
            .status(0)
            .out;
    }
    let words = help.split(|c: char| !c.is_alphanumeric() && c != '-' && c != ':');
    for word in words.filter(|word| {
        word.trim_start_matches(['-', ':']).len() > 1
            && (word.starts_with("--") || word.starts_with(':'))
    }) {
        assert!(manual.contains(word), "{word}");
    }
}
