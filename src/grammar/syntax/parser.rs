//! Parses tokens into items and their parts.

use std::cell::OnceCell;

use chumsky::input::MapExtra;
use chumsky::prelude::{IterParser, Parser, any, choice, custom, recursive, select};
use chumsky::{Boxed, extra};

use super::condition::condition_flaws;
use super::flaw::{Flaw, FlawKind};
use super::name::{is_blank, is_name_char, trim_span};
use super::tokens::{Kind, Shape, Token};
use super::weights::{Marked, MarkedItem, leading_mark, weigh};
use super::{
    Assignment, Dialect, Item, Joiner, List, Listing, Name, Operator, Parameter, Part, Reference,
    Selector, Take, form,
};
use crate::chance::dice::Dice;
use crate::source::Span;

type Tokens<'a> = &'a [Token];
type Extra = extra::Err<Flaw>;

/// Parses tokens as text: any number of parts. None if they are not that.
pub(super) struct TextParser<'a> {
    source: &'a str,
    /// Costly to build, and needed only for brackets that hold more than a name.
    full: OnceCell<Boxed<'a, 'a, Tokens<'a>, Vec<Part>, Extra>>,
}

impl<'a> TextParser<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self {
            source,
            full: OnceCell::new(),
        }
    }

    pub(super) fn parse(&self, tokens: Tokens<'a>, flaws: &mut Vec<Flaw>) -> Option<Vec<Part>> {
        flat_parts(tokens).or_else(|| {
            let full = self.full.get_or_init(|| text(self.source).boxed());
            let (parts, found) = full.parse(tokens).into_output_errors();
            flaws.extend(found);
            parts.map(|mut parts| {
                parts.shrink_to_fit();
                parts
            })
        })
    }
}

/// Parses the items of a one-line list that stands at `span`. They are trimmed, and not yet weighed.
pub(super) fn parse_line_items(
    source: &str,
    tokens: Tokens<'_>,
    span: Span,
    flaws: &mut Vec<Flaw>,
) -> Option<Vec<Item>> {
    let is_pipe = |token: &Token| token.kind == Kind::Pipe;
    if !tokens
        .iter()
        .any(|token| matches!(token.kind, Kind::Open(..)))
    {
        let mut items =
            Vec::with_capacity(1 + tokens.iter().filter(|token| is_pipe(token)).count());
        for tokens in tokens.split(is_pipe) {
            items.push(trimmed(source, flat_parts(tokens)?, span.start));
        }
        return Some(items);
    }
    let items = text(source)
        .separated_by(sign(Kind::Pipe))
        .at_least(1)
        .collect();
    let (items, found) = items.parse(tokens).into_output_errors();
    flaws.extend(found);
    Some(all_trimmed(source, items?, span))
}

fn text<'a>(source: &'a str) -> impl Parser<'a, Tokens<'a>, Vec<Part>, Extra> + Clone {
    part(source).repeated().collect()
}

/// The part that a token is by itself.
#[inline]
fn flat_part(Token { kind, span }: Token) -> Option<Part> {
    match kind {
        Kind::Literal | Kind::Grouping(_) => Some(Part::Literal(span)),
        Kind::Plain(take) => Some(Part::Plain(span, take)),
        Kind::Escape(meant) => Some(Part::Escape(span, meant)),
        _ => None,
    }
}

#[inline]
fn flat_parts(tokens: Tokens<'_>) -> Option<Vec<Part>> {
    let mut parts = Vec::with_capacity(tokens.len());
    for &token in tokens {
        parts.push(flat_part(token)?);
    }
    Some(parts)
}

fn sign<'a>(wanted: Kind) -> impl Parser<'a, Tokens<'a>, Span, Extra> + Copy {
    select! { Token { kind, span } if kind == wanted => span }
}

fn open<'a>(wanted: Shape) -> impl Parser<'a, Tokens<'a>, (), Extra> + Copy {
    select! { Token { kind: Kind::Open(shape, _), .. } if shape == wanted => () }
}

fn extent<'a>(extra: &mut MapExtra<'a, '_, Tokens<'a>, Extra>) -> Span {
    let tokens = extra.slice();
    tokens
        .first()
        .zip(tokens.last())
        .map_or_else(Span::default, |(first, last)| first.span.to(last.span))
}

