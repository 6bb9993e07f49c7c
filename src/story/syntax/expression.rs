//! Expressions as flat runs of nodes in postfix order, and the step from tokens to them.

use std::str::FromStr;

use chumsky::span::SimpleSpan;
use rust_decimal::Decimal;

use super::context::Tokens;
use super::literal::{MAX_NUMBER_CHARACTERS, ascii_digit};
use super::{Expression, Kind, Term};
use crate::source::limits::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::story) enum Logic {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::story) enum Unary {
    Not,
    Size,
    Negate,
    Next,
    Previous,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::story) enum Binary {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Subset,
    Superset,
    Union,
    Intersection,
    Difference,
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// `<->` and `->`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::story) enum Direction {
    Mutual,
    OneWay,
}

impl Direction {
    pub(in crate::story) fn arrow(self) -> &'static str {
        match self {
            Self::Mutual => "<->",
            Self::OneWay => "->",
        }
    }
}

/// The root of an expression: it and the `size - 1` nodes before it. `span` covers them all.
#[derive(Clone, Debug)]
pub(in crate::story) struct Node<T> {
    pub(in crate::story) term: T,
    pub(in crate::story) span: Span,
    pub(in crate::story) size: u32,
}

/// The operands of an expression whose root takes two. For `and` and `or`, the left ends in its shortcut.
pub(in crate::story) fn operands<T>(nodes: &[Node<T>]) -> (&[Node<T>], &[Node<T>]) {
    let both = &nodes[..nodes.len() - 1];
    both.split_at(both.len() - both[both.len() - 1].size as usize)
}

const LOOSEST: u8 = 1;

/// Higher binds tighter. An open bracket is 0, so nothing reaches past it.
fn precedence(kind: Kind) -> u8 {
    use Binary::{
        Add, Difference, Divide, Equal, Intersection, Multiply, Subtract, Unequal, Union,
    };
    match kind {
        Kind::Logic(Logic::Or) => LOOSEST,
        Kind::Logic(Logic::And) => 2,
        Kind::Binary(Equal | Unequal) => 3,
        Kind::Binary(Union | Intersection | Difference) => 5,
        Kind::Binary(Add | Subtract) => 6,
        Kind::Binary(Multiply | Divide) => 7,
        Kind::Binary(_) => 4,
        Kind::Prefix(_) => 8,
        Kind::Arrow(_) => 9,
        _ => 0,
    }
}

/// Orders by precedence a run of tokens that the grammar has accepted as an expression.
pub(super) fn arrange(
    run: SimpleSpan,
    tokens: &Tokens,
    source: &Source,
) -> Result<Expression, Diagnostic> {
    let mut yard = ShuntingYard {
        source,
        nodes: Vec::with_capacity(run.end - run.start),
        waiting: Vec::new(),
        depth: 0,
    };
    let mut index = run.start;
    let mut wants_operand = true;
    while index < run.end {
        let kind = tokens.kinds[index];
        let span = tokens.span(index);
        match kind {
            Kind::Binary(Binary::Subtract)
                if wants_operand && tokens.kinds[index + 1] == Kind::Number =>
            {
                index += 1;
                let number = yard.number(tokens.span(index))?;
                yard.push(Term::Number(-number), span.to(tokens.span(index)), 1);
            }
            Kind::Binary(_) if wants_operand => {
                yard.waiting.push((Kind::Prefix(Unary::Negate), span))
            }
            Kind::Prefix(_) => yard.waiting.push((kind, span)),
            Kind::Open => yard.open(span)?,
            Kind::Close => yard.close(span)?,
            Kind::Dot => {
                index += 1;
                yard.attribute(tokens.span(index));
            }
            Kind::Postfix(operator) => yard.wrap(Term::Unary(operator), span),
            Kind::Logic(_) | Kind::Binary(_) | Kind::Arrow(_) => yard.infix(kind, span),
            Kind::Number => yard.push(Term::Number(yard.number(span)?), span, 1),
            Kind::String => yard.push(Term::String(span), span, 1),
            Kind::Roll => yard.push(Term::Roll(span), span, 1),
            Kind::True | Kind::False => yard.push(Term::Boolean(kind == Kind::True), span, 1),
            Kind::Empty => yard.push(Term::Empty, span, 1),
            _ => yard.push(Term::Name(span), span, 1),
        }
        wants_operand = tokens.kinds[index].wants_more();
        index += 1;
    }
    yard.reduce(LOOSEST);
    match yard.waiting.last() {
        Some(&(_, open)) => Err(yard
            .error(open, "this `(` is never closed")
            .hint("add the `)`")),
        None => Ok(yard.nodes),
    }
}

