//! The numbers written before items and the die written before a name, and what they weigh.

use chumsky::prelude::{Parser, any, choice, end, just, one_of};

use super::die::ones;
use super::flaw::FlawKind;
use super::name::{is_blank, trim, trim_start};
use super::{Die, Faces, Item, Sides, fractions};
use crate::chance::Number;

/// A number or range as written. What it weighs depends on the table that it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    One(Numeral),
    Range(Numeral, Numeral),
    /// `10+`.
    AndUp(Numeral),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Numeral {
    value: i128,
    /// `00` is 0 at the top of a table, and 100 anywhere else.
    wrapped: i128,
}

/// What `00` means at the start of a mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Zeros {
    Zero,
    Hundred,
}

impl Zeros {
    pub(crate) fn in_row(index: usize) -> Self {
        if index == 0 {
            Self::Zero
        } else {
            Self::Hundred
        }
    }
}

/// What stands before an item. A number is none if it is too large to hold.
#[derive(Clone, Copy)]
pub(super) enum WrittenWeight {
    Whole(Mark),
    Decimal(Option<Number>),
    Percentage(Option<Number>),
}

impl WrittenWeight {
    /// Reads text that is a weight and nothing else.
    pub(super) fn parse(text: &str, die: Option<Die>) -> Option<Self> {
        let weight = match (text.parse::<u64>(), fraction(text)) {
            (Ok(whole @ 1..), _) => Self::Whole(Mark::One(i128::from(whole).into())),
            (_, Some((weight, ""))) => weight,
            _ => Self::Whole(Mark::parse(text)?),
        };
        weight.suits(die).then_some(weight)
    }

    /// Only under a die can it be a negative number, and there it must be whole.
    fn suits(self, die: Option<Die>) -> bool {
        match self {
            Self::Whole(mark) => die.is_some() || !mark.is_negative(),
            Self::Decimal(_) | Self::Percentage(_) => die.is_none(),
        }
    }
}

/// Splits the `0.7` or `70%` from the start of a text.
fn fraction(text: &str) -> Option<(WrittenWeight, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let digits = &text[..text.len() - rest.len()];
    let points = digits.matches('.').count();
    if digits.is_empty() || digits.ends_with('.') || points > 1 {
        return None;
    }
    match rest.strip_prefix('%') {
        Some(rest) => Some((WrittenWeight::Percentage(Number::parse(digits)), rest)),
        None => (points == 1).then(|| (WrittenWeight::Decimal(Number::parse(digits)), rest)),
    }
}

/// The mark that an item starts with.
#[derive(Clone, Copy)]
pub(super) struct Marked {
    pub(super) mark: WrittenWeight,
    /// In bytes, with the gap after it.
    pub(super) length: usize,
}

/// The mark of one item of a list.
#[derive(Clone, Copy)]
pub(super) struct MarkedItem {
    pub(super) index: usize,
    pub(super) mark: WrittenWeight,
}

/// Too large for any weight, and small enough that the length of a range cannot overflow.
const MAX_NUMERAL: i128 = 1 << 100;

impl From<i128> for Numeral {
    fn from(value: i128) -> Self {
        Self {
            value,
            wrapped: value,
        }
    }
}

impl Mark {
    /// Reads text that is a number or range and nothing else: `3`, `01–05`, `10+`, `-4 to -2`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        mark(end()).parse(trim(text)).into_output()
    }

    /// The numbers that it covers.
    pub(crate) fn faces(self, die: Option<Die>, zeros: Zeros) -> Option<Faces> {
        let (low, high) = self.ends(die, zeros);
        Some(Faces {
            low: low.try_into().ok()?,
            high: high.try_into().ok()?,
        })
    }

    fn ends(self, die: Option<Die>, zeros: Zeros) -> (i128, i128) {
        let start = |numeral: Numeral| match zeros {
            Zeros::Zero => numeral.value,
            Zeros::Hundred => numeral.wrapped,
        };
        let is_d10 = die.is_some_and(|die| die.reach() == Faces { low: 1, high: 10 });
        let (from, to) = match self {
            Self::One(only) => (start(only), start(only)),
            // A d10 shows its ten as 0.
            Self::Range(from, to) if is_d10 && zeros == Zeros::Hundred && to.value == 0 => {
                (start(from), 10)
            }
            Self::Range(from, to) => (start(from), to.wrapped),
            Self::AndUp(from) => (
                from.value,
                die.map_or(0, |die| die.reach().high.into()).max(from.value),
            ),
        };
        (from.min(to), from.max(to))
    }

    fn is_negative(self) -> bool {
        matches!(self, Self::One(only) if only.value < 0)
    }
}

