//! What a list may have besides its items, as plain data that a session can save.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Die, Operator, Part, Statement, StatementKind};
use crate::source::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ListForm {
    #[default]
    Plain,
    /// Its one item is a block of text.
    Block,
    /// Its one item is an input's value. These are all that `:input` lists, as spelled.
    Input(Arc<[String]>),
    /// Each item has a row of properties.
    Records(Arc<Columns>),
}

impl ListForm {
    pub(crate) fn is_plain(&self) -> bool {
        *self == Self::Plain
    }
}

impl Statement<'_> {
    /// Makes a list an input, whose value is its first item.
    pub(crate) fn into_input(mut self) -> Self {
        let StatementKind::Assignment(assignment) = &mut self.kind else {
            return self;
        };
        let items = &mut assignment.list.items;
        let spelled = items.iter().map(|item| item.span.of(self.passage.text()));
        self.form = ListForm::Input(spelled.map(str::to_owned).collect());
        self.other_items = items.split_off(1);
        let value = &mut items[0];
        value.weight = 1;
        value.faces = None;
        let is_text = |part: &Part| matches!(part, Part::Literal(_) | Part::Escape(..));
        // A value that is rolled is rolled once.
        assignment.operator = if value.parts.iter().all(is_text) {
            Operator::Define
        } else {
            Operator::SelectEvaluated
        };
        assignment.list.die = None;
        self
    }
}

/// A row of cells for each item of a list. They are kept as text, and compiled only if they are used.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "SavedColumns", from = "SavedColumns")]
pub(crate) struct Columns {
    names: Vec<String>,
    /// Whether they are a table as it was written, with the columns of its items and its odds.
    is_whole_table: bool,
    /// Every cell as spelled, row after row.
    text: String,
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// In `Columns::text`.
    end: u32,
    /// In the file. A saved session does not keep it.
    origin: Span,
}

/// Which columns of a written table are more than properties.
#[derive(Clone, Copy)]
pub(crate) struct Roles {
    pub(crate) die: Option<Die>,
    /// That of the die, or else of the weights.
    pub(crate) odds: Option<usize>,
    pub(crate) items: usize,
}

impl Roles {
    pub(crate) fn of(names: &[String]) -> Self {
        let die = names.first().and_then(|name| Die::parse(name));
        let odds = match die {
            Some(_) => Some(0),
            None => names.iter().position(|name| is_weight(name)),
        };
        Self {
            die,
            odds,
            items: usize::from(odds == Some(0)),
        }
    }
}

pub(crate) fn is_weight(header: &str) -> bool {
    header.eq_ignore_ascii_case("weight")
}

impl Columns {
    /// Each name is a suffix: a name in normal form, with no dot.
    pub(crate) fn new(names: Vec<String>) -> Self {
        Self {
            names,
            ..Self::default()
        }
    }

    pub(super) fn of_whole_table(names: Vec<String>) -> Self {
        Self {
            is_whole_table: true,
            ..Self::new(names)
        }
    }

    /// Adds the next cell, spelled as an item of a one-line list, which the file has at `origin`.
    pub(crate) fn push_cell(&mut self, spelled: &str, origin: Span) {
        self.text.push_str(spelled);
        let end = self.text.len() as u32;
        self.cells.push(Cell { end, origin });
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// None unless they are a table as it was written.
    pub(crate) fn roles(&self) -> Option<Roles> {
        self.is_whole_table.then(|| Roles::of(&self.names))
    }

    /// The columns that are properties. Of two with one name, that is the later.
    pub(crate) fn properties(&self) -> impl Iterator<Item = usize> + use<> {
        let skipped = self.roles().map_or([None; 2], |roles| {
            [
                Some(roles.items),
                roles.odds.filter(|_| roles.die.is_some()),
            ]
        });
        (0..self.names.len()).filter(move |&column| !skipped.contains(&Some(column)))
    }

    pub(crate) fn row_count(&self) -> usize {
        self.cells.len() / self.names.len().max(1)
    }

    /// Of all the cells, in bytes.
    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    /// Empty if there is none.
    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        let index = row * self.names.len() + column;
        let Some(cell) = self.cells.get(index) else {
            return "";
        };
        let start = self.cells[..index].last().map_or(0, |before| before.end);
        &self.text[start as usize..cell.end as usize]
    }

    /// Where a cell is in its file, if that is known and it is not empty.
    pub(crate) fn origin(&self, row: usize, column: usize) -> Option<Span> {
        let cell = self.cells.get(row * self.names.len() + column)?;
        (cell.origin.len() > 0).then_some(cell.origin)
    }

    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.names.len()).map(move |column| self.cell(row, column))
    }

    /// The same, for another source than the file that they were read from.
    pub(crate) fn without_origins(&self) -> Self {
        let mut columns = self.clone();
        for cell in &mut columns.cells {
            cell.origin = Span::default();
        }
        columns
    }
}

/// Wherever they stand.
impl PartialEq for Columns {
    fn eq(&self, other: &Self) -> bool {
        let end = |cell: &Cell| cell.end;
        self.names == other.names
            && self.text == other.text
            && self.cells.iter().map(end).eq(other.cells.iter().map(end))
    }
}

impl Eq for Columns {}

#[derive(Serialize, Deserialize)]
struct SavedColumns {
    names: Vec<String>,
    whole: bool,
    cells: Vec<String>,
}

impl From<Columns> for SavedColumns {
    fn from(columns: Columns) -> Self {
        let cells = (0..columns.cells.len()).map(|index| columns.cell(0, index).to_owned());
        Self {
            cells: cells.collect(),
            whole: columns.is_whole_table,
            names: columns.names,
        }
    }
}

impl From<SavedColumns> for Columns {
    fn from(saved: SavedColumns) -> Self {
        let mut columns = Self {
            is_whole_table: saved.whole,
            ..Self::new(saved.names)
        };
        for cell in &saved.cells {
            columns.push_cell(cell, Span::default());
        }
        columns
    }
}
