//! Procedures, and the set of them that is defined at one time.

use std::sync::Arc;

use foldhash::HashMap;

use super::rewrite::{Rule, RuleSet};
use super::suggest::suggest;
use super::syntax::{Body, Definition, Edit, misplaced_lines};
use crate::chance::fingerprint;
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Diagnostics, NearNames, Place};

const MAX_PROCEDURES_LISTED: usize = 8;

#[derive(Debug)]
pub(crate) struct Procedure {
    pub(super) definition: Definition,
    /// None for a procedure of turtle commands. An empty procedure is of both kinds.
    rules: Option<Arc<RuleSet>>,
}

impl Procedure {
    pub(crate) fn new(definition: Definition) -> Self {
        let is_empty = definition.lines.is_empty() && definition.inputs.is_empty();
        let rules =
            (is_empty || definition.has_rules()).then(|| Arc::new(RuleSet::compile(&definition)));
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
        let inputs: String = self
            .definition
            .inputs
            .iter()
            .flat_map(|input| [" ", input])
            .collect();
        let lines = self.definition.lines.iter().map(|line| line.listing());
        [format!("TO {}{inputs}", self.name())]
            .into_iter()
            .chain(lines)
            .chain(["END".into()])
            .collect()
    }

    /// The same for two procedures that differ only in comments and blanks.
    pub(crate) fn fingerprint(&self) -> u64 {
        fingerprint(&self.listing().join("\n"))
    }

    /// How many rules it has, or else lines of commands.
    pub(crate) fn size(&self) -> usize {
        self.rules
            .as_ref()
            .map_or(self.definition.lines.len(), |set| set.rules.len())
    }

    /// The rules whose left side is `word`, each with its place and the items of its choice.
    pub(crate) fn rules_for(&self, word: &str) -> Vec<(String, Place, Vec<String>)> {
        let Some(set) = &self.rules else {
            return Vec::new();
        };
        let describe = |rule: &Rule| {
            let items = if rule.right.len() == 1 {
                set.items_of(rule.right.start)
            } else {
                &[]
            };
            let items = items
                .iter()
                .map(|item| rule.line.one_line(item.span))
                .collect();
            (rule.line.listing(), rule.line.place.clone(), items)
        };
        set.rules
            .iter()
            .filter(|rule| rule.left_text() == word)
            .map(describe)
            .collect()
    }

    /// The words that its rules look for, in no order.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().flat_map(|set| set.symbols())
    }

    /// This procedure with one numbered line replaced, added or taken out.
    fn edited(&self, edit: &Edit) -> Result<Self, Diagnostics> {
        let mut definition = self.definition.clone();
        let lines = &mut definition.lines;
        let at = lines
            .iter()
            .position(|line| line.number >= Some(edit.number))
            .unwrap_or(lines.len());
        let exists = lines
            .get(at)
            .is_some_and(|line| line.number == Some(edit.number));
        if !exists && edit.line.is_none() {
            let message = format!("{} has no line {}", quoted(self.name()), edit.number);
            let hint = "a number alone takes that line out of the last procedure";
            return Err(Diagnostic::error("undefined", message)
                .at(edit.place.clone(), "")
                .hint(hint)
                .into());
        }
        lines.splice(at..at + usize::from(exists), edit.line.clone());
        let mut found = Diagnostics::default();
        misplaced_lines(&definition, &mut found);
        if found.has_errors() {
            Err(found)
        } else {
            Ok(Self::new(definition))
        }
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
        self.latest = *self
            .by_name
            .entry(procedure.name().to_uppercase())
            .or_insert(self.procedures.len());
        match self.procedures.get_mut(self.latest) {
            Some(slot) => Some(std::mem::replace(slot, procedure)),
            None => {
                self.procedures.push(procedure);
                None
            }
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Arc<Procedure>> {
        self.by_name
            .get(&name.to_uppercase())
            .map(|&index| &self.procedures[index])
    }

    pub(crate) fn procedures(&self) -> impl Iterator<Item = &Arc<Procedure>> {
        self.procedures.iter()
    }

    /// The one that was defined or selected most recently.
    pub(crate) fn last(&self) -> Option<&Arc<Procedure>> {
        self.procedures.get(self.latest)
    }

    pub(crate) fn select(&mut self, name: &str) {
        if let Some(&index) = self.by_name.get(&name.to_uppercase()) {
            self.latest = index;
        }
    }

    /// The last procedure as `edit` would leave it. A rule passes over procedures of turtle commands,
    /// which often end a file, and turtle commands pass over rules.
    pub(super) fn edited(&self, edit: &Edit) -> Result<Procedure, Diagnostics> {
        let suits = |procedure: &&Arc<Procedure>| match edit.line.as_ref().map(|line| &line.body) {
            Some(Body::Commands(_)) => procedure.is_for_turtle(),
            Some(_) => procedure.rules.is_some(),
            None => procedure
                .definition
                .lines
                .iter()
                .any(|line| line.number == Some(edit.number)),
        };
        let (earlier, later) = self
            .procedures
            .split_at(self.procedures.len().min(self.latest + 1));
        let suitable = earlier.iter().rev().chain(later.iter().rev()).find(suits);
        let last = self
            .last()
            .filter(|last| edit.line.is_none() && last.rules.is_some());
        match last.or(suitable).or(self.last()) {
            Some(procedure) => procedure.edited(edit),
            None => Err(Diagnostic::error(
                "undefined",
                "there is no procedure for this line to go in",
            )
            .at(edit.place.clone(), "")
            .hint("begin one with `TO NAME`")
            .into()),
        }
    }

    /// The error for a name that no procedure has.
    pub(crate) fn unknown(&self, name: &str) -> Diagnostic {
        self.unknown_name(name, None)
    }

    /// The same, for the name at a place in a statement.
    pub(super) fn unknown_at(&self, place: Place) -> Diagnostic {
        self.unknown_name(place.span.of(place.source.text()), Some(&place))
            .at(place.clone(), "")
    }

    fn unknown_name(&self, name: &str, place: Option<&Place>) -> Diagnostic {
        let names = || self.procedures().map(|procedure| procedure.name());
        let error = Diagnostic::error(
            "undefined",
            format!("no procedure is called {}", quoted(name)),
        );
        match NearNames::new(names()).closest(name) {
            Some(near) => match place {
                Some(place) => suggest(error, place.clone(), Some(near)),
                None => error.adding(&format!("; did you mean {}?", quoted(near))),
            },
            None if self.procedures.is_empty() => {
                error.hint("a procedure goes from `TO NAME` to `END`")
            }
            None => error.hint(format!(
                "the procedures are {}",
                series(names().map(quoted), MAX_PROCEDURES_LISTED)
            )),
        }
    }
}
