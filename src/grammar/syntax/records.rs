//! Reads a table of bars under `name ::`: a header, and then a record on each line.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::blocks::Table;
use super::list_form::is_weight;
use super::name::{name_length, trim_span};
use super::tokens::{Kind, OuterPipe, tokenize};
use super::weights::WrittenWeight;
use super::{
    Columns, Dialect, ListBuilder, ListForm, Name, Notation, Passage, Roles, Statement,
    StatementKind,
};
use crate::source::wording::{count, quoted};
use crate::source::{Diagnostic, Diagnostics, Place, Severity, Source, Span};

/// Heads the items of a table that `convert` wrote. They were not chosen to tell its rows apart.
pub(crate) const IMPORTED_ITEMS: &str = "row";

pub(super) fn records<'a>(
    table: Table<'a>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Statement<'a> {
    let errors = diagnostics.error_count();
    let mut reader = Reader {
        passage: &table.passage,
        source,
        diagnostics,
    };
    let names = reader.header(table.rows[0]);
    let roles = Roles::of(&names);
    let mut columns = Columns::of_whole_table(names);
    let mut items = Vec::new();
    let mut other_cells = Vec::new();
    for (index, &row) in table.rows.iter().enumerate().skip(1) {
        if is_divider(reader.text(row), index) {
            continue;
        }
        let cells = reader.row(row, columns.names().len());
        for (column, &cell) in cells.iter().enumerate() {
            columns.push_cell(reader.text(cell), table.passage.locate(cell));
            if column != roles.items && !is_plain_cell(reader.text(cell)) {
                other_cells.push(cell);
            }
        }
        let weight = roles
            .odds
            .and_then(|odds| reader.weight(cells[odds], roles));
        items.extend(cells.get(roles.items).map(|&item| (item, weight)));
    }
    reader.warn_of_unreachable_rows(&columns, roles);

    let die = roles.die.or(table.die);
    let mut list = ListBuilder::over(table.passage, Notation::Invocat2017, die);
    for (item, weight) in items {
        list.push_span(item, weight);
    }
    for cell in other_cells {
        list.push_other_item(cell);
    }
    list.set_form(ListForm::Records(Arc::new(columns)));
    let name = table.name;
    let mut statement = list.finish(
        name.clone(),
        table.operator,
        source,
        table.head,
        diagnostics,
    );
    if diagnostics.error_count() > errors {
        statement.kind = StatementKind::Broken(name);
    }
    statement
}

/// Whether a cell is its own text, with nothing to parse.
pub(crate) fn is_plain_cell(cell: &str) -> bool {
    !cell.bytes().any(|byte| b"\\(){}[".contains(&byte))
}

/// `|---|---|`. Under the header it may have shorter dashes, which are cut off as a comment.
fn is_divider(row: &str, index: usize) -> bool {
    row.bytes().all(|byte| b"|-:+ \t".contains(&byte)) && (index == 1 || row.contains("---"))
}

