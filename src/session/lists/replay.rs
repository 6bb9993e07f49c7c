//! The chooser for partial re-rolls: it makes an earlier roll's choices again, except where told not to.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;

use crate::chance::dice::Dice;
use crate::chance::{Generator, fingerprint};
use crate::grammar::engine::{Choice, ChoiceId, Chooser, Decision, Moment, Offer, Outcome, Pause};
use crate::grammar::syntax::Take;
use crate::source::Diagnostic;
use crate::source::wording::{count, quoted};

/// What is wanted of a choice. Whatever lies below it is rolled afresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wish {
    /// Any item but the one that it had, if there is another.
    Another,
    Anything,
    /// An item's number from 1, or a total for dice.
    Exactly(i64),
}

pub(super) type Wishes = BTreeMap<ChoiceId, Wish>;

/// Where a choice is: its parent, its offset in the parent's item, and its list's fingerprint.
type Position = (Option<ChoiceId>, u32, Option<u64>);

pub(super) struct Replay<'a> {
    old: &'a [Choice],
    wishes: &'a Wishes,
    /// The old choices not yet made again.
    waiting: HashMap<Position, VecDeque<ChoiceId>>,
    /// For each list and spelling, the kept choices still to come that need the item to be there.
    needed: HashMap<&'a str, HashMap<u64, VecDeque<ChoiceId>>>,
    /// For each new choice, the old one whose children it keeps.
    keeps: Vec<Option<ChoiceId>>,
    /// The old and new numbers of each wished choice.
    pub(super) granted: Vec<(ChoiceId, ChoiceId)>,
    /// Whether to ignore weights, to reach an item too rare to come by chance.
    pub(super) evenly: bool,
    /// How many choices were to be kept, and could not be.
    pub(super) lost: usize,
    pub(super) refusal: Option<Diagnostic>,
}

impl<'a> Replay<'a> {
    pub(super) fn new(old: &'a [Choice], wishes: &'a Wishes) -> Self {
        let waiting = HashMap::new();
        let needed = HashMap::new();
        let mut replay = Self {
            old,
            wishes,
            waiting,
            needed,
            keeps: Vec::new(),
            granted: Vec::new(),
            evenly: false,
            lost: 0,
            refusal: None,
        };
        let mut kept = Vec::with_capacity(old.len());
        for (id, choice) in old.iter().enumerate() {
            kept.push(!wishes.contains_key(&id) && choice.parent.is_none_or(|parent| kept[parent]));
            replay
                .waiting
                .entry((
                    choice.parent,
                    choice.offset,
                    choice.list.as_deref().map(fingerprint),
                ))
                .or_default()
                .push_back(id);
            if let (true, Some(list), Outcome::Item { spelling, .. }) =
                (kept[id], &choice.list, choice.outcome)
            {
                replay
                    .needed
                    .entry(list)
                    .or_default()
                    .entry(spelling)
                    .or_default()
                    .push_back(id);
            }
        }
        replay
    }

    /// The old choice that stood where this one does.
    fn counterpart(&mut self, moment: Moment, list: Option<&str>) -> Option<ChoiceId> {
        self.keeps.resize(moment.id + 1, None);
        let parent = match moment.parent {
            Some(parent) => Some(self.keeps[parent]?),
            None => None,
        };
        let id = self
            .waiting
            .get_mut(&(parent, moment.offset, list.map(fingerprint)))?
            .pop_front()?;
        if self.wishes.contains_key(&id) {
            self.granted.push((id, moment.id));
        } else if let (Some(list), Outcome::Item { spelling, .. }) = (list, self.old[id].outcome)
            && let Some(needers) = self
                .needed
                .get_mut(list)
                .and_then(|items| items.get_mut(&spelling))
        {
            needers.pop_front();
        }
        Some(id)
    }

    /// The kept choice that would lose its item if this draw took it.
    fn rival(&self, offer: &Offer<'_>, item: usize) -> Option<ChoiceId> {
        let needed = self
            .needed
            .get(offer.list?)
            .filter(|_| offer.take == Take::Draw)?;
        needed.get(&spelling(offer, item))?.back().copied()
    }

