//! A story's scenes and menus, the plan of a scene, and why a goal is or is not on offer.

use super::block::{Layout, faint, name};
use super::table::Cell;
use super::tree::{Roots, guides};
use crate::session::reply::{Menu, Scene, Styled};
use crate::source::Role;
use crate::source::wording::count;
use crate::story::{GoalReasons, StrategyReason, Tree, Verdict};

/// On a narrower terminal, a plan leaves out its strategies' places.
const MIN_COLUMNS_FOR_PLACES: usize = 80;

/// A blank line, for a reader's eyes only.
pub(super) fn gap(layout: &mut Layout<'_>) {
    if layout.output.is_terminal() {
        layout.line("");
    }
}

pub(super) fn title(title: &str, layout: &mut Layout<'_>) {
    if layout.output.is_terminal() {
        layout.prose(Styled::from("\n").and(Role::Strong, title));
    }
}

pub(super) fn scene(scene: &Scene, layout: &mut Layout<'_>) {
    gap(layout);
    layout.result(scene.text.clone());
}

pub(super) fn recap(earlier: &Scene, layout: &mut Layout<'_>) {
    if layout.output.is_terminal() {
        scene(earlier, layout);
    }
}

/// Off a terminal it is a hint, and keeps out of the narration's way.
pub(super) fn menu(menu: &Menu, layout: &mut Layout<'_>) {
    if layout.output.is_terminal() {
        return goals(menu, layout);
    }
    for (number, label) in (1..).zip(&menu.goals) {
        layout.remark(faint(format!("  {number}  {label}")));
    }
}

pub(super) fn goals(menu: &Menu, layout: &mut Layout<'_>) {
    if let Some(ending) = menu.ending {
        return layout.remark(faint(ending));
    }
    layout.table((1_usize..).zip(&menu.goals).map(|(number, label)| {
        vec![
            Cell::Right(Styled::new(Role::Number, number.to_string())),
            Cell::Wrapped(label.into()),
        ]
    }));
}

pub(super) fn plan(tree: &Tree, layout: &mut Layout<'_>) {
    let columns = layout.output.columns;
    let has_room = columns.is_none_or(|columns| columns >= MIN_COLUMNS_FOR_PLACES);
    let guides = guides(tree.branches.iter().map(|branch| branch.depth), Roots::Bare);
    layout.table(tree.branches.iter().zip(guides).map(|(branch, guide)| {
        vec![
            Cell::Left(faint(guide).and(Role::Name, &branch.goal)),
            Cell::Clipped(Styled::from(&branch.strategy)),
            Cell::Left(faint(if has_room { &branch.place } else { "" })),
            Cell::Wrapped(Styled::new(Role::Literal, &branch.bindings)),
        ]
    }));
    if tree.left_out > 0 {
        layout.remark(faint(format!("and {}", count(tree.left_out, "more goal"))));
    }
}

// Each sentence below is a table by itself, so that it wraps under its own start.

pub(super) fn reasons(goals: &[GoalReasons], layout: &mut Layout<'_>) {
    for goal in goals {
        let label = name(&goal.label);
        layout.prose(if goal.is_offered {
            label.and(Role::Success, " is on offer")
        } else {
            label.and(Role::Undefined, " is not on offer")
        });
        if goal.strategies.is_empty() {
            layout.table([vec![Cell::Wrapped("it has no strategies".into())]]);
        }
        for strategy in &goal.strategies {
            strategy_reason(strategy, layout);
        }
    }
}

fn strategy_reason(strategy: &StrategyReason, layout: &mut Layout<'_>) {
    let label = name(&strategy.label);
    let mut details = Vec::new();
    let heading = match &strategy.verdict {
        Verdict::Works => label.and(Role::Success, " can succeed"),
        Verdict::Stopped { cause } => {
            details.push(cause.into());
            label.and(Role::Undefined, " does not finish")
        }
        Verdict::Fails { statements, cause } => {
            for statement in statements {
                let place = faint(format!("{}  ", statement.place));
                details.push(place.and(Role::Plain, &statement.text));
            }
            details.push(Styled::new(Role::Literal, cause));
            label.and(Role::Undefined, " fails")
        }
    };
    layout.table([vec![Cell::Wrapped(heading)]]);
    for detail in details {
        layout.table([vec![Cell::Left(" ".into()), Cell::Wrapped(detail)]]);
    }
}
