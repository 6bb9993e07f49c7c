//! From the session state to the engine: applies edits to both, so that they always agree.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::session_state::{Binding, Card, Edit, Effect, Pile};
use super::{FileList, ListsSession};
use crate::grammar::engine::Value;
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::session::PROMPT;

/// A longer list is not searched for an item, but given an index.
const MAX_SEARCHED_ITEMS: usize = 16;

/// A list's items by spelling.
#[derive(Default)]
pub(super) struct ItemIndex {
    /// The value that it was made for.
    of: Value,
    items: HashMap<String, usize>,
}

impl ItemIndex {
    /// If not, it is good only for the engine's present state.
    pub(super) fn is_of_compiled_list(&self) -> bool {
        matches!(self.of, Value::List(_))
    }
}

impl ListsSession {
    /// Applies an edit, and gives its opposite.
    pub(in crate::session) fn apply(&mut self, edit: Edit) -> Edit {
        match edit {
            Edit::Dialect(dialect) => {
                Edit::Dialect(std::mem::replace(&mut self.session_state.dialect, dialect))
            }
            Edit::Roll(roll, effects) => Edit::Roll(
                std::mem::replace(&mut self.session_state.roll, roll),
                std::mem::replace(&mut self.session_state.roll_effects, effects),
            ),
            Edit::FilesRun(run) => {
                Edit::FilesRun(std::mem::replace(&mut self.session_state.files_run, run))
            }
            Edit::Effect(effect) => {
                let opposite = self.apply_effect(effect);
                self.state.commit();
                Edit::Effect(opposite)
            }
        }
    }

    /// Applies an edit as part of the call under way.
    pub(super) fn apply_logged(&mut self, edit: Edit) {
        let opposite = self.apply(edit);
        self.edits.push(opposite);
    }

    pub(super) fn revert_edits(&mut self) {
        self.revert_edits_to(0);
    }

    /// Takes back all but the first so many edits of the call under way.
    pub(super) fn revert_edits_to(&mut self, kept: usize) {
        for edit in self.edits.split_off(kept).into_iter().rev() {
            self.apply(edit);
        }
    }

    pub(super) fn return_cards(&mut self, cards: &[Card]) {
        for card in cards {
            self.apply_logged(Edit::Effect(Effect::Return(card.clone())));
        }
    }

    fn apply_effect(&mut self, mut effect: Effect) -> Effect {
        match &mut effect {
            Effect::Draw(card) => self.draw_in_engine(card),
            Effect::Return(card) => self.return_in_engine(card),
            // It may come from before a reload, and must not end at the next for that reason alone.
            Effect::Override(name, Some(over)) => {
                over.file_fingerprint = self.file_fingerprint(name).or(over.file_fingerprint.take())
            }
            _ => {}
        }
        let opposite = self.session_state.apply(effect);
        match &opposite {
            Effect::Override(name, _) => self.sync_name(name),
            Effect::Selection(key, _) => self.sync_selection(key),
            Effect::Draw(card) | Effect::Return(card)
                if card.pile == Pile::File && self.is_covered(&card.list) =>
            {
                self.sync_name(&card.list)
            }
            _ => {}
        }
        opposite
    }

    /// Whether pushes hide the files' list.
    fn is_covered(&self, name: &Name) -> bool {
        self.session_state
            .overrides
            .get(name)
            .is_some_and(|over| over.over_file)
    }

    pub(super) fn file_fingerprint(&self, name: &str) -> Option<String> {
        let list = self.file_list(name)?;
        Some(self.grammar.program.keep(list.origin).fingerprint())
    }

    /// Whether a name stands for the files' list, or for an override of it.
    pub(super) fn pile_in_use(&self, name: NameId) -> Pile {
        match self.file_lists.get(&name) {
            Some(list) if self.state.slot(name).origin == Some(list.origin) => Pile::File,
            _ => Pile::Override,
        }
    }

    /// Leaves the session state as it is.
    pub(super) fn draw_in_engine(&mut self, card: &Card) {
        if let Some((name, item)) = self.find_card(card) {
            self.state
                .set_drawn(&self.grammar.program, name, item, true);
        }
    }

    /// Leaves the session state as it is.
    pub(super) fn return_in_engine(&mut self, card: &Card) {
        if let Some((name, item)) = self.find_card(card) {
            self.state
                .set_drawn(&self.grammar.program, name, item, false);
        }
    }

