//! The rules that are worth trying, so that a pass over very many rules costs only what it does.

const WORD_BITS: usize = u64::BITS as usize;
const RULES_PER_SUMMARY_WORD: usize = WORD_BITS * WORD_BITS;

/// A set of rule indices, as bits, with a bit for each word of bits that is not zero.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    bits: Vec<u64>,
    summary: Vec<u64>,
}

impl Agenda {
    pub(super) fn reset(&mut self, rules: usize) {
        self.bits.clear();
        self.bits.resize(rules / WORD_BITS + 1, 0);
        self.summary.clear();
        self.summary.resize(rules / RULES_PER_SUMMARY_WORD + 1, 0);
    }

    pub(super) fn insert(&mut self, rule: usize) {
        self.bits[rule / WORD_BITS] |= 1 << (rule % WORD_BITS);
        self.summary[rule / RULES_PER_SUMMARY_WORD] |= 1 << (rule / WORD_BITS % WORD_BITS);
    }

    pub(super) fn remove(&mut self, rule: usize) {
        self.bits[rule / WORD_BITS] &= !(1 << (rule % WORD_BITS));
        if self.bits[rule / WORD_BITS] == 0 {
            self.summary[rule / RULES_PER_SUMMARY_WORD] &= !(1 << (rule / WORD_BITS % WORD_BITS));
        }
    }

    pub(super) fn first_from(&self, rule: usize) -> Option<usize> {
        let here = self.bits.get(rule / WORD_BITS)? >> (rule % WORD_BITS);
        if here != 0 {
            return Some(rule + here.trailing_zeros() as usize);
        }
        let from = rule / WORD_BITS + 1;
        let mut wanted = u64::MAX << (from % WORD_BITS);
        for at in from / WORD_BITS..self.summary.len() {
            let bits = self.summary[at] & wanted;
            if bits != 0 {
                let word = at * WORD_BITS + bits.trailing_zeros() as usize;
                return Some(word * WORD_BITS + self.bits[word].trailing_zeros() as usize);
            }
            wanted = u64::MAX;
        }
        None
    }
}
