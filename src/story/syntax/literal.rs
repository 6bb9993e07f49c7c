//! What is inside quotes.

use crate::source::Span;

/// The span without its first and last mark.
pub(in crate::story) fn inside(quoted: Span) -> Span {
    Span { start: quoted.start + 1, end: quoted.end - 1 }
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
        let span = inside(quoted);
        let (mut text, mut escapes) = (String::with_capacity(span.len()), Vec::new());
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
        Self { text, start: span.start, escapes }
    }

    pub(in crate::story) fn was_escaped(&self, offset: usize) -> bool {
        self.escapes.binary_search(&(offset as u32)).is_ok()
    }

    /// Where a span of `text` is in the source.
    pub(in crate::story) fn written_at(&self, span: Span) -> Span {
        let moved = |at: u32| self.start + at + self.escapes.partition_point(|&escape| escape < at) as u32;
        Span { start: moved(span.start), end: moved(span.end) }
    }
}
