//! Keeps warnings from drowning the results: five are shown, and the rest are counted.

use crate::session::Entry;
use crate::source::wording::count;
use crate::source::{Diagnostic, Severity};

const MAX_SHOWN: usize = 5;

#[derive(Debug, Default)]
pub(super) struct WarningCount {
    shown: usize,
    hidden: usize,
}

impl WarningCount {
    pub(super) const NONE: Self = Self {
        shown: 0,
        hidden: 0,
    };

    /// Counts the entry, and tells whether to show it.
    pub(super) fn admits(&mut self, entry: &Entry) -> bool {
        let Entry::Diagnostic(diagnostic) = entry else {
            return true;
        };
        if diagnostic.severity() != Severity::Warning {
            return true;
        }
        let is_shown = self.shown < MAX_SHOWN && diagnostic.stands_for() == 1;
        if is_shown {
            self.shown += 1;
        } else {
            self.hidden += diagnostic.stands_for();
        }
        is_shown
    }

    /// `files` is what to give `invocat check`.
    pub(super) fn note(&self, files: &str) -> Option<Diagnostic> {
        let more = count(self.hidden, "more warning");
        let note = Diagnostic::note("more", format!("and {more}"));
        let hint = format!("`invocat check {files}` lists the mistakes; `--quiet` hides warnings");
        (self.hidden > 0).then(|| note.hint(hint))
    }
}
