//! A probability that cannot underflow: a page of random letters is far less likely than 10^-308.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul};

/// 2^256, and 2^128 and its inverse: a product of two digits stays far inside a float's range.
const STRIDE: f64 = power_of_two(256);
const HIGH: f64 = power_of_two(128);
const LOW: f64 = 1.0 / HIGH;
/// Small enough that adding or subtracting scales cannot overflow.
const MAX_SCALE: i32 = 1 << 28;
/// Past this many strides, a float is zero or infinite.
const MAX_FLOAT_STRIDES: u32 = 6;
/// Relative errors: the most that a long calculation gathers, and the most that is tidied away.
const MAX_ROUNDING_ERROR: f64 = 1e-9;
const MAX_TIDIED_ERROR: f64 = 1e-13;
/// The low bits of a float that `rounded` ignores.
const NOISE_BITS: u32 = 10;
/// A fraction is simple while its denominator times its numerator squared is below this.
const MAX_FRACTION_SIZE: f64 = 1e15;
const MAX_CONTINUED_FRACTION_TERMS: usize = 40;

const fn power_of_two(exponent: u64) -> f64 {
    const BIAS: u64 = 1023;
    f64::from_bits((BIAS + exponent) << (f64::MANTISSA_DIGITS - 1))
}

/// `digits × STRIDE^scale`, with `digits` from `LOW` up to `HIGH` unless it is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chance {
    scale: i32,
    digits: f64,
}

impl Chance {
    pub(crate) const ZERO: Self = Self {
        scale: -2 * MAX_SCALE,
        digits: 0.0,
    };
    pub(crate) const ONE: Self = Self {
        scale: 0,
        digits: 1.0,
    };

    #[inline]
    fn scaled(mut digits: f64, mut scale: i32) -> Self {
        while !(LOW..HIGH).contains(&digits) {
            if digits <= 0.0 || !digits.is_finite() {
                return Self::ZERO;
            }
            (digits, scale) = if digits < LOW {
                (digits * STRIDE, scale - 1)
            } else {
                (digits / STRIDE, scale + 1)
            };
        }
        Self {
            scale: scale.clamp(-MAX_SCALE, MAX_SCALE),
            digits,
        }
    }

    pub(crate) fn ratio(part: u64, whole: u64) -> Self {
        (part as f64 / whole as f64).into()
    }

    pub(crate) fn is_zero(self) -> bool {
        self.digits == 0.0
    }

    /// Zero if it is too small for a float.
    pub(crate) fn to_f64(self) -> f64 {
        let stride = if self.scale < 0 { 1.0 / STRIDE } else { STRIDE };
        (0..self.scale.unsigned_abs().min(MAX_FLOAT_STRIDES))
            .fold(self.digits, |value, _| value * stride)
    }

    pub(crate) fn log10(self) -> f64 {
        self.digits.log10() + f64::from(self.scale) * STRIDE.log10()
    }

    /// Whether it is greater by more than rounding could explain.
    pub(crate) fn exceeds(self, other: Self) -> bool {
        self > other * Self::from(1.0 + MAX_ROUNDING_ERROR)
    }

    /// The same for chances that differ only by rounding, all but very rarely.
    pub(crate) fn rounded(self) -> (i32, u64) {
        let half = 1 << (NOISE_BITS - 1);
        (self.scale, (self.digits.to_bits() + half) >> NOISE_BITS)
    }

    /// The simple fraction that it is a rounding error away from, if there is one: 0.75, not 0.7499….
    pub(crate) fn tidied(self) -> Self {
        let value = self.to_f64();
        // The last two convergents of its continued fraction.
        let mut numerators = [0.0, 1.0];
        let mut denominators = [1.0, 0.0];
        let mut left = value;
        for _ in 0..MAX_CONTINUED_FRACTION_TERMS {
            let whole = left.floor();
            let advance = |[before, last]: [f64; 2]| [last, whole * last + before];
            numerators = advance(numerators);
            denominators = advance(denominators);
            let [_, numerator] = numerators;
            let [_, denominator] = denominators;
            if !(1.0..MAX_FRACTION_SIZE).contains(&(denominator * numerator.max(1.0).powi(2))) {
                break;
            }
            let fraction = numerator / denominator;
            if value > 0.0 && (fraction - value).abs() <= value * MAX_TIDIED_ERROR {
                return fraction.into();
            }
            left = 1.0 / (left - whole);
        }
        self
    }
}

impl From<f64> for Chance {
    #[inline]
    fn from(value: f64) -> Self {
        Self::scaled(value, 0)
    }
}

impl Eq for Chance {}

impl Ord for Chance {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.scale
            .cmp(&other.scale)
            .then(self.digits.total_cmp(&other.digits))
    }
}

impl PartialOrd for Chance {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Chance {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.scale >= other.scale {
            (self, other)
        } else {
            (other, self)
        };
        match large.scale - small.scale {
            0 => Self::scaled(large.digits + small.digits, large.scale),
            1 => Self::scaled(large.digits + small.digits / STRIDE, large.scale),
            _ => large,
        }
    }
}

impl AddAssign for Chance {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Chance {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::scaled(self.digits * other.digits, self.scale + other.scale)
    }
}

impl Div for Chance {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::scaled(self.digits / other.digits, self.scale - other.scale)
    }
}

impl std::iter::Sum for Chance {
    fn sum<I: Iterator<Item = Self>>(chances: I) -> Self {
        chances.fold(Self::ZERO, Add::add)
    }
}

/// A number that JSON can hold, however small: `0.125`, `3.2e-1415`.
impl fmt::Display for Chance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() || self.to_f64() > 1e-300 {
            return write!(f, "{:?}", self.to_f64());
        }
        // The nudge keeps an exact power of ten from being written as 10 times the one below.
        let exponent = (self.log10() + 1e-11).floor();
        write!(f, "{:.9}e{exponent}", 10_f64.powf(self.log10() - exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::Chance;

    #[test]
    fn tiny_chances_keep_their_size() {
        let tiny = (0..1000).fold(Chance::ONE, |chance, _| chance * Chance::from(0.1));
        assert_eq!((tiny + tiny).to_string(), "2.000000000e-1000");
        assert!(tiny > Chance::ZERO && tiny < Chance::from(1e-300));
        assert_eq!((tiny / (tiny + tiny)).to_f64(), 0.5);
        assert_eq!(Chance::ZERO * tiny + Chance::ZERO, Chance::ZERO);
    }

    #[test]
    fn only_rounding_errors_are_tidied_away() {
        let tidied = |value: f64| Chance::from(value).tidied().to_f64();
        assert_eq!(
            [
                tidied(0.1 + 0.2),
                tidied(1.0 - 1e-15),
                tidied(1.0 / 3.0 + 1e-16)
            ],
            [0.3, 1.0, 1.0 / 3.0]
        );
        assert_eq!(
            [tidied(0.500_000_001), tidied(1e-40), tidied(0.0)],
            [0.500_000_001, 1e-40, 0.0]
        );
    }
}
