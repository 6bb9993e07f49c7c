//! A story, compiled. Play changes nothing here, though typing at the prompt adds names.

mod compile;
mod load;
mod schema;
mod scope;

use std::ops::{BitOrAssign, Range};
use std::path::Path;

pub(super) use compile::Compiler;
use foldhash::HashMap;
pub(super) use schema::{Schema, Type};
pub(super) use scope::Scope;

use super::lists::{Lists, Roll};
use super::narration::Template;
use super::query::Query;
use super::symbols::{Symbol, Symbols};
use super::syntax::{Binary, Direction, Logic, Node, Unary, Update};
use super::world::{EntityId, Value};
use crate::chance::Seed;
use crate::grammar::{Grammar, Values};
use crate::source::wording::count;
use crate::source::{Diagnostics, Language, Place, Source, Span};

pub(crate) struct Story {
    pub(super) title: String,
    pub(super) seed: Option<Seed>,

    pub(super) symbols: Symbols,
    pub(super) schema: Schema,
    pub(super) lists: Lists,
    /// The entities that `state` declares. An entity's id is its place here.
    pub(super) entities: Vec<Binding>,
    pub(super) names: HashMap<Symbol, EntityId>,
    /// The `state` of each file, packages first.
    pub(super) state: Vec<Strategy>,
    pub(super) goals: Vec<Goal>,
    /// The first goal of each name.
    pub(super) goal_ids: HashMap<Symbol, GoalId>,
    /// The attributes that some statement makes follow a gender.
    pub(super) gendered: Mask,
}

impl Story {
    /// The header's title, or else the file's name.
    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    /// The header's seed.
    pub(crate) fn seed(&self) -> Option<&Seed> {
        self.seed.as_ref()
    }

