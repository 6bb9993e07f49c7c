//! `:lock` and `:unlock`, and seeing to it that a command leaves every lock whole.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::holds::{Hold, Holds, Reach};
use super::plan::{ancestors, subtree};
use super::reroll::not_in_roll;
use super::retry::MAX_RETRY_STEPS;
use super::selection::{Maker, MakerId, Selection};
use super::session_state::{Edit, FilesRun, SessionState};
use super::tree::label;
use super::{ListsSession, MAX_NAMES_IN_HINT, without_brackets};
use crate::grammar::engine::{Choice, ChoiceId, Outcome};
use crate::grammar::syntax::{normal_name, unescape};
use crate::session::locking::Unlocked;
use crate::session::reply::LockSummary;
use crate::session::{Command, Context, Reply, choice_number, locking};
use crate::source::Diagnostic;
use crate::source::wording::{quoted, series};

/// How often to leave it to chance that a locked choice comes up again, when it hangs on a condition.
const MAX_TRIES: usize = 30;

/// Locks in terms that outlive a roll: each one's label and text.
pub(super) type LockedTexts = BTreeSet<(String, String)>;

impl SessionState {
    pub(super) fn has_locks(&self) -> bool {
        self.rolls().any(|roll| !roll.locks.is_empty())
            || self
                .bindings()
                .any(|binding| binding.provenance.has_locks())
    }

    pub(super) fn locked_texts(&self) -> LockedTexts {
        let texts = self.all_locks().into_iter();
        texts.map(|(_, lock)| (lock.label, lock.text)).collect()
    }

    /// Each with its choice, unless it is on a whole selection.
    fn all_locks(&self) -> Vec<(Option<(MakerId, ChoiceId)>, LockSummary)> {
        let mut locks = Vec::new();
        for binding in self.bindings() {
            let provenance = &binding.provenance;
            let name = &binding.statement.name;
            if provenance.is_locked {
                let mut text = String::new();
                for item in binding.value.iter().flat_map(|list| &list.items) {
                    text.push_str(if text.is_empty() { "" } else { " | " });
                    unescape(&item.text, |piece| text.push_str(piece));
                }
                locks.push((None, LockSummary::new(None, name, &text)));
            }
            for &id in &provenance.locks {
                let choice = &provenance.known_choices()[id];
                let label = format!("{} in {name}", label(choice));
                let place = (MakerId::Selection(provenance.serial), id);
                locks.push((Some(place), LockSummary::new(None, &label, &choice.text)));
            }
        }
        for roll in self.rolls() {
            for &id in &roll.locks {
                let choice = &roll.choices[id];
                let place = (MakerId::Roll(roll.origin), id);
                locks.push((
                    Some(place),
                    LockSummary::new(None, label(choice), &choice.text),
                ));
            }
        }
        locks
    }
}

impl ListsSession {
    pub(in crate::session) fn lock(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        if argument.is_empty() {
            locking::list(self.lock_summaries(), context.reply);
            return Ok(());
        }
        let before = self.lock_summaries();
        if choice_number::is_number(argument) {
            self.traced_roll()?;
            let target = self.target(argument)?;
            let read = self.reading(&target.maker, target.id);
            self.edit_locks(&target.maker, |locks| locks.extend([target.id]));
            if let Some(selection) = read.filter(Selection::is_single) {
                self.lock_selection(&selection);
            }
        } else if let Some(selection) = self.selection_in(argument) {
            self.lock_selection(&selection);
        } else {
            let name = normal_name(without_brackets(argument));
            let maker = Maker::Roll(
                self.traced_roll()
                    .map_err(|error| self.naming_selections(error))?,
            );
            let mut ids = maker.choices_making(&name);
            if ids.is_empty() {
                ids = maker.choices_from(&name);
            }
            if ids.is_empty() {
                return Err(self.naming_selections(not_in_roll(maker.choices(), &name)));
            }
            self.edit_locks(&maker, |locks| locks.extend(&ids));
        }
        let mut added = self.lock_summaries();
        added.retain(|lock| !before.contains(lock));
        locking::confirm("locked", &added, context.reply);
        if added.is_empty() {
            context.reply.remark(locking::ALREADY);
        }
        Ok(())
    }

