//! What can be said of an expression's value before the entities are known.

use std::ops::Range;

use crate::story::evaluate::{binary, unary};
use crate::story::program::{Code, Op};
use crate::story::syntax::{Binary, Logic, Unary, operands};
use crate::story::world::Value;

/// What the value is, if the expression does not fail.
#[derive(Clone, Debug, PartialEq)]
enum Shape {
    /// It always fails.
    Nothing,
    Exactly(Value),
    Entity,
    Boolean,
    Anything,
}

#[derive(Clone, Debug)]
pub(super) struct Forecast {
    shape: Shape,
    may_fail: bool,
}

impl Forecast {
    /// `parameters` are the slots that are sure to hold an entity. The two expressions in `unrelated`
    /// are supposed to have no relationship of any kind.
    pub(super) fn of(code: &Code, parameters: &Range<u32>, unrelated: Option<[&Code; 2]>) -> Self {
        let mut stack: Vec<Self> = Vec::new();
        for (at, node) in code.iter().enumerate() {
            let mut pop = || stack.pop().unwrap_or(Self::UNKNOWN);
            let forecast = match &node.term {
                Op::Shortcut(..) => continue,
                Op::Constant(value) => Self {
                    shape: Shape::Exactly(value.clone()),
                    may_fail: false,
                },
                Op::Slot(slot) => Self {
                    shape: Shape::Entity,
                    may_fail: !parameters.contains(slot),
                },
                Op::Unbound => Self::FAILS,
                Op::Rolled(_) => Self {
                    shape: Shape::Anything,
                    may_fail: false,
                },
                Op::Attribute(_) => Self::attribute(&[pop()], Shape::Anything),
                Op::Link(..) => {
                    let (left, right) = operands(&code[at + 1 - node.size as usize..=at]);
                    let absent = unrelated.is_some_and(|[one, other]| {
                        same(left, one) && same(right, other)
                            || same(left, other) && same(right, one)
                    });
                    let shape = if absent {
                        Shape::Exactly(Value::Empty)
                    } else {
                        Shape::Anything
                    };
                    Self::attribute(&[pop(), pop()], shape)
                }
                Op::Unary(operator) => pop().unary(*operator),
                Op::Binary(operator) => {
                    let right = pop();
                    pop().binary(*operator, right)
                }
                Op::Logic(logic) => {
                    let right = pop().as_boolean();
                    pop().as_boolean().logic(*logic, right)
                }
            };
            stack.push(forecast);
        }
        stack.pop().unwrap_or(Self::FAILS).as_boolean()
    }

    const UNKNOWN: Self = Self {
        shape: Shape::Anything,
        may_fail: true,
    };

    const FAILS: Self = Self {
        shape: Shape::Nothing,
        may_fail: true,
    };

    /// Whether a condition can come out so. `None` is a failure.
    pub(super) fn allows(&self, truth: Option<bool>) -> bool {
        match truth {
            None => self.may_fail,
            Some(truth) => {
                self.shape == Shape::Boolean || self.shape == Shape::Exactly(truth.into())
            }
        }
    }

    fn attribute(owners: &[Self], shape: Shape) -> Self {
        let is_entity = |owner: &Self| match &owner.shape {
            Shape::Exactly(value) => value.entity().is_some(),
            other => *other == Shape::Entity,
        };
        if owners
            .iter()
            .all(|owner| is_entity(owner) || owner.shape == Shape::Anything)
        {
            Self {
                shape,
                may_fail: owners
                    .iter()
                    .any(|owner| owner.may_fail || !is_entity(owner)),
            }
        } else {
            Self::FAILS
        }
    }

    fn as_boolean(&self) -> Self {
        match &self.shape {
            Shape::Boolean => self.clone(),
            Shape::Exactly(value) if value.boolean().is_some() => self.clone(),
            Shape::Anything => Self {
                shape: Shape::Boolean,
                may_fail: true,
            },
            _ => Self::FAILS,
        }
    }

    fn could_be_number(&self) -> bool {
        match &self.shape {
            Shape::Exactly(value) => value.number().is_some(),
            other => *other == Shape::Anything,
        }
    }

    fn unary(self, operator: Unary) -> Self {
        match (&self.shape, operator) {
            (Shape::Exactly(value), _) => match unary(operator, value) {
                Ok(value) => Self {
                    shape: Shape::Exactly(value),
                    ..self
                },
                Err(_) => Self::FAILS,
            },
            (Shape::Nothing, _) => self,
            (_, Unary::Not) => self.as_boolean(),
            (_, Unary::Size) => Self {
                shape: Shape::Anything,
                ..self
            },
            _ => Self::UNKNOWN,
        }
    }

    fn binary(self, operator: Binary, right: Self) -> Self {
        use Binary::{Difference, Equal, Intersection, Subset, Superset, Unequal, Union};
        let may_fail = self.may_fail || right.may_fail;
        let shape = match (&self.shape, operator, &right.shape) {
            (Shape::Nothing, ..) | (.., Shape::Nothing) => return Self::FAILS,
            (Shape::Exactly(left), _, Shape::Exactly(right)) => {
                match binary(operator, left.clone(), right.clone(), &mut 0) {
                    Ok(value) => Shape::Exactly(value),
                    Err(_) => return Self::FAILS,
                }
            }
            (Shape::Entity, Equal | Unequal | Subset, Shape::Exactly(Value::Empty))
            | (Shape::Exactly(Value::Empty), Equal | Unequal | Superset, Shape::Entity) => {
                Shape::Exactly((operator == Unequal).into())
            }
            (_, Equal | Unequal | Subset | Superset, _) => Shape::Boolean,
            (Shape::Exactly(Value::Empty), Intersection | Difference, _)
            | (_, Intersection, Shape::Exactly(Value::Empty)) => Shape::Exactly(Value::Empty),
            (_, Union | Intersection | Difference, _) => Shape::Anything,
            _ if self.could_be_number() && right.could_be_number() => {
                return Self::UNKNOWN;
            }
            _ => return Self::FAILS,
        };
        Self { shape, may_fail }
    }

    fn logic(self, logic: Logic, right: Self) -> Self {
        let decisive = logic == Logic::Or;
        let goes_on = self.allows(Some(!decisive));
        let gives = |truth| {
            (truth == decisive && self.allows(Some(truth)))
                || (goes_on && right.allows(Some(truth)))
        };
        let shape = match (gives(true), gives(false)) {
            (true, true) => Shape::Boolean,
            (false, false) => Shape::Nothing,
            (truth, _) => Shape::Exactly(truth.into()),
        };
        Self {
            shape,
            may_fail: self.may_fail || (goes_on && right.may_fail),
        }
    }
}

fn same(one: &Code, other: &Code) -> bool {
    one.iter()
        .map(|node| &node.term)
        .eq(other.iter().map(|node| &node.term))
}
