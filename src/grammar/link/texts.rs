//! Lays out the lists whose items are all short and fixed, with a reference's modifiers already applied.

use hashbrown::HashMap;

use crate::grammar::engine::ShortText;
use crate::grammar::english::Modifier;
use crate::grammar::program::{Code, ListId, Pick, Program, TextsLink};

/// Keeps the work in proportion to the program: so many items are tried for each of its ops.
const MAX_ITEMS_PER_OP: usize = 8;

pub(super) struct TextLists<'a> {
    program: &'a Program,
    pub(super) texts: Vec<ShortText>,
    /// None for one that cannot be made.
    made: HashMap<(ListId, Vec<Modifier>), Option<Pick>>,
    items_left: usize,
}

impl<'a> TextLists<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self {
            program,
            texts: Vec::new(),
            made: HashMap::new(),
            items_left: program.ops().len() * MAX_ITEMS_PER_OP,
        }
    }

    pub(super) fn link(&mut self, id: ListId, modifiers: Vec<Modifier>) -> Option<Pick> {
        // Most other lists show it at once, and need not be remembered.
        self.program.fixed_text(self.program.list(id).first)?;
        let key = (id, modifiers);
        if let Some(&pick) = self.made.get(&key) {
            return pick;
        }
        let pick = self.make(id, &key.1);
        self.made.insert(key, pick);
        pick
    }

    fn make(&mut self, id: ListId, modifiers: &[Modifier]) -> Option<Pick> {
        let list = self.program.list(id);
        let pick = Pick::to_texts(TextsLink {
            first: self.texts.len(),
            items: list.len() as u64,
            steps: 1 + modifiers.len() as u64,
        })?;
        self.items_left = self.items_left.checked_sub(list.len())?;
        let texts: Option<Vec<ShortText>> = (0..list.len())
            .map(|item| self.modified(list.code(item), modifiers))
            .collect();
        self.texts.extend(texts?);
        Some(pick)
    }

    /// The text must be short at every stage, since to modify a long one costs more steps.
    fn modified(&self, item: Code, modifiers: &[Modifier]) -> Option<ShortText> {
        let mut text = self.program.fixed_text(item)?.to_owned();
        for modifier in modifiers {
            ShortText::new(&text)?;
            let mut changed = String::new();
            modifier.apply(&text, &mut changed);
            text = changed;
        }
        ShortText::new(&text)
    }
}
