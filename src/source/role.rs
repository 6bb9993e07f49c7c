//! What a stretch of text is. Front ends choose how each role looks.

use serde::Serialize;

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Plain,
    /// A heading, or the head of a definition.
    Strong,
    /// A detail beside the point.
    Faint,
    Comment,
    /// A name that is defined.
    Name,
    /// A name that is not defined, or something else that is wrong or has failed.
    Undefined,
    Warning,
    /// A command, an operator or a keyword.
    Keyword,
    Number,
    /// Any other value, such as a string or `true`.
    Literal,
    /// The brackets, line numbers, wildcards and inputs of rules.
    Syntax,
    /// Something that holds, or has succeeded.
    Success,
    /// What a re-roll changed, or a step is about to.
    Changed,
    /// A story's own emphasis.
    Narrated(Emphasis),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Emphasis {
    pub(crate) bold: bool,
    pub(crate) italic: bool,
    pub(crate) underline: bool,
    pub(crate) struck: bool,
}

/// A stretch of source text that is more than plain words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) span: Span,
    pub(crate) role: Role,
}

impl Token {
    pub(crate) fn new(span: impl Into<Span>, role: Role) -> Self {
        Self {
            span: span.into(),
            role,
        }
    }
}
