//! The fast path, which is the inner loop: prints literals, makes plain picks, and returns from items.

use super::ShortText;
use super::output::BLOCK_BYTES;
use super::run::Run;
use super::state::Picked;
use crate::grammar::program::{Code, Op, Pick};
use crate::source::Span;

/// A program's ops, with links in place of the picks that can have them.
#[derive(Debug)]
pub(crate) struct Linked {
    pub(crate) ops: Vec<Op>,
    /// The items that a link to texts picks from.
    pub(crate) texts: Vec<ShortText>,
}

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
        let (ops, short_texts) = match linked {
            Some(linked) => (&linked.ops[..], &linked.texts[..]),
            None => (program.ops(), &[][..]),
        };
        let text = program.all_text().as_bytes();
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
                break Exit::NeedsCapacity(code);
            }
            if let Some(link) = op.pick.ops_link()
                && let Some(left) = fuel.checked_sub(1)
                && push(returns, &mut depth, op.next)
            {
                len += size;
                fuel = left;
                code = Code(link.first.0 + generator.below(link.items) as u32);
                continue;
            }
            if let Some(link) = op.pick.texts_link()
                && let Some(left) = fuel.checked_sub(link.steps)
                && let Some(target) = block_at(buffer, len + size)
            {
                let item = &short_texts[link.first + generator.below(link.items) as usize];
                target.copy_from_slice(&item.0);
                len += size + u32::from(item.len());
                fuel = left;
                let is_last = op.next == Code::END;
                code = std::hint::select_unpredictable(is_last, returns[depth - 1], op.next);
                depth -= usize::from(is_last);
                continue;
            }
            if op.pick == Pick::NOTHING {
                len += size;
                depth -= 1;
                code = returns[depth];
                continue;
            }
            if !push(returns, &mut depth, op.next) {
                break Exit::NeedsCapacity(code);
            }
            len += size;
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

/// Notes where to go on after an item. False if there is no room.
#[inline(always)]
fn push(returns: &mut [Code], depth: &mut usize, next: Code) -> bool {
    let Some(slot) = returns.get_mut(*depth) else {
        return false;
    };
    *slot = next;
    // A reference at the end of its item needs no return.
    *depth += usize::from(next != Code::END);
    true
}

/// Copies a part of the text, and perhaps more. False if there is no room for it.
#[inline(always)]
fn copy(text: &[u8], part: Span, buffer: &mut [u8], to: u32) -> bool {
    let from = part.start as usize;
    let block = text
        .get(from..from + BLOCK_BYTES)
        .and_then(<[u8]>::first_chunk::<BLOCK_BYTES>);
    match (block, block_at(buffer, to)) {
        (Some(block), Some(target)) if (part.end - part.start) as usize <= BLOCK_BYTES => {
            *target = *block;
            true
        }
        _ => copy_exactly(text, part, buffer, to as usize),
    }
}

#[inline(always)]
fn block_at(buffer: &mut [u8], at: u32) -> Option<&mut [u8; BLOCK_BYTES]> {
    let at = at as usize;
    buffer.get_mut(at..at + BLOCK_BYTES)?.first_chunk_mut()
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
