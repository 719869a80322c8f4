//! Rules out each vector of bins that is cheaper than the optimum.
//!
//! Two methods take turns, with ever more work. The master program guesses a dual cut, and a tree does the exact
//! pricing: it confirms the cut or finds a new column. Bin completion (Korf 2003b) fills one bin after another.
//! Each state that it leaves in vain is a shortage, which is a no-good for the rest of the search.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::sets::Sets;
use super::tree::{End, Floor, Rest, Sought, Step, Tree};
use super::tuning;
use crate::model::Number;
use crate::model::error::Error;
use crate::proof::check::filling::{Filling, Profits, total};
use crate::proof::check::lemmas::{at_most, cheaper_vectors};
use crate::proof::refuting::{contradicted, declined};
use crate::search::optimize::CutGuesser;
use crate::support::budget::Stop;

pub(super) struct DualCut {
    pub profits: Rc<Profits>,
    pub most: Vec<u128>,
    pub trees: Vec<Vec<Step>>,
    /// Whether it rules out a vector by itself.
    pub is_final: bool,
}

pub(super) struct Shortage {
    pub bins: Vec<u64>,
    pub boxes: Vec<u64>,
    pub first: usize,
    pub trees: Vec<Vec<Step>>,
    pub is_final: bool,
}

#[derive(Default)]
pub(super) struct BinLemmas {
    pub dual_cuts: Vec<DualCut>,
    pub shortages: Vec<Shortage>,
}

pub(super) struct Bins {
    pub lemmas: BinLemmas,
    /// The copies of each kind.
    all: Vec<u64>,
    /// The key is a list of bins followed by one of boxes. Its shortage has no fewer bins and no more boxes.
    known: FxHashMap<Vec<u64>, usize>,
    /// The numbers that all shortages hold.
    stored: usize,
}

impl Bins {
    /// It starts with some limits as dual cuts, each with the bound at the root as its whole tree.
    pub fn new(sets: &Sets) -> Result<Self, Stop> {
        let mut bins = Self {
            lemmas: BinLemmas::default(),
            all: sets.kinds.counts(),
            known: FxHashMap::default(),
            stored: 0,
        };
        let mut choices = Vec::from_iter(sets.holders.iter().flat_map(|holder| {
            let limits = (0..holder.rooms.len())
                .filter(|&limit| limit < tuning::LIMITS_AS_CUTS || limit + 1 == holder.rooms.len());
            limits.map(|limit| {
                Vec::from_iter(holder.amounts.iter().map(|amounts| u128::from(amounts[limit])))
            })
        }));
        choices.sort_unstable();
        choices.dedup();
        for profits in
            choices.into_iter().map(|by_kind| Rc::new(Profits::new(by_kind, &sets.holders)))
        {
            let limits: usize = sets.holders.iter().map(|holder| holder.rooms.len()).sum();
            sets.decider.run.spend(tuning::WORK_PER_SIDE * (limits * bins.all.len()) as u64)?;
            let (most, trees) = (sets.holders.iter().enumerate())
                .map(|(bin, holder)| {
                    let root = Filling::empty(holder, profits.profitable(&bins.all));
                    let bounds = (0..holder.rooms.len())
                        .map(|limit| (profits.most(&root, bin, holder, limit), limit as u16));
                    let (most, limit) = bounds.min().unwrap_or_default();
                    (most, vec![Step::Bound { limit, cut: 0 }])
                })
                .unzip();
            bins.lemmas.dual_cuts.push(DualCut { profits, most, trees, is_final: false });
        }
        Ok(bins)
    }

    pub fn rule_out_cheaper(
        &mut self,
        optimum: Option<&Number>,
        sets: &mut Sets,
    ) -> Result<(), Stop> {
        let task = sets.task.clone();
        let types = sets.types.clone();
        let kinds = sets.kinds;
        let decider = sets.decider;
        CutGuesser::with(&task, &types, decider, |mut guesser| {
            let mut stopped = None;
            let listed = cheaper_vectors(kinds, optimum, &mut |vector| {
                self.rule_out(vector, &mut guesser, sets)
                    .map_err(|stop| Error::check(stopped.insert(stop)))
            });
            listed.map_err(|limit| stopped.unwrap_or_else(|| declined(limit)))
        })?
    }

