//! Finds the likeliest paths through the automaton, and then tries to prove that none is likelier.

use std::collections::BinaryHeap;

use super::automaton::{Automaton, Said};
use super::counting::Counting;
use super::{Basis, Outcome};
use crate::grammar::analysis::effort::optional;
use crate::grammar::analysis::machine::Aim;
use crate::grammar::analysis::maths::Chance;
use crate::source::limits::{MAX_TEXT_BYTES, Stop};

/// The proof may take one part in this many of the step limit, so that an answer is never slow for it.
const PROOF_PARTS: u64 = 12;

pub(super) struct Found {
    pub(super) outcome: Outcome,
    /// The chance of the runs on its path that were not followed.
    pub(super) doubt: Chance,
}

pub(super) struct Search<'m, 'a> {
    pub(super) automaton: Automaton<'m, 'a>,
    /// Without it every stage is hoped to be certain, which is slow but proves what it finds.
    counting: Option<Counting>,
    /// For each stage, how likely its likeliest ending is thought to be.
    hopes: Vec<Option<Chance>>,
}

/// The start of a text.
#[derive(Clone, Copy)]
struct Trail {
    before: Option<(usize, Said)>,
    /// None once the text has ended.
    stage: Option<usize>,
    chance: Chance,
    doubt: Chance,
}

impl<'m, 'a> Search<'m, 'a> {
    pub(super) fn new(automaton: Automaton<'m, 'a>, counting: Option<Counting>) -> Self {
        Self {
            automaton,
            counting,
            hopes: Vec::new(),
        }
    }

    fn hope(&mut self, stage: usize) -> Result<Chance, Stop> {
        self.hopes.resize(self.automaton.len(), None);
        let (None, Some(counting)) = (self.hopes[stage], &mut self.counting) else {
            return Ok(self.hopes[stage].unwrap_or(Chance::ONE));
        };
        let mut hope = Chance::ZERO;
        for thread in self.automaton.threads(stage).iter() {
            hope = hope.max(
                thread.share * counting.best(self.automaton.machine, thread.rest, thread.point)?,
            );
        }
        self.hopes[stage] = Some(hope);
        Ok(hope)
    }

