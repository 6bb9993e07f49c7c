//! How a selection came to be: its choices, and the selections that it was made from.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::ListsSession;
use super::plan::{Plan, carry_locks, relocate};
use super::record::Rebindings;
use super::session_state::Binding;
use crate::grammar::engine::{Choice, ChoiceId, ChoiceSpan, Making, Outcome, Tracer};
use crate::grammar::program::{AssignId, KeptList, KeptStatement, Line, NameId};
use crate::grammar::syntax::Name;

/// A selection with more keeps none, since they are all written at every autosave.
const MAX_KEPT_CHOICES: usize = 2000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Provenance {
    /// Counts selections in the order made, from 1. A re-roll keeps it; `:new` and an assignment do not.
    pub(super) serial: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) reads: Vec<Read>,
    /// The other names that its conditions and guards read, such as inputs.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) consulted: BTreeSet<Name>,
    /// None if they are unknown. Those with no parent have offsets into `items_text`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) choices: Option<Vec<Choice>>,
    /// Which of them gave which bytes of its text.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) spans: Vec<ChoiceSpan>,
    /// The other names to which it gave values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) sets: Vec<Name>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) locks: BTreeSet<ChoiceId>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_locked: bool,
}

/// A selection that another was made from, and what it held then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Read {
    pub(super) name: Name,
    pub(super) serial: u64,
    pub(super) value: KeptList,
}

/// What the selections that an evaluation makes have to do with earlier ones.
#[derive(Clone, Default)]
pub(super) struct Lineage {
    /// A new selection takes the serial, unless it is 0, and the locks of the first with its name.
    pub(super) predecessors: Vec<Arc<Binding>>,
    /// The values that were put in place of what these names hold.
    pub(super) pinned: Vec<Read>,
}

/// A finished evaluation, while its selections are being recorded.
pub(super) struct Evaluated<'a> {
    pub(super) tracer: &'a Tracer,
    pub(super) lineage: &'a Lineage,
    pub(super) rebound: &'a Rebindings,
    /// Those recorded so far, each with its part of the trace.
    pub(super) made: HashMap<NameId, (Range<ChoiceId>, Arc<Binding>)>,
}

impl Provenance {
    pub(super) fn is_unknown(&self) -> bool {
        self.serial == 0
    }

    pub(super) fn has_locks(&self) -> bool {
        self.is_locked || !self.locks.is_empty()
    }

    pub(super) fn known_choices(&self) -> &[Choice] {
        self.choices.as_deref().unwrap_or_default()
    }
}

impl Read {
    pub(super) fn of(binding: &Binding) -> Option<Self> {
        let value = binding.value.clone()?;
        (!binding.provenance.is_unknown()).then(|| Self {
            name: binding.statement.name.clone(),
            serial: binding.provenance.serial,
            value,
        })
    }
}

/// A statement's items, each after a blank. Unlike its own spelling, this is the same in every program.
pub(super) fn items_text(statement: &KeptStatement) -> String {
    let items = statement.list.items.iter();
    items.flat_map(|item| [" ", &item.text]).collect()
}

/// One item, in the program's text and in `items_text`.
struct ItemPlace {
    in_program: u32,
    in_items: u32,
    length: u32,
}

impl ListsSession {
    pub(super) fn next_serial(&mut self) -> u64 {
        self.last_serial = self.last_serial.saturating_add(1);
        self.last_serial
    }

    pub(super) fn provenance_of(
        &mut self,
        binding: &Binding,
        making: &Making,
        evaluated: &Evaluated<'_>,
    ) -> Provenance {
        let mut predecessors = evaluated.lineage.predecessors.iter();
        let predecessor = predecessors.find(|old| old.statement.name == binding.statement.name);
        let mut provenance = Provenance {
            serial: match predecessor {
                Some(old) if !old.provenance.is_unknown() => old.provenance.serial,
                _ => self.next_serial(),
            },
            reads: self.reads_of(making, evaluated),
            sets: self.names_set_by(making, evaluated.tracer),
            ..Provenance::default()
        };
        for &name in making
            .consulted
            .keys()
            .filter(|&&name| self.state.is_defined(name))
        {
            if provenance
                .reads
                .iter()
                .all(|read| *read.name != *self.name(name))
            {
                provenance.consulted.insert(Name::new(self.name(name)));
            }
        }
        if making.choices.len() <= MAX_KEPT_CHOICES && !evaluated.tracer.is_full() {
            provenance.choices = Some(self.own_choices(making, evaluated.tracer));
            for span in &making.spans {
                if let Some(choice) = span.choice.checked_sub(making.choices.start) {
                    let range = span.range.clone();
                    provenance.spans.push(ChoiceSpan { choice, range });
                }
            }
        }
        if let Some(old) = predecessor.filter(|old| old.provenance.has_locks()) {
            let mut choices = old.provenance.known_choices().to_vec();
            let old_text = items_text(&old.statement);
            relocate(&mut choices, &old_text, &items_text(&binding.statement));
            provenance.locks =
                carry_locks(&choices, &old.provenance.locks, provenance.known_choices());
            provenance.is_locked = old.provenance.is_locked && old.value == binding.value;
        }
        provenance
    }

