//! Tests as compiled, and the conditionals, guards and multipliers that are made of them.

use std::cmp::Ordering;

use super::compile::Compiler;
use super::{Action, Code, NameId, Program};
use crate::chance::Number;
use crate::chance::dice::Dice;
use crate::grammar::syntax::{self, Opening, Part, Relation, Take, Trim, is_blank};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Span};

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

    /// The error for texts that it cannot order.
    #[cold]
    pub(crate) fn unordered(&self, program: &Program, left: &str, right: &str) -> Diagnostic {
        let left = self.left.trimmed(left);
        let right = self.right.trimmed(right);
        let word = if self.left.number(left).is_some() {
            right
        } else {
            left
        };
        let shown = |text: &str| match text {
            "" => "the empty text".into(),
            text => quoted(text),
        };
        let is_numeral = |c: char| c.is_ascii_digit() || "+-.,".contains(c);
        let (label, hint) = if word.len() > MAX_SAFE_DIGITS && word.chars().all(is_numeral) {
            (
                "is out of range",
                "numbers must stay within ±9,223,372,036,854,775,807",
            )
        } else if word.starts_with('(') {
            (
                "is not a number",
                "that is what a reference gives when it finds no list: define it, or mend the name",
            )
        } else if Dice::parse(word).is_some() {
            (
                "is not a number",
                "put dice and arithmetic in double square brackets, as in `[[(level) + 1]] > 3`",
            )
        } else {
            (
                "is not a number",
                "only numbers have an order; compare text with `=`, `!=`, `~` or `!~`",
            )
        };
        let message = format!(
            "{} and {} cannot be put in order",
            shown(left),
            shown(right)
        );
        let place = program.source(self.left.text).place(self.span);
        Diagnostic::error("test", message)
            .at(place, format!("{} {label}", shown(word)))
            .hint(hint)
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

    /// The error for a guard or multiplier, at `site`, that has changed the state.
    pub(crate) fn impure_conditions(&self, site: Code) -> Diagnostic {
        Diagnostic::error("test", "a guard or multiplier may not draw or assign")
            .at(self.place(site), "this leads to a list that does")
            .hint("do that beforehand, as in `top <! {card}`, and refer to `(top)` here")
    }

    /// The error for a filter, at `site`, that no item of this list can pass.
    pub(crate) fn nothing_passes(&self, site: Code, list: NameId) -> Diagnostic {
        let list = quoted(self.names.text(list));
        Diagnostic::error(
            "filter",
            format!("no item left in {list} passes this filter"),
        )
        .at(self.place(site), "")
        .hint("loosen the test, or add an item that passes it; text is compared exactly")
    }

    /// The error for a multiplier, at `site`, that is out of range.
    pub(crate) fn huge_weights(&self, site: Code) -> Diagnostic {
        Diagnostic::error("huge-weights", "the multiplied weights do not fit 64 bits")
            .at(self.place(site), "")
            .hint("only the proportions matter: use smaller numbers, or fewer decimal places")
    }

    /// The error for a multiplier, at `site`, that came out as this text.
    pub(crate) fn bad_multiplier(&self, site: Code, text: &str) -> Diagnostic {
        let message = format!("a weight cannot be multiplied by {}", quoted(text));
        Diagnostic::error("not-a-number", message)
            .at(self.place(site), "")
            .hint("after `(*` write a number, dice, or a reference that gives one")
    }
}

