//! The likeliest single way to each node of a forest.

use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::{Chance, Forest, Term};
use crate::maths::Components;

#[derive(Clone, Copy)]
struct Best {
    chance: Chance,
    term: Term,
}

/// The forest may gain nodes between calls, so long as its old nodes gain no terms.
#[derive(Default)]
pub(crate) struct Likeliest {
    components: Components,
    best: Vec<Best>,
}

impl Likeliest {
    pub(crate) fn solve(&mut self, forest: &Forest, roots: impl IntoIterator<Item = u32>) {
        self.best.resize(
            forest.len(),
            Best {
                chance: Chance::ZERO,
                term: Term::ONE,
            },
        );
        for (members, cycles) in forest.order(&mut self.components, roots).iter() {
            if cycles {
                self.solve_cycle(forest, members);
            } else {
                for term in forest.terms(members[0]) {
                    self.offer(forest, members[0], term);
                }
            }
        }
    }

    /// Zero if the node cannot come about at all.
    pub(crate) fn chance(&self, node: u32) -> Chance {
        self.best[node as usize].chance
    }

    /// Following these never goes round in a circle.
    pub(crate) fn term(&self, node: u32) -> Term {
        self.best[node as usize].term
    }

    fn offer(&mut self, forest: &Forest, node: u32, term: Term) -> bool {
        let chance = forest.chance(term, |input| self.chance(input));
        let better = chance.exceeds(self.chance(node));
        if better {
            self.best[node as usize] = Best { chance, term };
        }
        better
    }

    /// Knuth's form of Dijkstra's algorithm: the likeliest node not yet final can only stay as it is.
    fn solve_cycle(&mut self, forest: &Forest, members: &[u32]) {
        let mut users: HashMap<u32, Vec<(u32, Term)>> =
            members.iter().map(|&node| (node, Vec::new())).collect();
        for &node in members {
            for term in forest.terms(node) {
                for input in term.inputs() {
                    users
                        .entry(input)
                        .and_modify(|users| users.push((node, term)));
                }
                self.offer(forest, node, term);
            }
        }
        let mut queue: BinaryHeap<_> = members
            .iter()
            .map(|&node| (self.chance(node), node))
            .collect();
        while let Some((_, finished)) = queue.pop() {
            for (node, term) in users.remove(&finished).unwrap_or_default() {
                if self.offer(forest, node, term) {
                    queue.push((self.chance(node), node));
                }
            }
        }
    }
}
