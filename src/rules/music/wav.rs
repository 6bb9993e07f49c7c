//! A tune as sound: a soft, bell-like tone, in a 16-bit mono WAV file.

use std::io::Cursor;

use foldhash::HashMap;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::notes::MIDDLE_C;
use super::{QUARTERS_PER_MINUTE, Tune};
use crate::source::Diagnostic;
use crate::source::limits::MAX_TEXT_BYTES;

const RATE: u32 = 44_100;
const MAX_SAMPLES: usize = MAX_TEXT_BYTES / size_of::<i16>();
const SAMPLES_PER_MINUTE: usize = RATE as usize * 60;
const SAMPLES_PER_EIGHTH: usize = SAMPLES_PER_MINUTE / (2 * QUARTERS_PER_MINUTE as usize);
/// Fading in and out keeps a note from clicking, and parts it from the next.
const FADE_IN_SAMPLES: f64 = 220.0;
const FADE_OUT_SAMPLES: f64 = 880.0;
/// Leaves room in 16 bits for the overtone.
const AMPLITUDE: f64 = 20_000.0;
const DECAY_PER_SECOND: f64 = 1.5;
/// The octave above starts softer and dies sooner, as in a bell.
const OVERTONE_SHARE: f64 = 0.25;
const OVERTONE_DECAY_PER_SECOND: f64 = 6.0;
const SEMITONE: f64 = 1.059_463_094_359_295_3;
const MIDDLE_C_HERTZ: f64 = 261.625_565_300_598_6;

impl Tune {
    pub(crate) fn wav(&self) -> Result<Vec<u8>, Diagnostic> {
        let eighths: usize = self
            .notes
            .iter()
            .map(|note| usize::from(note.eighths))
            .sum();
        let too_long = || {
            let minutes = MAX_SAMPLES / SAMPLES_PER_MINUTE;
            let message = format!(
                "the sound would pass the limit of {} MiB, or {minutes} minutes",
                MAX_TEXT_BYTES >> 20
            );
            Diagnostic::error("limit", message).hint("a `.mid` file can hold a far longer tune")
        };
        if eighths > MAX_SAMPLES / SAMPLES_PER_EIGHTH {
            return Err(too_long());
        }
        let mut file = Cursor::new(Vec::new());
        self.record(&mut file).map_err(|_| too_long())?;
        Ok(file.into_inner())
    }

    fn record(&self, file: &mut Cursor<Vec<u8>>) -> hound::Result<()> {
        let spec = WavSpec {
            channels: 1,
            sample_rate: RATE,
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        };
        let mut writer = WavWriter::new(file, spec)?;
        let mut sounds: HashMap<(Option<u8>, u8), Vec<i16>> = HashMap::default();
        for note in &self.notes {
            let key = note.pitch.key();
            let length = usize::from(note.eighths) * SAMPLES_PER_EIGHTH;
            let sound = || key.map_or_else(|| vec![0; length], |key| tone(key, length));
            let mut samples = writer.get_i16_writer(length as u32);
            for &sample in sounds
                .entry((key, note.eighths))
                .or_insert_with(sound)
                .iter()
            {
                samples.write_sample(sample);
            }
            samples.flush()?;
        }
        writer.finalize()
    }
}

/// Made by arithmetic alone, so that the bytes are the same on every platform.
fn tone(key: u8, length: usize) -> Vec<i16> {
    let hertz = (MIDDLE_C..key).fold(MIDDLE_C_HERTZ, |hertz, _| hertz * SEMITONE);
    let sample = |at: usize| {
        let seconds = at as f64 / f64::from(RATE);
        let left = (length - 1 - at) as f64;
        let fade = (at as f64 / FADE_IN_SAMPLES)
            .min(left / FADE_OUT_SAMPLES)
            .min(1.0);
        let loudness = fade / (1.0 + DECAY_PER_SECOND * seconds);
        let overtone = OVERTONE_SHARE / (1.0 + OVERTONE_DECAY_PER_SECOND * seconds);
        let level = wave(hertz * seconds) + overtone * wave(2.0 * hertz * seconds);
        (AMPLITUDE * loudness * level) as i16
    };
    (0..length).map(sample).collect()
}

/// Bhaskara's approximation to the sine of so many turns.
fn wave(turns: f64) -> f64 {
    let half = (2.0 * turns).fract();
    let arch = half * (1.0 - half);
    16.0 * arch / (5.0 - 4.0 * arch) * if turns.fract() < 0.5 { 1.0 } else { -1.0 }
}
