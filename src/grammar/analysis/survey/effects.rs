//! Which names change while some text runs, what each part of it may touch, and whose words steer it.

use std::ops::BitOr;

use super::{Giver, NodeKind, Reference, Survey};
use crate::grammar::analysis::maths::Components;
use crate::grammar::program::{Action, Code, Effect, NameId};
use crate::grammar::syntax::{Operator, Selector, Take};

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

/// How far later choices depend on the words that a name gives.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grammar::analysis) enum Care {
    #[default]
    None,
    /// Only through the properties that they have.
    Properties,
    Spelling,
}

#[derive(Clone, Copy, Default)]
pub(in crate::grammar::analysis) struct Usage {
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
    cares: Vec<Care>,
    /// Every property that may be looked up.
    pub(crate) properties: Vec<NameId>,
    first_name: usize,
}

impl Effects {
    pub(crate) fn new(survey: &Survey<'_>, roots: impl IntoIterator<Item = Code>) -> Self {
        let size = survey.size();
        let roots = roots.into_iter().map(|code| code.0);
        let order =
            Components::default().visit(size, roots, |node, out| survey.successors(node, out));
        let mut effects = Self {
            usages: vec![Usage::default(); survey.program.names.capacity()],
            masks: vec![Mask::default(); size],
            recursive: vec![false; size],
            cares: vec![Care::None; size],
            properties: Vec::new(),
            first_name: survey.program.end().index(),
        };
        let ops = order
            .nodes()
            .iter()
            .filter(|&&node| node < survey.program.end().0)
            .map(|&node| Code(node));
        effects.find_usages(survey, ops.clone());
        effects.find_cares(survey, ops);
        let mut next = Vec::new();
        let mut circling = Vec::<u32>::new();
        for (members, cycles) in order.iter() {
            let mut mask = Mask::default();
            for &node in members {
                survey.successors(node, &mut next);
                mask = next
                    .drain(..)
                    .fold(mask | effects.masks[node as usize], |mask, next| {
                        mask | effects.masks[next as usize]
                    });
            }
            members
                .iter()
                .for_each(|&node| effects.masks[node as usize] = mask);
            circling.extend(members.iter().filter(|_| cycles));
        }
        effects.find_recursion(survey, circling);
        effects
    }