impl Die {
    /// Reads text that is a die and nothing else: `d6`, `2D6+1`, `d%`, `4dF`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        die().parse(trim(text)).into_output()
    }
}

fn digits<'a>() -> impl Parser<'a, &'a str, &'a str> + Copy {
    one_of("0123456789").repeated().at_least(1).to_slice()
}

fn blank<'a>() -> impl Parser<'a, &'a str, ()> + Copy {
    any().filter(|c| is_blank(*c)).ignored()
}

/// What parts a weight from its item: two blanks, a tab, ` - ` or ` / `.
fn gap<'a>() -> impl Parser<'a, &'a str, ()> + Clone {
    let sign = blank().then(one_of("-/–—")).then(blank()).ignored();
    choice((sign, blank().then(blank()).ignored(), just('\t').ignored()))
}

fn rest<'a>() -> impl Parser<'a, &'a str, &'a str> + Clone {
    any()
        .repeated()
        .to_slice()
        .map(|rest: &str| rest.trim_start_matches(is_blank))
}

fn numeral<'a>() -> impl Parser<'a, &'a str, Numeral> + Clone {
    one_of("-−–+")
        .or_not()
        .then(digits())
        .map(|(sign, digits): (Option<char>, &str)| {
            // Anything too long to parse is also too large to weigh.
            let size = digits.parse::<i128>().unwrap_or(i128::MAX).min(MAX_NUMERAL);
            let value = if sign.is_some_and(|sign| sign != '+') {
                -size
            } else {
                size
            };
            match digits {
                "00" => Numeral {
                    value,
                    wrapped: 100,
                },
                "000" => Numeral {
                    value,
                    wrapped: 1000,
                },
                _ => value.into(),
            }
        })
}

fn mark<'a>(after: impl Parser<'a, &'a str, ()> + Clone) -> impl Parser<'a, &'a str, Mark> + Clone {
    let dash =
        choice((one_of("-–—−‒‑").ignored(), just("to").ignored())).padded_by(blank().or_not());
    choice((
        numeral()
            .then_ignore(dash)
            .then(numeral())
            .then_ignore(after.clone())
            .map(|(from, to)| Mark::Range(from, to)),
        numeral()
            .then_ignore(just('+'))
            .then_ignore(after.clone())
            .map(Mark::AndUp),
        numeral().then_ignore(after).map(Mark::One),
    ))
}

fn die<'a>() -> impl Parser<'a, &'a str, Die> + Clone {
    let sides = choice((
        digits().filter_map(|sides: &str| sides.parse().ok().map(Sides::Numbered)),
        just('%').to(Sides::Numbered(100)),
        one_of("Ff").to(Sides::Fudge),
    ));
    let bonus = one_of("+-−")
        .then(digits())
        .or(just('+').padded_by(blank().or_not()).then(digits()));
    digits()
        .or_not()
        .then_ignore(one_of("dD"))
        .then(sides)
        .then(bonus.or_not())
        .filter_map(|((count, sides), bonus)| {
            let count = count
                .map_or(Ok(1), str::parse)
                .ok()
                .filter(|&count| count > 0)?;
            let bonus = match bonus {
                Some(('+', size)) => size.parse().ok()?,
                Some((_, size)) => -size.parse::<i32>().ok()?,
                None => 0,
            };
            Some(Die {
                count,
                sides,
                bonus,
            })
        })
}

/// Splits `d6  name`.
pub(super) fn die_header(line: &str) -> Option<(Die, &str)> {
    let sides = line
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .strip_prefix(['d', 'D'])?;
    if !sides.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '%' | 'F' | 'f')) {
        return None;
    }
    die()
        .then_ignore(gap())
        .then(rest())
        .parse(line)
        .into_output()
}

/// The name in a table's header.
pub(crate) fn without_die(header: &str) -> &str {
    die_header(header).map_or(header, |(_, name)| name)
}

/// The weight at the start of an item.
#[inline]
pub(super) fn leading_mark(item: &str, die: Option<Die>) -> Option<Marked> {
    signed_mark(item).filter(|marked| marked.mark.suits(die))
}

#[inline]
fn signed_mark(item: &str) -> Option<Marked> {
    match item.chars().next()? {
        '1'..='9' => plain_mark(item).or_else(|| any_mark(item)),
        '0' | '-' | '−' | '–' | '+' | '.' => any_mark(item),
        _ => None,
    }
}

