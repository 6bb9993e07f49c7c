//! What one name holds.

use crate::grammar::program::{AssignId, ListId};
use crate::source::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Value {
    #[default]
    Undefined,
    List(ListId),
    /// One item, unevaluated.
    Item(ListId, u32),
    /// One finished text, in the state's own store.
    Text(Span),
    /// A list's items, each evaluated: the index of the first of their texts.
    Texts(ListId, u32),
}

pub(super) const NONE: u32 = u32::MAX;

/// Everything about one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(crate) value: Value,
    /// The assignment that gave the value. A parameter has none.
    pub(crate) origin: Option<AssignId>,
    pub(super) pool: u32,
    /// The slot that this one covers: an index into `State::covered_slots`.
    pub(super) covered: u32,
    /// A definition made ahead of its turn is hidden until the script reaches this step.
    pub(super) from_step: u32,
}

impl Slot {
    pub(super) const EMPTY: Self = Self {
        value: Value::Undefined,
        origin: None,
        pool: NONE,
        covered: NONE,
        from_step: 0,
    };

    /// The first step of the script that can see this binding.
    pub(crate) fn first_step(&self) -> u32 {
        self.from_step
    }

    /// Whether nothing has ever been drawn from it.
    #[inline]
    pub(crate) fn is_untouched(&self) -> bool {
        self.pool == NONE
    }

    /// Whether this is still the `earlier` binding, though perhaps drawn from since.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        *earlier
            == Self {
                pool: earlier.pool,
                ..*self
            }
            && (earlier.pool == NONE || earlier.pool == self.pool)
    }
}
