//! Cuts text into tokens and pairs its brackets, so that the parser never has to guess.

use super::flaw::{Flaw, FlawKind};
use super::name::{is_blank, is_name_char, name_length, trim};
use super::{Dialect, Joiner, Operator, Take};
use crate::source::Span;
use crate::source::limits::MAX_NESTING;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Literal,
    Escape(Option<char>),
    /// A whole `(name)` or `{name}`.
    Plain(Take),
    /// An opening bracket, and how many tokens on its partner is.
    Open(Shape, u32),
    Close,
    Pipe,
    /// The `name <!` of a statement in place.
    Head(Operator),
    Star,
    At,
    /// `: name =`, or for a later one `; name =`.
    Parameter {
        first: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Reference(Take),
    Choice,
    Assignment,
    Dice,
}

const ROUND: usize = 0;
const CURLY: usize = 1;
const SQUARE: usize = 2;

/// Appends the tokens of `span`. With `list`, a `|` outside all brackets parts items.
/// Returns false if the brackets nest too deep to parse.
pub(super) fn tokenize(
    text: &str,
    span: Span,
    dialect: Dialect,
    list: bool,
    tokens: &mut Vec<Token>,
    flaws: &mut Vec<Flaw>,
) -> bool {
    let first = tokens.len();
    let text = &text[..span.end as usize];
    let mut lexer = Lexer {
        text,
        modern: dialect == Dialect::V2017,
        tokens,
        flaws,
        open: Vec::new(),
        open_counts: [0; 3],
        involved: false,
    };
    lexer.scan(span.start as usize);
    let flat = !lexer.involved && list;
    flat || lexer.settle(first, list)
}

struct Lexer<'a> {
    text: &'a str,
    modern: bool,
    tokens: &'a mut Vec<Token>,
    flaws: &'a mut Vec<Flaw>,
    /// The token of each bracket still open, and its kind.
    open: Vec<(u32, u8)>,
    open_counts: [usize; 3],
    /// Whether there is any bracket but those of plain references.
    involved: bool,
}

