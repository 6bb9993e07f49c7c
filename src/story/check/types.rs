//! Works out types as far as they can be known, and holds them to the declarations.

use super::Reviewer;
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::story::describe::excerpt;
use crate::story::evaluate::span_of;
use crate::story::narration::{Path, Start, StepKind};
use crate::story::program::{Action, Code, GoalId, Op, Referent, Statement, Strategy, Type};
use crate::story::symbols::Symbol;
use crate::story::syntax::{Binary, Direction, Node, Unary, Update};
use crate::story::world::Value;

const MAX_NAMED_ARGUMENTS: usize = 3;
/// Male, female and any other.
const GENDERS: usize = 3;

/// Whose attribute it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    /// Its type, if that is known.
    Entity(Option<Symbol>),
    Link(Direction),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Read,
    Narrated,
    Set,
}

/// One mention of an attribute.
pub(super) struct Access<'a> {
    pub(super) holder: Holder,
    pub(super) attribute: Symbol,
    pub(super) mode: Mode,
    pub(super) source: &'a Source,
    pub(super) span: Span,
}

/// What is known of an expression.
#[derive(Clone, Copy, Default)]
struct Known {
    kind: Option<Type>,
    /// Whether a declaration says so. Any other misfit is a failure in play, as the language has it.
    is_declared: bool,
    span: Span,
}

