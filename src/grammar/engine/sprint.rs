//! The inner loop: prints literals, makes plain picks, and returns from items.

use super::output::BLOCK;
use super::run::Run;
use crate::grammar::program::{Code, ListId, NameId};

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
        let (ops, text) = (program.ops(), program.all_text().as_bytes());
        let picks = &program.picks()[..ops.len()];
        let (shortcuts, step) = self.state.shortcuts();
        // A guide must hear of every pick.
        let shortcuts = if self.guide.is_some() { &[] } else { shortcuts };
        let output = &mut self.engine.output;
        let (room, returns) = (&mut output.room[..], &mut self.engine.returns[..]);
        let (mut len, mut depth, mut fuel) = (output.len, self.engine.depth, self.fuel);
        let generator = &mut *self.generator;
        let halt = loop {
            let op = ops[code.index()];
            let (from, size) = (op.literal.start as usize, op.literal.len());
            let fits = match (text.get(from..from + BLOCK), room.get_mut(len..len.wrapping_add(BLOCK))) {
                (Some(block), Some(target)) if size <= BLOCK => {
                    target.copy_from_slice(block);
                    true
                }
                _ => copy_exactly(&text[from..from + size], &mut room[len..]),
            };
            if !fits || depth >= returns.len() {
                break Halt::Cramped(code);
            }
            len += size;
            let pick = picks[code.index()];
            if pick == NameId::NONE {
                depth -= 1;
                code = returns[depth];
                continue;
            }
            // A reference at the end of its item needs no way back.
            returns[depth] = op.next;
            depth += usize::from(op.next != Code::END);
            let Some(list) = shortcuts.get(pick.index()).filter(|list| list.from_step <= step && fuel > 0) else {
                break Halt::Act(code);
            };
            fuel -= 1;
            let mut item = generator.below(list.tickets.into()) as usize;
            if list.weighted != ListId::NONE {
                item = program.list(list.weighted).weights.find(item as u64);
            }
            code = Code(list.first.0 + item as u32);
        };
        (output.len, self.engine.depth, self.fuel) = (len, depth, fuel);
        halt
    }
}

/// False if there is no room for the literal and a block after it.
#[cold]
#[inline(never)]
fn copy_exactly(literal: &[u8], room: &mut [u8]) -> bool {
    room.get_mut(..literal.len() + BLOCK).map(|room| room[..literal.len()].copy_from_slice(literal)).is_some()
}
