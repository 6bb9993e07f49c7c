//! The lists that a reference may mean.

use std::rc::Rc;

use super::{Graph, NamePattern};
use crate::grammar::analysis::cost;
use crate::grammar::program::{Callee, Code, Missing, NameId, Program, Reference};
use crate::grammar::syntax::normal_name;

/// Whether it can mean only the name that is written.
fn is_simple(program: &Program, reference: &Reference<'_>) -> bool {
    reference.name().is_some_and(|name| {
        !reference.missing.has_suffixes() || !program.names.text(name).contains('.')
    })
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
    pub(crate) may_be_impossible: bool,
    /// Whether the name's value depends on a selection, a parameter or a draw.
    pub(crate) remembered: bool,
}

impl Graph<'_> {
    /// None if the op can mean no list, or only the one that is written.
    pub(super) fn find_targets(&mut self, site: Code) -> Option<Targets> {
        let program = self.program;
        let reference = program.reference(site);
        let changes = program.changes(site);
        if changes.is_empty() && reference.is_none_or(|reference| is_simple(program, &reference)) {
            return None;
        }
        let mut targets = Targets::default();
        for change in changes {
            self.add_suffixes(&mut targets, &change.suffixes);
        }
        targets.chains = !targets.properties.is_empty();
        if let Some(reference) = reference {
            self.add_lists(&mut targets, &reference);
        }
        targets.lists.sort_unstable();
        targets.lists.dedup();
        targets.properties.sort_unstable();
        targets.properties.dedup();
        Some(targets)
    }

    fn add_lists(&mut self, targets: &mut Targets, reference: &Reference<'_>) {
        match reference.callee {
            Callee::Named(name) => {
                self.add_target(targets, self.program.names.text(name), reference.missing)
            }
            Callee::Computed(code) => {
                if let Some(texts) = self.texts_of(code, 0)
                    && self
                        .effort
                        .spend(cost::RESOLVE_NAME * texts.each.len())
                        .is_ok()
                {
                    for text in &texts.each {
                        let name = self
                            .program
                            .names
                            .meant_at(reference.site, normal_name(text));
                        self.add_target(targets, &name, reference.missing);
                    }
                    targets.may_be_impossible = texts.may_be_impossible;
                    targets.remembered = texts.remembered;
                } else {
                    self.add_pattern(targets, code);
                }
            }
        }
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
                    .push(self.group(NamePattern::Property(suffix.into())));
                targets.chains |= index > 1;
            }
        }
    }

    fn add_pattern(&mut self, targets: &mut Targets, name: Code) {
        let program = self.program;
        let last = program.walk(name).last();
        let end = last
            .and_then(|last| program.fixed_text(last))
            .unwrap_or_default();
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
        targets.pattern = Some(self.group(NamePattern::StartAndEnd(
            normal_name(start).into(),
            normal_name(end).into(),
        )));
    }

    fn group(&mut self, pattern: NamePattern) -> u32 {
        if let Some(&node) = self.group_of.get(&pattern) {
            return node;
        }
        let names = &self.program.names;
        let members = match &pattern {
            NamePattern::Property(suffix) => names.ending_in(suffix).to_vec(),
            NamePattern::StartAndEnd(start, end) => {
                if self.sorted.is_empty() {
                    let all = names
                        .ids()
                        .map(|name| (names.text(name), name))
                        .chain(names.other_spellings());
                    self.sorted = all.filter(|&(_, name)| self.is_defined(name)).collect();
                    self.sorted.sort_unstable();
                }
                let first = self
                    .sorted
                    .partition_point(|&(text, _)| text < start.as_str());
                let later = &self.sorted[first..];
                let count = later.partition_point(|(text, _)| text.starts_with(start));
                let starting = &later[..count];
                if start.len() + end.len() > 0 && self.effort.spend(starting.len()).is_err() {
                    return self.group(NamePattern::StartAndEnd(String::new(), String::new()));
                }
                starting
                    .iter()
                    .filter(|(text, _)| text.ends_with(end))
                    .map(|&(_, name)| name)
                    .collect()
            }
        };
        let node = self.group_node(self.groups.len() as u32);
        self.groups.push(members);
        self.group_of.insert(pattern, node);
        node
    }
}
