//! Fills one bin after another, and values the boxes that packed badly more in the next round
//! (sequential value correction, Belov and Scheithauer 2007). A bin is repeated while its kinds last.
//! Of several types, it takes the one that holds most worth for its cost.

use std::rc::Rc;

use super::columns::{ColumnPool, PartialPacking, Pattern};
use super::tuning;
use crate::search::heuristics::Effort;
use crate::search::optimize::Best;
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

pub(super) struct ValueCorrection {
    pool: Rc<ColumnPool>,
    /// The worth of a box of each kind.
    worth: Vec<f64>,
    random: Random,
    rounds: usize,
}

impl ValueCorrection {
    pub fn new(pool: &Rc<ColumnPool>, seed: u64) -> Self {
        let worth = (0..pool.kinds.len())
            .map(|kind| pool.share(kind))
            .map(|share| share * (1.0 + share.sqrt()))
            .collect();
        Self { pool: pool.clone(), worth, random: Random::new(seed), rounds: 0 }
    }

    pub fn round(&mut self, best: &Best, budget: &Budget) -> Result<(), Stop> {
        let pool = &*self.pool;
        let kinds = pool.kinds.len();
        let mut packing = PartialPacking::new(pool, pool.stock());
        let mut waiting = Vec::from_iter(0..kinds);
        waiting.sort_by(|&a, &b| self.worth[b].total_cmp(&self.worth[a]));
        // For each kind, this is the share of a bin that one copy has cost on average.
        let mut costs = vec![0.0; kinds];
        let price = |bin: usize| pool.cost(bin).max(tuning::LEAST_PRICE);
        while !waiting.is_empty() {
            let effort = Effort { steps: (5 * self.rounds).min(300), seed: self.random.word() };
            let mut filled = Vec::new();
            for bin in (0..pool.types.len()).filter(|&bin| packing.stock[bin] > 0) {
                let layout =
                    pool.fill(bin, &waiting, &packing.left, &self.worth, effort, budget)?;
                filled.extend((!layout.is_empty()).then(|| pool.add_if_room(bin, &layout)));
            }
            let merit = |pattern: &Pattern| {
                pattern.layout.iter().map(|&(kind, _)| self.worth[kind]).sum::<f64>()
                    / price(pattern.bin_type)
            };
            let Some(pattern) = filled.into_iter().max_by(|a, b| merit(a).total_cmp(&merit(b)))
            else {
                // The stock has run out, so these must come earlier.
                for &kind in &waiting {
                    costs[kind] = (2.0 * self.worth[kind]).min(tuning::MOST_WORTH);
                }
                break;
            };
            let bin = pattern.bin_type;
            let repeats = pattern.counts.iter().map(|&(kind, copies)| packing.left[kind] / copies);
            let times = repeats.fold(packing.stock[bin], usize::min);
            let filled: f64 = pattern.layout.iter().map(|&(kind, _)| pool.share(kind)).sum();
            for &(kind, copies) in &pattern.counts {
                let share = pool.share(kind);
                let part = (times * copies) as f64 / pool.kinds[kind].len() as f64;
                costs[kind] += price(bin) * part * share * (1.0 + 0.3 * share.sqrt())
                    / filled.max(0.5 * pool.room(bin));
            }
            budget.spend((40 * times * pattern.layout.len()) as u64)?;
            packing.repeat(&pattern, times);
            waiting.retain(|&kind| packing.left[kind] > 0);
        }
        self.rounds += 1;
        for (worth, cost) in self.worth.iter_mut().zip(costs) {
            *worth += 0.5 * self.random.fraction() * (cost - *worth);
        }
        packing.offer_to(best);
        budget.spend(10 * kinds as u64)
    }

    pub fn repeat(mut self, best: &Best, budget: &Budget) -> Result<(), Stop> {
        while !best.is_closed() {
            self.round(best, budget)?;
        }
        Ok(())
    }
}
