//! Values. Every value is a set; one of no members or one member needs no memory of its own.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use rust_decimal::Decimal;

/// Entities are numbered from 0 in the order in which they came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::story) struct EntityId(pub(in crate::story) u32);

impl EntityId {
    /// What a name holds until it is bound.
    pub(in crate::story) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::story) enum Member {
    Boolean(bool),
    Number(Decimal),
    String(Arc<str>),
    Entity(EntityId),
}

impl Member {
    pub(in crate::story) fn entity(&self) -> Option<EntityId> {
        match self {
            Self::Entity(entity) => Some(*entity),
            _ => None,
        }
    }
}

/// The order in which a set is printed.
impl Ord for Member {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |member: &Self| match member {
            Self::Boolean(truth) => u64::from(*truth),
            Self::Number(_) => 2,
            Self::String(_) => 3,
            Self::Entity(entity) => 4 + u64::from(entity.0),
        };
        match (self, other) {
            // Several times quicker than the general comparison, and a large set is mostly comparing.
            (Self::Number(one), Self::Number(other)) if one.scale() == other.scale() => {
                one.mantissa().cmp(&other.mantissa())
            }
            (Self::Number(one), Self::Number(other)) => one.cmp(other),
            (Self::String(one), Self::String(other)) => one.cmp(other),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl PartialOrd for Member {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::story) enum Value {
    #[default]
    Empty,
    One(Member),
    /// Two or more, so that equal sets are equal values.
    Many(Arc<BTreeSet<Member>>),
}

/// About how many bytes a member of a large set takes.
pub(super) const MEMBER_BYTES: usize = 64;
/// A set of two or more takes about as much again as this many members.
pub(super) const SET_OVERHEAD_MEMBERS: usize = 4;
const STRING_OVERHEAD_BYTES: usize = 32;

impl Value {
    pub(in crate::story) fn len(&self) -> usize {
        match self {
            Self::Empty => 0,
            Self::One(_) => 1,
            Self::Many(members) => members.len(),
        }
    }

    pub(in crate::story) fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    pub(in crate::story) fn members(&self) -> impl Iterator<Item = &Member> {
        let (one, many) = match self {
            Self::Empty => (None, None),
            Self::One(member) => (Some(member), None),
            Self::Many(members) => (None, Some(members.iter())),
        };
        one.into_iter().chain(many.into_iter().flatten())
    }

    pub(in crate::story) fn contains(&self, member: &Member) -> bool {
        match self {
            Self::Empty => false,
            Self::One(only) => only == member,
            Self::Many(members) => members.contains(member),
        }
    }

    pub(in crate::story) fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.members().all(|member| other.contains(member))
    }

    pub(in crate::story) fn insert(&mut self, member: Member) {
        match self {
            Self::Empty => *self = Self::One(member),
            Self::One(only) if *only == member => {}
            Self::One(only) => *self = Self::Many(Arc::new([only.clone(), member].into())),
            Self::Many(members) => drop(Arc::make_mut(members).insert(member)),
        }
    }

    pub(in crate::story) fn remove(&mut self, member: &Member) {
        match self {
            Self::One(only) if only == member => *self = Self::Empty,
            Self::Many(members) if members.contains(member) => {
                Arc::make_mut(members).remove(member);
                if let (1, Some(only)) = (members.len(), members.first()) {
                    *self = Self::One(only.clone());
                }
            }
            _ => {}
        }
    }

    /// How many members must be copied before this can be changed.
    pub(in crate::story) fn shared_len(&self) -> usize {
        match self {
            Self::Many(members) if Arc::strong_count(members) > 1 => members.len(),
            _ => 0,
        }
    }

    /// About how much memory this holds that nothing else does.
    pub(super) fn own_bytes(&self) -> usize {
        match self {
            Self::Many(members) if Arc::strong_count(members) == 1 => {
                (members.len() + SET_OVERHEAD_MEMBERS) * MEMBER_BYTES
            }
            Self::One(Member::String(text)) if Arc::strong_count(text) == 1 => {
                text.len() + STRING_OVERHEAD_BYTES
            }
            _ => 0,
        }
    }

    pub(in crate::story) fn boolean(&self) -> Option<bool> {
        if let Self::One(Member::Boolean(truth)) = self {
            Some(*truth)
        } else {
            None
        }
    }

    pub(in crate::story) fn number(&self) -> Option<Decimal> {
        if let Self::One(Member::Number(number)) = self {
            Some(*number)
        } else {
            None
        }
    }

    pub(in crate::story) fn string(&self) -> Option<&str> {
        if let Self::One(Member::String(text)) = self {
            Some(text)
        } else {
            None
        }
    }

    pub(in crate::story) fn entity(&self) -> Option<EntityId> {
        if let Self::One(Member::Entity(entity)) = self {
            Some(*entity)
        } else {
            None
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::One(Member::Boolean(truth))
    }
}

impl From<Decimal> for Value {
    fn from(number: Decimal) -> Self {
        Self::One(Member::Number(number))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::One(Member::String(text.into()))
    }
}

impl From<EntityId> for Value {
    fn from(entity: EntityId) -> Self {
        if entity == EntityId::NONE {
            Self::Empty
        } else {
            Self::One(Member::Entity(entity))
        }
    }
}

impl FromIterator<Member> for Value {
    fn from_iter<I: IntoIterator<Item = Member>>(members: I) -> Self {
        let mut value = Self::Empty;
        for member in members {
            value.insert(member);
        }
        value
    }
}
