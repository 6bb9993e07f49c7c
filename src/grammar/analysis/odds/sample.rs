//! Estimates the odds from runs of the engine, when they cannot be worked out.

use hashbrown::HashMap;

use super::{Basis, Numbers, Odds, Outcome, sometimes};
use crate::grammar::analysis::maths::Chance;
use crate::grammar::analysis::{Question, cost, whole_number};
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
    let mut counts = HashMap::<String, u64>::new();
    let mut failure = None;
    let mut runs = 0;
    let mut steps = 0;
    let parts = if program.end().index() > LARGE_PROGRAM_OPS {
        8
    } else {
        2
    };
    let allowance = (limits.max_steps / parts).clamp(MIN_STEPS, MAX_STEPS);
    while runs < MAX_RUNS && steps < allowance {
        state.roll_back(program, fresh);
        engine.output.truncate(0);
        let mut context = Context {
            program,
            state: &mut state,
            generator: &mut question.seed.run(runs),
            limits,
        };
        runs += 1;
        let finished = question.tasks.iter().all(|task| {
            context.state.reach_step(task.step);
            let mark = context.state.mark();
            let generator = context.generator.clone();
            let outcome = engine.evaluate(&mut context, task.line.code, None);
            steps += 1 + std::mem::take(&mut engine.steps);
            engine.output.push(if task.prints { b"\n" } else { b"" });
            let Err(fault) = outcome else { return true };
            // Dice that run into the limit are not among the engine's steps.
            steps += if let Fault::Stopped(Stop::Steps(limit)) = fault {
                limit.min(MAX_STEPS)
            } else if let Fault::Stopped(_) = fault {
                MAX_STEPS
            } else {
                cost::FAILED_RUN
            };
            context.state.roll_back(program, mark);
            *context.generator = generator;
            failure.get_or_insert_with(|| fault.explain(&mut context, task.line));
            false
        });
        if limits.interrupted() {
            return Err(Stop::Interrupted.diagnostic(""));
        }
        if finished {
            let text = engine.output.text_from(0);
            steps += cost::copy(text.len()) as u64;
            *counts
                .entry_ref(text.strip_suffix('\n').unwrap_or(text))
                .or_default() += 1;
        }
    }
    if counts.is_empty()
        && let Some(error) = failure
    {
        return Err(error);
    }
    let outcomes: Vec<Outcome> = counts
        .into_iter()
        .map(|(text, count)| Outcome {
            text,
            chance: Chance::ratio(count, runs),
        })
        .collect();
    let numbers: Option<Vec<_>> = outcomes
        .iter()
        .map(|outcome| Some((whole_number(&outcome.text)?, outcome.chance)))
        .collect();
    let odds = Odds::of(
        outcomes,
        top,
        Basis::Sampled(runs),
        numbers.map(Numbers::new),
    );
    Ok(Odds {
        warning: failure.map(sometimes),
        ..odds
    })
}
