//! Finds the likeliest paths through the automaton, and then tries to prove that none is likelier.

use std::collections::BinaryHeap;

use super::automaton::{Automaton, Piece};
use super::counting::Counting;
use super::{Basis, Outcome};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::effort::optional;
use crate::grammar::analysis::machine::Aim;
use crate::grammar::analysis::maths::Chance;
use crate::source::limits::{MAX_TEXT_BYTES, Stop};

/// The proof may take one part in this many of the step limit, so that an answer is never slow for it.
const PROOF_PARTS: u64 = 12;
/// A proof stands if the runs that were not followed are only this share of the last result's chance.
const MAX_LOST_SHARE: f64 = 1e-9;

/// Whether the stages that have been looked at are known to be all that matter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    Whole,
    Partial,
}

pub(super) struct Found {
    pub(super) outcome: Outcome,
    /// The chance of the runs on its path that were not followed.
    pub(super) lost: Chance,
}

pub(super) struct Search<'m, 'a> {
    pub(super) automaton: Automaton<'m, 'a>,
    /// Without it every stage is estimated to be certain, which is slow but proves what it finds.
    counting: Option<Counting>,
    /// For each stage, how likely its likeliest ending is thought to be.
    estimates: Vec<Option<Chance>>,
}

/// The start of a text.
#[derive(Clone, Copy)]
struct Prefix {
    before: Option<(usize, Piece)>,
    /// None once the text has ended.
    stage: Option<usize>,
    chance: Chance,
    lost: Chance,
}

impl<'m, 'a> Search<'m, 'a> {
    pub(super) fn new(automaton: Automaton<'m, 'a>, counting: Option<Counting>) -> Self {
        Self {
            automaton,
            counting,
            estimates: Vec::new(),
        }
    }

    fn estimate(&mut self, stage: usize) -> Result<Chance, Stop> {
        self.estimates.resize(self.automaton.len(), None);
        let (None, Some(counting)) = (self.estimates[stage], &mut self.counting) else {
            return Ok(self.estimates[stage].unwrap_or(Chance::ONE));
        };
        let mut estimate = Chance::ZERO;
        for thread in self.automaton.threads(stage).iter() {
            estimate = estimate.max(
                thread.share * counting.best(self.automaton.machine, thread.rest, thread.point)?,
            );
        }
        self.estimates[stage] = Some(estimate);
        Ok(estimate)
    }

    /// Best first, and deepest first among ties. No stage need be passed more than `wanted` times.
    pub(super) fn likeliest(&mut self, wanted: usize) -> Result<Vec<Found>, Stop> {
        let start = Prefix {
            before: None,
            stage: Some(0),
            chance: Chance::ONE,
            lost: Chance::ZERO,
        };
        let mut prefixes = vec![start];
        let mut queue = BinaryHeap::from([(Chance::ONE, 0)]);
        let mut found = Vec::new();
        let mut passes = Vec::new();
        while found.len() < wanted
            && let Some((priority, index)) = queue.pop()
        {
            let prefix = prefixes[index];
            let Some(stage) = prefix.stage else {
                found.push(self.text_of(&prefixes, prefix)?);
                continue;
            };
            passes.resize(self.automaton.len(), 0);
            passes[stage] += 1;
            if passes[stage] > wanted {
                continue;
            }
            let fork = self.automaton.fork(stage)?;
            self.automaton
                .machine
                .effort
                .spend(cost::search_fork(fork.edges.len()))?;
            let lost = prefix.lost + prefix.chance * fork.lost;
            let mut offer = |prefix: Prefix, estimate: Chance| {
                let own = prefix.chance * estimate;
                if !own.is_zero() {
                    // Rounding must not break a tie, or the search would turn back for it.
                    let is_tie = !own.exceeds(priority) && !priority.exceeds(own);
                    queue.push((if is_tie { priority } else { own }, prefixes.len()));
                    prefixes.push(prefix);
                }
            };
            for edge in fork.edges.iter().rev() {
                let before = Some((index, edge.printed));
                let chance = prefix.chance * edge.chance;
                offer(
                    Prefix {
                        before,
                        stage: Some(edge.stage),
                        chance,
                        lost,
                    },
                    self.estimate(edge.stage)?,
                );
            }
            offer(
                Prefix {
                    stage: None,
                    chance: prefix.chance * fork.ends,
                    lost,
                    ..prefix
                },
                Chance::ONE,
            );
        }
        Ok(found)
    }

    fn text_of(&mut self, prefixes: &[Prefix], end: Prefix) -> Result<Found, Stop> {
        let steps = std::iter::successors(end.before, |&(before, _)| prefixes[before].before);
        let mut pieces: Vec<&str> = steps
            .map(|(_, printed)| self.automaton.text(printed))
            .collect();
        pieces.reverse();
        let size = pieces.iter().map(|piece| piece.len()).sum::<usize>();
        if size > MAX_TEXT_BYTES {
            return Err(Stop::Text);
        }
        let text = pieces.concat();
        self.automaton.machine.effort.spend(cost::result(size))?;
        Ok(Found {
            outcome: Outcome {
                text,
                chance: end.chance,
            },
            lost: end.lost,
        })
    }

