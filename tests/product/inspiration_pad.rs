//! Inspiration Pad's files.

use crate::harness::{Folder, assert_odds};

const TABLES: &str = "
Table: Bird
owl
Table: wind
Type: Lookup
Roll: 2d6
Default: still
2-6:calm
6-12:gale
Table: road
3:mud
gravel
Table: die
Type: Dictionary
Default: d1
Monk: 2d1
Table: hail
{$1} and {$2}
Table: boxed
({$1})
Table: sea beasts
seal
";

fn pad(text: &str) -> Folder {
    Folder::new().with("t.ipt", format!("{text}\n{TABLES}").replace('\n', "\r\n"))
}

/// Each row gives this text, read as it is and after `convert`.
#[track_caller]
fn assert_rows(cases: &[(&str, &str)]) {
    let rows: Vec<&str> = cases.iter().map(|(row, _)| *row).collect();
    let expected: Vec<&str> = cases.iter().map(|(_, text)| *text).collect();
    let folder = pad(&format!("Table: main\n{}", rows.join("\\n&\n")));
    folder
        .run(&["t.ipt"])
        .quietly()
        .prints(&expected.join("\n"));
    folder.write("t.inv", folder.run(&["convert", "t.ipt"]).quietly().out);
    folder
        .run(&["t.inv"])
        .quietly()
        .prints(&expected.join("\n"));
}

#[test]
fn text_escapes_and_html() {
    assert_rows(&[
        (
            r"\a [@bird], \A yak\_\[x\]\z (Bird) a|b",
            "an owl, A yak [x] (Bird) a|b",
        ),
        (
            "<b>Hot</b> &amp; <dry><br>http://x.y",
            "Hot & <dry>\nhttp://x.y",
        ),
        ("[plain] <[| a: \"b\" | a: \"b\" ]>", "plain < a: \"b\" >"),
    ]);
}

#[test]
fn calls() {
    assert_rows(&[
        (
            "[@3 BIRD] [@{1d1+1} bird >> implode] <[@0 bird]>",
            "owl owl owl owl, owl <>",
        ),
        ("[@x=bird] [@y==bird]{x}{$Y}", "owl owlowl"),
        ("[@hail with a, [@hail with b, c]]", "a and b and c"),
        (
            "[#6 wind] [#{3+4} wind] [#13 wind] [#x wind]",
            "calm gale still still",
        ),
        ("[#2 road]<[#3 road]> [#road]", "gravel<> mud"),
        (
            "[#monk die] [#bard die] {[#monk die]*10} {[#monk die]}",
            "2d1 d1 20 2",
        ),
        (
            "{land=='Sea'}[@{land} beasts] [@2 {land} beasts]",
            "seal seal seal",
        ),
        (
            "{t=='WIND'}[#2 {t}] {t=='road'}[!5 {t} >> sort >> implode]",
            "calm gravel, mud",
        ),
        ("<[!road]> [@bird]", "<> owl"),
    ]);
}

#[test]
fn expressions() {
    assert_rows(&[
        (
            "{2+3*4} {(2+3)*4} {7/2} {6/2} {2^3} {-2+1} {10-2-3}",
            "14 20 3.5 3 8 -1 5",
        ),
        ("{n=3}{n==n-3}{5/n} {!1d{n+1}} {{n+2}d1} {$n*2}", "30 1 2 0"),
        ("{a=='x'}{b==2}{a+a} {b+b} {a+'y'} {'n'+b}", "xx 4 xy n2"),
        (
            "{if(b>1,'big','small')} {b=2} {b<>2} {max(1,b,0)} {min(1,b)}",
            "big 2 0 2 1",
        ),
        (
            "{abs(-2)} {sign(-5)} {sqrt(16)} {round(2.6)} {floor(2.6)} {ceil(2.1)}",
            "2 -1 4 3 2 3",
        ),
        (
            "{length('abc')} <{trim(' a ')}> {substr('abcde',2,3)} {rep}",
            "3 <a> bcd 1",
        ),
    ]);
}

