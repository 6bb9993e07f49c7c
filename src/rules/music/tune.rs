//! Notes in voices, which all start together.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::USUAL_TEMPO;
use super::pitch::Pitch;
use crate::source::Diagnostic;
use crate::source::limits::{MAX_TEXT_BYTES, Stop};

/// A tune holds no more notes than the longest text has pairs of bytes.
const MAX_NOTES: usize = MAX_TEXT_BYTES / 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Note {
    pub(super) pitch: Pitch,
    pub(super) eighths: u8,
}

/// A tempo, and the eighth from which it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tempo {
    pub(super) from: u64,
    pub(super) quarters_per_minute: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tune {
    /// Each is as long as the tune, once it has been appended to.
    pub(super) voices: Vec<Vec<Note>>,
    /// In order, and each where a note of every voice starts. Before the first, the usual tempo holds.
    pub(super) tempos: Vec<Tempo>,
    pub(super) eighths: u64,
}

impl Tune {
    pub(super) fn new(voices: Vec<Vec<Note>>, tempo: Option<u32>) -> Self {
        let tempo = tempo.map(|quarters_per_minute| Tempo {
            from: 0,
            quarters_per_minute,
        });
        Self {
            eighths: voices.iter().map(|voice| length(voice)).max().unwrap_or(0),
            voices,
            tempos: Vec::from_iter(tempo),
        }
    }

    /// In quarters a minute.
    pub(super) fn tempo_at(&self, eighth: u64) -> u32 {
        let begun = &self.tempos[..self.tempos.partition_point(|tempo| tempo.from <= eighth)];
        begun
            .last()
            .map_or(USUAL_TEMPO, |tempo| tempo.quarters_per_minute)
    }

    pub(super) fn note_count(&self) -> usize {
        self.voices.iter().map(Vec::len).sum()
    }

    /// Goes on with the tune of one statement. Voices that end early, or start late, rest.
    pub(crate) fn append(&mut self, mut next: Self) -> Result<(), Diagnostic> {
        if next.eighths == 0 {
            return Ok(());
        }
        let quarters_per_minute = next.tempo_at(0);
        if quarters_per_minute != self.tempo_at(self.eighths) {
            self.tempos.push(Tempo {
                from: self.eighths,
                quarters_per_minute,
            });
        }
        let count = self.voices.len().max(next.voices.len());
        self.voices
            .resize_with(count, || rests(self.eighths).collect());
        next.voices.resize_with(count, Vec::new);
        for (voice, notes) in self.voices.iter_mut().zip(&next.voices) {
            voice.extend(notes);
            voice.extend(rests(next.eighths - length(notes)));
        }
        self.eighths += next.eighths;
        if self.note_count() > MAX_NOTES {
            return Err(Stop::Text.diagnostic("the tune"));
        }
        Ok(())
    }
}

fn length(voice: &[Note]) -> u64 {
    voice.iter().map(|note| u64::from(note.eighths)).sum()
}

fn rests(mut eighths: u64) -> impl Iterator<Item = Note> {
    std::iter::from_fn(move || {
        let taken = u8::try_from(eighths).unwrap_or(u8::MAX);
        eighths -= u64::from(taken);
        (taken > 0).then_some(Note {
            pitch: Pitch::Rest,
            eighths: taken,
        })
    })
}

impl Serialize for Note {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut note = serializer.serialize_struct("Note", 3)?;
        note.serialize_field("pitch", &format_args!("{}", self.pitch))?;
        note.serialize_field("key", &self.pitch.key())?;
        note.serialize_field("eighths", &self.eighths)?;
        note.end()
    }
}

/// A reply holds the tune of one statement, which has one tempo.
impl Serialize for Tune {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tune = serializer.serialize_struct("Tune", 2)?;
        tune.serialize_field("quarters_per_minute", &self.tempo_at(0))?;
        tune.serialize_field("voices", &self.voices)?;
        tune.end()
    }
}
