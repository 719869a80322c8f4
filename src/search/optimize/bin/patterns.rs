//! Packed bins by the kinds of their boxes, so that many copies cost no more than one.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::tuning;
use crate::model::{BinType, Method, Placed, Task, method};
use crate::search::heuristics::{Layout, Refill, best_subset};
use crate::search::optimize::Best;
use crate::support::budget::{Budget, Stop};

const PATTERNS: Method = method!("packing by patterns", TURNS, WEIGHTS, GUILLOTINE);

/// A type, and the boxes in one container of it.
pub(super) type Bin = (usize, Layout);
/// Each kind in a bin, rising, with its copies.
type Counts = Vec<(usize, usize)>;

/// One bin. Its layout has kinds in place of boxes.
pub(super) struct Pattern {
    pub bin_type: usize,
    pub layout: Layout,
    pub counts: Counts,
}

impl Pattern {
    fn new(bin_type: usize, layout: Layout) -> Rc<Self> {
        let mut kinds = Vec::from_iter(layout.iter().map(|entry| entry.0));
        kinds.sort_unstable();
        let counts =
            kinds.chunk_by(|a, b| a == b).map(|copies| (copies[0], copies.len())).collect();
        Rc::new(Self { bin_type, layout, counts })
    }
}

/// The kinds of a task, and the patterns that any search has found.
pub(super) struct Patterns {
    pub task: Task,
    pub types: Vec<BinType>,
    pub highest_cost: u128,
    /// The boxes of each kind.
    pub kinds: Vec<Vec<usize>>,
    pub kind_of: Vec<usize>,
    /// By type and by kind, as shares of the task's container.
    rooms: Vec<f64>,
    shares: Vec<f64>,
    pub pool: RefCell<Vec<Rc<Pattern>>>,
    known: RefCell<FxHashSet<(usize, Counts)>>,
    /// The boxes in all patterns together.
    stored: Cell<usize>,
    most_stored: usize,
}

impl Patterns {
    pub fn of_one_type(task: &Task, budget: &Budget) -> Result<Rc<Self>, Stop> {
        Self::new(task, vec![BinType::only(task)], budget)
    }

    pub fn new(task: &Task, types: Vec<BinType>, budget: &Budget) -> Result<Rc<Self>, Stop> {
        PATTERNS.admit(task)?;
        let room = |bin: &BinType| {
            bin.task
                .container()
                .iter()
                .zip(task.container())
                .map(|(&own, &all)| own as f64 / all as f64)
                .product()
        };
        let (kinds, rooms): (_, Vec<f64>) = (task.groups(), types.iter().map(room).collect());
        let share = |boxes: &Vec<usize>| {
            let holders = types.iter().zip(&rooms).filter(|(bin, _)| bin.takes[boxes[0]]);
            holders.map(|(bin, room)| room * bin.task.bulk(boxes[0])).fold(1.0, f64::min)
        };
        let patterns = Self {
            task: task.clone(),
            highest_cost: types.iter().map(|bin| bin.cost).fold(1, u128::max),
            shares: kinds.iter().map(share).collect(),
            kind_of: task.group_numbers(),
            types,
            kinds,
            rooms,
            pool: RefCell::default(),
            known: RefCell::default(),
            stored: Cell::new(0),
            most_stored: budget.store_size(tuning::MAX_STORED_BOXES),
        };
        let singles = (0..patterns.kinds.len()).flat_map(|kind| patterns.alone(kind));
        patterns.pool.replace(singles.take(tuning::MAX_STORED_BOXES).collect());
        Ok(Rc::new(patterns))
    }

    /// One box of a kind, in each type that takes it.
    pub fn alone(&self, kind: usize) -> impl Iterator<Item = Rc<Pattern>> {
        (0..self.types.len()).filter(move |&bin| self.takes(bin, kind)).map(move |bin| {
            let size = self.types[bin].task.size(self.kinds[kind][0]);
            Pattern::new(bin, vec![(kind, Placed::new(&vec![0; size.len()], size))])
        })
    }

    pub fn takes(&self, bin: usize, kind: usize) -> bool {
        self.types[bin].takes[self.kinds[kind][0]]
    }

    pub fn demands(&self) -> Vec<usize> {
        self.kinds.iter().map(Vec::len).collect()
    }

    /// Then a change to one bin counts for little, and the linear program for much.
    pub fn has_many_copies(&self) -> bool {
        self.task.len() > tuning::MANY_BOXES.max(8 * self.kinds.len())
    }

    /// A search by refilling for each type, or none where that search does not suit. Each holds the shapes of
    /// all boxes, so with many types and many boxes they would take too much memory.
    pub fn refills(
        &self,
        kinds: impl Fn() -> Vec<Vec<usize>>,
        mut seed: impl FnMut() -> u64,
    ) -> Result<Vec<Refill>, Stop> {
        let further_copies = self.task.len() * self.types.len().saturating_sub(1);
        if !Refill::suits(&self.task) || further_copies > tuning::MAX_REFILLED_BOXES {
            return Ok(Vec::new());
        }
        self.types.iter().map(|bin| Refill::for_bin(&bin.task, kinds(), seed())).collect()
    }

    pub fn stock(&self) -> Vec<usize> {
        self.types.iter().map(|bin| bin.count).collect()
    }

    pub fn share(&self, kind: usize) -> f64 {
        self.shares[kind]
    }

    pub fn room(&self, bin: usize) -> f64 {
        self.rooms[bin]
    }

    /// As a share of the highest.
    pub fn cost(&self, bin: usize) -> f64 {
        self.types[bin].cost as f64 / self.highest_cost as f64
    }

