//! A paused roll, as text: the text so far, the reference at hand, and what is still to come.

use super::Fault;
use super::call::Stage;
use super::run::{Frame, Run, Task};
use crate::grammar::program::{Code, Program};
use crate::grammar::syntax::Selector;

/// Enough of what is to come to fill a few lines.
const MAX_AFTER_BYTES: usize = 2000;

#[derive(Debug)]
pub(crate) struct Pending {
    pub(crate) before: String,
    /// If the choice at hand is part of a name, number or value: the whole reference that it is in.
    pub(crate) at_hand: String,
    pub(crate) after: String,
}

impl Frame {
    /// Whether the text being evaluated is for the action's own use, and will not be printed.
    pub(super) fn is_unprinted(&self) -> bool {
        match self.task {
            Task::Call(call) => !matches!(call.stage, Stage::Item | Stage::Gap),
            Task::Change(change) => change.arguments > 0,
            Task::Suffixes { .. } | Task::Tag | Task::Try => false,
            Task::Assign { .. }
            | Task::Dice
            | Task::Silent
            | Task::Test(_)
            | Task::Multiplier
            | Task::Again => true,
        }
    }

    /// Whether it does anything with its text when that is finished.
    pub(super) fn reads_its_text(&self, program: &Program) -> bool {
        match self.task {
            Task::Call(call) if matches!(call.stage, Stage::Item | Stage::Gap | Stage::Weights) => {
                program.call(call.id).listing.is_sorted
            }
            _ => true,
        }
    }
}

impl Run<'_, '_> {
    #[cold]
    pub(super) fn pause(&self, mut site: Code) -> Fault {
        let mut returns = &self.engine.returns[..self.engine.depth];
        let mut frames = &self.engine.frames[..];
        let mut before = self.engine.output.text_from(self.start);
        let mut at_hand = None;
        if let Some(unprinted) = frames.iter().position(Frame::is_unprinted) {
            let resumes = returns
                .iter()
                .enumerate()
                .filter(|(_, code)| **code == Code::RESUME);
            returns = &returns[..resumes.map(|(at, _)| at).nth(unprinted).unwrap_or_default()];
            site = frames[unprinted].site;
            // The items that a repeat has printed so far are part of the reference at hand.
            before = &before[..frames[unprinted].start - self.start];
            frames = &frames[..unprinted];
        } else {
            // The reference's own frames are those of its call, its changes, its suffixes and its filter.
            let mut own = frames
                .iter()
                .rev()
                .take(4)
                .filter(|frame| frame.site == site);
            at_hand = own.find_map(|frame| self.one_of_repeat(frame));
        }
        let mut after = String::new();
        let mut frames = frames.iter().rev();
        for &code in returns.iter().rev() {
            if after.len() > MAX_AFTER_BYTES {
                after.push('…');
                break;
            } else if code != Code::RESUME {
                self.spell(code, &mut after);
            } else if let Some(frame) = frames.next()
                && let (Task::Call(call), Some(one)) = (frame.task, self.one_of_repeat(frame))
                && let Selector::Repeat(_, joiner) = self.program.call(call.id).selector
            {
                for left in (1..=call.number).rev().take(MAX_AFTER_BYTES) {
                    match self.program.call(call.id).listing.before(left) {
                        // That one is being evaluated.
                        _ if call.stage == Stage::Gap && left == call.number => {}
                        Some(&gap) => self.spell(gap, &mut after),
                        None => after.push_str(joiner.before(left)),
                    }
                    after.push_str(&one);
                }
            }
        }
        let at_hand = at_hand.unwrap_or_else(|| self.program.written(site).into());
        Fault::Paused(Box::new(Pending {
            before: before.into(),
            at_hand,
            after,
        }))
    }

    fn spell(&self, text: Code, out: &mut String) {
        for op in self.program.walk(text) {
            out.extend([self.program.literal(op), self.program.written(op)]);
        }
    }

    /// `{card}`, for a frame of `{card * 3}`.
    fn one_of_repeat(&self, frame: &Frame) -> Option<String> {
        let Task::Call(call) = frame.task else {
            return None;
        };
        let call = self.program.call(call.id);
        matches!(call.selector, Selector::Repeat(..))
            .then(|| call.written_once(self.program).concat())
    }
}
