//! `:reroll` and `:pick`: the last run is traced, and made again with some choices changed.

use super::RulesSession;
use crate::rules::{Choices, Trace};
use crate::session::{Command, Context, choice_number};
use crate::source::Diagnostic;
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
        let trace = self.trace(&*self.last_roll()?, context.limits)?;
        let branches = if choice_number::is_number(argument) {
            vec![numbered(&trace, argument)?]
        } else {
            trace.rewrites_of(argument)
        };
        if branches.is_empty() {
            let message = format!("the last run did not rewrite {}", quoted(argument));
            return Err(Diagnostic::error("usage", message).hint("`:tree` shows what it did"));
        }
        // A branch with no choice of its own can roll what it had before, so try a few times.
        let job = self.past_job(&*self.last_roll()?)?;
        let before = trace.choices();
        let tries = (MAX_RETRY_REWRITES / (trace.len() + 1)).clamp(1, MAX_TRIES);
        for _ in 0..tries {
            let given = trace.rerolled(&branches, context.generator);
            let after = job.trace(&given, context.generator, context.limits)?;
            if !after.says_the_same(&trace) {
                return self.revise(after.choices(), context);
            }
        }
        self.revise(before, context)?;
        context.reply.remark(choice_number::NOTHING_ELSE);
        Ok(())
    }

    pub(in crate::session) fn pick(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (choice, item) = command.choice_and_item::<usize>()?;
        let trace = self.trace(&*self.last_roll()?, context.limits)?;
        let branch = numbered(&trace, choice)?;
        let items = trace.item(branch).1;
        if !(1..=items).contains(&item) {
            let message = format!(
                "choice {choice} has {}, so it cannot take item {item}",
                count(items, "item")
            );
            return Err(Diagnostic::error("usage", message));
        }
        self.revise(trace.picked(branch, item - 1), context)
    }

    fn revise(&mut self, choices: Choices, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        self.roll(self.present_job(&*self.last_roll()?)?, choices, context)
    }
}

pub(super) fn numbered(trace: &Trace, number: &str) -> Result<usize, Diagnostic> {
    let valid = format!("the last run made {}", count(trace.len(), "choice"));
    choice_number::index_of(number, trace.len(), &valid)
}
