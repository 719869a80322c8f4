//! Heuristic pricing: bins that weigh more than their price in the [set-covering program](super::program).

use super::patterns::Patterns;
use super::program::{Prices, Program, TOLERANCE};
use super::tuning;
use crate::search::heuristics::Refill;
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

impl Program<'_> {
    /// Adds the bins that the heuristic finds, until it fails so many times in a row or the program is good `enough`.
    pub fn generate(
        &mut self,
        max_failures: usize,
        enough: impl Fn(&Self) -> bool,
        random: &mut Random,
    ) -> Result<Prices, Stop> {
        let (mut prices, mut failures) = (self.settle()?, 0);
        let mut pricing = Pricing::new(self.patterns, random)?;
        while failures < max_failures && !enough(self) {
            let before = self.pivots();
            if pricing.add_bins((self, &prices), failures, random, self.budget)? {
                prices = self.settle()?;
            }
            failures = if self.pivots() > before { 0 } else { failures + 1 };
        }
        Ok(prices)
    }
}

struct Pricing {
    /// By type, where that search suits.
    searches: Vec<Refill>,
}

impl Pricing {
    fn new(patterns: &Patterns, random: &mut Random) -> Result<Self, Stop> {
        Ok(Self { searches: patterns.refills(|| patterns.kinds.clone(), || random.word())? })
    }

    /// Adds bins to the pool, with more effort after more `failures`. True if one of them improves the program.
    fn add_bins(
        &mut self,
        (program, prices): (&Program, &Prices),
        failures: usize,
        random: &mut Random,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let patterns = program.patterns;
        let types = (0..program.stock.len()).filter(|&bin| program.stock[bin] > 0);
        let mut gains = false;
        if !self.searches.is_empty() {
            for bin in types {
                gains |= self.vary_solution(bin, (program, prices), failures, random, budget)?;
            }
            return Ok(gains);
        }
        // A little noise tells equal bins apart, and a little for volume fills them up.
        let worth = Vec::from_iter(prices.weights.iter().enumerate().map(|(kind, weight)| {
            weight.max(0.0) * (1.0 + 0.02 * random.fraction()) + 0.002 * patterns.share(kind)
        }));
        let mut kinds = Vec::from_iter(
            (0..worth.len())
                .filter(|&kind| program.left[kind] > 0 && (failures == 0 || random.chance(0.8))),
        );
        kinds.sort_by(|&a, &b| worth[b].total_cmp(&worth[a]));
        let effort = (30 << failures.min(5), random.word());
        for bin in types {
            let layout = patterns.fill(bin, (&kinds, &program.left), &worth, effort, budget)?;
            gains |= program.gain(&patterns.record(bin, &layout, true), prices) > TOLERANCE;
        }
        Ok(gains)
    }

    /// The bins of the solution weigh just their price, so a small change to one often weighs more.
    fn vary_solution(
        &mut self,
        bin: usize,
        (program, prices): (&Program, &Prices),
        failures: usize,
        random: &mut Random,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (patterns, search) = (program.patterns, &mut self.searches[bin]);
        let kinds = 0..patterns.kinds.len();
        let copies = Vec::from_iter(
            kinds.clone().map(|kind| program.left[kind] * usize::from(patterns.takes(bin, kind))),
        );
        // A little for volume fills the bins up.
        let fill = tuning::WORTH_OF_VOLUME;
        search.offer(
            &copies,
            &Vec::from_iter(
                kinds.map(|kind| prices.weights[kind].max(0.0) + fill * patterns.share(kind)),
            ),
        );
        let mut starts = Vec::from_iter(
            program.solution().map(|used| used.0).filter(|pattern| pattern.bin_type == bin),
        );
        random.shuffle(&mut starts);
        let (tries, mut found) = (starts.len().max(1) * (1 + failures), 0);
        for attempt in 0..tries {
            starts
                .get(attempt % starts.len().max(1))
                .inspect(|start| search.start_from(&start.layout));
            let mut heaviest = (prices.bins[bin] + fill + TOLERANCE, None);
            for _ in 0..tuning::PRICING_STEPS << failures.min(5) {
                search.step(tuning::PRICING_TEMPERATURE, budget)?;
                if search.value() > heaviest.0 {
                    heaviest = (search.value(), Some(search.layout()));
                }
            }
            if let Some(layout) = heaviest.1 {
                budget.spend(300 * layout.len() as u64)?;
                found += usize::from(
                    program.gain(&patterns.record(bin, &layout, true), prices) > TOLERANCE,
                );
            }
            if found >= tuning::BINS_PER_PRICING {
                break;
            }
        }
        Ok(found > 0)
    }
}
