//! What can be known of a program without running it: which text may lead to which list.
//!
//! It is a graph whose nodes are the ops, then the names, then groups of names. It takes no account of
//! order, so it may hold links that no run follows, but never lacks one that a run does.

mod effects;
mod influence;
mod targets;
mod texts;

use std::rc::Rc;

use hashbrown::HashMap;

pub(super) use effects::{Effects, Mask};
pub(super) use influence::Influence;
pub(super) use targets::Targets;

use super::effort::Effort;
use crate::grammar::engine::{State, Value};
use crate::grammar::program::{Action, Code, Content, ListId, NameId, Program, Reference, Role};
use crate::grammar::syntax::{ListForm, unescaped};
use crate::source::limits::Limits;

/// The allowance for listing texts and matching names. Past it, a computed name may be any name.
const MAX_STEPS: u64 = 4_000_000;

/// Something that may be a name's value.
#[derive(Clone)]
pub(super) enum Definition {
    /// Its items are evaluated when they are picked.
    List(ListId),
    /// Its items were evaluated when they were given.
    Evaluated(ListId),
    Parameter(Code),
    Text(Rc<str>),
    /// Any text: whatever a filter is testing, or an input is set to.
    Candidate,
}

/// What the names of a group have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum NamePattern {
    Property(Rc<str>),
    StartAndEnd(String, String),
}

/// A node is a number: an op's own, then one for each name, then one for each group.
pub(super) struct Graph<'a> {
    pub(super) program: &'a Program,
    /// Every op that it has looked at, in order.
    pub(super) ops: Vec<Code>,
    definitions: Vec<Vec<Definition>>,
    /// For quoted text, and for every reference but a plain one whose name has no dot.
    targets: HashMap<Code, Targets>,
    groups: Vec<Vec<NameId>>,
    group_of: HashMap<NamePattern, u32>,
    /// The defined names in alphabetical order, once they are needed.
    sorted: Vec<(&'a str, NameId)>,
    texts: HashMap<NameId, Option<Rc<texts::Texts>>>,
    effort: Effort<'a>,
    /// Every node's successors end to end, and where each node's start. Walks then stay in the cache.
    links: Vec<u32>,
    link_starts: Vec<u32>,
}

impl<'a> Graph<'a> {
    /// Looks at these lines and statements and at what the state holds, and at no other part of the program.
    pub(super) fn new(
        program: &'a Program,
        texts: impl IntoIterator<Item = Code>,
        state: Option<&State>,
        limits: &'a Limits,
    ) -> Self {
        let mut graph = Self {
            program,
            ops: Vec::new(),
            definitions: vec![Vec::new(); program.names.capacity()],
            targets: HashMap::new(),
            groups: Vec::new(),
            group_of: HashMap::new(),
            sorted: Vec::new(),
            texts: HashMap::new(),
            effort: Effort::of(MAX_STEPS, limits),
            links: Vec::new(),
            link_starts: vec![0],
        };
        let mut waiting: Vec<Code> = texts.into_iter().collect();
        if let Some(state) = state {
            graph.read_state(state, &mut waiting);
        }
        graph.ops = ops_within(program, waiting);
        for index in 0..graph.ops.len() {
            graph.add_definitions(graph.ops[index]);
            // With no state, the question is about every run, whatever is set.
            if state.is_none() {
                graph.add_other_values(graph.ops[index]);
            }
        }
        for index in 0..graph.ops.len() {
            let site = graph.ops[index];
            if let Some(targets) = graph.find_targets(site) {
                graph.targets.insert(site, targets);
            }
        }
        let mut links = Vec::new();
        for node in 0..graph.size() as u32 {
            graph.find_successors(node, &mut links);
            graph.link_starts.push(links.len() as u32);
        }
        Self { links, ..graph }
    }

