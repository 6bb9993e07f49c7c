//! The chooser for partial re-rolls: it makes an earlier roll's choices again, except where told not to.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use hashbrown::HashMap;

use super::plan::Plan;
use super::session_state::Card;
use super::step::{Stepper, item_question};
use crate::chance::dice::Dice;
use crate::chance::{Generator, Number, fingerprint};
use crate::grammar::engine::{Choice, ChoiceId, Chooser, Decision, Moment, Offer, Outcome, Pause};
use crate::grammar::syntax::Take;
use crate::session::reply::{ChoiceNumber, StepQuestion};
use crate::source::Diagnostic;
use crate::source::wording::{count, quoted};

/// What is wanted of a choice. Whatever lies below it is rolled afresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    /// Any item but the one that it had, if there is another.
    Another,
    Anything,
    /// An item's number from 1, or a total for dice.
    Exactly(i64),
    /// Nothing: stop there, and tell what it could take.
    Candidates,
}

pub(super) type Requests = BTreeMap<ChoiceId, Request>;

/// How often to pick at random for an item that fits, before listing those that do.
const MAX_RANDOM_TRIES: usize = 32;
/// How often a filter may reject a requested change, before the rest of its candidate is let go too.
const MAX_REJECTIONS: usize = 64;

/// Where a choice is made, which is how a new one is matched with an old one.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Position {
    parent: Option<ChoiceId>,
    /// In the parent's item.
    offset: u32,
    /// The fingerprint of its list's name.
    list: Option<u64>,
}

impl Position {
    pub(super) fn of(choice: &Choice, parent: Option<ChoiceId>) -> Self {
        Self {
            parent,
            offset: choice.offset,
            list: choice.list.as_deref().map(fingerprint),
        }
    }
}

/// Items that choices outside the line have taken, and that a new draw must leave for them.
#[derive(Default)]
pub(super) struct Reserved(HashMap<Arc<str>, HashMap<u64, Take>>);

impl Reserved {
    pub(super) fn add(&mut self, choice: &Choice) {
        if let (
            Some(list),
            Outcome::Item {
                spelling, drawn, ..
            },
        ) = (&choice.list, choice.outcome)
        {
            let items = self.0.entry(list.clone()).or_default();
            let take = items.entry(spelling).or_insert(Take::Pick);
            if drawn {
                *take = Take::Draw;
            }
        }
    }

    pub(super) fn add_card(&mut self, card: &Card) {
        let items = self.0.entry(Arc::from(&*card.list)).or_default();
        items.insert(Outcome::spelling(&card.item), Take::Draw);
    }

    pub(super) fn has_card(&self, card: &Card) -> bool {
        let take = self
            .0
            .get(&*card.list)
            .and_then(|items| items.get(&Outcome::spelling(&card.item)));
        take == Some(&Take::Draw)
    }
}

/// What steers a replay besides its plan.
#[derive(Clone, Copy, Default)]
pub(super) struct Guidance<'a> {
    pub(super) reserved: Option<&'a Reserved>,
    /// Is asked about each choice that is made afresh.
    pub(super) stepper: Option<&'a RefCell<Stepper>>,
    /// For messages: the number of the reading that the choices hang under.
    pub(super) within: Option<&'a Arc<ChoiceNumber>>,
}

/// A choice that needs an item to be there.
#[derive(Clone, Copy)]
struct Holder {
    /// None if it is outside the line.
    id: Option<ChoiceId>,
    take: Take,
}

/// A requested choice, in the old roll and in the new.
#[derive(Clone, Copy)]
pub(super) struct Remade {
    pub(super) old: ChoiceId,
    pub(super) new: ChoiceId,
}

/// An old choice that has been made again, with what that used up.
struct Matched {
    new: ChoiceId,
    old: ChoiceId,
    was_reserved: bool,
    lost_before: usize,
}

pub(super) struct Replay<'a> {
    old: &'a [Choice],
    requests: &'a Requests,
    guidance: Guidance<'a>,
    /// In a text of several lines: the choices of those before this one, and where it starts.
    earlier_choices: usize,
    line_offset: u32,
    /// The old choices not yet made again.
    waiting: HashMap<Position, VecDeque<ChoiceId>>,
    /// For each list and spelling, the kept choices still to come that need the item to be there.
    reserved: HashMap<&'a str, HashMap<u64, VecDeque<ChoiceId>>>,
    /// For each new choice, the old one whose children it keeps.
    keeps: Vec<Option<ChoiceId>>,
    /// In order, for taking back the choices of a try that a filter rejects.
    matched: Vec<Matched>,
    rejections: usize,
    /// The new choice that starts a try in which nothing old is kept.
    let_go: Option<ChoiceId>,
    pub(super) remade: Vec<Remade>,
    /// Whether to ignore weights, to reach an item too rare to come by chance.
    pub(super) ignores_weights: bool,
    /// How many choices were to be kept, and could not be.
    pub(super) lost: usize,
    /// Why it paused, if it did.
    pub(super) refusal: Option<Diagnostic>,
    pub(super) candidates: Option<StepQuestion>,
}

