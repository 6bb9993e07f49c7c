//! A story as far as it has been told, for a front end that shows all of it at once.

use serde::Serialize;

use super::show;
use crate::session::Session;
use crate::session::reply::{Menu, Scene};
use crate::source::Language;

#[derive(Serialize)]
pub(crate) struct Transcript {
    title: String,
    scenes: Vec<Scene>,
    /// The last move: a goal's label, or what was typed.
    chosen: Option<String>,
    /// None if looking for the goals was interrupted.
    menu: Option<Menu>,
}

impl Session {
    /// None unless the language in use has a story in play.
    pub(crate) fn transcript(&mut self) -> Option<Transcript> {
        if self.language() != Language::Story {
            return None;
        }
        let playthrough = self.languages.story.playthrough.as_mut()?;
        // A preview leaves its own seed behind, and the goals on offer depend on it.
        playthrough.set_scene_seed(self.settings.generator.clone().bits());
        let chosen = playthrough.moves().next_back().map(|made| made.text());
        Some(Transcript {
            title: playthrough.story().title().to_owned(),
            scenes: playthrough
                .narration()
                .filter_map(Scene::from_html)
                .collect(),
            chosen: chosen.map(str::to_owned),
            menu: show::on_offer(playthrough).ok(),
        })
    }
}
