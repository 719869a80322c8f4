//! Ruin and recreate in cheaper bins than the best packing has: with one type, in one bin fewer.
//!
//! The boxes of the bins that go wait. A step repacks a bin or two together with them, and stays if
//! no worth is lost. A waiting box gains worth until it displaces others, so the boxes that are hard
//! to place go in first, and those left over become ever smaller.

use super::columns::ColumnPool;
use super::tuning;
use crate::model::BinType;
use crate::search::heuristics::{Effort, Layout, Refill, best_subset};
use crate::search::optimize::{Best, Decider, PackedBin};
use crate::support::budget::Stop;
use crate::support::random::Random;

pub(super) struct RuinAndRecreate<'a> {
    pool: &'a ColumnPool,
    decider: &'a Decider,
    pub bins: Vec<PackedBin>,
    pub waiting: Vec<usize>,
    /// The worth of each box.
    worth: Vec<f64>,
    /// A search for each type where refilling suits, with each box as a kind of its own.
    searches: Vec<Refill>,
    random: Random,
}

/// Empties the emptiest bin into the others, again and again. All bins have one type.
pub(super) fn improve(pool: &ColumnPool, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let task = &pool.task;
    let mut random = Random::new(decider.run.seed);
    while !best.is_closed() {
        let mut bins = best.bins();
        decider.run.spend(200 * task.len() as u64)?;
        let volume = |bin: &PackedBin| bin.boxes().map(|index| task.bulk(index)).sum::<f64>();
        let emptiest =
            (0..bins.len()).min_by(|&a, &b| volume(&bins[a]).total_cmp(&volume(&bins[b])));
        let Some(emptiest) = emptiest.filter(|_| bins.len() > 1) else { break };
        let waiting = bins.swap_remove(emptiest).boxes().collect();
        place_waiting(pool, bins, waiting, tuning::SWEEPS, random.word(), decider, best)?;
    }
    Ok(())
}

/// Tries for so many sweeps to get all boxes into `bins`, as long as those are cheaper than the best packing's.
pub(super) fn place_waiting(
    pool: &ColumnPool,
    bins: Vec<PackedBin>,
    waiting: Vec<usize>,
    sweeps: usize,
    seed: u64,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let shares = pool.kind_of.iter().map(|&kind| pool.share(kind));
    let worth = shares.map(|share| share * (1.0 + 0.3 * share.sqrt())).collect();
    let cost = pool.cost_of(&bins);
    let steps = sweeps * bins.len();
    let mut search = RuinAndRecreate::new(pool, bins, waiting, worth, seed, decider)?;
    for _ in 0..steps {
        // This also ends the search once it has placed all boxes, since it has then offered these bins.
        if best.objective() <= cost {
            break;
        }
        search.advance(best)?;
    }
    Ok(())
}

impl<'a> RuinAndRecreate<'a> {
    /// `worth` has an entry for each box.
    pub fn new(
        pool: &'a ColumnPool,
        bins: Vec<PackedBin>,
        waiting: Vec<usize>,
        worth: Vec<f64>,
        seed: u64,
        decider: &'a Decider,
    ) -> Result<Self, Stop> {
        let singly = || (0..pool.task.len()).map(|index| vec![index]).collect();
        let searches = pool.refills(singly, || seed)?;
        Ok(Self { pool, decider, bins, waiting, worth, searches, random: Random::new(seed) })
    }

    /// Takes a step, and offers the packing once no box waits.
    pub fn advance(&mut self, best: &Best) -> Result<(), Stop> {
        if !self.waiting.is_empty() {
            self.step()?;
        }
        let gain = 1.0 + tuning::WORTH_GROWTH / self.bins.len() as f64;
        self.waiting.iter().for_each(|&index| self.worth[index] *= gain);
        if self.waiting.is_empty() {
            let used = self.bins.iter().filter(|bin| !bin.layout.is_empty());
            self.pool.offer(used.cloned().collect(), best);
        }
        Ok(())
    }

    fn worth_of(&self, bin: &Layout) -> f64 {
        bin.iter().map(|&(index, _)| self.worth[index]).sum()
    }

    /// A factor for the work of a step. It is mostly 1, and each doubling is less than half as frequent.
    fn effort(&mut self) -> usize {
        1 << (0..8).take_while(|_| self.random.chance(0.4)).count()
    }

    /// Draws a bin. Among many bins, it takes the one of least worth in a draw of a few.
    fn poor_bin(&mut self) -> usize {
        let draws = (1 + self.bins.len() / 80).min(4);
        let drawn = Vec::from_iter((0..draws).map(|_| self.random.below(self.bins.len())));
        let worth = |&bin: &usize| self.worth_of(&self.bins[bin].layout);
        drawn.into_iter().min_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or(0)
    }

