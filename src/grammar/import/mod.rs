//! Reads Tracery grammars and tables as Invocat statements, and writes Invocat out of other material.
//!
//! A format of tables only cuts its file into grids of cells, and `table` makes lists of those.

mod asides;
mod convert;
mod delimited;
mod foundry;
mod grid;
mod html;
mod imported;
mod ipt;
mod json;
mod lookup;
mod markdown;
mod markup;
mod neighbours;
mod numbering;
mod numbers;
mod readings;
mod scanning;
mod sheets;
mod spelling;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tracery;
mod train;
mod wildcards;

#[cfg(test)]
pub(crate) use convert::convert;
pub(crate) use convert::{Kept, convert_in};
pub(crate) use imported::{Failure, HELPER_MARK, Imported, Link, Naming, OtherName, Target};
pub(crate) use neighbours::{Arrival, Library, Neighbour, Neighbours};
pub(crate) use readings::Readings;
pub(crate) use table::tidy_name;
pub(crate) use train::{CHAIN_HEADING, Chaining, train};

use self::delimited::Expected;
use super::syntax::Statement;
use crate::source::{Diagnostic, Diagnostics, Format, Importer, Severity, Source, Span};

type Sink<'a> = &'a mut dyn FnMut(Statement<'_>);

/// Passes the file's lists and then its output to `sink`. None if the file is plain Invocat.
pub(crate) fn read_in(
    source: &Source,
    library: Library<'_>,
    diagnostics: &mut Diagnostics,
    sink: Sink<'_>,
) -> Option<Imported> {
    diagnostics.extend(source.encoding_note());
    let read = |diagnostics: &mut Diagnostics, sink: Sink<'_>| {
        read_afresh(source, library, diagnostics, sink)
    };
    match &library.neighbours.readings {
        Some(readings) if library.host.is_some() => {
            readings.read(source, library, diagnostics, sink, read)
        }
        _ => read(diagnostics, sink),
    }
}

fn read_afresh(
    source: &Source,
    library: Library<'_>,
    diagnostics: &mut Diagnostics,
    sink: Sink<'_>,
) -> Option<Imported> {
    let mut report = Report::new(source, library, diagnostics);
    let extension = source.extension();
    let is_read =
        Format::for_extension(&extension).any(|format| read_as(format.importer, &mut report, sink));
    is_read.then_some(report.imported)
}

/// False if the importer declines the file.
fn read_as(importer: Importer, report: &mut Report<'_, '_>, sink: Sink<'_>) -> bool {
    match importer {
        Importer::Foundry => return foundry::read(report, sink),
        Importer::Tracery => tracery::read(report, sink),
        Importer::InspirationPad => ipt::read(report),
        Importer::Markdown => markdown::read(report, sink),
        Importer::Workbook => sheets::read(report, sink),
        Importer::Csv => delimited::read(Expected::AnySeparator, report, sink),
        Importer::Tsv => delimited::read(Expected::Tabs, report, sink),
        Importer::Text if wildcards::read(report, sink) => {}
        Importer::Text if text::is_invocat(report.source) => return false,
        Importer::Text => text::read(report, sink),
    }
    true
}

/// The same for a file with no others beside it. False if it is plain Invocat.
#[cfg(test)]
pub(crate) fn read(source: &Source, diagnostics: &mut Diagnostics, sink: Sink<'_>) -> bool {
    read_in(source, Neighbours::default().alone(), diagnostics, sink).is_some()
}

/// The file being read, and where to say what is wrong with it.
struct Report<'a, 'd> {
    source: &'a Source,
    diagnostics: &'d mut Diagnostics,
    library: Library<'a>,
    imported: Imported,
}

impl<'a, 'd> Report<'a, 'd> {
    fn new(source: &'a Source, library: Library<'a>, diagnostics: &'d mut Diagnostics) -> Self {
        Self {
            source,
            diagnostics,
            library,
            imported: Imported::default(),
        }
    }
}

impl Report<'_, '_> {
    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>, hint: &str) {
        self.add(Severity::Error, code, span, message, hint);
    }

    fn warn(&mut self, code: &'static str, span: Span, message: impl Into<String>, hint: &str) {
        self.add(Severity::Warning, code, span, message, hint);
    }

    fn note(&mut self, code: &'static str, span: Span, message: impl Into<String>, hint: &str) {
        self.add(Severity::Note, code, span, message, hint);
    }

    fn add(
        &mut self,
        severity: Severity,
        code: &'static str,
        span: Span,
        message: impl Into<String>,
        hint: &str,
    ) {
        let build = || {
            Diagnostic::new(severity, code, message)
                .at(self.source.place(span), "")
                .hint(hint)
        };
        self.diagnostics.push_with(severity, build);
    }

    /// The file's name without its folder or extension.
    fn stem(&self) -> String {
        let stem = self.source.path().and_then(|path| path.file_stem());
        stem.unwrap_or_default().to_string_lossy().into_owned()
    }
}
