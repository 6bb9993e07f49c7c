//! Goes through the members that a search wants, one parameter at a time, testing each condition as
//! soon as its entities are bound. It can be stopped and taken up again.

use std::collections::BTreeMap;

use super::search::{Join, Route, Search};
use super::{ENTITIES_IN_A_STEP, Probe, Query};
use crate::source::limits::Stop;
use crate::story::program::Code;
use crate::story::world::{EntityId, Member, Value, World};

pub(super) enum Progress {
    /// A member is in the slots.
    Found,
    Searching,
    Finished,
}

pub(super) struct Walk {
    /// In the order in which they are bound.
    levels: Vec<Level>,
    /// How many levels have been entered. `None` at the end.
    depth: Option<usize>,
}

struct Level {
    parameter: usize,
    /// The entities that meet the conditions on this parameter alone, in order. `None` is all of its type.
    domain: Option<Vec<EntityId>>,
    /// The join to earlier levels, and the candidates that it gave last.
    join: Option<usize>,
    joined: Vec<EntityId>,
    /// The domain by the value of a [`Route::Equal`].
    by_value: BTreeMap<Value, Vec<EntityId>>,
    /// The conditions whose last parameter this is.
    conditions: Vec<usize>,
    tried: usize,
    current: EntityId,
}

/// What laying out a walk costs, for each parameter.
const LEVEL_STEPS: usize = 6;
/// While it is laid out, comparing so many parameters, conditions or joins counts as one step.
const COMPARISONS_IN_A_STEP: usize = 4;
/// What putting one entity in an index by value costs.
const INDEXING_STEPS: u64 = 3;
/// Rough sizes, with room for the growth of what holds them.
const LEVEL_BYTES: usize = 256;
const INDEX_ENTRY_BYTES: usize = 128;
/// Conditions beyond so many are slower to fetch, so they cost more steps.
const CACHED_CONDITIONS: usize = 1024;

impl Walk {
    pub(super) fn new(
        query: &Query,
        search: &Search,
        code: &Code,
        probe: &mut Probe,
    ) -> Result<Self, Stop> {
        let count = search.parameters.len();
        let size = search.conditions.len() + search.joins.len();
        let level_steps = LEVEL_STEPS + (count + size) / COMPARISONS_IN_A_STEP;
        probe.budget.spend((count * level_steps + size) as u64)?;
        let finished = Self {
            levels: Vec::new(),
            depth: None,
        };
        let constant =
            (0..search.conditions.len()).filter(|&at| search.conditions[at].needs.is_empty());
        if !meets(search, code, probe, constant)? {
            return Ok(finished);
        }
        let mut waiting = Vec::with_capacity(count);
        for &parameter in &search.parameters {
            let level = Level::new(parameter, query, search, code, probe)?;
            if level.domain(query, probe.world).is_empty() {
                return Ok(finished);
            }
            waiting.push(level);
        }
        Ok(Self {
            levels: in_order(waiting, query, search, probe.world),
            depth: Some(0),
        })
    }

    pub(super) fn finds_any(
        &mut self,
        query: &Query,
        search: &Search,
        code: &Code,
        probe: &mut Probe,
    ) -> Result<bool, Stop> {
        loop {
            match self.advance(query, search, code, probe)? {
                Progress::Found => return Ok(true),
                Progress::Finished => return Ok(false),
                Progress::Searching => {}
            }
        }
    }

