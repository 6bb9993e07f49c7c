//! Remembers what the English modifiers made of short texts, since many runs meet the same few words.

use super::output::BLOCK_BYTES;
use super::{Output, ShortText};
use crate::grammar::english::Modifier;

/// A text has one place, and takes it from whatever was there.
const PLACE_BITS: u32 = 11;
/// The last two bytes of a key are the text's length and the modifier.
const MAX_TEXT_BYTES: usize = BLOCK_BYTES - 2;
const WORD_BYTES: usize = size_of::<u64>();
/// 2^64 over the golden ratio, which spreads near numbers far apart.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A block that starts `n` before the middle keeps the first `n` bytes of another.
static MASKS: [[u8; BLOCK_BYTES]; 2] = [[u8::MAX; BLOCK_BYTES], [0; BLOCK_BYTES]];

type Key = [u64; BLOCK_BYTES / WORD_BYTES];

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Inflection {
    /// No text has a key of zeros.
    key: Key,
    result: ShortText,
}

/// The default has no room, and remembers nothing.
#[derive(Debug, Default)]
pub(crate) struct Inflections(Box<[Inflection]>);

impl Inflections {
    pub(crate) fn with_room() -> Self {
        Self(vec![Inflection::default(); 1 << PLACE_BITS].into())
    }

    /// Changes the output from `start` on, if it knows how.
    #[inline(always)]
    pub(super) fn recall(&self, modifier: &Modifier, output: &mut Output, start: usize) -> bool {
        let known = key(modifier, output, start)
            .and_then(|key| self.0.get(place(&key)).filter(|known| known.key == key));
        let Some(Inflection { result, .. }) = known else {
            return false;
        };
        output.len = start;
        output.push_from(&result.0, 0..result.len().into());
        true
    }

    pub(super) fn remember(
        &mut self,
        modifier: &Modifier,
        output: &Output,
        start: usize,
        changed: &str,
    ) {
        if let Some(key) = key(modifier, output, start)
            && let Some(known) = self.0.get_mut(place(&key))
            && let Some(result) = ShortText::new(changed)
        {
            *known = Inflection { key, result };
        }
    }
}

#[inline(always)]
fn key(modifier: &Modifier, output: &Output, start: usize) -> Option<Key> {
    let kind: u64 = match modifier {
        Modifier::Article => 1,
        Modifier::Plural => 2,
        Modifier::Past => 3,
        Modifier::Gerund => 4,
        Modifier::Title => 5,
        Modifier::FirstPlural => 6,
        _ => return None,
    };
    let length = output.len - start;
    if length > MAX_TEXT_BYTES {
        return None;
    }
    let block = output.buffer.get(start..)?.first_chunk::<BLOCK_BYTES>()?;
    let mask = MASKS.as_flattened()[BLOCK_BYTES - length..].first_chunk::<BLOCK_BYTES>()?;
    let word = |bytes: &[u8; BLOCK_BYTES], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
    let mut key: Key = std::array::from_fn(|at| word(block, at) & word(mask, at));
    let [.., last] = &mut key;
    *last |= (kind << u8::BITS | length as u64) << (u64::BITS - 2 * u8::BITS);
    Some(key)
}

#[inline(always)]
fn place(key: &Key) -> usize {
    let folded = key
        .iter()
        .fold(0, |sum: u64, word| sum.rotate_left(PLACE_BITS) ^ word);
    (folded.wrapping_mul(SPREAD) >> (u64::BITS - PLACE_BITS)) as usize
}

#[cfg(test)]
mod tests {
    use super::Inflections;
    use crate::grammar::engine::Output;
    use crate::grammar::english::Modifier;

    #[test]
    fn only_the_same_text_with_the_same_modifier_is_recalled() {
        let mut inflections = Inflections::with_room();
        let output = |text: &str| {
            let mut output = Output::default();
            output.push(b"one ox and something that was taken back");
            output.truncate("one ".len());
            output.push(text.as_bytes());
            output
        };
        inflections.remember(&Modifier::Plural, &output("ox"), 4, "oxen");
        let mut same = output("ox");
        assert!(inflections.recall(&Modifier::Plural, &mut same, 4));
        assert_eq!(same.text_from(0), "one oxen");
        assert!(!inflections.recall(&Modifier::Past, &mut output("ox"), 4));
        for other in ["", "o", "ox\0", "ox ", "Ox"] {
            assert!(!inflections.recall(&Modifier::Plural, &mut output(other), 4));
        }
    }
}
