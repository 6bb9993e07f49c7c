//! A tune as a standard MIDI file of one track.

use midly::{Format, Header, MetaMessage, MidiMessage, Timing, TrackEvent, TrackEventKind};

use super::{QUARTERS_PER_MINUTE, Tune};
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

impl Tune {
    pub(crate) fn midi(&self) -> Result<Vec<u8>, Diagnostic> {
        let too_long = || Stop::Memory.diagnostic("the tune");
        if self.notes.len() * BYTES_PER_NOTE > MAX_KEPT_BYTES {
            return Err(too_long());
        }
        let meta = |wait: u32, message| TrackEvent {
            delta: wait.into(),
            kind: TrackEventKind::Meta(message),
        };
        let sound = |wait: u32, message| TrackEvent {
            delta: wait.into(),
            kind: TrackEventKind::Midi {
                channel: 0.into(),
                message,
            },
        };
        let mut track = vec![
            meta(
                0,
                MetaMessage::Tempo((MICROSECONDS_PER_MINUTE / QUARTERS_PER_MINUTE).into()),
            ),
            meta(0, FOUR_FOUR),
        ];
        let mut wait = 0;
        for note in &self.notes {
            let ticks = u32::from(note.eighths) * TICKS_PER_EIGHTH;
            match note.pitch.key() {
                Some(key) => track.extend([
                    sound(
                        std::mem::take(&mut wait),
                        MidiMessage::NoteOn {
                            key: key.into(),
                            vel: LOUDNESS.into(),
                        },
                    ),
                    sound(
                        ticks,
                        MidiMessage::NoteOff {
                            key: key.into(),
                            vel: 0.into(),
                        },
                    ),
                ]),
                None if wait > MAX_WAIT_TICKS => track.push(meta(
                    std::mem::take(&mut wait) + ticks,
                    MetaMessage::Marker(b""),
                )),
                None => wait += ticks,
            }
        }
        track.push(meta(wait, MetaMessage::EndOfTrack));
        let header = Header::new(
            Format::SingleTrack,
            Timing::Metrical((2 * TICKS_PER_EIGHTH as u16).into()),
        );
        let mut bytes = Vec::new();
        midly::write_std(&header, [&track], &mut bytes).map_err(|_| too_long())?;
        Ok(bytes)
    }
}
