//! Parsing, recovery, edits, and help at the prompt.

use super::{Loaded, lines};
use crate::rules::syntax::{Item, parse};
use crate::rules::{Loader, Origin, complete, is_unfinished, tokens};
use crate::source::{Role, Source};

fn mistakes(text: &str) -> Vec<String> {
    lines(Loaded::new(text).found)
}

#[test]
fn keywords_and_names_ignore_case_but_matching_does_not() {
    let text = "to Greet ; a comment\n r [GREET] [my name is NAME;]\n ronce [NAME;] [Io];)\nend\nsay greet";
    assert_eq!(Loaded::sound(text).say(0), "my name is Io");
}

#[test]
fn a_rule_goes_on_while_a_bracket_is_open_whatever_its_lines_begin_with() {
    let loaded =
        Loaded::saying("R [S] [off ; ] is not the end\nTO BED\n\n10 R [x]\nSAY NO\nEND\n]");
    assert_eq!(loaded.say(0), "off TO BED 10 R x SAY NO END");
}

#[test]
fn a_line_without_a_number_stays_after_the_line_above() {
    let loaded = Loaded::saying("20 R [b] [c]\nR [c] [d]\n10 R [S] [b]\n30 CONTROL ONE.PASS");
    assert_eq!(loaded.say(0), "d");
}

#[test]
fn one_mistake_does_not_hide_the_next() {
    let text = "TO A\nR [A] [(x y]\nR [B]\nR [] [()]\nR [C] [x]]\nR [D] [x\nR [#E] [#F] y\n\
        TO B x\nCONTROL RESCAM\nCONTROL PASSES x\nRR [a] [b]\nFD 10\nSAY A\nEND\nEND\nR [a] [b]\nDARW A\nPLAY";
    let expected = [
        "2: this `(` is never closed",
        "3: this rule does not say what to put in",
        "4: this rule has no word to look for",
        "4: there is nothing to choose from",
        "5: this `]` closes nothing",
        "6: this `[` is never closed",
        "7: the rule has ended, but its line goes on",
        "7: `#F` is not on the left side of this rule",
        "1: `A` has no `END`",
        "8: `x` is not an input",
        "9: no setting is called `RESCAM`; did you mean `RESCAN`?",
        "10: `PASSES` needs a whole number of passes",
        "11: this line is not a rule",
        "13: `SAY` cannot be inside a procedure",
        "12: this line is not a rule",
        "15: this `END` ends no procedure",
        "16: this line is in no procedure",
        "17: no statement begins with `DARW`; did you mean `DRAW`?",
        "18: `PLAY` needs the name of a procedure",
    ];
    assert_eq!(mistakes(text), expected);
}

#[test]
fn a_bracket_too_few_and_one_too_many_are_both_found() {
    let expected = ["2: this `[` is never closed", "5: this `]` closes nothing"];
    assert_eq!(
        mistakes("TO A\nR [A] [x\nEND\nTO B\nR [B] [y]]\nEND"),
        expected
    );
    assert_eq!(
        mistakes("TO A\n10 R [A] [x\n\n\n20 R [B] [y]]\nEND"),
        expected
    );
}

#[test]
fn colour_codes_are_named() {
    assert_eq!(
        mistakes("\u{1b}[32mTO A"),
        ["1: this `[` is part of a terminal's colour code"]
    );
}

#[test]
fn a_broken_procedure_is_named_and_its_neighbours_survive() {
    let text = "TO A\nR [A] [x]\nEND\nTO B\nR [B] [(\nEND\nTO C\nR [C] [z]\nTO D\nEND";
    let describe = |item: &Item| match item {
        Item::Define(definition) => definition.name().to_owned(),
        Item::Broken(name) => format!("broken {name}"),
        _ => String::new(),
    };
    let (script, _) = parse(&Source::new("t", text), Origin::File);
    assert_eq!(
        script.items.iter().map(describe).collect::<Vec<_>>(),
        ["A", "broken B", "broken C", "D"]
    );
}

#[test]
fn brackets_nest_to_the_limit_and_no_further() {
    let nested = |depth: usize| {
        format!(
            "R [S] [{}x{}]",
            "(".repeat(depth - 1),
            ")".repeat(depth - 1)
        )
    };
    assert_eq!(Loaded::saying(&nested(256)).say(0), "x");
    for rule in [
        nested(257),
        nested(50_000),
        format!("R [S] {}", "[".repeat(50_000)),
    ] {
        assert_eq!(
            mistakes(&format!("TO S\n{rule}\nEND")),
            ["2: brackets are nested past the limit of 256"]
        );
    }
}

#[test]
fn a_numbered_line_replaces_adds_or_takes_out() {
    let mut program = Loaded::sound(
        "TO S\n10 R [S] [a\n  b] ; why\n20 R [a] [x]\n30 R [b] [y]\nEND\nTO T\nFD 1\nEND",
    )
    .program;
    Loader::default().add(
        &Source::new("typed", "20 R [a] [z]\n15 CONTROL RESCAN\n30"),
        Origin::Typed,
        &mut program,
    );
    let procedure = program.get("s").unwrap();
    assert_eq!(
        procedure.listing(),
        [
            "TO S",
            "10 R [S] [a b]",
            "15 CONTROL RESCAN",
            "20 R [a] [z]",
            "END"
        ]
    );
}

#[test]
fn an_entry_is_unfinished_until_its_end_or_its_last_bracket() {
    for text in [
        "TO A",
        "TO A\nR [A] [x]",
        "20 R [A] [(x",
        "TO A\nEND\nto b",
        "TO A\nR [A] [x\ny]",
    ] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in [
        "",
        "TO A\nSAY A",
        "TO A\nEND",
        "20 R [A] [(x]",
        "TO A\nR [A] [x\nEND",
        "; TO A [",
    ] {
        assert!(!is_unfinished(text), "{text}");
    }
}

#[test]
fn completion_and_colours_know_the_program() {
    let program = Loaded::saying("R [S] [SIDE]\nR [SIDE] [x]").program;
    assert_eq!(complete("dr", &program), (0, vec!["DRAW".to_owned()]));
    assert_eq!(complete("SAY ", &program), (4, vec!["S".to_owned()]));
    assert_eq!(
        complete("30 R [#si", &program),
        (7, vec!["SIDE".to_owned()])
    );
    assert_eq!(
        complete("TO A\nCONTROL o", &program),
        (13, vec!["ONE.PASS".to_owned()])
    );
    let text = "SAY T ; no\nR [SIDE] [R]";
    let mut roles = tokens(text, &program);
    roles.retain(|token| token.role != Role::Syntax);
    let roles: Vec<_> = roles
        .into_iter()
        .map(|token| (token.span.of(text), token.role))
        .collect();
    let keyword = Role::Keyword;
    let comment = Role::Comment;
    assert_eq!(
        roles,
        [
            ("SAY", keyword),
            ("T", Role::Undefined),
            ("; no", comment),
            ("R", keyword),
            ("SIDE", Role::Name)
        ]
    );
}