    fn rule_out(
        &mut self,
        vector: &[u64],
        guesser: &mut CutGuesser,
        sets: &mut Sets,
    ) -> Result<(), Stop> {
        let mut work = tuning::FIRST_ROUND;
        let mut has_converged = false;
        let budget = &sets.decider.run.budget;
        while !self.is_cut_off(vector) {
            sets.most_work = work / tuning::TESTS_PER_ROUND;
            let deadline = budget.spent().saturating_add(work);
            has_converged = has_converged
                || self.generate_cut(
                    vector,
                    deadline,
                    work == tuning::FIRST_ROUND,
                    guesser,
                    sets,
                )?;
            if self.is_cut_off(vector) {
                break;
            }
            sets.deadline = budget.spent().saturating_add(work);
            // Boxes with no dual value multiply the fillings, and are seldom what does not fit.
            let profitable = self.lemmas.dual_cuts[self.tightest(vector, &self.all)[0]]
                .profits
                .profitable(&self.all);
            let found = match self.shortage(vector, profitable, sets)? {
                Err(End::Fits) => self.shortage(vector, self.all.clone(), sets)?,
                found => found,
            };
            match found {
                Ok(number) => {
                    self.lemmas.shortages[number].is_final = true;
                    break;
                }
                Err(End::Fits) => return Err(contradicted()),
                Err(_) => work = work.saturating_mul(tuning::ROUND_GROWTH),
            }
        }
        budget.spend((200 + self.lemmas.dual_cuts.len() * self.all.len()) as u64)
    }

    fn is_cut_off(&mut self, vector: &[u64]) -> bool {
        let falls_short =
            |cut: &&mut DualCut| total(&cut.profits.by_kind, &self.all) > total(&cut.most, vector);
        let found =
            self.lemmas.dual_cuts.iter_mut().filter(falls_short).max_by_key(|cut| cut.is_final);
        found.map(|cut| cut.is_final = true).is_some()
    }

    /// Generates columns until the deadline. Says whether the master program has no more to give.
    fn generate_cut(
        &mut self,
        vector: &[u64],
        deadline: u64,
        only_refuting: bool,
        guesser: &mut CutGuesser,
        sets: &mut Sets,
    ) -> Result<bool, Stop> {
        let counts = Vec::from_iter(vector.iter().map(|&count| count as usize));
        loop {
            let Some(guess) = guesser.guess(&counts, only_refuting)? else { return Ok(true) };
            if only_refuting && !guess.refutes {
                return Ok(false);
            }
            let mut by_kind = vec![0; self.all.len()];
            sets.kind_of
                .iter()
                .zip(guess.duals_by_box)
                .for_each(|(&kind, dual)| by_kind[kind] = dual);
            let profits = Rc::new(Profits::new(by_kind, &sets.holders));
            let mut cut = DualCut { profits, most: Vec::new(), trees: Vec::new(), is_final: false };
            let mut has_found = false;
            for (bin, most) in guess.most.into_iter().enumerate() {
                let root = Filling::empty(&sets.holders[bin], cut.profits.profitable(&self.all));
                let floor = Floor { cut: 0, profits: cut.profits.clone(), least: most + 1 };
                let mut tree = Tree::new(bin, vec![floor], &root, sets);
                let mut found = Vec::new();
                sets.deadline = deadline;
                let end = tree.explore(root, sets, &mut Sought::MostProfitable(&mut found))?;
                found.iter().for_each(|layout| guesser.add(bin, layout));
                has_found |= !found.is_empty();
                if !matches!(end, End::Late) && tree.is_complete() {
                    cut.most.push(tree.floors[0].least - 1);
                    cut.trees.push(tree.steps);
                }
            }
            let is_confirmed = cut.trees.len() == vector.len();
            if is_confirmed
                && (!has_found || total(&cut.profits.by_kind, &self.all) > total(&cut.most, vector))
            {
                self.lemmas.dual_cuts.push(cut);
                return Ok(true);
            } else if !has_found {
                return Ok(false);
            }
        }
    }

    /// The dual cuts under which the bins have least room to spare.
    fn tightest(&self, bins: &[u64], boxes: &[u64]) -> Vec<usize> {
        let mut numbers = Vec::from_iter(0..self.lemmas.dual_cuts.len());
        numbers.sort_by_cached_key(|&number| {
            let DualCut { profits, most, .. } = &self.lemmas.dual_cuts[number];
            ((1.0 + total(most, bins) as f64) / total(&profits.by_kind, boxes) as f64).to_bits()
        });
        numbers.truncate(tuning::FLOORS_PER_TREE);
        numbers
    }