    fn step(&mut self) -> Result<(), Stop> {
        let first = self.poor_bin();
        if !self.searches.is_empty() && self.random.chance(tuning::REFILL_CHANCE) {
            return self.refill(first);
        }
        if self.random.chance(tuning::ENGINE_CHANCE) {
            return self.ask_engine(first);
        }

        let second = Some(self.random.below(self.bins.len()))
            .filter(|&other| other != first && self.random.chance(0.5));
        let ruined = Vec::from_iter([first].into_iter().chain(second));
        self.random.shuffle(&mut self.waiting);
        let offered = self.waiting.len().min(tuning::MAX_OFFERED);
        let mut boxes = Vec::from_iter(
            ruined
                .iter()
                .flat_map(|&bin| self.bins[bin].boxes())
                .chain(self.waiting[..offered].iter().copied()),
        );
        let steps = self.effort() * boxes.len();
        let mut made = Vec::new();
        for &place in &ruined {
            let bin_type = &self.pool.types[self.bins[place].bin_type];
            let choice =
                Vec::from_iter(boxes.iter().copied().filter(|&index| bin_type.takes[index]));
            let worth = choice
                .iter()
                .map(|&index| self.worth[index] * (1.0 + 0.1 * self.random.fraction()))
                .collect();
            let bin = best_subset(
                &bin_type.task,
                &choice,
                worth,
                Effort { steps, seed: self.random.word() },
                &self.decider.run.budget,
            )?;
            let packed = rustc_hash::FxHashSet::from_iter(bin.iter().map(|&(index, _)| index));
            boxes.retain(|index| !packed.contains(index));
            made.push(bin);
        }
        let before: f64 = ruined.iter().map(|&bin| self.worth_of(&self.bins[bin].layout)).sum();
        if made.iter().map(|bin| self.worth_of(bin)).sum::<f64>() >= before * (1.0 - 1e-12) {
            self.waiting.splice(..offered, boxes);
            ruined.into_iter().zip(made).for_each(|(place, bin)| self.replace(place, bin));
        }
        Ok(())
    }

    /// Changes a bin in place, with the waiting boxes on offer.
    fn refill(&mut self, place: usize) -> Result<(), Stop> {
        let steps = self.effort();
        let PackedBin { bin_type: bin, layout } = &self.bins[place];
        let budget = &self.decider.run.budget;
        let search = &mut self.searches[*bin];
        let mut copies = vec![0; self.worth.len()];
        let boxes = self.waiting.iter().copied().chain(layout.iter().map(|&(index, _)| index));
        boxes
            .clone()
            .for_each(|index| copies[index] = usize::from(self.pool.types[*bin].takes[index]));
        search.offer(&copies, &self.worth);
        search.start_from(layout);
        budget.spend(1_500 + 3 * copies.len() as u64)?;
        (0..steps).try_for_each(|_| search.step(tuning::REFILL_TEMPERATURE, budget))?;
        let changed = search.layout();
        if changed.len() == layout.len()
            && changed.iter().all(|(index, _)| !self.waiting.contains(index))
        {
            self.bins[place].layout = changed;
            return Ok(());
        }
        self.waiting =
            boxes.filter(|&index| changed.iter().all(|&(packed, _)| packed != index)).collect();
        self.replace(place, changed);
        Ok(())
    }

    fn replace(&mut self, place: usize, bin: Layout) {
        if !bin.is_empty() {
            self.pool.add_if_room(self.bins[place].bin_type, &bin);
        }
        self.bins[place].layout = bin;
    }

    /// The engine packs tighter than the greedy rule. It gets a bin with one box more, and perhaps a lesser one out.
    fn ask_engine(&mut self, place: usize) -> Result<(), Stop> {
        let BinType { task, takes, .. } = &self.pool.types[self.bins[place].bin_type];
        let entering = self.random.below(self.waiting.len());
        let mut boxes = Vec::from_iter(self.bins[place].boxes());
        self.decider.run.spend(200 + 20 * boxes.len() as u64)?;
        let lesser = Some(self.random.below(2 * boxes.len() + 1)).filter(|&at| {
            boxes
                .get(at)
                .is_some_and(|&index| self.worth[index] < self.worth[self.waiting[entering]])
        });
        let leaving = lesser.map(|at| boxes.swap_remove(at));
        boxes.push(self.waiting[entering]);
        if !takes[self.waiting[entering]]
            || boxes.iter().map(|&index| task.share(index)).sum::<f64>() > 1.0 + 1e-9
        {
            return Ok(());
        }
        boxes.sort_unstable();
        let work = tuning::ENGINE_WORK * (self.effort() * boxes.len().div_ceil(8)) as u64;
        if let Some(Some(packing)) = self.decider.attempt(&task.subset(&boxes), work)? {
            self.waiting.swap_remove(entering);
            self.waiting.extend(leaving);
            self.replace(place, boxes.into_iter().zip(packing.boxes).collect());
        }
        Ok(())
    }
}