impl<'a> Replay<'a> {
    pub(super) fn new(plan: &'a Plan, guidance: Guidance<'a>) -> Self {
        let old = &plan.choices[..];
        let requests = &plan.requests;
        let mut replay = Self {
            old,
            requests,
            guidance,
            earlier_choices: 0,
            line_offset: 0,
            candidates: None,
            waiting: HashMap::new(),
            reserved: HashMap::new(),
            keeps: Vec::new(),
            matched: Vec::new(),
            rejections: 0,
            let_go: None,
            remade: Vec::new(),
            ignores_weights: false,
            lost: 0,
            refusal: None,
        };
        let mut kept = Vec::with_capacity(old.len());
        for (id, choice) in old.iter().enumerate() {
            kept.push(
                !requests.contains_key(&id) && choice.parent.is_none_or(|parent| kept[parent]),
            );
            let position = Position::of(choice, choice.parent);
            replay.waiting.entry(position).or_default().push_back(id);
            if kept[id]
                && let Some(list) = &choice.list
                && let Outcome::Item { spelling, .. } = choice.outcome
            {
                let items = replay.reserved.entry(list).or_default();
                items.entry(spelling).or_default().push_back(id);
            }
        }
        replay
    }

    /// The next line that it is used for comes after so many choices, and starts so far into the text.
    pub(super) fn go_on_from(&mut self, choices: usize, offset: u32) {
        self.earlier_choices = choices;
        self.line_offset = offset;
    }

    /// The old choice that stood where this one does.
    fn counterpart(&mut self, moment: Moment, list: Option<&str>) -> Option<ChoiceId> {
        if let Some(stepper) = self.guidance.stepper {
            stepper.borrow_mut().begin(moment.id);
        }
        if self.old.is_empty() {
            return None;
        }
        let new = self.earlier_choices + moment.id;
        self.keeps.resize(new + 1, None);
        if self.let_go == Some(new) {
            return None;
        }
        let (parent, offset) = match moment.parent {
            Some(parent) => (
                Some(self.keeps[self.earlier_choices + parent]?),
                moment.offset,
            ),
            None => (None, self.line_offset + moment.offset),
        };
        let position = Position {
            parent,
            offset,
            list: list.map(fingerprint),
        };
        let id = self.waiting.get_mut(&position)?.pop_front()?;
        let mut was_reserved = false;
        if self.requests.contains_key(&id) {
            self.remade.push(Remade {
                old: id,
                new: moment.id,
            });
        } else if let (Some(list), Outcome::Item { spelling, .. }) = (list, self.old[id].outcome)
            && let Some(holders) = self
                .reserved
                .get_mut(list)
                .and_then(|items| items.get_mut(&spelling))
        {
            was_reserved = holders.pop_front().is_some();
        }
        self.matched.push(Matched {
            new,
            old: id,
            was_reserved,
            lost_before: self.lost,
        });
        Some(id)
    }

    /// Lets an old choice be matched once more.
    fn put_back(&mut self, matched: &Matched) {
        let choice = &self.old[matched.old];
        let position = Position::of(choice, choice.parent);
        let waiting = self.waiting.entry(position).or_default();
        waiting.push_front(matched.old);
        if matched.was_reserved
            && let Some(list) = &choice.list
            && let Outcome::Item { spelling, .. } = choice.outcome
        {
            let items = self.reserved.entry(list).or_default();
            items.entry(spelling).or_default().push_front(matched.old);
        }
    }

    /// The kept choice that would lose its item if this draw took it.
    fn reserved_by(&self, offer: &Offer<'_>, item: usize) -> Option<Holder> {
        let list = offer.list.filter(|_| offer.take == Take::Draw)?;
        let inside = || {
            let id = *self
                .reserved
                .get(list)?
                .get(&spelling(offer, item))?
                .back()?;
            let is_draw = matches!(self.old[id].outcome, Outcome::Item { drawn: true, .. });
            let take = if is_draw { Take::Draw } else { Take::Pick };
            Some(Holder { id: Some(id), take })
        };
        let outside = || {
            let take = *self
                .guidance
                .reserved?
                .0
                .get(list)?
                .get(&spelling(offer, item))?;
            Some(Holder { id: None, take })
        };
        let holders = [inside(), outside()].into_iter().flatten();
        holders.min_by_key(|holder| holder.take != Take::Draw)
    }

