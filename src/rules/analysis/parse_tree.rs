//! Reads one tree of choices out of a chart that has matched.

use std::ops::Range;

use super::chart::{Cause, Item};
use super::grammar::{Grammar, Meaning, Slot};
use super::reading::Reading;
use crate::rules::Branch;
use crate::rules::rewrite::{MAX_LABEL_CHARS, RuleSet};
use crate::source::wording::clip;

const MAX_BRANCHES: usize = 2000;
const MAX_WORDS_SHOWN: usize = 60;

/// A name, the words that it became, and its finished item unless they are none.
struct Phrase {
    name: u32,
    words: Range<usize>,
    item: Option<u32>,
}

pub(super) struct TreeReader<'a> {
    pub(super) set: &'a RuleSet,
    pub(super) grammar: &'a Grammar,
    pub(super) items: &'a [Item],
    /// By name: an alternative by which it can be empty.
    pub(super) ways: &'a [Option<u32>],
    pub(super) text: &'a Reading<'a>,
}

impl TreeReader<'_> {
    pub(super) fn tree(&self, item: Option<u32>) -> Vec<Branch> {
        let mut tree = Vec::new();
        let whole = Phrase {
            name: Grammar::START,
            words: 0..self.text.len(),
            item,
        };
        let mut waiting = vec![(whole, 0)];
        while tree.len() < MAX_BRANCHES
            && let Some((phrase, depth)) = waiting.pop()
        {
            let branch = self.branch(&phrase, depth);
            let depth = depth + usize::from(branch.is_some());
            tree.extend(branch);
            let mut parts = self.parts_from_the_right(&phrase);
            waiting.extend(
                parts
                    .drain(parts.len().saturating_sub(MAX_BRANCHES)..)
                    .map(|part| (part, depth)),
            );
        }
        tree
    }

    /// As in the tree of a run, a right side that is one choice has no branch apart from its rule's.
    fn branch(&self, phrase: &Phrase, depth: usize) -> Option<Branch> {
        let (label, place) = match self.grammar.names[phrase.name as usize].meaning {
            Meaning::Rewrite(turn) => {
                let rule = &self.set.rules[turn.rule as usize];
                (rule.left_text(), rule.line.place.clone())
            }
            Meaning::Choice { piece, .. } => {
                let rule = &self.set.rules[self.set.piece(piece).rule as usize];
                if rule.right == (piece..piece + 1) {
                    return None;
                }
                (
                    rule.line.text(self.set.piece(piece).span),
                    self.set.place(piece),
                )
            }
            _ => return None,
        };
        let words = &phrase.words;
        let more = if words.len() > MAX_WORDS_SHOWN {
            " …"
        } else {
            ""
        };
        let text = self
            .text
            .excerpt(words.start..words.end.min(words.start + MAX_WORDS_SHOWN))
            + more;
        Some(Branch {
            depth,
            label: clip(label, MAX_LABEL_CHARS).into(),
            text,
            place,
        })
    }

    fn parts_from_the_right(&self, phrase: &Phrase) -> Vec<Phrase> {
        let mut end = phrase.words.end;
        let Some(mut item) = phrase.item.map(|item| self.items[item as usize]) else {
            let names = self.ways[phrase.name as usize]
                .into_iter()
                .flat_map(|way| self.grammar.names_from(way));
            let mut parts: Vec<Phrase> = names
                .map(|name| Phrase {
                    name,
                    words: end..end,
                    item: None,
                })
                .collect();
            parts.reverse();
            return parts;
        };
        let mut parts = Vec::new();
        loop {
            let (start, finished) = match item.cause {
                Cause::Predicted => return parts,
                Cause::Word => {
                    let word = self.grammar.slots[item.slot as usize - 1].word();
                    let length =
                        word.map_or(0, |word| self.text.length_of(self.set.spelling(word)));
                    (end - length, None)
                }
                Cause::Empty => (end, None),
                Cause::Finished(finished) => (
                    self.items[finished as usize].origin as usize,
                    Some(finished),
                ),
            };
            if let Slot::Name(name) = self.grammar.slots[item.slot as usize - 1] {
                parts.push(Phrase {
                    name,
                    words: start..end,
                    item: finished,
                });
            }
            item = self.items[item.previous as usize];
            end = start;
        }
    }
}
