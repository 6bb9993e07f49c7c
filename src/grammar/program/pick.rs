//! An op's action as the inner loop sees it, in one word.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Action, Code, List, NameId};
use crate::grammar::syntax::Take;

/// A name to pick from or, if its top bit is set, a [`Link`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pick(u32);

/// Equally likely items, whose first ops lie side by side.
pub(crate) struct Link {
    pub(crate) first: Code,
    pub(crate) items: u64,
    /// One for the pick, and one for each modifier that the items already have.
    pub(crate) steps: u64,
}

const IS_LINK: u32 = 1 << 31;
// The fields of a link, from the lowest bits up.
const CODE_BITS: u32 = 20;
const STEP_BITS: u32 = 2;
const ITEM_BITS: u32 = 9;

impl Pick {
    /// No action: the text ends.
    pub(crate) const NOTHING: Self = Self(NameId::NONE.0);
    /// An action that the inner loop leaves to the engine.
    const OTHER: Self = Self(NameId::OTHER.0);

    pub(super) fn of(action: Action) -> Self {
        match action {
            Action::Nothing => Self::NOTHING,
            Action::Plain(name, Take::Pick, _) if name.0 < IS_LINK => Self(name.0),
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

    /// A link to the list's items, or to modified copies, which start at `first`. None if the list is
    /// weighted or conditional, or does not fit.
    pub(crate) fn link_to(list: &List, first: Code, modifiers: usize) -> Option<Self> {
        if !list.weights.is_even() || list.is_conditional() || list.len() == 0 {
            return None;
        }
        let field = |value: usize, bits: u32| (value < 1 << bits).then_some(value as u32);
        let code = field(first.index(), CODE_BITS)?;
        let steps = field(1 + modifiers, STEP_BITS)?;
        let items = field(list.len(), ITEM_BITS)?;
        Some(Self(
            IS_LINK | (items << STEP_BITS | steps) << CODE_BITS | code,
        ))
    }

    #[inline(always)]
    pub(crate) fn link(self) -> Option<Link> {
        let field = |lowest: u32, bits: u32| self.0 >> lowest & ((1 << bits) - 1);
        (self.0 >= IS_LINK).then(|| Link {
            first: Code(field(0, CODE_BITS)),
            steps: field(CODE_BITS, STEP_BITS).into(),
            items: field(CODE_BITS + STEP_BITS, ITEM_BITS).into(),
        })
    }

    /// The name's index, if this is not a link.
    #[inline(always)]
    pub(crate) fn name_index(self) -> usize {
        self.0 as usize
    }
}
