//! Holds a subgoal's arguments to the types of the goal's parameters.

use super::Reviewer;
use super::access::Mode;
use super::infer::Known;
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Severity};
use crate::story::describe::excerpt;
use crate::story::program::{Action, GoalId, Op, Statement, Strategy, Type};
use crate::story::syntax::Node;

const MAX_NAMED_ARGUMENTS: usize = 3;

impl<'a> Reviewer<'a> {
    /// Of all that [`Self::types`] finds, only this can be amiss where no type is declared.
    pub(super) fn calls(&mut self, strategy: &'a Strategy) {
        for statement in &strategy.statements {
            self.call(strategy, statement);
        }
    }

    pub(super) fn call(&mut self, strategy: &'a Strategy, statement: &Statement) {
        let Action::Call {
            goal, arguments, ..
        } = &statement.action
        else {
            return;
        };
        let infer = |code: &Vec<Node<Op>>| self.infer(strategy, statement, code, Mode::Read);
        let given: Vec<Known> = arguments.iter().map(infer).collect();
        if let Some(goal) = *goal {
            self.arguments(strategy, statement, goal, &given);
        }
    }

    /// The wrong number of arguments is found with the names.
    fn arguments(
        &mut self,
        strategy: &Strategy,
        statement: &Statement,
        first: GoalId,
        given: &[Known],
    ) {
        let story = self.story;
        let mut goals = story
            .namesakes(Some(first))
            .filter(|(_, goal)| goal.parameters.len() == given.len())
            .peekable();
        let Some(&(id, goal)) = goals.peek() else {
            return;
        };
        let fits = |known: &Known, kind| {
            known
                .kind
                .is_none_or(|given| given == Type::Set || given == Type::Entity(kind))
        };
        if goals.any(|(_, goal)| {
            given
                .iter()
                .zip(&goal.parameters)
                .all(|(known, parameter)| fits(known, parameter.kind))
        }) {
            return;
        }
        let misfits: Vec<_> = given
            .iter()
            .zip(&goal.parameters)
            .filter(|(known, parameter)| !fits(known, parameter.kind))
            .collect();
        let is_declared = |kind| story.schema.of_entity(kind).is_some();
        let breaks_declaration = misfits.iter().any(|(known, parameter)| {
            is_declared(parameter.kind)
                || matches!(known.kind, Some(Type::Entity(kind)) if is_declared(kind))
        });
        let severity = if breaks_declaration || self.is_strict {
            Severity::Error
        } else {
            Severity::Warning
        };
        self.diagnostics.push_with(severity, || {
            let said = misfits.iter().filter_map(|(known, parameter)| {
                let written = quoted(&excerpt(&strategy.source, known.span));
                let kind = known.kind?.describe(&story.symbols);
                Some(format!(
                    "{written} is {kind}, not of type {}",
                    story.quoted(parameter.kind)
                ))
            });
            let message = format!(
                "wrong arguments for {}: {}",
                story.quoted(goal.name),
                series(said, MAX_NAMED_ARGUMENTS)
            );
            Diagnostic::new(severity, "wrong-arguments", message)
                .at(
                    strategy.source.place(statement.span),
                    "so this always fails",
                )
                .at(goal.place.clone(), "the goal")
                .hint(format!("it is `{}`", story.signature(id)))
        });
    }
}
