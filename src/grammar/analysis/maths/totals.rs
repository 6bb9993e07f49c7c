//! Every total that some dice can give, with its chance or its number of ways.

use std::collections::BTreeMap;

use super::{Chance, Ways};
use crate::chance::dice::{Arithmetic, Dice, DiceError, Keep, Term, Throw};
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
    /// The steps that eight sums of this size take.
    fn cost(&self) -> usize;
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

    fn cost(&self) -> usize {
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

    fn cost(&self) -> usize {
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

fn cost<M: Measure>(each: &[(i64, M)]) -> usize {
    each.get(each.len() / 2).map_or(1, |middle| middle.1.cost())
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
        let cost = cost(left).max(cost(right));
        let end = |left: Option<&(i64, M)>, right: Option<&(i64, M)>| left?.0.checked_add(right?.0);
        if let (Arithmetic::Add, Some(low), Some(high)) = (
            operation,
            end(left.first(), right.first()),
            end(left.last(), right.last()),
        ) && high.abs_diff(low) < pairs as u64
        {
            let size = high.abs_diff(low) as usize + 1;
            self.effort
                .spend(1 + pairs.saturating_mul(cost) / 10 + size / 4)?;
            let mut sums: Vec<Option<M>> = vec![None; size];
            for (first, one) in left {
                for (second, other) in right {
                    let sum = &mut sums[(first + second - low) as usize];
                    let more = one.times(other);
                    *sum = Some(
                        sum.as_ref()
                            .map_or_else(|| more.clone(), |sum| sum.plus(&more)),
                    );
                }
            }
            return Ok((low..=high)
                .zip(sums)
                .filter_map(|(total, sum)| Some((total, sum?)))
                .collect());
        }
        self.effort.spend(pairs.saturating_mul(3 + cost / 8))?;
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
            match throw.keep {
                _ if throw.sides == 0 => return Ok(self.fail(DiceError::NoSides)),
                Keep::Highest(most) if most < count => {
                    all = self.keep(faces.iter().rev(), count, most)?
                }
                Keep::Lowest(most) if most < count => all = self.keep(faces.iter(), count, most)?,
                _ => {
                    self.effort.spend(count - thrown)?;
                    for _ in std::mem::replace(&mut thrown, count)..count {
                        all = self.combine(&all, Arithmetic::Add, &faces)?;
                    }
                }
            }
            self.effort.spend(2 * all.len())?;
            all.iter()
                .for_each(|(total, measure)| add(&mut sums, *total, measure.times(share)));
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
            self.effort.spend(3 * throw.sides as usize)?;
            measure = measure.times(&face);
            (throw.lowest..highest)
                .for_each(|last| add(&mut faces, round * highest + last, measure.clone()));
        }
        Ok(faces.into_iter().collect())
    }

    /// The sum of the `most` best of `count` dice. It deals the dice out to the faces, best face first.
    fn keep<'f, M: Measure + 'f>(
        &mut self,
        faces: impl DoubleEndedIterator<Item = &'f (i64, M)>,
        count: usize,
        most: usize,
    ) -> Result<Vec<(i64, M)>, Stop> {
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
        let binomials = binomials::<M>(count, most.max(1));
        // By how many dice have been dealt: the sums of those dice.
        let mut dealt = vec![BTreeMap::new(); most.max(1)];
        let mut finished = BTreeMap::new();
        dealt[0].insert(0, M::ONE);
        for (shown, face, worse) in faces.into_iter().rev() {
            let here = powers(face);
            let below = worse.as_ref().map_or_else(|| vec![M::ONE], powers);
            let mut next = vec![BTreeMap::new(); dealt.len()];
            for (before, sums) in dealt.iter().enumerate() {
                let left = count - before;
                let wanted = most - before;
                let showing = |more: usize| binomials[before][more].times(&here[more]);
                self.effort
                    .spend((left / 4 + sums.len() * (wanted + 1)) * (1 + here[count].cost() / 4))?;
                let enough = (wanted..=left)
                    .filter_map(|more| Some(showing(more).times(below.get(left - more)?)));
                let enough = enough.reduce(|sum, more| sum.plus(&more));
                for (&sum, measure) in sums {
                    let total = |more: usize| sum + shown * more as i64;
                    (0..wanted).for_each(|more| {
                        add(
                            &mut next[before + more],
                            total(more),
                            measure.times(&showing(more)),
                        )
                    });
                    enough.iter().for_each(|enough| {
                        add(&mut finished, total(wanted), measure.times(enough))
                    });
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
