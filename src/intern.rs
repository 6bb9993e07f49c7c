//! Numbers equal values alike, so that they can be compared and hashed as one word.
//!
//! Values are numbered from 0 in order of first mention. An `Interner<str>` keeps all its texts in
//! one string, so a name costs no allocation of its own.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Index;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::source::Span;

/// The number of an interned `T`.
pub(crate) struct Id<T: ?Sized>(u32, PhantomData<fn(&T)>);

impl<T: ?Sized> Id<T> {
    /// The value that was interned first.
    pub(crate) const FIRST: Self = Self::from_index(0);

    #[inline(always)]
    pub(crate) const fn from_index(index: usize) -> Self {
        Self(index as u32, PhantomData)
    }

    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }
}

// Deriving these would ask the same of `T`.
impl<T: ?Sized> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Id<T> {}

impl<T: ?Sized> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: ?Sized> Eq for Id<T> {}

impl<T: ?Sized> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// What can be interned, and how the values are stored.
pub(crate) trait Internable: Hash + Eq {
    type Store: Default;

    fn stored_count(store: &Self::Store) -> usize;
    fn stored_at(store: &Self::Store, index: u32) -> &Self;
}

impl<T: Hash + Eq> Internable for T {
    type Store = Vec<T>;

    fn stored_count(store: &Vec<T>) -> usize {
        store.len()
    }

    fn stored_at(store: &Vec<T>, index: u32) -> &T {
        &store[index as usize]
    }
}

/// Texts laid end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    all: String,
    spans: Vec<Span>,
}

impl Internable for str {
    type Store = Texts;

    #[inline]
    fn stored_count(store: &Texts) -> usize {
        store.spans.len()
    }

    #[inline]
    fn stored_at(store: &Texts, index: u32) -> &str {
        store.spans[index as usize].of(&store.all)
    }
}

/// With part of the value's hash, so that neither growing nor a near miss has to fetch the value.
#[derive(Clone, Copy)]
struct Numbered {
    index: u32,
    hash: u32,
}

/// The table looks at both ends of a hash.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash)
}

pub(crate) struct Interner<T: Internable + ?Sized> {
    values: T::Store,
    table: HashTable<Numbered>,
    hasher: foldhash::fast::RandomState,
}

impl<T: Internable + ?Sized> Interner<T> {
    /// One more than the highest id.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        T::stored_count(&self.values)
    }

    #[inline]
    pub(crate) fn find(&self, value: &T) -> Option<Id<T>> {
        let hash = self.hasher.hash_one(value) as u32;
        let is_it =
            |held: &Numbered| held.hash == hash && T::stored_at(&self.values, held.index) == value;
        let found = self.table.find(widened(hash), is_it)?;
        Some(Id(found.index, PhantomData))
    }

    /// The value's id, and whether it is new. The caller must then store a new one.
    #[inline]
    fn number<V>(&mut self, value: &V) -> (Id<T>, bool)
    where
        T: Borrow<V>,
        V: Hash + Eq + ?Sized,
    {
        let next = Id::from_index(self.len());
        let hash = self.hasher.hash_one(value) as u32;
        let stored = |index: u32| -> &V { T::stored_at(&self.values, index).borrow() };
        let entry = self.table.entry(
            widened(hash),
            |held| held.hash == hash && stored(held.index) == value,
            |held| widened(held.hash),
        );
        match entry {
            Entry::Occupied(entry) => (Id(entry.get().index, PhantomData), false),
            Entry::Vacant(entry) => {
                entry.insert(Numbered {
                    index: next.0,
                    hash,
                });
                (next, true)
            }
        }
    }
}

impl<T: Hash + Eq> Interner<T> {
    /// One in which `first` is [`Id::FIRST`].
    pub(crate) fn starting_with(first: T) -> Self {
        let mut interner = Self::default();
        interner.intern(first);
        interner
    }

    pub(crate) fn intern(&mut self, value: T) -> Id<T> {
        let (id, is_new) = self.number::<T>(&value);
        if is_new {
            self.values.push(value);
        }
        id
    }

    /// Makes a copy only if the value is new.
    pub(crate) fn intern_copy<'v, V>(&mut self, value: &'v V) -> Id<T>
    where
        T: Borrow<V> + From<&'v V>,
        V: Hash + Eq + ?Sized,
    {
        let (id, is_new) = self.number(value);
        if is_new {
            self.values.push(value.into());
        }
        id
    }
}

impl Interner<str> {
    /// One whose first `count` ids belong to no text. They read as empty, and are never found.
    pub(crate) fn reserving(count: usize) -> Self {
        let mut interner = Self::default();
        interner.values.spans.resize(count, Span::default());
        interner
    }

    pub(crate) fn intern(&mut self, text: &str) -> Id<str> {
        let (id, is_new) = self.number::<str>(text);
        if is_new {
            let Texts { all, spans } = &mut self.values;
            spans.push(Span::new(all.len(), all.len() + text.len()));
            all.push_str(text);
        }
        id
    }
}

impl<T: Internable + ?Sized> Index<Id<T>> for Interner<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id<T>) -> &T {
        T::stored_at(&self.values, id.0)
    }
}

impl<T: Internable + ?Sized> Default for Interner<T> {
    fn default() -> Self {
        Self {
            values: T::Store::default(),
            table: HashTable::new(),
            hasher: foldhash::fast::RandomState::default(),
        }
    }
}

impl<T: Internable<Store: Clone> + ?Sized> Clone for Interner<T> {
    fn clone(&self) -> Self {
        Self {
            values: self.values.clone(),
            table: self.table.clone(),
            hasher: self.hasher.clone(),
        }
    }
}

impl<T: Internable<Store: fmt::Debug> + ?Sized> fmt::Debug for Interner<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use proptest::prelude::{ProptestConfig, prop_assert_eq, proptest};
    use proptest::test_runner::RngSeed;

    use super::Interner;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn values_are_numbered_in_order_of_first_mention(
            texts in proptest::collection::vec("[abé]{0,3}", 0..200),
        ) {
            let mut seen: Vec<&str> = Vec::new();
            let mut packed = Interner::<str>::reserving(2);
            let mut boxed = Interner::<Rc<str>>::default();
            for text in &texts {
                let known = seen.iter().position(|seen| seen == text);
                prop_assert_eq!(packed.find(text).map(|id| id.index() - 2), known);
                let expected = known.unwrap_or(seen.len());
                if known.is_none() {
                    seen.push(text);
                }
                let id = packed.intern(text);
                prop_assert_eq!((id.index() - 2, &packed[id]), (expected, text.as_str()));
                prop_assert_eq!(boxed.intern_copy(text.as_str()).index(), expected);
                prop_assert_eq!(boxed.intern(text.as_str().into()).index(), expected);
            }
        }
    }
}
