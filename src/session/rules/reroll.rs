//! `:reroll` and `:pick`: the last run is traced, and made again with some choices changed.

use super::RulesSession;
use super::listing::numbered_items;
use super::locks::{Marks, held_choices};
use super::roll::Succession;
use super::session_state::Roll;
use crate::rules::{Choices, Job, Trace};
use crate::session::reply::StepQuestion;
use crate::session::{Command, Context, choice_number, locking};
use crate::source::Diagnostic;
use crate::source::limits::Limits;
use crate::source::wording::{count, quoted};

/// How often to try for a different result.
const MAX_TRIES: usize = 60;
/// The rewrites after which to stop trying.
const MAX_RETRY_REWRITES: usize = 500_000;

impl RulesSession {
    pub(in crate::session) fn reroll(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        if argument.is_empty() {
            return self.again(command, context);
        }
        let roll = self.last_roll()?;
        let trace = self.trace(&roll, context.limits)?;
        let branches = named(&trace, argument)?;
        // A branch with no choice of its own can roll what it had before, so try a few times.
        let job = self.past_job(&roll)?;
        let held = held_choices(&roll.locks);
        for _ in 0..tries_for(&trace) {
            let mut given = trace.rerolled(&branches, context.generator);
            given.extend(&held);
            let after = job.trace(&given, context.generator, context.limits)?;
            if !after.says_the_same(&trace) && roll.keeps_locks_in(&after) {
                return self.revise(&roll, &trace, after.choices(), context);
            }
        }
        self.revise(&roll, &trace, trace.choices(), context)?;
        let marks = Marks::of(&roll.locks, &trace);
        if branches.iter().any(|&branch| marks.on(branch).is_some()) {
            context.reply.remark(locking::stays(&quoted(argument)));
        } else {
            context.reply.remark(choice_number::NOTHING_ELSE);
        }
        Ok(())
    }

    pub(in crate::session) fn pick(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (choice, item) = command.choice_and_item::<usize>()?;
        let roll = self.last_roll()?;
        let trace = self.trace(&roll, context.limits)?;
        let branch = numbered(&trace, choice)?;
        let items = trace.item(branch).1;
        if !(1..=items).contains(&item) {
            let message = format!(
                "choice {choice} has {}, so it cannot take item {item}",
                count(items, "item")
            );
            return Err(Diagnostic::error("usage", message));
        }
        let mut given = trace.picked(branch, item - 1);
        if roll.locks.is_empty() {
            return self.revise(&roll, &trace, given, context);
        }
        if Marks::of(&roll.locks, &trace).on(branch).is_none() {
            given.extend(&held_choices(&roll.locks));
            let job = self.past_job(&roll)?;
            for _ in 0..tries_for(&trace) {
                let after = job.trace(&given, context.generator, context.limits)?;
                if roll.keeps_locks_in(&after) && takes(&after, trace.key(branch), item - 1) {
                    return self.revise(&roll, &trace, after.choices(), context);
                }
            }
        }
        Err(locking::refusal(&format!("choice {choice}")))
    }

    pub(super) fn candidates(
        &self,
        number: &str,
        limits: &Limits,
    ) -> Result<StepQuestion, Diagnostic> {
        let trace = self.trace(&*self.last_roll()?, limits)?;
        let candidates = numbered_items(&trace.items(numbered(&trace, number)?));
        Ok(StepQuestion::Item {
            list: None,
            count: candidates.len(),
            candidates,
        })
    }

    fn revise(
        &mut self,
        roll: &Roll,
        before: &Trace,
        choices: Choices,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let job = self.present_job(roll)?;
        let mut succession = Succession {
            is_of_files: roll.is_of_files,
            locks: Vec::new(),
            before: Some(before),
        };
        if !roll.locks.is_empty() {
            let after = job.trace(&choices, &mut context.generator.clone(), context.limits)?;
            succession.locks = roll.locks_that_hold_in(&after, context.reply);
        }
        self.roll_in_succession(job, choices, succession, context)
    }

    /// A new run in place of `roll`, with all but its locked choices made afresh.
    pub(super) fn roll_around_locks(
        &mut self,
        job: Job,
        roll: &Roll,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut succession = Succession {
            is_of_files: roll.is_of_files,
            ..Succession::default()
        };
        let mut choices = Choices::default();
        if !roll.locks.is_empty() {
            let same = job.trace(&roll.choices, context.generator, context.limits)?;
            succession.locks = roll.locks_that_hold_in(&same, context.reply);
            let held = held_choices(&succession.locks);
            let mut found = None;
            for _ in 0..tries_for(&same) {
                let fresh = job.trace(&held, context.generator, context.limits)?;
                if succession
                    .locks
                    .iter()
                    .all(|lock| lock.branch_in(&fresh).is_some())
                {
                    found = Some(fresh);
                    break;
                }
            }
            if found.is_none() {
                context
                    .reply
                    .remark("no other run was found that keeps the locks");
            }
            choices = found.unwrap_or(same).choices();
        }
        self.roll_in_succession(job, choices, succession, context)
    }
}

fn tries_for(trace: &Trace) -> usize {
    (MAX_RETRY_REWRITES / (trace.len() + 1)).clamp(1, MAX_TRIES)
}

fn takes(trace: &Trace, key: u64, item: usize) -> bool {
    (0..trace.len()).any(|branch| trace.key(branch) == key && trace.item(branch).0 == item)
}

/// The branch with a number, or those that rewrote a word.
pub(super) fn named(trace: &Trace, argument: &str) -> Result<Vec<usize>, Diagnostic> {
    if choice_number::is_number(argument) {
        return Ok(vec![numbered(trace, argument)?]);
    }
    let branches = trace.rewrites_of(argument);
    if branches.is_empty() {
        let message = format!("the last run did not rewrite {}", quoted(argument));
        return Err(Diagnostic::error("usage", message).hint("`:tree` shows what it did"));
    }
    Ok(branches)
}

pub(super) fn numbered(trace: &Trace, number: &str) -> Result<usize, Diagnostic> {
    choice_number::index_among(number, trace.len()).ok_or_else(|| {
        let valid = format!("the last run made {}", count(trace.len(), "choice"));
        choice_number::unknown(number, &valid)
    })
}
