//! Odds and parses that are too large or too odd for brute force, against figures worked by hand.

use std::sync::atomic::Ordering;

use super::{chance_of, is_near, load, odds_of, parse_of};
use crate::grammar::Plan;
use crate::grammar::analysis::{Basis, Expected, Odds, Parse, Question, Ways, check, odds, parse};
use crate::source::limits::{DEFAULT_MAX_STEPS, Limits};

fn top(source: &str, top: usize) -> Odds {
    odds_of(&load(source), top, DEFAULT_MAX_STEPS).unwrap()
}

fn parsed(source: &str, text: &str) -> Parse {
    parse_of(&load(source), text, DEFAULT_MAX_STEPS).unwrap()
}

#[track_caller]
fn assert_starts(odds: &Odds, expected: &[(&str, f64)]) {
    assert_eq!(odds.basis, Basis::Proven);
    assert!(odds.outcomes.len() >= expected.len(), "{odds:?}");
    for (outcome, &(text, chance)) in odds.outcomes.iter().zip(expected) {
        assert!(
            outcome.text == text && is_near(outcome.chance.to_f64(), chance),
            "{odds:?}"
        );
    }
}

fn ways(odds: &Odds) -> String {
    odds.ways.as_ref().and_then(Ways::digits).unwrap()
}

fn deck(size: usize) -> String {
    format!(
        "card :: {}\n",
        (0..size)
            .map(|card| format!("c{card}"))
            .collect::<Vec<_>>()
            .join(" | ")
    )
}

#[test]
fn a_text_with_many_unlikely_ways_can_be_the_likeliest_of_a_huge_grammar() {
    let source = "l :: p | q | r | s\nnothing :: (|)(|)(|)(|)\nx :: 2  once | 3  often(nothing)(o | (o|o))\n(x) (l * 30 joined)";
    let odds = top(source, 2);
    assert_starts(
        &odds,
        &[(&format!("ofteno {}", "p".repeat(30)), 0.6 / 4_f64.powi(30))],
    );
    assert_eq!(ways(&odds), (49_u128 << 60).to_string());
}

#[test]
fn hands_of_cards_are_counted_and_ranked_without_being_listed() {
    let odds = top(&(deck(78) + "{card * 10 spaces}"), 3);
    let hands = (69..=78_u128).product::<u128>();
    assert_eq!(ways(&odds), hands.to_string());
    assert_starts(
        &odds,
        &[("c0 c1 c10 c11 c12 c13 c14 c15 c16 c17", 1.0 / hands as f64)],
    );
}

#[test]
fn a_weighted_deck_gives_its_heaviest_cards_first() {
    let cards: Vec<String> = (1..=30)
        .map(|weight| format!("{weight}  c{weight}"))
        .collect();
    let odds = odds_of(
        &load(&format!("card :: {}\n{{card * 6}}", cards.join(" | "))),
        1,
        500_000,
    )
    .unwrap();
    let (chance, _) = (25..=30)
        .rev()
        .map(f64::from)
        .fold((1.0, 465.0), |(chance, left), weight| {
            (chance * weight / left, left - weight)
        });
    assert_eq!(
        (ways(&odds), &*odds.outcomes[0].text),
        ("427518000".into(), "c30, c29, c28, c27, c26, c25")
    );
    assert!(is_near(odds.outcomes[0].chance.to_f64(), chance));
}

#[test]
fn dice_that_never_stop_are_refused() {
    assert_eq!(
        odds_of(&load("[[d1!]]"), 5, 50_000).unwrap_err().code(),
        "limit"
    );
}

#[test]
fn left_recursion_has_exact_odds() {
    assert_starts(
        &top("x :: (x)a | b\n(x)", 3),
        &[("b", 0.5), ("ba", 0.25), ("baa", 0.125)],
    );
    // There are Catalan numbers of ways to bracket the letters.
    assert_starts(
        &top("x :: 2  a | (x)(x)\n(x)", 3),
        &[("a", 2.0 / 3.0), ("aa", 4.0 / 27.0), ("aaa", 16.0 / 243.0)],
    );
}

#[test]
fn cycles_that_say_nothing_are_summed() {
    let stubborn = "x :: 1000000000  (x) | a | 3  b\n(x)";
    assert!((chance_of(&parsed(stubborn, "b")) - 0.75).abs() < 1e-6);
    assert!((top(stubborn, 1).outcomes[0].chance.to_f64() - 0.75).abs() < 1e-6);
    // The empty text has the chance e = 1/3 + e²/3, and `a` has 1/3 + 2ea/3.
    let source = "x :: | a | (x)(x)\n(x)";
    let empty = (3.0 - 5_f64.sqrt()) / 2.0;
    assert!(is_near(chance_of(&parsed(source, "")), empty));
    assert!(is_near(
        chance_of(&parsed(source, "a")),
        1.0 / (3.0 - 2.0 * empty)
    ));
    assert!((chance_of(&parsed("x :: | (x)(x)\n(x)", "")) - 1.0).abs() < 1e-6);
}

#[test]
fn dice_have_their_ways_and_means() {
    let odds = top("[[100d6]]", 1);
    assert_eq!(
        (ways(&odds), &*odds.outcomes[0].text),
        (num_bigint::BigUint::from(6_u8).pow(100).to_string(), "350")
    );
    for (dice, mean) in [
        ("100d6", 350.0),
        ("d6!", 4.2),
        ("2d20kh1", 13.825),
        ("(d4)d6", 8.75),
        ("4dF", 0.0),
    ] {
        assert_eq!(
            top(&format!("[[{dice}]]"), 1).numbers.unwrap().mean,
            mean,
            "{dice}"
        );
    }
    assert_eq!(top("[[2d6!kh1]]", 1).ways, Some(Ways::Infinite));
    assert!(is_near(
        chance_of(&parsed("[[d6!]] hits", "601 hits")),
        6_f64.powi(-101)
    ));
    assert_eq!(chance_of(&parsed("[[d6!]] hits", "600 hits")), 0.0);
}

