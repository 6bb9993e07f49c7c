//! `where` and `distinct`.
//!
//! A filter's chances are conditional, so no run can be followed through it alone. Every try is worked
//! out in a chart of its own, and those that pass share the chance of those that fail.

use std::rc::Rc;

use hashbrown::HashMap;

use super::condition::Asker;
use super::cursor::Layer;
use super::deferred::OldValue;
use super::items::Items;
use super::pick::Allowed;
use super::stack::Target;
use super::weigh::Factors;
use super::world::{Held, World};
use super::{Aim, Machine, Move, Node, Note, Point, Rest, Stepped, Text};
use crate::grammar::analysis::chart::Chart;
use crate::grammar::analysis::graph::Mask;
use crate::grammar::analysis::maths::{Chance, Factor, Ways, chances};
use crate::grammar::program::Code;
use crate::grammar::syntax::Take;
use crate::intern::{Id, Interner};
use crate::source::limits::Stop;

/// Filters inside filters take the call stack, and one inside itself would have no end.
const MAX_NESTED_FILTERS: usize = 12;
/// Tries that pass or fail with a chance this near to 1 are taken to have no other outcome.
const ROUNDING_ERROR: f64 = 1e-11;
/// Comparing this many spellings with one that `distinct` has taken costs a step.
const SPELLINGS_PER_STEP: usize = 16;

/// The spellings of the items that `distinct` has taken, in the order of their ids.
pub(in crate::grammar::analysis) type Taken = Box<[Text]>;

/// One item of a reference with `where` or `distinct`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Request {
    pub(super) target: Target,
    pub(super) row: Option<i64>,
    /// With `distinct`: how many items follow this one, and those before it.
    pub(super) later: i64,
    pub(super) taken: Id<Taken>,
}

/// One way to pass a filter.
struct Passed {
    group: u32,
    text: Text,
    world: Id<World>,
    factor: Factor,
}

/// All that decides how a filter's tries can go.
#[derive(PartialEq, Eq, Hash)]
struct Situation {
    request: Request,
    factors: Option<Id<Factors>>,
    world: Id<World>,
    aim: Aim,
}

pub(super) struct Searches {
    pub(super) requests: Interner<Request>,
    taken: Interner<Taken>,
    passed: HashMap<Situation, Rc<[Passed]>>,
    depth: usize,
    /// The outermost filter under way, which is to blame if the steps run out now.
    current: Option<Code>,
}

impl Default for Searches {
    fn default() -> Self {
        Self {
            requests: Interner::default(),
            taken: Interner::starting_with(Taken::default()),
            passed: HashMap::new(),
            depth: 0,
            current: None,
        }
    }
}

