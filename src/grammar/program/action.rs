//! What an op does once it has printed its literal.

use super::{Code, ConditionalId, ConditionsId, ListId, NameId, Program, QuotedId, TestId};
use crate::grammar::english::{Agreement, Modifier};
use crate::grammar::syntax::{Change, Listing, Operator, Selector, Take};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AssignId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CallId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TagId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DiceId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Nothing,
    /// `(name)` or `{name}`. If no list has the whole name, it may end in modifiers.
    Plain(NameId, Take, Missing),
    /// A reference with a computed name, a count, a row number or parameters.
    Call(CallId),
    /// `(a | b)`.
    Choose(ListId),
    Assign(AssignId),
    Dice(DiceId),
    /// Dice with references inside: the text to evaluate and then read as dice.
    ComputedDice(Code),
    /// `(if TEST: a | b)`.
    Conditional(ConditionalId),
    /// The guards and multipliers of the item that it starts. They are worked out before a pick, so
    /// here it does nothing.
    Conditions(ConditionsId),
    Quoted(QuotedId),
    /// `(.s)`, `(.a)` or `(.A)`. If its name is defined, it is a plain pick from that.
    Agree(Agreement, NameId),
    /// Tracery's `#symbol.modifier#`. Without modifiers it is a `Plain`.
    Tag(TagId),
    Pop(NameId),
    /// Evaluates this text and drops the result.
    Silent(Code),
    /// The engine's own: the statement is done.
    Halt,
    /// The engine's own: the innermost unfinished action goes on.
    Resume,
    /// The engine's own: tells the tracer that a chosen item is finished.
    Leave,
}

/// What a reference gives when its list is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Missing {
    AsWritten,
    /// A computed name is left in its brackets: inside dice, for the arithmetic; or as an aside.
    Grouping,
    /// The 2015 dialect.
    Nothing,
    /// Tracery's `((name))`.
    Doubled,
}

impl Missing {
    /// Whether `.suffix` in the name means a modifier or property.
    pub(crate) fn has_suffixes(self) -> bool {
        matches!(self, Self::AsWritten | Self::Grouping)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Named(NameId),
    Computed(Code),
}

#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) take: Take,
    pub(crate) missing: Missing,
    pub(crate) callee: Callee,
    /// The name as it is spelled in the program's text, for a repeat that runs out.
    pub(crate) name_written: Span,
    pub(crate) changes: Box<[Change<Code>]>,
    pub(crate) selector: Selector<Code>,
    pub(crate) listing: Listing<Code>,
    pub(crate) filter: Option<Filter>,
    pub(crate) parameters: Box<[(NameId, Code)]>,
}

/// `where TEST`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filter {
    pub(crate) test: TestId,
    /// The name that holds the candidate while it is tested.
    pub(crate) it: NameId,
}

impl Filter {
    pub(crate) const CANDIDATE: &str = "it";
}

impl Call {
    /// Whether only some of its list's items will do.
    #[inline]
    pub(crate) fn searches(&self) -> bool {
        self.filter.is_some() || self.listing.is_distinct
    }

    /// The pieces of `{card}`, for `{card * 3}`.
    pub(crate) fn written_once<'a>(&self, program: &'a Program) -> [&'a str; 3] {
        let name = self.name_written.of(program.all_text());
        match self.take {
            Take::Pick => ["(", name, ")"],
            Take::Draw => ["{", name, "}"],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Tag {
    pub(crate) name: NameId,
    pub(crate) modifiers: Box<[Modifier]>,
}

/// What an assignment does to the list that the name had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Replace,
    /// Tracery's push: a `Pop` brings the old list back.
    Cover,
}

#[derive(Debug)]
pub(crate) struct Assign {
    pub(crate) name: NameId,
    pub(crate) operator: Operator,
    pub(crate) list: ListId,
    pub(crate) effect: Effect,
    /// Whether it stands inside some text, not on a line of its own.
    pub(crate) in_place: bool,
    /// A text that does this assignment and nothing else.
    pub(crate) code: Code,
}
