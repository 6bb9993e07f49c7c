//! A pitch as it is written: `C`, `F#`, `Bb3`, `CC` or `REST`.

use std::fmt;

/// Its MIDI number.
pub(super) const MIDDLE_C: u8 = 60;
const MIDDLE_OCTAVE: u8 = 4;
const SEMITONES_PER_OCTAVE: u8 = 12;
const HIGHEST_KEY: u8 = 127;
/// With their semitones above C. `CC` comes before `C`, which it starts with.
const LETTERS: [(&str, u8); 8] = [
    ("CC", SEMITONES_PER_OCTAVE),
    ("C", 0),
    ("D", 2),
    ("E", 4),
    ("F", 5),
    ("G", 7),
    ("A", 9),
    ("B", 11),
];
const REST: &str = "REST";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Accidental {
    Flat,
    Natural,
    Sharp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pitch {
    Rest,
    Tone {
        /// An index into `LETTERS`.
        letter: u8,
        accidental: Accidental,
        octave: Option<u8>,
    },
}

impl Pitch {
    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        LETTERS.into_iter().map(|(name, _)| name).chain([REST])
    }

    pub(super) fn read(word: &str) -> Option<Self> {
        if word.eq_ignore_ascii_case(REST) {
            return Some(Self::Rest);
        }
        let begins_with = |name: &str| {
            word.get(..name.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        let letter = LETTERS.iter().position(|(name, _)| begins_with(name))?;
        let (name, semitones) = LETTERS[letter];
        let rest = &word[name.len()..];
        let (accidental, rest) = if let Some(rest) = rest.strip_prefix(['#', '♯']) {
            (Accidental::Sharp, rest)
        } else if let Some(rest) = rest.strip_prefix(['b', 'B', '♭']) {
            (Accidental::Flat, rest)
        } else {
            (Accidental::Natural, rest)
        };
        let octave = match *rest.as_bytes() {
            [] => None,
            // `CC` says its own octave.
            [digit @ b'0'..=b'9'] if semitones < SEMITONES_PER_OCTAVE => Some(digit - b'0'),
            _ => return None,
        };
        let pitch = Self::Tone {
            letter: letter as u8,
            accidental,
            octave,
        };
        (pitch.key() <= Some(HIGHEST_KEY)).then_some(pitch)
    }

    /// Its MIDI number.
    pub(super) fn key(self) -> Option<u8> {
        let Self::Tone {
            letter,
            accidental,
            octave,
        } = self
        else {
            return None;
        };
        let (_, semitones) = LETTERS[usize::from(letter)];
        let lowest_c = MIDDLE_C - MIDDLE_OCTAVE * SEMITONES_PER_OCTAVE;
        let natural = lowest_c + octave.unwrap_or(MIDDLE_OCTAVE) * SEMITONES_PER_OCTAVE + semitones;
        Some(match accidental {
            Accidental::Flat => natural - 1,
            Accidental::Natural => natural,
            Accidental::Sharp => natural + 1,
        })
    }
}

impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Tone {
            letter,
            accidental,
            octave,
        } = *self
        else {
            return f.write_str(REST);
        };
        let (name, _) = LETTERS[usize::from(letter)];
        f.write_str(name)?;
        f.write_str(match accidental {
            Accidental::Flat => "b",
            Accidental::Natural => "",
            Accidental::Sharp => "#",
        })?;
        octave.map_or(Ok(()), |octave| write!(f, "{octave}"))
    }
}
