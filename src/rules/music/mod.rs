//! Tunes: words read as pitch and length, and written as bars, MIDI or WAV.

mod bars;
mod midi;
mod notes;
mod wav;

pub(crate) use notes::Tune;
pub(super) use notes::{is_music_word, music_words, read, unknown_note};

const QUARTERS_PER_MINUTE: u32 = 120;
