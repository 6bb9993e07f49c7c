//! The text of one statement with its comments and line breaks gone, and the way back to the file.

use std::borrow::Cow;

use super::name::is_blank;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Passage<'a> {
    text: Cow<'a, str>,
    /// Where the text's first piece is in the file.
    first: Span,
    /// For each later piece: its offset in the text, and where it is in the file.
    later: Vec<(u32, Span)>,
}

impl<'a> Passage<'a> {
    /// One piece, which the file spells at `origin`, though perhaps with quotes or escapes.
    pub(crate) fn new(text: impl Into<Cow<'a, str>>, origin: Span) -> Self {
        Self {
            text: text.into(),
            first: origin,
            later: Vec::new(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Adds a piece, and tells where in this passage it now is.
    pub(crate) fn push(&mut self, piece: &str, origin: Span) -> Span {
        let start = self.text.len();
        self.later.push((start as u32, origin));
        self.text.to_mut().push_str(piece);
        Span::new(start, self.text.len())
    }

    /// Adds another passage after a separator that is in no file.
    pub(super) fn append(&mut self, separator: char, other: &Passage<'_>) {
        self.text.to_mut().push(separator);
        let start = self.push(&other.text, other.first).start;
        self.later.extend(
            other
                .later
                .iter()
                .map(|&(offset, origin)| (start + offset, origin)),
        );
    }

    pub(super) fn trim_end(&mut self) {
        let length = self.text.trim_end_matches(is_blank).len();
        if length < self.text.len() {
            self.text.to_mut().truncate(length);
        }
    }

    pub(super) fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    /// Where a span of this passage is in the file.
    #[inline]
    pub(crate) fn locate(&self, span: Span) -> Span {
        let start = self.offset(
            span.start,
            self.later.partition_point(|piece| piece.0 <= span.start),
        );
        let end = self.offset(
            span.end,
            self.later.partition_point(|piece| piece.0 < span.end),
        );
        Span {
            start,
            end: end.max(start),
        }
    }

    #[inline]
    fn offset(&self, at: u32, piece: usize) -> u32 {
        let (start, origin) = piece
            .checked_sub(1)
            .map_or((0, self.first), |index| self.later[index]);
        (origin.start + (at - start)).min(origin.end)
    }
}
