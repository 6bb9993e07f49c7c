//! What the story tests share.

use std::collections::BTreeMap;

use std::path::Path;

use super::{AutoPlayer, Playthrough, Prose, Record, Story, Strictness};
use crate::chance::Generator;
use crate::host::MemoryHost;
use crate::session::{Entry, Reply};
use crate::source::limits::Limits;
use crate::source::{Diagnostics, Source};
use crate::view::Screen;

pub(super) fn limits(max_steps: u64) -> Limits {
    Limits {
        max_steps,
        ..Limits::default()
    }
}

pub(super) fn load(
    text: &str,
    beside: &[(&str, &str)],
    strictness: Strictness,
) -> (Story, Diagnostics) {
    Story::load(
        &[Source::at_path(Path::new("t.multiverse"), text)],
        &MemoryHost::with(beside),
        strictness,
    )
}

pub(super) fn story_with(text: &str, beside: &[(&str, &str)]) -> Story {
    let (story, diagnostics) = load(text, beside, Strictness::Play);
    assert!(
        !diagnostics.has_errors(),
        "{text}\n{:#?}",
        messages(diagnostics)
    );
    story
}

pub(super) fn story(text: &str) -> Story {
    story_with(text, &[])
}

/// `line: message` for each diagnostic.
pub(super) fn messages(diagnostics: Diagnostics) -> Vec<String> {
    diagnostics
        .into_vec()
        .iter()
        .map(|it| format!("{}: {}", it.line().unwrap_or(0), it.message()))
        .collect()
}

pub(super) fn play(text: &str) -> Playthrough {
    Playthrough::resume(story(text), &Record::fresh(1), &limits(100_000)).unwrap()
}

/// How often each text comes of playing the goal `g` in so many runs. A refusal is `-`.
pub(super) fn tally(story: &Story, runs: u64) -> BTreeMap<String, usize> {
    let mut player = AutoPlayer::new(story, &limits(1_000_000));
    let mut tally = BTreeMap::new();
    for key in 0..runs {
        player.open(Generator::from_key(key)).unwrap();
        let text = player.choose("g").map_or("-".into(), |scene| {
            Prose::from_html(&scene.html).text().to_owned()
        });
        *tally.entry(text).or_default() += 1;
    }
    tally
}

/// Every text that the goal `g` gives in forty runs.
pub(super) fn outcomes(text: &str) -> Vec<String> {
    tally(&story(text), 40).into_keys().collect()
}

/// As a pipe shows them.
pub(super) fn drawn(entries: impl IntoIterator<Item = Entry>) -> String {
    Screen::default().draw_all(&Reply::from_iter(entries), None)
}
