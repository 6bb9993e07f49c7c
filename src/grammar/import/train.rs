//! Trains a Markov chain on texts, and writes it as Invocat lists.
//!
//! A state is the last few words. Its list prints the last of them and refers to a state that came
//! next, so the chain runs in tail position, at any length.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use hashbrown::HashMap;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::is_nfc;

use crate::grammar::syntax::{Name, Operator};
use crate::grammar::unparse::{self, Weighted};
use crate::source::limits::MAX_FILE_BYTES;
use crate::source::wording::{count, quoted, series};
use crate::source::{Diagnostic, Source};

/// How the source of every chain starts.
pub(crate) const CHAIN_HEADING: &str = "-- A Markov chain of order";

/// The state, and the word, before a text starts. As a successor it ends the text.
const EDGE: u32 = 0;
const START: &str = "_";
/// A higher order's names show only this many words, and a number.
const MAX_WORDS_IN_NAME: usize = 4;
const MAX_LABEL_CHARS: usize = 24;
/// What an item's weight and separator may add to it.
const MAX_LAYOUT_BYTES: usize = 16;
/// Room left under the file limit for the last list's name and the last line.
const SPARE_BYTES: usize = 1024;

/// How much of a text may pass with no way to stop. A run is about that long, so with this much it is
/// many times too short to reach the limits on steps and text.
#[derive(Clone, Copy)]
pub(super) struct MaxLength {
    pub(super) words: usize,
    pub(super) bytes: usize,
}

const MAX_WITHOUT_STOP: MaxLength = MaxLength {
    words: 400_000,
    bytes: 2_500_000,
};

/// What is chained, and what counts as one text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Chaining {
    WordsOfFiles,
    WordsOfLines,
    /// A letter then stands wherever this module speaks of a word.
    LettersOfLines,
}

/// The chain as a program whose last line starts it.
pub(crate) fn train(
    texts: &[Source],
    order: NonZeroUsize,
    chaining: Chaining,
) -> Result<String, Diagnostic> {
    train_within(texts, order.get(), chaining, MAX_WITHOUT_STOP)
}

pub(super) fn train_within(
    texts: &[Source],
    order: usize,
    chaining: Chaining,
    max: MaxLength,
) -> Result<String, Diagnostic> {
    let corpus = Corpus::new(texts, chaining);
    if corpus.spellings.len() == 1 {
        let names = series(texts.iter().map(|text| quoted(text.name())), 3);
        return Err(Diagnostic::error(
            "no-words",
            format!("there are no words to train on in {names}"),
        ));
    }
    let states = corpus.states(order);
    let mut steps: Vec<Transition> = states
        .windows(2)
        .map(|pair| Transition {
            from: pair[0],
            to: pair[1],
        })
        .collect();
    steps.extend(
        corpus
            .extra_stops(&states, max)
            .into_iter()
            .map(|from| Transition { from, to: EDGE }),
    );
    steps.sort_unstable();
    let count = match chaining {
        Chaining::WordsOfFiles => texts.len(),
        _ => corpus.words.iter().filter(|&&word| word == EDGE).count() - 1,
    };
    Chain::new(&corpus, &states, order).write(&steps, count, chaining)
}

/// A state, and one that came next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Transition {
    from: u32,
    to: u32,
}

/// The texts as numbered words, with [`EDGE`] before, between and after them.
struct Corpus<'a> {
    words: Vec<u32>,
    spellings: Vec<&'a str>,
}

impl<'a> Corpus<'a> {
    fn new(files: &'a [Source], chaining: Chaining) -> Self {
        let mut corpus = Self {
            words: vec![EDGE],
            spellings: vec![""],
        };
        let mut numbers = HashMap::new();
        let ends_text = |c| c == '\n' && chaining != Chaining::WordsOfFiles;
        for text in files.iter().flat_map(|file| file.text().split(ends_text)) {
            let add = |word| {
                *numbers.entry(word).or_insert_with(|| {
                    corpus.spellings.push(word);
                    corpus.spellings.len() as u32 - 1
                })
            };
            if chaining == Chaining::LettersOfLines {
                corpus.words.extend(letters(text.trim()).map(add));
            } else {
                corpus.words.extend(text.split_whitespace().map(add));
            }
            if corpus.words.last() != Some(&EDGE) {
                corpus.words.push(EDGE);
            }
        }
        corpus
    }

    /// The state at each word, numbered as they first appear. Each pass joins two overlapping
    /// shorter states, so a high order takes few passes.
    fn states(&self, order: usize) -> Vec<u32> {
        let mut states = self.words.clone();
        let mut length = 1;
        while length < order.min(self.words.len()) {
            let shift = length.min(order - length);
            let mut numbers = HashMap::new();
            let mut text_start = 0;
            let longer = states.iter().enumerate().map(|(at, &state)| {
                if state == EDGE {
                    text_start = at;
                    return EDGE;
                }
                let earlier = states[at.saturating_sub(shift).max(text_start)];
                let fresh = numbers.len() as u32 + 1;
                *numbers.entry((earlier, state)).or_insert(fresh)
            });
            states = longer.collect();
            length += shift;
        }
        states
    }

    /// States at which a very long text may also end: the ends of sentences if there are any, and only
    /// states that come up twice, since a text that never repeats itself cannot run long.
    fn extra_stops(&self, states: &[u32], max: MaxLength) -> Vec<u32> {
        let mut stops = Vec::new();
        let mut seen = vec![false; states.len()];
        let mut words = 0;
        let mut bytes = 0;
        for (&word, &state) in self.words.iter().zip(states) {
            let spelling = self.spellings[word as usize];
            words += 1;
            bytes += spelling.len() + 1;
            let is_past =
                |tenths: usize| words * 10 > max.words * tenths || bytes * 10 > max.bytes * tenths;
            let is_repeat = std::mem::replace(&mut seen[state as usize], true);
            // Past the limit it waits for the end of a sentence, but only a tenth longer.
            let may_stop =
                is_repeat && is_past(10) && (spelling.ends_with(['.', '!', '?']) || is_past(11));
            if state == EDGE || may_stop {
                stops.extend((state != EDGE).then_some(state));
                words = 0;
                bytes = 0;
            }
        }
        stops
    }
}

