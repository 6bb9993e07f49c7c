//! What a run has still to do, as a shared list with the next thing on top.

use super::world::{Binding, World};
use super::{Machine, Text};
use crate::grammar::analysis::intern::{Id, Interner};
use crate::grammar::analysis::survey::Mask;
use crate::grammar::program::{Action, AssignId, Code, ListId, NameId};
use crate::grammar::syntax::Take;

/// A reference whose name has been settled.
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
    /// The same, with the op's literal already said.
    Act(Code),
    Say(Text),
    /// A computed name has been evaluated.
    Named(Code, Undo),
    /// A count or row number has been evaluated.
    Numbered(Target, Undo),
    /// What is inside computed dice has been evaluated.
    Summed(Code, Undo),
    /// Sees to a reference's parameters. Holds its number, and how many values have been evaluated.
    Lend(Target, i64, u32),
    /// Ends a parameter: gives the name this binding again, or else the one that it covers.
    Restore(NameId, Option<Id<Binding>>),
    /// With how many items are still to come.
    Repeat(Target, i64),
    /// One item of a reference, with its row number.
    Refer(Target, Option<i64>),
    /// Takes from a list that is not empty: any group of items, or only this one.
    Pick(NameId, Take, Option<u32>),
    Choose(ListId),
    /// The text for a suffix is finished. Holds how many more suffixes the reference has.
    Changed(Code, u32),
    /// With how many texts have been evaluated.
    Assign(AssignId, u32),
    /// A selection that was put off has been evaluated. Holds whether it was among the pending ones.
    Selected(NameId, bool),
    Pop(NameId),
    /// Ends text that nobody hears, or an echo.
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
        match (self.program.literal(code), self.program.site(code).action) {
            ("", Action::Nothing) => rest,
            ("", _) => self.push(rest, Node::Act(code)),
            _ => self.push(rest, Node::Text(code)),
        }
    }

    pub(crate) fn nodes(&self, rest: Rest) -> impl Iterator<Item = Node> {
        std::iter::successors(self.top(rest), |(_, below)| self.top(*below)).map(|(node, _)| node)
    }

    /// Whether `base` is this rest, or lies below it. A cell is always newer than those below it.
    pub(crate) fn stands_on(&self, rest: Rest, base: Rest) -> bool {
        let mut cells = std::iter::successors(Some(rest), |&rest| self.top(rest).map(|top| top.1));
        cells.find(|cell| cell.index() <= base.index()) == Some(base)
    }

    /// The action that a node gathers text for, if it does.
    pub(crate) fn gatherer(&self, node: Node) -> Option<Code> {
        match node {
            Node::Named(site, _) | Node::Summed(site, _) | Node::Changed(site, _) => Some(site),
            Node::Numbered(target, _) | Node::Lend(target, _, 1..) => Some(target.site),
            Node::Assign(id, 1..) => Some(self.program.assign(id).code),
            Node::Selected(name, _) => self
                .program
                .assigns()
                .find(|it| it.1.name == name)
                .map(|it| it.1.code),
            _ => None,
        }
    }

    /// Whether a choice may lead back to itself.
    pub(crate) fn recurs(&self, node: Node) -> bool {
        matches!(node, Node::Pick(name, ..) if self.effects.is_recursive_name(name))
    }

    fn reads(&mut self, node: Node) -> u64 {
        let site = match node {
            Node::Say(_) | Node::Close => return 0,
            Node::Pick(name, ..) => return self.effects.of_name(name).reads,
            Node::Choose(list) => return self.list_mask(list).reads,
            Node::Restore(name, _) | Node::Selected(name, _) | Node::Pop(name) => {
                return self.effects.usage(name).bit;
            }
            Node::Assign(id, _) => {
                let assign = self.program.assign(id);
                return self.effects.usage(assign.name).bit | self.list_mask(assign.list).reads;
            }
            Node::Text(site)
            | Node::Act(site)
            | Node::Named(site, _)
            | Node::Summed(site, _)
            | Node::Changed(site, _) => site,
            Node::Numbered(target, _)
            | Node::Lend(target, ..)
            | Node::Repeat(target, _)
            | Node::Refer(target, _) => target.site,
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
