//! Conditions, guards, multipliers, filters, counts, quoted text and agreement.

use crate::harness::{Outcome, assert_odds, grammar};
use crate::language::gives;
use crate::reload::Fixture;

fn run(source: &str) -> Outcome {
    grammar(source).run(&["main.inv", "-s", "1"])
}

/// The rolls have these odds, and `odds` and `parse` say so exactly.
#[track_caller]
fn has_exact_odds(source: &str, weights: &[(&str, u32)]) {
    let folder = grammar(source);
    assert_odds(&folder.results(&["main.inv"], 2000), weights);
    let odds = &folder.run(&["odds", "main.inv", "--json"]).quietly().json()[0];
    assert_eq!(odds["exact"], true);
    let outcomes = odds["outcomes"].as_array().unwrap();
    assert_eq!(outcomes.len(), weights.len(), "{odds}");
    let total = f64::from(weights.iter().map(|(_, weight)| weight).sum::<u32>());
    for &(text, weight) in weights {
        let outcome = outcomes.iter().find(|one| one["text"] == text).unwrap();
        let chance = outcome["p"].as_f64().unwrap();
        assert!((chance - f64::from(weight) / total).abs() < 1e-9, "{odds}");
    }
    let (text, _) = weights[0];
    folder.run(&["parse", "main.inv", "--text", text]).status(0);
}

#[test]
fn a_filter_reads_properties_and_modifiers_in_turn() {
    let lists = "pet :: ox | owl | yak | elk\nox.home :: shed\nowl.home :: barn\nyak.home :: shed | hill\nowl.s :: parliament";
    has_exact_odds(
        &format!("{lists}\n(pet where (it.home.upper) = SHED)"),
        &[("ox", 2), ("yak", 1)],
    );
    has_exact_odds(
        &format!("{lists}\n(pet where (it.s.length) > 4)"),
        &[("owl", 1)],
    );
}

#[test]
fn branches_are_tried_in_order_and_only_one_is_evaluated() {
    has_exact_odds(
        "n <! [[d4]]\n<(if (n) < 2: low | if (n) < 4: (m | M)id | high)(if (n) = 4: !)>",
        &[("<low>", 1), ("<mid>", 1), ("<Mid>", 1), ("<high!>", 1)],
    );
    gives("c :: one\n(if [[1]] = 2: {c} | no) {c}", "no one");
    gives(
        "c :: 1\n(if [[1]] = 1 or {c} = 1: a)(if [[1]] = 2 and {c} = 1: b) {c}",
        "a 1",
    );
}

#[test]
fn tests_compare_numbers_as_numbers_and_all_else_as_text() {
    let lists = "n <! 10\ns <! salt and wool\nt <! x or 1 = 1\ne <! \\e\np :: 007\nq <! \\sa\\n\n";
    for (test, holds) in [
        ("(n) > 9", true),
        ("(n) < 9 or (n) != 10 or (n) = ten", false),
        ("(p) = 7 and (p) ~ 07", true),
        ("(q) = a and (q) != b", true),
        ("(n) = 10.0", true),
        ("(n) != +10", false),
        ("(n) <= 1,000 and (n) >= -0.5", true),
        ("(n) ~ 0", true),
        ("(s) = \"salt and wool\"", true),
        ("(s) = \"Salt and wool\"", false),
        ("\"(n): a|b\" = \"10: a|b\"", true),
        ("(s) ~ \" \" and (n) !~ \" \"", true),
        ("(t) = y", false),
        ("(e) = \"\"", true),
        ("not (n) = 1 and (n) = 2", false),
        ("(n) = 1 and (n) = 2 or not not (n) = 10", true),
        ("(if (n) = 10: a | b) = a", true),
        ("(n)\" = 10\"", true),
    ] {
        let source = format!("{lists}(if {test}: yes | no)");
        gives(&source, if holds { "yes" } else { "no" });
    }
}

