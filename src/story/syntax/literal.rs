//! What is inside quotes, and the digits of numbers.

use crate::source::Span;

/// Digits past so many are rounded away in any case.
pub(in crate::story) const MAX_NUMBER_CHARACTERS: usize = 64;

/// Each script's zero, which its other nine digits follow.
const ZEROS: [u32; 37] = [
    0x30, 0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66,
    0xde6, 0xe50, 0xed0, 0xf20, 0x1040, 0x1090, 0x17e0, 0x1810, 0x1946, 0x19d0, 0x1a80, 0x1a90,
    0x1b50, 0x1bb0, 0x1c40, 0x1c50, 0xa620, 0xa8d0, 0xa900, 0xa9d0, 0xa9f0, 0xaa50, 0xabf0, 0xff10,
];

/// The `0` to `9` that a decimal digit of any script stands for.
pub(super) fn ascii_digit(digit: char) -> Option<char> {
    let zero = ZEROS
        .iter()
        .take_while(|&&zero| zero <= u32::from(digit))
        .last()?;
    char::from_digit(u32::from(digit) - zero, 10)
}

/// A string with its escapes undone, which still knows where each part of it was written.
pub(in crate::story) struct Unquoted {
    pub(in crate::story) text: String,
    start: u32,
    /// The offsets in `text` of the characters that had a backslash before them.
    escapes: Vec<u32>,
}

impl Unquoted {
    pub(in crate::story) fn new(quoted: Span, source: &str) -> Self {
        let span = quoted.inside();
        let mut text = String::with_capacity(span.len());
        let mut escapes = Vec::new();
        let mut rest = span.of(source);
        while let Some((plain, after)) = rest.split_once('\\') {
            text.push_str(plain);
            escapes.push(text.len() as u32);
            let mut characters = after.chars();
            text.extend(characters.next().map(|escaped| match escaped {
                'n' => '\n',
                't' => '\t',
                other => other,
            }));
            rest = characters.as_str();
        }
        text.push_str(rest);
        Self {
            text,
            start: span.start,
            escapes,
        }
    }

    pub(in crate::story) fn was_escaped(&self, offset: usize) -> bool {
        self.escapes.binary_search(&(offset as u32)).is_ok()
    }

    /// Where a span of `text` is in the source.
    pub(in crate::story) fn written_at(&self, span: Span) -> Span {
        let moved =
            |at: u32| self.start + at + self.escapes.partition_point(|&escape| escape < at) as u32;
        Span {
            start: moved(span.start),
            end: moved(span.end),
        }
    }
}
