//! Compiles tests, conditionals, guards and multipliers.

use super::{
    Comparison, Conditional, ConditionalId, Conditions, ConditionsId, Factor, MAX_SAFE_DIGITS,
    Operand, Progress, Side, TestId, Written,
};
use crate::chance::Number;
use crate::grammar::program::compile::Compiler;
use crate::grammar::program::{Action, Code};
use crate::grammar::syntax::{self, Opening, Part, Relation, Take, Trim};
use crate::source::Span;

impl Compiler<'_> {
    pub(in crate::grammar::program) fn test(&mut self, test: &syntax::Test) -> TestId {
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

    pub(in crate::grammar::program) fn conditional(
        &mut self,
        conditional: &syntax::Conditional,
    ) -> Action {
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
    pub(in crate::grammar::program) fn conditional_item(
        &mut self,
        code: Code,
        opening: &Opening<'_>,
    ) {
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
