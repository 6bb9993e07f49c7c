//! A count of sequences of choices, of any size.

use std::rc::Rc;

use num_bigint::BigUint;

use crate::grammar::analysis::cost;

/// Counts past 2 to this power, some 79,000 digits, are not worked out.
const MAX_BITS: u64 = 1 << 18;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ways {
    Few(u64),
    Many(Rc<BigUint>),
    /// Finite, but too long to write down.
    Vast,
    Infinite,
}

impl Ways {
    pub(crate) const ZERO: Self = Self::Few(0);
    pub(crate) const ONE: Self = Self::Few(1);

    pub(crate) fn plus(&self, other: &Self) -> Self {
        self.combine(other, u64::checked_add, |left, right| left + right)
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Few(0), _) | (_, Self::Few(0)) => Self::ZERO,
            (Self::Few(1), only) | (only, Self::Few(1)) => only.clone(),
            _ => self.combine(other, u64::checked_mul, |left, right| left * right),
        }
    }

    fn combine(
        &self,
        other: &Self,
        few: fn(u64, u64) -> Option<u64>,
        many: fn(&BigUint, &BigUint) -> BigUint,
    ) -> Self {
        let number = match (self, other) {
            (Self::Infinite, _) | (_, Self::Infinite) => return Self::Infinite,
            (Self::Vast, _) | (_, Self::Vast) => return Self::Vast,
            (&Self::Few(left), &Self::Few(right)) => match few(left, right) {
                Some(number) => return Self::Few(number),
                None => many(&left.into(), &right.into()),
            },
            (&Self::Few(small), Self::Many(large)) | (Self::Many(large), &Self::Few(small)) => {
                many(large, &small.into())
            }
            (Self::Many(left), Self::Many(right)) => many(left, right),
        };
        if number.bits() > MAX_BITS {
            Self::Vast
        } else {
            Self::Many(Rc::new(number))
        }
    }

    /// By squaring.
    pub(crate) fn power(&self, exponent: u64) -> Self {
        let mut power = Self::ONE;
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = power.times(&power);
            if exponent >> bit & 1 == 1 {
                power = power.times(self);
            }
        }
        power
    }

    /// How many steps it is worth to have made it.
    pub(crate) fn cost(&self) -> usize {
        if let Self::Many(number) = self {
            cost::big_number(number.bits() as usize)
        } else {
            0
        }
    }

    /// The number in decimal, if it is known and finite.
    pub(crate) fn digits(&self) -> Option<String> {
        match self {
            Self::Few(number) => Some(number.to_string()),
            Self::Many(number) => Some(number.to_string()),
            Self::Vast | Self::Infinite => None,
        }
    }
}
