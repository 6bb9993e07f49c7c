//! Small pieces of English that messages share.

use std::borrow::Cow;
use std::io;

const MAX_QUOTED_CHARS: usize = 60;
/// Percentages nearer than this differ only by floating-point rounding.
const ROUNDING_ERROR: f64 = 1e-9;

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: impl std::fmt::Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) && text != "-" {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 list`, `2 lists`. For nouns whose plural adds an s.
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", grouped(number))
}

/// At most `max` characters of the text, on one line.
pub(crate) fn clip(text: &str, max: usize) -> Cow<'_, str> {
    let short = match text.char_indices().nth(max) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    };
    if short.contains('\n') {
        Cow::Owned(short.replace('\n', "⏎"))
    } else {
        short
    }
}

/// A user's word in backquotes, clipped if it is absurdly long.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", clip(text, MAX_QUOTED_CHARS))
}

/// `a, b and c`; past `max` of them, `a, b and 7 more`.
pub(crate) fn series<T: AsRef<str>>(items: impl IntoIterator<Item = T>, max: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items
        .by_ref()
        .take(max)
        .map(|item| item.as_ref().into())
        .collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{} more", grouped(more))),
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A chance as a percentage, with enough digits that it never shows as 0% or 100% unless it is.
pub(crate) fn percent(chance: f64) -> String {
    let value = chance * 100.0;
    if value > 0.0 && value < 0.001 {
        return format!("{value:.1e}%");
    }
    let decimals = match value {
        _ if value > 99.99 && value < 100.0 - ROUNDING_ERROR => return ">99.99%".into(),
        _ if value < 0.1 => 4,
        _ if !(1.0..=99.9).contains(&value) => 2,
        // 6.25% is exact, and short enough.
        _ if (value * 100.0 - (value * 100.0).round()).abs() < ROUNDING_ERROR => 2,
        _ => 1,
    };
    let digits = format!("{value:.decimals$}");
    format!("{}%", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// Why a file could not be used, without the system's error number.
pub(crate) fn io_cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".into(),
        io::ErrorKind::StorageFull => "the disk is full".into(),
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => error
            .to_string()
            .split(" (os error")
            .next()
            .unwrap_or_default()
            .to_lowercase(),
    }
}

#[cfg(test)]
mod tests {
    use super::{grouped, percent, series};

    #[test]
    fn numbers_read_easily() {
        assert_eq!(
            [grouped(999), grouped(-100_000), grouped(1_234_567)],
            ["999", "-100,000", "1,234,567"]
        );
        let shown = [0.0, 1e-9, 0.0005, 0.0625, 1.0 / 3.0, 0.5, 0.999_999, 1.0].map(percent);
        assert_eq!(
            shown,
            [
                "0%", "1.0e-7%", "0.05%", "6.25%", "33.3%", "50%", ">99.99%", "100%"
            ]
        );
    }

    #[test]
    fn a_long_series_ends_in_a_count() {
        assert_eq!(series(["a", "b", "c"], 3), "a, b and c");
        assert_eq!(series(["a", "b", "c", "d"], 2), "a, b and 2 more");
    }
}