    /// A selection may be made from itself, but is finished text by the time that it is used.
    fn find_recursion(&mut self, survey: &Survey<'_>, circling: Vec<u32>) {
        let is_list = |giver: &Giver| matches!(giver, Giver::List(_));
        let is_finished = |&node: &u32| matches!(survey.kind(node), NodeKind::Name(name) if !survey.givers(name).iter().all(is_list));
        if !circling.iter().any(is_finished) {
            return circling
                .into_iter()
                .for_each(|node| self.recursive[node as usize] = true);
        }
        let order = Components::default().visit(survey.size(), circling, |node, out| match survey
            .kind(node)
        {
            NodeKind::Name(name) => {
                let lists = survey.givers(name).iter().filter_map(|giver| {
                    if let Giver::List(list) = giver {
                        Some(*list)
                    } else {
                        None
                    }
                });
                out.extend(lists.flat_map(|list| survey.items(list)));
            }
            _ => survey.successors(node, out),
        });
        for (members, cycles) in order.iter() {
            members
                .iter()
                .for_each(|&node| self.recursive[node as usize] = cycles);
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

    pub(crate) fn care(&self, name: NameId) -> Care {
        self.cares[self.first_name + name.index()]
    }

    /// Also gives each node the mask of what it does by itself.
    fn find_usages(&mut self, survey: &Survey<'_>, ops: impl Iterator<Item = Code>) {
        let program = survey.program;
        let mut changing = 0;
        let mut targets = Vec::new();
        let mut change = |effects: &mut Self, name: NameId, mark: &dyn Fn(&mut Usage)| {
            let usage = &mut effects.usages[name.index()];
            if usage.bit == 0 {
                (usage.bit, changing) = (1 << (changing % 64), changing + 1);
            }
            mark(usage);
            effects.masks[effects.first_name + name.index()].reads = usage.bit;
            usage.bit
        };
        // By node, and whether it is drawn from or rowed: the bits of its names.
        let mut marked = hashbrown::HashMap::new();
        for code in ops {
            let mut mask = Mask::default();
            let bound = match program.site(code).action {
                Action::Assign(id) => {
                    let assign = program.assign(id);
                    change(self, assign.name, &|usage| {
                        usage.pushed |= assign.effect == Effect::Cover
                    })
                }
                Action::Pop(name) => change(self, name, &|usage| usage.popped = true),
                _ => 0,
            };
            (mask.writes, mask.binds) = (bound, bound != 0);
            if let Some(reference) = Reference::at(program, code) {
                for &(name, _) in reference.parameters {
                    mask.reads |= change(self, name, &|usage| usage.parameter = true);
                }
                let draws = reference.take == Take::Draw;
                let rows = matches!(reference.selector, Selector::Row(_));
                if draws || rows {
                    survey.target_nodes(&reference, &mut targets);
                }
                for node in targets.drain(..) {
                    mask.writes |= *marked.entry((node, draws, rows)).or_insert_with(|| {
                        names_of(survey, node).into_iter().fold(0, |bits, name| {
                            self.usages[name.index()].by_row |= rows;
                            if draws {
                                bits | change(self, name, &|usage| usage.drawn = true)
                            } else {
                                bits
                            }
                        })
                    });
                }
            }
            self.masks[code.index()] = Mask {
                reads: mask.reads | mask.writes,
                ..mask
            };
        }
    }

    fn find_cares(&mut self, survey: &Survey<'_>, ops: impl Iterator<Item = Code>) {
        let program = survey.program;
        let mut spelled = Vec::new();
        let mut looked_up = Vec::new();
        let mut properties = Vec::<u32>::new();
        for code in ops {
            match program.site(code).action {
                Action::ComputedDice(inner) => spelled.push(inner.0),
                // Evaluated items that come out alike are drawn together.
                Action::Assign(id) => {
                    let assign = program.assign(id);
                    if assign.operator == Operator::DefineEvaluated && self.usage(assign.name).drawn
                    {
                        spelled.push(survey.name_node(assign.name));
                    }
                }
                _ => {}
            }
            let Some(reference) = Reference::at(program, code) else {
                continue;
            };
            spelled.extend(reference.computed().map(|code| code.0));
            if let Some(targets) = survey
                .targets(code)
                .filter(|targets| !targets.properties.is_empty())
            {
                properties.extend(&targets.properties);
                survey.target_nodes(
                    &reference,
                    if targets.chains {
                        &mut spelled
                    } else {
                        &mut looked_up
                    },
                );
                spelled.extend(targets.properties.iter().filter(|_| targets.chains));
            }
        }
        properties.sort_unstable();
        properties.dedup();
        self.properties = properties
            .into_iter()
            .flat_map(|node| names_of(survey, node))
            .collect();
        // A text is cared about for its properties alone only while it is passed on whole.
        while let Some(node) = looked_up.pop() {
            if std::mem::replace(&mut self.cares[node as usize], Care::Properties) == Care::None {
                let is_whole =
                    !matches!(survey.kind(node), NodeKind::Op(code) if !passes_on(survey, code));
                survey.successors(
                    node,
                    if is_whole {
                        &mut looked_up
                    } else {
                        &mut spelled
                    },
                );
            }
        }
        survey.flood(spelled, |node| {
            std::mem::replace(&mut self.cares[node as usize], Care::Spelling) != Care::Spelling
        });
        for name in program.names.ids() {
            // A row number tells items apart that are otherwise alike.
            if self.usage(name).drawn && self.usage(name).by_row {
                self.cares[self.first_name + name.index()] = Care::Spelling;
            }
        }
    }
}

fn names_of(survey: &Survey<'_>, node: u32) -> Vec<NameId> {
    match survey.kind(node) {
        NodeKind::Name(name) => vec![name],
        NodeKind::Group(names) => names.to_vec(),
        NodeKind::Op(_) => Vec::new(),
    }
}

/// Whether a text is one bare reference or choice.
fn passes_on(survey: &Survey<'_>, code: Code) -> bool {
    let program = survey.program;
    let is_bare = matches!(
        program.site(code).action,
        Action::Plain(..) | Action::Choose(_)
    ) && survey.targets(code).is_none();
    is_bare && program.literal(code).is_empty() && program.walk(code).count() == 1
}
