//! What can be known of a program without running it: which text may lead to which list.
//!
//! It is a graph whose nodes are the ops, then the names, then groups of names. It takes no account of
//! order, so it may hold links that no run follows, but never lacks one that a run does.

mod effects;
mod reference;
mod texts;

use std::rc::Rc;

use hashbrown::HashMap;

pub(super) use effects::{Care, Effects, Mask};
pub(super) use reference::{Reference, Targets};

use super::effort::Effort;
use crate::grammar::engine::{State, Value};
use crate::grammar::program::{Action, Code, ListId, NameId, Program};
use crate::source::limits::Limits;

/// The allowance for listing texts and matching names. Past it, a computed name may be any name.
const STEPS: u64 = 4_000_000;

/// Something that may be a name's value.
#[derive(Clone)]
pub(super) enum Giver {
    /// Its items are evaluated when they are picked.
    List(ListId),
    /// Its items were evaluated when they were given.
    Evaluated(ListId),
    Parameter(Code),
    Text(Rc<str>),
}

/// Names that are spelled alike.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Likeness {
    Property(Rc<str>),
    StartAndEnd(String, String),
}

pub(super) struct Survey<'a> {
    pub(super) program: &'a Program,
    /// Every op that it has looked at, in order.
    pub(super) ops: Vec<Code>,
    givers: Vec<Vec<Giver>>,
    /// For every reference but a plain one whose name has no dot.
    targets: HashMap<Code, Targets>,
    groups: Vec<Vec<NameId>>,
    group_of: HashMap<Likeness, u32>,
    /// The defined names in alphabetical order, once they are needed.
    sorted: Vec<NameId>,
    texts: HashMap<NameId, Option<Rc<texts::Texts>>>,
    effort: Effort<'a>,
    /// Every node's successors end to end, and where each node's start. Walks then stay in the cache.
    links: Vec<u32>,
    link_starts: Vec<u32>,
}

