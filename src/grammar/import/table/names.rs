//! Names a file's tables and their columns.
//!
//! Every table takes its first name before any list or further name is given, so that nothing which
//! is added to a file's reading changes what a name means.

use hashbrown::HashMap;

use super::{Odds, Section, Stack, Table};
use crate::grammar::import::grid::{Cell, Standing};
use crate::grammar::import::imported::OtherName;
use crate::grammar::import::markup::Markup;
use crate::grammar::import::numbers::without_dice;
use crate::grammar::syntax::{Name, is_name_char};
use crate::source::Span;

/// A list's name, and the words that gave it.
#[derive(Clone)]
pub(super) struct Label {
    pub(super) name: Name,
    pub(super) span: Span,
}

pub(super) struct StackNames {
    /// What the whole grid is called. Unless its first table is called that, it rolls them all.
    pub(super) whole: Label,
    pub(super) tables: Vec<TableNames>,
    /// The lists that yield their names to the tables of any file.
    pub(super) yielding: Vec<Name>,
    pub(super) further: Vec<OtherName>,
}

pub(super) struct TableNames {
    pub(super) table: Label,
    pub(super) sections: Vec<SectionNames>,
}

pub(super) struct SectionNames {
    /// The table's own, if this is its only section.
    pub(super) rows: Label,
    /// None if there is only one column.
    pub(super) columns: Vec<Label>,
    /// What each of those is called as a property of a row.
    pub(super) properties: Vec<String>,
}

/// The names of each stack, in order.
pub(super) fn assign(stacks: &[Stack<'_>], stem: &str) -> Vec<StackNames> {
    let mut names = Names::default();
    let stem = name_of_file(stem);
    let is_main = |stack: &Stack<'_>| stack.surroundings.standing == Standing::Main;
    let first_names: Vec<Option<StackNames>> = stacks
        .iter()
        .map(|stack| is_main(stack).then(|| names.of_whole(stack, &stem)))
        .collect();
    let mut all = Vec::with_capacity(stacks.len());
    for (stack, own) in stacks.iter().zip(first_names) {
        let mut own = own.unwrap_or_else(|| names.of_whole(stack, &stem));
        if !is_main(stack) {
            own.yielding.push(own.whole.name.clone());
        }
        for table in &stack.tables[own.tables.len()..] {
            let (wanted, span) =
                own_name(table).unwrap_or((own.whole.name.to_string(), table.head));
            let label = names.unique(&wanted, span);
            own.yielding.push(label.name.clone());
            own.tables.push(names.of_table(table, label));
        }
        own.further = further_names(stack, &own);
        all.push(own);
    }
    all
}

pub(in crate::grammar::import) fn name_of_file(stem: &str) -> String {
    let name = tidy_name(stem);
    if name.is_empty() {
        "table".into()
    } else {
        name
    }
}

/// The name that a heading or header gives, if anything is left of it.
pub(in crate::grammar::import) fn name_in(cell: &Cell<'_>) -> Option<String> {
    Some(tidy_name(&without_dice(&cell.label())))
        .filter(|name| name.contains(char::is_alphanumeric))
}

fn name_and_span(cell: &Cell<'_>) -> Option<(String, Span)> {
    Some((name_in(cell)?, cell.span))
}

/// The text without what a name cannot hold, and without `/`, which would make it a path.
pub(crate) fn tidy_name(text: &str) -> String {
    let mut name = String::new();
    // Two hyphens would start a comment.
    for c in text
        .chars()
        .map(|c| if c == '–' { '-' } else { c })
        .filter(|&c| is_name_char(c) && c != '/')
    {
        if c != '-' || !name.ends_with('-') {
            name.push(c);
        }
    }
    Name::new(name.trim_matches(|c: char| c.is_whitespace() || "-,;".contains(c))).to_string()
}

fn only_header<'t>(table: &'t Table<'_>) -> Option<&'t Cell<'t>> {
    match &table.sections[..] {
        [section] if section.headers.len() == 1 => section.headers.first(),
        _ => None,
    }
}

/// The name that a table has apart from its grid's.
fn own_name(table: &Table<'_>) -> Option<(String, Span)> {
    let subtitle = table.subtitle.as_ref().and_then(name_and_span);
    subtitle.or_else(|| name_and_span(only_header(table)?))
}

/// The words over a section: its one header, or those over its numbers.
fn section_title(section: &Section<'_>) -> Option<String> {
    match (&section.headers[..], &section.odds) {
        ([header], _) if header.is_filled() => name_in(header),
        ([_], Odds::Die(header)) => name_in(header),
        _ => None,
    }
}

