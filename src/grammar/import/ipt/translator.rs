//! What is known while a file and those that it uses are spelled in Invocat.
//!
//! Variable `x` is the list `_x`. A list that the translation needs starts with `__`.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::file::{File, Table};
use super::helpers::HELPERS;
use crate::grammar::import::spelling::{Draft, Row, protected};
use crate::grammar::import::{Failure, tidy_name};
use crate::grammar::syntax::{Name, is_name_char};
use crate::source::{Diagnostic, Diagnostics, Place, Span};

/// A way to use a table, which needs lists of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Way {
    Roll,
    /// By number or key, which is the parameter `__key`.
    Pick,
    /// By position, counted from 2.
    Position,
    Draw,
}

pub(super) struct Known<'a> {
    pub(super) table: &'a Table,
    pub(super) folded_name: String,
    pub(super) file: usize,
    pub(super) list: Name,
    pub(super) ways: BTreeSet<Way>,
    /// The ways in which a name that is worked out may reach it.
    pub(super) computed_ways: BTreeSet<Way>,
}

#[derive(Default)]
pub(super) struct Variable {
    pub(super) is_set: bool,
    /// Where the file itself first reads it.
    pub(super) first_read: Option<Span>,
}

pub(super) struct Translator<'a> {
    /// The file itself is the last.
    pub(super) files: &'a [File],
    pub(super) tables: Vec<Known<'a>>,
    by_name: HashMap<String, usize>,
    /// The tables that have been referred to, in that order.
    pub(super) reached: Vec<usize>,
    pub(super) variables: BTreeMap<String, Variable>,
    /// Each with the index of its file.
    pub(super) drafts: Vec<(usize, Draft)>,
    helpers: HashSet<&'static str>,
    pub(super) failures: Vec<Failure>,
    pub(super) diagnostics: Diagnostics,
    /// The file, line and row at hand.
    pub(super) file: usize,
    pub(super) line: Span,
    pub(super) row: usize,
    pub(super) depth: usize,
    /// Nothing is said of another file's tables that nothing here can reach.
    pub(super) is_quiet: bool,
    /// Whether HTML has ended lines, and so may leave a break at the end.
    pub(super) has_blocks: bool,
}

/// The form in which names are compared.
pub(super) fn folded(name: &str) -> String {
    Name::new(&name.to_lowercase()).to_string()
}

impl<'a> Translator<'a> {
    /// The `taken` names are those of the inputs.
    pub(super) fn new(files: &'a [File], mut taken: HashSet<Name>) -> Self {
        let mut translator = Self {
            files,
            tables: Vec::new(),
            by_name: HashMap::new(),
            reached: Vec::new(),
            variables: BTreeMap::new(),
            drafts: Vec::new(),
            helpers: HashSet::new(),
            failures: Vec::new(),
            diagnostics: Diagnostics::default(),
            file: files.len() - 1,
            line: Span::default(),
            row: 0,
            depth: 0,
            is_quiet: false,
            has_blocks: false,
        };
        for (index, file) in files.iter().enumerate() {
            for table in &file.tables {
                translator.add_table(table, index, &mut taken);
            }
        }
        translator
    }

    fn add_table(&mut self, table: &'a Table, file: usize, taken: &mut HashSet<Name>) {
        let name = folded(&table.name.text);
        if let Some(&index) = self.by_name.get(&name) {
            let earlier = &mut self.tables[index];
            if earlier.file == file && file == self.file {
                let source = &self.files[file].source;
                let warning = Diagnostic::warning(
                    "redefined",
                    "there are two tables of this name, and the later is used",
                )
                .at(source.place(table.name.span), "")
                .at(
                    source.place(earlier.table.name.span),
                    "so this one never comes up",
                );
                self.diagnostics
                    .push(warning.hint("join them, or rename one"));
            }
            earlier.table = table;
            earlier.file = file;
            return;
        }
        let tidy = tidy_name(&table.name.text);
        let numbered = (2..).map(|number| format!("{tidy} table {number}"));
        let mut choices = [tidy.clone(), format!("{tidy} table")]
            .into_iter()
            .chain(numbered)
            .map(Name::from);
        let list = choices.find(|name| !name.is_empty() && taken.insert(name.clone()));
        self.by_name.insert(name.clone(), self.tables.len());
        self.tables.push(Known {
            table,
            folded_name: name,
            file,
            list: list.unwrap_or_else(|| Name::new("table")),
            ways: BTreeSet::new(),
            computed_ways: BTreeSet::new(),
        });
    }

    pub(super) fn find_table(&self, name: &str) -> Option<usize> {
        self.by_name.get(&folded(name)).copied()
    }

