//! `:odds`, `:parse` and `:check`, from the present state.

use super::ListsDesk;
use crate::grammar::analysis::{Finding, Question, check, count_new, odds, parse};
use crate::grammar::syntax::unescape;
use crate::session::answers::{DEFAULT_TOP, show_findings, show_odds, show_parse};
use crate::session::{Command, Turn};
use crate::source::wording::count;
use crate::source::{Diagnostic, Span};

impl ListsDesk {
    pub(super) fn show_odds(&mut self, command: &Command, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        let line = self.compile_typed(&command.source, command.span, turn.reply)?;
        let question = Question::present(&self.grammar.program, &self.state, line);
        show_odds(&odds(&question, DEFAULT_TOP, turn.limits)?, None, turn.reply);
        Ok(())
    }

    pub(super) fn show_parse(&mut self, command: &Command, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        let (text, written) = split_at_equals(command.argument()).ok_or_else(|| command.misused())?;
        let span = Span::new(0, text.len()).shifted(command.span.start);
        let (line, mut result) = (self.compile_typed(&command.source, span, turn.reply)?, String::new());
        unescape(written, |piece| result.push_str(piece));
        let question = Question::present(&self.grammar.program, &self.state, line);
        show_parse(&parse(&question, &result, turn.limits)?, &result, turn.reply);
        Ok(())
    }

    pub(super) fn show_findings(&self, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        show_findings(
            self.findings(turn)?.into_iter().map(|finding| finding.diagnostic).collect(),
            turn.reply,
        );
        Ok(())
    }

    pub(super) fn findings(&self, turn: &Turn<'_>) -> Result<Vec<Finding>, Diagnostic> {
        check(&self.grammar, Some(&self.state), turn.limits)
    }

    /// Says how many findings a reload has brought, if it has brought any.
    pub(super) fn count_new_findings(&self, before: &[Finding], turn: &mut Turn<'_>) {
        if let Ok(new @ 1..) = self.findings(turn).map(|now| count_new(before, &now)) {
            turn.reply.remark(format!(
                "{}; `:check` shows {}",
                count(new, "new finding"),
                if new == 1 { "it" } else { "them" }
            ));
        }
    }
}

/// Splits at the first `=` outside brackets, taking one with blanks round it if there is one.
fn split_at_equals(argument: &str) -> Option<(&str, &str)> {
    let (mut depth, mut escaped, mut signs) = (0_usize, false, Vec::new());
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
    let stands_apart = |&&at: &&usize| {
        argument[..at].ends_with(' ') && argument[at + 1..].chars().next().is_none_or(|c| c == ' ')
    };
    let at = signs.iter().find(stands_apart).or(signs.first()).copied().or_else(|| argument.find('='))?;
    Some((argument[..at].trim_end(), argument[at + 1..].trim_start())).filter(|(text, _)| !text.is_empty())
}