    /// Tries one candidate.
    pub(super) fn advance(
        &mut self,
        query: &Query,
        search: &Search,
        code: &Code,
        probe: &mut Probe,
    ) -> Result<Progress, Stop> {
        probe.budget.spend(1)?;
        let Some(depth) = self.depth else {
            return Ok(Progress::Finished);
        };
        if self.levels.is_empty() {
            self.depth = None;
            return Ok(Progress::Found);
        }
        let level = &mut self.levels[depth];
        let candidates = if level.join.is_some() {
            &level.joined
        } else {
            level.domain(query, probe.world)
        };
        let Some(&candidate) = candidates.get(level.tried) else {
            self.depth = depth.checked_sub(1);
            return Ok(Progress::Searching);
        };
        level.tried += 1;
        level.current = candidate;
        probe.slots[query.slot(level.parameter)] = candidate;
        if !meets(search, code, probe, level.conditions.iter().copied())? {
            return Ok(Progress::Searching);
        }
        let Some(next) = self.levels.get_mut(depth + 1) else {
            return Ok(Progress::Found);
        };
        next.enter(query, search, code, probe)?;
        self.depth = Some(depth + 1);
        Ok(Progress::Searching)
    }

    /// Puts the walk's own entities back in slots that have been used for something else.
    pub(super) fn resume(&self, query: &Query, slots: &mut [EntityId]) {
        for level in &self.levels {
            slots[query.slot(level.parameter)] = level.current;
        }
    }

    /// Each parameter that must be bound, and the entities that it could be.
    pub(super) fn domains<'a>(
        &'a self,
        query: &'a Query,
        world: &'a World,
    ) -> impl Iterator<Item = (usize, &'a [EntityId])> {
        self.levels
            .iter()
            .map(move |level| (level.parameter, level.domain(query, world)))
    }

    /// About how much memory it holds.
    pub(super) fn bytes(&self) -> usize {
        let held = |level: &Level| {
            level.domain.as_ref().map_or(0, Vec::capacity) + level.joined.capacity()
        };
        self.levels
            .iter()
            .map(|level| {
                LEVEL_BYTES
                    + size_of::<EntityId>() * held(level)
                    + INDEX_ENTRY_BYTES * level.by_value.len()
            })
            .sum()
    }
}

