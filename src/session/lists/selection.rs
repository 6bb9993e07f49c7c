//! Finds selections, and the choice that a number such as `3.1` stands for.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ListsSession;
use super::plan::making_until;
use super::provenance::{Read, is_item_of};
use super::session_state::{Binding, Effect, Roll, TextOrigin};
use crate::grammar::engine::{Choice, ChoiceId, Outcome};
use crate::grammar::program::AssignId;
use crate::grammar::syntax::Operator;
use crate::session::choice_number;
use crate::session::reply::ChoiceNumber;
use crate::source::Diagnostic;
use crate::source::wording::{count, quoted};

/// What a name was given by `<-`, `<!` or `:!`. One of the files' may have been overtaken since.
#[derive(Clone)]
pub(super) struct Selection {
    pub(super) origin: AssignId,
    pub(super) binding: Arc<Binding>,
}

/// Something that made choices, and has kept them.
#[derive(Clone)]
pub(super) enum Maker {
    Roll(Arc<Roll>),
    Selection(Selection),
}

/// Tells makers apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum MakerId {
    Roll(TextOrigin),
    Selection(u64),
}

/// One choice.
#[derive(Clone)]
pub(super) struct Target {
    pub(super) maker: Maker,
    pub(super) id: ChoiceId,
    /// The number of the reading that its selection hangs under.
    pub(super) within: Option<Arc<ChoiceNumber>>,
}

impl Selection {
    pub(super) fn serial(&self) -> u64 {
        self.binding.provenance.serial
    }

    pub(super) fn name(&self) -> &str {
        &self.binding.statement.name
    }

    /// Whether reading it is no choice at all, as it is among the items of `:!`.
    pub(super) fn is_single(&self) -> bool {
        self.binding.statement.operator != Operator::DefineEvaluated
    }
}

impl Maker {
    pub(super) fn id(&self) -> MakerId {
        match self {
            Self::Roll(roll) => MakerId::Roll(roll.origin),
            Self::Selection(selection) => MakerId::Selection(selection.serial()),
        }
    }

    pub(super) fn choices(&self) -> &[Choice] {
        match self {
            Self::Roll(roll) => &roll.choices,
            Self::Selection(selection) => selection.binding.provenance.known_choices(),
        }
    }

    pub(super) fn locks(&self) -> &BTreeSet<ChoiceId> {
        match self {
            Self::Roll(roll) => &roll.locks,
            Self::Selection(selection) => &selection.binding.provenance.locks,
        }
    }

    /// The outermost of its choices that made a selection in place.
    pub(super) fn choices_making(&self, name: &str) -> Vec<ChoiceId> {
        let choices = self.choices();
        let makes = |id: ChoiceId| choices[id].selection.as_deref() == Some(name);
        (0..choices.len())
            .filter(|&id| makes(id) && !choices[id].parent.is_some_and(makes))
            .collect()
    }

    pub(super) fn choices_from(&self, list: &str) -> Vec<ChoiceId> {
        let choices = self.choices();
        (0..choices.len())
            .filter(|&id| choices[id].list.as_deref() == Some(list))
            .collect()
    }
}

impl Target {
    pub(super) fn choice(&self) -> &Choice {
        &self.maker.choices()[self.id]
    }

    pub(super) fn number(&self) -> ChoiceNumber {
        ChoiceNumber::new(self.within.clone(), self.id)
    }

    /// If it reads a selection that was made in place before it, the choices that made that.
    pub(super) fn made_in_place_by(&self) -> Vec<ChoiceId> {
        let choice = self.choice();
        let (Some(name), Outcome::Item { of: 1, .. }) = (&choice.list, choice.outcome) else {
            return Vec::new();
        };
        let choices = self.maker.choices();
        let makes = |&id: &ChoiceId| choices[id].selection.as_ref() == Some(name);
        match (0..self.id).rfind(makes) {
            Some(last) if choice.selection != choice.list => making_until(choices, last),
            _ => Vec::new(),
        }
    }
}

impl ListsSession {
    /// The selection that a statement has made, for one of the files' or for one in use.
    pub(super) fn selection_at(&self, origin: AssignId) -> Option<Selection> {
        let assign = self.grammar.program.assign(origin);
        if assign.operator == Operator::Define {
            return None;
        }
        let binding = match self.selection_keys.get(&origin) {
            Some(key) => self.session_state.selections.get(key)?,
            None => {
                let over = self.session_state.overrides.get(self.name(assign.name))?;
                &over.layers.last()?.binding
            }
        };
        binding.value.is_some().then(|| Selection {
            origin,
            binding: binding.clone(),
        })
    }

    pub(super) fn selection_named(&self, name: &str) -> Option<Selection> {
        let name = self.grammar.program.names.find(name)?;
        self.selection_at(self.state.slot(name).origin?)
    }

    /// The selection that a command's argument names, if it names one.
    pub(super) fn selection_in(&self, argument: &str) -> Option<Selection> {
        let name = self
            .find_defined(argument)
            .or_else(|| self.find_defined(super::without_brackets(argument)))?;
        self.selection_named(self.name(name))
    }

