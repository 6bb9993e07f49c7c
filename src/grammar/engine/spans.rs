//! Which choice gave which bytes of a roll's text.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::ChoiceId;

/// All the text that one choice gave. The spans of the choices under it lie inside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChoiceSpan {
    pub(crate) choice: ChoiceId,
    pub(crate) range: Range<usize>,
}

/// Moves the spans of `old`, which starts at byte `start`, to where they are in the text that a modifier has
/// made of it.
pub(super) fn realign(spans: &mut [ChoiceSpan], start: usize, old: &[u8], new: &str) {
    let bytes = new.as_bytes();
    let prefix = matching(old.iter(), bytes.iter());
    let suffix = matching(old.iter().rev(), bytes.iter().rev());
    let moved = |offset: usize| {
        let from_end = old.len().saturating_sub(offset);
        if offset == 0 {
            0
        } else if from_end == 0 {
            new.len()
        } else if suffix > prefix {
            // The change is at the front, as with an article.
            new.floor_char_boundary(new.len().saturating_sub(from_end))
        } else {
            new.floor_char_boundary(offset)
        }
    };
    for ChoiceSpan { range, .. } in spans {
        *range = start + moved(range.start - start)..start + moved(range.end - start);
    }
}

fn matching<'a>(one: impl Iterator<Item = &'a u8>, other: impl Iterator<Item = &'a u8>) -> usize {
    one.zip(other)
        .take_while(|(one, other)| one == other)
        .count()
}
