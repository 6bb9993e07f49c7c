//! Names a file's tables, and defines their lists.

use hashbrown::HashMap;

use super::grid::{Cell, Section, Table};
use super::markup::{self, Markup};
use super::numbers::without_dice;
use super::{Report, Sink};
use crate::grammar::syntax::{
    ListBuilder, Name, Notation, Operator, Passage, is_name_char, parse_text,
};
use crate::source::{Diagnostics, Span};

/// Passes on every table's lists, then a line that rolls each table.
pub(super) fn define(tables: Vec<Table<'_>>, report: &mut Report<'_, '_>, sink: Sink<'_>) {
    let mut names = Names::default();
    let stem = name_of_file(report);
    let mut lines = Vec::new();
    let is_labelled = tables.len() > 1;
    for table in tables {
        let only_header = match &table.sections[..] {
            [section] if section.headers.len() == 1 => section.headers.first(),
            _ => None,
        };
        let named = [table.title.as_ref(), only_header]
            .into_iter()
            .flatten()
            .find_map(|cell| Some((name_in(cell)?, cell.span)));
        let (wanted, head) = named.unwrap_or((stem.clone(), table.head));
        let name = names.unique(&wanted);
        Definer {
            markup: table.markup,
            name: &name,
            head,
            names: &mut names,
            report,
            sink,
        }
        .define(table.sections);
        let label = if is_labelled {
            format!("{name}: ")
        } else {
            String::new()
        };
        lines.push(Passage::new(format!("{label}({name})"), head));
    }
    for line in lines {
        print(line, Notation::Invocat2017, report, sink);
    }
}

/// The same for a file that is one list of equally likely rows.
pub(super) fn define_plain(
    head: Span,
    rows: Vec<Span>,
    report: &mut Report<'_, '_>,
    sink: Sink<'_>,
) {
    let name = Name::new(&name_of_file(report));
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
pub(super) fn print(
    line: Passage<'_>,
    notation: Notation,
    report: &mut Report<'_, '_>,
    sink: Sink<'_>,
) {
    if let Some(statement) = parse_text(line, notation, report.source, report.diagnostics) {
        sink(statement);
    }
}

fn name_of_file(report: &Report<'_, '_>) -> String {
    let name = tidy_name(&report.stem());
    if name.is_empty() {
        "table".into()
    } else {
        name
    }
}

/// The name that a heading or header gives, if anything is left of it.
fn name_in(cell: &Cell<'_>) -> Option<String> {
    Some(tidy_name(&without_dice(&cell.label())))
        .filter(|name| name.contains(char::is_alphanumeric))
}

fn tidy_name(text: &str) -> String {
    let mut name = String::new();
    // Two hyphens would start a comment.
    for c in text
        .chars()
        .map(|c| if c == '–' { '-' } else { c })
        .filter(|&c| is_name_char(c))
    {
        if c != '-' || !name.ends_with('-') {
            name.push(c);
        }
    }
    Name::new(name.trim_matches(|c: char| c.is_whitespace() || "-,;".contains(c))).to_string()
}

/// For each name in use, the last number that a clash with it was given.
#[derive(Default)]
struct Names {
    last_number: HashMap<Name, usize>,
}

impl Names {
    fn unique(&mut self, wanted: &str) -> Name {
        let base = Name::new(wanted);
        let mut name = base.clone();
        let mut number = self.last_number.get(&base).copied().unwrap_or(1);
        while self.last_number.contains_key(&name) {
            number += 1;
            name = Name::new(&format!("{base} {number}"));
        }
        self.last_number.extend([(name.clone(), 1), (base, number)]);
        name
    }
}

struct Definer<'t, 'a, 'd> {
    markup: Markup,
    name: &'t Name,
    head: Span,
    names: &'t mut Names,
    report: &'t mut Report<'a, 'd>,
    sink: Sink<'t>,
}

impl Definer<'_, '_, '_> {
    fn define(&mut self, mut sections: Vec<Section<'_>>) {
        let [section] = &sections[..] else {
            return self.define_side_by_side(&sections);
        };
        let rows = self.rows(section);
        // A long list takes less memory if its cells are gone before it is parsed.
        sections.retain(|section| section.headers.len() > 1);
        self.emit(rows, self.name.clone(), self.head);
        for section in &sections {
            self.define_columns(section, 0);
        }
    }

    /// Columns with dice of their own: the table rolls each of them.
    fn define_side_by_side(&mut self, sections: &[Section<'_>]) {
        let mut references = Vec::new();
        let mut columns_before = 0;
        for section in sections {
            let (name, head) = self.column_name(&section.headers[0], columns_before);
            let name = if section.headers.len() > 1 {
                format!("{name} row")
            } else {
                name
            };
            let name = self.names.unique(&name);
            references.push(format!("({name})"));
            self.emit(self.rows(section), name, head);
            if section.headers.len() > 1 {
                self.define_columns(section, columns_before);
            }
            columns_before += section.headers.len();
        }
        let mut whole = ListBuilder::new(Notation::Invocat2017, None);
        whole.push_weighed(&references.join(", "), self.head, 1, None);
        self.emit(whole, self.name.clone(), self.head);
    }

    fn column_name(&self, header: &Cell<'_>, index: usize) -> (String, Span) {
        match name_in(header) {
            Some(column) => (format!("{}.{column}", self.name), header.span),
            None => (format!("{}.{}", self.name, index + 1), self.head),
        }
    }

    /// The section's rows, each with its cells joined.
    fn rows(&self, section: &Section<'_>) -> ListBuilder<'static> {
        let mut list = ListBuilder::new(Notation::Invocat2017, section.die);
        for entry in &section.entries {
            let mut cells = entry.results.iter().filter(|cell| cell.is_filled());
            let first = cells.next().unwrap_or(&entry.results[0]);
            list.push_weighed(
                &markup::item(&first.text, self.markup),
                first.span,
                entry.weight,
                entry.faces,
            );
            for cell in cells {
                list.extend_row(
                    ", ",
                    Span {
                        end: cell.span.start,
                        ..cell.span
                    },
                );
                list.extend_row(&markup::item(&cell.text, self.markup), cell.span);
            }
        }
        list
    }

    fn define_columns(&mut self, section: &Section<'_>, columns_before: usize) {
        for (index, header) in section.headers.iter().enumerate() {
            // Without a die, columns may differ in length. With one, every face must stay.
            let cells = || {
                section
                    .entries
                    .iter()
                    .map(|entry| (entry, &entry.results[index]))
            };
            let keeps_empty = section.die.is_some()
                || !cells().any(|(entry, cell)| cell.is_filled() && entry.weight > 0);
            let mut list = ListBuilder::new(Notation::Invocat2017, section.die);
            for (entry, cell) in cells().filter(|(_, cell)| keeps_empty || cell.is_filled()) {
                list.push_weighed(
                    &markup::item(&cell.text, self.markup),
                    cell.span,
                    entry.weight,
                    entry.faces,
                );
            }
            let (name, head) = self.column_name(header, columns_before + index);
            // What is wrong in a cell has been reported with its row.
            let mut again = Diagnostics::default();
            (self.sink)(list.finish(
                self.names.unique(&name),
                Operator::Define,
                self.report.source,
                head,
                &mut again,
            ));
            if again.has_errors() && !self.report.diagnostics.has_errors() {
                self.report.diagnostics.append(again);
            }
        }
    }

    fn emit(&mut self, list: ListBuilder<'_>, name: Name, head: Span) {
        (self.sink)(list.finish(
            name,
            Operator::Define,
            self.report.source,
            head,
            self.report.diagnostics,
        ));
    }
}