impl Compiler<'_> {
    pub(super) fn test(&mut self, test: &syntax::Test) -> TestId {
        // The sides may hold tests of their own, which must not come between this one's comparisons.
        let mut sides = Vec::new();
        for comparison in test.alternatives.iter().flatten() {
            let [left, right] = [&comparison.left, &comparison.right].map(|side| {
                let text = self.text(&side.text.parts);
                self.side(text, side.trim)
            });
            let written = self.written(&right, comparison.relation);
            sides.push((left, right, written));
        }
        let comparisons = &mut self.program.condition_tables.comparisons;
        let first = comparisons.len();
        let end = first + sides.len();
        let mut sides = sides.into_iter();
        let go_on = |next: usize, end: usize, decided| {
            if next < end {
                Progress::Undecided(TestId(next as u32))
            } else {
                decided
            }
        };
        for alternative in &test.alternatives {
            let next_alternative = comparisons.len() + alternative.len();
            for (comparison, (left, right, written)) in alternative.iter().zip(&mut sides) {
                let next = comparisons.len() + 1;
                let mut if_true = go_on(next, next_alternative, Progress::Holds);
                let mut if_false = go_on(next_alternative, end, Progress::Fails);
                if comparison.is_negated {
                    std::mem::swap(&mut if_true, &mut if_false);
                }
                comparisons.push(Comparison {
                    left,
                    relation: comparison.relation,
                    right,
                    written,
                    if_true,
                    if_false,
                    has_next: next < end,
                    span: self.passage.locate(comparison.span),
                });
            }
        }
        TestId(first as u32)
    }

    fn written(&self, side: &Side, relation: Relation) -> Written {
        let Some(text) = self.program.fixed_text(side.text) else {
            return Written::Other;
        };
        match side.number {
            Some(_) if text.len() > MAX_SAFE_DIGITS => Written::Other,
            Some(number) => number.whole().map_or(Written::Other, Written::Whole),
            None if matches!(relation, Relation::Equal | Relation::Unequal) => {
                Written::Word(side.trimmed(text).as_bytes().into())
            }
            None => Written::Other,
        }
    }

    fn side(&mut self, text: Code, trim: Trim) -> Side {
        let program = &mut *self.program;
        let mut side = Side {
            text,
            operand: Operand::Other,
            trim,
            number: None,
        };
        if let Some(fixed) = program.fixed_text(text) {
            side.operand = Operand::Fixed;
            side.number = Number::parse(side.trimmed(fixed));
        } else if let Action::Plain(whole, Take::Pick, _) = program.site(text).action
            && program.literal(text).is_empty()
            && program.walk(text).count() == 1
        {
            let name = program.names.text(whole).to_owned();
            side.operand = match name.rfind('.') {
                Some(dot) => Operand::Property {
                    whole,
                    owner: program.names.intern(&name[..dot]),
                    suffix: name[dot..].into(),
                },
                None => Operand::Name(whole),
            };
        }
        side
    }

    pub(super) fn conditional(&mut self, conditional: &syntax::Conditional) -> Action {
        let branches = conditional.branches.iter();
        let compiled = Conditional {
            branches: branches
                .map(|branch| (self.test(&branch.test), self.text(&branch.text.parts)))
                .collect(),
            otherwise: match &conditional.otherwise {
                Some(text) => self.text(&text.parts),
                None => Code::END,
            },
        };
        let conditionals = &mut self.program.condition_tables.conditionals;
        conditionals.push(compiled);
        Action::Conditional(ConditionalId(conditionals.len() as u32 - 1))
    }

    /// Compiles an item that starts with guards or multipliers, and whose first op is in place.
    pub(super) fn conditional_item(&mut self, code: Code, opening: &Opening<'_>) {
        let mut factors = Vec::new();
        for condition in &opening.conditions {
            factors.push(match &condition.factor {
                syntax::Factor::Guard(test) => Factor::Guard(self.test(test)),
                syntax::Factor::Multiplier(number) => {
                    let text = self.arithmetic(&number.parts);
                    let trim = Trim {
                        start: true,
                        end: true,
                    };
                    Factor::Multiplier(self.side(text, trim))
                }
            });
        }
        let mut rest = opening.rest.to_vec();
        if let Some(Part::Literal(first)) = rest.first_mut() {
            first.start = opening.span.end;
        }
        let body = self.text(&rest);
        let conditions = &mut self.program.condition_tables.conditions;
        let action = Action::Conditions(ConditionsId(conditions.len() as u32));
        conditions.push(Conditions {
            factors: factors.into(),
        });
        self.set(code, Span::default(), action, opening.span, body);
    }
}
