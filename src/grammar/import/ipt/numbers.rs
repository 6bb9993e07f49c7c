//! Spells expressions: as text, or as arithmetic to go in `[[ ]]`.
//!
//! Round brackets there hold a name unless they hold a sign, so each pair ends in `+0`.

use super::expression::{self, Expression, Store, is_name_char};
use super::scan;
use super::text::Side;
use super::translator::Translator;
use crate::grammar::import::spelling::{Nesting, protected, selection, text};
use crate::source::wording::quoted;

/// What an expression is known to give.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Number,
    Text,
    Unknown,
}

fn sort_of(expression: &Expression<'_>) -> Sort {
    match expression {
        Expression::Quoted(text) if text.trim().parse::<f64>().is_err() => Sort::Text,
        Expression::Quoted(_) | Expression::Variable(_) | Expression::Text(_) => Sort::Unknown,
        Expression::Function(name, _) if ["if", "trim", "substr"].contains(&&**name) => {
            Sort::Unknown
        }
        Expression::Arithmetic('+', sides) => match sides.each_ref().map(sort_of) {
            [Sort::Text, _] | [_, Sort::Text] => Sort::Text,
            [Sort::Unknown, Sort::Unknown] => Sort::Unknown,
            _ => Sort::Number,
        },
        _ => Sort::Number,
    }
}

/// The expression in the braces that are the whole of this text.
fn in_braces(text: &str) -> Option<Expression<'_>> {
    let bracket =
        scan::bracketed(text).filter(|bracket| text.starts_with('{') && bracket.rest.is_empty())?;
    let (None, inside) = expression::store(bracket.inside.trim_start_matches('!')) else {
        return None;
    };
    expression::parse(inside)
}

