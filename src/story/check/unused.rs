//! Types that no entity has, attributes that are read but never set, and goals that are never called.

use foldhash::HashSet;

use super::Reviewer;
use super::access::{Access, Holder, Mode};
use crate::source::{Diagnostic, Severity, Source};
use crate::story::program::{Action, Binding, GoalId, Story};
use crate::story::symbols::Symbol;
use crate::story::syntax::Direction;

impl Reviewer<'_> {
    pub(super) fn unused(&mut self) {
        // With nothing for a reader to choose, this is a package: the story that uses it brings the rest.
        if self.story.choices().next().is_none() && self.story.entities.is_empty() {
            return;
        }
        let kinds = self.unknown_types();
        self.never_set(&kinds);
        self.never_called();
    }

    /// Gives the types that are known.
    fn unknown_types(&mut self) -> HashSet<Symbol> {
        let story = self.story;
        let declared = story.strategies().flat_map(|strategy| {
            strategy
                .declared
                .clone()
                .filter_map(|slot| strategy.slots[slot as usize])
        });
        let kinds: HashSet<Symbol> = declared
            .chain(story.entities.iter().copied())
            .map(|entity| entity.kind)
            .collect();
        let mut review = |source: &Source, binding: &Binding| {
            if !kinds.contains(&binding.kind) && story.schema.of_entity(binding.kind).is_none() {
                self.diagnostics.push_with(Severity::Warning, || {
                    let warning = Diagnostic::warning(
                        "unknown-type",
                        format!("no entity has the type {}", story.quoted(binding.kind)),
                    );
                    let wrong = story.symbols.name(binding.kind);
                    let advice = "declare one, in `state` or in a strategy";
                    story.suggest(
                        warning.at(source.place(binding.span), ""),
                        wrong,
                        kinds.iter().copied(),
                        advice,
                    )
                });
            }
        };
        for goal in &story.goals {
            for parameter in &goal.parameters {
                review(&goal.place.source, parameter);
            }
            for strategy in &goal.strategies {
                let queried = &strategy.slots[strategy.declared.end as usize..];
                for binding in queried.iter().flatten() {
                    review(&strategy.source, binding);
                }
            }
        }
        kinds
    }

    fn never_set(&mut self, kinds: &HashSet<Symbol>) {
        let story = self.story;
        let sets = || {
            self.accesses
                .iter()
                .filter(|access| access.mode == Mode::Set)
        };
        let set: HashSet<(Holder, Symbol)> = sets()
            .map(|access| (access.holder, access.attribute))
            .collect();
        let on_entities: HashSet<Symbol> = sets()
            .filter(|access| matches!(access.holder, Holder::Entity(_)))
            .map(|access| access.attribute)
            .collect();
        let is_set = |holder, attribute| match holder {
            Holder::Entity(None) => on_entities.contains(&attribute),
            Holder::Entity(Some(kind)) if !kinds.contains(&kind) => true,
            Holder::Entity(_) => {
                set.contains(&(holder, attribute))
                    || set.contains(&(Holder::Entity(None), attribute))
            }
            Holder::Link(_) => set.contains(&(holder, attribute)),
        };
        let mut reported = HashSet::default();
        for &Access {
            holder,
            attribute,
            mode,
            source,
            span,
        } in &self.accesses
        {
            let is_pronoun = mode == Mode::Narrated && attribute.pronoun().is_some();
            if is_set(holder, attribute)
                || (is_pronoun && is_set(holder, Symbol::GENDER))
                || !reported.insert((holder, attribute))
            {
                continue;
            }
            self.diagnostics.push_with(Severity::Warning, || {
                let name = story.quoted(attribute);
                let whose = match holder {
                    Holder::Entity(Some(kind)) => format!(" on any {}", story.quoted(kind)),
                    Holder::Entity(None) => String::new(),
                    Holder::Link(direction) => {
                        format!(" on any `{}` relationship", direction.arrow())
                    }
                };
                let message = if is_pronoun {
                    format!("{name} needs a `gender`, which is never set{whose}")
                } else {
                    format!("{name} is read but never set{whose}")
                };
                let warning = Diagnostic::warning("never-set", message)
                    .at(source.place(span), "so this is always empty");
                match [Direction::Mutual, Direction::OneWay]
                    .into_iter()
                    .find(|&way| is_set(Holder::Link(way), attribute))
                {
                    Some(way) => warning.hint(format!("it is set on `(a{}b)`", way.arrow())),
                    None => story.suggest(
                        warning,
                        story.symbols.name(attribute),
                        set.iter().map(|&(_, name)| name),
                        "set it somewhere, or mend the name",
                    ),
                }
            });
        }
    }

    fn never_called(&mut self) {
        let story = self.story;
        let mut waiting: Vec<GoalId> = story.choices().collect();
        if waiting.is_empty() {
            return;
        }
        let mut reached: HashSet<GoalId> = waiting.iter().copied().collect();
        let mut called = HashSet::default();
        while let Some(id) = waiting.pop() {
            for callee in story.callees(id).filter(|&callee| called.insert(callee)) {
                waiting.extend(
                    story
                        .namesakes(Some(callee))
                        .map(|(id, _)| id)
                        .filter(|&id| reached.insert(id)),
                );
            }
        }
        // A package may offer more than this story needs.
        let is_own = |source: &Source| {
            story
                .state
                .last()
                .is_some_and(|main| main.source.is(source))
        };
        for (_, goal) in story
            .goals()
            .filter(|(id, goal)| !reached.contains(id) && is_own(&goal.place.source))
        {
            self.diagnostics.push_with(Severity::Warning, || {
                Diagnostic::warning("unused", format!("the goal {} is never called", story.quoted(goal.name)))
                    .at(goal.place.clone(), "")
                    .hint("a goal with parameters is not on the menu: call it from one that is, or remove it")
            });
        }
    }
}

impl Story {
    fn callees(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        let statements = self
            .goal(goal)
            .strategies
            .iter()
            .flat_map(|strategy| &strategy.statements);
        statements.filter_map(|statement| {
            if let Action::Call { goal, .. } = statement.action {
                goal
            } else {
                None
            }
        })
    }
}
