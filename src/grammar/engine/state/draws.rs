//! Drawing and putting back. A name gets its pool when it is first drawn from.

use super::slot::{NO_SHORTCUT, NONE};
use super::{Entry, Slot, State, Value};
use crate::chance::{Generator, Pool, Twins, Weights};
use crate::grammar::program::{NameId, Program};

static NO_TWINS: Twins = Twins::NONE;

#[derive(Clone, Debug)]
pub(super) struct OpenPool {
    pub(super) pool: Pool,
    pub(super) name: NameId,
    /// The binding that it belongs to.
    pub(super) slot: Slot,
    /// For evaluated texts. Those of a compiled list are the program's.
    twins: Twins,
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
        let OpenPool { pool, twins, .. } = &mut self.pools[index as usize];
        let twins = match value {
            Value::List(id) => program.twins(id),
            Value::Texts(..) => twins,
            _ => &NO_TWINS,
        };
        let mut twin = item;
        loop {
            if pool.is_drawn(twin) != drawn {
                let weight = weights.of(twin);
                pool.set_drawn(twin, weight, drawn);
                self.journal.push(Entry::Toggled {
                    pool: index,
                    item: twin as u32,
                    weight,
                    drawn,
                });
            }
            twin = twins.next(twin);
            if twin == item {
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
        (open.name, open.slot) = (name, slot);
        self.pool_bytes += open.pool.open(weights);
        self.slots[name.index()].pool = index as u32;
        self.pools_open += 1;
        let old = std::mem::replace(&mut self.shortcuts[name.index()], NO_SHORTCUT);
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
        let twins = Twins::new(texts, |item| contents.plain(item));
        match self.pools.get_mut(self.pools_open) {
            Some(blank) => blank.twins = twins,
            None => self.pools.push(OpenPool {
                pool: Pool::default(),
                name,
                slot,
                twins,
            }),
        }
    }
}
