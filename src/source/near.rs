//! Finds the name that a misspelt one was meant to be, without comparing it to every name.

use std::hash::BuildHasher;

/// Longer names are sentences, and get no suggestion.
const LONGEST: usize = 48;
/// Bounds the work for a name with very many neighbours.
const MAX_CANDIDATES: usize = 64;
/// Up to this many names, all are compared, which also finds two slips in a long name.
const FEW: usize = 200;

/// An index of names by every way of dropping one letter: two names a slip apart share a key.
pub(crate) struct NearNames<'a> {
    names: Vec<&'a str>,
    keys: Vec<(u64, u32)>,
}

impl<'a> NearNames<'a> {
    pub(crate) fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names
            .into_iter()
            .filter(|name| name.len() <= 4 * LONGEST)
            .collect();
        let mut keys = Vec::new();
        if names.len() > FEW {
            for (index, name) in names.iter().enumerate() {
                for_each_key(&fold(name), |key| keys.push((key, index as u32)));
            }
            keys.sort_unstable();
        }
        Self { names, keys }
    }

    /// The closest name, if one is close enough to be a slip of the hand.
    pub(crate) fn closest(&self, wrong: &str) -> Option<&'a str> {
        if wrong.len() > 4 * LONGEST {
            return None;
        }
        let folded = fold(wrong);
        let allowed = match folded.chars().count() {
            0..=2 => 0,
            3..=7 => 1,
            8..=LONGEST => 2,
            _ => return None,
        };
        let mut candidates = Vec::new();
        if self.keys.is_empty() {
            candidates.extend(0..self.names.len() as u32);
        } else {
            for_each_key(&folded, |key| {
                let from = self.keys.partition_point(|entry| entry.0 < key);
                let sharing = self.keys[from..].iter().take_while(|entry| entry.0 == key);
                candidates.extend(sharing.take(8).map(|entry| entry.1));
            });
            candidates.truncate(MAX_CANDIDATES);
        }
        let named = candidates
            .into_iter()
            .map(|index| self.names[index as usize]);
        named
            .filter(|&name| name != wrong && name.len().abs_diff(wrong.len()) <= 8)
            .map(|name| (strsim::osa_distance(&folded, &fold(name)), name))
            .filter(|&(distance, name)| {
                distance <= allowed && distance + 1 < name.chars().count().max(2)
            })
            .min()
            .map(|(_, name)| name)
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
