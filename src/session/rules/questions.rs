//! `:check` and `:parse`.

use hashbrown::HashSet;

use super::RulesSession;
use crate::rules::{Job, Program, check, parse_words};
use crate::session::answers::{from_rules, show_findings, show_parse};
use crate::session::{Command, Context, PROMPT};
use crate::source::wording::count;
use crate::source::{Diagnostic, Source};

impl RulesSession {
    /// The files' statements and the last drawing and tune say whose words must be commands or notes.
    fn findings(&self, program: &Program) -> Vec<Diagnostic> {
        let rolled = [&self.rolls.drawing, &self.rolls.tune]
            .into_iter()
            .flatten();
        let rolled = rolled.filter_map(|roll| self.present_job(roll).ok());
        check(
            program,
            &self
                .statements
                .iter()
                .cloned()
                .chain(rolled)
                .collect::<Vec<_>>(),
        )
        .into_vec()
    }

    pub(in crate::session) fn show_findings(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        show_findings(
            [
                self.mistakes.clone().into_vec(),
                self.findings(&self.program),
            ]
            .concat(),
            context.reply,
        );
        Ok(())
    }

    /// Says how many findings a reload has brought, if it has brought any.
    pub(super) fn count_new_findings(&self, old: &Program, context: &mut Context<'_>) {
        let now = self.findings(&self.files);
        if now.is_empty() {
            return;
        }
        let before = self.findings(old);
        let known: HashSet<&str> = before.iter().map(Diagnostic::message).collect();
        if let new @ 1.. = now
            .iter()
            .filter(|finding| !known.contains(finding.message()))
            .count()
        {
            let them = if new == 1 { "it" } else { "them" };
            context.reply.remark(format!(
                "{}; `:check` shows {them}",
                count(new, "new finding")
            ));
        }
    }

    pub(in crate::session) fn show_parse(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (name, words) = command
            .argument()
            .split_once('=')
            .ok_or_else(|| command.misused())?;
        let job = Job::read(&Source::new(PROMPT, name), &self.program)?;
        let words = words.trim_start();
        show_parse(
            &from_rules(parse_words(&job, words, context.limits)?, words),
            words,
            context.reply,
        );
        Ok(())
    }
}
