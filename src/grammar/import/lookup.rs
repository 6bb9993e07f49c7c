//! Tables whose rows are found by a number, with another tool's rules for gaps and overlaps.

use std::collections::BTreeSet;

use super::spelling::Row;
use crate::grammar::syntax::{Die, Faces};

/// Row numbers are held within this, so that no sum of them overflows.
const MAX_NUMBER: i64 = 1 << 48;

/// Cuts the numbers that the ranges cover into stretches that the same ranges hold. `row` is given
/// the indexes of those ranges. The rows come in order, each with its faces.
pub(super) fn stretches(
    ranges: &[Faces],
    mut row: impl FnMut(&BTreeSet<usize>) -> Row,
) -> Vec<Row> {
    let bounded = |number: i64| number.clamp(-MAX_NUMBER, MAX_NUMBER);
    let mut edges = Vec::new();
    for (index, faces) in ranges
        .iter()
        .enumerate()
        .filter(|(_, faces)| faces.low <= faces.high)
    {
        edges.extend([
            (bounded(faces.low), index),
            (bounded(faces.high) + 1, index),
        ]);
    }
    edges.sort_unstable();
    let mut holding = BTreeSet::new();
    let mut rows = Vec::new();
    for pair in edges.windows(2) {
        let [(low, index), (next, _)] = [pair[0], pair[1]];
        if !holding.remove(&index) {
            holding.insert(index);
        }
        if low < next && !holding.is_empty() {
            let faces = Some(Faces {
                low,
                high: next - 1,
            });
            rows.push(Row {
                faces,
                ..row(&holding)
            });
        }
    }
    rows
}

/// The rows, with a copy of `gap` wherever there is none within `reach`.
pub(super) fn with_gaps(rows: Vec<Row>, reach: Faces, gap: &Row) -> Vec<Row> {
    let mut all = Vec::new();
    let mut next = reach.low;
    let fill = |all: &mut Vec<Row>, low: i64, high: i64| {
        if low <= high {
            let faces = Some(Faces { low, high });
            all.push(Row {
                faces,
                ..gap.clone()
            });
        }
    };
    for row in rows {
        let Some(faces) = row.faces else { continue };
        fill(&mut all, next, reach.high.min(faces.low - 1));
        next = next.max(faces.high + 1);
        all.push(row);
    }
    fill(&mut all, next, reach.high);
    all
}

/// Gives each row the die's throws that land on it. None if there are too many to count.
pub(super) fn weighed_by(die: Die, mut rows: Vec<Row>) -> Option<Vec<Row>> {
    for row in &mut rows {
        row.weight = die.throws(row.faces?)?;
    }
    Some(rows)
}

/// A list for `@`, in which any number without a row gives the gap's.
pub(super) struct ByNumber {
    pub(super) rows: Vec<Row>,
    /// What to add to a number to find its row.
    pub(super) offset: i64,
}

pub(super) fn by_number(rows: Vec<Row>, gap: &Row) -> ByNumber {
    let low = rows
        .first()
        .and_then(|row| row.faces)
        .map_or(0, |faces| faces.low)
        - 1;
    let high = rows
        .last()
        .and_then(|row| row.faces)
        .map_or(0, |faces| faces.high)
        + 1;
    let mut rows = with_gaps(rows, Faces { low, high }, gap);
    for row in &mut rows {
        let faces = row.faces.take();
        row.weight = faces.map_or(0, |faces| faces.high.abs_diff(faces.low) + 1);
    }
    ByNumber {
        rows,
        offset: 1 - low,
    }
}
