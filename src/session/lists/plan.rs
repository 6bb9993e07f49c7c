//! Earlier choices, with what is wanted of them next time, and ways to find them again in other text.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use hashbrown::HashMap;

use super::replay::{Position, Requests};
use crate::grammar::engine::{Choice, ChoiceId, Outcome};

/// The default has every choice made afresh.
#[derive(Clone, Default)]
pub(super) struct Plan {
    pub(super) choices: Vec<Choice>,
    /// The other choices are to be made again.
    pub(super) requests: Requests,
    pub(super) locks: BTreeSet<ChoiceId>,
}

impl Plan {
    pub(super) fn append(&mut self, other: Self) {
        let earlier = self.choices.len();
        for mut choice in other.choices {
            choice.parent = choice.parent.map(|parent| parent + earlier);
            self.choices.push(choice);
        }
        for (id, request) in other.requests {
            self.requests.insert(id + earlier, request);
        }
    }
}

/// A choice and all that is inside it.
pub(super) fn subtree(choices: &[Choice], id: ChoiceId) -> Range<ChoiceId> {
    let is_inside = |choice: &&Choice| choice.parent.is_some_and(|parent| parent >= id);
    id..id + 1 + choices[id + 1..].iter().take_while(is_inside).count()
}

/// A choice's parent, and so on up.
pub(super) fn ancestors(choices: &[Choice], id: ChoiceId) -> impl Iterator<Item = ChoiceId> {
    std::iter::successors(choices[id].parent, |&above| choices[above].parent)
}

/// The choices that gave a reference its name, number or parameters. They come just before its own,
/// and are spelled inside it.
pub(super) fn steering(choices: &[Choice], id: ChoiceId) -> impl Iterator<Item = ChoiceId> {
    let own = &choices[id];
    let first = own.parent.map_or(0, |parent| parent + 1);
    (first..id)
        .rev()
        .filter(move |&other| choices[other].parent == own.parent)
        .take_while(move |&other| choices[other].offset >= own.offset)
        .filter(move |&other| choices[other].offset > own.offset || choices[other].list != own.list)
}

/// The outermost choices of the one making of a selection in place to which a choice belongs, up to that choice.
/// A name may be made many times in a roll.
pub(super) fn making_until(choices: &[Choice], last: ChoiceId) -> Vec<ChoiceId> {
    let name = &choices[last].selection;
    let is_own = |id: &ChoiceId| choices[*id].selection == *name;
    let outermost = ancestors(choices, last)
        .take_while(is_own)
        .last()
        .unwrap_or(last);
    let parent = choices[outermost].parent;
    let mut ids: Vec<ChoiceId> = (parent.map_or(0, |parent| parent + 1)..=outermost)
        .rev()
        .take_while(|&id| choices[id].selection.is_some())
        .filter(|id| is_own(id) && choices[*id].parent == parent)
        .collect();
    ids.reverse();
    ids
}

/// The locks that still hold among new choices: on those that are where they were, and as they were.
pub(super) fn carry_locks(
    old: &[Choice],
    locks: &BTreeSet<ChoiceId>,
    new: &[Choice],
) -> BTreeSet<ChoiceId> {
    if locks.is_empty() {
        return BTreeSet::new();
    }
    let mut waiting: HashMap<Position, VecDeque<ChoiceId>> = HashMap::new();
    for (id, choice) in new.iter().enumerate() {
        let position = Position::of(choice, choice.parent);
        waiting.entry(position).or_default().push_back(id);
    }
    let mut counterparts: Vec<Option<ChoiceId>> = Vec::with_capacity(old.len());
    for choice in old {
        let parent = choice.parent.and_then(|parent| counterparts[parent]);
        let counterpart = waiting
            .get_mut(&Position::of(choice, parent))
            .filter(|_| parent.is_some() == choice.parent.is_some())
            .and_then(VecDeque::pop_front);
        counterparts.push(counterpart.filter(|&id| has_same_outcome(choice, &new[id])));
    }
    let carried = |&id: &ChoiceId| {
        let is_whole = counterparts[subtree(old, id)].iter().all(Option::is_some);
        counterparts[id].filter(|&counterpart| is_whole && new[counterpart].text == old[id].text)
    };
    locks.iter().filter_map(carried).collect()
}

pub(super) fn has_same_outcome(old: &Choice, new: &Choice) -> bool {
    match (old.outcome, new.outcome) {
        (Outcome::Item { spelling: had, .. }, Outcome::Item { spelling, .. }) => had == spelling,
        (old, new) => old == new,
    }
}

/// Follows an edit to the text that the outermost choices are spelled in. One in the edited part goes
/// to the same repeat of the same reference, if there is one.
pub(super) fn relocate(choices: &mut [Choice], old: &str, new: &str) {
    if old == new {
        return;
    }
    let is_same = |(one, other): &(u8, u8)| one == other;
    let prefix = old.bytes().zip(new.bytes()).take_while(is_same).count();
    let backwards = old.bytes().rev().zip(new.bytes().rev());
    let suffix = backwards.take_while(is_same).count();
    for choice in choices.iter_mut().filter(|choice| choice.parent.is_none()) {
        let offset = choice.offset as usize;
        let from_end = old.len().saturating_sub(offset);
        let written = choice.written.trim_end_matches('…');
        let repeat = old.match_indices(written).position(|(at, _)| at == offset);
        let same = repeat.and_then(|repeat| new.match_indices(written).nth(repeat));
        let moved = match same {
            _ if offset + written.len() <= prefix => offset,
            _ if from_end <= suffix => new.len() - from_end,
            Some((at, _)) => at,
            None if offset < prefix => offset,
            None => usize::MAX,
        };
        choice.offset = u32::try_from(moved).unwrap_or(u32::MAX);
    }
}
