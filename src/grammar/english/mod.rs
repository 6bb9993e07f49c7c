//! English inflection and letter case, for modifiers.

mod agreement;
mod article;
mod case;
mod numeral;
mod plural;
mod possessive;
#[cfg(test)]
mod tests;
mod verb;
mod word;

pub(crate) use agreement::{Agreement, ends_with_one, sorted_order, suffixed_number, takes_an};
use unicode_normalization::UnicodeNormalization;

use crate::source::limits::MAX_TEXT_BYTES;

/// A change to a finished piece of text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Modifier {
    Article,
    Plural,
    Past,
    Capital,
    Title,
    Upper,
    Lower,
    Gerund,
    Possessive,
    /// Numbers, spelled out.
    Words,
    Ordinal,
    Signed,
    Length,
    Trim,
    Reverse,
    /// This many characters from the start, from the end, or all but this many from the start.
    First(usize),
    Last(usize),
    Skip(usize),
    /// Tracery's `firstS`.
    FirstPlural,
    InQuotes,
    /// Adds a comma, unless the text ends in one or ends a sentence.
    Comma,
    /// The text to find, and what to put in its place.
    Replace(Box<(String, String)>),
    /// A modifier that Tracery does not have. It adds `((.name))`.
    Missing(Box<str>),
}

impl Modifier {
    /// The suffixes that Invocat has built in.
    pub(crate) const SUFFIXES: [&str; 15] = [
        "a", "s", "ed", "cap", "title", "upper", "lower", "ing", "poss", "words", "th", "signed",
        "length", "trim", "reverse",
    ];

    pub(crate) const TRACERY_NAMES: [&str; 11] = [
        "a",
        "s",
        "firstS",
        "ed",
        "capitalize",
        "capitalizeAll",
        "uppercase",
        "lowercase",
        "inQuotes",
        "comma",
        "replace",
    ];

    pub(crate) fn from_suffix(suffix: &str) -> Option<Self> {
        Some(match suffix {
            "a" => Self::Article,
            "s" => Self::Plural,
            "ed" => Self::Past,
            "cap" => Self::Capital,
            "title" => Self::Title,
            "upper" => Self::Upper,
            "lower" => Self::Lower,
            "ing" => Self::Gerund,
            "poss" => Self::Possessive,
            "words" => Self::Words,
            "th" => Self::Ordinal,
            "signed" => Self::Signed,
            "length" => Self::Length,
            "trim" => Self::Trim,
            "reverse" => Self::Reverse,
            _ => match suffix.split_once(' ')? {
                ("first", count) => Self::First(count.parse().ok()?),
                ("last", count) => Self::Last(count.parse().ok()?),
                ("skip", count) => Self::Skip(count.parse().ok()?),
                _ => return None,
            },
        })
    }

    /// Our suffix for another tool's modifier, or for the word that a newcomer tries first.
    pub(crate) fn suffix_for(word: &str) -> Option<&'static str> {
        Some(match word {
            "an" | "article" => "a",
            "plural" | "pluralForm" | "pluralize" => "s",
            "past" | "pastTense" => "ed",
            "capital" | "capitalize" | "capitalise" | "sentenceCase" => "cap",
            "capitalizeAll" | "titleCase" | "titlecase" => "title",
            "upperCase" | "uppercase" | "caps" => "upper",
            "lowerCase" | "lowercase" => "lower",
            "possessive" => "poss",
            "ordinal" => "th",
            _ => return None,
        })
    }

    /// How Invocat spells it, if it can.
    pub(crate) fn suffix(&self) -> Option<&'static str> {
        Self::SUFFIXES
            .into_iter()
            .find(|suffix| Self::from_suffix(suffix).as_ref() == Some(self))
    }

    pub(crate) fn from_tracery(name: &str, arguments: &[impl AsRef<str>]) -> Option<Self> {
        Some(match (name, arguments) {
            ("a" | "s" | "ed", _) => return Self::from_suffix(name),
            ("firstS", _) => Self::FirstPlural,
            ("capitalize", _) => Self::Capital,
            ("capitalizeAll", _) => Self::Title,
            ("uppercase", _) => Self::Upper,
            ("lowercase", _) => Self::Lower,
            ("inQuotes", _) => Self::InQuotes,
            ("comma", _) => Self::Comma,
            ("replace", [old, new, ..]) => {
                Self::Replace(Box::new((old.as_ref().into(), new.as_ref().into())))
            }
            _ => return None,
        })
    }

    /// Changes the text where it is, if that is simple. Tells whether it has.
    #[inline(always)]
    pub(crate) fn apply_in_place(&self, text: &mut [u8]) -> bool {
        match (self, text.first_mut()) {
            (Self::Capital, Some(first)) if first.is_ascii_alphanumeric() => {
                first.make_ascii_uppercase();
                true
            }
            _ => false,
        }
    }

    /// Appends the changed text to `out`. It may stop early once `out` is past the text limit.
    pub(crate) fn apply(&self, text: &str, out: &mut String) {
        match self {
            Self::Article => article::write(text, out),
            Self::Plural => plural::write(text, out),
            Self::Past => verb::past(text, out),
            Self::Gerund => verb::gerund(text, out),
            Self::Possessive => possessive::write(text, out),
            Self::Words => numeral::spell(text, out),
            Self::Ordinal => numeral::ordinal(text, out),
            Self::Signed => numeral::signed(text, out),
            // A letter and its accent are one character, however they are stored.
            Self::Length if !text.is_ascii() => out.push_str(&text.nfc().count().to_string()),
            Self::Length => out.push_str(&text.len().to_string()),
            Self::Trim => out.push_str(text.trim()),
            Self::Reverse => out.extend(characters(text).into_iter().rev()),
            Self::First(count) => out.extend(text.nfc().take(*count)),
            Self::Last(count) => {
                let all = characters(text);
                out.extend(&all[all.len().saturating_sub(*count)..]);
            }
            Self::Skip(count) => out.extend(text.nfc().skip(*count)),
            Self::Capital => case::capital(text, out),
            Self::Title => case::title(text, out),
            Self::Upper => case::upper(text, out),
            Self::Lower => case::lower(text, out),
            Self::FirstPlural => {
                let blanks = text.len() - text.trim_start().len();
                let end = text[blanks..]
                    .find(char::is_whitespace)
                    .map_or(text.len(), |at| blanks + at);
                plural::write(&text[..end], out);
                out.push_str(&text[end..]);
            }
            Self::InQuotes => out.extend(["\"", text, "\""]),
            Self::Comma if text.ends_with([',', '.', '?', '!']) => out.push_str(text),
            Self::Comma => out.extend([text, ","]),
            Self::Replace(pair) => {
                let (old, new) = &**pair;
                replace(text, old, new, out);
            }
            Self::Missing(name) => out.extend([text, "((.", name, "))"]),
        }
    }
}

fn characters(text: &str) -> Vec<char> {
    text.nfc().collect()
}

fn replace(text: &str, old: &str, new: &str, out: &mut String) {
    let mut from = 0;
    for (at, _) in text.match_indices(old) {
        if out.len() > MAX_TEXT_BYTES {
            return;
        }
        out.extend([&text[from..at], new]);
        from = at + old.len();
    }
    out.push_str(&text[from..]);
}
