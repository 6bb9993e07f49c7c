//! Writes statements and plain text as Invocat source.

use super::syntax::Statement;
use crate::source::{Diagnostic, Source, Span};

/// Something that Invocat has no way to write.
#[derive(Clone, Debug)]
pub(crate) struct Unspellable {
    /// Where it is in the file.
    pub(crate) span: Span,
    /// A whole sentence, which names the rule.
    pub(crate) message: String,
    pub(crate) hint: &'static str,
}

impl Unspellable {
    pub(crate) fn diagnostic(self, source: &Source) -> Diagnostic {
        Diagnostic::error("unspellable", self.message).at(source.place(self.span), "").hint(self.hint)
    }
}

/// Source in the 2017 dialect with the same meaning and odds. Statements can be set end to end.
pub(crate) fn statement(statement: &Statement<'_>) -> Result<String, Unspellable> {
    Ok(format!("{}\n", statement.passage.text()))
}

/// An item that gives exactly this text, wherever it stands.
pub(crate) fn escape(text: &str) -> String {
    text.to_owned()
}
