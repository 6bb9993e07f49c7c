//! An op's action as the inner loop sees it, in one word.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Action, Code, List, NameId};
use crate::grammar::syntax::Take;

/// A name to pick from, or with any of its top eight bits set, a link: that many equally likely
/// items, from the op in the other bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pick(u32);

const CODE_BITS: u32 = 24;
const CODE_MASK: u32 = (1 << CODE_BITS) - 1;

impl Pick {
    /// No action: the text ends.
    pub(crate) const NOTHING: Self = Self(NameId::NONE.0);
    /// An action that the inner loop leaves to the engine.
    const OTHER: Self = Self(NameId::OTHER.0);

    pub(super) fn of(action: Action) -> Self {
        match action {
            Action::Nothing => Self::NOTHING,
            Action::Plain(name, Take::Pick, _) if name.0 <= CODE_MASK => Self(name.0),
            Action::Plain(..)
            | Action::Call(_)
            | Action::Choose(_)
            | Action::Assign(_)
            | Action::Dice(_)
            | Action::ComputedDice(_)
            | Action::Conditional(_)
            | Action::Conditions(_)
            | Action::Quoted(_)
            | Action::Agree(..)
            | Action::Tag(_)
            | Action::Pop(_)
            | Action::Silent(_)
            | Action::Halt
            | Action::Resume
            | Action::Leave => Self::OTHER,
        }
    }

    /// None if the list is weighted or conditional, or does not fit.
    pub(crate) fn link_to(list: &List) -> Option<Self> {
        if !list.weights.is_even() || list.is_conditional() || list.first.0 > CODE_MASK {
            return None;
        }
        let count = u8::try_from(list.len()).ok()?;
        Some(Self(u32::from(count) << CODE_BITS | list.first.0))
    }

    /// The first item and the number of items, if this is a link.
    #[inline(always)]
    pub(crate) fn link(self) -> Option<(Code, u32)> {
        (self.0 > CODE_MASK).then_some((Code(self.0 & CODE_MASK), self.0 >> CODE_BITS))
    }

    /// The name's index, if this is not a link.
    #[inline(always)]
    pub(crate) fn name_index(self) -> usize {
        self.0 as usize
    }
}
