//! A diagnostic serialised with its source lines, so that it can be shown without the files.

use serde::{Serialize, Serializer};

use crate::source::{Diagnostic, DiagnosticRecord, Place};

/// The most that is kept of each part of a line, which may be a whole minified file.
const MAX_PART_BYTES: usize = 240;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    record: DiagnosticRecord<'a>,
    labels: Vec<Label<'a>>,
}

#[derive(Serialize)]
struct Label<'a> {
    text: &'a str,
    file: &'a str,
    line: usize,
    column: usize,
    source: SourceLine<'a>,
}

/// The line on which a place starts.
#[derive(Serialize)]
struct SourceLine<'a> {
    before: &'a str,
    marked: &'a str,
    after: &'a str,
}

impl<'a> SourceLine<'a> {
    fn at(place: &'a Place) -> Self {
        let text = place.source.text();
        let line = place.source.line_span(place.line()).range();
        let start = (place.span.start as usize).min(line.end);
        let end = (place.span.end as usize).min(line.end);
        let head = |part: &'a str| &part[..part.floor_char_boundary(MAX_PART_BYTES)];
        let first = text.ceil_char_boundary(start.saturating_sub(MAX_PART_BYTES));
        Self {
            before: &text[first.max(line.start)..start],
            marked: head(&text[start..end]),
            after: head(&text[end..line.end]),
        }
    }
}

pub(super) fn serialize<S: Serializer>(
    diagnostic: &Diagnostic,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let labels = diagnostic.labels().iter().map(|label| Label {
        text: &label.text,
        file: label.place.source.name(),
        line: label.place.line(),
        column: label.place.column(),
        source: SourceLine::at(&label.place),
    });
    let report = Report {
        record: DiagnosticRecord::all([diagnostic]).remove(0),
        labels: labels.collect(),
    };
    report.serialize(serializer)
}