    /// Looks up a shortage for these boxes, or for one fewer.
    fn find(&mut self, bins: &[u64], boxes: &[u64]) -> Option<usize> {
        let mut key = [bins, boxes].concat();
        let mut without = |place: usize| {
            key[place] = key[place].checked_sub(1)?;
            let found = self.known.get(&key).copied();
            key[place] += 1;
            found
        };
        let found = self
            .known
            .get(&[bins, boxes].concat())
            .copied()
            .or_else(|| (bins.len()..bins.len() + boxes.len()).find_map(&mut without))?;
        self.stored += key.len();
        self.known.insert(key, found);
        Some(found)
    }

    fn shortage(
        &mut self,
        bins: &[u64],
        boxes: Vec<u64>,
        sets: &mut Sets,
    ) -> Result<Result<usize, End>, Stop> {
        sets.decider.run.spend(
            (2_000 + boxes.len() * (boxes.len() + 200 + self.lemmas.dual_cuts.len())) as u64,
        )?;
        if self.stored > tuning::MAX_STEPS {
            return Err(Stop::Declined("the shortages are past their limit of memory".into()));
        } else if let Some(known) = self.find(bins, &boxes) {
            return Ok(Ok(known));
        }
        let dual_cuts = &self.lemmas.dual_cuts;
        let tightest = self.tightest(bins, &boxes);
        let types = Vec::from_iter((0..bins.len()).filter(|&bin| bins[bin] > 0));
        let urgency = |&kind: &usize| {
            let fits_nowhere = types.iter().all(|&bin| sets.holders[bin].shapes[kind].is_empty());
            (fits_nowhere, dual_cuts[tightest[0]].profits.by_kind[kind])
        };
        let Some(first) =
            (0..boxes.len()).rev().filter(|&kind| boxes[kind] > 0).max_by_key(urgency)
        else {
            return Ok(Err(End::Fits));
        };
        let mut trees = vec![Vec::new(); bins.len()];
        for bin in types {
            let holder = &sets.holders[bin];
            let Some(root) = Filling::empty(holder, boxes.clone()).with(holder, first) else {
                continue;
            };
            let mut others = bins.to_vec();
            others[bin] -= 1;
            let floor = |&cut: &usize| {
                let DualCut { profits, most, .. } = &self.lemmas.dual_cuts[cut];
                Floor {
                    cut,
                    profits: profits.clone(),
                    least: total(&profits.by_kind, &boxes).saturating_sub(total(most, &others)),
                }
            };
            let mut tree = Tree::new(bin, tightest.iter().map(floor).collect(), &root, sets);
            let mut rest = OtherBins { search: self, bins: &others, boxes: &boxes, last: None };
            match tree.explore(root, sets, &mut Sought::Completing(&mut rest))? {
                End::Done | End::Misfit(_) => trees[bin] = tree.steps,
                end => return Ok(Err(end)),
            }
        }
        self.stored += 2 * boxes.len() + trees.iter().map(Vec::len).sum::<usize>();
        self.known.insert([bins, &boxes].concat(), self.lemmas.shortages.len());
        self.lemmas.shortages.push(Shortage {
            bins: bins.to_vec(),
            boxes,
            first,
            trees,
            is_final: false,
        });
        Ok(Ok(self.lemmas.shortages.len() - 1))
    }
}

/// The bins that are left while one is filled from `boxes`.
struct OtherBins<'a> {
    search: &'a mut Bins,
    bins: &'a [u64],
    boxes: &'a [u64],
    /// The shortage of the last filling, which also serves all its subsets.
    last: Option<usize>,
}

impl Rest for OtherBins<'_> {
    fn known(&mut self, node: &Filling) -> Option<usize> {
        self.last.filter(|&last| {
            at_most(&self.search.lemmas.shortages[last].boxes, &node.least_left(self.boxes))
        })
    }

    fn shortage(&mut self, node: &Filling, sets: &mut Sets) -> Result<Result<usize, End>, Stop> {
        let found = self.search.shortage(self.bins, node.least_left(self.boxes), sets)?;
        self.last = found.as_ref().ok().copied().or(self.last);
        Ok(found)
    }
}
