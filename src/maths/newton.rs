//! Newton's method, for the least solution of `x = f(x)` where `f` has no negative coefficient.

/// From below, each round gains at least a bit, even where plain iteration all but stalls.
const MAX_ROUNDS: usize = 100;
/// How many entries of a row can be updated for one step of work.
const ENTRIES_PER_STEP: usize = 64;
/// How many rows can be looked through for one step of work.
const ROWS_PER_STEP: usize = 16;

/// One polynomial for each unknown.
pub(crate) trait Equations {
    /// An equation is solved once its sides differ by no more than this share of the unknown.
    const TOLERANCE: f64;

    fn value(&self, equation: usize, values: &[f64]) -> f64;

    /// Takes the equation's derivative by each unknown away from that unknown's entry in `row`.
    fn subtract_derivatives(&self, equation: usize, values: &[f64], row: &mut [f64]);

    /// Where an unknown goes next, for equations that know its bounds.
    fn moved(value: f64, step: f64) -> f64 {
        value + step
    }
}

/// Raises `values`, which start at or below the solution. `spend` is told of the work, and may stop it.
pub(crate) fn newton<E: Equations, Stop>(
    equations: &E,
    values: &mut [f64],
    mut spend: impl FnMut(usize) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let size = values.len();
    for _ in 0..MAX_ROUNDS {
        // The identity less the Jacobian, each row ending in how far its unknown falls short.
        let mut rows = vec![vec![0.0; size + 1]; size];
        let mut is_solved = true;
        for (index, row) in rows.iter_mut().enumerate() {
            row[index] = 1.0;
            equations.subtract_derivatives(index, values, row);
            row[size] = equations.value(index, values) - values[index];
            is_solved &= row[size] <= values[index] * E::TOLERANCE;
        }
        if is_solved {
            break;
        }
        let Some(steps) = eliminate(rows, &mut spend)? else {
            break;
        };
        let mut has_moved = false;
        for (value, step) in values.iter_mut().zip(steps) {
            let next = E::moved(*value, step);
            has_moved |= next != *value;
            *value = next;
        }
        if !has_moved {
            break;
        }
    }
    Ok(())
}

/// Solves linear equations whose rows end in their right sides. Below the solution the matrix is an
/// M-matrix, which needs no pivoting. None if it is singular, as at a double root.
fn eliminate<Stop>(
    mut rows: Vec<Vec<f64>>,
    spend: &mut impl FnMut(usize) -> Result<(), Stop>,
) -> Result<Option<Vec<f64>>, Stop> {
    let size = rows.len();
    for index in 0..size {
        let pivot = std::mem::take(&mut rows[index]);
        if pivot[index] <= 0.0 {
            return Ok(None);
        }
        spend(1 + size / ROWS_PER_STEP)?;
        for row in &mut rows {
            if row.is_empty() || row[index] == 0.0 {
                continue;
            }
            spend(1 + size / ENTRIES_PER_STEP)?;
            let share = row[index] / pivot[index];
            for (entry, above) in row[index..].iter_mut().zip(&pivot[index..]) {
                *entry -= share * above;
            }
        }
        rows[index] = pivot;
    }
    let solution = (0..size).map(|index| rows[index][size] / rows[index][index]);
    Ok(Some(solution.collect()))
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;

    use super::{Equations, newton};

    /// The chance that a line dies out, when each member has two children or none.
    struct Extinction {
        two_children: f64,
    }

    impl Equations for Extinction {
        const TOLERANCE: f64 = 0.0;

        fn value(&self, _: usize, values: &[f64]) -> f64 {
            1.0 - self.two_children + self.two_children * values[0] * values[0]
        }

        fn subtract_derivatives(&self, _: usize, values: &[f64], row: &mut [f64]) {
            row[0] -= 2.0 * self.two_children * values[0];
        }
    }

    #[test]
    fn the_least_root_is_found_and_a_double_root_to_half_its_digits() {
        for (two_children, root, error) in [(0.75, 1.0 / 3.0, 1e-15), (0.5, 1.0, 1e-7)] {
            let mut values = [0.0];
            let Ok(()) = newton(&Extinction { two_children }, &mut values, |_| {
                Ok::<_, Infallible>(())
            });
            assert!((values[0] - root).abs() < error, "{values:?}");
        }
    }
}
