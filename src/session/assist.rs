//! Completion and highlighting of a line that is being typed.

use super::commands::{Argument, COMMANDS, Spec};
use super::{Command, Expecting, Session, Styled, help};
use crate::source::Role;

pub(crate) enum Completion {
    /// Where the replaced text starts, and what may replace it.
    Words(usize, Vec<String>),
    /// A path starts here. The line editor knows the file system.
    Path(usize),
}

impl Session {
    pub(crate) fn complete(&self, before_cursor: &str) -> Completion {
        let starting = |typed: &str, words: Vec<String>| {
            let mut words: Vec<String> = words
                .into_iter()
                .filter(|word| word.starts_with(typed))
                .collect();
            words.sort();
            Completion::Words(before_cursor.len() - typed.len(), words)
        };
        let in_text = |text: &str| {
            let (start, words) = self.current().complete(text);
            Completion::Words(before_cursor.len() - text.len() + start, words)
        };
        let Some((word, argument)) = Command::split(before_cursor) else {
            return match before_cursor.strip_prefix('?') {
                Some(name) if !name.contains('(') => starting(name, self.current().names()),
                _ => in_text(before_cursor),
            };
        };
        if before_cursor.trim_start().len() == word.len() + 1 {
            let spaced = |spec: &Spec| {
                let blank = if spec.usage.is_empty() { "" } else { " " };
                format!(":{}{blank}", spec.name)
            };
            return starting(
                before_cursor.trim_start(),
                COMMANDS.iter().map(spaced).collect(),
            );
        }
        let spec = Spec::named(word.trim_end_matches('!'));
        match spec.map_or(Argument::Nothing, |spec| spec.argument) {
            Argument::Nothing => starting(argument, Vec::new()),
            Argument::Name => starting(argument, self.current().names()),
            Argument::Text => in_text(argument),
            Argument::Path => Completion::Path(before_cursor.len() - argument.len()),
            Argument::Topic => starting(argument, help::topics().map(str::to_owned).collect()),
            Argument::OneOf(words) => starting(
                argument,
                words.iter().map(|&word| word.to_owned()).collect(),
            ),
        }
    }

    pub(crate) fn highlight(&self, line: &str) -> Styled {
        let Some((word, argument)) = Command::split(line).filter(|_| !line.contains('\n')) else {
            if self.expecting() == Expecting::StepAnswer {
                return Styled::marked(line, []);
            }
            return Styled::marked(line, self.current().highlight(line));
        };
        let spec = Spec::named(word.trim_end_matches('!'));
        let start = line.len() - argument.len();
        let role = match spec {
            Some(_) => Role::Keyword,
            None if COMMANDS.iter().any(|spec| spec.name.starts_with(word)) => Role::Plain,
            None => Role::Undefined,
        };
        let mut marks = vec![(0..start, role)];
        if spec.is_some_and(|spec| spec.argument == Argument::Text) {
            for (range, role) in self.current().highlight(argument) {
                marks.push((start + range.start..start + range.end, role));
            }
        }
        Styled::marked(line, marks)
    }
}
