//! Evaluates expressions on an explicit stack.

use rust_decimal::Decimal;

use super::program::{Code, Op};
use super::symbols::Symbol;
use super::syntax::{Binary, Logic, Unary, operands};
use super::world::{EntityId, Link, Owner, Value, World};
use crate::source::Span;
use crate::source::limits::{Budget, Stop};

/// What an expression can see.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) world: &'a World,
    /// The entities that the strategy's names hold.
    pub(super) slots: &'a [EntityId],
    /// What the statement's backquoted texts gave.
    pub(super) rolled: &'a [Value],
}

/// Why an expression has no value. `span` is the part at fault.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub(super) span: Span,
    pub(super) cause: Cause,
}

#[derive(Clone, Debug)]
pub(super) enum Cause {
    Unbound,
    NotEntity(Value),
    NotNumber(Value),
    NotBoolean(Value),
    DividedByZero,
    TooLarge,
}

/// So many operations count as one step.
const OPS_IN_A_STEP: usize = 8;
/// Dividing decimals is slower than any other arithmetic.
const DIVISION_STEPS: usize = 2;
/// Comparing so many members of two sets counts as one step.
const MEMBERS_IN_A_STEP: usize = 2;

#[derive(Default)]
pub(super) struct Evaluator {
    stack: Vec<Value>,
    /// The steps that costly operations have taken since the budget was last charged.
    extra_steps: usize,
}

impl Evaluator {
    /// The outer error ends the whole search; the inner one only this attempt.
    pub(super) fn value(
        &mut self,
        code: &Code,
        view: View,
        budget: &mut Budget,
    ) -> Result<Result<Value, Failure>, Stop> {
        Ok(self
            .run(code, code.len(), view, budget)?
            .map(|()| self.pop()))
    }

    /// `None` if the expression fails, or is neither true nor false.
    pub(super) fn truth(
        &mut self,
        code: &Code,
        view: View,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stop> {
        Ok(self
            .value(code, view, budget)?
            .ok()
            .and_then(|value| value.boolean()))
    }

    pub(super) fn entity(
        &mut self,
        code: &Code,
        view: View,
        budget: &mut Budget,
    ) -> Result<Result<EntityId, Failure>, Stop> {
        Ok(self
            .run(code, code.len(), view, budget)?
            .and_then(|()| self.pop_entity(code)))
    }

    /// The attribute that an expression would read.
    pub(super) fn attribute(
        &mut self,
        code: &Code,
        view: View,
        budget: &mut Budget,
    ) -> Result<Result<(Owner, Symbol), Failure>, Stop> {
        Ok(self
            .run(code, code.len() - 1, view, budget)?
            .and_then(|()| self.pop_attribute(code)))
    }

    fn run(
        &mut self,
        code: &Code,
        end: usize,
        view: View,
        budget: &mut Budget,
    ) -> Result<Result<(), Failure>, Stop> {
        budget.spend((end / OPS_IN_A_STEP) as u64)?;
        self.stack.clear();
        let mut at = 0;
        while at < end {
            if let Some((value, nodes)) = plain_read(&code[at..end], view) {
                self.stack.push(value.clone());
                at += nodes;
                continue;
            }
            at += 1;
            let done = self.apply(&code[..at], view);
            if self.extra_steps > 0 {
                budget.spend(std::mem::take(&mut self.extra_steps) as u64)?;
            }
            match done {
                Ok(skip) => at += skip,
                Err(failure) => return Ok(Err(failure)),
            }
        }
        Ok(Ok(()))
    }

    /// Applies the last node of `code`, and says how many nodes to skip.
    #[inline]
    fn apply(&mut self, code: &Code, view: View) -> Result<usize, Failure> {
        let node = &code[code.len() - 1];
        let failure = |cause| Failure {
            span: node.span,
            cause,
        };
        let value = match node.term {
            Op::Constant(ref value) => value.clone(),
            Op::Slot(slot) => match view.slots[slot as usize] {
                EntityId::NONE => return Err(failure(Cause::Unbound)),
                entity => entity.into(),
            },
            Op::Unbound => return Err(failure(Cause::Unbound)),
            Op::Rolled(index) => view.rolled[index as usize].clone(),
            Op::Attribute(..) | Op::Link(..) => {
                let (owner, attribute) = self.pop_attribute(code)?;
                view.world.get(owner, attribute).clone()
            }
            Op::Shortcut(logic, skip) => {
                let left = self.pop_boolean(&code[..code.len() - 1])?;
                if left == (logic == Logic::And) {
                    return Ok(0);
                }
                self.stack.push(left.into());
                return Ok(skip as usize);
            }
            Op::Logic(_) => self.pop_boolean(&code[..code.len() - 1])?.into(),
            Op::Unary(operator) => {
                let operand = self.pop();
                unary(operator, &operand).map_err(|cause| match cause {
                    Cause::TooLarge => failure(cause),
                    _ => Failure {
                        span: span_of(&code[..code.len() - 1]),
                        cause,
                    },
                })?
            }
            Op::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                let left_is_number = left.number().is_some();
                binary(operator, left, right, &mut self.extra_steps).map_err(|cause| {
                    match (&cause, operands(code)) {
                        (Cause::NotNumber(_), (_, right)) if left_is_number => Failure {
                            span: span_of(right),
                            cause,
                        },
                        (Cause::NotNumber(_), (left, _)) => Failure {
                            span: span_of(left),
                            cause,
                        },
                        _ => failure(cause),
                    }
                })?
            }
        };
        self.stack.push(value);
        Ok(0)
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    fn pop_boolean(&mut self, operand: &Code) -> Result<bool, Failure> {
        let value = self.pop();
        value.boolean().ok_or_else(|| Failure {
            span: span_of(operand),
            cause: Cause::NotBoolean(value),
        })
    }

    fn pop_entity(&mut self, operand: &Code) -> Result<EntityId, Failure> {
        let value = self.pop();
        value.entity().ok_or_else(|| Failure {
            span: span_of(operand),
            cause: Cause::NotEntity(value),
        })
    }

    #[inline]
    fn pop_attribute(&mut self, code: &Code) -> Result<(Owner, Symbol), Failure> {
        match code[code.len() - 1].term {
            Op::Attribute(name) => Ok((
                Owner::Entity(self.pop_entity(&code[..code.len() - 1])?),
                name,
            )),
            Op::Link(direction, name) => {
                let (left, right) = operands(code);
                let right = self.pop_entity(right);
                let left = self.pop_entity(left)?;
                Ok((Owner::Link(Link::new(left, direction, right?)), name))
            }
            _ => Err(Failure {
                span: span_of(code),
                cause: Cause::Unbound,
            }),
        }
    }
}

/// The commonest beginnings, `a.x` and `(a<->b).x`, read in one go. Also gives how many nodes that took.
#[inline]
fn plain_read<'a>(code: &Code, view: View<'a>) -> Option<(&'a Value, usize)> {
    let entity = |at: usize| match code[at].term {
        Op::Slot(slot) => {
            Some(view.slots[slot as usize]).filter(|&entity| entity != EntityId::NONE)
        }
        Op::Constant(ref value) => value.entity(),
        _ => None,
    };
    if let Op::Attribute(name) = code.get(1)?.term {
        return Some((view.world.get(Owner::Entity(entity(0)?), name), 2));
    }
    let Op::Link(direction, name) = code.get(2)?.term else {
        return None;
    };
    let link = Link::new(entity(0)?, direction, entity(1)?);
    Some((view.world.get(Owner::Link(link), name), 3))
}

