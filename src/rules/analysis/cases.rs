//! Parses a text case by case, for the choices that `R.ONCE` shares between many words.
//!
//! A chart lets each use of a name choose for itself, so it finds all that the rules can say, and more.
//! Where it has used a shared choice, the case is split into one for each item. A case that uses none
//! is exact, and one that does not match rules out all that it could be split into.

use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::chart::{Chart, Outcome, Stuck};
use super::grammar::{Finish, Grammar, Name, Slot};
use super::parse_tree::TreeReader;
use super::reading::Reading;
use super::solve::finishing_chances;
use super::unfold::Unfolding;
use crate::chance::Chance;
use crate::rules::Branch;
use crate::rules::rewrite::RuleSet;
use crate::source::limits::{Budget, MAX_KEPT_BYTES, Stop};

/// A share of the chance so far that would be lost in rounding.
const NEGLIGIBLE: f64 = 1e-16;
/// Preparing a chart costs a step for so many slots of its grammar.
const SLOTS_PER_STEP: usize = 2;
/// The reach of a case that matches the whole text.
const MATCHES: usize = usize::MAX;

pub(super) struct Findings {
    /// Of the cases that match.
    pub(super) chance: Chance,
    /// Of the first of them.
    pub(super) tree: Option<Vec<Branch>>,
    /// The chance of the cases that depend on choices past the horizon.
    undecided: Chance,
    /// Of those that do not match.
    pub(super) furthest: Option<Stuck>,
}

impl Findings {
    pub(super) fn is_complete(&self) -> bool {
        self.undecided <= self.chance * Chance::from(NEGLIGIBLE)
    }

    /// Whether a case that gets no further could change the answer.
    fn wants(&self, reach: usize) -> bool {
        let is_furthest = self
            .furthest
            .as_ref()
            .is_none_or(|best| reach >= best.matched);
        reach == MATCHES || (self.tree.is_none() && is_furthest)
    }

    fn add_stuck(&mut self, stuck: Stuck) {
        match &mut self.furthest {
            Some(best) if best.matched == stuck.matched => {
                best.expected.extend(stuck.expected);
                best.expected.sort_unstable();
                best.expected.dedup();
                best.could_end |= stuck.could_end;
            }
            Some(best) if best.matched > stuck.matched => {}
            _ => self.furthest = Some(stuck),
        }
    }
}

/// The greatest is tried first, so the search goes deep along what may match.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    /// How far it can get at most.
    reach: usize,
    depth: usize,
    chance: Chance,
    decided: Vec<Decision>,
}

/// A shared name, and the first slot of the alternative that it takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Decision {
    name: usize,
    alternative: u32,
}

/// What a chart made of one case.
struct Attempt {
    outcome: Outcome,
    tree: Vec<Branch>,
    /// By name.
    used: Vec<bool>,
}

pub(super) fn search(
    unfolding: &mut Unfolding,
    horizon: u64,
    text: &Reading,
    budget: &mut Budget,
) -> Result<Findings, Stop> {
    let set = unfolding.set();
    let mut grammar = unfolding.grammar(horizon)?;
    grammar.prune();
    let is_shared = |&name: &usize| unfolding.is_shared(grammar.names[name].meaning);
    let (far, near): (Vec<usize>, Vec<usize>) = (0..grammar.names.len())
        .filter(is_shared)
        .partition(|&name| unfolding.is_past_horizon(grammar.names[name].meaning));
    let mut found = Findings {
        chance: Chance::ZERO,
        tree: None,
        undecided: Chance::ZERO,
        furthest: None,
    };
    // Where the text fails if each word may choose for itself, in case there is no time to do better.
    let mut rough = None;
    let mut cases = BinaryHeap::from([Case {
        reach: MATCHES,
        depth: 0,
        chance: Chance::ONE,
        decided: Vec::new(),
    }]);
    while let Some(case) = cases.pop().filter(|case| found.wants(case.reach)) {
        if case.chance < found.chance * Chance::from(NEGLIGIBLE) {
            continue;
        }
        let Attempt {
            outcome,
            tree,
            mut used,
        } = match attempt(&mut grammar, &case, set, text, budget) {
            Err(Stop::Steps(_)) if case.reach != MATCHES => break,
            attempt => attempt?,
        };
        for decision in &case.decided {
            used[decision.name] = false;
        }
        match (near.iter().find(|&&name| used[name]), outcome) {
            (Some(&name), Outcome::Match(..)) => {
                cases.extend(case.split(name, MATCHES, &grammar, set))
            }
            (Some(&name), Outcome::Stuck(stuck)) => {
                if found.wants(stuck.matched) {
                    cases.extend(case.split(name, stuck.matched, &grammar, set));
                }
                rough.get_or_insert(stuck);
            }
            (None, Outcome::Match(..)) if far.iter().any(|&name| used[name]) => {
                found.undecided += case.chance;
            }
            (None, Outcome::Match(chance, _)) => {
                found.chance += case.chance * chance;
                found.tree.get_or_insert(tree);
            }
            (None, Outcome::Stuck(stuck)) => found.add_stuck(stuck),
        }
        let case_bytes = size_of::<Case>() + size_of_val(&case.decided[..]);
        if cases.len() * case_bytes > MAX_KEPT_BYTES {
            return Err(Stop::Memory);
        }
    }
    found.furthest = found.furthest.or(rough);
    Ok(found)
}