fn part<'a>(source: &'a str) -> impl Parser<'a, Tokens<'a>, Part, Extra> + Clone {
    let simple = any().filter_map(flat_part);
    let opener = select! { Token { kind: Kind::Open(..), .. } => () };
    let bracketed = recursive(|bracketed| {
        let part = simple.or(bracketed);
        let text = part.clone().repeated().collect::<Vec<_>>();
        let items = text
            .clone()
            .separated_by(sign(Kind::Pipe))
            .at_least(1)
            .collect::<Vec<_>>();
        let close = sign(Kind::Close);
        let list = move |items, span, emitter: &mut chumsky::input::Emitter<Flaw>| {
            let items = all_trimmed(source, items, span);
            let list = one_line_list(source, items, Dialect::V2017).unwrap_or_else(|kind| {
                emitter.emit(Flaw { kind, span });
                List::default()
            });
            for flaw in condition_flaws(&list.items, source) {
                emitter.emit(flaw);
            }
            list
        };

        let choose = items
            .clone()
            .delimited_by(open(Shape::Choice), close)
            .validate(move |items, extra, emitter| {
                Part::Choice(extent(extra), Box::new(list(items, extent(extra), emitter)))
            });
        let head = select! { Token { kind: Kind::Head(operator), span } => (operator, span) };
        let assign = head
            .then(items)
            .delimited_by(open(Shape::Assignment), close)
            .validate(move |((operator, head), items), extra, emitter| {
                let name_span =
                    Span::new(head.start as usize, head.end as usize - Operator::LENGTH);
                let list = list(items, extent(extra), emitter);
                Part::Assignment(
                    extent(extra),
                    Box::new(Assignment {
                        name: Name::new(name_span.of(source)),
                        name_span: Some(trim_span(name_span, source)),
                        operator,
                        list,
                    }),
                )
            });
        let form = select! {
            Token { kind: Kind::Open(Shape::Form(take), _), .. } => take,
            Token { kind: Kind::Open(Shape::Multiplier, _), .. } => Take::Pick,
        };
        let form = form.then(text.clone()).then_ignore(close).validate(
            move |(take, parts), extra, emitter| {
                let Some(form) = form::read(source, extra.slice(), take, parts) else {
                    return Part::Prose(extent(extra));
                };
                for flaw in form.flaws {
                    emitter.emit(flaw);
                }
                form.part
            },
        );
        let dice = text
            .delimited_by(open(Shape::Dice), close)
            .map_with(|parts, extra| Part::Dice(extent(extra), parts));
        choice((reference(source, part), choose, assign, dice, form, prose())).boxed()
    });
    simple.or(opener.rewind().ignore_then(bracketed))
}

fn reference<'a>(
    source: &'a str,
    part: impl Parser<'a, Tokens<'a>, Part, Extra> + Clone,
) -> impl Parser<'a, Tokens<'a>, Part, Extra> + Clone {
    let opener = select! { Token { kind: Kind::Open(Shape::Reference(take), _), .. } => take };
    let stray = select! {
        Token { kind: Kind::Star | Kind::At | Kind::Parameter { first: true }, span } => Part::Literal(span)
    };
    let name = part.clone().repeated().collect::<Vec<_>>();
    let number = part
        .clone()
        .or(sign(Kind::Star).map(Part::Literal))
        .repeated()
        .collect::<Vec<_>>();
    let selector = sign(Kind::Star)
        .to(Kind::Star)
        .or(sign(Kind::At).to(Kind::At))
        .then(number);
    let parameter = |first| {
        let value = part.clone().or(stray).repeated().collect::<Vec<_>>();
        sign(Kind::Parameter { first })
            .then(value)
            .map(move |(key, value)| Parameter {
                name: Name::new(key.inside().of(source)),
                name_span: trim_span(key.inside(), source),
                value: trimmed(source, value, key.end),
            })
    };
    let parameters = parameter(true).map(|first| vec![first]).foldl(
        parameter(false).repeated(),
        |mut all, next| {
            all.push(next);
            all
        },
    );
    let call = opener
        .then(name)
        .then(selector.or_not())
        .then(parameters.or_not());
    call.then_ignore(sign(Kind::Close)).map_with(
        move |(((take, name), selector), parameters), extra| {
            let span = extent(extra);
            match checked_reference(source, take, name, selector, parameters.unwrap_or_default()) {
                Some(reference) => Part::Reference(span, Box::new(reference)),
                None => Part::Prose(span),
            }
        },
    )
}

