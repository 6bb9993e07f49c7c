//! Which entity each name stands for, at one point of a strategy.

use foldhash::{HashMap, HashSet};

use super::{Binding, Referent};
use crate::source::Source;
use crate::story::symbols::{Symbol, Symbols};
use crate::story::syntax::{Form, Parameter, Statement};
use crate::story::world::EntityId;

pub(in crate::story) struct Scope<'a> {
    /// The names from `state`, and those bound at the prompt.
    outer: &'a dyn Fn(Symbol) -> Option<EntityId>,
    pub(super) local: HashMap<Symbol, Referent>,
    /// Entities declared inside another's block. Outside it, they keep their name if nothing else has it.
    nested: HashMap<Symbol, Referent>,
}

impl<'a> Scope<'a> {
    pub(in crate::story) fn new(outer: &'a dyn Fn(Symbol) -> Option<EntityId>) -> Self {
        Self {
            outer,
            local: HashMap::default(),
            nested: HashMap::default(),
        }
    }

    pub(in crate::story) fn find(&self, name: Symbol) -> Option<Referent> {
        self.bound(name).or_else(|| self.nested.get(&name).copied())
    }

    /// The names bound here. Of two alike, the later wins.
    pub(in crate::story) fn into_names(self) -> impl Iterator<Item = (Symbol, Referent)> {
        let nested = self
            .nested
            .into_iter()
            .filter(|&(name, _)| (self.outer)(name).is_none());
        nested.chain(self.local)
    }

    fn bound(&self, name: Symbol) -> Option<Referent> {
        self.local
            .get(&name)
            .copied()
            .or_else(|| (self.outer)(name).map(Referent::Entity))
    }

    /// Names the entities that a block declares, so that they can be used from its start. Gives one
    /// entry for each declaration: `None` if its name is taken.
    pub(super) fn hoist(
        &mut self,
        statements: &[Statement],
        source: &Source,
        symbols: &mut Symbols,
        mut make: impl FnMut(Binding) -> Referent,
    ) -> Vec<Option<Referent>> {
        let mut declared = Vec::new();
        let mut queried = HashSet::default();
        let mut depth = 0_usize;
        for statement in statements {
            match &statement.form {
                Form::Entity(entity) => {
                    let binding = Binding::new(*entity, source, symbols);
                    let taken = depth == 0
                        && (queried.contains(&binding.name) || self.bound(binding.name).is_some());
                    let names = if depth == 0 {
                        &mut self.local
                    } else {
                        &mut self.nested
                    };
                    let referent = (!taken).then(|| make(binding));
                    if let Some(referent) = referent {
                        names.entry(binding.name).or_insert(referent);
                    }
                    declared.push(referent);
                    depth += 1;
                }
                Form::Relationship(_) => depth += 1,
                Form::End => depth = depth.saturating_sub(1),
                Form::Query { parameters, .. } => {
                    queried.extend(
                        parameters
                            .iter()
                            .map(|parameter| symbols.intern(parameter.name.of(source.text()))),
                    );
                }
                _ => {}
            }
        }
        declared
    }
}

impl Binding {
    pub(super) fn new(written: Parameter, source: &Source, symbols: &mut Symbols) -> Self {
        let [kind, name] =
            [written.kind, written.name].map(|span| symbols.intern(span.of(source.text())));
        Self {
            name,
            kind,
            span: written.kind,
        }
    }
}
