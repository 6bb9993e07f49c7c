//! The language's one kind of number: exact, and written as a decimal.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

/// A decimal with more places than this is taken to go on for ever.
const MAX_EXACT_PLACES: u32 = 18;
/// How many places are kept of one that does, such as a third.
const ROUNDED_PLACES: u32 = 10;

/// A fraction in lowest terms, so that `1/3.0*3` is 1. Arithmetic gives none where a part would not
/// fit 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "Saved", try_from = "Saved")]
pub(crate) struct Number {
    numerator: i64,
    /// Above 0.
    denominator: i64,
}

/// The digits of a number with no sign, as they stand at the start of a text.
#[derive(Clone, Copy)]
pub(super) struct Digits<'a> {
    /// With any commas.
    whole: &'a str,
    /// Those after the point.
    places: &'a str,
}

/// What a comma after digits may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comma {
    Thousands,
    Ends,
}

fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

impl<'a> Digits<'a> {
    /// Reads `12`, `1,000`, `2.5` or `.5`.
    pub(super) fn starting(text: &'a str, comma: Comma) -> Option<Self> {
        let mut end = leading_digits(text).len();
        if comma == Comma::Thousands && (1..=3).contains(&end) && !text.starts_with('0') {
            while let Some(group) = text[end..].strip_prefix(',')
                && leading_digits(group).len() == 3
            {
                end += ",000".len();
            }
        }
        let digits = Self {
            whole: &text[..end],
            places: text[end..].strip_prefix('.').map_or("", leading_digits),
        };
        (digits.len() > 0).then_some(digits)
    }

    /// In bytes.
    pub(super) fn len(self) -> usize {
        self.whole.len() + usize::from(self.has_point()) + self.places.len()
    }

    pub(super) fn has_point(self) -> bool {
        !self.places.is_empty()
    }

    /// None if there are too many to hold.
    pub(super) fn value(self) -> Option<Number> {
        self.signed(1)
    }

    fn signed(self, sign: i128) -> Option<Number> {
        let places = self.places.trim_end_matches('0');
        let mut numerator = 0_i128;
        for digit in self.whole.bytes().chain(places.bytes()) {
            if digit != b',' {
                numerator = numerator
                    .checked_mul(10)?
                    .checked_add((digit - b'0').into())?;
            }
        }
        let denominator = 10_i128.checked_pow(places.len().try_into().ok()?)?;
        Number::reduced(sign * numerator, denominator)
    }
}

pub(crate) fn greatest_common_divisor(mut left: u128, mut right: u128) -> u128 {
    while right != 0 {
        (left, right) = (right, left % right);
    }
    left
}

impl Number {
    pub(crate) const ZERO: Self = Self::of(0);
    pub(crate) const ONE: Self = Self::of(1);

    const fn of(whole: i64) -> Self {
        Self {
            numerator: whole,
            denominator: 1,
        }
    }

