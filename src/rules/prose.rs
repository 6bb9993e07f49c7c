//! Sets words as text: line breaks, and under `CONTROL PROSE` punctuation and capitals.

use std::borrow::Cow;
use std::ops::Range;

/// The word that is printed as a line break.
pub(super) const LINE_BREAK: &str = "\\n";
/// The word that stands for `;`, which by itself would begin a comment.
pub(super) const SEMICOLON: &str = "\\;";

/// Marks that join the word before them, and those that join the word after.
const CLOSING: [char; 10] = [',', '.', ';', ':', '!', '?', '…', '”', '’', '»'];
const OPENING: [char; 5] = ['“', '‘', '«', '¿', '¡'];
/// It opens and closes by turns.
const QUOTE: char = '"';

pub(super) fn is_escape(word: &str) -> bool {
    word == LINE_BREAK || word == SEMICOLON
}

fn is_mark(letter: char) -> bool {
    letter == QUOTE || CLOSING.contains(&letter) || OPENING.contains(&letter)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Style {
    /// With a space between them.
    #[default]
    Words,
    Prose,
}

impl Style {
    /// The parts of a word that a text shows whatever its neighbours are. In prose, each mark at
    /// either end is one, since it could also have been a word.
    pub(super) fn atoms(self, mut word: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            let first = word.chars().next()?;
            let length = match self {
                Self::Words => word.len(),
                Self::Prose if is_mark(first) => first.len_utf8(),
                Self::Prose => word.trim_end_matches(is_mark).len(),
            };
            let (atom, rest) = word.split_at(length);
            word = rest;
            Some(atom)
        })
    }
}

/// How far prose has got in a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sentence {
    #[default]
    Due,
    /// Due, unless another dot follows.
    AfterDot,
    AfterDots,
    Begun,
}

impl Sentence {
    /// Moves past an atom, and says whether it is where a capital goes.
    pub(super) fn pass(&mut self, atom: &str) -> bool {
        let is_due = matches!(self, Self::Due | Self::AfterDot);
        let is_word = atom != LINE_BREAK && atom.contains(char::is_alphanumeric);
        *self = match (atom, *self) {
            (".", Self::AfterDot | Self::AfterDots) => Self::AfterDots,
            (".", _) => Self::AfterDot,
            ("!" | "?", _) => Self::Due,
            ("," | ";" | ":" | "…", _) => Self::Begun,
            _ if is_word => Self::Begun,
            (_, same) => same,
        };
        is_due && is_word
    }
}

pub(super) fn capitalised(atom: &str) -> Cow<'_, str> {
    match atom
        .char_indices()
        .find(|(_, letter)| letter.is_alphanumeric())
    {
        Some((at, letter)) if letter.is_lowercase() && atom != LINE_BREAK => {
            let mut text = String::with_capacity(atom.len());
            text.push_str(&atom[..at]);
            text.extend(letter.to_uppercase());
            text.push_str(&atom[at + letter.len_utf8()..]);
            text.into()
        }
        _ => atom.into(),
    }
}

/// Writes the words of one run, one after another.
pub(super) struct Typesetter {
    style: Style,
    sentence: Sentence,
    owes_space: bool,
    is_in_quotes: bool,
}

impl Typesetter {
    pub(super) fn new(style: Style) -> Self {
        Self {
            style,
            sentence: Sentence::default(),
            owes_space: false,
            is_in_quotes: false,
        }
    }

    /// Gives the word's place in the text.
    #[inline]
    pub(super) fn write(&mut self, word: &str, text: &mut String) -> Range<usize> {
        let is_plain = matches!(
            word.as_bytes(),
            [first, .., last] | [first @ last]
                if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric()
        );
        if is_plain && self.owes_space && self.sentence == Sentence::Begun {
            text.extend([" ", word]);
            return text.len() - word.len()..text.len();
        }
        if word == LINE_BREAK {
            self.owes_space = false;
            text.push('\n');
            return text.len() - 1..text.len();
        }
        let is_punctuation = self.style == Style::Prose && word.chars().all(is_mark);
        let closes = word.starts_with(CLOSING) || (word.starts_with(QUOTE) && self.is_in_quotes);
        if self.owes_space && !(is_punctuation && closes) {
            text.push(' ');
        }
        let start = text.len();
        for atom in self.style.atoms(word) {
            if self.sentence.pass(atom) && self.style == Style::Prose {
                text.push_str(&capitalised(atom));
            } else {
                text.push_str(atom);
            }
            self.is_in_quotes ^= atom.starts_with(QUOTE);
        }
        let opens = word.ends_with(OPENING) || (word.ends_with(QUOTE) && self.is_in_quotes);
        self.owes_space = !(is_punctuation && opens);
        start..text.len()
    }
}
