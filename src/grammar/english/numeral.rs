//! Numbers as words, as ordinals and with their signs. Text that holds no number is left alone.

use super::word::{Ending, Lexicon, Lowered, last_letters, words};
use crate::chance::Number;
use crate::source::limits::MAX_TEXT_BYTES;

const SMALL: [&str; 20] = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
];
/// From twenty.
const TENS: [&str; 8] = [
    "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety",
];
/// Each is a thousand of the one before.
const THOUSANDS: [&str; 6] = [
    "thousand",
    "million",
    "billion",
    "trillion",
    "quadrillion",
    "quintillion",
];

static IRREGULAR_ORDINALS: Lexicon = Lexicon::new(
    "one:first two:second three:third five:fifth eight:eighth nine:ninth twelve:twelfth",
);

/// A word without the quotes, emphasis and punctuation round it, and where that starts in the word.
fn bare(word: &str) -> (usize, &str) {
    let rest = word.trim_start_matches(['"', '\'', '“', '‘', '(', '[', '*', '_']);
    let bare = rest.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '%');
    (word.len() - rest.len(), bare)
}

/// Whether a word is a number spelled out: `Three`, `twenty-one`.
pub(super) fn is_spelled(word: &str) -> bool {
    word.split('-').all(|part| {
        let lowered = Lowered::new(part);
        let part = lowered.text();
        SMALL.contains(&part) || TENS.contains(&part) || is_large_unit(part) || part == "dozen"
    })
}

pub(super) fn is_large_unit(word: &str) -> bool {
    word == "hundred" || THOUSANDS.contains(&word)
}

/// Spells out every number, and every ordinal such as `21st`.
pub(super) fn spell(text: &str, out: &mut String) {
    let mut written = 0;
    for (at, word) in words(text) {
        let (start, word) = bare(word);
        let cardinal = ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|ending| word.strip_suffix(ending));
        let Some(number) = Number::parse(cardinal.unwrap_or(word)) else {
            continue;
        };
        if out.len() > MAX_TEXT_BYTES {
            return;
        }
        out.push_str(&text[written..at + start]);
        written = at + start + word.len();
        match cardinal {
            Some(_) => ordinal(&in_words(number), out),
            None => out.push_str(&in_words(number)),
        }
    }
    out.push_str(&text[written..]);
}

fn in_words(number: Number) -> String {
    let mut out = String::new();
    let digits = number.to_string();
    let size = digits.trim_start_matches('-');
    if number < Number::ZERO {
        out.push_str("minus ");
    }
    let (whole, places) = size.split_once('.').unwrap_or((size, ""));
    push_whole(whole.parse().unwrap_or_default(), &mut out);
    if !places.is_empty() {
        out.push_str(" point");
    }
    for digit in places.bytes() {
        out.extend([" ", SMALL[usize::from(digit - b'0')]]);
    }
    out
}

fn push_whole(number: u64, out: &mut String) {
    let (unit, name) = match number {
        0..20 => return out.push_str(SMALL[number as usize]),
        20..100 => {
            out.push_str(TENS[number as usize / 10 - 2]);
            if !number.is_multiple_of(10) {
                out.extend(["-", SMALL[number as usize % 10]]);
            }
            return;
        }
        100..1000 => (100, "hundred"),
        _ => {
            let power = number.ilog(1000);
            (1000_u64.pow(power), THOUSANDS[power as usize - 1])
        }
    };
    push_whole(number / unit, out);
    out.extend([" ", name]);
    let rest = number % unit;
    if rest > 0 {
        out.push_str(if rest < 100 { " and " } else { " " });
        push_whole(rest, out);
    }
}

/// Changes the number that the text ends in, whether that is in digits or in words.
pub(super) fn ordinal(text: &str, out: &mut String) {
    let (before, last) = last_letters(text);
    let end = before.len() + last.len();
    let (_, word) = bare(text[..end].rsplit(char::is_whitespace).next().unwrap_or(""));
    let whole = Number::parse(word).and_then(Number::whole);
    let ending = match whole.filter(|_| !word.contains('.')) {
        Some(number) => Ending::add(match (number.unsigned_abs() % 100, number % 10) {
            (11..=13, _) => "th",
            (_, 1 | -1) => "st",
            (_, 2 | -2) => "nd",
            (_, 3 | -3) => "rd",
            _ => "th",
        }),
        None => ordinal_ending(Lowered::new(last).text()),
    };
    out.push_str(before);
    ending.write(last, out);
    out.push_str(&text[end..]);
}

fn ordinal_ending(word: &str) -> Ending {
    if let Some(form) = IRREGULAR_ORDINALS.form(word) {
        Ending::swap(word, form)
    } else if TENS.contains(&word) {
        Ending::swap("y", "ieth")
    } else if SMALL.contains(&word) || is_large_unit(word) {
        Ending::add("th")
    } else {
        Ending::add("")
    }
}

/// Puts a `+` before the number that the text starts with, unless it has a sign.
pub(super) fn signed(text: &str, out: &mut String) {
    let rest = text.trim_start();
    out.push_str(&text[..text.len() - rest.len()]);
    let size = rest.strip_prefix('.').unwrap_or(rest);
    if size.starts_with(|c: char| c.is_ascii_digit()) {
        out.push('+');
    }
    out.push_str(rest);
}
