//! Makes a piece of work in a language session take effect whole, or not at all.

use super::{Context, Entry};
use crate::source::Diagnostic;

/// A language session that logs its edits as it works.
pub(super) trait Transactional: Sized {
    /// What rolling back needs besides the log.
    type Checkpoint;

    fn checkpoint(&self) -> Self::Checkpoint;

    /// Hands the log over for `:undo`.
    fn commit(&mut self, context: &mut Context<'_>);

    fn roll_back(&mut self, checkpoint: Self::Checkpoint);

    /// If the work fails, its edits are taken back, and of what it said only the diagnostics stay.
    fn transact(
        &mut self,
        context: &mut Context<'_>,
        work: impl FnOnce(&mut Self, &mut Context<'_>) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let earlier_entries = context.reply.entries.len();
        let checkpoint = self.checkpoint();
        let outcome = work(self, context);
        if outcome.is_ok() {
            self.commit(context);
        } else {
            self.roll_back(checkpoint);
            let mut said = context.reply.entries.split_off(earlier_entries);
            said.retain(|entry| matches!(entry, Entry::Diagnostic(_)));
            context.reply.entries.append(&mut said);
        }
        outcome
    }
}
