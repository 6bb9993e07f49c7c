//! What a name may hold, and the form in which names are compared.

use std::borrow::{Borrow, Cow};
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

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
        (!trim(text).is_empty() && text.chars().all(is_name_char)).then(|| Self::new(text))
    }
}

#[inline]
pub(crate) fn is_blank(c: char) -> bool {
    (c.is_whitespace() && c != '\n') || c == '\u{feff}'
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

/// A span of `text` without the blanks at its ends.
pub(crate) fn trim_span(span: Span, text: &str) -> Span {
    let written = span.of(text);
    let start = span.end as usize - written.trim_start_matches(is_blank).len();
    Span::new(start, start + trim(written).len())
}

#[inline]
pub(crate) fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric()
            || matches!(
                c,
                ' ' | '\t' | '_' | '!' | '\'' | '?' | '.' | ',' | ';' | '-' | '/'
            );
    }
    // Several scripts cannot be written without marks and joiners.
    c.is_alphanumeric()
        || is_blank(c)
        || is_combining_mark(c)
        || matches!(c, '’' | '\u{200c}' | '\u{200d}')
}

/// The 2015 dialect's names have no blanks and are never paths.
pub(super) fn is_newer_than_2015(c: char) -> bool {
    is_blank(c) || c == '/'
}

/// How many bytes at the start of the text could belong to a name.
pub(crate) fn name_length(text: &str) -> usize {
    text.find(|c| !is_name_char(c)).unwrap_or(text.len())
}

pub(crate) fn normal_name(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(' ');
    let mut before = b' ';
    let plain = text.bytes().all(|byte| {
        let single = byte != b' ' || before != b' ';
        before = byte;
        (b' '..=b'~').contains(&byte) && single
    });
    if plain {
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
