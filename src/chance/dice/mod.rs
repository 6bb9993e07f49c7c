//! Dice expressions: `2d6+1`, `4d6dl1`, `max(d8!, 2) x 1.5`.

mod bounds;
mod parse;
#[cfg(test)]
mod tests;
mod throw;

use std::fmt;

pub(crate) use throw::{Keep, Reroll, Throw};

use super::{Generator, Number};

/// Long sums are work too, even with no dice in them: this many terms cost a step.
const TERMS_PER_STEP: u64 = 8;

/// An expression in postfix order, so that neither reading nor rolling it recurses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dice {
    terms: Vec<Term>,
}

/// The memory that rolling works in. Keep one, and nothing is allocated from roll to roll.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    values: Vec<Number>,
    shown: Vec<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Number(i64),
    /// A number written with a point.
    Decimal(Number),
    /// Something written that has no value, such as a number too large to hold.
    Error(DiceError),
    /// Throws as many of these dice as the value before it says.
    Throw(Throw),
    Unary(Unary),
    Apply(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Abs,
    Round,
    Floor,
    Ceil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Of two sides that are written whole. It rounds down.
    Divide,
    DivideExactly,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiceError {
    Overflow,
    DivisionByZero,
    NoSides,
    NegativeCount,
    /// A count of dice or of sides is not whole.
    Fraction,
    /// Every face is thrown again.
    EndlessReroll,
    /// More dice than there are steps left.
    TooMany,
}

impl Unary {
    pub(crate) fn apply(self, number: Number) -> Result<Number, DiceError> {
        Ok(match self {
            Self::Abs if number >= Number::ZERO => number,
            Self::Negate | Self::Abs => Arithmetic::Subtract.apply(Number::ZERO, number)?,
            Self::Round => number.round().into(),
            Self::Floor => number.floor().into(),
            Self::Ceil => number.ceil().into(),
        })
    }
}

impl Arithmetic {
    #[inline]
    pub(crate) fn apply(self, left: Number, right: Number) -> Result<Number, DiceError> {
        let result = match self {
            Self::Add => left.plus(right),
            Self::Subtract => left.minus(right),
            Self::Multiply => left.times(right),
            Self::Divide | Self::DivideExactly if right == Number::ZERO => {
                return Err(DiceError::DivisionByZero);
            }
            Self::Divide => divide_down(left.floor(), right.floor()).map(Number::from),
            Self::DivideExactly => left.over(right),
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
        };
        result.ok_or(DiceError::Overflow)
    }
}

/// Rust rounds towards zero, and dice round down.
fn divide_down(left: i64, right: i64) -> Option<i64> {
    let quotient = left.checked_div(right)?;
    let was_rounded_up = left % right != 0 && (left < 0) != (right < 0);
    Some(quotient - i64::from(was_rounded_up))
}

/// How many dice a value asks for.
#[inline]
pub(crate) fn count_of_dice(value: Number) -> Result<u64, DiceError> {
    let count = value.whole().ok_or(DiceError::Fraction)?;
    count.try_into().map_err(|_| DiceError::NegativeCount)
}

impl Dice {
    pub(crate) fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether it throws anything, or is only arithmetic.
    pub(crate) fn is_random(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Throw(_)))
    }

    /// Takes one of `steps` for every die thrown.
    pub(crate) fn roll(
        &self,
        generator: &mut Generator,
        steps: &mut u64,
        Scratch { values, shown }: &mut Scratch,
    ) -> Result<Number, DiceError> {
        values.clear();
        *steps = steps
            .checked_sub(self.terms.len() as u64 / TERMS_PER_STEP)
            .ok_or(DiceError::TooMany)?;
        let mut top = Number::ZERO;
        for term in &self.terms {
            top = match term {
                Term::Number(number) => {
                    values.push(top);
                    Number::from(*number)
                }
                Term::Decimal(number) => {
                    values.push(top);
                    *number
                }
                Term::Error(error) => return Err(*error),
                Term::Throw(throw) => throw
                    .roll(count_of_dice(top)?, generator, steps, shown)?
                    .into(),
                Term::Unary(operation) => operation.apply(top)?,
                Term::Apply(operation) => operation.apply(values.pop().unwrap_or_default(), top)?,
            };
        }
        Ok(top.as_printed())
    }
}

/// The terms in postfix order. Saved sessions hold a hash of this, so it must not change.
impl fmt::Display for Dice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for term in &self.terms {
            match term {
                Term::Number(number) => write!(f, "{number}"),
                Term::Decimal(number) => write!(f, "{number}"),
                Term::Error(_) => f.write_str("?"),
                Term::Throw(throw) => write!(f, "{throw}"),
                Term::Unary(operation) => f.write_str(match operation {
                    Unary::Negate => "~",
                    Unary::Abs => "abs",
                    Unary::Round => "round",
                    Unary::Floor => "floor",
                    Unary::Ceil => "ceil",
                }),
                Term::Apply(operation) => f.write_str(match operation {
                    Arithmetic::Add => "+",
                    Arithmetic::Subtract => "-",
                    Arithmetic::Multiply => "*",
                    Arithmetic::Divide => "/",
                    Arithmetic::DivideExactly => "÷",
                    Arithmetic::Min => "min",
                    Arithmetic::Max => "max",
                }),
            }?;
            f.write_str(" ")?;
        }
        Ok(())
    }
}
