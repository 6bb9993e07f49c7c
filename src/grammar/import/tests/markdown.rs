//! Pipe tables in Markdown.

use super::{check, run, runs};

#[test]
fn tables_are_found_among_other_blocks() {
    let sky = "d3 Sky: 2 fog | 1 sun";
    check(
        "t.md",
        &[
            (
                "Words (and more).\n| d3 | Sky |\n|:-:|--|\n| **1–2** | fog |\n| _3_ | sun |\n| | |\n^block",
                sky,
            ),
            ("d3 | Sky\n--|--\n1-2 | fog\n3 | sun", sky),
            (
                "> [!note]\n> | d3 | Sky |\n> |-|-|\n> | 1-2 | fog |\n> | 3 | sun |",
                sky,
            ),
            (
                "- list\n\n    | d3 | Sky |\n    |-|-|\n    | 1-2 | fog |\n    | 3 | sun |",
                sky,
            ),
            (
                "---\ntitle: x\n---\n| | |\n|-|-|\n| **d3** | **Sky** |\n| 1-2 | fog |\n| 3 | sun |",
                sky,
            ),
            (
                "```\n|a|\n|-|\n|b|\n```\n<!--\n|c|\n|-|\n|d|\n-->\n|d3|Sky|\n|-|-|\n|1-2|fog|\n|3|sun|",
                sky,
            ),
            ("|d3|Sky|\n|-|-|\n|1-2|fog|\n\n|3|sun|", sky),
            ("|d3|Sky|\n|1-2|fog|\n|3|sun|", sky),
            (
                "|d3|Sky|\n|---|---|\n|1-2|fog|\n|---|---|\n|d3|Sky|\n|3|sun|",
                &format!("{sky} / note stray-row 4"),
            ),
            ("|Sky|d3|\n|-|-|\n|fog|1-2|\n|sun|3|", sky),
            ("|1-2|fog|\n|-|-|\n|3|sun|", "d3 t: 2 fog | 1 sun"),
            (
                "|d1|A|\n|-|-|\n|1|x|\n|d1|B|\n|-|-|\n|1|y|",
                "d1 A: 1 x / d1 B: 1 y",
            ),
            ("Only prose.", "error no-table 1"),
            (
                "|A|\n|-|\n\ntext\n\n|B|\n|-|\n|y|",
                "B: 1 y / warning no-items 1",
            ),
        ],
    );
}

#[test]
fn names_come_from_the_heading_the_header_or_the_file() {
    let table = "|d1|Sky|\n|-|-|\n|1|fog|\n\n";
    for (heading, name) in [
        ("## Moor weather (d1)", "Moor weather"),
        ("# **d1 Moor** ##", "Moor"),
        ("Moor & fen: roll 1d1\n===", "Moor fen"),
        (
            "### [Moor](http://x.example) -- north {#moor}",
            "Moor - north",
        ),
        ("## Who's there? - d1", "Who's there?"),
        ("## d1", "Sky"),
    ] {
        check(
            "t.md",
            &[(&format!("{heading}\n{table}"), &format!("d1 {name}: 1 fog"))],
        );
    }
    check(
        "moor.md",
        &[
            (
                &format!("# A\n{table}{table}{table}"),
                "d1 Sky: 1 fog / d1 Sky 2: 1 fog / d1 Sky 3: 1 fog",
            ),
            (
                &format!("# A\n{table}## B\n{table}"),
                "d1 A: 1 fog / d1 B: 1 fog",
            ),
            (
                "|X|X||\n|-|-|-|\n|a|b|c|",
                "moor: 1 a, b, c / moor.X: 1 a / moor.X 2: 1 b / moor.3: 1 c",
            ),
        ],
    );
}