#[test]
fn conditions() {
    assert_rows(&[
        (
            "{n==10}{e==''}[when]{n}>9[do]a[else]b[end][WHEN NOT] {n} = 10.0 [DO]c[END]",
            "a",
        ),
        (
            "[when]{n}[do]a[end][when]{e}[do]b[else]c[end][when]{e}<1[do]d[end]",
            "acd",
        ),
        (
            "[when]ant<bee[do]a[end][when]{n}<=9[do]b[end][when][@bird]=\"owl\"[do]c[end]",
            "ac",
        ),
        (
            "[when]1=1[do][when]1<>1[do]a[else]b[end]c[else]d[end]",
            "bc",
        ),
    ]);
}

#[test]
fn filters() {
    assert_rows(&[
        (
            "[an owl >> UPPER] [AB >> lower] [an owl >> proper] [a >> bold]",
            "AN OWL ab An Owl a",
        ),
        (
            "[abc >> reverse] [abc >> length] [abc >> left 2] [abc >> right]",
            "cba 3 ab c",
        ),
        (
            "[abcde >> substr 2 2] [abcde >> substr 4 0] [abcde >> substr 2]",
            "bc de b",
        ),
        (
            "[abcd >> at cd] [abcd >> at x] [0 >> +-] [2 >> plusminus] [-1 >> +-]",
            "3 0 +0 +2 -1",
        ),
        (
            r"[a/b a >> replace /a/c/ >> replace /\//-/] {o=='o'}[foo >> replace /{o}/0/]",
            "c-b c f00",
        ),
        (
            "{p==' a '}<[@boxed with {p} >> trim]> <[|{p} >> ltrim]> <[|{p} >> rtrim]>",
            "<( a )> <a > < a>",
        ),
        (
            "[@2 bird >> each boxed >> implode +] [ab >> eachchar boxed]",
            "(owl)+(owl) (a)(b)",
        ),
        (
            r"[@2 bird >> proper >> implode \_{o}\_ >> upper]",
            "OWL O OWL",
        ),
    ]);
}

#[test]
fn rows_have_their_odds() {
    for (table, odds) in [
        ("3:a\nb\n0:c\n\\z", &[("a", 3), ("b", 1), ("", 1)][..]),
        ("1-3: a\n4: b", &[("a", 3), ("b", 1)]),
        ("Roll: 2d2\n2:a\n3-4:b", &[("a", 1), ("b", 3)]),
        (
            "Type: lookup\nDefault: none\n01-02:a\n04:b",
            &[("a", 2), ("none", 1), ("b", 1)],
        ),
        ("Set: n=2\nRoll: 1d2+{n}\n1-3:a\n4:b", &[("a", 1), ("b", 1)]),
        ("Roll: 1d100\n01-75:a\n76-00:b", &[("a", 3), ("b", 1)]),
        (
            "Set: sea=1\nRoll: 1d4\n[when]{sea}=1[do]1-3[else]-[end]: a\n[when]{sea}=0[do]4[else]-[end]: b\n1-4: c",
            &[("a", 3), ("c", 1)],
        ),
        ("Set: n=3\n{n}:a\n1:b", &[("a", 3), ("b", 1)]),
        (
            "{x}{x} // twice\n; a comment\nSet: x=[|a|b]",
            &[("aa", 1), ("bb", 1)],
        ),
        (
            "Define: x=[|a|b]\n{x}{x}",
            &[("aa", 1), ("ab", 1), ("ba", 1), ("bb", 1)],
        ),
        ("[!road] [!road]", &[("mud gravel", 3), ("gravel mud", 1)]),
        (
            "[@d][@d]\nTable: d\nShuffle: bird\n[!bird]",
            &[("owlowl", 1)],
        ),
    ] {
        assert_odds(
            &pad(&format!("Table: main\n{table}")).results(&["t.ipt"], 800),
            odds,
        );
    }
}

