//! Choices and statements in place, dice, suffixes, repeats, rows and parameters.

mod inputs;
mod numbers;
mod records;
mod text_blocks;

use crate::harness::grammar;
use crate::language::{gives, has_odds};

#[test]
fn prose_stays_prose() {
    let prose = "(2d8 fire) (i.e. none) (x * y) (me @ home) (x: y) (ghost * 2) (ghost: a = b) [[Map|big]] [[(x) notes]] a[b[0]] {x y}";
    grammar(&format!("x :: 1\n{prose}"))
        .run(&["main.inv"])
        .prints(prose)
        .quietly();
}

#[test]
fn choices_nest_and_can_name_a_list() {
    has_odds("(a | 2  (b | c)d)", &[("a", 1), ("bd", 1), ("cd", 1)]);
    has_odds(
        "a list :: 1\nb list :: 2\n((a | b) list)",
        &[("1", 1), ("2", 1)],
    );
}

#[test]
fn a_definition_in_place_starts_a_full_pool_each_time() {
    gives("deal :: (d :: a){d}{d}\n(deal)(deal)", "a{d}a{d}");
    gives("(a <- (b))(b :! x)(a)", "x");
}

#[test]
fn dice() {
    has_odds("[[2d2kl1]]", &[("1", 3), ("2", 1)]);
    has_odds("[[dF]]", &[("-1", 1), ("0", 1), ("1", 1)]);
    gives(
        "n :: 3\n[[((n)+1)d1]] [[((n)-1)*2]] [[(n) * 2]] [[[[2d1]]d1]] [[[3]]] [[(2d1-1)]] [[-7/2]]",
        "4 4 6 2 [3] 1 -4",
    );
    let exploded = grammar("[[d2!]]").results(&["main.inv"], 500);
    assert!(
        exploded
            .iter()
            .all(|total| total.parse::<u32>().unwrap() % 2 == 1)
            && exploded.contains(&"5".into())
    );
    grammar("[[9223372036854775807*2]]")
        .run(&["main.inv"])
        .status(1)
        .says("too large")
        .says("main.inv:1:1");
}

#[test]
fn a_property_comes_before_a_built_in_and_may_be_missing() {
    let lists = "who :: she\nshe.obj :: her\nshe.s :: they\norc.lair :: cave\n";
    gives(
        &format!("{lists}(who.obj.cap) (who.s) (who.lair) (who.hat) (who.obj.lair.a)"),
        "Her they (she.lair) (who.hat) (her.lair)",
    );
    gives(
        "kind :: beast\nbeast :: elf\n((kind).s) {beast.a} {beast.a}",
        "elves an elf {beast.a}",
    );
}

#[test]
fn repeats() {
    gives(
        "x :: a\nn :: 2\n(x * 2 lines)|(x * 3d1 or)|(x * [[1-5]])|(x*(n))|(x * 2 and)",
        "a\na|a, a or a||a, a|a and a",
    );
    gives("c :: elf\n{c.s * 2 and}", "elves and {c.s}");
}

#[test]
fn rows() {
    gives(
        "d8  t\n---\n1-2  a\nb\n6-8  c\n\n(t @ 3)(t @ 5)(t @ -9)(t.upper @ 99){t @ 1}(t @ 2)",
        "bbaCa(t @ 2)",
    );
    gives("t :: a | 2  b | c\n(t @ 1)(t @ 3)(t @ 4)", "abc");
}

#[test]
fn parameters_are_evaluated_first_and_once() {
    gives(
        "a :: 1\nb :: 2\nf :: (a)(b)\n(f: a = (b); b = (a)) (f)",
        "21 12",
    );
    has_odds(
        "n :: x | y\nf :: (a)\n(f * 2 joined: a = (n))",
        &[("xx", 1), ("yy", 1)],
    );
    gives(
        "f :: <(a)>\n(f: a = one; two: three * 4) (f.upper: a = ) (f)",
        "<one; two: three * 4> <> <(a)>",
    );
}

#[test]
fn a_parameter_leaves_the_pool_of_its_default_as_it_was() {
    gives(
        "who :: Io\nf :: {who}\n{who} (f: who = Bo) {who}",
        "Io Bo {who}",
    );
}
