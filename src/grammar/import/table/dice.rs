//! Finds the die that a table is rolled with.

use super::Section;
use crate::grammar::import::Report;
use crate::grammar::import::grid::{Cell, Surroundings};
use crate::grammar::import::numbers::{Numbers, Open, are_consecutive, mentions};
use crate::grammar::syntax::{Die, Faces, Sides};
use crate::source::Span;
use crate::source::wording::quoted;

/// The commonest first.
const LIKELY_SIDES: [u64; 7] = [6, 4, 8, 10, 12, 20, 100];
/// With those, the dice that people roll. Two or three rows that count up are more often levels.
const RARER_SIDES: [u64; 2] = [30, 1000];
/// How many of the paragraphs above a table are searched for its die, and how much of each.
const MAX_SEARCHED_PARAGRAPHS: usize = 8;
const MAX_SEARCHED_BYTES: usize = 4000;
/// Limits on a sum of unlike dice, which keep counting its throws quick and within 64 bits.
const MAX_MIXED_DICE: u32 = 8;
const MAX_MIXED_SIDES: u64 = 100;
const MAX_MIXED_THROWS: u64 = 1 << 50;

/// The numbers that a table's rows cover.
pub(super) struct Coverage {
    faces: Faces,
    is_open_below: bool,
    is_open_above: bool,
    /// The highest number that a row starts at, and the lowest that one ends at.
    last_start: i64,
    first_end: i64,
    is_consecutive: bool,
    has_ranges: bool,
}

impl Coverage {
    pub(super) fn of(rows: impl Iterator<Item = Numbers> + Clone) -> Option<Self> {
        let all = || rows.clone();
        let lows = || all().map(|row| row.faces.low);
        let highs = || all().map(|row| row.faces.high);
        Some(Self {
            faces: Faces {
                low: lows().min()?,
                high: highs().max()?,
            },
            is_open_below: all().any(|row| row.open == Some(Open::Below)),
            is_open_above: all().any(|row| row.open == Some(Open::Above)),
            last_start: lows().max()?,
            first_end: highs().min()?,
            is_consecutive: are_consecutive(all()),
            has_ranges: all().any(|row| row.is_range()),
        })
    }

    /// `d66` is two dice if the rows start at 11.
    fn as_meant(&self, die: Die) -> Die {
        match (die.count, die.sides, self.faces.low) {
            (1, Sides::Numbered(66), 11) => Die {
                sides: Sides::Digits(2),
                ..die
            },
            (1, Sides::Numbered(666), 111) => Die {
                sides: Sides::Digits(3),
                ..die
            },
            _ => die,
        }
    }

    /// What the die can throw. A d10 or d100 may be read from 0.
    pub(super) fn reach(&self, die: Die) -> Faces {
        let reach = die.reach();
        let from_zero = Faces {
            low: 0,
            high: reach.high.saturating_sub(1),
        };
        if die.count == 1 && reach.low == 1 && self.faces == from_zero {
            from_zero
        } else {
            reach
        }
    }

    fn fits(&self, die: Die) -> bool {
        self.fills(self.reach(die))
    }

    pub(super) fn fits_a_real_die(&self) -> bool {
        let single = |sides| Die {
            count: 1,
            sides: Sides::Numbered(sides),
            bonus: 0,
        };
        let suggested = self.die();
        let mut sides = LIKELY_SIDES.into_iter().chain(RARER_SIDES);
        sides.any(|sides| self.fits(single(sides)))
            || (self.has_ranges && self.fits(single(3)))
            || suggested.count > 1
            || matches!(suggested.sides, Sides::Digits(_))
    }

    pub(super) fn fits_fudge_dice(&self) -> bool {
        self.die().sides == Sides::Fudge
    }

    /// Whether the header or the words above name a die that fits.
    pub(super) fn fits_a_named_die(
        &self,
        header: &Cell<'_>,
        surroundings: &Surroundings<'_>,
        file: &str,
    ) -> bool {
        !self.named_dice(header, surroundings, file).is_empty()
            || MixedSum::find(header, surroundings, self, file).is_some()
    }

    /// The dice that fit, of those in the nearest words that name one.
    pub(super) fn named_dice(
        &self,
        header: &Cell<'_>,
        surroundings: &Surroundings<'_>,
        file: &str,
    ) -> Vec<Die> {
        let heading = surroundings.heading.iter().map(|heading| heading.span);
        let prose = surroundings
            .prose
            .iter()
            .rev()
            .take(MAX_SEARCHED_PARAGRAPHS);
        let places = [header.span]
            .into_iter()
            .chain(heading)
            .chain(prose.copied());
        let fitting = |place: Span| -> Vec<Die> {
            let dice = self.dice_at(place, file);
            dice.filter(|&die| self.fits(die)).collect()
        };
        places
            .map(fitting)
            .find(|dice| !dice.is_empty())
            .unwrap_or_default()
    }

