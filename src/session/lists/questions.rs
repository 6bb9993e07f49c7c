//! `:odds`, `:parse` and `:check`, from the present state.

use super::ListsSession;
use crate::grammar::analysis::{Finding, Question, check, count_new, odds, parse};
use crate::grammar::syntax::unescape;
use crate::session::answers::{
    DEFAULT_TOP, mention_new_findings, show_findings, show_odds, show_parse,
};
use crate::session::{Command, Context, LoadReason};
use crate::source::{Diagnostic, Span};

/// Checking more files than this after every save would make saves slow to show.
const MAX_FILES_CHECKED_UNASKED: usize = 200;

impl ListsSession {
    pub(in crate::session) fn show_odds(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let line = self.compile_typed(&command.source, command.span, context.reply)?;
        let question = Question::present(&self.grammar.program, &self.state, line);
        show_odds(
            &odds(&question, DEFAULT_TOP, context.limits)?,
            None,
            context.reply,
        );
        Ok(())
    }

    pub(in crate::session) fn show_parse(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (text, written) =
            split_at_equals(command.argument()).ok_or_else(|| command.misused())?;
        let span = Span::new(0, text.len()).shifted(command.span.start);
        let line = self.compile_typed(&command.source, span, context.reply)?;
        let mut result = String::new();
        unescape(written, |piece| result.push_str(piece));
        let question = Question::present(&self.grammar.program, &self.state, line);
        show_parse(
            &parse(&question, &result, context.limits)?,
            &result,
            context.reply,
        );
        Ok(())
    }

    pub(in crate::session) fn show_findings(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        show_findings(
            self.find(context)?
                .into_iter()
                .map(|finding| finding.diagnostic)
                .collect(),
            context.reply,
        );
        Ok(())
    }

    fn find(&self, context: &Context<'_>) -> Result<Vec<Finding>, Diagnostic> {
        check(&self.grammar, Some(&self.state), context.limits)
    }

    /// What a reload is compared with. It is put off until then, so that starting costs nothing.
    pub(super) fn findings_before(
        &mut self,
        reason: LoadReason,
        context: &Context<'_>,
    ) -> Option<Vec<Finding>> {
        let known = self.findings.take();
        if reason != LoadReason::Reload || self.grammar.files.len() > MAX_FILES_CHECKED_UNASKED {
            return None;
        }
        known.or_else(|| self.find(context).ok())
    }

    /// Says how many findings a reload has brought, if it has brought any.
    pub(super) fn count_new_findings(&mut self, before: Vec<Finding>, context: &mut Context<'_>) {
        // A file that is empty for a moment must not make its old findings new.
        let now = self
            .find(context)
            .ok()
            .filter(|_| !self.grammar.script.is_empty());
        if let Some(now) = &now {
            mention_new_findings(count_new(&before, now), context.reply);
        }
        self.findings = now.or(Some(before));
    }
}

/// Splits at the first `=` outside brackets, taking one with blanks round it if there is one.
fn split_at_equals(argument: &str) -> Option<(&str, &str)> {
    let mut depth = 0_usize;
    let mut escaped = false;
    let mut signs = Vec::new();
    for (at, c) in argument.char_indices() {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = true,
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            '=' if depth == 0 => signs.push(at),
            _ => {}
        }
    }
    let stands_apart = |at: usize| {
        let after = &argument[at + 1..];
        argument[..at].ends_with(' ') && (after.is_empty() || after.starts_with(' '))
    };
    let apart = signs.iter().copied().find(|&at| stands_apart(at));
    let at = apart
        .or(signs.first().copied())
        .or_else(|| argument.find('='))?;
    let text = argument[..at].trim_end();
    let result = argument[at + 1..].trim_start();
    (!text.is_empty()).then_some((text, result))
}
