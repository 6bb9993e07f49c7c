//! What a table's rows weigh: finds its die, and reports rows that do not fit it.

use rust_decimal::Decimal;

use super::Report;
use super::grid::{Cell, Entry, Section, Setting};
use super::numbers::{Open, Weight, mentions, run_on};
use crate::grammar::syntax::{Die, Faces, Sides};
use crate::source::Span;
use crate::source::wording::quoted;

const USUAL_SIDES: [i64; 8] = [3, 4, 6, 8, 10, 12, 20, 100];

/// A column of weights as whole numbers in the same proportions.
pub(super) fn frequencies<'c>(
    cells: impl Iterator<Item = &'c Cell<'c>>,
    report: &mut Report<'_, '_>,
) -> Vec<u64> {
    let mut read = |cell: &Cell<'_>| match Weight::read(&cell.text) {
        Some(Weight { value, is_doubtful }) if value >= Decimal::ZERO => {
            if is_doubtful {
                let message =
                    format!("{} could be thousands or a fraction; it is read as {value}", quoted(&cell.text));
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
            report.error("bad-number", cell.span, format!("{} is not a weight", quoted(&cell.text)), hint);
            Decimal::ONE
        }
    };
    let values: Vec<(Decimal, Span)> = cells.map(|cell| (read(cell), cell.span)).collect();
    let places = values.iter().map(|(value, _)| value.scale()).max().unwrap_or(0);
    let whole = |(value, span): (Decimal, Span)| {
        let scaled = value.mantissa().checked_mul(10_i128.pow(places - value.scale()));
        scaled.and_then(|scaled| scaled.try_into().ok()).unwrap_or_else(|| too_heavy(span, report))
    };
    values.into_iter().map(whole).collect()
}

fn too_heavy(span: Span, report: &mut Report<'_, '_>) -> u64 {
    let hint = "only the proportions matter: use smaller numbers, fewer decimals or fewer dice";
    report.error("huge-weights", span, "the weight of this row does not fit 64 bits", hint);
    1
}

/// The numbers that a table's rows cover.
struct Spread {
    faces: Faces,
    is_open_below: bool,
    is_open_above: bool,
    /// The highest number that a row starts at, and the lowest that one ends at.
    last_start: i64,
    first_end: i64,
    runs_on: bool,
    has_ranges: bool,
}