/// The recovery for brackets whose contents fit no form: skip to the partner, and call it all prose.
fn prose<'a>() -> impl Parser<'a, Tokens<'a>, Part, Extra> + Clone {
    custom(|input| match input.next() {
        Some(Token {
            kind: Kind::Open(_, distance),
            span,
        }) => {
            let last = (0..distance).filter_map(|_| input.next()).last();
            Ok(Part::Prose(
                last.map_or(span, |last: Token| span.to(last.span)),
            ))
        }
        _ => Err(Flaw::MISMATCH),
    })
}

/// The reference, unless its name could never be a name or its number never a number.
fn checked_reference(
    source: &str,
    take: Take,
    name: Vec<Part>,
    selector: Option<(Kind, Vec<Part>)>,
    parameters: Vec<Parameter>,
) -> Option<Reference> {
    let name = trimmed(source, name, 0);
    let fits = |part: &Part| match part {
        Part::Literal(span) => span.of(source).chars().all(is_name_char),
        Part::Escape(_, meant) => meant.is_none_or(is_name_char),
        Part::Prose(_) | Part::Condition(..) => false,
        _ => true,
    };
    if name.parts.is_empty() || !name.parts.iter().all(fits) {
        return None;
    }
    let selector = match selector {
        None => Selector::One,
        Some((sign, mut parts)) => {
            let repeats = sign == Kind::Star;
            let joiner = if repeats {
                take_joiner(source, &mut parts)
            } else {
                None
            };
            let number = trimmed(source, parts, 0);
            if number.is_literal() && Dice::parse_whole(number.span.of(source)).is_none() {
                return None;
            }
            if repeats {
                Selector::Repeat(number, joiner.unwrap_or(Joiner::Commas))
            } else {
                Selector::Row(number)
            }
        }
    };
    Some(Reference {
        take,
        name,
        changes: Vec::new(),
        selector,
        listing: Listing::default(),
        filter: None,
        parameters,
    })
}

fn take_joiner(source: &str, parts: &mut [Part]) -> Option<Joiner> {
    let Part::Literal(last) = parts.last_mut()? else {
        return None;
    };
    let text = last.of(source).trim_end_matches(is_blank);
    let word = text.rsplit(is_blank).next()?;
    let joiner = Joiner::from_word(word)?;
    last.end = last.start + (text.len() - word.len()) as u32;
    Some(joiner)
}

/// An item of these parts, less the blanks at both ends. An empty one is placed at `fallback`.
#[inline]
fn trimmed(source: &str, parts: Vec<Part>, fallback: u32) -> Item {
    let whole = match (parts.first(), parts.last()) {
        (Some(first), Some(last)) => first.span().to(last.span()),
        _ => Span::empty_at(fallback),
    };
    let mut item = Item::new(whole, parts);
    narrow(&mut item, trim_span(whole, source));
    item
}

/// Cuts an item down to `span`. What is cut is blanks and weights, which are always literal.
#[inline]
fn narrow(item: &mut Item, span: Span) {
    item.span = span;
    let mut has_empty = false;
    for part in &mut item.parts {
        if let Part::Literal(literal) = part {
            literal.start = literal.start.max(span.start);
            literal.end = literal.end.min(span.end);
            has_empty |= literal.start >= literal.end;
        }
    }
    if has_empty {
        drop_empty_literals(&mut item.parts);
    }
}

fn drop_empty_literals(parts: &mut Vec<Part>) {
    parts.retain(|part| !matches!(part, Part::Literal(literal) if literal.start >= literal.end));
}

fn all_trimmed(source: &str, items: Vec<Vec<Part>>, list: Span) -> Vec<Item> {
    let trim = |parts| trimmed(source, parts, list.start);
    items.into_iter().map(trim).collect()
}

/// Weighs the trimmed items of a one-line list.
pub(super) fn one_line_list(
    source: &str,
    mut items: Vec<Item>,
    dialect: Dialect,
) -> Result<List, FlawKind> {
    let mut marks = Vec::new();
    if dialect == Dialect::V2015 || items.len() == 1 {
        items.retain(|item| !item.parts.is_empty());
    }
    if dialect == Dialect::V2017 {
        for (index, item) in items.iter_mut().enumerate() {
            if let Some(Marked { mark, length }) = leading_mark(item.span.of(source), None) {
                marks.push(MarkedItem { index, mark });
                let start = item.span.start + length as u32;
                narrow(item, Span { start, ..item.span });
            }
        }
    }
    weigh(None, &mut items, &marks)?;
    Ok(List { die: None, items })
}
