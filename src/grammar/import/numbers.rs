//! Numbers as tables print them: the faces of a row, a weight, a die named among words.

use std::borrow::Cow;
use std::ops::Range;

use rust_decimal::Decimal;
use unicode_normalization::UnicodeNormalization;

use super::markup;
use crate::grammar::syntax::{Die, Faces, Mark, Sides, Zeros};

/// The end of a range that is left to the die: `3 or less`, `10+`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Open {
    Below,
    Above,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Numbers {
    pub(super) faces: Faces,
    pub(super) open: Option<Open>,
}

/// Where a cell stands: `00` is 0 in the first row, and 100 below it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowPosition {
    First,
    Later,
}

impl RowPosition {
    pub(super) fn of(index: usize) -> Self {
        if index == 0 { Self::First } else { Self::Later }
    }
}

/// Anything longer is words.
const MAX_NUMBER_BYTES: usize = 64;

impl Numbers {
    /// Reads a cell that holds numbers and nothing else.
    pub(super) fn read(cell: &str, row: RowPosition) -> Option<Self> {
        if let Some(faces) = simple_faces(cell.trim_matches('*')) {
            return Some(Self { faces, open: None });
        }
        let text = bare(cell)?;
        let text = text
            .trim_start_matches(['(', '[', '#'])
            .trim_end_matches(['.', ')', ']', ':']);
        let text = text
            .strip_suffix(".0")
            .or(text.strip_suffix(",0"))
            .unwrap_or(text);
        if !text.starts_with(|c: char| c.is_ascii_digit() || "+-−–<>≤≥".contains(c)) {
            return None;
        }
        Self::marked(text, row)
            .or_else(|| Self::open_ended(text))
            .or_else(|| Self::listed(text))
            .or_else(|| Self::scientific(text))
    }

    fn marked(text: &str, row: RowPosition) -> Option<Self> {
        let mark = Mark::parse(&text.replace("..", "-").replace('‐', "-"))?;
        let is_range = matches!(mark, Mark::Range(..));
        let zeros_mean_zero = row == RowPosition::First || (is_range && text.starts_with("00"));
        let zeros = if zeros_mean_zero {
            Zeros::Zero
        } else {
            Zeros::Hundred
        };
        let mut faces = mark.faces(None, zeros)?;
        // A d10 shows its ten as 0.
        if is_range
            && faces.low == 0
            && faces.high < 10
            && text.ends_with('0')
            && !text.starts_with('0')
        {
            faces = Faces {
                low: faces.high,
                high: 10,
            };
        }
        let open = matches!(mark, Mark::AndUp(_)).then_some(Open::Above);
        if open.is_some() {
            faces.high = faces.low;
        }
        Some(Self { faces, open })
    }

    fn open_ended(text: &str) -> Option<Self> {
        let start = text.find(|c: char| c.is_ascii_digit() || c == '-')?;
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        let number: i64 = text.get(start..end)?.parse().ok()?;
        let words = text[end..].trim().to_lowercase();
        let last_word = words
            .strip_prefix("or ")
            .or(words.strip_prefix("and "))
            .unwrap_or(&words);
        let (open, step) = match (text[..start].trim(), last_word) {
            ("≤" | "<=", "")
            | ("", "-" | "–" | "−" | "less" | "lower" | "below" | "under" | "fewer") => {
                (Open::Below, 0)
            }
            ("≥" | ">=", "")
            | ("", "+" | "more" | "higher" | "above" | "over" | "up" | "greater") => {
                (Open::Above, 0)
            }
            ("<", "") => (Open::Below, -1),
            (">", "") => (Open::Above, 1),
            _ => return None,
        };
        let number = number.checked_add(step)?;
        Some(Self {
            faces: Faces {
                low: number,
                high: number,
            },
            open: Some(open),
        })
    }

    /// `1, 2, 3` and `5 or 6`.
    fn listed(text: &str) -> Option<Self> {
        let text = text.replace(" or ", ",");
        let mut numbers = text
            .split([',', '/', '&'])
            .map(|number| number.trim().parse::<i64>().ok());
        let low = numbers.next()??;
        let high = numbers.try_fold(low, |last, next| {
            next.filter(|&next| Some(next) == last.checked_add(1))
        })?;
        Some(Self {
            faces: Faces { low, high },
            open: None,
        })
    }

    /// A spreadsheet's `2E+00`.
    fn scientific(text: &str) -> Option<Self> {
        let number = Decimal::from_scientific(text)
            .ok()
            .filter(Decimal::is_integer)?
            .try_into()
            .ok()?;
        Some(Self {
            faces: Faces {
                low: number,
                high: number,
            },
            open: None,
        })
    }

    pub(super) fn is_range(self) -> bool {
        self.faces.low != self.faces.high || self.open.is_some()
    }

    /// Whether `next` starts where this ends, in plain counting or on the dice of `d66`.
    pub(super) fn is_followed_by(self, next: Self) -> bool {
        let high = self.faces.high;
        let step = next.faces.low.saturating_sub(self.faces.high);
        // 16 is followed by 21, and 166 by 211.
        step == 1
            || (high > 10 && high % 10 == 6 && step == 5)
            || (high > 100 && high % 100 == 66 && step == 45)
    }
}

/// The quick way with `7` and `7-12`, which nearly all rows are.
fn simple_faces(text: &str) -> Option<Faces> {
    let number = |digits: &str| digits.parse().ok().filter(|&number: &i64| number > 0);
    let (low, high) = text.split_once(['-', '–']).unwrap_or((text, text));
    Some(Faces {
        low: number(low)?,
        high: number(high)?,
    })
    .filter(|faces| faces.low <= faces.high)
}