    /// Best first, and deepest first among ties. No stage need be passed more than `wanted` times.
    pub(super) fn likeliest(&mut self, wanted: usize) -> Result<Vec<Found>, Stop> {
        let start = Trail {
            before: None,
            stage: Some(0),
            chance: Chance::ONE,
            doubt: Chance::ZERO,
        };
        let mut trails = vec![start];
        let mut queue = BinaryHeap::from([(Chance::ONE, 0)]);
        let mut found = Vec::new();
        let mut passes = Vec::new();
        while let Some((promise, index)) = queue.pop().filter(|_| found.len() < wanted) {
            let trail = trails[index];
            let Some(stage) = trail.stage else {
                found.push(self.spell(&trails, trail)?);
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
                .spend(2 + 3 * fork.edges.len())?;
            let doubt = trail.doubt + trail.chance * fork.lost;
            let mut offer = |trail: Trail, hope: Chance| {
                let own = trail.chance * hope;
                if !own.is_zero() {
                    // Rounding must not break a tie, or the search would turn back for it.
                    queue.push((
                        if own.exceeds(promise) || promise.exceeds(own) {
                            own
                        } else {
                            promise
                        },
                        trails.len(),
                    ));
                    trails.push(trail);
                }
            };
            for edge in fork.edges.iter().rev() {
                let before = Some((index, edge.said));
                let chance = trail.chance * edge.chance;
                offer(
                    Trail {
                        before,
                        stage: Some(edge.stage),
                        chance,
                        doubt,
                    },
                    self.hope(edge.stage)?,
                );
            }
            offer(
                Trail {
                    stage: None,
                    chance: trail.chance * fork.ends,
                    doubt,
                    ..trail
                },
                Chance::ONE,
            );
        }
        Ok(found)
    }

    fn spell(&mut self, trails: &[Trail], end: Trail) -> Result<Found, Stop> {
        let steps = std::iter::successors(end.before, |&(before, _)| trails[before].before);
        let mut pieces: Vec<&str> = steps.map(|(_, said)| self.automaton.text(said)).collect();
        pieces.reverse();
        let size = pieces.iter().map(|piece| piece.len()).sum::<usize>();
        let text = (size <= MAX_TEXT_BYTES)
            .then(|| pieces.concat())
            .ok_or(Stop::Text)?;
        self.automaton.machine.effort.spend(4 + size / 4)?;
        Ok(Found {
            outcome: Outcome {
                text,
                chance: end.chance,
            },
            doubt: end.doubt,
        })
    }

    /// The first search took each stage's hope from its likeliest single way, and so may have passed
    /// over a text with many ways. This looks at every start that is likelier than the last text found.
    pub(super) fn confirm(&mut self, found: &mut Vec<Found>, wanted: usize) -> Result<Basis, Stop> {
        found.sort_by_key(|found| std::cmp::Reverse(found.outcome.chance));
        let bar = found
            .get(wanted.saturating_sub(2))
            .filter(|_| found.len() == wanted)
            .map(|last| last.outcome.chance);
        let least = bar
            .or(found.last().map(|last| last.outcome.chance))
            .unwrap_or(Chance::ZERO);
        let is_proof = |seen: &Seen| seen.doubt <= least * Chance::from(1e-9);
        let seen = match bar {
            Some(bar) if self.counting.is_some() => {
                if !found[0].outcome.chance.exceeds(bar)
                    && self
                        .bound(bar)?
                        .is_some_and(|seen| is_proof(&seen) && !seen.best.exceeds(bar))
                {
                    return Ok(Basis::Proven);
                }
                let seen = self
                    .automaton
                    .rationed(PROOF_PARTS, |automaton| explore(automaton, bar))?;
                let held = self.automaton.machine.effort.ration(if seen.is_some() {
                    1
                } else {
                    PROOF_PARTS
                });
                self.learn(seen.is_some());
                let better = optional(self.likeliest(wanted))?;
                self.automaton.machine.effort.release(held);
                let is_settled = better.is_some();
                found.extend(better.unwrap_or_default());
                found.sort_by(|one, other| one.outcome.text.cmp(&other.outcome.text));
                found.dedup_by(|one, other| one.outcome.text == other.outcome.text);
                seen.filter(|_| is_settled)
            }
            _ => self.automaton.rationed(1, |automaton| {
                explore(automaton, bar.unwrap_or(Chance::ZERO))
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
    fn bound(&mut self, bar: Chance) -> Result<Option<Seen>, Stop> {
        let machine = &mut *self.automaton.machine;
        if machine.live(machine.start) == 0 {
            return Ok(None);
        }
        machine.aiming(Aim::Bound, |machine| {
            Automaton::new(machine).rationed(2 * PROOF_PARTS, |automaton| explore(automaton, bar))
        })
    }

    /// Works each stage's hope out backwards from the ends. If `is_whole`, the stages that have not been
    /// looked at are known not to matter.
    fn learn(&mut self, is_whole: bool) {
        let size = self.automaton.len();
        let mut sources = vec![Vec::new(); size];
        let mut queue = BinaryHeap::new();
        self.hopes.resize(size, None);
        for stage in 0..size {
            // A hope that was never needed is not worth working out now.
            let mut hope = self.hopes[stage]
                .filter(|_| !is_whole)
                .unwrap_or(Chance::ZERO);
            if let Some(fork) = self.automaton.known_fork(stage) {
                fork.edges
                    .iter()
                    .for_each(|edge| sources[edge.stage].push((stage, edge.chance)));
                hope = hope.max(fork.ends);
            }
            queue.push((hope, stage));
        }
        let mut learnt = vec![None; size];
        while let Some((hope, stage)) = queue.pop() {
            if learnt[stage].is_none() {
                learnt[stage] = Some(hope);
                queue.extend(
                    sources[stage]
                        .iter()
                        .map(|&(source, chance)| (hope * chance, source)),
                );
            }
        }
        if !is_whole {
            learnt
                .iter_mut()
                .for_each(|hope| *hope = hope.filter(|hope| !hope.is_zero()));
        }
        self.hopes = learnt;
    }
}

struct Seen {
    /// The chance of the likeliest text met.
    best: Chance,
    /// The chance of the runs that were not followed.
    doubt: Chance,
}

/// Visits every stage that some start likelier than `bar` leads to.
fn explore(automaton: &mut Automaton<'_, '_>, bar: Chance) -> Result<Seen, Stop> {
    let mut queue = BinaryHeap::from([(Chance::ONE, 0)]);
    let mut reached = Vec::new();
    let mut seen = Seen {
        best: Chance::ZERO,
        doubt: Chance::ZERO,
    };
    while let Some((chance, stage)) = queue.pop() {
        reached.resize(automaton.len(), Chance::ZERO);
        // For a bound, an edge may count for more than 1, and a stage be met again by a likelier start.
        if chance.exceeds(reached[stage]) {
            reached[stage] = chance;
            let fork = automaton.fork(stage)?;
            automaton.machine.effort.spend(2 + 2 * fork.edges.len())?;
            seen = Seen {
                best: seen.best.max(chance * fork.ends),
                doubt: seen.doubt + chance * fork.lost,
            };
            let onward = fork
                .edges
                .iter()
                .map(|edge| (chance * edge.chance, edge.stage));
            queue.extend(onward.filter(|(chance, _)| chance.exceeds(bar)));
        }
    }
    Ok(seen)
}
