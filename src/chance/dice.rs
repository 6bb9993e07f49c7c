//! Dice expressions: `2d6+1`, `4d6kh3`, `(d8!+2)*10`.

use std::fmt;
use std::ops::RangeInclusive;

use super::Generator;

/// Long sums are work too, even with no dice in them: this many terms cost a step.
const TERMS_PER_STEP: u64 = 8;
/// Keeping some dice means holding them all in memory.
const MAX_HELD_DICE: u64 = 1 << 24;

/// An expression in postfix order, so that neither reading nor rolling it recurses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dice {
    terms: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Number(i64),
    /// A number written too large to hold.
    TooLarge,
    /// Throws as many of these dice as the value before it says.
    Throw(Throw),
    Negate,
    Apply(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Throw {
    /// The lowest face: 1, or −1 for fudge dice.
    pub(crate) lowest: i64,
    pub(crate) sides: i64,
    /// A die that shows its highest face is thrown again and added to. `keep` sees the sum as one die.
    pub(crate) explodes: bool,
    pub(crate) keep: Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    Highest(usize),
    Lowest(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiceError {
    Overflow,
    DivisionByZero,
    NoSides,
    NegativeCount,
    /// More dice than there are steps left.
    TooMany,
}

impl Arithmetic {
    pub(crate) fn apply(self, left: i64, right: i64) -> Result<i64, DiceError> {
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide if right == 0 => return Err(DiceError::DivisionByZero),
            Self::Divide => left.checked_div(right).map(|quotient| {
                // Rust rounds towards zero, and dice round down.
                let was_rounded_up = left % right != 0 && (left < 0) != (right < 0);
                quotient - i64::from(was_rounded_up)
            }),
        };
        result.ok_or(DiceError::Overflow)
    }
}

impl Dice {
    /// None if the text is not dice. A plain number is dice.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let mut reader = Reader { rest: text };
        let mut terms: Vec<Term> = Vec::new();
        let mut waiting: Vec<Waiting> = Vec::new();
        loop {
            while let Some(sign) = reader.sign("(-−+") {
                match sign {
                    '+' => {}
                    '(' => waiting.push(Waiting::Bracket),
                    _ => waiting.push(Waiting::Operator(Term::Negate)),
                }
            }
            let count = reader.number();
            terms.push(count.unwrap_or(Term::Number(1)));
            if reader.sign("dD").is_some() {
                terms.push(reader.die()?);
            } else if count.is_none() {
                return None;
            }
            while reader.sign(")").is_some() {
                while let Waiting::Operator(term) = waiting.pop()? {
                    terms.push(term);
                }
                if reader.sign("dD").is_some() {
                    terms.push(reader.die()?);
                }
            }
            let operation = match reader.sign("+-−*×/") {
                Some('+') => Arithmetic::Add,
                Some('-' | '−') => Arithmetic::Subtract,
                Some('/') => Arithmetic::Divide,
                Some(_) => Arithmetic::Multiply,
                None => break,
            };
            let next = Term::Apply(operation);
            while let Some(&Waiting::Operator(term)) = waiting.last()
                && precedence(term) >= precedence(next)
            {
                terms.push(term);
                waiting.pop();
            }
            waiting.push(Waiting::Operator(next));
        }
        for unfinished in waiting.into_iter().rev() {
            match unfinished {
                Waiting::Operator(term) => terms.push(term),
                Waiting::Bracket => return None,
            }
        }
        reader.rest.trim().is_empty().then_some(Self { terms })
    }

    pub(crate) fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether it throws anything, or is only arithmetic.
    pub(crate) fn is_random(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Throw(_)))
    }

    /// Bounds that every total lies within. Exact unless the dice explode or are multiplied.
    pub(crate) fn bounds(&self) -> RangeInclusive<i64> {
        let mut stack: Vec<[i64; 2]> = Vec::new();
        let corners = |a: [i64; 2], b: [i64; 2], apply: &dyn Fn(i64, i64) -> i64| {
            let all = [
                apply(a[0], b[0]),
                apply(a[0], b[1]),
                apply(a[1], b[0]),
                apply(a[1], b[1]),
            ];
            all.iter()
                .fold([i64::MAX, i64::MIN], |[low, high], &corner| {
                    [low.min(corner), high.max(corner)]
                })
        };
        for term in &self.terms {
            let mut pop = || stack.pop().unwrap_or_default();
            let next = match *term {
                Term::Number(number) => [number; 2],
                Term::TooLarge => [i64::MAX; 2],
                Term::Negate => corners([0; 2], pop(), &i64::saturating_sub),
                Term::Throw(Throw {
                    lowest,
                    sides,
                    explodes,
                    keep,
                }) => {
                    let kept = match keep {
                        Keep::All => i64::MAX,
                        Keep::Highest(most) | Keep::Lowest(most) => {
                            most.try_into().unwrap_or(i64::MAX)
                        }
                    };
                    let highest = if explodes {
                        i64::MAX
                    } else {
                        lowest + (sides - 1)
                    };
                    let counts = pop().map(|count| count.clamp(0, kept));
                    corners(counts, [lowest, highest], &i64::saturating_mul)
                }
                Term::Apply(operation) => match (operation, pop(), pop()) {
                    (Arithmetic::Add, right, left) => corners(left, right, &i64::saturating_add),
                    (Arithmetic::Subtract, right, left) => {
                        corners(left, right, &i64::saturating_sub)
                    }
                    (Arithmetic::Multiply, right, left) => {
                        corners(left, right, &i64::saturating_mul)
                    }
                    (_, [low, high], left) if low <= 0 && high >= 0 => {
                        corners(left, [-1, 1], &i64::saturating_mul)
                    }
                    (_, right, left) => corners(left, right, &|a, b| {
                        operation.apply(a, b).unwrap_or(i64::MAX)
                    }),
                },
            };
            stack.push(next);
        }
        let [low, high] = stack.pop().unwrap_or_default();
        low..=high
    }

    /// Takes one of `steps` for every die thrown. `values` is space to work in.
    pub(crate) fn roll(
        &self,
        generator: &mut Generator,
        steps: &mut u64,
        values: &mut Vec<i64>,
    ) -> Result<i64, DiceError> {
        values.clear();
        *steps = steps
            .checked_sub(self.terms.len() as u64 / TERMS_PER_STEP)
            .ok_or(DiceError::TooMany)?;
        let mut top = 0;
        for term in &self.terms {
            top = match *term {
                Term::Number(number) => {
                    values.push(top);
                    number
                }
                Term::TooLarge => return Err(DiceError::Overflow),
                Term::Throw(throw) => throw.roll(top, generator, steps, values)?,
                Term::Negate => Arithmetic::Subtract.apply(0, top)?,
                Term::Apply(operation) => operation.apply(values.pop().unwrap_or_default(), top)?,
            };
        }
        Ok(top)
    }
}

