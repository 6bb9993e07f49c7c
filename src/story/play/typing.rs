//! Help with a line that is still being typed: what its words are, and what may come next.

use super::Playthrough;
use crate::source::{Role, Span};
use crate::story::symbols::Symbol;
use crate::story::syntax::{GENDERED, Kind, Vocabulary, complete, lex};
use crate::story::world::Owner;

impl Vocabulary for Playthrough {
    fn names(&self) -> Vec<&str> {
        [self.entity_names(), self.goal_names()].concat()
    }

    fn attributes(&self, path: &str) -> Vec<&str> {
        self.attribute_names(path)
    }
}

impl Playthrough {
    /// The stretches of a line that have a meaning, in order.
    pub(crate) fn highlight(&self, line: &str) -> Vec<(Span, Role)> {
        if self.means_goal(line.trim()) {
            return vec![(Span::new(0, line.len()), Role::Name)];
        }
        if !self.labels_starting(line).is_empty() {
            return Vec::new();
        }
        let tokens = lex(line);
        let kind_at = |at: usize| tokens.get(at).map(|&(kind, _)| kind);
        let mut bound_here = foldhash::HashSet::default();
        for (&(before, _), &(_, span)) in tokens.iter().zip(tokens.iter().skip(1)) {
            if before == Kind::Name {
                bound_here.insert(span.of(line));
            }
        }
        let mut highlights = Vec::new();
        for (at, &(kind, span)) in tokens.iter().enumerate() {
            let before = at.checked_sub(1).and_then(kind_at);
            let role = match (before, kind, kind_at(at + 1)) {
                // Attributes and types need no declaration.
                (Some(Kind::Dot), Kind::Name, _)
                | (_, Kind::Name, Some(Kind::Update(_) | Kind::Name)) => None,
                (Some(Kind::Update(_)), Kind::Name, Some(Kind::Open))
                    if span.of(line) == GENDERED =>
                {
                    Some(Role::Keyword)
                }
                (_, Kind::Name, next) => {
                    let name = span.of(line);
                    let is_defined = bound_here.contains(name) || self.is_defined(name, next);
                    Some(if is_defined {
                        Role::Name
                    } else {
                        Role::Undefined
                    })
                }
                _ => kind.role(),
            };
            highlights.extend(role.map(|role| (span, role)));
        }
        highlights
    }

    /// Whether a name is an entity's or, before a bracket, a goal's.
    fn is_defined(&self, name: &str, next: Option<Kind>) -> bool {
        self.story.symbols.find(name).is_some_and(|name| {
            let is_goal = next == Some(Kind::Open) && self.story.goal_ids.contains_key(&name);
            is_goal || self.entity_called(name).is_some()
        })
    }

    /// Where the text to replace starts, and what may replace it.
    pub(crate) fn complete(&self, before_cursor: &str) -> (usize, Vec<&str>) {
        let labels = self.labels_starting(before_cursor);
        let (start, mut words) = complete(before_cursor, self);
        if start > 0 && !labels.is_empty() {
            return (0, labels);
        }
        words.extend(labels);
        words.sort_unstable();
        words.dedup();
        (start, words)
    }

    /// Of the goals on offer, if that is known.
    fn labels_starting(&self, start: &str) -> Vec<&str> {
        let goals = self
            .story
            .choices()
            .filter(|goal| self.menu.as_ref().is_none_or(|menu| menu.contains(goal)));
        goals
            .map(|goal| self.story.goal(goal).label.as_str())
            .filter(|label| label.starts_with(start))
            .collect()
    }

    /// The names that are bound, and the types that entities have.
    pub(crate) fn entity_names(&self) -> Vec<&str> {
        let kinds = self
            .runtime
            .state
            .world
            .entities()
            .map(|(_, entity)| &entity.kind);
        self.sorted(
            self.names
                .keys()
                .chain(self.story.names.keys())
                .chain(kinds)
                .copied(),
        )
    }

    pub(crate) fn goal_names(&self) -> Vec<&str> {
        self.sorted(self.story.goals.iter().map(|goal| goal.name))
    }

    /// The attributes of what a path such as `hero.mother` leads to. With no path, those of relationships;
    /// with one that leads nowhere yet, those of any entity.
    fn attribute_names(&self, path: &str) -> Vec<&str> {
        let world = &self.runtime.state.world;
        let mut steps = path.split('.').map(|step| self.story.symbols.find(step));
        let first = steps
            .next()
            .flatten()
            .and_then(|name| self.entity_called(name));
        let owners: Vec<Owner> = match steps.fold(first, |entity, step| {
            world.get(Owner::Entity(entity?), step?).entity()
        }) {
            Some(entity) => vec![Owner::Entity(entity)],
            None if path.is_empty() => world.links().into_iter().map(Owner::Link).collect(),
            None => world.entities().map(|(id, _)| Owner::Entity(id)).collect(),
        };
        self.sorted(
            owners
                .into_iter()
                .flat_map(|owner| world.attributes(owner))
                .map(|&(name, _)| name),
        )
    }

    fn sorted(&self, symbols: impl Iterator<Item = Symbol>) -> Vec<&str> {
        let mut names: Vec<&str> = symbols
            .map(|symbol| self.story.symbols.name(symbol))
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
