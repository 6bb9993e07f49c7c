//! The one shape of every error, warning and note.

use std::fmt;

use super::Place;
use super::limits::MAX_REPORTED;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input cannot be used as it is.
    Error,
    /// The input works, but probably not as meant.
    Warning,
    /// Something was assumed that is worth knowing.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A place, and a few words to write under it.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) place: Place,
    pub(crate) text: String,
}

/// A change to a source that mends what a diagnostic reports.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    /// The hint that the edit carries out, or the message if that names the mend itself.
    pub(crate) title: String,
    /// What is replaced. It is empty for an insertion.
    pub(crate) place: Place,
    pub(crate) replacement: String,
    /// Whether the mistake has only this reading, so that the edit needs no asking.
    is_sure: bool,
}

/// Something wrong or doubtful in the input: what, where, and how to mend it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    code: &'static str,
    message: String,
    /// The first is where the trouble is; the others explain it.
    labels: Vec<Label>,
    hints: Vec<String>,
    /// Alternatives: each is a whole mend.
    edits: Vec<Edit>,
    stands_for: u32,
}

impl Diagnostic {
    pub(crate) fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub(crate) fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message)
    }

    pub(crate) fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            severity,
            code,
            message: message.into(),
            labels: Vec::new(),
            hints: Vec::new(),
            edits: Vec::new(),
            stands_for: 1,
        }
    }

    /// Adds a place, with words to write under it (which may be none).
    pub(crate) fn at(mut self, place: Place, text: impl Into<String>) -> Self {
        self.labels.push(Label {
            place,
            text: text.into(),
        });
        self
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Carries the message on.
    pub(crate) fn adding(mut self, more: &str) -> Self {
        self.message.push_str(more);
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Adds the edit that carries out the latest hint or, before any hint, the message.
    pub(crate) fn edit(mut self, place: Place, replacement: impl Into<String>) -> Self {
        self.edits.push(Edit {
            title: self.hints.last().unwrap_or(&self.message).clone(),
            place,
            replacement: replacement.into(),
            is_sure: false,
        });
        self
    }

    /// The same for a mend that has only one reading.
    pub(crate) fn fix(self, place: Place, replacement: impl Into<String>) -> Self {
        let mut fixed = self.edit(place, replacement);
        if let Some(edit) = fixed.edits.last_mut() {
            edit.is_sure = true;
        }
        fixed
    }

    /// The same as [`Self::edit`], but only if the file spells `old` at `place`. An imported file may spell it with
    /// quotes or escapes, and then no edit is safe.
    pub(crate) fn respell(self, place: Place, old: &str, new: impl Into<String>) -> Self {
        if place.span.of(place.source.text()) == old {
            self.edit(place, new)
        } else {
            self
        }
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        &self.edits
    }

    pub(crate) fn sure_edit(&self) -> Option<&Edit> {
        self.edits.iter().find(|edit| edit.is_sure)
    }

    /// One, unless this is the count of those that were not kept.
    pub(crate) fn stands_for(&self) -> usize {
        self.stands_for as usize
    }

    pub(crate) fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.labels.first().map(|label| &label.place)
    }

    fn repeats(&self, other: &Self) -> bool {
        let (Some(here), Some(there)) = (self.place(), other.place()) else {
            return false;
        };
        !self.is_error()
            && self.message == other.message
            && here.span == there.span
            && (here.source.is(&there.source)
                || (here.source.path().is_some() && here.source.path() == there.source.path()))
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// A short, stable name for the kind of trouble, such as `undefined`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Ways to mend it.
    pub fn hints(&self) -> &[String] {
        &self.hints
    }

    /// The name of the file that it is in.
    pub fn file(&self) -> Option<&str> {
        self.place().map(|place| place.source.name())
    }

    /// Its line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.place().map(Place::line)
    }

    /// Its column in characters, from 1.
    pub fn column(&self) -> Option<usize> {
        self.place().map(Place::column)
    }
}

/// `file:line:column: severity: message`.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}:{}: ", place.column())?;
        }
        write!(f, "{}: {}", self.severity, self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// Collects what a parser finds. It keeps [`MAX_REPORTED`] errors and as many others, and counts
/// the rest, so that a hopeless file costs little.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    others: usize,
}

impl Diagnostics {
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        self.push_with(diagnostic.severity, || diagnostic);
    }

    /// Builds the diagnostic only if it will be kept.
    pub(crate) fn push_with(&mut self, severity: Severity, build: impl FnOnce() -> Diagnostic) {
        let count = if severity == Severity::Error {
            &mut self.errors
        } else {
            &mut self.others
        };
        *count += 1;
        if *count <= MAX_REPORTED {
            let new = build();
            // A cell of an imported table is compiled once for its row and once for its column.
            if self.kept.iter().any(|old| old.repeats(&new)) {
                *count -= 1
            } else {
                self.kept.push(new)
            }
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.extend(other.kept);
        self.errors += other.errors.saturating_sub(MAX_REPORTED);
        self.others += other.others.saturating_sub(MAX_REPORTED);
    }

    /// All but some warnings.
    pub(crate) fn without(mut self, is_dropped: impl Fn(&Diagnostic) -> bool) -> Self {
        let before = self.kept.len();
        self.kept
            .retain(|kept| kept.is_error() || !is_dropped(kept));
        if self.others <= MAX_REPORTED {
            self.others -= before - self.kept.len();
        }
        self
    }

    /// The same diagnostics, each reworded.
    pub(crate) fn map(self, reword: impl FnMut(Diagnostic) -> Diagnostic) -> Self {
        let kept = self.kept.into_iter().map(reword).collect();
        Self { kept, ..self }
    }

    pub(crate) fn error_count(&self) -> usize {
        self.errors
    }

    /// Those that are kept.
    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.kept.iter().filter(|kept| kept.is_error())
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// For a caller that reports some and fails with one. There must be an error among them.
    pub(crate) fn split_last_error(self) -> (Self, Diagnostic) {
        let mut all = self.into_vec();
        let mut others = Self::default();
        let last = all
            .iter()
            .rposition(Diagnostic::is_error)
            .map(|at| all.remove(at));
        others.extend(all);
        (
            others,
            last.unwrap_or_else(|| Diagnostic::error("failed", "this failed")),
        )
    }

    /// Those kept, then a count of those that were not.
    pub(crate) fn into_vec(mut self) -> Vec<Diagnostic> {
        for (severity, count) in [
            (Severity::Error, self.errors),
            (Severity::Warning, self.others),
        ] {
            if count > MAX_REPORTED {
                let more = super::wording::count(count - MAX_REPORTED, &format!("more {severity}"));
                self.kept.push(Diagnostic {
                    stands_for: u32::try_from(count - MAX_REPORTED).unwrap_or(u32::MAX),
                    ..Diagnostic::new(severity, "more", format!("and {more}"))
                });
            }
        }
        self.kept
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        for diagnostic in diagnostics {
            self.push(diagnostic);
        }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut all = Self::default();
        all.push(diagnostic);
        all
    }
}
