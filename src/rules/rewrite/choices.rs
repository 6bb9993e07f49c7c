//! The choices that a run is given, each under the key that names it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::observer::Key;

/// Choices made beforehand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<(Key, u32)>", into = "Vec<(Key, u32)>")]
pub(crate) struct Choices(BTreeMap<Key, u32>);

impl Choices {
    pub(super) fn get(&self, key: Key) -> Option<usize> {
        self.0.get(&key).map(|&item| item as usize)
    }

    pub(super) fn set(&mut self, key: Key, item: usize) {
        self.0.insert(key, item as u32);
    }

    pub(super) fn remove(&mut self, key: Key) {
        self.0.remove(&key);
    }

    /// Where both have a choice, the other's holds.
    pub(crate) fn extend(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }

    pub(in crate::rules) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<Vec<(Key, u32)>> for Choices {
    fn from(pairs: Vec<(Key, u32)>) -> Self {
        Self(pairs.into_iter().collect())
    }
}

impl From<Choices> for Vec<(Key, u32)> {
    fn from(choices: Choices) -> Self {
        choices.0.into_iter().collect()
    }
}
