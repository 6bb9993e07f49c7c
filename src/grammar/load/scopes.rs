//! Says what names mean inside each file, and follows its links to the lists of others.

use hashbrown::HashMap;

use super::{Grammar, Step};
use crate::grammar::import::{Failure, Link, Target};
use crate::grammar::program::{Compiled, NameId, Scope, stems};
use crate::grammar::syntax::{ListBuilder, Name, Notation, Operator};
use crate::grammar::unparse::escape;
use crate::host::Host;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Source, Span};

/// A list of one fixed text, made because nothing else defines its name.
#[derive(Debug)]
pub(super) struct StandIn {
    pub(super) name: Name,
    pub(super) text: String,
}

impl Grammar {
    /// Says what the file's renamed lists, other names and links mean inside it.
    pub(super) fn add_scope(
        &mut self,
        index: usize,
        stand_ins: &mut Vec<Step>,
        host: &dyn Host,
        diagnostics: &mut Diagnostics,
    ) {
        let file = &self.files[index];
        let names = &self.program.names;
        let mut meanings: HashMap<Box<str>, NameId> = HashMap::new();
        for other in &file.naming.other_names {
            // Only another file's other name gives way: a list's own name never does.
            let is_contested = names
                .find(&other.name)
                .is_some_and(|id| names.text(id) != &*other.name)
                && self.shared.contains_key(&*other.name);
            if is_contested
                && let Some(list) = file.lists.iter().find(|list| *list.name == *other.list)
            {
                meanings.insert((*other.name).into(), list.id);
            }
        }
        for list in file
            .lists
            .iter()
            .filter(|list| names.text(list.id) != &*list.name)
        {
            meanings.insert(list.name.clone(), list.id);
        }
        let source = file.source.clone();
        let path = file.path.own.clone();
        for link in std::mem::take(&mut self.files[index].naming.links) {
            if meanings.contains_key(&*link.name) {
                continue;
            }
            let id = match self.follow_link(&link, host) {
                Ok(id) => Some(id),
                Err(trouble) => {
                    let label = format!("so this prints {}", quoted(&link.otherwise));
                    let warning = trouble.at(source.place(link.span), label);
                    self.remark_on(index, [warning], diagnostics);
                    let stand_in = StandIn {
                        name: Name::new(&format!("_{path}/{}", link.name)),
                        text: link.otherwise,
                    };
                    self.define_stand_in(stand_in, &source, link.span, stand_ins)
                }
            };
            meanings.extend(id.map(|id| ((*link.name).into(), id)));
        }
        for Failure { name, error } in std::mem::take(&mut self.files[index].failures) {
            let id = self.program.names.intern(&format!("_{path}/{name}"));
            self.program.names.add_failure(id, error);
            stand_ins.push(Step::Broken(id, source.clone()));
            meanings.insert((*name).into(), id);
        }
        for name in std::mem::take(&mut self.files[index].naming.globals) {
            if self.globals.insert(name.clone()) {
                let text = String::new();
                self.define_stand_in(StandIn { name, text }, &source, Span::default(), stand_ins);
            }
        }
        let file = &self.files[index];
        self.program.names.add_scope(Scope {
            codes: file.codes.clone(),
            meanings,
            is_translated: file.naming.is_translated,
        });
    }

    fn follow_link(&self, link: &Link, host: &dyn Host) -> Result<NameId, Diagnostic> {
        let trouble = |message: String| Diagnostic::warning("undefined", message);
        let (path, wanted) = match &link.target {
            Target::InFile { path, list } => (path, list),
            Target::Named(name) => {
                let names = &self.program.names;
                let found = names.find(name).filter(|&id| names.definitions(id) > 0);
                return found.ok_or_else(|| {
                    trouble(format!("no loaded list is called {}", quoted(name)))
                        .hint("load the folder that holds it")
                });
            }
        };
        let shown = quoted(&path.to_string_lossy());
        let Some(neighbour) = self.neighbours.find(path, host) else {
            return Err(trouble(format!("cannot read {shown}, which this links to")));
        };
        let Some(&index) = self.file_by_neighbour.get(&neighbour) else {
            return Err(trouble(format!("{shown} has nothing to roll")));
        };
        let Some(wanted) = wanted else {
            let only = self.main_list(index).map(|list| list.id);
            return only.ok_or_else(|| trouble(format!("{shown} does not hold just one table")));
        };
        let file = &self.files[index];
        let called = |name: &str| file.lists.iter().find(|list| *list.name == *name);
        let by_other_name = |stem: &str| {
            let folded = stem.to_lowercase();
            let mut others = file.naming.other_names.iter();
            let other = others.find(|other| other.name.to_lowercase() == folded)?;
            called(&[&other.list, &wanted[stem.len()..]].concat())
        };
        let folded = wanted.to_lowercase();
        stems(wanted)
            .find_map(by_other_name)
            .or_else(|| called(wanted))
            .or_else(|| {
                file.lists
                    .iter()
                    .find(|list| list.name.to_lowercase() == folded)
            })
            .map(|list| list.id)
            .ok_or_else(|| trouble(format!("{shown} has no table called {}", quoted(wanted))))
    }

    fn define_stand_in(
        &mut self,
        stand_in: StandIn,
        source: &Source,
        span: Span,
        steps: &mut Vec<Step>,
    ) -> Option<NameId> {
        let mut list = ListBuilder::new(Notation::Invocat2017, None);
        list.push_weighed(&escape(&stand_in.text), span, 1, None);
        let unreported = &mut Diagnostics::default();
        let statement = list.finish(
            stand_in.name.clone(),
            Operator::Define,
            source,
            span,
            unreported,
        );
        self.stand_ins.push(stand_in);
        let Compiled::Assign(id) = self.program.compile(source, &statement) else {
            return None;
        };
        steps.push(Step::Assign(id));
        Some(self.program.assign(id).name)
    }
}