    /// Picks by weight among the items that fit.
    fn pick(
        &self,
        offer: &Offer<'_>,
        generator: &mut Generator,
        fits: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let tries = if self.ignores_weights {
            0
        } else {
            MAX_RANDOM_TRIES
        };
        if let Some(item) = (0..tries)
            .filter_map(|_| offer.at_random(generator))
            .find(|&item| fits(item))
        {
            return Some(item);
        }
        let weight = |item| {
            if self.ignores_weights || offer.row.is_some() {
                1
            } else {
                offer.contents.present_weight(item)
            }
        };
        let items: Vec<usize> = (0..offer.contents.len())
            .filter(|&item| offer.allows(item) && fits(item))
            .collect();
        let mut ticket = generator.below(items.iter().map(|&item| weight(item)).sum());
        for item in items {
            if ticket < weight(item) {
                return Some(item);
            }
            ticket -= weight(item);
        }
        None
    }

    /// An item for a choice with no old one to follow. It takes nothing that a kept draw holds.
    fn fresh(&self, offer: &Offer<'_>, generator: &mut Generator) -> Option<usize> {
        let is_draw = |holder: Holder| holder.take == Take::Draw;
        self.pick(offer, generator, |item| {
            self.reserved_by(offer, item).is_none()
        })
        .or_else(|| {
            self.pick(offer, generator, |item| {
                !self.reserved_by(offer, item).is_some_and(is_draw)
            })
        })
    }

    /// The same, unless the user is stepping and names one.
    fn fresh_or_asked(
        &self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<usize>, Pause> {
        let is_free = |item| {
            self.reserved_by(offer, item)
                .is_none_or(|holder| holder.take != Take::Draw)
        };
        let named = match self.guidance.stepper {
            Some(stepper) => stepper.borrow_mut().item(offer, is_free)?,
            None => None,
        };
        Ok(named.or_else(|| self.fresh(offer, generator)))
    }

    fn fresh_total(&self, dice: &Dice) -> Result<Option<Number>, Pause> {
        let Some(stepper) = self.guidance.stepper else {
            return Ok(None);
        };
        Ok(stepper.borrow_mut().total(dice)?.map(Number::from))
    }

    fn exactly(&mut self, offer: &Offer<'_>, number: i64) -> Result<usize, Pause> {
        let contents = offer.contents;
        let list = offer.list.map_or("that choice".into(), quoted);
        let item = usize::try_from(number)
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&item| item < contents.len());
        let why = match item {
            None => {
                format!(
                    "{list} has {}; pick from 1 to {}",
                    count(contents.len(), "item"),
                    contents.len()
                )
            }
            Some(item) if contents.is_drawn(item) => {
                format!("item {number} of {list} has been drawn already")
            }
            Some(item) if offer.row.is_some_and(|row| row != item) => {
                "a number settles that row; change the number's own choice".into()
            }
            Some(item) if !offer.allows(item) && contents.weight(item) == 0 => {
                format!("item {number} of {list} weighs 0, so it never comes up")
            }
            Some(item) if !offer.allows(item) => {
                format!(
                    "item {number} of {list} is ruled out here by a guard, a filter or `distinct`"
                )
            }
            Some(item) => match self.reserved_by(offer, item) {
                Some(Holder { id: Some(id), .. }) => {
                    let holder = ChoiceNumber::new(self.guidance.within.cloned(), id);
                    format!(
                        "item {number} of {list} is taken by choice {holder}; change that one first"
                    )
                }
                Some(Holder { id: None, .. }) => {
                    format!(
                        "item {number} of {list} is taken by a later choice; change that one first"
                    )
                }
                None => return Ok(item),
            },
        };
        self.refusal = Some(Diagnostic::error("usage", why));
        Err(Pause)
    }
}

fn spelling(offer: &Offer<'_>, item: usize) -> u64 {
    Outcome::spelling(&offer.contents.spelled(item))
}

