//! Inputs, and values that are set from outside the files.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::program::{AssignId, KeptItem, KeptList, KeptStatement, NameId};
use super::syntax::{ListForm, Name, Notation, Operator, unescaped};
use super::unparse::escape;
use super::{Grammar, Step};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Diagnostics, NearNames};

/// How many of an input's values an error names.
const MAX_VALUES_NAMED: usize = 20;

/// Plain text for each name that is set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Values(pub(crate) BTreeMap<Name, String>);

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) value: String,
    /// Empty if it takes any text.
    pub(crate) options: Vec<String>,
}

impl Values {
    const CODE: &str = "set";
    pub(crate) const NONE: &Self = &Self(BTreeMap::new());

    /// Splits `level=7`.
    pub(crate) fn split(setting: &str) -> Option<(Name, &str)> {
        let (name, value) = setting.split_once('=')?;
        let name = Name::new(name);
        (!name.is_empty()).then_some((name, value))
    }

    /// Whether it says that a value is not on offer, which is the caller's mistake and not the files'.
    pub(crate) fn is_refusal(diagnostic: &Diagnostic) -> bool {
        diagnostic.is_error() && diagnostic.code() == Self::CODE
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Input {
    /// Fails if the value is not on offer.
    fn check(&self, value: &str) -> Result<(), Diagnostic> {
        if self.options.is_empty() || self.options.iter().any(|option| option == value) {
            return Ok(());
        }
        let options = self.options.iter().map(|option| quoted(option));
        let message = format!(
            "{} cannot be {}; its values are {}",
            quoted(&self.name),
            quoted(value),
            series(options, MAX_VALUES_NAMED)
        );
        let error = Diagnostic::error(Values::CODE, message);
        let near = NearNames::new(self.options.iter().map(String::as_str));
        Err(match near.closest(value) {
            Some(meant) => error.hint(format!("did you mean {}?", quoted(meant))),
            None => error,
        })
    }
}

impl Grammar {
    /// In the order of the files. Of two with one name, the later counts.
    pub(crate) fn inputs(&self) -> Vec<Input> {
        let mut inputs = Vec::new();
        let mut places = HashMap::new();
        for id in self.statements() {
            let Some(input) = self.input(id) else {
                continue;
            };
            let place = *places.entry(input.name.clone()).or_insert(inputs.len());
            match inputs.get_mut(place) {
                Some(earlier) => *earlier = input,
                None => inputs.push(input),
            }
        }
        inputs
    }

    fn statements(&self) -> impl Iterator<Item = AssignId> + '_ {
        self.script.iter().filter_map(|step| match *step {
            Step::Assign(id) => Some(id),
            _ => None,
        })
    }

    fn input(&self, id: AssignId) -> Option<Input> {
        let assign = self.program.assign(id);
        let ListForm::Input(options) = self.program.form(assign.list) else {
            return None;
        };
        let options = if options.len() > 1 { &options[..] } else { &[] };
        Some(Input {
            name: self.program.names.text(assign.name).to_owned(),
            value: unescaped(self.program.spelled(assign.list, 0)),
            options: options.iter().map(|option| unescaped(option)).collect(),
        })
    }

    /// The statements that declare a name to be an input.
    fn declarations(&self, name: &str) -> Vec<AssignId> {
        let name = self.program.names.find(name);
        self.statements()
            .filter(|&id| Some(self.program.assign(id).name) == name && self.input(id).is_some())
            .collect()
    }

    /// Whether the name is an input whose first item has to be rolled.
    pub(crate) fn is_rolled_input(&self, name: NameId) -> bool {
        let declaration = self.declarations(self.program.names.text(name)).pop();
        declaration.is_some_and(|id| self.program.assign(id).operator.evaluates())
    }

    /// The name that a list has for itself, if this is another one for it.
    pub(crate) fn main_name(&self, name: &Name) -> Name {
        let names = &self.program.names;
        Name::new(names.find(name).map_or(name, |id| names.text(id)))
    }

    /// Fails if the name is an input that does not offer the value.
    pub(crate) fn check_value(&self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let input = self.declarations(name).pop().and_then(|id| self.input(id));
        input.map_or(Ok(()), |input| input.check(value))
    }

    /// Call it once everything is loaded.
    pub(crate) fn set_all(&mut self, values: &Values, diagnostics: &mut Diagnostics) {
        for (name, value) in &values.0 {
            // With no files, the value is for what will be typed.
            if let Some(warning) = self.unused_name(name).filter(|_| !self.files.is_empty()) {
                diagnostics.push(warning);
            }
            if let Err(error) = self.set(name, value) {
                diagnostics.push(error);
            }
        }
    }

    /// Gives an input another value. Any other name has the value from the start, and keeps it through
    /// every statement for it.
    pub(crate) fn set(&mut self, name: &Name, value: &str) -> Result<(), Diagnostic> {
        self.check_value(name, value)?;
        let declarations = self.declarations(name);
        let name = self.main_name(name);
        let program = &mut self.program;
        let form = declarations.last().map_or(ListForm::Plain, |&id| {
            program.form(program.assign(id).list).clone()
        });
        let item = KeptItem {
            text: escape(value),
            weight: 1,
            faces: None,
        };
        let statement = KeptStatement {
            name: name.clone(),
            operator: Operator::Define,
            list: KeptList {
                notation: Notation::Invocat2017,
                die: None,
                items: vec![item],
                form,
            },
        };
        let setting = program.restore(&statement, "set").ok_or_else(|| {
            Diagnostic::error(Values::CODE, format!("{} cannot be set", quoted(&name)))
        })?;
        if declarations.is_empty() {
            self.hold(setting);
        }
        let list = self.program.assign(setting).list;
        for id in declarations {
            self.program.redirect(id, list);
        }
        Ok(())
    }

    /// Puts a statement first, and lets no other change its name.
    fn hold(&mut self, setting: AssignId) {
        let program = &mut self.program;
        let name = program.assign(setting).name;
        let list = program.assign(setting).list;
        let in_place: Vec<AssignId> = program
            .assigns()
            .filter(|(_, assign)| assign.name == name && assign.in_place)
            .map(|(id, _)| id)
            .collect();
        for id in in_place {
            program.redirect(id, list);
        }
        self.script
            .retain(|step| !matches!(*step, Step::Assign(id) if program.assign(id).name == name));
        self.script.insert(0, Step::Assign(setting));
    }

    /// A warning, if no text defines the name or refers to it.
    pub(crate) fn unused_name(&self, name: &str) -> Option<Diagnostic> {
        let names = &self.program.names;
        let stem = |id: NameId| match names.definitions(id) {
            0 => names.text(id).split('.').next().unwrap_or_default(),
            _ => names.text(id),
        };
        if names.find(name).is_some() || names.ids().any(|id| stem(id) == name) {
            return None;
        }
        let mut message = format!("{} is set, but nothing uses it", quoted(name));
        if let Some(meant) = NearNames::new(names.ids().map(stem)).closest(name) {
            message += &format!("; did you mean {}?", quoted(meant));
        }
        let warning = Diagnostic::warning(Values::CODE, message);
        let inputs = self.inputs();
        if inputs.is_empty() {
            return Some(warning);
        }
        let inputs = inputs.iter().map(|input| quoted(&input.name));
        Some(warning.hint(format!(
            "the inputs are {}",
            series(inputs, MAX_VALUES_NAMED)
        )))
    }
}
