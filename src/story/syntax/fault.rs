//! What the grammar wanted where it stopped, and how that is put to a writer.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::context::Tokens;
use super::{Binary, Kind, Update};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Source, Span};

/// Where several things would do, the message names the earliest in this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wanted {
    Attribute,
    Update,
    CloseList,
    Value,
    Name,
    NameAfterType,
    Parameter,
    Type,
    Title,
    File,
    Colon,
    OpenList,
    BraceOrQuery,
    Brace,
    Query,
    Anything,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    /// The index of the token.
    pub(super) at: usize,
    wanted: Wanted,
}

impl<'a> Error<'a, &'a [Kind]> for Fault {
    fn merge(self, other: Self) -> Self {
        let wanted = match (self.wanted.min(other.wanted), self.wanted.max(other.wanted)) {
            (Wanted::Brace, Wanted::Query) => Wanted::BraceOrQuery,
            (first, _) => first,
        };
        Self { wanted, ..self }
    }
}

impl<'a> LabelError<'a, &'a [Kind], DefaultExpected<'a, Kind>> for Fault {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, Kind>>, span: SimpleSpan) -> Self {
        Self::at(span.start)
    }
}

impl<'a> LabelError<'a, &'a [Kind], Wanted> for Fault {
    fn expected_found<E: IntoIterator<Item = Wanted>>(
        wanted: E,
        _: Option<MaybeRef<'a, Kind>>,
        span: SimpleSpan,
    ) -> Self {
        Self {
            at: span.start,
            wanted: wanted.into_iter().min().unwrap_or(Wanted::Anything),
        }
    }

    fn label_with(&mut self, wanted: Wanted) {
        self.wanted = wanted;
    }
}

impl Fault {
    pub(super) fn at(at: usize) -> Self {
        Self {
            at,
            wanted: Wanted::Anything,
        }
    }

    pub(super) fn diagnostic(self, tokens: &Tokens, source: &Source) -> Diagnostic {
        let found = tokens.kind(self.at);
        let span = tokens.span(self.at);
        let written = span.of(tokens.text);
        let error = |message: String, span: Span| {
            Diagnostic::error("syntax", message).at(source.place(span), "")
        };
        if let Some((message, hint)) = found.and_then(|kind| meaningless(kind, written)) {
            let span = if found.is_some_and(Kind::is_unclosed) {
                Span {
                    end: span.start + 1,
                    ..span
                }
            } else {
                span
            };
            return self.with_edit(error(message, span).hint(hint), tokens, source);
        }
        let previous = tokens.span(self.at.saturating_sub(1));
        if matches!(
            tokens.before(self.at),
            Some(Kind::Story | Kind::State | Kind::Goal | Kind::Strategy)
        ) && matches!(
            found,
            Some(Kind::Update(_) | Kind::Dot | Kind::Colon | Kind::Arrow(_))
        ) {
            let message = format!(
                "{} is a reserved word, so it cannot be a name",
                quoted(previous.of(tokens.text))
            );
            return error(message, previous).hint("choose another");
        }
        let diagnostic = match self.wanted(tokens) {
            None if found.is_none() => error("this statement is not finished".into(), span),
            None => error(
                format!("{} cannot start a statement", quoted(written)),
                span,
            ),
            // What is missing at the end of a line is that line's fault, not the next one's.
            Some(wanted) if found.is_none() || tokens.starts_line(self.at) => error(
                format!(
                    "expected {wanted} after {}",
                    quoted(previous.of(tokens.text))
                ),
                previous,
            ),
            Some(wanted) => error(
                format!("expected {wanted}, but found {}", quoted(written)),
                span,
            ),
        };
        match self.hint(tokens) {
            Some(hint) => self.with_edit(diagnostic.hint(hint), tokens, source),
            None => diagnostic,
        }
    }

    /// Adds the edit that carries out the hint, where there is only one way to.
    fn with_edit(self, error: Diagnostic, tokens: &Tokens, source: &Source) -> Diagnostic {
        let span = tokens.span(self.at);
        let found = tokens.kind(self.at).map(|_| span.of(tokens.text));
        let follows_postfix = matches!(tokens.before(self.at), Some(Kind::Postfix(_)));
        let (span, replacement) = match (self.wanted, found) {
            (_, Some(";")) | (Wanted::Query | Wanted::Anything, Some(",")) => (span, ""),
            (_, Some("&")) => (span, "&&"),
            (_, Some("|")) => (span, "||"),
            (Wanted::Update, Some("=")) if !follows_postfix => (span, ":="),
            (Wanted::OpenList, Some(text))
                if text == "{" || tokens.kind(self.at) == Some(Kind::String) =>
            {
                (Span::empty_at(tokens.span(self.at - 1).end), "()")
            }
            _ => return error,
        };
        error.edit(source.place(span), replacement)
    }

