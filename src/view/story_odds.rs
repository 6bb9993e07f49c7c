//! How often a story's goals and strategies are used, and how often it runs out of goals.

use super::block::{Layout, faint, name};
use super::numbers::with_error;
use super::table::{Cell, Row};
use super::text::MAX_NAME_CHARS;
use crate::grammar::analysis::Basis;
use crate::session::reply::{Figure, Share, StoryOdds, Styled, UsageOdds};
use crate::source::Role;
use crate::source::wording::{clip, count, grouped, percent};

pub(super) fn report(odds: &StoryOdds, layout: &mut Layout<'_>) {
    let mut used = Vec::new();
    let mut unused = Vec::new();
    for goal in &odds.goals {
        let label = name(clip(&goal.usage.label, MAX_NAME_CHARS));
        if goal.usage.never {
            unused.push(unused_row(label, &goal.usage));
            continue;
        }
        used.push(used_row(label.clone(), &goal.usage));
        for strategy in &goal.strategies {
            let own = clip(&strategy.label, MAX_NAME_CHARS);
            if strategy.never {
                unused.push(unused_row(
                    label.clone().and(Role::Plain, format!(": {own}")),
                    strategy,
                ));
            } else if goal.strategies.len() > 1 {
                used.push(used_row(format!("  {own}").into(), strategy));
            }
        }
    }
    if !used.is_empty() {
        layout.prose(heading(
            "Used",
            "the share of tellings, and the times in a telling",
        ));
        layout.table(used);
    }
    if unused.is_empty() {
        layout.prose(Styled::new(Role::Strong, "Every goal and strategy is used"));
    } else {
        let margin = Basis::Sampled(odds.samples).error(0.0).unwrap_or_default();
        let about = format!("in under {} of tellings, if at all", percent(margin));
        layout.prose(heading("Never used", &about));
        layout.table(unused);
    }
    dead_ends(odds, layout);
    let tellings = count(odds.samples as usize, "telling");
    layout.prose(
        Styled::new(Role::Warning, format!("estimated: sampled from {tellings}"))
            .and(Role::Faint, "; ± is the error at 95% confidence"),
    );
}

fn dead_ends(odds: &StoryOdds, layout: &mut Layout<'_>) {
    let about = format!(
        "no goal is on offer, with fewer than {} played",
        grouped(odds.auto)
    );
    layout.prose(heading("Dead ends", &about));
    let row = |label: Styled, share| vec![Cell::Clipped(label), Cell::Right(figure(share))];
    let mut rows = vec![row("in all".into(), odds.dead_end)];
    for goal in odds.goals.iter().filter(|goal| goal.dead_end.p > 0.0) {
        let label = clip(&goal.usage.label, MAX_NAME_CHARS);
        rows.push(row(
            Styled::from("after ").and(Role::Name, label),
            goal.dead_end,
        ));
    }
    layout.table(rows);
}

fn heading(title: &str, about: &str) -> Styled {
    Styled::new(Role::Strong, title).and(Role::Faint, format!(" · {about}"))
}

fn figure(share: Share) -> Styled {
    with_error(Figure {
        chance: share.p.into(),
        error: Some(share.error),
    })
}

fn used_row(label: Styled, usage: &UsageOdds) -> Row {
    let times = Styled::from(format!("{:.2}", usage.mean));
    vec![
        Cell::Clipped(label),
        Cell::Right(figure(usage.share)),
        Cell::Right(times.and(Role::Faint, format!(" ± {:.2}", usage.mean_error))),
        Cell::Bar(usage.share.p),
    ]
}

fn unused_row(label: Styled, usage: &UsageOdds) -> Row {
    let place = format!("{}:{}", usage.file, usage.line);
    vec![Cell::Clipped(label), Cell::Left(faint(place))]
}