    fn add_definitions(&mut self, op: Code) {
        let description = self.program.describe(op);
        if let Some(filter) = description.reference.and_then(|reference| reference.filter) {
            self.definitions[filter.it.index()].push(Definition::Candidate);
        }
        for child in description.children {
            let name = match child.role {
                Role::Assigned(name) | Role::Parameter(name) => name,
                Role::Printed | Role::Dropped | Role::Steers => continue,
            };
            self.definitions[name.index()].push(match child.content {
                Content::Text(value) | Content::Sometimes(value) => Definition::Parameter(value),
                Content::OneItem(list) | Content::EveryItem(list) => Definition::Evaluated(list),
                Content::Unevaluated(list) => Definition::List(list),
            });
        }
    }

    /// Adds what else an input can be.
    fn add_other_values(&mut self, op: Code) {
        let Action::Assign(id) = self.program.site(op).action else {
            return;
        };
        let assign = self.program.assign(id);
        let ListForm::Input(options) = self.program.form(assign.list) else {
            return;
        };
        let definitions = &mut self.definitions[assign.name.index()];
        match &options[..] {
            [] | [_] => definitions.push(Definition::Candidate),
            all => definitions.extend(
                all.iter()
                    .map(|text| Definition::Text(unescaped(text).into())),
            ),
        }
    }

    fn read_state(&mut self, state: &State, waiting: &mut Vec<Code>) {
        for name in self.program.names.ids() {
            for contents in state
                .layers(name)
                .map(|slot| state.contents_of(self.program, slot))
            {
                let definitions = &mut self.definitions[name.index()];
                if let Value::List(list) | Value::Item(list, _) = contents.value {
                    definitions.push(Definition::List(list));
                    waiting.extend(self.items(list).map(Code));
                } else {
                    definitions.extend(
                        (0..contents.len())
                            .map(|item| Definition::Text(contents.plain(item).into())),
                    );
                    // Finished texts still have their list's guards and multipliers.
                    if let Some(list) = contents.conditional_list() {
                        definitions.push(Definition::Evaluated(list));
                        waiting.extend(self.items(list).map(Code));
                    }
                }
            }
        }
    }

    pub(super) fn definitions(&self, name: NameId) -> &[Definition] {
        &self.definitions[name.index()]
    }

    pub(super) fn is_defined(&self, name: NameId) -> bool {
        !self.definitions(name).is_empty()
    }

    /// None for a plain reference whose name has no dot.
    pub(super) fn targets(&self, site: Code) -> Option<&Targets> {
        self.targets.get(&site)
    }

    /// The one list that a reference must mean, if there is such a list.
    pub(super) fn only_target(&self, reference: &Reference<'_>) -> Option<NameId> {
        match self.targets(reference.site) {
            None => reference.name().filter(|&name| self.is_defined(name)),
            Some(Targets {
                lists,
                pattern: None,
                missing,
                ..
            }) if lists.len() == 1 && missing.is_empty() => Some(lists[0]),
            Some(_) => None,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.group_node(self.groups.len() as u32) as usize
    }

    pub(super) fn name_node(&self, name: NameId) -> u32 {
        self.program.end().0 + name.index() as u32
    }

    fn group_node(&self, group: u32) -> u32 {
        self.program.end().0 + self.definitions.len() as u32 + group
    }

    fn kind(&self, node: u32) -> NodeKind<'_> {
        if node < self.program.end().0 {
            NodeKind::Op(Code(node))
        } else if let Some(name) = self.name_at(node) {
            NodeKind::Name(name)
        } else {
            NodeKind::Group(&self.groups[(node - self.group_node(0)) as usize])
        }
    }

    /// The nodes of the lists that a reference may pick from, properties aside.
    pub(super) fn target_nodes(&self, reference: &Reference<'_>, out: &mut Vec<u32>) {
        match self.targets(reference.site) {
            None => out.extend(reference.name().map(|name| self.name_node(name))),
            Some(targets) => out.extend(
                targets
                    .lists
                    .iter()
                    .map(|&name| self.name_node(name))
                    .chain(targets.pattern),
            ),
        }
    }

