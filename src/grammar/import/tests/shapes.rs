//! Grids, statistics, headers and stacks, which every format shares.

use super::{check, runs};

#[test]
fn a_grid_gives_one_cell_by_both_dice() {
    check(
        "t.csv",
        &[
            (
                ",1-2,3-6\n1-3,a,b\n4,c,d",
                "t: 6 a | 12 b | 2 c | 4 d / d4 t.1-2: 3 a | 1 c / d4 t.3-6: 3 b | 1 d",
            ),
            (
                "2d2/d2,1,2\n2-3,a,b\n4,c,d",
                "t: 3 a | 3 b | 1 c | 1 d / 2d2 t.1: 3 a | 1 c / 2d2 t.2: 3 b | 1 d",
            ),
            (
                "d66,1,2\n10,a,b\n20,c,d",
                "t: 1 a | 1 b | 1 c | 1 d / t.1: 1 a | 1 c / t.2: 1 b | 1 d",
            ),
        ],
    );
}

#[test]
fn a_later_column_is_a_die_only_if_it_fits_one() {
    let text = |a: &str, b: &str| {
        format!("t: 1 x, {a} | 1 y, {b} / t.Name: 1 x | 1 y / t.Stat: 1 {a} | 1 {b}")
    };
    check(
        "t.csv",
        &[
            ("Name,Stat\nx,10-11\ny,12-15", &text("10-11", "12-15")),
            ("Name,Stat\nx,1\ny,2", &text("1", "2")),
            ("Name,Stat\nx,+1\ny,+2", &text("+1", "+2")),
            ("Name,Stat\nx,1-2\ny,3-7", &text("1-2", "3-7")),
            ("Name,Stat\nx,1-2\ny,3-8", "d8 Name: 2 x | 6 y"),
            ("Name,#\nx,1-2\ny,3-7", "d7 Name: 2 x | 5 y"),
            ("Name,Roll\nx,1-2\ny,3-7", "d7 Name: 2 x | 5 y"),
        ],
    );
}

#[test]
fn a_header_may_be_under_an_empty_one_or_missing() {
    check(
        "t.md",
        &[
            ("| |\n|-|\n|Result|\n|x|", "Result: 1 x"),
            (
                "| |\n|-|\n|Foe|\n|imp|",
                "Foe: 1 imp / note ambiguous-layout 3",
            ),
            (
                "| |\n|-|\n|Ann|\n|Bo|",
                "t: 1 Ann | 1 Bo / note ambiguous-layout 3",
            ),
            (
                "| |\n|-|\n|Beast|\n|Imp|",
                "Beast: 1 Imp / note ambiguous-layout 3",
            ),
            ("|imp|\n|-|\n|elk|", "imp: 1 elk / note ambiguous-layout 1"),
            (
                "|an imp|\n|-|\n|an elk|",
                "t: 1 an imp | 1 an elk / note ambiguous-layout 1",
            ),
            ("| |\n|-|\n|imp|\n|elk|", "t: 1 imp | 1 elk"),
            ("|imp|1-3|\n|-|-|\n|elk|4|", "d4 t: 3 imp | 1 elk"),
            (
                "|2d6 rats|\n|-|\n|d4 bats|",
                "t: 1 2d6 rats | 1 d4 bats / note ambiguous-layout 1",
            ),
            (
                "|Foes| |\n|-|-|\n|d2|Foe|\n|1|imp|\n|2|elk|",
                "d2 Foe: 1 imp | 1 elk",
            ),
        ],
    );
    check(
        "t.csv",
        &[(
            "ogre,2d8\nimp,1d4",
            "t: 1 ogre, 2d8 | 1 imp, 1d4 / t.1: 1 ogre | 1 imp / t.2: 1 2d8 | 1 1d4 \
             / note ambiguous-layout 1",
        )],
    );
}

