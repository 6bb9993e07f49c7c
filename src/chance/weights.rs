//! Weighted picks. Items hold consecutive tickets, as many as they weigh, and one ticket is drawn.

/// Up to this many tickets and items, each ticket's holder is looked up instead of searched for.
const MAX_LISTED_TICKETS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weights {
    len: usize,
    total: u64,
    /// None if every item weighs 1, as in most lists, which are the smaller for it.
    uneven: Option<Box<Tickets>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Tickets {
    /// For each item, the tickets held by it and all before it.
    running: Vec<u64>,
    /// For each ticket, its item. Empty if there are too many.
    holders: Vec<u8>,
}

impl Weights {
    /// For this many items that each weigh 1.
    pub(crate) const fn even(len: usize) -> Self {
        Self {
            len,
            total: len as u64,
            uneven: None,
        }
    }

    /// The sum must fit 64 bits.
    pub(crate) fn new(weights: impl ExactSizeIterator<Item = u64> + Clone) -> Self {
        let len = weights.len();
        let mut total = 0_u64;
        if weights.clone().all(|weight| weight == 1) {
            return Self::even(len);
        }
        let running = weights.clone().map(|weight| {
            total = total.saturating_add(weight);
            total
        });
        let running = running.collect();
        let mut holders = Vec::new();
        if len <= MAX_LISTED_TICKETS && total <= MAX_LISTED_TICKETS as u64 {
            holders.reserve_exact(total as usize);
            for (item, weight) in weights.enumerate() {
                holders.extend(std::iter::repeat_n(item as u8, weight as usize));
            }
        }
        Self {
            len,
            total,
            uneven: Some(Box::new(Tickets { running, holders })),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Whether every item weighs 1.
    #[inline]
    pub(crate) fn is_even(&self) -> bool {
        self.uneven.is_none()
    }

    #[inline]
    pub(crate) fn total(&self) -> u64 {
        self.total
    }

    #[inline]
    pub(crate) fn of(&self, item: usize) -> u64 {
        self.running()
            .get(item)
            .map_or(1, |tickets| tickets - self.before(item))
    }

    /// The weight of the first `count` items.
    #[inline]
    pub(super) fn before(&self, count: usize) -> u64 {
        self.running()
            .get(count.wrapping_sub(1))
            .map_or(count as u64, |&tickets| tickets)
    }

    /// The item that holds a ticket.
    #[inline(always)]
    pub(crate) fn find(&self, ticket: u64) -> usize {
        let Some(tickets) = &self.uneven else {
            return ticket as usize;
        };
        let index = usize::try_from(ticket).ok();
        match index.and_then(|index| tickets.holders.get(index)) {
            Some(&item) => item.into(),
            None => self.search(ticket),
        }
    }

    #[inline]
    fn running(&self) -> &[u64] {
        self.uneven.as_ref().map_or(&[], |tickets| &tickets.running)
    }

    #[inline(never)]
    fn search(&self, ticket: u64) -> usize {
        self.running().partition_point(|&tickets| tickets <= ticket)
    }
}
