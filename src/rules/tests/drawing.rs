//! The turtle, and its two kinds of picture.

use super::{Loaded, svg};
use crate::view::Screen;

fn drawing(words: &str, procedures: &str) -> Loaded {
    Loaded::sound(&format!("TO S\nR [S] [{words}]\nEND\n{procedures}\nDRAW S"))
}

fn strokes(loaded: &Loaded) -> String {
    let drawing = loaded.draw(0);
    let strokes = drawing.strokes().map(|stroke| {
        stroke
            .iter()
            .map(|at| format!("{},{}", at.x + 0.0, at.y + 0.0))
            .collect::<Vec<_>>()
            .join(" ")
    });
    strokes.collect::<Vec<_>>().join(" | ")
}

#[test]
fn the_turtle_starts_facing_up_and_knows_its_commands_in_any_case() {
    let loaded = drawing(
        "fd 2 Right 90 PUSH FORWARD 3 POP pu BK 1 PENDOWN LT -90 back -4",
        "",
    );
    assert_eq!(strokes(&loaded), "0,0 0,2 3,2 | -1,2 -1,-2");
}

#[test]
fn procedures_take_inputs_repeat_and_do_sums() {
    let procedures = "TO R\nRT 90\nEND\nTO ELL :A :b\n10 FD :a\n20 R REPEAT :B - 1 [REPEAT 2 [FD (:A+1)*2 / 4]]\nEND\n\
        TO TWO :A\nELL -:A 2\nEND";
    assert_eq!(
        strokes(&drawing("ell 3 2 TWO 3", procedures)),
        "0,0 0,3 2,3 4,3 1,3 1,4 1,5"
    );
    assert_eq!(
        strokes(&Loaded::sound(&format!("{procedures}\nDOIT ELL 5 1"))),
        "0,0 0,5"
    );
}

#[test]
fn marks_are_text_wherever_they_go() {
    let loaded = drawing(
        "MARK \"<a&b>\" FD 1 MARK \"(c)\" MARK \"d MARK \"e f\" SIGN \"\u{1b}g\" MARK 7",
        "TO SIGN :T\nMARK :T\nEND",
    );
    let drawing = loaded.draw(0);
    let texts: Vec<&str> = drawing.marks.iter().map(|mark| &*mark.text).collect();
    assert_eq!(texts, ["<a&b>", "(c)", "d", "e f", "\u{fffd}g", "7"]);
    assert!(svg(&drawing).contains(">&lt;a&amp;b&gt;</text>"));
}

#[test]
fn pictures_are_scaled_to_fit() {
    for size in ["0.001", "1000000"] {
        let drawing = drawing(&format!("FD {size} RT 90 FD {size} FD {size}"), "").draw(0);
        let narrow = Screen {
            color: false,
            columns: Some(8),
        };
        assert_eq!(narrow.draw_picture(&drawing), "⡏⠉⠉⠉⠉⠉⠉⠉\n⡇\n⠁");
        assert!(svg(&drawing).contains("viewBox=\"0 0 768 408\""));
        assert!(svg(&drawing).contains("<path d=\"M24 384L24 24L384 24L744 24\"/>"));
    }
}

#[test]
fn each_unknown_word_is_reported_once_at_the_rule_that_made_it() {
    let loaded = Loaded::sound(
        "TO S\nR [S] [X X FD]\nR [X] [FORWRD 10 RT 9 9 BOX 1 2]\nEND\nTO BOX :A :B\nHOP :A FD :C\nEND\nDRAW S",
    );
    let expected = [
        "3: the turtle does not know `FORWRD`; did you mean `FORWARD`?",
        "3: nothing says what to do with `9`",
        "6: the turtle does not know `HOP`; did you mean `POP`?",
        "6: `BOX` has no input called `:C`",
        "2: `FD` needs a number after it",
    ];
    assert_eq!(loaded.errors(), expected);
}

#[test]
fn what_the_turtle_cannot_do_is_an_error_at_its_line() {
    for (commands, message) in [
        ("POP", "this `POP` has no `PUSH` to go back to"),
        ("FD 1/0", "this divides by zero"),
        ("FD 1e300", "this number is too large for the turtle"),
        ("FD \"x\"", "a number is needed here, not `x`"),
        ("FD 1 +", "a number is missing after this"),
        ("FD (1 2)", "these brackets must hold one number"),
        (
            "REPEAT [FD 1]",
            "`REPEAT` needs a number, and then commands in square brackets",
        ),
        ("FD 1 T", "the drawing reached the limit of 50,000 steps"),
        (
            "REPEAT 1e30 []",
            "the drawing reached the limit of 50,000 steps",
        ),
    ] {
        assert_eq!(
            drawing("T", &format!("TO T\n{commands}\nEND")).errors(),
            [format!("5: {message}")]
        );
    }
}

#[test]
fn a_drawing_serialises_as_strokes_and_marks() {
    let drawn = drawing("FD 2 MARK A", "").draw(0);
    let end = serde_json::json!({"x": 0.0, "y": 2.0});
    let expected = serde_json::json!({"strokes": [[{"x": 0.0, "y": 0.0}, end]], "marks": [{"at": end, "text": "A"}]});
    assert_eq!(serde_json::to_value(drawn).unwrap(), expected);
}
