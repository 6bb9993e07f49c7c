//! Dice, and the numbers of counts and rows.

use std::borrow::Cow;
use std::rc::Rc;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::stack::{Target, Undo};
use super::{Aim, Machine, Move, Node, Note, Rest, Stepped, Text};
use crate::chance::Number;
use crate::chance::dice::Dice;
use crate::grammar::analysis::Expected;
use crate::grammar::analysis::cost;
use crate::grammar::analysis::maths::{Chance, Factor, Totals, Ways, throws, totals};
use crate::grammar::program::{Action, Code, DiceId};
use crate::source::limits::Stop;

/// A larger number in the target is taken to be beyond any exploding die.
const MAX_EXPLODED_TOTAL: i64 = 2000;
/// The length of `i64::MIN` with a point and all the places that a number can have.
const MAX_TOTAL_CHARS: usize = 39;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Thrown {
    Written(DiceId),
    Computed(Text),
    /// The text of a count or a row, which must be whole.
    Counted(Text),
}

/// How much needs to be known of some dice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Detail {
    Chances,
    ChancesAndWays,
    /// One entry for them all: the likeliest total, and all the ways.
    Summary,
}

type Distribution = Rc<[(Number, Factor)]>;

#[derive(Default)]
pub(super) struct Throws {
    /// None for text that is not dice.
    known: HashMap<(Thrown, Detail), Option<Distribution>>,
    chances: HashMap<Thrown, Rc<Totals<Chance>>>,
    /// The highest total that the target may need.
    reach: Option<i64>,
}