struct Reader<'a> {
    passage: &'a Passage<'a>,
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn text(&self, span: Span) -> &'a str {
        span.of(self.passage.text())
    }

    fn place(&self, span: Span) -> Place {
        self.source.place(self.passage.locate(span))
    }

    fn error(&mut self, span: Span, message: String, hint: &str) {
        let place = self.place(span);
        self.diagnostics.push_with(Severity::Error, || {
            Diagnostic::error("record", message)
                .at(place, "")
                .hint(hint)
        });
    }

    /// Where the bars are that no bracket or backslash protects.
    fn bars(&self, row: Span) -> Vec<u32> {
        if is_plain_cell(self.text(row)) {
            let bars = memchr::memchr_iter(b'|', self.text(row).as_bytes());
            return bars.map(|at| row.start + at as u32).collect();
        }
        let mut tokens = Vec::new();
        // What is wrong with the brackets is reported when the cells are parsed.
        let _ = tokenize(
            self.passage.text(),
            row,
            Dialect::V2017,
            OuterPipe::Separator,
            &mut tokens,
            &mut Vec::new(),
        );
        let mut bars = Vec::new();
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            match token.kind {
                Kind::Open(_, distance) => index += distance as usize,
                Kind::Pipe => bars.push(token.span.start),
                _ => {}
            }
            index += 1;
        }
        bars
    }

    /// The bars at a row's ends may be left out.
    fn cells(&self, row: Span) -> Vec<Span> {
        let mut cells = Vec::new();
        let mut start = row.start;
        for bar in self.bars(row) {
            if bar > row.start {
                cells.push(Span { start, end: bar });
            }
            start = bar + 1;
        }
        if start < row.end || cells.is_empty() {
            cells.push(Span { start, ..row });
        }
        for cell in &mut cells {
            *cell = trim_span(*cell, self.passage.text());
        }
        cells
    }

    fn header(&mut self, row: Span) -> Vec<String> {
        let cells = self.cells(row);
        let names: Vec<String> = cells
            .iter()
            .map(|&cell| Name::new(self.text(cell)).to_string())
            .collect();
        let roles = Roles::of(&names);
        let mut seen = HashSet::new();
        for (column, (name, &cell)) in names.iter().zip(&cells).enumerate() {
            if column == roles.items || Some(column) == roles.odds {
                continue;
            }
            if name.is_empty() {
                let message = format!("column {} has no name", column + 1);
                self.error(row, message, "name it in the header, or remove it");
            } else if name_length(name) < name.len() || name.contains('.') {
                let message = format!("a column cannot be called {}", quoted(name));
                let hint = "a column's name is letters, digits, blanks and `_ ! ' ? , ; -`";
                self.error(cell, message, hint);
            } else if !seen.insert(name.clone()) && !is_weight(name) {
                let message = format!("two columns are called {}", quoted(name));
                self.error(cell, message, "rename one of them");
            }
        }
        names
    }

    /// Exactly as many cells as there are columns.
    fn row(&mut self, row: Span, columns: usize) -> Vec<Span> {
        let mut cells = self.cells(row);
        if cells.len() != columns {
            let message = format!(
                "this record has {}, and its header has {columns}",
                count(cells.len(), "cell")
            );
            let hint = if cells.len() > columns {
                "remove a cell or add a column; for a bar in a cell, write `\\|`"
            } else {
                "add a `|` for each empty cell; for two hyphens in a cell, write `\\--`"
            };
            self.error(row, message, hint);
            cells.resize(columns, Span::empty_at(row.end));
        }
        cells
    }

    fn weight(&mut self, cell: Span, roles: Roles) -> Option<WrittenWeight> {
        let text = self.text(cell);
        let weight = WrittenWeight::parse(text, roles.die);
        if weight.is_none() && !text.is_empty() {
            let (kind, hint) = match roles.die {
                Some(_) => ("throw of the die", "write a number or a range, as in `2-4`"),
                None => (
                    "weight",
                    "a column headed `weight` holds the odds, as in `3`, `0.5` or `20%`; \
                     for anything else, give it another name",
                ),
            };
            self.error(cell, format!("{} is not a {kind}", quoted(text)), hint);
        }
        weight
    }

    /// Properties belong to a text, so a row's text must be its own, and always the same.
    fn warn_of_unreachable_rows(&mut self, columns: &Columns, roles: Roles) {
        let properties: Vec<usize> = columns
            .properties()
            .filter(|&column| Some(column) != roles.odds)
            .collect();
        let items = columns.names().get(roles.items);
        if properties.is_empty() || items.is_some_and(|header| header == IMPORTED_ITEMS) {
            return;
        }
        let mut first_rows = HashMap::new();
        for row in 0..columns.row_count() {
            let Some(origin) = columns.origin(row, roles.items) else {
                continue;
            };
            let text = columns.cell(row, roles.items);
            let first = *first_rows.entry(text).or_insert(row);
            let differs =
                |&column: &usize| columns.cell(row, column) != columns.cell(first, column);
            let (trouble, hint) = if text.contains("[[") && !text.starts_with('(') {
                (
                    "is another text at each roll, so it has no properties",
                    "move the dice to a column of their own",
                )
            } else if first != row && properties.iter().any(differs) {
                (
                    "has a record already, and keeps the properties of that one",
                    "give each record a text of its own",
                )
            } else {
                continue;
            };
            self.diagnostics.push_with(Severity::Warning, || {
                Diagnostic::warning("record", format!("{} {trouble}", quoted(text)))
                    .at(self.source.place(origin), "")
                    .hint(hint)
            });
        }
    }
}
