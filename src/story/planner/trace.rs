//! A record of every attempt, in the order tried.

use serde::Serialize;

use super::{NO_CALL, Observer, Planner, Step};
use crate::story::describe::excerpt;
use crate::story::program::Goal;
use crate::story::state::WorldState;

/// An endless goal's trace ends here.
const MAX_ATTEMPTS: usize = 5000;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TraceEntry {
    World(WorldState),
    Attempts(Attempts),
}

/// Those of one plan.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Attempts {
    pub(crate) attempts: Vec<Attempt>,
    pub(crate) left_out: u64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Attempt {
    /// Of the goal that it is, or is part of. The goal that was chosen has 0.
    pub(crate) depth: usize,
    pub(crate) subject: Subject,
    pub(crate) outcome: AttemptOutcome,
    pub(crate) bindings: String,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Subject {
    Goal {
        label: String,
    },
    Strategy {
        label: String,
    },
    Statement {
        text: String,
        line: usize,
        /// Its file, unless that is the chosen goal's.
        other_file: Option<String>,
        /// Whether the planner has backed up to it.
        is_retry: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AttemptOutcome {
    Success,
    Failure,
    Stopped,
}

impl Attempt {
    /// It counts as a failure until it is known to be anything else.
    fn begun(depth: u32, subject: Subject) -> Self {
        Self {
            depth: depth as usize,
            subject,
            outcome: AttemptOutcome::Failure,
            bindings: String::new(),
        }
    }
}

/// How the planner has come to a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visit {
    First,
    /// By backing up to it.
    Retry,
}

/// The indices of the attempts that end as one frame does.
#[derive(Clone, Copy, Default)]
struct FrameAttempts {
    call: Option<usize>,
    goal: Option<usize>,
    strategy: Option<usize>,
}

#[derive(Default)]
pub(in crate::story) struct Trace {
    record: Attempts,
    frames: Vec<FrameAttempts>,
}

impl Trace {
    pub(in crate::story) fn into_entry(self) -> TraceEntry {
        TraceEntry::Attempts(self.record)
    }

    fn conclude(&mut self, frame: u32, outcome: AttemptOutcome) {
        let Some(frame) = self.frames.get(frame as usize) else {
            return;
        };
        for index in [frame.call, frame.goal, frame.strategy]
            .into_iter()
            .flatten()
        {
            self.record.attempts[index].outcome = outcome;
        }
    }
}

impl Planner<'_> {
    /// Adds an attempt if there is a trace with room for it, and gives its index.
    #[inline]
    fn trace(&mut self, attempt: impl FnOnce(&Self) -> Attempt) -> Option<usize> {
        let record = &mut self.tracing()?.record;
        let index = record.attempts.len();
        if index >= MAX_ATTEMPTS {
            record.left_out += 1;
            return None;
        }
        let attempt = attempt(self);
        self.tracing()?.record.attempts.push(attempt);
        Some(index)
    }

    #[inline]
    fn tracing(&mut self) -> Option<&mut Trace> {
        match &mut self.observer {
            Observer::Trace(trace) => Some(trace),
            _ => None,
        }
    }

    #[inline]
    fn traced_frame(&mut self, frame: usize) -> Option<&mut FrameAttempts> {
        let trace = self.tracing().filter(|_| frame < MAX_ATTEMPTS)?;
        if trace.frames.len() <= frame {
            trace.frames.resize(frame + 1, FrameAttempts::default());
        }
        Some(&mut trace.frames[frame])
    }

    pub(super) fn trace_goal(&mut self, goal: &Goal) {
        let index = self.trace(|_| goal_attempt(0, goal));
        if let Some(frame) = self.traced_frame(0) {
            frame.goal = index;
        }
    }

    /// Comes before the frame is made. If this is not the first strategy tried, the last one's frame has gone.
    pub(super) fn trace_call(&mut self, step: Step, goal: &Goal, visit: Visit) {
        let Observer::Trace(trace) = &self.observer else {
            return;
        };
        let frame = self.frames.len();
        let earlier = trace.frames.get(frame).and_then(|frame| frame.goal);
        let is_open =
            |index: usize| trace.record.attempts[index].outcome == AttemptOutcome::Failure;
        if visit == Visit::Retry && earlier.is_some_and(is_open) {
            return;
        }
        let call = self.trace(|planner| planner.statement_attempt(step, visit));
        let goal = self.trace(|planner| goal_attempt(planner.frame(step).depth + 1, goal));
        if let Some(frame) = self.traced_frame(frame) {
            frame.call = call;
            frame.goal = goal;
        }
    }

    pub(super) fn trace_strategy(&mut self) {
        let index = self.trace(|planner| {
            let frame = planner.frame(planner.at);
            let label = frame.strategy.label.clone();
            Attempt {
                bindings: planner.bindings(planner.at.frame, 0..frame.strategy.declared.start),
                ..Attempt::begun(frame.depth, Subject::Strategy { label })
            }
        });
        if let Some(frame) = self.traced_frame(self.at.frame as usize) {
            frame.strategy = index;
        }
    }

    pub(super) fn trace_success(&mut self, visit: Visit) {
        self.trace(|planner| {
            let bound = planner.statement(planner.at).binds.clone();
            Attempt {
                outcome: AttemptOutcome::Success,
                bindings: planner.bindings(planner.at.frame, bound),
                ..planner.statement_attempt(planner.at, visit)
            }
        });
    }

    pub(super) fn trace_failure(&mut self) {
        self.trace(|planner| planner.statement_attempt(planner.at, Visit::First));
    }

    pub(super) fn trace_return(&mut self) {
        if let Observer::Trace(trace) = &mut self.observer {
            trace.conclude(self.at.frame, AttemptOutcome::Success);
        }
    }

    pub(super) fn trace_halt(&mut self) {
        let Observer::Trace(trace) = &mut self.observer else {
            return;
        };
        let mut frame = self.at.frame;
        loop {
            trace.conclude(frame, AttemptOutcome::Stopped);
            match self.frames[frame as usize].call {
                NO_CALL => return,
                call => frame = self.trail[call as usize].frame,
            }
        }
    }

    fn statement_attempt(&self, step: Step, visit: Visit) -> Attempt {
        let frame = self.frame(step);
        let source = &frame.strategy.source;
        let span = self.statement(step).span;
        let is_elsewhere = !source.is(&self.frames[0].strategy.source);
        let statement = Subject::Statement {
            text: excerpt(source, span),
            line: source.line_number(span.start),
            other_file: is_elsewhere.then(|| source.name().to_owned()),
            is_retry: visit == Visit::Retry,
        };
        Attempt::begun(frame.depth, statement)
    }
}

fn goal_attempt(depth: u32, goal: &Goal) -> Attempt {
    let label = goal.label.clone();
    Attempt::begun(depth, Subject::Goal { label })
}
