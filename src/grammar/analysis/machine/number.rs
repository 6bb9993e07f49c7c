//! Dice, and the numbers of counts and rows.

use std::borrow::Cow;
use std::rc::Rc;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::stack::{Target, Undo};
use super::{Aim, Machine, Move, Node, Note, Rest, Stepped, Text};
use crate::chance::dice::Dice;
use crate::grammar::analysis::Expected;
use crate::grammar::analysis::maths::{Chance, Factor, Totals, Ways, throws, totals};
use crate::grammar::program::{Action, Code, DiceId};
use crate::source::limits::Stop;

/// A larger number in the target is taken to be beyond any exploding die.
const MAX_REACH: i64 = 2000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Thrown {
    Written(DiceId),
    Computed(Text),
}

/// How much needs to be known of some dice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Detail {
    Chances,
    ChancesAndWays,
    /// One entry for them all: the likeliest total, and all the ways.
    Summary,
}

type Spread = Rc<[(i64, Factor)]>;

#[derive(Default)]
pub(super) struct Throws {
    /// None for text that is not dice.
    known: HashMap<(Thrown, Detail), Option<Spread>>,
    chances: HashMap<Thrown, Rc<Totals<Chance>>>,
    reach: Option<i64>,
}

impl Machine<'_> {
    pub(super) fn after_number(&mut self, mut path: Move, target: Target, undo: Undo) -> Stepped {
        let thrown = Thrown::Computed(self.close(&mut path));
        let Some(spread) = self.spread(target.site, thrown, true)? else {
            return self.give_up(path, target.site, undo);
        };
        spread.iter().try_for_each(|(total, factor)| {
            let note = (spread.len() > 1).then_some(Note::Total(target.site, *total));
            self.go_to(
                Move {
                    factor: factor.clone(),
                    note,
                    ..path.clone()
                },
                Node::Lend(target, *total, 0),
            )
        })
    }

    pub(super) fn after_computed_dice(
        &mut self,
        mut path: Move,
        site: Code,
        undo: Undo,
    ) -> Stepped {
        let thrown = Thrown::Computed(self.close(&mut path));
        match self.spread(site, thrown, !self.is_deaf(path.point.cursor))? {
            Some(_) => self.print_total(path, site, thrown),
            None => self.give_up(path, site, undo),
        }
    }

    pub(super) fn print_total(&mut self, path: Move, site: Code, thrown: Thrown) -> Stepped {
        let spread = self
            .spread(site, thrown, !self.is_deaf(path.point.cursor))?
            .unwrap_or_default();
        let fitting: Vec<usize> = match (
            self.position(path.point.cursor),
            spread.first(),
            spread.last(),
        ) {
            (Some(at), Some(low), Some(high)) if spread.len() > 1 => {
                let target = self.frontier.target.clone();
                let ahead = &target[at..];
                let numbers = (1..=20)
                    .filter_map(|end| ahead.get(..end))
                    .filter_map(|digits| {
                        digits
                            .parse::<i64>()
                            .ok()
                            .filter(|number| number.to_string() == digits)
                    });
                self.frontier
                    .reach(at, || Some(Expected::Number(low.0, high.0)));
                numbers
                    .filter_map(|number| spread.binary_search_by_key(&number, |it| it.0).ok())
                    .collect()
            }
            _ => (0..spread.len()).collect(),
        };
        for (total, factor) in fitting.into_iter().map(|index| &spread[index]) {
            self.effort.spend(4)?;
            let note = Some(Note::Total(site, *total));
            self.say(
                Move {
                    factor: factor.clone(),
                    note,
                    ..path.clone()
                },
                &total.to_string(),
            )?;
        }
        Ok(())
    }

    /// The totals, if the whole question is one throw of dice.
    pub(crate) fn lone_dice(&mut self) -> Result<Option<Vec<(i64, Chance)>>, Stop> {
        let Some((Node::Act(site), _)) = self.top(self.start).filter(|top| top.1 == Rest::FIRST)
        else {
            return Ok(None);
        };
        let (Action::Dice(id), 1) = (
            self.program.site(site).action,
            self.program.walk(site).count(),
        ) else {
            return Ok(None);
        };
        let spread = self.spread(site, Thrown::Written(id), true)?;
        Ok(spread.map(|spread| {
            spread
                .iter()
                .map(|(total, factor)| (*total, factor.chance))
                .collect()
        }))
    }

    fn spread(
        &mut self,
        site: Code,
        thrown: Thrown,
        is_heard: bool,
    ) -> Result<Option<Spread>, Stop> {
        let detail = match self.aim {
            Aim::Texts | Aim::Bound => Detail::Chances,
            Aim::Count if is_heard => Detail::ChancesAndWays,
            Aim::Count => Detail::Summary,
        };
        if let Some(known) = self.throws.known.get(&(thrown, detail)) {
            return Ok(known.clone());
        }
        let dice = match thrown {
            Thrown::Written(id) => Some(Cow::Borrowed(self.program.dice(id))),
            Thrown::Computed(text) => {
                self.effort.spend(8 + self.texts[text].len())?;
                Dice::parse(&self.texts[text]).map(Cow::Owned)
            }
        };
        self.throwing = Some(site);
        let spread = dice
            .map(|dice| self.work_out_dice(site, thrown, &dice, detail))
            .transpose()?;
        self.throwing = None;
        self.throws.known.insert((thrown, detail), spread.clone());
        Ok(spread)
    }

    fn work_out_dice(
        &mut self,
        site: Code,
        thrown: Thrown,
        dice: &Dice,
        detail: Detail,
    ) -> Result<Spread, Stop> {
        let numbers = self
            .frontier
            .target
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|digits| digits.parse().ok());
        let reach = *self.throws.reach.get_or_insert_with(|| {
            numbers
                .filter(|&number| number <= MAX_REACH)
                .max()
                .unwrap_or(0)
        });
        let known = match self.throws.chances.entry(thrown) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new
                .insert(totals(dice, reach, &mut self.effort)?.into())
                .clone(),
        };
        let each = &known.each;
        let error = known.error;
        self.fault = self.fault.or(error.map(|error| (site, error)));
        self.effort.spend(each.len())?;
        let mut ways = || {
            totals::<Ways>(dice, reach, &mut self.effort)
                .map(|totals| totals.each.into_iter().map(|it| it.1))
        };
        let entry = |&(total, chance): &(i64, Chance), ways| (total, Factor { chance, ways });
        Ok(match detail {
            Detail::Chances => each.iter().map(|it| entry(it, Ways::ONE)).collect(),
            Detail::ChancesAndWays => each
                .iter()
                .zip(ways()?)
                .map(|(it, ways)| entry(it, ways))
                .collect(),
            Detail::Summary => {
                let all = match throws(dice).filter(|_| error.is_none()) {
                    Some(all) => all,
                    None => ways()?.fold(Ways::ZERO, |sum, ways| sum.plus(&ways)),
                };
                each.iter()
                    .max_by_key(|it| it.1)
                    .map(|it| entry(it, all))
                    .into_iter()
                    .collect()
            }
        })
    }
}
