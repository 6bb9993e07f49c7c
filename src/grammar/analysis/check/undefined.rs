//! `undefined`: references to lists and properties that nothing defines.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::{Checker, Line, is_imported_table, prose};
use crate::chance::dice::Dice;

use crate::grammar::english::Modifier;
use crate::grammar::misspelt::{Speller, undefined};
use crate::grammar::program::{Action, Code, Content, Missing, NameId, Reference};
use crate::grammar::syntax::{Change, Selector, Take};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, NearNames};

const MAX_NAMES_SHOWN: usize = 4;

impl Checker<'_> {
    pub(super) fn find_undefined(&mut self) {
        let program = self.program;
        let mut defined = vec![false; program.names.capacity()];
        for name in program.names.ids() {
            defined[name.index()] = self.graph.is_defined(name) || self.opaque.contains(&name);
        }
        let is_defined = |name: NameId| defined[name.index()];
        let mut speller = Speller::new(program, is_defined);
        let mut meant = HashMap::new();
        let conditional = self.conditional();
        for site in self.graph.ops.clone() {
            self.report_unknown_suffix(site);
            let Some(reference) = program.reference(site) else {
                continue;
            };
            let is_missing = |name: &str| {
                let found = program.names.resolve(name, is_defined);
                found.is_none_or(|(_, suffixes)| {
                    !suffixes.is_empty() && !reference.missing.has_suffixes()
                }) && program.suffixed_number(site, name).is_none()
                    && !(reference.missing == Missing::Grouping && Dice::fits_in_brackets(name))
            };
            let (names, cause) = match reference.name() {
                Some(name) if !is_defined(name) && is_missing(self.name(name)) => {
                    let meant = meant
                        .entry(name)
                        .or_insert_with(|| speller.meant(self.name(name)));
                    self.report_written(&reference, self.name(name), meant.as_deref(), is_defined);
                    continue;
                }
                _ => self.missing_values(&reference, &conditional),
            };
            // An aside that never names a list was not meant to.
            if program.written(site).starts_with("(\\e")
                && names.iter().all(|name| is_missing(name))
            {
                continue;
            }
            let mut names: Vec<Rc<str>> =
                names.into_iter().filter(|name| is_missing(name)).collect();
            names.sort_unstable();
            names.dedup();
            if let Some(first) = names.first() {
                let listed = series(names.iter().map(|name| quoted(name)), MAX_NAMES_SHOWN);
                let message = format!(
                    "no list is called {}",
                    listed.replacen("` and ", "` or ", 1)
                );
                let example = quoted(&format!("{first} :: …"));
                let hint = match speller.meant(first) {
                    _ if names.len() > 1 => format!("define each of them, as in {example}"),
                    Some(meant) => format!(
                        "define it, or mend the spelling: the closest list is {}",
                        quoted(&meant)
                    ),
                    None => format!("define it, as in {example}"),
                };
                let finding = Diagnostic::warning("undefined", message)
                    .at(program.place(site), cause)
                    .hint(hint);
                self.report(program.written(site), finding);
            }
        }
        self.find_early_references();
    }

    /// A suffix after quoted text or `.replace` that is neither built in nor a property.
    fn report_unknown_suffix(&mut self, site: Code) {
        let program = self.program;
        let suffixes = program.changes(site).iter().flat_map(Change::each_suffix);
        let mut words = suffixes.filter(|suffix| !suffix.is_empty() && !suffix.contains(' '));
        let Some(suffix) = words.find(|suffix| !program.is_suffix(suffix)) else {
            return;
        };
        let message = format!("there is no suffix {}", quoted(&format!(".{suffix}")));
        let hint = match NearNames::new(Modifier::SUFFIXES).closest(suffix) {
            Some(near) => format!("did you mean `.{near}`?"),
            None => "if the brackets are meant to be printed, put a `\\` before each".into(),
        };
        let finding = Diagnostic::warning("undefined", message)
            .at(program.place(site), "so this is printed as written")
            .hint(hint);
        self.report(program.written(site), finding);
    }

    fn report_written(
        &mut self,
        reference: &Reference<'_>,
        name: &str,
        meant: Option<&str>,
        is_defined: impl Fn(NameId) -> bool,
    ) {
        let program = self.program;
        let site = reference.site;
        let stem = name
            .split_once('.')
            .filter(|(stem, _)| program.names.find(stem).is_some_and(&is_defined));
        let is_meant_so = match reference.missing {
            // A 2015 Markov chain stops at an undefined `last word_`.
            Missing::Nothing => name.ends_with('_'),
            Missing::Doubled | Missing::Grouping => false,
            Missing::AsWritten if meant.is_some() => false,
            Missing::AsWritten
                if prose::is_unlike_a_name(name)
                    || is_imported_table(program.source(site), self.grammar) =>
            {
                true
            }
            Missing::AsWritten => {
                let is_fixed = |(_, value): &(NameId, Code)| program.fixed_text(*value).is_some();
                let is_note =
                    !reference.parameters.is_empty() && reference.parameters.iter().all(is_fixed);
                reference.take == Take::Pick
                    && stem.is_none()
                    && (is_note || prose::is_aside(name, program.literal(site)))
            }
        };
        if is_meant_so {
            return;
        }
        let finding = undefined(program.place(site), name, meant);
        let finding = match (meant, stem) {
            (Some(_), _) => finding.hint("mend the name, or define a list of that name"),
            (_, Some((stem, _))) if reference.missing.has_suffixes() => finding.hint(format!(
                "{} is a list, but what follows it is no property, and not .a .s .ed .cap .title .upper or .lower",
                quoted(stem)
            )),
            _ if reference.missing == Missing::AsWritten => finding.hint("if the brackets are meant to be printed, put a `\\` before each"),
            _ => finding,
        };
        self.report(name, finding);
    }

    /// The names that a computed name or a property is sure to come out as in some run, and that are no list.
    fn missing_values(
        &mut self,
        reference: &Reference<'_>,
        conditional: &[bool],
    ) -> (Vec<Rc<str>>, &'static str) {
        let Some(targets) = self.graph.targets(reference.site) else {
            return Default::default();
        };
        let is_conditional = conditional[reference.site.index()];
        let is_sure = |may_be_impossible: bool, remembered: bool| {
            !(may_be_impossible || remembered && is_conditional)
        };
        if !targets.missing.is_empty()
            && (targets.lists.is_empty() || is_sure(targets.may_be_impossible, targets.remembered))
        {
            return (
                targets.missing.clone(),
                "this name can come out so, and is then printed as written",
            );
        }
        if !targets.properties.is_empty()
            && let Some(texts) = self.graph.texts_of_item(*reference, 0)
            && is_sure(texts.may_be_impossible, texts.remembered)
        {
            return (texts.absent, "this looks for such a property");
        }
        Default::default()
    }

    /// The ops that run only when a computed name, a property, a row number or a test leads to them. There, a
    /// selection is known to have some values and not others.
    fn conditional(&self) -> Vec<bool> {
        let mut roots = Vec::new();
        for &site in &self.graph.ops {
            if let Action::Conditions(_) = self.program.site(site).action {
                roots.push(site.0);
            }
            for child in self.program.describe(site).children {
                if let Content::Sometimes(text) = child.content {
                    roots.push(text.0);
                }
            }
            let Some(reference) = self.program.reference(site) else {
                continue;
            };
            if reference.name().is_none() || matches!(reference.selector, Selector::Row(_)) {
                self.graph.target_nodes(&reference, &mut roots);
            }
            roots.extend(self.graph.property_nodes(site));
        }
        self.graph.reachable(roots)
    }

    /// Text that is evaluated above the definition of a list that it names.
    fn find_early_references(&mut self) {
        let program = self.program;
        let mut defined = HashSet::new();
        for line in self.script.clone() {
            match line {
                Line::Printed(code) => self.report_early(code, &defined),
                Line::Muted(_) => {}
                Line::Statement(id) => {
                    let assign = program.assign(id);
                    if assign.operator.evaluates() {
                        let list = program.list(assign.list);
                        for item in 0..list.len() {
                            self.report_early(list.code(item), &defined);
                        }
                    }
                    defined.insert(assign.name);
                }
            }
        }
    }

    fn report_early(&mut self, text: Code, defined: &HashSet<NameId>) {
        let program = self.program;
        for reference in program.walk(text).filter_map(|op| program.reference(op)) {
            let Some(name) = self.graph.only_target(&reference) else {
                continue;
            };
            if !self.has_only_statements(name) || defined.contains(&name) {
                continue;
            }
            let assign = program.assign(self.statements[&name][0]);
            if program
                .source(assign.code)
                .is(program.source(reference.site))
            {
                let message = format!(
                    "no list is called {} yet, when this line runs",
                    self.quoted(name)
                );
                let finding = Diagnostic::warning("undefined", message)
                    .at(program.place(reference.site), "")
                    .at(self.place(assign), "it is defined here")
                    .hint(
                        "statements run from the top down, so move the definition above this line",
                    );
                self.report(self.name(name), finding);
            }
        }
    }
}