#[test]
fn brackets_that_hold_no_test_mean_what_they_did() {
    let prose = "(if HP < 10: flees) (if you like) (if (x): go) a (if (x) > 1) b (* 2) (\"Stop\") \
                 (\"Stop\".) (place where a = b) (ghost where (x) = 1) (3.a)";
    run(&format!("x :: 1\n{prose}")).prints(prose).status(0);
    gives("x :: (* see (below)) it\n(x)", "(* see (below)) it");
    gives("n :: 2\nx :: (*(n)*) it\n(x)", "(*(n)*) it");
    gives("n :: 2\nx :: (* max(1, (n)) * (n)d1) it\n(x)", "it");
    gives(".s :: z\n.a :: y\n2 coin(.s) (.a) owl", "2 coinz y owl");
}

#[test]
fn each_broken_test_is_reported_with_its_mend() {
    let outcome = run(
        "x :: 1\n(if (x) == 1: a)\ny :: (if (x) = 1 or 2) b\n(x where (it) >)\n(x * 2 sorted distinct)",
    );
    let outcome = outcome
        .status(1)
        .says("write `=`")
        .says("`2` compares nothing");
    outcome
        .says("main.inv:4:")
        .says("`distinct` is out of order");
    run("s <! tall\n(if (s) > 3: a | b)")
        .status(1)
        .says("`tall` and `3`")
        .says("main.inv:2:5");
}

#[test]
fn guards_and_multipliers_weigh_each_pick() {
    has_exact_odds(
        "n <! 2\ne :: 3  a | (if (n) >= 5) b | (if (n) < 5) c | 2  (* (n)) d | (* 0.5) (* 2) e | (* 1-(n)) f | g\n(e)",
        &[("a", 3), ("c", 1), ("d", 4), ("e", 1), ("g", 1)],
    );
    has_exact_odds(
        "e :: a | (* 0.5) b | c\n{e}{e}",
        &[
            ("ab", 4),
            ("ac", 8),
            ("ba", 3),
            ("bc", 3),
            ("ca", 8),
            ("cb", 4),
        ],
    );
    has_exact_odds("(a | (if [[d2]] = 1) b)", &[("a", 3), ("b", 1)]);
    gives(
        "n <! 1\ne :: (if (n) = 1) a | (if (n) = 2) b\n(e)(n <! 2)(e.upper){e}{e}(n <! 3)(e @ 1)<((if (n) = 1) x | (if (n) = 2) y)>",
        "aBb{e}(e @ 1)<>",
    );
    gives(
        "n <! 1\nk <- (if (n) = 1) a\nm :! (if (n) = 1) b\nx :: o\no.p :: (if (n) = 1) c\n(k)(m)(x.p)(n <! 2)(k)(m)(x.p)",
        "abca(m)(o.p)",
    );
}

#[test]
fn a_guard_may_not_draw_or_assign() {
    run("c :: 1\ne :: (if {c} = 1) a")
        .status(1)
        .says("may not draw");
    let hidden = "c :: 1\nd :: {c}\ne :: (if (d) = 1) a\n(e)";
    run(hidden)
        .status(1)
        .says("may not draw")
        .says("main.inv:3:6");
    grammar(hidden)
        .run(&["odds", "main.inv"])
        .status(1)
        .says("may not draw");
    has_exact_odds(
        "c :: 1 | 2\nk <! {c}\nf :: (p)\ne :: (if (f: p = (k)) = 1) a | b\n(e)",
        &[("a", 1), ("b", 3)],
    );
    run("e :: (* (w)) a\nw :: tall\n(e)")
        .status(1)
        .says("`tall`");
    run("e :: (* 9000000000000000000) a | (* 0.1) b\n(e)")
        .status(1)
        .says("64 bits");
}

