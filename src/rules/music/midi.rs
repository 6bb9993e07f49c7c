//! A tune as a standard MIDI file, with a track for each voice.

use midly::{Format, Header, MetaMessage, MidiMessage, Timing, TrackEvent, TrackEventKind};

use super::Tune;
use crate::source::Diagnostic;
use crate::source::limits::{MAX_KEPT_BYTES, Stop};

const TICKS_PER_EIGHTH: u32 = 240;
const MICROSECONDS_PER_MINUTE: u32 = 60_000_000;
/// Four beats, each 1/2² of a whole note, with MIDI's usual 24 clocks and 8 thirty-seconds to a beat.
const FOUR_FOUR: MetaMessage = MetaMessage::TimeSignature(4, 2, 24, 8);
const LOUDNESS: u8 = 88;
/// A wait must fit in 28 bits, so a very long rest is broken by an empty event.
const MAX_WAIT_TICKS: u32 = 1 << 27;
/// Of the two events that a note is while the file is made.
const BYTES_PER_NOTE: usize = 2 * size_of::<TrackEvent>();
/// General MIDI plays this channel's notes as drums.
const DRUM_CHANNEL: usize = 9;

impl Tune {
    pub(crate) fn midi(&self) -> Result<Vec<u8>, Diagnostic> {
        let too_long = || Stop::Memory.diagnostic("the tune");
        if (self.note_count() + self.tempos.len()) * BYTES_PER_NOTE > MAX_KEPT_BYTES {
            return Err(too_long());
        }
        let voices = 0..self.voices.len().max(1);
        let tracks: Vec<_> = voices.map(|voice| self.track(voice)).collect();
        let format = if tracks.len() == 1 {
            Format::SingleTrack
        } else {
            Format::Parallel
        };
        let timing = Timing::Metrical((2 * TICKS_PER_EIGHTH as u16).into());
        let mut bytes = Vec::new();
        midly::write_std(&Header::new(format, timing), &tracks, &mut bytes)
            .map_err(|_| too_long())?;
        Ok(bytes)
    }

    /// The first voice's track also has the tempos.
    fn track(&self, voice: usize) -> Vec<TrackEvent<'static>> {
        let channel = (voice + usize::from(voice >= DRUM_CHANNEL)) as u8;
        let sound = |wait: u32, message| TrackEvent {
            delta: wait.into(),
            kind: TrackEventKind::Midi {
                channel: channel.into(),
                message,
            },
        };
        let mut track = Vec::new();
        let mut tempo = self.tempo_at(0);
        if voice == 0 {
            track.extend([meta(0, tempo_message(tempo)), meta(0, FOUR_FOUR)]);
        }
        let mut eighth = 0;
        let mut wait = 0;
        for note in self.voices.get(voice).into_iter().flatten() {
            if voice == 0 && self.tempo_at(eighth) != tempo {
                tempo = self.tempo_at(eighth);
                track.push(meta(std::mem::take(&mut wait), tempo_message(tempo)));
            }
            eighth += u64::from(note.eighths);
            let ticks = u32::from(note.eighths) * TICKS_PER_EIGHTH;
            match note.pitch.key() {
                Some(key) => {
                    let key = key.into();
                    let on = MidiMessage::NoteOn {
                        key,
                        vel: LOUDNESS.into(),
                    };
                    let off = MidiMessage::NoteOff { key, vel: 0.into() };
                    track.extend([sound(std::mem::take(&mut wait), on), sound(ticks, off)]);
                }
                None if wait > MAX_WAIT_TICKS => track.push(meta(
                    std::mem::take(&mut wait) + ticks,
                    MetaMessage::Marker(b""),
                )),
                None => wait += ticks,
            }
        }
        track.push(meta(wait, MetaMessage::EndOfTrack));
        track
    }
}

fn meta(wait: u32, message: MetaMessage<'static>) -> TrackEvent<'static> {
    TrackEvent {
        delta: wait.into(),
        kind: TrackEventKind::Meta(message),
    }
}

fn tempo_message(quarters_per_minute: u32) -> MetaMessage<'static> {
    MetaMessage::Tempo((MICROSECONDS_PER_MINUTE / quarters_per_minute).into())
}
