//! Local search over the order in which a packer takes the boxes.

use super::corners::Corners;
use super::skyline::Skyline;
use super::slicing::Slicing;
use super::{Grid, Layout, Packer};
use crate::model::{Method, Task, limits, method};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

const SKYLINE: Method = method!("the skyline packer", TURNS, WEIGHTS);
const CORNERS: Method = method!("the corner packer", TURNS, ORDER, FIXED, LEEWAY, WEIGHTS);

const SLICING: Method = method!("the slicing packer", TURNS, WEIGHTS, GUILLOTINE);

fn admit(task: &Task) -> Result<(), Stop> {
    if task.is_guillotine() { SLICING.admit(task) } else { CORNERS.admit(task) }
}

/// Of a change, that it turns a box.
const TURN_CHANCE: f64 = 0.3;

/// Threshold accepting: a change stays if it loses less than a random share of a typical box.
pub(crate) struct OrderSearch {
    grid: Grid,
    packer: Box<dyn Packer>,
    /// What placing each box is worth. It only steers.
    pub worth: Vec<f64>,
    random: Random,
    order: Vec<usize>,
    /// The boxes of the last packing that the capacity allows.
    kept: Vec<usize>,
    /// The shape that each box takes where several do equally well.
    preferred: Vec<usize>,
    score: f64,
    typical_worth: f64,
    threshold: f64,
    steps: u64,
    next_variation: u64,
    pub best: Layout,
    best_score: f64,
}

impl OrderSearch {
    pub fn suits(task: &Task) -> bool {
        CORNERS.takes(task) || SLICING.takes(task)
    }

    pub fn by_volume(task: &Task, seed: u64) -> Result<Self, Stop> {
        admit(task)?;
        Self::new(task, (0..task.len()).map(|index| task.share(index)).collect(), seed)
    }

    pub fn new(task: &Task, worth: Vec<f64>, seed: u64) -> Result<Self, Stop> {
        admit(task)?;
        let grid = Grid::new(task);
        let packer: Box<dyn Packer> = match task.dimension() {
            1..=2 if task.is_guillotine() => Box::new(Slicing::<2>::new(&grid)),
            3 if task.is_guillotine() => Box::new(Slicing::<3>::new(&grid)),
            _ if task.is_guillotine() => Box::new(Slicing::<{ limits::DIMENSION + 1 }>::new(&grid)),
            2 if SKYLINE.takes(task) => Box::new(Skyline::new(&grid)),
            1..=3 => Box::new(Corners::<3>::new(&grid)),
            4..=6 => Box::new(Corners::<6>::new(&grid)),
            _ => Box::new(Corners::<{ limits::DIMENSION + 1 }>::new(&grid)),
        };
        let typical_worth = worth.iter().sum::<f64>() / worth.len().max(1) as f64;
        let random = Random::new(seed);
        let order = Vec::new();
        let best = Vec::new();
        Ok(Self {
            preferred: (0..task.len()).map(|index| grid.shapes_of(index).start).collect(),
            grid,
            packer,
            worth,
            random,
            order,
            kept: Vec::new(),
            score: -1.0,
            typical_worth,
            threshold: 0.15,
            steps: 0,
            next_variation: 20,
            best,
            best_score: -1.0,
        })
    }

    pub fn is_complete(&self) -> bool {
        self.best.len() == self.worth.len()
    }

    /// Sorts the boxes by worth, by the last side, by the first side, and by worth per volume. With an order, the
    /// most urgent first comes before those.
    pub fn sorted_orders(&self) -> Vec<Vec<usize>> {
        let grid = &self.grid;
        let worth = &self.worth;
        let side = |index: usize, axis: usize| grid.shapes[self.preferred[index]][axis] as f64;
        let last = self.grid.container.len() - 1;
        let density = |index: usize| {
            (worth[index] / (0..=last).map(|axis| side(index, axis)).product::<f64>()) as f32
        };
        let keys: [&dyn Fn(usize) -> f64; 4] =
            [&|k| worth[k], &|k| side(k, last), &|k| side(k, 0), &|k| density(k).into()];
        let sorted = |key: &dyn Fn(usize) -> f64| {
            let mut order: Vec<usize> = (0..worth.len()).collect();
            order.sort_by(|&a, &b| key(b).total_cmp(&key(a)).then(worth[b].total_cmp(&worth[a])));
            order
        };
        let mut orders: Vec<_> = keys.map(sorted).into();
        if let Some(windows) = grid.task.order().first().and_then(|arc| grid.task.windows(arc.axis))
        {
            orders.insert(0, sorted(&|k| -(windows[k].latest as f64)));
        }
        if grid.task.load().is_some() {
            orders.push(sorted(&|k| worth[k] / grid.task.bulk(k)));
        }
        orders
    }

