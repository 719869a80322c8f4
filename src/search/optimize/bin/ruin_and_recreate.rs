//! Ruin and recreate in cheaper bins than the best packing has: with one type, in one bin fewer.
//!
//! The boxes of the bins that go wait. A step repacks a bin or two together with them, and stays if
//! no worth is lost. A waiting box gains worth until it displaces others, so the boxes that are hard
//! to place go in first, and those left over become ever smaller.

use super::patterns::{Bin, Patterns};
use super::tuning;
use crate::model::BinType;
use crate::search::heuristics::{Layout, Refill, best_subset};
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

pub(super) struct RuinAndRecreate<'a> {
    patterns: &'a Patterns,
    decider: &'a Decider,
    pub bins: Vec<Bin>,
    pub waiting: Vec<usize>,
    /// By box.
    worth: Vec<f64>,
    /// Where that search suits: one for each type, with each box as a kind of its own.
    searches: Vec<Refill>,
    random: Random,
}

/// With one type of bin.
pub(super) fn improve(patterns: &Patterns, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let (task, mut random) = (&patterns.task, Random::new(decider.run.seed));
    while !best.is_closed() {
        let mut bins = best.bins();
        decider.run.spend(200 * task.len() as u64)?;
        let volume = |bin: &Bin| bin.1.iter().map(|entry| task.bulk(entry.0)).sum::<f64>();
        let emptiest =
            (0..bins.len()).min_by(|&a, &b| volume(&bins[a]).total_cmp(&volume(&bins[b])));
        let Some(emptiest) = emptiest.filter(|_| bins.len() > 1) else { break };
        let waiting = bins.swap_remove(emptiest).1.into_iter().map(|entry| entry.0).collect();
        place_waiting(patterns, (bins, waiting), (tuning::SWEEPS, random.word()), decider, best)?;
    }
    Ok(())
}

/// Tries for so many sweeps to get all boxes into `bins`, as long as those are cheaper than the best packing's.
pub(super) fn place_waiting(
    patterns: &Patterns,
    (bins, waiting): (Vec<Bin>, Vec<usize>),
    (sweeps, seed): (usize, u64),
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let worth = patterns.kind_of.iter().map(|&kind| patterns.share(kind));
    let worth = worth.map(|share| share * (1.0 + 0.3 * share.sqrt())).collect();
    let (cost, steps) = (patterns.cost_of(&bins), sweeps * bins.len());
    let mut search = RuinAndRecreate::new(patterns, (bins, waiting), worth, seed, decider)?;
    (0..steps).take_while(|_| best.objective() > cost).try_for_each(|_| search.advance(best))
}

impl<'a> RuinAndRecreate<'a> {
    /// `worth` is by box.
    pub fn new(
        patterns: &'a Patterns,
        (bins, waiting): (Vec<Bin>, Vec<usize>),
        worth: Vec<f64>,
        seed: u64,
        decider: &'a Decider,
    ) -> Result<Self, Stop> {
        let singly = || (0..patterns.task.len()).map(|index| vec![index]).collect();
        let searches = patterns.refills(singly, || seed)?;
        Ok(Self { patterns, decider, bins, waiting, worth, searches, random: Random::new(seed) })
    }

    /// Takes a step, and offers the packing once no box waits.
    pub fn advance(&mut self, best: &Best) -> Result<(), Stop> {
        if !self.waiting.is_empty() {
            self.step()?;
        }
        let gain = 1.0 + tuning::WORTH_GROWTH / self.bins.len() as f64;
        self.waiting.iter().for_each(|&index| self.worth[index] *= gain);
        if self.waiting.is_empty() {
            let used = self.bins.iter().filter(|bin| !bin.1.is_empty());
            self.patterns.offer(used.cloned().collect(), best);
        }
        Ok(())
    }

    fn worth_of(&self, bin: &Layout) -> f64 {
        bin.iter().map(|entry| self.worth[entry.0]).sum()
    }

    /// Mostly 1, and each doubling less than half as often.
    fn effort(&mut self) -> usize {
        1 << (0..8).take_while(|_| self.random.chance(0.4)).count()
    }

    /// Any bin; among many, the one of least worth in a draw of a few.
    fn poor_bin(&mut self) -> usize {
        let draws = (1 + self.bins.len() / 80).min(4);
        let drawn = Vec::from_iter((0..draws).map(|_| self.random.below(self.bins.len())));
        let worth = |&bin: &usize| self.worth_of(&self.bins[bin].1);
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
                .flat_map(|&bin| self.bins[bin].1.iter().map(|entry| entry.0))
                .chain(self.waiting[..offered].iter().copied()),
        );
        let (steps, mut made) = (self.effort() * boxes.len(), Vec::new());
        for &place in &ruined {
            let kind = &self.patterns.types[self.bins[place].0];
            let choice = Vec::from_iter(boxes.iter().copied().filter(|&index| kind.takes[index]));
            let worth = choice
                .iter()
                .map(|&index| self.worth[index] * (1.0 + 0.1 * self.random.fraction()))
                .collect();
            let bin = best_subset(
                &kind.task,
                &choice,
                worth,
                (steps, self.random.word()),
                &self.decider.run.budget,
            )?;
            let packed = rustc_hash::FxHashSet::from_iter(bin.iter().map(|entry| entry.0));
            boxes.retain(|index| !packed.contains(index));
            made.push(bin);
        }
        let before: f64 = ruined.iter().map(|&bin| self.worth_of(&self.bins[bin].1)).sum();
        if made.iter().map(|bin| self.worth_of(bin)).sum::<f64>() >= before * (1.0 - 1e-12) {
            self.waiting.splice(..offered, boxes);
            ruined.into_iter().zip(made).for_each(|(place, bin)| self.replace(place, bin));
        }
        Ok(())
    }

    /// Changes a bin in place, with the waiting boxes on offer.
    fn refill(&mut self, place: usize) -> Result<(), Stop> {
        let steps = self.effort();
        let ((bin, layout), budget) = (&self.bins[place], &self.decider.run.budget);
        let (search, mut copies) = (&mut self.searches[*bin], vec![0; self.worth.len()]);
        let boxes = self.waiting.iter().copied().chain(layout.iter().map(|entry| entry.0));
        boxes
            .clone()
            .for_each(|index| copies[index] = usize::from(self.patterns.types[*bin].takes[index]));
        search.offer(&copies, &self.worth);
        search.start_from(layout);
        budget.spend(1_500 + 3 * copies.len() as u64)?;
        (0..steps).try_for_each(|_| search.step(tuning::REFILL_TEMPERATURE, budget))?;
        let changed = search.layout();
        if changed.len() == layout.len()
            && changed.iter().all(|entry| !self.waiting.contains(&entry.0))
        {
            self.bins[place].1 = changed;
            return Ok(());
        }
        self.waiting =
            boxes.filter(|&index| changed.iter().all(|entry| entry.0 != index)).collect();
        self.replace(place, changed);
        Ok(())
    }

    fn replace(&mut self, place: usize, bin: Layout) {
        if !bin.is_empty() {
            self.patterns.record(self.bins[place].0, &bin, false);
        }
        self.bins[place].1 = bin;
    }

    /// The engine packs tighter than the greedy rule. It gets a bin with one box more, and perhaps a lesser one out.
    fn ask_engine(&mut self, place: usize) -> Result<(), Stop> {
        let BinType { task, takes, .. } = &self.patterns.types[self.bins[place].0];
        let entering = self.random.below(self.waiting.len());
        let mut boxes = Vec::from_iter(self.bins[place].1.iter().map(|entry| entry.0));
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
