//! Cuts a line of turtle commands into names, numbers, inputs, operators and brackets.

use super::vocabulary::{Command, is_quoted, is_turtle_word, number, quotation};
use crate::rules::syntax::{Term, TermKind};
use crate::source::Span;

const OPERATORS: [char; 4] = ['+', '-', '*', '/'];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    Number(f64),
    Text(String),
    /// With its colon.
    Input,
    Operator(char),
    /// A minus with a blank before it and none after: `BOX 5 -:A` has two inputs, `5 - :A` one.
    Negation,
    Bracket(char),
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// A name that the turtle must look up.
pub(in crate::rules) enum Mention {
    Procedure(Span),
    /// With its colon.
    Input(Span),
}

/// The names among the words of a line, whose brackets need not pair.
pub(in crate::rules) fn mentions(
    source: &str,
    words: impl Iterator<Item = Span>,
    is_input: &impl Fn(&str) -> bool,
) -> Vec<Mention> {
    let terms: Vec<Term> = words.map(Term::word).collect();
    let mut all = Vec::new();
    atoms(source, &terms, is_input, &mut all);
    let mut mentions = Vec::new();
    let mut follows_mark = false;
    for Atom { kind, span } in all {
        let word = span.of(source);
        match kind {
            Kind::Input => mentions.push(Mention::Input(span)),
            Kind::Name if !follows_mark && !is_turtle_word(word) => {
                mentions.push(Mention::Procedure(span))
            }
            _ => {}
        }
        follows_mark = !follows_mark && Command::named(word) == Some(Command::Mark);
    }
    mentions
}

pub(super) fn atoms(
    source: &str,
    terms: &[Term],
    is_input: &impl Fn(&str) -> bool,
    all: &mut Vec<Atom>,
) {
    let mut rest = terms.iter();
    while let Some(term) = rest.next() {
        let word = term.span.of(source);
        let start = term.span.start as usize;
        let end = term.span.end as usize;
        match &term.kind {
            TermKind::Word if is_quoted(word) => {
                let (text, more) = quotation(word, rest.clone().map(|term| term.span.of(source)));
                let last = rest.by_ref().take(more).last().unwrap_or(term);
                all.push(Atom {
                    kind: Kind::Text(text),
                    span: term.span.to(last.span),
                });
            }
            TermKind::Word if is_input(word) => all.push(Atom {
                kind: Kind::Input,
                span: term.span,
            }),
            TermKind::Word => split(word, start, all),
            TermKind::All(inside) | TermKind::OneOf(inside) => {
                let bracket = |at: usize| {
                    let kind = Kind::Bracket(word.as_bytes()[at - start].into());
                    Atom {
                        kind,
                        span: Span::new(at, at + 1),
                    }
                };
                all.push(bracket(start));
                atoms(source, inside, is_input, all);
                all.push(bracket(end - 1));
            }
        }
    }
}

/// A sum needs no blanks (`:SIDE/2`), but a name may hold a hyphen.
fn split(word: &str, start: usize, all: &mut Vec<Atom>) {
    let after_bracket = all
        .last()
        .is_some_and(|last| last.kind == Kind::Bracket(')') && last.span.end as usize == start);
    let span = Span::new(start, start + word.len());
    let begins_sum = |letter: char| {
        letter.is_ascii_digit() || matches!(letter, ':' | '.') || OPERATORS.contains(&letter)
    };
    match number(word) {
        Some(value) if !after_bracket => {
            return all.push(Atom {
                kind: Kind::Number(value),
                span,
            });
        }
        _ if !word.starts_with(begins_sum) => {
            return all.push(Atom {
                kind: Kind::Name,
                span,
            });
        }
        _ => {}
    }
    let mut at = 0;
    while let Some(first) = word[at..].chars().next() {
        let length = word[at..].find(OPERATORS).unwrap_or(word.len() - at).max(1);
        let kind = match first {
            '-' if at == 0 && word.len() > 1 && !after_bracket => Kind::Negation,
            _ if OPERATORS.contains(&first) => Kind::Operator(first),
            ':' => Kind::Input,
            _ => number(&word[at..at + length]).map_or(Kind::Name, Kind::Number),
        };
        all.push(Atom {
            kind,
            span: Span::new(start + at, start + at + length),
        });
        at += length;
    }
}
