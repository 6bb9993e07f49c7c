//! Arranges the expressions of a statement, and reports those that cannot stand where they do.

use chumsky::span::SimpleSpan;

use super::assemble::Assembler;
use super::expression::arrange;
use super::{Expression, Form, Node, Term};

impl Assembler<'_> {
    pub(super) fn arranged(&mut self, form: Form<SimpleSpan>) -> Option<Form<Expression>> {
        Some(match form {
            Form::Assignment {
                target,
                update,
                value,
            } => {
                let target = self.target(target);
                let value = self.value(value);
                Form::Assignment {
                    target: target?,
                    update,
                    value: value?,
                }
            }
            Form::Gendered {
                target,
                update,
                words,
            } => {
                let target = self.target(target);
                let words: Vec<_> = words.into_iter().map(|run| self.value(run)).collect();
                Form::Gendered {
                    target: target?,
                    update,
                    words: words.into_iter().collect::<Option<_>>()?,
                }
            }
            Form::Relationship(pair) => Form::Relationship(self.pair(pair)?),
            Form::Query {
                parameters,
                every,
                some,
            } => {
                let is_written = [every.is_some(), some.is_some()];
                let every = every.and_then(|run| self.value(run));
                let some = some.and_then(|run| self.value(run));
                if [every.is_some(), some.is_some()] != is_written {
                    return None;
                }
                Form::Query {
                    parameters,
                    every,
                    some,
                }
            }
            Form::Subgoal { name, arguments } => {
                let arguments: Vec<_> = arguments.into_iter().map(|run| self.value(run)).collect();
                Form::Subgoal {
                    name,
                    arguments: arguments.into_iter().collect::<Option<_>>()?,
                }
            }
            Form::Show(run) => Form::Show(self.value(run)?),
            Form::Entity(entity) => Form::Entity(entity),
            Form::Narration => Form::Narration,
            Form::End => Form::End,
        })
    }

    fn expression(&mut self, run: SimpleSpan) -> Option<Expression> {
        arrange(run, self.tokens, self.source)
            .map_err(|error| self.errors.push(error))
            .ok()
    }

    fn value(&mut self, run: SimpleSpan) -> Option<Expression> {
        let nodes = self.expression(run)?;
        self.refuse_pairs(&nodes)?;
        Some(nodes)
    }

    fn refuse_pairs(&mut self, nodes: &[Node<Term>]) -> Option<()> {
        let Some(pair) = nodes.iter().find(|node| matches!(node.term, Term::Pair(_))) else {
            return Some(());
        };
        let hint = "put it in brackets and name one of its attributes: `(a<->b).married`";
        self.error(pair.span, "a relationship is not a value", hint);
        None
    }

    fn target(&mut self, run: SimpleSpan) -> Option<Expression> {
        let nodes = self.value(run)?;
        if nodes.iter().all(|node| {
            matches!(
                node.term,
                Term::Name(_) | Term::Attribute(_) | Term::Link(..)
            )
        }) {
            return Some(nodes);
        }
        let hint = "write `hero.age := 3` or `(a<->b).married := true`";
        self.error(
            self.tokens.covering(run),
            "only an attribute can be set",
            hint,
        );
        None
    }

    fn pair(&mut self, run: SimpleSpan) -> Option<Expression> {
        let nodes = self.expression(run)?;
        if let Some((root, ends)) = nodes.split_last()
            && let Term::Pair(_) = root.term
        {
            self.refuse_pairs(ends)?;
            return Some(nodes);
        }
        let hint = "an entity is `character hero { … }`, and a relationship `a <-> b { … }`";
        self.error(
            self.tokens.covering(run),
            "a block needs a type and a name, or two entities and an arrow",
            hint,
        );
        None
    }
}
