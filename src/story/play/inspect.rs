//! Looking into a play without changing it.

use super::{Playthrough, nothing_played};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, NearNames};
use crate::story::describe::Describer;
use crate::story::planner::Tree;
use crate::story::state::{WorldState, describe_entities, describe_world};
use crate::story::symbols::Symbol;
use crate::story::why::GoalReasons;
use crate::story::world::{EntityId, Owner};

impl Playthrough {
    /// The whole world; or the entities with this name, type or `name` attribute, and their relationships.
    pub(crate) fn state(&self, wanted: &str) -> Result<WorldState, Diagnostic> {
        let story = &self.story;
        let world = &self.runtime.state.world;
        if wanted.is_empty() {
            return Ok(describe_world(story, world));
        }
        let symbol = story.symbols.find(wanted);
        let answers_to = |&id: &EntityId| {
            let entity = world.entity(id);
            symbol.is_some_and(|symbol| symbol == entity.name || symbol == entity.kind)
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
    pub(crate) fn why(&mut self, wanted: &str) -> Result<Vec<GoalReasons>, Diagnostic> {
        let offered = self.offered()?.to_vec();
        let goals = if wanted.is_empty() {
            let all = self.story.choices();
            all.filter(|goal| !offered.contains(goal)).collect()
        } else if let Ok(number @ 1..) = wanted.parse::<usize>()
            && let Some(&goal) = offered.get(number - 1)
        {
            vec![goal]
        } else {
            self.story.choices_called(wanted)?
        };
        let reasons = goals.into_iter().map(|goal| GoalReasons {
            label: self.story.goal(goal).label.clone(),
            is_offered: offered.contains(&goal),
            strategies: self.runtime.why(&self.story, goal),
        });
        Ok(reasons.collect())
    }
}
