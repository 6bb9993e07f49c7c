//! Reads dice as books and other dice tools print them, by the shunting-yard method.

use super::throw::{Numbering, Values};
use super::{Arithmetic, Dice, DiceError, Keep, Reroll, Scratch, Term, Throw, Unary};
use crate::chance::number::{Comma, Digits};
use crate::chance::{Generator, Number};

const MINUS: &str = "-−–";

const FUNCTIONS: [(&str, Term); 6] = [
    ("min", Term::Apply(Arithmetic::Min)),
    ("max", Term::Apply(Arithmetic::Max)),
    ("abs", Term::Unary(Unary::Abs)),
    ("round", Term::Unary(Unary::Round)),
    ("floor", Term::Unary(Unary::Floor)),
    ("ceil", Term::Unary(Unary::Ceil)),
];

impl Dice {
    /// None if the text is not dice. A plain number is dice.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (dice, _) = Reader::read(text)?;
        Some(dice)
    }

    /// The same for a count or a row, which must be whole however the dice fall.
    pub(crate) fn parse_whole(text: &str) -> Option<Self> {
        let (dice, kind) = Reader::read(text)?;
        (kind == Kind::Whole).then_some(dice)
    }

    /// Whether round brackets with this inside could be part of dice: a group, or a function's arguments.
    pub(crate) fn fits_in_brackets(text: &str) -> bool {
        Self::parse(&format!("max({text})")).is_some()
    }
}

/// How a value is written, which decides whether dividing rounds down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Whole,
    Decimal,
}

/// An opening bracket whose partner is still to come.
struct Bracket {
    function: Option<Term>,
    has_comma: bool,
    /// How many operators were waiting outside it.
    outside: usize,
}

struct Reader<'a> {
    rest: &'a str,
    terms: Vec<Term>,
    /// Of each value that `terms` leaves on the stack.
    kinds: Vec<Kind>,
    /// Operators that cannot be placed yet.
    waiting: Vec<Term>,
    brackets: Vec<Bracket>,
}

fn precedence(term: Term) -> u8 {
    match term {
        Term::Apply(Arithmetic::Add | Arithmetic::Subtract) => 0,
        Term::Apply(_) => 1,
        _ => 2,
    }
}

impl<'a> Reader<'a> {
    fn read(text: &'a str) -> Option<(Dice, Kind)> {
        let mut reader = Self {
            rest: text,
            terms: Vec::new(),
            kinds: Vec::new(),
            waiting: Vec::new(),
            brackets: Vec::new(),
        };
        loop {
            reader.openers()?;
            reader.operand()?;
            reader.closers()?;
            if reader.rest.is_empty() {
                break;
            }
            reader.operator()?;
        }
        if !reader.brackets.is_empty() {
            return None;
        }
        reader.place_waiting(0);
        let terms = reader.terms;
        Some((Dice { terms }, reader.kinds.pop()?))
    }

    fn place(&mut self, mut term: Term) {
        let mut pop = || self.kinds.pop().unwrap_or(Kind::Whole);
        let kind = match term {
            Term::Number(_) | Term::Error(_) => Kind::Whole,
            Term::Decimal(_) => Kind::Decimal,
            Term::Unary(Unary::Negate | Unary::Abs) => pop(),
            Term::Throw(_) | Term::Unary(Unary::Round | Unary::Floor | Unary::Ceil) => {
                pop();
                Kind::Whole
            }
            Term::Apply(_) => pop().max(pop()),
        };
        if term == Term::Apply(Arithmetic::Divide) && kind == Kind::Decimal {
            term = Term::Apply(Arithmetic::DivideExactly);
        }
        self.kinds.push(kind);
        self.terms.push(term);
    }

    /// Places the operators in the innermost brackets that bind at least this tightly.
    fn place_waiting(&mut self, least: u8) {
        let outside = self.brackets.last().map_or(0, |bracket| bracket.outside);
        while self.waiting.len() > outside
            && let Some(term) = self.waiting.pop_if(|term| precedence(*term) >= least)
        {
            self.place(term);
        }
    }

