//! `:odds`, `:parse` and `:check`, from the present state.

use super::ListsDesk;
use crate::session::{Command, Occasion, Turn};
use crate::source::{Diagnostic, Language};

/// What `check` found at the last load.
#[derive(Default)]
pub(super) struct Findings;

impl ListsDesk {
    pub(super) fn ask(&mut self, command: &Command, _turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        Err(command.not_for(Language::Invocat))
    }

    /// Called after every load.
    pub(super) fn count_new_findings(&mut self, _occasion: Occasion, _turn: &mut Turn<'_>) {
        self.findings = Findings;
    }
}
