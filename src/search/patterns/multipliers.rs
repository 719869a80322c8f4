//! Seeks the multipliers that make a [`Bound`] least, by subgradient steps. Any multipliers give a valid one.

use super::bound::{Bound, offset};
use super::cuts::{Cells, CutTable};
use super::kinds::Kinds;
use super::tuning;
use crate::support::budget::{Budget, Stop};

pub(super) struct Multipliers<'a> {
    kinds: &'a Kinds,
    cells: Cells,
    current: Vec<f64>,
    direction: Vec<f64>,
    /// The least bound on the whole container so far, and its multipliers.
    best: (u32, Vec<u32>),
    step: f64,
    idle_steps: u32,
    work: u64,
}

impl<'a> Multipliers<'a> {
    pub fn new(kinds: &'a Kinds, start: Vec<u32>) -> Option<Self> {
        let current = start.iter().copied().map(f64::from).collect();
        let direction = vec![0.0; start.len()];
        Some(Self {
            kinds,
            cells: Cells::new(kinds)?,
            current,
            direction,
            best: (u32::MAX, start),
            step: 1.0,
            idle_steps: 0,
            work: 0,
        })
    }

    pub fn step_work(&self) -> u64 {
        tuning::WORK_PER_CELL * self.cells.len() as u64 + 20_000
    }

    pub fn has_converged(&self) -> bool {
        self.step < tuning::LEAST_STEP || self.work > tuning::MOST_WORK
    }

    fn table(&self, multipliers: &[u32], budget: &Budget) -> Result<CutTable<'_>, Stop> {
        let gains = self
            .kinds
            .all
            .iter()
            .zip(multipliers)
            .map(|(kind, multiplier)| kind.coarse_value - multiplier);
        CutTable::new(&self.cells, self.kinds, &Vec::from_iter(gains), budget)
    }

    fn bound_under(&self, multipliers: Vec<u32>, budget: &Budget) -> Result<Bound, Stop> {
        let complement = self.table(&multipliers, budget)?.into_complement(budget)?;
        Ok(Bound::of_table(self.kinds, multipliers, &self.cells, complement))
    }

    pub fn plain_bound(&self, budget: &Budget) -> Result<Bound, Stop> {
        self.bound_under(vec![0; self.current.len()], budget)
    }

    pub fn bound(&self, budget: &Budget) -> Result<Bound, Stop> {
        self.bound_under(self.best.1.clone(), budget)
    }

    /// `reached` is the value of a packing, which the bound cannot go below.
    pub fn improve(&mut self, reached: u32, work: u64, budget: &Budget) -> Result<(), Stop> {
        let end = self.work.saturating_add(work);
        while self.work < end && !self.has_converged() {
            let before = budget.spent();
            let multipliers =
                Vec::from_iter(self.current.iter().map(|&multiplier| multiplier as u32));
            let table = self.table(&multipliers, budget)?;
            let bound = table.best() + offset(self.kinds, &multipliers);
            let copies = table.copies(multipliers.len());
            budget.spend(200 * multipliers.len() as u64)?;
            self.work += budget.spent() - before;
            self.idle_steps += 1;
            if bound < self.best.0 {
                self.best = (bound, multipliers);
                self.idle_steps = 0;
            } else if self.idle_steps >= tuning::PATIENCE {
                self.step /= 2.0;
                self.idle_steps = 0;
            }
            self.advance(&copies, f64::from(self.best.0.saturating_sub(reached)));
        }
        Ok(())
    }

    /// A kind that the relaxation takes too often gets dearer, in proportion to its value.
    fn advance(&mut self, copies: &[u32], gap: f64) {
        let mut norm = 0.0;
        for (number, kind) in self.kinds.all.iter().enumerate() {
            let excess = f64::from(copies[number]) - kind.boxes.len() as f64;
            let direction =
                tuning::MOMENTUM * self.direction[number] + (1.0 - tuning::MOMENTUM) * excess;
            self.direction[number] =
                if self.current[number] > 0.0 { direction } else { direction.max(0.0) };
            norm += f64::from(kind.coarse_value) * self.direction[number].powi(2);
        }
        if norm * gap == 0.0 {
            self.step /= 2.0;
            return;
        }
        for ((multiplier, direction), kind) in
            self.current.iter_mut().zip(&self.direction).zip(&self.kinds.all)
        {
            let value = f64::from(kind.coarse_value);
            *multiplier =
                (*multiplier + self.step * gap / norm * value * direction).clamp(0.0, value);
        }
    }
}
