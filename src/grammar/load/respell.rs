//! Writes a library's lists as one file, in which every name must mean the same everywhere.

use hashbrown::HashSet;

use super::folder::as_warnings;
use super::{Grammar, LoadedFile, Loading, Voice};
use crate::grammar::import::{Arrival, Kept, convert_in};
use crate::grammar::program::{Callee, Code, stems};
use crate::grammar::syntax::{Dialect, Operator};
use crate::grammar::unparse::{self, Weighted};
use crate::host::Host;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Index, NameKind, Source};

impl Grammar {
    /// Invocat source that was written at `site`, with each name as it is known from anywhere.
    pub(crate) fn respell(&self, text: String, site: Code) -> String {
        if !self.is_linked {
            return text;
        }
        let source = Source::new("", text);
        let mut own = Self::new(Some(Dialect::V2017));
        let loading = Loading {
            dialect: own.assumed,
            voice: Voice::Muted,
            loaded_by: None,
            host: None,
        };
        own.compile(&source, loading, &mut Diagnostics::default());
        let mut index = Index::default();
        own.index(&mut index);
        let references = index
            .references
            .iter()
            .filter(|found| found.kind == NameKind::List);
        let mut names: Vec<_> = references
            .map(|found| (found.place.span, &found.name))
            .collect();
        names.extend(
            index
                .definitions
                .iter()
                .map(|found| (found.place.span, &found.name)),
        );
        names.sort_unstable();
        let text = source.text();
        let mut respelled = String::new();
        let mut done = 0;
        for (span, name) in names {
            let meant = self.own_name(name, site);
            if span.len() > 0 && span.start as usize >= done && meant != *name {
                respelled.extend([&text[done..span.start as usize], &meant]);
                done = span.end as usize;
            }
        }
        respelled + &text[done..]
    }

    fn own_name(&self, written: &str, site: Code) -> String {
        let names = &self.program.names;
        let meant = names.meant_at(site, written.into());
        for stem in stems(&meant) {
            if let Some(id) = names.find(stem).filter(|&id| names.definitions(id) > 0) {
                return [names.text(id), &meant[stem.len()..]].concat();
            }
        }
        meant.into_owned()
    }

    /// A file or folder as Invocat source, with the files that its tables link to. None after errors.
    pub(crate) fn convert(
        source: &Source,
        dialect: Option<Dialect>,
        host: &dyn Host,
        diagnostics: &mut Diagnostics,
    ) -> Option<String> {
        let mut grammar = Self::new(dialect);
        // Each file's own faults are reported as it is converted.
        grammar.add(source, Voice::Printed, host, &mut Diagnostics::default());
        if !source.is_folder() && grammar.files.first()?.dialect.is_some() {
            let library = grammar.library(Some(host), Arrival::Named);
            return convert_in(source, dialect, library, Kept::Everything, diagnostics);
        }
        grammar.remarks.clear();
        grammar.link(host, diagnostics);
        diagnostics.extend(grammar.unreadable.iter().cloned());
        let mut program = String::new();
        for stand_in in &grammar.stand_ins {
            let text = unparse::escape(&stand_in.text);
            let items = [Weighted { text, weight: 1 }];
            unparse::assignment(&stand_in.name, Operator::Define, &items, &mut program);
        }
        // What may roll something comes after the tables that it needs.
        let mut files: Vec<&LoadedFile> = grammar.files.iter().collect();
        files.sort_by_key(|file| (file.source.is(source), file.dialect.is_some()));
        for file in files {
            let is_root = file.source.is(source);
            let kept = if is_root {
                Kept::Everything
            } else {
                Kept::Definitions
            };
            let library = grammar.library(Some(host), file.arrival);
            let mut found = Diagnostics::default();
            let text = convert_in(&file.source, dialect, library, kept, &mut found);
            if is_root {
                diagnostics.append(found);
            } else {
                diagnostics.extend(as_warnings(found));
            }
            let Some(text) = text else {
                if is_root {
                    return None;
                }
                let message = format!(
                    "{} cannot be converted, and is left out",
                    quoted(file.source.name())
                );
                diagnostics.push(Diagnostic::warning("unspellable", message));
                continue;
            };
            diagnostics.extend(grammar.computed_name_in_doubt(file));
            if !program.is_empty() && !program.ends_with("\n\n") {
                program.push('\n');
            }
            if !is_root {
                program += &format!("-- {}\n", file.path.own);
            }
            program += &grammar.respell(text, file.codes.start);
        }
        let about_links = grammar
            .remarks
            .iter()
            .filter(|remark| remark.code() == "undefined");
        let mut seen = HashSet::new();
        diagnostics.extend(
            about_links
                .filter(|remark| seen.insert(remark.to_string()))
                .cloned(),
        );
        Some(program)
    }

    /// A name that is worked out cannot be respelled.
    fn computed_name_in_doubt(&self, file: &LoadedFile) -> Option<Diagnostic> {
        let names = &self.program.names;
        if file
            .lists
            .iter()
            .all(|list| names.text(list.id) == &*list.name)
        {
            return None;
        }
        let is_computed = |code: &Code| {
            let reference = self.program.reference(*code);
            reference.is_some_and(|reference| matches!(reference.callee, Callee::Computed(_)))
        };
        let code = (file.codes.start.0..file.codes.end.0)
            .map(Code)
            .find(is_computed)?;
        let message =
            "in one file with the others, a name worked out here may mean another file's list";
        Some(
            Diagnostic::warning("shared-name", message)
                .at(self.program.place(code), "")
                .hint("convert this file by itself"),
        )
    }
}
