//! The master program for one type of bin, smoothed by an entropy term so that it needs no pivots.
//!
//! At a temperature `t`, a column of reduced cost `r` is used `exp(-r / t)` times. The duals are balanced kind by
//! kind, until the columns hold each kind as often as it is wanted. That is iterative scaling (Darroch and Ratcliff
//! 1972). As `t` falls, the duals approach those of the [plain program](super::master). They move smoothly, so
//! that pricing does not chase them. Nothing is proved from them.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::pool::{ColumnPool, Pattern};
use super::pricing::best_of_steps;
use super::tuning;
use crate::search::heuristics::Refill;
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

#[derive(Clone)]
pub(crate) struct SmoothedMaster<'a> {
    pool: &'a ColumnPool,
    /// The copies of each kind that are to be covered.
    pub left: Vec<usize>,
    /// The dual value of each kind.
    pub duals: Vec<f64>,
    temperature: f64,
    /// The rounds of cooling so far.
    rounds: usize,
    /// The columns from which the core is chosen.
    reserve: Vec<Rc<Pattern>>,
    /// The columns whose reduced cost is low enough for them to be used.
    core: Vec<Rc<Pattern>>,
    /// How often each of them is used.
    usages: Vec<f64>,
    /// Each kind lists the places of its columns in the core, once for each copy that they have.
    places: Vec<Vec<u32>>,
    /// The most copies of each kind in one column.
    most_copies: Vec<usize>,
    budget: &'a Budget,
}

impl<'a> SmoothedMaster<'a> {
    /// The program after its first rounds, which fill the pool with good patterns, and the search that prices it.
    pub fn solved(
        pool: &'a ColumnPool,
        random: &mut Random,
        budget: &'a Budget,
    ) -> Result<(Self, Refill), Stop> {
        let kinds = pool.kinds.len();
        let mut search = Refill::for_bin(&pool.types[0].task, pool.kinds.clone(), random.word())?;
        let mut master = Self {
            pool,
            left: pool.demands(),
            duals: (0..kinds).map(|kind| pool.share(kind)).collect(),
            temperature: tuning::FIRST_TEMPERATURE,
            rounds: 0,
            reserve: Vec::new(),
            core: Vec::new(),
            usages: Vec::new(),
            places: vec![Vec::new(); kinds],
            most_copies: vec![1; kinds],
            budget,
        };
        master.cool(tuning::FIRST_ROUNDS, &mut search, random)?;
        Ok((master, search))
    }

    /// Whether it is of use: in two to four dimensions, for few copies and not too many boxes in a bin.
    pub fn suits(pool: &ColumnPool) -> bool {
        matches!(&pool.types[..], [only] if !only.takes.contains(&false))
            && Refill::takes(&pool.task)
            && !pool.has_many_copies()
            && pool.kinds.len() <= tuning::MAX_SMOOTHED_KINDS
            && pool.task.len() as f64 <= tuning::MOST_PER_BIN * pool.total_share()
    }

    /// The number of kinds that are still to be covered.
    pub fn rows(&self) -> usize {
        self.left.iter().filter(|&&copies| copies > 0).count()
    }

    /// The patterns of the solution, with how often each is taken.
    pub fn solution(&self) -> impl Iterator<Item = (&Rc<Pattern>, f64)> {
        self.core.iter().zip(self.usages.iter().copied())
    }

    /// The kinds of a pattern that are still to be covered, with their copies.
    fn counts(&self, pattern: &Pattern) -> impl Iterator<Item = (usize, usize)> {
        let wanted = |&(kind, copies): &(usize, usize)| (kind, copies.min(self.left[kind]));
        pattern.counts.iter().map(wanted).filter(|&(_, copies)| copies > 0)
    }

    fn dual_value(&self, pattern: &Pattern) -> f64 {
        pattern.dual_value(&self.duals, &self.left)
    }

    /// The bins that the solution takes.
    pub fn value(&self) -> f64 {
        self.usages.iter().sum()
    }

    /// Cools down for so many rounds, with the patterns that all searches have found.
    ///
    /// Small boxes with a dual value near 0 leave the program for good. They go into the gaps of almost any
    /// packing, and with them on offer each step of pricing takes several times as long.
    pub fn cool(
        &mut self,
        rounds: usize,
        search: &mut Refill,
        random: &mut Random,
    ) -> Result<(), Stop> {
        for _ in 0..rounds {
            self.temperature = (self.temperature * tuning::COOLING).max(tuning::LAST_TEMPERATURE);
            if tuning::ROUNDS_OF_LEAVING.contains(&self.rounds) {
                for kind in 0..self.left.len() {
                    if self.duals[kind] < tuning::SMALL_DUAL
                        && self.pool.share(kind) < tuning::SMALL_SHARE
                    {
                        self.left[kind] = 0;
                        self.duals[kind] = 0.0;
                    }
                }
            }
            self.rounds += 1;
            self.reserve.clone_from(&self.pool.columns.borrow());
            self.improve(search, self.left.len(), random)?;
        }
        Ok(())
    }

    /// Chooses a core, balances it, adds the bins of so many `tries` of the heuristic, and balances again.
    pub fn improve(
        &mut self,
        search: &mut Refill,
        tries: usize,
        random: &mut Random,
    ) -> Result<(), Stop> {
        self.choose_core()?;
        self.balance()?;
        self.price(search, tries, random)?;
        self.balance()
    }

