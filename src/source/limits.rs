//! The limits that keep any input from hanging the program or using up memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Diagnostic;
use super::wording::grouped;

pub(crate) const DEFAULT_MAX_STEPS: u64 = 10_000_000;
/// What one run may write.
pub(crate) const MAX_TEXT_BYTES: usize = 64 << 20;
/// What one run may hold besides its text: selections, pools, unfinished references.
pub(crate) const MAX_KEPT_BYTES: usize = 192 << 20;
/// Levels of brackets. It bounds the call stack of everything that follows them.
pub(crate) const MAX_NESTING: usize = 256;
/// For a thread that parses, which is enough for that many.
pub(crate) const STACK_BYTES: usize = 8 << 20;
pub(crate) const MAX_FILE_BYTES: usize = 256 << 20;
/// Diagnostics in one report.
pub(crate) const MAX_REPORTED: usize = 50;

/// The step limit, and the flag that Ctrl-C raises.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub(crate) max_steps: u64,
    pub(crate) interrupt: Arc<AtomicBool>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_steps: DEFAULT_MAX_STEPS,
            interrupt: Arc::default(),
        }
    }
}

impl Limits {
    pub(crate) fn interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// The allowance for one statement, procedure or plan.
    pub(crate) fn budget(&self) -> Budget<'_> {
        Budget {
            limits: self,
            left: self.max_steps,
        }
    }
}

/// Counts the steps of one piece of work.
#[derive(Clone, Debug)]
pub(crate) struct Budget<'a> {
    limits: &'a Limits,
    left: u64,
}

impl Budget<'_> {
    pub(crate) fn spent(&self) -> u64 {
        self.limits.max_steps - self.left
    }

    /// Takes `steps`, and notices Ctrl-C.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        if self.limits.interrupted() {
            return Err(Stop::Interrupted);
        }
        let Some(left) = self.left.checked_sub(steps) else {
            return Err(Stop::Steps(self.limits.max_steps));
        };
        self.left = left;
        Ok(())
    }
}

/// Why work ended before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Holds the limit.
    Steps(u64),
    Text,
    Memory,
    Interrupted,
}

impl Stop {
    /// An error about `subject` ("this line", "`FLAKE`"), to which the caller adds what is to blame.
    pub(crate) fn diagnostic(self, subject: &str) -> Diagnostic {
        let limit = match self {
            Self::Steps(limit) => format!("{} steps", grouped(limit)),
            Self::Text => format!("{} MiB of text", MAX_TEXT_BYTES >> 20),
            Self::Memory => format!("{} MiB of working memory", MAX_KEPT_BYTES >> 20),
            Self::Interrupted => {
                return Diagnostic::error("interrupted", "stopped by Ctrl-C; nothing has changed");
            }
        };
        Diagnostic::error("limit", format!("{subject} reached the limit of {limit}"))
    }
}
