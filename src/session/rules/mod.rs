//! The desk for Rowe's rules.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Arrival, Command, Desk, Highlights, Occasion, Turn};
use crate::source::{Diagnostic, Language, Source};

#[derive(Default)]
pub(super) struct RulesDesk;

/// The desk's part of a saved session.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Saved {}

/// The way back from one change.
pub(crate) struct Undo;

impl Saved {
    /// Says what is wrong with one that only a damaged file could hold.
    pub(super) fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

impl RulesDesk {
    pub(super) fn save(&self) -> Saved {
        Saved {}
    }

    /// `load` follows at once.
    pub(super) fn restore(&mut self, _saved: Saved) {}

    /// Takes the way back, and gives the way forward again.
    pub(super) fn revert(&mut self, undo: Undo, _turn: &mut Turn<'_>) -> Undo {
        undo
    }
}

impl Desk for RulesDesk {
    fn load(&mut self, _files: &[Source], _occasion: Occasion, _turn: &mut Turn<'_>) {}

    fn summary(&self) -> String {
        String::new()
    }

    fn describe(&self, _path: &Path) -> String {
        String::new()
    }

    fn is_unfinished(&self, _typed: &str) -> bool {
        false
    }

    fn enter(&mut self, _source: &Source, _arrival: Arrival, _turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn command(&mut self, command: &Command, _turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        Err(command.not_for(Language::Rules))
    }

    fn can_roll_again(&self) -> bool {
        false
    }

    fn show_pinned(&mut self, _source: &Source, _turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn export(&mut self, _extension: &str, _turn: &mut Turn<'_>) -> Result<Vec<u8>, Diagnostic> {
        Ok(Vec::new())
    }

    fn names(&self) -> Vec<String> {
        Vec::new()
    }

    fn complete(&self, before_cursor: &str) -> (usize, Vec<String>) {
        (before_cursor.len(), Vec::new())
    }

    fn highlight(&self, _text: &str) -> Highlights {
        Vec::new()
    }
}