    /// The first search took each stage's estimate from its likeliest single way, and so may have passed
    /// over a text with many ways. This looks at every start that is likelier than the last text found.
    pub(super) fn confirm(&mut self, found: &mut Vec<Found>, wanted: usize) -> Result<Basis, Stop> {
        found.sort_by_key(|found| std::cmp::Reverse(found.outcome.chance));
        // The last that is wanted only tells that there are more, so the one before it is to beat.
        let threshold =
            (found.len() == wanted).then(|| found[wanted.saturating_sub(2)].outcome.chance);
        let least = threshold
            .or(found.last().map(|last| last.outcome.chance))
            .unwrap_or(Chance::ZERO);
        let is_proof = |seen: &Seen| seen.lost <= least * Chance::from(MAX_LOST_SHARE);
        let seen = match threshold {
            Some(threshold) if self.counting.is_some() => {
                if !found[0].outcome.chance.exceeds(threshold)
                    && self
                        .bound(threshold)?
                        .is_some_and(|seen| is_proof(&seen) && !seen.best.exceeds(threshold))
                {
                    return Ok(Basis::Proven);
                }
                let seen = self
                    .automaton
                    .rationed(PROOF_PARTS, |automaton| explore(automaton, threshold))?;
                let (coverage, parts) = match seen {
                    Some(_) => (Coverage::Whole, 1),
                    None => (Coverage::Partial, PROOF_PARTS),
                };
                let held = self.automaton.machine.effort.ration(parts);
                self.learn(coverage);
                let better = optional(self.likeliest(wanted))?;
                self.automaton.machine.effort.release(held);
                let has_finished = better.is_some();
                found.extend(better.unwrap_or_default());
                found.sort_by(|one, other| one.outcome.text.cmp(&other.outcome.text));
                found.dedup_by(|one, other| one.outcome.text == other.outcome.text);
                seen.filter(|_| has_finished)
            }
            _ => self.automaton.rationed(1, |automaton| {
                explore(automaton, threshold.unwrap_or(Chance::ZERO))
            })?,
        };
        Ok(if seen.as_ref().is_some_and(is_proof) {
            Basis::Proven
        } else {
            Basis::Found
        })
    }

    /// Explores a far smaller automaton, in which no text is less likely than it really is. That is enough
    /// where the texts found all tie, as hands of cards do.
    fn bound(&mut self, threshold: Chance) -> Result<Option<Seen>, Stop> {
        let machine = &mut *self.automaton.machine;
        if machine.live(machine.start) == 0 {
            return Ok(None);
        }
        machine.with_aim(Aim::Bound, |machine| {
            Automaton::new(machine)
                .rationed(2 * PROOF_PARTS, |automaton| explore(automaton, threshold))
        })
    }

    /// Works each stage's estimate out backwards from the ends.
    fn learn(&mut self, coverage: Coverage) {
        let size = self.automaton.len();
        let mut sources = vec![Vec::new(); size];
        let mut queue = BinaryHeap::new();
        self.estimates.resize(size, None);
        for stage in 0..size {
            // An estimate that was never needed is not worth working out now.
            let mut estimate = match coverage {
                Coverage::Whole => Chance::ZERO,
                Coverage::Partial => self.estimates[stage].unwrap_or(Chance::ZERO),
            };
            if let Some(fork) = self.automaton.known_fork(stage) {
                for edge in &fork.edges {
                    sources[edge.stage].push((stage, edge.chance));
                }
                estimate = estimate.max(fork.ends);
            }
            queue.push((estimate, stage));
        }
        let mut learnt = vec![None; size];
        while let Some((estimate, stage)) = queue.pop() {
            if learnt[stage].is_none() {
                learnt[stage] = Some(estimate);
                queue.extend(
                    sources[stage]
                        .iter()
                        .map(|&(source, chance)| (estimate * chance, source)),
                );
            }
        }
        if coverage == Coverage::Partial {
            for estimate in &mut learnt {
                estimate.take_if(|estimate| estimate.is_zero());
            }
        }
        self.estimates = learnt;
    }
}

struct Seen {
    /// The chance of the likeliest text met.
    best: Chance,
    /// The chance of the runs that were not followed.
    lost: Chance,
}

/// Visits every stage that some start likelier than `threshold` leads to.
fn explore(automaton: &mut Automaton<'_, '_>, threshold: Chance) -> Result<Seen, Stop> {
    let mut queue = BinaryHeap::from([(Chance::ONE, 0)]);
    let mut reached = Vec::new();
    let mut seen = Seen {
        best: Chance::ZERO,
        lost: Chance::ZERO,
    };
    while let Some((chance, stage)) = queue.pop() {
        reached.resize(automaton.len(), Chance::ZERO);
        // For a bound, an edge may count for more than 1, and a stage be met again by a likelier start.
        if chance.exceeds(reached[stage]) {
            reached[stage] = chance;
            let fork = automaton.fork(stage)?;
            automaton
                .machine
                .effort
                .spend(cost::explore_fork(fork.edges.len()))?;
            seen = Seen {
                best: seen.best.max(chance * fork.ends),
                lost: seen.lost + chance * fork.lost,
            };
            let onward = fork
                .edges
                .iter()
                .map(|edge| (chance * edge.chance, edge.stage));
            queue.extend(onward.filter(|(chance, _)| chance.exceeds(threshold)));
        }
    }
    Ok(seen)
}
