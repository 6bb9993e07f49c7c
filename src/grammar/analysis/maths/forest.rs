//! Every way that some things can come about, shared: each node is a sum of products of other nodes.

use super::{Chance, Components, Ways};
use crate::grammar::analysis::effort::Effort;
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

#[derive(Default)]
pub(crate) struct Forest {
    /// Each node's first term, and which list holds its others. Most nodes have only the one.
    firsts: Vec<(Option<Term>, u32)>,
    others: Vec<Vec<Term>>,
    factors: Vec<Factor>,
}

impl Forest {
    pub(crate) fn len(&self) -> usize {
        self.firsts.len()
    }

    /// Makes room for nodes, which start with no terms.
    pub(crate) fn grow_to(&mut self, len: usize) {
        self.firsts.resize(len, (None, NONE));
    }

    pub(crate) fn add_factor(&mut self, factor: Factor) -> u32 {
        self.factors.push(factor);
        self.factors.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn add_term(&mut self, node: u32, term: Term) {
        match &mut self.firsts[node as usize] {
            (first @ None, _) => *first = Some(term),
            (_, others @ NONE) => {
                *others = self.others.len() as u32;
                self.others.push(vec![term]);
            }
            (_, others) => self.others[*others as usize].push(term),
        }
    }

    pub(crate) fn terms(&self, node: u32) -> impl Iterator<Item = Term> + '_ {
        let (first, others) = self.firsts[node as usize];
        first.into_iter().chain(
            self.others
                .get(others as usize)
                .into_iter()
                .flatten()
                .copied(),
        )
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
        // A term waits for one input at a time, in a chain of its node, its other input and the next term.
        let mut possible = vec![false; self.len()];
        let mut first_waiting = vec![NONE; self.len()];
        let mut chained = Vec::<(u32, u32, u32)>::new();
        let mut ready = Vec::new();
        for node in (0..self.len() as u32).rev() {
            ready.extend(self.terms(node).map(|term| (node, term)));
            while let Some((node, term)) = ready.pop() {
                if possible[node as usize] {
                    continue;
                }
                if let Some(at) = term
                    .nodes
                    .iter()
                    .position(|&it| it != NONE && !possible[it as usize])
                {
                    let first = &mut first_waiting[term.nodes[at] as usize];
                    chained.push((
                        node,
                        term.nodes[1 - at],
                        std::mem::replace(first, chained.len() as u32),
                    ));
                    continue;
                }
                possible[node as usize] = true;
                let mut next = first_waiting[node as usize];
                while let Some(&(user, other, after)) = chained.get(next as usize) {
                    ready.push((user, Term::product(other, NONE)));
                    next = after;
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
        let order = self.order(&mut Components::default(), roots.iter().copied());
        if order.iter().any(|(_, cycles)| cycles) {
            return Ok(Ways::Infinite);
        }
        let mut ways = vec![Ways::ZERO; self.len()];
        for &node in order.nodes() {
            for term in self.terms(node) {
                let factor = self
                    .factors
                    .get(term.factor as usize)
                    .map_or(Ways::ONE, |it| it.ways.clone());
                let product = term.inputs().fold(factor, |product, input| {
                    product.times(&ways[input as usize])
                });
                ways[node as usize] = ways[node as usize].plus(&product);
                effort.spend(ways[node as usize].cost())?;
            }
        }
        Ok(roots
            .iter()
            .fold(Ways::ZERO, |sum, &root| sum.plus(&ways[root as usize])))
    }
}
