//! Procedures, their rules, and the turns of `:step`.

use super::block::{Layout, faint, name};
use super::files::origin;
use super::lists::MAX_CANDIDATES;
use super::table::{Cell, Row};
use super::text::MAX_ITEM_CHARS;
use crate::session::reply::{Item, ProcedureDetail, ProcedureSummary, RuleStep, Styled, WordRule};
use crate::source::Role;
use crate::source::wording::{clip, grouped, percent};

pub(super) fn summaries(procedures: &[ProcedureSummary], layout: &mut Layout<'_>) {
    layout.table(procedures.iter().map(|procedure| {
        vec![
            Cell::Left(name(&procedure.name)),
            Cell::Clipped(Styled::from(&procedure.contents)),
            Cell::Left(faint(origin(&procedure.origin))),
        ]
    }));
}

pub(super) fn detail(detail: &ProcedureDetail, layout: &mut Layout<'_>) {
    let procedure = &detail.procedure;
    let about = format!(" · {} · {}", procedure.contents, origin(&procedure.origin));
    layout.line(name(&procedure.name).and(Role::Faint, about));
    layout.table(detail.lines.iter().map(source_row));
}

pub(super) fn word_rule(rule: &WordRule, layout: &mut Layout<'_>) {
    let about = format!(" · in {} · {}", rule.procedure, origin(&rule.origin));
    layout.line(name(&rule.word).and(Role::Faint, about));
    layout.table([source_row(&rule.rule)]);
    layout.table(rule.items.iter().map(item_row));
}

pub(super) fn step(step: &RuleStep, layout: &mut Layout<'_>) {
    layout.prose(&step.words);
    layout.line(faint(format!("  pass {} · ", step.pass)).followed_by(step.rule.clone()));
    let shown = step.candidates.iter().take(MAX_CANDIDATES);
    let mut rows: Vec<Row> = shown.map(item_row).collect();
    let more = step.candidates.len() - rows.len();
    if more > 0 {
        rows.push(vec![
            Cell::Right("…".into()),
            Cell::Clipped(faint(format!("and {} more", grouped(more)))),
        ]);
    }
    layout.table(rows);
}

fn source_row(line: &Styled) -> Row {
    vec![Cell::Wrapped(line.clone())]
}

fn item_row(item: &Item) -> Row {
    vec![
        Cell::Right(Styled::new(Role::Number, format!("  {}", item.number))),
        Cell::Clipped(clip(&item.text, MAX_ITEM_CHARS).into()),
        Cell::Right(faint(percent(item.chance))),
    ]
}
