//! Looking into a play without changing it.

use super::{Playthrough, nothing_played};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, NearNames};
use crate::story::outline::{Describer, Row};
use crate::story::planner::Tree;
use crate::story::state::{describe_entities, describe_world};
use crate::story::symbols::Symbol;
use crate::story::world::{EntityId, Owner};

impl Playthrough {
    /// The whole world; or the entities with this name, type or `name` attribute, and their relationships.
    pub(crate) fn state(&self, wanted: &str) -> Result<Vec<Row>, Diagnostic> {
        let story = &self.story;
        let world = &self.runtime.state.world;
        if wanted.is_empty() {
            return Ok(describe_world(story, world));
        }
        let symbol = story.symbols.find(wanted);
        let answers_to = |&id: &EntityId| {
            [world.entity(id).name, world.entity(id).kind]
                .map(Some)
                .contains(&symbol)
                || world.get(Owner::Entity(id), Symbol::NAME).string() == Some(wanted)
                || Describer::new(story, world).entity(id) == wanted
        };
        let entities: Vec<EntityId> = match symbol.and_then(|name| self.entity_called(name)) {
            Some(entity) => vec![entity],
            None => world
                .entities()
                .map(|(id, _)| id)
                .filter(answers_to)
                .collect(),
        };
        if !entities.is_empty() {
            return Ok(describe_entities(story, world, &entities));
        }
        let error = Diagnostic::error(
            "unbound",
            format!("no entity or type is called {}", quoted(wanted)),
        );
        Err(
            error.hint(match NearNames::new(self.entity_names()).closest(wanted) {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None => "`:state` alone shows them all".into(),
            }),
        )
    }

    /// The goals, strategies and bindings of the last scene.
    pub(crate) fn tree(&self) -> Result<&Tree, Diagnostic> {
        self.history
            .iter()
            .map(|entry| &entry.scene.tree)
            .rfind(|tree| !tree.branches.is_empty())
            .ok_or_else(nothing_played)
    }

    /// Where each strategy of a goal fails. With no goal named, that for every goal that is not on offer.
    pub(crate) fn why(&mut self, wanted: &str) -> Result<Vec<Row>, Diagnostic> {
        let offered = self.offered()?.to_vec();
        let goals = match wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| offered.get(number.checked_sub(1)?))
        {
            Some(&goal) => vec![goal],
            None if wanted.is_empty() => self
                .story
                .choices()
                .filter(|goal| !offered.contains(goal))
                .collect(),
            None => self.story.choices_called(wanted)?,
        };
        Ok(goals
            .into_iter()
            .flat_map(|goal| self.runtime.why(&self.story, goal, offered.contains(&goal)))
            .collect())
    }
}