    /// Signs, opening brackets and functions.
    fn openers(&mut self) -> Option<()> {
        loop {
            self.rest = self.rest.trim_start();
            let function = self.function();
            if self.letter("(").is_some() {
                self.brackets.push(Bracket {
                    function,
                    has_comma: false,
                    outside: self.waiting.len(),
                });
            } else if let Some(function) = function {
                // In `round(price)` the brackets are the reference's, and have gone with it.
                let touches = !self.rest.starts_with(char::is_whitespace);
                if !touches || !matches!(function, Term::Unary(_)) {
                    return None;
                }
                self.waiting.push(function);
            } else if self.letter(MINUS).is_some() {
                self.waiting.push(Term::Unary(Unary::Negate));
            } else if self.letter("+").is_none() {
                return Some(());
            }
        }
    }

    fn function(&mut self) -> Option<Term> {
        if !self.rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let (rest, function) = FUNCTIONS.iter().find_map(|&(name, function)| {
            let (start, rest) = self.rest.split_at_checked(name.len())?;
            start.eq_ignore_ascii_case(name).then_some((rest, function))
        })?;
        self.rest = Some(rest.trim_start())
            .filter(|rest| rest.starts_with('('))
            .unwrap_or(rest);
        Some(function)
    }

    fn operand(&mut self) -> Option<()> {
        let count = self.number();
        self.place(count.unwrap_or(Term::Number(1)));
        if self.sign("dD").is_none() {
            return count.map(drop);
        }
        let die = match count {
            None => self.digit_die().map(Ok).or_else(|| self.die()),
            Some(_) => self.die(),
        };
        self.modifiers(die?)
    }

    /// Closing brackets, each perhaps a count of dice, and labels.
    fn closers(&mut self) -> Option<()> {
        while let Some(sign) = self.sign(")[") {
            if sign == '[' {
                (_, self.rest) = self.rest.split_once(']')?;
                continue;
            }
            self.place_waiting(0);
            let bracket = self.brackets.pop()?;
            if let Some(function) = bracket.function
                && (bracket.has_comma || matches!(function, Term::Unary(_)))
            {
                self.place(function);
            }
            if self.sign("dD").is_some() {
                let die = self.die()?;
                self.modifiers(die)?;
            }
        }
        Some(())
    }

    fn operator(&mut self) -> Option<()> {
        let operation = match self.letter("+-−–*×xX/÷,")? {
            ',' => return self.next_argument(),
            '+' => Arithmetic::Add,
            '/' | '÷' => Arithmetic::Divide,
            sign if MINUS.contains(sign) => Arithmetic::Subtract,
            _ => Arithmetic::Multiply,
        };
        self.place_waiting(precedence(Term::Apply(operation)));
        self.waiting.push(Term::Apply(operation));
        Some(())
    }

    fn next_argument(&mut self) -> Option<()> {
        self.place_waiting(0);
        let bracket = self.brackets.last_mut()?;
        let function = bracket
            .function
            .filter(|function| matches!(function, Term::Apply(_)))?;
        if std::mem::replace(&mut bracket.has_comma, true) {
            self.place(function);
        }
        Some(())
    }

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

