//! Matches left sides with `#`.
//!
//! A word that some `#` asks about is put in the list between an opening and a closing mark, so
//! whatever it becomes stays between them. The opening mark also says which rules have had the phrase.

use foldhash::HashMap;

use super::search::Match;
use super::word_list::{Cell, WordList};
use super::{Element, Rule, RuleSet, Symbol};

/// The meanings of opening marks. A mark below the number of symbols is a phrase that no rule has had.
#[derive(Debug, Default)]
pub(super) struct Marks {
    symbols: u32,
    used: Vec<Used>,
    known: HashMap<(u32, u32), u32>,
}

#[derive(Clone, Copy, Debug)]
struct Used {
    symbol: Symbol,
    by_rule: u32,
    earlier: u32,
}

impl Marks {
    pub(super) fn reset(&mut self, rules: &RuleSet) {
        self.symbols = rules.symbol_count() as u32;
        self.used.clear();
        self.known.clear();
    }

    fn used(&self, mark: u32) -> Option<Used> {
        mark.checked_sub(self.symbols)
            .map(|index| self.used[index as usize])
    }

    fn symbol(&self, mark: u32) -> Symbol {
        self.used(mark).map_or(mark, |used| used.symbol)
    }

    /// The mark for the same phrase once `rule` has had it.
    pub(super) fn after(&mut self, mark: u32, rule: u32) -> u32 {
        let used = Used {
            symbol: self.symbol(mark),
            by_rule: rule,
            earlier: mark,
        };
        *self.known.entry((mark, rule)).or_insert_with(|| {
            self.used.push(used);
            self.symbols + self.used.len() as u32 - 1
        })
    }

    fn is_open_to(&self, mark: u32, symbol: Symbol, rule: u32, effort: &mut u64) -> bool {
        let mut history = std::iter::successors(self.used(mark), |used| self.used(used.earlier));
        self.symbol(mark) == symbol
            && history.all(|used| {
                *effort += 1;
                used.by_rule != rule
            })
    }
}

/// Where one rule can match, worked out from the end of the list for a whole sweep. Positions are
/// counts of cells ahead, which rewriting behind the cursor does not change.
#[derive(Debug, Default)]
pub(super) struct PhraseTable {
    width: usize,
    /// By element, then position: whether the rest of the pattern can match from there.
    possible: Vec<u64>,
    /// By position of an opening mark: the position after its phrase.
    ends: Vec<u32>,
}

impl PhraseTable {
    /// What [`Self::fill`] will cost.
    pub(super) fn effort<T>(rule: &Rule, list: &WordList<T>) -> u64 {
        (2 * rule.pattern.len() as u64 + 1) * (list.ahead.len() as u64 + 1)
    }

    pub(super) fn fill<T: Copy>(
        &mut self,
        index: u32,
        list: &mut WordList<T>,
        rules: &RuleSet,
        marks: &Marks,
    ) {
        let pattern = &rules.rules[index as usize].pattern;
        self.width = list.ahead.len() + 1;
        self.ends.clear();
        self.ends.resize(self.width, 0);
        let mut closes = Vec::new();
        for (below, cell) in list.ahead.iter().enumerate() {
            if cell.is_close() {
                closes.push(below as u32);
            } else if cell.as_open().is_some() {
                self.ends[below + 1] = closes.pop().unwrap_or_default();
            }
        }
        self.possible.clear();
        self.possible
            .resize((pattern.len() * self.width).div_ceil(64), 0);
        for (at, &element) in pattern.iter().enumerate().rev() {
            for position in 0..self.width {
                let may_pass = position > 0
                    && (element == Element::Wildcard
                        || list.ahead[position - 1].as_word().is_none())
                    && self.is_possible(pattern, at, position - 1);
                if may_pass || self.take(index, at, position, list, rules, marks).is_some() {
                    let bit = at * self.width + position;
                    self.possible[bit / 64] |= 1 << (bit % 64);
                }
            }
        }
    }

    fn is_possible(&self, pattern: &[Element], at: usize, position: usize) -> bool {
        let bit = at * self.width + position;
        at == pattern.len() || self.possible[bit / 64] >> (bit % 64) & 1 == 1
    }

    /// The position after element `at`, if it matches right here and the rest can follow.
    #[inline]
    fn take<T: Copy>(
        &self,
        index: u32,
        at: usize,
        position: usize,
        list: &mut WordList<T>,
        rules: &RuleSet,
        marks: &Marks,
    ) -> Option<usize> {
        let pattern = &rules.rules[index as usize].pattern;
        let next = || position.checked_sub(1).map(|below| list.ahead[below]);
        let after = match pattern[at] {
            Element::Wildcard => position,
            Element::Word(symbol) => (next()?.symbol(rules) == symbol).then(|| position - 1)?,
            Element::Phrase(symbol) => {
                let mark = next()?.as_open()?;
                marks
                    .is_open_to(mark, symbol, index, &mut list.effort)
                    .then(|| self.ends[position] as usize)?
            }
        };
        self.is_possible(pattern, at + 1, after).then_some(after)
    }

    /// Moves the cursor to the end of the next match. Of two phrases that start together, the outer
    /// is tried first.
    pub(super) fn find_next<T: Copy>(
        &self,
        index: u32,
        list: &mut WordList<T>,
        rules: &RuleSet,
        marks: &Marks,
        found: &mut Match,
    ) -> bool {
        found.captures.clear();
        for (at, &element) in rules.rules[index as usize].pattern.iter().enumerate() {
            let from = list.behind.len();
            let after = loop {
                if let Some(after) = self.take(index, at, list.ahead.len(), list, rules, marks) {
                    break after;
                }
                if list.advance(rules).is_none() {
                    return false;
                }
            };
            let start = if element == Element::Wildcard {
                from
            } else {
                list.behind.len()
            };
            // A wildcard takes the ends of the phrases that it has taken the words of.
            let closes = |list: &WordList<T>| {
                element == Element::Wildcard && list.ahead.last().is_some_and(Cell::is_close)
            };
            while list.ahead.len() > after || closes(list) {
                list.advance(rules);
            }
            if at == 0 {
                found.start = start;
            }
            if !matches!(element, Element::Word(_)) {
                found.captures.push(start..list.behind.len());
            }
        }
        true
    }
}
