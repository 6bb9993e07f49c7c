//! Counts the ways, and tells for any run how likely its likeliest way to finish is.

use hashbrown::HashMap;

use crate::grammar::analysis::chart::Chart;
use crate::grammar::analysis::cost;
use crate::grammar::analysis::machine::{Aim, Machine, Point, Rest};
use crate::grammar::analysis::maths::{Chance, Likeliest, Ways};
use crate::intern::Id;
use crate::source::limits::Stop;

pub(super) struct Counting {
    pub(super) ways: Ways,
    chart: Chart,
    likeliest: Likeliest,
    best: HashMap<(Rest, Point), Chance>,
}

impl Counting {
    pub(super) fn new(machine: &mut Machine<'_>) -> Result<Self, Stop> {
        let mut chart = Chart::default();
        let start = Point {
            world: Id::FIRST,
            cursor: Id::FIRST,
        };
        let ends = machine.with_aim(Aim::Count, |machine| {
            chart.solve(machine, machine.start, start, 0)
        })?;
        let ways = chart.forest.ways(&ends, &mut machine.effort)?;
        Ok(Self {
            ways,
            chart,
            likeliest: Likeliest::default(),
            best: HashMap::new(),
        })
    }

    /// After an error it is of no more use.
    pub(super) fn best(
        &mut self,
        machine: &mut Machine<'_>,
        rest: Rest,
        point: Point,
    ) -> Result<Chance, Stop> {
        machine.with_aim(Aim::Count, |machine| {
            let wanted = (rest, machine.canonicalise(point)?);
            let mut waiting = vec![wanted];
            while let Some(&(rest, point)) = waiting.last() {
                if self.best.contains_key(&(rest, point)) {
                    waiting.pop();
                } else if let Some(best) = self.work_out(machine, rest, point, &mut waiting)? {
                    self.best.insert((rest, point), best);
                }
            }
            Ok(self.best[&wanted])
        })
    }

    /// The top node's best times that of the rest. None if some of the latter had to be added to `waiting`.
    fn work_out(
        &mut self,
        machine: &mut Machine<'_>,
        rest: Rest,
        point: Point,
        waiting: &mut Vec<(Rest, Point)>,
    ) -> Result<Option<Chance>, Stop> {
        let Some((node, below)) = machine.top(rest) else {
            return Ok(Some(Chance::ONE));
        };
        let alone = machine.push(Rest::FIRST, node);
        let ends = self
            .chart
            .solve(machine, alone, point, machine.live(below))?;
        machine.effort.spend(cost::likeliest_ends(ends.len()))?;
        self.likeliest
            .solve(&self.chart.forest, ends.iter().copied());
        let known = waiting.len();
        let mut best = Chance::ZERO;
        for end in ends {
            let after = (below, self.chart.items[end as usize].point);
            match self.best.get(&after) {
                Some(&after) => best = best.max(self.likeliest.chance(end) * after),
                None => waiting.push(after),
            }
        }
        Ok((waiting.len() == known).then_some(best))
    }
}
