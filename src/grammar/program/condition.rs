//! Tests as compiled, and the conditionals, guards and multipliers that are made of them.

mod compile;
mod errors;

use std::cmp::Ordering;

use super::{Action, Code, NameId, Program};
use crate::chance::Number;
use crate::grammar::syntax::{Relation, Trim, is_blank};
use crate::source::Span;

/// So many digits always fit 64 bits.
const MAX_SAFE_DIGITS: usize = 18;

/// A comparison, and so the test that goes on from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TestId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ConditionalId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ConditionsId(u32);

/// What is left of a test after one comparison.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    Undecided(TestId),
    Holds,
    Fails,
}

/// The commonest texts in a test, whose values can often be read without running them.
#[derive(Debug)]
pub(crate) enum Operand {
    Fixed,
    /// `(name)`.
    Name(NameId),
    /// `(owner.suffix)`, which is a property unless `whole` is defined.
    Property {
        whole: NameId,
        owner: NameId,
        /// With its dot.
        suffix: Box<str>,
    },
    Other,
}

#[derive(Debug)]
pub(crate) struct Side {
    pub(crate) text: Code,
    pub(crate) operand: Operand,
    trim: Trim,
    /// If it is fixed, the number that it is, if any.
    number: Option<Number>,
}

/// The right side of a comparison, if it is fixed and can be compared as bytes.
#[derive(Debug)]
enum Written {
    Whole(i64),
    /// Text that is not a number, for `=` and `!=`.
    Word(Box<[u8]>),
    Other,
}

#[derive(Debug)]
pub(crate) struct Comparison {
    pub(crate) left: Side,
    relation: Relation,
    pub(crate) right: Side,
    written: Written,
    if_true: Progress,
    if_false: Progress,
    /// Whether another comparison of its test is written after it.
    has_next: bool,
    /// Where it is in its file.
    span: Span,
}

#[derive(Debug)]
pub(crate) struct Conditional {
    pub(crate) branches: Box<[(TestId, Code)]>,
    pub(crate) otherwise: Code,
}

#[derive(Debug)]
pub(crate) enum Factor {
    Guard(TestId),
    Multiplier(Side),
}

/// The guards and multipliers that an item starts with. They are its first op.
#[derive(Debug)]
pub(crate) struct Conditions {
    pub(crate) factors: Box<[Factor]>,
}

#[derive(Debug, Default)]
pub(super) struct ConditionTables {
    comparisons: Vec<Comparison>,
    conditionals: Vec<Conditional>,
    conditions: Vec<Conditions>,
}

fn is_space(c: char) -> bool {
    is_blank(c) || c == '\n'
}

/// Whether the text surely has no blanks to trim.
#[inline(always)]
fn has_bare_ends(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_graphic) && text.last().is_some_and(u8::is_ascii_graphic)
}

impl Side {
    #[inline]
    fn trimmed<'t>(&self, mut text: &'t str) -> &'t str {
        if has_bare_ends(text.as_bytes()) {
            return text;
        }
        if self.trim.start {
            text = text.trim_start_matches(is_space);
        }
        if self.trim.end {
            text = text.trim_end_matches(is_space);
        }
        text
    }

    #[inline]
    fn number(&self, text: &str) -> Option<Number> {
        match self.operand {
            Operand::Fixed => self.number,
            _ => Number::parse(text),
        }
    }
}

impl Comparison {
    /// Given the texts of its sides. None if it would have to order what is not a number.
    #[inline]
    pub(crate) fn progress(&self, left: &str, right: &str) -> Option<Progress> {
        let left = self.left.trimmed(left);
        let right = self.right.trimmed(right);
        let order = || {
            let right = self.right.number(right)?;
            Some(self.left.number(left)?.cmp(&right))
        };
        let order = match self.relation {
            Relation::Contains => return Some(self.after(left.contains(right))),
            Relation::Lacks => return Some(self.after(!left.contains(right))),
            Relation::Equal | Relation::Unequal if left == right => Ordering::Equal,
            // Texts that differ are in some order, and these two do not ask which.
            Relation::Equal | Relation::Unequal => order().unwrap_or(Ordering::Less),
            _ => order()?,
        };
        self.after_order(order)
    }

