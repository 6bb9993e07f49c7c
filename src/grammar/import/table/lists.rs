//! Defines the lists of tables that have their odds and names.

use std::sync::Arc;

use super::names::{Label, SectionNames, StackNames, TableNames, name_of_file};
use super::{Entry, Section, Spelling, Stack, Table, report_as_warnings, setting_aside};
use crate::grammar::import::grid::{Cell, Standing};
use crate::grammar::import::markup::{self, Markup};
use crate::grammar::import::{Report, Sink};
use crate::grammar::syntax::{
    Columns, Faces, ListBuilder, ListForm, Name, Notation, Operator, Passage, Statement,
    StatementKind, parse_text,
};
use crate::source::{Diagnostics, Span};

/// A line for each table, or for each list if there is no table.
pub(super) fn rolls(stacks: &[Stack<'_>], names: &[StackNames]) -> Vec<Passage<'static>> {
    let is_main = |stack: &Stack<'_>| stack.surroundings.standing == Standing::Main;
    let has_tables = stacks.iter().any(is_main);
    let rolled: Vec<&Label> = (stacks.iter().zip(names))
        .filter(|(stack, _)| is_main(stack) || !has_tables)
        .flat_map(|(_, names)| &names.tables)
        .map(|names| &names.table)
        .collect();
    let line = |Label { name, span }: &Label| match rolled.len() {
        1 => Passage::new(format!("({name})"), *span),
        _ => Passage::new(format!("{name}: ({name})"), *span),
    };
    rolled.iter().copied().map(line).collect()
}

pub(super) fn define(
    stack: Stack<'_>,
    names: StackNames,
    spelling: &mut dyn Spelling,
    report: &mut Report<'_, '_>,
    sink: Sink<'_>,
) {
    let standing = stack.surroundings.standing;
    let work = |report: &mut Report<'_, '_>| {
        let mut definer = Definer {
            spelling,
            report,
            sink,
        };
        definer.stack(stack, &names);
    };
    if standing == Standing::Main {
        return work(report);
    }
    let ((), found) = setting_aside(report, work);
    if found.has_errors() {
        report_as_warnings(found, report);
    } else if standing == Standing::Secondary {
        report.diagnostics.append(found);
    }
}

/// Passes on a file that is one list of equally likely rows, and the line that rolls it. A word list
/// may have millions of rows, so they are never made into cells.
pub(in crate::grammar::import) fn define_plain(
    head: Span,
    rows: Vec<Span>,
    report: &mut Report<'_, '_>,
    sink: Sink<'_>,
) {
    let name = Name::new(&name_of_file(&report.stem()));
    let mut list = ListBuilder::new(Notation::Invocat2017, None);
    for row in rows {
        list.push_weighed(
            &markup::item(row.of(report.source.text()), Markup::Plain),
            row,
            1,
            None,
        );
    }
    let line = Passage::new(format!("({name})"), head);
    sink(list.finish(
        name,
        Operator::Define,
        report.source,
        head,
        report.diagnostics,
    ));
    print(line, Notation::Invocat2017, report, sink);
}

/// Passes on a line of the file's output.
pub(in crate::grammar::import) fn print(
    line: Passage<'_>,
    notation: Notation,
    report: &mut Report<'_, '_>,
    sink: Sink<'_>,
) {
    if let Some(statement) = parse_text(line, notation, report.source, report.diagnostics) {
        sink(statement);
    }
}

/// Without a die, columns may differ in length. With one, every face must stay.
fn entries_of_column<'s>(
    section: &'s Section<'s>,
    index: usize,
) -> impl Iterator<Item = &'s Entry<'s>> + Clone {
    let is_filled = move |entry: &Entry<'_>| entry.results[index].is_filled();
    let entries = section.entries.iter();
    let keeps_empty = section.die.is_some()
        || !entries
            .clone()
            .any(|entry| is_filled(entry) && entry.weight > 0);
    entries.filter(move |entry| keeps_empty || is_filled(entry))
}

struct Definer<'t, 'a, 'd> {
    spelling: &'t mut dyn Spelling,
    report: &'t mut Report<'a, 'd>,
    sink: Sink<'t>,
}

