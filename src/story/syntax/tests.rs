//! Tests of the parser and its recovery.

use super::{Form, is_unfinished, parse_file};
use crate::source::Source;
use crate::story::testing::{messages, outcomes};

fn errors(text: &str) -> Vec<String> {
    messages(parse_file(&Source::new("t", text)).1)
}

fn in_strategy(statements: &str) -> String {
    format!("goal g() {{ strategy {{ {statements} }} }}")
}

/// The text of each statement.
fn statements(text: &str) -> Vec<String> {
    let source = Source::new("t", in_strategy(text));
    let (unit, diagnostics) = parse_file(&source);
    assert_eq!(messages(diagnostics), [""; 0]);
    let written = unit.goals[0].strategies[0]
        .statements
        .iter()
        .filter(|it| !matches!(it.form, Form::End));
    written
        .map(|statement| statement.span.of(source.text()).into())
        .collect()
}

#[test]
fn statements_need_no_separator() {
    for parts in [
        &["ant.hill := oak", "(ant<->bee).rivals := true"][..],
        &[
            "ant.hill := oak",
            "march (ant)",
            "((ant->bee).go <-> wasp).seen := 1",
        ],
        &[
            "?= ant.busy",
            "insect one, insect two ? one == two = true",
            "\"text\"",
            "(one->two).n -= 1",
        ],
        &[
            "? a = b",
            "?= c",
            "? d",
            "e()",
            "f((a<->b).c, d.e)",
            "g.h := -1",
            "i.j := - .5",
        ],
        &["ant.queen <-> bee {", "n := 1"],
    ] {
        let closing = if parts[0].ends_with('{') { " }" } else { "" };
        assert_eq!(statements(&(parts.join(" ") + closing)), parts);
    }
}

#[test]
fn the_words_of_declarations_are_still_names() {
    let text = "use \"x.inv\" type type { use: relationship } relationship type: use
        state { type use { type := relationship } }
        goal use(type relationship, use type) { strategy { use.type := use \"told\" type(use) } }";
    let (unit, diagnostics) = parse_file(&Source::new("t", text));
    assert_eq!(messages(diagnostics), [""; 0]);
    assert_eq!(
        (
            unit.uses.len(),
            unit.types.len(),
            unit.relationships.len(),
            unit.goals.len()
        ),
        (1, 1, 1, 1)
    );
}

#[test]
fn comments_and_strings_cross_lines_and_hold_escapes() {
    let text = "~ one \\~ \"two\n~ \"a ~ \\\" \n b\" é.größe2 := \"\" \"{{roll \"(x)\"}}\"";
    assert_eq!(
        statements(text),
        [
            "\"a ~ \\\" \n b\"",
            "é.größe2 := \"\"",
            "\"{{roll \"(x)\"}}\""
        ]
    );
}

#[test]
fn each_mistake_is_reported_once() {
    for (text, error) in [
        ("a.b := 1 +", "expected a value, but found `}`"),
        ("a.b = 1", "expected `:=`, but found `=`"),
        ("a.b := 1+++", "`+++` has no meaning in a story"),
        ("a.b := 1---", "`---` has no meaning in a story"),
        (
            "a.state := 1",
            "expected the name of an attribute, but found `state`",
        ),
        (
            "p a { goal := 1 }",
            "`goal` is a reserved word, so it cannot be a name",
        ),
        ("?= (1 + 2", "this `(` is never closed"),
        ("?= 1)", "this `)` closes nothing"),
        ("?= a <-> b", "a relationship is not a value"),
        ("a + b := 1", "only an attribute can be set"),
        ("p a, b ?= true", "expected a name, but found `?=`"),
        ("p a == 1", "expected `{`, `?=` or `?`, but found `==`"),
        ("go(a", "expected `)`, but found `}`"),
        ("a.b := 1;", "`;` has no meaning in a story"),
        ("? true =", "expected a value, but found `}`"),
        ("p a { \"text\" }", "this block holds only assignments"),
        (
            "a.b := 100000000000000000000000000000000",
            "this number is too large",
        ),
    ] {
        assert_eq!(
            errors(&in_strategy(text)),
            [format!("1: {error}")],
            "{text}"
        );
    }
}

#[test]
fn one_mistake_does_not_hide_the_next() {
    let text = "story Untitled
        state {
          p a { n := }
          p b { n = 2 }
        goal one( {
          strategy { ?= && true }
        }
        goal two() {
          strategy {
            p x, p y ?=
              x.n > > 1 &&
              y.n < 2
            \"fine\"
          strategy { a. := 1 }
        }
        }";
    let lines: Vec<_> = errors(text)
        .iter()
        .map(|error| error.split(':').next().unwrap().parse::<u8>().unwrap())
        .collect();
    assert_eq!(lines, [1, 3, 4, 5, 2, 6, 11, 9, 14, 16]);
}

#[test]
fn a_missing_quote_is_blamed_where_it_is_missing() {
    let text = "goal g() {\nstrategy {\n\"one\n}\nstrategy {\n\"two\"\n}\n}";
    assert_eq!(errors(text), ["3: this string is never closed"]);
    assert_eq!(
        errors("goal g() {\n~ to do\n}"),
        ["2: this comment is never closed"]
    );
}

#[test]
fn size_and_depth_do_not_reach_the_call_stack() {
    let nested = |depth| {
        in_strategy(&format!(
            "?= {}true{}",
            "(".repeat(depth),
            ")".repeat(depth)
        ))
    };
    assert_eq!(errors(&nested(256)), [""; 0]);
    assert_eq!(
        errors(&nested(20_000)),
        ["1: brackets are nested past the limit of 256"]
    );
    assert_eq!(
        errors(&format!("state {{ {}", "p a { ".repeat(5000))),
        ["1: brackets are nested past the limit of 256"]
    );
    assert_eq!(
        errors(&in_strategy(&format!("?= {}true", "not ".repeat(20_000)))),
        [""; 0]
    );
}

#[test]
fn the_prompt_waits_for_what_is_unfinished() {
    for text in ["p a {\n\n", "\"one", "p a ?=", "a.b &&", "~ note", "go(a,"] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in [
        "",
        "1",
        "p a { }",
        "\"{\"",
        "a.b",
        "Tell Story",
        "}",
        "a.b := (1 +",
        "\"one\n\n",
    ] {
        assert!(!is_unfinished(text), "{text}");
    }
}

#[test]
fn numbers_take_the_digits_of_any_script() {
    let text = in_strategy("?= ٠٤٢ == 42 && -१.५ == -1.5 && ９ == 9 \"so\"");
    assert_eq!(outcomes(&text), ["so"]);
    assert_eq!(errors(&in_strategy("?= ½ == 1")).len(), 1);
}
