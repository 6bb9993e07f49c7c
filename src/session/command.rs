//! A command as typed, and the ways to read its argument.

use std::str::FromStr;

use super::commands::{COMMANDS, FileUse, Spec};
use crate::source::wording::{grouped, quoted};
use crate::source::{Diagnostic, Language, NearNames, Source, Span};

const MAX_SAMPLES: usize = 1_000_000;

pub(crate) struct Command {
    pub(crate) spec: &'static Spec,
    /// Whether it may replace a file, which a `!` after its name allows.
    pub(crate) forced: bool,
    /// The typed line, and where in it the argument is.
    pub(crate) source: Source,
    pub(crate) span: Span,
}

impl Command {
    /// Splits a line that starts with `:` into the command's word and the rest.
    pub(crate) fn split(line: &str) -> Option<(&str, &str)> {
        let line = line.trim_start().strip_prefix(':')?;
        let (word, rest) = line
            .split_once(char::is_whitespace)
            .unwrap_or((line, &line[line.len()..]));
        Some((word, rest.trim_start()))
    }

    pub(crate) fn is_known(line: &str) -> bool {
        Self::split(line).is_some_and(|(word, _)| Spec::named(word.trim_end_matches('!')).is_some())
    }

    /// Reads a line that starts with `:`.
    pub(crate) fn parse(source: Source) -> Result<Self, Diagnostic> {
        let text = source.text();
        let (word, argument) = Self::split(text).unwrap_or_default();
        let start = text.len() - argument.len();
        let span = Span::new(start, start + argument.trim_end().len());
        let Some(spec) = Spec::named(word.trim_end_matches('!')) else {
            return Err(unknown(word));
        };
        let command = Self {
            spec,
            forced: spec.file == FileUse::Writes && word.ends_with('!'),
            source,
            span,
        };
        let fits_usage = if command.argument().is_empty() {
            spec.usage.is_empty() || spec.usage.starts_with('[')
        } else {
            !spec.usage.is_empty()
        };
        if fits_usage {
            Ok(command)
        } else {
            Err(command.misused())
        }
    }

    pub(crate) fn argument(&self) -> &str {
        self.span.of(self.source.text())
    }

    /// The argument's first word, and where the rest of it is.
    fn first_word(&self) -> (&str, Span) {
        let argument = self.argument();
        let (word, rest) = argument
            .split_once(char::is_whitespace)
            .unwrap_or((argument, ""));
        let end = self.span.end as usize;
        (word, Span::new(end - rest.trim_start().len(), end))
    }

    /// The choice's number, as typed, and the item of `:pick N K`.
    pub(super) fn choice_and_item<Item: FromStr>(&self) -> Result<(&str, Item), Diagnostic> {
        let (choice, item) = self.first_word();
        match item.of(self.source.text()).parse() {
            Ok(item) => Ok((choice, item)),
            Err(_) => Err(self.misused()),
        }
    }

    /// The count and the text of `:roll N TEXT`.
    pub(crate) fn count_and_text(&self) -> Result<(usize, Span), Diagnostic> {
        let (count, text) = self.first_word();
        match count.parse() {
            Ok(count) if count > MAX_SAMPLES => {
                let message = format!("the limit for `:roll` is {} samples", grouped(MAX_SAMPLES));
                Err(Diagnostic::error("limit", message)
                    .hint("`invocat FILE -e TEXT -n N` makes any number"))
            }
            Ok(count) if text.len() > 0 => Ok((count, text)),
            _ => Err(self.misused()),
        }
    }

    /// An error that says how the command is written.
    pub(crate) fn misused(&self) -> Diagnostic {
        Diagnostic::error(
            "usage",
            format!("the command is written `{}`", self.spec.synopsis()),
        )
        .hint(format!("`:help {}` says what it does", self.spec.name))
    }

    /// An error for a language that has no use for this command.
    pub(crate) fn not_for(&self, language: Language) -> Diagnostic {
        let message = format!(
            "`:{}` does nothing in the language `{}`",
            self.spec.name,
            language.word()
        );
        Diagnostic::error("usage", message)
            .hint("`:lang` changes the language; `:help commands` lists its own")
    }
}

fn unknown(word: &str) -> Diagnostic {
    let mut starting = COMMANDS
        .iter()
        .map(|spec| spec.name)
        .filter(|name| word.len() > 1 && name.starts_with(word));
    let meant = NearNames::new(COMMANDS.iter().map(|spec| spec.name))
        .closest(word)
        .or_else(|| starting.next());
    let message = format!("there is no command {}", quoted(&format!(":{word}")));
    match meant {
        Some(meant) => Diagnostic::error("usage", format!("{message}; did you mean `:{meant}`?")),
        None => Diagnostic::error("usage", message)
            .hint("`:help commands` lists them; to start a text with a colon, write `\\:`"),
    }
}
