//! Steers the engine itself through every sequence of choices, one after another.
//!
//! A run ends where a filter rejects a try. The other runs that began that try then share its chance.

use std::collections::BTreeMap;

use super::{Unchecked, is_near, limits};
use crate::chance::dice::{Dice, Term, Throw, count_of_dice};
use crate::chance::{Generator, Number};
use crate::grammar::engine::{
    ChoiceId, Chooser, Context, Decision, Engine, Guide, Moment, Offer, Pause, Tracer,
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
    /// That of the option taken.
    chance: f64,
}

/// The choices of one run: the option taken in each, and its chance.
struct Run {
    taken: Vec<usize>,
    chances: Vec<f64>,
}

/// For the choices that lead up to a filter's try, the chance that the try is rejected.
type Rejections = BTreeMap<Vec<usize>, f64>;

impl Run {
    /// Of its choices from `first` on, given that no try which begins at `tries_from` or later is rejected.
    fn chance(&self, first: usize, tries_from: usize, rejections: &Rejections) -> f64 {
        let tries =
            (tries_from..self.taken.len()).filter_map(|end| rejections.get(&self.taken[..end]));
        let passing: f64 = tries.map(|rejected| 1.0 - rejected).product();
        self.chances[first..].iter().product::<f64>() / passing
    }
}

/// Makes the choices of one run after another, depth first.
#[derive(Default)]
struct Exhaustive {
    choices: Vec<Choice>,
    /// How many of them the present run has made.
    made: usize,
    /// How many it had made before each of the present line's choices, as the engine numbers those.
    made_before: Vec<usize>,
    /// How many it had made before the try that was rejected.
    rejected: Option<usize>,
}

impl Exhaustive {
    fn take<T: Copy>(&mut self, options: &[(T, f64)]) -> T {
        if self.made == self.choices.len() {
            self.choices.push(Choice {
                taken: 0,
                options: options.len(),
                chance: 1.0,
            });
        }
        let (option, chance) = options[self.choices[self.made].taken];
        self.choices[self.made].chance = chance;
        self.made += 1;
        option
    }

    fn begin(&mut self, moment: Moment) {
        self.made_before.truncate(moment.id);
        self.made_before.push(self.made);
    }

    fn run(&self) -> Run {
        Run {
            taken: self.choices.iter().map(|choice| choice.taken).collect(),
            chances: self.choices.iter().map(|choice| choice.chance).collect(),
        }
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
        self.begin(offer.moment);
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

    fn reject(&mut self, first: ChoiceId) -> Result<(), Pause> {
        self.rejected = Some(self.made_before[first]);
        Err(Pause)
    }

    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<Number>>, Pause> {
        self.begin(moment);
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
    let plan = Plan::new(grammar);
    let mut chooser = Exhaustive::default();
    let mut finished = Vec::new();
    let mut rejected = Vec::new();
    for _ in 0..MAX_WAYS {
        match (text_of_run(grammar, &plan, &mut chooser), chooser.rejected) {
            (Some(text), _) => finished.push((text, chooser.run())),
            (None, Some(first)) => rejected.push((first, chooser.run())),
            (None, None) => return Err(Unchecked::RunFails),
        }
        if !chooser.advance() {
            return weigh(&finished, rejected);
        }
    }
    Err(Unchecked::TooManyWays)
}

fn text_of_run(grammar: &Grammar, plan: &Plan, chooser: &mut Exhaustive) -> Option<String> {
    let mut engine = Engine::default();
    let mut state = plan.start(&grammar.program);
    let mut lines = Vec::new();
    chooser.made = 0;
    chooser.rejected = None;
    for task in &plan.tasks {
        state.reach_step(task.step);
        engine.output.truncate(0);
        let mut context = Context {
            program: &grammar.program,
            state: &mut state,
            generator: &mut Generator::from_key(0),
            limits: &limits(MAX_STEPS_PER_LINE),
        };
        let guide = Guide {
            chooser,
            tracer: &mut Tracer::new(task.line),
        };
        let outcome = engine.evaluate(&mut context, task.line.code, Some(guide));
        outcome.ok()?;
        lines.extend(task.prints.then(|| engine.output.text_from(0).to_owned()));
    }
    Some(lines.join("\n"))
}

fn weigh(finished: &[(String, Run)], mut rejected: Vec<(usize, Run)>) -> Result<Truth, Unchecked> {
    let mut rejections = Rejections::new();
    // A try's chances depend on those of the tries inside it.
    rejected.sort_by_key(|&(first, _)| std::cmp::Reverse(first));
    for (first, run) in rejected {
        let chance = run.chance(first, first + 1, &rejections);
        let total = rejections.entry(run.taken[..first].to_vec()).or_default();
        *total += chance;
        if is_near(*total, 1.0) {
            return Err(Unchecked::RunFails);
        }
    }
    let mut chances = BTreeMap::new();
    for (text, run) in finished {
        *chances.entry(text.clone()).or_default() += run.chance(0, 0, &rejections);
    }
    let ways = finished.len() as u64;
    Ok(Truth { chances, ways })
}