fn meets(
    search: &Search,
    code: &Code,
    probe: &mut Probe,
    conditions: impl Iterator<Item = usize>,
) -> Result<bool, Stop> {
    for (tested, condition) in conditions.map(|at| &search.conditions[at]).enumerate() {
        // Half a step each, or two steps for the slow ones.
        let steps = if tested < CACHED_CONDITIONS {
            tested as u64 % 2
        } else {
            2
        };
        probe.budget.spend(steps)?;
        let truth = probe.truth(&code[condition.part.clone()])?;
        if !condition.want.accepts(truth) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Follows joins where it can, and otherwise starts from a small domain that joins lead out of.
fn in_order(mut waiting: Vec<Level>, query: &Query, search: &Search, world: &World) -> Vec<Level> {
    let count = query.parameters.len();
    let mut bound = vec![false; count];
    let mut levels = Vec::with_capacity(waiting.len());
    loop {
        let mut ready = vec![None; count];
        let mut leads = vec![false; count];
        let mut reachable = vec![false; count];
        for (index, join) in search
            .joins
            .iter()
            .enumerate()
            .filter(|(_, join)| !join.needs.is_empty())
        {
            if join.needs.iter().all(|&need| bound[need]) {
                ready[join.parameter].get_or_insert(index);
            } else if !bound[join.parameter] {
                reachable[join.parameter] = true;
                for &need in &join.needs {
                    leads[need] = true;
                }
            }
        }
        let cost = |level: &Level| {
            let at = level.parameter;
            let size = level.domain(query, world).len();
            (
                size > 1,
                ready[at].is_none(),
                !leads[at],
                reachable[at],
                size,
            )
        };
        let Some(best) = (0..waiting.len()).min_by_key(|&at| cost(&waiting[at])) else {
            return levels;
        };
        let mut level = waiting.remove(best);
        bound[level.parameter] = true;
        level.join = ready[level.parameter].filter(|_| level.domain(query, world).len() > 1);
        let completed = |needs: &[usize]| {
            needs.len() > 1
                && needs.binary_search(&level.parameter).is_ok()
                && needs.iter().all(|&need| bound[need])
        };
        level.conditions = (0..search.conditions.len())
            .filter(|&at| completed(&search.conditions[at].needs))
            .collect();
        levels.push(level);
    }
}

impl Level {
    fn new(
        parameter: usize,
        query: &Query,
        search: &Search,
        code: &Code,
        probe: &mut Probe,
    ) -> Result<Self, Stop> {
        let mut level = Self {
            parameter,
            domain: None,
            join: None,
            joined: Vec::new(),
            by_value: BTreeMap::new(),
            conditions: Vec::new(),
            tried: 0,
            current: EntityId::NONE,
        };
        if let Some(join) = search
            .joins
            .iter()
            .find(|join| join.parameter == parameter && join.needs.is_empty())
        {
            level.follow(join, query, code, probe)?;
            level.domain = Some(std::mem::take(&mut level.joined));
        }
        let own: Vec<usize> = (0..search.conditions.len())
            .filter(|&at| search.conditions[at].needs == [parameter])
            .collect();
        if !own.is_empty() {
            let mut kept = Vec::new();
            for &candidate in level.domain(query, probe.world) {
                probe.budget.spend(1)?;
                probe.slots[query.slot(parameter)] = candidate;
                if meets(search, code, probe, own.iter().copied())? {
                    kept.push(candidate);
                }
            }
            level.domain = Some(kept);
        }
        Ok(level)
    }

    fn domain<'a>(&'a self, query: &Query, world: &'a World) -> &'a [EntityId] {
        self.domain
            .as_deref()
            .unwrap_or_else(|| query.candidates(self.parameter, world))
    }

    fn enter(
        &mut self,
        query: &Query,
        search: &Search,
        code: &Code,
        probe: &mut Probe,
    ) -> Result<(), Stop> {
        self.tried = 0;
        match self.join {
            Some(join) => self.follow(&search.joins[join], query, code, probe),
            None => Ok(()),
        }
    }

    /// Fills `joined` with those of the domain that the join leads to.
    fn follow(
        &mut self,
        join: &Join,
        query: &Query,
        code: &Code,
        probe: &mut Probe,
    ) -> Result<(), Stop> {
        self.joined.clear();
        let Some(from) = probe.value(&code[join.from.clone()])? else {
            return Ok(());
        };
        let world = probe.world;
        let kind = query.parameters[self.parameter].kind;
        let fits = |entity: &EntityId| match &self.domain {
            Some(domain) => domain.binary_search(entity).is_ok(),
            None => world.entity(*entity).kind == kind,
        };
        let looked_at = match (&join.route, from.entity()) {
            (Route::Members, _) => {
                self.joined
                    .extend(from.members().filter_map(Member::entity).filter(fits));
                from.len()
            }
            (Route::Neighbours, Some(entity)) => {
                self.joined
                    .extend(world.entity(entity).neighbours.iter().copied().filter(fits));
                world.entity(entity).neighbours.len()
            }
            (Route::Neighbours, None) => 0,
            (Route::Equal(key), _) => {
                self.index_by(&code[key.clone()], query, probe)?;
                self.joined
                    .extend(self.by_value.get(&from).into_iter().flatten());
                0
            }
        };
        probe
            .budget
            .spend(1 + looked_at as u64 / ENTITIES_IN_A_STEP)
    }

    fn index_by(&mut self, key: &Code, query: &Query, probe: &mut Probe) -> Result<(), Stop> {
        if self.by_value.is_empty() {
            let mut by_value = BTreeMap::from([(Value::Empty, Vec::new())]);
            for &candidate in self.domain(query, probe.world) {
                probe.budget.spend(INDEXING_STEPS)?;
                probe.slots[query.slot(self.parameter)] = candidate;
                if let Some(value) = probe.value(key)? {
                    by_value.entry(value).or_default().push(candidate);
                }
            }
            self.by_value = by_value;
        }
        Ok(())
    }
}