    /// None if an assignment or `:new` has replaced it.
    pub(super) fn selection_with(&self, name: &str, serial: u64) -> Option<Selection> {
        let id = self.grammar.program.names.find(name)?;
        let in_use = self.state.slot(id).origin;
        let last = self.file_lists.get(&id).map(|list| list.origin);
        let repeated = self.reassigned.get(&id).into_iter().flatten().copied();
        let of_files = last.into_iter().chain(repeated);
        in_use
            .into_iter()
            .chain(of_files.filter(|origin| self.selection_keys.contains_key(origin)))
            .filter_map(|origin| self.selection_at(origin))
            .find(|selection| selection.serial() == serial)
    }

    pub(super) fn selection_read(&self, read: &Read) -> Option<Selection> {
        self.selection_with(&read.name, read.serial)
    }

    /// The files' selections and those in use, in the order made.
    pub(super) fn selections(&self) -> Vec<Selection> {
        let names = &self.grammar.program.names;
        let in_use = self.session_state.overrides.keys();
        let in_use = in_use
            .filter_map(|name| self.state.slot(names.find(name)?).origin)
            .filter(|origin| !self.selection_keys.contains_key(origin));
        let origins = self.selection_keys.keys().copied().chain(in_use);
        let mut all: Vec<Selection> = origins
            .filter_map(|origin| self.selection_at(origin))
            .collect();
        all.sort_by_key(|selection| (selection.serial(), selection.origin));
        all
    }

    /// The selection that a choice read, if it still holds what was read.
    pub(super) fn reading(&self, maker: &Maker, id: ChoiceId) -> Option<Selection> {
        let choice = &maker.choices()[id];
        let name = choice.list.as_deref()?;
        let selection = match maker {
            Maker::Roll(_) => self.selection_named(name)?,
            Maker::Selection(reader) => {
                let mut reads = reader.binding.provenance.reads.iter();
                self.selection_read(reads.find(|read| *read.name == *name)?)?
            }
        };
        is_item_of(choice, selection.binding.value.as_ref()?).then_some(selection)
    }

    /// The selections that the last roll made in place.
    pub(super) fn made_by_last_roll(&self) -> Vec<Arc<Binding>> {
        let choices = self
            .session_state
            .roll
            .iter()
            .flat_map(|roll| &roll.choices);
        let mut names: BTreeSet<&str> = choices
            .filter_map(|choice| choice.selection.as_deref())
            .collect();
        for effect in &self.session_state.roll_effects {
            if let Effect::Override(name, _) = effect {
                names.insert(name);
            }
        }
        self.bindings_named(names)
    }

    pub(super) fn bindings_named<'a>(
        &self,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Vec<Arc<Binding>> {
        let selections = names
            .into_iter()
            .filter_map(|name| self.selection_named(name));
        selections.map(|selection| selection.binding).collect()
    }

    /// The choice of the last roll that has this number.
    pub(super) fn target(&self, number: &str) -> Result<Target, Diagnostic> {
        let mut parts = number.split('.');
        let roll = self.last_roll()?;
        let valid = match roll.choices.len() {
            0 => "the last roll made no choices".into(),
            1 => "the last roll made only choice 1".into(),
            choices => format!(
                "the last roll made {}, numbered 1 to {choices}",
                count(choices, "choice")
            ),
        };
        let whole = parts.next().unwrap_or_default();
        let mut target = Target {
            id: choice_number::index_among(whole, roll.choices.len())
                .ok_or_else(|| choice_number::unknown(number, &valid))?,
            maker: Maker::Roll(roll),
            within: None,
        };
        for part in parts.take(choice_number::MAX_PARTS) {
            target = self
                .part_of(&target, part)
                .map_err(|valid| choice_number::unknown(number, &valid))?;
        }
        Ok(target)
    }

    /// The error says in words which parts there are.
    fn part_of(&self, reading: &Target, part: &str) -> Result<Target, String> {
        let number = reading.number();
        let Some(selection) = self.reading(&reading.maker, reading.id) else {
            return Err(format!(
                "choice {number} reads no selection, so it has no parts"
            ));
        };
        let name = quoted(selection.name());
        if !reading.made_in_place_by().is_empty() {
            return Err(format!(
                "{name} was made in this roll, so its choices have whole numbers"
            ));
        }
        let Some(choices) = &selection.binding.provenance.choices else {
            return Err(format!(
                "the choices that made {name} are not known; `:reroll {number}` makes it anew"
            ));
        };
        let id =
            choice_number::index_among(part, choices.len()).ok_or_else(|| match choices.len() {
                0 => format!("{name} made no choices"),
                1 => format!("{name} made only choice {number}.1"),
                last => format!("{name} made choices {number}.1 to {number}.{last}"),
            })?;
        Ok(Target {
            maker: Maker::Selection(selection),
            id,
            within: Some(Arc::new(number)),
        })
    }
}
