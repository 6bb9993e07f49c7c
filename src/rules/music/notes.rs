//! Reads a list of words as notes.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::QUARTERS_PER_MINUTE;
use crate::rules::rewrite::{PieceId, RuleSet};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Place, Severity};

/// Its MIDI number.
pub(super) const MIDDLE_C: u8 = 60;
/// With their semitones above middle C.
const LETTERS: [(&str, u8); 8] = [
    ("C", 0),
    ("D", 2),
    ("E", 4),
    ("F", 5),
    ("G", 7),
    ("A", 9),
    ("B", 11),
    ("CC", 12),
];
const REST: &str = "REST";
/// In eighths, longest first.
pub(super) const LENGTHS: [(&str, u8); 5] = [("W", 8), ("DH", 6), ("H", 4), ("Q", 2), ("8TH", 1)];
const LENGTH_HINT: &str =
    "the lengths are 8TH, Q (quarter), H (half), DH (dotted half) and W (whole)";
const PITCH_HINT: &str =
    "the pitches are C D E F G A B and CC, with `#` after one for a sharp, and REST";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pitch {
    Rest,
    Tone { letter: u8, sharp: bool },
}

impl Pitch {
    /// Its MIDI number.
    pub(super) fn key(self) -> Option<u8> {
        let Self::Tone { letter, sharp } = self else {
            return None;
        };
        let (_, semitones) = LETTERS[usize::from(letter)];
        Some(MIDDLE_C + semitones + u8::from(sharp))
    }
}

impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Tone { letter, sharp } = *self else {
            return f.write_str(REST);
        };
        let (name, _) = LETTERS[usize::from(letter)];
        f.write_str(name)?;
        f.write_str(if sharp { "#" } else { "" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Note {
    pub(super) pitch: Pitch,
    pub(super) eighths: u8,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tune {
    pub(super) notes: Vec<Note>,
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

impl Serialize for Tune {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tune = serializer.serialize_struct("Tune", 2)?;
        tune.serialize_field("quarters_per_minute", &QUARTERS_PER_MINUTE)?;
        tune.serialize_field("notes", &self.notes)?;
        tune.end()
    }
}

impl Tune {
    /// Goes on with another tune.
    pub(crate) fn append(&mut self, next: Self) -> Result<(), Diagnostic> {
        self.notes.extend(next.notes);
        if size_of_val(&self.notes[..]) > MAX_TEXT_BYTES {
            Err(Stop::Text.diagnostic("the tune"))
        } else {
            Ok(())
        }
    }
}

#[derive(Clone, Copy)]
enum Meaning {
    Pitch(Pitch),
    Length(u8),
    Unknown,
}

impl Meaning {
    fn of(word: &str) -> Self {
        let find = |table: &[(&str, u8)], word: &str| {
            table
                .iter()
                .position(|(name, _)| name.eq_ignore_ascii_case(word))
        };
        let natural = word.strip_suffix(['#', '♯']);
        if let Some(letter) = find(&LETTERS, natural.unwrap_or(word)) {
            Self::Pitch(Pitch::Tone {
                letter: letter as u8,
                sharp: natural.is_some(),
            })
        } else if word.eq_ignore_ascii_case(REST) {
            Self::Pitch(Pitch::Rest)
        } else if let Some(length) = find(&LENGTHS, word) {
            let (_, eighths) = LENGTHS[length];
            Self::Length(eighths)
        } else {
            Self::Unknown
        }
    }
}

pub(in crate::rules) fn music_words<'a>() -> impl Iterator<Item = &'a str> {
    LETTERS
        .iter()
        .chain(&LENGTHS)
        .map(|&(name, _)| name)
        .chain([REST])
}

pub(in crate::rules) fn is_music_word(word: &str) -> bool {
    !matches!(Meaning::of(word), Meaning::Unknown)
}

pub(in crate::rules) fn unknown_note(word: &str, place: Place) -> Diagnostic {
    Diagnostic::error(
        "undefined",
        format!("{} is not a note or a length", quoted(word)),
    )
    .at(place, "")
    .hint(PITCH_HINT)
    .hint(LENGTH_HINT)
}

/// Reports each faulty word of the rules once, however often it has been copied.
pub(in crate::rules) fn read(
    rules: &RuleSet,
    words: impl Iterator<Item = PieceId>,
) -> Result<Tune, Diagnostics> {
    let mut meanings = vec![None; rules.pieces.len()];
    let meaning = |word: PieceId| {
        (
            word,
            *meanings[word as usize].get_or_insert_with(|| Meaning::of(rules.spelling(word))),
        )
    };
    let mut words = words.map(meaning).peekable();
    let mut tune = Tune::default();
    let mut found = Diagnostics::default();
    let mut reported = vec![false; rules.pieces.len()];
    while let Some((word, meaning)) = words.next() {
        let next = words.peek().map(|&(_, next)| next);
        // An unknown word before a length was meant as a pitch.
        if matches!(next, Some(Meaning::Length(_))) && !matches!(meaning, Meaning::Length(_)) {
            words.next();
        }
        match (meaning, next) {
            (Meaning::Pitch(pitch), Some(Meaning::Length(eighths))) => {
                tune.notes.push(Note { pitch, eighths })
            }
            (Meaning::Pitch(_), Some(Meaning::Unknown)) => {}
            _ if std::mem::replace(&mut reported[word as usize], true) => {}
            _ => found.push_with(Severity::Error, || {
                explain(meaning, rules.spelling(word), rules.place(word))
            }),
        }
    }
    if found.has_errors() {
        Err(found)
    } else {
        Ok(tune)
    }
}

fn explain(meaning: Meaning, word: &str, place: Place) -> Diagnostic {
    let (message, hint) = match meaning {
        Meaning::Pitch(_) => (
            format!("the note {} has no length after it", quoted(word)),
            LENGTH_HINT,
        ),
        Meaning::Length(_) => (
            format!("the length {} has no note before it", quoted(word)),
            PITCH_HINT,
        ),
        Meaning::Unknown => return unknown_note(word, place),
    };
    Diagnostic::error("music", message).at(place, "").hint(hint)
}