impl Definer<'_, '_, '_> {
    fn stack(&mut self, stack: Stack<'_>, names: &StackNames) {
        if stack.is_broken {
            return self.broken(names);
        }
        for (table, names) in stack.tables.into_iter().zip(&names.tables) {
            self.table(table, names);
        }
        if names.tables[0].table.name != names.whole.name {
            self.all_of(names.tables.iter().map(|names| &names.table), &names.whole);
        }
    }

    fn broken(&mut self, names: &StackNames) {
        let tables = names.tables.iter().map(|names| &names.table);
        let others = tables.filter(|label| label.name != names.whole.name);
        for label in others.chain([&names.whole]) {
            (self.sink)(Statement::new(
                label.span,
                Passage::default(),
                Notation::Invocat2017,
                StatementKind::Broken(label.name.clone()),
            ));
        }
    }

    fn table(&mut self, table: Table<'_>, names: &TableNames) {
        for (section, names) in table.sections.into_iter().zip(&names.sections) {
            self.section(section, names);
        }
        if names.sections.len() > 1 {
            self.all_of(names.sections.iter().map(|names| &names.rows), &names.table);
        }
    }

    /// A list whose one item rolls each of some others.
    fn all_of<'l>(&mut self, lists: impl Iterator<Item = &'l Label>, label: &Label) {
        let references: Vec<String> = lists.map(|list| format!("({})", list.name)).collect();
        let mut whole = ListBuilder::new(Notation::Invocat2017, None);
        whole.push_weighed(&references.join(", "), label.span, 1, None);
        self.emit(whole, label);
    }

    fn section(&mut self, mut section: Section<'_>, names: &SectionNames) {
        let has_records = section.column_weights.is_empty() && !names.columns.is_empty();
        let mut rows = if section.column_weights.is_empty() {
            self.rows(&section)
        } else {
            self.cells(&section)
        };
        if has_records {
            rows.set_form(self.records(section.entries.iter(), names));
        } else if names.columns.is_empty() {
            // A long list takes less memory if its cells are gone before it is parsed.
            section.entries = Vec::new();
        }
        self.emit(rows, &names.rows);
        for (index, label) in names.columns.iter().enumerate() {
            let entries = entries_of_column(&section, index);
            let mut list = ListBuilder::new(Notation::Invocat2017, section.die);
            for entry in entries.clone() {
                self.push(&mut list, &entry.results[index], entry.weight, entry.faces);
            }
            if has_records && index == 0 {
                list.set_form(self.records(entries, names));
            }
            self.emit_column(list, label);
        }
    }

    /// The cells of these rows, as the properties of a list that has an item for each.
    fn records<'e>(
        &mut self,
        entries: impl Iterator<Item = &'e Entry<'e>>,
        names: &SectionNames,
    ) -> ListForm {
        let mut columns = Columns::new(names.properties.clone());
        for cell in entries.flat_map(|entry| &entry.results) {
            columns.push_cell(&self.spelling.item(cell, self.report), cell.span);
        }
        ListForm::Records(Arc::new(columns))
    }

    fn push(
        &mut self,
        list: &mut ListBuilder<'_>,
        cell: &Cell<'_>,
        weight: u64,
        faces: Option<Faces>,
    ) {
        list.push_weighed(
            &self.spelling.item(cell, self.report),
            cell.span,
            weight,
            faces,
        );
    }

    /// The section's rows, each with its cells joined.
    fn rows(&mut self, section: &Section<'_>) -> ListBuilder<'static> {
        let mut list = ListBuilder::new(Notation::Invocat2017, section.die);
        for entry in &section.entries {
            let mut cells = entry.results.iter().filter(|cell| cell.is_filled());
            let first = cells.next().unwrap_or(&entry.results[0]);
            self.push(&mut list, first, entry.weight, entry.faces);
            for cell in cells {
                list.extend_row(", ", Span::empty_at(cell.span.start));
                list.extend_row(&self.spelling.item(cell, self.report), cell.span);
            }
        }
        list
    }

    /// Every cell of a grid, with the odds of its row and its column together.
    fn cells(&mut self, section: &Section<'_>) -> ListBuilder<'static> {
        let mut list = ListBuilder::new(Notation::Invocat2017, None);
        for entry in &section.entries {
            for (cell, &weight) in entry.results.iter().zip(&section.column_weights) {
                self.push(&mut list, cell, entry.weight.saturating_mul(weight), None);
            }
        }
        list
    }

    fn emit_column(&mut self, list: ListBuilder<'_>, label: &Label) {
        // What is wrong in a cell has been reported with its row.
        let mut again = Diagnostics::default();
        let name = label.name.clone();
        (self.sink)(list.finish(
            name,
            Operator::Define,
            self.report.source,
            label.span,
            &mut again,
        ));
        if again.has_errors() && !self.report.diagnostics.has_errors() {
            self.report.diagnostics.append(again);
        }
    }

    fn emit(&mut self, list: ListBuilder<'_>, label: &Label) {
        (self.sink)(list.finish(
            label.name.clone(),
            Operator::Define,
            self.report.source,
            label.span,
            self.report.diagnostics,
        ));
    }
}
