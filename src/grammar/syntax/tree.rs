//! Statements as parsed. Every span below a [`Statement`] is a span of its passage.

use serde::{Deserialize, Serialize};

use super::condition::{Condition, Conditional, Test};
use super::{Dialect, Die, Faces, ListForm, Name, Passage};
use crate::grammar::english::Modifier;
use crate::source::Span;

/// How an item's text is spelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Notation {
    #[default]
    #[serde(rename = "2017")]
    Invocat2017,
    #[serde(rename = "2015")]
    Invocat2015,
    #[serde(rename = "tracery")]
    Tracery,
}

impl From<Dialect> for Notation {
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::V2015 => Self::Invocat2015,
            Dialect::V2017 => Self::Invocat2017,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Statement<'a> {
    /// Where in the file to point for this statement: its name, if it has one.
    pub(crate) head: Span,
    pub(crate) passage: Passage<'a>,
    pub(crate) notation: Notation,
    pub(crate) kind: StatementKind,
    pub(crate) form: ListForm,
    /// What is written in it besides its items: the cells of records, or an input's other values.
    pub(crate) other_items: Vec<Item>,
}

impl<'a> Statement<'a> {
    pub(crate) fn new(
        head: Span,
        passage: Passage<'a>,
        notation: Notation,
        kind: StatementKind,
    ) -> Self {
        Self {
            head,
            passage,
            notation,
            kind,
            form: ListForm::Plain,
            other_items: Vec::new(),
        }
    }

