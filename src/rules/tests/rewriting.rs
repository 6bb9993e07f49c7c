//! The control structure, wildcards, phrases and limits.

use std::collections::BTreeSet;

use super::{Loaded, MAX_STEPS};

#[track_caller]
fn say(rules: &str) -> String {
    Loaded::saying(rules).say(0)
}

fn results(rules: &str) -> Vec<String> {
    let loaded = Loaded::saying(rules);
    (0..100)
        .map(|run| loaded.say(run))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

#[test]
fn once_chooses_for_the_whole_pass_and_r_for_each_match() {
    assert_eq!(
        results("R [S] [X X]\nR [X] [(a b)]"),
        ["a a", "a b", "b a", "b b"]
    );
    assert_eq!(
        results("R [S] [X X]\nR.ONCE [X] [(a [(b c) d] [])]"),
        ["", "a a", "b d b d", "c d c d"]
    );
}

#[test]
fn control_settings_change_what_is_scanned() {
    let rules = "R [late] [done]\nR [S] [go 1 1 1 late]\nR [go 1] [go]";
    assert_eq!(say(rules), "go done");
    assert_eq!(say(&format!("CONTROL ONE.PASS\n{rules}")), "go 1 1 late");
    assert_eq!(say(&format!("CONTROL PASSES 2\n{rules}")), "go 1 done");
    assert_eq!(say(&format!("CONTROL RESCAN ONE.PASS\n{rules}")), "go late");
    assert_eq!(say(&format!("CONTROL PASSES 0\n{rules}")), "S");
}

#[test]
fn a_wildcard_takes_the_shortest_run_and_is_a_word_elsewhere() {
    assert_eq!(
        say("R [S] [< a > < > < b c >]\nR [< * >] [* * .]"),
        "a a . . b c b c ."
    );
    assert_eq!(
        say("R [S] [if a then b c fi]\nR [if * then * fi] [* so *]"),
        "a so b c"
    );
    assert_eq!(say("R [S] [a b ! c]\nR [* !] [< * >]"), "< a b > c");
    assert_eq!(say("R [S] [2 * 3 #4 #five]"), "2 * 3 #4 #five");
}

#[test]
fn a_phrase_is_all_that_its_word_has_become() {
    let rules = "R [S] [NP bit NP]\nR [NP] [the ADJ N]\nR [the ADJ N bit] [the old dog bit]\nR [ADJ] []\nR [N] [vet]";
    assert_eq!(
        say(&format!("{rules}\nR [#NP1 bit #NP2] [#NP2 fled #NP1]")),
        "the vet fled the old dog"
    );
    assert_eq!(say("R [S] [A B]\nR [A] []\nR [#A #B] [#B < #A >]"), "B < >");
    assert_eq!(
        say("R [S] [V1 V]\nR [V1] [a]\nR [V] [b]\nR [#V1 #V2] [#V2 #V1]"),
        "b a"
    );
    assert_eq!(
        say("R [S] [A x N B]\nR [N] [n]\nR [#A * #B] [#B * #A]\nR [#N] [#N !]"),
        "B x n ! A"
    );
}

#[test]
fn a_transformation_has_each_phrase_once_and_then_the_others_go_on() {
    assert_eq!(
        say("R [S] [P P P]\nR [#P1 #P2] [#P2 & #P1]\nR [&] [and]"),
        "P and P P"
    );
    assert_eq!(
        say("R [S] [A]\nR [A] [a]\nR [#A] [#A #A]\nR [#A] [< #A >]"),
        "< a > < a >"
    );
    assert_eq!(
        say("R [S] [NP]\nR [NP] [A n]\nR [#A] [very #A]\nR [#NP] [< #NP >]"),
        "< very A n >"
    );
    assert_eq!(
        say("CONTROL PASSES 2\nR [S] [L]\nR [L] [x L]\nR [#L] [< #L >]"),
        "< x < x < L > > >"
    );
}

#[test]
fn a_rule_of_several_words_leaves_each_in_its_phrase() {
    let rules = "R [S] [D N]\nR [D] [a]\nR [N] [owl]\nR [#D #N] [#N / #D]";
    assert_eq!(say(&format!("{rules}\nR [a owl] [an owl]")), "owl / an");
    assert_eq!(say(&format!("{rules}\nR [a owl] [two owls]")), "owls / two");
    assert_eq!(
        say(&format!(
            "{rules}\nR [a owl] [a barn owl]\nR [#D barn #N] [#N barn #D]"
        )),
        "owl barn a"
    );
}

#[test]
fn what_never_stops_is_stopped_and_its_rule_named() {
    for (rules, line) in [
        ("R [S] [S]", 2),
        ("CONTROL RESCAN\nR [S] [S S]", 3),
        ("R [S] [a a a B]\nR [a] [b]\nR [B] [a a a B]", 4),
        ("R [S] [< >]\nR [< * >] [< * x >]", 3),
        ("R [S] [A]\nR [#A] [#A A]", 3),
    ] {
        assert_eq!(
            Loaded::saying(rules).errors(),
            [format!("{line}: `S` reached the limit of 50,000 steps")]
        );
    }
}

/// Searching counts towards the limit, so work that grew with the square would not finish.
#[test]
fn work_is_linear_in_the_words_and_the_rules() {
    let size = MAX_STEPS as usize / 5;
    let many = |word: &str| vec![word; size].join(" ");
    assert_eq!(
        say(&format!("CONTROL PASSES {size}\nR [S] [a S b]")),
        format!("{} S {}", many("a"), many("b"))
    );
    assert_eq!(
        say(&format!(
            "CONTROL RESCAN\nR [S] [go {}]\nR [go a] [go]",
            many("a")
        )),
        "go"
    );
    assert_eq!(
        say(&format!("R [S] [b {}]\nR [a * b] [c]", many("a"))),
        format!("b {}", many("a"))
    );
    assert_eq!(
        say(&format!("R [S] [{0} {0} b]\nR [{0} b] []", many("a"))),
        many("a")
    );
    let chain: String = (0..size)
        .rev()
        .map(|link| format!("R [L{link}] [a L{}]\n", link + 1))
        .collect();
    assert_eq!(
        say(&format!("{chain}R [S] [L0]")),
        format!("{} L{size}", many("a"))
    );
}
