//! What guards, multipliers, filters and `distinct` leave of a list, for one pick.

use super::Contents;
use crate::chance::{Generator, Number, greatest_common_divisor};

/// How many picks a search makes from the whole list before it looks at every item. Seeds depend on it.
pub(super) const MAX_MISSES: u32 = 32;

#[derive(Debug, Default)]
pub(crate) struct Narrowing {
    pub(super) in_play: Option<InPlay>,
    pub(super) survivors: Option<Survivors>,
}

/// The weights of a list with guards or multipliers. It holds only the items that have them, so a
/// pick costs no pass over the others.
#[derive(Debug)]
pub(super) struct InPlay {
    /// What every weight is multiplied by, so that all are whole.
    scale: u64,
    /// In order, without those that are drawn.
    adjusted: Vec<Adjusted>,
    pub(super) total: u64,
}

#[derive(Debug)]
struct Adjusted {
    item: usize,
    weight: u64,
    /// An item that weighs 0 as written can still be a row.
    is_in_play: bool,
}

/// The items that may pass a filter.
#[derive(Debug, Default)]
pub(super) struct Survivors {
    /// In order.
    pub(super) items: Vec<u32>,
    pub(super) total: u64,
}

impl InPlay {
    /// `factors` has a number, 0 or more, for each of these items. None if the weights do not fit 64 bits.
    pub(super) fn new(contents: Contents<'_>, items: &[u32], factors: &[Number]) -> Option<Self> {
        let mut scale = 1_u64;
        for factor in factors.iter().filter(|factor| factor.whole().is_none()) {
            let (_, denominator) = factor.fraction();
            let shared = greatest_common_divisor(scale.into(), denominator as u128);
            scale = scale.checked_mul(denominator as u64 / shared as u64)?;
        }
        let mut adjusted = Vec::with_capacity(items.len());
        let mut others = contents.weight_left();
        let mut total = 0_u64;
        for (&item, factor) in items.iter().zip(factors) {
            let item = item as usize;
            if contents.is_drawn(item) {
                continue;
            }
            let (numerator, denominator) = factor.fraction();
            let times = (numerator as u64).checked_mul(scale / denominator as u64)?;
            let weight = contents.weight(item).checked_mul(times)?;
            others -= contents.weight(item);
            total = total.checked_add(weight)?;
            adjusted.push(Adjusted {
                item,
                weight,
                is_in_play: times > 0,
            });
        }
        Some(Self {
            scale,
            adjusted,
            total: total.checked_add(others.checked_mul(scale)?)?,
        })
    }

    fn find(&self, item: usize) -> Option<&Adjusted> {
        let at = self.adjusted.binary_search_by_key(&item, |own| own.item);
        Some(&self.adjusted[at.ok()?])
    }

    pub(super) fn holds(&self, item: usize) -> bool {
        self.find(item).is_none_or(|own| own.is_in_play)
    }

    /// Of an item that is not drawn, and is `written` to weigh so much.
    pub(super) fn weight(&self, item: usize, written: u64) -> u64 {
        self.find(item)
            .map_or_else(|| written * self.scale, |own| own.weight)
    }

    /// The adjusted items hold the first tickets, and the others the rest, in order.
    fn pick(&self, contents: Contents<'_>, generator: &mut Generator) -> Option<usize> {
        if self.total == 0 {
            return None;
        }
        let mut ticket = generator.below(self.total);
        for own in &self.adjusted {
            if ticket < own.weight {
                return Some(own.item);
            }
            ticket -= own.weight;
        }
        ticket /= self.scale;
        for own in &self.adjusted {
            if contents.holder(ticket) < own.item {
                break;
            }
            ticket += contents.weight(own.item);
        }
        Some(contents.holder(ticket))
    }
}

impl Survivors {
    pub(super) fn holds(&self, item: usize) -> bool {
        self.items.binary_search(&(item as u32)).is_ok()
    }

    pub(super) fn pick(&self, contents: Contents<'_>, generator: &mut Generator) -> Option<usize> {
        if self.total == 0 {
            return None;
        }
        let mut ticket = generator.below(self.total);
        for &item in &self.items {
            match ticket.checked_sub(contents.present_weight(item as usize)) {
                Some(left) => ticket = left,
                None => return Some(item as usize),
            }
        }
        None
    }
}

impl Narrowing {
    pub(super) const NONE: Self = Self {
        in_play: None,
        survivors: None,
    };
}

impl Contents<'_> {
    /// Picks among the items in play, whether or not they may pass a filter.
    pub(super) fn pick_in_play(&self, generator: &mut Generator) -> Option<usize> {
        match &self.narrowing.in_play {
            Some(in_play) => in_play.pick(*self, generator),
            None => self.pick_as_written(generator),
        }
    }

    /// Picks as the engine does: with a filter, by the same numbers as a search that tests items as
    /// they come up.
    pub(crate) fn pick(&self, generator: &mut Generator) -> Option<usize> {
        let Some(survivors) = &self.narrowing.survivors else {
            return self.pick_in_play(generator);
        };
        for _ in 0..MAX_MISSES {
            let item = self.pick_in_play(generator)?;
            if survivors.holds(item) {
                return Some(item);
            }
        }
        survivors.pick(*self, generator)
    }
}