    pub(super) fn want(&mut self, table: usize, way: Way) {
        if self.tables[table].ways.is_empty() {
            self.reached.push(table);
        }
        self.tables[table].ways.insert(way);
    }

    pub(super) fn is_in_own_file(&self) -> bool {
        self.file == self.files.len() - 1
    }

    /// Where the line at hand has this text, or else the whole line.
    pub(super) fn place(&self, written: &str) -> Place {
        let source = &self.files[self.file].source;
        let found = self
            .line
            .of(source.text())
            .find(written)
            .filter(|_| !written.is_empty());
        source.place(found.map_or(self.line, |at| {
            Span::new(at, at + written.len()).shifted(self.line.start)
        }))
    }

    pub(super) fn warn(&mut self, written: &str, message: impl Into<String>, hint: &str) {
        if !self.is_quiet {
            self.diagnostics.push(
                Diagnostic::warning("ipt", message)
                    .at(self.place(written), "")
                    .hint(hint),
            );
        }
    }

    /// Warns now, and gives the name of a list that is an error to roll.
    pub(super) fn failing_list(&mut self, written: &str, message: String, hint: &str) -> String {
        self.warn(written, message.as_str(), hint);
        let name = format!("__error {}", self.failures.len() + 1);
        let error = Diagnostic::error("ipt", message)
            .at(self.place(written), "")
            .hint(hint);
        self.failures.push(Failure {
            name: Name::new(&name),
            error,
        });
        name
    }

    pub(super) fn refuse(&mut self, written: &str, message: String, hint: &str) -> String {
        format!("({})", self.failing_list(written, message, hint))
    }

    fn variable(&mut self, written: &str) -> (String, &mut Variable) {
        let name = tidy_name(&folded(written.trim().trim_start_matches('$'))).replace('.', "_");
        (format!("_{name}"), self.variables.entry(name).or_default())
    }

    pub(super) fn read_variable(&mut self, written: &str) -> String {
        let span = self.is_in_own_file().then(|| self.place(written).span);
        let (list, variable) = self.variable(written);
        variable.first_read = variable.first_read.or(span);
        format!("({list})")
    }

    /// The name of its list.
    pub(super) fn set_variable(&mut self, written: &str) -> String {
        let (list, variable) = self.variable(written);
        variable.is_set = true;
        list
    }

    pub(super) fn define(&mut self, name: &str, spelled: String) {
        self.drafts
            .push((self.file, Draft::of_one(name, self.line, spelled)));
    }

    pub(super) fn next_part(&self) -> String {
        format!("__part {}", self.drafts.len() + 1)
    }

    /// A name, perhaps with suffixes, that gives this text.
    pub(super) fn named(&mut self, spelled: &str) -> String {
        let inside = spelled
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        if let Some(name) =
            inside.filter(|name| name.chars().all(is_name_char) && !name.starts_with('.'))
        {
            return name.to_owned();
        }
        let name = self.next_part();
        self.define(&name, spelled.to_owned());
        name
    }

    pub(super) fn suffixed(&mut self, spelled: &str, suffix: &str) -> String {
        format!("({}.{suffix})", self.named(spelled))
    }

    /// Rolls one of the helpers with these parameters.
    pub(super) fn helper(&mut self, name: &str, parameters: &[(&str, &str)]) -> String {
        self.need(name);
        with_parameters(name, parameters)
    }

    /// Defines a helper, and those that it refers to.
    pub(super) fn need(&mut self, name: &str) {
        let mut waiting = Vec::from_iter(HELPERS.iter().find(|(own, _)| *own == name));
        while let Some(&(name, items)) = waiting.pop() {
            if !self.helpers.insert(name) {
                continue;
            }
            let refers_to = |other: &str| {
                let ends = [')', ':', '.', '*'];
                let mut mentions = items.iter().flat_map(|item| item.split(other).skip(1));
                mentions.any(|after| after.trim_start().starts_with(ends))
            };
            waiting.extend(HELPERS.iter().filter(|(other, _)| refers_to(other)));
            let rows = items
                .iter()
                .map(|&item| Row::new(item, self.line))
                .collect();
            self.drafts
                .push((self.file, Draft::new(name, self.line, rows)));
        }
    }
}

/// `(reference: a = 1; b = 2)`.
pub(super) fn with_parameters(
    reference: &str,
    parameters: &[(impl AsRef<str>, impl AsRef<str>)],
) -> String {
    let mut spelled = format!("({reference}");
    for (index, (name, value)) in parameters.iter().enumerate() {
        let sign = if index == 0 { ": " } else { "; " };
        spelled.extend([sign, name.as_ref(), " = ", &protected(value.as_ref())]);
    }
    spelled + ")"
}
