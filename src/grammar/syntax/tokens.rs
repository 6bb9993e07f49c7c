//! Cuts text into tokens and pairs its brackets, so that the parser never has to guess.

use super::byte_set::ByteSet;
use super::flaw::{Flaw, FlawKind};
use super::name::{is_blank, is_name_char, is_newer_than_2015, name_length, trim};
use super::{Dialect, Joiner, Operator, Take, form};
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
    /// The same for brackets that are text, such as those that group arithmetic.
    Grouping(u32),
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
    /// One of those that `form` reads. All the signs in it are text to the parser.
    Form(Take),
    /// The form that holds arithmetic, as dice do.
    Multiplier,
}

impl Shape {
    fn is_arithmetic(self) -> bool {
        matches!(self, Self::Dice | Self::Multiplier)
    }
}

/// What a `|` outside all brackets is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OuterPipe {
    Separator,
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Round,
    Curly,
    Square,
}

impl Bracket {
    fn of(byte: u8) -> Self {
        match byte {
            b'(' | b')' => Self::Round,
            b'{' | b'}' => Self::Curly,
            _ => Self::Square,
        }
    }
}

struct OpenBracket {
    token: u32,
    bracket: Bracket,
}

/// The innermost brackets round a token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Nothing,
    /// Brackets that turned out to be text.
    Text,
    Shape(Shape),
}

/// Appends the tokens of `span`, or none if its brackets nest too deep to parse.
pub(super) fn tokenize(
    text: &str,
    span: Span,
    dialect: Dialect,
    outer_pipe: OuterPipe,
    tokens: &mut Vec<Token>,
    flaws: &mut Vec<Flaw>,
) -> Result<(), Flaw> {
    let first = tokens.len();
    let mut lexer = Lexer {
        text: &text[..span.end as usize],
        is_2017: dialect == Dialect::V2017,
        tokens,
        flaws,
        open: Vec::new(),
        open_counts: [0; 3],
        has_opened: false,
        has_pipe: false,
    };
    lexer.scan(span.start as usize);
    if !lexer.has_opened && (outer_pipe == OuterPipe::Separator || !lexer.has_pipe) {
        return Ok(());
    }
    lexer
        .resolve_signs(first, outer_pipe)
        .inspect_err(|_| tokens.truncate(first))
}

struct Lexer<'a> {
    text: &'a str,
    is_2017: bool,
    tokens: &'a mut Vec<Token>,
    flaws: &'a mut Vec<Flaw>,
    open: Vec<OpenBracket>,
    /// How many of each [`Bracket`] are in `open`.
    open_counts: [usize; 3],
    /// Whether there has been any bracket but those of plain references.
    has_opened: bool,
    has_pipe: bool,
}

