//! The rules that are worth trying, so that a pass over very many rules costs only what it does.

/// A set of rule indices, as bits, with a bit for each word of bits that is not zero.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    bits: Vec<u64>,
    summary: Vec<u64>,
}

impl Agenda {
    pub(super) fn reset(&mut self, rules: usize) {
        for (words, length) in [
            (&mut self.bits, rules / 64 + 1),
            (&mut self.summary, rules / 4096 + 1),
        ] {
            words.clear();
            words.resize(length, 0);
        }
    }

    pub(super) fn insert(&mut self, rule: usize) {
        self.bits[rule / 64] |= 1 << (rule % 64);
        self.summary[rule / 4096] |= 1 << (rule / 64 % 64);
    }

    pub(super) fn remove(&mut self, rule: usize) {
        self.bits[rule / 64] &= !(1 << (rule % 64));
        if self.bits[rule / 64] == 0 {
            self.summary[rule / 4096] &= !(1 << (rule / 64 % 64));
        }
    }

    pub(super) fn first_from(&self, rule: usize) -> Option<usize> {
        let here = self.bits.get(rule / 64)? >> (rule % 64);
        if here != 0 {
            return Some(rule + here.trailing_zeros() as usize);
        }
        let from = rule / 64 + 1;
        let word = self
            .summary
            .iter()
            .enumerate()
            .skip(from / 64)
            .find_map(|(at, &bits)| {
                let bits = if at == from / 64 {
                    bits & (u64::MAX << (from % 64))
                } else {
                    bits
                };
                (bits != 0).then(|| at * 64 + bits.trailing_zeros() as usize)
            })?;
        Some(word * 64 + self.bits[word].trailing_zeros() as usize)
    }
}
