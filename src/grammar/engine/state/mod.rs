//! What each name holds now, what has been drawn, and the journal that can take any of it back.

mod draws;
mod properties;
mod shortcut;
mod slot;

pub(super) use self::shortcut::Picked;
pub(crate) use self::slot::{Slot, Value};

use self::draws::OpenPool;
use self::shortcut::Shortcut;
use self::slot::NONE;
use crate::grammar::program::{AssignId, NameId, Program};
use crate::grammar::syntax::unescape;
use crate::source::Span;

use super::{Contents, Narrowing, Output};

/// A rough allowance for what an open pool keeps on the heap besides its tree.
const POOL_OVERHEAD_BYTES: usize = 64;

#[derive(Clone, Copy, Debug)]
enum Entry {
    /// `since` is where in the journal the evaluation of the new value began.
    Bound {
        name: NameId,
        old: Slot,
        old_shortcut: Shortcut,
        since: u32,
    },
    Opened {
        name: NameId,
        old: Shortcut,
    },
    Toggled {
        pool: u32,
        item: u32,
        weight: u64,
        drawn: bool,
    },
}

/// One entry of the journal, for those who keep their own record of play.
pub(crate) enum Change {
    Bound {
        name: NameId,
        old: Slot,
        since: usize,
    },
    /// An item of the list in `slot` was drawn or put back.
    Toggled {
        name: NameId,
        slot: Slot,
        item: usize,
        drawn: bool,
    },
    Other,
}

/// A point that the state can be rolled back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    journal: usize,
    text: usize,
    texts: usize,
    covered_slots: usize,
    pools: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    slots: Vec<Slot>,
    shortcuts: Vec<Shortcut>,
    journal: Vec<Entry>,
    /// Every finished text that a value holds, end to end.
    pub(super) text: Output,
    /// Where in it the items of evaluated lists are.
    texts: Vec<Span>,
    /// What pushes and parameters have covered.
    covered_slots: Vec<Slot>,
    /// Those past `pools_open` are blank, and kept for their memory.
    pools: Vec<OpenPool>,
    pools_open: usize,
    pool_bytes: usize,
    /// How far the script has come.
    step: u32,
    /// That of the program's properties when they were last adopted.
    properties_revision: u32,
}

impl State {
    pub(crate) fn new(program: &Program) -> Self {
        let mut state = Self::default();
        state.fit(program);
        state
    }

    /// Makes room for names compiled since, and takes up the properties among them.
    #[inline]
    pub(crate) fn fit(&mut self, program: &Program) {
        if self.slots.len() < program.names.capacity() {
            self.slots.resize(program.names.capacity(), Slot::EMPTY);
            self.shortcuts
                .resize(program.names.capacity(), Shortcut::NONE);
        }
        if self.properties_revision != program.properties_revision() {
            self.adopt_properties(program);
        }
    }

    #[inline]
    pub(crate) fn slot(&self, name: NameId) -> &Slot {
        self.slots
            .get(name.index())
            .filter(|slot| slot.from_step <= self.step)
            .unwrap_or(&Slot::EMPTY)
    }

    #[inline]
    pub(crate) fn is_defined(&self, name: NameId) -> bool {
        !matches!(self.slot(name).value, Value::Undefined)
    }

    /// The items of a name's list, and what is left of them.
    #[inline]
    pub(crate) fn contents<'a>(&'a self, program: &'a Program, name: NameId) -> Contents<'a> {
        self.contents_of(program, self.slot(name))
    }

    #[inline]
    pub(crate) fn contents_of<'a>(&'a self, program: &'a Program, slot: &Slot) -> Contents<'a> {
        Contents {
            program,
            state: self,
            value: slot.value,
            pool: self.pools.get(slot.pool as usize).map(|open| &open.pool),
            narrowing: &Narrowing::NONE,
        }
    }

    /// A name's slot, then each that it covers.
    pub(crate) fn layers(&self, name: NameId) -> impl Iterator<Item = &Slot> {
        std::iter::successors(Some(self.slot(name)), |slot| {
            self.covered_slots.get(slot.covered as usize)
        })
    }

    /// Makes a `::` definition ahead of its turn, once for all runs. It cannot be rolled back.
    pub(crate) fn define_early(&mut self, program: &Program, id: AssignId, from_step: u32) {
        let assign = program.assign(id);
        let slot = Slot {
            value: Value::List(assign.list),
            origin: Some(id),
            from_step,
            ..Slot::EMPTY
        };
        self.store(program, assign.name, slot);
    }

