use std::path::Path;

use proptest::prelude::*;

use super::check::Checked;
use super::{LastGoodImports, LastGoodProcedures, Project};
use crate::host::{Host, MemoryHost};
use crate::source::limits::Limits;
use crate::source::{Language, NameKind, Place, Role, Source};

/// Checks the first file, with the others beside it.
fn check(files: &[(&str, &str)]) -> Checked {
    let host = MemoryHost::with(files);
    let path = Path::new(files[0].0);
    let named = [host.read(path).unwrap()];
    let project = Project::new(&host, &named);
    project
        .check(Language::of(path), &Limits::default())
        .unwrap()
}

fn written(place: &Place) -> &str {
    place.span.of(place.source.text())
}

/// `name=spelling`, or the name alone if it is spelled so.
fn shown(name: &str, place: &Place) -> String {
    match written(place) {
        spelling if spelling == name => name.into(),
        spelling => format!("{name}={spelling}"),
    }
}

fn definitions(checked: &Checked) -> Vec<String> {
    let all = checked.index().definitions;
    all.iter().map(|it| shown(&it.name, &it.place)).collect()
}

fn references(checked: &Checked) -> Vec<String> {
    let all = checked.index().references;
    all.iter().map(|it| shown(&it.name, &it.place)).collect()
}

/// Where the definition is that the first reference of this kind and name means.
fn target(checked: &Checked, kind: NameKind, name: &str) -> Option<String> {
    let index = checked.index();
    let reference = index
        .references
        .iter()
        .find(|it| it.kind == kind && it.name == name)?;
    let definition = index
        .definitions
        .iter()
        .find(|it| reference.refers_to(it))?;
    Some(definition.place.to_string())
}

fn stretches<'a>(checked: &'a Checked, file: &str, role: Role) -> Vec<&'a str> {
    let source = checked
        .sources()
        .into_iter()
        .find(|source| source.name() == file)
        .unwrap();
    let tokens = checked.tokens(source, &checked.index());
    let wanted = tokens.iter().filter(|token| token.role == role);
    wanted.map(|token| token.span.of(source.text())).collect()
}

#[test]
fn every_way_to_name_a_list_has_its_span() {
    let text = "d4  wild   beast\n---\n1-4  newt\n\n\
        greet :: hail, (who)\n\
        ( wild beast.a.cap) {greet: who = (n <! 2); tone = (x * (n) and)} \\\n\
        [[(d6) + (n)]] ((n) legs) (greet.nonsense)\n";
    let checked = check(&[("a.inv", text)]);
    assert_eq!(
        definitions(&checked),
        ["wild beast=wild   beast", "greet", "who", "n", "tone"]
    );
    assert_eq!(
        references(&checked),
        [
            "who",
            "wild beast",
            "greet",
            "x",
            "n",
            "n",
            "n",
            "greet.nonsense"
        ]
    );
    let table = &checked.index().definitions[0];
    assert_eq!(table.extent.of(text), "d4  wild   beast\n---\n1-4  newt");
}

#[test]
fn names_are_followed_into_every_format() {
    let checked = check(&[
        (
            "a.inv",
            ":load sub/b.json\n:load \"c.md\"\n(origin) (Weather) (loot)",
        ),
        (
            "sub/b.json",
            r##"{"origin": "#[pet:#é#]pet.s# [pet:POP]", "é": ["\"x\""]}"##,
        ),
        (
            "c.md",
            "## Weather\n\n| d2 | Sky |\n|---|---|\n| 1 | (é) |\n| 2 | sun |\n",
        ),
    ]);
    assert_eq!(definitions(&checked), ["origin", "pet", "é", "Weather"]);
    assert_eq!(
        references(&checked),
        [
            "sub/b.json",
            "c.md",
            "origin",
            "Weather",
            "loot",
            "é",
            "pet",
            "pet",
            "é"
        ]
    );
    assert_eq!(
        target(&checked, NameKind::List, "Weather").unwrap(),
        "c.md:1"
    );
    assert_eq!(target(&checked, NameKind::List, "loot"), None);
}

#[test]
fn a_list_named_after_its_file_has_no_spelling_and_a_cell_counts_once() {
    let checked = check(&[("shop.csv", "ware,price\n(gem),5\nrope,1\n")]);
    assert_eq!(definitions(&checked)[0], "shop=");
    assert_eq!(references(&checked), ["gem"]);
}

#[test]
fn broken_lists_still_give_names_and_tokens() {
    let checked = check(&[(
        "a.inv",
        "empty ::\nx :: (empty) (nope) (open -- why\n:load gone.inv",
    )]);
    let codes: Vec<&str> = checked.diagnostics.iter().map(|it| it.code()).collect();
    assert_eq!(codes[..3], ["no-items", "unmatched-bracket", "unreadable"]);
    assert_eq!(definitions(&checked), ["empty", "x"]);
    assert_eq!(stretches(&checked, "a.inv", Role::Name), ["(empty)"]);
    assert_eq!(stretches(&checked, "a.inv", Role::Undefined), ["(nope)"]);
    assert_eq!(stretches(&checked, "a.inv", Role::Comment), ["-- why"]);
}

#[test]
fn broken_rules_still_give_names_and_tokens() {
    let checked = check(&[(
        "a.rules",
        "TO TALE\n10 R [A] [B\nEND\nSAY TALE\nSAY FABLE\n",
    )]);
    assert!(checked.diagnostics.iter().any(|it| it.is_error()));
    assert_eq!(
        target(&checked, NameKind::Procedure, "TALE").unwrap(),
        "a.rules:1"
    );
    assert!(stretches(&checked, "a.rules", Role::Undefined).contains(&"FABLE"));
}

