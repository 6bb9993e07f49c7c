//! Reads a list of words as notes.

use super::Tune;
use super::pitch::Pitch;
use super::tune::Note;
use crate::rules::rewrite::{PieceId, RuleSet};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Place, Severity};

/// In eighths, longest first.
pub(super) const LENGTHS: [(&str, u8); 5] = [("W", 8), ("DH", 6), ("H", 4), ("Q", 2), ("8TH", 1)];
const LENGTH_HINT: &str =
    "the lengths are 8TH, Q (quarter), H (half), DH (dotted half) and W (whole)";
const PITCH_HINT: &str = "the pitches are C D E F G A B, CC and REST; `F#` is a sharp, `Bb` a flat, \
    and `C3` is an octave below middle C (up to `G9`)";

#[derive(Clone, Copy)]
enum Meaning {
    Pitch(Pitch),
    Length(u8),
    NextVoice,
    Unknown,
}

impl Meaning {
    fn of(word: &str) -> Self {
        let length = LENGTHS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word));
        match length {
            Some(&(_, eighths)) => Self::Length(eighths),
            None => Pitch::read(word).map_or(Self::Unknown, Self::Pitch),
        }
    }
}

pub(in crate::rules) fn music_words<'a>() -> impl Iterator<Item = &'a str> {
    let names = Pitch::names().chain(LENGTHS.map(|(name, _)| name));
    names.map(|name| -> &'a str { name })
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
    for &word in &rules.voice_breaks {
        meanings[word as usize] = Some(Meaning::NextVoice);
    }
    let meaning = |word: PieceId| {
        (
            word,
            *meanings[word as usize].get_or_insert_with(|| Meaning::of(rules.spelling(word))),
        )
    };
    let mut words = words.map(meaning).peekable();
    let mut voices = Vec::new();
    let mut notes = Vec::new();
    let mut found = Diagnostics::default();
    let mut reported = vec![false; rules.pieces.len()];
    while let Some((word, meaning)) = words.next() {
        if let Meaning::NextVoice = meaning {
            voices.push(std::mem::take(&mut notes));
            continue;
        }
        let next = words.peek().map(|&(_, next)| next);
        // An unknown word before a length was meant as a pitch.
        if matches!(next, Some(Meaning::Length(_))) && !matches!(meaning, Meaning::Length(_)) {
            words.next();
        }
        match (meaning, next) {
            (Meaning::Pitch(pitch), Some(Meaning::Length(eighths))) => {
                notes.push(Note { pitch, eighths })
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
        voices.push(notes);
        Ok(Tune::new(voices, rules.control.tempo))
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
        Meaning::NextVoice | Meaning::Unknown => return unknown_note(word, place),
    };
    Diagnostic::error("music", message).at(place, "").hint(hint)
}
