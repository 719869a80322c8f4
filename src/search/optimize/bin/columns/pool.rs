//! The columns that any search has found. They count boxes by kind, so many copies cost no more than one.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::tuning;
use crate::model::{BinType, Method, Placed, Task, method};
use crate::search::heuristics::{Effort, Layout, Refill, best_subset};
use crate::search::optimize::bin::tuning::MANY_BOXES;
use crate::search::optimize::{Best, PackedBin};
use crate::support::budget::{Budget, Stop};

const PATTERNS: Method = method!("packing by patterns", TURNS, WEIGHTS, GUILLOTINE);

/// Each kind in a bin with its copies, by rising kind.
type Counts = Vec<(usize, usize)>;

/// One packed bin. Its layout has kinds in place of boxes.
pub(crate) struct Pattern {
    pub bin_type: usize,
    pub layout: Layout,
    pub counts: Counts,
}

impl Pattern {
    fn new(bin_type: usize, layout: Layout) -> Rc<Self> {
        let mut kinds = Vec::from_iter(layout.iter().map(|&(kind, _)| kind));
        kinds.sort_unstable();
        let counts =
            kinds.chunk_by(|a, b| a == b).map(|copies| (copies[0], copies.len())).collect();
        Rc::new(Self { bin_type, layout, counts })
    }

    /// The sum of the dual values of its boxes. Of each kind, only as many count as are `left`.
    pub(super) fn dual_value(&self, duals: &[f64], left: &[usize]) -> f64 {
        self.counts.iter().map(|&(kind, copies)| duals[kind] * copies.min(left[kind]) as f64).sum()
    }
}

/// The kinds of boxes and the types of bins of a task, with the patterns that are known.
pub(crate) struct ColumnPool {
    pub task: Task,
    pub types: Vec<BinType>,
    pub highest_cost: u128,
    /// The boxes of each kind.
    pub kinds: Vec<Vec<usize>>,
    pub kind_of: Vec<usize>,
    /// The volume of each type, as a share of the task's container.
    rooms: Vec<f64>,
    /// The least share of the task's container that a box of each kind takes up.
    shares: Vec<f64>,
    pub(super) columns: RefCell<Vec<Rc<Pattern>>>,
    known: RefCell<FxHashSet<(usize, Counts)>>,
    /// The boxes in all columns together.
    stored: Cell<usize>,
    most_stored: usize,
}

impl ColumnPool {
    pub fn of_one_type(task: &Task, budget: &Budget) -> Result<Rc<Self>, Stop> {
        Self::new(task, vec![BinType::only(task)], budget)
    }

    pub fn new(task: &Task, types: Vec<BinType>, budget: &Budget) -> Result<Rc<Self>, Stop> {
        PATTERNS.admit(task)?;
        let room = |bin: &BinType| {
            let sides = bin.task.container().iter().zip(task.container());
            sides.map(|(&own, &all)| own as f64 / all as f64).product()
        };
        let kinds = task.groups();
        let rooms: Vec<f64> = types.iter().map(room).collect();
        let share = |boxes: &Vec<usize>| {
            let takers = types.iter().zip(&rooms).filter(|(bin, _)| bin.takes[boxes[0]]);
            takers.map(|(bin, room)| room * bin.task.bulk(boxes[0])).fold(1.0, f64::min)
        };
        let pool = Self {
            task: task.clone(),
            highest_cost: types.iter().map(|bin| bin.cost).fold(1, u128::max),
            shares: kinds.iter().map(share).collect(),
            kind_of: task.group_numbers(),
            types,
            kinds,
            rooms,
            columns: RefCell::default(),
            known: RefCell::default(),
            stored: Cell::new(0),
            most_stored: budget.store_size(tuning::MAX_STORED_BOXES),
        };
        let singles = (0..pool.kinds.len()).flat_map(|kind| pool.alone(kind));
        pool.columns.replace(singles.take(tuning::MAX_STORED_BOXES).collect());
        Ok(Rc::new(pool))
    }

