//! Finds the tables in a grid, and the header, die and results of each.

use super::columns::Roles;
use super::stacked::{self, Part};
use super::{Section, Stack, Table, entries, header, layout};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{FirstRow, Form, Grid, Row, Surroundings, extent, filled};
use crate::grammar::import::markup::Markup;

/// If it has no table, that is reported.
pub(super) fn stack<'a>(grid: Grid<'a>, report: &mut Report<'_, '_>) -> Stack<'a> {
    let mut rows = grid.rows;
    rows.retain(|row| filled(row) > 0);
    let mut stack = Stack {
        head: rows.first().map(|row| extent(row)).unwrap_or_default(),
        surroundings: grid.surroundings,
        tables: Vec::new(),
        is_broken: false,
    };
    if rows.is_empty() {
        return stack;
    }
    let roles = match grid.form {
        Form::Table(first_row) => {
            add_tables(rows, first_row, &mut stack, report);
            return stack;
        }
        Form::NumberedList => Roles::numbered_list(),
        Form::PlainList => Roles::text(1),
    };
    let severity = stack.surroundings.fault_severity();
    let sections = entries::sections(&[], rows, &roles, severity, report);
    if !sections.is_empty() {
        stack.tables.push(Table {
            head: stack.head,
            subtitle: None,
            surroundings: stack.surroundings.clone(),
            sections,
        });
    }
    stack
}

fn add_tables<'a>(
    mut rows: Vec<Row<'a>>,
    first_row: FirstRow,
    stack: &mut Stack<'a>,
    report: &mut Report<'_, '_>,
) {
    if !layout::make_rectangular(&mut rows) {
        return report.error(
            "ragged-row",
            stack.head,
            "the rows of this table differ too much in length to be read",
            "give every row the same number of cells",
        );
    }
    for part in stacked::parts(rows, first_row, report) {
        let Part {
            subtitle,
            mut rows,
            first_row,
        } = part;
        // A part may be narrower than its grid. It needs no padding, so this cannot fail.
        layout::make_rectangular(&mut rows);
        let head = extent(&rows[0]);
        let mut surroundings = stack.surroundings.clone();
        if subtitle.is_some() {
            let heading = std::mem::replace(&mut surroundings.heading, subtitle.clone());
            surroundings.prose.extend(heading.map(|cell| cell.span));
        }
        let errors = report.diagnostics.error_count();
        let sections = sections(rows, first_row, &surroundings, report);
        if !sections.is_empty() {
            stack.tables.push(Table {
                head,
                subtitle,
                surroundings,
                sections,
            });
        } else if errors == report.diagnostics.error_count() {
            report.add(
                surroundings.fault_severity(),
                "no-items",
                head,
                "this table has a header but no rows",
                "write its rows under it",
            );
        }
    }
}

fn sections<'a>(
    mut rows: Vec<Row<'a>>,
    mut first_row: FirstRow,
    surroundings: &Surroundings<'_>,
    report: &mut Report<'_, '_>,
) -> Vec<Section<'a>> {
    let severity = surroundings.fault_severity();
    if let Some(listed) = layout::split_numbered_cells(&rows, first_row) {
        rows = listed;
    } else if layout::is_crossed(&rows) {
        return vec![entries::crossed_section(rows, severity, report)];
    } else if layout::is_sideways(&rows, report) {
        rows = layout::transposed(rows);
        first_row = FirstRow::Unknown;
    }
    layout::join_bounds(&mut rows);
    let header = header::take(&mut rows, first_row, surroundings, report);
    if rows.is_empty() {
        return Vec::new();
    }
    let roles = Roles::of(&header, &rows, surroundings, report);
    // Under a die or weights, a second table's rows lack their numbers, which is reported.
    if surroundings.markup == Markup::Plain && roles.dice.is_empty() && roles.weight.is_none() {
        header::warn_of_second(&rows, report);
    }
    entries::sections(&header, rows, &roles, severity, report)
}