    fn dice_at(&self, place: Span, file: &str) -> impl Iterator<Item = Die> {
        mentions(ending(place.of(file)))
            .filter_map(|mention| mention.die)
            .map(|die| self.as_meant(die))
    }

    fn fills(&self, reach: Faces) -> bool {
        let Faces { low, high } = self.faces;
        (low == reach.low || (self.is_open_below && low > reach.low))
            && (high == reach.high || (self.is_open_above && high < reach.high))
    }

    /// Whether the table could be meant for the die, with a row missing or room left for bonuses.
    fn nearly_fits(&self, die: Die) -> bool {
        let reach = die.reach();
        let covered = i128::from(self.faces.high.min(reach.high))
            - i128::from(self.faces.low.max(reach.low))
            + 1;
        let all_reached = self.first_end >= reach.low && self.last_start <= reach.high;
        let is_one_die = self.is_consecutive && self.faces.low == 1 && !self.is_open_above;
        let could_be = if is_one_die {
            all_reached && die.count > 1
        } else {
            all_reached || self.is_consecutive
        };
        could_be && covered * 2 > i128::from(reach.high) - i128::from(reach.low)
    }

    /// The die that the rows alone suggest.
    fn die(&self) -> Die {
        let Faces { low, high } = self.faces;
        let one = |sides| Die {
            count: 1,
            sides,
            bonus: 0,
        };
        let dice = |count: i64, sides| Die {
            count: count as u32,
            ..one(Sides::Numbered(sides))
        };
        let mut likely = Vec::new();
        if self.is_open_below {
            likely.extend([dice(2, 6), dice(1, 20), dice(1, 100)]);
        } else if (2..=6).contains(&low) || (low == 1 && self.is_open_above) {
            likely.extend(LIKELY_SIDES.map(|sides| dice(low, sides)));
        }
        likely.extend([
            one(Sides::Digits(2)),
            one(Sides::Digits(3)),
            Die {
                count: 4,
                ..one(Sides::Fudge)
            },
        ]);
        if let Some(die) = likely
            .into_iter()
            .find(|&die| self.is_consecutive && self.fits(die))
        {
            return die;
        }
        match i32::try_from(low.saturating_sub(1)) {
            Ok(bonus) if low < 1 || self.is_consecutive => Die {
                bonus,
                ..one(Sides::Numbered(high.abs_diff(low).saturating_add(1)))
            },
            _ => one(Sides::Numbered(high.max(1) as u64)),
        }
    }
}

/// The dice that a header or heading names. An impossible one is reported.
fn named_dice(cell: &Cell<'_>, coverage: &Coverage, report: &mut Report<'_, '_>) -> Vec<Die> {
    let label = cell.label();
    let checked = mentions(&label).filter_map(|mention| {
        if mention.die.is_none() {
            let message = format!(
                "there can be no such die as {}",
                quoted(&label[mention.range])
            );
            report.error(
                "bad-die",
                cell.span,
                message,
                "write a die such as `d6`, `2d6+1` or `d%`",
            );
        }
        mention.die.map(|die| coverage.as_meant(die))
    });
    checked.collect()
}

/// As much of a paragraph as is searched for a die.
fn ending(text: &str) -> &str {
    &text[text.floor_char_boundary(text.len().saturating_sub(MAX_SEARCHED_BYTES))..]
}

