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
        let command = Command::split(before_cursor).filter(|_| !self.is_in_text_block());
        let Some((word, argument)) = command else {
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
            Argument::Setting => {
                let (replaced, words) = self.complete_setting(argument);
                Completion::Words(before_cursor.len() - replaced, words)
            }
            Argument::Path => Completion::Path(before_cursor.len() - argument.len()),
            Argument::Topic => starting(argument, help::topics().map(str::to_owned).collect()),
            Argument::OneOf(words) => starting(
                argument,
                words.iter().map(|&word| word.to_owned()).collect(),
            ),
        }
    }

    /// There, a line has no commands, statements or comments.
    fn highlight_in_block(&self, line: &str) -> Styled {
        const OPENER: &str = ":text\n";
        let block = format!("{OPENER}{line}\n:end");
        let marks = self.current().highlight(&block).into_iter();
        Styled::marked(
            line,
            marks.filter_map(|(range, role)| {
                let range = range.start.checked_sub(OPENER.len())?..range.end - OPENER.len();
                (range.end <= line.len()).then_some((range, role))
            }),
        )
    }

    pub(crate) fn highlight(&self, line: &str) -> Styled {
        if self.is_in_text_block() {
            return self.highlight_in_block(line);
        }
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
