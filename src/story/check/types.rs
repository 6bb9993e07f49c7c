//! Holds each statement, and what it assigns, to the declared types.

use super::Reviewer;
use super::access::Mode;
use super::infer::Known;
use crate::source::Diagnostic;
use crate::source::wording::quoted;
use crate::story::describe::excerpt;
use crate::story::evaluate::span_of;
use crate::story::program::{Action, Code, Op, Statement, Strategy, Type};
use crate::story::syntax::{Node, Update};
use crate::story::world::Value;

/// Male, female and any other.
const GENDERS: usize = 3;

impl<'a> Reviewer<'a> {
    pub(super) fn types(&mut self, strategy: &'a Strategy) {
        for statement in &strategy.statements {
            match &statement.action {
                Action::Assign {
                    target,
                    update,
                    value,
                } => self.assignment(strategy, statement, target, *update, value),
                Action::Narrate(template) => {
                    for path in template.paths() {
                        self.path(strategy, path);
                    }
                }
                Action::AssignGendered { target, words } => {
                    let held = self.infer(strategy, statement, target, Mode::Set);
                    for word in words {
                        self.store(strategy, statement, target, held, word);
                    }
                    if words.len() < GENDERS {
                        self.refuse_empty(strategy, statement, target);
                    }
                }
                Action::Call { .. } => self.call(strategy, statement),
                Action::Show(value) => drop(self.infer(strategy, statement, value, Mode::Read)),
                action => {
                    for code in action.expressions() {
                        let known = self.infer(strategy, statement, code, Mode::Read);
                        let wanted = matches!(action, Action::Query(_)).then_some(Type::Boolean);
                        self.expect(&strategy.source, known, wanted);
                    }
                }
            }
        }
    }

    fn assignment(
        &mut self,
        strategy: &'a Strategy,
        statement: &Statement,
        target: &Code,
        update: Update,
        value: &Code,
    ) {
        let held = self.infer(strategy, statement, target, Mode::Set);
        if update == Update::Set {
            return self.store(strategy, statement, target, held, value);
        }
        self.infer(strategy, statement, value, Mode::Read);
        if let Some(wanted) = held.kind.filter(|&kind| kind != Type::Set) {
            let declared = self.declared(strategy, target, wanted);
            let message = format!("{declared}, but `+=` and `-=` change sets");
            self.wrong_type(
                message,
                &strategy.source,
                held.span,
                "to count, write `x.n := x.n + 1`",
            );
        }
    }

    /// Checks a value that is to replace what `target` holds.
    fn store(
        &mut self,
        strategy: &'a Strategy,
        statement: &Statement,
        target: &Code,
        held: Known,
        value: &Code,
    ) {
        let given = self.infer(strategy, statement, value, Mode::Read);
        if matches!(value, [only] if only.term == Op::Constant(Value::Empty)) {
            self.refuse_empty(strategy, statement, target);
        }
        let Some(wanted) = held.kind.filter(|&kind| kind != Type::Set) else {
            return;
        };
        let is_rolled = matches!(value, [only] if matches!(only.term, Op::Rolled(_)));
        match (given.kind, wanted) {
            (Some(Type::Set), _) if given.is_declared => {}
            (Some(Type::String), Type::Number | Type::Boolean)
            | (Some(Type::Number), Type::String)
                if is_rolled => {}
            (Some(kind), _) if kind != wanted => {
                let declared = self.declared(strategy, target, wanted);
                let message = format!(
                    "{declared}, but is given {}",
                    kind.describe(&self.story.symbols)
                );
                self.wrong_type(
                    message,
                    &strategy.source,
                    given.span,
                    "change the value, or the declaration",
                );
            }
            _ => {}
        }
    }

    fn declared(&self, strategy: &Strategy, target: &Code, kind: Type) -> String {
        let written = quoted(&excerpt(&strategy.source, span_of(target)));
        format!(
            "{written} is declared as {}",
            kind.describe(&self.story.symbols)
        )
    }

    /// For a statement that may leave `target` empty.
    fn refuse_empty(&mut self, strategy: &'a Strategy, statement: &Statement, target: &Code) {
        let Some((
            Node {
                term: Op::Attribute(attribute),
                ..
            },
            owner,
        )) = target.split_last()
        else {
            return;
        };
        if let Some(Type::Entity(kind)) = self.infer(strategy, statement, owner, Mode::Read).kind
            && self.story.schema.requires(kind, *attribute)
        {
            let message = format!(
                "{} is required, so it cannot be empty",
                self.story.quoted(*attribute)
            );
            self.diagnostics.push(
                Diagnostic::error("missing-attribute", message)
                    .at(strategy.source.place(statement.span), "")
                    .hint("give it a value, or take `required` out of the `type`"),
            );
        }
    }
}
