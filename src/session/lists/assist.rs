//! Helps with Invocat as it is typed: what is unfinished, what may come next, what each part means.

use super::ListsSession;
use crate::grammar::syntax::{Parser, is_rule, line_content, normal_name, open_list, trim};
use crate::grammar::{Completer, Expected, Highlighter};
use crate::session::{Highlights, PROMPT};
use crate::source::{Diagnostics, Source};

/// Longer input is not highlighted, so that typing stays quick.
const MAX_HIGHLIGHTED_BYTES: usize = 20_000;

pub(super) fn is_unfinished(typed: &str) -> bool {
    let mut lines = typed.lines().map(trim);
    let first = lines.next().unwrap_or_default();
    let second = lines.next();
    let last = lines.next_back();
    let latest = last.or(second).unwrap_or(first);
    match second.filter(|line| is_rule(line)) {
        _ if line_content(latest).is_continued && !is_rule(latest) => true,
        Some(rule) => {
            let is_closed =
                rule.starts_with('=') && last.is_some_and(|last| last.starts_with("==="));
            !latest.is_empty() && !is_closed
        }
        None => open_list(line_content(first).text).is_some() && !latest.is_empty(),
    }
}

impl ListsSession {
    pub(super) fn completions(&self, before_cursor: &str) -> (usize, Vec<String>) {
        let completer = Completer {
            program: &self.grammar.program,
            is_defined: &|name| self.state.is_defined(name),
        };
        let Some(mut found) = completer.complete(before_cursor) else {
            return (before_cursor.len(), Vec::new());
        };
        if let ([only], Expected::Name { closer }) = (&mut found.words[..], found.expected) {
            only.push(closer);
        }
        (found.start, found.words)
    }

    fn is_known(&self, name: &str) -> bool {
        self.grammar
            .program
            .names
            .resolve(&normal_name(name), |id| self.state.is_defined(id))
            .is_some()
    }

    pub(super) fn highlights(&self, text: &str) -> Highlights {
        let source = Source::new(PROMPT, text);
        if text.len() > MAX_HIGHLIGHTED_BYTES || source.text() != text {
            return Vec::new();
        }
        let is_known = |name: &str| self.is_known(name);
        let mut highlighter = Highlighter::new(&is_known);
        let mut parser = Parser::new(&source, Some(self.session_state.dialect)).with_open_lists();
        while let Some(statement) = parser.next_statement(&mut Diagnostics::default()) {
            highlighter.statement(&statement);
        }
        highlighter.comments(text);
        let tokens = highlighter.finish().into_iter();
        tokens
            .map(|token| (token.span.range(), token.role))
            .collect()
    }
}
