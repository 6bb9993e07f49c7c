//! Reads a test: comparisons joined by `not`, `and` and `or`.

use std::ops::Range;

use super::{ESCAPED, EVALUATED, Mistake, Reader};
use crate::grammar::syntax::Item;
use crate::grammar::syntax::condition::{Comparison, Relation, Side, Test, Trim};

const SIGN_CHARS: [char; 8] = ['=', '<', '>', '!', '~', '≠', '≤', '≥'];

impl Reader<'_> {
    /// The first run of comparison signs. An exclamation mark or an arrow is text.
    fn sign_in(&self, range: Range<usize>) -> Option<Range<usize>> {
        let outline = &self.outline[..range.end];
        let start = self.find(range.clone(), |at| {
            let rest = &outline[at..];
            let is_arrow = rest.starts_with('>') && outline[..at].ends_with('-');
            let is_exclamation = rest.starts_with('!') && !rest[1..].starts_with(['=', '~']);
            rest.starts_with(SIGN_CHARS) && !is_arrow && !is_exclamation
        });
        let end = range.end - outline[start..].trim_start_matches(SIGN_CHARS).len();
        (start < end).then_some(start..end)
    }

    /// Without a comparison, or with nothing to evaluate, it is prose.
    pub(super) fn is_test(&self, range: Range<usize>) -> bool {
        self.outline[range.clone()].contains(EVALUATED) && self.sign_in(range).is_some()
    }

    pub(super) fn test(&mut self, range: Range<usize>) -> Test {
        let outline = &self.outline[..range.end];
        let doubled = self.find(range.clone(), |at| {
            outline[at..].starts_with("&&") || outline[at..].starts_with("||")
        });
        let unclosed = self.find(range.clone(), |at| {
            self.opens_quote(at) && self.quote_at(at).is_none()
        });
        let mut test = Test::default();
        if doubled < range.end {
            self.note(Mistake::WrongSign, doubled..doubled + "&&".len());
        } else if unclosed < range.end {
            self.note(Mistake::UnclosedQuote, unclosed..unclosed + 1);
        } else {
            for alternative in self.split(range, "or") {
                let all = self.split(alternative, "and").into_iter();
                let all = all.filter_map(|range| self.comparison(range));
                test.alternatives.push(all.collect());
            }
        }
        test
    }

    fn split(&self, range: Range<usize>, word: &str) -> Vec<Range<usize>> {
        let mut pieces = Vec::new();
        let mut start = range.start;
        loop {
            let end = self.find(start..range.end, |at| self.is_word_at(at, word));
            pieces.push(start..end);
            if end == range.end {
                return pieces;
            }
            start = end + word.len();
        }
    }

    /// None if it has a mistake, which has been noted.
    fn comparison(&mut self, range: Range<usize>) -> Option<Comparison> {
        let whole = self.trimmed(range);
        let mut start = whole.start;
        let mut is_negated = false;
        while start < whole.end && self.is_word_at(start, "not") {
            is_negated = !is_negated;
            start = self.after_blanks(start + "not".len()).min(whole.end);
        }
        match self.sign_of(start..whole.end) {
            Ok((sign, relation)) => Some(Comparison {
                span: self.span(whole.clone()),
                is_negated,
                left: self.side(start..sign.start),
                relation,
                right: self.side(sign.end..whole.end),
            }),
            Err((mistake, range)) => {
                self.note(mistake, range);
                None
            }
        }
    }

    /// The one sign of a comparison, or its mistake and where that is.
    fn sign_of(
        &self,
        range: Range<usize>,
    ) -> Result<(Range<usize>, Relation), (Mistake, Range<usize>)> {
        let sign = self
            .sign_in(range.clone())
            .ok_or((Mistake::NoComparison, range.clone()))?;
        let relation = Relation::from_sign(&self.outline[sign.clone()])
            .ok_or((Mistake::WrongSign, sign.clone()))?;
        if let Some(second) = self.sign_in(sign.end..range.end) {
            return Err((Mistake::SecondSign, second));
        }
        let not = self.find(range.clone(), |at| self.is_word_at(at, "not"));
        if not < range.end {
            return Err((Mistake::LateNot, not..not + "not".len()));
        }
        if sign.start == range.start || sign.end == range.end {
            return Err((Mistake::NoSide, sign));
        }
        Ok((sign, relation))
    }

    fn side(&mut self, range: Range<usize>) -> Side {
        let range = self.trimmed(range);
        let written = &self.outline[range.clone()];
        let mut trim = Trim {
            start: !written.starts_with(['"', ESCAPED]),
            end: !written.ends_with(ESCAPED),
        };
        let mut parts = Vec::new();
        let mut at = range.start;
        while at < range.end {
            let open = self.find(at..range.end, |at| self.opens_quote(at));
            parts.extend(self.item(at..open).parts);
            let Some(quote) = self.quote_at(open).filter(|_| open < range.end) else {
                break;
            };
            parts.extend(self.item(quote.start + 1..quote.end - 1).parts);
            at = quote.end;
            trim.end &= at < range.end;
        }
        Side {
            text: Item::new(self.span(range), parts),
            trim,
        }
    }
}