    /// The same for the left side's text alone, where that is quick. None if it is not, or if the
    /// two sides come to `max_bytes`.
    #[inline(always)]
    pub(crate) fn quick_progress(&self, left: &[u8], max_bytes: usize) -> Option<Progress> {
        match &self.written {
            Written::Whole(right) if (1..=MAX_SAFE_DIGITS).contains(&left.len()) => {
                let mut number = 0;
                for &byte in left {
                    number = number * 10 + i64::from(char::from(byte).to_digit(10)?);
                }
                self.after_order(number.cmp(right))
            }
            Written::Word(right) if has_bare_ends(left) && left.len() + right.len() < max_bytes => {
                let is_equal = left.len() == right.len() && left.iter().eq(right);
                Some(self.after(is_equal == (self.relation == Relation::Equal)))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn after_order(&self, order: Ordering) -> Option<Progress> {
        Some(self.after(match self.relation {
            Relation::Equal => order.is_eq(),
            Relation::Unequal => order.is_ne(),
            Relation::Less => order.is_lt(),
            Relation::AtMost => order.is_le(),
            Relation::Greater => order.is_gt(),
            Relation::AtLeast => order.is_ge(),
            Relation::Contains | Relation::Lacks => return None,
        }))
    }

    #[inline(always)]
    fn after(&self, is_true: bool) -> Progress {
        if is_true { self.if_true } else { self.if_false }
    }
}

impl Program {
    /// The part of relinking that concerns the names which tests read directly.
    pub(super) fn relink_operands(&mut self) {
        let tables = &mut self.condition_tables;
        let comparisons = tables.comparisons.iter_mut();
        let compared =
            comparisons.flat_map(|comparison| [&mut comparison.left, &mut comparison.right]);
        let factors = tables
            .conditions
            .iter_mut()
            .flat_map(|conditions| &mut conditions.factors);
        let multipliers = factors.filter_map(|factor| match factor {
            Factor::Multiplier(side) => Some(side),
            Factor::Guard(_) => None,
        });
        for side in compared.chain(multipliers) {
            match &mut side.operand {
                Operand::Name(name) => self.names.relink(side.text, name),
                Operand::Property { whole, owner, .. } => {
                    self.names.relink(side.text, whole);
                    self.names.relink(side.text, owner);
                }
                Operand::Fixed | Operand::Other => {}
            }
        }
    }

    #[inline]
    pub(crate) fn comparison(&self, id: TestId) -> &Comparison {
        &self.condition_tables.comparisons[id.0 as usize]
    }

    #[inline]
    pub(crate) fn conditional(&self, id: ConditionalId) -> &Conditional {
        &self.condition_tables.conditionals[id.0 as usize]
    }

    pub(crate) fn conditions(&self, id: ConditionsId) -> &Conditions {
        &self.condition_tables.conditions[id.0 as usize]
    }

    /// The guards and multipliers of the item that starts with this op.
    pub(crate) fn factors(&self, item: Code) -> &[Factor] {
        if let Action::Conditions(id) = self.site(item).action {
            &self.conditions(id).factors
        } else {
            &[]
        }
    }

    /// The item that starts with this op, without its guards and multipliers.
    #[inline]
    pub(crate) fn body(&self, item: Code) -> Code {
        if let Action::Conditions(_) = self.site(item).action {
            self.ops[item.index()].next
        } else {
            item
        }
    }

    /// Every side of a test, in order.
    pub(crate) fn sides(&self, test: TestId) -> impl Iterator<Item = Code> + '_ {
        let next = |id: &TestId| self.comparison(*id).has_next.then_some(TestId(id.0 + 1));
        let comparisons = std::iter::successors(Some(test), next).map(|id| self.comparison(id));
        comparisons.flat_map(|comparison| [comparison.left.text, comparison.right.text])
    }
}
