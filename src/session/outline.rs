//! The shape of a tree of choices, folded if there are too many to read.

use std::collections::VecDeque;

use super::{Cell, Role, Styled};
use crate::source::wording::grouped;

const MAX_ROWS: usize = 120;
const MAX_DEPTH: usize = 12;

/// Makes the row of a choice, given the lines that lead to it.
type Row<'a> = &'a dyn Fn(usize, String) -> Vec<Cell>;

/// Choices are indexed in reading order.
pub(super) struct Outline {
    parents: Vec<Option<usize>>,
    /// How many choices each has below it. They follow it directly.
    below: Vec<usize>,
    first: usize,
    /// The choices that have a row, in order.
    pub(super) shown: Vec<usize>,
}

impl Outline {
    /// Opens at `first` and its later siblings, and unfolds level by level while there is room.
    pub(super) fn new(parents: Vec<Option<usize>>, first: usize) -> Self {
        let mut below = vec![0; parents.len()];
        for (id, parent) in parents.iter().enumerate().rev() {
            if let Some(parent) = *parent {
                below[parent] += 1 + below[id];
            }
        }
        let mut outline = Self {
            parents,
            below,
            first,
            shown: Vec::new(),
        };
        let mut queue: VecDeque<(usize, usize)> = outline
            .row_from(first)
            .take(MAX_ROWS)
            .map(|id| (id, 1))
            .collect();
        for _ in 0..MAX_ROWS {
            let Some((id, depth)) = queue.pop_front() else {
                break;
            };
            outline.shown.push(id);
            if depth < MAX_DEPTH {
                queue.extend(
                    outline
                        .children(id)
                        .take(MAX_ROWS)
                        .map(|child| (child, depth + 1)),
                );
            }
        }
        outline.shown.sort_unstable();
        outline
    }

    pub(super) fn rows(&self, row: Row<'_>) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        self.draw(self.first, "", row, &mut rows);
        rows
    }

    /// A choice and its later siblings.
    fn row_from(&self, first: usize) -> impl Iterator<Item = usize> + '_ {
        let ids = std::iter::successors(Some(first), |&id| Some(id + 1 + self.below.get(id)?));
        ids.take_while(move |&id| {
            self.parents
                .get(id)
                .is_some_and(|parent| *parent == self.parents[first])
        })
    }

    fn children(&self, id: usize) -> impl Iterator<Item = usize> + '_ {
        self.row_from(id + 1)
            .take_while(move |_| self.below[id] > 0)
    }

    /// Recurses no deeper than is shown.
    fn draw(&self, first: usize, indent: &str, row: Row<'_>, rows: &mut Vec<Vec<Cell>>) {
        let mut siblings = self.row_from(first).peekable();
        while let Some(id) = siblings.next() {
            if self.shown.binary_search(&id).is_err() {
                let hidden: usize = std::iter::once(id)
                    .chain(siblings)
                    .map(|id| 1 + self.below[id])
                    .sum();
                let fold = format!("{indent}└─ … {} more", grouped(hidden));
                return rows.push(vec![
                    Cell::Wide(Styled::new(Role::Faint, fold)),
                    Cell::Wide(Styled::new(Role::Keyword, format!(":tree {}", id + 1))),
                ]);
            }
            let (branch, stem) = if siblings.peek().is_some() {
                ("├─ ", "│  ")
            } else {
                ("└─ ", "   ")
            };
            rows.push(row(id, format!("{indent}{branch}")));
            if let Some(child) = self.children(id).next() {
                self.draw(child, &format!("{indent}{stem}"), row, rows);
            }
        }
    }
}
