//! The least and the most that dice can give, without working out every total.

use std::ops::RangeInclusive;

use super::{Arithmetic, Dice, Term, Throw, Unary};
use crate::chance::Number;

/// The least, and the most.
type Ends = [Number; 2];

impl Dice {
    /// Bounds that every total lies within. Exact unless the dice explode or are multiplied.
    pub(crate) fn bounds(&self) -> RangeInclusive<i64> {
        let mut stack: Vec<Ends> = Vec::new();
        for term in &self.terms {
            let mut pop = || stack.pop().unwrap_or_default();
            let next = match *term {
                Term::Number(number) => [number.into(); 2],
                Term::Decimal(number) => [number; 2],
                Term::Error(_) => [i64::MAX.into(); 2],
                Term::Unary(operation) => of_unary(operation, pop()),
                Term::Throw(throw) => of_throw(&throw, pop()),
                Term::Apply(operation) => {
                    let right = pop();
                    of_arithmetic(pop(), operation, right)
                }
            };
            stack.push(next);
        }
        let [low, high] = stack.pop().unwrap_or_default();
        low.floor()..=high.ceil()
    }
}

fn holds_zero([low, high]: Ends) -> bool {
    (low..=high).contains(&Number::ZERO)
}

fn of_unary(operation: Unary, ends: Ends) -> Ends {
    let [one, other] = ends.map(|end| operation.apply(end).unwrap_or(i64::MAX.into()));
    if operation == Unary::Abs && holds_zero(ends) {
        [Number::ZERO, one.max(other)]
    } else {
        [one.min(other), one.max(other)]
    }
}

fn of_throw(throw: &Throw, counts: Ends) -> Ends {
    let kept = counts.map(|count| {
        let count = usize::try_from(count.floor()).unwrap_or(0);
        Number::from(throw.keep.of(count) as i64)
    });
    let mut lowest = 0;
    let mut highest = throw.sides - 1;
    let mut explodes = throw.explodes;
    if let Some(skipped) = throw.skipped().filter(|_| throw.check().is_ok()) {
        if skipped.has(lowest) {
            lowest += skipped.count;
        } else if skipped.has(highest) {
            highest -= skipped.count;
            explodes = false;
        }
    }
    let scores = match throw.successes {
        Some(_) => [0, 1],
        None if explodes => [throw.shown(lowest), i64::MAX],
        None => [throw.shown(lowest), throw.shown(highest)],
    };
    of_arithmetic(kept, Arithmetic::Multiply, scores.map(Number::from))
}

fn of_arithmetic(left: Ends, operation: Arithmetic, right: Ends) -> Ends {
    let widest = [i64::MIN.into(), i64::MAX.into()];
    match operation {
        Arithmetic::Divide if holds_zero(right) => {
            return of_arithmetic(left, Arithmetic::Multiply, [(-1).into(), Number::ONE]);
        }
        Arithmetic::DivideExactly if holds_zero(right) => return widest,
        _ => {}
    }
    let [mut high, mut low] = widest;
    for one in left {
        for other in right {
            let corner = operation
                .apply(one, other)
                .unwrap_or_else(|_| roughly(one.to_f64(), operation, other.to_f64()));
            low = low.min(corner);
            high = high.max(corner);
        }
    }
    [low, high]
}

/// For a result that overflows: the nearest that does not.
fn roughly(left: f64, operation: Arithmetic, right: f64) -> Number {
    let result = match operation {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide | Arithmetic::DivideExactly => left / right,
        Arithmetic::Min => left.min(right),
        Arithmetic::Max => left.max(right),
    };
    Number::from(result as i64)
}