    /// A copy that outlives the parser.
    pub(crate) fn to_owned_statement(&self) -> Statement<'static> {
        Statement {
            head: self.head,
            passage: self.passage.to_owned_passage(),
            notation: self.notation,
            kind: self.kind.clone(),
            form: self.form.clone(),
            other_items: self.other_items.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Assignment(Assignment),
    /// An assignment with an error in it, which has been reported.
    Broken(Name),
    Text(Item),
    /// `:load`, with the path as written.
    Load(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Operator {
    #[serde(rename = "::")]
    Define,
    #[serde(rename = ":!")]
    DefineEvaluated,
    #[serde(rename = "<-")]
    Select,
    #[serde(rename = "<!")]
    SelectEvaluated,
}

impl Operator {
    /// Of every symbol, in bytes.
    pub(super) const LENGTH: usize = 2;

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Define => "::",
            Self::DefineEvaluated => ":!",
            Self::Select => "<-",
            Self::SelectEvaluated => "<!",
        }
    }

    /// Whether it keeps finished text.
    pub(crate) fn evaluates(self) -> bool {
        matches!(self, Self::DefineEvaluated | Self::SelectEvaluated)
    }

    /// The operator that the text starts with.
    #[inline]
    pub(super) fn starting(text: &str) -> Option<Self> {
        match text.as_bytes().first_chunk()? {
            b"::" => Some(Self::Define),
            b":!" => Some(Self::DefineEvaluated),
            b"<-" => Some(Self::Select),
            b"<!" => Some(Self::SelectEvaluated),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub(crate) name: Name,
    /// None for a whole statement, whose name is in its `head`: a table's is outside the passage.
    pub(crate) name_span: Option<Span>,
    pub(crate) operator: Operator,
    pub(crate) list: List,
}

/// At least one item, and weights whose sum is above 0 and fits 64 bits.
#[derive(Clone, Debug, Default)]
pub(crate) struct List {
    pub(crate) die: Option<Die>,
    pub(crate) items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// Its text, without its weight or the blanks round it.
    pub(crate) span: Span,
    pub(crate) weight: u64,
    /// The numbers written before a row of a die table, or of a list whose rows all have ranges.
    pub(crate) faces: Option<Faces>,
    pub(crate) parts: Vec<Part>,
}

impl Item {
    pub(crate) fn new(span: Span, parts: Vec<Part>) -> Self {
        Self {
            span,
            weight: 1,
            faces: None,
            parts,
        }
    }

    pub(crate) fn is_literal(&self) -> bool {
        self.parts
            .iter()
            .all(|part| matches!(part, Part::Literal(_)))
    }
}

/// Whether a reference leaves its item in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Take {
    Pick,
    Draw,
}

/// A piece of text. The span of a bracketed part includes its brackets.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Literal(Span),
    /// A backslash and a character, standing for this character or for nothing.
    Escape(Span, Option<char>),
    /// Brackets that hold nothing of the language. They print as written, escapes resolved.
    Prose(Span),
    /// `(name)` or `{name}` with nothing else inside. The name may end in modifiers.
    Plain(Span, Take),
    Reference(Span, Box<Reference>),
    Choice(Span, Box<List>),
    Assignment(Span, Box<Assignment>),
    Dice(Span, Vec<Part>),
    Conditional(Span, Box<Conditional>),
    /// `(if TEST)` or `(* NUMBER)`, which is prose unless an item starts with it.
    Condition(Span, Box<Condition>),
    Quoted(Span, Box<Quoted>),
    /// Tracery's `#symbol.modifier#`.
    Symbol(Span, Box<Symbol>),
    /// Tracery's `[name:a,b]`: like `:!`, but it covers the name's list until a `Pop`.
    Push(Span, Box<Assignment>),
    /// Tracery's `[name:POP]`.
    Pop(Span, Name),
    /// Tracery's `[#setup#]`: evaluated, and its text dropped.
    Silent(Span, Vec<Part>),
}

impl Part {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Literal(span)
            | Self::Escape(span, _)
            | Self::Prose(span)
            | Self::Plain(span, _)
            | Self::Reference(span, _)
            | Self::Choice(span, _)
            | Self::Assignment(span, _)
            | Self::Dice(span, _)
            | Self::Conditional(span, _)
            | Self::Condition(span, _)
            | Self::Quoted(span, _)
            | Self::Symbol(span, _)
            | Self::Push(span, _)
            | Self::Pop(span, _)
            | Self::Silent(span, _) => *span,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub(crate) take: Take,
    pub(crate) name: Item,
    pub(crate) changes: Vec<Change<Item>>,
    pub(crate) selector: Selector<Item>,
    pub(crate) listing: Listing<Item>,
    pub(crate) filter: Option<Test>,
    pub(crate) parameters: Vec<Parameter>,
}

/// `("the (beast)".cap)`.
#[derive(Clone, Debug)]
pub(crate) struct Quoted {
    pub(crate) text: Item,
    pub(crate) changes: Vec<Change<Item>>,
}

/// A `.replace "old" "new"`, and the suffixes after it. Only those after quoted text have no `.replace`.
#[derive(Clone, Debug)]
pub(crate) struct Change<T> {
    pub(crate) replace: Option<[T; 2]>,
    /// Each with its dot.
    pub(crate) suffixes: Name,
}

impl<T> Change<T> {
    pub(crate) fn each_suffix(&self) -> impl Iterator<Item = &str> {
        self.suffixes.split('.').skip(1)
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &T> {
        self.replace.iter().flatten()
    }
}

/// What may follow a count, besides a joiner's word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Listing<T> {
    pub(crate) is_distinct: bool,
    pub(crate) is_sorted: bool,
    /// A quoted joiner, and a second for the last gap.
    pub(crate) gap: Option<T>,
    pub(crate) last_gap: Option<T>,
}

impl<T> Default for Listing<T> {
    fn default() -> Self {
        Self {
            is_distinct: false,
            is_sorted: false,
            gap: None,
            last_gap: None,
        }
    }
}

impl<T> Listing<T> {
    pub(super) fn is_plain(&self) -> bool {
        !self.is_distinct && !self.is_sorted && self.gap.is_none()
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &T> {
        self.gap.iter().chain(&self.last_gap)
    }

    /// The quoted joiner before an item other than the first. `left` counts that item and those after it.
    pub(crate) fn before(&self, left: i64) -> Option<&T> {
        let last = self.last_gap.as_ref().filter(|_| left == 1);
        last.or(self.gap.as_ref())
    }
}

/// Which items a reference takes. `T` is the text that gives the number.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Selector<T> {
    One,
    Repeat(T, Joiner),
    Row(T),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Joiner {
    Commas,
    And,
    Or,
    Lines,
    Spaces,
    Joined,
}

impl Joiner {
    pub(crate) fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "and" => Self::And,
            "or" => Self::Or,
            "lines" => Self::Lines,
            "spaces" => Self::Spaces,
            "joined" => Self::Joined,
            _ => return None,
        })
    }

    /// What goes before an item other than the first. `left` counts that item and those after it.
    pub(crate) fn before(self, left: i64) -> &'static str {
        match self {
            Self::And if left == 1 => " and ",
            Self::Or if left == 1 => " or ",
            Self::Commas | Self::And | Self::Or => ", ",
            Self::Lines => "\n",
            Self::Spaces => " ",
            Self::Joined => "",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Name,
    pub(crate) name_span: Span,
    pub(crate) value: Item,
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub(crate) name: Name,
    pub(crate) name_span: Span,
    pub(crate) modifiers: Vec<Modifier>,
}
