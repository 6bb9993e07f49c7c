//! Every total that some dice can give, with its chance or its number of ways.

use std::collections::BTreeMap;

use super::{Chance, Ways};
use crate::chance::dice::{Arithmetic, Dice, DiceError, Keep, Term, Throw};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::effort::Effort;
use crate::source::limits::Stop;

/// An exploding die is followed until going further is less likely than one in 2 to this power.
const EXPLODED_BITS: u32 = 70;

/// What is added up over throws.
pub(crate) trait Measure: Clone {
    const ONE: Self;
    fn face(throw: Throw) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The cost of a sum of this size, in eighths of a step.
    fn eighths(&self) -> usize;
}

impl Measure for Chance {
    const ONE: Self = Self::ONE;

    fn face(throw: Throw) -> Self {
        Self::ratio(1, throw.sides as u64)
    }

    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn eighths(&self) -> usize {
        1
    }
}

impl Measure for Ways {
    const ONE: Self = Self::ONE;

    fn face(throw: Throw) -> Self {
        if throw.explodes {
            Self::Infinite
        } else {
            Self::ONE
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.plus(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn eighths(&self) -> usize {
        2 + 8 * self.cost()
    }
}

pub(crate) struct Totals<M> {
    /// In numeric order.
    pub(crate) each: Vec<(i64, M)>,
    /// Why some throws give no total.
    pub(crate) error: Option<DiceError>,
}

/// Exploding dice are followed at least as far as the total `reach`.
pub(in crate::grammar::analysis) fn totals<M: Measure>(
    dice: &Dice,
    reach: i64,
    effort: &mut Effort<'_>,
) -> Result<Totals<M>, Stop> {
    let mut work = Work {
        effort,
        reach,
        error: None,
    };
    let mut stack: Vec<Vec<(i64, M)>> = Vec::new();
    for &term in dice.terms() {
        let mut pop = || stack.pop().unwrap_or_default();
        let next = match term {
            Term::Number(number) => vec![(number, M::ONE)],
            Term::TooLarge => work.fail(DiceError::Overflow),
            Term::Negate => work.combine(&[(0, M::ONE)], Arithmetic::Subtract, &pop())?,
            Term::Apply(operation) => {
                let right = pop();
                work.combine(&pop(), operation, &right)?
            }
            Term::Throw(throw) => work.throw(throw, &pop())?,
        };
        stack.push(next);
    }
    Ok(Totals {
        each: stack.pop().unwrap_or_default(),
        error: work.error,
    })
}

/// In how many ways the dice can fall, if none of them says how many others to throw.
pub(crate) fn throws(dice: &Dice) -> Option<Ways> {
    dice.terms()
        .windows(2)
        .try_fold(Ways::ONE, |ways, pair| match *pair {
            [Term::Number(count), Term::Throw(throw)] => {
                let faces = Ways::face(throw).times(&Ways::Few(throw.sides as u64));
                Some(ways.times(&faces.power(count as u64)))
            }
            [_, Term::Throw(_)] => None,
            _ => Some(ways),
        })
}

struct Work<'a, 'e> {
    effort: &'a mut Effort<'e>,
    reach: i64,
    error: Option<DiceError>,
}

fn add<M: Measure>(sums: &mut BTreeMap<i64, M>, total: i64, more: M) {
    sums.entry(total)
        .and_modify(|sum| *sum = sum.plus(&more))
        .or_insert(more);
}

/// The cost of a typical sum among these.
fn eighths<M: Measure>(each: &[(i64, M)]) -> usize {
    each.get(each.len() / 2)
        .map_or(1, |(_, middle)| middle.eighths())
}

fn sum_of_totals<M>(left: Option<&(i64, M)>, right: Option<&(i64, M)>) -> Option<i64> {
    let (left, _) = left?;
    let (right, _) = right?;
    left.checked_add(*right)
}

impl Work<'_, '_> {
    fn fail<T: Default>(&mut self, error: DiceError) -> T {
        self.error.get_or_insert(error);
        T::default()
    }

    fn combine<M: Measure>(
        &mut self,
        left: &[(i64, M)],
        operation: Arithmetic,
        right: &[(i64, M)],
    ) -> Result<Vec<(i64, M)>, Stop> {
        let pairs = left.len().saturating_mul(right.len());
        let eighths = eighths(left).max(eighths(right));
        // Where the totals lie close together, an array is far quicker than a map.
        if operation == Arithmetic::Add
            && let Some(low) = sum_of_totals(left.first(), right.first())
            && let Some(high) = sum_of_totals(left.last(), right.last())
            && high.abs_diff(low) < pairs as u64
        {
            let size = high.abs_diff(low) as usize + 1;
            self.effort
                .spend(cost::add_densely(pairs.saturating_mul(eighths), size))?;
            let mut sums: Vec<Option<M>> = vec![None; size];
            for (first, one) in left {
                for (second, other) in right {
                    let sum = &mut sums[(first + second - low) as usize];
                    let more = one.times(other);
                    *sum = Some(match sum {
                        Some(sum) => sum.plus(&more),
                        None => more,
                    });
                }
            }
            return Ok((low..=high)
                .zip(sums)
                .filter_map(|(total, sum)| Some((total, sum?)))
                .collect());
        }
        self.effort
            .spend(pairs.saturating_mul(cost::NEW_TOTAL + eighths / 8))?;
        let mut sums = BTreeMap::new();
        for (first, one) in left {
            for (second, other) in right {
                match operation.apply(*first, *second) {
                    Ok(total) => add(&mut sums, total, one.times(other)),
                    Err(error) => self.fail(error),
                }
            }
        }
        Ok(sums.into_iter().collect())
    }

    fn throw<M: Measure>(
        &mut self,
        throw: Throw,
        counts: &[(i64, M)],
    ) -> Result<Vec<(i64, M)>, Stop> {
        let faces = self.faces(throw)?;
        let mut sums = BTreeMap::new();
        // The counts rise, so each sum of all the dice is built on the last.
        let mut thrown = 0;
        let mut all = vec![(0, M::ONE)];
        for (count, share) in counts {
            let Ok(count) = usize::try_from(*count) else {
                self.fail::<()>(DiceError::NegativeCount);
                continue;
            };
            if throw.sides == 0 {
                return Ok(self.fail(DiceError::NoSides));
            }
            match throw.keep {
                Keep::Highest(kept) if kept < count => {
                    all = self.keep(faces.iter().rev(), count, kept)?
                }
                Keep::Lowest(kept) if kept < count => all = self.keep(faces.iter(), count, kept)?,
                Keep::All | Keep::Highest(_) | Keep::Lowest(_) => {
                    self.effort.spend(count - thrown)?;
                    for _ in std::mem::replace(&mut thrown, count)..count {
                        all = self.combine(&all, Arithmetic::Add, &faces)?;
                    }
                }
            }
            self.effort.spend(cost::ADD_TOTAL * all.len())?;
            for (total, measure) in &all {
                add(&mut sums, *total, measure.times(share));
            }
        }
        Ok(sums.into_iter().collect())
    }

    /// What one die can show.
    fn faces<M: Measure>(&mut self, throw: Throw) -> Result<Vec<(i64, M)>, Stop> {
        let face = M::face(throw);
        let highest = throw.lowest + (throw.sides - 1);
        self.effort.spend(throw.sides as usize)?;
        if !throw.explodes || throw.sides == 0 {
            return Ok((throw.lowest..=highest)
                .map(|shown| (shown, face.clone()))
                .collect());
        }
        if throw.sides == 1 {
            // It explodes for ever.
            self.effort.spend(usize::MAX)?;
        }
        let rounds =
            i64::from(EXPLODED_BITS.div_ceil(throw.sides.ilog2())).max(self.reach / highest + 1);
        let mut faces = BTreeMap::new();
        let mut measure = M::ONE;
        for round in 0..rounds {
            self.effort.spend(cost::NEW_TOTAL * throw.sides as usize)?;
            measure = measure.times(&face);
            for last in throw.lowest..highest {
                add(&mut faces, round * highest + last, measure.clone());
            }
        }
        Ok(faces.into_iter().collect())
    }

    /// The sum of the `kept` best of `count` dice. It deals the dice out to the faces, best face first.
    fn keep<'f, M: Measure + 'f>(
        &mut self,
        faces: impl DoubleEndedIterator<Item = &'f (i64, M)>,
        count: usize,
        kept: usize,
    ) -> Result<Vec<(i64, M)>, Stop> {
        // A step for each entry of Pascal's triangle.
        self.effort.spend(count.saturating_mul(count) / 2)?;
        let powers = |base: &M| -> Vec<M> {
            std::iter::successors(Some(M::ONE), |power| Some(power.times(base)))
                .take(count + 1)
                .collect()
        };
        let mut worse: Option<M> = None;
        let with_worse = faces.rev().map(|(shown, face)| {
            let so_far = worse
                .as_ref()
                .map_or_else(|| face.clone(), |worse| worse.plus(face));
            (*shown, face, worse.replace(so_far))
        });
        let faces = with_worse.collect::<Vec<_>>();
        let binomials = binomials::<M>(count, kept.max(1));
        // By how many dice have been dealt: the sums of those dice.
        let mut dealt = vec![BTreeMap::new(); kept.max(1)];
        let mut finished = BTreeMap::new();
        dealt[0].insert(0, M::ONE);
        for (shown, face, worse) in faces.into_iter().rev() {
            let here = powers(face);
            let below = worse.as_ref().map_or_else(|| vec![M::ONE], powers);
            let mut next = vec![BTreeMap::new(); dealt.len()];
            for (before, sums) in dealt.iter().enumerate() {
                let left = count - before;
                let wanted = kept - before;
                let showing = |more: usize| binomials[before][more].times(&here[more]);
                let additions = sums.len() * (wanted + 1);
                self.effort
                    .spend(cost::deal_dice(left, additions, here[count].eighths()))?;
                let enough = (wanted..=left)
                    .filter_map(|more| Some(showing(more).times(below.get(left - more)?)));
                let enough = enough.reduce(|sum, more| sum.plus(&more));
                for (&sum, measure) in sums {
                    let total = |more: usize| sum + shown * more as i64;
                    for more in 0..wanted {
                        add(
                            &mut next[before + more],
                            total(more),
                            measure.times(&showing(more)),
                        );
                    }
                    if let Some(enough) = &enough {
                        add(&mut finished, total(wanted), measure.times(enough));
                    }
                }
            }
            dealt = next;
        }
        Ok(finished.into_iter().collect())
    }
}

/// Row `count` of Pascal's triangle, then the rows above it, `rows` in all.
fn binomials<M: Measure>(count: usize, rows: usize) -> Vec<Vec<M>> {
    let below = |row: &Vec<M>| {
        let inner = row.windows(2).map(|pair| pair[0].plus(&pair[1]));
        Some([M::ONE].into_iter().chain(inner).chain([M::ONE]).collect())
    };
    let mut last: Vec<_> = std::iter::successors(Some(vec![M::ONE]), below)
        .skip(count + 1 - rows)
        .take(rows)
        .collect();
    last.reverse();
    last
}
