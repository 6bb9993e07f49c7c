use super::{Dice, DiceError, Scratch};
use crate::chance::Generator;

fn roll(text: &str) -> Result<String, DiceError> {
    Dice::parse(text)
        .unwrap_or_else(|| panic!("{text} is not dice"))
        .roll(
            &mut Generator::from_key(1),
            &mut 100_000,
            &mut Scratch::default(),
        )
        .map(|total| total.to_string())
}

fn check(cases: &[(&str, &str)]) {
    for &(text, value) in cases {
        assert_eq!(roll(text).as_deref(), Ok(value), "{text}");
    }
}

#[test]
fn arithmetic_has_the_usual_order_and_rounds_down() {
    check(&[
        ("2+3*4", "14"),
        ("10 - 2 - 3", "5"),
        ("-7/2", "-4"),
        ("7/-2", "-4"),
        ("-(1+2)*2", "-6"),
        ("(1+2)d1", "3"),
        ("2d(3-(1+1))+1", "3"),
        ("5d1kh2 + 5D1kl9", "7"),
        ("0d6", "0"),
        ("007", "7"),
    ]);
}

#[test]
fn sums_are_read_as_books_print_them() {
    check(&[
        ("2d1 x 10", "20"),
        ("9 ÷ 2 – 1", "3"),
        ("d1 × 1,000", "1000"),
        ("2d1[fire]+3 [cold]", "5"),
        ("max(1,000)", "1"),
        ("max((1,000), 2)", "1000"),
        ("2 * min(5, 1+2, 4) + 1", "7"),
        ("abs(2-5) + abs-2", "5"),
        ("d(round(1.2))", "1"),
        ("4d1dl + 4d1dh2 + 4d1d3 + 4d1-L + 4d1 - H - 1", "11"),
        ("3d2r1 + 3d3r<3 + d3r1r2", "18"),
        ("5d1>=1 + 5d1>1 + 5d1k2 = 1", "7"),
    ]);
}

#[test]
fn decimals_are_exact() {
    check(&[
        ("0.1+0.2", "0.3"),
        ("7/2.0", "3.5"),
        ("7*1.0/2", "3.5"),
        ("1/3.0*3", "1"),
        ("1/3.0", "0.3333333333"),
        ("round(7.0)/2", "3"),
        ("round(2.5) + floor(-0.5) + ceil(7/2.0)", "6"),
        ("(1.5*2)d1", "3"),
    ]);
    assert!(Dice::parse_whole("d6*1.5").is_none());
    assert!(Dice::parse_whole("round(d6*1.5)").is_some());
}

#[test]
fn words_are_not_dice() {
    let texts = "|d|dog|2d|1 2|(1|1)|2+|d6 gold|d(d6)|d(2|()|1,2|(1,2)|abs(1,2)|max|max 2|floor 3|\
                 [fire]|d6[fire|2x|3>2|d6>|d6r1r3|d6k1k1|5.";
    for text in texts.split('|') {
        assert_eq!(Dice::parse(text), None, "{text}");
    }
}

#[test]
fn impossible_dice_say_why() {
    for (text, error) in [
        ("1/0", DiceError::DivisionByZero),
        ("1/0.0", DiceError::DivisionByZero),
        ("d0", DiceError::NoSides),
        ("(0-1)d6", DiceError::NegativeCount),
        ("1.5d6", DiceError::Fraction),
        ("d(5/2.0)", DiceError::Fraction),
        ("d6r<7", DiceError::EndlessReroll),
        ("d6r<6!", DiceError::EndlessReroll),
        ("9223372036854775807+1", DiceError::Overflow),
        ("d99999999999999999999", DiceError::Overflow),
        ("d1!", DiceError::TooMany),
        ("999999999999d6", DiceError::TooMany),
    ] {
        assert_eq!(roll(text), Err(error), "{text}");
    }
}

#[test]
fn saved_sessions_know_released_dice_again() {
    let dice = Dice::parse("-4d6!kh3/2+dFkl").unwrap();
    assert_eq!(dice.to_string(), "4 d6@1!kh3 ~ 2 / 1 d3@-1kl1 + ");
}

#[test]
fn depth_costs_no_stack() {
    for opener in ["(", "abs("] {
        let text = format!("{}4{}", opener.repeat(200_000), ")".repeat(200_000));
        assert_eq!(roll(&text).as_deref(), Ok("4"));
    }
}
