//! `:lock` and `:unlock`. A lock holds a branch's choices, and those above it, for later runs to be given.

use serde::{Deserialize, Serialize};

use super::RulesSession;
use super::reroll::named;
use super::session_state::{Roll, Rolls, Undo};
use crate::rules::{Choices, Trace};
use crate::session::locking::Unlocked;
use crate::session::reply::{ChoiceNumber, Lock, LockSummary};
use crate::session::{Command, Context, Reply, locking};
use crate::source::Diagnostic;
use crate::source::limits::Limits;

/// Each is looked for in every run that is tried.
const MAX_LOCKS: usize = 200;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct RuleLock {
    key: u64,
    label: String,
    /// The start of what it came to.
    text: String,
    choices: Choices,
}

impl RuleLock {
    fn on(trace: &Trace, parents: &[Option<usize>], branch: usize) -> Self {
        let held = inside(parents, branch).chain(above(parents, branch));
        let choices: Vec<(u64, u32)> = held
            .filter(|&held| trace.item(held).1 > 1)
            .map(|held| (trace.key(held), trace.item(held).0 as u32))
            .collect();
        let shown = trace.branches(&[branch]).remove(0);
        Self {
            key: trace.key(branch),
            label: shown.label,
            text: shown.text,
            choices: choices.into(),
        }
    }

    /// None unless the run has it, and it came to the same.
    pub(super) fn branch_in(&self, trace: &Trace) -> Option<usize> {
        (0..trace.len()).find(|&branch| {
            trace.key(branch) == self.key && trace.branches(&[branch])[0].text == self.text
        })
    }

    fn summary(&self, trace: Option<&Trace>) -> LockSummary {
        let branch = trace.and_then(|trace| self.branch_in(trace));
        let number = branch.map(|branch| ChoiceNumber::new(None, branch));
        LockSummary::new(number, &self.label, &self.text)
    }
}

fn inside(parents: &[Option<usize>], branch: usize) -> std::ops::Range<usize> {
    let is_inside = |parent: &&Option<usize>| parent.is_some_and(|parent| parent >= branch);
    branch..branch + 1 + parents[branch + 1..].iter().take_while(is_inside).count()
}

fn above(parents: &[Option<usize>], branch: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(parents[branch], |&parent| parents[parent])
}

pub(super) fn held_choices(locks: &[RuleLock]) -> Choices {
    let mut choices = Choices::default();
    for lock in locks {
        choices.extend(&lock.choices);
    }
    choices
}

/// What the locks do to each branch of a run.
pub(super) struct Marks(Vec<Option<Lock>>);

impl Marks {
    pub(super) fn of(locks: &[RuleLock], trace: &Trace) -> Self {
        let locked: Vec<usize> = locks
            .iter()
            .filter_map(|lock| lock.branch_in(trace))
            .collect();
        if locked.is_empty() {
            return Self(Vec::new());
        }
        let parents = trace.parents();
        let mut marks = vec![None; trace.len()];
        for &branch in &locked {
            for held in inside(&parents, branch).chain(above(&parents, branch)) {
                marks[held] = Some(Lock::Held);
            }
        }
        for branch in locked {
            marks[branch] = Some(Lock::Locked);
        }
        Self(marks)
    }

    pub(super) fn on(&self, branch: usize) -> Option<Lock> {
        self.0.get(branch).copied().flatten()
    }
}

impl Roll {
    pub(super) fn keeps_locks_in(&self, trace: &Trace) -> bool {
        self.locks
            .iter()
            .all(|lock| lock.branch_in(trace).is_some())
    }

    /// Remarks on the others.
    pub(super) fn locks_that_hold_in(&self, trace: &Trace, reply: &mut Reply) -> Vec<RuleLock> {
        let mut locks = Vec::new();
        for lock in &self.locks {
            match lock.branch_in(trace) {
                Some(_) => locks.push(lock.clone()),
                None => locking::report_dropped(&lock.label, &lock.text, reply),
            }
        }
        locks
    }
}

impl RulesSession {
    pub(in crate::session) fn lock(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        if command.argument().is_empty() {
            locking::list(self.lock_summaries(context.limits), context.reply);
            return Ok(());
        }
        let roll = self.last_roll()?;
        let trace = self.trace(&roll, context.limits)?;
        let branches = named(&trace, command.argument())?;
        if roll.locks.len() + branches.len() > MAX_LOCKS {
            let message = format!("that would pass the limit of {MAX_LOCKS} locks");
            return Err(
                Diagnostic::error("limit", message).hint("lock a choice that has them inside it")
            );
        }
        let parents = trace.parents();
        let mut added: Vec<RuleLock> = branches
            .iter()
            .map(|&it| RuleLock::on(&trace, &parents, it))
            .collect();
        added.retain(|lock| !roll.locks.contains(lock));
        if added.is_empty() {
            context.reply.remark(locking::ALREADY);
            return Ok(());
        }
        let summaries: Vec<LockSummary> = added.iter().map(|lock| lock.summary(None)).collect();
        locking::confirm("locked", &summaries, context.reply);
        self.edit_last_roll(|roll| {
            roll.choices = trace.choices();
            roll.locks.extend(added);
        });
        Ok(())
    }

    pub(in crate::session) fn unlock(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        let before = self.lock_summaries(context.limits);
        if argument.is_empty() {
            if before.is_empty() {
                context.reply.remark(locking::NONE);
                return Ok(());
            }
            self.apply_logged(Undo::Rolls(Rolls {
                of_files: None,
                ..self.rolls.clone()
            }));
            self.edit_last_roll(|roll| roll.locks.clear());
            locking::confirm("unlocked", &before, context.reply);
            return Ok(());
        }
        let roll = self.last_roll()?;
        let trace = self.trace(&roll, context.limits)?;
        let branches = named(&trace, argument)?;
        let is_named =
            |lock: &RuleLock| branches.iter().any(|&branch| trace.key(branch) == lock.key);
        let freed = roll.locks.iter().filter(|lock| is_named(lock));
        let freed: Vec<LockSummary> = freed.map(|lock| lock.summary(None)).collect();
        if freed.is_empty() {
            let state = match Marks::of(&roll.locks, &trace).on(branches[0]) {
                Some(_) => Unlocked::KeptByAnother,
                None => Unlocked::Free,
            };
            return Err(locking::not_locked(argument, state, &before));
        }
        self.edit_last_roll(|roll| roll.locks.retain(|lock| !is_named(lock)));
        locking::confirm("unlocked", &freed, context.reply);
        Ok(())
    }

    fn lock_summaries(&self, limits: &Limits) -> Vec<LockSummary> {
        let mut summaries = Vec::new();
        if let Some(roll) = self
            .rolls
            .last
            .as_ref()
            .filter(|roll| !roll.locks.is_empty())
        {
            let trace = self.trace(roll, limits).ok();
            summaries.extend(roll.locks.iter().map(|lock| lock.summary(trace.as_ref())));
        }
        let set_aside = self.rolls.of_files.iter().flat_map(|roll| &roll.locks);
        summaries.extend(set_aside.map(|lock| lock.summary(None)));
        summaries
    }
}
