//! Damaged files of every kind, read, run and converted.

use proptest::collection::vec;
use proptest::prelude::{any, prop_assert, proptest};
use proptest::sample::{Index, select};

use super::{config, runs, source};
use crate::grammar::import::{convert, read};
use crate::source::Diagnostics;

const FILES: [(&str, &str); 7] = [
    (
        "g.json",
        r##"{"origin": ["#[a:#b.s#,c]b.replace(x,é)# [a:POP]\\#\u00e9", "[#b#]"], "b": "x"}"##,
    ),
    (
        "t.md",
        "# T (2d6)\nRoll d8.\n\n| d4 | A | d4 | B |\n|-|-|-|-|\n| **1-2** | é (T.A) | 3 | {a|b} |\n| 3+ | [[d2]] | 4 | &amp; |\n",
    ),
    (
        "t.md",
        "A\n---\n| | | |\n|-|-|-|\n| 2 | 3-11 | 12 |\n| a | b | c |\n```\n",
    ),
    (
        "t.csv",
        "Title\n\nd6;A;weight\n1-5;\"a;\"\"b\";2,5\n6;é;1\n",
    ),
    ("t.tsv", "weight\tA\n3\ta\n1e2\tb\n"),
    ("t.txt", "d66 é\n11-36. a\nb\n41 - 66 c\n"),
    ("t.txt", "1\ta\n2\tb\n"),
];

const SCRAPS: [&str; 42] = [
    "",
    "\n",
    "\n\n",
    "|",
    "|-|",
    ",",
    ";",
    "\t",
    "\"",
    "\\",
    "\\u",
    "#",
    "# ",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    ":",
    "-",
    "–",
    "+",
    "*",
    "&",
    "<",
    ">",
    " ",
    "\u{a0}",
    "é",
    "狐",
    "½",
    "0",
    "00",
    "d",
    "d0",
    "d8+d12",
    "99d99",
    "---",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
];

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn damage_never_panics_and_never_goes_unplaced(
        (file, text) in select(FILES.to_vec()),
        edits in vec((any::<Index>(), 0..6_usize, select(SCRAPS.to_vec())), 1..7),
    ) {
        let mut text = text.to_owned();
        for (place, cut, scrap) in edits {
            let start = text.floor_char_boundary(place.index(text.len() + 1));
            text.replace_range(start..text.floor_char_boundary(start + cut), scrap);
        }
        let mut diagnostics = Diagnostics::default();
let mut statements = 0;
        let is_imported = read(&source(file, &text), &mut diagnostics, &mut |_| statements += 1);
        prop_assert!(!is_imported || statements > 0 || diagnostics.has_errors());
        prop_assert!(diagnostics.into_vec().iter().all(|found| found.column().is_some()));
        let (printed, _) = runs(file, &text, 2);
        if let Some(program) = convert(&source(file, &text), None, &mut Diagnostics::default()) {
            prop_assert!(runs("converted.inv", &program, 2).0 == printed, "{}\n{}", text, program);
        }
    }
}
