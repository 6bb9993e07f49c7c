//! Warns of slips and misspelt names, once everything is loaded.

use super::{Grammar, LoadedFile, Step};
use crate::grammar::import::Arrival;
use crate::grammar::misspelt;
use crate::grammar::program::NameId;
use crate::grammar::slips::{self, Known, Slip};
use crate::source::Diagnostics;

impl Grammar {
    /// The slips of every Invocat file, those of folders too.
    pub(in crate::grammar) fn slips(&self, defined: &dyn Fn(NameId) -> bool) -> Vec<Slip> {
        self.slips_in(self.files.iter(), defined)
    }

    fn slips_in<'a>(
        &self,
        files: impl Iterator<Item = &'a LoadedFile>,
        defined: &dyn Fn(NameId) -> bool,
    ) -> Vec<Slip> {
        let mut known = Known::new(&self.program, defined);
        let is_text = |step: &Step| matches!(step, Step::Print(_) | Step::Muted(_));
        if !self.script.iter().rev().any(is_text) {
            known = known.printing_nothing();
        }
        let suspects = files.filter_map(|file| file.suspects.as_ref());
        suspects
            .flat_map(|suspects| suspects.slips(&known))
            .collect()
    }

    /// Warns of slips too. Call it once everything is loaded.
    pub(crate) fn warn_of_misspellings(&self, diagnostics: &mut Diagnostics) {
        self.warn_of_misspellings_but(|_| false, diagnostics);
    }

    /// The same, where some names are `known` from elsewhere.
    pub(crate) fn warn_of_misspellings_but(
        &self,
        known: impl Fn(NameId) -> bool,
        diagnostics: &mut Diagnostics,
    ) {
        let names = &self.program.names;
        let broken = self.broken_names();
        let defined = |name| names.definitions(name) > 0 || broken.contains(&name) || known(name);
        let named = self
            .files
            .iter()
            .filter(|file| file.arrival == Arrival::Named);
        let slips = self.slips_in(named, &defined);
        let mut misspelt = Diagnostics::default();
        if !names.ids().all(defined) {
            misspelt::warn(&self.program, self.after_folders(), defined, &mut misspelt);
        }
        slips::warn(slips, misspelt, diagnostics);
        self.warn_of_unclear_names(self.after_folders(), diagnostics);
    }
}
