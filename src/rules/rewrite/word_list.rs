//! The word list, as a gap buffer: two stacks that meet at a cursor.
//!
//! Rewriting at the cursor moves no other word. Each symbol is counted on either side, so a rule
//! goes back only as far as its first match and on only as far as its last.

use super::agenda::Agenda;
use super::{PieceId, RuleSet, Symbol};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};

/// Enough for a text at the limit made of one-letter words.
const MAX_LIST_BYTES: usize = 128 << 20;

/// A word, or a mark at one end of a phrase. `tag` is the observer's.
#[derive(Clone, Copy, Debug)]
pub(in crate::rules) struct Cell<T> {
    code: u32,
    pub(super) tag: T,
}

/// A code below this is a word. From here on it is this plus an opening mark, or `CLOSE`.
const OPEN: u32 = 1 << 31;
const CLOSE: u32 = u32::MAX;

impl<T> Cell<T> {
    pub(super) fn word(word: PieceId, tag: T) -> Self {
        Self { code: word, tag }
    }

    pub(super) fn open(phrase: u32, tag: T) -> Self {
        Self {
            code: OPEN | phrase,
            tag,
        }
    }

    pub(super) fn close(tag: T) -> Self {
        Self { code: CLOSE, tag }
    }

    pub(super) fn as_word(&self) -> Option<PieceId> {
        (self.code < OPEN).then_some(self.code)
    }

    pub(super) fn as_open(&self) -> Option<u32> {
        (OPEN..CLOSE)
            .contains(&self.code)
            .then_some(self.code & !OPEN)
    }

    pub(super) fn is_close(&self) -> bool {
        self.code == CLOSE
    }

    #[inline]
    pub(super) fn symbol(&self, rules: &RuleSet) -> Symbol {
        rules
            .words
            .get(self.code as usize)
            .map_or(RuleSet::INERT, |word| word.symbol)
    }
}

/// Where the cursor goes once new cells are in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resume {
    BeforeThem,
    AfterThem,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Count {
    pub(super) behind: u32,
    pub(super) ahead: u32,
}

#[derive(Debug, Default)]
pub(in crate::rules) struct WordList<T> {
    pub(super) behind: Vec<Cell<T>>,
    /// The next cell is the last.
    pub(super) ahead: Vec<Cell<T>>,
    /// Holds at least the rules whose first word is in the list.
    pub(super) agenda: Agenda,
    /// Cells moved or written, and rules looked at, since the engine last asked.
    pub(super) effort: u64,
    counts: Vec<Count>,
    /// While a name in a statement's list is being rewritten: the words before it, and those after
    /// it, with the next last. No rule sees them, and only the limit on text bounds them.
    earlier: Vec<Cell<T>>,
    later: Vec<Cell<T>>,
    text_bytes: usize,
}

impl<T: Copy> WordList<T> {
    pub(super) fn reset(&mut self, rules: &RuleSet) {
        self.behind.clear();
        self.ahead.clear();
        self.earlier.clear();
        self.later.clear();
        self.agenda.reset(rules.rules.len());
        self.counts.clear();
        self.counts.resize(rules.symbol_count(), Count::default());
        self.effort = 0;
        self.text_bytes = 0;
    }

