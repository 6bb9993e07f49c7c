//! Parses what is in `{ }`.

use super::scan;
use crate::grammar::import::scanning::take_while;

/// Bounds the depth of the tree, which is walked by recursion.
const MAX_OPERATIONS: usize = 200;
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

/// The longer signs come first.
pub(super) const COMPARISONS: [(&str, Comparison); 7] = [
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("<>", Comparison::Unequal),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

pub(super) enum Expression<'a> {
    Number(&'a str),
    Quoted(&'a str),
    Variable(&'a str),
    /// Calls and braces, as they are written.
    Text(&'a str),
    /// The count and the sides.
    Dice(Box<[Self; 2]>),
    Negative(Box<Self>),
    /// One of `+ - * / ^`.
    Arithmetic(char, Box<[Self; 2]>),
    Compare(Comparison, Box<[Self; 2]>),
    Function(String, Vec<Self>),
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// `x=` or `x==` before a call or an expression.
pub(super) struct Store<'a> {
    pub(super) variable: &'a str,
    pub(super) prints: bool,
}

pub(super) fn store(text: &str) -> (Option<Store<'_>>, &str) {
    let named = text.trim_start().trim_start_matches('$');
    let (variable, rest) = named.split_at(named.find(|c| !is_name_char(c)).unwrap_or(named.len()));
    let is_name = variable.contains(|c: char| !c.is_ascii_digit());
    match rest.trim_start().strip_prefix('=').filter(|_| is_name) {
        Some(value) => {
            let silent = value.strip_prefix('=');
            (
                Some(Store {
                    variable,
                    prints: silent.is_none(),
                }),
                silent.unwrap_or(value),
            )
        }
        None => (None, text),
    }
}

pub(super) fn parse(text: &str) -> Option<Expression<'_>> {
    let mut parser = Parser {
        rest: text,
        operations: 0,
        depth: 0,
    };
    parser
        .comparison()
        .filter(|_| parser.rest.trim().is_empty())
}

struct Parser<'a> {
    rest: &'a str,
    operations: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(sign)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn comparison(&mut self) -> Option<Expression<'a>> {
        self.depth += 1;
        let left = (self.depth <= MAX_DEPTH).then(|| self.binary(0))??;
        let whole = match COMPARISONS.into_iter().find(|(sign, _)| self.eat(sign)) {
            Some((_, comparison)) => {
                Expression::Compare(comparison, Box::new([left, self.binary(0)?]))
            }
            None => left,
        };
        self.depth -= 1;
        Some(whole)
    }

    fn binary(&mut self, level: usize) -> Option<Expression<'a>> {
        let Some(signs) = ["+-", "*/", "^"].get(level) else {
            return self.signed();
        };
        let mut left = self.binary(level + 1)?;
        while let Some(sign) = signs
            .chars()
            .find(|sign| self.eat(sign.encode_utf8(&mut [0; 4])))
        {
            // A power of a power is read from the right.
            let right = self.binary(if sign == '^' { level } else { level + 1 })?;
            left = Expression::Arithmetic(sign, Box::new([left, right]));
        }
        Some(left)
    }

    fn signed(&mut self) -> Option<Expression<'a>> {
        self.operations += 1;
        if self.operations > MAX_OPERATIONS {
            return None;
        }
        if self.eat("-") {
            return Some(Expression::Negative(Box::new(self.signed()?)));
        }
        self.eat("+");
        self.rest = self.rest.trim_start();
        let count = if self.is_at_die() {
            Expression::Number("1")
        } else {
            self.operand()?
        };
        if !self.rest.starts_with(['d', 'D']) {
            return Some(count);
        }
        self.rest = &self.rest[1..];
        let sides = if self.eat("%") {
            Expression::Number("100")
        } else {
            self.operand()?
        };
        Some(Expression::Dice(Box::new([count, sides])))
    }

    fn is_at_die(&self) -> bool {
        self.rest.strip_prefix(['d', 'D']).is_some_and(|sides| {
            let after = sides.trim_start_matches(|c: char| c.is_ascii_digit());
            sides.starts_with(['{', '[', '(', '%', '$'])
                || (after.len() < sides.len() && !after.starts_with(is_name_char))
        })
    }

    fn operand(&mut self) -> Option<Expression<'a>> {
        let start = self.rest;
        match start.chars().next()? {
            '(' => {
                self.eat("(");
                self.comparison().filter(|_| self.eat(")"))
            }
            quote @ ('\'' | '"') => {
                let (text, rest) = start[1..].split_once(quote)?;
                self.rest = rest;
                Some(Expression::Quoted(text))
            }
            '[' | '{' => {
                while let Some(bracket) = scan::bracketed(self.rest) {
                    self.rest =
                        scan::condition(self.rest).map_or(bracket.rest, |condition| condition.rest);
                }
                Some(Expression::Text(&start[..start.len() - self.rest.len()]))
            }
            '0'..='9' | '.' => {
                let digits = take_while(&mut self.rest, |c| c.is_ascii_digit() || c == '.');
                digits
                    .parse::<f64>()
                    .ok()
                    .map(|_| Expression::Number(digits))
            }
            _ => {
                self.eat("$");
                let name = Some(take_while(&mut self.rest, is_name_char))
                    .filter(|name| !name.is_empty())?;
                if !self.eat("(") {
                    return Some(Expression::Variable(name));
                }
                let mut arguments = vec![self.comparison()?];
                while self.eat(",") {
                    arguments.push(self.comparison()?);
                }
                self.eat(")")
                    .then(|| Expression::Function(name.to_lowercase(), arguments))
            }
        }
    }
}
