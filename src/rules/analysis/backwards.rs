//! Turns a procedure around: could it have said these words, how, and how likely is that?

use std::ops::Range;

use super::chart::{Cause, Chart, Item, Outcome};
use super::flow::RulesByWord;
use super::grammar::{Finish, Grammar, Meaning, Slot};
use super::solve::finishing_chances;
use crate::chance::Chance;
use crate::rules::rewrite::{Element, MAX_LABEL_LENGTH, RuleSet};
use crate::rules::{Branch, Job};
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::{clip, quoted};

const MAX_BRANCHES: usize = 2000;
const MAX_WORDS_SHOWN: usize = 60;

#[derive(Debug)]
pub(crate) enum Parse {
    /// The chance is that of all the ways together; the tree is one of them.
    Match { chance: Chance, tree: Vec<Branch> },
    /// How many bytes of the text could begin a result, and the words that could come next.
    Mismatch {
        matched: usize,
        expected: Vec<String>,
        could_end: bool,
    },
}

/// The error has the code `unsupported` if the procedure cannot be run backwards.
pub(crate) fn parse_words(job: &Job, text: &str, limits: &Limits) -> Result<Parse, Diagnostic> {
    let set = job.procedure.rules().ok_or_else(|| {
        let message = format!(
            "{} has turtle commands, which cannot be run backwards",
            quoted(job.procedure.name())
        );
        Diagnostic::error("unsupported", message).at(job.procedure.place().clone(), "")
    })?;
    refuse_irreversible(set)?;
    let stopped = |stop: Stop| stop.diagnostic("parsing").at(set.name.clone(), "");
    let by_word = RulesByWord::new(set);
    let meaning_of = |symbol, made| by_word.first_turn(symbol, made).map(Meaning::Rewrite);
    let mut grammar =
        Grammar::new(set, std::iter::empty(), meaning_of, |_| Vec::new()).map_err(stopped)?;
    grammar.prune();
    let ways = grammar.ways_out(Finish::InNoWords);
    let chances = finishing_chances(&grammar, Finish::InNoWords)
        .ok_or_else(|| stopped(Stop::Steps(limits.max_steps)))?;
    let empty = ways
        .iter()
        .zip(chances)
        .map(|(way, chance)| way.map(|_| chance.into()))
        .collect();
    let words: Vec<&str> = text.split_whitespace().collect();
    let mut chart = Chart::new(&grammar, set, &words, empty, limits.budget());
    Ok(match chart.parse().map_err(stopped)? {
        Outcome::Match(chance, item) => {
            let reader = TreeReader {
                set,
                grammar: &grammar,
                items: &chart.items,
                ways: &ways,
                words: &words,
            };
            Parse::Match {
                chance,
                tree: reader.tree(item),
            }
        }
        Outcome::Stuck {
            matched,
            expected,
            could_end,
        } => Parse::Mismatch {
            matched: words.get(matched).map_or(text.len(), |word| {
                word.as_ptr().addr() - text.as_ptr().addr()
            }),
            expected: expected
                .into_iter()
                .map(|word| set.spelling(word).to_owned())
                .collect(),
            could_end,
        },
    })
}

fn refuse_irreversible(set: &RuleSet) -> Result<(), Diagnostic> {
    let Some(rule) = set
        .rules
        .iter()
        .find(|rule| rule.once || rule.sole_word().is_none())
    else {
        return Ok(());
    };
    let construct = if rule.is_transformation() {
        "a rule with `#`"
    } else if rule.pattern.contains(&Element::Wildcard) {
        "a rule with `*` on its left"
    } else if rule.once {
        "`R.ONCE`"
    } else {
        "a rule with several words on its left"
    };
    Err(Diagnostic::error(
        "unsupported",
        format!("{construct} cannot be run backwards"),
    )
    .at(rule.line.place.clone(), "")
    .hint("parsing works for procedures of `R` rules with one word on the left"))
}

/// A name, the words that it became, and its finished item unless they are none.
struct Phrase {
    name: u32,
    words: Range<usize>,
    item: Option<u32>,
}

struct TreeReader<'a> {
    set: &'a RuleSet,
    grammar: &'a Grammar,
    items: &'a [Item],
    ways: &'a [Option<u32>],
    words: &'a [&'a str],
}

impl TreeReader<'_> {
    fn tree(&self, item: Option<u32>) -> Vec<Branch> {
        let mut tree = Vec::new();
        let whole = Phrase {
            name: Grammar::START,
            words: 0..self.words.len(),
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
        let words = &self.words[phrase.words.clone()];
        let more = if words.len() > MAX_WORDS_SHOWN {
            " …"
        } else {
            ""
        };
        let text = words[..words.len().min(MAX_WORDS_SHOWN)].join(" ") + more;
        Some(Branch {
            depth,
            label: clip(label, MAX_LABEL_LENGTH).into(),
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
                Cause::Word => (end - 1, None),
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
