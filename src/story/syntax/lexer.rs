//! Text to tokens. It never fails: what cannot be read becomes a token that says so.

use chumsky::prelude::{IterParser, Parser, any, choice, just, none_of, one_of};
use unicode_normalization::char::is_combining_mark;

use super::Kind;
use super::literal::ascii_digit;
use super::token::SYMBOLS;
use crate::source::Span;

/// Every token, comments included.
pub(in crate::story) fn lex(text: &str) -> Vec<(Kind, Span)> {
    let read = |wary| tokens(wary).parse(text).into_output().unwrap_or_default();
    let tokens = read(false);
    // One missing quote turns every later string inside out, so look for where it began.
    if tokens.iter().any(|&(kind, _)| kind == Kind::UnclosedString) {
        read(true)
    } else {
        tokens
    }
}

/// If `wary`, a string that seems to have swallowed code is taken to be unclosed.
fn tokens<'a>(wary: bool) -> impl Parser<'a, &'a str, Vec<(Kind, Span)>> {
    let is_letter = |c: &char| c.is_alphabetic() || *c == '_';
    let word = any()
        .filter(is_letter)
        .then(
            any()
                .filter(move |c| is_letter(c) || c.is_numeric() || is_combining_mark(*c))
                .repeated(),
        )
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
            .to_slice()
    };
    // The quotes round a helper's words need no backslashes: "{{roll "(weather)"}}".
    let helper = just("{{")
        .then(one_of("{~& ").repeated().at_most(8))
        .then(just("roll ").or(just("gendered ")))
        .then(
            none_of('\n')
                .and_is(just("}}").or(just("{{")).not())
                .repeated(),
        )
        .then(just("}}"));
    let in_string = choice((
        none_of("\"\\{").ignored(),
        escape,
        helper.ignored(),
        just('{').ignored(),
    ));
    let string = just('"')
        .then(in_string.repeated())
        .then(just('"'))
        .to_slice();
    let rest_of_line = none_of('\n').repeated();
    let quoted = choice((
        string
            .filter(move |string: &&str| !(wary && swallows_code(string)))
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

fn swallows_code(string: &str) -> bool {
    string.lines().skip(1).map(str::trim).any(|line| {
        matches!(line, "\"" | "}" | "strategy \"") || line.contains(":=") || line.contains("?=")
    })
}
