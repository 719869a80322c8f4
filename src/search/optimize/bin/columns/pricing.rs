//! Pricing: the search for columns with a negative reduced cost.

use super::master::{Duals, MasterLp, TOLERANCE};
use super::pool::ColumnPool;
use super::tuning;
use crate::search::heuristics::{Effort, Layout, Refill};
use crate::search::optimize::Decider;
use crate::search::optimize::knapsack::more_valuable_than;
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

impl MasterLp<'_> {
    /// Adds the columns that a heuristic finds, until it fails so many times in a row or the program is good `enough`.
    pub fn generate_columns(
        &mut self,
        max_failures: usize,
        enough: impl Fn(&Self) -> bool,
        random: &mut Random,
    ) -> Result<Duals, Stop> {
        let mut duals = self.solve()?;
        let mut failures = 0;
        let mut refills = self.pool.refills(|| self.pool.kinds.clone(), || random.word())?;
        while failures < max_failures && !enough(self) {
            let before = self.pivots();
            let mut has_improving = false;
            if refills.is_empty() {
                has_improving = self.price_greedily(&duals, failures, random)?;
            }
            for (bin, refill) in refills.iter_mut().enumerate() {
                if self.stock[bin] > 0 {
                    has_improving |= self.vary_solution(bin, refill, &duals, failures, random)?;
                }
            }
            if has_improving {
                duals = self.solve()?;
            }
            failures = if self.pivots() > before { 0 } else { failures + 1 };
        }
        Ok(duals)
    }

    /// Fills a bin of each type, with more effort after more `failures`. Says whether one is improving.
    fn price_greedily(
        &self,
        duals: &Duals,
        failures: usize,
        random: &mut Random,
    ) -> Result<bool, Stop> {
        // A little noise tells equal bins apart, and a little for volume fills them up.
        let worth = Vec::from_iter(duals.of_kinds.iter().enumerate().map(|(kind, dual)| {
            dual.max(0.0) * (1.0 + 0.02 * random.fraction()) + 0.002 * self.pool.share(kind)
        }));
        let is_offered =
            |&kind: &usize| self.left[kind] > 0 && (failures == 0 || random.chance(0.8));
        let mut kinds = Vec::from_iter((0..worth.len()).filter(is_offered));
        kinds.sort_by(|&a, &b| worth[b].total_cmp(&worth[a]));
        let effort = Effort { steps: 30 << failures.min(5), seed: random.word() };
        let mut has_improving = false;
        for bin in (0..self.stock.len()).filter(|&bin| self.stock[bin] > 0) {
            let layout = self.pool.fill(bin, &kinds, &self.left, &worth, effort, self.budget)?;
            has_improving |= self.is_improving(&self.pool.add(bin, &layout), duals);
        }
        Ok(has_improving)
    }

    /// The columns of the solution have a reduced cost of 0, so a small change to one is often improving.
    fn vary_solution(
        &self,
        bin: usize,
        refill: &mut Refill,
        duals: &Duals,
        failures: usize,
        random: &mut Random,
    ) -> Result<bool, Stop> {
        let pool = self.pool;
        let kinds = 0..pool.kinds.len();
        let copies = kinds.clone().map(|kind| self.left[kind] * usize::from(pool.takes(bin, kind)));
        // A little for volume fills the bins up.
        let worth = kinds
            .map(|kind| duals.of_kinds[kind].max(0.0) + tuning::WORTH_OF_VOLUME * pool.share(kind));
        refill.offer(&Vec::from_iter(copies), &Vec::from_iter(worth));
        let used = self.solution().map(|(pattern, _)| pattern);
        let mut starts = Vec::from_iter(used.filter(|pattern| pattern.bin_type == bin));
        random.shuffle(&mut starts);
        let floor = duals.bin_prices[bin] + tuning::WORTH_OF_VOLUME + TOLERANCE;
        let steps = tuning::PRICING_STEPS << failures.min(5);
        let mut found = 0;
        for attempt in 0..starts.len().max(1) * (1 + failures) {
            if let Some(start) = starts.get(attempt % starts.len().max(1)) {
                refill.start_from(&start.layout);
            }
            let beats = |value, best| value > best;
            if let Some(layout) = best_of_steps(refill, steps, floor, beats, self.budget)? {
                found += usize::from(self.is_improving(&pool.add(bin, &layout), duals));
            }
            if found >= tuning::COLUMNS_PER_PRICING {
                break;
            }
        }
        Ok(found > 0)
    }
}

/// Anneals for some steps. Returns the last bin whose value `beats` the best before it, which starts as `floor`.
pub(super) fn best_of_steps(
    refill: &mut Refill,
    steps: usize,
    floor: f64,
    beats: impl Fn(f64, f64) -> bool,
    budget: &Budget,
) -> Result<Option<Layout>, Stop> {
    let mut best_value = floor;
    let mut best = None;
    for _ in 0..steps {
        refill.step(tuning::PRICING_TEMPERATURE, budget)?;
        if beats(refill.value(), best_value) {
            best_value = refill.value();
            best = Some(refill.layout());
        }
    }
    if let Some(layout) = &best {
        budget.spend(300 * layout.len() as u64)?;
    }
    Ok(best)
}

/// Exact pricing: asks the knapsack for a bin of a type whose dual values exceed `limit`, and adds it to the pool.
/// False means that there is none.
pub(crate) fn price_by_knapsack(
    pool: &ColumnPool,
    bin: usize,
    duals: &[u128],
    limit: u128,
    decider: &Decider,
) -> Result<bool, Stop> {
    let valuable = Vec::from_iter((0..duals.len()).filter(|&kind| duals[kind] > 0));
    let mut boxes = pool.candidates(bin, &valuable, &pool.demands());
    boxes.sort_unstable();
    let values = Vec::from_iter(boxes.iter().map(|&index| duals[pool.kind_of[index]]));
    decider.run.count("pricings", 1);
    let task = pool.types[bin].task.subset(&boxes);
    let Some(layout) = more_valuable_than(limit, &task, &values, decider)? else {
        return Ok(false);
    };
    let layout = layout.into_iter().map(|(place, placed)| (boxes[place], placed)).collect();
    pool.add(bin, &layout);
    Ok(true)
}
