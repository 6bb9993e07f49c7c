//! The compiled form of Invocat: names interned, and every item a run of ops in one array.
//!
//! A program only ever grows, and never changes while it runs.

mod action;
mod change;
mod compile;
mod condition;
mod description;
mod forms;
mod kept;
mod list;
mod names;
mod pick;
mod reach;
mod records;

pub(crate) use action::{
    Action, Assign, AssignId, Call, CallId, Callee, DiceId, Effect, Filter, Missing, Tag, TagId,
};
pub(crate) use change::QuotedId;
pub(crate) use compile::{Compiled, Line};
pub(crate) use condition::{ConditionalId, ConditionsId, Factor, Operand, Progress, Side, TestId};
pub(crate) use description::{Content, Reference, Role, Write};
pub(crate) use kept::{KeptItem, KeptList, KeptStatement};
pub(crate) use list::{List, ListId};
pub(crate) use names::{NameId, Names, Scope, stems};
pub(crate) use pick::{OpsLink, Pick, TextsLink};
pub(crate) use reach::without_suffixes;

use hashbrown::HashMap;

use crate::chance::dice::Dice;
use crate::grammar::syntax::ListForm;
use crate::source::{Place, Source, Span};

/// The index of an op, and so the text that starts with that op.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Code(pub(crate) u32);

/// The first ops of every program are the engine's own, so that returning is always a plain jump.
impl Code {
    /// The empty text. As an op's `next`, there is nothing more.
    pub(crate) const END: Self = Self(0);
    pub(crate) const HALT: Self = Self(1);
    pub(crate) const RESUME: Self = Self(2);
    pub(crate) const LEAVE: Self = Self(3);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Some literal text, then at most one action. It holds only what the inner loop reads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Op {
    pub(crate) literal: Span,
    pub(crate) pick: Pick,
    pub(crate) next: Code,
}

impl Op {
    const BLANK: Self = Self {
        literal: Span::EMPTY,
        pick: Pick::NOTHING,
        next: Code::END,
    };
}

/// The rest of what is known about an op.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub(crate) action: Action,
    /// How the action is spelled, in the program's text.
    pub(crate) written: Span,
    /// Where the action is in its file.
    span: Span,
}

impl Site {
    const BLANK: Self = Self {
        action: Action::Nothing,
        written: Span::EMPTY,
        span: Span::EMPTY,
    };
}

/// Where an item is spelled in the program's text, and where it is in its file.
#[derive(Clone, Copy, Debug)]
struct Spelling {
    written: Span,
    span: Span,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) names: Names,
    /// Every statement as spelled. Most literals are slices of that.
    text: String,
    ops: Vec<Op>,
    sites: Vec<Site>,
    lists: Vec<List>,
    spellings: Vec<Spelling>,
    assigns: Vec<Assign>,
    calls: Vec<Call>,
    tags: Vec<Tag>,
    dice: Vec<Dice>,
    quoted: Vec<change::Quoted>,
    condition_tables: condition::ConditionTables,
    /// Of the lists that are not plain.
    forms: HashMap<ListId, ListForm>,
    records: records::Records,
    /// Each source, with the first of the ops that came from it.
    sources: Vec<(Code, Source)>,
}

impl Default for Program {
    fn default() -> Self {
        let actions = [Action::Nothing, Action::Halt, Action::Resume, Action::Leave];

        Self {
            names: Names::default(),
            text: String::new(),
            ops: actions
                .map(|action| Op {
                    pick: Pick::of(action),
                    ..Op::BLANK
                })
                .into(),
            sites: actions
                .map(|action| Site {
                    action,
                    ..Site::BLANK
                })
                .into(),
            lists: Vec::new(),
            spellings: Vec::new(),
            assigns: Vec::new(),
            calls: Vec::new(),
            tags: Vec::new(),
            dice: Vec::new(),
            quoted: Vec::new(),
            condition_tables: condition::ConditionTables::default(),
            forms: HashMap::new(),
            records: records::Records::default(),
            sources: vec![(Code::END, Source::new("", ""))],
        }
    }
}

