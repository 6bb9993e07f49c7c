//! What is left of a list that is being drawn from. Every operation costs O(log n).

use super::Weights;

/// It records only what has gone, so a pool with everything put back is blank, and can serve any
/// other list without being cleared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    drawn: Vec<u64>,
    /// A Fenwick tree of the weight that has gone, indexed from 1. Unused when one word of `drawn`
    /// says it all.
    gone: Vec<u64>,
    tree_len: usize,
    weight_left: u64,
    drawn_count: usize,
}

impl Pool {
    /// Readies a blank pool for a list, and tells by how many bytes it had to grow.
    #[inline]
    pub(crate) fn open(&mut self, weights: &Weights) -> usize {
        let (len, words) = (weights.len(), self.drawn.len() + self.gone.len());
        self.tree_len = if weights.is_even() && len <= 64 { 0 } else { len };
        self.weight_left = weights.total();
        if self.drawn.len() * 64 < len {
            self.drawn.resize(len.div_ceil(64), 0);
        }
        if self.gone.len() <= self.tree_len {
            self.gone.resize(self.tree_len + 1, 0);
        }
        8 * (self.drawn.len() + self.gone.len() - words)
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
        self.drawn[item / 64] >> (item % 64) & 1 == 1
    }

    /// Takes an item out if it is in, and puts it back if it is out.
    #[inline]
    pub(crate) fn toggle(&mut self, item: usize, weight: u64) {
        let (weight, count) =
            if self.is_drawn(item) { (weight.wrapping_neg(), usize::MAX) } else { (weight, 1) };
        self.drawn[item / 64] ^= 1 << (item % 64);
        self.weight_left = self.weight_left.wrapping_sub(weight);
        self.drawn_count = self.drawn_count.wrapping_add(count);
        let mut node = item + 1;
        while node <= self.tree_len {
            self.gone[node] = self.gone[node].wrapping_add(weight);
            node += node & node.wrapping_neg();
        }
    }

    /// The item that holds a ticket, when only the items left hold any.
    #[inline]
    pub(crate) fn find(&self, weights: &Weights, mut ticket: u64) -> usize {
        if self.tree_len == 0 {
            // Each drawn item at or below the place reached so far moves it up by one.
            let mut drawn = self.drawn[0];
            while drawn != 0 {
                ticket += u64::from(u64::from(drawn.trailing_zeros()) <= ticket);
                drawn &= drawn - 1;
            }
            return ticket as usize;
        }
        let mut passed = 0;
        for level in (0..=self.tree_len.ilog2()).rev() {
            let node = passed + (1 << level);
            if node <= self.tree_len {
                let held = weights.before(node) - weights.before(passed) - self.gone[node];
                (passed, ticket) = std::hint::select_unpredictable(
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
        let (mut generator, mut pool) = (Generator::from_key(7), Pool::default());
        for round in 0..200 {
            let len = 1 + generator.index(90);
            let each: Vec<u64> =
                (0..len).map(|_| if round % 2 == 0 { 1 } else { generator.below(4) }).collect();
            let weights = Weights::new(each.iter().copied());
            let drawn: Vec<usize> = (0..len).filter(|_| generator.below(3) == 0).collect();
            pool.open(&weights);
            drawn.iter().for_each(|&item| pool.toggle(item, each[item]));
            let left = (0..len).filter(|item| !drawn.contains(item));
            let expected: Vec<usize> = left.flat_map(|item| vec![item; each[item] as usize]).collect();
            let found: Vec<usize> =
                (0..pool.weight_left()).map(|ticket| pool.find(&weights, ticket)).collect();
            assert_eq!(found, expected);
            drawn.iter().for_each(|&item| pool.toggle(item, each[item]));
        }
    }
}