#[test]
fn the_die_comes_from_the_header_the_heading_the_prose_or_the_rows() {
    let rows = "|-|-|\n|3-6|a|\n|7-12|b|";
    check(
        "t.md",
        &[
            (&format!("|dice: 3d4|R|\n{rows}"), "3d4 R: 20 a | 44 b"),
            (
                &format!("# R (d10+2)\n|Roll|R|\n{rows}"),
                "d10+2 R: 4 a | 6 b",
            ),
            (
                &format!("Lose 1d4 days, then roll **3D4**.\n\n|Roll|R|\n{rows}"),
                "3d4 R: 20 a | 44 b",
            ),
            (
                &format!("|Roll|R|\n{rows}"),
                "3d4 R: 20 a | 44 b / note assumed-die 1",
            ),
            (
                &format!("3d4 or d10+2\n\n|Roll|R|\n{rows}"),
                "3d4 R: 20 a | 44 b / warning ambiguous-die 1",
            ),
            (
                "Take 2d6 harm.\n\n||R|\n|-|-|\n|1|a|\n|2-12|b|",
                "d12 R: 1 a | 11 b / note ambiguous-die 1",
            ),
            (
                "|2d6|R|\n|-|-|\n|6-|a|\n|7-9|b|\n|10 or more|c|",
                "2d6 R: 15 a | 15 b | 6 c",
            ),
            (
                "|#|R|\n|-|-|\n|2-6|a|\n|7+|b|",
                "2d6 R: 15 a | 21 b / note assumed-die 1",
            ),
            (
                "# R (d20)\nRoll d2.\n\n|Roll|R|\n|-|-|\n|1|a|\n|2|b|",
                "d2 R: 1 a | 1 b",
            ),
            ("|Dice|\n|-|\n|1d6|\n|2d6|", "Dice: 1 1d6 | 1 2d6"),
            ("|d%|R|\n|-|-|\n|01-99|a|\n|00|b|", "d100 R: 99 a | 1 b"),
            (
                "|d100|R|\n|-|-|\n|00-09|a|\n|10-99|b|",
                "d100 R: 10 a | 90 b",
            ),
            ("|d10|R|\n|-|-|\n|1-9|a|\n|0|b|", "d10 R: 9 a | 1 b"),
            ("|d10|R|\n|-|-|\n|1-7|a|\n|8-0|b|", "d10 R: 7 a | 3 b"),
            ("|d66|R|\n|-|-|\n|11-26|a|\n|31-66|b|", "d66 R: 12 a | 24 b"),
            (
                "|4dF|R|\n|-|-|\n|-4 to -1|a|\n|0|b|\n|+1 to +4|c|",
                "4dF R: 31 a | 19 b | 31 c",
            ),
            ("|d4|R|\n|-|-|\n|1, 2|a|\n|3 or 4|b|", "d4 R: 2 a | 2 b"),
            (
                "|d2/d4|R|\n|-|-|\n|1|a|\n|2+|b|",
                "d2 R: 1 a | 1 b / note ambiguous-die 1",
            ),
            ("|1d4+1d6|R|\n|-|-|\n|2-3|a|\n|4-10|b|", "R: 3 a | 21 b"),
        ],
    );
}

#[test]
fn rows_that_do_not_fit_are_reported_where_they_are() {
    check(
        "t.md",
        &[
            (
                "|d4|R|\n|-|-|\n|1|a|\n|4|b|",
                "d4 R: 1 a | 1 b / warning die-gap 4",
            ),
            (
                "|d4|R|\n|-|-|\n|1-3|a|\n|3-4|b|",
                "d4 R: 3 a | 2 b / warning die-overlap 4",
            ),
            (
                "|d4|R|\n|-|-|\n|1-4|a|\n|5|b|",
                "d4 R: 4 a | 1 b / warning die-range 4",
            ),
            ("|d0|R|\n|-|-|\n|1|a|", "error bad-die 1"),
            ("|99d99|R|\n|-|-|\n|99+|a|", "error huge-weights 3"),
            (
                "|d2|R|\n|-|-|\n|1|a|\n|2x|b|\n|?|c|",
                "d2 R: 1 a | 1 b | 1 c / warning bad-number 4 / warning bad-number 5 / warning die-gap 3",
            ),
            (
                "|d1|R|\n|-|-|\n|1|a|\n||b|",
                "d1 R: 1 a | 1 b / warning unnumbered-row 4",
            ),
            (
                "|d1|R|\n|-|-|\n|**Day**||\n|1|a|",
                "d1 R: 1 a / warning stray-row 3",
            ),
            (
                "|d1|R|\n|-|-|\n|1|a|b|",
                "d1 R: 1 a\\|b / warning ragged-row 3",
            ),
            (
                "|d2|R|\n|-|-|\n|1|a|\nmore\n|2|b|",
                "d2 R: 1 a | 1 b / warning ragged-row 4 / warning stray-row 4",
            ),
        ],
    );
}

