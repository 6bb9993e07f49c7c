//! Queries: which entities meet the conditions, found without listing every combination.

mod cursor;
mod forecast;
mod search;
mod walk;

#[cfg(test)]
mod tests;

pub(super) use cursor::Cursor;
use search::Search;
pub(super) use search::conjuncts;
use walk::Walk;

use super::evaluate::{Evaluator, View};
use super::program::{Code, Op, Referent};
use super::symbols::Symbol;
use super::syntax::Node;
use super::world::{EntityId, Value, World};
use crate::source::limits::{Budget, Stop};

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub(super) kind: Symbol,
    /// What its name stood for before, and still does if the query binds nothing.
    pub(super) hides: Option<Referent>,
}

pub(super) struct Query {
    /// The parameters have the slots from this one on.
    first_slot: u32,
    parameters: Vec<Parameter>,
    /// What follows `?`, or nothing.
    every: Vec<Node<Op>>,
    /// What follows `?=` or `=`, or nothing.
    some: Vec<Node<Op>>,
    /// Between them, these find any member of which `every` is not true.
    exceptions: Vec<Search>,
    matches: Search,
}

/// A query at work: what it reads, and the slots in which it leaves a member.
pub(super) struct Probe<'a, 'b> {
    pub(super) world: &'a World,
    pub(super) slots: &'a mut [EntityId],
    pub(super) rolled: &'a [Value],
    pub(super) evaluator: &'a mut Evaluator,
    pub(super) budget: &'a mut Budget<'b>,
}

impl Probe<'_, '_> {
    fn value(&mut self, code: &Code) -> Result<Option<Value>, Stop> {
        let view = View {
            world: self.world,
            slots: self.slots,
            rolled: self.rolled,
        };
        Ok(self.evaluator.value(code, view, self.budget)?.ok())
    }

    fn truth(&mut self, code: &Code) -> Result<Option<bool>, Stop> {
        let view = View {
            world: self.world,
            slots: self.slots,
            rolled: self.rolled,
        };
        self.evaluator.truth(code, view, self.budget)
    }

    /// An absent condition holds.
    fn holds(&mut self, code: &Code) -> Result<bool, Stop> {
        Ok(code.is_empty() || self.truth(code)? == Some(true))
    }
}

/// Up to this many members, trying each is quicker than planning how not to.
const MAX_FEW_MEMBERS: u64 = u64::BITS as u64;
/// Looking at so many entities, or putting them in slots, counts as one step.
const ENTITIES_IN_A_STEP: u64 = 4;

impl Query {
    pub(super) fn new(
        first_slot: u32,
        parameters: Vec<Parameter>,
        every: Option<Vec<Node<Op>>>,
        some: Option<Vec<Node<Op>>>,
    ) -> Self {
        let every = every.unwrap_or_default();
        let some = some.unwrap_or_default();
        let slots = first_slot..first_slot + parameters.len() as u32;
        let mut exceptions = Vec::new();
        let mut matches = Search::default();
        if !parameters.is_empty() {
            exceptions = Search::for_exceptions(&every, &slots);
            matches = Search::for_matches(&some, &slots);
        }
        Self {
            first_slot,
            parameters,
            every,
            some,
            exceptions,
            matches,
        }
    }

    pub(super) fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    pub(super) fn every(&self) -> Option<&Code> {
        Some(&self.every[..]).filter(|code| !code.is_empty())
    }

    pub(super) fn some(&self) -> Option<&Code> {
        Some(&self.some[..]).filter(|code| !code.is_empty())
    }

    /// The same parameters, with only a condition that some member must meet.
    pub(super) fn asking(&self, some: &Code) -> Self {
        Self::new(
            self.first_slot,
            self.parameters.clone(),
            None,
            Some(some.to_vec()),
        )
    }

    fn slot(&self, parameter: usize) -> usize {
        self.first_slot as usize + parameter
    }

    fn candidates<'w>(&self, parameter: usize, world: &'w World) -> &'w [EntityId] {
        world.of_kind(self.parameters[parameter].kind)
    }

    /// How many combinations there are, or `u64::MAX`.
    pub(super) fn size(&self, world: &World) -> u64 {
        self.parameters.iter().fold(1, |size: u64, parameter| {
            size.saturating_mul(world.of_kind(parameter.kind).len() as u64)
        })
    }

    /// What it costs to put one member in the slots.
    fn member_steps(&self) -> u64 {
        1 + self.parameters.len() as u64 / ENTITIES_IN_A_STEP
    }

    /// Puts the member with this number in the slots.
    fn bind(&self, mut member: u64, probe: &mut Probe) -> Result<(), Stop> {
        for parameter in 0..self.parameters.len() {
            let candidates = self.candidates(parameter, probe.world);
            probe.slots[self.slot(parameter)] =
                candidates[(member % candidates.len() as u64) as usize];
            member /= candidates.len() as u64;
        }
        probe.budget.spend(self.member_steps())
    }

    /// Gives each name what it stood for before the query.
    pub(super) fn bind_nothing(&self, slots: &mut [EntityId]) {
        for (index, parameter) in self.parameters.iter().enumerate() {
            slots[self.slot(index)] = parameter
                .hides
                .map_or(EntityId::NONE, |before| before.entity(slots));
        }
    }

    /// Whether both conditions of a query without parameters hold.
    pub(super) fn holds(&self, probe: &mut Probe) -> Result<bool, Stop> {
        Ok(probe.holds(&self.every)? && probe.holds(&self.some)?)
    }

    /// Looks for a member of which the `?` part is not true, and leaves it in the slots.
    pub(super) fn find_exception(&self, probe: &mut Probe) -> Result<bool, Stop> {
        let size = if self.every.is_empty() {
            0
        } else {
            self.size(probe.world)
        };
        if size <= MAX_FEW_MEMBERS {
            for member in 0..size {
                self.bind(member, probe)?;
                if !probe.holds(&self.every)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        // A search leaves alone the parameters that make no difference to it.
        self.bind(0, probe)?;
        for search in &self.exceptions {
            let mut walk = Walk::new(self, search, &self.every, probe)?;
            if walk.finds_any(self, search, &self.every, probe)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
