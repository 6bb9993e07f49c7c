//! Has the engine evaluate one line, and takes back a line that fails or pauses.

use super::ListsSession;
use super::script::Halt;
use crate::grammar::engine::{self, AtRandom, Chooser, Fault, Guide, Mark, Pending, Tracer};
use crate::grammar::program::Line;
use crate::session::{Context, Reply};
use crate::source::{Diagnostic, Diagnostics};

/// A session holds a selection several times over: to use it, to undo it, and to save it.
const MAX_BYTES_KEPT_BY_A_LINE: usize = 16 << 20;

/// How a guided roll ended. Only a finished one has changed the state.
pub(super) enum Evaluation {
    Finished(Box<Tracer>),
    Paused(Box<Pending>),
}

impl Evaluation {
    pub(super) fn finished(self) -> Result<Tracer, Halt> {
        match self {
            Self::Finished(tracer) => Ok(*tracer),
            Self::Paused(pending) => Err(Halt::Paused(pending)),
        }
    }
}

impl ListsSession {
    pub(super) fn evaluate(
        &mut self,
        line: Line,
        context: &mut Context<'_>,
    ) -> Result<&str, Diagnostic> {
        let program = &self.grammar.program;
        let mark = self.state.mark();
        let mut running = engine::Context {
            program,
            state: &mut self.state,
            generator: context.generator,
            limits: context.limits,
        };
        self.engine.roll(&mut running, line)?;
        self.check_kept(line, mark)?;
        Ok(self.engine.output.text_from(0))
    }

    /// Takes a line back if it has kept too much text.
    fn check_kept(&mut self, line: Line, mark: Mark) -> Result<(), Diagnostic> {
        if self.state.text_since(mark) <= MAX_BYTES_KEPT_BY_A_LINE {
            return Ok(());
        }
        self.state.roll_back(mark);
        let message = format!(
            "this line reached the limit of {} MiB of text kept at the prompt",
            MAX_BYTES_KEPT_BY_A_LINE >> 20
        );
        let place = self.grammar.program.source(line.code).place(line.span);
        Err(Diagnostic::error("limit", message)
            .at(place, "")
            .hint("keep less in selections and parameters, or run it without the prompt"))
    }

    /// Evaluates a line with a chooser. A finished roll's text is in the engine's output.
    pub(super) fn evaluate_guided(
        &mut self,
        line: Line,
        chooser: &mut dyn Chooser,
        context: &mut Context<'_>,
    ) -> Result<Evaluation, Diagnostic> {
        let program = &self.grammar.program;
        let mark = self.state.mark();
        let before = context.generator.clone();
        let mut running = engine::Context {
            program,
            state: &mut self.state,
            generator: context.generator,
            limits: context.limits,
        };
        let mut tracer = Tracer::new(line);
        self.engine.output.truncate(0);
        let guide = Guide {
            chooser,
            tracer: &mut tracer,
        };
        let Err(fault) = self.engine.evaluate(&mut running, line.code, Some(guide)) else {
            self.check_kept(line, mark)?;
            return Ok(Evaluation::Finished(Box::new(tracer)));
        };
        running.state.roll_back(mark);
        *running.generator = before;
        self.engine.notices.discard();
        match fault {
            Fault::Paused(pending) => Ok(Evaluation::Paused(pending)),
            fault => Err(fault.explain(&mut running, line)),
        }
    }

    pub(super) fn evaluate_at_random(
        &mut self,
        line: Line,
        context: &mut Context<'_>,
    ) -> Result<Tracer, Diagnostic> {
        let evaluation = self.evaluate_guided(line, &mut AtRandom, context)?;
        evaluation.finished().map_err(Halt::into_error)
    }

    pub(super) fn report_notices(&mut self, reply: &mut Reply) {
        let mut diagnostics = Diagnostics::default();
        self.engine
            .notices
            .report(&self.grammar.program, &mut diagnostics);
        reply.report_all(diagnostics);
    }
}