    /// Matching phrases needs tables as long as the list, so it leaves the list less room.
    pub(super) fn capacity(rules: &RuleSet) -> usize {
        let cells = MAX_LIST_BYTES / size_of::<Cell<T>>();
        if rules.transformations.is_empty() {
            cells
        } else {
            cells / 2
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell<T>> + Clone {
        self.behind.iter().chain(self.ahead.iter().rev())
    }

    pub(super) fn words(&self) -> impl Iterator<Item = PieceId> + Clone {
        self.cells().filter_map(Cell::as_word)
    }

    /// The words, with those of a statement's list that are out of the rules' sight.
    pub(super) fn all_words(&self) -> impl Iterator<Item = PieceId> {
        let cells = self.earlier.iter().chain(self.cells());
        cells
            .chain(self.later.iter().rev())
            .filter_map(Cell::as_word)
    }

    /// Makes every word wait for [`Self::next_call`].
    pub(super) fn put_off(&mut self, rules: &RuleSet) {
        self.finish(rules);
        self.later.extend(self.earlier.drain(..).rev());
    }

    /// Finishes with the words in sight, and takes out the next waiting word that runs a procedure.
    /// When there is none, every word is in sight again.
    pub(super) fn next_call(&mut self, rules: &RuleSet) -> Option<(PieceId, T)> {
        self.finish(rules);
        while let Some(cell) = self.later.pop() {
            if cell.symbol(rules) != RuleSet::INERT {
                self.text_bytes -= rules.words[cell.code as usize].spelling.len();
                return Some((cell.code, cell.tag));
            }
            self.earlier.push(cell);
        }
        std::mem::swap(&mut self.behind, &mut self.earlier);
        None
    }

    fn finish(&mut self, rules: &RuleSet) {
        for cell in self.behind.drain(..).chain(self.ahead.drain(..).rev()) {
            if cell.as_word().is_some() {
                self.counts[cell.symbol(rules) as usize] = Count::default();
                self.earlier.push(cell);
            }
        }
    }

    #[inline]
    pub(super) fn count(&self, symbol: Symbol) -> Count {
        self.counts[symbol as usize]
    }

    #[inline]
    pub(super) fn holds(&self, symbol: Symbol) -> bool {
        self.count(symbol).behind > 0 || self.count(symbol).ahead > 0
    }

    /// Moves the cursor over the next cell.
    #[inline]
    pub(super) fn advance(&mut self, rules: &RuleSet) -> Option<Cell<T>> {
        let cell = self.ahead.pop()?;
        let symbol = cell.symbol(rules);
        if symbol != RuleSet::INERT {
            let count = &mut self.counts[symbol as usize];
            count.behind += 1;
            count.ahead -= 1;
        }
        self.behind.push(cell);
        self.effort += 1;
        Some(cell)
    }

    /// Moves the cursor to just after the next `symbol`, and gives its index behind the cursor.
    #[inline]
    pub(super) fn seek(&mut self, rules: &RuleSet, symbol: Symbol) -> Option<usize> {
        if self.count(symbol).ahead == 0 {
            return None;
        }
        while self.advance(rules)?.symbol(rules) != symbol {}
        Some(self.behind.len() - 1)
    }

    /// Moves the cursor back to before the first `symbol`, or with none to the very start.
    #[inline]
    pub(super) fn rewind(&mut self, rules: &RuleSet, symbol: Option<Symbol>) {
        while symbol.is_none_or(|symbol| self.count(symbol).behind > 0) {
            let Some(cell) = self.behind.pop() else {
                return;
            };
            let passed = cell.symbol(rules);
            if passed != RuleSet::INERT {
                let count = &mut self.counts[passed as usize];
                count.behind -= 1;
                count.ahead += 1;
            }
            self.ahead.push(cell);
            self.effort += 1;
        }
    }

    /// Puts `fresh` in place of the cells from `start` to the cursor.
    #[inline]
    pub(super) fn replace(
        &mut self,
        rules: &RuleSet,
        start: usize,
        fresh: &[Cell<T>],
        resume: Resume,
    ) -> Result<(), Stop> {
        for cell in fresh {
            let Some(word) = rules.words.get(cell.code as usize) else {
                continue;
            };
            self.text_bytes += word.spelling.len();
            if word.symbol == RuleSet::INERT {
                continue;
            }
            if !self.holds(word.symbol) {
                let led = &rules.led_by[word.symbol as usize];
                for &rule in led {
                    self.agenda.insert(rule as usize);
                }
                self.effort += led.len() as u64;
            }
            let count = &mut self.counts[word.symbol as usize];
            match resume {
                Resume::BeforeThem => count.ahead += 1,
                Resume::AfterThem => count.behind += 1,
            }
        }
        for cell in &self.behind[start..] {
            let Some(word) = rules.words.get(cell.code as usize) else {
                continue;
            };
            self.text_bytes -= word.spelling.len();
            if word.symbol != RuleSet::INERT {
                self.counts[word.symbol as usize].behind -= 1;
            }
        }
        self.behind.truncate(start);
        // The last word has no space after it.
        if self.text_bytes > MAX_TEXT_BYTES + 1 {
            return Err(Stop::Text);
        }
        if self.behind.len() + self.ahead.len() + fresh.len() > Self::capacity(rules) {
            return Err(Stop::Memory);
        }
        if resume == Resume::BeforeThem {
            self.ahead.extend(fresh.iter().rev());
        } else if let [only] = fresh {
            self.behind.push(*only);
        } else {
            self.behind.extend_from_slice(fresh);
        }
        self.effort += 2 * fresh.len() as u64;
        Ok(())
    }
}
