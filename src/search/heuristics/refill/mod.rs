//! A local search on packings in three or four dimensions: remove some boxes, slide the rest, and refill.
//!
//! A step takes out a few neighbours, or forces a waiting box in and takes out those in its way. The
//! others slide away from the hole, which gathers the scattered gaps there. A greedy packer then fills the
//! maximal empty spaces with blocks (Parreño, Alvarez-Valdes, Oliveira and Tamarit 2010). Simulated
//! annealing decides whether the result stays. Every state is a packing of some of the boxes.

mod filling;
mod packer;
mod tuning;

use super::{Grid, Layout};
use crate::model::{Method, Packing, Task, method};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;
use filling::{AXES, Packed, Place, set_aside_near, slide};
use packer::BlockPacker;

const REFILL: Method = method!("the search by refilling", TURNS, WEIGHTS);
/// The sum of two coordinates fits `i32`.
const COORDINATE_BITS: u32 = 30;
/// Sliding compares all pairs, so a step with more boxes in the container does not.
const MAX_SLIDING: usize = 400;

pub(crate) struct Refill {
    grid: Grid,
    /// The boxes of each kind.
    kinds: Vec<Vec<usize>>,
    packer: BlockPacker,
    /// These three have an entry for each kind: what a copy is worth, its share of the container, and the copies that
    /// are not packed.
    worth: Vec<f64>,
    shares: Vec<f64>,
    left: Vec<usize>,
    /// Each has the kinds that are on offer.
    orders: Vec<Vec<usize>>,
    boxes: Vec<Packed>,
    /// The state before the last step.
    earlier: Vec<Packed>,
    steps: u64,
    force_chance: f64,
    random: Random,
}

impl Refill {
    pub fn takes(task: &Task) -> bool {
        REFILL.takes(task) && (2..=AXES).contains(&task.dimension())
    }

    /// Whether it is the search of choice for one container. In the plane the beam search is better.
    pub fn suits(task: &Task) -> bool {
        Self::takes(task) && task.dimension() > 2
    }

    /// Starts with an empty container. The boxes of a kind must have the same shapes and weight.
    pub fn new(task: &Task, kinds: Vec<Vec<usize>>, seed: u64) -> Result<Self, Stop> {
        REFILL.admit(task)?;
        if task.dimension() > AXES {
            return Err(Stop::Declined(format!("{} takes {AXES} dimensions", REFILL.name)));
        }
        let grid = Grid::within(task, COORDINATE_BITS);
        let firsts = Vec::from_iter(kinds.iter().map(|kind| kind[0]));
        let shares = Vec::from_iter(firsts.iter().map(|&index| task.bulk(index)));
        let mut search = Self {
            packer: BlockPacker::new(&grid, &firsts),
            worth: shares.clone(),
            left: kinds.iter().map(Vec::len).collect(),
            orders: Vec::new(),
            boxes: Vec::new(),
            earlier: Vec::new(),
            steps: 0,
            force_chance: tuning::FORCE_CHANCE,
            random: Random::new(seed),
            grid,
            kinds,
            shares,
        };
        search.draw_orders();
        Ok(search)
    }

    /// Sets the search up for one bin among many, where most gains come from a box that takes the place of others.
    pub fn for_bin(task: &Task, kinds: Vec<Vec<usize>>, seed: u64) -> Result<Self, Stop> {
        Ok(Self { force_chance: tuning::FORCE_CHANCE_IN_BINS, ..Self::new(task, kinds, seed)? })
    }

    /// Empties the container, and offers so many copies of each kind at this worth.
    pub fn offer(&mut self, copies: &[usize], worth: &[f64]) {
        self.boxes.clear();
        self.left.copy_from_slice(copies);
        self.worth.copy_from_slice(worth);
        self.draw_orders();
    }

    fn draw_orders(&mut self) {
        self.orders = vec![(0..self.kinds.len()).filter(|&kind| self.left[kind] > 0).collect()];
        self.draw_order(0);
    }

    /// Draws an order of the kinds: by worth, by worth per volume, or between the two.
    fn draw_order(&mut self, slot: usize) {
        let mut order = self.orders[0].clone();
        let power = self.random.fraction() as f32;
        let noise = tuning::ORDER_NOISE * self.random.fraction();
        order.sort_by_cached_key(|&kind| {
            let worth = self.worth[kind].max(0.0) * (1.0 + noise * self.random.fraction());
            std::cmp::Reverse(
                (worth / f64::from(libm::powf(self.shares[kind] as f32, power)).max(1e-30))
                    .to_bits(),
            )
        });
        match self.orders.get_mut(slot) {
            Some(old) => *old = order,
            None => self.orders.push(order),
        }
    }

