//! Gives the members that meet a query, each once, every one as likely as another to come next.

use foldhash::HashSet;

use super::walk::{Progress, Walk};
use super::{MAX_FEW_MEMBERS, Probe, Query};
use crate::chance::Generator;
use crate::source::limits::{MAX_KEPT_BYTES, Stop};
use crate::story::world::{EntityId, World};

/// The world must be the same at every call.
pub(in crate::story) enum Cursor {
    /// A bit for each member that has not been tested.
    Few(u64),
    Many(Box<Sampler>),
}

/// Where matches are common, guessing finds one at once, and where they are rare, listing them is quick.
/// Both are fair, so they take turns until one of them has an answer.
#[derive(Default)]
pub(in crate::story) struct Sampler {
    given: HashSet<Box<[EntityId]>>,
    misses: usize,
    walk: Option<Walk>,
    /// The members that the walk has found, end to end.
    listed: Vec<EntityId>,
    is_complete: bool,
}

const GUESSES_BEFORE_WALKING: usize = 4;
const CANDIDATES_FOR_EACH_GUESS: usize = 16;
/// What remembering a guessed member costs.
const REMEMBERING_STEPS: u64 = 4;
/// Rough sizes, with room for the growth of what holds them.
const SAMPLER_BYTES: usize = 256;
const GIVEN_MEMBER_BYTES: usize = 80;
const LISTED_ENTITY_BYTES: usize = 2 * size_of::<EntityId>();

impl Cursor {
    pub(in crate::story) fn new(query: &Query, world: &World) -> Self {
        match query.size(world) {
            0 => Self::Few(0),
            size @ 1..=MAX_FEW_MEMBERS => Self::Few(u64::MAX >> (MAX_FEW_MEMBERS - size)),
            _ => Self::Many(Box::default()),
        }
    }

    /// Puts the next member in the slots, if there is one.
    pub(in crate::story) fn next(
        &mut self,
        query: &Query,
        probe: &mut Probe,
        random: &mut Generator,
    ) -> Result<bool, Stop> {
        let untested = match self {
            Self::Few(untested) => untested,
            Self::Many(sampler) => return sampler.next(query, probe, random),
        };
        while *untested != 0 {
            let passed_over = random.below(untested.count_ones().into());
            let member = (0..passed_over)
                .fold(*untested, |bits, _| bits & (bits - 1))
                .trailing_zeros();
            *untested &= !(1 << member);
            query.bind(member.into(), probe)?;
            if probe.holds(&query.some)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// True only if it is certain that no member is left.
    pub(in crate::story) fn is_spent(&self) -> bool {
        match self {
            Self::Few(untested) => *untested == 0,
            Self::Many(sampler) => sampler.is_complete && sampler.listed.is_empty(),
        }
    }

    /// About how much memory it holds.
    pub(in crate::story) fn bytes(&self) -> usize {
        let Self::Many(sampler) = self else { return 0 };
        let width = sampler.given.iter().next().map_or(0, |member| member.len());
        SAMPLER_BYTES
            + sampler.given.len() * (GIVEN_MEMBER_BYTES + size_of::<EntityId>() * width)
            + size_of::<EntityId>() * sampler.listed.capacity()
            + sampler.walk.as_ref().map_or(0, Walk::bytes)
    }
}

impl Sampler {
    fn next(
        &mut self,
        query: &Query,
        probe: &mut Probe,
        random: &mut Generator,
    ) -> Result<bool, Stop> {
        let slots = query.slot(0)..query.slot(query.parameters.len());
        while !self.is_complete {
            self.guess(query, probe, random)?;
            if probe.holds(&query.some)? && self.given.insert(probe.slots[slots.clone()].into()) {
                probe.budget.spend(REMEMBERING_STEPS)?;
                return Ok(true);
            }
            self.misses += 1;
            if self.misses >= GUESSES_BEFORE_WALKING {
                self.list_some(query, probe)?;
            }
        }
        while let Some(last) = self.listed.len().checked_sub(slots.len()) {
            probe.budget.spend(query.member_steps())?;
            let at = random.index(self.listed.len() / slots.len()) * slots.len();
            probe.slots[slots.clone()].copy_from_slice(&self.listed[at..at + slots.len()]);
            self.listed.copy_within(last.., at);
            self.listed.truncate(last);
            if !self.given.contains(&probe.slots[slots.clone()]) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn guess(&self, query: &Query, probe: &mut Probe, random: &mut Generator) -> Result<(), Stop> {
        let mut pick = |parameter: usize, among: &[EntityId]| {
            probe.slots[query.slot(parameter)] = among[random.index(among.len())];
        };
        match &self.walk {
            Some(walk) => {
                for (parameter, among) in walk.domains(query, probe.world) {
                    pick(parameter, among);
                }
            }
            None => {
                for parameter in 0..query.parameters.len() {
                    pick(parameter, query.candidates(parameter, probe.world));
                }
            }
        }
        probe.budget.spend(query.member_steps())
    }

    fn list_some(&mut self, query: &Query, probe: &mut Probe) -> Result<(), Stop> {
        let walk = match &mut self.walk {
            Some(walk) => walk,
            None => self
                .walk
                .insert(Walk::new(query, &query.matches, &query.some, probe)?),
        };
        walk.resume(query, probe.slots);
        for _ in 0..CANDIDATES_FOR_EACH_GUESS {
            match walk.advance(query, &query.matches, &query.some, probe)? {
                Progress::Searching => {}
                Progress::Found if LISTED_ENTITY_BYTES * self.listed.len() > MAX_KEPT_BYTES => {
                    return Err(Stop::Memory);
                }
                Progress::Found => self
                    .listed
                    .extend(&probe.slots[query.slot(0)..query.slot(query.parameters.len())]),
                Progress::Finished => {
                    self.is_complete = true;
                    self.walk = None;
                    break;
                }
            }
        }
        Ok(())
    }
}