    /// Every file that it is made of.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.state
            .iter()
            .map(|state| &state.source)
            .chain(self.grammar().sources())
    }

    /// The lists that it uses, and its rolls.
    pub(crate) fn grammar(&self) -> &Grammar {
        self.lists.grammar()
    }

    /// Sets inputs and other names of its lists.
    pub(crate) fn set_values(&mut self, values: &Values, diagnostics: &mut Diagnostics) {
        self.lists.set_values(values, diagnostics);
    }

    /// For compiling more text against them.
    pub(crate) fn grammar_mut(&mut self) -> &mut Grammar {
        self.lists.grammar_mut()
    }

    /// What one file holds, or all of them, in a few words.
    pub(crate) fn contents(&self, file: Option<&Path>) -> String {
        if file.is_some_and(|file| Language::of(file) != Language::Story) {
            return "lists for the story".into();
        }
        count(
            self.goals
                .iter()
                .filter(|goal| file.is_none() || goal.place.source.path() == file)
                .count(),
            "goal",
        )
    }

    pub(super) fn goal(&self, id: GoalId) -> &Goal {
        &self.goals[id.index()]
    }

    pub(super) fn goals(&self) -> impl Iterator<Item = (GoalId, &Goal)> {
        (0..).map(GoalId).zip(&self.goals)
    }

    /// A goal, and the later ones of the same name.
    pub(super) fn namesakes(&self, first: Option<GoalId>) -> impl Iterator<Item = (GoalId, &Goal)> {
        std::iter::successors(first, |&id| self.goal(id).namesake).map(|id| (id, self.goal(id)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GoalId(pub(super) u32);

impl GoalId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Goal {
    pub(super) name: Symbol,
    /// What the reader sees: the label, or else the name.
    pub(super) label: String,
    pub(super) place: Place,
    pub(super) parameters: Vec<Binding>,
    pub(super) strategies: Vec<Strategy>,
    /// The next goal of this name, which takes other types.
    namesake: Option<GoalId>,
    /// What it or its namesakes may change, subgoals included.
    pub(super) writes: Mask,
}

/// Also a file's `state`, and what was typed at the prompt.
pub(super) struct Strategy {
    pub(super) source: Source,
    pub(super) heading: Span,
    pub(super) goal: Option<GoalId>,
    /// Among the goal's strategies.
    pub(super) index: usize,
    pub(super) label: String,
    /// A slot for each place that binds a name, so that none is ever overwritten: first the parameters,
    /// then the entities that it declares, then the rest. The ends of a relationship's block are nameless.
    pub(super) slots: Vec<Option<Binding>>,
    pub(super) declared: Range<u32>,
    pub(super) statements: Vec<Statement>,
    /// Each entity that it declares, and where its name is.
    pub(super) entities: Vec<(Referent, Span)>,
}

impl Strategy {
    /// The attributes that it makes follow a gender.
    pub(super) fn gendered(&self) -> Mask {
        let mut mask = Mask::default();
        for statement in &self.statements {
            if let Action::AssignGendered { .. } = statement.action {
                mask |= statement.writes;
            }
        }
        mask
    }
}

/// A name for an entity, and its type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binding {
    pub(super) name: Symbol,
    pub(super) kind: Symbol,
    /// Where the type is written.
    pub(super) span: Span,
}

pub(super) struct Statement {
    pub(super) action: Action,
    pub(super) span: Span,
    /// Its backquoted texts, which are rolled once, before the rest.
    pub(super) rolls: Vec<Roll>,
    pub(super) reads: Mask,
    /// For a subgoal, see [`Goal::writes`].
    pub(super) writes: Mask,
    /// The earlier slots that it reads.
    pub(super) uses: Vec<u32>,
    pub(super) binds: Range<u32>,
}

pub(super) enum Action {
    /// An entity's heading. The entity has been there since the block began.
    Declare,
    /// A relationship's heading, which puts its ends in two slots.
    Relate([Vec<Node<Op>>; 2]),
    Assign {
        target: Vec<Node<Op>>,
        update: Update,
        value: Vec<Node<Op>>,
    },
    /// Makes an entity's attribute follow its gender. The words are for male, female and any other.
    AssignGendered {
        target: Vec<Node<Op>>,
        words: Vec<Vec<Node<Op>>>,
    },
    Query(Box<Query>),
    Narrate(Template),
    Show(Vec<Node<Op>>),
    Call {
        name: Span,
        goal: Option<GoalId>,
        arguments: Vec<Vec<Node<Op>>>,
    },
    /// A statement that the language lets one write, but that always fails.
    Fail(Flaw, Span),
}

#[derive(Clone, Copy)]
pub(super) enum Flaw {
    /// An entity is declared under a name that is bound.
    NameTaken,
    /// The left of `:=` is a bare name.
    NotAnAttribute,
}

/// An expression in postfix order.
pub(super) type Code = [Node<Op>];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Op {
    Constant(Value),
    Slot(u32),
    Unbound,
    Rolled(u32),
    Attribute(Symbol),
    Link(Direction, Symbol),
    Unary(Unary),
    Binary(Binary),
    Shortcut(Logic, u32),
    Logic(Logic),
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Referent {
    Slot(u32),
    Entity(EntityId),
}

impl Referent {
    pub(super) fn entity(self, slots: &[EntityId]) -> EntityId {
        match self {
            Self::Slot(slot) => slots[slot as usize],
            Self::Entity(entity) => entity,
        }
    }

    pub(super) fn slot(self) -> Option<u32> {
        if let Self::Slot(slot) = self {
            Some(slot)
        } else {
            None
        }
    }

    fn op(self) -> Op {
        match self {
            Self::Slot(slot) => Op::Slot(slot),
            Self::Entity(entity) => Op::Constant(entity.into()),
        }
    }
}

/// A set of attributes and entity types. Names may share a bit, so it can only say too much.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Mask(u64);

impl Mask {
    const NAME_BITS: usize = 63;
    /// What has been drawn from the Invocat lists.
    const POOLS: Self = Self(1 << Self::NAME_BITS);
    const ALL: Self = Self(u64::MAX);

    pub(super) fn of(symbol: Symbol) -> Self {
        Self(1 << (symbol.index() % Self::NAME_BITS))
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOrAssign for Mask {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
