//! What a run has still to do, as a shared list with the next thing on top.

use super::condition::{Asker, Comparing};
use super::deferred::Order;
use super::pick::Allowed;
use super::search::{Request, Taken};
use super::weigh::Weighing;
use super::world::{Binding, World};
use super::{Machine, Text};
use crate::grammar::analysis::graph::Mask;
use crate::grammar::program::{AssignId, Code, ListId, NameId};
use crate::grammar::syntax::Take;
use crate::intern::{Id, Interner};

/// A reference whose name has been resolved.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Target {
    pub(super) site: Code,
    pub(super) name: NameId,
    pub(super) suffixes: Text,
}

/// The world to go back to if an action prints as written after all.
pub(super) type Undo = Option<Id<World>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) enum Node {
    Text(Code),
    /// The same, with the op's literal already printed.
    Act(Code),
    Print(Text),
    /// A computed name has been evaluated.
    Named(Code, Undo),
    /// A count or row number has been evaluated.
    Numbered(Target, Undo),
    /// What is inside computed dice has been evaluated.
    Summed(Code, Undo),
    /// Binds a reference's parameters, once all their values have been evaluated.
    Parameters {
        target: Target,
        number: i64,
        done: u32,
    },
    /// Ends a parameter: gives the name this binding again, or else the one that it covers.
    Restore(NameId, Option<Id<Binding>>),
    /// The items of a repeat that are still to come.
    Repeat {
        target: Target,
        left: i64,
        taken: Id<Taken>,
    },
    /// Begins a gap of a sorted repeat.
    Collect,
    /// This many items, and the gaps between them, have been collected.
    Sort(Code, i64),
    Search(Id<Request>),
    /// A filter's candidate has been evaluated.
    Tried(Code),
    /// A side of a comparison has been evaluated.
    Compare(Comparing),
    /// Goes on with a list's guards and multipliers.
    Weigh(Id<Weighing>),
    /// What is inside a multiplier has been evaluated.
    Multiplied(Id<Weighing>),
    /// The text for one of an action's changes is finished, and `done` of its quoted texts.
    Replace {
        site: Code,
        change: u32,
        done: u8,
    },
    /// One item of a reference.
    Refer {
        target: Target,
        row: Option<i64>,
    },
    /// Takes from a list that is not empty.
    Pick(NameId, Take, Allowed),
    Choose(ListId),
    /// The text for a suffix is finished. `outer` more suffixes follow it.
    Suffixed {
        site: Code,
        outer: u32,
    },
    /// An assignment, `done` of whose texts have been evaluated.
    Assign {
        id: AssignId,
        done: u32,
    },
    /// A selection that was deferred has been evaluated.
    Selected(NameId, Order),
    Pop(NameId),
    /// Ends text that is discarded, or a selection that is printed again.
    Close,
}