#[test]
fn headers_among_the_rows_start_tables_unless_the_numbers_run_on() {
    let apart = "d2 A: 1 a | 1 b / d3 B: 1 c | 2 d";
    check(
        "t.md",
        &[
            (
                "|d2|A|\n|-|-|\n|1|a|\n|2|b|\n|**d3**|**B**|\n|1|c|\n|2-3|d|",
                apart,
            ),
            ("|#|A|\n|-|-|\n|1|a|\n|2|b|\n| |B|\n|1|c|\n|2-3|d|", apart),
            (
                "# T\n|d2|A|\n|-|-|\n|1|a|\n|2|b|\n|d3|B|\n|1|c|\n|2-3|d|",
                &format!("{apart} / T: 1 (A), (B)"),
            ),
            (
                "|#|R|\n|-|-|\n|**A**||\n|1|a|\n|2|b|\n|**B**||\n|1|c|\n|2-3|d|",
                &format!("{apart} / R: 1 (A), (B)"),
            ),
            ("| |\n|-|\n|**A**|\n|a|\n|**B**|\n|b|", "A: 1 a / B: 1 b"),
            (
                "|d3|A|\n|-|-|\n|1|a|\n|**d3**|**A**|\n|2-3|b|",
                "d3 A: 1 a | 2 b",
            ),
            (
                "|d3|A|\n|-|-|\n|1|a|\n|d3|B|\n|2-3|b|",
                "d3 A: 1 a | 2 b / note stray-row 4",
            ),
            (
                "| |A| |B|\n|-|-|-|-|\n|1|a|1|c|\n|2|b|2-3|d|",
                "d2 t.A: 1 a | 1 b / d3 t.B: 1 c | 2 d / t: 1 (t.A), (t.B) / note ambiguous-layout 1",
            ),
            (
                "|d3|Arm|Harm|\n|-|-|-|\n|1|a|1|\n|2|b|d4|\n|3|c|1|",
                "d3 t: 1 a, 1 | 1 b, d4 | 1 c, 1 / d3 t.Arm: 1 a | 1 b | 1 c / d3 t.Harm: 1 1 | 1 d4 | 1 1",
            ),
        ],
    );
    check(
        "t.csv",
        &[
            ("d2,A\n1,a\n2,b\n\nd3,B\n1,c\n2-3,d", apart),
            ("d2,A\n1,a\n2,b\n\nB\nd3,R\n1,c\n2-3,d", apart),
            (
                "d1,A\n1,a\nd1,B,C\n1,b,c",
                "d1 A: 1 a / d1 A 2: 1 b, c / d1 A 2.B: 1 b / d1 A 2.C: 1 c",
            ),
        ],
    );
}

#[test]
fn ranges_that_became_dates_are_an_error_without_a_header_too() {
    check(
        "t.csv",
        &[(
            "2026-01-03,a\n2026-04-06,b",
            "note ambiguous-layout 1 / error bad-number 1 / error bad-number 2",
        )],
    );
}

#[test]
fn a_second_table_with_no_die_joins_the_first_with_a_warning() {
    let first = "Name,Job\nAnn,smith\nBo,cook\n";
    for (second, line) in [
        ("\nPlace,Weather\nfen,rain\nhill,sun", Some(5)),
        (",\nWeapons,\nItem,Cost\naxe,3\nbow,40", Some(6)),
        ("\nWeapon,\naxe,\nbow,", Some(5)),
        ("\nCy,guard\nDi,thief", None),
        ("\nBeast,guard\nDi,thief", None),
        ("\nName,Job\nCy,guard", None),
        ("\nfear,monster\ntrap,goal", None),
        ("\nPlace,Weather", None),
        ("Place,Weather\nfen,rain", None),
    ] {
        let (_, found) = runs("t.csv", &format!("{first}{second}"), 0);
        let wanted = line.map(|line| format!("warning ambiguous-layout {line}"));
        assert_eq!(found, Vec::from_iter(wanted), "{second}");
    }
    check(
        "t.csv",
        &[(
            "Name\nann\n\nWeapon\naxe\n\nbow",
            "Name: 1 ann | 1 Weapon | 1 axe | 1 bow / warning ambiguous-layout 4",
        )],
    );
}
