//! The total chance of each node of a forest. A cycle is a system of equations, whose least solution counts.

use hashbrown::HashMap;

use super::{Chance, Components, Forest, NONE};
use crate::grammar::analysis::effort::Effort;
use crate::source::limits::Stop;

/// Larger cycles are solved by going round them until nothing changes.
const MAX_FOR_NEWTON: usize = 300;
/// Going round is tried first, since most cycles settle at once.
const FIRST_ROUNDS: usize = 200;

/// A coefficient times up to two unknowns.
type Product = (f64, [u32; 2]);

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
            members
                .iter()
                .zip(solved)
                .for_each(|(&node, chance)| values[node as usize] = chance);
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
        (
            forest.chance(term, known),
            term.nodes
                .map(|node| unknowns.get(&node).copied().unwrap_or(NONE)),
        )
    };
    let sums: Vec<Vec<_>> = members
        .iter()
        .map(|&node| forest.terms(node).map(split).collect())
        .collect();
    // In units of the largest constant, the unknowns fit a float.
    let constants = sums
        .iter()
        .flatten()
        .filter(|(_, unknowns)| *unknowns == [NONE; 2]);
    let Some(unit) = constants
        .map(|term| term.0)
        .max()
        .filter(|unit| !unit.is_zero())
    else {
        return Ok(vec![Chance::ZERO; members.len()]);
    };
    let in_units = |&(coefficient, unknowns): &(Chance, [u32; 2])| {
        let scaled = unknowns
            .iter()
            .filter(|&&it| it != NONE)
            .fold(coefficient, |product, _| product * unit);
        ((scaled / unit).to_f64(), unknowns)
    };
    let system = System(
        sums.iter()
            .map(|sum| sum.iter().map(in_units).collect())
            .collect(),
    );
    Ok(system
        .solve(effort)?
        .into_iter()
        .map(|value| Chance::from(value) * unit)
        .collect())
}

/// Each unknown is a sum of products.
struct System(Vec<Vec<Product>>);

impl System {
    fn solve(&self, effort: &mut Effort<'_>) -> Result<Vec<f64>, Stop> {
        let size = self.0.len();
        let terms = self.0.iter().map(Vec::len).sum::<usize>();
        let mut values = vec![0.0; size];
        for round in 0.. {
            if round == FIRST_ROUNDS && size <= MAX_FOR_NEWTON {
                return self.newton(values, effort);
            }
            effort.spend(1 + terms / 8)?;
            let mut settled = true;
            for index in 0..size {
                let value = self.sum(index, &values);
                settled &= value <= values[index];
                values[index] = value;
            }
            if settled {
                break;
            }
        }
        Ok(values)
    }

    fn sum(&self, index: usize, values: &[f64]) -> f64 {
        self.0[index]
            .iter()
            .map(|&(factor, [left, right])| factor * at(values, left) * at(values, right))
            .sum()
    }

    /// From below, Newton's method gains at least a bit a round, even where going round all but stalls.
    fn newton(&self, mut values: Vec<f64>, effort: &mut Effort<'_>) -> Result<Vec<f64>, Stop> {
        let size = values.len();
        for _ in 0..100 {
            let mut rows = vec![vec![0.0; size + 1]; size];
            for (index, row) in rows.iter_mut().enumerate() {
                (row[index], row[size]) = (1.0, self.sum(index, &values) - values[index]);
                for &(factor, [left, right]) in &self.0[index] {
                    for (unknown, other) in [(left, right), (right, left)]
                        .into_iter()
                        .filter(|it| it.0 != NONE)
                    {
                        row[unknown as usize] -= factor * at(&values, other);
                    }
                }
            }
            if rows
                .iter()
                .zip(&values)
                .all(|(row, value)| row[size] <= value * 2e-16)
            {
                break;
            }
            let Some(steps) = eliminate(rows, effort)? else {
                break;
            };
            values
                .iter_mut()
                .zip(steps)
                .for_each(|(value, step)| *value += step);
        }
        Ok(values)
    }
}

fn at(values: &[f64], unknown: u32) -> f64 {
    values.get(unknown as usize).copied().unwrap_or(1.0)
}

/// Solves linear equations whose diagonal dominates. None if they are singular, as at a double root.
fn eliminate(mut rows: Vec<Vec<f64>>, effort: &mut Effort<'_>) -> Result<Option<Vec<f64>>, Stop> {
    let size = rows.len();
    for index in 0..size {
        let pivot = std::mem::take(&mut rows[index]);
        if pivot[index] <= 0.0 {
            return Ok(None);
        }
        effort.spend(1 + size / 16)?;
        for row in rows
            .iter_mut()
            .filter(|row| row.get(index).is_some_and(|&entry| entry != 0.0))
        {
            effort.spend(1 + size / 64)?;
            let share = row[index] / pivot[index];
            row.iter_mut()
                .zip(&pivot)
                .skip(index)
                .for_each(|(entry, above)| *entry -= share * above);
        }
        rows[index] = pivot;
    }
    Ok(Some(
        rows.iter()
            .enumerate()
            .map(|(index, row)| row[size] / row[index])
            .collect(),
    ))
}