    /// One box of a kind, in each type that takes it.
    pub(super) fn alone(&self, kind: usize) -> impl Iterator<Item = Rc<Pattern>> {
        (0..self.types.len()).filter(move |&bin| self.takes(bin, kind)).map(move |bin| {
            let size = self.types[bin].task.size(self.kinds[kind][0]);
            Pattern::new(bin, vec![(kind, Placed::new(&vec![0; size.len()], size))])
        })
    }

    pub fn takes(&self, bin: usize, kind: usize) -> bool {
        self.types[bin].takes[self.kinds[kind][0]]
    }

    /// The copies of each kind.
    pub fn demands(&self) -> Vec<usize> {
        self.kinds.iter().map(Vec::len).collect()
    }

    /// The bins at hand of each type.
    pub fn stock(&self) -> Vec<usize> {
        self.types.iter().map(|bin| bin.count).collect()
    }

    /// With many copies, a change to one bin counts for little, and the master program for much.
    pub fn has_many_copies(&self) -> bool {
        self.task.len() > MANY_BOXES.max(8 * self.kinds.len())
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

    pub fn share(&self, kind: usize) -> f64 {
        self.shares[kind]
    }

    /// The sum of the shares of all boxes.
    pub fn total_share(&self) -> f64 {
        self.kind_of.iter().map(|&kind| self.share(kind)).sum()
    }

    pub fn room(&self, bin: usize) -> f64 {
        self.rooms[bin]
    }

    /// The cost of a type, as a share of the highest.
    pub fn cost(&self, bin: usize) -> f64 {
        self.types[bin].cost as f64 / self.highest_cost as f64
    }

    pub fn cost_of(&self, bins: &[PackedBin]) -> u128 {
        bins.iter().map(|bin| self.types[bin.bin_type].cost).sum()
    }

    /// The cost of so many bins of each type.
    pub fn cost_of_vector(&self, vector: &[usize]) -> u128 {
        self.types.iter().zip(vector).map(|(bin, &count)| bin.cost * count as u128).sum()
    }

    pub fn offer(&self, bins: Vec<PackedBin>, best: &Best) {
        best.offer_bins(self.cost_of(&bins), || bins);
    }

    /// The pattern of a layout of boxes.
    pub(super) fn pattern_of(&self, bin: usize, layout: &Layout) -> Rc<Pattern> {
        let by_kind = layout.iter().map(|(index, placed)| (self.kind_of[*index], placed.clone()));
        Pattern::new(bin, by_kind.collect())
    }

    /// Adds a column that pricing has found, and says whether it is new.
    pub(super) fn insert(&self, pattern: &Rc<Pattern>) -> bool {
        self.make_room();
        let is_new = self.known.borrow_mut().insert((pattern.bin_type, pattern.counts.clone()));
        if is_new {
            self.stored.update(|stored| stored + pattern.layout.len());
            self.columns.borrow_mut().push(pattern.clone());
        }
        is_new
    }

    /// Adds a bin that pricing has found, and returns its pattern.
    pub fn add(&self, bin: usize, layout: &Layout) -> Rc<Pattern> {
        let pattern = self.pattern_of(bin, layout);
        self.insert(&pattern);
        pattern
    }

    /// Adds a bin that a heuristic has met, unless the pool is full, and returns its pattern.
    pub fn add_if_room(&self, bin: usize, layout: &Layout) -> Rc<Pattern> {
        let pattern = self.pattern_of(bin, layout);
        self.make_room();
        if self.stored.get() < self.most_stored {
            self.insert(&pattern);
        }
        pattern
    }

    /// An overfull pool forgets its older half. Single boxes stay, so that it always covers every kind.
    fn make_room(&self) {
        if self.stored.get() <= 2 * self.most_stored {
            return;
        }
        let mut known = self.known.borrow_mut();
        let kept = self.stored.get() / 2;
        self.columns.borrow_mut().retain(|pattern| {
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

    /// Packs a bin of much `worth` from `kinds`, which come in the order of their claim to it.
    pub fn fill(
        &self,
        bin: usize,
        kinds: &[usize],
        left: &[usize],
        worth: &[f64],
        effort: Effort,
        budget: &Budget,
    ) -> Result<Layout, Stop> {
        let task = &self.types[bin].task;
        let waiting = self.candidates(bin, kinds, left);
        if waiting.is_empty() {
            return budget.spend(100 + kinds.len() as u64).map(|()| Vec::new());
        }
        // The choice must hold well over a bin's volume, however small the boxes.
        let mut volume = 0.0;
        let enough = waiting.iter().take_while(|&&index| {
            volume += task.share(index);
            volume < 3.0
        });
        let (front, rest) =
            waiting.split_at(enough.count().max(tuning::CANDIDATES_PER_BIN / 2).min(waiting.len()));
        let stride = rest.len().div_ceil(tuning::CANDIDATES_PER_BIN / 2).max(1);
        let choice = Vec::from_iter(front.iter().chain(rest.iter().step_by(stride)).copied());
        budget.spend(10 * waiting.len() as u64)?;
        let worth = choice.iter().map(|&index| worth[self.kind_of[index]]).collect();
        best_subset(task, &choice, worth, effort, budget)
    }
}

/// A packing that is built from patterns, bin by bin.
pub(crate) struct PartialPacking<'a> {
    pool: &'a ColumnPool,
    /// The copies of each kind that are not packed yet.
    pub left: Vec<usize>,
    /// The bins of each type that are not used yet.
    pub stock: Vec<usize>,
    pub bins: Vec<PackedBin>,
}

impl<'a> PartialPacking<'a> {
    pub fn new(pool: &'a ColumnPool, stock: Vec<usize>) -> Self {
        Self { pool, left: pool.demands(), stock, bins: Vec::new() }
    }

    pub fn is_complete(&self) -> bool {
        self.left.iter().all(|&copies| copies == 0)
    }

    pub fn boxes_left(&self) -> Vec<usize> {
        let by_kind = self.pool.kinds.iter().zip(&self.left);
        by_kind.flat_map(|(boxes, &left)| &boxes[..left]).copied().collect()
    }

    /// Adds bins like `pattern` while the stock lasts. Where a kind has run out, its place stays empty.
    pub fn repeat(&mut self, pattern: &Pattern, times: usize) {
        let bin_type = pattern.bin_type;
        for _ in 0..times.min(self.stock[bin_type]) {
            let mut take = |(kind, placed): &(usize, Placed)| {
                self.left[*kind] = self.left[*kind].checked_sub(1)?;
                Some((self.pool.kinds[*kind][self.left[*kind]], placed.clone()))
            };
            let layout = Layout::from_iter(pattern.layout.iter().filter_map(&mut take));
            if !layout.is_empty() {
                self.stock[bin_type] -= 1;
                self.bins.push(PackedBin { bin_type, layout });
            }
        }
    }

    /// Offers the packing, if it has all boxes.
    pub fn offer_to(self, best: &Best) {
        if self.is_complete() {
            self.pool.offer(self.bins, best);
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
        let pool = ColumnPool::of_one_type(&task, &budget).unwrap();
        let at = |index: usize, start| (index, Placed::new(&[start], task.size(index)));
        for (a, b) in task.pairs().chain([(0, 1)]) {
            let newest = pool.add(0, &vec![at(a, 0), at(b, 100)]);
            let columns = pool.columns.borrow();
            assert!(Rc::ptr_eq(&newest, &columns[columns.len() - 1]));
            assert!(columns.len() <= 62 + pool.most_stored);
            assert!(columns[..60].iter().all(|pattern| pattern.layout.len() == 1));
        }
    }
}
