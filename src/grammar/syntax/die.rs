//! The die of a table, and how many of its throws land on a row.

use std::fmt;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

/// The numbers of one row, from `low` to `high` inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Faces {
    pub(crate) low: i64,
    pub(crate) high: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Sides {
    Numbered(u64),
    /// −1, 0 and +1.
    Fudge,
    /// `d66`: this many six-sided dice, read as the digits of a number.
    Digits(u8),
}

/// `2d6+1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Die {
    pub(crate) count: u32,
    pub(crate) sides: Sides,
    pub(crate) bonus: i32,
}

impl Die {
    /// The lowest and the highest throw.
    pub(crate) fn reach(self) -> Faces {
        let (low, high): (i128, i128) = match self.sides {
            Sides::Numbered(sides) => (1, sides.into()),
            Sides::Fudge => (-1, 1),
            Sides::Digits(digits) => (ones(digits).into(), (6 * ones(digits)).into()),
        };
        let total = |face: i128| {
            let total = face * i128::from(self.count) + i128::from(self.bonus);
            total.clamp(i64::MIN.into(), i64::MAX.into()) as i64
        };
        Faces {
            low: total(low),
            high: total(high),
        }
    }

    /// A row's weight. With one ordinary die that is its length, whatever the die's size.
    pub(crate) fn weight(self, faces: Faces) -> Option<u64> {
        match self.sides {
            Sides::Numbered(_) | Sides::Fudge if self.count == 1 => {
                faces.low.abs_diff(faces.high).checked_add(1)
            }
            _ => self.throws(faces),
        }
    }

    /// How many of the equally likely throws land on these faces, if that fits 64 bits.
    pub(crate) fn throws(self, faces: Faces) -> Option<u64> {
        let reach = self.reach();
        let low = faces.low.max(reach.low);
        let high = faces.high.min(reach.high);
        if low > high {
            return Some(0);
        }
        let sides = match self.sides {
            Sides::Digits(_) => {
                let thrown = |number: &i64| {
                    (number - i64::from(self.bonus))
                        .to_string()
                        .bytes()
                        .all(|digit| (b'1'..=b'6').contains(&digit))
                };
                return Some((low..=high).filter(thrown).count() as u64);
            }
            Sides::Numbered(1) => return Some(1),
            Sides::Numbered(sides) => sides,
            Sides::Fudge => 3,
        };
        sides.checked_pow(self.count)?;
        let up_to = |sum: i128| sums_up_to(self.count, sides, sum - i128::from(reach.low));
        (up_to(high.into()) - up_to(i128::from(low) - 1)).to_u64()
    }
}

/// 11 for two digits, 111 for three.
pub(super) fn ones(digits: u8) -> i64 {
    (10_i64.pow(digits.min(3).into()) - 1) / 9
}

/// In how many ways `count` dice numbered from 0 sum to at most `sum`, by inclusion and exclusion.
fn sums_up_to(count: u32, sides: u64, sum: i128) -> BigInt {
    let choose = |n: i128, k: u32| {
        (1..=k).fold(BigInt::from(1), |ways, i| {
            ways * (n - i128::from(k - i)) / i
        })
    };
    let mut total = BigInt::ZERO;
    // `over` is how many of the dice are made to pass their highest face.
    for over in 0..=count {
        let left = sum - i128::from(over) * i128::from(sides);
        if left < 0 {
            break;
        }
        let term = choose(count.into(), over) * choose(left + i128::from(count), count);
        total += if over % 2 == 0 { term } else { -term };
    }
    total
}

impl fmt::Display for Die {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.count != 1 {
            write!(f, "{}", self.count)?;
        }
        match self.sides {
            Sides::Numbered(sides) => write!(f, "d{sides}")?,
            Sides::Fudge => f.write_str("dF")?,
            Sides::Digits(digits) => write!(f, "d{}", 6 * ones(digits))?,
        }
        if self.bonus == 0 {
            Ok(())
        } else {
            write!(f, "{:+}", self.bonus)
        }
    }
}

impl fmt::Display for Faces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.low, self.high) {
            (low, high) if low == high => write!(f, "{low}"),
            (low, high) if low < 0 => write!(f, "{low} to {high}"),
            (low, high) => write!(f, "{low}-{high}"),
        }
    }
}