    /// Reads something, or else takes nothing.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.rest;
        let found = read(self);
        if found.is_none() {
            self.rest = start;
        }
        found
    }

    fn number(&mut self) -> Option<Term> {
        let comma = match self.brackets.last().and_then(|bracket| bracket.function) {
            Some(Term::Apply(_)) => Comma::Ends,
            _ => Comma::Thousands,
        };
        let digits = Digits::starting(self.rest, comma)?;
        self.rest = &self.rest[digits.len()..];
        Some(match digits.value() {
            Some(number) if digits.has_point() => Term::Decimal(number),
            Some(number) => Term::Number(number.floor()),
            None => Term::Error(DiceError::Overflow),
        })
    }

    /// One that is too large to hold is as good as the largest.
    fn whole_number(&mut self) -> Option<i64> {
        self.attempt(|reader| match reader.number()? {
            Term::Number(number) => Some(number),
            Term::Error(_) => Some(i64::MAX),
            _ => None,
        })
    }

    /// The `66` of `d66`.
    fn digit_die(&mut self) -> Option<Throw> {
        let digits = self.attempt(|reader| match reader.whole_number()? {
            66 => Some(2),
            666 => Some(3),
            _ => None,
        })?;
        Some(Throw::plain(Numbering::Digits(digits), 6_i64.pow(digits)))
    }

    /// The `6` of `3d6`. None if it is not a die.
    fn die(&mut self) -> Option<Result<Throw, DiceError>> {
        let (lowest, sides) = match self.letter("%Ff") {
            Some('%') => (1, Ok(100.into())),
            Some(_) => (-1, Ok(3.into())),
            None => match self.number() {
                Some(Term::Number(sides)) => (1, Ok(sides.into())),
                Some(Term::Decimal(sides)) => (1, Ok(sides)),
                Some(_) => (1, Err(DiceError::Overflow)),
                None => (1, self.computed_sides()?),
            },
        };
        Some(sides.and_then(|sides: Number| {
            let sides = sides.whole().ok_or(DiceError::Fraction)?;
            Ok(Throw::plain(Numbering::From(lowest), sides.max(0)))
        }))
    }

    /// The `(2+4)` of `d(2+4)`: arithmetic in brackets, with no dice in it.
    fn computed_sides(&mut self) -> Option<Result<Number, DiceError>> {
        let mut depth = 0;
        let (end, _) = self.rest.char_indices().find(|&(at, c)| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth <= 0 || (matches!(c, 'd' | 'D') && !self.rest[..at].ends_with("roun"))
        })?;
        let (text, rest) = self.rest.split_at_checked(end + 1).filter(|_| depth == 0)?;
        if !text.starts_with('(') {
            return None;
        }
        let mut steps = u64::MAX;
        let unused = &mut Generator::from_key(0);
        let value = Dice::parse(text)?.roll(unused, &mut steps, &mut Scratch::default());
        self.rest = rest;
        Some(value)
    }

    /// Reads the `r1!kh3>=5` of a die, in any order but for the last, and places the die.
    fn modifiers(&mut self, die: Result<Throw, DiceError>) -> Option<()> {
        let mut throw = die.unwrap_or(Throw::plain(Numbering::From(1), 1));
        loop {
            if self.letter("!").is_some() {
                throw.explodes = true;
            } else if self.letter("rR").is_some() {
                throw.reroll = Some(self.reroll(&throw)?);
            } else if throw.keep == Keep::All
                && let Some(keep) = self.attempt(Self::keep)
            {
                throw.keep = keep;
            } else {
                break;
            }
        }
        throw.successes = self.attempt(|reader| {
            reader.rest = reader.rest.trim_start();
            reader.comparison()
        });
        self.place(die.map_or_else(Term::Error, |_| Term::Throw(throw)));
        Some(())
    }

    fn keep(&mut self) -> Option<Keep> {
        let Some(verb) = self.letter("kKdD") else {
            self.sign(MINUS)?;
            return match self.sign("lLhH")? {
                'l' | 'L' => Some(Keep::AllButLowest(1)),
                _ => Some(Keep::AllButHighest(1)),
            };
        };
        let end = self.letter("hHlL").map(|end| end.to_ascii_lowercase());
        let count = usize::try_from(self.whole_number().unwrap_or(1)).unwrap_or(usize::MAX);
        Some(match (verb.to_ascii_lowercase(), end) {
            ('k', Some('l')) => Keep::Lowest(count),
            ('k', _) => Keep::Highest(count),
            (_, Some('h')) => Keep::AllButHighest(count),
            _ => Keep::AllButLowest(count),
        })
    }

    /// What follows an `r`. A second, as in `r1r2`, must name faces next to those of the first.
    fn reroll(&mut self, throw: &Throw) -> Option<Reroll> {
        let is_once = self.letter("oO").is_some();
        let Values { low, high } = self.attempt(Self::comparison).unwrap_or_else(|| {
            let low = self.whole_number().unwrap_or(throw.shown(0));
            Values { low, high: low }
        });
        let mut first = throw.faces_below(low.into());
        let mut end = throw.faces_below(i128::from(high) + 1);
        if let Some(earlier) = throw.reroll {
            let earlier_end = earlier.first + earlier.count;
            if earlier.is_once != is_once || first > earlier_end || end < earlier.first {
                return None;
            }
            first = first.min(earlier.first);
            end = end.max(earlier_end);
        }
        Some(Reroll {
            first,
            count: end - first,
            is_once,
        })
    }

    /// The numbers that `>=7` means.
    fn comparison(&mut self) -> Option<Values> {
        let sign = self.letter("<>=≤≥")?;
        let is_strict = matches!(sign, '<' | '>') && self.letter("=").is_none();
        let is_negative = self.sign(MINUS).is_some();
        let size = self.whole_number()?;
        let number = if is_negative { -size } else { size };
        let (low, high) = match sign {
            '<' | '≤' => (i64::MIN, number - i64::from(is_strict)),
            '>' | '≥' => (number.saturating_add(is_strict.into()), i64::MAX),
            _ => (number, number),
        };
        Some(Values { low, high })
    }
}
