//! Finds the next match of a left side made of words and wildcards, looking at each word once.

use std::ops::Range;

use super::word_list::WordList;
use super::{Element, Rule, RuleSet, Symbol};

/// Where a left side matched, in the cells behind the cursor. It ends at the cursor.
#[derive(Debug, Default)]
pub(super) struct Match {
    pub(super) start: usize,
    /// One for each wildcard and phrase, from the left.
    pub(super) captures: Vec<Range<usize>>,
}

/// A run of words to search for, with its Knuth–Morris–Pratt table.
#[derive(Debug)]
pub(super) struct Segment {
    symbols: Box<[Symbol]>,
    /// How much is still matched when the word after this many fails, less one.
    fallback: Box<[u32]>,
}

impl Segment {
    pub(super) fn new(elements: &[Element]) -> Self {
        let symbols: Box<[Symbol]> = elements
            .iter()
            .filter_map(|element| element.word())
            .collect();
        let mut segment = Self {
            fallback: vec![0; symbols.len()].into(),
            symbols,
        };
        for at in 1..segment.symbols.len() {
            segment.fallback[at] =
                segment.extend(segment.fallback[at - 1] as usize, segment.symbols[at]) as u32;
        }
        segment
    }

    #[inline]
    fn extend(&self, mut matched: usize, symbol: Symbol) -> usize {
        while matched > 0 && self.symbols[matched] != symbol {
            matched = self.fallback[matched - 1] as usize;
        }
        matched + usize::from(self.symbols[matched] == symbol)
    }

    /// Moves the cursor to the end of the next occurrence, and gives its start.
    #[inline]
    fn find<T: Copy>(&self, list: &mut WordList<T>, rules: &RuleSet) -> Option<usize> {
        let Some(&last) = self.symbols.last() else {
            return Some(list.behind.len());
        };
        let mut matched = 0;
        while matched < self.symbols.len() {
            if list.count(last).ahead == 0 {
                return None;
            }
            let cell = list.advance(rules)?;
            if cell.as_word().is_some() {
                matched = self.extend(matched, cell.symbol(rules));
            }
        }
        let words = list
            .behind
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, cell)| cell.as_word().is_some());
        words.map(|(at, _)| at).nth(matched - 1)
    }
}

/// Taking each segment as early as it comes makes every wildcard shortest. If one never comes, no
/// later start would do better, so there is no backing up.
#[inline]
pub(super) fn find_next<T: Copy>(
    rule: &Rule,
    list: &mut WordList<T>,
    rules: &RuleSet,
    found: &mut Match,
) -> bool {
    found.captures.clear();
    for (at, segment) in rule.segments.iter().enumerate() {
        let from = list.behind.len();
        let Some(start) = segment.find(list, rules) else {
            return false;
        };
        match at {
            0 => found.start = start,
            _ => found.captures.push(from..start),
        }
    }
    true
}
