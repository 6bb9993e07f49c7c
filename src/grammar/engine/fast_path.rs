//! The fast path, which is the inner loop: prints literals, makes plain picks, and returns from items.

use super::output::BLOCK_BYTES;
use super::run::Run;
use crate::grammar::program::{Code, ListId, Pick};
use crate::source::Span;

/// Why the inner loop has stopped.
pub(super) enum Exit {
    /// This op's literal is printed, and its action is more than a plain pick.
    Act(Code),
    /// This op needs more room in the output or on the stack.
    NeedsCapacity(Code),
}

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn fast_path(&mut self, mut code: Code) -> Exit {
        let program = self.program;
        let linked = self.engine.linked.as_deref().filter(|_| !self.is_watched);
        let ops = linked.unwrap_or(program.ops());
        let text = program.all_text().as_bytes();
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
            let from = op.literal.start as usize;
            let to = len as usize;
            let size = op.literal.end - op.literal.start;
            match (
                text.get(from..from + BLOCK_BYTES),
                buffer.get_mut(to..to + BLOCK_BYTES),
            ) {
                (Some(block), Some(target)) if size as usize <= BLOCK_BYTES => {
                    target.copy_from_slice(block)
                }
                _ => {
                    if !copy_exactly(text, op.literal, buffer, to) {
                        break Exit::NeedsCapacity(code);
                    }
                }
            }
            if op.pick == Pick::NOTHING {
                len += size;
                depth -= 1;
                code = returns[depth];
                continue;
            }
            let Some(return_slot) = returns.get_mut(depth) else {
                break Exit::NeedsCapacity(code);
            };
            len += size;
            *return_slot = op.next;
            // A reference at the end of its item needs no return.
            depth += usize::from(op.next != Code::END);
            let Some(left) = fuel.checked_sub(1) else {
                break Exit::Act(code);
            };
            code = if let Some((first, count)) = op.pick.link() {
                Code(first.0 + generator.below(count.into()) as u32)
            } else if let Some(list) = shortcuts
                .get(op.pick.name_index())
                .filter(|list| list.from_step <= step)
            {
                let mut item = generator.below(list.tickets.into()) as usize;
                if list.weighted != ListId::NONE {
                    item = program.list(list.weighted).weights.find(item as u64);
                }
                Code(list.first.0 + item as u32)
            } else {
                break Exit::Act(code);
            };
            fuel = left;
        };
        output.len = len as usize;
        self.engine.depth = depth;
        self.fuel = fuel;
        exit
    }
}

/// False if there is no room for the literal and a block after it.
#[cold]
#[inline(never)]
fn copy_exactly(text: &[u8], literal: Span, buffer: &mut [u8], to: usize) -> bool {
    let Some(target) = buffer.get_mut(to..to + literal.len() + BLOCK_BYTES) else {
        return false;
    };
    target[..literal.len()].copy_from_slice(&text[literal.range()]);
    true
}
