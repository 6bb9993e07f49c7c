//! Which names change while some text runs, and what each part of it may touch.

use std::ops::BitOr;

use hashbrown::{HashMap, HashSet};

use super::influence::{self, Influence};
use super::{Definition, Graph, NodeKind};
use crate::grammar::program::{Action, Code, Effect, NameId, Role, Write};
use crate::grammar::syntax::{Selector, Take};
use crate::maths::Components;

/// Sets of changing names, a bit for each. Past 64 names they share bits, which only makes for caution.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Mask {
    /// Includes those that it writes.
    pub(crate) reads: u64,
    pub(crate) writes: u64,
    /// Whether it may define a name or take a definition away.
    pub(crate) binds: bool,
}

impl BitOr for Mask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            binds: self.binds || other.binds,
        }
    }
}

impl Mask {
    /// Whether it matters which of the two comes first.
    pub(crate) fn clashes(self, other: Self) -> bool {
        self.writes & other.reads != 0 || self.reads & other.writes != 0
    }
}

/// What the program does with one name.
#[derive(Clone, Copy, Default)]
pub(in crate::grammar::analysis) struct Usage {
    /// Its bit in a mask. Zero if it never changes.
    pub(crate) bit: u64,
    pub(crate) drawn: bool,
    pub(crate) by_row: bool,
    pub(crate) parameter: bool,
    pushed: bool,
    popped: bool,
}

impl Usage {
    /// Whether a value that a push has covered can ever be seen again.
    pub(crate) fn is_layered(self) -> bool {
        self.popped || (self.pushed && self.parameter)
    }
}

pub(in crate::grammar::analysis) struct Effects {
    usages: Vec<Usage>,
    masks: Vec<Mask>,
    recursive: Vec<bool>,
    influences: Vec<Influence>,
    /// Every property that may be looked up.
    pub(crate) properties: Vec<NameId>,
    /// The first `(.s)` or `(.a)` that may be reached.
    pub(crate) agreement: Option<Code>,
    /// The node of the first name.
    first_name: usize,
    changing_names: u32,
}

impl Effects {
    pub(crate) fn new(graph: &Graph<'_>, roots: impl IntoIterator<Item = Code>) -> Self {
        let size = graph.size();
        let roots = roots.into_iter().map(|code| code.0);
        let order =
            Components::default().visit(size, roots, |node, out| graph.successors(node, out));
        let mut effects = Self {
            usages: vec![Usage::default(); graph.program.names.capacity()],
            masks: vec![Mask::default(); size],
            recursive: vec![false; size],
            influences: Vec::new(),
            properties: Vec::new(),
            agreement: None,
            first_name: graph.program.end().index(),
            changing_names: 0,
        };
        let ops = order
            .nodes()
            .iter()
            .filter(|&&node| node < graph.program.end().0)
            .map(|&node| Code(node));
        effects.find_usages(graph, ops.clone());
        effects.influences = influence::of_nodes(graph, &effects, ops.clone());
        let agrees = |&op: &Code| matches!(graph.program.site(op).action, Action::Agree(..));
        effects.agreement = ops.clone().filter(agrees).min();
        effects.properties = properties(graph, ops);
        let mut successors = Vec::new();
        let mut in_cycles = Vec::<u32>::new();
        for (members, cycles) in order.iter() {
            let mut mask = Mask::default();
            for &node in members {
                mask = mask | effects.masks[node as usize];
                graph.successors(node, &mut successors);
                for next in successors.drain(..) {
                    mask = mask | effects.masks[next as usize];
                }
            }
            for &node in members {
                effects.masks[node as usize] = mask;
            }
            if cycles {
                in_cycles.extend(members);
            }
        }
        effects.find_recursion(graph, in_cycles);
        effects
    }

    /// A selection may be made from itself, but is finished text by the time that it is used.
    fn find_recursion(&mut self, graph: &Graph<'_>, in_cycles: Vec<u32>) {
        let holds_finished_text = |&node: &u32| {
            let definitions = graph
                .name_at(node)
                .map_or(&[][..], |name| graph.definitions(name));
            !definitions
                .iter()
                .all(|definition| matches!(definition, Definition::List(_)))
        };
        if !in_cycles.iter().any(holds_finished_text) {
            for node in in_cycles {
                self.recursive[node as usize] = true;
            }
            return;
        }
        let unevaluated_successors = |node: u32, out: &mut Vec<u32>| {
            let Some(name) = graph.name_at(node) else {
                return graph.successors(node, out);
            };
            for definition in graph.definitions(name) {
                if let Definition::List(list) = *definition {
                    out.extend(graph.items(list));
                }
            }
        };
        let order = Components::default().visit(graph.size(), in_cycles, unevaluated_successors);
        for (members, cycles) in order.iter() {
            for &node in members {
                self.recursive[node as usize] = cycles;
            }
        }
    }

