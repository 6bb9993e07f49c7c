//! Follows each word that a rule can put in to the rules that can meet it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;

use crate::rules::rewrite::{PieceId, RuleSet, Symbol};

/// A rule's turn. Turns are ordered as they come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Turn {
    /// In a statement's list, the word whose run this is.
    pub(super) run: PieceId,
    /// From 0.
    pub(super) pass: u64,
    pub(super) rule: u32,
}

impl Turn {
    /// In the first pass.
    pub(super) fn of(rule: u32) -> Self {
        Self {
            rule,
            ..Self::default()
        }
    }
}

/// Which rules look for which words.
pub(super) struct RulesByWord<'a> {
    pub(super) set: &'a RuleSet,
    /// By symbol: the rules without `#` that mention it, in order.
    plain: Vec<Vec<u32>>,
    /// By symbol: the first rule that rewrites it wherever it is.
    pub(super) sole_rule: Vec<Option<u32>>,
    /// With no limit on passes, those from this one on are not told apart.
    pub(super) horizon: u64,
}

impl<'a> RulesByWord<'a> {
    pub(super) fn new(set: &'a RuleSet) -> Self {
        let symbols = set.symbol_count();
        let mut by_word = Self {
            set,
            plain: vec![Vec::new(); symbols],
            sole_rule: vec![None; symbols],
            horizon: 0,
        };
        for (rule, index) in set.rules.iter().zip(0..) {
            for symbol in rule.literals().map(|symbol| symbol as usize) {
                if !rule.is_transformation() && by_word.plain[symbol].last() != Some(&index) {
                    by_word.plain[symbol].push(index);
                }
                if rule.sole_word().is_some() {
                    by_word.sole_rule[symbol].get_or_insert(index);
                }
            }
        }
        by_word
    }

    pub(super) fn plain(&self, symbol: Symbol) -> &[u32] {
        &self.plain[symbol as usize]
    }

    /// Whether the word cannot be in the list when the rules without `#` have nothing left to do.
    pub(super) fn is_gone_by_the_end(&self, symbol: Symbol) -> bool {
        self.set.control.passes.is_none() && self.sole_rule[symbol as usize].is_some()
    }

    /// The first turn that looks for a word which was put in at the start, or during `made`.
    pub(super) fn first_turn(&self, symbol: Symbol, made: Option<Turn>) -> Option<Turn> {
        let from = made.map_or(Turn::default(), |made| Turn {
            rule: made.rule + u32::from(!self.set.control_of(made.rule).rescan),
            ..made
        });
        self.turn_from(symbol, from)
    }

    fn turn_from(&self, symbol: Symbol, from: Turn) -> Option<Turn> {
        let rules = self.plain(symbol);
        let &first = rules.first()?;
        let passes = self.set.control_of(first).passes;
        let turn = match rules.get(rules.partition_point(|&rule| rule < from.rule)) {
            Some(&rule) => Turn { rule, ..from },
            None => Turn {
                pass: from.pass + u64::from(passes.is_some() || from.pass < self.horizon),
                rule: first,
                ..from
            },
        };
        passes
            .is_none_or(|passes| turn.pass < passes)
            .then_some(turn)
    }
}

/// What may happen in some run. Nothing else can.
pub(super) struct Flow {
    /// By rule: whether it may match.
    pub(super) live: Vec<bool>,
    /// By symbol: whether it may ever be in the list.
    pub(super) made: Vec<bool>,
    /// The words that may be in the list at a rule's turn.
    pub(super) met: HashSet<(Symbol, u32)>,
}

impl Flow {
    /// Takes turns in the order in which they come, so that each rule is reached in the first pass that it can.
    pub(super) fn new(by_word: &RulesByWord) -> Self {
        let set = by_word.set;
        let mut flow = Self {
            live: vec![false; set.rules.len()],
            made: vec![false; set.symbol_count()],
            met: HashSet::default(),
        };
        // By rule, how many of its words it has yet to meet; by symbol, the rules with `#` that wait for it.
        let mut lacking = Vec::new();
        let mut waiting = vec![Vec::new(); set.symbol_count()];
        for (rule, index) in set.rules.iter().zip(0..) {
            let mut wanted: Vec<Symbol> = rule
                .pattern
                .iter()
                .filter_map(|element| element.symbol())
                .collect();
            wanted.sort_unstable();
            wanted.dedup();
            lacking.push(wanted.len());
            if rule.is_transformation()
                && !rule
                    .literals()
                    .any(|symbol| by_word.is_gone_by_the_end(symbol))
            {
                for &symbol in &wanted {
                    waiting[symbol as usize].push(index);
                }
            }
        }
        let mut fresh = vec![(set.symbol(RuleSet::START), None)];
        let mut coming = BinaryHeap::new();
        loop {
            let mut meetings: Vec<(Symbol, u32, Option<Turn>)> = Vec::new();
            if let Some((symbol, made)) = fresh.pop() {
                flow.made[symbol as usize] = true;
                coming.extend(
                    by_word
                        .first_turn(symbol, made)
                        .map(|turn| Reverse((turn, symbol))),
                );
                meetings.extend(
                    waiting[symbol as usize]
                        .drain(..)
                        .map(|rule| (symbol, rule, None)),
                );
            } else if let Some(Reverse((turn, symbol))) = coming.pop() {
                meetings.push((symbol, turn.rule, Some(turn)));
            } else {
                return flow;
            }
            for (symbol, index, turn) in meetings {
                if !flow.met.insert((symbol, index)) {
                    continue;
                }
                let rule = &set.rules[index as usize];
                if let Some(turn) = turn
                    && rule.sole_word().is_none()
                {
                    let next = by_word.turn_from(
                        symbol,
                        Turn {
                            rule: index + 1,
                            ..turn
                        },
                    );
                    coming.extend(next.map(|next| Reverse((next, symbol))));
                }
                lacking[index as usize] -= 1;
                if lacking[index as usize] == 0 {
                    flow.live[index as usize] = true;
                    fresh.extend(set.words_of(rule).map(|word| (set.symbol(word), turn)));
                }
            }
        }
    }
}
