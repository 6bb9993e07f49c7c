//! Odds as a table with bars.

use super::block::{Layout, faint};
use super::numbers::{scientific, with_error};
use super::table::Cell;
use super::text::MAX_ITEM_CHARS;
use crate::grammar::analysis::Chance;
use crate::session::reply::{Figure, OddsChart, Remainder, Results, Styled, WayCount};
use crate::source::Role;
use crate::source::wording::{clip, grouped};

/// If a result is longer than this, the results come after their bars, where they can be read whole.
const MAX_LABEL_CHARS: usize = 40;
/// A longer count of ways is written as a power of ten.
const MAX_WAYS_DIGITS: usize = 45;
/// So many digits always fit a float.
const FLOAT_DIGITS: usize = 15;
/// A remainder below this may be no more than rounding error.
const NEGLIGIBLE: f64 = 1e-12;

pub(super) fn chart(chart: &OddsChart, layout: &mut Layout<'_>) {
    let labels: Vec<String> = chart.bars.iter().map(|bar| label(&bar.results)).collect();
    let is_long = labels
        .iter()
        .any(|label| label.chars().count() > MAX_LABEL_CHARS);
    let row = |label: Styled, figure: Styled, share: f64| {
        if is_long {
            vec![Cell::Right(figure), Cell::Bar(share), Cell::Wrapped(label)]
        } else if chart.mean.is_some() {
            vec![Cell::Right(label), Cell::Right(figure), Cell::Bar(share)]
        } else {
            vec![Cell::Clipped(label), Cell::Right(figure), Cell::Bar(share)]
        }
    };
    let chances = chart.bars.iter().map(|bar| bar.figure.chance);
    let likeliest = chances.max().unwrap_or(Chance::ONE);
    let mut rows = Vec::new();
    for (label, bar) in labels.into_iter().zip(&chart.bars) {
        let share = (bar.figure.chance / likeliest).to_f64();
        rows.push(row(label.into(), with_error(bar.figure), share));
    }
    rows.extend(chart.remainder.map(|remainder| match remainder {
        Remainder::OtherResults(figure) => row(faint("all the rest"), left_over(figure), 0.0),
        Remainder::NoResult(figure) => row(faint("no result"), left_over(figure), 0.0),
    }));
    layout.table(rows);
    layout.prose(summary(chart));
}

fn label(results: &Results) -> String {
    match results {
        Results::Text(text) if text.is_empty() => "\\e".into(),
        Results::Text(text) => clip(text, MAX_ITEM_CHARS).into(),
        Results::Between { low, high } => format!("{low} to {high}"),
        Results::AtMost(high) => format!("up to {high}"),
        Results::AtLeast(low) => format!("{low} or more"),
    }
}

fn left_over(figure: Figure) -> Styled {
    if figure.chance.to_f64() < NEGLIGIBLE {
        "almost 0%".into()
    } else {
        with_error(figure)
    }
}

fn summary(chart: &OddsChart) -> Styled {
    let basis = match chart.samples {
        Some(runs) => {
            let estimated = format!("estimated: sampled from {} runs", grouped(runs));
            let why = chart.why_sampled.as_deref();
            let why = why.unwrap_or("exact figures would pass the step limit");
            let rest = format!(", since {why}; ± is the error at 95% confidence");
            Styled::new(Role::Warning, estimated).and(Role::Faint, rest)
        }
        None => faint("exact"),
    };
    let line = match chart.why_sampled {
        Some(_) => basis,
        None => basis.and(Role::Faint, format!(" · {}", ways(&chart.ways))),
    };
    let Some(mean) = chart.mean else {
        return line;
    };
    let about = if chart.samples.is_some() { "≈ " } else { "" };
    let digits = format!("{mean:.3}");
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    line.and(Role::Faint, " · ")
        .and(Role::Strong, format!("mean {about}{digits}"))
}

fn ways(ways: &WayCount) -> String {
    match ways {
        WayCount::Digits(digits) if digits == "1" => "1 way".into(),
        WayCount::Digits(digits) if digits.len() <= MAX_WAYS_DIGITS => {
            format!("{} ways", grouped(digits))
        }
        WayCount::Digits(digits) => {
            let (leading, rest) = digits.split_at(FLOAT_DIGITS);
            let log10 = leading.parse::<f64>().unwrap_or(1.0).log10() + rest.len() as f64;
            format!("about {} ways", scientific(log10))
        }
        WayCount::Infinite => "infinitely many ways".into(),
        WayCount::TooManyToCount => "too many ways to count".into(),
    }
}
