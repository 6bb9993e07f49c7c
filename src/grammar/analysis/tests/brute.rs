//! Steers the engine itself through every sequence of choices, one after another.

use std::collections::BTreeMap;

use super::{Unchecked, limits};
use crate::chance::dice::{Dice, Term, Throw, count_of_dice};
use crate::chance::{Generator, Number};
use crate::grammar::engine::{
    Chooser, Context, Decision, Engine, Guide, Moment, Offer, Pause, Tracer,
};
use crate::grammar::{Grammar, Plan};

const MAX_WAYS: u64 = 200;
const MAX_STEPS_PER_LINE: u64 = 300;

pub(super) struct Truth {
    pub(super) chances: BTreeMap<String, f64>,
    pub(super) ways: u64,
}

impl Truth {
    pub(super) fn chance(&self, text: &str) -> f64 {
        self.chances.get(text).copied().unwrap_or_default()
    }
}

struct Choice {
    taken: usize,
    options: usize,
}

/// Makes the choices of one run after another, depth first.
#[derive(Default)]
struct Exhaustive {
    choices: Vec<Choice>,
    /// How many of them the present run has made, and their chance.
    made: usize,
    chance: f64,
}

impl Exhaustive {
    fn take<T: Copy>(&mut self, options: &[(T, f64)]) -> T {
        if self.made == self.choices.len() {
            self.choices.push(Choice {
                taken: 0,
                options: options.len(),
            });
        }
        let (option, chance) = options[self.choices[self.made].taken];
        self.made += 1;
        self.chance *= chance;
        option
    }

    /// Moves on to the next run. False if there is none.
    fn advance(&mut self) -> bool {
        while let Some(last) = self.choices.last_mut() {
            last.taken += 1;
            if last.taken < last.options {
                return true;
            }
            self.choices.pop();
        }
        false
    }
}

impl Chooser for Exhaustive {
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        _: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause> {
        let chance = |item| {
            if offer.row.is_some() {
                1.0
            } else {
                offer.contents.chance(item)
            }
        };
        let allowed = (0..offer.contents.len()).filter(|&item| offer.allows(item));
        Ok(Some(Decision::plain(self.take(
            &allowed.map(|item| (item, chance(item))).collect::<Vec<_>>(),
        ))))
    }

    fn throw(&mut self, _: Moment, dice: &Dice) -> Result<Decision<Option<Number>>, Pause> {
        let mut stack: Vec<Number> = Vec::new();
        for term in dice.terms() {
            let mut pop = || stack.pop().unwrap();
            let value = match *term {
                Term::Number(number) => Ok(number.into()),
                Term::Decimal(number) => Ok(number),
                Term::Unary(operation) => operation.apply(pop()),
                Term::Apply(operation) => {
                    let right = pop();
                    operation.apply(pop(), right)
                }
                Term::Throw(throw) => {
                    let count = count_of_dice(pop()).map_err(|_| Pause)?;
                    Ok(self.throw_each(&throw, count)?.into())
                }
                Term::Error(error) => Err(error),
            };
            stack.push(value.map_err(|_| Pause)?);
        }
        Ok(Decision::plain(stack.pop().map(Number::as_printed)))
    }
}

impl Exhaustive {
    fn throw_each(&mut self, throw: &Throw, count: u64) -> Result<i64, Pause> {
        if count >= 8 || throw.sides > 36 || throw.explodes || throw.check().is_err() {
            return Err(Pause);
        }
        let can_rest = |face: &i64| throw.skipped().is_none_or(|skipped| !skipped.has(*face));
        let faces: Vec<i64> = (0..throw.sides).filter(can_rest).collect();
        let faces: Vec<_> = faces
            .iter()
            .map(|&face| (face, 1.0 / faces.len() as f64))
            .collect();
        let mut shown = Vec::new();
        for _ in 0..count {
            let mut face = self.take(&faces);
            if throw.reroll.is_some_and(|reroll| reroll.has(face)) {
                face = self.take(&faces);
            }
            shown.push(throw.shown(face));
        }
        shown.sort_unstable();
        if throw.keep.prefers_high() {
            shown.reverse();
        }
        shown.truncate(throw.keep.of(shown.len()));
        Ok(shown.into_iter().map(|shown| throw.score(shown)).sum())
    }
}

pub(super) fn enumerate(grammar: &Grammar) -> Result<Truth, Unchecked> {
    let program = &grammar.program;
    let plan = Plan::new(grammar);
    let limits = limits(MAX_STEPS_PER_LINE);
    let mut truth = Truth {
        chances: BTreeMap::new(),
        ways: 0,
    };
    let mut chooser = Exhaustive::default();
    let mut engine = Engine::default();
    while truth.ways < MAX_WAYS {
        let mut state = plan.start.clone();
        let mut lines = Vec::new();
        chooser.made = 0;
        chooser.chance = 1.0;
        for task in &plan.tasks {
            state.reach_step(task.step);
            engine.output.truncate(0);
            let mut context = Context {
                program,
                state: &mut state,
                generator: &mut Generator::from_key(0),
                limits: &limits,
            };
            let guide = Guide {
                chooser: &mut chooser,
                tracer: &mut Tracer::new(task.line),
            };
            engine
                .evaluate(&mut context, task.line.code, Some(guide))
                .map_err(|_| Unchecked::RunFails)?;
            lines.extend(task.prints.then(|| engine.output.text_from(0).to_owned()));
        }
        *truth.chances.entry(lines.join("\n")).or_default() += chooser.chance;
        truth.ways += 1;
        if !chooser.advance() {
            return Ok(truth);
        }
    }
    Err(Unchecked::TooManyWays)
}
