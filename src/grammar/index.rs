//! The definitions, references and tokens of loaded files. The files are parsed again when these
//! are asked for, so that loading keeps no tree.

use hashbrown::HashSet;

use super::english::{Agreement, suffixed_number};
use super::load::{LoadedFile, read_statements};
use super::program::{Filter, NameId, Names};
use super::syntax::{
    Assignment, Change, Factor, Item, Name, Notation, Opening, Part, Passage, Selector, Statement,
    StatementKind, normal_name, parse_text, trim_span, without_die,
};
use super::{Grammar, Highlighter};
use crate::chance::dice::Dice;
use crate::source::{Definition, Diagnostics, Index, NameKind, Reference, Source, Span, Token};

impl Grammar {
    /// Adds the names of every file, and of every text that was compiled on its own.
    pub(crate) fn index(&self, index: &mut Index) {
        let broken = self.broken_names();
        let mut seen = HashSet::new();
        let mut add = |source: &Source, statement: Statement<'_>| {
            let mut own = Index::default();
            let mut indexer = Indexer {
                grammar: self,
                broken: &broken,
                source,
                statement: &statement,
                index: &mut own,
            };
            indexer.statement();
            // A cell of an imported table is in the list of its row and in that of its column.
            let is_new =
                |reference: &Reference| seen.insert((source.text().as_ptr(), reference.place.span));
            index
                .references
                .extend(own.references.into_iter().filter(is_new));
            index.definitions.extend(own.definitions);
        };
        for file in &self.files {
            self.read_again(file, |statement| add(&file.source, statement));
        }
        for text in &self.texts {
            let source = &text.place.source;
            let passage = Passage::new(text.place.span.of(source.text()), text.place.span);
            if let Some(statement) =
                parse_text(passage, text.notation, source, &mut Diagnostics::default())
            {
                add(source, statement);
            }
        }
    }

    /// The tokens of one of its files, in order.
    pub(crate) fn tokens(&self, source: &Source) -> Vec<Token> {
        let Some(file) = self.files.iter().find(|file| file.source.is(source)) else {
            return Vec::new();
        };
        let broken = self.broken_names();
        let is_defined = |name: &str| self.stem_of(&normal_name(name), &broken).is_some();
        let mut highlighter = Highlighter::new(&is_defined);
        self.read_again(file, |statement| highlighter.statement(&statement));
        if file.dialect.is_some() {
            highlighter.comments(source.text());
        }
        let mut tokens = highlighter.finish();
        // A span of an imported cell is only near its text, and may cut a character.
        tokens.retain(|token| source.text().get(token.span.range()).is_some());
        tokens
    }

    /// The defined name that is left when suffixes are taken off.
    fn stem_of(&self, name: &str, broken: &HashSet<NameId>) -> Option<&str> {
        let names = &self.program.names;
        let (stem, _) =
            names.resolve(name, |id| names.definitions(id) > 0 || broken.contains(&id))?;
        Some(names.text(stem))
    }

    /// The statements that are written in a file. The line of output that an importer adds is not.
    fn read_again(&self, file: &LoadedFile, mut visit: impl FnMut(Statement<'_>)) {
        let unreported = &mut Diagnostics::default();
        let mut take = |_: &Source, statement: Statement<'_>| {
            if file.dialect.is_some() || !matches!(statement.kind, StatementKind::Text(_)) {
                visit(statement);
            }
        };
        let library = self.library(None, file.arrival);
        read_statements(&file.source, file.dialect, library, unreported, &mut take);
    }
}

/// Walks one statement. It recurses over brackets, whose depth the parser has bounded.
struct Indexer<'a> {
    grammar: &'a Grammar,
    broken: &'a HashSet<NameId>,
    source: &'a Source,
    statement: &'a Statement<'a>,
    index: &'a mut Index,
}

