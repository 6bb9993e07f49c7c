//! What `--trace` shows of a story: each state, and every attempt of the planner.

use super::block::{Layout, indent};
use super::world;
use crate::session::reply::Styled;
use crate::source::Role;
use crate::source::wording::grouped;
use crate::story::{Attempt, AttemptOutcome, Attempts, Subject, TraceEntry};

/// Deeper subgoals are indented no further.
const MAX_DEPTH: usize = 20;
/// A goal, its strategy and the strategy's statements each take a level.
const LEVELS_PER_GOAL: usize = 3;

pub(super) fn entry(entry: &TraceEntry, layout: &mut Layout<'_>) {
    let lines = match entry {
        TraceEntry::World(state) => world::lines(state),
        TraceEntry::Attempts(attempts) => attempt_lines(attempts),
    };
    for line in lines {
        layout.remark(line);
    }
    layout.remark(Styled::default());
}

fn attempt_lines(Attempts { attempts, left_out }: &Attempts) -> Vec<Styled> {
    let mut lines: Vec<Styled> = attempts.iter().map(attempt_line).collect();
    if *left_out > 0 {
        let more = format!("… and {} more lines", grouped(left_out));
        lines.push(indent(1).and(Role::Faint, more));
    }
    lines
}

fn attempt_line(attempt: &Attempt) -> Styled {
    let level = LEVELS_PER_GOAL * attempt.depth.min(MAX_DEPTH);
    let heading = |level: usize, word: &str, label: &str| {
        indent(level)
            .and(Role::Plain, word)
            .and(Role::Name, format!("\"{label}\""))
    };
    let line = match &attempt.subject {
        Subject::Goal { label } => {
            // A subgoal stays under the statement that calls it, even where indenting has stopped.
            let level = LEVELS_PER_GOAL * attempt.depth.min(MAX_DEPTH + 1);
            heading(level, "Goal ", label)
        }
        Subject::Strategy { label } => heading(level + 1, "Strategy ", label),
        Subject::Statement {
            text,
            line,
            other_file,
            is_retry,
        } => {
            let back = if *is_retry { "back to " } else { "" };
            let place = match other_file {
                Some(file) => format!("{back}line {line} of {file}: "),
                None => format!("{back}line {line}: "),
            };
            indent(level + 2)
                .and(Role::Faint, place)
                .and(Role::Plain, text)
        }
    };
    let line = match attempt.outcome {
        AttemptOutcome::Success => line.and(Role::Success, " (Success)"),
        AttemptOutcome::Failure => line.and(Role::Undefined, " (Failure)"),
        AttemptOutcome::Stopped => line.and(Role::Undefined, " (Stopped)"),
    };
    if attempt.bindings.is_empty() {
        line
    } else {
        line.and(Role::Literal, format!("  {}", attempt.bindings))
    }
}
