//! The properties of records. Each is a list of one item called `text.column`, as if it were written
//! out, but it holds from the start of a run wherever nothing else defines its name.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::{Action, AssignId, Compiled, ListId, NameId, Program};
use crate::grammar::syntax::{
    Assignment, Columns, Item, List, ListBuilder, Name, Notation, Operator, Part, Passage,
    Statement, StatementKind, is_plain_cell, unescape,
};
use crate::source::{Diagnostics, Source, Span};

/// Past this much in all, properties are compiled only for the columns that some text names, so that a
/// large import costs no more than its lists.
const MAX_EAGER_BYTES: usize = 1 << 18;
/// After a dot, these start a suffix that could come out as anything.
const COMPUTED: [&str; 3] = ["(", "{", "["];
/// What a property counts for, besides its text.
const PROPERTY_BYTES: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Records {
    tables: Vec<Table>,
    /// In the order compiled.
    properties: Vec<Property>,
    /// Of all the tables' properties, compiled or not.
    bytes: usize,
    /// The columns not yet compiled, by the first word of their names.
    waiting: HashMap<String, Vec<Column>>,
    /// The words that follow a dot in the program's text, as far as that has been searched.
    suffixes: HashSet<String>,
    searched: usize,
    /// Changes whenever the properties in force do.
    revision: u32,
}

#[derive(Debug)]
struct Table {
    statement: AssignId,
    list: ListId,
    columns: Arc<Columns>,
    is_retired: bool,
}

#[derive(Debug)]
struct Property {
    statement: AssignId,
    table: usize,
}

#[derive(Debug)]
struct Column {
    table: usize,
    index: usize,
}

impl Program {
    #[inline]
    pub(crate) fn properties_revision(&self) -> u32 {
        self.records.revision
    }

