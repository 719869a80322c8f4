//! Fills one bin after another, and values the boxes that packed badly more in the next round
//! (sequential value correction, after Belov and Scheithauer).

use crate::budget::{Budget, Stop};
use crate::heuristic::{Layout, OrderSearch};
use crate::model::Task;
use crate::optimize::Best;
use crate::random::Random;

/// A bin is filled from at most this many of the waiting boxes.
const POOL: usize = 400;

pub(super) struct Refill {
    task: Task,
    worth: Vec<f64>,
    random: Random,
    rounds: usize,
}

impl Refill {
    pub fn new(task: &Task, seed: u64) -> Self {
        let worth = (0..task.len())
            .map(|index| task.share(index) * (1.0 + task.share(index).sqrt()))
            .collect();
        Self { task: task.clone(), worth, random: Random::new(seed), rounds: 0 }
    }

    pub fn round(&mut self, best: &Best, budget: &Budget) -> Result<(), Stop> {
        let mut waiting: Vec<usize> = (0..self.task.len()).collect();
        waiting.sort_by(|&a, &b| self.worth[b].total_cmp(&self.worth[a]));
        let mut bins = Vec::new();
        let mut packed = vec![false; waiting.len()];
        while !waiting.is_empty() {
            let bin = self.fill(&waiting, budget)?;
            bin.iter().for_each(|entry| packed[entry.0] = true);
            waiting.retain(|&index| !packed[index]);
            bins.push(bin);
        }
        self.rounds += 1;
        for bin in &bins {
            let filled: f64 = bin.iter().map(|entry| self.task.share(entry.0)).sum();
            for &(index, _) in bin {
                let share = self.task.share(index);
                let cost = share * (1.0 + 0.3 * share.sqrt()) / filled.max(0.5);
                let pull = 0.5 * self.random.fraction();
                self.worth[index] += pull * (cost - self.worth[index]);
            }
        }
        best.offer(bins.len() as u128, || bins);
        Ok(())
    }

    fn fill(&mut self, waiting: &[usize], budget: &Budget) -> Result<Layout, Stop> {
        // The pool must hold well over a bin's volume, however small the boxes.
        let mut volume = 0.0;
        let enough = waiting.iter().take_while(|&&index| {
            volume += self.task.share(index);
            volume < 3.0
        });
        let (front, rest) = waiting.split_at(enough.count().max(POOL / 2).min(waiting.len()));
        let pool: Vec<usize> = front
            .iter()
            .chain(rest.iter().step_by(rest.len().div_ceil(POOL / 2).max(1)))
            .copied()
            .collect();
        budget.spend((3_000 + 400 * pool.len() + 2 * waiting.len()) as u64)?;
        let worth = pool.iter().map(|&index| self.worth[index]).collect();
        let mut search = OrderSearch::new(&self.task.subset(&pool), worth, self.random.word());
        for _ in 0..=(5 * self.rounds).min(300) {
            if !search.is_complete() {
                search.improve(budget)?;
            }
        }
        Ok(search.best.into_iter().map(|(place, position)| (pool[place], position)).collect())
    }
}
