//! Tunes: words read as pitch and length, and written as bars, MIDI or WAV.

mod bars;
mod midi;
mod notes;
mod pitch;
mod tune;
mod wav;

use std::ops::RangeInclusive;

pub(super) use notes::{is_music_word, music_words, read, unknown_note};
pub(crate) use tune::Tune;

/// Tempos are in quarters a minute.
const USUAL_TEMPO: u32 = 120;
/// MIDI has no slower one, and at a faster one an eighth would be too short to hear.
pub(super) const TEMPOS: RangeInclusive<u32> = 4..=1000;
/// MIDI has sixteen channels, and one is for drums.
pub(super) const MAX_VOICES: usize = 15;
