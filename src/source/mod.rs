//! What every language starts from: decoded text, places in it, diagnostics and limits.

mod code_page;
mod decode;
mod diagnostic;
mod escape;
mod file;
mod format;
mod index;
pub(crate) mod limits;
mod mend;
mod near;
mod record;
mod rewrite;
mod role;
mod span;
pub(crate) mod wording;
#[cfg(feature = "workbooks")]
mod workbook;

pub(crate) use code_page::encoding_named;
pub(crate) use decode::{ReadError, Reading, is_wide, read_source, read_stream};
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use diagnostic::{Diagnostics, Edit, Label};
pub(crate) use escape::{escape_text, escape_with_quotes};
pub(crate) use file::{Language, Place, Source, extension};
pub(crate) use format::{Format, Holds, Importer};
pub(crate) use index::{Definition, Index, NameKind, Reference};
pub(crate) use mend::Mend;
pub(crate) use near::NearNames;
pub(crate) use record::DiagnosticRecord;
pub(crate) use rewrite::{RewriteError, rewrite};
pub(crate) use role::{Emphasis, Role, Token};
pub(crate) use span::Span;
