//! Makes lists of any format's grids, in stages that each hand on to the next.
//!
//! | Stage | Finds |
//! |---|---|
//! | cells | Rows, and the words round them. Each format does this, and says how a cell is spelled. |
//! | `shape` | The tables in a grid, which way each runs, its header, and what its columns are for. |
//! | `odds` | The die, and what each row weighs. |
//! | `names` | What each table and column is called. |
//! | `lists` | The statements. |

mod columns;
mod dice;
mod entries;
mod header;
mod labels;
mod layout;
mod lists;
mod names;
mod odds;
mod shape;
mod stacked;

use std::borrow::Cow;

pub(super) use labels::{heads_numbers, is_die_header, is_key_header, is_result_header};
pub(super) use lists::{define_plain, print};
pub(crate) use names::tidy_name;
pub(super) use names::{name_in, name_of_file};
pub(super) use stacked::starts_table;

use super::grid::{Cell, Grid, Row, Standing, Surroundings};
use super::markup::{self, Markup};
use super::numbers::Numbers;
use super::{Report, Sink};
use crate::grammar::syntax::{Die, Faces, Notation, Passage};
use crate::source::{Diagnostics, Span};

/// How a format writes the text of a cell.
pub(super) trait Spelling {
    /// The cell as an Invocat item.
    fn item<'c>(&mut self, cell: &'c Cell<'_>, report: &mut Report<'_, '_>) -> Cow<'c, str>;
}

struct PlainText;

impl Spelling for PlainText {
    fn item<'c>(&mut self, cell: &'c Cell<'_>, _: &mut Report<'_, '_>) -> Cow<'c, str> {
        markup::item(&cell.text, Markup::Plain)
    }
}

/// Passes on the lists of grids of plain text, then a line that rolls each table.
pub(super) fn read(grids: Vec<Grid<'_>>, report: &mut Report<'_, '_>, sink: Sink<'_>) {
    for line in define(grids, &mut PlainText, report, sink) {
        print(line, Notation::Invocat2017, report, sink);
    }
}

/// Passes on the lists of a file's grids. Gives the lines that would roll them.
pub(super) fn define(
    grids: Vec<Grid<'_>>,
    spelling: &mut dyn Spelling,
    report: &mut Report<'_, '_>,
    sink: Sink<'_>,
) -> Vec<Passage<'static>> {
    let weighed = grids.into_iter().map(|grid| weighed_stack(grid, report));
    let stacks: Vec<Stack<'_>> = weighed.flatten().collect();
    let names = names::assign(&stacks, &report.stem());
    let lines = lists::rolls(&stacks, &names);
    for (stack, mut names) in stacks.into_iter().zip(names) {
        let naming = &mut report.imported.naming;
        naming.new_lists.append(&mut names.yielding);
        naming.other_names.append(&mut names.further);
        lists::define(stack, names, spelling, report, sink);
    }
    lines
}

/// None if the grid has no table.
fn weighed_stack<'a>(grid: Grid<'a>, report: &mut Report<'_, '_>) -> Option<Stack<'a>> {
    let was_broken = grid.is_broken;
    let (mut stack, found) = setting_aside(report, |report| {
        let mut stack = shape::stack(grid, report);
        for table in &mut stack.tables {
            for section in &mut table.sections {
                odds::weigh(section, &table.surroundings, report);
            }
        }
        stack
    });
    stack.is_broken = was_broken || found.has_errors();
    let standing = stack.surroundings.standing;
    if standing != Standing::Main && stack.is_broken {
        report_as_warnings(found, report);
    } else if standing != Standing::Incidental {
        report.diagnostics.append(found);
    }
    (!stack.tables.is_empty() || stack.is_broken).then_some(stack)
}

/// Does some work, and gives what it would have reported.
pub(super) fn setting_aside<'a, 'd, T>(
    report: &mut Report<'a, 'd>,
    work: impl FnOnce(&mut Report<'a, 'd>) -> T,
) -> (T, Diagnostics) {
    let earlier = std::mem::take(&mut *report.diagnostics);
    let made = work(report);
    (made, std::mem::replace(&mut *report.diagnostics, earlier))
}

/// An error in one of a document's lists must not stop its tables.
fn report_as_warnings(found: Diagnostics, report: &mut Report<'_, '_>) {
    for error in found.into_vec().iter().filter(|found| found.is_error()) {
        let span = error.place().map_or_else(Span::default, |place| place.span);
        let hint = "this list cannot be rolled until that is mended";
        report.warn("broken-list", span, error.message(), hint);
    }
}

/// The tables of one grid: nearly always one, but more if it has headers among its rows.
struct Stack<'a> {
    head: Span,
    surroundings: Surroundings<'a>,
    tables: Vec<Table<'a>>,
    is_broken: bool,
}

struct Table<'a> {
    /// Where to point for the whole table.
    head: Span,
    /// The row above it in its stack that names it.
    subtitle: Option<Cell<'a>>,
    /// Where its die may be named.
    surroundings: Surroundings<'a>,
    /// More than one if columns have dice of their own.
    sections: Vec<Section<'a>>,
}

/// What gives a section's rows their odds.
enum Odds<'a> {
    Even,
    /// A cell for each row.
    Weights(Row<'a>),
    /// The rows' numbers, under this header.
    Die(Cell<'a>),
    /// The rows' numbers and the headers' numbers, which meet at this corner.
    TwoDice(Cell<'a>),
}

/// Result columns that one roll reads across.
struct Section<'a> {
    odds: Odds<'a>,
    /// One for each column, empty if it has no header.
    headers: Row<'a>,
    entries: Vec<Entry<'a>>,
    die: Option<Die>,
    /// Empty unless a second die picks the column.
    column_weights: Vec<u64>,
}

impl<'a> Section<'a> {
    fn new(odds: Odds<'a>, headers: Row<'a>, entries: Vec<Entry<'a>>) -> Self {
        Self {
            odds,
            headers,
            entries,
            die: None,
            column_weights: Vec::new(),
        }
    }
}

/// One row that can be rolled.
struct Entry<'a> {
    /// Its number, or the whole row if it has none.
    key: Span,
    numbers: Option<Numbers>,
    faces: Option<Faces>,
    weight: u64,
    results: Row<'a>,
}

impl<'a> Entry<'a> {
    fn new(key: Span, numbers: Option<Numbers>, results: Row<'a>) -> Self {
        Self {
            key,
            numbers,
            faces: None,
            weight: 1,
            results,
        }
    }
}
