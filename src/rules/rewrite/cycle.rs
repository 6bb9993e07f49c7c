//! Follows a run for as long as it makes no choice, to see whether it comes back to where it has been.

use std::cell::Cell;

use foldhash::HashMap;

use super::observer::{Chooser, Key, Observer};
use super::word_list::WordList;
use super::{PieceId, Rewriter, Rule, RuleSet, Symbol};
use crate::source::limits::{Limits, Stop};

/// Every procedure is checked, so only a short run is followed.
const MAX_STEPS: u64 = 256;
const MAX_LIST_WORDS: usize = 256;

/// The rules that every run goes round for ever, if the list soon repeats itself. Otherwise none.
pub(in crate::rules) fn deterministic_cycle(rules: &RuleSet) -> Vec<&Rule> {
    // Counted passes end any loop, and the list does not show which phrases have been rewritten.
    if rules.control.passes.is_some() || !rules.transformations.is_empty() {
        return Vec::new();
    }
    let has_chosen = Cell::new(false);
    let mut log = Log {
        rules,
        has_chosen: &has_chosen,
        seen: HashMap::default(),
        turns: Vec::new(),
        repeated: None,
    };
    let limits = Limits {
        max_steps: MAX_STEPS,
        ..Limits::default()
    };
    // The log ends the run with an error once it has its answer.
    let _ = Rewriter::default().run(
        rules,
        &mut ChoiceDetector {
            has_chosen: &has_chosen,
        },
        &mut log,
        &limits,
    );
    let mut round = log
        .repeated
        .map_or(Vec::new(), |first| log.turns.split_off(first));
    round.sort_unstable();
    round.dedup();
    round
        .into_iter()
        .map(|rule| &rules.rules[rule as usize])
        .collect()
}

struct ChoiceDetector<'a> {
    has_chosen: &'a Cell<bool>,
}

impl Chooser for ChoiceDetector<'_> {
    fn choose(&mut self, _: Key, items: usize) -> usize {
        if items > 1 {
            self.has_chosen.set(true);
        }
        0
    }
}

struct Log<'a> {
    rules: &'a RuleSet,
    has_chosen: &'a Cell<bool>,
    /// The turn after which a rule first left a list.
    seen: HashMap<(u32, Vec<Symbol>), usize>,
    turns: Vec<u32>,
    repeated: Option<usize>,
}

impl Observer for Log<'_> {
    type Tag = ();
    const RECORDS_PICKS: bool = false;

    fn tag(&self, _: PieceId) {}

    fn swept(&mut self, rule: u32, _: u64, list: &WordList<()>) -> Result<(), Stop> {
        let symbols: Vec<Symbol> = list
            .words()
            .take(MAX_LIST_WORDS)
            .map(|word| self.rules.symbol(word))
            .collect();
        if self.has_chosen.get() || symbols.len() == MAX_LIST_WORDS {
            return Err(Stop::Interrupted);
        }
        self.repeated = self.seen.insert((rule, symbols), self.turns.len());
        self.turns.push(rule);
        if self.repeated.is_some() {
            Err(Stop::Interrupted)
        } else {
            Ok(())
        }
    }
}