#[test]
fn runs_without_a_result_are_left_in_the_rest() {
    let odds = top("[[6/(d3-1)]]", 5);
    assert!(odds.warning.unwrap().message().contains("divides by zero"));
    assert_eq!((odds.rest, odds.has_more), (1.0 / 3.0, false));
    assert_eq!(
        odds_of(&load("x :: a(x)\n(x)"), 5, 100_000)
            .unwrap_err()
            .code(),
        "never-ends"
    );
}

#[test]
fn what_is_too_much_to_work_out_is_sampled_and_says_so() {
    let odds = odds_of(&load("x :: [[(d99999999-1)/33333333]]\n(x * 1)"), 5, 5000).unwrap();
    let error = odds.basis.error(1.0 / 3.0).unwrap();
    assert_eq!(odds.outcomes.len(), 3);
    assert!(
        odds.outcomes
            .iter()
            .all(
                |outcome| (outcome.chance.to_f64() - 1.0 / 3.0).abs() < 2.0 * error && error < 0.02
            )
    );
}

#[test]
fn selections_are_matched_against_the_text_and_not_listed() {
    let source = deck(50)
        + "l :: a | b\nword :: (l * 40 joined)\nk <! (word)\np <! {card}\nq <! {card}\nr <! {card}\n(k.cap) (r) (q) (p) (r) (k)";
    let parsed = |source: &str, text: &str| parse_of(&load(source), text, 50_000).unwrap();
    let word = "ab".repeat(20);
    let text = |last: &str| format!("A{} c1 c2 c3 c1 {last}", &word[1..]);
    assert!(is_near(
        chance_of(&parsed(&source, &text(&word))),
        0.5_f64.powi(40) / (50.0 * 49.0 * 48.0)
    ));
    assert_eq!(chance_of(&parsed(&source, &text(&"ba".repeat(20)))), 0.0);
}

#[test]
fn a_chance_too_small_for_a_float_is_kept() {
    let Parse::Match { chance, .. } = parsed(
        "x :: 0(x) | 1(x) | 2(x) | 7  .\n(x)",
        &("012".repeat(400) + "."),
    ) else {
        panic!()
    };
    assert_eq!(chance.to_string(), "7.000000000e-1201");
}

#[test]
fn the_tree_nests_choices_under_their_items() {
    let source = "pet :: (size) cat | dog\nsize :: big | wee\nk <! (pet)\n(k), [[d4]] {size}";
    let Parse::Match { choices, .. } = parsed(source, "wee cat, 3 big") else {
        panic!()
    };
    let rows: Vec<_> = choices
        .iter()
        .map(|it| (it.depth, &*it.asked, &*it.given))
        .collect();
    assert_eq!(
        rows,
        [
            (0, "k <!", ""),
            (1, "(pet)", "(size) cat"),
            (2, "(size)", "wee"),
            (0, "[[d4]]", "3"),
            (0, "{size}", "big")
        ]
    );
}

#[test]
fn a_mismatch_tells_how_far_it_came_and_what_could_follow() {
    let source = "c :: red | blue | rust\n{c}( | \\s{c} | \\s[[d6]])";
    let words = |word: &str| Expected::Text(word.into());
    for (text, far, next) in [
        ("red red", 5, vec![words("ust")]),
        (
            "red green",
            4,
            vec![words("blue"), words("rust"), Expected::Number(1, 6)],
        ),
        ("blue!", 4, vec![words(" "), Expected::End]),
    ] {
        let Parse::Mismatch { matched, expected } = parsed(source, text) else {
            panic!("{text}")
        };
        assert_eq!((matched, expected), (far, next));
    }
}

#[test]
fn what_cannot_be_run_backwards_is_named() {
    for (source, culprit) in [
        ("n :: 1 | 1(n)\n[[(n)+1]]", "[[(n)+1]]"),
        ("a [[d999999999]]", "[[d999999999]]"),
        ("n :: a | (n.s) b\n(n)", "(n.s)"),
    ] {
        let error = parse_of(&load(source), "a 12", 100_000).unwrap_err();
        assert_eq!(
            error.message(),
            format!("`{culprit}` cannot be run backwards")
        );
    }
}

#[test]
fn a_long_chain_of_lists_costs_no_stack() {
    let chain: String = (0..2000)
        .map(|list| format!("l{list} :: (l{})x\n", list + 1))
        .collect();
    let grammar = load(&(chain + "l2000 :: y\n(l0)"));
    let text = format!("y{}", "x".repeat(2000));
    assert_eq!(
        odds_of(&grammar, 1, DEFAULT_MAX_STEPS).unwrap().outcomes[0].text,
        text
    );
    assert_eq!(
        chance_of(&parse_of(&grammar, &text, DEFAULT_MAX_STEPS).unwrap()),
        1.0
    );
    assert!(
        check(&grammar, None, &Limits::default())
            .unwrap()
            .is_empty()
    );
}

#[test]
fn ctrl_c_stops_all_three() {
    let grammar = load("x :: a | b\n(x)");
    let limits = Limits::default();
    let question = Question::fresh(&grammar.program, Plan::new(&grammar));
    limits.interrupt.store(true, Ordering::Relaxed);
    let errors = [
        odds(&question, 1, &limits).err(),
        parse(&question, "a", &limits).err(),
        check(&grammar, None, &limits).err(),
    ];
    assert!(errors.iter().all(|error| {
        error
            .as_ref()
            .is_some_and(|error| error.code() == "interrupted")
    }));
}