/// The die that the table's own words name.
fn stated_die(
    section: &Section<'_>,
    header: &Cell<'_>,
    surroundings: &Surroundings<'_>,
    coverage: &Coverage,
    report: &mut Report<'_, '_>,
) -> Option<Die> {
    let best = |dice: &[Die]| {
        dice.iter()
            .find(|&&die| coverage.fits(die))
            .or(dice.first())
            .copied()
    };
    let in_header = named_dice(header, coverage, report);
    if let Some(die) = best(&in_header) {
        if in_header.iter().any(|&other| other != die) {
            let message = format!("this names more than one die; the table is rolled with {die}");
            report.note(
                "ambiguous-die",
                header.span,
                message,
                "to choose another, name only that one",
            );
        }
        return Some(die);
    }
    let in_heading = surroundings
        .heading
        .as_ref()
        .and_then(|heading| best(&named_dice(heading, coverage, report)));
    if in_heading.is_some_and(|die| coverage.fits(die)) {
        return in_heading;
    }
    let file = report.source.text();
    let in_headers = section.headers.iter().map(|header| header.span);
    let places: Vec<Span> = in_headers
        .chain(
            surroundings
                .prose
                .iter()
                .rev()
                .take(MAX_SEARCHED_PARAGRAPHS)
                .copied(),
        )
        .collect();
    let dice_in = |place: Span| coverage.dice_at(place, file);
    for &place in &places {
        let mut fitting = dice_in(place).filter(|&die| coverage.fits(die));
        if let Some(die) = fitting.next() {
            if let Some(other) = fitting.find(|&other| other != die) {
                let message =
                    format!("both {die} and {other} fit the table below; it is rolled with {die}");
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
    let Some(&nearest) = surroundings.prose.last().filter(|_| in_heading.is_none()) else {
        return in_heading;
    };
    let die = dice_in(nearest).find(|&die| coverage.nearly_fits(die));
    if let Some(unfit) = dice_in(nearest).find(|other| die.is_none() && other.count > 1) {
        let message = format!(
            "the {unfit} named here does not fit the table below, which is rolled with {}",
            coverage.die()
        );
        report.note(
            "ambiguous-die",
            nearest,
            message,
            "name the die in the header of its number column",
        );
    }
    die
}

/// The die that is named for the table, or else the one that its rows suggest.
pub(super) fn find_die(
    section: &Section<'_>,
    header: &Cell<'_>,
    surroundings: &Surroundings<'_>,
    coverage: &Coverage,
    report: &mut Report<'_, '_>,
) -> Die {
    stated_die(section, header, surroundings, coverage, report).unwrap_or_else(|| {
        let place = if header.is_filled() {
            header.span
        } else {
            section.entries[0].key
        };
        assumed_die(coverage, place, report)
    })
}

/// The die that the rows suggest, with a note if another would give other odds.
pub(super) fn assumed_die(coverage: &Coverage, place: Span, report: &mut Report<'_, '_>) -> Die {
    let die = coverage.die();
    let is_guess = coverage.is_open_above || coverage.is_open_below;
    if die.count > 1 || is_guess || (matches!(die.sides, Sides::Digits(_)) && coverage.has_ranges) {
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
}

/// `d8+d12`: dice that no one [`Die`] stands for, so their table gets plain weights.
pub(super) struct MixedSum {
    pub(super) written: String,
    lowest: i64,
    /// How many throws give each sum.
    ways: Vec<u64>,
}

impl MixedSum {
    /// The sum in the header; or, if that names no die, one in the words above that fits the rows.
    pub(super) fn find(
        header: &Cell<'_>,
        surroundings: &Surroundings<'_>,
        coverage: &Coverage,
        file: &str,
    ) -> Option<Self> {
        let label = header.label();
        if mentions(&label).next().is_some() {
            return Self::read(&label);
        }
        let above = surroundings
            .heading
            .iter()
            .map(|heading| heading.span)
            .chain(surroundings.prose.last().copied());
        above
            .filter_map(|place| Self::read(ending(place.of(file))))
            .find(|sum| coverage.fills(sum.reach()))
    }

    fn read(header: &str) -> Option<Self> {
        let all: Vec<_> = mentions(header).collect();
        let is_added = |from: usize, to: usize| {
            header
                .get(from..to)
                .is_some_and(|between| between.trim() == "+")
        };
        if all.len() < 2
            || !all
                .windows(2)
                .all(|pair| is_added(pair[0].range.end, pair[1].range.start))
        {
            return None;
        }
        let written = header[all[0].range.start..all[all.len() - 1].range.end].to_owned();
        let mut sum = Self {
            written,
            lowest: 0,
            ways: vec![1],
        };
        for die in all.into_iter().map(|mention| mention.die) {
            let Die {
                count: count @ ..=MAX_MIXED_DICE,
                sides: Sides::Numbered(sides @ ..=MAX_MIXED_SIDES),
                bonus,
            } = die?
            else {
                return None;
            };
            sum.lowest += i64::from(count) + i64::from(bonus);
            for _ in 0..count {
                let mut ways = vec![0_u64; sum.ways.len() + sides as usize - 1];
                for (at, &before) in sum.ways.iter().enumerate() {
                    for ways in &mut ways[at..at + sides as usize] {
                        *ways += before;
                    }
                }
                if ways.iter().sum::<u64>() >= MAX_MIXED_THROWS {
                    return None;
                }
                sum.ways = ways;
            }
        }
        Some(sum)
    }

    pub(super) fn reach(&self) -> Faces {
        Faces {
            low: self.lowest,
            high: self.lowest + self.ways.len() as i64 - 1,
        }
    }

    pub(super) fn throws(&self, faces: Faces) -> u64 {
        let index = |sum: i64| {
            sum.saturating_sub(self.lowest)
                .clamp(0, self.ways.len() as i64) as usize
        };
        self.ways[index(faces.low)..index(faces.high.saturating_add(1))]
            .iter()
            .sum()
    }
}
