//! The exact search: assigns boxes to one bin fewer than the best packing has.

use super::tuning;
use crate::model::{Method, Task, method};
use crate::search::bounds::{ScaledVolumes, unlifted};
use crate::search::optimize::subsets::{Fit, Subsets, restricted};
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::graph::Bits;

const ASSIGNMENTS: Method =
    method!("the search over assignments", TURNS, SIDE_CONSTRAINT, WEIGHTS, GUILLOTINE);

pub(super) struct Assignments<'a, const W: usize> {
    /// The task with the sizes that its packings are given in. The search itself may use lifted ones.
    task: &'a Task,
    decider: &'a Decider,
    best: &'a Best,
    subsets: Subsets<W>,
    /// The boxes' volumes under the scales that give most, and a bin's.
    volumes: Vec<Vec<u64>>,
    whole: u64,
    bins: Vec<Bits<W>>,
    work: u64,
    /// Whether this pass has met a full assignment that it could not decide.
    undecided: bool,
}

impl<'a, const W: usize> Assignments<'a, W> {
    pub fn new(
        task: &'a Task,
        lifted: &Task,
        decider: &'a Decider,
        best: &'a Best,
    ) -> Result<Self, Stop> {
        ASSIGNMENTS.admit(task)?;
        let relaxed = lifted.relaxed();
        let scaled = ScaledVolumes::new(&relaxed, if decider.presolves() { 20_000 } else { 0 });
        let mut volumes: Vec<Vec<u64>> = Vec::new();
        scaled.for_each(&decider.run.budget, &mut |_, scaled| volumes.push(scaled.to_vec()))?;
        volumes.extend(task.load().map(|load| load.parts_of(scaled.whole())));
        volumes[1..].sort_by_cached_key(|scaled| {
            std::cmp::Reverse(scaled.iter().map(|&volume| u128::from(volume)).sum::<u128>())
        });
        volumes.truncate(tuning::SCALES_PER_NODE);
        let subsets = Subsets::new(lifted, decider);
        Ok(Self {
            task,
            decider,
            best,
            subsets,
            volumes,
            whole: scaled.whole(),
            bins: Vec::new(),
            work: tuning::FIRST_WORK_PER_BIN,
            undecided: false,
        })
    }

    pub fn search(mut self) -> Result<(), Stop> {
        while !self.best.is_closed() {
            if self.best.is_feasible().is_none() {
                self.first_fit()?;
            }
            self.undecided = false;
            self.extend(Bits::below(self.task.len()))?;
            if !self.undecided {
                self.best.prove(self.best.to_beat());
            }
            self.work = self.work.saturating_mul(4);
        }
        Ok(())
    }

    fn allowed_bins(&self) -> usize {
        self.best.to_beat().saturating_sub(1).min(self.task.len() as u128) as usize
    }

    /// A first packing under a side constraint, which no heuristic knows.
    fn first_fit(&mut self) -> Result<(), Stop> {
        'boxes: for index in 0..self.task.len() {
            for bin in &mut self.bins {
                if let Fit::Yes(_) = self.subsets.test(bin.with(index), self.work)? {
                    bin.insert(index);
                    continue 'boxes;
                }
            }
            self.bins.push(Bits::single(index));
        }
        self.confirm()?;
        self.bins.clear();
        Ok(())
    }

    fn load(&self, scale: usize, set: Bits<W>) -> u128 {
        set.map(|index| u128::from(self.volumes[scale][index])).sum()
    }

    /// An undecided bin counts as possible until the assignment is full.
    fn may_fit(&mut self, set: Bits<W>) -> Result<bool, Stop> {
        Ok(self.load(0, set) <= self.whole.into() && self.subsets.may_extend(set, self.work / 4)?)
    }

    fn extend(&mut self, waiting: Bits<W>) -> Result<(), Stop> {
        self.decider.run.count("assignments", 1);
        self.decider.run.spend(200 + 20 * self.task.len() as u64)?;
        if self.bins.len() > self.allowed_bins() || self.best.is_closed() {
            return Ok(());
        }
        if waiting.is_empty() {
            return self.confirm();
        }
        // For each open bin, the waiting boxes that it might still take.
        let mut takes = vec![waiting; self.bins.len()];
        let mut chosen = 0;
        let mut fewest = usize::MAX;
        for index in waiting.take(tuning::LOOKAHEAD) {
            for (bin, takes) in takes.iter_mut().enumerate() {
                if !self.may_fit(self.bins[bin].with(index))? {
                    takes.remove(index);
                }
            }
            let choices = takes.iter().filter(|takes| takes.contains(index)).count();
            if choices < fewest {
                chosen = index;
                fewest = choices;
            }
            if choices == 0 {
                break;
            }
        }
        if self.too_little_room(waiting, &takes) {
            return Ok(());
        }
        for bin in (0..takes.len()).filter(|&bin| takes[bin].contains(chosen)) {
            self.bins[bin].insert(chosen);
            self.extend(waiting.without(chosen))?;
            self.bins[bin].remove(chosen);
        }
        // Empty bins are alike, so one of them is enough to try.
        self.bins.push(Bits::single(chosen));
        self.extend(waiting.without(chosen))?;
        self.bins.pop();
        Ok(())
    }

    /// Under any scale, an open bin gains no more than its room, nor than the boxes it might take.
    fn too_little_room(&self, waiting: Bits<W>, takes: &[Bits<W>]) -> bool {
        let whole = u128::from(self.whole);
        let empty = self.allowed_bins().saturating_sub(self.bins.len()) as u128 * whole;
        (0..self.volumes.len()).any(|scale| {
            let gain = |(&bin, &takes)| {
                whole.saturating_sub(self.load(scale, bin)).min(self.load(scale, takes))
            };
            self.load(scale, waiting) > empty + self.bins.iter().zip(takes).map(gain).sum::<u128>()
        })
    }

    fn confirm(&mut self) -> Result<(), Stop> {
        let mut layouts = Vec::new();
        for bin in self.bins.clone() {
            match self.subsets.test(bin, self.work)? {
                Fit::Yes(layout) => {
                    let true_size = |(index, placed)| (index, unlifted(self.task, index, &placed));
                    layouts.push(restricted(&layout, bin).into_iter().map(true_size).collect())
                }
                Fit::No => return Ok(()),
                Fit::Unknown(_) => {
                    self.undecided = true;
                    return Ok(());
                }
            }
        }
        self.best.offer(layouts.len() as u128, || layouts);
        Ok(())
    }
}
