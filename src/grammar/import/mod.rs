//! Reads Tracery grammars and tables as Invocat statements.

use super::syntax::Statement;
use crate::source::{Diagnostics, Source};

/// Passes the file's lists and then its output to `sink`. False if the file is plain Invocat.
pub(crate) fn read(
    _source: &Source,
    _diagnostics: &mut Diagnostics,
    _sink: &mut dyn FnMut(Statement<'_>),
) -> bool {
    false
}
