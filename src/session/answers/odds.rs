//! Odds as a chart: a bar for each likely result or, for numbers, a histogram.

use crate::grammar::analysis::{Basis, Chance, Numbers, Odds, Ways};
use crate::session::reply::{Bar, Entry, Figure, OddsChart, Remainder, Reply, Results, WayCount};

pub(crate) const DEFAULT_TOP: usize = 20;
/// Unless told how many to show, a histogram with more numbers than this groups them.
const MAX_SINGLE_NUMBERS: usize = 40;
/// It then makes about so many ranges at most,
const MAX_RANGES: i128 = 24;
/// and one bar of each tail that is less likely than this.
const TAIL: f64 = 0.0005;
/// The bars are possible results, so what they leave over is never certain.
const MAX_REMAINDER: f64 = 1.0 - 1e-9;

/// A number, and its chance.
type Total = (i64, Chance);

/// `top` is the number of results that was asked for, if one was.
pub(crate) fn show_odds(odds: &Odds, top: Option<usize>, reply: &mut Reply) {
    let (bars, remainder) = match &odds.numbers {
        Some(numbers) if top.is_none() => (histogram(numbers, odds.basis), None),
        _ => (likeliest(odds), remainder(odds)),
    };
    let ways = match &odds.ways {
        Some(Ways::Infinite) => WayCount::Infinite,
        ways => {
            let digits = ways.as_ref().and_then(Ways::digits);
            digits.map_or(WayCount::TooManyToCount, WayCount::Digits)
        }
    };
    let samples = match odds.basis {
        Basis::Sampled(runs) => Some(runs),
        Basis::Proven | Basis::Found => None,
    };
    reply.push(Entry::Odds(OddsChart {
        bars,
        remainder,
        samples,
        why_sampled: odds.why_sampled.clone(),
        ways,
        mean: odds.numbers.as_ref().map(|numbers| numbers.mean),
    }));
    if odds.basis == Basis::Found {
        reply.remark(
            "these are the likeliest results found; proving that none is likelier would take too long",
        );
    }
    if let Some(warning) = &odds.warning {
        reply.report(warning.clone());
    }
}

fn figure(chance: Chance, basis: Basis) -> Figure {
    let error = basis.error(chance.to_f64());
    Figure { chance, error }
}

fn likeliest(odds: &Odds) -> Vec<Bar> {
    let mut outcomes: Vec<_> = odds.outcomes.iter().collect();
    if odds.numbers.is_some() {
        outcomes.sort_by_key(|outcome| outcome.text.parse::<i64>().ok());
    }
    let bars = outcomes.into_iter().map(|outcome| Bar {
        results: Results::Text(outcome.text.clone()),
        figure: figure(outcome.chance, odds.basis),
    });
    bars.collect()
}

fn remainder(odds: &Odds) -> Option<Remainder> {
    let figure = figure(odds.rest.min(MAX_REMAINDER).into(), odds.basis);
    if odds.has_more {
        Some(Remainder::OtherResults(figure))
    } else {
        (odds.rest > 0.0).then_some(Remainder::NoResult(figure))
    }
}

/// Every number if they are few. Else ranges of a round width, between the two tails.
fn histogram(numbers: &Numbers, basis: Basis) -> Vec<Bar> {
    let totals = &numbers.each[..];
    let mut start = 0;
    let mut end = totals.len();
    if totals.len() > MAX_SINGLE_NUMBERS {
        start = tail_length(totals.iter()).min(end - 1);
        end = (end - tail_length(totals.iter().rev())).max(start + 1);
    }
    let bar = |results: Results, totals: &[Total]| Bar {
        results,
        figure: figure(totals.iter().map(|&(_, chance)| chance).sum(), basis),
    };

    let mut bars = Vec::new();
    if let low_tail @ [.., (highest, _)] = &totals[..start] {
        bars.push(bar(Results::AtMost(*highest), low_tail));
    }
    let middle = &totals[start..end];
    let width = range_width(middle);
    // Ranges start at 1, as on a die.
    let range_of = |&(number, _): &Total| (i128::from(number) - 1).div_euclid(width);
    for range in middle.chunk_by(|one, next| range_of(one) == range_of(next)) {
        let results = match *range {
            [(low, _), .., (high, _)] => Results::Between { low, high },
            [(only, _)] => Results::Text(only.to_string()),
            [] => continue,
        };
        bars.push(bar(results, range));
    }
    if let high_tail @ [(lowest, _), ..] = &totals[end..] {
        bars.push(bar(Results::AtLeast(*lowest), high_tail));
    }
    bars
}

/// How many of the first totals make up a tail. One alone is not worth grouping.
fn tail_length<'a>(totals: impl Iterator<Item = &'a Total>) -> usize {
    let mut sum = 0.0;
    let tail = totals.take_while(|(_, chance)| {
        sum += chance.to_f64();
        sum < TAIL
    });
    match tail.count() {
        1 => 0,
        length => length,
    }
}

/// The first of 1, 2, 5, 10, 20 and so on that makes few enough ranges.
fn range_width(totals: &[Total]) -> i128 {
    let span = match *totals {
        [(low, _), .., (high, _)] if totals.len() > MAX_SINGLE_NUMBERS => {
            i128::from(high) - i128::from(low)
        }
        _ => 0,
    };
    let mut widths = (0..).flat_map(|power| [1, 2, 5].map(|step| step * 10_i128.pow(power)));
    widths.find(|width| span / width < MAX_RANGES).unwrap_or(1)
}
