//! Converting to Invocat, and escaping text.
//!
//! A converted file has the same lists in the same order, so each seed must print the same text.

use proptest::collection::vec;
use proptest::prelude::{Strategy, prop_assert_eq, proptest};
use proptest::sample::select;

use super::{config, run, runs, source};
use crate::grammar::import::convert;
use crate::grammar::unparse::escape;
use crate::source::Diagnostics;

fn converted(file: &str, text: &str) -> Result<String, Vec<String>> {
    let mut diagnostics = Diagnostics::default();
    let program = convert(&source(file, text), None, &mut diagnostics);
    program.ok_or_else(|| {
        diagnostics
            .into_vec()
            .iter()
            .map(|found| found.message().to_owned())
            .collect()
    })
}

/// What the file prints for a few seeds, and what its conversion does. None if it cannot be converted.
fn before_and_after(file: &str, text: &str) -> Option<(Vec<String>, Vec<String>)> {
    let program = converted(file, text).ok()?;
    Some((
        runs(file, text, 12).0,
        runs("converted.inv", &program, 12).0,
    ))
}

/// Text made of whatever means something in Invocat.
pub(super) fn awkward_text(most: usize) -> impl Strategy<Value = String> {
    let pieces = vec![
        "a", "é", "狐", "1", "2-3", "d6", " ", "  ", "\t", "\u{a0}", "\u{feff}", "-", "--", "---",
        "===", "(", ")", "{", "}", "[", "[[", "]]", "]", "|", "\\", "n", ":", "::", ":!", "<-",
        "<!", ":load", "*", "@", "=", ";", ",", ".s", "_", "/", "+", "\n", "#", "\"", "e\u{301}",
        "\u{1a}",
    ];
    vec(select(pieces), 0..most).prop_map(|pieces| pieces.concat())
}

#[test]
fn a_die_table_stays_one() {
    let program = converted("t.csv", "2d6,Mood\n2-9,wary -- very\n10+,kind").unwrap();
    assert_eq!(
        program,
        "  2d6  Mood\n-----------\n  2-9  wary \\-- very\n10-12  kind\n\n(Mood)\n"
    );
}

#[test]
fn the_2015_dialect_keeps_its_meaning() {
    let program = converted("t.inv", "s: {hi} | (silence)\nt <- (s)\n(t)").unwrap();
    assert!(
        program.ends_with("silence :: \\e\n\ns :: \\{hi\\} | (silence)\nt <! (s)\n\n(t)\n"),
        "{program}"
    );
}

#[test]
fn pushes_become_selections_and_parameters() {
    let text = r##"{"origin": "[a:#n#][b:x,y]#[n:Bo]say.s# [n:p,q]#n#!#b#[n:POP] [#n#]#n.inQuotes#", "say": "#n#", "n": "Io"}"##;
    let program = converted("g.json", text).unwrap();
    let origin = "origin :: (a <! (n))(b :! x | y)(say.s: n = Bo) (origin, part 1: n = \\e) (unprinted text <! (n))\"(n)\"\n\
                  origin, part 1 :: (n :! p | q)(n)!(b)\n";
    assert!(program.contains(origin), "{program}");
    let (before, after) = before_and_after("g.json", text).unwrap();
    assert_eq!(before, after);
}

#[test]
fn replace_is_spelled_with_quoted_text() {
    let text = r##"{"origin": "#x.replace(a,\"|{).capitalize#", "x": ["abba", "cab"]}"##;
    let (before, after) = before_and_after("g.json", text).unwrap();
    assert_eq!(before, after);
}

#[test]
fn what_cannot_be_spelled_is_named() {
    let text = r##"{"b": "[x:POP]", "c&d": "", "e": "#[x:1]f#", "f": "[x:2]", "x": "fine"}"##;
    let messages = converted("g.json", text).unwrap_err();
    let rules: Vec<_> = messages
        .iter()
        .map(|message| message.split('`').nth(1).unwrap())
        .collect();
    assert_eq!(rules, ["b", "c&d", "e"]);
}

