//! An op's action as the inner loop sees it, in one word.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Action, Code, NameId};
use crate::grammar::syntax::Take;

/// A name to pick from or, if either of its top two bits is set, a link to equally likely items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pick(u32);

/// Items whose first ops lie side by side.
#[derive(Clone, Copy)]
pub(crate) struct OpsLink {
    pub(crate) first: Code,
    pub(crate) items: u64,
}

/// Fixed items, among the texts that linking has laid out.
#[derive(Clone, Copy)]
pub(crate) struct TextsLink {
    pub(crate) first: usize,
    pub(crate) items: u64,
    /// One for the pick, and one for each modifier that the texts already have.
    pub(crate) steps: u64,
}

const LINKS_TO_OPS: u32 = 1 << 31;
const LINKS_TO_TEXTS: u32 = 1 << 30;
// The fields of each kind of link, from the lowest bits up.
const OP_ITEM_BITS: u32 = 8;
const CODE_BITS: u32 = 23;
const TEXT_ITEM_BITS: u32 = 11;
const STEP_BITS: u32 = 2;
const TEXT_BITS: u32 = 17;

fn fitted(value: u64, bits: u32) -> Option<u32> {
    (value < 1 << bits).then_some(value as u32)
}

impl Pick {
    /// No action: the text ends.
    pub(crate) const NOTHING: Self = Self(NameId::NONE.0);
    /// An action that the inner loop leaves to the engine.
    const OTHER: Self = Self(NameId::OTHER.0);

    pub(super) fn of(action: Action) -> Self {
        match action {
            Action::Nothing => Self::NOTHING,
            Action::Plain(name, Take::Pick, _) if name.0 < LINKS_TO_TEXTS => Self(name.0),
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

    /// None if it does not fit.
    pub(crate) fn to_ops(OpsLink { first, items }: OpsLink) -> Option<Self> {
        let code = fitted(first.0.into(), CODE_BITS)?;
        Some(Self(
            LINKS_TO_OPS | code << OP_ITEM_BITS | fitted(items, OP_ITEM_BITS)?,
        ))
    }

    /// None if it does not fit.
    pub(crate) fn to_texts(
        TextsLink {
            first,
            items,
            steps,
        }: TextsLink,
    ) -> Option<Self> {
        let upper = fitted(first as u64, TEXT_BITS)? << STEP_BITS | fitted(steps, STEP_BITS)?;
        Some(Self(
            LINKS_TO_TEXTS | upper << TEXT_ITEM_BITS | fitted(items, TEXT_ITEM_BITS)?,
        ))
    }

    #[inline(always)]
    pub(crate) fn ops_link(self) -> Option<OpsLink> {
        (self.0 >= LINKS_TO_OPS).then(|| OpsLink {
            items: self.field(0, OP_ITEM_BITS).into(),
            first: Code(self.field(OP_ITEM_BITS, CODE_BITS)),
        })
    }

    #[inline(always)]
    pub(crate) fn texts_link(self) -> Option<TextsLink> {
        (LINKS_TO_TEXTS..LINKS_TO_OPS)
            .contains(&self.0)
            .then(|| TextsLink {
                items: self.field(0, TEXT_ITEM_BITS).into(),
                steps: self.field(TEXT_ITEM_BITS, STEP_BITS).into(),
                first: self.field(TEXT_ITEM_BITS + STEP_BITS, TEXT_BITS) as usize,
            })
    }

    #[inline(always)]
    fn field(self, lowest: u32, bits: u32) -> u32 {
        self.0 >> lowest & ((1 << bits) - 1)
    }

    /// The name's index, if this is not a link.
    #[inline(always)]
    pub(crate) fn name_index(self) -> usize {
        self.0 as usize
    }
}
