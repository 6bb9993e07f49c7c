//! The role of each stretch of a file.

use foldhash::HashSet;

use super::context::{Level, Tokens};
use super::{Kind, lex};
use crate::source::{Index, NameKind, Role, Source, Span, Token};

/// In order, and none overlaps another: a string is cut round the names in it. `index` must have this
/// file's names, and those of the files that are loaded with it.
pub(crate) fn tokens(source: &Source, index: &Index) -> Vec<Token> {
    let mut names = names(source, index).into_iter().peekable();
    let mut tokens = Vec::new();
    for (kind, span) in kinds(source.text()) {
        let mut start = span.start;
        let plain = |start, end| {
            let role = kind.role().filter(|_| start < end)?;
            Some(Token::new(Span { start, end }, role))
        };
        while let Some(name) = names.next_if(|name| name.span.start < span.end) {
            if start <= name.span.start && name.span.end <= span.end {
                tokens.extend(plain(start, name.span.start));
                tokens.push(name);
                start = name.span.end;
            }
        }
        tokens.extend(plain(start, span.end));
    }
    tokens
}

/// Every token, comments included, with the keywords that only their context shows.
fn kinds(text: &str) -> Vec<(Kind, Span)> {
    let mut all = lex(text);
    let code = all.iter_mut().filter(|(kind, _)| *kind != Kind::Comment);
    for ((kind, _), in_context) in code.zip(Tokens::new(text, Level::Declarations).kinds) {
        *kind = in_context;
    }
    all
}

/// The file's definitions and references, in order.
fn names(source: &Source, index: &Index) -> Vec<Token> {
    let mut defined = HashSet::default();
    let mut names = Vec::new();
    for definition in &index.definitions {
        defined.insert((definition.kind, &definition.name));
        if definition.place.source.is(source) {
            names.push(Token::new(definition.place.span, Role::Name));
        }
    }
    for reference in &index.references {
        if reference.kind != NameKind::File && reference.place.source.is(source) {
            let is_defined = defined.contains(&(reference.kind, &reference.name));
            let role = if is_defined {
                Role::Name
            } else {
                Role::Undefined
            };
            names.push(Token::new(reference.place.span, role));
        }
    }
    names.sort_by_key(|name| name.span);
    names
}
