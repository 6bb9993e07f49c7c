//! Decides what a token means from its surroundings, so that the grammar needs no guesses.

use std::ops::Range;

use chumsky::span::SimpleSpan;

use super::{Kind, lex};
use crate::source::Span;

pub(in crate::story) const GENDERED: &str = "gendered";
pub(super) const REQUIRED: &str = "required";

/// What the outermost level of a text holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Declarations,
    Statements,
}

/// The tokens of a text, without its comments.
pub(super) struct Tokens<'a> {
    pub(super) text: &'a str,
    pub(super) kinds: Vec<Kind>,
    spans: Vec<Span>,
    /// Whether a string or comment is left open.
    pub(super) has_unclosed: bool,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str, level: Level) -> Self {
        let (kinds, spans): (Vec<Kind>, _) = lex(text)
            .into_iter()
            .filter(|&(kind, _)| kind != Kind::Comment)
            .unzip();
        let has_unclosed = kinds.iter().any(|kind| kind.is_unclosed());
        let mut tokens = Self {
            text,
            kinds,
            spans,
            has_unclosed,
        };
        tokens.mark_lists();
        tokens.mark_keywords();
        if level == Level::Declarations {
            tokens.mark_declarations();
        }
        tokens
    }

    pub(super) fn kind(&self, index: usize) -> Option<Kind> {
        self.kinds.get(index).copied()
    }

    pub(super) fn before(&self, index: usize) -> Option<Kind> {
        self.kind(index.checked_sub(1)?)
    }

    /// Past the end, the last token stands for the end of the text.
    pub(super) fn span(&self, index: usize) -> Span {
        self.spans
            .get(index)
            .or(self.spans.last())
            .copied()
            .unwrap_or_default()
    }

    pub(super) fn covering(&self, tokens: SimpleSpan) -> Span {
        self.span(tokens.start)
            .to(self.span(tokens.end.saturating_sub(1)))
    }

    /// The indices of the tokens in a span of the text.
    pub(super) fn within(&self, span: Span) -> Range<usize> {
        let first_from = |offset| self.spans.partition_point(|token| token.start < offset);
        first_from(span.start)..first_from(span.end)
    }

    pub(super) fn starts_line(&self, index: usize) -> bool {
        let Some(previous) = index.checked_sub(1) else {
            return true;
        };
        let gap = self.span(previous).end as usize..self.span(index).start as usize;
        self.text.get(gap).is_some_and(|gap| gap.contains('\n'))
    }

    /// Whether parsing can go on from here after an error.
    pub(super) fn resumes(&self, index: usize) -> bool {
        match self.kinds[index] {
            Kind::CloseBrace | Kind::Use | Kind::Type | Kind::Relationship => true,
            Kind::Name | Kind::String | Kind::Open | Kind::Some | Kind::Every => {
                self.starts_line(index) && !self.before(index).is_some_and(Kind::wants_more)
            }
            _ => self.declares(index),
        }
    }

    /// Whether this is a keyword in its proper use, rather than one used as a name by mistake.
    fn declares(&self, index: usize) -> bool {
        let fits = matches!(
            self.kinds[index..],
            [Kind::Goal, Kind::Name, ..]
                | [Kind::State | Kind::Strategy, Kind::OpenBrace, ..]
                | [Kind::Story | Kind::Strategy, Kind::String, ..]
        );
        let is_named =
            matches!(self.before(index), Some(Kind::Dot | Kind::Name)) && !self.starts_line(index);
        fits && !is_named
    }

    /// A bracket after a name opens a list, unless it holds an arrow: in `x.a := b (c<->d).e := f` the
    /// bracket starts the next statement.
    fn mark_lists(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.kinds.len() {
            match (self.kinds[index], open.last()) {
                (Kind::Open, _) => {
                    if self.before(index) == Some(Kind::Name) {
                        self.kinds[index] = Kind::OpenList;
                    }
                    open.push(index);
                }
                (Kind::Arrow(_), Some(&opener)) => self.kinds[opener] = Kind::Open,
                (Kind::Close, Some(&opener)) => {
                    if self.kinds[opener] == Kind::OpenList {
                        self.kinds[index] = Kind::CloseList;
                    }
                    open.pop();
                }
                (Kind::OpenBrace | Kind::CloseBrace, _) => open.clear(),
                _ => {}
            }
        }
    }

    fn mark_keywords(&mut self) {
        for index in 1..self.kinds.len() {
            let next = self.kind(index + 1);
            self.kinds[index] = match self.kinds[..=index] {
                [.., Kind::Colon, Kind::Name, Kind::Name]
                    if next != Some(Kind::Colon) && self.span(index).of(self.text) == REQUIRED =>
                {
                    Kind::Required
                }
                [.., Kind::Update(_), Kind::Name]
                    if next == Some(Kind::OpenList)
                        && self.span(index).of(self.text) == GENDERED =>
                {
                    Kind::Gendered
                }
                _ => continue,
            };
        }
    }

    fn mark_declarations(&mut self) {
        let mut depth = 0_usize;
        for index in 0..self.kinds.len() {
            match self.kinds[index] {
                Kind::OpenBrace => depth += 1,
                Kind::CloseBrace => depth = depth.saturating_sub(1),
                Kind::Goal | Kind::State if self.declares(index) => depth = 0,
                Kind::Name if depth == 0 => self.kinds[index] = self.outermost_word(index),
                _ => {}
            }
        }
    }

    fn outermost_word(&self, index: usize) -> Kind {
        use Kind::{Colon, Comma, Goal, Name, OpenList, Relationship, Type};
        if matches!(
            self.before(index),
            Some(Goal | Type | Relationship | Colon | Comma | OpenList)
        ) {
            return Name;
        }
        match (self.span(index).of(self.text), self.kind(index + 1)) {
            (_, Some(Comma | Kind::CloseList)) => Name,
            ("use", _) => Kind::Use,
            ("type", _) => Type,
            ("relationship", _) => Relationship,
            _ => Name,
        }
    }
}
