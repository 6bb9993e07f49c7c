//! A tune as sound: a soft, bell-like tone, in a 16-bit mono WAV file.

use std::io::Cursor;

use foldhash::HashMap;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::{QUARTERS_PER_MINUTE, Tune};
use crate::source::Diagnostic;
use crate::source::limits::MAX_TEXT_BYTES;

const RATE: u32 = 44_100;
const SAMPLES_PER_EIGHTH: usize = (RATE * 30 / QUARTERS_PER_MINUTE) as usize;
/// Fading in and out over this many samples keeps a note from clicking, and parts it from the next.
const FADE: (f64, f64) = (220.0, 880.0);
const SEMITONE: f64 = 1.059_463_094_359_295_3;
const MIDDLE_C: (u8, f64) = (60, 261.625_565_300_598_6);

impl Tune {
    pub(crate) fn wav(&self) -> Result<Vec<u8>, Diagnostic> {
        let eighths: usize = self
            .notes
            .iter()
            .map(|note| usize::from(note.eighths))
            .sum();
        let too_long = || {
            let minutes = MAX_TEXT_BYTES / 2 / RATE as usize / 60;
            let message = format!(
                "the sound would pass the limit of {} MiB, or {minutes} minutes",
                MAX_TEXT_BYTES >> 20
            );
            Diagnostic::error("limit", message).hint("a `.mid` file can hold a far longer tune")
        };
        if eighths > MAX_TEXT_BYTES / 2 / SAMPLES_PER_EIGHTH {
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
            sounds
                .entry((key, note.eighths))
                .or_insert_with(sound)
                .iter()
                .for_each(|&sample| samples.write_sample(sample));
            samples.flush()?;
        }
        writer.finalize()
    }
}

/// Made by arithmetic alone, so that the bytes are the same on every platform.
fn tone(key: u8, length: usize) -> Vec<i16> {
    let hertz = (MIDDLE_C.0..key).fold(MIDDLE_C.1, |hertz, _| hertz * SEMITONE);
    let sample = |at: usize| {
        let seconds = at as f64 / f64::from(RATE);
        let left = (length - 1 - at) as f64;
        let loudness = (at as f64 / FADE.0).min(left / FADE.1).min(1.0) / (1.0 + 1.5 * seconds);
        let shimmer = 0.25 / (1.0 + 6.0 * seconds);
        (20_000.0 * loudness * (wave(hertz * seconds) + shimmer * wave(2.0 * hertz * seconds)))
            as i16
    };
    (0..length).map(sample).collect()
}

/// Bhaskara's approximation to the sine of so many turns.
fn wave(turns: f64) -> f64 {
    let half = (2.0 * turns).fract();
    let arch = half * (1.0 - half);
    16.0 * arch / (5.0 - 4.0 * arch) * if turns.fract() < 0.5 { 1.0 } else { -1.0 }
}
