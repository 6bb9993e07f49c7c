//! Points compiled names at other lists, once every file is loaded and it is known what each means.

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::HashMap;

use super::{NameId, Names};
use crate::grammar::program::{Action, Callee, Code, Pick, Program};
use crate::source::Diagnostic;

/// What names mean in one file, where that is not what they mean elsewhere.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) codes: Range<Code>,
    pub(crate) meanings: HashMap<Box<str>, NameId>,
    pub(crate) is_translated: bool,
}

/// A name, and then each shorter one that is left when a suffix is taken off.
pub(crate) fn stems(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |name| Some(name.rsplit_once('.')?.0))
        .take(Names::MAX_SUFFIXES + 1)
}

impl Names {
    /// Scopes must come in the order of their code.
    pub(crate) fn add_scope(&mut self, scope: Scope) {
        if scope.is_translated || !scope.meanings.is_empty() {
            self.scopes.push(scope);
        }
    }

    /// Whether brackets here were made from another tool's syntax, and so are never prose.
    pub(crate) fn is_translated_at(&self, site: Code) -> bool {
        self.scope_at(site).is_some_and(|scope| scope.is_translated)
    }

    /// Makes a name that is written at `site` follow the scopes and aliases.
    pub(in crate::grammar::program) fn relink(&mut self, site: Code, name: &mut NameId) {
        if let Some(own) = self.own_meaning(site, self.text(*name)) {
            *name = self.intern(&own);
        } else if self.definitions(*name) == 0 {
            *name = self.find(self.text(*name)).unwrap_or(*name);
        }
    }

    fn scope_at(&self, site: Code) -> Option<&Scope> {
        let index = self.scopes.partition_point(|scope| scope.codes.end <= site);
        self.scopes
            .get(index)
            .filter(|scope| scope.codes.contains(&site))
    }

    /// A name as it is written at `site`, spelled so that it means the same anywhere.
    #[inline]
    pub(crate) fn meant_at<'a>(&self, site: Code, name: Cow<'a, str>) -> Cow<'a, str> {
        if self.scopes.is_empty() {
            return name;
        }
        self.own_meaning(site, &name).map_or(name, Cow::Owned)
    }

    fn own_meaning(&self, site: Code, name: &str) -> Option<String> {
        let scope = self.scope_at(site)?;
        for stem in stems(name) {
            if let Some(&own) = scope.meanings.get(stem) {
                return Some([self.text(own), &name[stem.len()..]].concat());
            }
            if self.find(stem).is_some_and(|id| self.definitions(id) > 0) {
                break;
            }
        }
        None
    }

    /// Every spelling of a list but its own name.
    pub(crate) fn other_spellings(&self) -> impl Iterator<Item = (&str, NameId)> {
        let scoped = self.scopes.iter().flat_map(|scope| &scope.meanings);
        scoped.chain(&self.aliases).map(|(text, &id)| (&**text, id))
    }

    fn move_definition(&mut self, old: NameId, new: NameId) {
        self.definitions[old.index()] -= 1;
        let text = self.text(new).to_owned();
        self.define(&text);
    }
}

impl Program {
    /// Makes the assignments and parameters among these ops give their values to other names.
    pub(crate) fn rename_definitions(
        &mut self,
        codes: Range<Code>,
        renamed: &HashMap<NameId, NameId>,
    ) {
        let names = &mut self.names;
        let mut rename = |name: &mut NameId| {
            if let Some(&new) = renamed.get(name) {
                names.move_definition(*name, new);
                *name = new;
            }
        };
        for site in &self.sites[codes.start.index()..codes.end.index()] {
            if let Action::Assign(id) = site.action {
                rename(&mut self.assigns[id.0 as usize].name);
            } else if let Action::Call(id) = site.action {
                for (name, _) in &mut self.calls[id.0 as usize].parameters {
                    rename(name);
                }
            }
        }
    }

    /// Makes every written name follow the scopes and aliases.
    pub(crate) fn relink_references(&mut self) {
        self.relink_operands();
        for code in self.codes_from(Code::END) {
            let mut relink = |name: &mut NameId| self.names.relink(code, name);
            let action = &mut self.sites[code.index()].action;
            if let Action::Plain(name, ..) | Action::Pop(name) = action {
                relink(name);
                self.ops[code.index()].pick = Pick::of(*action);
            } else if let Action::Tag(id) = *action {
                relink(&mut self.tags[id.0 as usize].name);
            } else if let Action::Call(id) = *action
                && let Callee::Named(name) = &mut self.calls[id.0 as usize].callee
            {
                relink(name);
            }
        }
    }

    /// Why the reference at `site` cannot be rolled, if its list has an error in it.
    pub(crate) fn failure_at(&self, site: Code) -> Option<&Diagnostic> {
        let names = &self.names;
        if names.failures.is_empty() {
            return None;
        }
        let written = names.text(self.reference(site)?.name()?);
        stems(written).find_map(|stem| names.failures.get(&names.find(stem)?))
    }
}