    /// Goes on from a packing that has kinds in place of boxes, without the copies that are not on offer.
    pub fn start_from(&mut self, layout: &Layout) {
        self.boxes.drain(..).for_each(|packed| self.left[packed.kind] += 1);
        // Rounded boxes might overlap at these corners.
        for (kind, placed) in layout.iter().filter(|_| self.grid.is_exact()) {
            let turn =
                self.grid.task.shapes(self.kinds[*kind][0]).position(|size| size == placed.size());
            if let Some(turn) = turn.filter(|_| self.left[*kind] > 0) {
                let shape = self.packer.kinds[*kind].shapes.start + turn;
                let low = std::array::from_fn(|axis| {
                    placed.corner().get(axis).map_or(0, |&start| start as i32)
                });
                self.boxes.push(Packed {
                    kind: *kind,
                    shape,
                    place: Place::at(low, &self.packer.sizes[shape]),
                });
                self.left[*kind] -= 1;
            }
        }
    }

    pub fn value(&self) -> f64 {
        self.boxes.iter().map(|packed| self.worth[packed.kind]).sum()
    }

    pub fn layout(&self) -> Layout {
        let mut used = vec![0; self.kinds.len()];
        let placed = |&Packed { kind, shape, place }: &Packed| {
            used[kind] += 1;
            let corner = place.low.map(|start| start as u64);
            (
                self.kinds[kind][used[kind] - 1],
                self.grid.placed(self.kinds[kind][0], shape, &corner),
            )
        };
        self.boxes.iter().map(placed).collect()
    }

    /// A loss of `temperature` times a packed box's mean worth stays with the chance 1/e.
    pub fn step(&mut self, temperature: f64, budget: &Budget) -> Result<(), Stop> {
        let before = self.value();
        let count = self.boxes.len();
        self.earlier.clone_from(&self.boxes);
        if self.steps.is_multiple_of(tuning::STEPS_PER_ORDER) {
            self.draw_order((self.steps / tuning::STEPS_PER_ORDER) as usize % tuning::ORDERS);
            budget.spend(60 * self.orders[0].len() as u64)?;
        }
        self.steps += 1;
        let slides = if count > 0 { self.make_room() } else { 0 };
        budget.spend((400 + 30 * count + slides * count * (10 + count)) as u64)?;
        let order = &self.orders[self.random.below(self.orders.len())];
        self.packer.fill(&mut self.boxes, order, &mut self.left, &mut self.random, budget)?;
        let allowed =
            -temperature * before / count.max(1) as f64 * libm::log(1.0 - self.random.fraction());
        if self.value() < before - allowed {
            self.boxes.iter().for_each(|packed| self.left[packed.kind] += 1);
            self.earlier.iter().for_each(|packed| self.left[packed.kind] -= 1);
            std::mem::swap(&mut self.boxes, &mut self.earlier);
        }
        Ok(())
    }

    /// Returns the number of slides.
    fn make_room(&mut self) -> usize {
        let hole = self.boxes[self.random.below(self.boxes.len())].place;
        let is_forced = self.random.chance(self.force_chance);
        let most = tuning::MOST_REMOVED.min(self.boxes.len() as f64);
        let count = if is_forced {
            self.random.below(2)
        } else {
            1 + (most * self.random.fraction().powi(2)) as usize
        };
        let kept = set_aside_near(&mut self.boxes, &hole, count, &mut self.random);
        self.boxes.drain(kept..).for_each(|packed| self.left[packed.kind] += 1);
        let mut slides = self.slide_from(&hole);
        if is_forced {
            self.force_in(&hole);
            slides += self.slide_from(&hole);
        }
        slides
    }

    fn slide_from(&mut self, hole: &Place) -> usize {
        let mut slides = 0;
        let dimension = self.grid.container.len();
        let first = self.random.below(dimension);
        for axis in (first..dimension).chain(0..first) {
            if self.boxes.len() <= MAX_SLIDING && self.random.chance(tuning::SLIDE_CHANCE) {
                let wall = self.packer.container[axis];
                let middle = hole.low[axis].midpoint(hole.high[axis]);
                slide(&mut self.boxes, axis, wall, [0, wall, middle, middle][self.random.below(4)]);
                slides += 1;
            }
        }
        slides
    }

