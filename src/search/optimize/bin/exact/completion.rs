//! Bin completion (Korf 2003): do so many bins of each type hold the boxes?
//!
//! Some bin holds the box of greatest dual value that is left. A branch chooses its type, and all else that it holds.
//! Under a dual cut, what the bins leave unused of their limits sums to the slack. So each bin must come close to
//! its limit. A state that has failed is kept as a no-good.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::pricing::candidates;
use super::tuning;
use crate::search::optimize::Best;
use crate::search::optimize::bin::columns::{ColumnPool, DualCut, PartialPacking};
use crate::search::optimize::fillings::{Fillings, FitOracle, Precision};
use crate::search::optimize::subsets::{Fit, restricted};
use crate::support::budget::Stop;
use crate::support::graph::Bits;

const PRECISION: Precision = Precision { tables: 2, bits: 8 };

/// How a branch has ended. Over the children of a node, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Completed {
    Refuted,
    /// The branch is refuted, but in part by a bin that was chosen further up. So it is no no-good.
    Misfit,
    Undecided,
    Packed,
}

pub(super) struct BinCompletion<'a, 'b, const W: usize> {
    pool: &'a ColumnPool,
    oracles: &'a mut [FitOracle<'b, W>],
    /// The tightest comes first.
    cuts: Vec<Rc<DualCut>>,
    /// The bins of each type that are still to be used.
    vector: Vec<usize>,
    /// The boxes of each kind that are still to be packed.
    left: Vec<usize>,
    /// The type of each bin so far, with the first copies of its kinds.
    bins: Vec<(usize, Bits<W>)>,
    /// The states of `vector` and `left` that are refuted, whatever the bins so far.
    no_goods: FxHashSet<Vec<usize>>,
    work: u64,
    deadline: u64,
    best: &'a Best,
}

impl<'a, 'b, const W: usize> BinCompletion<'a, 'b, W> {
    /// Decides a vector within some work. A packing goes to `best`.
    pub fn decide(
        pool: &'a ColumnPool,
        oracles: &'a mut [FitOracle<'b, W>],
        mut cuts: Vec<Rc<DualCut>>,
        vector: &[usize],
        work: u64,
        best: &'a Best,
    ) -> Result<Completed, Stop> {
        cuts.sort_by(|a, b| a.relative_room(vector).total_cmp(&b.relative_room(vector)));
        cuts.retain(|cut| cut.total > 0);
        cuts.truncate(tuning::CHECKED_CUTS);
        let deadline = oracles[0].decider.run.budget.spent().saturating_add(work);
        let mut search = Self {
            pool,
            oracles,
            cuts,
            vector: vector.to_vec(),
            left: pool.demands(),
            bins: Vec::new(),
            no_goods: FxHashSet::default(),
            work,
            deadline,
            best,
        };
        search.extend()
    }

    fn extend(&mut self) -> Result<Completed, Stop> {
        let run = &self.oracles[0].decider.run;
        run.count("assignments", 1);
        run.spend(300 + 20 * self.left.len() as u64)?;
        let slacks: Option<Vec<_>> =
            self.cuts.iter().map(|cut| cut.slack(&self.vector, &self.left)).collect();
        let state = [&self.vector[..], &self.left].concat();
        let Some(slacks) = slacks.filter(|_| !self.no_goods.contains(&state)) else {
            return Ok(Completed::Refuted);
        };
        let guide = self.cuts[0].clone();
        let mut kinds = Vec::from_iter((0..self.left.len()).filter(|&kind| self.left[kind] > 0));
        let Some(first) = (0..kinds.len()).rev().max_by_key(|&place| guide.duals[kinds[place]])
        else {
            return self.confirm();
        };
        kinds[..=first].rotate_right(1);
        let mut answer = Completed::Refuted;
        for bin in 0..self.vector.len() {
            if self.vector[bin] > 0 && self.pool.takes(bin, kinds[0]) && answer != Completed::Packed
            {
                let candidates = candidates(self.pool, bin, &kinds, &self.left, &guide.duals);
                let floor = guide.most[bin].saturating_sub(slacks[0]);
                let fillings =
                    Fillings::new(&self.oracles[bin], candidates, floor, true, PRECISION)?;
                answer = answer.max(self.fill(bin, fillings)?);
            }
        }
        if answer == Completed::Refuted
            && self.no_goods.len() * state.len() < tuning::MAX_REMEMBERED
        {
            self.no_goods.insert(state);
        }
        Ok(answer)
    }

    fn fill(&mut self, bin: usize, mut fillings: Fillings<W>) -> Result<Completed, Stop> {
        let mut answer = Completed::Refuted;
        while let Some(set) = fillings.next(&mut self.oracles[bin], self.deadline)? {
            // If another box fits in, it can move here from wherever it is. That set is listed too.
            if fillings.can_extend(&mut self.oracles[bin], set)? {
                continue;
            }
            set.for_each(|index| self.left[self.pool.kind_of[index]] -= 1);
            self.vector[bin] -= 1;
            self.bins.push((bin, set));
            answer = answer.max(self.extend()?);
            self.bins.pop();
            self.vector[bin] += 1;
            set.for_each(|index| self.left[self.pool.kind_of[index]] += 1);
            if answer == Completed::Packed {
                return Ok(answer);
            }
        }
        Ok(if fillings.is_done() { answer } else { Completed::Undecided })
    }

    /// Tests the bins of a full assignment. An undecided bin has counted as possible so far.
    fn confirm(&mut self) -> Result<Completed, Stop> {
        let mut packing = PartialPacking::new(self.pool, self.pool.stock());
        for &(bin, set) in &self.bins {
            match self.oracles[bin].test(set, self.work / 2)? {
                Fit::Yes(layout) => {
                    packing.repeat(&self.pool.add_if_room(bin, &restricted(&layout, set)), 1)
                }
                Fit::Unknown(_) => return Ok(Completed::Undecided),
                Fit::No => return Ok(Completed::Misfit),
            }
        }
        packing.offer_to(self.best);
        Ok(Completed::Packed)
    }
}
