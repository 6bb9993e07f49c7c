//! The chance that each name of a grammar finishes: the least solution of a system of polynomials.

use std::convert::Infallible;

use super::grammar::{Finish, Grammar, Slot};
use crate::maths::{Equations, newton};

/// Larger cycles are solved by plain iteration, since Newton's method needs a square table.
const MAX_NEWTON_NAMES: usize = 120;
/// What plain iteration may read, over all the larger cycles.
const MAX_SLOTS_READ: usize = 50_000_000;
/// Plain iteration has converged once no chance grows by more than this share of itself.
const CONVERGED: f64 = 1e-15;
/// Where growth and shrinking balance exactly, the solution is 1 but only half its digits can be found.
const NEARLY_CERTAIN: f64 = 1.0 - 1e-7;

/// None if the figures would not converge.
pub(super) fn finishing_chances(grammar: &Grammar, finish: Finish) -> Option<Vec<f64>> {
    let ways = grammar.ways_out(finish);
    let mut system = System {
        grammar,
        finish,
        chances: vec![0.0; ways.len()],
        slots_read: 0,
    };
    for (members, is_cycle) in grammar.components().order().iter() {
        let mut names: Vec<usize> = members
            .iter()
            .map(|&name| name as usize)
            .filter(|&name| ways[name].is_some())
            .collect();
        names.sort_unstable();
        if !is_cycle {
            if let [name] = names[..] {
                system.chances[name] = system.value(name);
            }
            continue;
        }
        if names.len() <= MAX_NEWTON_NAMES {
            system.solve_by_newton(&names);
        } else {
            system.solve_by_iteration(&names)?;
        }
        for name in names {
            if system.chances[name] > NEARLY_CERTAIN {
                system.chances[name] = 1.0;
            }
        }
    }
    Some(system.chances)
}

struct System<'a> {
    grammar: &'a Grammar,
    finish: Finish,
    /// By name.
    chances: Vec<f64>,
    slots_read: usize,
}

impl System<'_> {
    fn factor(&self, slot: Slot) -> f64 {
        match slot {
            Slot::Name(name) => self.chances[name as usize],
            _ if self.finish == Finish::InNoWords => 0.0,
            _ => 1.0,
        }
    }

    fn value(&self, name: usize) -> f64 {
        self.value_with(name, |slot| self.factor(slot))
    }

    fn value_with(&self, name: usize, factor: impl Fn(Slot) -> f64) -> f64 {
        let entry = &self.grammar.names[name];
        let product = |&first: &u32| self.grammar.from(first).map(&factor).product::<f64>();
        let sum: f64 = entry.alternatives.iter().map(product).sum();
        (sum * entry.weight).min(1.0)
    }

    fn solve_by_iteration(&mut self, names: &[usize]) -> Option<()> {
        let alternatives = names
            .iter()
            .flat_map(|&name| &self.grammar.names[name].alternatives);
        let size: usize = alternatives
            .map(|&first| self.grammar.from(first).count() + 1)
            .sum();
        while self.slots_read < MAX_SLOTS_READ {
            self.slots_read += size;
            let mut has_converged = true;
            for &name in names.iter().rev() {
                let value = self.value(name);
                has_converged &= value - self.chances[name] <= CONVERGED * value;
                self.chances[name] = value;
            }
            if has_converged {
                return Some(());
            }
        }
        None
    }

    fn solve_by_newton(&mut self, names: &[usize]) {
        let cycle = Cycle {
            system: self,
            names,
        };
        let mut values = vec![0.0; names.len()];
        let Ok(()) = newton(&cycle, &mut values, |_| Ok::<_, Infallible>(()));
        for (&name, value) in names.iter().zip(values) {
            self.chances[name] = value;
        }
    }
}

/// The equations of one cycle, once the chances of all that it leads to are known.
struct Cycle<'a> {
    system: &'a System<'a>,
    /// The unknowns, in order.
    names: &'a [usize],
}

impl Cycle<'_> {
    fn unknown(&self, slot: Slot) -> Option<usize> {
        self.names.binary_search(&(slot.name()? as usize)).ok()
    }

    fn factor(&self, slot: Slot, values: &[f64]) -> f64 {
        match self.unknown(slot) {
            Some(unknown) => values[unknown],
            None => self.system.factor(slot),
        }
    }
}

impl Equations for Cycle<'_> {
    /// Every digit is needed to tell a double root at 1 from a chance just below it.
    const TOLERANCE: f64 = 0.0;

    fn value(&self, equation: usize, values: &[f64]) -> f64 {
        self.system
            .value_with(self.names[equation], |slot| self.factor(slot, values))
    }

    fn subtract_derivatives(&self, equation: usize, values: &[f64], row: &mut [f64]) {
        let grammar = self.system.grammar;
        let entry = &grammar.names[self.names[equation]];
        for &first in &entry.alternatives {
            let slots: Vec<Slot> = grammar.from(first).collect();
            let mut after = vec![1.0; slots.len() + 1];
            for at in (0..slots.len()).rev() {
                after[at] = after[at + 1] * self.factor(slots[at], values);
            }
            let mut before = entry.weight;
            for (at, &slot) in slots.iter().enumerate() {
                if let Some(unknown) = self.unknown(slot) {
                    row[unknown] -= before * after[at + 1];
                }
                before *= self.factor(slot, values);
            }
        }
    }

    fn moved(chance: f64, step: f64) -> f64 {
        (chance + step.max(0.0)).min(1.0)
    }
}
