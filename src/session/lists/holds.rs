//! All that the locks keep: what is inside a locked choice, what it hangs from, and the selections
//! that any of those read.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::ListsSession;
use super::plan::{Plan, ancestors, making_until, steering, subtree};
use super::replay::{Request, Requests, Reserved};
use super::selection::{Maker, MakerId, Selection};
use super::session_state::Binding;
use crate::grammar::engine::{Choice, ChoiceId, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hold {
    Free,
    /// It keeps its item, but not all that is inside that.
    Item,
    Whole,
}

/// How much a lock keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Needed,
    /// Also every choice before it, and what conditions have read, for a lock that hangs on one of those.
    AllBefore,
}

#[derive(Default)]
pub(super) struct Holds {
    /// For each maker that has any, a hold for each of its choices.
    choices: HashMap<MakerId, Vec<Hold>>,
    /// The serials of the selections that are kept whole.
    selections: HashSet<u64>,
    /// The cards that held choices have drawn.
    pub(super) cards: Reserved,
}

impl Holds {
    pub(super) fn keeps(&self, binding: &Binding) -> bool {
        self.selections.contains(&binding.provenance.serial)
    }

    pub(super) fn on(&self, maker: &Maker, id: ChoiceId) -> Hold {
        match maker.id() {
            MakerId::Selection(serial) if self.selections.contains(&serial) => Hold::Whole,
            maker => {
                let hold = self.choices.get(&maker).and_then(|holds| holds.get(id));
                hold.copied().unwrap_or(Hold::Free)
            }
        }
    }

    /// Makes again what is held, and all else afresh.
    pub(super) fn plan(&self, maker: &Maker) -> Plan {
        let all = 0..maker.choices().len();
        if all.clone().all(|id| self.on(maker, id) == Hold::Free) {
            return Plan::default();
        }
        Plan {
            choices: maker.choices().to_vec(),
            requests: self.outermost_free(maker, all).collect(),
            locks: maker.locks().clone(),
        }
    }

    /// Asks this of some choices, as far as they are free. Empty if all of each is held.
    pub(super) fn requests(&self, maker: &Maker, ids: &[ChoiceId], request: Request) -> Requests {
        let mut requests = Requests::new();
        for &id in ids {
            match (self.on(maker, id), request) {
                (Hold::Free, _) => drop(requests.insert(id, request)),
                (Hold::Item, Request::Another | Request::Anything) => {
                    requests.extend(self.outermost_free(maker, subtree(maker.choices(), id)));
                }
                _ => {}
            }
        }
        requests
    }

    fn outermost_free(
        &self,
        maker: &Maker,
        ids: std::ops::Range<ChoiceId>,
    ) -> impl Iterator<Item = (ChoiceId, Request)> {
        let is_free = |id: ChoiceId| self.on(maker, id) == Hold::Free;
        ids.filter(move |&id| is_free(id) && !maker.choices()[id].parent.is_some_and(is_free))
            .map(|id| (id, Request::Anything))
    }

    /// As predecessors of selections that are not re-rolls of them. Only those that are kept stay the same
    /// selections, which others may follow.
    pub(super) fn succeeded(&self, bindings: Vec<Arc<Binding>>) -> Vec<Arc<Binding>> {
        let predecessor = |mut binding: Arc<Binding>| {
            if !self.keeps(&binding) {
                if !binding.provenance.has_locks() {
                    return None;
                }
                Arc::make_mut(&mut binding).provenance.serial = 0;
            }
            Some(binding)
        };
        bindings.into_iter().filter_map(predecessor).collect()
    }
}