    /// Says how far the script has come, which reveals early definitions.
    #[inline]
    pub(crate) fn reach_step(&mut self, step: u32) {
        self.step = step;
    }

    #[inline]
    pub(super) fn shortcuts(&self) -> (&[Shortcut], u32) {
        (&self.shortcuts, self.step)
    }

    #[inline(always)]
    pub(super) fn shortcut(&self, name: NameId) -> Option<Shortcut> {
        let shortcut = self.shortcuts.get(name.index());
        shortcut.filter(|found| found.is_open(self.step)).copied()
    }

    /// Gives a name a value and a full pool, in place of what it had.
    pub(crate) fn bind(
        &mut self,
        program: &Program,
        name: NameId,
        value: Value,
        origin: Option<AssignId>,
    ) {
        self.fit(program);
        self.bind_since(program, name, value, origin, self.journal.len());
    }

    #[inline(always)]
    pub(super) fn bind_since(
        &mut self,
        program: &Program,
        name: NameId,
        value: Value,
        origin: Option<AssignId>,
        since: usize,
    ) {
        let slot = Slot {
            value,
            origin,
            covered: self.slots[name.index()].covered,
            ..Slot::EMPTY
        };
        self.replace(program, name, slot, since);
    }

    /// Leaves a name with nothing covered, and undefined unless it is a record's property.
    pub(crate) fn clear(&mut self, program: &Program, name: NameId) {
        self.fit(program);
        self.replace(program, name, Slot::EMPTY, self.journal.len());
        if self.properties_revision > 0 && program.names.text(name).contains('.') {
            self.adopt_properties(program);
        }
    }

    /// Sets aside what the name holds, so that the next binding only covers it.
    #[inline(always)]
    pub(crate) fn cover(&mut self, program: &Program, name: NameId) {
        self.fit(program);
        self.covered_slots.push(self.slots[name.index()]);
        let slot = Slot {
            covered: self.covered_slots.len() as u32 - 1,
            ..Slot::EMPTY
        };
        self.replace(program, name, slot, self.journal.len());
    }

    /// [`Self::cover`] and a binding, as one entry of the journal.
    #[inline(always)]
    pub(super) fn cover_with(
        &mut self,
        program: &Program,
        name: NameId,
        value: Value,
        origin: AssignId,
    ) {
        let slot = Slot {
            value,
            origin: Some(origin),
            covered: self.covered_slots.len() as u32,
            ..Slot::EMPTY
        };
        self.covered_slots.push(self.slots[name.index()]);
        self.replace(program, name, slot, self.journal.len());
    }

    /// Brings back what was covered, or leaves the name undefined.
    #[inline(always)]
    pub(crate) fn uncover(&mut self, program: &Program, name: NameId) {
        let present = self.slot(name);
        let covered = self.covered_slots.get(present.covered as usize);
        if covered.is_none() && present.value == Value::Undefined {
            return;
        }
        let slot = *covered.unwrap_or(&Slot::EMPTY);
        self.replace(program, name, slot, self.journal.len());
    }

    #[inline(always)]
    fn replace(&mut self, program: &Program, name: NameId, slot: Slot, since: usize) {
        let shortcut = Shortcut::to(&slot, program, &self.texts);
        self.journal.push(Entry::Bound {
            name,
            old: std::mem::replace(&mut self.slots[name.index()], slot),
            old_shortcut: std::mem::replace(&mut self.shortcuts[name.index()], shortcut),
            since: since as u32,
        });
    }

    #[inline(always)]
    fn store(&mut self, program: &Program, name: NameId, slot: Slot) {
        self.slots[name.index()] = slot;
        self.shortcuts[name.index()] = Shortcut::to(&slot, program, &self.texts);
    }

    /// Stores the end of the output, for a value to refer to.
    #[inline(always)]
    pub(super) fn keep_text(&mut self, output: &Output, start: usize) -> Span {
        let kept = self.text.len();
        self.text.push_from(&output.buffer, start..output.len());
        Span::new(kept, self.text.len())
    }

    /// Stores the span of a list's only text, and gives its index.
    #[inline(always)]
    pub(super) fn keep_only_text(&mut self, span: Span) -> u32 {
        self.texts.push(span);
        self.texts.len() as u32 - 1
    }

