//! A record of every attempt, in the order tried.

use super::{NO_CALL, Observer, Planner, Step};
use crate::source::wording::grouped;
use crate::story::outline::{Row, Tone, excerpt};
use crate::story::program::Goal;

/// An endless goal's trace ends here.
const MAX_LINES: usize = 5000;
/// Deeper subgoals are indented no further.
const DEEPEST: u32 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Success,
    Failure,
    Stopped,
}

struct Line {
    row: Row,
    outcome: Outcome,
    bindings: String,
}

#[derive(Default)]
pub(in crate::story) struct Trace {
    lines: Vec<Line>,
    left_out: u64,
    /// For each frame, the lines of its subgoal statement, goal and strategy. They read as failures
    /// until it gets to its end.
    headings: Vec<[Option<usize>; 3]>,
}

impl Trace {
    pub(in crate::story) fn into_rows(self) -> impl Iterator<Item = Row> {
        let rest = Row::at(1).with(
            Tone::Faint,
            format!("… and {} more lines", grouped(self.left_out)),
        );
        let rows = self.lines.into_iter().map(
            |Line {
                 row,
                 outcome,
                 bindings,
             }| {
                let row = match outcome {
                    Outcome::Success => row.with(Tone::Good, " (Success)"),
                    Outcome::Failure => row.with(Tone::Bad, " (Failure)"),
                    Outcome::Stopped => row.with(Tone::Bad, " (Stopped)"),
                };
                if bindings.is_empty() {
                    row
                } else {
                    row.with(Tone::Value, format!("  {bindings}"))
                }
            },
        );
        rows.chain((self.left_out > 0).then_some(rest))
    }

    fn headings(&mut self, frame: usize) -> &mut [Option<usize>; 3] {
        if self.headings.len() <= frame {
            self.headings.resize(frame + 1, [None; 3]);
        }
        &mut self.headings[frame]
    }

    fn settle(&mut self, frame: u32, outcome: Outcome) {
        for line in self
            .headings
            .get(frame as usize)
            .copied()
            .into_iter()
            .flatten()
            .flatten()
        {
            self.lines[line].outcome = outcome;
        }
    }
}

impl Planner<'_> {
    /// Adds a line, and if it is one of a frame's headings, remembers it as that.
    #[inline]
    fn trace(&mut self, heading: Option<(usize, usize)>, line: impl FnOnce(&Self) -> Line) {
        let Observer::Trace(trace) = &self.observer else {
            return;
        };
        let line = (trace.lines.len() < MAX_LINES).then(|| line(self));
        let Observer::Trace(trace) = &mut self.observer else {
            return;
        };
        let index = line.is_some().then_some(trace.lines.len());
        trace.left_out += u64::from(line.is_none());
        trace.lines.extend(line);
        if let Some((frame, which)) = heading.filter(|&(frame, _)| frame < MAX_LINES) {
            trace.headings(frame)[which] = index;
        }
    }

    pub(super) fn trace_goal(&mut self, goal: &Goal) {
        self.trace(Some((0, 1)), |_| heading(0, "Goal", &goal.label));
    }

    /// Comes before the frame is made. If this is not the first strategy tried, the last one's frame has gone.
    pub(super) fn trace_call(&mut self, step: Step, goal: &Goal, again: bool) {
        let Observer::Trace(trace) = &self.observer else {
            return;
        };
        let frame = self.frames.len();
        let goal_line = trace.headings.get(frame).and_then(|lines| lines[1]);
        if again && goal_line.is_some_and(|line| trace.lines[line].outcome == Outcome::Failure) {
            return;
        }
        self.trace(Some((frame, 0)), |planner| {
            planner.statement_line(step, again, Outcome::Failure)
        });
        self.trace(Some((frame, 1)), |planner| {
            heading(planner.indent(step) + 3, "Goal", &goal.label)
        });
    }

    pub(super) fn trace_strategy(&mut self) {
        self.trace(Some((self.at.frame as usize, 2)), |planner| {
            let strategy = planner.frame(planner.at).strategy;
            let bindings = planner.bindings(planner.at.frame, 0..strategy.declared.start);
            Line {
                bindings,
                ..heading(planner.indent(planner.at) + 1, "Strategy", &strategy.label)
            }
        });
    }

    pub(super) fn trace_success(&mut self, again: bool) {
        self.trace(None, |planner| {
            let bindings = planner.bindings(
                planner.at.frame,
                planner.statement(planner.at).binds.clone(),
            );
            Line {
                bindings,
                ..planner.statement_line(planner.at, again, Outcome::Success)
            }
        });
    }

    pub(super) fn trace_failure(&mut self) {
        self.trace(None, |planner| {
            planner.statement_line(planner.at, false, Outcome::Failure)
        });
    }

    pub(super) fn trace_return(&mut self) {
        if let Observer::Trace(trace) = &mut self.observer {
            trace.settle(self.at.frame, Outcome::Success);
        }
    }

    pub(super) fn trace_halt(&mut self) {
        let Observer::Trace(trace) = &mut self.observer else {
            return;
        };
        let mut frame = self.at.frame;
        loop {
            trace.settle(frame, Outcome::Stopped);
            match self.frames[frame as usize].call {
                NO_CALL => return,
                call => frame = self.trail[call as usize].frame,
            }
        }
    }

    fn indent(&self, step: Step) -> usize {
        3 * self.frame(step).depth.min(DEEPEST) as usize
    }

    fn statement_line(&self, step: Step, again: bool, outcome: Outcome) -> Line {
        let source = &self.frame(step).strategy.source;
        let span = self.statement(step).span;
        let file = if source.is(&self.frames[0].strategy.source) {
            String::new()
        } else {
            format!(" of {}", source.name())
        };
        let place = format!(
            "{} {}{file}: ",
            if again { "back to line" } else { "line" },
            source.line_number(span.start)
        );
        let row = Row::at(self.indent(step) + 2)
            .with(Tone::Faint, place)
            .with(Tone::Plain, excerpt(source, span));
        Line {
            row,
            outcome,
            bindings: String::new(),
        }
    }
}

fn heading(depth: usize, word: &str, label: &str) -> Line {
    let row = Row::at(depth)
        .with(Tone::Plain, format!("{word} "))
        .with(Tone::Name, format!("\"{label}\""));
    Line {
        row,
        outcome: Outcome::Failure,
        bindings: String::new(),
    }
}
