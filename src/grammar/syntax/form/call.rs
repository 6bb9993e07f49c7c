//! Reads quoted text with suffixes, and references with `.replace`, `distinct`, `sorted`, quoted
//! joiners or `where`.

use std::ops::Range;

use super::{EVALUATED, Mistake, Reader};
use crate::grammar::syntax::condition::Test;
use crate::grammar::syntax::name::{is_blank, is_name_char, trim};
use crate::grammar::syntax::tokens::parameter_length;
use crate::grammar::syntax::{
    Change, Item, Joiner, Listing, Name, Parameter, Part, Quoted, Reference, Selector, Take,
};

const DISTINCT: &str = "distinct";
const SORTED: &str = "sorted";
const WHERE: &str = "where";
const REPLACE: &str = ".replace";
/// A reference without quotes is one of these forms only if it holds one of these words.
pub(super) const KEYWORDS: [&str; 3] = [DISTINCT, SORTED, WHERE];

impl<'a> Reader<'a> {
    pub(super) fn quoted(&mut self, start: usize) -> Option<Part> {
        let quote = self.quote_at(start)?;
        let mut at = quote.end;
        let words = self.words(&mut at);
        let suffixes = self.suffixes(words.clone(), at)?;
        let mut changes = Vec::new();
        if !suffixes.is_empty() {
            changes.push(Change {
                replace: None,
                suffixes,
            });
        }
        changes.extend(self.replacements(words, &mut at)?);
        if at < self.end() || changes.is_empty() {
            return None;
        }
        let text = self.item(quote.start + 1..quote.end - 1);
        Some(Part::Quoted(self.whole, Box::new(Quoted { text, changes })))
    }

    pub(super) fn call(&mut self, take: Take) -> Option<Part> {
        let mut at = 0;
        let words = self.words(&mut at);
        let name = self.trimmed(self.before_replace(words.clone(), at));
        if name.is_empty() {
            return None;
        }
        let changes = self.replacements(words, &mut at)?;
        let mut listing = Listing::default();
        let selector = match self.outline[at..].chars().next() {
            Some('*') => {
                let count = self.selector_number(&mut at)?;
                Selector::Repeat(count, self.listing(&mut at, &mut listing))
            }
            Some('@') => Selector::Row(self.selector_number(&mut at)?),
            _ => Selector::One,
        };
        let filter = if self.is_where(at) {
            Some(self.filter(&mut at)?)
        } else {
            None
        };
        let parameters = self.parameters(at)?;
        if changes.is_empty() && listing.is_plain() && filter.is_none() {
            return None;
        }
        let reference = Reference {
            take,
            name: self.item(name),
            changes,
            selector,
            listing,
            filter,
            parameters,
        };
        Some(Part::Reference(self.whole, Box::new(reference)))
    }

    fn is_where(&self, at: usize) -> bool {
        let after = self.outline[at..].strip_prefix(WHERE);
        after.is_some_and(|after| after.starts_with(|c| is_blank(c) || c == EVALUATED))
            && self.outline[..at].ends_with(is_blank)
    }

    /// Takes what could be a name or suffixes, up to any `where` that may start a filter.
    fn words(&self, at: &mut usize) -> Range<usize> {
        let start = *at;
        let rest = self.outline[start..].trim_start_matches(|c| is_name_char(c) || c == EVALUATED);
        *at = self.end() - rest.len();
        if !rest.starts_with(['*', '@']) {
            let places = self.outline[start..*at].rmatch_indices(WHERE);
            let filter = places
                .map(|(offset, _)| start + offset)
                .find(|&place| self.is_where(place));
            *at = filter.unwrap_or(*at);
        }
        start..*at
    }

    /// The words, less a `.replace` at their end whose first argument is at `next`.
    fn before_replace(&self, words: Range<usize>, next: usize) -> Range<usize> {
        let text = self.outline[words.clone()].trim_end_matches(is_blank);
        match text.strip_suffix(REPLACE) {
            Some(before) if self.quote_at(next).is_some() => {
                words.start..words.start + before.len()
            }
            _ => words,
        }
    }

    /// None if the words are not suffixes.
    fn suffixes(&self, words: Range<usize>, next: usize) -> Option<Name> {
        let text = trim(&self.outline[self.before_replace(words, next)]);
        let are_suffixes = text.starts_with('.') && !text.contains(EVALUATED);
        (text.is_empty() || are_suffixes).then(|| Name::new(text))
    }

