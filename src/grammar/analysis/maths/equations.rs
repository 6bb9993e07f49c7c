//! The total chance of each node of a forest. A cycle is a system of equations, whose least solution counts.

use hashbrown::HashMap;

use super::{Chance, Forest, NONE};
use crate::grammar::analysis::effort::Effort;
use crate::maths::Components;
use crate::maths::{Equations, newton};
use crate::source::limits::Stop;

/// Larger cycles are solved by going round them until nothing changes.
const MAX_NEWTON_UNKNOWNS: usize = 300;
/// Going round is tried first, since most cycles converge at once.
const FIRST_ROUNDS: usize = 200;
/// How many products can be summed for one step of work.
const PRODUCTS_PER_STEP: usize = 8;

/// A coefficient times two unknowns, either of which may be `NONE`.
struct Product<T> {
    coefficient: T,
    unknowns: [u32; 2],
}

/// The chance of every node that the roots depend on.
pub(in crate::grammar::analysis) fn chances(
    forest: &Forest,
    roots: &[u32],
    effort: &mut Effort<'_>,
) -> Result<Vec<Chance>, Stop> {
    let mut values = vec![Chance::ZERO; forest.len()];
    for (members, cycles) in forest
        .order(&mut Components::default(), roots.iter().copied())
        .iter()
    {
        let value = |node: u32| values[node as usize];
        if cycles {
            let solved = solve_cycle(forest, members, value, effort)?;
            for (&node, chance) in members.iter().zip(solved) {
                values[node as usize] = chance;
            }
        } else {
            values[members[0] as usize] = forest
                .terms(members[0])
                .map(|term| forest.chance(term, value))
                .sum();
        }
    }
    Ok(values)
}

/// The chances of a cycle's members, given those of the nodes outside it.
pub(in crate::grammar::analysis) fn solve_cycle(
    forest: &Forest,
    members: &[u32],
    outside: impl Fn(u32) -> Chance,
    effort: &mut Effort<'_>,
) -> Result<Vec<Chance>, Stop> {
    let unknowns: HashMap<u32, u32> = members.iter().copied().zip(0..).collect();
    let split = |term| {
        let known = |node| {
            if unknowns.contains_key(&node) {
                Chance::ONE
            } else {
                outside(node)
            }
        };
        Product {
            coefficient: forest.chance(term, known),
            unknowns: term
                .nodes
                .map(|node| unknowns.get(&node).copied().unwrap_or(NONE)),
        }
    };
    let sums: Vec<Vec<_>> = members
        .iter()
        .map(|&node| forest.terms(node).map(split).collect())
        .collect();
    // In units of the largest constant, the unknowns fit a float.
    let constants = sums
        .iter()
        .flatten()
        .filter(|product| product.unknowns == [NONE; 2]);
    let Some(unit) = constants
        .map(|product| product.coefficient)
        .max()
        .filter(|unit| !unit.is_zero())
    else {
        return Ok(vec![Chance::ZERO; members.len()]);
    };
    let in_units = |&Product {
                        coefficient,
                        unknowns,
                    }: &Product<Chance>| {
        let scaled = unknowns
            .iter()
            .filter(|&&it| it != NONE)
            .fold(coefficient, |product, _| product * unit);
        Product {
            coefficient: (scaled / unit).to_f64(),
            unknowns,
        }
    };
    let system = System {
        sums: sums
            .iter()
            .map(|sum| sum.iter().map(in_units).collect())
            .collect(),
    };
    Ok(system
        .solve(effort)?
        .into_iter()
        .map(|value| Chance::from(value) * unit)
        .collect())
}

/// Each unknown is a sum of products.
struct System {
    sums: Vec<Vec<Product<f64>>>,
}

impl System {
    fn solve(&self, effort: &mut Effort<'_>) -> Result<Vec<f64>, Stop> {
        let size = self.sums.len();
        let products = self.sums.iter().map(Vec::len).sum::<usize>();
        let mut values = vec![0.0; size];
        for round in 0.. {
            if round == FIRST_ROUNDS && size <= MAX_NEWTON_UNKNOWNS {
                newton(self, &mut values, |steps| effort.spend(steps))?;
                break;
            }
            effort.spend(1 + products / PRODUCTS_PER_STEP)?;
            let mut has_converged = true;
            for index in 0..size {
                let value = self.value(index, &values);
                has_converged &= value <= values[index];
                values[index] = value;
            }
            if has_converged {
                break;
            }
        }
        Ok(values)
    }
}

impl Equations for System {
    /// About one unit in the last place.
    const TOLERANCE: f64 = 2e-16;

    fn value(&self, equation: usize, values: &[f64]) -> f64 {
        let value = |product: &Product<f64>| {
            let [left, right] = product.unknowns;
            product.coefficient * at(values, left) * at(values, right)
        };
        self.sums[equation].iter().map(value).sum()
    }

    fn subtract_derivatives(&self, equation: usize, values: &[f64], row: &mut [f64]) {
        for product in &self.sums[equation] {
            let [left, right] = product.unknowns;
            for (unknown, other) in [(left, right), (right, left)] {
                if unknown != NONE {
                    row[unknown as usize] -= product.coefficient * at(values, other);
                }
            }
        }
    }
}

fn at(values: &[f64], unknown: u32) -> f64 {
    values.get(unknown as usize).copied().unwrap_or(1.0)
}
