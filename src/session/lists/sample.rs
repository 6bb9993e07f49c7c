//! `:roll` and pinned text, which show results and change nothing.

use hashbrown::HashSet;

use super::ListsSession;
use super::session_state::Card;
use crate::session::{Command, Context};
use crate::source::limits::{MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, Source, Span};

impl ListsSession {
    pub(in crate::session) fn sample(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (times, span) = command.count_and_text()?;
        let line = self.compile_typed(&command.source, span, context.reply)?;
        let mark = self.state.mark();
        let mut samples = String::new();
        let mut ends = Vec::new();
        for _ in 0..times {
            samples.extend([self.evaluate(line, context)?, "\n"]);
            ends.push(samples.len());
            self.state.roll_back(mark);
            if context.limits.interrupted() {
                return Err(Stop::Interrupted.diagnostic("`:roll`"));
            }
            if samples.len() > MAX_TEXT_BYTES {
                return Err(Stop::Text.diagnostic("`:roll`"));
            }
        }
        if context.separator.is_some() || samples.matches('\n').count() > ends.len() {
            let mut start = 0;
            for end in ends {
                if start > 0 {
                    context.separate_samples();
                }
                context.reply.result(&samples[start..end - 1]);
                start = end;
            }
        } else if samples.pop().is_some() {
            context.reply.result(samples);
        }
        self.report_notices(context.reply);
        Ok(())
    }

    /// Pinned text sees every item that no selection holds, so that play does not change it.
    pub(super) fn roll_pinned(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let line = self.compile_typed(source, Span::new(0, source.text().len()), context.reply)?;
        let mark = self.state.mark();
        let held: HashSet<&Card> = self
            .session_state
            .bindings()
            .flat_map(|binding| &binding.draws)
            .collect();
        let mut free: Vec<Card> = self.session_state.cards_out().collect();
        free.retain(|card| !held.contains(card));
        drop(held);
        for card in &free {
            self.return_in_engine(card);
        }
        let text = self.evaluate(line, context).map(str::to_owned);
        self.state.roll_back(mark);
        context.reply.result(text?);
        self.report_notices(context.reply);
        Ok(())
    }
}