#[test]
fn sideways_and_side_by_side_layouts() {
    check(
        "t.md",
        &[
            (
                "Roll 2d4.\n| | |\n|-|-|\n|2-3|4-8|\n|a|b|",
                "2d4 t: 3 a | 13 b",
            ),
            ("|d4|1|2-4|\n|-|-|-|\n|Sky|a|b|", "d4 Sky: 1 a | 3 b"),
            ("|a|b|\n|-|-|\n|1|2-4|", "d4 t: 1 a | 3 b"),
            (
                "|1|2|\n|-|-|\n|a|b|\n|3|4|\n|c|d|",
                "d4 t: 1 a | 1 b | 1 c | 1 d",
            ),
            (
                "|d4|R|d4|R|\n|-|-|-|-|\n|1|a|3-4|c|\n|2|b|||",
                "d4 R: 1 a | 1 b | 2 c",
            ),
            (
                "|d2|A|d3|B|\n|-|-|-|-|\n|1|a|1|c|\n|2|b|2-3|d|",
                "d2 t.A: 1 a | 1 b / d3 t.B: 1 c | 2 d / t: 1 (t.A), (t.B) / note ambiguous-layout 1",
            ),
            (
                "|d2|1|2|\n|-|-|-|\n|1|a|b|\n|2|c|d|",
                "t: 1 a | 1 b | 1 c | 1 d / d2 t.1: 1 a | 1 c / d2 t.2: 1 b | 1 d",
            ),
            (
                "|A|B|\n|-|-|\n|a|x|\n|b||",
                "t: 1 a, x | 1 b / t.A: 1 a | 1 b / t.B: 1 x",
            ),
            ("|d2|Coins|\n|-|-|\n|1|50|\n|2|7|", "d2 Coins: 1 50 | 1 7"),
        ],
    );
}

#[test]
fn cells_hold_references_and_dice_and_otherwise_text() {
    let cell = |text: &str| run("t.md", &format!("|d1|R|\n|-|-|\n|1|{text}|"));
    assert_eq!(
        cell(r"a -- b \| (c\|d) {e|f} C:\new \*x\* 1<br>2 &amp; 3"),
        r"a -- b | (c|d) {e|f} C:\new *x* 1 2 & 3"
    );
    assert_eq!(
        cell("2  [[3d1]] rats (see p. 4) [[Page|alias]]"),
        "2  3 rats (see p. 4) [[Page|alias]]"
    );
    let two = "|Lair|\n|-|\n|den of (Beast.s)|\n\n|Beast|\n|-|\n|wolf|";
    assert_eq!(run("t.md", two), "Lair: den of wolves\nBeast: wolf");
}

#[test]
fn a_slip_in_a_cell_is_reported_once() {
    let (_, found) = runs("t.md", "# Beast\n|A|B|\n|-|-|\n|x|y|\n|(a|(Baest.A)|", 0);
    assert_eq!(
        found,
        ["warning unmatched-bracket 5", "warning undefined 5"]
    );
}

#[test]
fn numbers_inside_cells_and_in_rival_columns() {
    check(
        "t.md",
        &[
            (
                "| Trees | |\n|-|-|\n| 1. ash | 3. oak |\n| 2. elm | |",
                "d3 Trees: 1 ash | 1 elm | 1 oak",
            ),
            (
                "# Beasts (d2 + d4)\n| Roll | Beast |\n|-|-|\n| 2 | a |\n| 3-6 | b |",
                "Beasts: 1 a | 7 b",
            ),
            (
                "| Day | Night | Met |\n|-|-|-|\n| 1-3 | 1 | a |\n| 4 | 2-4 | b |",
                "d4 t: 3 1, a | 1 2-4, b / d4 t.Night: 3 1 | 1 2-4 / d4 t.Met: 3 a | 1 b \
                 / warning ambiguous-layout 1",
            ),
        ],
    );
}

