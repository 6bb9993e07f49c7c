//! Applies a reference's modifiers to every item ahead of time, where the items are all fixed words.

use hashbrown::HashMap;

use crate::grammar::engine::{Linked, MAX_FREE_CUT_BYTES};
use crate::grammar::english::Modifier;
use crate::grammar::program::{Code, ListId, Op, Pick, Program};
use crate::source::Span;

/// The items made this way may be this many times the program's own ops.
const MAX_GROWTH: usize = 8;

pub(super) struct ModifiedLists<'a> {
    program: &'a Program,
    /// None for one that cannot be made.
    made: HashMap<(ListId, Vec<Modifier>), Option<Pick>>,
    items_left: usize,
}

impl<'a> ModifiedLists<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self {
            program,
            made: HashMap::new(),
            items_left: program.ops().len() * MAX_GROWTH,
        }
    }

    /// A link to the list's items with the modifiers applied, which it adds to `linked`.
    pub(super) fn link(
        &mut self,
        id: ListId,
        modifiers: Vec<Modifier>,
        linked: &mut Linked,
    ) -> Option<Pick> {
        let key = (id, modifiers);
        if let Some(&pick) = self.made.get(&key) {
            return pick;
        }
        let pick = self.make(id, &key.1, linked);
        self.made.insert(key, pick);
        pick
    }

    fn make(&mut self, id: ListId, modifiers: &[Modifier], linked: &mut Linked) -> Option<Pick> {
        let list = self.program.list(id);
        let first = Code(linked.ops.len().try_into().ok()?);
        let pick = Pick::link_to(list, first, modifiers.len())?;
        self.items_left = self.items_left.checked_sub(list.len())?;
        let texts: Option<Vec<String>> = (0..list.len())
            .map(|item| self.modified(list.code(item), modifiers))
            .collect();
        for text in texts? {
            let start = linked.text.len();
            linked.text.extend(text.as_bytes());
            linked.ops.push(Op {
                literal: Span::new(start, linked.text.len()),
                pick: Pick::NOTHING,
                next: Code::END,
            });
        }
        Some(pick)
    }

    /// None unless each modifier costs just one step, which is what the link charges.
    fn modified(&self, item: Code, modifiers: &[Modifier]) -> Option<String> {
        if self.program.ops()[item.index()].pick != Pick::NOTHING {
            return None;
        }
        let mut text = self.program.literal(item).to_owned();
        for modifier in modifiers {
            if text.len() > MAX_FREE_CUT_BYTES || matches!(modifier, Modifier::Replace(_)) {
                return None;
            }
            let mut changed = String::new();
            modifier.apply(&text, &mut changed);
            text = changed;
        }
        Some(text)
    }
}