impl Machine<'_> {
    pub(crate) fn current_filter(&self) -> Option<Code> {
        self.searches.current
    }

    pub(super) fn search(&mut self, path: Move, request: Request) -> Stepped {
        let Target { site, name, .. } = request.target;
        let reference = self.reference(site);
        let node = Node::Search(self.searches.requests.intern(request));
        // What was selected before is given, and must not be made to fit the filter.
        let mask = self.search_mask(request.target);
        if self.waits_for_selections(&path, node, mask)? {
            return Ok(());
        }
        let Some(factors) = self.weights_of_name(&path, name, node)?.ready() else {
            return Ok(());
        };
        let Held::Items(items) = self.binding(&path, name).held else {
            return self.lack_requested(path, request);
        };
        if reference.filter.is_some() {
            return self.filter(path, request, items, factors);
        }
        let options = self.options(&path, request, items, factors)?;
        if options.is_empty() {
            return self.lack_requested(path, request);
        }
        for (group, factor) in options {
            let mut path = path.branch(factor, None);
            self.go_on_after(&mut path, request, Some((items, group)));
            self.open_suffixes(&mut path, request.target)?;
            self.go_to(path, Node::Pick(name, reference.take, Allowed::Only(group)))?;
        }
        Ok(())
    }

    fn search_mask(&self, target: Target) -> Mask {
        let reference = self.reference(target.site);
        let mut mask = self.effects.of_name(target.name);
        if reference.take == Take::Draw {
            mask.writes |= self.effects.usage(target.name).bit;
        }
        if let Some(filter) = reference.filter {
            for side in self.program.sides(filter.test) {
                mask = mask | self.effects.of_text(side);
            }
        }
        mask
    }

    fn lack_requested(&mut self, mut path: Move, request: Request) -> Stepped {
        self.go_on_after(&mut path, request, None);
        self.lack_item(path, request.target)
    }

    /// With `distinct`, the rest of the repeat depends on the item taken, and so is added only now.
    fn go_on_after(&mut self, path: &mut Move, request: Request, item: Option<(Id<Items>, u32)>) {
        if request.later == 0 {
            return;
        }
        let mut taken = self.searches.taken[request.taken].to_vec();
        if let Some((items, group)) = item {
            taken.push(self.spellings(items)[group as usize]);
            taken.sort_unstable_by_key(|text| text.index());
        }
        let taken = self.searches.taken.intern(taken.into());
        self.push_later_items(path, request.target, request.later, taken);
    }

    /// The groups that may be tried, with their chances.
    fn options(
        &mut self,
        path: &Move,
        request: Request,
        items: Id<Items>,
        factors: Option<Id<Factors>>,
    ) -> Result<Vec<(u32, Factor)>, Stop> {
        let name = request.target.name;
        if request.row.is_some() {
            return Ok(match self.offers(path, name, request.row, factors)? {
                Some(Allowed::Only(group)) => vec![(group, Factor::ONE)],
                Some(Allowed::Any | Allowed::Weighted(_)) | None => Vec::new(),
            });
        }
        let drawn = self.binding(path, name).drawn;
        let taken = self.searches.taken[request.taken].clone();
        let spellings = (!taken.is_empty()).then(|| self.spellings(items));
        let steps_per_taken = spellings
            .as_ref()
            .map_or(0, |all| all.len() / SPELLINGS_PER_STEP + 1);
        self.effort.spend(taken.len() * steps_per_taken)?;
        self.shares(items, factors, |machine, group| {
            let is_taken = |all: &Rc<[Text]>| taken.contains(&all[group as usize]);
            machine.worlds.drawn[drawn].binary_search(&group).is_ok()
                || spellings.as_ref().is_some_and(is_taken)
        })
    }

    fn filter(
        &mut self,
        path: Move,
        request: Request,
        items: Id<Items>,
        factors: Option<Id<Factors>>,
    ) -> Stepped {
        let Target { site, name, .. } = request.target;
        let take = self.reference(site).take;
        let situation = Situation {
            request: Request {
                later: 0,
                ..request
            },
            factors,
            world: path.point.world,
            aim: self.aim,
        };
        let passed = match self.searches.passed.get(&situation) {
            Some(known) => known.clone(),
            None => {
                let options = self.options(&path, request, items, factors)?;
                let passed = self.apart(site, |machine| {
                    machine.try_each(request.target, situation.world, &options)
                })?;
                self.searches.passed.insert(situation, passed.clone());
                passed
            }
        };
        if passed.is_empty() {
            let program = self.program;
            return self.fail(|| program.nothing_passes(site, name));
        }
        for one in passed.iter() {
            let mut path = path.branch(one.factor.clone(), Some(Note::Kept(name, take, one.text)));
            path.point.world = one.world;
            self.go_on_after(&mut path, request, Some((items, one.group)));
            self.open_suffixes(&mut path, request.target)?;
            self.print(path, &self.texts[one.text].clone())?;
        }
        Ok(())
    }

    /// Does work that takes steps of its own, in the middle of a step.
    fn apart<T>(
        &mut self,
        site: Code,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.searches.depth == 0 {
            self.searches.current = Some(site);
        } else if self.searches.depth == MAX_NESTED_FILTERS {
            return Err(self.effort.exhausted());
        }
        let moves = std::mem::take(&mut self.moves);
        self.searches.depth += 1;
        let outcome = work(self);
        self.searches.depth -= 1;
        self.moves = moves;
        if outcome.is_ok() && self.searches.depth == 0 {
            self.searches.current = None;
        }
        outcome
    }

    fn try_each(
        &mut self,
        target: Target,
        world: Id<World>,
        options: &[(u32, Factor)],
    ) -> Result<Rc<[Passed]>, Stop> {
        let take = self.reference(target.site).take;
        let cursor = self.lay_over(Id::FIRST, Layer::Private);
        let then = self.push(Rest::FIRST, Node::Tried(target.site));
        let mut chart = Chart::default();
        let mut tries = Vec::new();
        for (group, share) in options {
            let rest = self.push(then, Node::Pick(target.name, take, Allowed::Only(*group)));
            let ends = chart.solve(self, rest, Point { world, cursor }, u64::MAX)?;
            tries.extend(ends.into_iter().map(|end| (*group, share, end)));
        }
        let ends: Vec<u32> = tries.iter().map(|&(_, _, end)| end).collect();
        let chances = chances(&chart.forest, &ends, &mut self.effort)?;
        let ways = match self.aim {
            Aim::Count => chart.forest.ways_of_each(&ends, &mut self.effort)?,
            Aim::Texts | Aim::Bound => vec![Ways::ONE; ends.len()],
        };
        let mut passed = Vec::new();
        let mut failing = Chance::ZERO;
        for ((group, share, end), ways) in tries.into_iter().zip(ways) {
            let chance = share.chance * chances[end as usize];
            let point = chart.items[end as usize].point;
            let Some(candidate) = self.over(point.cursor) else {
                failing += chance;
                continue;
            };
            passed.push(Passed {
                group,
                text: candidate.text,
                world: point.world,
                factor: Factor {
                    chance,
                    ways: share.ways.times(&ways),
                },
            });
        }
        let passing: Chance = passed.iter().map(|one| one.factor.chance).sum();
        // A try may also meet an error, or never end.
        let not_failing = 1.0 - failing.to_f64();
        let whole = if not_failing - passing.to_f64() < ROUNDING_ERROR {
            passing
        } else {
            not_failing.into()
        };
        for one in &mut passed {
            one.factor.chance = one.factor.chance / whole;
        }
        Ok(passed.into())
    }

    /// The candidate's text is in the top layer, where it stays if it passes.
    pub(super) fn test_candidate(&mut self, mut path: Move, site: Code) -> Stepped {
        let (Some(filter), Some(candidate)) =
            (self.reference(site).filter, self.over(path.point.cursor))
        else {
            return Ok(());
        };
        if self.waits_to_bind(&path, Node::Tried(site), filter.it, OldValue::ComesBack)? {
            return Ok(());
        }
        let held = Held::Items(self.one_text(candidate.text));
        self.bind_for_now(&mut path, filter.it, held)?;
        self.test(path, site, filter.test, Asker::Filter)
    }

    /// All the tries that fail end at one point.
    pub(super) fn after_filter(&mut self, mut path: Move, holds: bool) -> Stepped {
        if !holds {
            path.rest = Rest::FIRST;
            path.point = Point {
                world: Id::FIRST,
                cursor: Id::FIRST,
            };
        }
        self.go(path)
    }
}