impl<'a> Survey<'a> {
    /// Looks at these lines and statements and at what the state holds, and at no other part of the program.
    pub(super) fn new(
        program: &'a Program,
        texts: impl IntoIterator<Item = Code>,
        state: Option<&State>,
        limits: &'a Limits,
    ) -> Self {
        let mut survey = Self {
            program,
            ops: Vec::new(),
            givers: vec![Vec::new(); program.names.capacity()],
            targets: HashMap::new(),
            groups: Vec::new(),
            group_of: HashMap::new(),
            sorted: Vec::new(),
            texts: HashMap::new(),
            effort: Effort::of(STEPS, limits),
            links: Vec::new(),
            link_starts: vec![0],
        };
        let mut waiting: Vec<u32> = texts.into_iter().map(|code| code.0).collect();
        state
            .into_iter()
            .for_each(|state| survey.read_state(state, &mut waiting));
        let mut is_seen = vec![false; program.end().index()];
        while let Some(op) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[op as usize], true) {
                survey.parts(Code(op), true, &mut waiting);
            }
        }
        survey.ops = program
            .codes_from(Code::END)
            .filter(|code| is_seen[code.index()])
            .collect();
        let mut references = Vec::new();
        for &code in &survey.ops {
            if let Action::Assign(id) = program.site(code).action {
                let assign = program.assign(id);
                let giver = if assign.operator.evaluates() {
                    Giver::Evaluated
                } else {
                    Giver::List
                };
                survey.givers[assign.name.index()].push(giver(assign.list));
            }
            let Some(reference) = Reference::at(program, code) else {
                continue;
            };
            for &(name, value) in reference.parameters {
                survey.givers[name.index()].push(Giver::Parameter(value));
            }
            references.extend((!reference.is_simple(program)).then_some(reference));
        }
        for reference in references {
            let targets = survey.find_targets(&reference);
            survey.targets.insert(reference.site, targets);
        }
        let mut links = Vec::new();
        for node in 0..survey.size() as u32 {
            survey.find_successors(node, &mut links);
            survey.link_starts.push(links.len() as u32);
        }
        Self { links, ..survey }
    }

    fn read_state(&mut self, state: &State, waiting: &mut Vec<u32>) {
        for name in self.program.names.ids() {
            for contents in state
                .layers(name)
                .map(|slot| state.contents_of(self.program, slot))
            {
                let givers = &mut self.givers[name.index()];
                if let Value::List(list) | Value::Item(list, _) = contents.value {
                    givers.push(Giver::List(list));
                    waiting.extend(self.items(list));
                } else {
                    givers.extend(
                        (0..contents.len()).map(|item| Giver::Text(contents.plain(item).into())),
                    );
                }
            }
        }
    }

    pub(super) fn givers(&self, name: NameId) -> &[Giver] {
        &self.givers[name.index()]
    }

    pub(super) fn is_defined(&self, name: NameId) -> bool {
        !self.givers(name).is_empty()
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
        self.program.end().0 + self.givers.len() as u32 + group
    }

    pub(super) fn kind(&self, node: u32) -> NodeKind<'_> {
        match node.checked_sub(self.program.end().0) {
            None => NodeKind::Op(Code(node)),
            Some(name) if (name as usize) < self.givers.len() => {
                NodeKind::Name(NameId::from_index(name))
            }
            Some(_) => NodeKind::Group(&self.groups[(node - self.group_node(0)) as usize]),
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

    fn items(&self, list: ListId) -> std::ops::Range<u32> {
        let list = self.program.list(list);
        list.first.0..list.first.0 + list.len() as u32
    }

    /// The next op, and the texts written inside this one: those that it evaluates, or all.
    fn parts(&self, code: Code, all: bool, out: &mut Vec<u32>) {
        let program = self.program;
        out.extend(Some(program.ops()[code.index()].next.0).filter(|&next| next != Code::END.0));
        match program.site(code).action {
            Action::Call(_) => {
                let inner = Reference::at(program, code).into_iter();
                let inner = inner
                    .flat_map(|call| call.computed().chain(call.parameters.iter().map(|it| it.1)));
                out.extend(inner.map(|code| code.0));
            }
            Action::Choose(list) => out.extend(self.items(list)),
            Action::Assign(id) if all || program.assign(id).operator.evaluates() => {
                out.extend(self.items(program.assign(id).list))
            }
            Action::ComputedDice(inner) | Action::Silent(inner) => out.push(inner.0),
            _ => {}
        }
    }

    pub(super) fn successors(&self, node: u32, out: &mut Vec<u32>) {
        let start = self.link_starts[node as usize];
        let end = self.link_starts[node as usize + 1];
        out.extend(&self.links[start as usize..end as usize]);
    }

    fn find_successors(&self, node: u32, out: &mut Vec<u32>) {
        match self.kind(node) {
            NodeKind::Op(code) => {
                self.parts(code, false, out);
                if let Some(reference) = Reference::at(self.program, code) {
                    self.target_nodes(&reference, out);
                    out.extend(
                        self.targets(code)
                            .iter()
                            .flat_map(|targets| &targets.properties),
                    );
                }
            }
            NodeKind::Group(names) => out.extend(names.iter().map(|&name| self.name_node(name))),
            NodeKind::Name(name) => self.givers(name).iter().for_each(|giver| match *giver {
                Giver::List(list) | Giver::Evaluated(list) => out.extend(self.items(list)),
                Giver::Parameter(value) => out.push(value.0),
                Giver::Text(_) => {}
            }),
        }
    }

    /// Goes from the roots through every node that `enter` lets it into.
    pub(super) fn flood(
        &self,
        roots: impl IntoIterator<Item = u32>,
        mut enter: impl FnMut(u32) -> bool,
    ) {
        let mut waiting: Vec<u32> = roots.into_iter().collect();
        while let Some(node) = waiting.pop() {
            if enter(node) {
                self.successors(node, &mut waiting);
            }
        }
    }

    /// For each node, the number of the first of these texts that leads to it, or `u32::MAX`.
    pub(super) fn first_reached(&self, texts: impl IntoIterator<Item = (u32, Code)>) -> Vec<u32> {
        let mut first = vec![u32::MAX; self.size()];
        for (number, code) in texts {
            self.flood([code.0], |node| {
                let is_new = first[node as usize] == u32::MAX;
                first[node as usize] = first[node as usize].min(number);
                is_new
            });
        }
        first
    }
}

pub(super) enum NodeKind<'a> {
    Op(Code),
    Name(NameId),
    Group(&'a [NameId]),
}
