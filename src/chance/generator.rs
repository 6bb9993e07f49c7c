//! The stream of random numbers, and the step from its bits to an index.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Generator(Xoshiro256PlusPlus);

impl Generator {
    /// Expands one number to a full state by SplitMix64.
    #[inline]
    pub(crate) fn from_key(mut key: u64) -> Self {
        let mut state = [0; 32];
        for word in state.as_chunks_mut().0 {
            key = key.wrapping_add(0x9e37_79b9_7f4a_7c15);
            // Left to itself the compiler does these four in vectors, which lack a 64-bit multiply.
            *word = std::hint::black_box(mix(key)).to_le_bytes();
        }
        Self(Xoshiro256PlusPlus::from_seed(state))
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from 0 to `bound - 1`, each exactly as likely (Lemire's method). 0 if `bound` is 0.
    #[inline(always)]
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.bits()) * u128::from(bound);
            let low = product as u64;
            if low >= bound || is_fair(low, bound) {
                return (product >> 64) as u64;
            }
        }
    }

    #[inline]
    pub(crate) fn index(&mut self, length: usize) -> usize {
        self.below(length as u64) as usize
    }

    /// An all-zero state yields zeros for ever. Only a damaged file can hold one.
    pub(crate) fn is_stuck(&self) -> bool {
        let mut probe = self.clone();
        (0..8).all(|_| probe.bits() == 0)
    }
}

/// Whether a product that fell near the start of its share still counts.
#[cold]
fn is_fair(low: u64, bound: u64) -> bool {
    low >= bound.wrapping_neg() % bound
}

/// SplitMix64's finaliser.
#[inline]
pub(super) fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
