//! Rules with one word on the left as a grammar that says all that they can, and how likely it is.
//!
//! `R.ONCE` makes one choice for a whole turn, so the turns that lead to such a choice have their own
//! names in each pass. The name of such a choice is *shared*: it takes the same alternative everywhere
//! in a run. Rules that go round have no last pass, so those from a horizon on are lumped together.

use super::flow::{RulesByWord, Turn};
use super::grammar::{Grammar, Meaning};
use crate::rules::rewrite::{Element, PieceId, Rule, RuleSet};
use crate::source::limits::Stop;

/// The first rule that no grammar can stand for, and what kind of rule it is.
pub(super) fn context_rule(set: &RuleSet) -> Option<(&Rule, &'static str)> {
    let rule = set.rules.iter().find(|rule| rule.sole_word().is_none())?;
    let kind = if rule.is_transformation() {
        "a rule with `#`"
    } else if rule.pattern.contains(&Element::Wildcard) {
        "a rule with `*` on its left"
    } else {
        "a rule with several words on its left"
    };
    Some((rule, kind))
}

pub(super) struct Unfolding<'a> {
    by_word: RulesByWord<'a>,
    /// By rule: whether it has a shared choice, or puts in a word that may come to one.
    leads_to_shared: Vec<bool>,
}

impl<'a> Unfolding<'a> {
    pub(super) fn new(set: &'a RuleSet) -> Self {
        let mut unfolding = Self {
            by_word: RulesByWord::new(set),
            leads_to_shared: vec![false; set.rules.len()],
        };
        let mut feeders = vec![Vec::new(); set.rules.len()];
        let mut waiting = Vec::new();
        for (rule, index) in set.rules.iter().zip(0..) {
            for word in set.words_of(rule) {
                if let Some(turn) = unfolding.next_turn(word, Some(Turn::of(index))) {
                    feeders[turn.rule as usize].push(index);
                }
            }
            if rule.once
                && rule
                    .pieces
                    .clone()
                    .any(|piece| set.items_of(piece).len() > 1)
            {
                waiting.push(index);
            }
        }
        while let Some(rule) = waiting.pop() {
            unfolding.leads_to_shared[rule as usize] = true;
            waiting.append(&mut feeders[rule as usize]);
        }
        unfolding
    }

    pub(super) fn set(&self) -> &'a RuleSet {
        self.by_word.set
    }

    /// How many rules lead to a shared choice. Unless they go round, they take fewer passes.
    pub(super) fn depth(&self) -> u64 {
        self.leads_to_shared.iter().filter(|&&leads| leads).count() as u64
    }

    pub(super) fn grammar(&mut self, horizon: u64) -> Result<Grammar, Stop> {
        self.by_word.horizon = horizon;
        let meaning_of = |word, made| {
            let turn = self.next_turn(word, made)?;
            Some(Meaning::Rewrite(
                match self.set().control_of(turn.rule).passes {
                    _ if self.leads_to_shared[turn.rule as usize] => turn,
                    Some(_) => Turn { run: 0, ..turn },
                    None => Turn::of(turn.rule),
                },
            ))
        };
        Grammar::new(self.set(), std::iter::empty(), meaning_of, |_| Vec::new())
    }

    fn next_turn(&self, word: PieceId, made: Option<Turn>) -> Option<Turn> {
        let symbol = self.set().symbol(word);
        if made.is_some_and(|made| Some(made.rule) == self.set().list_rule) {
            let first = self.by_word.first_turn(symbol, None)?;
            return Some(Turn { run: word, ..first });
        }
        self.by_word.first_turn(symbol, made)
    }

    pub(super) fn is_shared(&self, meaning: Meaning) -> bool {
        let set = self.set();
        matches!(meaning, Meaning::Choice { piece, turn }
            if set.rules[turn.rule as usize].once && set.items_of(piece).len() > 1)
    }

    /// Whether a name of the latest grammar stands for many passes that should be told apart.
    pub(super) fn is_past_horizon(&self, meaning: Meaning) -> bool {
        matches!(meaning, Meaning::Rewrite(turn) | Meaning::Choice { turn, .. }
            if turn.pass >= self.by_word.horizon
                && self.leads_to_shared[turn.rule as usize]
                && self.set().control_of(turn.rule).passes.is_none())
    }
}
