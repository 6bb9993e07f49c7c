//! Replays a line until its result is the one that is wanted.

use super::ListsSession;
use super::evaluate::Evaluation;
use super::plan::{Plan, has_same_outcome};
use super::replay::{Guidance, Remade, Replay};
use crate::grammar::engine::{Choice, Tracer};
use crate::grammar::program::Line;
use crate::session::Context;
use crate::source::Diagnostic;
use crate::source::wording::count;

/// How often to try for a different result by weight. As many tries follow that ignore weights.
const MAX_WEIGHTED_TRIES: usize = 60;
/// The engine's steps after which to stop trying.
pub(super) const MAX_RETRY_STEPS: u64 = 150_000;

/// The last of the tries for a result.
pub(super) struct Attempt {
    pub(super) tracer: Tracer,
    pub(super) is_good: bool,
}

impl ListsSession {
    /// Replays a line until the result is good, or the tries or steps run out.
    pub(super) fn retry(
        &mut self,
        line: Line,
        plan: &Plan,
        guidance: Guidance<'_>,
        context: &mut Context<'_>,
        mut is_good: impl FnMut(&Self, &Tracer, &[Remade]) -> bool,
    ) -> Result<Attempt, Diagnostic> {
        let mark = self.state.mark();
        let steps = self.engine.steps;
        let mut tries = 0;
        loop {
            let mut replay = Replay::new(plan, guidance);
            replay.ignores_weights = tries >= MAX_WEIGHTED_TRIES;
            let Evaluation::Finished(tracer) = self.evaluate_guided(line, &mut replay, context)?
            else {
                self.candidates = replay.candidates;
                return Err(replay.refusal.unwrap_or_else(cannot_be_made));
            };
            let is_good = is_good(self, &tracer, &replay.remade);
            tries += 1;
            let steps_taken = self.engine.steps.wrapping_sub(steps);
            if is_good || tries == 2 * MAX_WEIGHTED_TRIES || steps_taken > MAX_RETRY_STEPS {
                if replay.lost > 0 {
                    context.reply.remark(format!(
                        "{} could not stay: the item is no longer in its list",
                        count(replay.lost, "other choice")
                    ));
                }
                return Ok(Attempt {
                    tracer: *tracer,
                    is_good,
                });
            }
            self.state.roll_back(mark);
            self.engine.notices.discard();
        }
    }
}

/// Whether any requested choice has come out otherwise.
pub(super) fn any_differs(old: &[Choice], tracer: &Tracer, remade: &[Remade]) -> bool {
    remade.iter().any(|remade| {
        let old = &old[remade.old];
        let new = tracer.choices.get(remade.new);
        new.is_none_or(|new| !has_same_outcome(old, new) || old.text != new.text)
    })
}

pub(super) fn cannot_be_made() -> Diagnostic {
    Diagnostic::error("usage", "that choice cannot be made")
}
