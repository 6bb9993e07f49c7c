//! Writes rules as lists with the same odds, so that the lists' analysis can find the likeliest results.
//!
//! Each word becomes a code of a few letters. A shared choice becomes a list whose first pick defines it
//! anew as that item alone.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::grammar::{Finish, Grammar, Slot};
use super::unfold::Unfolding;
use crate::rules::prose::{Style, Typesetter, capitalised};
use crate::source::limits::Stop;

const LETTERS: usize = 26;
/// Larger grammars would not fit in working memory a second time, as lists.
const MAX_SLOTS: usize = 1_000_000;
/// In the vocabulary, it parts the words of one statement from the next's. No word is empty.
const NEXT_STATEMENT: &str = "";

pub(super) struct Translation<'a> {
    /// Lists, and a line that rolls them.
    pub(super) source: String,
    /// Whether runs that go on past the horizon have been left out.
    pub(super) is_cut_short: bool,
    /// In order, so that codes sort as their words do.
    vocabulary: Vec<&'a str>,
    code_length: usize,
    /// By statement.
    styles: Vec<Style>,
}

impl<'a> Translation<'a> {
    /// Rules that go round through a shared choice are followed for `rounds` passes at least.
    pub(super) fn new(statements: &mut [Unfolding<'a>], rounds: u64) -> Result<Self, Stop> {
        let mut grammars = Vec::new();
        let mut slots = 0;
        let mut vocabulary = BTreeSet::from([NEXT_STATEMENT]);
        for unfolding in statements.iter_mut() {
            let grammar = unfolding.grammar(unfolding.depth().saturating_add(rounds))?;
            let words = grammar.slots.iter().filter_map(|slot| slot.word());
            vocabulary.extend(words.map(|word| unfolding.set().spelling(word)));
            slots += grammar.slots.len();
            grammars.push(grammar);
            if slots > MAX_SLOTS {
                return Err(Stop::Memory);
            }
        }
        let mut translation = Self {
            source: String::new(),
            is_cut_short: false,
            code_length: vocabulary.len().ilog(LETTERS) as usize + 1,
            vocabulary: Vec::from_iter(vocabulary),
            styles: statements
                .iter()
                .map(|unfolding| unfolding.set().control.style)
                .collect(),
        };
        for (statement, (grammar, unfolding)) in grammars.iter().zip(statements.iter()).enumerate()
        {
            translation.write_lists(statement, grammar, unfolding);
        }
        for statement in 0..statements.len() {
            if statement > 0 {
                translation.write_word(NEXT_STATEMENT);
            }
            _ = write!(translation.source, "(s{statement}n{})", Grammar::START);
        }
        Ok(translation)
    }

    fn write_lists(&mut self, statement: usize, grammar: &Grammar, unfolding: &Unfolding) {
        let ways_out = grammar.ways_out(Finish::InAnyWords);
        for (index, entry) in grammar.names.iter().enumerate() {
            let name = format!("s{statement}n{index}");
            if unfolding.is_past_horizon(entry.meaning) {
                self.is_cut_short |= ways_out[index].is_some();
                _ = writeln!(self.source, "{name} :: ({name})");
                continue;
            }
            let is_shared = unfolding.is_shared(entry.meaning);
            _ = write!(self.source, "{name} ::");
            for (at, &first) in entry.alternatives.iter().enumerate() {
                self.source += if at == 0 { " " } else { " | " };
                if is_shared {
                    _ = write!(self.source, "({name} :: ");
                }
                let start = self.source.len();
                for slot in grammar.from(first) {
                    match slot {
                        Slot::Word(word) => self.write_word(unfolding.set().spelling(word)),
                        Slot::Name(used) => _ = write!(self.source, "(s{statement}n{used})"),
                        Slot::End(_) => {}
                    }
                }
                if self.source.len() == start {
                    self.source += "\\e";
                }
                if is_shared {
                    _ = write!(self.source, ")({name})");
                }
            }
            self.source.push('\n');
        }
    }

    fn write_word(&mut self, word: &str) {
        let index = self.vocabulary.partition_point(|&known| known < word);
        for place in (0..self.code_length as u32).rev() {
            let digit = index / LETTERS.pow(place) % LETTERS;
            self.source.push(char::from(b'a' + digit as u8));
        }
    }

    /// What each statement says, from a result of the lists.
    pub(super) fn texts(&self, result: &str) -> Vec<String> {
        let word = |code: &[u8]| {
            let digits = code.iter().map(|letter| usize::from(letter - b'a'));
            self.vocabulary[digits.fold(0, |index, digit| index * LETTERS + digit)]
        };
        let words: Vec<&str> = result
            .as_bytes()
            .chunks(self.code_length)
            .map(word)
            .collect();
        let mut texts = Vec::new();
        for (words, &style) in words
            .split(|&word| word == NEXT_STATEMENT)
            .zip(&self.styles)
        {
            let mut typesetter = Typesetter::new(style);
            let mut text = String::new();
            for word in words {
                typesetter.write(word, &mut text);
            }
            texts.push(text);
        }
        texts
    }

    /// What [`Self::texts`] would come to at most.
    pub(super) fn max_text_bytes(&self, result: &str) -> usize {
        let longest = self.vocabulary.iter().map(|word| word.len()).max();
        (result.len() / self.code_length).saturating_mul(longest.unwrap_or(0) + 1)
    }

    pub(super) fn word_count(&self) -> usize {
        self.vocabulary.len()
    }

    /// Whether two results of the lists could be one text: `The` and `the` start the same sentence,
    /// and `well ,` is `well,`.
    pub(super) fn may_coincide(&self) -> bool {
        let is_word = |text: &str| self.vocabulary.binary_search(&text).is_ok();
        let has_duplicate = |word: &str| {
            let capitalised = capitalised(word);
            Style::Prose.atoms(word).count() > 1 || (capitalised != word && is_word(&capitalised))
        };
        self.styles.contains(&Style::Prose)
            && self.vocabulary.iter().any(|word| has_duplicate(word))
    }
}
