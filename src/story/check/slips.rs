//! Warns of `+=` on a number, which makes a set of two numbers and no sum.

use foldhash::HashSet;

use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Mend, Severity};
use crate::story::evaluate::span_of;
use crate::story::program::{Action, Code, Op, Statement, Story, Strategy};
use crate::story::symbols::Symbol;
use crate::story::syntax::{Binary, Update};

fn attribute(code: &Code) -> Option<Symbol> {
    match code.last()?.term {
        Op::Attribute(attribute) | Op::Link(_, attribute) => Some(attribute),
        _ => None,
    }
}

fn is_number(code: &Code, statement: &Statement) -> bool {
    code.last().is_some_and(|node| match &node.term {
        Op::Constant(value) => value.number().is_some(),
        Op::Rolled(roll) => statement.rolls[*roll as usize].is_dice,
        Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide) => true,
        _ => false,
    })
}

/// Looks at `strategies`, knowing the whole story. A declared type has an error of its own for this.
pub(super) fn warn<'a>(
    story: &'a Story,
    strategies: impl Iterator<Item = &'a Strategy>,
    diagnostics: &mut Diagnostics,
) {
    let mut updates = strategies
        .flat_map(|strategy| strategy.statements.iter().map(move |statement| (strategy, statement)))
        .filter(|(_, statement)| {
            matches!(statement.action, Action::Assign { update, .. } if update != Update::Set)
        })
        .peekable();
    if updates.peek().is_none() {
        return;
    }
    let numbers = number_attributes(story);
    for (strategy, statement) in updates {
        let Action::Assign {
            target,
            update,
            value,
        } = &statement.action
        else {
            continue;
        };
        let holds_number =
            |code: &Code| attribute(code).is_some_and(|name| numbers.contains(&name));
        let is_reported = diagnostics
            .errors()
            .filter_map(Diagnostic::place)
            .any(|place| place.source.is(&strategy.source) && statement.span.contains(place.span));
        if holds_number(target)
            && (is_number(value, statement) || holds_number(value))
            && !is_reported
        {
            diagnostics.push_with(Severity::Warning, || {
                set_of_numbers(strategy, statement, *update, value)
            });
        }
    }
}

/// The attributes that `:=` gives numbers, and never a set.
fn number_attributes(story: &Story) -> HashSet<Symbol> {
    let mut numbers = HashSet::default();
    let mut sets = HashSet::default();
    for statement in story.strategies().flat_map(|strategy| &strategy.statements) {
        if let Action::Assign {
            target,
            update: Update::Set,
            value,
        } = &statement.action
        {
            if is_number(value, statement) {
                numbers.extend(attribute(target));
            } else if value
                .last()
                .is_some_and(|node| node.term == Op::Binary(Binary::Union))
            {
                sets.extend(attribute(target));
            }
        }
    }
    &numbers - &sets
}

fn set_of_numbers(
    strategy: &Strategy,
    statement: &Statement,
    update: Update,
    value: &Code,
) -> Diagnostic {
    let source = &strategy.source;
    let written = statement.span.of(source.text());
    let (operator, sign, outcome) = match update {
        Update::Remove => (
            "-=",
            "-",
            "so this takes a member out, and subtracts nothing",
        ),
        Update::Add | Update::Set => ("+=", "+", "so this makes a set of two numbers"),
    };
    let (target, amount) = written.split_once(operator).unwrap_or((written, ""));
    let target = target.trim();
    let amount = amount.trim();
    let is_one_term = span_of(value).of(source.text()).split(' ').count() == 1;
    let amount = if is_one_term {
        amount.into()
    } else {
        format!("({amount})")
    };
    let message = format!(
        "`{operator}` changes a set, and {} is a number",
        quoted(target)
    );
    let warning =
        Diagnostic::warning("set-of-numbers", message).at(source.place(statement.span), outcome);
    let mend = Mend::of(source).replace(
        statement.span,
        format!("{target} := {target} {sign} {amount}"),
    );
    let warning = mend.fix_showing(warning, "to count, write");
    warning.hint("for a set of numbers, write `:=` with `union` or `difference`")
}
