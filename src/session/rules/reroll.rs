//! `:tree`, `:reroll` and `:pick`. The last run is traced only when one of them asks.

use super::RulesSession;
use super::listing::whence;
use crate::rules::{Choices, Trace};
use crate::session::outline::Outline;
use crate::session::{Cell, Command, Context, Role, Styled, choice_number};
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, quoted};

/// How often to try for a different result.
const MAX_TRIES: usize = 60;
/// The rewrites after which to stop trying.
const MAX_RETRY_REWRITES: usize = 500_000;

impl RulesSession {
    fn trace(&self, context: &Context<'_>) -> Result<Trace, Diagnostic> {
        let roll = self.last_roll()?;
        self.past_job(&roll)?
            .trace(&roll.choices, &mut roll.generator.clone(), context.limits)
    }

    pub(in crate::session) fn show_tree(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        let trace = self.trace(context)?;
        let first = if argument.is_empty() {
            0
        } else {
            numbered(&trace, argument)?
        };
        if trace.len() == 0 {
            context.reply.remark("no rule matched in that run");
            return Ok(());
        }
        let outline = Outline::new(trace.parents(), first);
        let branches = trace.branches(&outline.shown);
        let faint = |text| Styled::new(Role::Faint, text);
        context.reply.table(outline.rows(&|id, lines| {
            let (branch, (item, items)) = (
                &branches[outline.shown.partition_point(|&shown| shown < id)],
                trace.item(id),
            );
            vec![
                Cell::Left(
                    faint(lines)
                        .and(Role::Number, format!("{} ", id + 1))
                        .and(Role::Name, clip(&branch.label, 24)),
                ),
                Cell::Wide(clip(&branch.text, 60).into()),
                Cell::Right(faint(if items > 1 {
                    format!("{}/{items}", item + 1)
                } else {
                    String::new()
                })),
                Cell::Left(faint(
                    whence(&branch.place).unwrap_or_else(|| "prompt".into()),
                )),
            ]
        }));
        Ok(())
    }

    pub(in crate::session) fn reroll(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        if argument.is_empty() {
            return self.again(command, context);
        }
        let trace = self.trace(context)?;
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
        let trace = self.trace(context)?;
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

fn numbered(trace: &Trace, number: &str) -> Result<usize, Diagnostic> {
    let valid = format!("the last run made {}", count(trace.len(), "choice"));
    choice_number::index_of(number, trace.len(), &valid)
}