/// Each character, with the accents that follow it.
fn letters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?.len_utf8();
        let rest = text[first..].trim_start_matches(is_combining_mark);
        let letter = &text[..text.len() - rest.len()];
        text = rest;
        Some(letter)
    })
}

struct Chain<'a> {
    words: &'a [u32],
    order: usize,
    /// For each state, the index of the word where it first appears.
    first_seen: Vec<u32>,
    /// For each word: how it is spelled in an item, and in a name.
    items: Vec<Cow<'a, str>>,
    labels: Vec<Cow<'a, str>>,
}

impl<'a> Chain<'a> {
    fn new(corpus: &'a Corpus<'_>, states: &[u32], order: usize) -> Self {
        let mut first_seen = Vec::new();
        for (at, &state) in states.iter().enumerate() {
            if state as usize == first_seen.len() {
                first_seen.push(at as u32);
            }
        }
        let labels = labels(&corpus.spellings);
        let item = |&word: &&'a str| {
            if unparse::is_plain_word(word) {
                word.into()
            } else {
                unparse::escape(word).into()
            }
        };
        let items = corpus.spellings.iter().map(item).collect();
        Self {
            words: &corpus.words,
            order,
            first_seen,
            items,
            labels,
        }
    }

    /// Labels hold no `_` and no two words share one, so no two states share a name.
    fn push_name(&self, state: u32, out: &mut String) {
        if state == EDGE {
            return out.push_str(START);
        }
        let end = self.first_seen[state as usize] as usize + 1;
        let shown = self.order.min(MAX_WORDS_IN_NAME);
        let recent = &self.words[end.saturating_sub(shown)..end];
        let recent = recent
            .rsplit(|&word| word == EDGE)
            .next()
            .unwrap_or_default();
        out.extend(std::iter::repeat_n('_', shown - recent.len()));
        for (index, &word) in recent.iter().enumerate() {
            out.extend([
                if index == 0 { "" } else { "_" },
                &self.labels[word as usize],
            ]);
        }
        if self.order > shown {
            out.extend(["_", &state.to_string()]);
        }
    }

    /// `steps` is every transition, sorted.
    fn write(
        &self,
        steps: &[Transition],
        texts: usize,
        chaining: Chaining,
    ) -> Result<String, Diagnostic> {
        let (unit, opener) = match chaining {
            Chaining::LettersOfLines => ("letter", "("),
            Chaining::WordsOfFiles | Chaining::WordsOfLines => ("word", " ("),
        };
        let words = count(
            self.words.iter().filter(|&&word| word != EDGE).count(),
            unit,
        );
        let from = if texts > 1 {
            format!(" from {texts} texts")
        } else {
            String::new()
        };
        let mut out = format!(
            "{CHAIN_HEADING} {}, trained on {words}{from}.\n\n",
            self.order
        );
        let mut name = String::new();
        let mut items = Vec::<Weighted>::new();
        for list in steps.chunk_by(|a, b| a.from == b.from) {
            let state = list[0].from;
            let word = &self.items[self.words[self.first_seen[state as usize] as usize] as usize];
            let mut size = out.len();
            items.clear();
            for same in list.chunk_by(|a, b| a == b) {
                let mut item = String::with_capacity(word.len() + 32);
                item.push_str(if state == EDGE { "" } else { word });
                if same[0].to != EDGE {
                    item.push_str(if state == EDGE { "(" } else { opener });
                    self.push_name(same[0].to, &mut item);
                    item.push(')');
                }
                size += item.len() + MAX_LAYOUT_BYTES;
                if size > MAX_FILE_BYTES - SPARE_BYTES {
                    let message = format!(
                        "this chain would pass the limit of {} MiB for one file",
                        MAX_FILE_BYTES >> 20
                    );
                    return Err(Diagnostic::error("limit", message)
                        .hint("train on less text, or with a lower `--order`"));
                }
                items.push(Weighted {
                    text: item,
                    weight: same.len() as u64,
                });
            }
            name.clear();
            self.push_name(state, &mut name);
            unparse::assignment(&name, Operator::Define, &items, &mut out);
        }
        out.extend([
            if out.ends_with("\n\n") { "(" } else { "\n(" },
            START,
            ")\n",
        ]);
        Ok(out)
    }
}

/// A different label for each word: the word itself, or else what a name can hold of it and a number.
fn labels<'a>(words: &[&'a str]) -> Vec<Cow<'a, str>> {
    let fits = |c: char| c.is_alphanumeric() || "!'’?.,;".contains(c) || is_combining_mark(c);
    let mut taken = HashMap::<Name, u32>::new();
    let label = |&word: &&'a str| {
        if word.chars().all(fits)
            && word.chars().count() <= MAX_LABEL_CHARS
            && (word.is_ascii() || is_nfc(word))
        {
            return word.into();
        }
        let kept: String = word
            .chars()
            .filter(|&c| fits(c))
            .take(MAX_LABEL_CHARS)
            .collect();
        let base = Name::new(if kept.is_empty() { "sign" } else { &kept });
        let number = taken
            .entry(base.clone())
            .and_modify(|number| *number += 1)
            .or_insert(1);
        format!("{base}-{number}").into()
    };
    words.iter().map(label).collect()
}