#[test]
fn a_prompt_is_an_input_by_its_label_and_its_number() {
    let folder = pad(
        "Prompt: Bird {wren|Kite} kite\nPrompt: {} 3\nHeader: <h1>Top</h1>\nTable: main\n{$prompt1} {prompt2} [@bird]",
    );
    folder
        .run(&["t.ipt"])
        .quietly()
        .shows("Kite 3 owl")
        .shows("Top\n");
    folder
        .run(&["t.ipt", "--set", "Bird=wren", "--set", "prompt2=x"])
        .quietly()
        .shows("wren x owl");
    folder
        .run(&["t.ipt", "--set", "prompt1=wren"])
        .quietly()
        .shows("wren 3 owl");
    folder.run(&["t.ipt", "--set", "Bird=emu"]).status(2);
}

#[test]
fn used_files_are_found_in_any_case_and_may_form_a_cycle() {
    let folder = Folder::new()
        .with("Generators/town/inn.ipt", "Use: Names\\folk.ipt\nTable: inn\n[@name] of {realm}")
        .with("Generators/town/ship.ipt", "Use: common/names/FOLK.ipt\nSet: realm=the sea\nTable: inn\n{k=='Name'}[@{k}] of {realm}\nTable: name\nBo")
        .with("Common/names/Folk.ipt", "Set: realm=Ys\nTable: name\nAnn")
        .with("a.ipt", "Use: b.ipt\nTable: a\n[@b]")
        .with("b.ipt", "Use: a.ipt\nTable: b\nfine");
    folder
        .run(&["Generators/town/inn.ipt"])
        .quietly()
        .prints("Ann of Ys");
    folder
        .run(&["Generators", "-e", "(town/inn); (ship); (town/inn/inn)"])
        .quietly()
        .prints("Ann of Ys; Bo of the sea; Ann of Ys");
    folder
        .run(&["a.ipt"])
        .status(0)
        .prints("fine")
        .says("cycle");
}

#[test]
fn a_fault_is_an_error_only_when_its_row_is_rolled() {
    for (row, message) in [
        ("[@brid]", "did you mean `Bird`"),
        ("{1 +* 2}", "cannot read the expression"),
        ("{dice(2)}", "no function `dice`"),
        ("a[else]b", "out of place"),
        (&("[|".repeat(5000) + &"]".repeat(5000)), "too deeply"),
    ] {
        let folder = pad(&format!("Table: main\nfine\nTable: spare\n{row}"));
        folder
            .run(&["t.ipt"])
            .status(0)
            .prints("fine")
            .says(message)
            .says("t.ipt:4");
        folder
            .run(&["t.ipt", "-e", "(spare)"])
            .status(1)
            .says("error: ");
    }
    pad("Table: main\n{x=='owl'}[@{x}] {x*2}")
        .run(&["t.ipt"])
        .says("no list is called `owl`")
        .says("number");
}

#[test]
fn slips_that_the_original_lets_pass_are_only_warnings() {
    for (text, result, warning) in [
        ("Table: main\nSet: unread=[@gone]\nfine", "fine", "`gone`"),
        ("Table: main\n[[@bird] {|a|a}", "owl a", "never closed"),
        (
            "Prompt: {bird|road|wind} old\nTable: main\n[@{prompt1}]",
            "owl",
            "first option",
        ),
    ] {
        pad(text)
            .run(&["t.ipt"])
            .status(0)
            .prints(result)
            .says(warning);
    }
}

#[test]
fn check_says_nothing_of_the_lists_that_it_adds() {
    pad("Set: n=1\nTable: main\n[@wind] [!road] [#monk die] [@hail with [@bird], {n}] [@boxed] [@sea beasts]")
        .run(&["check", "--strict", "t.ipt"])
        .status(0);
}