impl Chooser for Replay<'_> {
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause> {
        let changed = |value| Decision {
            value,
            changed: true,
        };
        let Some(id) = self.counterpart(offer.moment, offer.list) else {
            return Ok(self.fresh_or_asked(offer, generator)?.map(changed));
        };
        let Outcome::Item {
            index,
            spelling: had,
            ..
        } = self.old[id].outcome
        else {
            return Ok(self.fresh_or_asked(offer, generator)?.map(changed));
        };
        let is_same = |item| spelling(offer, item) == had;
        let same = || {
            std::iter::once(index)
                .chain(0..offer.contents.len())
                .find(|&item| offer.allows(item) && is_same(item))
        };
        let item = match self.requests.get(&id) {
            None => {
                let kept = same();
                // A selection, a parameter or a numbered row only follows what it is given.
                if kept.is_none() && offer.contents.len() > 1 && offer.row.is_none() {
                    self.lost += 1;
                }
                self.keeps[self.earlier_choices + offer.moment.id] = kept.map(|_| id);
                return Ok(kept
                    .map(Decision::plain)
                    .or_else(|| self.fresh(offer, generator).map(changed)));
            }
            Some(Request::Another) => self
                .pick(offer, generator, |item| {
                    !is_same(item) && self.reserved_by(offer, item).is_none()
                })
                .or_else(same)
                .or_else(|| self.fresh(offer, generator)),
            Some(Request::Anything) => self.fresh_or_asked(offer, generator)?,
            Some(Request::Candidates) => {
                let is_free =
                    |&item: &usize| offer.allows(item) && self.reserved_by(offer, item).is_none();
                let items: Vec<usize> = (0..offer.contents.len()).filter(is_free).collect();
                self.candidates = Some(item_question(offer, &items));
                return Err(Pause);
            }
            Some(&Request::Exactly(number)) => Some(self.exactly(offer, number)?),
        };
        Ok(item.map(changed))
    }

    /// A change that was asked for is tried again, with the rest of its candidate kept. If that
    /// cannot pass, or nothing was asked for, the whole candidate is made afresh.
    fn reject(&mut self, first: ChoiceId) -> Result<(), Pause> {
        if let Some(stepper) = self.guidance.stepper {
            stepper.borrow_mut().reject(first)?;
        }
        let start = self.earlier_choices + first;
        let kept = self.matched.partition_point(|matched| matched.new < start);
        let tried = self.matched.split_off(kept);
        self.keeps.truncate(start);
        self.remade
            .retain(|remade| tried.iter().all(|matched| matched.old != remade.old));
        self.let_go.take_if(|&mut other| other != start);
        let Some(earliest) = tried.first() else {
            return Ok(());
        };
        self.lost = earliest.lost_before;
        self.rejections += 1;
        let mut requests = tried
            .iter()
            .filter_map(|matched| self.requests.get(&matched.old));
        if requests.clone().next().is_some() && self.rejections < MAX_REJECTIONS {
            for matched in tried.iter().rev() {
                self.put_back(matched);
            }
            return Ok(());
        }
        if requests.any(|request| matches!(request, Request::Exactly(_))) {
            let error = Diagnostic::error("usage", "with that, the text would fail its filter");
            self.refusal = Some(error.hint("change another of its choices first"));
            return Err(Pause);
        }
        self.rejections = 0;
        self.let_go = Some(start);
        Ok(())
    }

    fn accept(&mut self, first: ChoiceId) {
        if let Some(stepper) = self.guidance.stepper {
            stepper.borrow_mut().accept(first);
        }
    }

    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<Number>>, Pause> {
        let changed = |value| Decision {
            value,
            changed: true,
        };
        let Some(id) = self.counterpart(moment, None) else {
            return self.fresh_total(dice).map(changed);
        };
        match (self.requests.get(&id), self.old[id].outcome) {
            (None, Outcome::Total { total, dice: old }) if old == Outcome::dice(dice) => {
                Ok(Decision::plain(Some(total)))
            }
            (Some(&Request::Exactly(total)), _) if dice.bounds().contains(&total) => {
                Ok(changed(Some(total.into())))
            }
            (Some(Request::Exactly(_)), _) => {
                let message = format!("those dice give {}", totals(dice));
                self.refusal = Some(Diagnostic::error("usage", message));
                Err(Pause)
            }
            (Some(Request::Candidates), _) => {
                self.candidates = Some(StepQuestion::Dice {
                    totals: totals(dice),
                });
                Err(Pause)
            }
            _ => self.fresh_total(dice).map(changed),
        }
    }
}

/// `2 to 12`.
pub(super) fn totals(dice: &Dice) -> String {
    match dice.bounds().into_inner() {
        // Exploding dice have no highest total.
        (low, high) if high > i64::MAX / 2 => format!("{low} or more"),
        (low, high) => format!("{low} to {high}"),
    }
}