fn tracery_rule(symbols: &'static [&'static str]) -> impl Strategy<Value = String> {
    let text =
        awkward_text(3).prop_map(|text| text.chars().flat_map(|c| ['\\', c]).collect::<String>());
    let forms = vec![
        "T",
        "#S#",
        "#S.a.capitalize#",
        "#S.s.inQuotes#",
        "#S.odd#",
        "[k:#S#T]",
        "[k:T,#S#]",
        "#[j:T]S#",
        "#[j:#S#][i:#j#]S.ed#",
        "[#S#]",
        "[j:T,b]#j##S#[j:POP]",
        "[i:a][j:T]#S#[i:POP][j:POP]",
        "#k#",
        "#j#",
        "#i#",
        "#[k:T]S#",
    ];
    let piece = (select(forms), select(symbols), text)
        .prop_map(|(form, symbol, text)| form.replace('S', symbol).replace('T', &text));
    vec(piece, 0..4).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn escaped_text_reads_back_anywhere(text in awkward_text(7)) {
        let item = escape(&text);
        for program in [
            item.clone(),
            format!("x :: {item} | 0  b\n(x)"),
            format!("x :: 0  b | 3  {item}\n(x)"),
            format!("x\n---\n{item}\n\n(x)"),
            format!("d4  x\n---\n{item}\n\n(x)"),
        ] {
            prop_assert_eq!(runs("t.inv", &program, 1), (vec![text.clone()], Vec::new()), "{}", program);
        }
    }

    #[test]
    fn tables_keep_their_odds(
        key in select(vec!["d20", "2d6", "d66", "d10", "4dF", "d4+d6", "weight", "Roll"]),
        start in select(vec![-4, 0, 1, 2, 11]),
        rows in vec((0..4_i32, awkward_text(5), awkward_text(3)), 1..6),
        title in awkward_text(4),
    ) {
        let quote = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
        let mut text = format!("{key},{},B\n", quote(&title));
let mut low = start;
        for (length, a, b) in &rows {
            let number = if key == "weight" { length.to_string() } else { format!("{low} to {}", low + length) };
            text += &format!("{number},{},{}\n", quote(a), quote(b));
            low += length + 1;
        }
        match before_and_after("t.csv", &text) {
            Some((before, after)) => prop_assert_eq!(before, after, "{}", text),
            None => prop_assert_eq!(runs("t.csv", &text, 1).0.len(), 0, "{}", text),
        }
    }

    #[test]
    fn invocat_keeps_its_odds(dialect in select(vec!["2015", "2017"]), items in vec(awkward_text(8), 3)) {
        let colons = if dialect == "2015" { ":" } else { "::" };
        let text = format!(":dialect {dialect}\na{colons} x | {}\n\né\n---\ny\n{}\n\n(a) (é) {}", items[0], items[1], items[2]);
        if let Some((before, after)) = before_and_after("t.inv", &text) {
            prop_assert_eq!(before, after, "{}", text);
        }
    }

    #[test]
    fn tracery_keeps_its_odds(origin in vec(tracery_rule(&["a", "b", "ghost"]), 1..3), a in vec(tracery_rule(&["b", "j"]), 1..3)) {
        let text = serde_json::json!({"origin": origin, "a": a, "b": ["owl", "cry"]}).to_string();
        match before_and_after("g.json", &text) {
            Some((before, after)) => prop_assert_eq!(before, after, "{}", text),
            None => prop_assert_eq!(text.contains("#[k:"), true, "{}", text),
        }
    }
}

#[test]
fn a_result_that_looks_like_2015_names_its_dialect() {
    let program = converted("t.txt", &format!("[3] is {}\nb", "long ".repeat(30))).unwrap();
    assert!(program.starts_with(":dialect 2017\n"), "{program}");
    assert!(
        ["[3]", "b"]
            .iter()
            .any(|start| run("t.inv", &program).starts_with(start))
    );
}
