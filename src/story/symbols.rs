//! Names as numbers.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::intern::{Id, Interner};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Symbol(u32);

/// The pronouns' names, each before its capitalised form.
pub(super) const PRONOUNS: [&str; 10] = [
    "sub", "Sub", "obj", "Obj", "pos", "Pos", "det", "Det", "ref", "Ref",
];

impl Symbol {
    pub(super) const NAME: Self = Self(0);
    pub(super) const GENDER: Self = Self(1);
    const FIRST_PRONOUN: Self = Self(2);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// Its place in [`PRONOUNS`].
    pub(super) fn pronoun(self) -> Option<usize> {
        self.index()
            .checked_sub(Self::FIRST_PRONOUN.index())
            .filter(|&index| index < PRONOUNS.len())
    }
}

/// Symbols are numbered in order of first mention, which is the order in which attributes are listed.
#[derive(Clone, Debug)]
pub(super) struct Symbols(Interner<str>);

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self(Interner::default());
        for name in ["name", "gender"].into_iter().chain(PRONOUNS) {
            symbols.intern(name);
        }
        symbols
    }
}

impl Symbols {
    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        Symbol(self.0.intern(&normal_form(name)).index() as u32)
    }

    pub(super) fn find(&self, name: &str) -> Option<Symbol> {
        let id = self.0.find(&normal_form(name))?;
        Some(Symbol(id.index() as u32))
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        &self.0[Id::from_index(symbol.index())]
    }
}

/// The same for every way of writing a name's accents.
pub(super) fn normal_form(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(name.nfc().collect())
    }
}
