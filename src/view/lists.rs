//! Lists, their items and pools, and the stops of `:step`.

use super::block::{Layout, faint, name};
use super::files::origin;
use super::table::{Cell, Row};
use super::text::{MAX_EXCERPT_CHARS, MAX_ITEM_CHARS};
use crate::session::reply::{
    Item, ListDetail, ListKind, ListStep, ListSummary, Pool, StepQuestion, Styled,
};
use crate::source::Role;
use crate::source::wording::{clip, count, grouped, percent};

/// How many candidates a stop of `:step` lists.
pub(super) const MAX_CANDIDATES: usize = 20;
const MAX_POOL_ITEMS: usize = 100;
const MAX_VALUE_CHARS: usize = 30;
/// A full bar stands for at least this chance, so that unlikely items look unlikely.
const MIN_FULL_BAR: f64 = 0.5;

pub(super) fn summaries(lists: &[ListSummary], layout: &mut Layout<'_>) {
    for group in lists.chunk_by(|one, next| one.group == next.group) {
        if let Some(file) = &group[0].group {
            layout.line(Styled::new(Role::Strong, file));
        }
        layout.table(group.iter().map(summary));
    }
}

fn summary(list: &ListSummary) -> Row {
    let contents = match &list.value {
        Some(value) => format!("= {}", clip(value, MAX_VALUE_CHARS)),
        None => size(list),
    };
    vec![
        Cell::Left(name(&list.name)),
        Cell::Left(kind(&list.kind).into()),
        Cell::Clipped(contents.into()),
        Cell::Left(faint(origin(&list.origin))),
    ]
}

pub(super) fn detail(ListDetail { list, items }: &ListDetail, layout: &mut Layout<'_>) {
    let kind = match &list.kind {
        ListKind::List => String::new(),
        other => format!(" · {}", kind(other)),
    };
    let about = format!("{kind} · {} · {}", size(list), origin(&list.origin));
    layout.line(name(&list.name).and(Role::Faint, about));
    layout.table(item_rows(items));
}

pub(super) fn pools(pools: &[Pool], layout: &mut Layout<'_>) {
    layout.table(pools.iter().map(|Pool { list, left }| {
        let listed = left.iter().take(MAX_POOL_ITEMS);
        let mut shown: Vec<_> = listed.map(|item| clip(item, MAX_EXCERPT_CHARS)).collect();
        if list.size - list.drawn > shown.len() {
            shown.push("…".into());
        }
        vec![
            Cell::Left(name(&list.name)),
            Cell::Right(size(list).into()),
            Cell::Wrapped(faint(shown.join(" | "))),
        ]
    }));
}

pub(super) fn step(step: &ListStep, layout: &mut Layout<'_>) {
    let text = Styled::from(&step.before)
        .and(Role::Changed, &step.at_hand)
        .and(Role::Plain, &step.after);
    layout.prose(text);
    match &step.question {
        StepQuestion::Dice { totals } => {
            let about = format!(" · {totals}; a number sets the total");
            layout.line(name("dice").and(Role::Faint, about));
        }
        StepQuestion::Item {
            list,
            count: total,
            candidates,
        } => {
            let mut title = name(list.as_deref().unwrap_or("in place"))
                .and(Role::Faint, format!(" · {}", count(*total, "candidate")));
            let shown = candidates.len().min(MAX_CANDIDATES);
            if *total > shown {
                let more = format!(", of which the first {shown}; `:show` lists all");
                title = title.and(Role::Faint, more);
            }
            layout.line(title);
            layout.table(item_rows(&candidates[..shown]));
        }
    }
}

fn kind(kind: &ListKind) -> String {
    match kind {
        ListKind::List => "list".into(),
        ListKind::Rolled => "rolled list".into(),
        ListKind::Selection => "selection".into(),
        ListKind::Table { die } => format!("{die} table"),
    }
}

/// `4 items`, or `2 of 4 left`.
fn size(list: &ListSummary) -> String {
    if list.drawn == 0 {
        return count(list.size, "item");
    }
    let left = list.size - list.drawn;
    format!("{} of {} left", grouped(left), grouped(list.size))
}

/// Rows of number, faces or weight, item, chance and bar.
fn item_rows(items: &[Item]) -> impl Iterator<Item = Row> {
    let is_weighted = items.iter().any(|item| item.weight != 1);
    let chances = items.iter().map(|item| item.chance);
    let full_bar = chances.fold(MIN_FULL_BAR, f64::max);
    items.iter().map(move |item| {
        let weight = match &item.faces {
            Some(faces) => faces.clone(),
            None if is_weighted => format!("×{}", item.weight),
            None => String::new(),
        };
        let (role, chance) = if item.is_drawn {
            (Role::Faint, "drawn".into())
        } else {
            (Role::Plain, percent(item.chance))
        };
        vec![
            Cell::Right(Styled::new(Role::Number, item.number.to_string())),
            Cell::Right(faint(weight)),
            Cell::Clipped(Styled::new(role, clip(&item.text, MAX_ITEM_CHARS))),
            Cell::Right(Styled::new(role, chance)),
            Cell::Bar(item.chance / full_bar),
        ]
    })
}
