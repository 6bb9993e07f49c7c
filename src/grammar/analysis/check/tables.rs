//! `die-gap`, `die-overlap` and `die-range`: die tables whose rows do not cover each face once.

use super::{Checker, is_imported_table};
use crate::grammar::program::Assign;
use crate::grammar::syntax::{Die, Faces, Sides};
use crate::source::wording::series;
use crate::source::{Diagnostic, Place};

const MAX_GAPS_NAMED: usize = 8;

impl Checker<'_> {
    pub(super) fn find_faulty_tables(&mut self) {
        for assign in self.assigns() {
            let list = self.program.list(assign.list);
            let Some(die) = list.die() else { continue };
            // Rows without any numbers are simply equally likely, whatever the die.
            let has_numbers = (0..list.len()).any(|row| list.faces(row).is_some());
            // The faults of an imported table are reported when it is read.
            if !has_numbers || is_imported_table(self.program.source(assign.code), self.grammar) {
                continue;
            }
            let mut next = die.reach().low;
            let number = |row: usize| {
                let faces = list.faces(row).unwrap_or(Faces {
                    low: next,
                    high: next,
                });
                next = faces.high.saturating_add(1);
                (faces, row)
            };
            let mut rows: Vec<(Faces, usize)> = (0..list.len()).map(number).collect();
            rows.sort_by_key(|(faces, _)| faces.low);
            let reach = reach(die, &rows);
            self.check_range(assign, die, reach, &rows);
            self.check_cover(assign, die, reach, &rows);
        }
    }

    fn row_place(&self, assign: &Assign, row: usize) -> Place {
        self.program.item_place(assign.list, row)
    }

    fn check_range(&mut self, assign: &Assign, die: Die, reach: Faces, rows: &[(Faces, usize)]) {
        // `(name @ number)` can ask for any row.
        if self.effects.usage(assign.name).by_row {
            return;
        }
        for &(faces, row) in rows {
            let message = if !can_land(die, reach, faces) {
                format!(
                    "{die} never shows {faces}, which is a row of {}",
                    self.quoted(assign.name)
                )
            } else if faces.low < reach.low || faces.high > reach.high {
                format!(
                    "{die} cannot show all of {faces}, which is a row of {}",
                    self.quoted(assign.name)
                )
            } else {
                continue;
            };
            let finding = Diagnostic::warning("die-range", message)
                .at(
                    self.row_place(assign, row),
                    format!("this row is {faces}, and the die shows {reach}"),
                )
                .hint("mend the row's numbers, or the die in the table's header");
            self.report(format!("{} {faces}", self.name(assign.name)), finding);
        }
    }

    fn check_cover(&mut self, assign: &Assign, die: Die, reach: Faces, rows: &[(Faces, usize)]) {
        let name = self.quoted(assign.name);
        let mut gaps = Vec::new();
        // The row that reaches highest so far.
        let mut highest: Option<(Faces, usize)> = None;
        let above = |highest: Option<(Faces, usize)>| {
            highest.map_or(reach.low, |(faces, _)| {
                faces.high.saturating_add(1).max(reach.low)
            })
        };
        for &(faces, row) in rows {
            gaps.push(Faces {
                low: above(highest),
                high: faces.low.saturating_sub(1).min(reach.high),
            });
            if let Some((earlier, other)) = highest
                && earlier.high >= faces.low
            {
                let shared = Faces {
                    low: faces.low,
                    high: faces.high.min(earlier.high),
                };
                let finding =
                    Diagnostic::warning("die-overlap", format!("{name} has two rows for {shared}"))
                        .at(self.row_place(assign, row), format!("this row is {faces}"))
                        .at(
                            self.row_place(assign, other),
                            format!("and this one is {earlier}"),
                        )
                        .hint("give each face to one row; as it is, the face counts for both");
                self.report(format!("{} {shared}", self.name(assign.name)), finding);
            }
            if highest.is_none_or(|(earlier, _)| earlier.high < faces.high) {
                highest = Some((faces, row));
            }
        }
        if highest.is_some_and(|(faces, _)| faces.high < reach.high) {
            gaps.push(Faces {
                low: above(highest),
                high: reach.high,
            });
        }
        gaps.retain(|&gap| can_land(die, reach, gap));
        if !gaps.is_empty() {
            let faces = series(gaps.iter().map(Faces::to_string), MAX_GAPS_NAMED);
            let finding = Diagnostic::warning("die-gap", format!("{name} has no row for {faces}"))
                .at(self.place(assign), format!("{die} shows {reach}"))
                .hint("add a row or widen one; as it is, such a throw is in effect thrown again");
            self.report(self.name(assign.name), finding);
        }
    }
}

/// The faces of the die. Ten-sided dice are marked from 0, and a table may read them so.
fn reach(die: Die, rows: &[(Faces, usize)]) -> Faces {
    let reach = die.reach();
    let is_decimal =
        die.count == 1 && die.bonus == 0 && matches!(die.sides, Sides::Numbered(10 | 100 | 1000));
    let (lowest, _) = rows[0];
    let starts_at_zero = lowest.low == 0 && rows.iter().all(|(faces, _)| faces.high < reach.high);
    if is_decimal && starts_at_zero {
        Faces {
            low: 0,
            high: reach.high - 1,
        }
    } else {
        reach
    }
}

fn can_land(die: Die, reach: Faces, faces: Faces) -> bool {
    if let Sides::Digits(_) = die.sides {
        return die.throws(faces) != Some(0);
    }
    faces.low.max(reach.low) <= faces.high.min(reach.high)
}
