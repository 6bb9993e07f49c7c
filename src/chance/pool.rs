//! What is left of a list that is being drawn from. Every operation costs O(log n).

use std::hint::select_unpredictable;

use super::{Generator, Weights};

/// The items that one word of bits covers.
const MAX_MASK_ITEMS: usize = 64;

/// It records only what has gone, so a pool with everything put back is blank, and can serve any
/// other list without being cleared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    /// A bit for each drawn item, if there are few items.
    drawn_mask: u64,
    /// How many items there are if they are too many for the mask, else 0.
    tree_len: usize,
    drawn: Vec<bool>,
    /// A Fenwick tree of the weight that has gone, indexed from 1.
    gone: Vec<u64>,
    weight_left: u64,
    drawn_count: usize,
}

impl Pool {
    /// Readies a blank pool for a list, and tells by how many bytes it had to grow.
    #[inline]
    pub(crate) fn open(&mut self, weights: &Weights) -> usize {
        self.tree_len = if weights.len() <= MAX_MASK_ITEMS {
            0
        } else {
            weights.len()
        };
        self.weight_left = weights.total();
        let more = self.tree_len.saturating_sub(self.drawn.len());
        if more > 0 {
            self.drawn.resize(self.tree_len, false);
            self.gone.resize(self.tree_len + 1, 0);
        }
        more * (size_of::<bool>() + size_of::<u64>())
    }

    #[inline]
    pub(crate) fn weight_left(&self) -> u64 {
        self.weight_left
    }

    pub(crate) fn drawn_count(&self) -> usize {
        self.drawn_count
    }

    #[inline]
    pub(crate) fn is_drawn(&self, item: usize) -> bool {
        if self.tree_len == 0 {
            self.drawn_mask >> (item % MAX_MASK_ITEMS) & 1 == 1
        } else {
            self.drawn[item]
        }
    }

    /// Takes out an item that is in, or puts back one that is out.
    #[inline(always)]
    pub(crate) fn set_drawn(&mut self, item: usize, weight: u64, drawn: bool) {
        let (weight, count) = if drawn {
            (weight, 1)
        } else {
            (weight.wrapping_neg(), usize::MAX)
        };
        self.weight_left = self.weight_left.wrapping_sub(weight);
        self.drawn_count = self.drawn_count.wrapping_add(count);
        if self.tree_len == 0 {
            self.drawn_mask ^= 1 << (item % MAX_MASK_ITEMS);
            return;
        }
        self.drawn[item] = drawn;
        let mut node = item + 1;
        while node <= self.tree_len {
            self.gone[node] = self.gone[node].wrapping_add(weight);
            node += node & node.wrapping_neg();
        }
    }

    /// Picks by weight among the items left, with one number from the generator.
    #[inline(always)]
    pub(crate) fn pick(&self, weights: &Weights, generator: &mut Generator) -> Option<usize> {
        if self.weight_left == 0 {
            None
        } else {
            Some(self.find(weights, generator.below(self.weight_left)))
        }
    }

    /// The item that holds a ticket, when only the items left hold any.
    #[inline(always)]
    pub(crate) fn find(&self, weights: &Weights, mut ticket: u64) -> usize {
        if self.tree_len > 0 {
            return self.descend(weights, ticket);
        }
        // Each drawn item at or below the place reached so far moves it up by its weight.
        let mut drawn = self.drawn_mask;
        while drawn != 0 {
            let item = drawn.trailing_zeros() as usize;
            ticket += select_unpredictable(weights.before(item) <= ticket, weights.of(item), 0);
            drawn &= drawn - 1;
        }
        weights.find(ticket)
    }

    fn descend(&self, weights: &Weights, mut ticket: u64) -> usize {
        let mut passed = 0;
        for level in (0..=self.tree_len.ilog2()).rev() {
            let node = passed + (1 << level);
            if node <= self.tree_len {
                let held = weights.before(node) - weights.before(passed) - self.gone[node];
                (passed, ticket) = select_unpredictable(
                    held <= ticket,
                    (node, ticket.wrapping_sub(held)),
                    (passed, ticket),
                );
            }
        }
        passed
    }
}

#[cfg(test)]
mod tests {
    use super::{Pool, Weights};
    use crate::chance::Generator;

    #[test]
    fn tickets_go_to_the_items_left_in_order() {
        let mut generator = Generator::from_key(7);
        let mut pool = Pool::default();
        for round in 0..200 {
            let len = 1 + generator.index(90);
            let each: Vec<u64> = (0..len)
                .map(|_| {
                    if round % 2 == 0 {
                        1
                    } else {
                        generator.below(4)
                    }
                })
                .collect();
            let weights = Weights::new(each.iter().copied());
            let drawn: Vec<usize> = (0..len).filter(|_| generator.below(3) == 0).collect();
            pool.open(&weights);
            for &item in &drawn {
                pool.set_drawn(item, each[item], true);
            }
            let left = (0..len).filter(|item| !drawn.contains(item));
            let expected: Vec<usize> = left
                .flat_map(|item| vec![item; each[item] as usize])
                .collect();
            let found: Vec<usize> = (0..pool.weight_left())
                .map(|ticket| pool.find(&weights, ticket))
                .collect();
            assert_eq!(found, expected);
            for &item in &drawn {
                pool.set_drawn(item, each[item], false);
            }
        }
    }
}
