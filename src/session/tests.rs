//! Whole sessions on the host in memory: no disk, no clock and no waiting.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::{Refresh, Reply, Session};
use crate::host::{Host, MemoryHost};
use crate::source::limits::Limits;
use crate::view::Screen;

const STORY: &str = r#"
use "lib/cards.inv"
use "lib/cast.multiverse"
goal knock() "Knock" { strategy { ?= door.open == empty  door.open := true  "It opens." } }
goal enter() "Go in" { strategy { ?= door.open == true  "Inside at last." } }
"#;

fn project() -> MemoryHost {
    MemoryHost::with(&[
        ("deck.inv", ":load lib/cards.inv\ngreeting :: hello"),
        ("lib/cards.inv", "card :: ace | king"),
        ("lib/cast.multiverse", "state { thing door { } }"),
        ("bird.rules", "TO BIRD\nR [BIRD] [a wren]\nEND"),
        ("door.multiverse", STORY),
    ])
}

struct Player(Session);

impl Player {
    fn new(host: &MemoryHost, seed: &str) -> Self {
        let host = Arc::new(host.clone());
        Self(Session::new(host, seed.into(), None, Limits::default()))
    }

    /// Types a line that must be no error, and gives all that is shown.
    #[track_caller]
    fn enter(&mut self, line: &str) -> String {
        let reply = self.0.enter(line);
        assert!(!reply.has_errors(), "{line}: {}", shown(&reply));
        shown(&reply)
    }

    /// What the watcher would show.
    fn refresh(&mut self) -> String {
        shown(&self.0.refresh(Refresh::IfStampChanged))
    }
}

fn shown(reply: &Reply) -> String {
    let text = Screen::default().draw_all(reply, None);
    text.trim().to_owned()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[test]
fn three_languages_are_played_reloaded_saved_and_resumed() {
    let host = project();
    let mut first = Player::new(&host, "1");
    first.enter(":load deck.inv");
    let mut cards = [first.enter("{card}"), first.enter("{card}")];
    cards.sort();
    assert_eq!(cards, ["ace", "king"]);
    first.enter(":load bird.rules");
    assert_eq!(first.enter("BIRD"), "a wren");
    assert_has(&first.enter(":load door.multiverse"), "Knock");
    assert_has(&first.enter("1"), "It opens.");

    assert_eq!(first.refresh(), "");
    host.write("lib/cards.inv", "card :: ace | king | queen");
    host.write("bird.rules", "TO BIRD\nR [BIRD] [a rook]\nEND");
    host.write("door.multiverse", STORY.replace("at last", "again"));
    let report = first.refresh();
    assert_has(&report, "lib/cards.inv reloaded: card changed");
    assert_has(&report, "bird.rules reloaded");
    assert_has(&report, "door.multiverse and lib/cards.inv reloaded");

    first.enter(":save ~/game.json");
    let saved = host.read(Path::new("/home/game.json")).unwrap();
    assert_has(saved.text(), r#""../project/deck.inv""#);
    let mut resumed = Player::new(&host, "another seed");
    resumed.enter(":open ~/game.json");

    for player in [&mut first, &mut resumed] {
        assert_has(&player.enter("1"), "Inside again.");
        player.enter(":lang rules");
        assert_eq!(player.enter("BIRD"), "a rook");
        player.enter(":lang invocat");
        assert_eq!(player.enter("(greeting) {card}"), "hello queen");
    }
    assert_eq!(first.enter("[[d1000000]]"), resumed.enter("[[d1000000]]"));
}

#[test]
fn a_kept_session_is_locked_and_sees_edits_made_between_runs() {
    let host = project();
    let file = Path::new("game.json");
    let mut first = Player::new(&host, "1");
    assert!(first.0.keep_in(file).unwrap().is_none());
    first.enter(":load deck.inv");
    first.enter("{card}{card}");

    let mut second = Player::new(&host, "2");
    assert_has(second.0.keep_in(file).unwrap_err().message(), "in use");
    drop(first);
    host.write("lib/cards.inv", "card :: ace | king | queen");
    let opening = second.0.keep_in(file).unwrap().unwrap();
    assert_has(&shown(&opening), "card changed");
    assert_eq!(second.enter("{card}"), "queen");
}

#[test]
fn a_missing_file_is_believed_only_after_a_while() {
    let host = project();
    let mut player = Player::new(&host, "1");
    player.enter(":load lib/cards.inv");
    host.remove("lib/cards.inv");
    assert_eq!(player.refresh(), "");
    host.advance_clock(Duration::from_millis(100));
    assert_eq!(player.refresh(), "");
    host.advance_clock(Duration::from_secs(1));
    assert_has(&player.refresh(), "cannot read `lib/cards.inv`");
    host.write("lib/cards.inv", "card :: ace | king");
    assert_eq!(player.refresh(), "lib/cards.inv is back, unchanged");
}
