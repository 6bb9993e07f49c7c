//! `:new`: another telling of the same story, from its start.

use super::StorySession;
use crate::session::{Command, Context, LoadReason, history};
use crate::source::Diagnostic;
use crate::story::Record;

/// A whole telling, to go back to.
#[derive(serde::Serialize)]
pub(crate) struct Telling(Record);

impl StorySession {
    pub(in crate::session) fn retell(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let old = Telling(self.playthrough(context)?.record());
        let fresh = Record::fresh(context.generator.bits());
        if !self.tell(fresh, context) {
            let message = "the story has errors, so a new telling cannot start";
            return Err(Diagnostic::error("broken", message).hint("the present one goes on"));
        }
        context.undo.push(history::Undo::Telling(old));
        Ok(())
    }

    /// Gives the telling that it has replaced.
    pub(in crate::session) fn go_back_to(
        &mut self,
        telling: Telling,
        context: &mut Context<'_>,
    ) -> Telling {
        let present = self.save().playthrough.unwrap_or_else(|| telling.0.clone());
        if !self.tell(telling.0.clone(), context) {
            self.playthrough = None;
            self.waiting = Some(telling.0);
        }
        Telling(present)
    }

    /// False if the story cannot be set up, and then nothing has changed.
    fn tell(&mut self, record: Record, context: &mut Context<'_>) -> bool {
        let playthrough = self.playthrough.take();
        let waiting = self.waiting.replace(record);
        self.reload(&self.files.clone(), LoadReason::Quiet, context);
        let has_started = self.playthrough.is_some();
        if !has_started {
            self.playthrough = playthrough;
            self.waiting = waiting;
        }
        has_started
    }
}
