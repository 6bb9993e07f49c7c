//! All that the inner loop needs of a name to pick from it.

use super::slot::NONE;
use super::{Slot, Value};
use crate::chance::Generator;
use crate::grammar::program::{Code, ListId, Program};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(in crate::grammar::engine) struct Shortcut {
    /// The first item's op, or where the text starts.
    first: u32,
    /// How many there are to draw from, or where the text ends.
    tickets: u32,
    /// `NONE` if a pick needs more than this.
    from_step: u32,
    /// The list if its items are not all equally likely, else `EVEN` or `TEXT`.
    kind: ListId,
}

const EVEN: ListId = ListId::NONE;
/// The name holds one finished text.
const TEXT: ListId = ListId::OTHER;

pub(in crate::grammar::engine) enum Picked {
    Item(Code),
    /// In the state's own store.
    Text(Span),
}

impl Shortcut {
    pub(super) const NONE: Self = Self {
        first: 0,
        tickets: 1,
        from_step: NONE,
        kind: EVEN,
    };

    /// `texts` is where the items of evaluated lists are.
    #[inline(always)]
    pub(super) fn to(slot: &Slot, program: &Program, texts: &[Span]) -> Self {
        match slot.value {
            _ if slot.pool != NONE => Self::NONE,
            Value::List(id) => {
                let list = program.list(id);
                match list.weights.total().try_into() {
                    Ok(tickets) if !list.is_conditional() => Self {
                        first: list.first.0,
                        tickets,
                        from_step: slot.from_step,
                        kind: if list.weights.is_even() { EVEN } else { id },
                    },
                    _ => Self::NONE,
                }
            }
            Value::Item(id, item) => Self {
                first: program.list(id).code(item as usize).0,
                from_step: 0,
                ..Self::NONE
            },
            Value::Text(text) => Self::to_text(text),
            Value::Texts(id, first) if program.list(id).is_one_plain_item() => {
                Self::to_text(texts[first as usize])
            }
            Value::Texts(..) | Value::Undefined => Self::NONE,
        }
    }

    fn to_text(text: Span) -> Self {
        Self {
            first: text.start,
            tickets: text.end,
            from_step: 0,
            kind: TEXT,
        }
    }

    /// Whether it can be used at this step of the script.
    #[inline(always)]
    pub(in crate::grammar::engine) fn is_open(&self, step: u32) -> bool {
        self.from_step <= step
    }

    #[inline(always)]
    pub(in crate::grammar::engine) fn text(&self) -> Option<Span> {
        (self.kind == TEXT).then_some(Span {
            start: self.first,
            end: self.tickets,
        })
    }

    #[inline(always)]
    pub(in crate::grammar::engine) fn pick(
        &self,
        program: &Program,
        generator: &mut Generator,
    ) -> Picked {
        if let Some(text) = self.text() {
            // Every pick takes a number, even from a list of one.
            generator.bits();
            return Picked::Text(text);
        }
        let mut item = generator.below(self.tickets.into()) as usize;
        if self.kind != EVEN {
            item = program.list(self.kind).weights.find(item as u64);
        }
        Picked::Item(Code(self.first + item as u32))
    }
}
