//! Odds as a table with bars, or for numbers as a histogram.

use super::{readable, scientific};
use crate::grammar::analysis::{Basis, Chance, Numbers, Odds, Ways};
use crate::session::{Cell, Reply, Role, Styled};
use crate::source::wording::{clip, grouped, percent};

pub(crate) const DEFAULT_TOP: usize = 20;
/// Unless told how many to show, a histogram with more numbers than this groups them.
const MAX_BARS: usize = 40;
/// It then folds each tail that is less likely than this into one row.
const TAIL: f64 = 0.0005;

/// Results longer than this are put after their bars, where they can be read whole.
const LONG: usize = 40;

/// `top` is the number of results that was asked for, if one was.
pub(crate) fn show_odds(odds: &Odds, top: Option<usize>, reply: &mut Reply) {
    let histogram = odds.numbers.as_ref().filter(|_| top.is_none());
    let shown = |text: &str| {
        if text.is_empty() {
            "\\e".into()
        } else {
            clip(text, 2000).into()
        }
    };
    let listed = || {
        odds.outcomes
            .iter()
            .map(|outcome| (shown(&outcome.text), outcome.chance))
            .collect()
    };
    let mut bars: Vec<(String, Chance)> = histogram.map_or_else(listed, ranges);
    if histogram.is_none() && odds.numbers.is_some() {
        bars.sort_by_key(|(text, _)| text.parse::<i64>().ok());
    }
    let likeliest = bars.iter().map(|bar| bar.1).max().unwrap_or(Chance::ONE);
    let is_long = bars.iter().any(|bar| bar.0.chars().nth(LONG).is_some());
    let row = |text: Styled, figure: Styled, share: f64| match (is_long, &odds.numbers) {
        (true, _) => vec![Cell::Right(figure), Cell::Bar(share), Cell::Wrapped(text)],
        (_, Some(_)) => vec![Cell::Right(text), Cell::Right(figure), Cell::Bar(share)],
        _ => vec![Cell::Wide(text), Cell::Right(figure), Cell::Bar(share)],
    };
    let bar = |(text, chance): (String, Chance)| {
        row(
            text.into(),
            figure(chance, odds.basis),
            (chance / likeliest).to_f64(),
        )
    };
    let mut rows: Vec<_> = bars.into_iter().map(bar).collect();
    if histogram.is_none() && (odds.has_more || odds.rest > 0.0) {
        let label = Styled::new(
            Role::Faint,
            if odds.has_more {
                "all the rest"
            } else {
                "no result"
            },
        );
        let rest = match odds.rest {
            ..1e-12 => "almost 0%".into(),
            rest => figure(rest.min(1.0 - 1e-9).into(), odds.basis),
        };
        rows.push(row(label, rest, 0.0));
    }
    reply.table(rows);
    reply.prose(summary(odds));
    if odds.basis == Basis::Found {
        reply.remark(
            "these are the likeliest results found; proving that none is likelier would take too long",
        );
    }
    odds.warning
        .iter()
        .for_each(|warning| reply.report(warning.clone()));
}

fn figure(chance: Chance, basis: Basis) -> Styled {
    let share = chance.to_f64();
    match basis.error(share) {
        Some(error) => Styled::from(format!("≈ {}", percent(share)))
            .and(Role::Faint, format!(" ± {}", percent(error))),
        None => readable(chance).into(),
    }
}

fn summary(odds: &Odds) -> Styled {
    let mut line = match odds.basis {
        Basis::Sampled(runs) => Styled::new(
            Role::Warning,
            format!("estimated: sampled from {} runs", grouped(runs)),
        )
        .and(
            Role::Faint,
            ", since exact figures would pass the step limit; ± is the error at 95% confidence",
        ),
        _ => Styled::new(Role::Faint, "exact"),
    };
    let ways = match (&odds.ways, odds.ways.as_ref().and_then(Ways::digits)) {
        (_, Some(digits)) if digits == "1" => "1 way".into(),
        (_, Some(digits)) if digits.len() <= 45 => format!("{} ways", grouped(digits)),
        (_, Some(digits)) => {
            let leading = digits[..15].parse::<f64>().unwrap_or(1.0);
            format!(
                "about {} ways",
                scientific(leading.log10() + (digits.len() - 15) as f64)
            )
        }
        (Some(Ways::Infinite), _) => "infinitely many ways".into(),
        _ => "too many ways to count".into(),
    };
    line = line.and(Role::Faint, format!(" · {ways}"));
    let Some(Numbers { mean, .. }) = odds.numbers else {
        return line;
    };
    let digits = format!("{mean:.3}");
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    line.and(Role::Faint, " · ").and(
        Role::Strong,
        format!(
            "mean {}{digits}",
            if odds.basis.error(0.5).is_some() {
                "≈ "
            } else {
                ""
            }
        ),
    )
}

/// Every number if they are few. Else ranges of a round width, between the two tails.
fn ranges(numbers: &Numbers) -> Vec<(String, Chance)> {
    let each = &numbers.each[..];
    let total = |part: &[(i64, Chance)]| part.iter().map(|entry| entry.1).sum::<Chance>();
    let tail = |entries: &mut dyn Iterator<Item = &(i64, Chance)>| {
        let mut sum = 0.0;
        let count = entries.take_while(|entry| {
            sum += entry.1.to_f64();
            sum < TAIL
        });
        Some(count.count())
            .filter(|&count| count > 1 && each.len() > MAX_BARS)
            .unwrap_or(0)
    };
    let low = tail(&mut each.iter()).min(each.len() - 1);
    let high = (each.len() - tail(&mut each.iter().rev())).max(low + 1);
    let middle = &each[low..high];
    let span = i128::from(middle[middle.len() - 1].0) - i128::from(middle[0].0);
    let mut widths = (0..20).flat_map(|power| [1, 2, 5].map(|step| step * 10_i128.pow(power)));
    let width = widths
        .find(|width| span / width < 24)
        .filter(|_| middle.len() > MAX_BARS)
        .unwrap_or(1);
    // Ranges start at 1, as on a die.
    let range = |entry: &(i64, Chance)| (i128::from(entry.0) - 1).div_euclid(width);
    let label = |part: &[(i64, Chance)]| match (part[0].0, part[part.len() - 1].0) {
        (low, high) if low == high => low.to_string(),
        (low, high) => format!("{low} to {high}"),
    };
    let bars = middle
        .chunk_by(|one, next| range(one) == range(next))
        .map(|part| (label(part), total(part)));
    let below = (low > 0).then(|| (format!("up to {}", each[low - 1].0), total(&each[..low])));
    let above = each
        .get(high)
        .map(|first| (format!("{} or more", first.0), total(&each[high..])));
    below.into_iter().chain(bars).chain(above).collect()
}