impl Lexer<'_> {
    fn scan(&mut self, mut from: usize) {
        let bytes = self.text.as_bytes();
        let mut at = from;
        while let Some(skipped) = bytes[at..].iter().position(|&byte| SPECIAL[byte as usize]) {
            at += skipped;
            let Some((kind, length)) = self.token_at(at) else {
                at += 1;
                continue;
            };
            if from < at {
                self.push(Kind::Literal, from, at);
            }
            from = at + length;
            self.push(kind, at, from);
            match kind {
                Kind::Open(..) => from = self.opened(bytes[at], from),
                Kind::Close => self.closed(bytes[at]),
                _ => {}
            }
            at = from;
        }
        if from < bytes.len() {
            self.push(Kind::Literal, from, bytes.len());
        }
        while self.abandon_innermost() {}
    }

    fn push(&mut self, kind: Kind, start: usize, end: usize) {
        self.tokens.push(Token {
            kind,
            span: Span::new(start, end),
        });
    }

    fn token_at(&self, at: usize) -> Option<(Kind, usize)> {
        let after = &self.text[at + 1..];
        let inside = self.modern && !self.open.is_empty();
        match self.text.as_bytes()[at] {
            b'\\' => Some((Kind::Escape(escaped(after.chars().next()?)?), 2)),
            b'|' => Some((Kind::Pipe, 1)),
            b'(' => Some(self.bracket(after, ')', Take::Pick)),
            b')' => Some((Kind::Close, 1)),
            b'{' if self.modern => Some(self.bracket(after, '}', Take::Draw)),
            b'}' if self.modern => Some((Kind::Close, 1)),
            b'[' if self.modern && self.opens_dice(at) => Some((Kind::Open(Shape::Dice, 0), 2)),
            b']' if self.open_counts[SQUARE] > 0 && after.starts_with(']') => {
                Some((Kind::Close, 2))
            }
            b'*' if inside => Some((Kind::Star, 1)),
            b'@' if inside => Some((Kind::At, 1)),
            mark @ (b':' | b';') if inside => {
                let length = after.find(|c| c == ';' || !is_name_char(c))?;
                let named = after[length..].starts_with('=') && !trim(&after[..length]).is_empty();
                named.then_some((
                    Kind::Parameter {
                        first: mark == b':',
                    },
                    length + 2,
                ))
            }
            _ => None,
        }
    }

    /// In an odd run of `[`, the first is text: `[[[d6]]]` is a number in square brackets.
    fn opens_dice(&self, at: usize) -> bool {
        let run = self.text[at..].bytes().take_while(|&byte| byte == b'[');
        let is_in_run = self.text[..at].ends_with('[') && !self.text[..at].ends_with("\\[");
        if is_in_run {
            run.take(2).count() == 2
        } else {
            run.count().is_multiple_of(2)
        }
    }

    fn bracket(&self, after: &str, closer: char, take: Take) -> (Kind, usize) {
        let length = name_length(after);
        if !after[length..].starts_with(closer) {
            return (Kind::Open(Shape::Reference(take), 0), 1);
        }
        let name = trim(&after[..length]);
        let is_name = !name.is_empty() && (self.modern || !name.contains(is_blank));
        (
            if is_name {
                Kind::Plain(take)
            } else {
                Kind::Literal
            },
            length + 2,
        )
    }

    /// Notes an opening bracket, and takes the head of a statement in place. Returns where to go on.
    fn opened(&mut self, bracket: u8, at: usize) -> usize {
        let kind = bracket_kind(bracket);
        self.involved = true;
        self.open.push((self.tokens.len() as u32 - 1, kind as u8));
        self.open_counts[kind] += 1;
        let length = name_length(&self.text[at..]);
        match Operator::starting(&self.text[at + length..]) {
            Some(operator)
                if self.modern
                    && kind == ROUND
                    && !trim(&self.text[at..at + length]).is_empty() =>
            {
                self.push(Kind::Head(operator), at, at + length + 2);
                at + length + 2
            }
            _ => at,
        }
    }

    fn closed(&mut self, bracket: u8) {
        let kind = bracket_kind(bracket);
        let index = self.tokens.len() - 1;
        if self.open_counts[kind] == 0 {
            return self.demote(index, FlawKind::Unopened);
        }
        while self
            .open
            .last()
            .is_some_and(|open| usize::from(open.1) != kind)
        {
            self.abandon_innermost();
        }
        if let Some((opener, _)) = self.open.pop()
            && let Kind::Open(_, distance) = &mut self.tokens[opener as usize].kind
        {
            self.open_counts[kind] -= 1;
            *distance = index as u32 - opener;
        }
    }

    fn abandon_innermost(&mut self) -> bool {
        let Some((opener, kind)) = self.open.pop() else {
            return false;
        };
        self.open_counts[usize::from(kind)] -= 1;
        self.demote(opener as usize, FlawKind::Unclosed);
        true
    }

    fn demote(&mut self, index: usize, kind: FlawKind) {
        self.tokens[index].kind = Kind::Literal;
        self.flaws.push(Flaw {
            kind,
            span: self.tokens[index].span,
        });
    }

    /// With every partner known, gives each bracket its shape, and makes text of the signs that
    /// mean nothing where they stand.
    fn settle(&mut self, first: usize, list: bool) -> bool {
        // For each open bracket: its shape, or none if it turned out to be text.
        let mut around: Vec<Option<Shape>> = Vec::new();
        let mut dice_depth = 0;
        for index in first..self.tokens.len() {
            let innermost = around.last().copied();
            let meaningful = match self.tokens[index].kind {
                Kind::Open(..) if around.len() == MAX_NESTING => {
                    self.flaws.push(Flaw {
                        kind: FlawKind::TooDeep,
                        span: self.tokens[index].span,
                    });
                    return false;
                }
                Kind::Open(shape, distance) => {
                    let shape = self.shape(index, shape, distance, dice_depth > 0);
                    self.tokens[index].kind =
                        shape.map_or(Kind::Literal, |shape| Kind::Open(shape, distance));
                    dice_depth += usize::from(shape == Some(Shape::Dice));
                    around.push(shape);
                    true
                }
                Kind::Close => {
                    dice_depth -= usize::from(innermost == Some(Some(Shape::Dice)));
                    around.pop().flatten().is_some()
                }
                Kind::Pipe if innermost.is_none() || !self.modern => list,
                Kind::Pipe => matches!(innermost, Some(Some(Shape::Choice | Shape::Assignment))),
                Kind::Head(_) => {
                    innermost == Some(Some(Shape::Assignment))
                        && matches!(self.tokens[index - 1].kind, Kind::Open(..))
                }
                Kind::Star | Kind::At | Kind::Parameter { .. } => {
                    matches!(innermost, Some(Some(Shape::Reference(_))))
                }
                Kind::Literal | Kind::Escape(_) | Kind::Plain(_) => true,
            };
            if !meaningful {
                self.tokens[index].kind = Kind::Literal;
            }
        }
        true
    }

    fn shape(&self, opener: usize, shape: Shape, distance: u32, in_dice: bool) -> Option<Shape> {
        if shape != Shape::Reference(Take::Pick) {
            return Some(shape);
        }
        let inside = &self.tokens[opener + 1..opener + distance as usize];
        let texts = || {
            outermost(inside)
                .filter(|token| !matches!(token.kind, Kind::Plain(_)))
                .map(|token| token.span.of(self.text))
        };
        if !self.modern {
            return texts()
                .all(|text| text.chars().all(|c| is_name_char(c) && !is_blank(c)))
                .then_some(shape);
        }
        if matches!(
            inside.first(),
            Some(Token {
                kind: Kind::Head(_),
                ..
            })
        ) {
            return Some(Shape::Assignment);
        }
        if outermost(inside).any(|token| token.kind == Kind::Pipe) {
            return Some(Shape::Choice);
        }
        let joined = || {
            texts()
                .last()
                .and_then(|text| Joiner::from_word(trim(text).rsplit(is_blank).next()?))
                .is_some()
        };
        let looks_up = || {
            outermost(inside).any(|token| matches!(token.kind, Kind::At | Kind::Parameter { .. }))
        };
        let is_arithmetic = in_dice
            && texts().any(|text| text.contains(['+', '*', '/', '%', '×']))
            && !joined()
            && !looks_up();
        (!is_arithmetic).then_some(shape)
    }
}