    /// Picks by weight among the items that fit.
    fn pick(
        &self,
        offer: &Offer<'_>,
        generator: &mut Generator,
        fits: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let tries = if self.evenly { 0 } else { 32 };
        if let Some(item) = (0..tries)
            .filter_map(|_| offer.at_random(generator))
            .find(|&item| fits(item))
        {
            return Some(item);
        }
        let weight = |item| {
            if self.evenly || offer.row.is_some() {
                1
            } else {
                offer.contents.weight(item)
            }
        };
        let items: Vec<usize> = (0..offer.contents.len())
            .filter(|&item| offer.allows(item) && fits(item))
            .collect();
        let mut ticket = generator.below(items.iter().map(|&item| weight(item)).sum());
        items.into_iter().find(|&item| {
            ticket
                .checked_sub(weight(item))
                .map(|rest| ticket = rest)
                .is_none()
        })
    }

    /// An item for a choice with no old one to follow. It takes nothing that a kept draw holds.
    fn fresh(&self, offer: &Offer<'_>, generator: &mut Generator) -> Option<usize> {
        let is_draw =
            |id: ChoiceId| matches!(self.old[id].outcome, Outcome::Item { drawn: true, .. });
        self.pick(offer, generator, |item| self.rival(offer, item).is_none())
            .or_else(|| {
                self.pick(offer, generator, |item| {
                    !self.rival(offer, item).is_some_and(is_draw)
                })
            })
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
            Some(item) if !offer.allows(item) => {
                format!("item {number} of {list} weighs 0, so it never comes up")
            }
            Some(item) => match self.rival(offer, item) {
                Some(rival) => {
                    format!(
                        "item {number} of {list} is taken by choice {}; change that one first",
                        rival + 1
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
        let old = self
            .counterpart(offer.moment, offer.list)
            .map(|id| (id, self.old[id].outcome));
        let Some((
            id,
            Outcome::Item {
                index,
                spelling: had,
                ..
            },
        )) = old
        else {
            return Ok(self.fresh(offer, generator).map(changed));
        };
        let is_same = |item| spelling(offer, item) == had;
        let same = || {
            std::iter::once(index)
                .chain(0..offer.contents.len())
                .find(|&item| offer.allows(item) && is_same(item))
        };
        let item = match self.wishes.get(&id) {
            None => {
                let kept = same();
                // A selection, a parameter or a numbered row only follows what it is given.
                self.lost +=
                    usize::from(kept.is_none() && offer.contents.len() > 1 && offer.row.is_none());
                self.keeps[offer.moment.id] = kept.map(|_| id);
                return Ok(kept
                    .map(Decision::plain)
                    .or_else(|| self.fresh(offer, generator).map(changed)));
            }
            Some(Wish::Another) => self
                .pick(offer, generator, |item| {
                    !is_same(item) && self.rival(offer, item).is_none()
                })
                .or_else(same)
                .or_else(|| self.fresh(offer, generator)),
            Some(Wish::Anything) => self.fresh(offer, generator),
            Some(&Wish::Exactly(number)) => Some(self.exactly(offer, number)?),
        };
        Ok(item.map(changed))
    }

    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<i64>>, Pause> {
        let old = self
            .counterpart(moment, None)
            .map(|id| (self.wishes.get(&id), self.old[id].outcome));
        match old {
            Some((
                None,
                Outcome::Total {
                    total,
                    dice: thrown,
                },
            )) if thrown == Outcome::dice(dice) => Ok(Decision::plain(Some(total))),
            Some((Some(&Wish::Exactly(total)), _)) if !dice.bounds().contains(&total) => {
                self.refusal = Some(Diagnostic::error(
                    "usage",
                    format!("those dice give {}", totals(dice)),
                ));
                Err(Pause)
            }
            Some((Some(&Wish::Exactly(total)), _)) => Ok(Decision {
                value: Some(total),
                changed: true,
            }),
            _ => Ok(Decision {
                value: None,
                changed: true,
            }),
        }
    }
}

/// `2 to 12`.
pub(super) fn totals(dice: &Dice) -> String {
    match dice.bounds().into_inner() {
        (low, high) if high > i64::MAX / 2 => format!("{low} or more"),
        (low, high) => format!("{low} to {high}"),
    }
}
