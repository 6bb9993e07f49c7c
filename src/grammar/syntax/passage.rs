//! The text of one statement with its comments and line breaks gone, and the way back to the file.

use std::borrow::Cow;

use super::name::trim_end;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Passage<'a> {
    text: Cow<'a, str>,
    /// Where the text's first piece is in the file.
    first: Span,
    later: Vec<Piece>,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    /// Where it starts in the passage.
    offset: u32,
    /// Where it is in the file.
    origin: Span,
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

    /// Makes room for more pieces.
    pub(super) fn reserve(&mut self, pieces: usize, bytes: usize) {
        self.text.to_mut().reserve(bytes);
        self.later.reserve(pieces);
    }

    pub(super) fn to_owned_passage(&self) -> Passage<'static> {
        Passage {
            text: self.text().to_owned().into(),
            first: self.first,
            later: self.later.clone(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Adds a piece, and tells where in this passage it now is.
    pub(crate) fn push(&mut self, piece: &str, origin: Span) -> Span {
        let start = self.text.len();
        self.later.push(Piece {
            offset: start as u32,
            origin,
        });
        self.text.to_mut().push_str(piece);
        Span::new(start, self.text.len())
    }

    /// Adds another passage after a separator that is in no file.
    pub(super) fn append(&mut self, separator: char, other: &Passage<'_>) {
        self.text.to_mut().push(separator);
        let start = self.push(&other.text, other.first).start;
        self.later.extend(other.later.iter().map(|piece| Piece {
            offset: start + piece.offset,
            origin: piece.origin,
        }));
    }

    #[inline]
    pub(super) fn trim_end(&mut self) {
        let length = trim_end(&self.text).len();
        if length < self.text.len() {
            self.text.to_mut().truncate(length);
        }
    }

    pub(crate) fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    /// Where a span of this passage is in the file.
    #[inline]
    pub(crate) fn locate(&self, span: Span) -> Span {
        if !self.later.is_empty() {
            return self.locate_in_pieces(span);
        }
        let in_file = |at: u32| (self.first.start + at).min(self.first.end);
        Span {
            start: in_file(span.start),
            end: in_file(span.end.max(span.start)),
        }
    }

    #[inline(never)]
    fn locate_in_pieces(&self, span: Span) -> Span {
        let begun = self
            .later
            .partition_point(|piece| piece.offset <= span.start);
        let start = self.in_file(span.start, begun);
        // Most spans end in the piece where they start.
        let is_within = span.start < span.end
            && self
                .later
                .get(begun)
                .is_none_or(|next| next.offset >= span.end);
        let begun = if is_within {
            begun
        } else {
            self.later.partition_point(|piece| piece.offset < span.end)
        };
        let end = self.in_file(span.end, begun);
        Span {
            start,
            end: end.max(start),
        }
    }

    /// Where `at` is in the file, given how many later pieces have begun by then.
    #[inline]
    fn in_file(&self, at: u32, begun: usize) -> u32 {
        let Piece { offset, origin } = match self.later[..begun].last() {
            Some(&piece) => piece,
            None => Piece {
                offset: 0,
                origin: self.first,
            },
        };
        (origin.start + (at - offset)).min(origin.end)
    }
}