impl Lexer<'_> {
    fn scan(&mut self, mut from: usize) {
        let bytes = self.text.as_bytes();
        let mut at = from;
        while let Some(skipped) = SPECIAL.first_in(&bytes[at..]) {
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
                Kind::Pipe => self.has_pipe = true,
                _ => {}
            }
            at = from;
        }
        if from < bytes.len() {
            self.push(Kind::Literal, from, bytes.len());
        }
        while !self.open.is_empty() {
            self.abandon_innermost();
        }
    }

    fn push(&mut self, kind: Kind, start: usize, end: usize) {
        self.tokens.push(Token {
            kind,
            span: Span::new(start, end),
        });
    }

    /// The token that starts here, and its length in bytes.
    fn token_at(&self, at: usize) -> Option<(Kind, usize)> {
        let after = &self.text[at + 1..];
        let inside = self.is_2017 && !self.open.is_empty();
        match self.text.as_bytes()[at] {
            b'\\' => Some((Kind::Escape(escape_meaning(escape_letter(after)?)), 2)),
            b'|' => Some((Kind::Pipe, 1)),
            b'(' => Some(self.bracket(after, b')', Take::Pick)),
            b')' => Some((Kind::Close, 1)),
            b'{' if self.is_2017 => Some(self.bracket(after, b'}', Take::Draw)),
            b'}' if self.is_2017 => Some((Kind::Close, 1)),
            b'[' if self.is_2017 && self.opens_dice(at) => Some((Kind::Open(Shape::Dice, 0), 2)),
            b']' if after.starts_with("]]") && self.ends_label(at) => None,
            b']' if self.open_counts[Bracket::Square as usize] > 0 && after.starts_with(']') => {
                Some((Kind::Close, 2))
            }
            b'*' if inside => Some((Kind::Star, 1)),
            b'@' if inside => Some((Kind::At, 1)),
            mark @ (b':' | b';') if inside => {
                let first = mark == b':';
                Some((Kind::Parameter { first }, parameter_length(after)?))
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

    /// Whether this `]` is that of `2d6[fire]`.
    fn ends_label(&self, at: usize) -> bool {
        let before = &self.text[..at];
        before.rfind(['[', ']']).is_some_and(|opener| {
            before[opener..].starts_with('[') && !before[..opener].ends_with(['[', '\\'])
        })
    }

    #[inline]
    fn bracket(&self, after: &str, closer: u8, take: Take) -> (Kind, usize) {
        let length = name_length(after);
        if after.as_bytes().get(length) != Some(&closer) {
            return (Kind::Open(Shape::Reference(take), 0), 1);
        }
        let name = trim(&after[..length]);
        let is_name = !name.is_empty() && (self.is_2017 || !name.contains(is_newer_than_2015));
        let kind = if is_name {
            Kind::Plain(take)
        } else {
            Kind::Literal
        };
        (kind, length + 2)
    }

    /// Notes an opening bracket, and takes the head of a statement in place. Returns where to go on.
    fn opened(&mut self, byte: u8, at: usize) -> usize {
        let bracket = Bracket::of(byte);
        let token = self.tokens.len() as u32 - 1;
        self.has_opened = true;
        self.open.push(OpenBracket { token, bracket });
        self.open_counts[bracket as usize] += 1;
        let (name, rest) = self.text[at..].split_at(name_length(&self.text[at..]));
        if let Some(operator) = Operator::starting(rest)
            && self.is_2017
            && bracket == Bracket::Round
            && !trim(name).is_empty()
        {
            let end = at + name.len() + Operator::LENGTH;
            self.push(Kind::Head(operator), at, end);
            return end;
        }
        at
    }

    fn closed(&mut self, byte: u8) {
        let bracket = Bracket::of(byte);
        let index = self.tokens.len() - 1;
        if self.open_counts[bracket as usize] == 0 {
            return self.make_text(index, FlawKind::Unopened);
        }
        while self.open.last().is_some_and(|open| open.bracket != bracket) {
            self.abandon_innermost();
        }
        if let Some(open) = self.open.pop()
            && let Kind::Open(_, distance) = &mut self.tokens[open.token as usize].kind
        {
            self.open_counts[bracket as usize] -= 1;
            *distance = index as u32 - open.token;
        }
    }

    fn abandon_innermost(&mut self) {
        if let Some(open) = self.open.pop() {
            self.open_counts[open.bracket as usize] -= 1;
            self.make_text(open.token as usize, FlawKind::Unclosed);
        }
    }

    fn make_text(&mut self, index: usize, kind: FlawKind) {
        self.tokens[index].kind = Kind::Literal;
        self.flaws.push(Flaw {
            kind,
            span: self.tokens[index].span,
        });
    }

    /// With every partner known, gives each bracket its shape, and makes text of the signs that
    /// mean nothing where they stand.
    fn resolve_signs(&mut self, first: usize, outer_pipe: OuterPipe) -> Result<(), Flaw> {
        let mut around: Vec<Inside> = Vec::new();
        let mut dice_depth = 0;
        for index in first..self.tokens.len() {
            let inside = around.last().copied().unwrap_or(Inside::Nothing);
            let meaningful = match self.tokens[index].kind {
                Kind::Open(..) if around.len() == MAX_NESTING => {
                    return Err(Flaw {
                        kind: FlawKind::TooDeep,
                        span: self.tokens[index].span,
                    });
                }
                Kind::Open(shape, distance) => {
                    let shape = self.shape(index, shape, distance, dice_depth);
                    self.tokens[index].kind = shape.map_or(Kind::Grouping(distance), |shape| {
                        Kind::Open(shape, distance)
                    });
                    dice_depth += usize::from(shape.is_some_and(Shape::is_arithmetic));
                    around.push(shape.map_or(Inside::Text, Inside::Shape));
                    true
                }
                Kind::Close => {
                    dice_depth -= usize::from(
                        matches!(inside, Inside::Shape(shape) if shape.is_arithmetic()),
                    );
                    around.pop();
                    matches!(inside, Inside::Shape(_))
                }
                Kind::Pipe if inside == Inside::Nothing || !self.is_2017 => {
                    outer_pipe == OuterPipe::Separator
                }
                Kind::Pipe => matches!(inside, Inside::Shape(Shape::Choice | Shape::Assignment)),
                Kind::Head(_) => {
                    inside == Inside::Shape(Shape::Assignment)
                        && matches!(self.tokens[index - 1].kind, Kind::Open(..))
                }
                Kind::Star | Kind::At | Kind::Parameter { .. } => {
                    matches!(inside, Inside::Shape(Shape::Reference(_)))
                }
                Kind::Literal | Kind::Grouping(_) | Kind::Escape(_) | Kind::Plain(_) => true,
            };
            if !meaningful {
                self.tokens[index].kind = Kind::Literal;
            }
        }
        Ok(())
    }

    /// What a pair of brackets is, or none if it is text.
    fn shape(
        &self,
        opener: usize,
        shape: Shape,
        distance: u32,
        dice_depth: usize,
    ) -> Option<Shape> {
        let Shape::Reference(take) = shape else {
            return Some(shape);
        };
        let whole = &self.tokens[opener..=opener + distance as usize];
        let inside = &whole[1..distance as usize];
        let texts = || {
            outermost(inside)
                .filter(|token| !matches!(token.kind, Kind::Plain(_)))
                .map(|token| token.span.of(self.text))
        };
        if !self.is_2017 {
            return texts()
                .all(|text| {
                    text.chars()
                        .all(|c| is_name_char(c) && !is_newer_than_2015(c))
                })
                .then_some(shape);
        }
        if inside
            .first()
            .is_some_and(|token| matches!(token.kind, Kind::Head(_)))
        {
            return Some(Shape::Assignment);
        }
        if form::fits(self.text, whole, take) {
            let after_opener = &self.text[whole[0].span.end as usize..];
            let is_multiplier = after_opener.trim_start_matches(is_blank).starts_with('*');
            return Some(if is_multiplier {
                Shape::Multiplier
            } else {
                Shape::Form(take)
            });
        }
        if take == Take::Draw {
            return Some(shape);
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
        let has_sign = |token: &Token| {
            !matches!(token.kind, Kind::Plain(_))
                && token.span.of(self.text).contains(ARITHMETIC_SIGNS)
        };
        let is_arithmetic = dice_depth > 0
            && outermost(without_doubled_brackets(inside)).any(has_sign)
            && !joined()
            && !looks_up();
        (!is_arithmetic).then_some(shape)
    }
}

/// How long a `: name =` or `; name =` is, given the text after its first mark.
pub(super) fn parameter_length(after: &str) -> Option<usize> {
    let length = after.find(|c| c == ';' || !is_name_char(c))?;
    let is_named = after[length..].starts_with('=') && !trim(&after[..length]).is_empty();
    is_named.then_some(length + 2)
}

/// What is inside any round brackets that hold all of these tokens, as in `floor(((n) + 1))`.
fn without_doubled_brackets(mut tokens: &[Token]) -> &[Token] {
    for _ in 0..MAX_NESTING {
        match tokens.first().map(|first| first.kind) {
            Some(Kind::Open(Shape::Reference(Take::Pick), distance))
                if distance as usize + 1 == tokens.len() =>
            {
                tokens = &tokens[1..distance as usize];
            }
            _ => break,
        }
    }
    tokens
}

/// The tokens that are in no bracket, with the brackets left out.
pub(super) fn outermost(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        while let Kind::Open(_, distance) = tokens.get(at)?.kind {
            at += distance as usize + 1;
        }
        at += 1;
        tokens.get(at - 1)
    })
}

/// The signs of dice that no name can hold.
const ARITHMETIC_SIGNS: [char; 14] = [
    '+', '*', '/', '%', '×', '÷', '−', '–', '<', '>', '=', '≤', '≥', '[',
];

/// The bytes that may start a token.
static SPECIAL: ByteSet = ByteSet::of(b"\\|(){}[]*@:;");

/// The character that makes an escape of the backslash before this text.
fn escape_letter(after: &str) -> Option<char> {
    let letter = after.chars().next()?;
    (matches!(letter, 'n' | 'r' | 't' | 's' | 'e') || letter.is_ascii_punctuation())
        .then_some(letter)
}

/// What an escape prints.
fn escape_meaning(letter: char) -> Option<char> {
    match letter {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        's' => Some(' '),
        'e' => None,
        _ => Some(letter),
    }
}

/// Passes on the text in pieces, with its escapes resolved.
pub(crate) fn unescape(mut text: &str, mut emit: impl FnMut(&str)) {
    while let Some((before, after)) = text.split_once('\\') {
        emit(before);
        text = after;
        match escape_letter(after) {
            Some(letter) => {
                if let Some(meant) = escape_meaning(letter) {
                    emit(meant.encode_utf8(&mut [0; 4]));
                }
                text = &after[1..];
            }
            None => emit("\\"),
        }
    }
    emit(text);
}
