//! Each feature, in Rowe's rules.

use super::Editor;

const PET: &str = "\
; 🐾 A pet.
TO PET
10 R [PET] [🐾 a BEAST box 5]
20 R [BEAST] [(cat owl)]
30 R [a owl] [an owl]
END
TO Box :SIDE
REPEAT 4 [FD :SIDE RT 90]
END
SAY PET
";

#[test]
fn a_misspelt_procedure_is_shown_and_mended() {
    let mut editor = Editor::on("a.rules", &PET.replace("SAY PET", "SAY PETS ; 🐾"));
    assert!(
        editor
            .diagnostics("a.rules")
            .contains(&"undefined: PETS".into())
    );
    assert_eq!(editor.tokens("a.rules", "unresolvedReference"), ["PETS"]);
    editor.fix("a.rules", "PE‸TS", "`PET`");
    assert!(editor.text("a.rules").contains("SAY PET ; 🐾"));
}

#[test]
fn procedures_words_and_keywords_say_what_they_are() {
    let mut editor = Editor::on("a.rules", PET);
    editor.hover_has(
        "a.rules",
        "SAY P‸ET",
        &["procedure of 3 rules", "🐾 A pet.", "20 R [BEAST]"],
    );
    editor.hover_has("a.rules", "b‸ox 5", &["turtle commands"]);
    editor.hover_has("a.rules", "a BE‸AST", &["[(cat owl)]"]);
    editor.hover_has("a.rules", "F‸D", &["forward"]);
    editor.hover_has("a.rules", "‸SAY", &["prints the words"]);
    assert_eq!(editor.hover("a.rules", "c‸at"), "");
}

#[test]
fn half_typed_procedures_are_completed() {
    let typed =
        "DRAW b\nTO STAR :SIZE\nFD :S\nEND\nTO TALE\n10 R [TALE] [🐾 HE\n20 R [HERO] [x]\nEND";
    let mut editor = Editor::on("a.rules", &format!("{PET}{typed}"));
    assert_eq!(editor.completions("a.rules", "DRAW b‸"), ["Box"]);
    assert_eq!(editor.completions("a.rules", "FD :S‸\n"), [":SIZE"]);
    assert_eq!(editor.completions("a.rules", "🐾 HE‸"), ["HERO"]);
}

#[test]
fn a_procedure_is_renamed_with_the_word_that_it_starts_from() {
    let mut editor = Editor::on("a.rules", PET);
    assert_eq!(
        editor.places("definition", "a.rules", "b‸ox 5"),
        ["a.rules:7 Box"]
    );
    assert_eq!(
        editor.places("references", "a.rules", "[BE‸AST]"),
        ["a.rules:3 BEAST", "a.rules:4 BEAST"]
    );
    editor.refuses_rename("a.rules", "SAY P‸ET", "box", "defined already");
    editor.refuses_rename("a.rules", "SAY P‸ET", "BEAST", "defined already");
    editor.refuses_rename("a.rules", "[BE‸AST]", "cat", "something else");
    editor.refuses_rename("a.rules", "TO B‸ox", "FD", "something else");
    assert!(editor.rename("a.rules", "SAY P‸ET", "FRIEND").is_empty());
    editor.rename("a.rules", "FD :SI‸DE", "EDGE");
    editor.holds(
        "a.rules",
        &PET.replace("PET", "FRIEND").replace("SIDE", "EDGE"),
    );
    assert!(editor.rename("a.rules", "[a o‸wl]", "eel")[0].contains("may be printed"));
}

#[test]
fn a_file_has_symbols_folds_and_colours() {
    let mut editor = Editor::on("a.rules", PET);
    assert_eq!(editor.outline("a.rules"), "PET(PET BEAST a owl) Box");
    assert_eq!(editor.folds("a.rules"), [[2, 6], [7, 9]]);
    assert_eq!(editor.tokens("a.rules", "comment"), ["; 🐾 A pet."]);
    assert!(
        editor
            .tokens("a.rules", "function")
            .contains(&"BEAST".into())
    );
}
