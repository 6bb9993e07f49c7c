//! What a name may hold, and the form in which names are compared.

use std::borrow::{Borrow, Cow};
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::byte_set::ByteSet;
use crate::source::Span;

/// A list's name: trimmed, with single spaces inside, in Unicode NFC.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Name(Box<str>);

impl Name {
    /// Normalises any text. Imported grammars may hold names that Invocat cannot spell.
    pub(crate) fn new(text: &str) -> Self {
        Self(normal_name(text).into())
    }

    /// The name, if Invocat can spell it.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        (!trim(text).is_empty() && name_length(text) == text.len()).then(|| Self::new(text))
    }
}

#[inline]
pub(crate) fn is_blank(c: char) -> bool {
    (c.is_whitespace() && c != '\n') || c == '\u{feff}'
}

#[inline(always)]
pub(crate) fn trim(text: &str) -> &str {
    trim_end(trim_start(text))
}

/// Spaces are passed a byte at a time. Other blanks are rare, and need the text decoded.
#[inline(always)]
pub(crate) fn trim_start(mut text: &str) -> &str {
    loop {
        match text.as_bytes().first() {
            Some(b' ') => text = &text[1..],
            None | Some(b'!'..=b'~' | b'\n') => return text,
            Some(_) => return trim_any_start(text),
        }
    }
}

#[inline(always)]
pub(crate) fn trim_end(mut text: &str) -> &str {
    loop {
        match text.as_bytes().last() {
            Some(b' ') => text = &text[..text.len() - 1],
            None | Some(b'!'..=b'~') => return text,
            Some(_) => return trim_any_end(text),
        }
    }
}

#[inline(never)]
fn trim_any_start(text: &str) -> &str {
    text.trim_start_matches(is_blank)
}

#[inline(never)]
fn trim_any_end(text: &str) -> &str {
    text.trim_end_matches(is_blank)
}

/// A span of `text` without the blanks at its ends.
#[inline(always)]
pub(crate) fn trim_span(span: Span, text: &str) -> Span {
    let rest = trim_start(span.of(text));
    let start = span.end as usize - rest.len();
    Span::new(start, start + trim_end(rest).len())
}

/// The ASCII characters that a name can hold.
static NAME_BYTES: ByteSet =
    ByteSet::of(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 \t_!'?.,;-/");

#[inline]
pub(crate) fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        NAME_BYTES.has(c as u8)
    } else {
        is_other_name_char(c)
    }
}

/// Several scripts cannot be written without marks and joiners.
fn is_other_name_char(c: char) -> bool {
    matches!(c, '’' | '\u{200c}' | '\u{200d}')
        || c.is_alphanumeric()
        || is_blank(c)
        || is_combining_mark(c)
}

/// The 2015 dialect's names have no blanks and are never paths.
pub(super) fn is_newer_than_2015(c: char) -> bool {
    is_blank(c) || c == '/'
}

/// How many bytes at the start of the text could belong to a name.
#[inline]
pub(crate) fn name_length(text: &str) -> usize {
    match NAME_BYTES.first_outside(text.as_bytes()) {
        Some(at) if text.as_bytes()[at].is_ascii() => at,
        Some(at) => at + any_name_length(&text[at..]),
        None => text.len(),
    }
}

#[inline(never)]
fn any_name_length(text: &str) -> usize {
    text.find(|c| !is_name_char(c)).unwrap_or(text.len())
}

#[inline]
pub(crate) fn normal_name(text: &str) -> Cow<'_, str> {
    let text = trim(text);
    if is_one_ascii_word(text.as_bytes()) {
        Cow::Borrowed(text)
    } else {
        normal_words(text)
    }
}

/// Whether no byte is a space, a control character or part of a longer character. It looks at eight at once.
#[inline]
fn is_one_ascii_word(bytes: &[u8]) -> bool {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    // Taking `!` from a lower byte sets its top bit, which those beyond ASCII have already.
    let is_plain = |chunk: &[u8; 8]| {
        let word = u64::from_ne_bytes(*chunk);
        (word | word.wrapping_sub(ONES * u64::from(b'!'))) & ONES << 7 == 0
    };
    match bytes.last_chunk() {
        Some(last) => is_plain(last) && bytes.as_chunks().0.iter().all(is_plain),
        None => bytes.iter().all(u8::is_ascii_graphic),
    }
}

/// `text` has no blanks at its ends.
fn normal_words(text: &str) -> Cow<'_, str> {
    let mut before = '!';
    let has_single_spaces = text.chars().all(|c| {
        let is_fine = if c == ' ' {
            before != ' '
        } else {
            !is_blank(c)
        };
        before = c;
        is_fine
    });
    if has_single_spaces && (text.is_ascii() || is_nfc(text)) {
        return Cow::Borrowed(text);
    }
    let words: Vec<&str> = text
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .collect();
    Cow::Owned(words.join(" ").nfc().collect())
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        Self::new(&text)
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::{ProptestConfig, prop_assert_eq, proptest};
    use proptest::test_runner::RngSeed;
    use unicode_normalization::UnicodeNormalization;

    use super::{is_blank, is_name_char, name_length, normal_name, trim};

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2_000,
            rng_seed: RngSeed::Fixed(2015),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_quick_ways_agree_with_the_plain_ones(
            text in "[a-c!~]{0,12}[ \t\n\u{a0}\u{feff}\u{7f}(é’e\u{301}]{0,3}[a-c ]{0,12}"
        ) {
            prop_assert_eq!(trim(&text), text.trim_matches(is_blank));
            prop_assert_eq!(name_length(&text), text.find(|c| !is_name_char(c)).unwrap_or(text.len()));
            let words: Vec<&str> = text.split(is_blank).filter(|word| !word.is_empty()).collect();
            prop_assert_eq!(normal_name(&text), words.join(" ").nfc().collect::<String>());
        }
    }
}
