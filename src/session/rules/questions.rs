//! `:check`, `:odds` and `:parse`.

use hashbrown::HashSet;

use super::RulesSession;
use crate::rules::{Job, Program, check, odds, parse_words};
use crate::session::answers::{
    DEFAULT_TOP, from_rules, mention_new_findings, show_findings, show_odds, show_parse,
};
use crate::session::{Command, Context, PROMPT};
use crate::source::{Diagnostic, Source};

impl RulesSession {
    /// The files' statements and the last drawing and tune say whose words must be commands or notes.
    fn findings(&self, program: &Program) -> Vec<Diagnostic> {
        let mut jobs = self.statements.clone();
        for roll in self.rolls.drawing.iter().chain(&self.rolls.tune) {
            jobs.extend(self.present_job(roll).ok());
        }
        check(program, &jobs).into_vec()
    }

    pub(in crate::session) fn show_findings(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut findings = self.mistakes.clone().into_vec();
        findings.extend(self.findings(&self.program));
        show_findings(findings, context.reply);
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
        let is_new = |finding: &&Diagnostic| !known.contains(finding.message());
        mention_new_findings(now.iter().filter(is_new).count(), context.reply);
    }

    pub(in crate::session) fn show_odds(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let job = self.job_in(command, command.span.start)?;
        let odds = odds(
            &[job],
            DEFAULT_TOP,
            None,
            context.cache.host(),
            context.limits,
        )?;
        show_odds(&odds, None, context.reply);
        Ok(())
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