impl Node {
    /// Whether it stands for a whole item, whose work can be shared by all who need one.
    pub(crate) fn chooses(self) -> bool {
        matches!(self, Self::Pick(..) | Self::Choose(_))
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Cell(Option<(Node, Rest)>);

/// `Rest::FIRST` is nothing more to do.
pub(in crate::grammar::analysis) type Rest = Id<Cell>;

pub(super) struct Stacks {
    cells: Interner<Cell>,
    /// For each cell, the names that it and those below it may read.
    live: Vec<u64>,
}

impl Default for Stacks {
    fn default() -> Self {
        Self {
            cells: Interner::starting_with(Cell(None)),
            live: vec![0],
        }
    }
}

impl Machine<'_> {
    pub(crate) fn top(&self, rest: Rest) -> Option<(Node, Rest)> {
        self.stacks.cells[rest].0
    }

    /// The changing names that this work may read.
    pub(crate) fn live(&self, rest: Rest) -> u64 {
        self.stacks.live[rest.index()]
    }

    pub(crate) fn push(&mut self, rest: Rest, node: Node) -> Rest {
        let cell = self.stacks.cells.intern(Cell(Some((node, rest))));
        if cell.index() == self.stacks.live.len() {
            let live = self.reads(node) | self.live(rest);
            self.stacks.live.push(live);
        }
        cell
    }

    pub(super) fn push_text(&mut self, rest: Rest, code: Code) -> Rest {
        if !self.program.literal(code).is_empty() {
            self.push(rest, Node::Text(code))
        } else if self.program.fixed_text(code).is_none() {
            self.push(rest, Node::Act(code))
        } else {
            rest
        }
    }

    pub(crate) fn nodes(&self, rest: Rest) -> impl Iterator<Item = Node> {
        std::iter::successors(self.top(rest), |(_, below)| self.top(*below)).map(|(node, _)| node)
    }

    /// Whether `base` is this rest, or lies below it. A cell is always newer than those below it.
    pub(crate) fn stands_on(&self, rest: Rest, base: Rest) -> bool {
        let mut cells =
            std::iter::successors(Some(rest), |&rest| self.top(rest).map(|(_, below)| below));
        cells.find(|cell| cell.index() <= base.index()) == Some(base)
    }

    /// The action that a node collects text for, if it does.
    pub(crate) fn collecting_action(&self, node: Node) -> Option<Code> {
        match node {
            Node::Named(site, _)
            | Node::Summed(site, _)
            | Node::Suffixed { site, .. }
            | Node::Sort(site, _)
            | Node::Tried(site)
            | Node::Compare(Comparing { site, .. })
            | Node::Replace { site, .. } => Some(site),
            Node::Multiplied(id) => self.weighed_item(id).map(|(_, site)| site),
            Node::Numbered(target, _) => Some(target.site),
            Node::Parameters { target, done, .. } => (done > 0).then_some(target.site),
            Node::Assign { id, done } => (done > 0).then(|| self.program.assign(id).code),
            Node::Selected(name, _) => self
                .program
                .assigns()
                .find_map(|(_, assign)| (assign.name == name).then_some(assign.code)),
            Node::Text(_)
            | Node::Act(_)
            | Node::Print(_)
            | Node::Restore(..)
            | Node::Repeat { .. }
            | Node::Refer { .. }
            | Node::Pick(..)
            | Node::Choose(_)
            | Node::Pop(_)
            | Node::Collect
            | Node::Search(_)
            | Node::Weigh(_)
            | Node::Close => None,
        }
    }

    /// Whether a choice may lead back to itself.
    pub(crate) fn recurs(&self, node: Node) -> bool {
        matches!(node, Node::Pick(name, ..) if self.effects.is_recursive_name(name))
    }

    fn reads(&mut self, node: Node) -> u64 {
        let site = match node {
            Node::Print(_) | Node::Close | Node::Collect | Node::Sort(..) => return 0,
            Node::Weigh(id)
            | Node::Multiplied(id)
            | Node::Compare(Comparing {
                asker: Asker::Guard(id),
                ..
            }) => return self.reads(self.tables.weighings[id].then),
            Node::Search(id) => self.searches.requests[id].target.site,
            Node::Pick(name, ..) => return self.effects.of_name(name).reads,
            Node::Choose(list) => return self.list_mask(list).reads,
            Node::Restore(name, _) | Node::Selected(name, _) | Node::Pop(name) => {
                return self.effects.usage(name).bit;
            }
            Node::Assign { id, .. } => {
                let assign = self.program.assign(id);
                return self.effects.usage(assign.name).bit | self.list_mask(assign.list).reads;
            }
            Node::Text(site)
            | Node::Act(site)
            | Node::Named(site, _)
            | Node::Summed(site, _)
            | Node::Tried(site)
            | Node::Compare(Comparing { site, .. })
            | Node::Replace { site, .. }
            | Node::Suffixed { site, .. } => site,
            Node::Numbered(target, _)
            | Node::Parameters { target, .. }
            | Node::Repeat { target, .. }
            | Node::Refer { target, .. } => target.site,
        };
        self.effects.of_text(site).reads
    }

    pub(super) fn list_mask(&mut self, id: ListId) -> Mask {
        let list = self.program.list(id);
        let effects = &self.effects;
        let items = (0..list.len()).map(|item| effects.of_text(list.code(item)));
        *self
            .list_masks
            .entry(id)
            .or_insert_with(|| items.fold(Mask::default(), |all, item| all | item))
    }
}
