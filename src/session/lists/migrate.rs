//! Brings the selections of a session in format 1 up to date.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ListsSession;
use super::evaluate::Evaluation;
use super::provenance::Read;
use super::retry::MAX_RETRY_STEPS;
use super::selection::Selection;
use crate::grammar::engine::AtRandom;
use crate::session::Context;

/// How often a selection is tried, to see what it reads.
const MAX_PROBES: usize = 8;

impl ListsSession {
    /// Format 1 does not say what a selection was made from, so each statement is tried to find out.
    pub(super) fn infer_provenance(&mut self, context: &mut Context<'_>) {
        let mut selections = self.selections();
        selections.sort_by_key(|it| {
            self.positions
                .get(&it.origin)
                .copied()
                .unwrap_or(usize::MAX)
        });
        for selection in &mut selections {
            Arc::make_mut(&mut selection.binding).provenance.serial = self.next_serial();
            self.set_binding(selection);
        }
        let generator = context.generator.clone();
        for mut selection in selections {
            let is_of_files = self.positions.contains_key(&selection.origin);
            let mut reads = Vec::new();
            let names = self.names_read(&selection, context);
            for source in self.bindings_named(names.iter().map(|it| &**it)) {
                let serial = source.provenance.serial;
                if serial < selection.serial() || (serial > selection.serial() && !is_of_files) {
                    reads.extend(Read::of(&source));
                }
            }
            Arc::make_mut(&mut selection.binding).provenance.reads = reads;
            self.set_binding(&selection);
        }
        *context.generator = generator;
    }

    fn names_read(&mut self, selection: &Selection, context: &mut Context<'_>) -> Vec<Arc<str>> {
        let line = self.grammar.program.assign_line(selection.origin);
        let mark = self.state.mark();
        let steps = self.engine.steps;
        let mut names = BTreeSet::new();
        for _ in 0..MAX_PROBES {
            let outcome = self.evaluate_guided(line, &mut AtRandom, context);
            self.state.roll_back(mark);
            self.engine.notices.discard();
            let Ok(Evaluation::Finished(tracer)) = outcome else {
                break;
            };
            names.extend(tracer.choices.into_iter().filter_map(|choice| choice.list));
            if self.engine.steps.wrapping_sub(steps) > MAX_RETRY_STEPS {
                break;
            }
        }
        names.into_iter().collect()
    }

    /// For a change that the engine need not hear of, and that is not to be undone.
    fn set_binding(&mut self, selection: &Selection) {
        let state = &mut self.session_state;
        let place = match self.selection_keys.get(&selection.origin) {
            Some(key) => state.selections.get_mut(key),
            None => {
                let over = state.overrides.get_mut(selection.name());
                over.and_then(|over| over.layers.last_mut())
                    .map(|layer| &mut layer.binding)
            }
        };
        if let Some(place) = place {
            *place = selection.binding.clone();
        }
    }
}
