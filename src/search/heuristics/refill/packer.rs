//! Fills the empty spaces of a container with blocks: equal boxes in rows, all turned alike.

use std::ops::Range;

use super::filling::{AXES, Packed, Place, Size};
use super::tuning;
use crate::search::heuristics::Grid;
use crate::search::heuristics::spaces::EmptySpaces;
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

pub(super) struct Kind {
    pub shapes: Range<usize>,
    /// Its shortest side on each axis, over its shapes.
    least: Size,
    pub weight: u128,
}

/// Which space and shape a box takes.
#[derive(Clone, Copy)]
enum Rule {
    NearestCorner,
    SmallestSpace,
    ClosestFit,
}

pub(super) struct BlockPacker {
    pub container: Size,
    /// The size of each shape.
    pub sizes: Vec<Size>,
    pub kinds: Vec<Kind>,
    pub capacity: u128,
    spaces: EmptySpaces<i32, AXES>,
    work: u64,
}

impl BlockPacker {
    /// `boxes` has one box of each kind.
    pub fn new(grid: &Grid, boxes: &[usize]) -> Self {
        let padded = |sides: &[u64]| -> Size {
            std::array::from_fn(|axis| sides.get(axis).map_or(1, |&side| side as i32))
        };
        let sizes = Vec::from_iter(grid.shapes.iter().map(|size| padded(size)));
        let kind = |&index: &usize| Kind {
            shapes: grid.shapes_of(index),
            least: sizes[grid.shapes_of(index)].iter().fold([i32::MAX; AXES], least),
            weight: grid.task.load().map_or(0, |load| load.weights[index]),
        };
        Self {
            container: padded(&grid.container),
            kinds: boxes.iter().map(kind).collect(),
            capacity: grid.task.load().map_or(0, |load| load.capacity),
            sizes,
            spaces: EmptySpaces::new(),
            work: 0,
        }
    }

    /// A box in the corner of `space` that is nearest to a corner of the container.
    pub fn in_corner(&self, space: &Place, size: &Size) -> Place {
        let start = |axis: usize| {
            let is_far = self.container[axis] - space.high[axis] < space.low[axis];
            let start = if is_far { space.high[axis] - size[axis] } else { space.low[axis] };
            start.clamp(0, self.container[axis] - size[axis])
        };
        Place::at(std::array::from_fn(start), size)
    }

    /// Adds what fits of the boxes that are `left`, kind by kind in this order. Now and then it passes one over.
    pub fn fill(
        &mut self,
        boxes: &mut Vec<Packed>,
        order: &[usize],
        left: &mut [usize],
        random: &mut Random,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let waiting = order.iter().filter(|&&kind| left[kind] > 0);
        let smallest = waiting.map(|&kind| &self.kinds[kind].least).fold([i32::MAX; AXES], least);
        let mut room =
            boxes.iter().fold(self.capacity, |room, packed| room - self.kinds[packed.kind].weight);
        self.spaces.reset(self.container);
        self.work = 6 * order.len() as u64;
        boxes.iter().try_for_each(|packed| self.carve(&packed.place, &smallest, budget))?;
        let rule = match random.chance(tuning::CLOSEST_FIT_CHANCE) {
            true => Rule::ClosestFit,
            false => [Rule::NearestCorner, Rule::SmallestSpace][random.below(2)],
        };

        let mut largest = self.largest_sides();
        for &kind in order {
            let Kind { least, weight, .. } = self.kinds[kind];
            while left[kind] > 0 && weight <= room && largest.holds(&least) {
                let Some((shape, space)) = self.best_space(kind, rule, random) else { break };
                if random.chance(tuning::PASS_CHANCE) {
                    break;
                }
                let most = left[kind].min(
                    room.checked_div(weight).map_or(usize::MAX, |most| most.min(1 << 30) as usize),
                );
                let size = self.sizes[shape];
                let before = boxes.len();
                let copies = block(&space.size(), &size, most, random);
                let taken =
                    self.in_corner(&space, &std::array::from_fn(|axis| copies[axis] * size[axis]));
                boxes.extend(places_in(&taken, &size, &copies).map(|place| Packed {
                    kind,
                    shape,
                    place,
                }));
                left[kind] -= boxes.len() - before;
                room -= weight * (boxes.len() - before) as u128;
                self.carve(&taken, &smallest, budget)?;
                largest = self.largest_sides();
            }
        }
        budget.spend(self.work)
    }

    fn carve(&mut self, taken: &Place, smallest: &Size, budget: &Budget) -> Result<(), Stop> {
        let work = self.spaces.carve(taken, smallest, budget)? / tuning::VECTOR_GAIN;
        budget.spend(60 + work + std::mem::take(&mut self.work))
    }

    fn largest_sides(&self) -> Place {
        let sizes = self.spaces.iter().map(Place::size);
        let high = sizes.fold([0; AXES], |a, b| std::array::from_fn(|axis| a[axis].max(b[axis])));
        Place { low: [0; AXES], high }
    }

    fn best_space(
        &mut self,
        kind: usize,
        rule: Rule,
        random: &mut Random,
    ) -> Option<(usize, Place)> {
        let mut best = (f32::INFINITY, None);
        for shape in self.kinds[kind].shapes.clone() {
            let size = &self.sizes[shape];
            self.work += 2 * self.spaces.iter().len() as u64;
            for space in self.spaces.iter().filter(|space| space.holds(size)) {
                let cost = self.cost(space, size, rule)
                    * (1.0 + tuning::PLACE_NOISE as f32 * random.fraction() as f32);
                self.work += 25;
                if cost < best.0 {
                    best = (cost, Some((shape, *space)));
                }
            }
        }
        best.1
    }

    fn cost(&self, space: &Place, size: &Size, rule: Rule) -> f32 {
        let sides = space.size();
        let walls = &self.container;
        let to_wall = |axis: usize| space.low[axis].min(walls[axis] - space.high[axis]);
        match rule {
            Rule::NearestCorner => {
                (0..AXES).map(|axis| (to_wall(axis) + 1) as f32 / walls[axis] as f32).sum()
            }
            Rule::SmallestSpace => sides.iter().map(|&side| side as f32).product(),
            Rule::ClosestFit => (0..AXES)
                .map(|axis| (sides[axis] - size[axis]) as f32 / walls[axis] as f32 + 0.01)
                .product(),
        }
    }
}

fn least(a: Size, b: &Size) -> Size {
    std::array::from_fn(|axis| a[axis].min(b[axis]))
}

/// The copies on each axis of a block of up to `most` boxes. It grows along one random axis after another.
fn block(space: &Size, size: &Size, most: usize, random: &mut Random) -> Size {
    let mut copies = [1; AXES];
    if most > 1 && random.chance(tuning::BLOCK_CHANCE) {
        let mut axes: [usize; AXES] = std::array::from_fn(|axis| axis);
        let mut most = most as i32;
        random.shuffle(&mut axes);
        for axis in axes {
            copies[axis] = most.min(space[axis] / size[axis]);
            most /= copies[axis];
        }
    }
    copies
}

fn places_in(block: &Place, size: &Size, copies: &Size) -> impl Iterator<Item = Place> {
    (0..copies.iter().product()).map(|mut number: i32| {
        let start = |axis: usize| {
            let row = number % copies[axis];
            number /= copies[axis];
            block.low[axis] + row * size[axis]
        };
        Place::at(std::array::from_fn(start), size)
    })
}