#[test]
fn a_story_reaches_the_stories_and_lists_that_it_uses() {
    let checked = check(&[
        ("a.multiverse", STORY),
        (
            "b.multiverse",
            "use \"a.multiverse\"\ngoal Wave() { strategy { } }",
        ),
        ("names.inv", "\nname :: Ada"),
    ]);
    assert_eq!(checked.sources().len(), 3);
    assert_eq!(
        target(&checked, NameKind::Goal, "Wave").unwrap(),
        "b.multiverse:2"
    );
    assert_eq!(
        target(&checked, NameKind::List, "name").unwrap(),
        "names.inv:2"
    );
    assert_eq!(stretches(&checked, "names.inv", Role::Strong), ["name"]);
    assert!(stretches(&checked, "a.multiverse", Role::Name).contains(&"Wave"));
}

#[test]
fn an_edit_mends_what_its_diagnostic_reports() {
    let cases = [
        (
            "a.inv",
            "weapon :: axe | bow\n{ wepon * 2}",
            "weapon :: axe | bow\n{ weapon * 2}",
        ),
        (
            "a.inv",
            "beast :: yak\n(beast.plural)",
            "beast :: yak\n(beast.s)",
        ),
        ("a.inv", "é :)", "é :\\)"),
        ("a.inv", "a+b :: c", "a+b \\:\\: c"),
        (
            "a.json",
            r##"{"origin": "#beest.s#", "beast": "yak"}"##,
            r##"{"origin": "#beast.s#", "beast": "yak"}"##,
        ),
        (
            "a.json",
            r##"{"origin": "#x.capitalise#", "x": "y"}"##,
            r##"{"origin": "#x.capitalize#", "x": "y"}"##,
        ),
        (
            "a.json",
            r#"{"origin": "no. #1"}"#,
            r#"{"origin": "no. \\#1"}"#,
        ),
        (
            "a.json",
            r#"{"origin": "[sic]"}"#,
            r#"{"origin": "\\[sic\\]"}"#,
        ),
    ];
    for (file, text, expected) in cases {
        let checked = check(&[(file, text)]);
        let mut edits = checked.diagnostics.iter().flat_map(|it| it.edits());
        let edit = edits.next().unwrap_or_else(|| panic!("no edit for {text}"));
        let mut mended = text.to_owned();
        mended.replace_range(edit.place.span.range(), &edit.replacement);
        assert_eq!(mended, expected);
        assert!(!edit.title.is_empty());
        assert!(check(&[(file, &mended)]).diagnostics.is_empty(), "{mended}");
    }
}

#[test]
fn a_broken_import_is_reported_and_its_last_good_version_loaded() {
    let host = MemoryHost::with(&[("b.json", r#"{"beast": "yak"}"#)]);
    let files = [Source::at_path(
        Path::new("a.inv"),
        ":load b.json\n(beasts)",
    )];
    let project = Project::new(&host, &files);
    let mut last_good = LastGoodImports::default();
    let first = project.reload_lists(&mut last_good, ["beasts"]);
    assert!(first.diagnostics.into_vec().is_empty());

    host.write("b.json", "[");
    let second = project.reload_lists(&mut last_good, []);
    let found = second.diagnostics.into_vec();
    assert_eq!(found[0].code(), "json");
    assert!(found[1].message().ends_with("did you mean `beast`?"));
}

#[test]
fn a_broken_procedure_is_reported_and_its_last_good_version_loaded() {
    let host = MemoryHost::default();
    let mut last_good = LastGoodProcedures::default();
    let mut reload = |text: &str| {
        Project::new(&host, &[Source::new("a.rules", text)]).reload_rules(&mut last_good)
    };
    assert!(
        !reload("TO TALE\n10 R [A] [B]\nEND")
            .diagnostics
            .has_errors()
    );
    let broken = reload("TO TALE\n10 R [A] [B\nEND\nSAY TALE");
    assert!(broken.diagnostics.has_errors());
    assert_eq!(broken.compiled.fallbacks.len(), 1);
    assert_eq!(broken.compiled.jobs.len(), 1);
}

const STORY: &str = "use \"b.multiverse\"\nuse \"names.inv\"\n\
    state { person hero { name := `(name)` } }\n\
    goal Start() { strategy { Wave() } }";

const SAMPLES: [(&str, &str); 6] = [
    ("a.inv", include_str!("../../grammars/tavern.inv")),
    ("a.json", include_str!("../../grammars/lighthouse.json")),
    ("a.md", include_str!("../../grammars/fenland.md")),
    ("a.csv", include_str!("../../grammars/market.csv")),
    ("a.rules", include_str!("../../grammars/sentences.rules")),
    (
        "a.multiverse",
        include_str!("../../grammars/ferry.multiverse"),
    ),
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mangled_files_give_spans_that_fit_their_text(
        (file, text) in prop::sample::select(&SAMPLES[..]),
        damage in prop::collection::vec((any::<prop::sample::Index>(), r#"[(){}\[\]#:;|*.\\"é🎲 \n]{0,3}"#), 1..20),
    ) {
        let mut text = text.to_owned();
        for (at, junk) in damage {
            let at = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(at..text.ceil_char_boundary(at + 1), &junk);
        }
        let checked = check(&[(file, &text)]);
        let index = checked.index();
        for definition in &index.definitions {
            prop_assert!(definition.extent.contains(definition.place.span), "{definition:?}");
        }
        let mut done = 0;
        for token in checked.tokens(checked.sources()[0], &index) {
            prop_assert!(done <= token.span.start, "{token:?}");
            prop_assert!(text.get(token.span.range()).is_some(), "{token:?}");
            done = token.span.end;
        }
    }
}
