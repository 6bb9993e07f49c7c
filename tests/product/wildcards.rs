//! The wildcard files of sd-dynamic-prompts.

use crate::harness::{Folder, assert_odds};

fn collection() -> Folder {
    Folder::new()
        .with("w/tree.txt", "oak\nash\n# not this one\n\nelm\n")
        .with("w/birds/small.txt", "wren\ntit\nfinch\n")
        .with("w/birds/large.txt", "heron\n")
        .with("w/birds/sea/gulls.txt", "mew\nskua\n")
        .with("w/hail.txt", "hail ${who:friend}\n")
        .with("w/tags.txt", "(tree) [ash]\n")
}

/// The `dynamicprompts` package, version 0.31.0, gives these same odds.
const AGREED: &[(&str, &[(&str, u32)])] = &[
    ("{a|b|}!", &[("a!", 1), ("b!", 1), ("!", 1)]),
    ("<{ a | b }>", &[("<a >", 1), ("<b >", 1)]),
    ("{a}{}{b|c}", &[("ab", 1), ("ac", 1)]),
    ("{0.5::a|b|0::c|2.5::d}", &[("a", 1), ("b", 2), ("d", 5)]),
    ("<{3:: a|b}>", &[("< a>", 3), ("<b>", 1)]),
    ("{a|{b|3::c}}", &[("a", 4), ("b", 1), ("c", 3)]),
    (
        "{2$$a|b|c}",
        &[
            ("a,b", 1),
            ("a,c", 1),
            ("b,a", 1),
            ("b,c", 1),
            ("c,a", 1),
            ("c,b", 1),
        ],
    ),
    (
        "{2$$2::a|b|c}",
        &[
            ("a,b", 3),
            ("a,c", 3),
            ("b,a", 2),
            ("c,a", 2),
            ("b,c", 1),
            ("c,b", 1),
        ],
    ),
    ("{2$$a|a|b}", &[("a,a", 1), ("a,b", 1), ("b,a", 1)]),
    ("{5$$ and $$a|b}", &[("a and b", 1), ("b and a", 1)]),
    ("{1-5$$a|b}", &[("a", 1), ("b", 1), ("a,b", 1), ("b,a", 1)]),
    ("<{0-1$$a|b}>", &[("<>", 2), ("<a>", 1), ("<b>", 1)]),
    (
        "{-2$$+$$a|b}",
        &[("a", 1), ("b", 1), ("a+b", 1), ("b+a", 1)],
    ),
    ("{2-$$a|b}", &[("a,b", 1), ("b,a", 1)]),
    ("__tree__", &[("oak", 1), ("ash", 1), ("elm", 1)]),
    ("__gulls__", &[("mew", 1), ("skua", 1)]),
    (
        "__birds/*__",
        &[
            ("wren", 1),
            ("tit", 1),
            ("finch", 1),
            ("heron", 1),
            ("mew", 1),
            ("skua", 1),
        ],
    ),
    (
        "__birds/s*__",
        &[
            ("wren", 1),
            ("tit", 1),
            ("finch", 1),
            ("mew", 1),
            ("skua", 1),
        ],
    ),
    (
        "{2$$__tree__}",
        &[
            ("oak,ash", 1),
            ("oak,elm", 1),
            ("ash,oak", 1),
            ("ash,elm", 1),
            ("elm,oak", 1),
            ("elm,ash", 1),
        ],
    ),
    ("{2$$__birds/sea/*__}", &[("mew,skua", 1), ("skua,mew", 1)]),
    (
        "${v={a|b}}${v}${v}",
        &[("aa", 1), ("ab", 1), ("ba", 1), ("bb", 1)],
    ),
    ("${size=large}__birds/${size}__", &[("heron", 1)]),
    ("__hail(who=Bo)__, __hail__", &[("hail Bo, hail friend", 1)]),
    ("%{<...>$${a|b}}", &[("<a>", 1), ("<b>", 1)]),
    (
        "{a|a} (tree:1.2) [[2d6]] } __tags__",
        &[("a (tree:1.2) [[2d6]] } (tree) [ash]", 1)],
    ),
];

/// The package works a path out once for a whole batch, lets `?=` replace a value from the same
/// line, and drops a blank after a choice.
const DEPARTURES: &[(&str, &[(&str, u32)])] = &[
    (
        "__birds/{small|large}__",
        &[("wren", 1), ("tit", 1), ("finch", 1), ("heron", 3)],
    ),
    ("${v=a}${v?=b}${w?=c}${v}${w}${x:d}", &[("acd", 1)]),
    ("<{a|b} # why", &[("<a ", 1), ("<b ", 1)]),
];

#[test]
fn odds_agree_with_the_original_and_survive_converting() {
    let folder = collection();
    for (index, (line, _)) in AGREED.iter().chain(DEPARTURES).enumerate() {
        folder.write(&format!("w/case {index}.txt"), line);
    }
    folder.write("w.inv", folder.run(&["convert", "w"]).status(0).out);
    for (index, (line, odds)) in AGREED.iter().chain(DEPARTURES).enumerate() {
        let text = format!("(case {index})");
        assert_odds(&folder.results(&["w", "-e", &text], 1000), odds);
        // A path that is worked out means nothing in one file.
        if !line.contains("/{") && !line.contains("/$") {
            assert_odds(&folder.results(&["w.inv", "-e", &text], 1000), odds);
        }
    }
}

#[test]
fn a_variable_can_be_rolled_once_for_each_result() {
    let folder = Folder::new().with("t.txt", "${v=!{a|b}}${v}${v}");
    assert_odds(&folder.results(&["t.txt"], 500), &[("aa", 1), ("bb", 1)]);
}

#[test]
fn lines_may_be_weighted_repeated_or_comments() {
    let folder = Folder::new()
        .with("hats.txt", "# for the market\n20::cap\n0.5::crown\nhood\n")
        .with("tags.txt", "# a comment\n#tag\nowl\nowl\n");
    assert_odds(
        &folder.results(&["hats.txt"], 3000),
        &[("cap", 40), ("crown", 1), ("hood", 2)],
    );
    assert_odds(
        &folder.results(&["tags.txt"], 1000),
        &[("#tag", 1), ("owl", 2)],
    );
}

#[test]
fn a_wildcard_may_name_any_loaded_list() {
    Folder::new()
        .with("a.txt", "(colour) __colour__")
        .with("b.inv", "colour :: red")
        .run(&["a.txt", "b.inv"])
        .quietly()
        .prints("red red");
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = collection()
        .with("w/lost.txt", "{a|a} __birds/none__")
        .with("w/open.txt", "{a|b}\n{never closed")
        .with("w/unset.txt", "${mood}")
        .with("w/loop.txt", "and __loop__");
    let roll = |text| folder.run(&["w", "-e", text, "-n", "50", "--max-steps", "1000"]);
    roll("(lost)")
        .status(0)
        .shows("a __birds/none__")
        .says("`birds/none`")
        .says("lost.txt:1");
    roll("(open)")
        .status(1)
        .says("never closed")
        .says("open.txt:2");
    roll("(unset)").status(1).says("`mood` is not set");
    roll("(loop)").status(1).says("limit");
    folder.run(&["w/loop.txt", "-e", "fine"]).prints("fine");
    folder.write("alone.txt", "a __tree__");
    folder
        .run(&["alone.txt"])
        .prints("a __tree__")
        .says("load the folder");
}
