//! What a table's rows weigh, and which of them do not fit its die.

use hashbrown::HashMap;
use rust_decimal::Decimal;

use super::dice::{Coverage, MixedSum, assumed_die, find_die};
use super::layout::{are_tens, edge};
use super::{Entry, Odds, Section};
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, Surroundings};
use crate::grammar::import::numbers::{Open, Weight};
use crate::grammar::syntax::{Die, Faces, Sides};
use crate::source::wording::quoted;
use crate::source::{Severity, Span};

/// Gives a section's entries their weights, and their faces if it has a die.
pub(super) fn weigh(
    section: &mut Section<'_>,
    surroundings: &Surroundings<'_>,
    report: &mut Report<'_, '_>,
) {
    match &section.odds {
        Odds::Even => {}
        Odds::Weights(cells) => {
            let weights = frequencies(cells.iter(), surroundings.fault_severity(), report);
            for (entry, weight) in section.entries.iter_mut().zip(weights) {
                entry.weight = weight;
            }
        }
        Odds::Die(header) => {
            let header = header.clone();
            weigh_by_die(section, &header, surroundings, report);
        }
        Odds::TwoDice(corner) => {
            let corner = corner.clone();
            weigh_by_two_dice(section, &corner, surroundings, report);
        }
    }
}

/// A column of weights as whole numbers in the same proportions.
fn frequencies<'c>(
    cells: impl Iterator<Item = &'c Cell<'c>>,
    severity: Severity,
    report: &mut Report<'_, '_>,
) -> Vec<u64> {
    let mut read = |cell: &Cell<'_>| match Weight::read(&cell.text) {
        Some(Weight { value, is_doubtful }) if value >= Decimal::ZERO => {
            if is_doubtful {
                let message = format!(
                    "{} could be thousands or a fraction; it is read as {value}",
                    quoted(&cell.text)
                );
                report.warn(
                    "ambiguous-number",
                    cell.span,
                    message,
                    "write thousands with no mark between the digits",
                );
            }
            value
        }
        None if !cell.is_filled() => {
            report.warn(
                "unnumbered-row",
                cell.span,
                "this row has no weight, so it counts once",
                "give it one; 0 means never",
            );
            Decimal::ONE
        }
        _ => {
            let hint = "a weight is a number from 0 up, such as `3`, `0.5` or `25%`";
            let outcome = if severity == Severity::Error {
                ""
            } else {
                ", so its row counts once"
            };
            let message = format!("{} is not a weight{outcome}", quoted(&cell.text));
            report.add(severity, "bad-number", cell.span, message, hint);
            Decimal::ONE
        }
    };
    let values: Vec<(Decimal, Span)> = cells.map(|cell| (read(cell), cell.span)).collect();
    let places = values
        .iter()
        .map(|(value, _)| value.scale())
        .max()
        .unwrap_or(0);
    let whole = |(value, span): (Decimal, Span)| {
        let scaled = value
            .mantissa()
            .checked_mul(10_i128.pow(places - value.scale()));
        scaled
            .and_then(|scaled| scaled.try_into().ok())
            .unwrap_or_else(|| {
                report_huge_weight(span, report);
                1
            })
    };
    values.into_iter().map(whole).collect()
}

fn report_huge_weight(span: Span, report: &mut Report<'_, '_>) {
    let hint = "only the proportions matter: use smaller numbers, fewer decimals or fewer dice";
    report.error(
        "huge-weights",
        span,
        "the weight of this row does not fit 64 bits",
        hint,
    );
}

/// Gives a numbered section its die, and its entries their faces and weights.
fn weigh_by_die(
    section: &mut Section<'_>,
    header: &Cell<'_>,
    surroundings: &Surroundings<'_>,
    report: &mut Report<'_, '_>,
) {
    read_zero_as_ten(&mut section.entries);
    let Some(coverage) = coverage_of(&section.entries) else {
        return;
    };
    if let Some(sum) = MixedSum::find(header, surroundings, &coverage, report.source.text()) {
        close_ranges(&mut section.entries, sum.reach());
        check_cover(
            &section.entries,
            sum.reach(),
            &sum.written,
            |faces| sum.throws(faces) > 0,
            report,
        );
        for entry in &mut section.entries {
            entry.weight = entry
                .faces
                .take()
                .map_or(entry.weight, |faces| sum.throws(faces));
        }
        return;
    }
    let die = find_die(section, header, surroundings, &coverage, report);
    section.die = count_throws(&mut section.entries, die, &coverage, report);
}

/// One die picks a grid's row, and another its column.
fn weigh_by_two_dice(
    section: &mut Section<'_>,
    corner: &Cell<'_>,
    surroundings: &Surroundings<'_>,
    report: &mut Report<'_, '_>,
) {
    let numbers = edge(&section.headers).unwrap_or_default();
    let mut columns: Vec<Entry<'_>> = (section.headers.iter().zip(numbers))
        .map(|(header, numbers)| Entry::new(header.span, Some(numbers), Vec::new()))
        .collect();
    let mut weigh_edge = |entries: &mut [Entry<'_>], choose: fn(&[Die]) -> Option<&Die>| {
        let numbers: Vec<_> = entries.iter().filter_map(|entry| entry.numbers).collect();
        let coverage = coverage_of(entries).filter(|_| !are_tens(&numbers))?;
        let named = coverage.named_dice(corner, surroundings, report.source.text());
        let die = choose(&named)
            .copied()
            .unwrap_or_else(|| assumed_die(&coverage, entries[0].key, report));
        count_throws(entries, die, &coverage, report)
    };
    section.die = weigh_edge(&mut section.entries, <[Die]>::first);
    weigh_edge(&mut columns, <[Die]>::last);
    section.column_weights = columns.iter().map(|column| column.weight).collect();
}