pub(super) fn span_of(code: &Code) -> Span {
    code.last().map(|root| root.span).unwrap_or_default()
}

fn number(value: &Value) -> Result<Decimal, Cause> {
    value
        .number()
        .ok_or_else(|| Cause::NotNumber(value.clone()))
}

pub(super) fn unary(operator: Unary, operand: &Value) -> Result<Value, Cause> {
    let plus = |step| {
        number(operand)?
            .checked_add(step)
            .map(Value::from)
            .ok_or(Cause::TooLarge)
    };
    match operator {
        Unary::Not => operand
            .boolean()
            .map(|truth| (!truth).into())
            .ok_or_else(|| Cause::NotBoolean(operand.clone())),
        Unary::Size => Ok(Decimal::from(operand.len()).into()),
        Unary::Negate => Ok((-number(operand)?).into()),
        Unary::Next => plus(Decimal::ONE),
        Unary::Previous => plus(Decimal::NEGATIVE_ONE),
    }
}

/// Adds to `steps` for a division, and for the members of sets that it has to look at or copy.
#[inline(always)]
pub(super) fn binary(
    operator: Binary,
    mut left: Value,
    mut right: Value,
    steps: &mut usize,
) -> Result<Value, Cause> {
    let arithmetic = |apply: fn(Decimal, Decimal) -> Option<Decimal>| {
        apply(number(&left)?, number(&right)?)
            .map(Value::from)
            .ok_or(Cause::TooLarge)
    };
    *steps += left.len().min(right.len()) / MEMBERS_IN_A_STEP;
    Ok(match operator {
        Binary::Equal => (left == right).into(),
        Binary::Unequal => (left != right).into(),
        Binary::Less => (number(&left)? < number(&right)?).into(),
        Binary::AtMost => (number(&left)? <= number(&right)?).into(),
        Binary::Greater => (number(&left)? > number(&right)?).into(),
        Binary::AtLeast => (number(&left)? >= number(&right)?).into(),
        Binary::Subset => left.is_subset(&right).into(),
        Binary::Superset => right.is_subset(&left).into(),
        Binary::Add => arithmetic(Decimal::checked_add)?,
        Binary::Subtract => arithmetic(Decimal::checked_sub)?,
        Binary::Multiply => arithmetic(Decimal::checked_mul)?,
        Binary::Divide
            if left.number().is_some()
                && right.number().is_some_and(|divisor| divisor.is_zero()) =>
        {
            return Err(Cause::DividedByZero);
        }
        Binary::Divide => {
            *steps += DIVISION_STEPS;
            arithmetic(Decimal::checked_div)?
        }
        Binary::Union | Binary::Intersection => {
            if left.len() < right.len() {
                std::mem::swap(&mut left, &mut right);
            }
            *steps += right.len();
            if operator == Binary::Intersection {
                return Ok(right
                    .members()
                    .filter(|member| left.contains(member))
                    .cloned()
                    .collect());
            }
            *steps += left.shared_len();
            for member in right.members() {
                left.insert(member.clone());
            }
            left
        }
        Binary::Difference if left.len() <= right.len() => {
            *steps += left.len();
            left.members()
                .filter(|member| !right.contains(member))
                .cloned()
                .collect()
        }
        Binary::Difference => {
            *steps += left.shared_len() + right.len();
            for member in right.members() {
                left.remove(member);
            }
            left
        }
    })
}
