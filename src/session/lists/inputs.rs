//! What the session's inputs need of the lists.

use std::sync::Arc;

use super::ListsSession;
use super::plan::Plan;
use super::remake::Aim;
use super::session_state::Effect;
use crate::grammar::syntax::Name;
use crate::grammar::{Grammar, Input};
use crate::session::Context;
use crate::source::Diagnostic;

impl ListsSession {
    pub(in crate::session) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// With the text that each has now, if its first item was rolled or something was typed in its place.
    pub(in crate::session) fn inputs(&self) -> Vec<Input> {
        let mut inputs = self.grammar.inputs();
        for input in &mut inputs {
            let Some(name) = self.find_defined(&input.name) else {
                continue;
            };
            let contents = self.state.contents(&self.grammar.program, name);
            let is_rolled = self.grammar.is_rolled_input(name);
            let is_typed = self.session_state.overrides.contains_key(&*input.name);
            if contents.len() == 1 && (is_rolled || is_typed) {
                input.value = contents.shown(0).into_owned();
            }
        }
        inputs
    }

    /// Whether the name is an input of the files, with nothing typed in its place.
    pub(in crate::session) fn is_untouched_input(&self, name: &Name) -> bool {
        !self.session_state.overrides.contains_key(name)
            && self.inputs().iter().any(|input| *input.name == **name)
    }

    /// Ends what was typed for a name. The files must be loaded again straight after.
    pub(in crate::session) fn drop_override(&mut self, name: &Name) {
        self.session_state.overrides.remove(name);
        let is_other = |effect: &Effect| effect.overridden() != Some(name);
        self.session_state.roll_effects.retain(is_other);
        self.session_state.files_run.effects.retain(is_other);
    }

    /// Works out again the selections that read a name which has been set or unset, and then those that
    /// were made from them.
    pub(in crate::session) fn follow_input(
        &mut self,
        name: &Name,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        for reader in self.selections() {
            let Some(mut present) = self.remade(&reader) else {
                continue;
            };
            let provenance = &present.binding.provenance;
            let choices = provenance.known_choices();
            let is_read = choices
                .iter()
                .any(|choice| choice.list.as_deref() == Some(name))
                || provenance.consulted.contains(name)
                || provenance.reads.iter().any(|read| read.name == *name);
            if !is_read {
                continue;
            }
            let plan = Plan {
                choices: choices.to_vec(),
                ..Plan::default()
            };
            // It must not be given the value that the name had for it.
            let reads = &mut Arc::make_mut(&mut present.binding).provenance.reads;
            reads.retain(|read| *read.name != **name);
            self.remake(&present, plan, Aim::Anything, None, context)?;
            if let Some(new) = self.remade(&present)
                && new.binding.value != present.binding.value
            {
                self.confirm_if_in_use(&new, context.reply);
            }
        }
        self.follow(&[], context)
    }
}