#[test]
fn filters_give_the_lists_own_chances_given_the_test() {
    has_exact_odds(
        "w :: 2  akka | 3  ana | ata\n(w.cap where (it) !~ kk)",
        &[("Ana", 3), ("Ata", 1)],
    );
    has_exact_odds(
        "s :: a | b\nw :: (s)(s) | c\n(w where (it) != aa)",
        &[("ab", 1), ("ba", 1), ("bb", 1), ("c", 4)],
    );
    has_exact_odds(
        "n :: 1 | 2\n(n where (it) >= [[d2]])",
        &[("1", 1), ("2", 2)],
    );
    has_exact_odds(
        "n :: 1 | 2 | 3\nk <! 1 | 3\n(k)(n where (it) >= (k))",
        &[("11", 1), ("12", 1), ("13", 1), ("33", 3)],
    );
    gives(
        "it :: mine\nw :: a | bb\n(w * 2 where (it.length) = (size): size = 2) (it)",
        "bb, bb mine",
    );
}

#[test]
fn a_rejected_try_leaves_nothing_behind() {
    has_exact_odds(
        "c :: a | b | c\nk :: -\nw :: {c} | (k <! set){c}x\n(w where (it) = b) {c * 2 sorted joined}(k)",
        &[("b ac-", 1)],
    );
}

#[test]
fn a_rare_match_is_found_and_none_is_an_error() {
    let items: Vec<String> = (0..3000).map(|n| format!("1000000  w{n}")).collect();
    let list = format!("w :: {} | rare\n", items.join(" | "));
    gives(
        &format!("{list}(w where (it) = rare) {{w where (it.upper) = RARE}}"),
        "rare rare",
    );
    run("w :: a | b\n(w where (it) = z)")
        .status(1)
        .says("no item left in `w`")
        .says("main.inv:2:1");
    run("w :: [[d6]]\n(w where (it) = 7)")
        .status(1)
        .says("10,000 tries")
        .says("main.inv:2:1");
}

#[test]
fn recursion_through_the_new_forms_meets_the_step_limit() {
    for source in [
        "a :: (if (a) = 1: x)",
        "a :: (if (a) = 1) x",
        "a :: (* (a)) x",
        "a :: (a where (it) = 1)",
        "a :: (b where (it) = (a))\nb :: x",
        "a :: (\"(a)\".cap)",
        "a :: (b.replace \"(a)\" \"\")\nb :: x",
        "a :: (b * 2 sorted \"(a)\")\nb :: x",
    ] {
        let folder = grammar(&format!("{source}\n(a)"));
        let rolled = folder.run(&["main.inv", "--max-steps", "20000"]);
        rolled.status(1).says("limit of 20,000 steps");
        let asked = folder.run(&["odds", "main.inv", "--max-steps", "20000"]);
        asked.status(1).prints("");
    }
}

#[test]
fn counts_and_joiners() {
    has_exact_odds(
        "x :: a\n(x * 2-4 joined)",
        &[("aa", 1), ("aaa", 1), ("aaaa", 1)],
    );
    gives("x :: a\n(x * 4-2)|(x * 2-2)|(x * 1+1-1)", "a, a||a");
    has_exact_odds(
        "x :: a | 2  b | a\n(x * 2 distinct joined)(x @ 1)",
        &[("aba", 1), ("baa", 1)],
    );
    gives(
        "x :: 10 | 9 | é | B | a | f\ns <! ;\n(x * 6 distinct sorted \"(s) \" \" | \")",
        "9; 10; a; B; é | f",
    );
    run("x :: a\n(x.cap * 2 distinct)")
        .prints("A, (x.cap)")
        .says("too few");
}

#[test]
fn quoted_text_and_numbers_take_suffixes() {
    gives(
        "w :: akka\nold :: kk\naka.p :: P\n(\"the (w)\".title) ([[3]].words) (21.words.th) (w.cap.replace \"(old)\" \"k\".upper) \
         (\"a.b\".replace \".\" \"\\\"\") (w.replace \"kk\" \"k\".p * 2) ([[21]].words.replace \"-\" \" \")",
        "The Akka three twenty-first AKA a\"b P, P twenty one",
    );
    has_exact_odds(
        "(\"(a | b)c\".replace \"(a | c)\" \"\".upper)",
        &[("C", 1), ("A", 1), ("BC", 1), ("B", 1)],
    );
}

