//! The properties of records, which a name has for as long as nothing else defines it.

use super::{Slot, State, Value};
use crate::grammar::program::{NameId, Program};

impl State {
    /// They come with the program, so this is not in the journal.
    #[cold]
    pub(super) fn adopt_properties(&mut self, program: &Program) {
        self.properties_revision = program.properties_revision();
        let holds_property = |slot: &Slot| slot.origin.is_some_and(|id| program.is_property(id));
        for index in 0..self.slots.len() {
            if holds_property(&self.slots[index]) {
                self.store(program, NameId::from_index(index as u32), Slot::EMPTY);
            }
        }
        for id in program.properties() {
            let assign = program.assign(id);
            let old = &self.slots[assign.name.index()];
            if *old == Slot::EMPTY || holds_property(old) {
                let slot = Slot {
                    value: Value::List(assign.list),
                    origin: Some(id),
                    ..Slot::EMPTY
                };
                self.store(program, assign.name, slot);
            }
        }
    }
}