impl Translator<'_> {
    /// What is in `{ }`.
    pub(super) fn braces(&mut self, inside: &str) -> String {
        let (store, written) = expression::store(inside.trim_start().trim_start_matches('!'));
        let is_name = written
            .chars()
            .all(|c| is_name_char(c) || " $.'".contains(c));
        let spelled = match expression::parse(written) {
            Some(Expression::Text(call)) if call.starts_with('[') => {
                let spelled = self.inner(call);
                self.helper("__rolled", &[("__a", &spelled)])
            }
            Some(expression) => self.value(&expression),
            None if let Some(choices) = written.strip_prefix('|') => {
                self.warn(
                    written,
                    "this is read as a choice",
                    "a choice goes in square brackets: `[|a|b]`",
                );
                self.choice(choices)
            }
            None if written.trim().is_empty() => String::new(),
            None if is_name => self.read_variable(written),
            None => self.unreadable(written),
        };
        self.stored(store, spelled)
    }

    fn unreadable(&mut self, written: &str) -> String {
        let message = format!("cannot read the expression {}", quoted(written));
        self.refuse(
            written,
            message,
            "to print braces, put a backslash before each",
        )
    }

    pub(super) fn stored(&mut self, store: Option<Store<'_>>, spelled: String) -> String {
        let Some(Store { variable, prints }) = store else {
            return spelled;
        };
        let list = self.set_variable(variable);
        let shown = if prints {
            format!("({list})")
        } else {
            String::new()
        };
        selection(&list, &spelled) + &shown
    }

    /// A count, a roll or a filter's argument, as text that gives a whole number.
    pub(super) fn whole_number(&mut self, written: &str) -> String {
        match expression::parse(written) {
            Some(Expression::Number(digits)) if !digits.contains('.') => digits.to_owned(),
            Some(expression) => self.rounded_down(&expression),
            None => self.unreadable(written),
        }
    }

    fn rounded_down(&mut self, expression: &Expression<'_>) -> String {
        format!("[[floor({}+0)]]", self.number(expression))
    }

    /// Text as an operand. It may be dice, and the empty text is 0.
    fn operand(&mut self, spelled: &str) -> String {
        format!("(({})+0)", self.named(spelled))
    }

    fn number_as_text(&mut self, expression: &Expression<'_>) -> String {
        format!("[[{}]]", self.number(expression))
    }

    fn value(&mut self, expression: &Expression<'_>) -> String {
        match expression {
            Expression::Number(digits) => (*digits).to_owned(),
            Expression::Quoted(quoted) if quoted.contains('\\') || !scan::is_fixed(quoted) => {
                self.inner(quoted)
            }
            Expression::Quoted(quoted) => text(quoted, Nesting::InBrackets),
            Expression::Variable(name) => self.read_variable(name),
            Expression::Text(written) => self.inner(written),
            Expression::Compare(..) => format!("(if {}: 1 | 0)", self.expression_test(expression)),
            Expression::Arithmetic('+', sides) if sort_of(expression) != Sort::Number => {
                let [left, right] = sides.each_ref().map(|side| self.value(side));
                if sort_of(expression) == Sort::Text {
                    return left + &right;
                }
                let sum = self.helper("__plus", &[("__a", &left), ("__b", &right)]);
                // A long sum must not become deep brackets.
                format!("({})", self.named(&sum))
            }
            Expression::Arithmetic('^', sides) => self.of_two_numbers("__power", sides),
            Expression::Function(name, arguments) => self.function(name, arguments),
            Expression::Arithmetic(..) | Expression::Dice(_) | Expression::Negative(_) => {
                self.number_as_text(expression)
            }
        }
    }

    fn of_two_numbers(&mut self, helper: &str, sides: &[Expression<'_>; 2]) -> String {
        let [left, right] = sides.each_ref().map(|side| self.number_as_text(side));
        self.helper(helper, &[("__a", &left), ("__b", &right)])
    }

    fn expression_test(&mut self, expression: &Expression<'_>) -> String {
        let Expression::Compare(comparison, sides) = expression else {
            let spelled = self.value(expression);
            return self.truth(&spelled);
        };
        let sides = sides.each_ref().map(|side| Side {
            spelled: self.value(side),
            is_fixed: false,
            is_number: sort_of(side) == Sort::Number,
        });
        self.comparison(*comparison, sides)
    }

    fn function(&mut self, name: &str, arguments: &[Expression<'_>]) -> String {
        match (name, arguments) {
            ("if", [test, branches @ ..]) if matches!(branches.len(), 1 | 2) => {
                let test = self.expression_test(test);
                let branches: Vec<String> = branches
                    .iter()
                    .map(|branch| protected(&self.value(branch)))
                    .collect();
                format!("(if {test}: {})", branches.join(" | "))
            }
            ("length" | "trim", [text]) => {
                let spelled = self.value(text);
                self.suffixed(&spelled, name)
            }
            ("substr", [text, from, length @ ..]) if length.len() < 2 => {
                let text = self.value(text);
                let from = self.number_as_text(from);
                let length = length
                    .first()
                    .map_or("0".into(), |length| self.number_as_text(length));
                self.helper(
                    "__substring",
                    &[("__a", &text), ("__b", &from), ("__c", &length)],
                )
            }
            ("sign" | "sqrt", [number]) => {
                let number = self.number_as_text(number);
                self.helper(
                    if name == "sign" { "__sign" } else { "__root" },
                    &[("__a", &number)],
                )
            }
            ("round", [number, Expression::Number(places)])
                if let Ok(places @ 0..10) = places.parse::<u32>() =>
            {
                let scale = 10_u64.pow(places);
                format!("[[round(({}+0)*{scale})/{scale}.0]]", self.number(number))
            }
            ("min" | "max", _) | ("abs" | "round" | "floor" | "ceil", [_]) => {
                let mut numbers = arguments.iter().map(|argument| self.number(argument));
                let first = numbers.next().unwrap_or_default();
                match numbers.reduce(|all, next| format!("{all}, {next}")) {
                    Some(rest) => format!("[[{name}({first}, {rest}+0)]]"),
                    None if name == "min" || name == "max" => format!("[[{first}]]"),
                    None => format!("[[{name}({first}+0)]]"),
                }
            }
            _ => {
                let message = format!("there is no function {} with these arguments", quoted(name));
                let hint = "there are if, max, min, abs, sign, sqrt, round, floor, ceil, length, trim and substr";
                self.refuse(name, message, hint)
            }
        }
    }

    /// A number, dice or brackets, which may stand beside any sign.
    fn factor(&mut self, expression: &Expression<'_>) -> String {
        let number = self.number(expression);
        match expression {
            Expression::Arithmetic(..) | Expression::Negative(_) | Expression::Text(_) => {
                format!("({number}+0)")
            }
            _ => number,
        }
    }

    pub(super) fn number(&mut self, expression: &Expression<'_>) -> String {
        match expression {
            Expression::Number(digits) if digits.starts_with('.') => format!("0{digits}"),
            Expression::Number(digits) => digits.trim_end_matches('.').to_owned(),
            Expression::Negative(inner) => format!("-{}", self.factor(inner)),
            Expression::Dice(sides) => {
                let [count, sides] = sides.each_ref().map(|side| match side {
                    Expression::Number(digits) => (*digits).to_owned(),
                    _ => self.rounded_down(side),
                });
                format!("{count}d{sides}")
            }
            Expression::Arithmetic('/', sides) => match &**sides {
                [left, Expression::Number(by)] if by.contains(|c| ('1'..='9').contains(&c)) => {
                    format!("{}*1.0/{}", self.factor(left), self.number(&sides[1]))
                }
                _ => {
                    let quotient = self.of_two_numbers("__over", sides);
                    self.operand(&quotient)
                }
            },
            Expression::Arithmetic(sign @ ('+' | '-'), sides) => {
                format!("{}{sign}{}", self.number(&sides[0]), self.factor(&sides[1]))
            }
            Expression::Arithmetic('*', sides) => {
                format!("{}*{}", self.factor(&sides[0]), self.factor(&sides[1]))
            }
            Expression::Text(written) if let Some(inner) = in_braces(written) => {
                self.deeper(|this| this.number(&inner))
            }
            _ => {
                let spelled = self.value(expression);
                self.operand(&spelled)
            }
        }
    }
}
