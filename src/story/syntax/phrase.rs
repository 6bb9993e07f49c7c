//! The grammar, as a flat run of phrases. A phrase that ends in `{` opens a block, and `}` is a phrase.
//!
//! ```text
//! phrase     = "story" string [number] | "use" string | "state" "{" | "}"
//!            | "type" name "{" | field [","] | "relationship" field
//!            | "goal" name "(" [parameters] ")" [string] "{" | "strategy" [string] "{"
//!            | statement
//! field      = name ":" name ["required"]
//! parameters = name name {"," name name}
//! statement  = string
//!            | name "(" [expression {"," expression}] ")"
//!            | name name "{"
//!            | [parameters] ("?=" expression | "?" expression ["=" expression])
//!            | expression ((":=" | "+=" | "-=") expression | "{")
//!            | expression ":=" "gendered" "(" expression {"," expression} ")"
//! expression = operand {(infix | "<->" | "->") operand}
//! operand    = {"(" | prefix} (literal | name) {")" | "." name | postfix}
//! ```

use chumsky::prelude::{IterParser, Parser, SimpleSpan, any, choice, end, extra, just, via_parser};
use chumsky::{Boxed, select};

use super::context::{Level, Tokens};
use super::fault::{Fault, Wanted};
use super::{Binary, Field, Form, Kind, Parameter};
use crate::source::Span;

/// Expressions are still runs of tokens.
#[derive(Clone, Debug)]
pub(super) enum Phrase {
    Header {
        title: Span,
        seed: Option<Span>,
    },
    Use(Span),
    Type(Span),
    Field(Field),
    Relationship(Field),
    State,
    Goal {
        name: Span,
        parameters: Vec<Parameter>,
        label: Option<Span>,
    },
    Strategy(Option<Span>),
    Statement(Form<SimpleSpan>),
    Close,
    /// Passed over after an error.
    Skipped {
        first: Kind,
        opens: bool,
    },
}

/// The right side of an assignment.
#[derive(Clone)]
enum Given {
    Value(SimpleSpan),
    /// Those of `gendered`.
    Words(Vec<SimpleSpan>),
}

type Extra = extra::Err<Fault>;
/// Boxing hides a parser's type, which would otherwise be compiled again inside each one that uses it.
type Reader<'a, T> = Boxed<'a, 'a, &'a [Kind], T, Extra>;

pub(super) fn read_phrases(tokens: &Tokens) -> (Vec<(Phrase, Span)>, Vec<Fault>) {
    let brace = just(Kind::OpenBrace);
    let cannot_resume = |_, at: SimpleSpan| {
        if tokens.resumes(at.start) {
            Err(Fault::at(at.start))
        } else {
            Ok(())
        }
    };
    let inner = any().and_is(brace.not()).try_map(cannot_resume);
    let lone_brace = brace.map(|first| Phrase::Skipped { first, opens: true });
    let run = any()
        .then_ignore(inner.repeated())
        .then(brace.or_not())
        .map(|(first, brace)| Phrase::Skipped {
            first,
            opens: brace.is_some(),
        });
    let skipped = lone_brace.or(run).boxed();
    let phrases = statement(tokens)
        .or(declaration(tokens))
        .recover_with(via_parser(skipped))
        .map_with(|phrase, extra| (phrase, tokens.covering(extra.span())))
        .repeated()
        .collect();
    let (phrases, faults) = phrases.parse(&tokens.kinds[..]).into_output_errors();
    (phrases.unwrap_or_default(), faults)
}

/// The tokens as one expression, or how far they go towards one.
pub(super) fn read_expression(tokens: &Tokens) -> Result<SimpleSpan, Vec<Fault>> {
    expression()
        .then_ignore(end())
        .parse(&tokens.kinds[..])
        .into_result()
}

/// Whether something typed at the prompt goes on in the next line: a block until it is closed; a string,
/// or a query broken after a condition, until an empty line.
pub(crate) fn is_unfinished(text: &str) -> bool {
    let Tokens {
        kinds,
        has_unclosed,
        ..
    } = Tokens::new(text, Level::Statements);
    let count = |brace| kinds.iter().filter(|&&kind| kind == brace).count();
    let breaks_query = matches!(
        kinds.last(),
        Some(Kind::Some | Kind::Every | Kind::Equals | Kind::Logic(_) | Kind::Comma)
    );
    count(Kind::OpenBrace) > count(Kind::CloseBrace)
        || ((has_unclosed || breaks_query) && !text.ends_with("\n\n"))
}

fn token<'a>(tokens: &'a Tokens, kind: Kind) -> impl Parser<'a, &'a [Kind], Span, Extra> + Clone {
    just(kind)
        .to_span()
        .map(|at: SimpleSpan| tokens.span(at.start))
}

fn parameter<'a>(tokens: &'a Tokens) -> Reader<'a, Parameter> {
    let name = token(tokens, Kind::Name);
    name.clone()
        .then(name.labelled(Wanted::NameAfterType))
        .map(|(kind, name)| Parameter { kind, name })
        .boxed()
}

fn parameters<'a>(tokens: &'a Tokens) -> Reader<'a, Vec<Parameter>> {
    let later = just(Kind::Comma).ignore_then(parameter(tokens).labelled(Wanted::Parameter));
    let some =
        parameter(tokens)
            .map(|first| vec![first])
            .foldl(later.repeated(), |mut all, next| {
                all.push(next);
                all
            });
    some.or_not().map(Option::unwrap_or_default).boxed()
}

