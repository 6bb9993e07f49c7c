//! Splits text into words, brackets, comments and line breaks.

use super::Verb;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Square,
    Round,
}

impl Bracket {
    pub(super) fn opener(self) -> char {
        if self == Self::Square { '[' } else { '(' }
    }

    pub(super) fn closer(self) -> char {
        if self == Self::Square { ']' } else { ')' }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Open(Bracket),
    Close(Bracket),
    Break,
    Comment,
    // The rest are words until the layout finds them at the head of a line.
    LineNumber,
    To,
    End,
    Rule { once: bool },
    Control,
    Verb(Verb),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// A line's number, and the rest of it.
pub(super) fn split_number(line: &[Token]) -> (Option<Span>, &[Token]) {
    match line {
        [first, rest @ ..] if first.kind == Kind::LineNumber => (Some(first.span), rest),
        _ => (None, line),
    }
}

/// What may follow `CONTROL`.
pub(super) const SETTINGS: [&str; 6] =
    ["RESCAN", "ONE.PASS", "PASSES", "PROSE", "HEADING", "TEMPO"];
/// Joins the parts of a statement.
pub(super) const WITH: &str = "WITH";

const KEYWORDS: [(&str, Kind); 10] = [
    ("TO", Kind::To),
    ("END", Kind::End),
    ("R", Kind::Rule { once: false }),
    ("R.ONCE", Kind::Rule { once: true }),
    ("RONCE", Kind::Rule { once: true }),
    ("CONTROL", Kind::Control),
    ("SAY", Kind::Verb(Verb::Say)),
    ("DRAW", Kind::Verb(Verb::Draw)),
    ("DOIT", Kind::Verb(Verb::Draw)),
    ("PLAY", Kind::Verb(Verb::Play)),
];

pub(super) fn keywords<'a>() -> impl Iterator<Item = &'a str> {
    KEYWORDS.iter().map(|&(name, _)| name)
}

pub(super) fn keyword(word: &str) -> Option<Kind> {
    KEYWORDS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
        .map(|&(_, kind)| kind)
}

pub(super) fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || letter == '\u{feff}'
}

pub(super) fn ends_word(letter: char) -> bool {
    is_blank(letter) || matches!(letter, '[' | ']' | '(' | ')')
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches(|letter| letter != '\n' && is_blank(letter));
        let (kind, length) = match rest.chars().next()? {
            '\n' => (Kind::Break, 1),
            '[' => (Kind::Open(Bracket::Square), 1),
            '(' => (Kind::Open(Bracket::Round), 1),
            ']' => (Kind::Close(Bracket::Square), 1),
            ')' => (Kind::Close(Bracket::Round), 1),
            ';' => (Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
            _ => (Kind::Word, word_length(rest)),
        };
        let start = text.len() - rest.len();
        at = start + length;
        Some(Token {
            kind,
            span: Span::new(start, at),
        })
    })
}

/// Between a pair of quotes with no blank in it, brackets are letters: `MARK "(a)"`.
fn word_length(text: &str) -> usize {
    let quoted = text.strip_prefix('"').and_then(|inside| {
        let end = inside.find(|letter| letter == '"' || is_blank(letter))?;
        inside[end..].starts_with('"').then_some(end + 2)
    });
    let from = quoted.unwrap_or(0);
    text[from..]
        .find(ends_word)
        .map_or(text.len(), |end| from + end)
}
