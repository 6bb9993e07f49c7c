//! `undefined`: references to lists and properties that nothing defines.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::{Checker, Line, is_imported_table, prose};
use crate::chance::dice::Dice;
use crate::grammar::analysis::survey::Reference;
use crate::grammar::misspelt::{Speller, undefined};
use crate::grammar::program::{Action, Code, Missing, NameId};
use crate::grammar::syntax::{Selector, Take};
use crate::source::Diagnostic;
use crate::source::wording::{quoted, series};

impl Checker<'_> {
    pub(super) fn find_undefined(&mut self) {
        let program = self.program;
        let mut defined = vec![false; program.names.capacity()];
        program.names.ids().for_each(|name| {
            defined[name.index()] = self.survey.is_defined(name) || self.opaque.contains(&name)
        });
        let is_defined = |name: NameId| defined[name.index()];
        let mut speller = Speller::new(program, is_defined);
        let mut meant = HashMap::new();
        let conditional = self.conditional();
        for site in self.survey.ops.clone() {
            let Some(reference) = Reference::at(program, site) else {
                continue;
            };
            let is_missing = |name: &str| {
                let found = program.names.resolve(name, is_defined);
                found.is_none_or(|found| !found.1.is_empty() && !reference.missing.has_suffixes())
                    && !(reference.missing == Missing::Grouping && Dice::parse(name).is_some())
            };
            let (names, cause) = match reference.name() {
                Some(name) if !is_defined(name) && is_missing(self.name(name)) => {
                    let meant = meant
                        .entry(name)
                        .or_insert_with(|| speller.meant(self.name(name)));
                    self.report_written(&reference, self.name(name), meant.as_deref(), is_defined);
                    continue;
                }
                _ => self.missing_values(&reference, conditional[site.index()]),
            };
            let mut names: Vec<Rc<str>> =
                names.into_iter().filter(|name| is_missing(name)).collect();
            names.sort_unstable();
            names.dedup();
            if let Some(first) = names.first() {
                let message = format!(
                    "no list is called {}",
                    series(names.iter().map(|name| quoted(name)), 4).replacen("` and ", "` or ", 1)
                );
                let hint = match speller.meant(first).filter(|_| names.len() == 1) {
                    Some(meant) => {
                        format!(
                            "define it, or mend the spelling: the closest list is {}",
                            quoted(&meant)
                        )
                    }
                    None => format!(
                        "define {}, as in {}",
                        if names.len() > 1 {
                            "each of them"
                        } else {
                            "it"
                        },
                        quoted(&format!("{first} :: …"))
                    ),
                };
                self.report(
                    program.written(site),
                    Diagnostic::warning("undefined", message)
                        .at(program.place(site), cause)
                        .hint(hint),
                );
            }
        }
        self.find_early_references();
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
                let is_fixed =
                    |(_, value): &(NameId, Code)| program.site(*value).action == Action::Nothing;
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
        is_conditional: bool,
    ) -> (Vec<Rc<str>>, &'static str) {
        let Some(targets) = self.survey.targets(reference.site) else {
            return Default::default();
        };
        let is_sure = |loose: bool, remembered: bool| !(loose || remembered && is_conditional);
        if !targets.missing.is_empty()
            && (targets.lists.is_empty() || is_sure(targets.loose, targets.remembered))
        {
            return (
                targets.missing.clone(),
                "this name can come out so, and is then printed as written",
            );
        }
        let texts = (!targets.properties.is_empty())
            .then(|| self.survey.texts_of_item(*reference, 0))
            .flatten();
        let absent = texts
            .filter(|texts| is_sure(texts.loose, texts.remembered))
            .map(|texts| texts.absent);
        (absent.unwrap_or_default(), "this looks for such a property")
    }

    /// The ops that run only when a computed name, a property or a row number leads to them. There, a
    /// selection is known to have some values and not others.
    fn conditional(&self) -> Vec<bool> {
        let mut roots = Vec::new();
        let mut reached = vec![false; self.survey.size()];
        for reference in self
            .survey
            .ops
            .iter()
            .filter_map(|&site| Reference::at(self.program, site))
        {
            if reference.name().is_none() || matches!(reference.selector, Selector::Row(_)) {
                self.survey.target_nodes(&reference, &mut roots);
            }
            roots.extend(
                self.survey
                    .targets(reference.site)
                    .iter()
                    .flat_map(|targets| &targets.properties),
            );
        }
        self.survey.flood(roots, |node| {
            !std::mem::replace(&mut reached[node as usize], true)
        });
        reached
    }

    /// Text that is evaluated above the definition of a list that it names.
    fn find_early_references(&mut self) {
        let program = self.program;
        let mut so_far = HashSet::new();
        for line in self.script.clone() {
            let (texts, defines) = match line {
                Line::Printed(code) => (vec![code], None),
                Line::Muted(_) => continue,
                Line::Statement(id) => {
                    let assign = program.assign(id);
                    let list = program.list(program.assign(id).list);
                    let evaluated = if assign.operator.evaluates() {
                        list.len()
                    } else {
                        0
                    };
                    (
                        (0..evaluated).map(|item| list.code(item)).collect(),
                        Some(assign.name),
                    )
                }
            };
            for reference in texts
                .into_iter()
                .flat_map(|text| program.walk(text))
                .filter_map(|op| Reference::at(program, op))
            {
                let name = self
                    .survey
                    .only_target(&reference)
                    .filter(|&name| self.is_steady(name) && !so_far.contains(&name));
                let Some((name, assign)) =
                    name.map(|name| (name, program.assign(self.statements[&name][0])))
                else {
                    continue;
                };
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
                        .hint("statements run from the top down, so move the definition above this line");
                    self.report(self.name(name), finding);
                }
            }
            so_far.extend(defines);
        }
    }
}