fn declaration<'a>(tokens: &'a Tokens) -> Reader<'a, Phrase> {
    let name = token(tokens, Kind::Name);
    let string = token(tokens, Kind::String);
    let brace = just(Kind::OpenBrace).labelled(Wanted::Brace);

    let seed = just(Kind::Binary(Binary::Subtract))
        .or_not()
        .then(just(Kind::Number))
        .to_span();
    let header = just(Kind::Story)
        .ignore_then(string.clone().labelled(Wanted::Title))
        .then(seed.map(|seed| tokens.covering(seed)).or_not())
        .map(|(title, seed)| Phrase::Header { title, seed });
    let goal = just(Kind::Goal)
        .ignore_then(name.clone().labelled(Wanted::Name))
        .then_ignore(just(Kind::OpenList).labelled(Wanted::OpenList))
        .then(parameters(tokens))
        .then_ignore(just(Kind::CloseList).labelled(Wanted::CloseList))
        .then(string.clone().or_not())
        .then_ignore(brace)
        .map(|((name, parameters), label)| Phrase::Goal {
            name,
            parameters,
            label,
        });
    let field = |colon| {
        let kind = name.clone().labelled(Wanted::Type);
        name.clone()
            .then_ignore(colon)
            .then(kind)
            .then(token(tokens, Kind::Required).or_not())
            .map(|((name, kind), required)| Field {
                name,
                kind,
                required,
            })
    };
    let relationship =
        field(just(Kind::Colon).labelled(Wanted::Colon).boxed()).labelled(Wanted::Name);

    choice((
        just(Kind::CloseBrace).to(Phrase::Close),
        just(Kind::Strategy)
            .ignore_then(string.clone().or_not())
            .then_ignore(brace)
            .map(Phrase::Strategy)
            .boxed(),
        goal.boxed(),
        just(Kind::State).then(brace).to(Phrase::State),
        header.boxed(),
        just(Kind::Use)
            .ignore_then(string.labelled(Wanted::File))
            .map(Phrase::Use)
            .boxed(),
        just(Kind::Type)
            .ignore_then(name.clone().labelled(Wanted::Name))
            .then_ignore(brace)
            .map(Phrase::Type)
            .boxed(),
        just(Kind::Relationship)
            .ignore_then(relationship)
            .map(Phrase::Relationship)
            .boxed(),
        field(just(Kind::Colon).boxed())
            .then_ignore(just(Kind::Comma).or_not())
            .map(Phrase::Field)
            .boxed(),
    ))
    .boxed()
}

fn statement<'a>(tokens: &'a Tokens) -> Reader<'a, Phrase> {
    let expression = expression();
    let value = expression.clone();

    let arguments = just(Kind::OpenList)
        .ignore_then(
            expression
                .clone()
                .separated_by(just(Kind::Comma))
                .collect::<Vec<_>>(),
        )
        .then_ignore(just(Kind::CloseList).labelled(Wanted::CloseList))
        .boxed();
    let subgoal = token(tokens, Kind::Name)
        .then(arguments.clone())
        .map(|(name, arguments)| Form::Subgoal { name, arguments });
    let entity = parameter(tokens)
        .then_ignore(just(Kind::OpenBrace).labelled(Wanted::Brace))
        .map(Form::Entity);

    let some = just(Kind::Some)
        .ignore_then(value.clone())
        .map(|some| (None, Some(some)));
    let then_some = just(Kind::Equals)
        .ignore_then(value.clone())
        .map(Some)
        .or(just(Kind::Equals).not().to(None));
    let every = just(Kind::Every)
        .ignore_then(value.clone().map(Some))
        .then(then_some);
    let conditions = some.or(every).labelled(Wanted::Query).boxed();
    let query = parameters(tokens)
        .then(conditions)
        .map(|(parameters, (every, some))| Form::Query {
            parameters,
            every,
            some,
        });

    let words = just(Kind::Gendered)
        .ignore_then(arguments)
        .map(Given::Words);
    let change = select! { Kind::Update(update) => update }
        .labelled(Wanted::Update)
        .then(value.map(Given::Value).or(words))
        .map(Some);
    let assignment = select! { Kind::Name => (), Kind::Open => () }
        .rewind()
        .ignore_then(expression)
        .then(change.or(just(Kind::OpenBrace).to(None)))
        .map(|(target, change)| match change {
            Some((update, Given::Words(words))) => Form::Gendered {
                target,
                update,
                words,
            },
            Some((update, Given::Value(value))) => Form::Assignment {
                target,
                update,
                value,
            },
            None => Form::Relationship(target),
        });

    let narration = just(Kind::String).to(Form::Narration);
    choice((
        narration,
        assignment.boxed(),
        subgoal.boxed(),
        entity.boxed(),
        query.boxed(),
    ))
    .map(Phrase::Statement)
    .boxed()
}

fn expression<'a>() -> Reader<'a, SimpleSpan> {
    use Kind::{Close, Dot, Empty, False, Name, Number, Open, Postfix, Prefix, Roll, String, True};
    let one = |test: fn(Kind) -> bool| any().filter(move |&kind: &Kind| test(kind)).ignored();
    let prefix = one(|kind| matches!(kind, Open | Prefix(_) | Kind::Binary(Binary::Subtract)));
    let atom = one(|kind| matches!(kind, Name | Number | String | Roll | True | False | Empty));
    let attribute = just(Dot)
        .then(just(Name).labelled(Wanted::Attribute))
        .ignored();
    let suffix = attribute.or(one(|kind| matches!(kind, Close | Postfix(_))));
    let operand = prefix
        .repeated()
        .then(atom.labelled(Wanted::Value))
        .then(suffix.repeated())
        .ignored()
        .boxed();
    // Without this, an expression that breaks off would be accepted as far as its last whole operand.
    let broken_off = one(|kind| kind.joins_operands() || matches!(kind, Dot | Kind::Tripled));
    let later = one(Kind::joins_operands).then(operand.clone());
    operand
        .then(later.repeated())
        .then(broken_off.not())
        .to_span()
        .boxed()
}
