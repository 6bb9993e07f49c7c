//! Interns names, and knows which of them something can define.

mod relink;

use hashbrown::HashMap;

pub(crate) use self::relink::{Scope, stems};
use crate::grammar::english::Modifier;
use crate::intern::{Id, Interner};
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NameId(pub(super) u32);

impl NameId {
    /// The ids that no name has, for ops that are not plain picks: `NONE` and `OTHER`.
    const RESERVED: usize = 2;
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
    texts: Interner<str>,
    /// For each name, how many assignments and parameters give it a value.
    definitions: Vec<u32>,
    /// For `lair`: `orc.lair` and every other definable name that ends so.
    by_suffix: HashMap<String, Vec<NameId>>,
    /// Paths and other names. None of them is the name of a list.
    aliases: HashMap<Box<str>, NameId>,
    scopes: Vec<Scope>,
    /// The lists that have an error in them, with what rolling one says.
    failures: HashMap<NameId, Diagnostic>,
}

impl Default for Names {
    fn default() -> Self {
        Self {
            texts: Interner::reserving(NameId::RESERVED),
            definitions: vec![0; NameId::RESERVED],
            by_suffix: HashMap::new(),
            aliases: HashMap::new(),
            scopes: Vec::new(),
            failures: HashMap::new(),
        }
    }
}

impl Names {
    /// Keeps a name of nothing but dots from costing its length squared.
    pub(crate) const MAX_SUFFIXES: usize = 64;

    /// One more than the highest id.
    pub(crate) fn capacity(&self) -> usize {
        self.texts.len()
    }

    /// In order of first mention.
    pub(crate) fn ids(&self) -> impl Iterator<Item = NameId> + use<> {
        (NameId::RESERVED as u32..self.capacity() as u32).map(NameId)
    }

    #[inline]
    pub(crate) fn text(&self, id: NameId) -> &str {
        &self.texts[Id::from_index(id.index())]
    }

    /// Looks up a name that is in normal form.
    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<NameId> {
        let own = self.texts.find(name).map(|id| NameId(id.index() as u32));
        if self.aliases.is_empty() || own.is_some_and(|id| self.definitions(id) > 0) {
            return own;
        }
        self.aliases.get(name).copied().or(own)
    }

    pub(crate) fn reserve_aliases(&mut self, more: usize) {
        self.aliases.reserve(more);
    }

    pub(crate) fn add_alias(&mut self, alias: &str, list: NameId) {
        self.aliases.insert(alias.into(), list);
    }

    /// Interns a name that is about to be defined. A path still means its list, but a list's own name
    /// comes before another's caption or the like.
    pub(crate) fn claim(&mut self, name: &str) -> NameId {
        if !self.aliases.is_empty() && !name.contains('/') {
            self.aliases.remove(name);
        }
        self.intern(name)
    }

    pub(crate) fn add_failure(&mut self, name: NameId, error: Diagnostic) {
        self.failures.insert(name, error);
    }

    pub(crate) fn has_failure(&self, name: NameId) -> bool {
        self.failures.contains_key(&name)
    }

    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> NameId {
        if let Some(&list) = self.aliases.get(name) {
            return list;
        }
        let index = self.texts.intern(name).index();
        if index == self.definitions.len() {
            self.definitions.push(0);
        }
        NameId(index as u32)
    }

    /// Interns a name to which something gives a value.
    pub(super) fn define(&mut self, name: &str) -> NameId {
        let id = self.claim(name);
        self.definitions[id.index()] += 1;
        if self.definitions[id.index()] == 1
            && let Some(dot) = memchr::memrchr(b'.', name.as_bytes())
        {
            self.by_suffix
                .entry_ref(&name[dot + 1..])
                .or_default()
                .push(id);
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
            let is_known = Modifier::from_suffix(suffix).is_some()
                || self.ending_in(suffix).iter().any(|&id| defined(id));
            if suffix.is_empty() || !is_known {
                return None;
            }
        }
        None
    }
}
