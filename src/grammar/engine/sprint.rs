//! The inner loop: prints literals, makes plain picks, and returns from items.

use super::output::BLOCK;
use super::run::Run;
use crate::grammar::program::{Code, ListId, Pick};
use crate::source::Span;

/// Why the inner loop has stopped.
pub(super) enum Halt {
    /// This op's literal is printed, and its action is more than a plain pick.
    Act(Code),
    /// This op needs more room in the output or on the stack.
    Cramped(Code),
}

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn sprint(&mut self, mut code: Code) -> Halt {
        let program = self.program;
        let ops = self.engine.linked.as_deref().unwrap_or(program.ops());
        let text = program.all_text().as_bytes();
        let (shortcuts, step) = self.state.shortcuts();
        // A guide must hear of every pick.
        let shortcuts = &shortcuts[..if self.guide.is_some() {
            0
        } else {
            shortcuts.len()
        }];
        let output = &mut self.engine.output;
        let room = &mut output.room[..];
        let returns = &mut self.engine.returns[..];
        let mut len = output.len as u32;
        let mut depth = self.engine.depth;
        let mut fuel = self.fuel;
        let generator = &mut *self.generator;
        let halt = loop {
            let op = ops[code.index()];
            let from = op.literal.start as usize;
            let to = len as usize;
            let size = op.literal.end - op.literal.start;
            match (text.get(from..from + BLOCK), room.get_mut(to..to + BLOCK)) {
                (Some(block), Some(target)) if size as usize <= BLOCK => {
                    target.copy_from_slice(block)
                }
                _ => {
                    if !copy_exactly(text, op.literal, room, to) {
                        break Halt::Cramped(code);
                    }
                }
            }
            if op.pick == Pick::NOTHING {
                len += size;
                depth -= 1;
                code = returns[depth];
                continue;
            }
            let Some(way_back) = returns.get_mut(depth) else {
                break Halt::Cramped(code);
            };
            len += size;
            *way_back = op.next;
            // A reference at the end of its item needs no way back.
            depth += usize::from(op.next != Code::END);
            let Some(left) = fuel.checked_sub(1) else {
                break Halt::Act(code);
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
                break Halt::Act(code);
            };
            fuel = left;
        };
        (output.len, self.engine.depth, self.fuel) = (len as usize, depth, fuel);
        halt
    }
}

/// False if there is no room for the literal and a block after it.
#[cold]
#[inline(never)]
fn copy_exactly(text: &[u8], literal: Span, room: &mut [u8], to: usize) -> bool {
    let target = room.get_mut(to..to + literal.len() + BLOCK);
    target
        .map(|target| target[..literal.len()].copy_from_slice(&text[literal.range()]))
        .is_some()
}
