//! Names as numbers.

use std::sync::Arc;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Symbol(u32);

/// The pronouns' names, each before its capitalised form.
pub(super) const PRONOUNS: [&str; 10] = [
    "sub", "Sub", "obj", "Obj", "pos", "Pos", "det", "Det", "ref", "Ref",
];

impl Symbol {
    pub(super) const NAME: Self = Self(0);
    pub(super) const GENDER: Self = Self(1);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// Its place in [`PRONOUNS`].
    pub(super) fn pronoun(self) -> Option<usize> {
        self.index()
            .checked_sub(2)
            .filter(|&index| index < PRONOUNS.len())
    }
}

/// Symbols are numbered in order of first mention, which is the order in which attributes are listed.
#[derive(Clone, Debug)]
pub(super) struct Symbols {
    names: Vec<Arc<str>>,
    by_name: HashMap<Arc<str>, Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self {
            names: Vec::new(),
            by_name: HashMap::default(),
        };
        for name in ["name", "gender"].into_iter().chain(PRONOUNS) {
            symbols.intern(name);
        }
        symbols
    }
}

impl Symbols {
    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let symbol = Symbol(self.names.len() as u32);
            let name = Arc::from(name.nfc().collect::<String>());
            self.names.push(Arc::clone(&name));
            self.by_name.insert(name, symbol);
            symbol
        })
    }

    pub(super) fn find(&self, name: &str) -> Option<Symbol> {
        let composed = || self.by_name.get(name.nfc().collect::<String>().as_str());
        self.by_name
            .get(name)
            .or_else(|| if name.is_ascii() { None } else { composed() })
            .copied()
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()]
    }
}
