//! Interns names, and knows which of them something can define.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{HashMap, HashTable};

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NameId(pub(super) u32);

/// Two ids that no name has, for ops that are not plain picks.
impl NameId {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const OTHER: Self = Self(1);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn from_index(index: u32) -> Self {
        Self(index)
    }
}

#[derive(Debug)]
pub(crate) struct Names {
    text: String,
    spans: Vec<Span>,
    table: HashTable<NameId>,
    hasher: foldhash::fast::RandomState,
    /// For each name, how many assignments and parameters give it a value.
    definitions: Vec<u32>,
    /// For `lair`: `orc.lair` and every other definable name that ends so.
    by_suffix: HashMap<String, Vec<NameId>>,
}

impl Default for Names {
    fn default() -> Self {
        Self {
            text: String::new(),
            spans: vec![Span::default(); 2],
            table: HashTable::new(),
            hasher: foldhash::fast::RandomState::default(),
            definitions: vec![0; 2],
            by_suffix: HashMap::new(),
        }
    }
}

impl Names {
    /// Keeps a name of nothing but dots from costing its length squared.
    pub(crate) const MAX_SUFFIXES: usize = 64;

    /// One more than the highest id.
    pub(crate) fn capacity(&self) -> usize {
        self.spans.len()
    }

    /// In order of first mention.
    pub(crate) fn ids(&self) -> impl Iterator<Item = NameId> + use<> {
        (2..self.spans.len() as u32).map(NameId)
    }

    #[inline]
    pub(crate) fn text(&self, id: NameId) -> &str {
        self.spans[id.index()].of(&self.text)
    }

    /// Looks up a name that is in normal form.
    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<NameId> {
        self.table
            .find(self.hasher.hash_one(name), |&id| self.text(id) == name)
            .copied()
    }

    pub(crate) fn intern(&mut self, name: &str) -> NameId {
        let Self {
            text,
            spans,
            table,
            hasher,
            definitions,
            ..
        } = self;
        let spelling = |id: &NameId| spans[id.index()].of(text);
        match table.entry(
            hasher.hash_one(name),
            |id| spelling(id) == name,
            |id| hasher.hash_one(spelling(id)),
        ) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                let id = *entry.insert(NameId(spans.len() as u32)).get();
                spans.push(Span::new(text.len(), text.len() + name.len()));
                text.push_str(name);
                definitions.push(0);
                id
            }
        }
    }

    /// Interns a name to which something gives a value.
    pub(super) fn define(&mut self, name: &str) -> NameId {
        let id = self.intern(name);
        self.definitions[id.index()] += 1;
        if self.definitions[id.index()] == 1
            && let Some((_, suffix)) = name.rsplit_once('.')
        {
            self.by_suffix.entry_ref(suffix).or_default().push(id);
        }
        id
    }

    pub(crate) fn definitions(&self, id: NameId) -> u32 {
        self.definitions[id.index()]
    }

    /// The definable names that end in a dot and this suffix.
    #[inline]
    pub(crate) fn ending_in(&self, suffix: &str) -> &[NameId] {
        self.by_suffix.get(suffix).map_or(&[], Vec::as_slice)
    }

    /// Splits `beast.lair.a` into the longest start that is `defined`, and `.lair.a`. Each suffix must
    /// be built in, or end a defined name.
    pub(crate) fn resolve<'a>(
        &self,
        name: &'a str,
        defined: impl Fn(NameId) -> bool,
    ) -> Option<(NameId, &'a str)> {
        let mut stem = name;
        for _ in 0..=Self::MAX_SUFFIXES {
            if let Some(id) = self.find(stem).filter(|&id| defined(id)) {
                return Some((id, &name[stem.len()..]));
            }
            let suffix;
            (stem, suffix) = stem.rsplit_once('.')?;
            let built_in = crate::grammar::english::Modifier::from_suffix(suffix).is_some();
            if suffix.is_empty()
                || !(built_in || self.ending_in(suffix).iter().any(|&id| defined(id)))
            {
                return None;
            }
        }
        None
    }
}
