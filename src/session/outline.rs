//! Chooses the part of a tree of choices that `:tree` gives, since a roll may make a million.

use std::collections::VecDeque;

use super::reply::{Choice, ChoiceNumber, TreeRow};

const MAX_CHOICES: usize = 120;
const MAX_LEVELS: usize = 12;

/// Gives the choice with an index, and the start of its text.
type Describe<'a> = &'a dyn Fn(usize) -> (Choice, String);

/// Gives the number of any choice, shown or not.
type Number<'a> = &'a dyn Fn(usize) -> ChoiceNumber;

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
    /// Opens at `first` and its later siblings, and goes down level by level while there is room.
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
        let top = outline.siblings_from(first).take(MAX_CHOICES);
        let mut queue: VecDeque<(usize, usize)> = top.map(|id| (id, 1)).collect();
        while outline.shown.len() < MAX_CHOICES
            && let Some((id, level)) = queue.pop_front()
        {
            outline.shown.push(id);
            if level < MAX_LEVELS && outline.below[id] > 0 {
                let children = outline.siblings_from(id + 1).take(MAX_CHOICES);
                queue.extend(children.map(|child| (child, level + 1)));
            }
        }
        outline.shown.sort_unstable();
        outline
    }

    pub(super) fn rows(&self, number: Number<'_>, describe: Describe<'_>) -> Vec<TreeRow> {
        let mut rows = Vec::new();
        self.add_rows(self.first, 0, number, describe, &mut rows);
        rows
    }

    /// A choice and its later siblings.
    fn siblings_from(&self, first: usize) -> impl Iterator<Item = usize> + '_ {
        let ids = std::iter::successors(Some(first), |&id| Some(id + 1 + self.below.get(id)?));
        ids.take_while(move |&id| {
            id < self.parents.len() && self.parents[id] == self.parents[first]
        })
    }

    /// Recurses no deeper than is shown.
    fn add_rows(
        &self,
        first: usize,
        depth: usize,
        number: Number<'_>,
        describe: Describe<'_>,
        rows: &mut Vec<TreeRow>,
    ) {
        for id in self.siblings_from(first) {
            if self.shown.binary_search(&id).is_err() {
                let sizes = self.siblings_from(id).map(|id| 1 + self.below[id]);
                rows.push(TreeRow::Omitted {
                    depth,
                    first: number(id),
                    count: sizes.sum(),
                });
                return;
            }
            let (choice, text) = describe(id);
            rows.push(TreeRow::Choice {
                depth,
                choice,
                text,
            });
            if self.below[id] > 0 {
                self.add_rows(id + 1, depth + 1, number, describe, rows);
            }
        }
    }
}