    pub fn cost_of(&self, bins: &[Bin]) -> u128 {
        bins.iter().map(|bin| self.types[bin.0].cost).sum()
    }

    pub fn offer(&self, bins: Vec<Bin>, best: &Best) {
        best.offer_bins(self.cost_of(&bins), || bins.into_iter().unzip());
    }

    /// The pattern of a layout of boxes. It joins the pool while there is room, or in any case.
    pub fn record(&self, bin: usize, layout: &Layout, in_any_case: bool) -> Rc<Pattern> {
        let pattern = Pattern::new(
            bin,
            layout.iter().map(|(index, placed)| (self.kind_of[*index], placed.clone())).collect(),
        );
        if self.stored.get() > 2 * self.most_stored {
            self.forget_older_half();
        }
        if (in_any_case || self.stored.get() < self.most_stored)
            && self.known.borrow_mut().insert((bin, pattern.counts.clone()))
        {
            self.stored.update(|stored| stored + layout.len());
            self.pool.borrow_mut().push(pattern.clone());
        }
        pattern
    }

    /// Single boxes stay, so that the pool always covers every kind.
    fn forget_older_half(&self) {
        let (mut known, kept) = (self.known.borrow_mut(), self.stored.get() / 2);
        self.pool.borrow_mut().retain(|pattern| {
            let goes = self.stored.get() > kept && pattern.layout.len() > 1;
            if goes {
                known.remove(&(pattern.bin_type, pattern.counts.clone()));
                self.stored.update(|stored| stored - pattern.layout.len());
            }
            !goes
        });
    }

    /// Boxes of these kinds, in this order: of each as many as are left, up to more than a bin can hold.
    /// The margin covers rounding, so that no bin is lost to a proof.
    pub fn candidates(&self, bin: usize, kinds: &[usize], left: &[usize]) -> Vec<usize> {
        let copies = |&kind: &usize| {
            let most = 1.001 / self.types[bin].task.bulk(self.kinds[kind][0]);
            &self.kinds[kind][..left[kind].min(most as usize)]
        };
        kinds.iter().filter(|&&kind| self.takes(bin, kind)).flat_map(copies).copied().collect()
    }

    pub fn worth_of(&self, boxes: &[usize], worth: &[f64]) -> Vec<f64> {
        boxes.iter().map(|&index| worth[self.kind_of[index]]).collect()
    }

    /// A bin of much worth from `kinds`, which come in the order of their claim to it.
    pub fn fill(
        &self,
        bin: usize,
        (kinds, left): (&[usize], &[usize]),
        worth: &[f64],
        effort: (usize, u64),
        budget: &Budget,
    ) -> Result<Layout, Stop> {
        let (task, waiting, mut volume) =
            (&self.types[bin].task, self.candidates(bin, kinds, left), 0.0);
        if waiting.is_empty() {
            return budget.spend(100 + kinds.len() as u64).map(|()| Vec::new());
        }
        // The choice must hold well over a bin's volume, however small the boxes.
        let enough = waiting.iter().take_while(|&&index| {
            volume += task.share(index);
            volume < 3.0
        });
        let (front, rest) =
            waiting.split_at(enough.count().max(tuning::CANDIDATES_PER_BIN / 2).min(waiting.len()));
        let stride = rest.len().div_ceil(tuning::CANDIDATES_PER_BIN / 2).max(1);
        let choice = Vec::from_iter(front.iter().chain(rest.iter().step_by(stride)).copied());
        budget.spend(10 * waiting.len() as u64)?;
        best_subset(task, &choice, self.worth_of(&choice, worth), effort, budget)
    }

    /// The boxes that [`repeat`](Self::repeat) has not taken yet.
    pub fn boxes_left(&self, left: &[usize]) -> Vec<usize> {
        self.kinds.iter().zip(left).flat_map(|(boxes, &left)| &boxes[..left]).copied().collect()
    }

    /// Adds bins like `pattern` to `bins` while the stock lasts, with the boxes that are `left` and without the others.
    pub fn repeat(
        &self,
        pattern: &Pattern,
        times: usize,
        (left, stock): (&mut [usize], &mut [usize]),
        bins: &mut Vec<Bin>,
    ) {
        for _ in 0..times.min(stock[pattern.bin_type]) {
            let mut take = |(kind, placed): &(usize, Placed)| {
                left[*kind] = left[*kind].checked_sub(1)?;
                Some((self.kinds[*kind][left[*kind]], placed.clone()))
            };
            let layout = Layout::from_iter(pattern.layout.iter().filter_map(&mut take));
            if !layout.is_empty() {
                stock[pattern.bin_type] -= 1;
                bins.push((pattern.bin_type, layout));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Limits;

    #[test]
    fn the_pool_levels_off_and_keeps_the_single_and_the_newest_patterns() {
        let task = Task::new(vec![1_000], (1..=60).map(|side| [side]));
        let budget = Budget::new(Limits::starting_now(None).on_threads(1_000), None);
        let patterns = Patterns::of_one_type(&task, &budget).unwrap();
        let at = |index: usize, start| (index, Placed::new(&[start], task.size(index)));
        for (a, b) in task.pairs().chain([(0, 1)]) {
            let newest = patterns.record(0, &vec![at(a, 0), at(b, 100)], true);
            let pool = patterns.pool.borrow();
            assert!(Rc::ptr_eq(&newest, &pool[pool.len() - 1]));
            assert!(pool.len() <= 62 + patterns.most_stored);
            assert!(pool[..60].iter().all(|pattern| pattern.layout.len() == 1));
        }
    }
}