    pub(crate) fn usage(&self, name: NameId) -> Usage {
        self.usages[name.index()]
    }

    /// Of an op and all that follow it in its text.
    pub(crate) fn of_text(&self, code: Code) -> Mask {
        self.masks[code.index()]
    }

    pub(crate) fn of_name(&self, name: NameId) -> Mask {
        self.masks[self.first_name + name.index()]
    }

    pub(crate) fn is_recursive_name(&self, name: NameId) -> bool {
        self.recursive[self.first_name + name.index()]
    }

    pub(crate) fn influence(&self, name: NameId) -> Influence {
        self.influences[self.first_name + name.index()]
    }

    /// Gives a name its bit, if it has none yet.
    fn mark_changing(&mut self, name: NameId) -> &mut Usage {
        let usage = &mut self.usages[name.index()];
        if usage.bit == 0 {
            usage.bit = 1 << (self.changing_names % u64::BITS);
            self.changing_names += 1;
        }
        self.masks[self.first_name + name.index()].reads = usage.bit;
        usage
    }

    /// Also gives each node the mask of what it does by itself.
    fn find_usages(&mut self, graph: &Graph<'_>, ops: impl Iterator<Item = Code>) {
        let mut targets = Vec::new();
        // A node may stand for very many names, which are marked only once.
        let mut drawn_bits = HashMap::new();
        let mut taken_by_row = HashSet::new();
        for code in ops {
            let description = graph.program.describe(code);
            let mut mask = Mask::default();
            if let Some(write) = description.write {
                mask.writes = self.mark_write(write);
                mask.binds = true;
            }
            for child in description.children {
                match child.role {
                    Role::Parameter(name) => {
                        let usage = self.mark_changing(name);
                        usage.parameter = true;
                        mask.reads |= usage.bit;
                    }
                    Role::Printed | Role::Dropped | Role::Steers | Role::Assigned(_) => {}
                }
            }
            if let Some(reference) = description.reference {
                if let Some(filter) = reference.filter {
                    let usage = self.mark_changing(filter.it);
                    usage.parameter = true;
                    mask.reads |= usage.bit;
                }
                let draws = reference.take == Take::Draw;
                let by_row = matches!(reference.selector, Selector::Row(_));
                if draws || by_row {
                    graph.target_nodes(&reference, &mut targets);
                }
                for node in targets.drain(..) {
                    if draws {
                        mask.writes |= *drawn_bits
                            .entry(node)
                            .or_insert_with(|| self.mark_drawn(graph, node));
                    }
                    if by_row && taken_by_row.insert(node) {
                        for name in names_of(graph, node) {
                            self.usages[name.index()].by_row = true;
                        }
                    }
                }
            }
            mask.reads |= mask.writes;
            self.masks[code.index()] = mask;
        }
    }

    /// Gives the bit of the name that is written.
    fn mark_write(&mut self, write: Write<'_>) -> u64 {
        match write {
            Write::Assign(assign) => {
                let usage = self.mark_changing(assign.name);
                usage.pushed |= assign.effect == Effect::Cover;
                usage.bit
            }
            Write::Pop(name) => {
                let usage = self.mark_changing(name);
                usage.popped = true;
                usage.bit
            }
        }
    }

    /// Gives the bits of the node's names.
    fn mark_drawn(&mut self, graph: &Graph<'_>, node: u32) -> u64 {
        let mut bits = 0;
        for name in names_of(graph, node) {
            let usage = self.mark_changing(name);
            usage.drawn = true;
            bits |= usage.bit;
        }
        bits
    }
}

/// Every property that these ops may look up.
fn properties(graph: &Graph<'_>, ops: impl Iterator<Item = Code>) -> Vec<NameId> {
    let mut nodes: Vec<u32> = ops
        .flat_map(|op| graph.property_nodes(op))
        .copied()
        .collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
        .into_iter()
        .flat_map(|node| names_of(graph, node))
        .collect()
}

fn names_of(graph: &Graph<'_>, node: u32) -> Vec<NameId> {
    match graph.kind(node) {
        NodeKind::Name(name) => vec![name],
        NodeKind::Group(names) => names.to_vec(),
        NodeKind::Op(_) => Vec::new(),
    }
}
