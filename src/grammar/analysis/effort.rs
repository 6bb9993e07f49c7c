//! Counts the work of one analysis against the step limit.

use crate::source::limits::{Limits, Stop};

/// However high the step limit is raised, this many steps would fill the memory.
const MAX_STEPS: u64 = 100_000_000;

/// A step is about 50 ns and 30 bytes, which keeps the default limit well inside 2 s and 512 MiB.
pub(super) struct Effort<'a> {
    limits: &'a Limits,
    whole: u64,
    left: u64,
}

impl<'a> Effort<'a> {
    pub(super) fn new(limits: &'a Limits) -> Self {
        Self::of(limits.max_steps, limits)
    }

    /// For work that has an allowance of its own, and only heeds Ctrl-C.
    pub(super) fn of(steps: u64, limits: &'a Limits) -> Self {
        let whole = steps.min(MAX_STEPS);
        Self {
            limits,
            whole,
            left: whole,
        }
    }

    /// For work whose steps take `times` as long as usual.
    pub(super) fn slow_down(&mut self, times: u64) {
        self.whole /= times;
        self.left /= times;
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        match self.left.checked_sub(steps as u64) {
            _ if self.limits.interrupted() => Err(Stop::Interrupted),
            Some(left) => {
                self.left = left;
                Ok(())
            }
            None => Err(self.exhausted()),
        }
    }

    /// What ends work that no number of steps within the limit would finish.
    pub(super) fn exhausted(&self) -> Stop {
        if self.limits.max_steps > MAX_STEPS {
            Stop::Memory
        } else {
            Stop::Steps(self.limits.max_steps)
        }
    }

    /// Holds back all but one part in `parts` of the limit, and tells how much to `release` later.
    pub(super) fn ration(&mut self, parts: u64) -> u64 {
        let held = self.left.saturating_sub(self.whole / parts);
        self.left -= held;
        held
    }

    pub(super) fn release(&mut self, held: u64) {
        self.left += held;
    }
}

/// For work that can be done without: None if it ran out of steps. Ctrl-C is passed on.
pub(super) fn optional<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match outcome {
        Err(Stop::Interrupted) => Err(Stop::Interrupted),
        outcome => Ok(outcome.ok()),
    }
}
