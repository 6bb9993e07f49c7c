//! The two parts of a run that can be changed: who chooses, and who observes.

use super::word_list::{Cell, WordList};
use super::{Choices, PieceId, Rule};
use crate::chance::Generator;
use crate::source::limits::Stop;

/// Names one choice of a run by how it came about, so that it is the same when others change.
pub(super) type Key = u64;

pub(super) fn derive_key(key: Key, part: u64) -> Key {
    Generator::from_key(key.rotate_left(29) ^ part).bits()
}

pub(in crate::rules) trait Chooser {
    /// One of `items` items.
    fn choose(&mut self, key: Key, items: usize) -> usize;
}

impl Chooser for Generator {
    #[inline]
    fn choose(&mut self, _: Key, items: usize) -> usize {
        self.index(items)
    }
}

/// Makes the choices that it has been given, and rolls the others.
pub(in crate::rules) struct PresetChooser<'a> {
    pub(in crate::rules) given: &'a Choices,
    pub(in crate::rules) generator: &'a mut Generator,
}

impl Chooser for PresetChooser<'_> {
    fn choose(&mut self, key: Key, items: usize) -> usize {
        self.given
            .get(key)
            .filter(|&item| item < items)
            .unwrap_or_else(|| self.generator.index(items))
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::rules) struct Pick {
    pub(super) key: Key,
    pub(super) choice: PieceId,
    pub(super) item: u32,
}

/// A right side with its choices made.
#[derive(Debug, Default)]
pub(in crate::rules) struct Expansion {
    /// Words and captures.
    pub(super) pieces: Vec<PieceId>,
    /// Kept only if the observer `RECORDS_PICKS`.
    pub(super) picks: Vec<Pick>,
}

pub(in crate::rules) trait Observer {
    /// What it keeps with each word.
    type Tag: Copy + Default;
    /// If not, keys and picks are never made, and equal rewrites are built only once.
    const RECORDS_PICKS: bool = true;

    /// Names the rewrite of the match that begins with `first`, or with none the choices that
    /// `R.ONCE` makes for a whole sweep.
    fn key(&mut self, _rule: &Rule, _first: Option<Cell<Self::Tag>>) -> Key {
        0
    }

    fn rewrites(
        &mut self,
        _rule: u32,
        _key: Key,
        _first: Cell<Self::Tag>,
        _expansion: &Expansion,
    ) -> Result<(), Stop> {
        Ok(())
    }

    /// For a word that the latest rewrite puts in.
    fn tag(&self, word: PieceId) -> Self::Tag;

    /// A rule has been through the list, and has matched.
    fn swept(&mut self, _rule: u32, _pass: u64, _list: &WordList<Self::Tag>) -> Result<(), Stop> {
        Ok(())
    }
}

pub(in crate::rules) struct NoObserver;

impl Observer for NoObserver {
    type Tag = ();
    const RECORDS_PICKS: bool = false;

    fn tag(&self, _: PieceId) {}
}
