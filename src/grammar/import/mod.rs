//! Reads Tracery grammars and tables as Invocat statements, and writes Invocat out of other material.
//!
//! A format of tables only cuts its file into grids of cells, and `table` makes lists of those.

mod asides;
mod convert;
mod delimited;
mod grid;
mod json;
mod markdown;
mod markup;
mod numbering;
mod numbers;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tracery;
mod train;

pub(crate) use convert::convert;
pub(crate) use train::train;

use self::delimited::Expected;
use super::syntax::Statement;
use crate::source::{Diagnostic, Diagnostics, Format, Importer, Severity, Source, Span};

type Sink<'a> = &'a mut dyn FnMut(Statement<'_>);

/// Passes the file's lists and then its output to `sink`. False if the file is plain Invocat.
pub(crate) fn read(source: &Source, diagnostics: &mut Diagnostics, sink: Sink<'_>) -> bool {
    let report = &mut Report {
        source,
        diagnostics,
    };
    for format in Format::for_extension(&source.extension()) {
        match format.importer {
            Importer::Tracery => tracery::read(report, sink),
            Importer::Markdown => markdown::read(report, sink),
            Importer::Csv => delimited::read(Expected::AnySeparator, report, sink),
            Importer::Tsv => delimited::read(Expected::Tabs, report, sink),
            Importer::Text if text::is_invocat(source) => continue,
            Importer::Text => text::read(report, sink),
        }
        return true;
    }
    false
}

/// The file being read, and where to say what is wrong with it.
struct Report<'a, 'd> {
    source: &'a Source,
    diagnostics: &'d mut Diagnostics,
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
