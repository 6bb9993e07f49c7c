//! Finds the name that a misspelt one was meant to be, without comparing it to every name.

use std::hash::BuildHasher;

/// Longer names are sentences, and get no suggestion.
const MAX_NAME_CHARS: usize = 48;
const MAX_NAME_BYTES: usize = MAX_NAME_CHARS * char::MAX.len_utf8();
/// Names whose lengths differ by more are not compared: two slips cannot account for it.
const MAX_LENGTH_GAP_BYTES: usize = 2 * char::MAX.len_utf8();
/// These bound the work for a name with very many neighbours.
const MAX_CANDIDATES: usize = 64;
const MAX_CANDIDATES_PER_KEY: usize = 8;
/// Up to this many names, all are compared, which also finds two slips in a long name.
const MAX_UNINDEXED_NAMES: usize = 200;

/// An index of names by every way of dropping one letter: two names a slip apart share a key.
pub(crate) struct NearNames<'a> {
    names: Vec<&'a str>,
    /// Sorted, and empty if the names are few.
    keys: Vec<Key>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    hash: u64,
    /// An index into the names.
    name: u32,
}

impl<'a> NearNames<'a> {
    pub(crate) fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names
            .into_iter()
            .filter(|name| name.len() <= MAX_NAME_BYTES)
            .collect();
        let mut keys = Vec::new();
        if names.len() > MAX_UNINDEXED_NAMES {
            for (index, name) in names.iter().enumerate() {
                for_each_key(&fold(name), |hash| {
                    keys.push(Key {
                        hash,
                        name: index as u32,
                    })
                });
            }
            keys.sort_unstable();
        }
        Self { names, keys }
    }

    /// The closest name, if one is close enough to be a slip of the hand.
    pub(crate) fn closest(&self, wrong: &str) -> Option<&'a str> {
        if wrong.len() > MAX_NAME_BYTES {
            return None;
        }
        let folded = fold(wrong);
        let max_slips = match folded.chars().count() {
            0..=2 => 0,
            3..=7 => 1,
            8..=MAX_NAME_CHARS => 2,
            _ => return None,
        };
        self.candidates(&folded)
            .into_iter()
            .filter(|&name| {
                name != wrong && name.len().abs_diff(wrong.len()) <= MAX_LENGTH_GAP_BYTES
            })
            .map(|name| (strsim::osa_distance(&folded, &fold(name)), name))
            .filter(|&(slips, name)| slips <= max_slips && slips + 1 < name.chars().count().max(2))
            .min()
            .map(|(_, name)| name)
    }

    fn candidates(&self, folded: &str) -> Vec<&'a str> {
        if self.keys.is_empty() {
            return self.names.clone();
        }
        let mut candidates = Vec::new();
        for_each_key(folded, |hash| {
            let from = self.keys.partition_point(|key| key.hash < hash);
            let sharing = self.keys[from..].iter().take_while(|key| key.hash == hash);
            for key in sharing.take(MAX_CANDIDATES_PER_KEY) {
                candidates.push(self.names[key.name as usize]);
            }
        });
        candidates.truncate(MAX_CANDIDATES);
        candidates
    }
}

/// Letter case and the choice of blank, hyphen or underscore are no distance at all.
fn fold(name: &str) -> String {
    name.to_lowercase().replace(['_', '-'], " ")
}

fn for_each_key(name: &str, mut visit: impl FnMut(u64)) {
    let hasher = foldhash::fast::FixedState::default();
    visit(hasher.hash_one(name));
    let mut shorter = String::new();
    for (at, letter) in name.char_indices() {
        shorter.clear();
        shorter.extend([&name[..at], &name[at + letter.len_utf8()..]]);
        visit(hasher.hash_one(shorter.as_str()));
    }
}

#[cfg(test)]
mod tests {
    use super::NearNames;

    #[test]
    fn slips_are_found_among_few_names_and_many() {
        let filler: Vec<String> = (0..1000).map(|n| format!("list {n}")).collect();
        for extra in [0, 1000] {
            let names = ["weapon", "first name", "x"].into_iter();
            let near = NearNames::new(names.chain(filler[..extra].iter().map(String::as_str)));
            for wrong in ["weapno", "wepon", "weappon", "Weapon", "weapin"] {
                assert_eq!(near.closest(wrong), Some("weapon"), "{wrong}");
            }
            assert_eq!(near.closest("first_name"), Some("first name"));
            assert_eq!(near.closest("X"), Some("x"));
            assert_eq!(near.closest("y"), None);
            assert_eq!(near.closest("see the next page"), None);
        }
    }
}