    /// None unless its list is the one in use.
    fn find_card(&mut self, card: &Card) -> Option<(NameId, usize)> {
        let name = self.grammar.program.names.find(&card.list)?;
        if self.pile_in_use(name) != card.pile {
            return None;
        }
        Some((name, self.find_item(name, &card.item)?))
    }

    fn find_item(&mut self, name: NameId, spelled: &str) -> Option<usize> {
        let contents = self.state.contents(&self.grammar.program, name);
        if contents.len() <= MAX_SEARCHED_ITEMS {
            return (0..contents.len()).find(|&item| contents.spelled(item) == spelled);
        }
        let value = self.state.slot(name).value;
        let index = self.indexes.entry(name).or_default();
        if index.of != value {
            index.of = value;
            index.items = (0..contents.len())
                .map(|item| (contents.spelled(item).into_owned(), item))
                .collect();
        }
        index.items.get(spelled).copied()
    }

    fn draw_all(&mut self, name: NameId, items: &BTreeSet<String>) {
        for spelled in items {
            if let Some(item) = self.find_item(name, spelled) {
                self.state
                    .set_drawn(&self.grammar.program, name, item, true);
            }
        }
    }

    /// Draws from a file's list what the session state says is drawn.
    pub(super) fn restore_file_pool(&mut self, name: NameId) {
        if let Some(items) = self.session_state.drawn.get(self.name(name)).cloned() {
            self.draw_all(name, &items);
        }
    }

    /// Makes a name in the engine what the session state says it is.
    pub(super) fn sync_name(&mut self, text: &Name) {
        let name = self.grammar.program.names.intern(text);
        self.grammar.program.retire_records(name, PROMPT);
        let over = self.session_state.overrides.get(text).cloned();
        let layers: Vec<_> = over
            .iter()
            .flat_map(|over| &over.layers)
            .filter_map(|layer| Some((self.restore_binding(&layer.binding)?, &layer.drawn)))
            .collect();
        let replaces_file = over
            .as_ref()
            .is_some_and(|over| !over.over_file && layers.len() == over.layers.len());
        self.state.clear(&self.grammar.program, name);
        if let Some(list) = self.file_lists.get(&name).filter(|_| !replaces_file) {
            self.state
                .bind(&self.grammar.program, name, list.value, Some(list.origin));
            self.restore_file_pool(name);
        }
        for ((value, origin), drawn) in layers {
            if self.state.is_defined(name) {
                self.state.cover(&self.grammar.program, name);
            }
            self.state
                .bind(&self.grammar.program, name, value, Some(origin));
            self.draw_all(name, drawn);
        }
    }

    fn sync_selection(&mut self, key: &str) {
        let Some(binding) = self.session_state.selections.get(key).cloned() else {
            return;
        };
        let Some(name) = self.grammar.program.names.find(&binding.statement.name) else {
            return;
        };
        let Some(&FileList { origin, .. }) = self.file_lists.get(&name) else {
            return;
        };
        let is_last = self
            .selection_keys
            .get(&origin)
            .is_some_and(|own| own == key);
        if is_last && let Some(value) = self.restore_value(&binding, origin) {
            self.file_lists.insert(name, FileList { origin, value });
            self.sync_name(&binding.statement.name);
        }
    }

    /// A binding's value and statement in the present program.
    /// None if it was made by a statement in place that no file holds any longer.
    fn restore_binding(&mut self, binding: &Binding) -> Option<(Value, AssignId)> {
        let program = &mut self.grammar.program;
        let origin = if binding.typed {
            program.restore(&binding.statement, PROMPT)?
        } else {
            let name = program.names.find(&binding.statement.name)?;
            let mut own = program
                .assigns()
                .filter(|(_, assign)| assign.name == name && assign.in_place);
            let (id, _) = own.find(|&(id, _)| program.keep(id) == binding.statement)?;
            id
        };
        Some((self.restore_value(binding, origin)?, origin))
    }

    pub(super) fn restore_value(&mut self, binding: &Binding, origin: AssignId) -> Option<Value> {
        if let (Operator::SelectEvaluated, Some(list)) =
            (binding.statement.operator, &binding.value)
        {
            return Some(self.state.text_value(&list.items.first()?.text));
        }
        let program = &mut self.grammar.program;
        let holder = match binding.as_definition() {
            Some(definition) => program.restore(&definition, PROMPT)?,
            None => origin,
        };
        Some(Value::List(program.assign(holder).list))
    }
}