impl Spread {
    fn of(entries: &[Entry<'_>]) -> Option<Self> {
        let all = || entries.iter().filter_map(|entry| entry.numbers);
        let (lows, highs) = (|| all().map(|row| row.faces.low), || all().map(|row| row.faces.high));
        Some(Self {
            faces: Faces { low: lows().min()?, high: highs().max()? },
            is_open_below: all().any(|row| row.open == Some(Open::Below)),
            is_open_above: all().any(|row| row.open == Some(Open::Above)),
            last_start: lows().max()?,
            first_end: highs().min()?,
            runs_on: run_on(all()),
            has_ranges: all().any(|row| row.is_range()),
        })
    }

    /// `d66` is two dice if the rows start at 11.
    fn as_meant(&self, die: Die) -> Die {
        match (die.count, die.sides, self.faces.low) {
            (1, Sides::Numbered(66), 11) => Die { sides: Sides::Digits(2), ..die },
            (1, Sides::Numbered(666), 111) => Die { sides: Sides::Digits(3), ..die },
            _ => die,
        }
    }

    /// What the die can throw. A d10 or d100 may be read from 0.
    fn reach(&self, die: Die) -> Faces {
        let reach = die.reach();
        let from_zero = Faces { low: 0, high: reach.high.saturating_sub(1) };
        if die.count == 1 && reach.low == 1 && self.faces == from_zero { from_zero } else { reach }
    }

    fn fits(&self, die: Die) -> bool {
        let (reach, Faces { low, high }) = (self.reach(die), self.faces);
        (low == reach.low || (self.is_open_below && low > reach.low))
            && (high == reach.high || (self.is_open_above && high < reach.high))
    }

    /// Whether the table could be meant for the die, with a row missing or room left for bonuses.
    fn nearly_fits(&self, die: Die) -> bool {
        let reach = die.reach();
        let covered =
            i128::from(self.faces.high.min(reach.high)) - i128::from(self.faces.low.max(reach.low)) + 1;
        let all_reached = self.first_end >= reach.low && self.last_start <= reach.high;
        let is_one_die = self.runs_on && self.faces.low == 1 && !self.is_open_above;
        let could_be = if is_one_die { all_reached && die.count > 1 } else { all_reached || self.runs_on };
        could_be && covered * 2 > i128::from(reach.high) - i128::from(reach.low)
    }

    /// The die that the rows alone suggest.
    fn die(&self) -> Die {
        let (Faces { low, high }, one) = (self.faces, |sides| Die { count: 1, sides, bonus: 0 });
        let several = |count: i64| {
            USUAL_SIDES.map(|sides| Die { count: count as u32, ..one(Sides::Numbered(sides as u64)) })
        };
        let mut likely = Vec::new();
        if self.is_open_below {
            likely.extend([several(2)[2], several(1)[6], several(1)[7]]);
        } else if (2..=6).contains(&low) || (low == 1 && self.is_open_above) {
            likely.extend(&several(low)[1..]);
        }
        likely.extend([one(Sides::Digits(2)), one(Sides::Digits(3)), Die { count: 4, ..one(Sides::Fudge) }]);
        if let Some(die) = likely.into_iter().find(|&die| self.runs_on && self.fits(die)) {
            return die;
        }
        match i32::try_from(low.saturating_sub(1)) {
            Ok(bonus) if low < 1 || self.runs_on => {
                Die { bonus, ..one(Sides::Numbered(high.abs_diff(low).saturating_add(1))) }
            }
            _ => one(Sides::Numbered(high.max(1) as u64)),
        }
    }
}

/// The dice that a header or heading names. An impossible one is reported.
fn named_dice(cell: &Cell<'_>, spread: &Spread, report: &mut Report<'_, '_>) -> Vec<Die> {
    let label = cell.label();
    let checked = mentions(&label).filter_map(|mention| {
        if mention.die.is_none() {
            let message = format!("there can be no such die as {}", quoted(&label[mention.range]));
            report.error("bad-die", cell.span, message, "write a die such as `d6`, `2d6+1` or `d%`");
        }
        mention.die.map(|die| spread.as_meant(die))
    });
    checked.collect()
}

/// The die that the table's own words name.
fn stated_die(
    section: &Section<'_>,
    header: &Cell<'_>,
    setting: &Setting<'_>,
    spread: &Spread,
    report: &mut Report<'_, '_>,
) -> Option<Die> {
    for cell in [Some(header), setting.heading.as_ref()].into_iter().flatten() {
        let dice = named_dice(cell, spread, report);
        let Some(&die) = dice.iter().find(|&&die| spread.fits(die)).or(dice.first()) else { continue };
        if cell.span == header.span && dice.iter().any(|&other| other != die) {
            let message = format!("this names more than one die; the table is rolled with {die}");
            report.note("ambiguous-die", cell.span, message, "to choose another, name only that one");
        }
        return Some(die);
    }
    let file = report.source.text();
    let in_headers = section.headers.iter().map(|header| header.span);
    let places: Vec<Span> = in_headers.chain(setting.prose.iter().rev().take(8).copied()).collect();
    let dice_in = |place: Span| {
        let text = place.of(file);
        mentions(&text[text.floor_char_boundary(text.len().saturating_sub(4000))..])
            .filter_map(|mention| mention.die)
            .map(|die| spread.as_meant(die))
    };
    for &place in &places {
        let mut fitting = dice_in(place).filter(|&die| spread.fits(die));
        if let Some(die) = fitting.next() {
            if let Some(other) = fitting.find(|&other| other != die) {
                let message = format!("both {die} and {other} fit the table below; it is rolled with {die}");
                report.warn(
                    "ambiguous-die",
                    place,
                    message,
                    "name the die in the header of its number column",
                );
            }
            return Some(die);
        }
    }
    let nearest = *setting.prose.last()?;
    let die = dice_in(nearest).find(|&die| spread.nearly_fits(die));
    if let Some(unfit) = dice_in(nearest).find(|other| die.is_none() && other.count > 1) {
        let message = format!(
            "the {unfit} named here does not fit the table below, which is rolled with {}",
            spread.die()
        );
        report.note("ambiguous-die", nearest, message, "name the die in the header of its number column");
    }
    die
}

/// Gives a numbered section its die, and its entries their faces and weights.
pub(super) fn weigh(
    section: &mut Section<'_>,
    header: &Cell<'_>,
    setting: &Setting<'_>,
    report: &mut Report<'_, '_>,
) {
    read_zero_as_ten(&mut section.entries);
    let Some(spread) = Spread::of(&section.entries) else { return };
    if let Some(sum) = MixedSum::read(&header.label()) {
        close_ranges(&mut section.entries, sum.reach());
        check_cover(&section.entries, sum.reach(), &header.label(), |faces| sum.throws(faces) > 0, report);
        for entry in &mut section.entries {
            entry.weight = entry.faces.take().map_or(entry.weight, |faces| sum.throws(faces));
        }
        return;
    }
    let die = stated_die(section, header, setting, &spread, report).unwrap_or_else(|| {
        let die = spread.die();
        let is_guess = spread.is_open_above || spread.is_open_below;
        if die.count > 1 || is_guess || (matches!(die.sides, Sides::Digits(_)) && spread.has_ranges) {
            let place = if header.is_filled() { header.span } else { section.entries[0].key };
            let message =
                format!("no die is named for this table; going by its rows, it is rolled with {die}");
            report.note(
                "assumed-die",
                place,
                message,
                "to choose, name the die in the header or in a title above",
            );
        }
        die
    });
    let reach = spread.reach(die);
    close_ranges(&mut section.entries, reach);
    for entry in &mut section.entries {
        let Some(faces) = entry.faces else { continue };
        match die.weight(faces) {
            Some(weight) => entry.weight = weight,
            None => return drop(too_heavy(entry.key, report)),
        }
    }
    let is_thrown = |faces| !matches!(die.sides, Sides::Digits(_)) || die.throws(faces) != Some(0);
    check_cover(&section.entries, reach, &die.to_string(), is_thrown, report);
    section.die = Some(die);
}

/// A d10's last row may be printed as 0.
fn read_zero_as_ten(entries: &mut [Entry<'_>]) {
    if let [.., before, last] = entries
        && before.numbers.is_some_and(|before| before.faces.high == 9)
        && let Some(last) = last.numbers.as_mut().filter(|last| last.faces == Faces { low: 0, high: 0 })
    {
        last.faces = Faces { low: 10, high: 10 };
    }
}

fn close_ranges(entries: &mut [Entry<'_>], reach: Faces) {
    for entry in entries {
        entry.faces = entry.numbers.map(|numbers| match (numbers.faces, numbers.open) {
            (faces, Some(Open::Below)) => Faces { low: faces.low.min(reach.low), ..faces },
            (faces, Some(Open::Above)) => Faces { high: faces.high.max(reach.high), ..faces },
            (faces, None) => faces,
        });
    }
}

/// Reports the first row out of reach, the first overlap and the first gap.
fn check_cover(
    entries: &[Entry<'_>],
    reach: Faces,
    die: &str,
    is_thrown: impl Fn(Faces) -> bool,
    report: &mut Report<'_, '_>,
) {
    let mut rows: Vec<(Faces, Span)> =
        entries.iter().filter_map(|entry| Some((entry.faces?, entry.key))).collect();
    rows.sort_by_key(|(faces, _)| faces.low);
    let (mut strays, mut overlaps, mut gaps) = (Vec::new(), Vec::new(), Vec::new());
    let mut covered: Option<i64> = None;
    let mut note_gap = |covered: Option<i64>, high: i64, key| {
        let low = covered.map_or(reach.low, |covered| covered.saturating_add(1).max(reach.low));
        let gap = Faces { low, high: high.min(reach.high) };
        gaps.extend(
            (gap.low <= gap.high && covered != Some(i64::MAX) && is_thrown(gap)).then_some((gap, key)),
        );
    };
    for &(faces, key) in &rows {
        if faces.low < reach.low || faces.high > reach.high || !is_thrown(faces) {
            strays.push((faces, key));
        }
        match covered {
            Some(covered) if faces.low <= covered => {
                overlaps.push((Faces { high: faces.high.min(covered), ..faces }, key))
            }
            _ => note_gap(covered, faces.low.saturating_sub(1), key),
        }
        covered = covered.max(Some(faces.high));
    }
    rows.last().into_iter().for_each(|&(_, key)| note_gap(covered, reach.high, key));
    let mut tell = |found: &[(Faces, Span)], code, trouble: &dyn Fn(Faces) -> String, hint| {
        let Some(&(faces, key)) = found.first() else { return };
        let more =
            if found.len() > 1 { format!(" (and {} more like it)", found.len() - 1) } else { String::new() };
        report.warn(code, key, trouble(faces) + &more, hint);
    };
    let hint = "mend the numbers or the die; if the numbers are frequencies, head their column `weight`";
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
    tell(&gaps, "die-gap", &|faces| format!("no row is for {faces} on {die}, so that is never rolled"), hint);
}

/// `d8+d12`: dice that no one [`Die`] stands for, so their table gets plain weights.
struct MixedSum {
    lowest: i64,
    /// How many throws give each sum.
    ways: Vec<u64>,
}

impl MixedSum {
    fn read(header: &str) -> Option<Self> {
        let all: Vec<_> = mentions(header).collect();
        let is_added =
            |from: usize, to: usize| header.get(from..to).is_some_and(|between| between.trim() == "+");
        if all.len() < 2 || !all.windows(2).all(|pair| is_added(pair[0].range.end, pair[1].range.start)) {
            return None;
        }
        let mut sum = Self { lowest: 0, ways: vec![1] };
        for die in all.into_iter().map(|mention| mention.die) {
            let Die { count: count @ ..=8, sides: Sides::Numbered(sides @ ..=100), bonus } = die? else {
                return None;
            };
            sum.lowest += i64::from(count) + i64::from(bonus);
            for _ in 0..count {
                let mut ways = vec![0_u64; sum.ways.len() + sides as usize - 1];
                for (at, &before) in sum.ways.iter().enumerate() {
                    ways[at..at + sides as usize].iter_mut().for_each(|ways| *ways += before);
                }
                sum.ways = Some(ways).filter(|ways| ways.iter().sum::<u64>() < 1 << 50)?;
            }
        }
        Some(sum)
    }

    fn reach(&self) -> Faces {
        Faces { low: self.lowest, high: self.lowest + self.ways.len() as i64 - 1 }
    }

    fn throws(&self, faces: Faces) -> u64 {
        let sums = (self.lowest..).zip(&self.ways);
        sums.filter(|(sum, _)| (faces.low..=faces.high).contains(sum)).map(|(_, ways)| ways).sum()
    }
}