    /// Reads text that is a number and nothing else: `10`, `-2.5`, `+3`, `1,000`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if let Ok(whole) = text.parse() {
            return Some(Self::of(whole));
        }
        let (sign, size) = match text.strip_prefix(['-', '−', '–']) {
            Some(size) => (-1, size),
            None => (1, text.strip_prefix('+').unwrap_or(text)),
        };
        Digits::starting(size, Comma::Thousands)
            .filter(|digits| digits.len() == size.len())?
            .signed(sign)
    }

    fn reduced(numerator: i128, denominator: i128) -> Option<Self> {
        if denominator == 0 {
            return None;
        }
        let shared = greatest_common_divisor(numerator.unsigned_abs(), denominator.unsigned_abs());
        let shared = i128::try_from(shared).ok()? * denominator.signum();
        Some(Self {
            numerator: (numerator / shared).try_into().ok()?,
            denominator: (denominator / shared).try_into().ok()?,
        })
    }

    /// The numerator, and the denominator, which is above 0.
    pub(crate) fn fraction(self) -> (i64, i64) {
        (self.numerator, self.denominator)
    }

    #[inline]
    pub(crate) fn whole(self) -> Option<i64> {
        (self.denominator == 1).then_some(self.numerator)
    }

    #[inline]
    pub(crate) fn floor(self) -> i64 {
        self.whole()
            .unwrap_or_else(|| self.numerator.div_euclid(self.denominator))
    }

    pub(crate) fn ceil(self) -> i64 {
        self.whole().unwrap_or_else(|| self.floor() + 1)
    }

    /// To the nearest whole number. Halves go away from 0.
    pub(crate) fn round(self) -> i64 {
        self.scaled(1) as i64
    }

    /// The whole number nearest to this many times it.
    fn scaled(self, times: i128) -> i128 {
        let denominator = i128::from(self.denominator);
        let product = i128::from(self.numerator) * times;
        (2 * product + product.signum() * denominator) / (2 * denominator)
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// Each numerator times the other's denominator.
    fn cross(self, other: Self) -> (i128, i128) {
        (
            i128::from(self.numerator) * i128::from(other.denominator),
            i128::from(other.numerator) * i128::from(self.denominator),
        )
    }

    fn both_denominators(self, other: Self) -> i128 {
        i128::from(self.denominator) * i128::from(other.denominator)
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        if let (Some(left), Some(right)) = (self.whole(), other.whole()) {
            return left.checked_add(right).map(Self::of);
        }
        let (left, right) = self.cross(other);
        Self::reduced(left + right, self.both_denominators(other))
    }

    #[inline]
    pub(crate) fn minus(self, other: Self) -> Option<Self> {
        if let (Some(left), Some(right)) = (self.whole(), other.whole()) {
            return left.checked_sub(right).map(Self::of);
        }
        let (left, right) = self.cross(other);
        Self::reduced(left - right, self.both_denominators(other))
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Option<Self> {
        if let (Some(left), Some(right)) = (self.whole(), other.whole()) {
            return left.checked_mul(right).map(Self::of);
        }
        let product = i128::from(self.numerator) * i128::from(other.numerator);
        Self::reduced(product, self.both_denominators(other))
    }

    /// Exact division. None by zero, too.
    pub(crate) fn over(self, other: Self) -> Option<Self> {
        let (numerator, denominator) = self.cross(other);
        Self::reduced(numerator, denominator)
    }

    /// The number that is printed for it: itself, unless its decimals go on for ever.
    #[inline]
    pub(crate) fn as_printed(self) -> Self {
        if self.denominator == 1 || 10_i64.pow(MAX_EXACT_PLACES) % self.denominator == 0 {
            return self;
        }
        let to_places = |places| {
            let scale = 10_i128.pow(places);
            Self::reduced(self.scaled(scale), scale)
        };
        (0..=ROUNDED_PLACES)
            .rev()
            .find_map(to_places)
            .unwrap_or(self)
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(whole: i64) -> Self {
        Self::of(whole)
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        let (left, right) = self.cross(*other);
        left.cmp(&right)
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// With no more places than it needs, and no commas.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printed = self.as_printed();
        if let Some(whole) = printed.whole() {
            return whole.fmt(f);
        }
        let sign = if printed.numerator < 0 { "-" } else { "" };
        let scale = 10_u128.pow(MAX_EXACT_PLACES);
        let size = printed.scaled(scale as i128).unsigned_abs();
        let width = MAX_EXACT_PLACES as usize;
        let places = format!("{:0width$}", size % scale);
        write!(f, "{sign}{}.{}", size / scale, places.trim_end_matches('0'))
    }
}

/// In a saved session. A decimal is text, which no reader of JSON rounds.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Saved {
    Whole(i64),
    Decimal(String),
}

impl From<Number> for Saved {
    fn from(number: Number) -> Self {
        number
            .whole()
            .map_or_else(|| Self::Decimal(number.to_string()), Self::Whole)
    }
}

impl TryFrom<Saved> for Number {
    type Error = &'static str;

    fn try_from(saved: Saved) -> Result<Self, Self::Error> {
        match saved {
            Saved::Whole(whole) => Ok(whole.into()),
            Saved::Decimal(text) => Self::parse(&text).ok_or("not a number"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Number;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn numbers_are_read_as_books_print_them() {
        for (text, printed) in [
            ("10.0", "10"),
            ("+3", "3"),
            ("−.50", "-0.5"),
            ("1,234,567.25", "1234567.25"),
            ("-9223372036854775808", "-9223372036854775808"),
            ("0.000000000000000001", "0.000000000000000001"),
        ] {
            assert_eq!(number(text).to_string(), printed);
        }
        for text in [
            "", "-", ".", "5.", "1,00", "1,0000", "0,001", "1e3", "1.2.3", " 1", "--1",
        ] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }

    #[test]
    fn arithmetic_is_exact_until_it_is_printed() {
        assert_eq!(number("0.1").plus(number("0.2")), Some(number("0.3")));
        let third = number("-2").over(number("3")).unwrap();
        assert_eq!(third.times(number("3")), Some(number("-2")));
        assert_eq!(third.to_string(), "-0.6666666667");
        assert_eq!([third.floor(), third.ceil(), third.round()], [-1, 0, -1]);
        assert!(third < number("-0.66") && third > number("-0.67"));
        assert_eq!(Number::ONE.over(Number::ZERO), None);
        assert_eq!(Number::from(i64::MAX).plus(number("0.5")), None);
    }
}
