//! Every way that some things can come about, shared: each node is a sum of products of other nodes.

use super::{Chance, Ways};
use crate::grammar::analysis::effort::Effort;
use crate::maths::Components;
use crate::maths::Order;
use crate::source::limits::Stop;

pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Factor {
    pub(crate) chance: Chance,
    pub(crate) ways: Ways,
}

impl Factor {
    pub(crate) const ONE: Self = Self {
        chance: Chance::ONE,
        ways: Ways::ONE,
    };
}

/// A factor times two nodes. Any of them may be `NONE`, which counts as 1.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub(crate) factor: u32,
    pub(crate) nodes: [u32; 2],
}

impl Term {
    pub(crate) const ONE: Self = Self::product(NONE, NONE);

    pub(crate) const fn product(left: u32, right: u32) -> Self {
        Self {
            factor: NONE,
            nodes: [left, right],
        }
    }

    pub(crate) fn inputs(self) -> impl Iterator<Item = u32> {
        self.nodes.into_iter().filter(|&node| node != NONE)
    }
}

/// Most nodes have only one term, which is therefore kept in line.
#[derive(Clone, Copy)]
struct Terms {
    first: Option<Term>,
    /// Which of the forest's lists holds the others, or `NONE`.
    others: u32,
}

/// A term that waits until one of its inputs is known to be possible.
struct Waiting {
    node: u32,
    other_input: u32,
    /// The next that waits for the same input.
    next: u32,
}

#[derive(Default)]
pub(crate) struct Forest {
    nodes: Vec<Terms>,
    others: Vec<Vec<Term>>,
    factors: Vec<Factor>,
}

impl Forest {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Makes room for nodes, which start with no terms.
    pub(crate) fn grow_to(&mut self, len: usize) {
        self.nodes.resize(
            len,
            Terms {
                first: None,
                others: NONE,
            },
        );
    }

    pub(crate) fn add_factor(&mut self, factor: Factor) -> u32 {
        self.factors.push(factor);
        self.factors.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn add_term(&mut self, node: u32, term: Term) {
        let terms = &mut self.nodes[node as usize];
        if terms.first.is_none() {
            terms.first = Some(term);
        } else if terms.others == NONE {
            terms.others = self.others.len() as u32;
            self.others.push(vec![term]);
        } else {
            self.others[terms.others as usize].push(term);
        }
    }

    pub(crate) fn terms(&self, node: u32) -> impl Iterator<Item = Term> + '_ {
        let Terms { first, others } = self.nodes[node as usize];
        let others = self.others.get(others as usize).into_iter().flatten();
        first.into_iter().chain(others.copied())
    }

    pub(crate) fn factor(&self, term: Term) -> Chance {
        self.factors
            .get(term.factor as usize)
            .map_or(Chance::ONE, |factor| factor.chance)
    }

    #[inline]
    pub(crate) fn chance(&self, term: Term, value: impl Fn(u32) -> Chance) -> Chance {
        term.inputs()
            .fold(self.factor(term), |product, node| product * value(node))
    }

    pub(crate) fn order(
        &self,
        components: &mut Components,
        roots: impl IntoIterator<Item = u32>,
    ) -> Order {
        components.visit(self.len(), roots, |node, out| {
            out.extend(self.terms(node).flat_map(Term::inputs))
        })
    }

    /// For each node, whether it has any way at all. It takes linear time.
    pub(crate) fn possible(&self) -> Vec<bool> {
        // A term waits for one input at a time.
        let mut possible = vec![false; self.len()];
        let mut first_waiting = vec![NONE; self.len()];
        let mut chained = Vec::<Waiting>::new();
        let mut ready = Vec::new();
        for node in (0..self.len() as u32).rev() {
            ready.extend(self.terms(node).map(|term| (node, term)));
            while let Some((node, term)) = ready.pop() {
                if possible[node as usize] {
                    continue;
                }
                let is_unknown = |&input: &u32| input != NONE && !possible[input as usize];
                if let Some(at) = term.nodes.iter().position(is_unknown) {
                    let first = &mut first_waiting[term.nodes[at] as usize];
                    let next = std::mem::replace(first, chained.len() as u32);
                    chained.push(Waiting {
                        node,
                        other_input: term.nodes[1 - at],
                        next,
                    });
                    continue;
                }
                possible[node as usize] = true;
                let mut next = first_waiting[node as usize];
                while let Some(waiting) = chained.get(next as usize) {
                    ready.push((waiting.node, Term::product(waiting.other_input, NONE)));
                    next = waiting.next;
                }
            }
        }
        possible
    }

    /// The ways of all these nodes together. Every node must have at least one way.
    pub(in crate::grammar::analysis) fn ways(
        &self,
        roots: &[u32],
        effort: &mut Effort<'_>,
    ) -> Result<Ways, Stop> {
        let each = self.ways_of_each(roots, effort)?;
        Ok(each.iter().fold(Ways::ZERO, |sum, ways| sum.plus(ways)))
    }

    /// If any of them has no end of ways, all are said to.
    pub(in crate::grammar::analysis) fn ways_of_each(
        &self,
        roots: &[u32],
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Ways>, Stop> {
        let order = self.order(&mut Components::default(), roots.iter().copied());
        if order.iter().any(|(_, cycles)| cycles) {
            return Ok(vec![Ways::Infinite; roots.len()]);
        }
        let mut ways = vec![Ways::ZERO; self.len()];
        for &node in order.nodes() {
            for term in self.terms(node) {
                let factor = self
                    .factors
                    .get(term.factor as usize)
                    .map_or(Ways::ONE, |factor| factor.ways.clone());
                let product = term.inputs().fold(factor, |product, input| {
                    product.times(&ways[input as usize])
                });
                ways[node as usize] = ways[node as usize].plus(&product);
                effort.spend(ways[node as usize].cost())?;
            }
        }
        Ok(roots
            .iter()
            .map(|&root| ways[root as usize].clone())
            .collect())
    }
}