    pub(in crate::session) fn unlock(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        let before = self.lock_summaries();
        let edits = self.edits.len();
        let mut is_held = false;
        if argument.is_empty() {
            self.free(|_| true, |_| true);
        } else if choice_number::is_number(argument) {
            let target = self.target(argument)?;
            is_held = self.holds(Reach::Needed).on(&target.maker, target.id) != Hold::Free;
            let read = self
                .reading(&target.maker, target.id)
                .filter(Selection::is_single);
            self.edit_locks(&target.maker, |locks| locks.retain(|&id| id != target.id));
            if let Some(selection) = read {
                self.free_name(selection.name());
            }
        } else {
            let holds = self.holds(Reach::Needed);
            is_held = self
                .selection_in(argument)
                .is_some_and(|it| holds.keeps(&it.binding));
            self.free_name(&normal_name(without_brackets(argument)));
        }
        if self.edits.len() == edits && !argument.is_empty() {
            let state = if is_held {
                Unlocked::KeptByAnother
            } else {
                Unlocked::Free
            };
            return Err(locking::not_locked(argument, state, &before));
        }
        let left = self.lock_summaries();
        let freed: Vec<LockSummary> = before
            .into_iter()
            .filter(|lock| !left.contains(lock))
            .collect();
        locking::confirm("unlocked", &freed, context.reply);
        if freed.is_empty() {
            context.reply.remark(locking::NONE);
        }
        Ok(())
    }

    /// Adds the selections to an error about a name.
    pub(super) fn naming_selections(&self, error: Diagnostic) -> Diagnostic {
        let selections = self.selections();
        let names: BTreeSet<&str> = selections.iter().map(Selection::name).collect();
        if names.is_empty() {
            return error;
        }
        let names = series(names.into_iter().map(quoted), MAX_NAMES_IN_HINT);
        error.hint(format!("the selections are {names}"))
    }

    fn lock_summaries(&self) -> Vec<LockSummary> {
        let locks = self.session_state.all_locks();
        if locks.is_empty() {
            return Vec::new();
        }
        let numbers = self.numbers_in_tree();
        let mut summaries: Vec<LockSummary> = Vec::new();
        for (place, mut lock) in locks {
            lock.number = place.and_then(|place| numbers.get(&place)).cloned();
            // A locked reading and its selection are one lock to the user.
            let is_same = |other: &&mut LockSummary| {
                other.number.is_none() && other.label == lock.label && other.text == lock.text
            };
            match summaries.iter_mut().find(is_same) {
                Some(same) => same.number = lock.number,
                None => summaries.push(lock),
            }
        }
        summaries
    }

    fn lock_selection(&mut self, selection: &Selection) {
        let serial = match selection.serial() {
            0 => self.next_serial(),
            serial => serial,
        };
        self.edit_bindings(|binding| {
            let is_new = Arc::ptr_eq(binding, &selection.binding) && !binding.provenance.is_locked;
            is_new.then(|| {
                let mut binding = (**binding).clone();
                binding.provenance.serial = serial;
                binding.provenance.is_locked = true;
                binding
            })
        });
    }

    pub(super) fn edit_locks(&mut self, maker: &Maker, edit: impl Fn(&mut BTreeSet<ChoiceId>)) {
        let mut locks = maker.locks().clone();
        edit(&mut locks);
        if locks == *maker.locks() {
            return;
        }
        match maker {
            Maker::Selection(selection) => self.edit_bindings(|binding| {
                Arc::ptr_eq(binding, &selection.binding).then(|| {
                    let mut binding = (**binding).clone();
                    binding.provenance.locks = locks.clone();
                    binding
                })
            }),
            Maker::Roll(old) => {
                let mut roll = old.clone();
                Arc::make_mut(&mut roll).locks = locks;
                let state = &self.session_state;
                let edit = if state
                    .roll
                    .as_ref()
                    .is_some_and(|last| last.origin == old.origin)
                {
                    Edit::Roll(Some(roll), state.roll_effects.clone())
                } else {
                    Edit::FilesRun(FilesRun {
                        roll: Some(roll),
                        effects: state.files_run.effects.clone(),
                    })
                };
                self.apply_logged(edit);
            }
        }
    }

