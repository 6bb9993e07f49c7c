//! What text needs to know of the text round it: its number, its first sound, its place in an order.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Modifier, article, numeral};
use crate::chance::Number;
use crate::chance::dice::Dice;

/// A suffix with nothing before it, which agrees with its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Plural,
    Article,
    CapitalArticle,
}

impl Agreement {
    pub(crate) const NAMES: [&str; 3] = [".s", ".a", ".A"];

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            ".s" => Self::Plural,
            ".a" => Self::Article,
            ".A" => Self::CapitalArticle,
            _ => return None,
        })
    }
}

pub(crate) fn takes_an(text: &str) -> bool {
    article::starts_with_vowel_sound(text.trim_start())
}

/// Whether the text's last number, in digits or in words, is 1. Also tells how many bytes it read.
pub(crate) fn ends_with_one(text: &str) -> (bool, usize) {
    let mut words = text.split_whitespace().rev();
    while let Some(written) = words.next() {
        let bytes_read = text.len() - (written.as_ptr().addr() - text.as_ptr().addr());
        let word = bare(written);
        if word.eq_ignore_ascii_case("one") {
            // `a hundred and one` and `zero point one` are other numbers, but `two and one` is not.
            let is_whole = match (words.next().map(bare), words.next().map(bare)) {
                (Some("and"), Some(unit)) => !numeral::is_large_unit(unit),
                (Some("point"), Some(before)) => !numeral::is_spelled(before),
                (Some("minus"), _) => false,
                _ => true,
            };
            return (is_whole, bytes_read);
        }
        if numeral::is_spelled(word) {
            return (false, bytes_read);
        }
        if let Some(figure) = last_figure(word) {
            return (Number::parse(figure) == Some(Number::ONE), bytes_read);
        }
    }
    (false, text.len())
}

fn bare(word: &str) -> &str {
    word.trim_start_matches(|c: char| !c.is_alphanumeric() && !"-−.".contains(c))
        .trim_end_matches(|c: char| !c.is_alphanumeric())
}

/// The number, range, fraction or dice that a word ends in: `3`, `3x`, `1-2`, `1d6`, `HP:1`.
fn last_figure(word: &str) -> Option<&str> {
    let word = word.strip_suffix('x').unwrap_or(word);
    if !word.ends_with(char::is_numeric) {
        return None;
    }
    if Dice::parse(word).is_some() {
        return Some(word);
    }
    let before = word.trim_end_matches(|c: char| c.is_numeric() || ".,/-−–".contains(c));
    let figure = &word[before.len()..];
    if before.is_empty() {
        Some(figure)
    } else {
        Some(figure.trim_start_matches(|c: char| !c.is_numeric()))
    }
}

/// The pieces are items with a gap between each two. Gives their indices with the gaps where they
/// are, and the items in order: numbers by value, and then all else by the alphabet.
pub(crate) fn sorted_order(pieces: &[&str]) -> Vec<usize> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Key {
        Number(Number),
        /// Without capitals and accents, which only break ties.
        Letters(String),
    }
    let key = |text: &str| {
        Number::parse(text).map_or_else(
            || {
                let letters = text.nfd().filter(|&c| !is_combining_mark(c));
                Key::Letters(letters.flat_map(char::to_lowercase).collect())
            },
            Key::Number,
        )
    };
    let mut keyed: Vec<_> = (pieces.iter().enumerate().step_by(2))
        .map(|(index, text)| (key(text.trim()), text, index))
        .collect();
    keyed.sort_unstable();
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    for (place, (_, _, index)) in order.iter_mut().step_by(2).zip(keyed) {
        *place = index;
    }
    order
}

/// Splits `21.words.th` into its number and its modifiers, of which there must be some.
pub(crate) fn suffixed_number(name: &str, max_suffixes: usize) -> Option<(&str, Vec<Modifier>)> {
    let mut number = name;
    let mut modifiers = Vec::new();
    while let Some((before, suffix)) = number.rsplit_once('.')
        && let Some(modifier) = Modifier::from_suffix(suffix)
        && modifiers.len() < max_suffixes
    {
        modifiers.push(modifier);
        number = before;
    }
    modifiers.reverse();
    (!modifiers.is_empty() && Number::parse(number).is_some()).then_some((number, modifiers))
}