    /// The nodes of the properties that a reference's suffixes may mean.
    pub(super) fn property_nodes(&self, site: Code) -> &[u32] {
        self.targets(site)
            .map_or(&[], |targets| &targets.properties)
    }

    /// The name that a node stands for, if it is one name. Any larger number stands for none.
    pub(super) fn name_at(&self, node: u32) -> Option<NameId> {
        let index = node.checked_sub(self.program.end().0)?;
        ((index as usize) < self.definitions.len()).then(|| NameId::from_index(index))
    }

    fn items(&self, list: ListId) -> std::ops::Range<u32> {
        let list = self.program.list(list);
        list.first.0..list.first.0 + list.len() as u32
    }

    pub(super) fn successors(&self, node: u32, out: &mut Vec<u32>) {
        let start = self.link_starts[node as usize];
        let end = self.link_starts[node as usize + 1];
        out.extend(&self.links[start as usize..end as usize]);
    }

    fn find_successors(&self, node: u32, out: &mut Vec<u32>) {
        let program = self.program;
        match self.kind(node) {
            NodeKind::Op(code) => {
                out.extend(next_op(program, code).map(|next| next.0));
                let description = program.describe(code);
                for child in description.children {
                    if child.content.is_evaluated() {
                        out.extend(program.texts_in(child.content).map(|text| text.0));
                    }
                }
                if let Some(reference) = description.reference {
                    self.target_nodes(&reference, out);
                }
                out.extend(self.property_nodes(code));
            }
            NodeKind::Group(names) => out.extend(names.iter().map(|&name| self.name_node(name))),
            NodeKind::Name(name) => {
                for definition in self.definitions(name) {
                    match *definition {
                        Definition::List(list) | Definition::Evaluated(list) => {
                            out.extend(self.items(list))
                        }
                        Definition::Parameter(value) => out.push(value.0),
                        Definition::Text(_) | Definition::Candidate => {}
                    }
                }
            }
        }
    }

    /// Goes from the roots through every node that `enter` lets it into.
    fn walk_from(&self, roots: impl IntoIterator<Item = u32>, mut enter: impl FnMut(u32) -> bool) {
        let mut waiting: Vec<u32> = roots.into_iter().collect();
        while let Some(node) = waiting.pop() {
            if enter(node) {
                self.successors(node, &mut waiting);
            }
        }
    }

    /// For each node, whether any of the roots leads to it.
    pub(super) fn reachable(&self, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut reached = vec![false; self.size()];
        self.walk_from(roots, |node| {
            !std::mem::replace(&mut reached[node as usize], true)
        });
        reached
    }

    /// For each node, the number of the first of these texts that leads to it, or `u32::MAX`.
    pub(super) fn first_reached(&self, texts: impl IntoIterator<Item = (u32, Code)>) -> Vec<u32> {
        let mut first = vec![u32::MAX; self.size()];
        for (number, code) in texts {
            self.walk_from([code.0], |node| {
                let is_new = first[node as usize] == u32::MAX;
                first[node as usize] = first[node as usize].min(number);
                is_new
            });
        }
        first
    }
}

enum NodeKind<'a> {
    Op(Code),
    Name(NameId),
    Group(&'a [NameId]),
}

/// The op after this one in its text.
pub(super) fn next_op(program: &Program, op: Code) -> Option<Code> {
    let next = program.ops()[op.index()].next;
    (next != Code::END).then_some(next)
}

/// Every op of these texts and of all that is written inside them, in order.
fn ops_within(program: &Program, mut waiting: Vec<Code>) -> Vec<Code> {
    let mut is_seen = vec![false; program.end().index()];
    while let Some(op) = waiting.pop() {
        if std::mem::replace(&mut is_seen[op.index()], true) {
            continue;
        }
        waiting.extend(next_op(program, op));
        for child in program.describe(op).children {
            waiting.extend(program.texts_in(child.content));
        }
    }
    program
        .codes_from(Code::END)
        .filter(|code| is_seen[code.index()])
        .collect()
}