#[test]
fn blocks_are_those_of_commonmark_and_gfm() {
    let both = "A: 1 x | 1 y";
    check(
        "t.md",
        &[
            ("|A|\n|-|\n|x|\ny", both),
            ("|A|\n|-|\n|x|\ny\n^id", both),
            ("|A|\n|-|\n|x|\n|y|\n> a | b", both),
            ("|A|\n|-|\n|x|\n|y|\n- a | b", both),
            ("|A|\n|-|\n|x|\n|y|\n---\nprose", both),
            ("|A|\n|-|\n|x|\n|y|\n{: .wide}", both),
            ("|A|\n|-|\n|x|\n|y|\n|^id|", both),
            ("> |A|\n> |-|\n> |x|\n> |y|\nprose", both),
            ("- |A|\n  |-|\n  |x|\n  |y|\n- more", both),
            ("1. See:\n   |A|\n   |-|\n   |x|\n   |y|\n2. Then", both),
            ("<details>\n|A|\n|-|\n|x|\n|y|\n</details>", both),
            ("    |A|\n    |-|\n    |x|\n    |y|", both),
            (
                "````\n```\n|B|\n|-|\n|z|\n```\n````\n|A|\n|-|\n|x|\n|y|",
                both,
            ),
            ("> ```\n> code\n\n|A|\n|-|\n|x|\n|y|", both),
            ("<pre>\n|B|\n|-|\n|z|\n</pre>\n\n|A|\n|-|\n|x|\n|y|", both),
            ("---\ntags:\n  - a\n---\n|A|\n|-|\n|x|\n|y|", both),
            ("---\nd2|A\n-|-\n1|x\n2|y\n\n---", "d2 A: 1 x | 1 y"),
            (
                "    |B|\n    |-|\n    |z|\n\n|A|\n|-|\n|x|\n|y|",
                "A: 1 x | 1 y / note stray-row 2",
            ),
            ("|A|\n|-|\n|2d6|\n|-|\n|y|", "A: 1 2d6 | 1 - | 1 y"),
            (
                "|A|\n|---|\n|x|\n|---|\n|y|",
                "A: 1 x | 1 --- | 1 y / note ambiguous-layout 4",
            ),
            (
                "|A|\n|---|\n|x|\n|---|\n|y|\n|---|",
                "A: 1 x | 1 y / note stray-row 4",
            ),
        ],
    );
}

#[test]
fn lists_need_a_heading_of_their_own_or_an_id() {
    check(
        "t.md",
        &[
            ("# A\n- x\n- y\n  z", "A: 1 x | 1 y z"),
            (
                "# A\nSome prose.\n\n* [ ] x\n\n* y\n\nMore.",
                "A: 1 x | 1 y",
            ),
            ("# A\n- x\n  - p\n  - q\n- y", "A: 1 x: p; q | 1 y"),
            ("# A\n1. x\n1. y", "d2 A: 1 x | 1 y"),
            ("# A (2d2)\n2. x\n3. y\n4. z", "2d2 A: 1 x | 2 y | 1 z"),
            ("# A\n1. x\n2-3. y\n4. z", "d4 A: 1 x | 2 y | 1 z"),
            ("# A\n1-3. x\n\n4. y", "d4 A: 3 x | 1 y"),
            ("# A\n- **1-3** x\n- **4** y", "d4 A: 3 x | 1 y"),
            ("# A\n- 1 torch\n- 2 pegs", "A: 1 1 torch | 1 2 pegs"),
            ("Prose.\n\n- x\n- y\n^a-1", "a-1: 1 x | 1 y"),
            ("Prose.\n\n- x\n\n^a\n\n- y ^b", "a: 1 x / b: 1 y"),
            ("- x\n- y", "t: 1 x | 1 y"),
            ("Prose.\n\n- x", "error no-table 1"),
            ("# A\n- x\n\nProse.\n\n- y", "error no-table 1"),
            ("# A\n- x\n\n|B|\n|-|\n|y|", "A: 1 y"),
            ("# A\n- a) x\n# A\n|B|\n|-|\n|y|", "A 2: 1 a) x / A: 1 y"),
            (
                "# A (d0)\n1. x\n# B\n|B|\n|-|\n|y|",
                "B: 1 y / warning broken-list 1",
            ),
        ],
    );
    assert_eq!(run("t.md", "# A\n- x\n# B\n- y"), "A: x\nB: y");
    assert_eq!(run("t.md", "# A\n- x\n# B\n|R|\n|-|\n|(A)!|"), "x!");
}

#[test]
fn an_aside_is_rolled_unless_it_names_a_list() {
    let others = "\n\n|Gem|\n|-|\n|jet|\n\n|jet lair|\n|-|\n|pit|";
    for (cell, printed) in [
        ("Wolves ([[2d1]])", "Wolves (2)"),
        ("(holds (Gem))", "(holds jet)"),
        (
            "(see: (Gem) & (under (Gem.s)))",
            "(see: jet & (under jets))",
        ),
        ("((Gem) lair) ((Gem) lair.s)", "pit pits"),
        (
            "[[2024-03-15]] [[1066]] [[1+1d1]]",
            "[[2024-03-15]] [[1066]] 2",
        ),
        ("[a](gear/cup)", "[a](gear/cup)"),
    ] {
        let output = run("t.md", &format!("|R|\n|-|\n|{cell}|{others}"));
        assert_eq!(output.lines().next(), Some(&*format!("R: {printed}")));
    }
    assert_eq!(run("t.csv", "1,[[1066]] ([[d1]])"), "1066 (1)");
}