    fn reads_of(&self, making: &Making, evaluated: &Evaluated<'_>) -> Vec<Read> {
        let mut reads: Vec<Read> = Vec::new();
        let mut looked_up = hashbrown::HashSet::new();
        for id in making.choices.clone() {
            let choice = &evaluated.tracer.choices[id];
            let Some(list) = choice
                .list
                .as_deref()
                .filter(|list| !looked_up.contains(list))
            else {
                continue;
            };
            let Some(name) = self.grammar.program.names.find(list) else {
                continue;
            };
            match self.read_at(name, id, making, evaluated) {
                // A parameter of that name hid it this time.
                Some(read) if !is_item_of(choice, &read.value) => continue,
                read => reads.extend(read),
            }
            looked_up.insert(list);
        }
        for (&name, &choices) in &making.consulted {
            if !looked_up.contains(self.name(name)) {
                reads.extend(self.read_at(name, choices, making, evaluated));
            }
        }
        // Ids depend on the order in which names were met.
        reads.sort_by(|one, other| one.name.cmp(&other.name));
        reads
    }

    /// The selection outside a making that a name stood for, after so many choices.
    fn read_at(
        &self,
        name: NameId,
        choices: usize,
        making: &Making,
        evaluated: &Evaluated<'_>,
    ) -> Option<Read> {
        match evaluated
            .made
            .get(&name)
            .filter(|(range, _)| range.end <= choices)
        {
            Some((range, _)) if range.end > making.choices.start => None,
            Some((_, binding)) => Read::of(binding),
            None => self.read_before(name, evaluated),
        }
    }

    /// The selections that a roll's tests have read.
    pub(super) fn consulted(&self, tracer: &Tracer) -> BTreeSet<Name> {
        let names = tracer.consulted.keys().map(|&name| self.name(name));
        names
            .filter(|name| self.selection_named(name).is_some())
            .map(Name::new)
            .collect()
    }

    /// What a name held when the evaluation began, if that was a selection.
    fn read_before(&self, name: NameId, evaluated: &Evaluated<'_>) -> Option<Read> {
        let mut pinned = evaluated.lineage.pinned.iter();
        if let Some(read) = pinned.find(|read| *read.name == *self.name(name)) {
            return Some(read.clone());
        }
        let slot = match evaluated.rebound.get(&name) {
            Some(rebinding) => &rebinding.old,
            None => self.state.slot(name),
        };
        Read::of(&self.selection_at(slot.origin?)?.binding)
    }

    fn names_set_by(&self, making: &Making, tracer: &Tracer) -> Vec<Name> {
        let program = &self.grammar.program;
        let own = program.assign(making.statement);
        if own.in_place {
            return Vec::new();
        }
        let names = tracer.makings.keys().map(|&id| program.assign(id).name);
        let others: BTreeSet<Name> = names
            .filter(|&name| name != own.name)
            .map(|name| Name::new(self.name(name)))
            .collect();
        others.into_iter().collect()
    }

    /// A making's part of a trace, as if it had been a roll by itself.
    fn own_choices(&self, making: &Making, tracer: &Tracer) -> Vec<Choice> {
        let program = &self.grammar.program;
        let assign = program.assign(making.statement);
        let statement_at = program.site(assign.code).written.start;
        let places = self.item_places(making.statement);
        let mut choices = tracer.choices[making.choices.clone()].to_vec();
        for choice in &mut choices {
            choice
                .selection
                .take_if(|name| **name == *self.name(assign.name));
            choice.parent = choice
                .parent
                .and_then(|id| id.checked_sub(making.choices.start));
            if choice.parent.is_none() {
                let at = statement_at + choice.offset.saturating_sub(making.offset);
                let is_around = |item: &&ItemPlace| at.wrapping_sub(item.in_program) < item.length;
                let item = places.iter().find(is_around);
                choice.offset = item.map_or(0, |item| item.in_items + (at - item.in_program));
            }
        }
        choices
    }

    /// Gives a selection's plan the offsets that its statement has in a line.
    pub(super) fn placed(&self, mut plan: Plan, statement: AssignId, line: Line) -> Plan {
        if plan.choices.is_empty() {
            return plan;
        }
        let statement_at = self.grammar.program.assign_line(statement).written.start;
        let places = self.item_places(statement);
        for choice in plan
            .choices
            .iter_mut()
            .filter(|choice| choice.parent.is_none())
        {
            let offset = choice.offset;
            let is_around = |item: &&ItemPlace| offset.wrapping_sub(item.in_items) < item.length;
            let item = places.iter().find(is_around);
            let at = item.map_or(statement_at, |item| {
                item.in_program + (offset - item.in_items)
            });
            choice.offset = at.saturating_sub(line.written.start);
        }
        plan
    }

    fn item_places(&self, statement: AssignId) -> Vec<ItemPlace> {
        let program = &self.grammar.program;
        let list = program.assign(statement).list;
        let mut places = Vec::new();
        let mut in_items = 1;
        for item in 0..program.list(list).len() {
            let written = program.item_written(list, item);
            let length = written.end - written.start;
            places.push(ItemPlace {
                in_program: written.start,
                in_items,
                length,
            });
            in_items += length + 1;
        }
        places
    }
}

/// Whether a choice took an item that this list has in that place.
pub(super) fn is_item_of(choice: &Choice, list: &KeptList) -> bool {
    let Outcome::Item {
        index, spelling, ..
    } = choice.outcome
    else {
        return false;
    };
    let item = list.items.get(index);
    item.is_some_and(|item| Outcome::spelling(&item.text) == spelling)
}
