//! Counts a run's steps, text and memory against the limits, as it works and prints.

use super::run::{Engine, Run};
use super::{Fault, Value};
use crate::grammar::program::Code;
use crate::grammar::syntax::unescape;
use crate::source::Span;
use crate::source::limits::{MAX_KEPT_BYTES, MAX_TEXT_BYTES, Stop};

/// How many steps go by between looks at Ctrl-C and at memory.
pub(super) const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;
/// Taking back more text than this costs a step for every `CUT_BYTES_PER_STEP`.
const MAX_FREE_CUT_BYTES: usize = 64;
const CUT_BYTES_PER_STEP: u64 = 16;

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn spend(&mut self, steps: u64) -> Result<(), Fault> {
        match self.fuel.checked_sub(steps) {
            Some(fuel) => self.fuel = fuel,
            None => self.check_and_refuel(steps)?,
        }
        Ok(())
    }

    #[cold]
    fn check_and_refuel(&mut self, steps: u64) -> Result<(), Stop> {
        let left = (self.fuel + self.reserve)
            .checked_sub(steps)
            .ok_or(self.out_of_steps())?;
        self.fuel = left.min(STEPS_BETWEEN_CHECKS);
        self.reserve = left - self.fuel;
        if self.limits.interrupted() {
            Err(Stop::Interrupted)
        } else {
            self.check_memory(0)
        }
    }

    pub(super) fn out_of_steps(&self) -> Stop {
        Stop::Steps(self.limits.max_steps)
    }

    /// Fails if keeping this much of the output would be too much.
    pub(super) fn check_size(&self, size: usize) -> Result<(), Fault> {
        self.check_text(0)?;
        Ok(self.check_memory(size)?)
    }

    fn check_memory(&self, more: usize) -> Result<(), Stop> {
        let Engine {
            depth,
            frames,
            ends,
            suffixes,
            weighings,
            searches,
            articles,
            ..
        } = &*self.engine;
        let stacks = depth * size_of::<Code>()
            + size_of_val(&frames[..])
            + size_of_val(&ends[..])
            + weighings
                .last()
                .map_or(0, |last| weighings.len() * last.bytes())
            + searches
                .last()
                .map_or(0, |last| searches.len() * last.bytes())
            + size_of_val(&articles[..])
            + suffixes.len();
        if more + self.start + stacks + self.state.bytes() > MAX_KEPT_BYTES {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    /// Fails if this much more text would be too much.
    #[inline]
    pub(super) fn check_text(&self, more: usize) -> Result<(), Fault> {
        match self.engine.output.len + more - self.start {
            size if size > MAX_TEXT_BYTES => Err(Stop::Text.into()),
            _ if self.start > MAX_KEPT_BYTES => Err(Stop::Memory.into()),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn print(&mut self, text: &str) -> Result<(), Fault> {
        self.check_text(text.len())?;
        self.engine.output.push(text.as_bytes());
        Ok(())
    }

    pub(super) fn print_all(&mut self, pieces: &[&str]) -> Result<(), Fault> {
        for piece in pieces {
            self.print(piece)?;
        }
        Ok(())
    }

    /// Prints an item that is finished text.
    #[inline(always)]
    pub(super) fn print_kept(&mut self, value: Value, item: usize) -> Result<(), Fault> {
        self.print_span(self.state.text_span(value, item))
    }

    /// Prints some of the state's finished text.
    #[inline(always)]
    pub(super) fn print_span(&mut self, text: Span) -> Result<(), Fault> {
        self.check_text(text.len())?;
        self.engine
            .output
            .push_from(&self.state.text.buffer, text.range());
        Ok(())
    }

    /// Prints source text with its escapes resolved.
    pub(super) fn print_written(&mut self, written: &str) -> Result<(), Fault> {
        self.check_text(written.len())?;
        unescape(written, |piece| self.engine.output.push(piece.as_bytes()));
        Ok(())
    }

    /// Takes text back out of the output.
    #[inline(always)]
    pub(super) fn cut(&mut self, start: usize) -> Result<(), Fault> {
        let size = self.engine.output.len - start;
        self.engine.output.len = start;
        if let Some(guide) = &mut self.guide {
            guide.tracer.cut(start);
        }
        self.spend_on_cut(size)
    }

    /// Long texts cost steps, or working on them over and over would escape both limits.
    #[inline(always)]
    pub(super) fn spend_on_cut(&mut self, size: usize) -> Result<(), Fault> {
        if size > MAX_FREE_CUT_BYTES {
            self.spend(size as u64 / CUT_BYTES_PER_STEP)
        } else {
            Ok(())
        }
    }
}
