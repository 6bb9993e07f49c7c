//! What a session answers, as data. Text carries meanings, and the view picks the colours.

use std::ops::Range;

use crate::source::{Diagnostic, Diagnostics};
use crate::story::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Strong,
    /// Details beside the point, and comments.
    Faint,
    Name,
    Undefined,
    Warning,
    /// Commands, operators and keywords.
    Keyword,
    Number,
    /// What a re-roll changed, or a step is about to.
    Changed,
    /// A story's own emphasis.
    Narrated(Style),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Styled(pub(crate) Vec<(Role, String)>);

impl Styled {
    pub(crate) fn new(role: Role, text: impl Into<String>) -> Self {
        Self(vec![(role, text.into())])
    }

    pub(crate) fn and(mut self, role: Role, text: impl Into<String>) -> Self {
        self.0.push((role, text.into()));
        self
    }

    /// Plain text in which some ranges have a role. Of ranges that overlap, the earlier one wins.
    pub(crate) fn marked(
        text: &str,
        marks: impl IntoIterator<Item = (Range<usize>, Role)>,
    ) -> Self {
        let mut styled = Self::default();
        let mut done = 0;
        for (range, role) in marks {
            if let (Some(before), Some(marked)) =
                (text.get(done..range.start), text.get(range.clone()))
            {
                styled = styled.and(Role::Plain, before).and(role, marked);
                done = range.end;
            }
        }
        styled.and(Role::Plain, &text[done..])
    }
}

impl<T: Into<String>> From<T> for Styled {
    fn from(text: T) -> Self {
        Self::new(Role::Plain, text)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Left(Styled),
    Right(Styled),
    /// Left-aligned text that gives way on a narrow terminal: it is clipped.
    Wide(Styled),
    /// Left-aligned text in a last column. On a terminal it wraps.
    Wrapped(Styled),
    /// A bar, from 0 for nothing to 1 for the longest.
    Bar(f64),
}

#[derive(Clone, Debug)]
pub(crate) enum Entry {
    /// Generated text, on standard output. Off a terminal its bytes are exact.
    Result(Styled),
    /// What a command shows, on standard output.
    Shown(Styled),
    /// The same, but wrapped between words on a terminal.
    Prose(Styled),
    /// Rows of aligned cells, indented, on standard output.
    Table(Vec<Vec<Cell>>),
    /// A confirmation or hint, on standard error.
    Remark(Styled),
    Diagnostic(Diagnostic),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reply {
    pub(crate) entries: Vec<Entry>,
    /// The user has asked to leave.
    pub(crate) quit: bool,
}

impl Reply {
    pub(crate) fn result(&mut self, text: impl Into<Styled>) {
        self.entries.push(Entry::Result(text.into()));
    }

    pub(crate) fn show(&mut self, text: impl Into<Styled>) {
        self.entries.push(Entry::Shown(text.into()));
    }

    pub(crate) fn prose(&mut self, text: impl Into<Styled>) {
        self.entries.push(Entry::Prose(text.into()));
    }

    pub(crate) fn table(&mut self, rows: Vec<Vec<Cell>>) {
        self.entries.push(Entry::Table(rows));
    }

    pub(crate) fn remark(&mut self, text: impl Into<String>) {
        self.entries
            .push(Entry::Remark(Styled::new(Role::Faint, text)));
    }

    pub(crate) fn styled_remark(&mut self, text: Styled) {
        self.entries.push(Entry::Remark(text));
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.entries.push(Entry::Diagnostic(diagnostic));
    }

    pub(crate) fn report_all(&mut self, diagnostics: Diagnostics) {
        self.entries
            .extend(diagnostics.into_vec().into_iter().map(Entry::Diagnostic));
    }

    pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.entries.iter().filter_map(|entry| {
            if let Entry::Diagnostic(diagnostic) = entry {
                Some(diagnostic)
            } else {
                None
            }
        })
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.diagnostics().any(Diagnostic::is_error)
    }
}
