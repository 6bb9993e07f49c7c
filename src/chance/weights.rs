//! Weighted picks. Items hold consecutive tickets, as many as they weigh, and one ticket is drawn.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weights {
    len: usize,
    /// For each item, the tickets held by it and all before it. Empty if every item weighs 1.
    running: Vec<u64>,
}

impl Weights {
    /// For this many items that each weigh 1.
    pub(crate) const fn even(len: usize) -> Self {
        Self { len, running: Vec::new() }
    }

    /// The sum must fit 64 bits.
    pub(crate) fn new(weights: impl ExactSizeIterator<Item = u64> + Clone) -> Self {
        let (len, mut total) = (weights.len(), 0_u64);
        if weights.clone().all(|weight| weight == 1) {
            return Self::even(len);
        }
        let running = weights.map(|weight| {
            total = total.saturating_add(weight);
            total
        });
        Self { len, running: running.collect() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Whether every item weighs 1.
    #[inline]
    pub(crate) fn is_even(&self) -> bool {
        self.running.is_empty()
    }

    #[inline]
    pub(crate) fn total(&self) -> u64 {
        self.before(self.len)
    }

    #[inline]
    pub(crate) fn of(&self, item: usize) -> u64 {
        self.before(item + 1) - self.before(item)
    }

    /// The weight of the first `count` items.
    #[inline]
    pub(super) fn before(&self, count: usize) -> u64 {
        self.running.get(count.wrapping_sub(1)).map_or(count as u64, |&tickets| tickets)
    }

    /// The item that holds a ticket.
    #[inline]
    pub(crate) fn find(&self, ticket: u64) -> usize {
        if self.is_even() {
            ticket as usize
        } else {
            self.running.partition_point(|&tickets| tickets <= ticket)
        }
    }
}