    /// The patterns in use stay, since without them the duals would swing. Each kind adds its best.
    fn choose_core(&mut self) -> Result<(), Stop> {
        let offered = self.reserve.len();
        let reserve = std::mem::take(&mut self.reserve).into_iter();
        let priced = reserve.map(|pattern| (self.dual_value(&pattern), pattern));
        let mut priced =
            Vec::from_iter(priced.filter(|&(value, _)| value > tuning::LEAST_RESERVE_VALUE));
        priced.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let least = 1.0 - tuning::CORE_WIDTH * self.temperature;
        let used = self.solution().filter(|&(_, usage)| usage > tuning::LEAST_USAGE);
        let used = Vec::from_iter(used.map(|(pattern, _)| pattern.clone()));
        self.core.clear();
        self.usages.clear();
        self.places.iter_mut().for_each(Vec::clear);
        self.most_copies.fill(1);

        // Patterns that differ only in boxes that are gone count once.
        let mut known = FxHashSet::default();
        let best =
            priced.iter().take_while(|&&(value, _)| value > least).map(|(_, pattern)| pattern);
        for (rank, pattern) in used.iter().chain(best).enumerate() {
            let most = if rank < used.len() { usize::MAX } else { tuning::CORE_PER_KIND };
            if self.counts(pattern).any(|(kind, _)| self.places[kind].len() < most)
                && known.insert(Vec::from_iter(self.counts(pattern)))
            {
                self.add(pattern.clone());
            }
        }
        for kind in 0..self.left.len() {
            if self.left[kind] > 0 && self.places[kind].is_empty() {
                self.pool.alone(kind).for_each(|pattern| self.add(pattern));
            }
        }
        self.reserve = priced.into_iter().map(|(_, pattern)| pattern).collect();
        self.budget.spend((60 * offered + 150 * self.reserve.len() + 300 * self.core.len()) as u64)
    }

    fn add(&mut self, pattern: Rc<Pattern>) {
        for &(kind, copies) in &pattern.counts {
            let copies = copies.min(self.left[kind]);
            self.places[kind].extend(std::iter::repeat_n(self.core.len() as u32, copies));
            self.most_copies[kind] = self.most_copies[kind].max(copies);
        }
        let exponent = (self.dual_value(&pattern) - 1.0) / self.temperature;
        self.usages.push(libm::exp(exponent.clamp(-200.0, 200.0)));
        self.core.push(pattern);
    }

    fn balance(&mut self) -> Result<(), Stop> {
        let work = 3 * self.places.iter().map(Vec::len).sum::<usize>() + 60 * self.rows();
        for _ in 0..tuning::BALANCING_SWEEPS {
            self.budget.spend(work as u64)?;
            for (kind, places) in self.places.iter().enumerate() {
                if places.is_empty() {
                    continue;
                }
                let covered: f64 = places.iter().map(|&at| self.usages[at as usize]).sum();
                let missing = libm::log(self.left[kind] as f64 / covered.max(1e-200));
                let step = (missing / self.most_copies[kind] as f64).min(tuning::LONGEST_STEP);
                // A box may be covered too often, so no dual value falls below 0.
                let step = step.max(-self.duals[kind] / self.temperature);
                self.duals[kind] += step * self.temperature;
                let factor = libm::exp(step);
                places.iter().for_each(|&at| self.usages[at as usize] *= factor);
            }
        }
        Ok(())
    }

    /// Each try changes a pattern that is drawn by its usage, with a sample of the other kinds on offer.
    fn price(
        &mut self,
        search: &mut Refill,
        tries: usize,
        random: &mut Random,
    ) -> Result<(), Stop> {
        let pool = self.pool;
        let kinds = self.left.len();
        let worth = |kind: usize| self.duals[kind] + tuning::WORTH_OF_VOLUME * pool.share(kind);
        let worth = Vec::from_iter((0..kinds).map(worth));
        let chance = tuning::SAMPLED_KINDS / self.rows() as f64;
        let sums = Vec::from_iter(self.usages.iter().scan(0.0, |sum, usage| {
            *sum += usage;
            Some(*sum)
        }));
        let Some(&total) = sums.last() else { return Ok(()) };
        for _ in 0..tries {
            let drawn = total * random.fraction();
            let start = &self.core[sums.partition_point(|&sum| sum < drawn)];
            let sample = self.left.iter().map(|&left| left * usize::from(random.chance(chance)));
            let mut copies = Vec::from_iter(sample);
            start.counts.iter().for_each(|&(kind, _)| copies[kind] = self.left[kind]);
            search.offer(&copies, &worth);
            search.start_from(&start.layout);
            self.budget.spend(3_000 + 15 * kinds as u64)?;

            let before = search.value();
            let beats =
                |value: f64, best: f64| value > best + 1e-9 && (value - before).abs() > 1e-9;
            let floor = 1.0 - tuning::PRICING_WIDTH * self.temperature;
            let found = best_of_steps(search, tuning::STEPS_PER_TRY, floor, beats, self.budget)?;
            if let Some(pattern) = found.map(|layout| pool.pattern_of(0, &layout))
                && pool.insert(&pattern)
            {
                self.reserve.push(pattern.clone());
                self.add(pattern);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Task;

    /// Any two of five slabs share a bin and no three do, so half of each of five pairs is best.
    #[test]
    fn it_finds_the_fractional_optimum_and_its_duals() {
        let task = Task::new(vec![100; 3], (40..45).map(|side| [side, 100, 100]));
        let budget = Budget::unlimited();
        let mut random = Random::new(1);
        let pool = ColumnPool::of_one_type(&task, &budget).unwrap();
        let (master, _) = SmoothedMaster::solved(&pool, &mut random, &budget).unwrap();
        assert!((master.value() - 2.5).abs() < 0.01, "{}", master.value());
        assert!(master.duals.iter().all(|dual| (dual - 0.5).abs() < 0.02));
    }
}