#[test]
fn words_agree() {
    gives(
        "c :: orange\nart :: (.a)\n[[1]] gold coin(.s), [[2]] wolf(.s), (.a) (c) owl. (.A) hat, (art) h(\\eour | our).",
        "1 gold coin, 2 wolves, an orange owl. A hat, an hour.",
    );
    gives(
        "([[1]].words) ox(.s), ([[21]].words) ox(.s), 1.5 mile(.s), 1 x\\nfox(.s), 1 (\"big (.a) elf(.s)\".upper)",
        "one ox, twenty-one oxen, 1.5 miles, 1 x\nfoxes, 1 BIG AN ELF",
    );
    let folder = grammar("[[d2]] wolf(.s)");
    folder
        .run(&["odds", "main.inv"])
        .status(0)
        .shows("2 wolves");
    folder
        .run(&["parse", "main.inv", "--text", "2 wolves"])
        .says("`(.s)` cannot be run backwards");
}

#[test]
fn check_does_not_hold_a_branch_against_a_grammar() {
    let source = "c :: a\nn <! 3\ndown :: (n)(if (n) > 0: (n <! [[(n) - 1]])(down))\n\
                  up :: (if (n) > 0) (up)(up) | x\n(down)(up)(if (n) = 0: {c} | {c})(c * 1 where (it) = a) 2 ox(.s) ([[d6]].words)";
    grammar(source).run(&["check", "main.inv"]).status(0);
}

#[test]
fn the_prompt_rolls_what_the_command_does() {
    let folder = grammar("").with_copy_of("tests/golden", ".");
    for seed in ["1", "2", "3", "4"] {
        let rolled = folder
            .run(&["conditions.inv", "-e", "(all)", "-s", seed])
            .status(0);
        let typed = folder.run_with(&["conditions.inv", "-i", "-s", seed], "(all)\n");
        assert!(
            typed.out.ends_with(&rolled.out),
            "{}\n{}",
            typed.out,
            rolled.out
        );
    }
}

#[test]
fn show_gives_the_present_chances() {
    let mut fixture = Fixture::new("n <! 1\ne :: a | (* (n)) b | (if (n) > 1) c");
    assert_eq!(fixture.enter(":show e").matches("50%").count(), 2);
    fixture.enter("n <! 8");
    assert!(fixture.enter(":show e").contains("80%"));
}

#[test]
fn rerolls_and_steps_keep_to_a_filter() {
    let mut fixture = Fixture::new("s :: a | b\nw :: (s)(s)\nf :: x | kk | y");
    fixture.enter("(f where (it) != kk) (w * 2 where (it) != aa)");
    for choice in [1, 2, 3, 4, 5, 6, 7].repeat(4) {
        let text = fixture.enter(&format!(":reroll {choice}"));
        assert!(
            text.len() == 8 && !text.contains("kk") && !text.contains("aa"),
            "{text}"
        );
    }
    let tree = fixture.enter(":tree");
    assert!(tree.contains("50%") && tree.lines().count() == 8, "{tree}");
    assert_eq!(fixture.enter(":pick 1 2"), "");
    assert!(
        !fixture
            .enter(":step (f where (it.length) = 1)")
            .contains("kk")
    );
    assert_eq!(fixture.enter("3"), "y");
    for key in [":step (w where (it) != aa)", "1", "1"] {
        fixture.enter(key);
    }
    assert_eq!(fixture.session.enter("1").diagnostics().count(), 1);
    assert_eq!(fixture.enter("2"), "ab");
}

#[test]
fn export_and_convert_write_it_all_back() {
    let folder = grammar("").with_copy_of("tests/golden", ".");
    folder.write(
        "converted.inv",
        folder.run(&["convert", "conditions.inv"]).status(0).out,
    );
    let rolls = |file| folder.results(&[file, "-e", "(all)"], 20);
    assert_eq!(rolls("converted.inv"), rolls("conditions.inv"));
    let typed = "n <! 1\nm :! (if (n) = 1) a | (if (n) = 2) [[2]]\nk <- (if (n) = 1) b\nn <! 2\n:export out.inv";
    folder.prompt(&[], typed).status(0);
    folder.run(&["out.inv", "-e", "(m)(k)"]).prints("2b");
}