fn coverage_of(entries: &[Entry<'_>]) -> Option<Coverage> {
    Coverage::of(entries.iter().filter_map(|entry| entry.numbers))
}

/// Weighs each entry by the throws that land on it. Gives the die back, unless they are too many.
fn count_throws(
    entries: &mut [Entry<'_>],
    die: Die,
    coverage: &Coverage,
    report: &mut Report<'_, '_>,
) -> Option<Die> {
    let reach = coverage.reach(die);
    close_ranges(entries, reach);
    // Counting the throws of many dice is slow, so each range is counted once.
    let mut counted = HashMap::new();
    let is_one_die = die.count == 1 && !matches!(die.sides, Sides::Digits(_));
    let mut weight_of = |faces| {
        if is_one_die {
            die.weight(faces)
        } else {
            *counted.entry(faces).or_insert_with(|| die.weight(faces))
        }
    };
    for entry in &mut *entries {
        let Some(faces) = entry.faces else { continue };
        let Some(weight) = weight_of(faces) else {
            report_huge_weight(entry.key, report);
            return None;
        };
        entry.weight = weight;
    }
    let is_thrown = |faces| weight_of(faces) != Some(0);
    check_cover(entries, reach, &die.to_string(), is_thrown, report);
    Some(die)
}

/// A d10's last row may be printed as 0.
fn read_zero_as_ten(entries: &mut [Entry<'_>]) {
    if let [.., before, last] = entries
        && before.numbers.is_some_and(|before| before.faces.high == 9)
        && let Some(last) = last
            .numbers
            .as_mut()
            .filter(|last| last.faces == Faces { low: 0, high: 0 })
    {
        last.faces = Faces { low: 10, high: 10 };
    }
}

fn close_ranges(entries: &mut [Entry<'_>], reach: Faces) {
    for entry in entries {
        entry.faces = entry
            .numbers
            .map(|numbers| match (numbers.faces, numbers.open) {
                (faces, Some(Open::Below)) => Faces {
                    low: faces.low.min(reach.low),
                    ..faces
                },
                (faces, Some(Open::Above)) => Faces {
                    high: faces.high.max(reach.high),
                    ..faces
                },
                (faces, None) => faces,
            });
    }
}

/// Reports the first row out of reach, the first overlap and the first gap.
fn check_cover(
    entries: &[Entry<'_>],
    reach: Faces,
    die: &str,
    mut is_thrown: impl FnMut(Faces) -> bool,
    report: &mut Report<'_, '_>,
) {
    let mut rows: Vec<(Faces, Span)> = entries
        .iter()
        .filter_map(|entry| Some((entry.faces?, entry.key)))
        .collect();
    rows.sort_by_key(|(faces, _)| faces.low);
    let mut strays = Vec::new();
    let mut overlaps = Vec::new();
    let mut gaps = Vec::new();
    let mut covered: Option<i64> = None;
    let gap_below = |covered: Option<i64>, high: i64| {
        let low = covered
            .map_or(Some(reach.low), |covered| covered.checked_add(1))?
            .max(reach.low);
        Some(Faces {
            low,
            high: high.min(reach.high),
        })
        .filter(|gap| gap.low <= gap.high)
    };
    for &(faces, key) in &rows {
        if faces.low < reach.low || faces.high > reach.high || !is_thrown(faces) {
            strays.push((faces, key));
        }
        match covered {
            Some(covered) if faces.low <= covered => overlaps.push((
                Faces {
                    high: faces.high.min(covered),
                    ..faces
                },
                key,
            )),
            _ => gaps.extend(gap_below(covered, faces.low.saturating_sub(1)).map(|gap| (gap, key))),
        }
        covered = covered.max(Some(faces.high));
    }
    gaps.extend(gap_below(covered, reach.high).zip(rows.last().map(|&(_, key)| key)));
    gaps.retain(|&(gap, _)| is_thrown(gap));
    let mut tell = |found: &[(Faces, Span)], code, trouble: &dyn Fn(Faces) -> String, hint| {
        let Some(&(faces, key)) = found.first() else {
            return;
        };
        let more = if found.len() > 1 {
            format!(" (and {} more like it)", found.len() - 1)
        } else {
            String::new()
        };
        report.warn(code, key, trouble(faces) + &more, hint);
    };
    let hint =
        "mend the numbers or the die; if the numbers are frequencies, head their column `weight`";
    tell(
        &strays,
        "die-range",
        &|faces| format!("the row for {faces} goes beyond what {die} can throw"),
        hint,
    );
    tell(
        &overlaps,
        "die-overlap",
        &|faces| format!("two rows are for {faces}, and both count in full"),
        hint,
    );
    tell(
        &gaps,
        "die-gap",
        &|faces| format!("no row is for {faces} on {die}, so that is never rolled"),
        hint,
    );
}