/// The tokens that are in no bracket, with the brackets left out.
fn outermost(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        while let Kind::Open(_, distance) = tokens.get(at)?.kind {
            at += distance as usize + 1;
        }
        at += 1;
        tokens.get(at - 1)
    })
}

fn bracket_kind(bracket: u8) -> usize {
    match bracket {
        b'(' | b')' => ROUND,
        b'{' | b'}' => CURLY,
        _ => SQUARE,
    }
}

const SPECIAL: [bool; 256] = {
    let mut table = [false; 256];
    let signs = b"\\|(){}[]*@:;";
    let mut index = 0;
    while index < signs.len() {
        table[signs[index] as usize] = true;
        index += 1;
    }
    table
};

/// What a backslash and this character stand for, if they are an escape.
fn escaped(c: char) -> Option<Option<char>> {
    Some(match c {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        's' => Some(' '),
        'e' => None,
        _ if c.is_ascii_punctuation() => Some(c),
        _ => return None,
    })
}

/// Passes on the text in pieces, with its escapes resolved.
pub(crate) fn unescape(mut text: &str, mut emit: impl FnMut(&str)) {
    while let Some((before, after)) = text.split_once('\\') {
        emit(before);
        text = after;
        match after.chars().next().and_then(escaped) {
            Some(meant) => {
                meant
                    .into_iter()
                    .for_each(|c| emit(c.encode_utf8(&mut [0; 4])));
                text = &after[1..];
            }
            None => emit("\\"),
        }
    }
    emit(text);
}
