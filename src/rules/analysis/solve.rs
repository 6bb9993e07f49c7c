//! The chance that each name of a grammar finishes: the least solution of a system of polynomials.

use super::grammar::{Grammar, Slot};

/// Up to this many names in one cycle are solved by Newton's method, which needs a square table.
const MAX_FOR_NEWTON: usize = 120;
const MAX_ROUNDS: usize = 200;
/// Slots that plain iteration may read, over all the larger cycles.
const MAX_WORK: usize = 50_000_000;
/// Where growth and shrinking balance exactly, the solution is 1 but only half its digits can be found.
const NEARLY_CERTAIN: f64 = 1.0 - 1e-7;

/// With `in_nothing`, the chance of finishing in no words. None if the figures would not settle.
pub(super) fn finishing_chances(grammar: &Grammar, in_nothing: bool) -> Option<Vec<f64>> {
    let ways = grammar.ways_out(in_nothing);
    let word = if in_nothing { 0.0 } else { 1.0 };
    let mut system = System {
        grammar,
        word,
        chances: vec![0.0; ways.len()],
        work: 0,
    };
    let components = grammar.components();
    for members in components.in_order() {
        let mut names: Vec<usize> = members
            .iter()
            .map(|&name| name as usize)
            .filter(|&name| ways[name].is_some())
            .collect();
        names.sort_unstable();
        match names[..] {
            [] => {}
            [name] if !components.is_cyclic(name) => system.chances[name] = system.value(name),
            _ if names.len() <= MAX_FOR_NEWTON => system.newton(&names),
            _ => system.iterate(&names)?,
        }
        for name in names {
            if system.chances[name] > NEARLY_CERTAIN && components.is_cyclic(name) {
                system.chances[name] = 1.0;
            }
        }
    }
    Some(system.chances)
}

struct System<'a> {
    grammar: &'a Grammar,
    word: f64,
    chances: Vec<f64>,
    work: usize,
}

impl System<'_> {
    fn factor(&self, slot: Slot) -> f64 {
        if let Slot::Name(name) = slot {
            self.chances[name as usize]
        } else {
            self.word
        }
    }

    fn value(&self, name: usize) -> f64 {
        let alternatives = &self.grammar.names[name].alternatives;
        let product = |&first: &u32| {
            self.grammar
                .from(first)
                .map(|slot| self.factor(slot))
                .product::<f64>()
        };
        (alternatives.iter().map(product).sum::<f64>() * self.grammar.names[name].weight).min(1.0)
    }

    fn iterate(&mut self, names: &[usize]) -> Option<()> {
        let alternatives = names
            .iter()
            .flat_map(|&name| &self.grammar.names[name].alternatives);
        let size: usize = alternatives
            .map(|&first| self.grammar.from(first).count() + 1)
            .sum();
        while self.work < MAX_WORK {
            self.work += size;
            let mut settled = true;
            for &name in names.iter().rev() {
                let value = self.value(name);
                settled &= value - self.chances[name] <= 1e-15 * value;
                self.chances[name] = value;
            }
            if settled {
                return Some(());
            }
        }
        None
    }

    fn newton(&mut self, names: &[usize]) {
        for _ in 0..MAX_ROUNDS {
            let rows = names.iter().map(|&name| self.row(name, names)).collect();
            let Some(steps) = eliminate(rows) else { return };
            let mut settled = true;
            for (&name, step) in names.iter().zip(steps) {
                let chance = (self.chances[name] + step.max(0.0)).min(1.0);
                settled &= chance - self.chances[name] <= 1e-15 * chance;
                self.chances[name] = chance;
            }
            if settled {
                return;
            }
        }
    }

    /// One row of the identity less the Jacobian, and after it how far the name is from its value.
    fn row(&self, name: usize, names: &[usize]) -> Vec<f64> {
        let mut row: Vec<f64> = names
            .iter()
            .map(|&other| f64::from(other == name))
            .collect();
        let entry = &self.grammar.names[name];
        for &first in &entry.alternatives {
            let slots: Vec<Slot> = self.grammar.from(first).collect();
            let mut after = vec![1.0; slots.len() + 1];
            (0..slots.len())
                .rev()
                .for_each(|at| after[at] = after[at + 1] * self.factor(slots[at]));
            let mut before = entry.weight;
            for (at, &slot) in slots.iter().enumerate() {
                if let Slot::Name(used) = slot
                    && let Ok(column) = names.binary_search(&(used as usize))
                {
                    row[column] -= before * after[at + 1];
                }
                before *= self.factor(slot);
            }
        }
        row.push(self.value(name) - self.chances[name]);
        row
    }
}

/// Solves a system whose rows end in their right sides. Below the solution the matrix is an M-matrix,
/// which needs no pivoting; a pivot that is not positive means that the solution has been reached.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    for column in 0..rows.len() {
        let pivot = rows[column].clone();
        if pivot[column] < 1e-13 {
            return None;
        }
        for (at, row) in rows.iter_mut().enumerate() {
            let times = row[column] / pivot[column];
            if at != column && times != 0.0 {
                row.iter_mut()
                    .zip(&pivot)
                    .skip(column)
                    .for_each(|(cell, above)| *cell -= times * above);
            }
        }
    }
    Some(
        rows.iter()
            .enumerate()
            .map(|(at, row)| row[rows.len()] / row[at])
            .collect(),
    )
}
