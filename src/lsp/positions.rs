//! Between offsets in bytes and the protocol's lines and UTF-16 columns.

use lsp_types::{Position, Range};

use crate::source::{Source, Span};

/// A position past the end of its line, or of the text, is that end.
pub(super) fn offset(source: &Source, position: Position) -> u32 {
    let line = source.line_span(position.line as usize + 1);
    let mut column = 0;
    for (at, character) in line.of(source.text()).char_indices() {
        column += character.len_utf16();
        if column > position.character as usize {
            return line.start + at as u32;
        }
    }
    line.end
}

pub(super) fn span(source: &Source, range: Range) -> Span {
    let start = offset(source, range.start);
    let end = offset(source, range.end);
    Span {
        start: start.min(end),
        end: start.max(end),
    }
}

/// Finds the positions of one source. It measures from the last that it found, so that a file of
/// one long line does not cost its length for each.
pub(super) struct Ruler {
    pub(super) source: Source,
    line: Span,
    offset: u32,
    position: Position,
}

impl Ruler {
    pub(super) fn new(source: &Source) -> Self {
        Self {
            source: source.clone(),
            line: source.line_span(1),
            offset: 0,
            position: Position::default(),
        }
    }

    pub(super) fn position(&mut self, offset: u32) -> Position {
        let text = self.source.text();
        let offset = text.floor_char_boundary(offset as usize) as u32;
        if !self.line.contains(Span::empty_at(offset)) {
            let number = self.source.line_number(offset);
            self.line = self.source.line_span(number);
            self.offset = self.line.start;
            self.position = Position::new(number as u32 - 1, 0);
        }
        let units = |start, end| {
            let between = Span { start, end }.of(text);
            if between.is_ascii() {
                between.len() as u32
            } else {
                between.encode_utf16().count() as u32
            }
        };
        if offset >= self.offset {
            self.position.character += units(self.offset, offset);
        } else {
            self.position.character -= units(offset, self.offset);
        }
        self.offset = offset;
        self.position
    }

    pub(super) fn range(&mut self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }
}