    /// Frees a selection with all that is in it, and every choice from a list.
    fn free_name(&mut self, name: &str) {
        let is_named = |choice: &Choice| {
            choice.list.as_deref() == Some(name) || choice.selection.as_deref() == Some(name)
        };
        self.free(|own| own == name, is_named);
    }

    fn free(
        &mut self,
        frees_selection: impl Fn(&str) -> bool,
        frees_choice: impl Fn(&Choice) -> bool,
    ) {
        self.edit_bindings(|old| {
            if !old.provenance.has_locks() {
                return None;
            }
            let mut binding = (**old).clone();
            let is_freed = frees_selection(&old.statement.name);
            let choices = old.provenance.known_choices();
            binding.provenance.is_locked &= !is_freed;
            binding
                .provenance
                .locks
                .retain(|&id| !is_freed && !frees_choice(&choices[id]));
            (binding != **old).then_some(binding)
        });
        for roll in self.session_state.rolls().cloned().collect::<Vec<_>>() {
            let maker = Maker::Roll(roll);
            self.edit_locks(&maker, |locks| {
                locks.retain(|&id| !frees_choice(&maker.choices()[id]))
            });
        }
    }

    /// Does some rolling until it leaves every lock whole. A lock that nothing can keep is dropped.
    pub(super) fn keeping_locks(
        &mut self,
        context: &mut Context<'_>,
        mut work: impl FnMut(&mut Self, &Holds, &mut Context<'_>) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let needed = self.holds(Reach::Needed);
        let locked = self.session_state.locked_texts();
        let edits = self.edits.len();
        let entries = context.reply.entries.len();
        let steps = self.engine.steps;
        let mut impossible = 0;
        let mut tries = 0;
        loop {
            tries += 1;
            let is_last_resort = tries > MAX_TRIES
                || (tries > 1 && self.engine.steps.wrapping_sub(steps) > MAX_RETRY_STEPS);
            let widest = is_last_resort.then(|| self.holds(Reach::AllBefore));
            work(self, widest.as_ref().unwrap_or(&needed), context)?;
            let lost = locked
                .difference(&self.session_state.locked_texts())
                .count();
            if lost <= impossible {
                self.report_lost_locks(&locked, context.reply);
                return Ok(());
            }
            self.revert_edits_to(edits);
            context.reply.entries.truncate(entries);
            if is_last_resort {
                impossible = lost;
                tries = 0;
            }
        }
    }

    pub(super) fn report_lost_locks(&self, before: &LockedTexts, reply: &mut Reply) {
        if !before.is_empty() {
            for (label, text) in before.difference(&self.session_state.locked_texts()) {
                locking::report_dropped(label, text, reply);
            }
        }
    }

    /// Drops the locks that need an item which a reload has taken out of its list.
    pub(super) fn drop_impossible_locks(&mut self, before: &Self) {
        let rolls = self.session_state.rolls().cloned().map(Maker::Roll);
        let makers: Vec<Maker> = rolls
            .chain(self.selections().into_iter().map(Maker::Selection))
            .collect();
        for maker in makers {
            let choices = maker.choices();
            let is_gone = |id: ChoiceId| {
                before.offers(&choices[id]) == Some(true)
                    && self.offers(&choices[id]) == Some(false)
            };
            let mut impossible = maker.locks().clone();
            impossible.retain(|&id| {
                subtree(choices, id)
                    .chain(ancestors(choices, id))
                    .any(is_gone)
            });
            self.edit_locks(&maker, |locks| locks.retain(|id| !impossible.contains(id)));
        }
    }

    /// Whether a choice's list has the item that it took. None if there is no such list now.
    fn offers(&self, choice: &Choice) -> Option<bool> {
        let name = self.find_defined(choice.list.as_deref()?)?;
        let Outcome::Item { spelling, .. } = choice.outcome else {
            return None;
        };
        let contents = self.state.contents(&self.grammar.program, name);
        let is_it = |item| {
            contents.weight(item) > 0 && Outcome::spelling(&contents.spelled(item)) == spelling
        };
        Some((0..contents.len()).any(is_it))
    }
}