/// The terms in postfix order. Saved sessions hold a hash of this, so it must not change.
impl fmt::Display for Dice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for term in &self.terms {
            match *term {
                Term::Number(number) => write!(f, "{number} "),
                Term::TooLarge => f.write_str("? "),
                Term::Negate => f.write_str("~ "),
                Term::Apply(operation) => {
                    write!(f, "{} ", ["+", "-", "*", "/"][operation as usize])
                }
                Term::Throw(Throw {
                    lowest,
                    sides,
                    explodes,
                    keep,
                }) => {
                    write!(f, "d{sides}@{lowest}{}", if explodes { "!" } else { "" })?;
                    match keep {
                        Keep::All => f.write_str(" "),
                        Keep::Highest(most) => write!(f, "kh{most} "),
                        Keep::Lowest(most) => write!(f, "kl{most} "),
                    }
                }
            }?;
        }
        Ok(())
    }
}

/// What the parser has read and cannot place yet.
enum Waiting {
    Bracket,
    Operator(Term),
}

fn precedence(term: Term) -> u8 {
    match term {
        Term::Apply(Arithmetic::Add | Arithmetic::Subtract) => 0,
        Term::Apply(_) => 1,
        _ => 2,
    }
}

impl Throw {
    fn roll(
        self,
        count: i64,
        generator: &mut Generator,
        steps: &mut u64,
        values: &mut Vec<i64>,
    ) -> Result<i64, DiceError> {
        let count = u64::try_from(count).map_err(|_| DiceError::NegativeCount)?;
        if self.sides == 0 {
            return Err(DiceError::NoSides);
        }
        if self.keep != Keep::All && count > MAX_HELD_DICE {
            return Err(DiceError::TooMany);
        }
        *steps = steps.checked_sub(count).ok_or(DiceError::TooMany)?;
        let base = values.len();
        let mut total = 0;
        for _ in 0..count {
            let mut shown = 0;
            loop {
                let face = generator.below(self.sides as u64) as i64;
                shown = Arithmetic::Add.apply(shown, face + self.lowest)?;
                if !self.explodes || face + 1 < self.sides {
                    break;
                }
                *steps = steps.checked_sub(1).ok_or(DiceError::TooMany)?;
            }
            match self.keep {
                Keep::All => total = Arithmetic::Add.apply(total, shown)?,
                _ => values.push(shown),
            }
        }
        let thrown = &mut values[base..];
        thrown.sort_unstable();
        let kept = match self.keep {
            Keep::All => &[][..],
            Keep::Highest(most) => &thrown[thrown.len().saturating_sub(most)..],
            Keep::Lowest(most) => &thrown[..most.min(thrown.len())],
        };
        let total = kept
            .iter()
            .try_fold(total, |total, &shown| Arithmetic::Add.apply(total, shown));
        values.truncate(base);
        total
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    /// Takes one of these characters, after any blanks.
    fn sign(&mut self, signs: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.letter(signs)
    }

    fn letter(&mut self, letters: &str) -> Option<char> {
        let next = self
            .rest
            .chars()
            .next()
            .filter(|&next| letters.contains(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn number(&mut self) -> Option<Term> {
        let digits;
        (digits, self.rest) = self
            .rest
            .split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        (!digits.is_empty()).then(|| digits.parse().map_or(Term::TooLarge, Term::Number))
    }

    /// The `(2+4)` of `d(2+4)`: arithmetic in brackets, with no dice in it.
    fn computed_sides(&mut self) -> Option<Term> {
        let mut depth = 0;
        let end = self.rest.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth <= 0 || matches!(c, 'd' | 'D')
        })?;
        let (text, rest) = self.rest.split_at_checked(end + 1).filter(|_| depth == 0)?;
        if !text.starts_with('(') {
            return None;
        }
        let mut steps = u64::MAX;
        let unused = &mut Generator::from_key(0);
        let value = Dice::parse(text)?.roll(unused, &mut steps, &mut Vec::new());
        self.rest = rest;
        Some(value.map_or(Term::TooLarge, |sides| Term::Number(sides.max(0))))
    }

    /// What follows the `d` of `d6!kh3`. None if it is not a die.
    fn die(&mut self) -> Option<Term> {
        let (lowest, sides) = match self.letter("%Ff") {
            Some('%') => (1, Term::Number(100)),
            Some(_) => (-1, Term::Number(3)),
            None => (1, self.number().or_else(|| self.computed_sides())?),
        };
        let mut explodes = self.letter("!").is_some();
        let mut keep = Keep::All;
        if self.letter("kK").is_some() {
            let lowest = matches!(self.letter("hHlL"), Some('l' | 'L'));
            let most = match self.number() {
                Some(Term::Number(most)) => usize::try_from(most).unwrap_or(usize::MAX),
                Some(_) => usize::MAX,
                None => 1,
            };
            keep = if lowest {
                Keep::Lowest(most)
            } else {
                Keep::Highest(most)
            };
            explodes |= self.letter("!").is_some();
        }
        Some(match sides {
            Term::Number(sides) => Term::Throw(Throw {
                lowest,
                sides,
                explodes,
                keep,
            }),
            too_large => too_large,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Dice, DiceError};
    use crate::chance::Generator;

    fn roll(text: &str) -> Result<i64, DiceError> {
        Dice::parse(text)
            .unwrap()
            .roll(&mut Generator::from_key(1), &mut 100_000, &mut Vec::new())
    }

    #[test]
    fn arithmetic_has_the_usual_order_and_rounds_down() {
        for (text, value) in [
            ("2+3*4", 14),
            ("10 - 2 - 3", 5),
            ("-7/2", -4),
            ("7/-2", -4),
            ("-(1+2)*2", -6),
            ("(1+2)d1", 3),
            ("2d(3-(1+1))+1", 3),
            ("5d1kh2 + 5D1kl9", 7),
            ("0d6", 0),
            ("007", 7),
        ] {
            assert_eq!(roll(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn words_are_not_dice() {
        for text in [
            "", "d", "dog", "2d", "1 2", "(1", "1)", "2+", "d6 gold", "d(d6)", "d(2", "()",
        ] {
            assert_eq!(Dice::parse(text), None, "{text}");
        }
    }

    #[test]
    fn impossible_dice_say_why() {
        assert_eq!(roll("1/0"), Err(DiceError::DivisionByZero));
        assert_eq!(roll("d0"), Err(DiceError::NoSides));
        assert_eq!(roll("(0-1)d6"), Err(DiceError::NegativeCount));
        assert_eq!(roll("9223372036854775807+1"), Err(DiceError::Overflow));
        assert_eq!(roll("d99999999999999999999"), Err(DiceError::Overflow));
        assert_eq!(roll("d1!"), Err(DiceError::TooMany));
        assert_eq!(roll("999999999999d6"), Err(DiceError::TooMany));
    }

    #[test]
    fn depth_costs_no_stack() {
        assert_eq!(
            roll(&format!("{}4{}", "(".repeat(200_000), ")".repeat(200_000))),
            Ok(4)
        );
    }
}