    /// The properties in force. Of two with one name, the later counts.
    pub(crate) fn properties(&self) -> impl Iterator<Item = AssignId> + '_ {
        let Records {
            tables, properties, ..
        } = &self.records;
        let in_force = |property: &&Property| !tables[property.table].is_retired;
        properties
            .iter()
            .filter(in_force)
            .map(|property| property.statement)
    }

    /// The statements whose records are in force.
    pub(crate) fn record_tables(&self) -> impl Iterator<Item = AssignId> + '_ {
        let tables = self.records.tables.iter().filter(|table| !table.is_retired);
        tables.map(|table| table.statement)
    }

    /// The statements that give a property to any name which is `wanted`.
    pub(crate) fn tables_giving(&self, wanted: impl Fn(NameId) -> bool) -> HashSet<AssignId> {
        let properties = self.records.properties.iter();
        properties
            .filter(|property| wanted(self.assign(property.statement).name))
            .map(|property| self.records.tables[property.table].statement)
            .collect()
    }

    pub(crate) fn is_property(&self, id: AssignId) -> bool {
        let properties = &self.records.properties;
        properties
            .binary_search_by_key(&id, |property| property.statement)
            .is_ok()
    }

    /// The name of every column that is a property, compiled or not.
    pub(crate) fn column_names(&self) -> impl Iterator<Item = &str> {
        let tables = self.records.tables.iter().filter(|table| !table.is_retired);
        tables.flat_map(|Table { columns, .. }| {
            columns.properties().map(|column| &*columns.names()[column])
        })
    }

    /// Ends the properties of every table that a source of this name gave to `name`.
    pub(crate) fn retire_records(&mut self, name: NameId, source_name: &str) {
        for index in 0..self.records.tables.len() {
            let table = &self.records.tables[index];
            let statement = self.assign(table.statement);
            if !table.is_retired
                && statement.name == name
                && self.source(statement.code).name() == source_name
            {
                self.records.tables[index].is_retired = true;
                self.records.revision += 1;
            }
        }
    }

    pub(super) fn add_records(&mut self, statement: AssignId, columns: Arc<Columns>) {
        let list = self.assign(statement).list;
        let table = self.records.tables.len();
        let texts: usize = (0..self.list(list).len())
            .map(|row| PROPERTY_BYTES + self.spelled(list, row).len())
            .sum();
        self.records.bytes += columns.size() + texts * columns.names().len();
        self.records.tables.push(Table {
            statement,
            list,
            columns: columns.clone(),
            is_retired: false,
        });
        for index in columns.properties() {
            let word = first_word(&columns.names()[index]);
            let records = &mut self.records;
            let column = Column { table, index };
            records.waiting.entry_ref(word).or_default().push(column);
            let mut asking = COMPUTED.into_iter().chain([word]);
            if records.bytes <= MAX_EAGER_BYTES
                || asking.any(|word| records.suffixes.contains(word))
            {
                self.compile_columns(word);
            }
        }
    }

    /// Compiles the waiting columns that any text so far could ask for.
    pub(super) fn compile_named_columns(&mut self) {
        while !self.records.waiting.is_empty() && self.records.searched < self.text.len() {
            let records = &mut self.records;
            let text = &self.text[records.searched..];
            records.searched = self.text.len();
            let mut wanted = Vec::new();
            for dot in memchr::memchr_iter(b'.', text.as_bytes()) {
                let word = first_word(&text[dot + 1..]);
                if records.suffixes.contains(word) {
                    continue;
                }
                records.suffixes.insert(word.to_owned());
                wanted.push(word.to_owned());
                if COMPUTED.contains(&word) {
                    wanted.extend(records.waiting.keys().cloned());
                }
            }
            wanted.sort();
            for word in wanted {
                self.compile_columns(&word);
            }
        }
    }

    fn compile_columns(&mut self, word: &str) {
        for column in self.records.waiting.remove(word).unwrap_or_default() {
            self.compile_column(&column);
        }
    }

    fn compile_column(&mut self, column: &Column) {
        let Table { list, columns, .. } = &self.records.tables[column.table];
        let list = *list;
        let columns = columns.clone();
        let source = self.source(self.list(list).first).clone();
        // From the last row up, so that of rows with one text the first counts.
        for row in (0..self.list(list).len()).rev() {
            let mut name = self.text_as_written(list, row);
            name.extend([".", &columns.names()[column.index]]);
            let origin = columns
                .origin(row, column.index)
                .unwrap_or(self.spelling(list, row).span);
            let cell = columns.cell(row, column.index);
            let property = property(Name::new(&name), cell, &source, origin);
            if let Compiled::Assign(statement) = self.compile_statement(&source, &property) {
                let table = column.table;
                self.records.properties.push(Property { statement, table });
            }
        }
        self.records.revision += 1;
    }

    /// What an item prints if its brackets mean nothing, as those of `rope (50 ft)` do.
    fn text_as_written(&self, list: ListId, item: usize) -> String {
        let mut text = String::new();
        for code in self.walk(self.body(self.list(list).code(item))) {
            text.push_str(self.literal(code));
            if !matches!(self.site(code).action, Action::Assign(_)) {
                unescape(self.written(code), |piece| text.push_str(piece));
            }
        }
        text
    }
}

/// The letters and digits that the text starts with, or else its first character.
fn first_word(text: &str) -> &str {
    let end = text
        .find(|c: char| !c.is_alphanumeric())
        .unwrap_or(text.len());
    &text[..text.ceil_char_boundary(end.max(1).min(text.len()))]
}

fn property<'a>(name: Name, cell: &'a str, source: &Source, origin: Span) -> Statement<'a> {
    if !is_plain_cell(cell) {
        let mut list = ListBuilder::new(Notation::Invocat2017, None);
        list.push_weighed(cell, origin, 1, None);
        // What is wrong in a cell was reported when its table was read.
        let unreported = &mut Diagnostics::default();
        return list.finish(name, Operator::Define, source, origin, unreported);
    }
    let passage = Passage::new(cell, origin);
    let items = vec![Item::new(
        passage.whole(),
        vec![Part::Literal(passage.whole())],
    )];
    let assignment = Assignment {
        name,
        name_span: None,
        operator: Operator::Define,
        list: List { die: None, items },
    };
    let kind = StatementKind::Assignment(assignment);
    Statement::new(origin, passage, Notation::Invocat2017, kind)
}
