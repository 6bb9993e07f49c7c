//! Tests, and the parts that hold them.

use super::flaw::{Flaw, FlawKind};
use super::form::Mistake;
use super::{Item, Part, Take};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Contains,
    Lacks,
}

impl Relation {
    pub(super) fn from_sign(sign: &str) -> Option<Self> {
        Some(match sign {
            "=" => Self::Equal,
            "!=" | "≠" => Self::Unequal,
            "<" => Self::Less,
            "<=" | "≤" => Self::AtMost,
            ">" => Self::Greater,
            ">=" | "≥" => Self::AtLeast,
            "~" => Self::Contains,
            "!~" => Self::Lacks,
            _ => return None,
        })
    }
}

/// The ends of a side that lose their blanks. Quotes and escapes protect theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trim {
    pub(crate) start: bool,
    pub(crate) end: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Side {
    /// Its span includes any quotes, and its parts do not.
    pub(crate) text: Item,
    pub(crate) trim: Trim,
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub(crate) span: Span,
    pub(crate) is_negated: bool,
    pub(crate) left: Side,
    pub(crate) relation: Relation,
    pub(crate) right: Side,
}

/// It holds if all the comparisons of any one alternative do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Test {
    pub(crate) alternatives: Vec<Vec<Comparison>>,
}

impl Test {
    /// Its sides, in order.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &Item> {
        let comparisons = self.alternatives.iter().flatten();
        comparisons.flat_map(|comparison| [&comparison.left.text, &comparison.right.text])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub(crate) test: Test,
    pub(crate) text: Item,
}

/// `(if TEST: a | if TEST: b | c)`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Conditional {
    pub(crate) branches: Vec<Branch>,
    pub(crate) otherwise: Option<Item>,
}

impl Conditional {
    /// Every side and branch, in order.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &Item> {
        let branches = self.branches.iter();
        branches
            .flat_map(|branch| branch.test.texts().chain([&branch.text]))
            .chain(&self.otherwise)
    }
}

/// What makes an item depend on the state.
#[derive(Clone, Debug)]
pub(crate) enum Factor {
    /// `(if TEST)`.
    Guard(Test),
    /// `(* NUMBER)`.
    Multiplier(Item),
}

/// A guard or multiplier. Anywhere but at the start of an item it is prose.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub(crate) factor: Factor,
    /// What is wrong with it, unless it is prose.
    pub(super) flaws: Vec<Flaw>,
}

impl Condition {
    pub(crate) fn texts(&self) -> Vec<&Item> {
        match &self.factor {
            Factor::Guard(test) => test.texts().collect(),
            Factor::Multiplier(number) => vec![number],
        }
    }
}

/// The guards and multipliers that an item starts with.
pub(crate) struct Opening<'a> {
    pub(crate) conditions: Vec<&'a Condition>,
    /// With the blanks after them.
    pub(crate) span: Span,
    /// The parts that follow. The first may be a literal that starts with those blanks.
    pub(crate) rest: &'a [Part],
}

impl<'a> Opening<'a> {
    /// None if an item of these parts has no conditions. `source` is the text of its passage.
    #[inline]
    pub(crate) fn of(parts: &'a [Part], source: &str) -> Option<Self> {
        let Part::Condition(first, _) = parts.first()? else {
            return None;
        };
        let mut opening = Self {
            conditions: Vec::new(),
            span: *first,
            rest: parts,
        };
        while let Some((part, later)) = opening.rest.split_first() {
            if let Part::Condition(span, condition) = part {
                opening.conditions.push(condition);
                opening.span.end = span.end;
            } else if let Part::Literal(span) = part {
                let words = span.of(source).trim_start_matches(super::is_blank);
                opening.span.end = span.end - words.len() as u32;
                if !words.is_empty() {
                    break;
                }
            } else {
                break;
            }
            opening.rest = later;
        }
        Some(opening)
    }
}

/// What is wrong with the guards and multipliers of a list's items.
pub(super) fn condition_flaws(items: &[Item], source: &str) -> Vec<Flaw> {
    let mut flaws = Vec::new();
    let openings = items
        .iter()
        .filter_map(|item| Opening::of(&item.parts, source));
    for condition in openings.flat_map(|opening| opening.conditions) {
        flaws.extend(&condition.flaws);
        let texts = condition.texts().into_iter();
        let changes = texts.filter_map(|text| first_change(&text.parts));
        flaws.extend(changes.map(|span| Flaw {
            kind: FlawKind::Form(Mistake::ConditionChanges),
            span,
        }));
    }
    flaws
}

/// A draw or assignment that is in plain sight. The engine finds those that lists lead to.
fn first_change(parts: &[Part]) -> Option<Span> {
    parts.iter().find_map(|part| match part {
        Part::Plain(span, Take::Draw) | Part::Assignment(span, _) => Some(*span),
        Part::Reference(span, reference) if reference.take == Take::Draw => Some(*span),
        Part::Dice(_, parts) => first_change(parts),
        _ => None,
    })
}
