//! What a reload keeps and what it changes.

use invocat::{Reply, Session};

use crate::harness::Folder;

/// A session of the library, with one file loaded from a folder of its own.
pub(crate) struct Fixture {
    pub(crate) folder: Folder,
    pub(crate) session: Session,
    name: &'static str,
}

impl Fixture {
    pub(crate) fn new(source: &str) -> Self {
        Self::named("main.inv", source)
    }

    fn named(name: &'static str, source: &str) -> Self {
        let folder = Folder::new().with(name, source);
        let mut session = Session::new("1");
        session.enter(&format!(":load {}", folder.path(name).display()));
        Self {
            folder,
            session,
            name,
        }
    }

    pub(crate) fn enter(&mut self, line: &str) -> String {
        self.session.enter(line).output().trim_end().to_owned()
    }

    pub(crate) fn enter_all(&mut self, lines: &[String]) {
        for line in lines {
            self.enter(line);
        }
    }

    pub(crate) fn save(&mut self, source: &str) -> Reply {
        self.folder.write(self.name, source);
        self.session.enter(":reload")
    }
}

#[test]
fn it_names_what_changed_and_prints_no_output() {
    let reply = Fixture::new("a :: 1\nb :: 2\nc :: 3\n(a)")
        .save("-- moved\nb   ::   2\na :: 1 | 9\nd :: 4\n(a)");
    assert!(
        reply
            .remarks()
            .contains("main.inv reloaded: a changed, d added, c removed\n")
    );
    assert_eq!(reply.output(), "");
}

#[test]
fn drawn_items_stay_drawn_and_new_ones_join() {
    let mut fixture = Fixture::new("c :: a | b");
    fixture.enter("{c}{c}");
    fixture.save("c\n---\nnew\n5  b\na\na");
    assert_eq!(fixture.enter("{c}{c}"), "new{c}");
}

#[test]
fn a_selection_keeps_its_value_until_its_own_statement_changes() {
    let mut fixture = Fixture::new("n :: old\nk <! {n}\nhand :! (k) | x\n(p <! (k))");
    fixture.save("n :: old | new\nk <! {n} -- a comment\nhand :! (k) | x\nand (p <! (k))");
    assert_eq!(fixture.enter("(k) (hand @ 1) (p) (n)"), "old old old new");
    fixture.save("n :: old\nk <! {n}!\nhand :! (k) | x\n(p <! (k)?)");
    assert_eq!(
        fixture.enter("(k) (hand @ 1) (p) (n)"),
        "old! old! old!? (n)"
    );
}

#[test]
fn a_new_selection_draws_from_what_is_left() {
    let mut fixture = Fixture::new("c :: a | b");
    let drawn = fixture.enter("{c}");
    fixture.save("c :: a | b\nk <! {c}");
    assert_eq!(
        fixture.enter("(k){c}"),
        if drawn == "a" { "b{c}" } else { "a{c}" }
    );
}

#[test]
fn a_typed_name_stays_until_the_files_definition_is_edited() {
    let mut fixture = Fixture::new("x :: file\ny :: 1");
    fixture.enter("x :: typed\nz :: mine");
    fixture.save("x :: file\ny :: 2");
    assert_eq!(fixture.enter("(x) (z)"), "typed mine");
    fixture.save("x :: edited\nz :: theirs");
    assert_eq!(fixture.enter("(x) (z)"), "edited theirs");
    fixture.save("x :: file");
    assert_eq!(fixture.enter("(x) (z)"), "file (z)");
}

#[test]
fn a_broken_statement_keeps_its_last_good_version_and_its_pool() {
    let mut fixture = Fixture::new("c :: a | b\nk <! [[d1000000]]\nx :: 1");
    let drawn = fixture.enter("{c}");
    let kept = fixture.enter("(k)");
    for other in ["2", "3"] {
        assert_eq!(
            fixture
                .save(&format!("c ::\nk <!\nx :: {other}"))
                .diagnostics()
                .count(),
            2
        );
        assert_eq!(
            fixture.enter("(c) (k) (x)"),
            format!("{} {kept} {other}", if drawn == "a" { "b" } else { "a" })
        );
    }
    fixture.save(&format!("c :: {drawn} | z"));
    assert_eq!(fixture.enter("{c}{c}"), "z{c}");
}

#[test]
fn a_broken_import_keeps_its_last_good_version() {
    let mut fixture = Fixture::named("g.json", r#"{"x": "good"}"#);
    assert_eq!(fixture.save(r#"{"x": "bad", "#).diagnostics().count(), 1);
    assert_eq!(fixture.enter("(x)"), "good");
}

#[test]
fn an_empty_or_missing_file_loses_nothing() {
    let source = "c :: a\nk <! [[d1000000]]\nx :: file";
    let mut fixture = Fixture::new(source);
    let kept = fixture.enter("x :: typed\n{c}(k)");
    fixture.save("");
    assert_eq!(fixture.enter("(k)"), "(k)");
    std::fs::remove_file(fixture.folder.path("main.inv")).unwrap();
    assert!(
        fixture
            .session
            .enter(":reload")
            .remarks()
            .contains("nothing is lost")
    );
    fixture.save(source);
    assert_eq!(fixture.enter("a(k) {c} (x)"), format!("{kept} {{c}} typed"));
}

#[test]
fn undo_passes_over_a_reload_and_keeps_the_edit() {
    let mut fixture = Fixture::new("c :: a\nx :: 1");
    fixture.enter("x :: typed");
    fixture.enter("{c}");
    fixture.save("c :: 0  new | a\nx :: 1\ny :: 2");
    fixture.enter(":undo 2");
    assert_eq!(fixture.enter(":roll 1 (c) (x) (y)"), "a 1 2");
    fixture.enter(":redo 2");
    assert_eq!(fixture.enter("(c) (x)"), "(c) typed");
}

#[test]
fn a_roll_from_before_a_reload_can_still_be_revised() {
    let mut fixture = Fixture::new("n :: a | b | c | d\ns :: (n)-{n}");
    let first = fixture.enter("(s)");
    fixture.save("s :: (n)-{n}\nn :: z | d | c | b | a");
    let second = fixture.enter(":reroll 2");
    assert!(first[..1] != second[..1] && first[1..] == second[1..]);
}

#[test]
fn only_an_edit_changes_pinned_text() {
    let mut fixture = Fixture::new("c :: a | b | c | d\nx :: old");
    let pinned = fixture.enter(":pin {c}{c} [[d1000000]] (x)");
    assert_eq!(fixture.enter("{c}{c}{c}{c}").len(), 4);
    assert_eq!(
        fixture
            .save("c :: a | b | c | d\nx :: new")
            .output()
            .trim_end(),
        pinned.replace("old", "new")
    );
    fixture.enter(":unpin");
    assert_eq!(fixture.save("x :: newer").output(), "");
}