    /// Packs by shape alone, and then leaves out the boxes that would pass the capacity, in their order.
    fn pack(&mut self, order: &[usize], budget: &Budget) -> Result<(), Stop> {
        self.packer.pack(&self.grid, order, &self.preferred, budget)?;
        self.kept.clear();
        let Some(load) = self.grid.task.load() else {
            self.kept.extend_from_slice(self.packer.placed());
            return Ok(());
        };
        let mut is_placed = vec![false; order.len()];
        let mut room = load.capacity;
        self.packer.placed().iter().for_each(|&index| is_placed[index] = true);
        for &index in order.iter().filter(|&&index| is_placed[index]) {
            if let Some(left) = room.checked_sub(load.weights[index]) {
                self.kept.push(index);
                room = left;
            }
        }
        Ok(())
    }

    pub fn layout_of(&mut self, order: &[usize], budget: &Budget) -> Result<Layout, Stop> {
        self.pack(order, budget)?;
        Ok(self.layout())
    }

    fn layout(&self) -> Layout {
        let placed = |&index: &usize| {
            let (shape, corner) = self.packer.position(index);
            (index, self.grid.placed(index, shape, corner))
        };
        self.kept.iter().map(placed).collect()
    }

    pub fn try_sorted_orders(&mut self, budget: &Budget) -> Result<(), Stop> {
        for order in self.sorted_orders() {
            if self.is_complete() {
                break;
            }
            let previous = std::mem::replace(&mut self.order, order);
            match self.evaluate(budget)? {
                score if score > self.score => self.score = score,
                _ => self.order = previous,
            }
        }
        Ok(())
    }

    /// Tries one change, and says whether `best` got better.
    pub fn improve(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let before = self.best_score;
        if self.order.is_empty() {
            self.try_sorted_orders(budget)?;
            return Ok(self.best_score > before);
        }
        budget.spend(60)?;
        self.steps += 1;
        // Stretches of mostly short, sometimes long length, each with a rule and a threshold of its own.
        if self.steps >= self.next_variation {
            self.next_variation = self.steps
                + ((20 * self.order.len() as u64) << (self.random.word().trailing_zeros().min(8)));
            self.packer.vary(&mut self.random);
            self.threshold = 0.1 + self.random.fraction().powi(2);
            self.score = self.evaluate(budget)?;
        }
        if self.grid.task.has_turns() && self.random.chance(TURN_CHANCE) {
            let index = self.random.below(self.order.len());
            let shapes = self.grid.shapes_of(index);
            let previous = std::mem::replace(
                &mut self.preferred[index],
                shapes.start + self.random.below(shapes.len()),
            );
            if previous != self.preferred[index] && !self.accepts(budget)? {
                self.preferred[index] = previous;
            }
            return Ok(self.best_score > before);
        }
        let a = self.random.below(self.order.len());
        let b = self.random.below(self.order.len());
        let range = a.min(b)..=a.max(b);
        let swap = self.random.chance(0.7);
        if swap {
            self.order.swap(a, b)
        } else {
            self.order[range.clone()].rotate_right(1)
        }
        match self.accepts(budget)? {
            true => {}
            false if swap => self.order.swap(a, b),
            false => self.order[range].rotate_left(1),
        }
        Ok(self.best_score > before)
    }

    /// Whether the change that was just made stays.
    fn accepts(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let score = self.evaluate(budget)?;
        let stays = score
            >= self.score - self.threshold * self.typical_worth * self.random.fraction().powi(4);
        self.score = if stays { score } else { self.score };
        Ok(stays)
    }

    fn evaluate(&mut self, budget: &Budget) -> Result<f64, Stop> {
        let order = std::mem::take(&mut self.order);
        let packed = self.pack(&order, budget);
        self.order = order;
        let placed = packed.map(|()| &self.kept)?;
        let score: f64 = placed.iter().map(|&index| self.worth[index]).sum();
        // The margin keeps rounding from passing the same boxes off as better.
        if score > self.best_score * (1.0 + 1e-12) || placed.len() == self.worth.len() {
            self.best = self.layout();
            self.best_score = score;
        }
        Ok(score)
    }
}
