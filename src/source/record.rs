//! A diagnostic as JSON. `check --json` has promised this shape.

use serde::Serialize;

use super::{Diagnostic, Place};

#[derive(Serialize)]
pub(crate) struct DiagnosticRecord<'a> {
    severity: String,
    code: &'a str,
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    hints: &'a [String],
}

impl<'a> DiagnosticRecord<'a> {
    pub(crate) fn all(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<Self> {
        let mut columns = ColumnCounter::default();
        let record = |diagnostic: &'a Diagnostic| Self {
            severity: diagnostic.severity().to_string(),
            code: diagnostic.code(),
            message: diagnostic.message(),
            file: diagnostic.file(),
            line: diagnostic.line(),
            column: diagnostic.place().map(|place| columns.column_of(place)),
            hints: diagnostic.hints(),
        };
        diagnostics.into_iter().map(record).collect()
    }
}

/// Counts on from the last place where it can, so that a long line is read only once.
#[derive(Default)]
struct ColumnCounter<'a> {
    last: Option<&'a Place>,
    column: usize,
}

impl<'a> ColumnCounter<'a> {
    fn column_of(&mut self, place: &'a Place) -> usize {
        if let Some(last) = self.last.replace(place)
            && last.source.is(&place.source)
            && last.line() == place.line()
            && let Some(between) = place
                .source
                .text()
                .get(last.span.start as usize..place.span.start as usize)
        {
            self.column += between.chars().count();
        } else {
            self.column = place.column();
        }
        self.column
    }
}
