//! The bracketed forms that are told by their words and quotes, and not by their signs alone.
//!
//! ```text
//! conditional = "(" "if" test ":" text { "|" "if" test ":" text } [ "|" text ] ")"
//! condition   = "(" "if" test ")" | "(" "*" text ")"
//! quoted      = "(" quote suffixes ")"
//! call        = name suffixes [ "*" text [ "distinct" ] [ "sorted" ] [ joiner | quote [ quote ] ] | "@" text ]
//!               [ "where" test ] [ parameters ]
//! suffixes    = { "." word | ".replace" quote quote }
//! test        = all { "or" all }
//! all         = { "not" } side relation side { "and" { "not" } side relation side }
//! ```
//!
//! Brackets that fit none of these exactly mean what they would without them, and so they are read
//! twice: from the tokens, to learn whether they fit, and again once their contents are parsed.
//! Both readings see an outline of the contents, in which all that is nested is blanked out.

mod call;
mod mistake;
mod test;

use std::ops::Range;

pub(super) use mistake::Mistake;

use super::condition::{Branch, Condition, Conditional, Factor};
use super::flaw::{Flaw, FlawKind};
use super::name::{is_blank, trim, trim_span};
use super::tokens::{Kind, Shape, Token, outermost};
use super::{Item, Part, Take};
use crate::chance::dice::Dice;
use crate::source::Span;

/// In an outline: a byte of a reference or dice, of an escape, and of anything else that is not read.
const EVALUATED: char = '\u{1}';
const ESCAPED: char = '\u{2}';
const INERT: char = '\u{3}';

/// A form, and what is wrong with it.
pub(super) struct Form {
    pub(super) part: Part,
    pub(super) flaws: Vec<Flaw>,
}

/// Whether a pair of brackets, given as its tokens, holds one of these forms.
pub(super) fn fits(source: &str, tokens: &[Token], take: Take) -> bool {
    let inside = &tokens[1..tokens.len() - 1];
    let opening = inside.first().map_or("", |first| first.span.of(source));
    let opening = opening.trim_start_matches(is_blank);
    let has_sign = |token: &Token| {
        let text = token.span.of(source);
        !matches!(token.kind, Kind::Plain(_))
            && (text.contains('"') || call::KEYWORDS.iter().any(|word| text.contains(word)))
    };
    let may_fit = opening.is_empty()
        || opening.starts_with("if")
        || opening.starts_with('*')
        || outermost(inside).any(has_sign);
    may_fit && read(source, tokens, take, Vec::new()).is_some()
}

/// Reads a pair of brackets from its tokens, and shares out the `parts` that those inside it make.
pub(super) fn read(source: &str, tokens: &[Token], take: Take, parts: Vec<Part>) -> Option<Form> {
    let whole = tokens.first()?.span.to(tokens.last()?.span);
    let outline = outline(source, &tokens[1..tokens.len() - 1]);
    let mut reader = Reader {
        outline: &outline,
        whole,
        parts,
        flaws: Vec::new(),
    };
    let start = reader.after_blanks(0);
    let part = match (take, outline[start..].chars().next()?) {
        (Take::Pick, '*') => reader.multiplier(start + 1),
        (Take::Pick, '"') => reader.quoted(start),
        (Take::Pick, _) => reader.conditional(start).or_else(|| reader.call(take)),
        (Take::Draw, _) => reader.call(take),
    }?;
    Some(Form {
        part,
        flaws: reader.flaws,
    })
}

