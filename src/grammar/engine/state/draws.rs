//! Drawing and putting back. A name gets its pool when it is first drawn from.

use super::shortcut::Shortcut;
use super::slot::NONE;
use super::{Entry, Slot, State, Value};
use crate::chance::{Duplicates, Generator, Pool, Weights};
use crate::grammar::program::{NameId, Program};

static NO_DUPLICATES: Duplicates = Duplicates::NONE;

#[derive(Clone, Debug)]
pub(super) struct OpenPool {
    pub(super) pool: Pool,
    pub(super) name: NameId,
    /// The binding that it belongs to.
    pub(super) slot: Slot,
    /// For evaluated texts. Those of a compiled list are the program's.
    duplicates: Duplicates,
}

impl State {
    /// Picks and draws from a list in which no two items are spelled the same.
    #[inline(always)]
    pub(in crate::grammar::engine) fn draw_single(
        &mut self,
        program: &Program,
        name: NameId,
        weights: &Weights,
        generator: &mut Generator,
    ) -> Option<usize> {
        let index = match self.slots[name.index()].pool {
            NONE => self.open_pool(program, name, weights),
            index => index,
        };
        let pool = &mut self.pools[index as usize].pool;
        let item = pool.pick(weights, generator)?;
        let weight = weights.of(item);
        pool.set_drawn(item, weight, true);
        self.journal.push(Entry::Toggled {
            pool: index,
            item: item as u32,
            weight,
            drawn: true,
        });
        Some(item)
    }

    /// Draws an item of a defined name with all that are spelled the same, or puts them back.
    pub(crate) fn set_drawn(&mut self, program: &Program, name: NameId, item: usize, drawn: bool) {
        let Slot {
            value,
            pool: mut index,
            ..
        } = self.slots[name.index()];
        let weights = value.weights(program);
        if index == NONE {
            index = self.open_pool(program, name, weights);
        }
        let OpenPool {
            pool, duplicates, ..
        } = &mut self.pools[index as usize];
        let duplicates = match value {
            Value::List(id) => program.duplicates(id),
            Value::Texts(..) => duplicates,
            _ => &NO_DUPLICATES,
        };
        let mut duplicate = item;
        loop {
            if pool.is_drawn(duplicate) != drawn {
                let weight = weights.of(duplicate);
                pool.set_drawn(duplicate, weight, drawn);
                self.journal.push(Entry::Toggled {
                    pool: index,
                    item: duplicate as u32,
                    weight,
                    drawn,
                });
            }
            duplicate = duplicates.next(duplicate);
            if duplicate == item {
                return;
            }
        }
    }

    #[inline(always)]
    fn open_pool(&mut self, program: &Program, name: NameId, weights: &Weights) -> u32 {
        let slot = self.slots[name.index()];
        let index = self.pools_open;
        if index == self.pools.len() || matches!(slot.value, Value::Texts(..)) {
            self.prepare_pool(program, name);
        }
        let open = &mut self.pools[index];
        open.name = name;
        open.slot = slot;
        self.pool_bytes += open.pool.open(weights);
        self.slots[name.index()].pool = index as u32;
        self.pools_open += 1;
        let old = std::mem::replace(&mut self.shortcuts[name.index()], Shortcut::NONE);
        self.journal.push(Entry::Opened { name, old });
        index as u32
    }

    /// Opens a list's pool ahead of its first draw. Commit afterwards, and it stays open.
    pub(crate) fn open_early(&mut self, program: &Program, name: NameId) {
        if let Slot {
            value: Value::List(id),
            pool: NONE,
            ..
        } = self.slots[name.index()]
        {
            self.open_pool(program, name, &program.list(id).weights);
        }
    }

    #[cold]
    fn prepare_pool(&mut self, program: &Program, name: NameId) {
        let slot = self.slots[name.index()];
        let contents = self.contents(program, name);
        let texts = if matches!(slot.value, Value::Texts(..)) {
            contents.len()
        } else {
            0
        };
        let duplicates = if texts > 0 && contents.conditional_list().is_some() {
            let spellings: Vec<_> = (0..texts).map(|item| contents.spelled(item)).collect();
            Duplicates::new(texts, |item| &spellings[item])
        } else {
            Duplicates::new(texts, |item| contents.plain(item))
        };
        match self.pools.get_mut(self.pools_open) {
            Some(blank) => blank.duplicates = duplicates,
            None => self.pools.push(OpenPool {
                pool: Pool::default(),
                name,
                slot,
                duplicates,
            }),
        }
    }
}
