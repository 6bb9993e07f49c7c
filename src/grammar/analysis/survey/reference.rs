//! One view of every kind of reference, and the lists that it may mean.

use std::rc::Rc;

use super::{Likeness, Survey};
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Callee, Code, Missing, NameId, Program};
use crate::grammar::syntax::{Selector, Take, normal_name};

#[derive(Clone, Copy)]
pub(in crate::grammar::analysis) struct Reference<'a> {
    pub(crate) site: Code,
    pub(crate) callee: Callee,
    pub(crate) take: Take,
    pub(crate) missing: Missing,
    pub(crate) selector: Selector<Code>,
    pub(crate) parameters: &'a [(NameId, Code)],
    /// Those of a Tracery tag.
    pub(crate) modifiers: &'a [Modifier],
}

impl<'a> Reference<'a> {
    pub(crate) fn at(program: &'a Program, site: Code) -> Option<Self> {
        let plain = |name, take, missing| {
            let callee = Callee::Named(name);
            let selector = Selector::One;
            Self {
                site,
                callee,
                take,
                missing,
                selector,
                parameters: &[],
                modifiers: &[],
            }
        };
        Some(match program.site(site).action {
            Action::Plain(name, take, missing) => plain(name, take, missing),
            Action::Tag(id) => {
                let tag = program.tag(id);
                Self {
                    modifiers: &tag.modifiers,
                    ..plain(tag.name, Take::Pick, Missing::Doubled)
                }
            }
            Action::Call(id) => {
                let call = program.call(id);
                let callee = call.callee;
                let selector = call.selector;
                let parameters = &call.parameters;
                Self {
                    callee,
                    selector,
                    parameters,
                    ..plain(NameId::NONE, call.take, call.missing)
                }
            }
            _ => return None,
        })
    }

    /// The name as written, unless it is computed.
    pub(crate) fn name(&self) -> Option<NameId> {
        if let Callee::Named(name) = self.callee {
            Some(name)
        } else {
            None
        }
    }

    pub(crate) fn number(&self) -> Option<Code> {
        if let Selector::Repeat(code, _) | Selector::Row(code) = self.selector {
            Some(code)
        } else {
            None
        }
    }

    /// The texts that give its name and its number.
    pub(crate) fn computed(&self) -> impl Iterator<Item = Code> + use<> {
        let name = if let Callee::Computed(code) = self.callee {
            Some(code)
        } else {
            None
        };
        name.into_iter().chain(self.number())
    }

    pub(super) fn is_simple(&self, program: &Program) -> bool {
        self.name().is_some_and(|name| {
            !self.missing.has_suffixes() || !program.names.text(name).contains('.')
        })
    }
}

#[derive(Default)]
pub(in crate::grammar::analysis) struct Targets {
    pub(crate) lists: Vec<NameId>,
    /// The node of every name that fits, if the name has too many values to list.
    pub(crate) pattern: Option<u32>,
    /// The nodes of the properties that its suffixes may mean.
    pub(crate) properties: Vec<u32>,
    /// Whether a property may be looked up for anything but the list's own text.
    pub(crate) chains: bool,
    /// The values of the name that nothing defines.
    pub(crate) missing: Vec<Rc<str>>,
    /// Whether some values of the name may be impossible, because its parts depend on each other.
    pub(crate) loose: bool,
    /// Whether the name's value depends on a selection, a parameter or a draw.
    pub(crate) remembered: bool,
}

impl Survey<'_> {
    pub(super) fn find_targets(&mut self, reference: &Reference<'_>) -> Targets {
        let mut targets = Targets::default();
        match reference.callee {
            Callee::Named(name) => self.add_target(
                &mut targets,
                self.program.names.text(name),
                reference.missing,
            ),
            Callee::Computed(code) => {
                match self
                    .texts_of(code, 0)
                    .filter(|it| self.effort.spend(8 * it.each.len()).is_ok())
                {
                    Some(texts) => {
                        texts.each.iter().for_each(|text| {
                            self.add_target(&mut targets, &normal_name(text), reference.missing)
                        });
                        (targets.loose, targets.remembered) = (texts.loose, texts.remembered);
                    }
                    None => self.add_pattern(&mut targets, code),
                }
            }
        }
        targets.lists.sort_unstable();
        targets.lists.dedup();
        targets.properties.sort_unstable();
        targets.properties.dedup();
        targets
    }

    /// Which start of a name is defined may change as a run goes on, so each one is a target.
    fn add_target(&mut self, targets: &mut Targets, name: &str, missing: Missing) {
        let names = &self.program.names;
        let known = targets.lists.len();
        let mut too_long = Vec::new();
        while let Some((stem, suffixes)) =
            names.resolve(name, |id| self.is_defined(id) && !too_long.contains(&id))
            && (suffixes.is_empty() || missing.has_suffixes())
        {
            targets.lists.push(stem);
            too_long.push(stem);
            self.add_suffixes(targets, suffixes);
        }
        if targets.lists.len() == known {
            targets.missing.push(name.into());
        }
    }

    fn add_suffixes(&mut self, targets: &mut Targets, suffixes: &str) {
        for (index, suffix) in suffixes.split('.').enumerate().skip(1) {
            if !self.program.names.ending_in(suffix).is_empty() {
                targets
                    .properties
                    .push(self.group(Likeness::Property(suffix.into())));
                targets.chains |= index > 1;
            }
        }
    }

    fn add_pattern(&mut self, targets: &mut Targets, name: Code) {
        let program = self.program;
        let last = program
            .walk(name)
            .last()
            .filter(|&last| program.site(last).action == Action::Nothing);
        let end = last.map_or("", |last| program.literal(last));
        let (end, suffixes) = end.split_at(end.find('.').unwrap_or(end.len()));
        let start = program.literal(name).split('.').next().unwrap_or_default();
        self.add_suffixes(targets, suffixes);
        // With a dot before it, or a property after it, the end may not be the end of the list's name.
        let end = if start == program.literal(name) && targets.properties.is_empty() {
            end
        } else {
            ""
        };
        targets.chains = true;
        targets.pattern = Some(self.group(Likeness::StartAndEnd(
            normal_name(start).into(),
            normal_name(end).into(),
        )));
    }

    fn group(&mut self, likeness: Likeness) -> u32 {
        if let Some(&node) = self.group_of.get(&likeness) {
            return node;
        }
        let names = &self.program.names;
        let members = match &likeness {
            Likeness::Property(suffix) => names.ending_in(suffix).to_vec(),
            Likeness::StartAndEnd(start, end) => {
                if self.sorted.is_empty() {
                    self.sorted = names.ids().filter(|&name| self.is_defined(name)).collect();
                    self.sorted.sort_unstable_by_key(|&name| names.text(name));
                }
                let later = &self.sorted[self
                    .sorted
                    .partition_point(|&name| names.text(name) < start.as_str())..];
                let starting =
                    &later[..later.partition_point(|&name| names.text(name).starts_with(start))];
                if start.len() + end.len() > 0 && self.effort.spend(starting.len()).is_err() {
                    return self.group(Likeness::StartAndEnd(String::new(), String::new()));
                }
                starting
                    .iter()
                    .copied()
                    .filter(|&name| names.text(name).ends_with(end))
                    .collect()
            }
        };
        let node = self.group_node(self.groups.len() as u32);
        self.groups.push(members);
        self.group_of.insert(likeness, node);
        node
    }
}