/// The text of these tokens, byte for byte, with brackets and escapes blanked out.
fn outline(source: &str, mut tokens: &[Token]) -> String {
    let mut outline = String::new();
    while let Some(first) = tokens.first() {
        let (count, filler) = match first.kind {
            Kind::Open(_, distance) | Kind::Grouping(distance) => {
                let count = distance as usize + 1;
                let acts = may_act(source, &tokens[..count]);
                (count, Some(if acts { EVALUATED } else { INERT }))
            }
            Kind::Plain(_) => (1, Some(EVALUATED)),
            Kind::Escape(_) => (1, Some(ESCAPED)),
            _ => (1, None),
        };
        let written = first.span.to(tokens[count - 1].span).of(source);
        match filler {
            Some(filler) => outline.extend(std::iter::repeat_n(filler, written.len())),
            None => outline.extend(written.chars().map(|c| match c {
                EVALUATED | ESCAPED => INERT,
                c => c,
            })),
        }
        tokens = &tokens[count..];
    }
    outline
}

/// Whether a pair of brackets may be more than prose. The answer is the same before and after the
/// signs in it are resolved.
fn may_act(source: &str, tokens: &[Token]) -> bool {
    let last = tokens.len() - 1;
    let inside = Span {
        start: tokens[0].span.end,
        end: tokens[last].span.start,
    };
    let inside = inside.of(source);
    let holds_brackets = tokens[1..last].iter().any(|token| {
        matches!(
            token.kind,
            Kind::Plain(_) | Kind::Open(..) | Kind::Grouping(_)
        )
    });
    if matches!(tokens[0].kind, Kind::Open(Shape::Dice, _)) {
        holds_brackets || Dice::parse(inside).is_some()
    } else {
        holds_brackets || inside.contains(['|', '*', '@', '=', '"']) || inside.contains("<!")
    }
}

/// Reads one outline. Its positions count bytes from just after the opening bracket.
struct Reader<'a> {
    outline: &'a str,
    /// The brackets and all in them.
    whole: Span,
    /// In order. One that has been handed out leaves prose in its place.
    parts: Vec<Part>,
    flaws: Vec<Flaw>,
}

impl<'a> Reader<'a> {
    fn end(&self) -> usize {
        self.outline.len()
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::from(range).shifted(self.whole.start + 1)
    }

    fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        trim_span(range.into(), self.outline).range()
    }

    fn after_blanks(&self, at: usize) -> usize {
        self.end() - self.outline[at..].trim_start_matches(is_blank).len()
    }

    fn note(&mut self, mistake: Mistake, range: Range<usize>) {
        self.flaws.push(Flaw {
            kind: FlawKind::Form(mistake),
            span: self.span(self.trimmed(range)),
        });
    }

    /// The text in a range, with its blanks.
    fn item(&mut self, range: Range<usize>) -> Item {
        let span = self.span(range);
        let first = self
            .parts
            .partition_point(|part| part.span().end <= span.start);
        let mut parts = Vec::new();
        for part in &mut self.parts[first..] {
            let own = part.span();
            if own.start >= span.end || span.len() == 0 {
                break;
            }
            parts.push(match part {
                Part::Literal(_) => Part::Literal(Span {
                    start: own.start.max(span.start),
                    end: own.end.min(span.end),
                }),
                _ => std::mem::replace(part, Part::Prose(own)),
            });
        }
        Item::new(span, parts)
    }

    fn trimmed_item(&mut self, range: Range<usize>) -> Item {
        self.item(self.trimmed(range))
    }

    /// Whether a quote may open here. After a word or number it is text, as in `6"`.
    fn opens_quote(&self, at: usize) -> bool {
        self.outline[at..].starts_with('"')
            && !self.outline[..at].ends_with(|c: char| c.is_alphanumeric() || c == EVALUATED)
    }

    /// The quoted text that opens here, with its quotes.
    fn quote_at(&self, at: usize) -> Option<Range<usize>> {
        let length = self.outline[at..].strip_prefix('"')?.find('"')?;
        Some(at..at + length + 2)
    }

    /// The first place in a range that is outside quotes and is `wanted`, or else the range's end.
    fn find(&self, range: Range<usize>, wanted: impl Fn(usize) -> bool) -> usize {
        let mut at = range.start;
        while at < range.end && !wanted(at) {
            at = match self.quote_at(at).filter(|_| self.opens_quote(at)) {
                Some(quote) => quote.end,
                None => self.outline.ceil_char_boundary(at + 1),
            };
        }
        at.min(range.end)
    }

    /// Whether this word stands here, with blanks or the outline's ends round it.
    fn is_word_at(&self, at: usize, word: &str) -> bool {
        let is_gap = |c: Option<char>| c.is_none_or(is_blank);
        self.outline[at..]
            .strip_prefix(word)
            .is_some_and(|after| is_gap(after.chars().next()))
            && is_gap(self.outline[..at].chars().next_back())
    }

    /// Whether a bar here parts items. `||` is taken for a slip for `or`.
    fn is_lone_bar(&self, at: usize) -> bool {
        let rest = &self.outline[at..];
        rest.starts_with('|') && !rest.starts_with("||") && !self.outline[..at].ends_with('|')
    }

    /// A count, row or multiplier. None if it could never be a number.
    fn number(&mut self, range: Range<usize>) -> Option<Item> {
        let text = trim(&self.outline[range.clone()]);
        let may_be_number = text.contains([EVALUATED, INERT]) || Dice::parse(text).is_some();
        (may_be_number && !text.contains('|')).then(|| self.trimmed_item(range))
    }

    fn condition(&mut self, factor: Factor) -> Part {
        let flaws = std::mem::take(&mut self.flaws);
        Part::Condition(self.whole, Box::new(Condition { factor, flaws }))
    }

    fn multiplier(&mut self, start: usize) -> Option<Part> {
        // `(* see (below))` is a footnote, and `(*(name)*)` is emphasis.
        let is_dice_with = |stand_in: &str| {
            let mut text = String::new();
            let mut was_nested = false;
            for c in self.outline[start..].chars() {
                let is_nested = c == EVALUATED || c == INERT;
                if !is_nested {
                    text.push(c);
                } else if !was_nested {
                    text.push_str(stand_in);
                }
                was_nested = is_nested;
            }
            Dice::parse(&text).is_some()
        };
        if !is_dice_with("1") && !is_dice_with("(1)") {
            return None;
        }
        let number = self.number(start..self.end())?;
        Some(self.condition(Factor::Multiplier(number)))
    }

    /// Where the test is, if `if` and a test start here. It ends at a colon or the outline's end.
    fn test_after_if(&self, at: usize) -> Option<Range<usize>> {
        let after = self.outline[at..].strip_prefix("if")?;
        if !after.starts_with(|c| is_blank(c) || c == EVALUATED) {
            return None;
        }
        let start = at + "if".len();
        let end = self.find(start..self.end(), |at| {
            self.outline[at..].starts_with(':') || self.is_lone_bar(at)
        });
        (!self.outline[end..].starts_with('|') && self.is_test(start..end)).then_some(start..end)
    }

    fn conditional(&mut self, start: usize) -> Option<Part> {
        let mut test = self.test_after_if(start)?;
        if test.end == self.end() {
            let test = self.test(test);
            return Some(self.condition(Factor::Guard(test)));
        }
        let mut conditional = Conditional::default();
        loop {
            let start = test.end + ":".len();
            let end = self.next_bar(start);
            conditional.branches.push(Branch {
                test: self.test(test),
                text: self.trimmed_item(start..end),
            });
            if end == self.end() {
                break;
            }
            let start = self.after_blanks(end + 1);
            match self.test_after_if(start) {
                Some(next) if next.end < self.end() => test = next,
                Some(next) => {
                    self.note(Mistake::NoColon, start..next.end);
                    break;
                }
                None => {
                    let end = self.next_bar(start);
                    if end < self.end() {
                        self.note(Mistake::AfterElse, end..self.end());
                    }
                    conditional.otherwise = Some(self.trimmed_item(start..end));
                    break;
                }
            }
        }
        Some(Part::Conditional(self.whole, Box::new(conditional)))
    }

    fn next_bar(&self, from: usize) -> usize {
        self.outline[from..]
            .find('|')
            .map_or(self.end(), |at| from + at)
    }
}