impl Program {
    pub(crate) fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub(crate) fn all_text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub(crate) fn site(&self, code: Code) -> &Site {
        &self.sites[code.index()]
    }

    /// The ops of one text, in order.
    pub(crate) fn walk(&self, code: Code) -> impl Iterator<Item = Code> + '_ {
        std::iter::successors(Some(code), |code| {
            Some(self.ops[code.index()].next).filter(|&next| next != Code::END)
        })
    }

    /// Every op from `first` on, whatever text it belongs to.
    pub(crate) fn codes_from(&self, first: Code) -> impl Iterator<Item = Code> + use<> {
        (first.0..self.end().0).map(Code)
    }

    /// Where the next op to be compiled will go.
    pub(crate) fn end(&self) -> Code {
        Code(self.ops.len() as u32)
    }

    /// The text that an op prints before its action.
    pub(crate) fn literal(&self, code: Code) -> &str {
        self.ops[code.index()].literal.of(&self.text)
    }

    /// An op's action as it is spelled, with its brackets and escapes.
    pub(crate) fn written(&self, code: Code) -> &str {
        self.site(code).written.of(&self.text)
    }

    pub(crate) fn source(&self, code: Code) -> &Source {
        let after = self.sources.partition_point(|(first, _)| *first <= code);
        let (_, source) = &self.sources[after - 1];
        source
    }

    /// Where an op's action is.
    pub(crate) fn place(&self, code: Code) -> Place {
        self.source(code).place(self.site(code).span)
    }

    #[inline]
    pub(crate) fn list(&self, id: ListId) -> &List {
        &self.lists[id.0 as usize]
    }

    #[inline]
    pub(crate) fn assign(&self, id: AssignId) -> &Assign {
        &self.assigns[id.0 as usize]
    }

    /// Every assignment: statements, statements in place, and Tracery's pushes.
    pub(crate) fn assigns(&self) -> impl Iterator<Item = (AssignId, &Assign)> {
        self.assigns
            .iter()
            .enumerate()
            .map(|(index, assign)| (AssignId(index as u32), assign))
    }

    pub(crate) fn assign_place(&self, id: AssignId) -> Place {
        self.place(self.assign(id).code)
    }

    #[inline]
    pub(crate) fn call(&self, id: CallId) -> &Call {
        &self.calls[id.0 as usize]
    }

    pub(crate) fn tag(&self, id: TagId) -> &Tag {
        &self.tags[id.0 as usize]
    }

    pub(crate) fn dice(&self, id: DiceId) -> &Dice {
        &self.dice[id.0 as usize]
    }

    /// Where an item is spelled in the program's text.
    pub(crate) fn item_written(&self, list: ListId, item: usize) -> Span {
        self.spelling(list, item).written
    }

    /// The same without its guards and multipliers.
    pub(crate) fn body_written(&self, list: ListId, item: usize) -> Span {
        let whole = self.item_written(list, item);
        let first = self.site(self.list(list).code(item));
        if let Action::Conditions(_) = first.action {
            let start = first.written.end.min(whole.end);
            Span { start, ..whole }
        } else {
            whole
        }
    }

    /// An item's guards and multipliers as they are spelled, with the blanks after them.
    pub(crate) fn conditions_written(&self, list: ListId, item: usize) -> &str {
        let start = self.item_written(list, item).start;
        &self.text[start as usize..self.body_written(list, item).start as usize]
    }

    pub(crate) fn spelled(&self, list: ListId, item: usize) -> &str {
        self.item_written(list, item).of(&self.text)
    }

    pub(crate) fn item_place(&self, list: ListId, item: usize) -> Place {
        self.source(self.list(list).first)
            .place(self.spelling(list, item).span)
    }

    fn spelling(&self, list: ListId, item: usize) -> Spelling {
        self.spellings[self.list(list).first_spelling as usize + item]
    }
}
