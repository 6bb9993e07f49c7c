//! Numbers equal values alike, so that they can be compared and hashed as one word.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Index;

use hashbrown::HashTable;

pub(super) struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    /// The value that the interner was started with.
    pub(super) const FIRST: Self = Self(0, PhantomData);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

pub(super) struct Interner<T> {
    values: Vec<T>,
    table: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

impl<T: Hash + Eq> Interner<T> {
    pub(super) fn empty() -> Self {
        Self {
            values: Vec::new(),
            table: HashTable::new(),
            hasher: foldhash::fast::RandomState::default(),
        }
    }

    pub(super) fn starting_with(first: T) -> Self {
        let mut interner = Self::empty();
        interner.intern(first);
        interner
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    /// The value with this number.
    pub(super) fn nth(&self, index: usize) -> &T {
        &self.values[index]
    }

    pub(super) fn intern(&mut self, value: T) -> Id<T> {
        let hash = self.hasher.hash_one(&value);
        self.find(hash, &value)
            .unwrap_or_else(|| self.add(hash, value))
    }

    /// Makes a copy only if the value is new.
    pub(super) fn intern_copy<'v, V: Hash + Eq + ?Sized>(&mut self, value: &'v V) -> Id<T>
    where
        T: Borrow<V> + From<&'v V>,
    {
        let hash = self.hasher.hash_one(value);
        self.find(hash, value)
            .unwrap_or_else(|| self.add(hash, value.into()))
    }

    fn find<V: Eq + ?Sized>(&self, hash: u64, value: &V) -> Option<Id<T>>
    where
        T: Borrow<V>,
    {
        let found = self
            .table
            .find(hash, |&index| self.values[index as usize].borrow() == value);
        found.map(|&index| Id(index, PhantomData))
    }

    fn add(&mut self, hash: u64, value: T) -> Id<T> {
        let Self {
            values,
            table,
            hasher,
        } = self;
        let index = values.len() as u32;
        values.push(value);
        table.insert_unique(hash, index, |&index| {
            hasher.hash_one(&values[index as usize])
        });
        Id(index, PhantomData)
    }
}

impl<T> Index<Id<T>> for Interner<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.values[id.index()]
    }
}
