//! The revised simplex method on "meet each demand exactly, at the least cost", with the columns
//! brought by the caller one at a time.
//!
//! The demands never change, so the basis stays feasible when costs do. The programs are small and
//! dense, and only guess weights that are then checked in whole numbers, so rounding does no harm.

/// A step below this is rounding.
const TOLERANCE: f64 = 1e-8;

/// A column of the basis, with what the caller knows it by.
#[derive(Clone)]
pub(crate) struct Basic<L> {
    pub label: L,
    pub cost: f64,
    pub usage: f64,
}

#[derive(Clone)]
pub(crate) struct Simplex<L> {
    pub basis: Vec<Basic<L>>,
    /// Row by row.
    inverse: Vec<f64>,
    pub pivots: usize,
}

impl<L> Simplex<L> {
    /// Starts with one column per row, which meets one unit of its demand at cost 1.
    pub fn new(demands: &[f64], label: impl Fn(usize) -> L) -> Self {
        let rows = demands.len();
        Self {
            basis: (0..rows)
                .map(|row| Basic { label: label(row), cost: 1.0, usage: demands[row] })
                .collect(),
            inverse: (0..rows * rows).map(|cell| f64::from(cell / rows == cell % rows)).collect(),
            pivots: 0,
        }
    }

    pub fn objective(&self) -> f64 {
        self.basis.iter().map(|basic| basic.cost * basic.usage).sum()
    }

    pub fn duals(&self) -> Vec<f64> {
        let mut duals = vec![0.0; self.basis.len()];
        for (row, basic) in self.inverse.chunks(self.basis.len().max(1)).zip(&self.basis) {
            duals.iter_mut().zip(row).for_each(|(dual, entry)| *dual += basic.cost * entry);
        }
        duals
    }

    /// Takes a column into the basis, by its rows and amounts. False if rounding has made that impossible.
    pub fn enter(
        &mut self,
        label: L,
        cost: f64,
        column: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> bool {
        let rows = self.basis.len();
        let step =
            |row: &[f64]| column.clone().map(|(place, amount)| row[place] * amount).sum::<f64>();
        let steps = Vec::from_iter(self.inverse.chunks(rows).map(step));
        let ratio = |row: &usize| self.basis[*row].usage.max(0.0) / steps[*row];
        let blocking = (0..rows).filter(|&row| steps[row] > TOLERANCE);
        let Some(leaving) = blocking
            .min_by(|a, b| ratio(a).total_cmp(&ratio(b)).then(steps[*b].total_cmp(&steps[*a])))
        else {
            return false;
        };
        let usage = ratio(&leaving);
        let pivot = Vec::from_iter(
            self.inverse[leaving * rows..][..rows].iter().map(|entry| entry / steps[leaving]),
        );
        for ((row, basic), &step) in self.inverse.chunks_mut(rows).zip(&mut self.basis).zip(&steps)
        {
            if step.abs() > 1e-12 {
                row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= step * pivot);
                basic.usage -= step * usage;
            }
        }
        self.inverse[leaving * rows..][..rows].copy_from_slice(&pivot);
        self.basis[leaving] = Basic { label, cost, usage };
        self.pivots += 1;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    /// The optimum is known by duality: a feasible basis and feasible duals of the same value.
    #[test]
    fn column_generation_ends_with_a_primal_and_a_dual_solution_of_equal_value() {
        let mut random = Random::new(1);
        let mut pivots = 0;
        for _ in 0..300 {
            let rows = 1 + random.below(6);
            let demands = Vec::from_iter((0..rows).map(|_| random.between(1, 9) as f64));
            let mut columns =
                Vec::from_iter((0..rows).map(|row| {
                    (1.0, Vec::from_iter((0..rows).map(|other| f64::from(other == row))))
                }));
            for _ in 0..10 {
                columns.push((
                    random.between(1, 4) as f64,
                    (0..rows).map(|_| random.between(0, 3) as f64).collect(),
                ));
            }
            let weight = |amounts: &[f64], duals: &[f64]| {
                amounts.iter().zip(duals).map(|(amount, dual)| amount * dual).sum::<f64>()
            };
            let mut program = Simplex::new(&demands, |row| row);
            while let Some(next) = columns
                .iter()
                .position(|(cost, amounts)| weight(amounts, &program.duals()) > cost + 1e-9)
            {
                assert!(program.enter(
                    next,
                    columns[next].0,
                    columns[next].1.iter().copied().enumerate()
                ));
                assert!(program.pivots < 200);
            }
            assert!(program.basis.iter().all(|basic| basic.usage > -1e-9));
            for (row, demand) in demands.iter().enumerate() {
                let met: f64 = program
                    .basis
                    .iter()
                    .map(|basic| basic.usage * columns[basic.label].1[row])
                    .sum();
                assert!((met - demand).abs() < 1e-6);
            }
            assert!((program.objective() - weight(&demands, &program.duals())).abs() < 1e-6);
            pivots += program.pivots;
        }
        assert!(pivots > 600, "{pivots}");
    }

    #[test]
    fn a_column_that_no_row_limits_does_not_enter() {
        let mut program = Simplex::new(&[2.0], drop);
        assert!(!program.enter((), 0.0, [(0, -1.0)].into_iter()));
        assert_eq!((program.objective(), program.pivots), (2.0, 0));
    }
}
