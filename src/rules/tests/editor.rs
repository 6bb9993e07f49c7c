//! What an editor needs: names with their places, and edits that mend mistakes.

use super::Loaded;
use crate::rules::{check, complete, index, tokens};
use crate::source::{Index, Place, Source};

/// Each reference as `line:text>lines of its definitions`.
fn links(text: &str) -> String {
    let mut names = Index::default();
    index(&Source::new("t.rules", text), &mut names);
    names
        .references
        .sort_by_key(|reference| reference.place.span);
    let mut links = Vec::new();
    for reference in &names.references {
        let targets = names
            .definitions
            .iter()
            .filter(|definition| reference.refers_to(definition));
        let lines: Vec<String> = targets
            .map(|definition| definition.place.line().to_string())
            .collect();
        let Place { span, .. } = reference.place;
        links.push(format!(
            "{}:{}>{}",
            reference.place.line(),
            span.of(text),
            lines.join(",")
        ));
    }
    links.join(" ")
}

#[test]
fn words_refer_to_the_rules_of_their_own_procedure() {
    let text = "TO verse\nR [VERSE] [the PET pet]\nR [PET] [(cat dog)]\nR [#PET2 *] [#PET2]\nEND\n\
        TO B\nR [B] [PET]\nR [PET] [x]\nEND\nSAY \"Verse\nSAY C";
    assert_eq!(
        links(text),
        "1:verse>2 2:PET>3 4:PET>3 4:PET>3 6:B>7 7:PET>8 10:Verse>1 11:C>"
    );
}

#[test]
fn turtle_commands_refer_to_procedures_and_inputs() {
    let text = "TO BOX :SIDE\nREPEAT 4 [FD :side/2+:GAP leaf] MARK LEAF MARK \"a LEAF b\"\nEND\n\
        TO LEAF\nFD :SIDE\nEND\nTO S\nR [S] [Box 3 S]\nEND";
    assert_eq!(
        links(text),
        "2:side>1 2:GAP> 2:leaf>4 5:SIDE> 7:S>8 8:Box>1 8:S>8"
    );
}

#[test]
fn names_are_found_in_broken_text() {
    let text = "TO A\nR [A] [(B C]\nR [B [x]\nR [C]\nTO D :\nFD (:X\nEND\nR [A] [A]\nTO\nSAY A";
    assert!(Loaded::new(text).found.has_errors());
    assert_eq!(links(text), "1:A>2 2:B>3 2:C>4 6:X> 10:A>1");
}

#[test]
fn a_hint_that_is_an_edit_holds_it() {
    let cases = [
        ("TO VERSE\nEND\nSAY VERES", "TO VERSE\nEND\nSAY VERSE"),
        ("TO S\nEND\nDARW S", "TO S\nEND\nDRAW S"),
        ("TO S\nCONTROL RESCAM\nEND", "TO S\nCONTROL RESCAN\nEND"),
        ("TO S\nR.ONEC [S] [a]\nEND", "TO S\nR.ONCE [S] [a]\nEND"),
        ("TO S\nFORWRD 1\nEND", "TO S\nFORWARD 1\nEND"),
        ("TO S\nFD 1\nEND\nSAY S", "TO S\nFD 1\nEND\nDRAW S"),
        ("TO S\nR [S] [()]\nEND", "TO S\nR [S] [[]]\nEND"),
        ("TO S\nR [S] [(a b]\nEND", "TO S\nR [S] [(a b)]\nEND"),
        ("TO S\nR [S] [a ; b\nEND", "TO S\nR [S] [a] ; b\nEND"),
        ("TO S\nR [S] [a]]\nEND", "TO S\nR [S] [a]\nEND"),
        (
            "TO S\nR [S] [a] ; b\nSAY S",
            "TO S\nR [S] [a] ; b\nEND\nSAY S",
        ),
        (
            "TO S\nR [S] [PET]\nR [pet] [a]\nEND",
            "TO S\nR [S] [PET]\nR [PET] [a]\nEND",
        ),
        (
            "TO S\nR [S] [A B]\nR [A] [a]\nR [A #B] [#B]\nEND",
            "TO S\nR [S] [A B]\nR [A] [a]\nR [#A #B] [#B]\nEND",
        ),
    ];
    let findings = |text: &str| {
        let mut loaded = Loaded::new(text);
        loaded.found.append(check(&loaded.program, &loaded.jobs));
        loaded.found.into_vec()
    };
    for (broken, mended) in cases {
        let found = findings(broken);
        let Some([edit]) = found.first().map(|first| first.edits()) else {
            panic!("{broken}: {found:?}")
        };
        let mut text = broken.to_owned();
        text.replace_range(edit.place.span.range(), &edit.replacement);
        assert_eq!(text, mended);
        assert!(findings(mended).is_empty(), "{mended}");
    }
}

#[test]
fn lists_and_voices_refer_to_procedures() {
    let text = "TO A\nEND\nSAY [my a (A b)]\nPLAY [C Q] WITH A with GROUND";
    assert_eq!(links(text), "3:a>1 3:A>1 4:A>1 4:GROUND>");
}

#[test]
fn statements_are_coloured_and_completed() {
    let program = Loaded::sound("TO TUNE\nEND").program;
    let text = "PLAY TUNE WITH [TUNE with \\n] WITH NONE";
    let roles = tokens(text, &program).into_iter();
    let roles: Vec<String> = roles.map(|token| format!("{:?}", token.role)).collect();
    assert_eq!(
        roles.join(" "),
        "Keyword Name Keyword Syntax Name Syntax Syntax Keyword Undefined"
    );
    for (typed, wanted) in [
        ("PLAY TUNE W", "WITH"),
        ("PLAY TUNE WITH T", "TUNE"),
        ("DRAW [FO", "FORWARD"),
        ("TO S\nCONTROL HE", "HEADING"),
        ("PENU", "PENUP"),
    ] {
        assert_eq!(complete(typed, &program).1, [wanted]);
    }
}