    /// Stores the spans of a list's texts, and gives the index of the first.
    #[inline]
    pub(super) fn keep_texts(&mut self, spans: impl Iterator<Item = Span>) -> u32 {
        let first = self.texts.len() as u32;
        self.texts.extend(spans);
        first
    }

    /// Where in the state's text an item is, if the value holds finished text.
    #[inline(always)]
    pub(super) fn text_span(&self, value: Value, item: usize) -> Span {
        match value {
            Value::Text(span) => span,
            Value::Texts(_, first) => self.texts[first as usize + item],
            _ => Span::default(),
        }
    }

    /// A value that is this finished text, spelled with escapes.
    pub(crate) fn text_value(&mut self, spelled: &str) -> Value {
        let start = self.text.len();
        unescape(spelled, |piece| self.text.push(piece.as_bytes()));
        Value::Text(Span::new(start, self.text.len()))
    }

    /// How much finished text has been stored since the mark.
    pub(crate) fn text_since(&self, mark: Mark) -> usize {
        self.text.len() - mark.text
    }

    /// Roughly the memory that play has taken.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
            + self.pool_bytes
            + self.pools_open * (size_of::<OpenPool>() + POOL_OVERHEAD_BYTES)
            + size_of_val(&self.journal[..])
            + size_of_val(&self.texts[..])
            + size_of_val(&self.covered_slots[..])
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        Mark {
            journal: self.journal.len(),
            text: self.text.len(),
            texts: self.texts.len(),
            covered_slots: self.covered_slots.len(),
            pools: self.pools_open,
        }
    }

    /// Takes back everything since the mark, at a cost that follows what changed.
    #[inline(always)]
    pub(crate) fn roll_back(&mut self, mark: Mark) {
        if self.journal.len() > mark.journal {
            self.undo_to(mark.journal);
        }
        self.text.truncate(mark.text);
        self.texts.truncate(mark.texts);
        self.covered_slots.truncate(mark.covered_slots);
        self.pools_open = mark.pools;
    }

    #[inline]
    pub(super) fn journal_len(&self) -> usize {
        self.journal.len()
    }

    /// Whether anything has been drawn or assigned since the journal had this length. A parameter that
    /// has ended is no change.
    pub(super) fn has_changed_since(&self, length: usize) -> bool {
        let mut seen = Vec::new();
        self.journal[length..].iter().any(|entry| match *entry {
            Entry::Bound { name, old, .. } => {
                let is_first = !seen.contains(&name);
                seen.extend(is_first.then_some(name));
                is_first && self.slots[name.index()] != old
            }
            Entry::Opened { .. } | Entry::Toggled { .. } => true,
        })
    }

    #[inline]
    pub(super) fn undo_to(&mut self, length: usize) {
        for index in (length..self.journal.len()).rev() {
            match self.journal[index] {
                Entry::Bound {
                    name,
                    old,
                    old_shortcut,
                    ..
                } => {
                    self.slots[name.index()] = old;
                    self.shortcuts[name.index()] = old_shortcut;
                }
                Entry::Opened { name, old } => {
                    self.slots[name.index()].pool = NONE;
                    self.shortcuts[name.index()] = old;
                }
                Entry::Toggled {
                    pool,
                    item,
                    weight,
                    drawn,
                } => self.pools[pool as usize]
                    .pool
                    .set_drawn(item as usize, weight, !drawn),
            }
        }
        self.journal.truncate(length);
    }

    /// The journal since the last commit, oldest first.
    pub(crate) fn changes(&self) -> impl Iterator<Item = Change> + '_ {
        self.journal.iter().map(|entry| match *entry {
            Entry::Bound {
                name, old, since, ..
            } => Change::Bound {
                name,
                old,
                since: since as usize,
            },
            Entry::Toggled {
                pool, item, drawn, ..
            } => {
                let OpenPool { name, slot, .. } = self.pools[pool as usize];
                Change::Toggled {
                    name,
                    slot,
                    item: item as usize,
                    drawn,
                }
            }
            Entry::Opened { .. } => Change::Other,
        })
    }

    /// Empties the journal. Earlier marks are no longer good.
    pub(crate) fn commit(&mut self) {
        self.journal.clear();
    }
}
