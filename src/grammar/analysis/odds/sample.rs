//! Estimates the odds from runs of the engine, when they cannot be worked out.

use hashbrown::HashMap;

use super::{Basis, Odds, Outcome, sometimes};
use crate::grammar::analysis::maths::Chance;
use crate::grammar::analysis::{Question, cost};
use crate::grammar::engine::{Context, Engine, Fault};
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};

const MAX_RUNS: u64 = 100_000;
/// No run is started once the runs so far have taken half the step limit, kept within these bounds.
const MIN_STEPS: u64 = 100_000;
const MAX_STEPS: u64 = 5_000_000;
/// A program with more ops than this does not fit the cache, and gets a quarter of the steps.
const LARGE_PROGRAM_OPS: usize = 50_000;

pub(super) fn sample(
    question: &Question<'_>,
    top: usize,
    limits: &Limits,
) -> Result<Odds, Diagnostic> {
    let program = question.program;
    let mut state = question.state.clone();
    let mut engine = Engine::default();
    let fresh = state.mark();
    let parts = if program.end().index() > LARGE_PROGRAM_OPS {
        8
    } else {
        2
    };
    let mut tally = Tally::new(limits.max_steps / parts);
    while let Some(run) = tally.next_run() {
        state.roll_back(fresh);
        engine.output.truncate(0);
        let mut context = Context {
            program,
            state: &mut state,
            generator: &mut question.seed.run(run),
            limits,
        };
        let finished = question.tasks.iter().all(|task| {
            context.state.reach_step(task.step);
            let mark = context.state.mark();
            let generator = context.generator.clone();
            let outcome = engine.evaluate(&mut context, task.line.code, None);
            tally.steps += 1 + std::mem::take(&mut engine.steps);
            engine.output.push(if task.prints { b"\n" } else { b"" });
            let Err(fault) = outcome else { return true };
            // Dice that run into the limit are not among the engine's steps.
            tally.steps += if let Fault::Stopped(Stop::Steps(limit)) = fault {
                limit.min(MAX_STEPS)
            } else if let Fault::Stopped(_) = fault {
                MAX_STEPS
            } else {
                cost::FAILED_RUN
            };
            context.state.roll_back(mark);
            *context.generator = generator;
            tally
                .failure
                .get_or_insert_with(|| fault.explain(&mut context, task.line));
            false
        });
        if limits.interrupted() {
            return Err(Stop::Interrupted.diagnostic(""));
        }
        if finished {
            let text = engine.output.text_from(0);
            tally.steps += cost::copy(text.len()) as u64;
            tally.count(text);
        }
    }
    tally.into_odds(top)
}

/// How often each text has come up in the runs so far.
pub(crate) struct Tally {
    counts: HashMap<String, u64>,
    runs: u64,
    allowance: u64,
    /// What the runs have taken.
    pub(crate) steps: u64,
    /// That of the first run that gave no text.
    pub(crate) failure: Option<Diagnostic>,
}

impl Tally {
    pub(crate) fn new(allowance: u64) -> Self {
        Self {
            counts: HashMap::new(),
            runs: 0,
            allowance: allowance.clamp(MIN_STEPS, MAX_STEPS),
            steps: 0,
            failure: None,
        }
    }

    /// The number of the next run, unless there have been enough.
    pub(crate) fn next_run(&mut self) -> Option<u64> {
        (self.runs < MAX_RUNS && self.steps < self.allowance).then(|| {
            self.runs += 1;
            self.runs - 1
        })
    }

    /// The last line break is no part of a result.
    pub(crate) fn count(&mut self, lines: &str) {
        let text = lines.strip_suffix('\n').unwrap_or(lines);
        *self.counts.entry_ref(text).or_default() += 1;
    }

    pub(crate) fn into_odds(self, top: usize) -> Result<Odds, Diagnostic> {
        if self.counts.is_empty()
            && let Some(error) = self.failure
        {
            return Err(error);
        }
        let outcomes = self.counts.into_iter().map(|(text, count)| Outcome {
            text,
            chance: Chance::ratio(count, self.runs),
        });
        Ok(Odds {
            warning: self.failure.map(sometimes),
            ..Odds::of_all(outcomes.collect(), top, Basis::Sampled(self.runs))
        })
    }
}
