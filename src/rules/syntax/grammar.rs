//! The chumsky parser for one line, whose brackets are known to pair.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::prelude::{
    Boxed, Parser, SimpleSpan, any, choice, end, extra, recursive, select, via_parser,
};
use chumsky::util::MaybeRef;
use chumsky::{IterParser, input::MapExtra};

use super::token::{Bracket, Kind, Token};
use super::{Term, TermKind, Verb};
use crate::source::Span;

type Tokens<'a> = &'a [Token];
type Extra = extra::Err<Mistake>;
/// Each part is boxed: nested parser types are slow to compile.
type Part<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

/// A line, less its number.
#[derive(Clone, Debug)]
pub(super) enum Parsed {
    To {
        name: Span,
        inputs: Vec<Span>,
    },
    End,
    Rule {
        once: bool,
        left: Term,
        right: Term,
    },
    Control(Vec<Span>),
    Statement {
        verb: Verb,
        first: Term,
        rest: Vec<Term>,
    },
    Terms(Vec<Term>),
}

/// What the parser could not find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    Name,
    NameOrList,
    LeftSide,
    RightSide,
    EndOfRule,
    EndOfLine,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mistake {
    /// The index of the token that stands in its place.
    pub(super) at: usize,
    pub(super) wanted: Option<Wanted>,
}

impl<'a> Error<'a, Tokens<'a>> for Mistake {
    fn merge(self, other: Self) -> Self {
        Self {
            wanted: other.wanted.or(self.wanted),
            ..self
        }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token>> for Mistake {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Self {
        Self {
            at: span.start,
            wanted: None,
        }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, Wanted> for Mistake {
    fn expected_found<E>(wanted: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = Wanted>,
    {
        Self {
            at: span.start,
            wanted: wanted.into_iter().next(),
        }
    }

    fn label_with(&mut self, wanted: Wanted) {
        self.wanted = Some(wanted);
    }
}

/// Recovers from words left over at the end, so that what comes before them is still checked.
pub(super) fn line<'a>() -> Part<'a, Parsed> {
    let word = select! { Token { kind: Kind::Word, span } => span };
    let words = word.repeated().collect::<Vec<Span>>().boxed();
    let name = word.labelled(Wanted::Name).boxed();
    let finish = |wanted| {
        end()
            .labelled(wanted)
            .recover_with(via_parser(any().repeated()))
            .boxed()
    };

    let term = recursive(|term| {
        let term = term.boxed();
        choice((
            word.map(Term::word),
            group(Bracket::Square, term.clone()),
            group(Bracket::Round, term),
        ))
    })
    .boxed();
    let side = |wanted| {
        group(Bracket::Square, term.clone())
            .labelled(wanted)
            .boxed()
    };

    let rule = select! { Token { kind: Kind::Rule { once }, .. } => once }
        .then(side(Wanted::LeftSide))
        .then(side(Wanted::RightSide))
        .then_ignore(finish(Wanted::EndOfRule))
        .map(|((once, left), right)| Parsed::Rule { once, left, right });
    let to = token(Kind::To)
        .ignore_then(name)
        .then(words.clone())
        .map(|(name, inputs)| Parsed::To { name, inputs });
    let name_or_list = word
        .map(Term::word)
        .or(group(Bracket::Square, term.clone()))
        .labelled(Wanted::NameOrList)
        .boxed();
    let statement = select! { Token { kind: Kind::Verb(verb), .. } => verb }
        .then(name_or_list)
        .then(term.clone().repeated().collect::<Vec<Term>>())
        .map(|((verb, first), rest)| Parsed::Statement { verb, first, rest });
    let control = token(Kind::Control).ignore_then(words).map(Parsed::Control);
    let plain = choice((
        to.boxed(),
        token(Kind::End).to(Parsed::End).boxed(),
        statement.boxed(),
        control.boxed(),
    ));
    let terms = term
        .clone()
        .repeated()
        .at_least(1)
        .collect()
        .map(Parsed::Terms);
    choice((
        rule.boxed(),
        plain.then_ignore(finish(Wanted::EndOfLine)).boxed(),
        terms.boxed(),
    ))
    .boxed()
}

fn token<'a>(wanted: Kind) -> impl Parser<'a, Tokens<'a>, (), Extra> + Clone {
    select! { Token { kind, .. } if kind == wanted => () }
}

fn group<'a>(bracket: Bracket, term: Part<'a, Term>) -> Part<'a, Term> {
    let inside = term.repeated().collect::<Vec<Term>>();
    inside
        .delimited_by(token(Kind::Open(bracket)), token(Kind::Close(bracket)))
        .map_with(
            move |terms, extra: &mut MapExtra<'a, '_, Tokens<'a>, Extra>| {
                let tokens = extra.slice();
                let kind = if bracket == Bracket::Square {
                    TermKind::All
                } else {
                    TermKind::OneOf
                };
                Term {
                    span: tokens[0].span.to(tokens[tokens.len() - 1].span),
                    kind: kind(terms.into()),
                }
            },
        )
        .boxed()
}