    /// Takes each `.replace "a" "b"` with the suffixes after it, if the `words` before `at` end in one.
    fn replacements(
        &mut self,
        mut words: Range<usize>,
        at: &mut usize,
    ) -> Option<Vec<Change<Item>>> {
        let mut changes = Vec::new();
        while self.before_replace(words.clone(), *at) != words {
            let start = *at;
            let old = self.take_quote(at)?;
            let end = *at;
            let new = self.take_quote(at).unwrap_or_else(|| {
                self.note(Mistake::NoReplacement, start..end);
                self.item(end..end)
            });
            words = self.words(at);
            changes.push(Change {
                replace: Some([old, new]),
                suffixes: self.suffixes(words.clone(), *at)?,
            });
        }
        Some(changes)
    }

    /// Takes quoted text after any blanks.
    fn take_quote(&mut self, at: &mut usize) -> Option<Item> {
        let quote = self.quote_at(self.after_blanks(*at))?;
        *at = quote.end;
        Some(self.item(quote.start + 1..quote.end - 1))
    }

    /// The letters that start here, if they are a word of their own.
    fn word_at(&self, at: usize) -> &'a str {
        let rest = &self.outline[at..];
        if !self.outline[..at].ends_with(is_blank) {
            return "";
        }
        &rest[..rest
            .find(|c: char| !c.is_alphanumeric())
            .unwrap_or(rest.len())]
    }

    fn is_listing_word(&self, at: usize) -> bool {
        let word = self.word_at(at);
        word == DISTINCT || word == SORTED || Joiner::from_word(word).is_some()
    }

    /// Takes `*` or `@`, and its number.
    fn selector_number(&mut self, at: &mut usize) -> Option<Item> {
        let start = *at + 1;
        *at = self.find(start..self.end(), |at| {
            self.outline[at..].starts_with(['"', ':'])
                || self.is_listing_word(at)
                || self.is_where(at)
        });
        self.number(start..*at)
    }

    fn take_word(&self, at: &mut usize, word: &str) -> bool {
        let is_there = self.word_at(*at) == word;
        if is_there {
            *at = self.after_blanks(*at + word.len());
        }
        is_there
    }

    /// Takes all that may follow a count.
    fn listing(&mut self, at: &mut usize, listing: &mut Listing<Item>) -> Joiner {
        listing.is_distinct = self.take_word(at, DISTINCT);
        listing.is_sorted = self.take_word(at, SORTED);
        let word = self.word_at(*at);
        let joiner = Joiner::from_word(word);
        if joiner.is_some() {
            self.take_word(at, word);
        } else {
            listing.gap = self.take_quote(at);
            listing.last_gap = self.take_quote(at);
            *at = self.after_blanks(*at);
        }
        let misplaced = *at;
        loop {
            let word = self.word_at(*at);
            if self.is_listing_word(*at) {
                listing.is_distinct |= word == DISTINCT;
                listing.is_sorted |= word == SORTED;
                self.take_word(at, word);
            } else if let Some(gap) = self.take_quote(at) {
                listing.gap.get_or_insert(gap);
                *at = self.after_blanks(*at);
            } else {
                break;
            }
        }
        if misplaced < *at {
            self.note(Mistake::Order, misplaced..*at);
        }
        joiner.unwrap_or(Joiner::Commas)
    }

    /// How long the `: name =` or `; name =` is that starts here with this mark.
    fn key_at(&self, at: usize, mark: char) -> Option<usize> {
        parameter_length(self.outline[at..].strip_prefix(mark)?)
    }

    /// Takes `where` and its test. None if that is no test.
    fn filter(&mut self, at: &mut usize) -> Option<Test> {
        let start = *at + WHERE.len();
        *at = self.find(start..self.end(), |at| {
            self.key_at(at, ':').is_some() || self.is_lone_bar(at)
        });
        if !self.is_test(start..*at) {
            return None;
        }
        let selector = self.find(start..*at, |at| {
            self.is_word_at(at, "*") || self.is_word_at(at, "@")
        });
        if selector < *at {
            self.note(Mistake::Order, selector..*at);
        }
        Some(self.test(start..*at))
    }

    /// None unless all from here on is parameters.
    fn parameters(&mut self, mut at: usize) -> Option<Vec<Parameter>> {
        if self.outline[at..].contains('|') {
            return None;
        }
        let mut parameters = Vec::new();
        let mut mark = ':';
        while at < self.end() {
            let value = at + self.key_at(at, mark)?;
            let name = self.trimmed(at + 1..value - 1);
            mark = ';';
            let marks = self.outline[value..].match_indices(mark);
            at = marks
                .map(|(offset, _)| value + offset)
                .find(|&next| self.key_at(next, mark).is_some())
                .unwrap_or(self.end());
            parameters.push(Parameter {
                name: Name::new(&self.outline[name.clone()]),
                name_span: self.span(name),
                value: self.trimmed_item(value..at),
            });
        }
        Some(parameters)
    }
}
