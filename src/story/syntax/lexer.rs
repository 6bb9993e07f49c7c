//! Text to tokens. It never fails: what cannot be read becomes a token that says so.

use chumsky::prelude::{IterParser, Parser, any, choice, just, none_of, one_of};
use unicode_normalization::char::is_combining_mark;

use super::Kind;
use super::literal::ascii_digit;
use super::token::SYMBOLS;
use crate::source::Span;

/// Every token, comments included.
pub(in crate::story) fn lex(text: &str) -> Vec<(Kind, Span)> {
    let read = |strings| {
        tokens(strings)
            .parse(text)
            .into_output()
            .unwrap_or_default()
    };
    let tokens = read(Strings::AsWritten);
    // One missing quote turns every later string inside out, so look for where it began.
    if tokens.iter().any(|&(kind, _)| kind == Kind::UnclosedString) {
        read(Strings::UnclosedIfHoldingCode)
    } else {
        tokens
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strings {
    AsWritten,
    UnclosedIfHoldingCode,
}

/// How many spaces and marks may stand between `{{` and a helper's name.
const MAX_HELPER_PREFIX_CHARACTERS: usize = 8;

fn tokens<'a>(strings: Strings) -> impl Parser<'a, &'a str, Vec<(Kind, Span)>> {
    let word = any()
        .filter(|&c: &char| starts_name(c))
        .then(any().filter(|&c: &char| continues_name(c)).repeated())
        .to_slice()
        .map(Kind::of_word);

    let digits = any()
        .filter(|&c: &char| ascii_digit(c).is_some())
        .repeated()
        .at_least(1);
    let fraction = just('.').then(digits);
    let number = digits
        .then(fraction.or_not())
        .ignored()
        .or(fraction.ignored())
        .to(Kind::Number);

    let escape = just('\\').then(any().or_not()).ignored();
    let between = move |mark: char| {
        just(mark)
            .then(escape.or(none_of(mark).ignored()).repeated())
            .then(just(mark))
            .ignored()
            .boxed()
    };
    // The quotes round a helper's words need no backslashes: "{{roll "(weather)"}}".
    let helper = just("{{")
        .then(
            one_of("{~& ")
                .repeated()
                .at_most(MAX_HELPER_PREFIX_CHARACTERS),
        )
        .then(just("roll ").or(just("gendered ")))
        .then(
            none_of('\n')
                .and_is(just("}}").or(just("{{")).not())
                .repeated(),
        )
        .then(just("}}"))
        .ignored()
        .boxed();
    let in_string = choice((
        none_of("\"\\{").ignored(),
        escape,
        helper,
        just('{').ignored(),
    ));
    let string = just('"')
        .then(in_string.repeated())
        .then(just('"'))
        .to_slice()
        .boxed();
    let rest_of_line = none_of('\n').repeated();
    let quoted = choice((
        string
            .filter(move |string: &&str| strings == Strings::AsWritten || !holds_code(string))
            .to(Kind::String),
        just('"').then(rest_of_line).to(Kind::UnclosedString),
        between('`').to(Kind::Roll),
        just('`').then(rest_of_line).to(Kind::UnclosedRoll),
        between('~').to(Kind::Comment),
        just('~').then(any().repeated()).to(Kind::UnclosedComment),
    ));
    let symbol = choice(SYMBOLS.map(|(text, kind)| just(text).to(kind)));
    let unknown = escape.or(any().ignored()).to(Kind::Unknown);

    let blanks = any()
        .filter(|&c: &char| {
            c.is_whitespace() || matches!(c, '\u{1c}'..='\u{1f}' | '\u{200b}' | '\u{feff}')
        })
        .repeated();
    let token = choice((
        word.boxed(),
        number.boxed(),
        quoted.boxed(),
        symbol.boxed(),
        unknown.boxed(),
    ));
    let spanned = token.map_with(|kind, extra| (kind, Span::from(extra.span())));
    blanks.ignore_then(spanned.then_ignore(blanks).repeated().collect())
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_numeric() || is_combining_mark(c)
}

pub(in crate::story) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

pub(super) fn holds_code(string: &str) -> bool {
    string.lines().skip(1).map(str::trim).any(|line| {
        matches!(line, "\"" | "}" | "strategy \"") || line.contains(":=") || line.contains("?=")
    })
}