struct ShuntingYard<'a> {
    source: &'a Source,
    nodes: Expression,
    waiting: Vec<(Kind, Span)>,
    depth: usize,
}

impl ShuntingYard<'_> {
    fn error(&self, span: Span, message: &str) -> Diagnostic {
        Diagnostic::error("syntax", message).at(self.source.place(span), "")
    }

    fn number(&self, span: Span) -> Result<Decimal, Diagnostic> {
        let digits = span
            .of(self.source.text())
            .chars()
            .map(|digit| ascii_digit(digit).unwrap_or(digit));
        let digits = digits
            .skip_while(|&digit| digit == '0')
            .take(MAX_NUMBER_CHARACTERS);
        Decimal::from_str(&String::from_iter(std::iter::once('0').chain(digits))).map_err(|_| {
            self.error(span, "this number is too large")
                .hint("a number has up to 28 digits")
        })
    }

    fn push(&mut self, term: Term, span: Span, size: u32) {
        self.nodes.push(Node { term, span, size });
    }

    fn root(&mut self) -> &mut Node<Term> {
        let last = self.nodes.len() - 1;
        &mut self.nodes[last]
    }

    /// Puts a node of one operand over the last expression.
    fn wrap(&mut self, term: Term, written: Span) {
        let Node { span, size, .. } = *self.root();
        let span = Span {
            start: span.start.min(written.start),
            end: span.end.max(written.end),
        };
        self.push(term, span, size + 1);
    }

    fn attribute(&mut self, name: Span) {
        let root = self.root();
        match root.term {
            Term::Pair(direction) => {
                root.term = Term::Link(direction, name);
                root.span = root.span.to(name);
            }
            _ => self.wrap(Term::Attribute(name), name),
        }
    }

    fn infix(&mut self, kind: Kind, span: Span) {
        self.reduce(precedence(kind));
        if let Kind::Logic(logic) = kind {
            let left = self.root().span;
            self.wrap(Term::Shortcut(logic, 0), left);
        }
        self.waiting.push((kind, span));
    }

    fn open(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.source, span));
        }
        self.waiting.push((Kind::Open, span));
        Ok(())
    }

    fn close(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.reduce(LOOSEST);
        let Some((_, open)) = self.waiting.pop() else {
            return Err(self
                .error(span, "this `)` closes nothing")
                .hint("remove it, or add its `(`"));
        };
        self.depth -= 1;
        self.root().span = open.to(span);
        Ok(())
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, least: u8) {
        while let Some((kind, span)) = self.waiting.pop_if(|(kind, _)| precedence(*kind) >= least) {
            match kind {
                Kind::Prefix(operator) => self.wrap(Term::Unary(operator), span),
                Kind::Logic(logic) => self.join(Term::Logic(logic)),
                Kind::Binary(operator) => self.join(Term::Binary(operator)),
                Kind::Arrow(direction) => self.join(Term::Pair(direction)),
                _ => {}
            }
        }
    }

    fn join(&mut self, term: Term) {
        let Node {
            span: right,
            size: right_size,
            ..
        } = *self.root();
        let left_root = self.nodes.len() - 1 - right_size as usize;
        let left = &mut self.nodes[left_root];
        if let Term::Shortcut(_, skip) = &mut left.term {
            *skip = right_size + 1;
        }
        let span = left.span.to(right);
        let size = left.size + right_size + 1;
        self.push(term, span, size);
    }
}

pub(super) fn too_deep(source: &Source, span: Span) -> Diagnostic {
    Diagnostic::error(
        "limit",
        format!("brackets are nested past the limit of {MAX_NESTING}"),
    )
    .at(source.place(span), "this one is too deep")
}