/// Whether the numbers, in some order, follow one another without a gap or an overlap.
pub(super) fn are_consecutive(numbers: impl IntoIterator<Item = Numbers>) -> bool {
    let mut sorted: Vec<Numbers> = numbers.into_iter().collect();
    sorted.sort_by_key(|numbers| numbers.faces.low);
    sorted
        .windows(2)
        .all(|pair| pair[0].is_followed_by(pair[1]))
}

pub(super) const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// The range that a spreadsheet may have made this date of: `1-3` for `3-Jan` or `2026-01-03`.
pub(super) fn range_behind_date(cell: &str) -> Option<Numbers> {
    let text = bare(cell)?.to_lowercase();
    let month = |word: &str| Some(MONTHS.iter().position(|&name| name == word)? as i64 + 1);
    let number = |word: &str| word.parse::<i64>().ok();
    let parts: Vec<&str> = text.split(['-', '/', '.']).collect();
    let ends = match parts[..] {
        // `11-35` is no day of November, so it becomes November 1935.
        [year, month, "01"] if year.len() == 4 && number(year)? < 2000 => {
            [number(month)?, number(year)? % 100]
        }
        [year, one, other] | [one, other, year] if year.len() == 4 => {
            [number(one)?, number(other)?]
        }
        [day, name] if month(name).is_some() => [number(day)?, month(name)?],
        [name, day] => [month(name)?, number(day)?],
        _ => return None,
    };
    let faces = Faces {
        low: ends[0].min(ends[1]),
        high: ends[0].max(ends[1]),
    };
    Some(Numbers { faces, open: None })
}

/// A short cell with digits in it, less its markup and in ordinary characters.
fn bare(cell: &str) -> Option<Cow<'_, str>> {
    if cell.len() > MAX_NUMBER_BYTES || !cell.contains(char::is_numeric) {
        return None;
    }
    let text = cell.trim_matches(['*', '_', '`', '\'', '=', '"', ' ']);
    let text = if text.contains(['*', '<', '&', '\\', '[']) {
        markup::plain(text)
    } else {
        text.into()
    };
    Some(if text.is_ascii() {
        text
    } else {
        text.nfkc().collect()
    })
}

/// A frequency: `3`, `0.5`, `12,5`, `25%`, `1 000`.
pub(super) struct Weight {
    pub(super) value: Decimal,
    /// `1,500` and `1.500` are thousands in one country and fractions in another.
    pub(super) is_doubtful: bool,
}

impl Weight {
    pub(super) fn read(cell: &str) -> Option<Self> {
        let text = bare(cell)?.trim_end_matches('%').replace(' ', "");
        let last = text.rfind([',', '.']);
        let (whole, fraction) = last.map_or((&text[..], ""), |at| (&text[..at], &text[at + 1..]));
        let sign = last.map(|at| char::from(text.as_bytes()[at]));
        let could_group = fraction.len() == 3 && !whole.is_empty() && !whole.starts_with('0');
        let repeats = sign.is_some_and(|sign| whole.contains(sign));
        let is_doubtful = could_group && whole.len() <= 3 && !repeats;
        let groups = could_group && (repeats || (is_doubtful && sign == Some(',')));
        let point = if groups || sign.is_none() { "" } else { "." };
        if !whole
            .split([',', '.'])
            .skip(1)
            .all(|group| group.len() == 3)
        {
            return None;
        }
        let plain = format!("{}{point}{fraction}", whole.replace([',', '.'], ""));
        let value = if plain.contains(['e', 'E']) {
            Decimal::from_scientific(&plain)
        } else {
            plain.parse()
        };
        Some(Self {
            value: value.ok()?.normalize(),
            is_doubtful,
        })
    }
}

/// A die written among words.
pub(super) struct Mention {
    pub(super) range: Range<usize>,
    /// None if there can be no such die.
    pub(super) die: Option<Die>,
}

pub(super) fn mentions(text: &str) -> impl Iterator<Item = Mention> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    text.match_indices(['d', 'D'])
        .filter_map(move |(at, letter)| {
            let before = text[..at].trim_end_matches(|c: char| c.is_ascii_digit());
            let after = &text[at + 1..];
            let is_special = after.starts_with('%') || (letter == "d" && after.starts_with('F'));
            let mut end = at + 1 + if is_special { 1 } else { digits(after) };
            let is_word_at = |at: usize| text[at..].starts_with(char::is_alphanumeric);
            if end == at + 1 || before.ends_with(char::is_alphanumeric) || is_word_at(end) {
                return None;
            }
            if let Some(sign) = ["+", "-", "−", " + "]
                .into_iter()
                .find(|sign| text[end..].starts_with(sign))
            {
                let bonus = digits(&text[end + sign.len()..]);
                if bonus > 0 && !is_word_at(end + sign.len() + bonus) {
                    end += sign.len() + bonus;
                }
            }
            let range = before.len()..end;
            let die =
                Die::parse(&text[range.clone()]).filter(|die| die.sides != Sides::Numbered(0));
            Some(Mention { range, die })
        })
}

/// The text without its dice, or a "roll" or "dice:" just before one.
pub(super) fn without_dice(text: &str) -> String {
    let mut kept = String::new();
    let mut from = 0;
    for Mention { range, .. } in mentions(text) {
        let before = text.get(from..range.start).unwrap_or_default();
        let lowered = before.trim_end().to_ascii_lowercase();
        let lead_in = ["roll", "roll a", "roll:", "dice:"]
            .into_iter()
            .find_map(|words| {
                lowered
                    .strip_suffix(words)
                    .filter(|rest| !rest.ends_with(char::is_alphanumeric))
            });
        kept.push_str(&before[..lead_in.map_or(before.len(), str::len)]);
        from = range.end;
    }
    kept + &text[from..]
}
