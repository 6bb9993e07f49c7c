//! Works out an expression's type as far as it can be known, and checks its operands.

use super::Reviewer;
use super::access::{Access, Holder, Mode};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Source, Span};
use crate::story::describe::excerpt;
use crate::story::program::{Code, Op, Referent, Statement, Strategy, Type};
use crate::story::syntax::{Binary, Unary};
use crate::story::world::Value;

/// What is known of an expression.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    pub(super) kind: Option<Type>,
    /// Whether a declaration says so. Any other misfit is a failure in play, as the language has it.
    pub(super) is_declared: bool,
    pub(super) span: Span,
}

impl Known {
    pub(super) fn holder(self) -> Holder {
        Holder::Entity(if let Some(Type::Entity(kind)) = self.kind {
            Some(kind)
        } else {
            None
        })
    }
}

impl<'a> Reviewer<'a> {
    pub(super) fn referent(&self, strategy: &Strategy, referent: Referent) -> Option<Type> {
        match referent {
            Referent::Slot(slot) => {
                strategy.slots[slot as usize].map(|binding| Type::Entity(binding.kind))
            }
            Referent::Entity(entity) => Some(Type::Entity((self.kind_of)(entity))),
        }
    }

    /// `mode` is what is done with the attribute at the root, if there is one.
    pub(super) fn infer(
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
    pub(super) fn expect(&mut self, source: &Source, known: Known, wanted: Option<Type>) {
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

    pub(super) fn wrong_type(&mut self, message: String, source: &Source, span: Span, hint: &str) {
        self.diagnostics.push(
            Diagnostic::error("wrong-type", message)
                .at(source.place(span), "")
                .hint(hint),
        );
    }
}
