//! Procedures, and the set of them that is defined at one time.

use std::sync::Arc;

use foldhash::HashMap;

use super::rewrite::RuleSet;
use super::syntax::{Definition, Edit, misplaced_lines};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Diagnostics, NearNames, Place};

#[derive(Debug)]
pub(crate) struct Procedure {
    pub(super) definition: Definition,
    /// None for a procedure of turtle commands. An empty procedure is of both kinds.
    rules: Option<Arc<RuleSet>>,
}

impl Procedure {
    pub(crate) fn new(definition: Definition) -> Self {
        let is_empty = definition.lines.is_empty() && definition.inputs.is_empty();
        let rules = (is_empty || definition.has_rules()).then(|| Arc::new(RuleSet::compile(&definition)));
        Self { definition, rules }
    }

    pub(crate) fn name(&self) -> &str {
        self.definition.name()
    }

    pub(crate) fn place(&self) -> &Place {
        &self.definition.place
    }

    pub(super) fn rules(&self) -> Option<&Arc<RuleSet>> {
        self.rules.as_ref()
    }

    pub(crate) fn is_for_turtle(&self) -> bool {
        self.rules.is_none() || self.definition.lines.is_empty()
    }

    /// Its lines from `TO` to `END`, in the order in which they run. They parse back to it.
    pub(crate) fn listing(&self) -> Vec<String> {
        let inputs: String = self.definition.inputs.iter().flat_map(|input| [" ", input]).collect();
        let lines = self.definition.lines.iter().map(|line| line.listing());
        [format!("TO {}{inputs}", self.name())].into_iter().chain(lines).chain(["END".into()]).collect()
    }

    /// This procedure with one numbered line replaced, added or taken out.
    pub(crate) fn edited(&self, edit: &Edit) -> Result<Self, Diagnostics> {
        let mut definition = self.definition.clone();
        let lines = &mut definition.lines;
        let at = lines.iter().position(|line| line.number >= Some(edit.number)).unwrap_or(lines.len());
        let exists = lines.get(at).is_some_and(|line| line.number == Some(edit.number));
        if !exists && edit.line.is_none() {
            let message = format!("{} has no line {}", quoted(self.name()), edit.number);
            let hint = "a number alone takes that line out of the last procedure";
            return Err(Diagnostic::error("undefined", message).at(edit.place.clone(), "").hint(hint).into());
        }
        lines.splice(at..at + usize::from(exists), edit.line.clone());
        if edit.line.is_some() && self.rules.is_none() && definition.has_rules() {
            let message = format!("{} holds turtle commands, so it cannot take a rule", quoted(self.name()));
            let hint = "a numbered line edits the procedure that was last typed, shown or run";
            return Err(Diagnostic::error("syntax", message).at(edit.place.clone(), "").hint(hint).into());
        }
        let mut found = Diagnostics::default();
        misplaced_lines(&definition, &mut found);
        if found.has_errors() { Err(found) } else { Ok(Self::new(definition)) }
    }
}

/// Procedures by name, in the order in which their names were first defined.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    procedures: Vec<Arc<Procedure>>,
    by_name: HashMap<String, usize>,
    latest: usize,
}

impl Program {
    /// Gives back the procedure that had this name before.
    pub(crate) fn define(&mut self, procedure: Arc<Procedure>) -> Option<Arc<Procedure>> {
        self.latest = *self.by_name.entry(procedure.name().to_uppercase()).or_insert(self.procedures.len());
        match self.procedures.get_mut(self.latest) {
            Some(slot) => Some(std::mem::replace(slot, procedure)),
            None => {
                self.procedures.push(procedure);
                None
            }
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Arc<Procedure>> {
        self.by_name.get(&name.to_uppercase()).map(|&index| &self.procedures[index])
    }

    pub(crate) fn procedures(&self) -> impl Iterator<Item = &Arc<Procedure>> {
        self.procedures.iter()
    }

    /// The one that was defined most recently.
    pub(crate) fn last(&self) -> Option<&Arc<Procedure>> {
        self.procedures.get(self.latest)
    }

    /// The procedure that is named at `place`.
    pub(crate) fn find(&self, place: &Place) -> Result<&Arc<Procedure>, Diagnostic> {
        let name = place.span.of(place.source.text());
        self.get(name).ok_or_else(|| {
            let names = || self.procedures().map(|procedure| procedure.name());
            let near = NearNames::new(names()).closest(name);
            let guess = near.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
            let error =
                Diagnostic::error("undefined", format!("no procedure is called {}{guess}", quoted(name)));
            let error = error.at(place.clone(), "");
            match near {
                Some(_) => error,
                None if self.procedures.is_empty() => error.hint("a procedure goes from `TO NAME` to `END`"),
                None => error.hint(format!("these are defined: {}", series(names().map(quoted), 8))),
            }
        })
    }
}
