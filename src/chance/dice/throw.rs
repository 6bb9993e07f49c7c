//! Some dice of one kind: their faces, and what is done with what they show.

use std::fmt;

use super::DiceError;
use crate::chance::Generator;

/// Keeping some dice means holding them all in memory.
const MAX_HELD_DICE: u64 = 1 << 24;

/// In the order of play: a die is re-rolled, explodes, is kept or dropped, and is added or counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Throw {
    pub(super) numbering: Numbering,
    /// How many faces there are. They are known by their index, from 0 and in rising order.
    pub(crate) sides: i64,
    pub(crate) reroll: Option<Reroll>,
    /// A die that shows its highest face is thrown again and added to. The sum is still one die.
    pub(crate) explodes: bool,
    pub(crate) keep: Keep,
    /// With these, the total is how many dice show one of them.
    pub(super) successes: Option<Values>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Numbering {
    /// The lowest face: 1, or −1 for fudge dice.
    From(i64),
    /// This many six-sided dice, read as the digits of a number.
    Digits(u32),
}

/// From `low` to `high` inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Values {
    pub(super) low: i64,
    pub(super) high: i64,
}

/// A run of faces that are thrown again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reroll {
    pub(super) first: i64,
    pub(crate) count: i64,
    /// Whether the second throw stands, whatever it shows.
    pub(crate) is_once: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    Highest(usize),
    Lowest(usize),
    AllButHighest(usize),
    AllButLowest(usize),
}

impl Keep {
    /// How many of this many dice are kept.
    pub(crate) fn of(self, count: usize) -> usize {
        match self {
            Self::All => count,
            Self::Highest(kept) | Self::Lowest(kept) => kept.min(count),
            Self::AllButHighest(dropped) | Self::AllButLowest(dropped) => {
                count.saturating_sub(dropped)
            }
        }
    }

    /// Whether those are the highest.
    pub(crate) fn prefers_high(self) -> bool {
        matches!(self, Self::Highest(_) | Self::AllButLowest(_))
    }
}

impl Reroll {
    pub(crate) fn has(self, face: i64) -> bool {
        (self.first..self.first + self.count).contains(&face)
    }
}

impl Throw {
    pub(super) fn plain(numbering: Numbering, sides: i64) -> Self {
        Self {
            numbering,
            sides,
            reroll: None,
            explodes: false,
            keep: Keep::All,
            successes: None,
        }
    }

    /// The number on a face.
    #[inline]
    pub(crate) fn shown(&self, face: i64) -> i64 {
        match self.numbering {
            Numbering::From(lowest) => lowest + face,
            Numbering::Digits(digits) => (0..digits)
                .map(|place| (face / 6_i64.pow(place) % 6 + 1) * 10_i64.pow(place))
                .sum(),
        }
    }

    /// How many faces show less than this.
    pub(super) fn faces_below(&self, number: i128) -> i64 {
        match self.numbering {
            Numbering::From(lowest) => {
                (number - i128::from(lowest)).clamp(0, self.sides.into()) as i64
            }
            Numbering::Digits(_) => (0..self.sides)
                .filter(|&face| i128::from(self.shown(face)) < number)
                .count() as i64,
        }
    }

    /// What a die that is kept adds to the total.
    #[inline]
    pub(crate) fn score(&self, shown: i64) -> i64 {
        match self.successes {
            Some(Values { low, high }) => (low..=high).contains(&shown).into(),
            None => shown,
        }
    }

    /// The faces that a die never rests on.
    pub(crate) fn skipped(&self) -> Option<Reroll> {
        self.reroll.filter(|reroll| !reroll.is_once)
    }

    /// Why it cannot be thrown, if it cannot.
    #[inline]
    pub(crate) fn check(&self) -> Result<(), DiceError> {
        if self.sides == 0 {
            return Err(DiceError::NoSides);
        }
        let Some(skipped) = self.skipped() else {
            return Ok(());
        };
        let always_goes_on = i64::from(self.explodes && !skipped.has(self.sides - 1));
        if skipped.count + always_goes_on == self.sides {
            return Err(DiceError::EndlessReroll);
        }
        Ok(())
    }

    /// Re-rolling until it stops is one even choice among the other faces.
    #[inline]
    fn land(&self, generator: &mut Generator) -> i64 {
        let mut among = |faces: i64| generator.below(faces as u64) as i64;
        match self.reroll {
            None => among(self.sides),
            Some(reroll) if reroll.is_once => match among(self.sides) {
                face if reroll.has(face) => among(self.sides),
                face => face,
            },
            Some(reroll) => match among(self.sides - reroll.count) {
                face if face < reroll.first => face,
                face => face + reroll.count,
            },
        }
    }

    pub(super) fn roll(
        &self,
        count: u64,
        generator: &mut Generator,
        steps: &mut u64,
        thrown: &mut Vec<i64>,
    ) -> Result<i64, DiceError> {
        self.check()?;
        if self.keep != Keep::All && count > MAX_HELD_DICE {
            return Err(DiceError::TooMany);
        }
        *steps = steps.checked_sub(count).ok_or(DiceError::TooMany)?;
        let add = |sum: i64, more: i64| sum.checked_add(more).ok_or(DiceError::Overflow);
        thrown.clear();
        let mut total = 0;
        for _ in 0..count {
            let mut shown = 0;
            loop {
                let face = self.land(generator);
                shown = add(shown, self.shown(face))?;
                if !self.explodes || face + 1 < self.sides {
                    break;
                }
                *steps = steps.checked_sub(1).ok_or(DiceError::TooMany)?;
            }
            match self.keep {
                Keep::All => total = add(total, self.score(shown))?,
                _ => thrown.push(shown),
            }
        }
        thrown.sort_unstable();
        if self.keep.prefers_high() {
            thrown.reverse();
        }
        for &shown in &thrown[..self.keep.of(thrown.len())] {
            total = add(total, self.score(shown))?;
        }
        Ok(total)
    }
}

/// As part of the display of dice, which must not change.
impl fmt::Display for Throw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "d{}@{}", self.sides, self.shown(0))?;
        if self.explodes {
            f.write_str("!")?;
        }
        match self.keep {
            Keep::All => Ok(()),
            Keep::Highest(kept) => write!(f, "kh{kept}"),
            Keep::Lowest(kept) => write!(f, "kl{kept}"),
            Keep::AllButHighest(dropped) => write!(f, "dh{dropped}"),
            Keep::AllButLowest(dropped) => write!(f, "dl{dropped}"),
        }?;
        if let Some(reroll) = self.reroll {
            let sign = if reroll.is_once { "ro" } else { "r" };
            write!(f, "{sign}{}+{}", reroll.first, reroll.count)?;
        }
        match self.successes {
            Some(Values { low, high }) => write!(f, "={low}..{high}"),
            None => Ok(()),
        }
    }
}
