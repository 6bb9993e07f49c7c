//! Plain and numbered text.

use super::check;

#[test]
fn numbered_lists_in_every_style() {
    let styles = [
        "1-3. Sings badly\n4. Naps",
        "1-3) Sings\n   badly\n\n4) Naps\n",
        "01–03 Sings badly\n04 Naps",
        "(1-3) Sings badly\n(4) Naps",
        "1 - 3: Sings badly\n4: Naps",
        "1-3 - Sings badly\n4 - Naps",
        "1-3\tSings badly\n4\tNaps",
        "1-3.\nSings badly\n4.Naps",
        "**1-3.** Sings badly\n**4.** Naps",
        "d4 habits\n1-3 Sings badly\n4 Naps",
        "Habits\n======\n1-3. Sings badly\n4. Naps",
        "Habits\n------\n\n1-3. Sings badly\n4. Naps",
    ];
    check(
        "t.txt",
        &styles.map(|text| (text, "d4 t: 3 Sings badly | 1 Naps")),
    );
}

#[test]
fn numbers_that_are_text_stay_text() {
    check(
        "t.txt",
        &[
            (
                "a rope -- frayed\n\n3 candles\nx | y",
                "t: 1 a rope -- frayed | 1 3 candles | 1 x \\| y",
            ),
            (
                "3 wolves\n12 rats",
                "t: 1 3 wolves | 1 12 rats / note ambiguous-layout 1",
            ),
            ("1.5 litres\n2.5 litres", "t: 1 1.5 litres | 1 2.5 litres"),
            ("1\n2\n3", "t: 1 1 | 1 2 | 1 3"),
            ("- a\n- b", "t: 1 a | 1 b"),
            (
                "1. Owns\n20 goats\n2. Naps",
                "d2 t: 1 Owns 20 goats | 1 Naps / note ambiguous-layout 2",
            ),
            (
                "1 Owns\n20 goats\n2 Naps",
                "d2 t: 1 Owns 20 goats | 1 Naps / note ambiguous-layout 2",
            ),
            (
                "1. Owns\n2 goats\n2. Naps",
                "d2 t: 1 Owns 2 goats | 1 Naps / note ambiguous-layout 2",
            ),
            ("1 - a\n2 - 3 rats", "d2 t: 1 a | 1 3 rats"),
            ("1. a\n---\n2. b", "d2 t: 1 a | 1 b"),
            (
                "1. 2 goats\n2. 10-20 hens",
                "d2 t: 1 2 goats | 1 10-20 hens",
            ),
        ],
    );
}

#[test]
fn titles_dice_and_slips() {
    check(
        "t.txt",
        &[
            ("Moods\n1. a\n2. b", "d2 t: 1 a | 1 b / note title 1"),
            ("2-6. a\n7-12. b", "2d6 t: 15 a | 21 b / note assumed-die 1"),
            ("01-90 a\n91-00 b", "d100 t: 90 a | 10 b"),
            (
                "1. a\n2. b\n4. c",
                "d4 t: 1 a | 1 b | 1 c / warning die-gap 3",
            ),
            ("d2\tMood\n1\ta\n2\tb", "d2 Mood: 1 a | 1 b"),
            ("\n \n", "error no-table 1"),
        ],
    );
}

#[test]
fn lists_pasted_from_a_page() {
    check(
        "t.txt",
        &[
            (
                "1 - 10 coins\n2 - 5 rats\n3 - a cat",
                "d3 t: 1 10 coins | 1 5 rats | 1 a cat",
            ),
            ("1 - 2 coins\n3 - 4 rats", "d4 t: 2 coins | 2 rats"),
            ("1. a\t3. c\n2. b\t4-6. d", "d6 t: 1 a | 1 b | 1 c | 3 d"),
            (
                "1. a 3. c\n2. b 4. d",
                "d2 t: 1 a 3. c | 1 b 4. d / warning ambiguous-layout 1",
            ),
            ("Roll d2 + d4\n2. a\n3-6. b", "t: 1 a | 7 b"),
        ],
    );
}

#[test]
fn definitions_make_it_invocat() {
    let programs = [
        "hello\nx :: a",
        "x\n---\na\nb",
        "d4  x\n---\n1-3  a\n4  b",
        "x: a | b\n(x)",
        ":load x.inv",
    ];
    check("t.txt", &programs.map(|text| (text, "Invocat")));
    check(
        "t.txt",
        &[("Note: run\nAlso (maybe)", "t: 1 Note: run | 1 Also (maybe)")],
    );
}