impl Case {
    /// One case for each alternative of a name, with those that are alike together.
    fn split(&self, name: usize, reach: usize, grammar: &Grammar, set: &RuleSet) -> Vec<Self> {
        let entry = &grammar.names[name];
        let chance = self.chance * Chance::from(entry.weight);
        let mut cases: Vec<Self> = Vec::new();
        let mut known = HashMap::default();
        for &alternative in &entry.alternatives {
            let look = |slot: Slot| (slot.name(), slot.word().map(|word| set.spelling(word)));
            let looks: Vec<_> = grammar.from(alternative).map(look).collect();
            let index = *known.entry(looks).or_insert(cases.len());
            match cases.get_mut(index) {
                Some(alike) => alike.chance += chance,
                None => cases.push(Self {
                    reach,
                    depth: self.depth + 1,
                    chance,
                    decided: [&self.decided[..], &[Decision { name, alternative }]].concat(),
                }),
            }
        }
        cases
    }
}

/// The grammar is left as it was.
fn attempt(
    grammar: &mut Grammar,
    case: &Case,
    set: &RuleSet,
    text: &Reading,
    budget: &mut Budget,
) -> Result<Attempt, Stop> {
    if case.depth > 0 {
        budget.spend((grammar.slots.len() / SLOTS_PER_STEP) as u64)?;
    }
    let mut undecided = Vec::new();
    for decision in &case.decided {
        let entry = &mut grammar.names[decision.name];
        let only = Name {
            meaning: entry.meaning,
            alternatives: vec![decision.alternative],
            weight: 1.0,
        };
        undecided.push(std::mem::replace(entry, only));
    }
    let attempt = parse(grammar, set, text, budget);
    for (decision, entry) in case.decided.iter().zip(undecided) {
        grammar.names[decision.name] = entry;
    }
    attempt
}

fn parse(
    grammar: &Grammar,
    set: &RuleSet,
    text: &Reading,
    budget: &mut Budget,
) -> Result<Attempt, Stop> {
    let ways = grammar.ways_out(Finish::InNoWords);
    let Some(chances) = finishing_chances(grammar, Finish::InNoWords) else {
        // Figures that will not converge would take any number of steps.
        return Err(budget.spend(u64::MAX).err().unwrap_or(Stop::Memory));
    };
    let empty = ways
        .iter()
        .zip(chances)
        .map(|(way, chance)| way.map(|_| chance.into()));
    let mut chart = Chart::new(grammar, set, text, empty.collect(), budget);
    let outcome = chart.parse()?;
    let reader = TreeReader {
        set,
        grammar,
        items: &chart.items,
        ways: &ways,
        text,
    };
    let tree = match outcome {
        Outcome::Match(_, item) => reader.tree(item),
        Outcome::Stuck(_) => Vec::new(),
    };
    Ok(Attempt {
        outcome,
        tree,
        used: chart.used,
    })
}