fn further_names(stack: &Stack<'_>, names: &StackNames) -> Vec<OtherName> {
    let mut further = Vec::new();
    let mut add = |name: Option<String>, list: &Label| {
        if let Some(name) = name.map(|name| Name::new(&name))
            && name != list.name
        {
            let list = list.name.clone();
            further.push(OtherName { name, list });
        }
    };
    let around = &stack.surroundings;
    let header = stack.tables.first().and_then(only_header);
    if let Some(id) = &around.block_id {
        let id = tidy_name(&id.text);
        // A link may ask for the one column by its header.
        let column = header
            .and_then(name_in)
            .map(|column| format!("{id}.{column}"));
        add(Some(id), &names.whole);
        add(column, &names.whole);
    }
    for caption in &around.captions {
        add(name_in(caption), &names.whole);
    }
    for cell in around
        .title
        .iter()
        .chain(header.filter(|_| around.title.is_none()))
    {
        add(name_with_slashes(cell), &names.whole);
    }
    for (table, own) in stack.tables.iter().zip(&names.tables) {
        add(table.subtitle.as_ref().and_then(name_in), &own.table);
        // A sheet is called what it would be as a CSV file, too.
        if around.markup == Markup::Plain && around.title.is_some() {
            add(only_header(table).and_then(name_in), &own.table);
        }
        if table.sections.len() > 1 {
            for (section, own) in table.sections.iter().zip(&own.sections) {
                add(section_title(section), &own.rows);
            }
        }
    }
    further
}

/// `Rain/Snow` as it is written, if it has a slash.
fn name_with_slashes(cell: &Cell<'_>) -> Option<String> {
    let words = without_dice(&cell.label());
    let parts: Vec<String> = words.split('/').map(tidy_name).collect();
    let slash = if words.contains(" / ") { " / " } else { "/" };
    (parts.len() > 1 && !parts.iter().any(String::is_empty)).then(|| parts.join(slash))
}

/// For each name in use, the last number that a clash with it was given.
#[derive(Default)]
struct Names {
    last_number: HashMap<Name, usize>,
}

impl Names {
    /// Names a grid, and its first table unless that has a name of its own among others.
    fn of_whole(&mut self, stack: &Stack<'_>, stem: &str) -> StackNames {
        let first = stack.tables.first();
        let around = &stack.surroundings;
        let id = around
            .block_id
            .as_ref()
            .filter(|_| around.standing != Standing::Main);
        let (wanted, span) = (around.title.as_ref().and_then(name_and_span))
            .or_else(|| id.map(|id| (tidy_name(&id.text), id.span)))
            .or_else(|| name_and_span(only_header(first?)?))
            .filter(|(name, _)| !name.is_empty())
            .unwrap_or((stem.into(), stack.head));
        let whole = self.unique(&wanted, span);
        let shares_it = |table: &&Table<'_>| {
            stack.tables.len() == 1 || own_name(table).is_none_or(|(own, _)| own == wanted)
        };
        let first = first.filter(shares_it);
        StackNames {
            tables: Vec::from_iter(first.map(|table| self.of_table(table, whole.clone()))),
            whole,
            yielding: Vec::new(),
            further: Vec::new(),
        }
    }

    fn of_table(&mut self, table: &Table<'_>, label: Label) -> TableNames {
        let mut sections = Vec::new();
        let mut columns_before = 0;
        for section in &table.sections {
            let column = |index: usize| match name_and_span(&section.headers[index]) {
                Some((header, span)) => (format!("{}.{header}", label.name), span),
                None => (
                    format!("{}.{}", label.name, columns_before + index + 1),
                    label.span,
                ),
            };
            let width = section.headers.len();
            let (first, span) = column(0);
            let rows = match (table.sections.len(), width) {
                (1, _) => label.clone(),
                (_, 1) => self.unique(&first, span),
                _ => self.unique(&format!("{first} row"), span),
            };
            let columns = (0..width).filter(|_| width > 1).map(column);
            let columns: Vec<Label> = columns
                .map(|(name, span)| self.unique(&name, span))
                .collect();
            let suffix = |column: &Label| {
                column
                    .name
                    .get(label.name.len()..)
                    .unwrap_or_default()
                    .replace('.', "")
            };
            let properties = columns.iter().map(suffix).collect();
            sections.push(SectionNames {
                rows,
                columns,
                properties,
            });
            columns_before += width;
        }
        TableNames {
            table: label,
            sections,
        }
    }

    fn unique(&mut self, wanted: &str, span: Span) -> Label {
        let base = Name::new(wanted);
        let mut name = base.clone();
        let mut number = self.last_number.get(&base).copied().unwrap_or(1);
        while self.last_number.contains_key(&name) {
            number += 1;
            name = Name::new(&format!("{base} {number}"));
        }
        self.last_number.extend([(name.clone(), 1), (base, number)]);
        Label { name, span }
    }
}
