//! An op's action as the inner loop sees it, in one word.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Action, Code, NameId};
use crate::grammar::syntax::Take;

/// A name to pick from or, if either of its top two bits is set, a [`Link`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pick(u32);

/// Equally likely items that lie side by side.
#[derive(Clone, Copy)]
pub(crate) enum Link {
    Ops {
        first: Code,
        items: u64,
    },
    /// Fixed texts, among those that linking has made.
    Texts {
        first: usize,
        items: u64,
        /// One for the pick, and one for each modifier that the texts already have.
        steps: u64,
    },
}

const LINKS_TO_TEXTS: u32 = 1 << 31;
const LINKS_TO_OPS: u32 = 1 << 30;
// The fields of each kind of link, from the lowest bits up.
const CODE_BITS: u32 = 22;
const OP_ITEM_BITS: u32 = 8;
const TEXT_BITS: u32 = 17;
const STEP_BITS: u32 = 2;
const TEXT_ITEM_BITS: u32 = 12;

impl Pick {
    /// No action: the text ends.
    pub(crate) const NOTHING: Self = Self(NameId::NONE.0);
    /// An action that the inner loop leaves to the engine.
    const OTHER: Self = Self(NameId::OTHER.0);

    pub(super) fn of(action: Action) -> Self {
        match action {
            Action::Nothing => Self::NOTHING,
            Action::Plain(name, Take::Pick, _) if name.0 < LINKS_TO_OPS => Self(name.0),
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
    pub(crate) fn linking(link: Link) -> Option<Self> {
        let field = |value: u64, bits: u32| (value < 1 << bits).then_some(value as u32);
        Some(Self(match link {
            Link::Ops { first, items } => {
                LINKS_TO_OPS
                    | field(items, OP_ITEM_BITS)? << CODE_BITS
                    | field(first.0.into(), CODE_BITS)?
            }
            Link::Texts {
                first,
                items,
                steps,
            } => {
                let counts = field(items, TEXT_ITEM_BITS)? << STEP_BITS | field(steps, STEP_BITS)?;
                LINKS_TO_TEXTS | counts << TEXT_BITS | field(first as u64, TEXT_BITS)?
            }
        }))
    }

    #[inline(always)]
    pub(crate) fn link(self) -> Option<Link> {
        let field = |lowest: u32, bits: u32| self.0 >> lowest & ((1 << bits) - 1);
        if self.0 >= LINKS_TO_TEXTS {
            return Some(Link::Texts {
                first: field(0, TEXT_BITS) as usize,
                steps: field(TEXT_BITS, STEP_BITS).into(),
                items: field(TEXT_BITS + STEP_BITS, TEXT_ITEM_BITS).into(),
            });
        }
        (self.0 >= LINKS_TO_OPS).then(|| Link::Ops {
            first: Code(field(0, CODE_BITS)),
            items: field(CODE_BITS, OP_ITEM_BITS).into(),
        })
    }

    /// The name's index, if this is not a link.
    #[inline(always)]
    pub(crate) fn name_index(self) -> usize {
        self.0 as usize
    }
}
