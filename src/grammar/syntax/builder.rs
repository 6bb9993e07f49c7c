//! Makes a list out of rows, wherever they come from: a table, an imported file, a saved session.

use super::condition::condition_flaws;
use super::flaw::Flaw;
use super::tokens::{OuterPipe, tokenize};
use super::weights::{MarkedItem, WrittenWeight, weigh};
use super::{
    Assignment, Dialect, Die, Faces, Item, List, ListForm, Name, Notation, Operator, Part, Passage,
    Statement, StatementKind, parser, tracery,
};
use crate::source::wording::quoted;
use crate::source::{Diagnostics, Severity, Source, Span};

/// A guess, for reserving memory.
const TYPICAL_TOKENS_IN_ITEM: usize = 2;

pub(crate) struct ListBuilder<'a> {
    passage: Passage<'a>,
    notation: Notation,
    die: Option<Die>,
    items: Vec<Item>,
    marks: Vec<MarkedItem>,
    form: ListForm,
    other_items: Vec<Item>,
}

impl<'a> ListBuilder<'a> {
    pub(crate) fn new(notation: Notation, die: Option<Die>) -> Self {
        Self::over(Passage::default(), notation, die)
    }

    /// For rows that are in `passage` already.
    pub(super) fn over(passage: Passage<'a>, notation: Notation, die: Option<Die>) -> Self {
        Self {
            passage,
            notation,
            die,
            items: Vec::new(),
            marks: Vec::new(),
            form: ListForm::Plain,
            other_items: Vec::new(),
        }
    }

    pub(super) fn text(&self) -> &str {
        self.passage.text()
    }

    pub(super) fn reserve_spans(&mut self, rows: usize) {
        self.items.reserve_exact(rows);
    }

    /// Makes room for rows that bring their own text.
    pub(crate) fn reserve(&mut self, rows: usize, bytes: usize) {
        self.reserve_spans(rows);
        self.passage.reserve(rows, bytes);
    }

    /// Records need a row of cells for each item.
    pub(crate) fn set_form(&mut self, form: ListForm) {
        self.form = form;
    }

    /// Adds a text that is to be parsed with the rows, and is not one.
    pub(super) fn push_other_item(&mut self, span: Span) {
        self.other_items.push(Item::new(span, Vec::new()));
    }

    pub(super) fn push_span(&mut self, span: Span, mark: Option<WrittenWeight>) {
        let index = self.items.len();
        self.marks
            .extend(mark.map(|mark| MarkedItem { index, mark }));
        self.items.push(Item::new(span, Vec::new()));
    }

    /// Adds a row spelled in the list's notation, which the file has at `origin`. The text is taken
    /// whole: it is not trimmed, and holds no weight, comment or second item.
    pub(crate) fn push_weighed(
        &mut self,
        spelled: &str,
        origin: Span,
        weight: u64,
        faces: Option<Faces>,
    ) {
        let span = self.passage.push(spelled, origin);
        self.items.push(Item {
            span,
            weight,
            faces,
            parts: Vec::new(),
        });
    }

    /// Adds to the last row a piece that the file has somewhere else.
    pub(crate) fn extend_row(&mut self, spelled: &str, origin: Span) {
        if let Some(item) = self.items.last_mut() {
            item.span.end = self.passage.push(spelled, origin).end;
        }
    }

    /// Parses and weighs the rows. With an error in them the statement is a broken one.
    pub(crate) fn finish(
        mut self,
        name: Name,
        operator: Operator,
        source: &Source,
        head: Span,
        diagnostics: &mut Diagnostics,
    ) -> Statement<'a> {
        let mut is_sound = parse_items(
            &mut self.items,
            &self.passage,
            self.notation,
            source,
            diagnostics,
        );
        if !self.other_items.is_empty() {
            let others = &mut self.other_items;
            is_sound &= parse_items(others, &self.passage, self.notation, source, diagnostics);
        }
        for items in [&self.items, &self.other_items] {
            is_sound &= report_conditions(items, &self.passage, source, diagnostics);
        }
        let kind = match weigh(self.die, &mut self.items, &self.marks) {
            Ok(die) if is_sound => StatementKind::Assignment(Assignment {
                name,
                name_span: None,
                operator,
                list: List {
                    die,
                    items: self.items,
                },
            }),
            Ok(_) => StatementKind::Broken(name),
            Err(flaw) => {
                diagnostics.push_with(Severity::Error, || {
                    flaw.diagnostic(source.place(head), &quoted(&name))
                });
                StatementKind::Broken(name)
            }
        };
        Statement {
            head,
            passage: self.passage,
            notation: self.notation,
            kind,
            form: self.form,
            other_items: self.other_items,
        }
    }
}

/// Fills in the parts of items that have only a span. Returns whether they are free of errors.
pub(super) fn parse_items(
    items: &mut [Item],
    passage: &Passage<'_>,
    notation: Notation,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> bool {
    let errors = diagnostics.error_count();
    let dialect = match notation {
        Notation::Invocat2015 => Dialect::V2015,
        Notation::Invocat2017 => Dialect::V2017,
        Notation::Tracery => {
            for item in items {
                item.parts = tracery::parse_rule(item.span, passage, source, diagnostics);
            }
            return diagnostics.error_count() == errors;
        }
    };
    let mut tokens = Vec::with_capacity(items.len() * TYPICAL_TOKENS_IN_ITEM);
    let mut flaws = Vec::new();
    let mut ranges = Vec::with_capacity(items.len());
    for item in items.iter() {
        let start = tokens.len();
        let tokenized = tokenize(
            passage.text(),
            item.span,
            dialect,
            OuterPipe::Text,
            &mut tokens,
            &mut flaws,
        );
        flaws.extend(tokenized.err());
        ranges.push(start..tokens.len());
    }
    let parser = parser::TextParser::new(passage.text());
    for (item, range) in items.iter_mut().zip(ranges) {
        item.parts = parser.parse(&tokens[range], &mut flaws).unwrap_or_default();
    }
    report(flaws, passage, source, diagnostics);
    diagnostics.error_count() == errors
}

/// Reports what is wrong with the items' guards and multipliers. Returns whether nothing is.
pub(super) fn report_conditions(
    items: &[Item],
    passage: &Passage<'_>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> bool {
    let has_conditions = |item: &Item| matches!(item.parts.first(), Some(Part::Condition(..)));
    if !items.iter().any(has_conditions) {
        return true;
    }
    let flaws = condition_flaws(items, passage.text());
    let is_sound = flaws.is_empty();
    report(flaws, passage, source, diagnostics);
    is_sound
}

#[inline]
pub(super) fn report(
    mut flaws: Vec<Flaw>,
    passage: &Passage<'_>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) {
    if flaws.is_empty() {
        return;
    }
    flaws.sort_by_key(|flaw| flaw.span);
    for flaw in flaws {
        flaw.report(source, passage, diagnostics);
    }
}