/// The commonest weight, which needs no parser: a number, two spaces and a word.
fn plain_mark(item: &str) -> Option<Marked> {
    let (digits, rest) = item.split_at(item.bytes().position(|byte| !byte.is_ascii_digit())?);
    let text = trim_start(rest.strip_prefix("  ")?);
    let number = i128::from(digits.parse::<u64>().ok()?);
    (!text.is_empty()).then(|| Marked {
        mark: WrittenWeight::Whole(Mark::One(number.into())),
        length: item.len() - text.len(),
    })
}

fn any_mark(item: &str) -> Option<Marked> {
    if let Some((mark, rest)) = fraction(item) {
        let text = rest.trim_start_matches(is_blank);
        let gap = &rest[..rest.len() - text.len()];
        let is_weight = !text.is_empty() && (gap.starts_with('\t') || gap.chars().count() > 1);
        let length = item.len() - text.len();
        return is_weight.then_some(Marked { mark, length });
    }
    let marked = mark(gap())
        .then_ignore(blank().repeated())
        .map_with(|mark, extra| Marked {
            mark: WrittenWeight::Whole(mark),
            length: extra.span().end,
        });
    marked
        .lazy()
        .parse(item)
        .into_output()
        .filter(|marked| marked.length < item.len())
}

/// The 2015 dialect's `[3]` or `[1-3]`, in which every number is one face.
pub(super) fn bracketed_mark(row: &str) -> Option<Marked> {
    let (inside, text) = row.strip_prefix('[')?.split_once(']')?;
    let mark = match Mark::parse(inside).filter(|mark| !mark.is_negative())? {
        Mark::One(only) => Mark::Range(only.value.into(), only.value.into()),
        Mark::AndUp(_) => return None,
        range => range,
    };
    let length = row.len() - text.trim_start_matches(is_blank).len();
    let mark = WrittenWeight::Whole(mark);
    Some(Marked { mark, length })
}

/// Whether an item's first characters would be taken for its weight, in any kind of list.
pub(crate) fn starts_with_weight(item: &str) -> bool {
    signed_mark(item).is_some()
}

/// Gives each marked item its weight and faces. Returns the die, which the rows may have made `d66`.
pub(super) fn weigh(
    mut die: Option<Die>,
    items: &mut [Item],
    marks: &[MarkedItem],
) -> Result<Option<Die>, FlawKind> {
    if marks.is_empty() {
        return check_total(items).map(|()| die);
    }
    let whole_marks = marks.iter().filter_map(|marked| match marked.mark {
        WrittenWeight::Whole(mark) => Some((marked.index, mark)),
        WrittenWeight::Decimal(_) | WrittenWeight::Percentage(_) => None,
    });
    if let (Some(die), Some((_, first))) = (&mut die, whole_marks.clone().next()) {
        for digits in [2, 3] {
            let is_digit_die =
                die.count == 1 && die.sides == Sides::Numbered(6 * ones(digits) as u64);
            let (lowest, _) = first.ends(None, Zeros::Zero);
            if is_digit_die && lowest == ones(digits).into() {
                die.sides = Sides::Digits(digits);
            }
        }
    }
    let ranges = whole_marks
        .clone()
        .filter(|(_, mark)| !matches!(mark, Mark::One(_)));
    let has_only_ranges = ranges.count() == items.len();
    for (index, mark) in whole_marks.clone() {
        let item = &mut items[index];
        let weight = if let Some(die) = die {
            item.faces = mark.faces(Some(die), Zeros::in_row(index));
            item.faces.and_then(|faces| die.weight(faces))
        } else if let Mark::One(times) = mark {
            times.wrapped.try_into().ok()
        } else {
            if has_only_ranges {
                item.faces = mark.faces(None, Zeros::in_row(index));
            }
            let (low, high) = mark.ends(None, Zeros::in_row(index));
            (high - low + 1)
                .try_into()
                .ok()
                .filter(|_| high <= u64::MAX.into())
        };
        item.weight = weight.ok_or(FlawKind::WeightsTooLarge)?;
    }
    if whole_marks.count() < marks.len() {
        fractions::weigh(items, marks)?;
    }
    check_total(items).map(|()| die)
}

#[inline]
fn check_total(items: &[Item]) -> Result<(), FlawKind> {
    if items.is_empty() {
        return Err(FlawKind::NoItems);
    }
    let total = items
        .iter()
        .try_fold(0_u64, |total, item| total.checked_add(item.weight));
    match total {
        None => Err(FlawKind::WeightsTooLarge),
        Some(0) => Err(FlawKind::WeightsAllZero),
        Some(_) => Ok(()),
    }
}
