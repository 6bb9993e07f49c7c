//! The lines that join a tree's rows, and the tree of a roll's choices.

use super::block::{Layout, faint};
use super::files::location;
use super::table::{Cell, Row};
use super::text::{MAX_EXCERPT_CHARS, MAX_NAME_CHARS};
use crate::session::reply::{Choice, ChoiceKind, ChoiceTree, Lock, LockSummary, Styled, TreeRow};
use crate::source::Role;
use crate::source::wording::{clip, grouped, percent};

/// Deeper rows are drawn at this depth.
const MAX_DEPTH: usize = 16;
const MAX_RESULT_BYTES: usize = 800;
const MAX_IN_PLACE_CHARS: usize = 32;
const MAX_REWRITE_CHARS: usize = 24;

/// Whether lines lead to the rows at depth 0.
#[derive(Clone, Copy)]
pub(super) enum Roots {
    Joined,
    Bare,
}

/// The lines that lead to each row, given the rows' depths in reading order.
pub(super) fn guides(depths: impl DoubleEndedIterator<Item = usize>, roots: Roots) -> Vec<String> {
    let first_level = match roots {
        Roots::Joined => 0,
        Roots::Bare => 1,
    };
    // Going upwards: whether, at each level, a later row hangs from the same parent.
    let mut continues = Vec::new();
    let mut guides = Vec::new();
    for depth in depths.rev() {
        let depth = depth.min(MAX_DEPTH);
        continues.resize(depth + 1, false);
        let line = |level: usize| match (level == depth, continues[level]) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
        guides.push((first_level..=depth).map(line).collect());
        continues[depth] = true;
    }
    guides.reverse();
    guides
}

pub(super) fn choices(tree: &ChoiceTree, layout: &mut Layout<'_>) {
    if let Some(result) = &tree.result {
        let (shown, rest) = result.split_at(result.floor_char_boundary(MAX_RESULT_BYTES));
        let ellipsis = if rest.is_empty() { "" } else { "…" };
        layout.prose(Styled::new(Role::Strong, shown).and(Role::Faint, ellipsis));
    }
    let guides = guides(tree.rows.iter().map(TreeRow::depth), Roots::Joined);
    layout.table(tree.rows.iter().zip(guides).map(|(row, guide)| match row {
        TreeRow::Choice { choice, text, .. } => choice_row(choice, text, guide),
        TreeRow::Omitted { first, count, .. } => vec![
            Cell::Clipped(faint(format!("{guide}… {} more", grouped(count)))),
            Cell::Clipped(Styled::new(Role::Keyword, format!(":tree {first}"))),
        ],
    }));
}

pub(super) fn locks(locks: &[LockSummary], layout: &mut Layout<'_>) {
    layout.table(locks.iter().map(|lock| {
        let number = lock.number.as_ref().map(ToString::to_string);
        vec![
            Cell::Left(Styled::new(Role::Number, number.unwrap_or_default())),
            Cell::Left(Styled::new(Role::Name, clip(&lock.label, MAX_NAME_CHARS))),
            Cell::Clipped(clip(&lock.text, MAX_EXCERPT_CHARS).into()),
        ]
    }));
}

fn choice_row(choice: &Choice, text: &str, guide: String) -> Row {
    let label = match choice.kind {
        ChoiceKind::Pick | ChoiceKind::Reading => {
            format!("({})", clip(&choice.label, MAX_NAME_CHARS))
        }
        ChoiceKind::Draw => format!("{{{}}}", clip(&choice.label, MAX_NAME_CHARS)),
        ChoiceKind::InPlace => clip(&choice.label, MAX_IN_PLACE_CHARS).into(),
        ChoiceKind::Rewrite => clip(&choice.label, MAX_REWRITE_CHARS).into(),
    };
    let head = faint(guide)
        .and(Role::Number, format!("{} ", choice.number))
        .and(Role::Name, label);
    let head = match choice.lock {
        Some(Lock::Locked) => head.and(Role::Success, " [locked]"),
        Some(Lock::Held) => head.and(Role::Faint, " [kept]"),
        None => head,
    };
    let item = choice.item;
    let taken = item.map(|item| format!("{}/{}", item.number, item.of));
    // A rule's items are all as likely, so their number says it all.
    let weighted = item.filter(|_| choice.kind != ChoiceKind::Rewrite);
    let chance = weighted.map(|item| percent(item.chance));
    let place = choice.location.as_ref().map_or("prompt".into(), location);
    vec![
        Cell::Left(head),
        Cell::Clipped(clip(text, MAX_EXCERPT_CHARS).into()),
        Cell::Right(faint(taken.unwrap_or_default())),
        Cell::Right(faint(chance.unwrap_or_default())),
        Cell::Left(faint(place)),
    ]
}
