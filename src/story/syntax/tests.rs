//! Tests of the parser and its recovery.

use super::{Form, index, is_unfinished, parse_file, tokens};
use crate::source::{Index, NameKind, Role, Source};
use crate::story::Strictness;
use crate::story::testing::{load, messages, outcomes};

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

const KITCHEN: &str = r#"use "more.multiverse"
type cook { age: number, pot: pot }
state { cook sam { age := 3 pot urn { } } }
goal stir(cook who) {
  strategy { ~ slowly ~ pot p ?= who.pot == p  p.hot := late  pot late { } "{{who.[age]}} {{sam.Sub}}" }
  strategy { stir(p) "{{#with who}}{{age}} {{sam}}{{/with}}" }
}"#;

fn indexed(text: &str) -> (Source, Index) {
    let source = Source::new("t", text);
    let mut names = Index::default();
    index(&source, &mut names);
    (source, names)
}

/// `Kind name` for each reference in order, with `?` after one that nothing defines.
fn references(text: &str) -> String {
    let (_, mut names) = indexed(text);
    names.references.sort_by_key(|it| it.place.span);
    let mut shown = Vec::new();
    for reference in &names.references {
        assert_eq!(reference.place.span.of(text), reference.name);
        let is_defined = names.definitions.iter().any(|it| reference.refers_to(it));
        let mark = if is_defined { "" } else { "?" };
        shown.push(format!("{:?} {}{mark}", reference.kind, reference.name));
    }
    shown.join(", ")
}

#[test]
fn references_find_the_definitions_in_their_scope() {
    assert_eq!(
        references(KITCHEN),
        "File more.multiverse?, Type pot, Type cook, Type pot, Variable who, Attribute pot, \
         Variable p, Variable p, Variable late, Variable who, Attribute age, Entity sam, \
         Goal stir, Entity p?, Variable who, Attribute age, Entity sam"
    );
    let (_, names) = indexed(KITCHEN);
    let extent = |kind, name| {
        let mut definitions = names.definitions.iter();
        let found = definitions.find(|it| it.kind == kind && it.name == name);
        found.unwrap().extent.of(KITCHEN)
    };
    assert_eq!(
        extent(NameKind::Type, "cook"),
        "type cook { age: number, pot: pot }"
    );
    assert_eq!(
        extent(NameKind::Entity, "sam"),
        "cook sam { age := 3 pot urn { } }"
    );
    assert_eq!(extent(NameKind::Attribute, "hot"), "p.hot := late");
    assert!(KITCHEN.ends_with(extent(NameKind::Goal, "stir")));
}

#[test]
fn broken_text_keeps_its_names() {
    let text =
        "goal one( {\nstrategy {\ntwo(x)\n}\ngoal two(cook c) { strategy {\none()\nc.age := c.";
    assert_eq!(
        references(text),
        "Goal two, Entity x?, Type cook?, Goal one, Variable c, Attribute age?, Variable c"
    );
}

#[test]
fn tokens_cut_strings_round_their_names() {
    let text = "use \"x\" ~ c ~ state { p a { n := 1 } } goal g() { strategy { \"{{a.m}}!\" } }";
    let (source, names) = indexed(text);
    let found = tokens(&source, &names);
    let with_role = |role| {
        let tokens = found.iter().filter(|token| token.role == role);
        Vec::from_iter(tokens.map(|token| token.span.of(text)))
    };
    assert_eq!(
        with_role(Role::Keyword),
        ["use", "state", ":=", "goal", "strategy"]
    );
    assert_eq!(with_role(Role::Name), ["p", "a", "n", "g", "a"]);
    assert_eq!(with_role(Role::Undefined), ["m"]);
    assert_eq!(with_role(Role::Literal), ["\"x\"", "\"{{", ".", "}}!\""]);
    assert_eq!(with_role(Role::Comment), ["~ c ~"]);
}

#[test]
fn any_part_of_a_file_has_tokens_in_order() {
    for cut in 0..KITCHEN.len() {
        for text in [&KITCHEN[..cut], &KITCHEN[cut..]] {
            let (source, names) = indexed(text);
            for definition in &names.definitions {
                assert!(definition.extent.contains(definition.place.span), "{text}");
            }
            for pair in tokens(&source, &names).windows(2) {
                assert!(pair[0].span.end <= pair[1].span.start, "{text}");
            }
        }
    }
}

#[test]
fn a_hint_that_is_an_edit_mends_the_story() {
    let sound =
        "type cook { level: number } state { cook sammy { level := 1 } stove hob { warmth := 1 } }
        goal dine() { strategy { cook other ?= sammy.level > 0 && (hob.warmth) > 0
        sammy.level := 2 \"{{#if sammy}}{{sammy.level}}{{/if}}\" dine() } }";
    for (right, wrong) in [
        ("number", "numbr"),
        ("cook other", "cok other"),
        ("?= sammy", "?= samy"),
        ("level >", "levl >"),
        ("warmth)", "warmht)"),
        ("level}}", "levl}}"),
        ("dine() }", "dinne() }"),
        ("dine() {", "dine {"),
        (":= 2", "= 2"),
        (":= 2", ":= 2;"),
        ("&&", "&"),
        ("{{/if}}", "{{/each}}"),
        ("dine() } }", "dine() } }}"),
    ] {
        let mut text = sound.replace(right, wrong);
        let (_, diagnostics) = load(&text, &[], Strictness::Check);
        let diagnostics = diagnostics.into_vec();
        let edit = diagnostics[0].edits().first().expect(wrong);
        text.replace_range(edit.place.span.range(), &edit.replacement);
        assert_eq!(text, sound);
    }
}
