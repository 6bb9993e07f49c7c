//! A file as it was written. Names and literals are spans of its text.

use super::{Binary, Direction, Logic, Node, Unary};
use crate::source::Span;

#[derive(Debug, Default)]
pub(in crate::story) struct Unit {
    pub(in crate::story) title: Option<Span>,
    pub(in crate::story) seed: Option<Span>,
    /// The quoted paths after `use`.
    pub(in crate::story) uses: Vec<Span>,
    pub(in crate::story) types: Vec<TypeDeclaration>,
    pub(in crate::story) relationships: Vec<Field>,
    pub(in crate::story) state: Vec<Statement>,
    pub(in crate::story) goals: Vec<Goal>,
}

#[derive(Debug)]
pub(in crate::story) struct TypeDeclaration {
    pub(in crate::story) name: Span,
    pub(in crate::story) fields: Vec<Field>,
}

/// `name: kind`.
#[derive(Clone, Copy, Debug)]
pub(in crate::story) struct Field {
    pub(in crate::story) name: Span,
    pub(in crate::story) kind: Span,
    /// The word `required`, if it follows.
    pub(in crate::story) required: Option<Span>,
}

/// `kind name`.
#[derive(Clone, Copy, Debug)]
pub(in crate::story) struct Parameter {
    pub(in crate::story) kind: Span,
    pub(in crate::story) name: Span,
}

#[derive(Debug)]
pub(in crate::story) struct Goal {
    pub(in crate::story) name: Span,
    pub(in crate::story) parameters: Vec<Parameter>,
    pub(in crate::story) label: Option<Span>,
    pub(in crate::story) strategies: Vec<Strategy>,
}

#[derive(Debug)]
pub(in crate::story) struct Strategy {
    pub(in crate::story) heading: Span,
    pub(in crate::story) label: Option<Span>,
    pub(in crate::story) statements: Vec<Statement>,
}

#[derive(Debug)]
pub(in crate::story) struct Statement {
    pub(in crate::story) form: Form<Expression>,
    pub(in crate::story) span: Span,
}

/// A statement whose expressions are `E`. Blocks are not nested: `Entity` and `Relationship` open one,
/// which runs to its `End`.
#[derive(Clone, Debug)]
pub(in crate::story) enum Form<E> {
    Assignment {
        target: E,
        update: Update,
        value: E,
    },
    /// `target := gendered(words)`.
    Gendered {
        target: E,
        update: Update,
        words: Vec<E>,
    },
    Entity(Parameter),
    Relationship(E),
    End,
    Query {
        parameters: Vec<Parameter>,
        every: Option<E>,
        some: Option<E>,
    },
    Narration,
    /// An expression alone, at the prompt.
    Show(E),
    Subgoal {
        name: Span,
        arguments: Vec<E>,
    },
}

/// `:=`, `+=` and `-=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::story) enum Update {
    Set,
    Add,
    Remove,
}

pub(in crate::story) type Expression = Vec<Node<Term>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::story) enum Term {
    Empty,
    Boolean(bool),
    Number(rust_decimal::Decimal),
    String(Span),
    Roll(Span),
    Name(Span),
    /// `.name` after an entity.
    Attribute(Span),
    /// Two entities and an arrow. Only a relationship's block keeps one.
    Pair(Direction),
    /// `.name` after a pair.
    Link(Direction, Span),
    Unary(Unary),
    Binary(Binary),
    /// Stands between the operands of `and` and `or`, to skip this many nodes if the left one decides.
    Shortcut(Logic, u32),
    Logic(Logic),
}