impl Known {
    fn holder(self) -> Holder {
        Holder::Entity(if let Some(Type::Entity(kind)) = self.kind {
            Some(kind)
        } else {
            None
        })
    }
}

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

    /// Of all that [`Self::types`] finds, only this can be amiss where no type is declared.
    pub(super) fn calls(&mut self, strategy: &'a Strategy) {
        for statement in &strategy.statements {
            self.call(strategy, statement);
        }
    }

    fn call(&mut self, strategy: &'a Strategy, statement: &Statement) {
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

    pub(super) fn referent(&self, strategy: &Strategy, referent: Referent) -> Option<Type> {
        match referent {
            Referent::Slot(slot) => {
                strategy.slots[slot as usize].map(|binding| Type::Entity(binding.kind))
            }
            Referent::Entity(entity) => Some(Type::Entity((self.kind_of)(entity))),
        }
    }

    /// `mode` is what is done with the attribute at the root, if there is one.
    fn infer(
        &mut self,
        strategy: &'a Strategy,
        statement: &Statement,
        code: &Code,
        mode: Mode,
    ) -> Known {
        let source = &strategy.source;
        let mut stack = Vec::<Known>::new();
        for (at, node) in code.iter().enumerate() {
            let mode = if at + 1 == code.len() {
                mode
            } else {
                Mode::Read
            };
            let mut pop = || stack.pop().unwrap_or_default();
            let plain = |kind| Known {
                kind,
                is_declared: false,
                span: node.span,
            };
            let known = match node.term {
                Op::Shortcut(..) => continue,
                Op::Constant(Value::One(ref member)) => plain(Some(Type::of(member, self.kind_of))),
                Op::Constant(_) | Op::Unbound => plain(None),
                Op::Slot(slot) => plain(self.referent(strategy, Referent::Slot(slot))),
                Op::Rolled(roll) if statement.rolls[roll as usize].is_dice => {
                    plain(Some(Type::Number))
                }
                Op::Rolled(_) => plain(Some(Type::String)),
                Op::Attribute(attribute) => {
                    let owner = pop();
                    self.expect(source, owner, None);
                    self.access(Access {
                        holder: owner.holder(),
                        attribute,
                        mode,
                        source,
                        span: node.span,
                    })
                }
                Op::Link(direction, attribute) => {
                    for end in [pop(), pop()] {
                        self.expect(source, end, None);
                    }
                    self.access(Access {
                        holder: Holder::Link(direction),
                        attribute,
                        mode,
                        source,
                        span: node.span,
                    })
                }
                Op::Unary(operator) => {
                    let operand = pop();
                    let kind = if operator == Unary::Not {
                        Type::Boolean
                    } else {
                        Type::Number
                    };
                    if operator != Unary::Size {
                        self.expect(source, operand, Some(kind));
                    }
                    plain(Some(kind))
                }
                Op::Logic(_) => {
                    let right = pop();
                    let left = pop();
                    self.expect(source, left, Some(Type::Boolean));
                    self.expect(source, right, Some(Type::Boolean));
                    plain(Some(Type::Boolean))
                }
                Op::Binary(operator) => {
                    let right = pop();
                    let left = pop();
                    plain(self.binary(source, operator, left, right))
                }
            };
            stack.push(known);
        }
        stack.pop().unwrap_or_default()
    }

    fn binary(
        &mut self,
        source: &Source,
        operator: Binary,
        left: Known,
        right: Known,
    ) -> Option<Type> {
        use Binary::{
            AtLeast, AtMost, Difference, Equal, Greater, Intersection, Less, Subset, Superset,
            Unequal, Union,
        };
        match operator {
            Union => return Some(Type::Set),
            Intersection | Difference => return None,
            Subset | Superset => {}
            Equal | Unequal => {
                let (declared, other) = if left.is_declared {
                    (left, right)
                } else {
                    (right, left)
                };
                if let Some(kind) = other.kind.filter(|&kind| kind != Type::Set) {
                    self.expect(source, declared, Some(kind));
                }
            }
            _ => {
                self.expect(source, left, Some(Type::Number));
                self.expect(source, right, Some(Type::Number));
            }
        }
        let compares = matches!(
            operator,
            Equal | Unequal | Subset | Superset | Less | AtMost | Greater | AtLeast
        );
        Some(if compares {
            Type::Boolean
        } else {
            Type::Number
        })
    }

    /// With no type wanted, any entity will do. A set may hold one member, so it may do for anything.
    fn expect(&mut self, source: &Source, known: Known, wanted: Option<Type>) {
        let Some(kind) = known
            .kind
            .filter(|&kind| known.is_declared && kind != Type::Set)
        else {
            return;
        };
        if wanted.map_or(!matches!(kind, Type::Entity(_)), |wanted| wanted != kind) {
            let symbols = &self.story.symbols;
            let wanted = wanted.map_or("an entity".into(), |wanted| wanted.describe(symbols));
            let message = format!(
                "{} is declared as {}, but is used as {wanted}",
                quoted(&excerpt(source, known.span)),
                kind.describe(symbols)
            );
            self.wrong_type(
                message,
                source,
                known.span,
                "change this, or the declaration",
            );
        }
    }

    fn wrong_type(&mut self, message: String, source: &Source, span: Span, hint: &str) {
        self.diagnostics.push(
            Diagnostic::error("wrong-type", message)
                .at(source.place(span), "")
                .hint(hint),
        );
    }

    fn access(&mut self, access: Access<'a>) -> Known {
        let Access {
            holder,
            attribute,
            mode,
            source,
            span,
        } = access;
        let story = self.story;
        let fields = match holder {
            Holder::Entity(kind) => kind.and_then(|kind| story.schema.of_entity(kind)),
            Holder::Link(_) => story.schema.of_relationships(),
        };
        let declared = fields.and_then(|fields| fields.get(&attribute));
        match (fields, declared) {
            (Some(fields), None) if mode != Mode::Narrated || attribute.pronoun().is_none() => {
                self.diagnostics.push_with(Severity::Error, || {
                    let name = story.symbols.name(attribute);
                    let (message, advice) = match holder {
                        Holder::Entity(Some(kind)) => (
                            format!(
                                "the type {} has no attribute {}",
                                story.quoted(kind),
                                quoted(name)
                            ),
                            "add it to the `type`",
                        ),
                        _ => (
                            format!(
                                "no relationship is declared with the attribute {}",
                                quoted(name)
                            ),
                            "declare it, as in `relationship married: boolean`",
                        ),
                    };
                    let error =
                        Diagnostic::error("unknown-attribute", message).at(source.place(span), "");
                    story.suggest(error, name, fields.keys().copied(), advice)
                });
            }
            _ => self.accesses.push(access),
        }
        Known {
            kind: declared.copied().flatten(),
            is_declared: true,
            span,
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

    fn path(&mut self, strategy: &'a Strategy, path: &Path) {
        let source = &strategy.source;
        let mode = Mode::Narrated;
        let mut known = match path.start {
            Start::Bound(referent) => Known {
                kind: self.referent(strategy, referent),
                ..Known::default()
            },
            Start::Either {
                name,
                bound: None,
                is_length: false,
                ..
            } => self.access(Access {
                holder: Holder::Entity(None),
                attribute: name,
                mode,
                source,
                span: path.span,
            }),
            Start::Link(direction, attribute) => self.access(Access {
                holder: Holder::Link(direction),
                attribute,
                mode: Mode::Read,
                source,
                span: path.span,
            }),
            _ => Known::default(),
        };
        for step in &path.steps {
            if step.kind != StepKind::Attribute {
                known = Known::default();
                continue;
            }
            self.expect(source, known, None);
            known = self.access(Access {
                holder: known.holder(),
                attribute: step.name,
                mode,
                source,
                span: step.span,
            });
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
