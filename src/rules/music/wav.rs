//! A tune as sound: a soft, bell-like tone, in a 16-bit mono WAV file.

use std::io::Cursor;
use std::ops::Range;

use foldhash::HashMap;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::Tune;
use super::pitch::MIDDLE_C;
use super::tune::Note;
use crate::source::Diagnostic;
use crate::source::limits::MAX_TEXT_BYTES;

const RATE: u32 = 44_100;
const MAX_SAMPLES: usize = MAX_TEXT_BYTES / size_of::<i16>();
const SAMPLES_PER_MINUTE: usize = RATE as usize * 60;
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
        let too_long = || {
            let minutes = MAX_SAMPLES / SAMPLES_PER_MINUTE;
            let message = format!(
                "the sound would pass the limit of {} MiB, or {minutes} minutes",
                MAX_TEXT_BYTES >> 20
            );
            Diagnostic::error("limit", message).hint("a `.mid` file can hold a far longer tune")
        };
        let ends = self.voices.iter().map(|voice| {
            self.timed(voice)
                .last()
                .map_or(0, |(_, samples)| samples.end)
        });
        let length = ends.max().unwrap_or(0);
        if length > MAX_SAMPLES {
            return Err(too_long());
        }
        let mut file = Cursor::new(Vec::new());
        record(&self.mixed(length), &mut file).map_err(|_| too_long())?;
        Ok(file.into_inner())
    }

    /// Each note's key, and its samples.
    fn timed<'a>(&'a self, voice: &'a [Note]) -> impl Iterator<Item = (Option<u8>, Range<usize>)> {
        let mut eighth = 0;
        let mut end = 0_usize;
        voice.iter().map(move |note| {
            let samples_per_eighth = SAMPLES_PER_MINUTE / (2 * self.tempo_at(eighth) as usize);
            let start = end;
            eighth += u64::from(note.eighths);
            end = end.saturating_add(usize::from(note.eighths) * samples_per_eighth);
            (note.pitch.key(), start..end)
        })
    }

    /// The voices share the loudness of one, so that their sum never clips.
    fn mixed(&self, length: usize) -> Vec<i16> {
        let amplitude = AMPLITUDE / self.voices.len() as f64;
        let mut mix = vec![0; length];
        for voice in &self.voices {
            let mut sounds: HashMap<(u8, usize), Vec<i16>> = HashMap::default();
            for (key, samples) in self.timed(voice) {
                let Some(key) = key else { continue };
                let sound = sounds
                    .entry((key, samples.len()))
                    .or_insert_with(|| tone(key, samples.len(), amplitude));
                for (mixed, &sample) in mix[samples].iter_mut().zip(sound.iter()) {
                    *mixed += sample;
                }
            }
        }
        mix
    }
}

fn record(samples: &[i16], file: &mut Cursor<Vec<u8>>) -> hound::Result<()> {
    let spec = WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let mut writer = WavWriter::new(file, spec)?;
    for second in samples.chunks(RATE as usize) {
        let mut buffer = writer.get_i16_writer(second.len() as u32);
        for &sample in second {
            buffer.write_sample(sample);
        }
        buffer.flush()?;
    }
    writer.finalize()
}

/// Made by arithmetic alone, so that the bytes are the same on every platform.
fn tone(key: u8, length: usize, amplitude: f64) -> Vec<i16> {
    let raised = (MIDDLE_C..key).fold(MIDDLE_C_HERTZ, |hertz, _| hertz * SEMITONE);
    let hertz = (key..MIDDLE_C).fold(raised, |hertz, _| hertz / SEMITONE);
    // An overtone above half the rate would come out as some lower pitch.
    let overtone_share = if 4.0 * hertz < f64::from(RATE) {
        OVERTONE_SHARE
    } else {
        0.0
    };
    let sample = |at: usize| {
        let seconds = at as f64 / f64::from(RATE);
        let left = (length - 1 - at) as f64;
        let fade = (at as f64 / FADE_IN_SAMPLES)
            .min(left / FADE_OUT_SAMPLES)
            .min(1.0);
        let loudness = fade / (1.0 + DECAY_PER_SECOND * seconds);
        let overtone = overtone_share / (1.0 + OVERTONE_DECAY_PER_SECOND * seconds);
        let level = wave(hertz * seconds) + overtone * wave(2.0 * hertz * seconds);
        (amplitude * loudness * level) as i16
    };
    (0..length).map(sample).collect()
}

/// Bhaskara's approximation to the sine of so many turns.
fn wave(turns: f64) -> f64 {
    let half = (2.0 * turns).fract();
    let arch = half * (1.0 - half);
    16.0 * arch / (5.0 - 4.0 * arch) * if turns.fract() < 0.5 { 1.0 } else { -1.0 }
}