    fn wanted(self, tokens: &Tokens) -> Option<&'static str> {
        Some(match self.wanted {
            Wanted::Attribute => "the name of an attribute",
            Wanted::Update if self.follows_relationship(tokens) => "`{`",
            Wanted::Update => "`:=`",
            Wanted::CloseList => "`)`",
            Wanted::Value => "a value",
            Wanted::Name | Wanted::NameAfterType => "a name",
            Wanted::Parameter => "a type and a name",
            Wanted::Type => "a type",
            Wanted::Title => "the title in quotes",
            Wanted::File => "a file's name in quotes",
            Wanted::Colon => "`:` and a type",
            Wanted::OpenList => "`(`",
            Wanted::BraceOrQuery => "`{`, `?=` or `?`",
            Wanted::Brace => "`{`",
            Wanted::Query
                if tokens.before(self.at) == Some(Kind::Name) && !tokens.starts_line(self.at) =>
            {
                "`?=` or `?`"
            }
            Wanted::Query | Wanted::Anything => return None,
        })
    }

    fn follows_relationship(self, tokens: &Tokens) -> bool {
        matches!(
            tokens.kinds[..self.at.min(tokens.kinds.len())],
            [.., Kind::Arrow(_), Kind::Name]
        )
    }

    fn hint(self, tokens: &Tokens) -> Option<String> {
        let found = tokens.kind(self.at);
        let before = tokens.before(self.at);
        let written = tokens.span(self.at).of(tokens.text);
        let is_reserved = found.is_some() && Kind::of_word(written) != Kind::Name;
        let advice = match (self.wanted, found, before) {
            (Wanted::Update, _, Some(Kind::Postfix(_))) => {
                "`++` and `--` give a number and change nothing: write `x.n := x.n + 1`"
            }
            (Wanted::Update, Some(Kind::Equals), _) => "`:=` sets an attribute",
            (Wanted::Query | Wanted::Anything, Some(Kind::Equals), _) => {
                "`==` compares, and `:=` sets"
            }
            (Wanted::Update, Some(Kind::OpenBrace | Kind::Name), _) => return None,
            (
                _,
                Some(Kind::Binary(Binary::Divide | Binary::Multiply)),
                Some(Kind::Binary(Binary::Divide)),
            )
            | (Wanted::Query | Wanted::Anything, Some(Kind::Binary(Binary::Divide)), _) => {
                "a comment goes between tildes: ~ like this ~"
            }
            (Wanted::Query | Wanted::Anything, Some(Kind::Update(Update::Set)), _) => {
                "the statement before this one may be missing its value"
            }
            (Wanted::Query | Wanted::Anything, Some(Kind::Comma), _) => {
                "statements need nothing between them"
            }
            (Wanted::Query | Wanted::Anything, Some(Kind::Roll), _) => {
                "to roll Invocat text in narration, write \"{{roll '(list)'}}\""
            }
            (Wanted::OpenList, ..) => {
                "a goal has brackets even with no parameters: `goal begin() { … }`"
            }
            (Wanted::NameAfterType | Wanted::Parameter, ..) if !is_reserved => {
                "a parameter is a type and a name: `character hero`"
            }
            (Wanted::Brace | Wanted::Title | Wanted::File, ..) => return None,
            (_, Some(Kind::Goal | Kind::Strategy), _) if tokens.starts_line(self.at) => {
                return None;
            }
            _ if is_reserved => {
                return Some(format!(
                    "`{written}` is a reserved word, so it cannot be a name"
                ));
            }
            (Wanted::Update, ..) => {
                "a condition starts with `?=`, and a subgoal has brackets: `name()`"
            }
            _ => return None,
        };
        Some(advice.into())
    }
}

/// The message and the hint for a token that is wrong wherever it stands.
fn meaningless(kind: Kind, written: &str) -> Option<(String, &'static str)> {
    let hint = match (kind, written) {
        (Kind::UnclosedString, _) => {
            return Some(("this string is never closed".into(), "end it with `\"`"));
        }
        (Kind::UnclosedRoll, _) => {
            return Some((
                "this Invocat text is never closed".into(),
                "end it with a backquote",
            ));
        }
        (Kind::UnclosedComment, _) => {
            return Some((
                "this comment is never closed".into(),
                "a comment runs to the next `~`, across lines",
            ));
        }
        (Kind::Tripled, _) => "`++` and `--` give a number plus or minus one",
        (Kind::Unknown, "“" | "”" | "„" | "'" | "‘" | "’") => {
            "strings go in straight double quotes: \"like this\""
        }
        (Kind::Unknown, ";") => "statements need nothing between them",
        (Kind::Unknown, "&" | "|") => "write `&&` for and, `||` for or",
        (Kind::Unknown, "[" | "]") => "a set is written with `union`: `a union b`",
        (Kind::Unknown, _) => "narration goes in \"quotes\", and comments between ~tildes~",
        _ => return None,
    };
    Some((
        format!("{} has no meaning in a story", quoted(written)),
        hint,
    ))
}
