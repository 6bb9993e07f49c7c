//! Items that are spelled the same, and so are drawn together.

use hashbrown::HashMap;

/// Comparing every pair of so few items is quicker than hashing them.
const MAX_COMPARED_ITEMS: usize = 8;

/// Links the items of each spelling in a ring. Empty if no two are alike.
#[derive(Clone, Debug, Default)]
pub(crate) struct Duplicates {
    ring: Vec<u32>,
}

impl Duplicates {
    pub(crate) const NONE: Self = Self { ring: Vec::new() };

    pub(crate) fn new<'a>(len: usize, spelled: impl Fn(usize) -> &'a str) -> Self {
        if len <= MAX_COMPARED_ITEMS
            && (1..len).all(|item| (0..item).all(|earlier| spelled(earlier) != spelled(item)))
        {
            return Self::default();
        }
        let mut ring: Vec<u32> = (0..len as u32).collect();
        let mut first = HashMap::with_capacity(len);
        for item in 0..len {
            ring.swap(item, *first.entry(spelled(item)).or_insert(item));
        }
        if first.len() == len {
            Self::default()
        } else {
            Self { ring }
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.ring.is_empty()
    }

    /// The next item of the same spelling, round the ring.
    #[inline]
    pub(crate) fn next(&self, item: usize) -> usize {
        self.ring.get(item).map_or(item, |&next| next as usize)
    }
}
