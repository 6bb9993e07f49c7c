//! One statement as the checks see it, and how they word what they find.

use super::{Known, Slip, Suspects};
use crate::grammar::syntax::{Name, Statement, line_content};
use crate::source::{Diagnostic, Mend, Source, Span};

pub(super) struct Site<'a, 'k> {
    pub(super) suspects: &'a Suspects,
    pub(super) statement: &'a Statement<'a>,
    pub(super) known: &'a Known<'k>,
    pub(super) slips: &'a mut Vec<Slip>,
}

/// A line of the file.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) span: Span,
    pub(super) whole: &'a str,
}

impl<'a> Line<'a> {
    /// A line past either end is empty.
    pub(super) fn numbered(source: &'a Source, number: usize) -> Self {
        let span = match number {
            0 => Span::default(),
            _ => source.line_span(number),
        };
        Self {
            number,
            span,
            whole: span.of(source.text()),
        }
    }

    /// Without its indentation and comment.
    pub(super) fn content(self) -> &'a str {
        line_content(self.whole).text
    }

    pub(super) fn content_span(self) -> Span {
        let start = self.whole.len() - self.whole.trim_start().len();
        Span::new(start, start + self.content().len()).shifted(self.span.start)
    }

    pub(super) fn is_blank(self) -> bool {
        self.whole.trim().is_empty()
    }

    pub(super) fn is_indented(self) -> bool {
        !self.is_blank() && self.whole.starts_with([' ', '\t'])
    }
}

impl<'a> Site<'a, '_> {
    pub(super) fn source(&self) -> &'a Source {
        &self.suspects.source
    }

    /// That of the statement's passage.
    pub(super) fn text(&self) -> &'a str {
        self.statement.passage.text()
    }

    /// Where a span of the passage is in the file.
    pub(super) fn locate(&self, span: impl Into<Span>) -> Span {
        self.statement.passage.locate(span.into())
    }

    pub(super) fn line_at(&self, offset: u32) -> Line<'a> {
        self.line(self.source().line_number(offset))
    }

    pub(super) fn line(&self, number: usize) -> Line<'a> {
        Line::numbered(self.source(), number)
    }

    /// The line that the statement starts on.
    pub(super) fn first_line(&self) -> Line<'a> {
        self.line_at(self.statement.head.start)
    }

    /// Whether the last slip's mend takes in this statement too.
    pub(super) fn is_explained(&self) -> bool {
        let edits = self.slips.last().map(|slip| slip.diagnostic.edits());
        let start = self.statement.head.start;
        edits
            .and_then(<[_]>::first)
            .is_some_and(|edit| start <= edit.place.span.end)
    }

    pub(super) fn mend(&self) -> Mend<'a> {
        Mend::of(self.source())
    }

    /// A warning at a span of the file, with words that say what will happen there.
    pub(super) fn warning(
        &self,
        code: &'static str,
        message: impl Into<String>,
        at: Span,
        outcome: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::warning(code, message).at(self.source().place(at), outcome)
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.report_explaining(diagnostic, Vec::new());
    }

    pub(super) fn report_explaining(&mut self, diagnostic: Diagnostic, names: Vec<Name>) {
        self.slips.push(Slip {
            diagnostic,
            names,
            is_whole_file: false,
        });
    }
}
