//! Entities that are declared without an attribute that their type requires.

use foldhash::HashSet;

use super::Reviewer;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Severity};
use crate::story::program::{Action, Op, Referent, Strategy, Type};
use crate::story::symbols::Symbol;
use crate::story::syntax::Update;

impl Reviewer<'_> {
    /// `together` is one strategy, or the `state` of every file. The entity's own block need not be what
    /// sets the attribute.
    pub(super) fn required(&mut self, together: &[Strategy]) {
        let story = self.story;
        let statements = together.iter().flat_map(|strategy| &strategy.statements);
        let set: HashSet<_> = statements
            .filter_map(|statement| set_by(&statement.action))
            .collect();
        for strategy in together {
            for &(entity, span) in &strategy.entities {
                let Some(Type::Entity(kind)) = self.referent(strategy, entity) else {
                    continue;
                };
                for (attribute, declaration) in story.schema.required(kind) {
                    if set.contains(&(entity, *attribute)) {
                        continue;
                    }
                    self.diagnostics.push_with(Severity::Error, || {
                        let message = format!(
                            "{} has no {}, which the type {} requires",
                            quoted(span.of(strategy.source.text())),
                            story.quoted(*attribute),
                            story.quoted(kind)
                        );
                        let name = story.symbols.name(*attribute);
                        Diagnostic::error("missing-attribute", message)
                            .at(strategy.source.place(span), "")
                            .at(declaration.clone(), "required here")
                            .hint(format!("add `{name} := …` to its block"))
                    });
                }
            }
        }
    }
}

/// The attribute of a named entity to which the action gives a value.
fn set_by(action: &Action) -> Option<(Referent, Symbol)> {
    let is_removal = matches!(
        action,
        Action::Assign {
            update: Update::Remove,
            ..
        }
    );
    let [owner, attribute] = action.target().filter(|_| !is_removal)? else {
        return None;
    };
    let Op::Attribute(attribute) = attribute.term else {
        return None;
    };
    match &owner.term {
        Op::Slot(slot) => Some((Referent::Slot(*slot), attribute)),
        Op::Constant(value) => Some((Referent::Entity(value.entity()?), attribute)),
        _ => None,
    }
}