impl Machine<'_> {
    pub(super) fn after_number(&mut self, mut path: Move, target: Target, undo: Undo) -> Stepped {
        let thrown = Thrown::Counted(self.close(&mut path));
        let Some(distribution) = self.distribution(target.site, thrown, self.full_detail())? else {
            return self.give_up(path, target.site, undo);
        };
        for (total, factor) in distribution.iter() {
            let note = (distribution.len() > 1).then_some(Note::Total(target.site, *total));
            self.go_to(
                path.branch(factor.clone(), note),
                Node::Parameters {
                    target,
                    number: total.floor(),
                    done: 0,
                },
            )?;
        }
        Ok(())
    }

    pub(super) fn after_computed_dice(
        &mut self,
        mut path: Move,
        site: Code,
        undo: Undo,
    ) -> Stepped {
        let thrown = Thrown::Computed(self.close(&mut path));
        match self.distribution(site, thrown, self.printed_detail(&path))? {
            Some(_) => self.print_total(path, site, thrown),
            None => self.give_up(path, site, undo),
        }
    }

    /// The totals of a multiplier's text. None if it is not dice.
    pub(super) fn decimal_totals(
        &mut self,
        site: Code,
        text: Text,
    ) -> Result<Option<Distribution>, Stop> {
        self.distribution(site, Thrown::Computed(text), self.full_detail())
    }

    pub(super) fn print_total(&mut self, path: Move, site: Code, thrown: Thrown) -> Stepped {
        let distribution = self
            .distribution(site, thrown, self.printed_detail(&path))?
            .unwrap_or_default();
        let fitting = match self.position(path.point.cursor) {
            Some(at) if distribution.len() > 1 => self.totals_at(at, &distribution),
            _ => (0..distribution.len()).collect(),
        };
        for index in fitting {
            let (total, factor) = &distribution[index];
            self.effort.spend(cost::PRINT_TOTAL)?;
            let note = Some(Note::Total(site, *total));
            self.print(path.branch(factor.clone(), note), &total.to_string())?;
        }
        Ok(())
    }

    /// The indices of the totals that the target may go on with from this byte.
    fn totals_at(&mut self, at: usize, distribution: &Distribution) -> Vec<usize> {
        let (low, _) = distribution[0];
        let (high, _) = distribution[distribution.len() - 1];
        self.frontier
            .reach(at, || Some(Expected::Number(low.floor(), high.ceil())));
        let ahead = &self.frontier.target[at..];
        let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"-.".contains(byte);
        let length = ahead
            .bytes()
            .take(MAX_TOTAL_CHARS)
            .take_while(is_numeric)
            .count();
        let printed = |text: &str| Number::parse(text).filter(|number| number.to_string() == text);
        (1..=length)
            .filter_map(|end| printed(&ahead[..end]))
            .filter_map(|number| {
                distribution
                    .binary_search_by_key(&number, |&(total, _)| total)
                    .ok()
            })
            .collect()
    }

    /// The totals, if the whole question is one throw of dice and they are all whole.
    pub(crate) fn lone_dice(&mut self) -> Result<Option<Vec<(i64, Chance)>>, Stop> {
        let Some((Node::Act(site), below)) = self.top(self.start) else {
            return Ok(None);
        };
        // This is only a short cut, and any other action takes the usual way.
        let Action::Dice(id) = self.program.site(site).action else {
            return Ok(None);
        };
        if below != Rest::FIRST || self.program.walk(site).count() > 1 {
            return Ok(None);
        }
        let distribution = self.distribution(site, Thrown::Written(id), self.full_detail())?;
        Ok(distribution.and_then(|distribution| {
            distribution
                .iter()
                .map(|(total, factor)| Some((total.whole()?, factor.chance)))
                .collect()
        }))
    }

    fn full_detail(&self) -> Detail {
        match self.aim {
            Aim::Texts | Aim::Bound => Detail::Chances,
            Aim::Count => Detail::ChancesAndWays,
        }
    }

    /// For counting, totals that are discarded need not be told apart.
    fn printed_detail(&self, path: &Move) -> Detail {
        if self.aim == Aim::Count && self.discards(path.point.cursor) {
            Detail::Summary
        } else {
            self.full_detail()
        }
    }

    /// None for text that is not dice.
    fn distribution(
        &mut self,
        site: Code,
        thrown: Thrown,
        detail: Detail,
    ) -> Result<Option<Distribution>, Stop> {
        if let Some(known) = self.throws.known.get(&(thrown, detail)) {
            return Ok(known.clone());
        }
        let dice = match thrown {
            Thrown::Written(id) => Some(Cow::Borrowed(self.program.dice(id))),
            Thrown::Computed(text) | Thrown::Counted(text) => {
                self.effort
                    .spend(cost::parse_dice(self.texts[text].len()))?;
                let parse = if thrown == Thrown::Counted(text) {
                    Dice::parse_whole
                } else {
                    Dice::parse
                };
                parse(&self.texts[text]).map(Cow::Owned)
            }
        };
        self.current_dice = Some(site);
        let distribution = dice
            .map(|dice| self.work_out_dice(site, thrown, &dice, detail))
            .transpose()?;
        self.current_dice = None;
        self.throws
            .known
            .insert((thrown, detail), distribution.clone());
        Ok(distribution)
    }

    fn work_out_dice(
        &mut self,
        site: Code,
        thrown: Thrown,
        dice: &Dice,
        detail: Detail,
    ) -> Result<Distribution, Stop> {
        let numbers = self
            .frontier
            .target
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|digits| digits.parse().ok());
        let reach = *self.throws.reach.get_or_insert_with(|| {
            numbers
                .filter(|&number| number <= MAX_EXPLODED_TOTAL)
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
                .map(|totals| totals.each.into_iter().map(|(_, ways)| ways))
        };
        let entry = |&(total, chance): &(Number, Chance), ways| (total, Factor { chance, ways });
        Ok(match detail {
            Detail::Chances => each.iter().map(|total| entry(total, Ways::ONE)).collect(),
            Detail::ChancesAndWays => each
                .iter()
                .zip(ways()?)
                .map(|(total, ways)| entry(total, ways))
                .collect(),
            Detail::Summary => {
                let all = match throws(dice).filter(|_| error.is_none()) {
                    Some(all) => all,
                    None => ways()?.fold(Ways::ZERO, |sum, ways| sum.plus(&ways)),
                };
                each.iter()
                    .max_by_key(|&&(_, chance)| chance)
                    .map(|total| entry(total, all))
                    .into_iter()
                    .collect()
            }
        })
    }
}
