//! A compiled list. Its items' first ops lie side by side, so picking one is an addition.

use std::sync::OnceLock;

use super::{Code, Program};
use crate::chance::{Duplicates, Weights};
use crate::grammar::syntax::{Die, Faces, Item, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ListId(pub(super) u32);

impl ListId {
    /// No list, where an `Option` would take too much room.
    pub(crate) const NONE: Self = Self(u32::MAX);
    /// Something that is not a list, likewise.
    pub(crate) const OTHER: Self = Self(u32::MAX - 1);
}

#[derive(Debug)]
pub(crate) struct List {
    pub(crate) first: Code,
    pub(crate) notation: Notation,
    pub(crate) weights: Weights,
    /// The items that have guards or multipliers, in order.
    pub(crate) conditional: Box<[u32]>,
    pub(super) first_spelling: u32,
    table: Option<Box<DieTable>>,
    duplicates: OnceLock<Box<Duplicates>>,
}

#[derive(Debug)]
struct DieTable {
    /// None if the rows all have ranges, and no die.
    die: Option<Die>,
    /// As written before each row.
    faces: Box<[Option<Faces>]>,
    rows: OnceLock<Vec<RowStart>>,
}

/// Every number from `low` up to the next entry's belongs to this row.
#[derive(Debug)]
struct RowStart {
    low: i64,
    row: u32,
}

impl List {
    pub(super) fn new(
        first: Code,
        first_spelling: u32,
        notation: Notation,
        die: Option<Die>,
        items: &[Item],
    ) -> Self {
        let is_numbered = die.is_some() || items.iter().all(|item| item.faces.is_some());
        let table = is_numbered.then(|| {
            Box::new(DieTable {
                die,
                faces: items.iter().map(|item| item.faces).collect(),
                rows: OnceLock::new(),
            })
        });
        let weights = Weights::new(items.iter().map(|item| item.weight));
        Self {
            first,
            notation,
            weights,
            conditional: Box::default(),
            first_spelling,
            table,
            duplicates: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub(crate) fn is_conditional(&self) -> bool {
        !self.conditional.is_empty()
    }

    /// Whether it has one item, with no weight, guard or multiplier.
    #[inline]
    pub(crate) fn is_one_plain_item(&self) -> bool {
        self.len() == 1 && self.weights.is_even() && !self.is_conditional()
    }

    #[inline]
    pub(crate) fn code(&self, item: usize) -> Code {
        Code(self.first.0 + item as u32)
    }

    pub(crate) fn die(&self) -> Option<Die> {
        self.table.as_ref().and_then(|table| table.die)
    }

    /// The numbers written before a row of a die table.
    pub(crate) fn faces(&self, item: usize) -> Option<Faces> {
        self.table.as_ref().and_then(|table| table.faces[item])
    }

    /// The item for `(name @ number)`. A list with no die or ranges counts its weights from 1. A number in a
    /// gap gets the row below it, and one past either end the end row.
    pub(crate) fn row(&self, number: i64) -> usize {
        let Some(table) = &self.table else {
            let ticket = u64::try_from(number.saturating_sub(1)).unwrap_or(0);
            return self.weights.find(ticket.min(self.weights.total() - 1));
        };
        let rows = table.rows.get_or_init(|| table.rows_in_order());
        let after = rows.partition_point(|start| start.low <= number);
        rows[after.saturating_sub(1)].row as usize
    }
}

impl DieTable {
    /// A row without numbers takes the face after the row above. Of rows that overlap, the one that
    /// starts lower keeps the faces in dispute.
    fn rows_in_order(&self) -> Vec<RowStart> {
        let mut next = self.die.map_or(1, |die| die.reach().low);
        let number = |(row, faces): (usize, &Option<Faces>)| {
            let faces = faces.unwrap_or(Faces {
                low: next,
                high: next,
            });
            next = faces.high.saturating_add(1);
            (faces, row as u32)
        };
        let mut numbered: Vec<(Faces, u32)> = self.faces.iter().enumerate().map(number).collect();
        numbered.sort_by_key(|(faces, _)| faces.low);
        let mut rows = Vec::new();
        let mut covered = None;
        for (faces, row) in numbered {
            if covered < Some(faces.high) {
                let low = covered.map_or(faces.low, |covered| faces.low.max(covered + 1));
                rows.push(RowStart { low, row });
                covered = Some(faces.high);
            }
        }
        rows
    }
}

impl Program {
    /// Which items of a list are spelled the same. Worked out when it is first drawn from.
    #[inline]
    pub(crate) fn duplicates(&self, id: ListId) -> &Duplicates {
        let list = self.list(id);
        list.duplicates
            .get_or_init(|| Box::new(Duplicates::new(list.len(), |item| self.spelled(id, item))))
    }
}