impl ListsSession {
    pub(super) fn holds(&self, reach: Reach) -> Holds {
        let mut holds = Holds::default();
        if !self.session_state.has_locks() {
            return holds;
        }
        let selections = self.selections();
        let is_locked = |selection: &&Selection| selection.binding.provenance.is_locked;
        let mut found: Vec<Selection> = selections.iter().filter(is_locked).cloned().collect();
        let rolls = self.session_state.rolls().cloned().map(Maker::Roll);
        let mut makers: Vec<Maker> = rolls
            .chain(selections.into_iter().map(Maker::Selection))
            .collect();
        let makes_selections = |maker: &Maker| {
            maker
                .choices()
                .iter()
                .any(|choice| choice.selection.is_some())
        };
        makers.retain(|maker| !maker.locks().is_empty() || makes_selections(maker));
        if reach == Reach::AllBefore {
            for maker in makers.iter().filter(|maker| !maker.locks().is_empty()) {
                found.extend(self.steering_selections(maker));
            }
        }
        loop {
            while let Some(selection) = found.pop() {
                if holds.selections.insert(selection.serial()) {
                    let reads = selection.binding.provenance.reads.iter();
                    found.extend(reads.filter_map(|read| self.selection_read(read)));
                }
            }
            for maker in &makers {
                let own = self.holds_of(maker, reach, &holds);
                for id in (0..own.len()).filter(|&id| own[id] != Hold::Free) {
                    let read = self.reading(maker, id);
                    found.extend(
                        read.filter(|read| !holds.keeps(&read.binding) && read.serial() != 0),
                    );
                    let choice = &maker.choices()[id];
                    if matches!(choice.outcome, Outcome::Item { drawn: true, .. }) {
                        holds.cards.add(choice);
                    }
                }
                holds.choices.insert(maker.id(), own);
            }
            if found.is_empty() {
                return holds;
            }
        }
    }

    /// Those that a maker's conditions may have read.
    fn steering_selections(&self, maker: &Maker) -> Vec<Selection> {
        match maker {
            Maker::Roll(roll) => roll
                .consulted
                .iter()
                .filter_map(|name| self.selection_named(name))
                .collect(),
            Maker::Selection(selection) => {
                let reads = selection.binding.provenance.reads.iter();
                reads.filter_map(|read| self.selection_read(read)).collect()
            }
        }
    }

    fn holds_of(&self, maker: &Maker, reach: Reach, so_far: &Holds) -> Vec<Hold> {
        let choices = maker.choices();
        let mut making: HashMap<&str, Vec<ChoiceId>> = HashMap::new();
        for (id, choice) in choices.iter().enumerate() {
            if let Some(name) = &choice.selection {
                making.entry(name).or_default().push(id);
            }
        }
        let mut kept: Vec<ChoiceId> = maker.locks().iter().copied().collect();
        for (name, ids) in &making {
            if self
                .selection_named(name)
                .is_some_and(|made| so_far.keeps(&made.binding))
            {
                kept.extend(
                    ids.last()
                        .into_iter()
                        .flat_map(|&last| making_until(choices, last)),
                );
            }
        }
        let last = kept.iter().copied().max();
        let mut holds = spread(choices, kept, &making);
        if let (Reach::AllBefore, Some(last)) = (reach, last) {
            let above: HashSet<ChoiceId> = ancestors(choices, last).collect();
            for id in (0..last).filter(|id| !above.contains(id)) {
                holds[id] = Hold::Whole;
            }
        }
        holds
    }
}

/// Holds these choices whole, and what they need. `making` has the choices of each selection in place.
fn spread(
    choices: &[Choice],
    mut waiting: Vec<ChoiceId>,
    making: &HashMap<&str, Vec<ChoiceId>>,
) -> Vec<Hold> {
    let mut holds = vec![Hold::Free; choices.len()];
    while let Some(id) = waiting.pop() {
        if holds[id] == Hold::Whole {
            continue;
        }
        let inside = subtree(choices, id);
        let is_free = |&above: &ChoiceId| holds[above] == Hold::Free;
        let above: Vec<ChoiceId> = ancestors(choices, id).take_while(is_free).collect();
        holds[inside.clone()].fill(Hold::Whole);
        waiting.extend(steering(choices, id));
        for &parent in &above {
            holds[parent] = Hold::Item;
            waiting.extend(steering(choices, parent));
        }
        for held in inside.chain(above) {
            let made_by = choices[held]
                .list
                .as_deref()
                .and_then(|list| making.get(list));
            let last = made_by.and_then(|ids| ids[..ids.partition_point(|&id| id < held)].last());
            if let Some(&last) = last.filter(|&&last| holds[last] != Hold::Whole) {
                waiting.extend(making_until(choices, last));
            }
        }
    }
    holds
}
