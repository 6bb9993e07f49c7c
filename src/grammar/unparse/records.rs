//! Lays a list out as a table of bars, with its properties.

use super::list::{Weighted, die_marks};
use crate::grammar::syntax::{
    Columns, IMPORTED_ITEMS, List, Notation, Passage, is_weight, parse_text,
};
use crate::source::{Diagnostics, Source, Span};

/// A wider cell does not widen its whole column.
const MAX_ALIGNED_CHARS: usize = 32;

/// Appends the indented lines of the table, and a blank one.
pub(super) fn table(list: &List, items: &[Weighted], columns: &Columns, out: &mut String) {
    let mut rows = vec![columns.names().to_vec()];
    for row in 0..items.len() {
        rows.push(columns.row(row).map(str::to_owned).collect());
    }
    match columns.roles() {
        Some(roles) => {
            for (row, item) in rows[1..].iter_mut().zip(items) {
                if let Some(cell) = row.get_mut(roles.items) {
                    cell.clone_from(&item.text);
                }
            }
        }
        None => add_items_and_odds(&mut rows, list, items),
    }
    let mut widths = vec![0; rows[0].len()];
    for row in &rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().min(MAX_ALIGNED_CHARS).max(*width);
        }
    }
    for (index, row) in rows.iter().enumerate() {
        // A record of nothing but dashes would be taken for a divider.
        let is_dashes = row
            .iter()
            .all(|cell| cell.bytes().all(|byte| b"-:+ ".contains(&byte)));
        out.push_str("  |");
        for (cell, &width) in row.iter().zip(&widths) {
            let protection = if is_dashes && index > 0 { "\\e" } else { "" };
            out.push_str(&format!(" {protection}{cell:width$} |"));
        }
        out.push('\n');
    }
    out.push('\n');
}

/// An imported table's columns are only its properties.
fn add_items_and_odds(rows: &mut [Vec<String>], list: &List, items: &[Weighted]) {
    for cell in rows[1..].iter_mut().flatten() {
        if let Some(protected) = protected(cell) {
            *cell = protected;
        }
    }
    let has_weight_column = rows[0].iter().any(|name| is_weight(name));
    let mut prepend = |header: String, cells: Vec<String>| {
        for (row, cell) in rows.iter_mut().zip([header].into_iter().chain(cells)) {
            row.insert(0, cell);
        }
    };
    let texts = items.iter().map(|item| item.text.clone());
    prepend(IMPORTED_ITEMS.into(), texts.collect());
    if let Some((die, marks)) = list.die.zip(die_marks(list)) {
        prepend(die.to_string(), marks);
    } else if has_weight_column || items.iter().any(|item| item.weight != 1) {
        let weights = items.iter().map(|item| item.weight.to_string());
        prepend("weight".into(), weights.collect());
    }
}

/// An imported cell, safe from its neighbours' brackets and from being read as a comment.
fn protected(cell: &str) -> Option<String> {
    if cell.chars().all(|c| c.is_alphanumeric() || c == ' ') {
        return None;
    }
    let passage = Passage::new(cell, Span::default());
    let unreported = &mut Diagnostics::default();
    let line = parse_text(
        passage,
        Notation::Invocat2017,
        &Source::new("", ""),
        unreported,
    )?;
    let mut written = super::statement(&line).ok()?;
    written.pop();
    Some(written)
}
