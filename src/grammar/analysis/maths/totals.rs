//! Every total that some dice can give, with its chance or its number of ways.

use std::collections::BTreeMap;

use super::{Chance, Ways};
use crate::chance::Number;
use crate::chance::dice::{Arithmetic, Dice, DiceError, Term, Throw, count_of_dice};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::effort::Effort;
use crate::source::limits::Stop;

/// An exploding die is followed until going further is less likely than one in 2 to this power.
const EXPLODED_BITS: u32 = 70;

/// What is added up over throws.
pub(crate) trait Measure: Clone {
    const ONE: Self;
    /// Of `some` faces among `all` that are equally likely.
    fn share(some: i64, all: i64) -> Self;
    /// The same for a die that explodes.
    fn exploding(self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The cost of a sum of this size, in eighths of a step.
    fn eighths(&self) -> usize;
}

impl Measure for Chance {
    const ONE: Self = Self::ONE;

    fn share(some: i64, all: i64) -> Self {
        Self::ratio(some as u64, all as u64)
    }

    fn exploding(self) -> Self {
        self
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

    fn share(some: i64, _: i64) -> Self {
        Self::Few(some as u64)
    }

    fn exploding(self) -> Self {
        Self::Infinite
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
    pub(crate) each: Vec<(Number, M)>,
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
    let mut stack: Vec<Vec<(Number, M)>> = Vec::new();
    for &term in dice.terms() {
        let mut pop = || stack.pop().unwrap_or_default();
        let next = match term {
            Term::Number(number) => vec![(number.into(), M::ONE)],
            Term::Decimal(number) => vec![(number, M::ONE)],
            Term::Error(error) => work.fail(error),
            Term::Unary(operation) => work.map(pop(), |total| operation.apply(total))?,
            Term::Apply(operation) => {
                let right = pop();
                work.combine(&pop(), operation, &right)?
            }
            Term::Throw(throw) => work.throw(throw, &pop())?,
        };
        stack.push(next);
    }
    let mut each = stack.pop().unwrap_or_default();
    if !are_whole(&each) {
        each = work.map(each, |total| Ok(total.as_printed()))?;
    }
    Ok(Totals {
        each,
        error: work.error,
    })
}

/// In how many ways the dice can fall, if none of them says how many others to throw.
pub(crate) fn throws(dice: &Dice) -> Option<Ways> {
    dice.terms()
        .windows(2)
        .try_fold(Ways::ONE, |ways, pair| match *pair {
            [Term::Number(count), Term::Throw(throw)] => {
                Some(ways.times(&ways_of_one_die(&throw).power(count as u64)))
            }
            [_, Term::Throw(_)] => None,
            _ => Some(ways),
        })
}

fn ways_of_one_die(throw: &Throw) -> Ways {
    let again = throw.reroll.map_or(0, |reroll| reroll.count);
    let at_once = Ways::share(throw.sides - again, throw.sides);
    if can_explode(throw) {
        Ways::Infinite
    } else if throw.skipped().is_some() {
        at_once
    } else {
        at_once.plus(&Ways::Few(again as u64).times(&Ways::Few(throw.sides as u64)))
    }
}

fn can_explode(throw: &Throw) -> bool {
    throw.explodes && landing::<Chance>(throw, throw.sides - 1).is_some()
}

/// Of a die's coming to rest on this face, once any re-roll is done. None if it never does.
fn landing<M: Measure>(throw: &Throw, face: i64) -> Option<M> {
    let first = M::share(1, throw.sides);
    let Some(reroll) = throw.reroll.filter(|reroll| reroll.count > 0) else {
        return Some(first);
    };
    if !reroll.is_once {
        return (!reroll.has(face)).then(|| M::share(1, throw.sides - reroll.count));
    }
    let second = M::share(reroll.count, throw.sides).times(&first);
    Some(if reroll.has(face) {
        second
    } else {
        first.plus(&second)
    })
}

/// How many times over an exploding die is followed.
fn exploded_rounds(throw: &Throw) -> i64 {
    let goes_on = landing::<Chance>(throw, throw.sides - 1).unwrap_or(Chance::ZERO);
    let odds = (1.0 / goes_on.to_f64() + 1e-9) as u64;
    match odds.checked_ilog2() {
        Some(bits @ 1..) => EXPLODED_BITS.div_ceil(bits).into(),
        // Only `d2ro1!` goes on more often than not: three times in four, or 0.41 bits a round.
        _ => (3 * EXPLODED_BITS).into(),
    }
}

struct Work<'a, 'e> {
    effort: &'a mut Effort<'e>,
    reach: i64,
    error: Option<DiceError>,
}

fn add<T: Ord, M: Measure>(sums: &mut BTreeMap<T, M>, total: T, more: M) {
    sums.entry(total)
        .and_modify(|sum| *sum = sum.plus(&more))
        .or_insert(more);
}

/// The cost of a typical sum among these.
fn eighths<M: Measure>(each: &[(Number, M)]) -> usize {
    each.get(each.len() / 2)
        .map_or(1, |(_, middle)| middle.eighths())
}

fn are_whole<M>(each: &[(Number, M)]) -> bool {
    each.iter().all(|(total, _)| total.whole().is_some())
}

fn sum_of_totals<M>(left: Option<&(Number, M)>, right: Option<&(Number, M)>) -> Option<i64> {
    let (left, _) = left?;
    let (right, _) = right?;
    left.plus(*right)?.whole()
}

impl Work<'_, '_> {
    fn fail<T: Default>(&mut self, error: DiceError) -> T {
        self.error.get_or_insert(error);
        T::default()
    }

    fn map<M: Measure>(
        &mut self,
        each: Vec<(Number, M)>,
        change: impl Fn(Number) -> Result<Number, DiceError>,
    ) -> Result<Vec<(Number, M)>, Stop> {
        self.effort.spend(
            each.len()
                .saturating_mul(cost::NEW_TOTAL + eighths(&each) / 8),
        )?;
        let mut sums = BTreeMap::new();
        for (total, measure) in each {
            match change(total) {
                Ok(total) => add(&mut sums, total, measure),
                Err(error) => self.fail(error),
            }
        }
        Ok(sums.into_iter().collect())
    }

    fn combine<M: Measure>(
        &mut self,
        left: &[(Number, M)],
        operation: Arithmetic,
        right: &[(Number, M)],
    ) -> Result<Vec<(Number, M)>, Stop> {
        let pairs = left.len().saturating_mul(right.len());
        let eighths = eighths(left).max(eighths(right));
        // Where the totals lie close together, an array is far quicker than a map.
        if operation == Arithmetic::Add
            && let Some(low) = sum_of_totals(left.first(), right.first())
            && let Some(high) = sum_of_totals(left.last(), right.last())
            && high.abs_diff(low) < pairs as u64
            && are_whole(left)
            && are_whole(right)
        {
            let size = high.abs_diff(low) as usize + 1;
            self.effort
                .spend(cost::add_densely(pairs.saturating_mul(eighths), size))?;
            let mut sums: Vec<Option<M>> = vec![None; size];
            for (first, one) in left {
                for (second, other) in right {
                    let sum = &mut sums[(first.floor() + second.floor() - low) as usize];
                    let more = one.times(other);
                    *sum = Some(match sum {
                        Some(sum) => sum.plus(&more),
                        None => more,
                    });
                }
            }
            return Ok((low..=high)
                .zip(sums)
                .filter_map(|(total, sum)| Some((total.into(), sum?)))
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
        counts: &[(Number, M)],
    ) -> Result<Vec<(Number, M)>, Stop> {
        if let Err(error) = throw.check() {
            return Ok(self.fail(error));
        }
        let mut faces = self.faces::<M>(&throw)?;
        let mut scores = BTreeMap::new();
        for (shown, measure) in &mut faces {
            *shown = throw.score(*shown);
            add(&mut scores, *shown, measure.clone());
        }
        let scores = as_numbers(scores);
        let mut sums = BTreeMap::new();
        // The counts rise, so each sum of all the dice is built on the last.
        let mut thrown = 0;
        let mut all = vec![(Number::ZERO, M::ONE)];
        for (count, share) in counts {
            let count = match count_of_dice(*count) {
                Ok(count) => usize::try_from(count).unwrap_or(usize::MAX),
                Err(error) => {
                    self.fail::<()>(error);
                    continue;
                }
            };
            let kept = throw.keep.of(count);
            if kept == count {
                self.effort.spend(count - thrown)?;
                for _ in std::mem::replace(&mut thrown, count)..count {
                    all = self.combine(&all, Arithmetic::Add, &scores)?;
                }
            } else if throw.keep.prefers_high() {
                all = self.keep(faces.iter().rev(), count, kept)?;
            } else {
                all = self.keep(faces.iter(), count, kept)?;
            }
            self.effort.spend(cost::ADD_TOTAL * all.len())?;
            for (total, measure) in &all {
                add(&mut sums, *total, measure.times(share));
            }
        }
        Ok(sums.into_iter().collect())
    }

    /// What one die can show, in rising order.
    fn faces<M: Measure>(&mut self, throw: &Throw) -> Result<Vec<(i64, M)>, Stop> {
        self.effort.spend(throw.sides as usize)?;
        let mut once: Vec<(i64, M)> = (0..throw.sides)
            .filter_map(|face| Some((throw.shown(face), landing(throw, face)?)))
            .collect();
        let Some((highest, goes_on)) = once.pop_if(|_| can_explode(throw)) else {
            return Ok(once);
        };
        if throw.sides == 1 {
            // It explodes for ever.
            self.effort.spend(usize::MAX)?;
        }
        let rounds = exploded_rounds(throw).max(self.reach / highest + 1);
        let mut faces = BTreeMap::new();
        let mut reached = M::ONE.exploding();
        for round in 0..rounds {
            self.effort.spend(cost::NEW_TOTAL * throw.sides as usize)?;
            for (last, measure) in &once {
                add(&mut faces, round * highest + last, reached.times(measure));
            }
            reached = reached.times(&goes_on);
        }
        Ok(faces.into_iter().collect())
    }

    /// The sum of the scores of the `kept` best of `count` dice. It deals the dice out to the faces, best face first.
    fn keep<'f, M: Measure + 'f>(
        &mut self,
        faces: impl DoubleEndedIterator<Item = &'f (i64, M)>,
        count: usize,
        kept: usize,
    ) -> Result<Vec<(Number, M)>, Stop> {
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
        Ok(as_numbers(finished))
    }
}

fn as_numbers<M>(sums: BTreeMap<i64, M>) -> Vec<(Number, M)> {
    sums.into_iter()
        .map(|(total, measure)| (total.into(), measure))
        .collect()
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
