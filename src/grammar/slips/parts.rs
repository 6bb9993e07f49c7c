//! Walks the parts of a text, and hands each to the checks for its kind.

use super::site::Site;
use super::{brackets, dice, habits, items, selections, tests_in_brackets};
use crate::grammar::syntax::{Item, Opening, Operator, Part, Selector, Take};
use crate::source::Span;

/// A statement's text, searched once as a whole so that most of its literals need not be.
#[derive(Clone, Copy)]
pub(super) struct Scanned<'a> {
    text: &'a str,
    has_marker: bool,
}

impl<'a> Scanned<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            has_marker: habits::is_suspect(text),
        }
    }
}

pub(super) fn are_suspect_in(items: &[Item], scanned: Scanned<'_>) -> bool {
    items.iter().any(|item| are_suspect(&item.parts, scanned))
}

pub(super) fn are_suspect(parts: &[Part], scanned: Scanned<'_>) -> bool {
    let text = scanned.text;
    parts.iter().any(|part| match part {
        Part::Literal(span) => scanned.has_marker && habits::is_suspect(span.of(text)),
        Part::Escape(..) | Part::Plain(_, Take::Pick) => false,
        Part::Plain(span, Take::Draw) => {
            let name = span.inside().of(text);
            name.len() == 1 || name.contains(|c: char| c.is_ascii_digit())
        }
        Part::Dice(span, _) => dice::is_suspect(span.inside().inside().of(text)),
        Part::Choice(span, list) => {
            tests_in_brackets::is_suspect(span.of(text))
                || items::are_suspect(list, text)
                || are_suspect_in(&list.items, scanned)
        }
        Part::Reference(_, reference) => {
            !reference.name.is_literal()
                || !reference.parameters.is_empty()
                || matches!(reference.selector, Selector::Row(_))
        }
        _ => true,
    })
}

pub(super) fn find_in_line(site: &mut Site<'_, '_>, line: &Item) {
    find(site, &line.parts);
}

/// Only an item may start with guards.
pub(super) fn find_in_item(site: &mut Site<'_, '_>, item: &Item) {
    let opening = Opening::of(&item.parts, site.text());
    find(site, opening.map_or(&item.parts, |opening| opening.rest));
}

/// Recurses no deeper than brackets may nest.
fn find(site: &mut Site<'_, '_>, parts: &[Part]) {
    let is_literal = |part: &Part| matches!(part, Part::Literal(_));
    for run in parts.chunk_by(|one, next| is_literal(one) && is_literal(next)) {
        let span = run[0].span().to(run[run.len() - 1].span());
        match &run[0] {
            Part::Literal(_) => habits::find_in_literal(site, span),
            Part::Plain(_, Take::Draw) => _ = habits::find_in_braces(site, span),
            Part::Dice(_, parts) => dice::find(site, span, parts),
            Part::Prose(_) | Part::Condition(..) => find_in_printed(site, span),
            Part::Reference(_, reference) if brackets::names_nothing(site, reference) => {
                find_in_printed(site, span);
            }
            Part::Reference(_, reference) => {
                brackets::find_doubled(site, span, reference);
                items::find_row_by_weight(site, span, reference);
                for parameter in &reference.parameters {
                    find(site, &parameter.value.parts);
                }
            }
            Part::Choice(..) if tests_in_brackets::find(site, span) => {}
            Part::Choice(_, list) => {
                items::find(site, list, None);
                for item in &list.items {
                    find_in_item(site, item);
                }
            }
            Part::Assignment(_, assignment) => {
                if let (Operator::Select, Some(name)) = (assignment.operator, assignment.name_span)
                {
                    selections::find(site, assignment, site.locate(name));
                }
                items::find(site, &assignment.list, None);
                for item in &assignment.list.items {
                    find_in_item(site, item);
                }
            }
            Part::Conditional(_, conditional) => {
                tests_in_brackets::find_in_conditional(site, conditional);
                let branches = conditional.branches.iter().map(|branch| &branch.text);
                for text in branches.chain(&conditional.otherwise) {
                    find(site, &text.parts);
                }
            }
            Part::Quoted(_, quoted) => find(site, &quoted.text.parts),
            Part::Escape(..)
            | Part::Plain(_, Take::Pick)
            | Part::Symbol(..)
            | Part::Push(..)
            | Part::Pop(..)
            | Part::Silent(..) => {}
        }
    }
}

fn find_in_printed(site: &mut Site<'_, '_>, span: Span) {
    let is_named = match span.of(site.text()).as_bytes() {
        [b'{', .., b'}'] => habits::find_in_braces(site, span),
        [b'(', .., b')'] => tests_in_brackets::find(site, span) || dice::find_sum(site, span),
        _ => true,
    };
    if !is_named {
        brackets::find(site, span);
    }
}