    /// Puts a waiting box into `hole`, whatever is in its way.
    fn force_in(&mut self, hole: &Place) {
        let order = &self.orders[self.random.below(self.orders.len())];
        let first = self.random.below(order.len());
        let Some(&kind) = order[first..].iter().chain(order).find(|&&kind| self.left[kind] > 0)
        else {
            return;
        };
        let kinds = &self.packer.kinds;
        let shapes = &self.packer.kinds[kind].shapes;
        let shape = shapes.start + self.random.below(shapes.len());
        let place = self.packer.in_corner(hole, &self.packer.sizes[shape]);
        let Some(mut room) = self.packer.capacity.checked_sub(kinds[kind].weight) else { return };
        self.boxes.retain(|packed| {
            let stays = !packed.place.meets(&place) && kinds[packed.kind].weight <= room;
            if stays {
                room -= kinds[packed.kind].weight
            } else {
                self.left[packed.kind] += 1
            }
            stays
        });
        self.boxes.push(Packed { kind, shape, place });
        self.left[kind] -= 1;
    }

    /// Cools down once, in the run with this number from 1. `after_step` may end that early.
    pub fn anneal(
        &mut self,
        run: u64,
        budget: &Budget,
        mut after_step: impl FnMut(&Self) -> bool,
    ) -> Result<(), Stop> {
        let doublings =
            (run - 1).min(tuning::SURE_DOUBLINGS) + u64::from(run.trailing_zeros().min(20));
        let steps = tuning::FIRST_RUN << doublings;
        let [hot, cold] = tuning::TEMPERATURES;
        let cooling = libm::pow(cold / hot, 1.0 / steps as f64);
        let mut temperature = hot;
        for _ in 0..steps {
            self.step(temperature, budget)?;
            temperature *= cooling;
            if !after_step(self) {
                break;
            }
        }
        Ok(())
    }
}

/// Runs until all boxes are packed. Those that stay out gain worth, so the hard ones go in first.
pub(crate) fn refill(task: &Task, seed: u64, budget: &Budget) -> Result<Packing, Stop> {
    REFILL.admit(task)?;
    let mut search = Refill::new(task, task.groups(), seed)?;
    while search.boxes.len() < task.len() {
        search.step(tuning::DECISION_TEMPERATURE, budget)?;
        let scale = 1.0 / search.value().max(1e-9);
        for (worth, &left) in search.worth.iter_mut().zip(&search.left) {
            *worth = (*worth * scale * if left > 0 { 1.0 + tuning::WORTH_GROWTH } else { 1.0 })
                .clamp(1e-9, 1e3);
        }
    }
    Ok(Packing::of(search.layout()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{constrained, is_packing, random_task};
    use crate::model::{Features, Length, Load};
    use crate::support::budget::Limits;

    /// The tasks have turns, copies and weights, three or four dimensions, and units too fine for the search's
    /// numbers.
    #[test]
    fn every_state_is_a_packing() {
        let mut random = Random::new(4);
        let mut fullest = 0;
        for case in 0..200usize {
            let base = random_task(&mut random, 3 + case % 2, (4, 9), 6);
            let unit = if case % 5 == 0 { 10u128.pow(20) + 1 } else { 1 };
            let scaled = |size: &[Length]| Vec::from_iter(size.iter().map(|side| side * unit));
            let sizes = (0..25).map(|_| scaled(base.size(random.below(base.len()))));
            let mut task = Task::new(scaled(base.container()), sizes);
            if case % 3 == 0 && unit == 1 {
                task = constrained(&task, Features::TURNS, &mut random);
            }
            if case % 7 < 2 {
                task.constraints.load = Load::binding((0..25).map(|index| index % 3).collect(), 5);
            }
            let mut search = Refill::new(&task, task.groups(), case as u64).unwrap();
            for _ in 0..30 {
                search.step(0.3, &Budget::unlimited()).unwrap();
                let (boxes, placed): (Vec<_>, Vec<_>) = search.layout().into_iter().unzip();
                assert!(is_packing(&task.subset(&boxes), &Packing::new(placed)), "{task:?}");
                assert_eq!(boxes.len() + search.left.iter().sum::<usize>(), task.len());
                fullest = fullest.max(boxes.len());
            }
        }
        assert!(fullest > 15, "{fullest}");
    }

    #[test]
    fn blocks_fill_a_container_exactly() {
        let sizes = [[4, 6, 5]; 50].into_iter().chain([[10, 10, 10]; 6]);
        let task = Task::new(vec![20, 30, 20], sizes);
        let budget = Budget::new(Limits::starting_now(None), Some(2_000_000_000));
        assert!(is_packing(&task, &refill(&task, 0, &budget).unwrap()));
    }
}
