//! The fast path, which is the inner loop: prints literals, makes plain picks, and returns from items.

use super::output::BLOCK_BYTES;
use super::run::Run;
use super::state::Picked;
use crate::grammar::program::{Code, Op, Pick};
use crate::source::Span;

/// A program's ops and text, with links in place of the picks that can have them, and more at the end.
#[derive(Debug)]
pub(crate) struct Linked {
    pub(crate) ops: Vec<Op>,
    pub(crate) text: Vec<u8>,
}

impl Linked {
    /// Lets the last literals be copied as blocks, like the rest.
    pub(crate) fn pad(&mut self) {
        self.text.extend([0; BLOCK_BYTES]);
    }
}

/// Why the inner loop has stopped.
pub(super) enum Exit {
    /// This op's literal is printed, and its action is more than a plain pick.
    Act(Code),
    /// This op, whose literal has this size, needs more room in the output or on the stack.
    NeedsCapacity(Code, u32),
}

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn fast_path(&mut self, mut code: Code) -> Exit {
        let program = self.program;
        let linked = self.engine.linked.as_deref().filter(|_| !self.is_watched);
        let (ops, text) = match linked {
            Some(linked) => (&linked.ops[..], &linked.text[..]),
            None => (program.ops(), program.all_text().as_bytes()),
        };
        let kept = &self.state.text.buffer[..];
        let (shortcuts, step) = self.state.shortcuts();
        // A guide or a probe must hear of every pick.
        let usable = if self.is_watched { 0 } else { shortcuts.len() };
        let shortcuts = &shortcuts[..usable];
        let output = &mut self.engine.output;
        let buffer = &mut output.buffer[..];
        let returns = &mut self.engine.returns[..];
        let mut len = output.len as u32;
        let mut depth = self.engine.depth;
        let mut fuel = self.fuel;
        let generator = &mut *self.generator;
        let exit = loop {
            let op = ops[code.index()];
            let size = op.literal.end - op.literal.start;
            if !copy(text, op.literal, buffer, len) {
                break Exit::NeedsCapacity(code, size);
            }
            if op.pick == Pick::NOTHING {
                len += size;
                depth -= 1;
                code = returns[depth];
                continue;
            }
            let Some(return_slot) = returns.get_mut(depth) else {
                break Exit::NeedsCapacity(code, size);
            };
            len += size;
            *return_slot = op.next;
            // A reference at the end of its item needs no return.
            depth += usize::from(op.next != Code::END);
            if let Some(link) = op.pick.link() {
                let Some(left) = fuel.checked_sub(link.steps) else {
                    break Exit::Act(code);
                };
                fuel = left;
                code = Code(link.first.0 + generator.below(link.items) as u32);
                continue;
            }
            let shortcut = shortcuts.get(op.pick.name_index());
            let Some(shortcut) = shortcut.filter(|found| found.is_open(step) && fuel > 0) else {
                break Exit::Act(code);
            };
            if let Some(text) = shortcut.text() {
                if !copy(kept, text, buffer, len) {
                    break Exit::Act(code);
                }
                len += text.end - text.start;
            }
            fuel -= 1;
            code = match shortcut.pick(program, generator) {
                Picked::Item(item) => item,
                Picked::Text(_) => {
                    depth -= 1;
                    returns[depth]
                }
            };
        };
        output.len = len as usize;
        self.engine.depth = depth;
        self.fuel = fuel;
        exit
    }
}

/// Copies a part of the text, and perhaps more. False if there is no room for it.
#[inline(always)]
fn copy(text: &[u8], part: Span, buffer: &mut [u8], to: u32) -> bool {
    let from = part.start as usize;
    let to = to as usize;
    match (
        text.get(from..from + BLOCK_BYTES),
        buffer.get_mut(to..to + BLOCK_BYTES),
    ) {
        (Some(block), Some(target)) if (part.end - part.start) as usize <= BLOCK_BYTES => {
            target.copy_from_slice(block);
            true
        }
        _ => copy_exactly(text, part, buffer, to),
    }
}

/// False if there is no room for the part and a block after it.
#[cold]
#[inline(never)]
fn copy_exactly(text: &[u8], part: Span, buffer: &mut [u8], to: usize) -> bool {
    let Some(target) = buffer.get_mut(to..to + part.len() + BLOCK_BYTES) else {
        return false;
    };
    target[..part.len()].copy_from_slice(&text[part.range()]);
    true
}
