//! `:new`: takes the files' last run back, and runs them again.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;

use super::ListsSession;
use super::holds::Holds;
use super::plan::relocate;
use super::replay::Guidance;
use super::script::{Earlier, Halt, Mode, ScriptRun};
use super::selection::{Maker, Selection};
use super::session_state::{Card, Edit, Effect, FilesRun, Pile, TextOrigin};
use super::step::Stepper;
use crate::grammar::Step;
use crate::grammar::program::AssignId;
use crate::grammar::syntax::Name;
use crate::session::{Command, Context, Reply};
use crate::source::Diagnostic;

/// When there is no text to show, so many of the new selections are.
const MAX_CONFIRMED: usize = 20;

impl ListsSession {
    pub(in crate::session) fn renew(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.prepare_to_renew(context.reply)?;
        self.keeping_locks(context, |session, holds, context| {
            session
                .run_anew(holds, None, context)
                .map_err(Halt::into_error)
        })
    }

    pub(super) fn files_print(&self) -> bool {
        self.grammar
            .script
            .iter()
            .any(|step| matches!(step, Step::Print(_)))
    }

    pub(super) fn prepare_to_renew(&mut self, reply: &mut Reply) -> Result<(), Diagnostic> {
        if self.files_print() {
            self.end_typed_locks(reply);
        } else if self.selection_keys.is_empty() {
            self.last_roll()?;
        }
        Ok(())
    }

    /// The caller takes its edits back if it halts.
    pub(super) fn run_anew(
        &mut self,
        holds: &Holds,
        stepper: Option<&RefCell<Stepper>>,
        context: &mut Context<'_>,
    ) -> Result<(), Halt> {
        let guidance = Guidance {
            reserved: Some(&holds.cards),
            stepper,
            within: None,
        };
        let files_print = self.files_print();
        let last_roll = self.session_state.roll.clone();
        let made_by_roll = holds.succeeded(self.made_by_last_roll());
        let mut run = self.renewal(holds, guidance);
        if last_roll
            .as_ref()
            .is_some_and(|roll| roll.origin == TextOrigin::Files || !files_print)
        {
            self.take_back_roll();
        }
        run.earlier = self.take_back_files_run(holds);
        if let Some(halt) = self.run_script(&run, context) {
            return Err(halt);
        }
        match last_roll {
            _ if files_print => {}
            Some(roll) => self.roll_again(&roll, holds, made_by_roll, guidance, context)?,
            None => {
                for selection in self.selections().iter().take(MAX_CONFIRMED) {
                    self.confirm_if_in_use(selection, context.reply);
                }
                context
                    .reply
                    .remark("the files print no text; type some, such as a name in brackets");
            }
        }
        Ok(())
    }

    fn renewal<'a>(&self, holds: &Holds, guidance: Guidance<'a>) -> ScriptRun<'a> {
        let overridden = self.session_state.overrides.keys().map(|name| &**name);
        let mut run = ScriptRun {
            mode: Mode::Renewing,
            predecessors: holds.succeeded(self.bindings_named(overridden)),
            guidance,
            ..ScriptRun::default()
        };
        // One that was typed over a statement of the files is no predecessor of that statement's.
        run.predecessors.retain(|binding| {
            let name = &binding.statement.name;
            let list = self.file_list(name);
            list.is_none_or(|list| {
                self.grammar.program.assign(list.origin).in_place || !binding.typed
            })
        });
        let of_files = self
            .session_state
            .rolls()
            .find(|roll| roll.origin == TextOrigin::Files);
        if let (Some(roll), Some((text, _))) = (of_files, self.closing_text()) {
            run.closing = holds.plan(&Maker::Roll(roll.clone()));
            relocate(&mut run.closing.choices, &roll.text, &text);
        }
        run
    }

    /// Leaves the selections that are held whole, and gives what is held of the others.
    fn take_back_files_run(&mut self, holds: &Holds) -> HashMap<AssignId, Earlier> {
        let mut selections = self.selections();
        selections.retain(|selection| self.selection_keys.contains_key(&selection.origin));
        let (kept, others): (Vec<Selection>, Vec<Selection>) =
            selections.into_iter().partition(|selection| {
                holds.keeps(&selection.binding)
                    && !self.grammar.program.assign(selection.origin).in_place
            });
        let still_set: BTreeSet<&Name> = kept
            .iter()
            .flat_map(|it| &it.binding.provenance.sets)
            .collect();
        self.take_back_effects(&still_set);

        let mut earlier = HashMap::new();
        for selection in others {
            let name = &selection.binding.statement.name;
            let own_items = self.session_state.drawn.get(name).into_iter().flatten();
            let card = |item: &String| Card {
                list: name.clone(),
                pile: Pile::File,
                item: item.clone(),
            };
            let mut own_cards: Vec<Card> = own_items.map(card).collect();
            if self
                .file_list(name)
                .is_some_and(|list| list.origin != selection.origin)
            {
                own_cards.clear();
            }
            self.return_cards(&selection.binding.draws);
            self.return_cards(&own_cards);
            self.forget_cards(&own_cards);
            let key = self.selection_keys[&selection.origin].clone();
            self.apply_logged(Edit::Effect(Effect::Selection(key, None)));

            let predecessor = holds.succeeded(vec![Arc::clone(&selection.binding)]).pop();
            let origin = selection.origin;
            let plan = holds.plan(&Maker::Selection(selection));
            if predecessor.is_some() || !plan.choices.is_empty() {
                earlier.insert(origin, Earlier { predecessor, plan });
            }
        }
        earlier
    }

    /// Takes back the run's other draws and bindings, and those that the files' lists have since made
    /// to the files' own names.
    fn take_back_effects(&mut self, still_set: &BTreeSet<&Name>) {
        let stays = |effect: &Effect| matches!(effect, Effect::Override(name, _) if still_set.contains(name));
        let effects = self.session_state.files_run.effects.iter().cloned();
        let (effects, taken_back): (Vec<Effect>, Vec<Effect>) = effects.partition(stays);
        self.apply_logged(Edit::FilesRun(FilesRun {
            roll: None,
            effects,
        }));
        let cards: Vec<Card> = taken_back
            .iter()
            .filter_map(Effect::card)
            .cloned()
            .collect();
        for effect in taken_back.into_iter().rev() {
            self.apply_logged(Edit::Effect(effect));
        }
        self.forget_cards(&cards);

        let mut overtaken = Vec::new();
        for (name, over) in &self.session_state.overrides {
            if !over.is_typed() && self.file_list(name).is_some() && !still_set.contains(name) {
                overtaken.push(Effect::Override(name.clone(), None));
            }
        }
        for effect in overtaken {
            self.apply_logged(Edit::Effect(effect));
        }
    }

    /// Notes more ways back from the files' run. Of a name's bindings, the first is the one to go back to.
    pub(super) fn add_to_files_run(&mut self, effects: impl IntoIterator<Item = Effect>) {
        let mut effects = effects
            .into_iter()
            .filter(|effect| !matches!(effect, Effect::Selection(..)))
            .peekable();
        if effects.peek().is_none() {
            return;
        }
        let mut run = self.session_state.files_run.clone();
        let mut bound: BTreeSet<Name> = run
            .effects
            .iter()
            .filter_map(Effect::overridden)
            .cloned()
            .collect();
        let known = run.effects.len();
        run.effects.extend(effects.filter(|it| {
            it.overridden()
                .is_none_or(|name| bound.insert(name.clone()))
        }));
        if run.effects.len() > known {
            self.apply_logged(Edit::FilesRun(run));
        }
    }
}