impl Indexer<'_> {
    fn statement(&mut self) {
        let Statement { head, passage, .. } = self.statement;
        let extent = Span {
            start: head.start,
            end: passage.locate(passage.whole()).end.max(head.end),
        };
        match &self.statement.kind {
            StatementKind::Assignment(assignment) => {
                self.define(&assignment.name, *head, extent);
                self.items(&assignment.list.items);
                self.items(&self.statement.other_items);
            }
            StatementKind::Broken(name) => self.define(name, *head, extent),
            StatementKind::Text(item) => self.parts(&item.parts),
            StatementKind::Load(path) => self.refer(NameKind::File, path, *head),
        }
    }

    fn items(&mut self, items: &[Item]) {
        for item in items {
            let opening = Opening::of(&item.parts, self.statement.passage.text());
            for condition in opening.iter().flat_map(|opening| &opening.conditions) {
                match &condition.factor {
                    Factor::Guard(test) => self.texts(test.texts()),
                    Factor::Multiplier(number) => self.arithmetic(&number.parts),
                }
            }
            self.parts(&item.parts);
        }
    }

    fn texts<'t>(&mut self, texts: impl Iterator<Item = &'t Item>) {
        for text in texts {
            self.parts(&text.parts);
        }
    }

    fn parts(&mut self, parts: &[Part]) {
        for part in parts {
            self.part(part);
        }
    }

    fn part(&mut self, part: &Part) {
        match part {
            Part::Literal(_) | Part::Escape(..) | Part::Prose(_) | Part::Condition(..) => {}
            Part::Conditional(_, conditional) => self.texts(conditional.texts()),
            Part::Quoted(_, quoted) => {
                self.parts(&quoted.text.parts);
                self.texts(quoted.changes.iter().flat_map(Change::texts));
            }
            Part::Plain(span, _) => self.written_name(span.inside()),
            Part::Reference(span, reference) => {
                if reference.name.is_literal() {
                    self.written_name(reference.name.span);
                } else {
                    self.parts(&reference.name.parts);
                }
                self.texts(reference.changes.iter().flat_map(Change::texts));
                if let Selector::Repeat(number, _) | Selector::Row(number) = &reference.selector {
                    self.arithmetic(&number.parts);
                }
                self.texts(reference.listing.texts());
                if let Some(test) = &reference.filter {
                    // It is written nowhere, so its definition is an empty place.
                    let whole = self.locate(*span);
                    self.define(
                        &Name::new(Filter::CANDIDATE),
                        Span::empty_at(whole.start),
                        whole,
                    );
                    self.texts(test.texts());
                }
                for parameter in &reference.parameters {
                    let extent = parameter.name_span.to(parameter.value.span);
                    self.define(
                        &parameter.name,
                        self.locate(parameter.name_span),
                        self.locate(extent),
                    );
                    self.parts(&parameter.value.parts);
                }
            }
            Part::Choice(_, list) => self.items(&list.items),
            Part::Assignment(span, assignment) | Part::Push(span, assignment) => {
                self.in_place(*span, assignment)
            }
            Part::Dice(_, parts) => self.arithmetic(parts),
            Part::Symbol(_, symbol) => {
                self.refer(NameKind::List, &symbol.name, self.locate(symbol.name_span))
            }
            Part::Pop(span, name) => {
                // The pops that end a tag are written nowhere.
                if span.len() > 0 {
                    let before_colon =
                        Span::new(span.start as usize, span.end as usize - ":POP]".len());
                    self.refer(NameKind::List, name, self.locate(before_colon));
                }
            }
            Part::Silent(_, parts) => self.parts(parts),
        }
    }

    /// Here round brackets may only group dice, as in `[[(d6) * 2]]`.
    fn arithmetic(&mut self, parts: &[Part]) {
        let text = self.statement.passage.text();
        for part in parts {
            if let Part::Plain(span, _) = part {
                let name = normal_name(span.inside().of(text));
                if Dice::fits_in_brackets(&name)
                    && self.grammar.stem_of(&name, self.broken).is_none()
                {
                    continue;
                }
            }
            self.part(part);
        }
    }

    fn in_place(&mut self, span: Span, assignment: &Assignment) {
        let name_span = assignment.name_span.unwrap_or(span);
        self.define(&assignment.name, self.locate(name_span), self.locate(span));
        self.items(&assignment.list.items);
    }

    /// A name that may end in suffixes, at a span of the passage.
    fn written_name(&mut self, mut span: Span) {
        let text = self.statement.passage.text();
        let whole = normal_name(span.of(text));
        let is_built_in = Agreement::from_name(&whole).is_some()
            || suffixed_number(&whole, Names::MAX_SUFFIXES).is_some();
        if is_built_in && self.grammar.stem_of(&whole, self.broken).is_none() {
            return;
        }
        let name = match self.statement.notation {
            Notation::Invocat2017 => self.grammar.stem_of(&whole, self.broken).unwrap_or(&whole),
            Notation::Invocat2015 | Notation::Tracery => &whole,
        };
        let dots_in_name = name.matches('.').count();
        if let Some((first_suffix, _)) = span.of(text).match_indices('.').nth(dots_in_name) {
            span.end = span.start + first_suffix as u32;
        }
        self.refer(NameKind::List, name, self.locate(trim_span(span, text)));
    }

    fn locate(&self, span: Span) -> Span {
        self.statement.passage.locate(span)
    }

    fn define(&mut self, name: &Name, within: Span, extent: Span) {
        self.index.definitions.push(Definition {
            kind: NameKind::List,
            name: name.to_string(),
            place: self.source.place(self.spelling(name, within)),
            extent,
            scope: None,
        });
    }

    fn refer(&mut self, kind: NameKind, name: &str, within: Span) {
        self.index.references.push(Reference {
            kind,
            name: name.to_owned(),
            place: self.source.place(self.spelling(name, within)),
        });
    }

    /// Where a span of the file spells a name. It may hold more: a die, quotes or a heading's marks.
    /// Empty if it does not spell it, as when a list is named after its file.
    fn spelling(&self, name: &str, within: Span) -> Span {
        let within = self.source.place(within).span;
        let written = within.of(self.source.text());
        if normal_name(written) == name {
            return within;
        }
        if let Some(at) = written.rfind(name) {
            return Span::new(at, at + name.len()).shifted(within.start);
        }
        let after_die = without_die(written);
        if normal_name(after_die) == name {
            return Span {
                start: within.end - after_die.len() as u32,
                ..within
            };
        }
        Span::empty_at(within.start)
    }
}
