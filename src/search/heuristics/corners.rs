//! Any dimension: each box in turn goes to the lowest corner point at which it fits.
//! The corner points are those of the maximal empty boxes, so a fit needs no overlap test.

use super::box_constraints::BoxConstraints;
use super::grid::Sides;
use super::spaces::{self, EmptySpaces};
use super::{Grid, Packer};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

type Space<const D: usize> = spaces::Space<u64, D>;

fn nearer<const D: usize, T>(a: &([u64; D], T), b: &([u64; D], T)) -> std::cmp::Ordering {
    a.0.iter().rev().cmp(b.0.iter().rev())
}

/// A packer for up to `D` axes. The unused ones have length 1.
pub(super) struct Corners<const D: usize> {
    container: [u64; D],
    /// The size of each shape.
    sizes: Vec<[u64; D]>,
    constraints: Option<BoxConstraints>,
    /// The axes with order or fixed coordinates.
    is_ordered: [bool; D],
    /// The least sides of the boxes that come after each place in the order.
    smallest_after: Vec<[u64; D]>,
    spaces: EmptySpaces<u64, D>,
    placed: Vec<usize>,
    /// The shape and the corner of each box that is placed.
    positions: Vec<Option<(usize, [u64; D])>>,
    /// The axes along which a box may go to the far wall too, which keeps the free room together.
    two_walls: [bool; D],
    /// The axes by their weight in the choice of a corner, the heaviest last.
    ranking: [usize; D],
}

impl<const D: usize> Corners<D> {
    pub fn new(grid: &Grid) -> Self {
        let padded =
            |sides: &Sides| std::array::from_fn(|axis| sides.get(axis).copied().unwrap_or(1));
        Self {
            container: padded(&grid.container),
            sizes: grid.shapes.iter().map(padded).collect(),
            constraints: grid.task.is_ordered().then(|| BoxConstraints::new(&grid.task)),
            is_ordered: std::array::from_fn(|axis| grid.task.is_ordered_on(axis)),
            smallest_after: vec![[0; D]; grid.task.len()],
            spaces: EmptySpaces::new(),
            two_walls: [false; D],
            ranking: std::array::from_fn(|axis| axis),
            placed: Vec::new(),
            positions: vec![None; grid.task.len()],
        }
    }

    /// The distance to the nearest walls, and the position, of a box in the best corner of `space`.
    fn corner(&self, space: &Space<D>, size: &[u64; D]) -> ([u64; D], [u64; D]) {
        let mut distance = space.low;
        let mut position = space.low;
        for axis in (0..D).filter(|&axis| self.two_walls[axis]) {
            let to_far_wall = self.container[axis] - space.high[axis];
            if to_far_wall < distance[axis] {
                distance[axis] = to_far_wall;
                position[axis] = space.high[axis] - size[axis];
            }
        }
        (self.ranking.map(|axis| distance[axis]), position)
    }

    /// The part of the container that the box's fixed coordinates and its placed neighbours leave it.
    fn allowed(&self, constraints: &BoxConstraints, index: usize, size: &[u64; D]) -> Space<D> {
        let mut allowed = Space { low: [0; D], high: self.container };
        for &(axis, start) in &constraints.fixed[index] {
            allowed.low[axis] = start;
            allowed.high[axis] = self.container[axis].min(start + size[axis]);
        }
        for arc in &constraints.entering[index] {
            let end = self.positions[arc.first]
                .map(|(shape, at)| at[arc.axis] + self.sizes[shape][arc.axis] - arc.leeway as u64);
            let own = (arc.first == index).then_some(u64::MAX);
            allowed.low[arc.axis] = allowed.low[arc.axis].max(end.or(own).unwrap_or(0));
        }
        for arc in &constraints.leaving[index] {
            let start = self.positions[arc.then]
                .map_or(u64::MAX, |(_, at)| at[arc.axis] + arc.leeway as u64);
            allowed.high[arc.axis] = allowed.high[arc.axis].min(start);
        }
        allowed
    }

    /// The best corner for a box in one shape, with its distances.
    fn best_corner(&self, index: usize, size: &[u64; D]) -> Option<([u64; D], [u64; D])> {
        let Some(constraints) = &self.constraints else {
            return self
                .spaces
                .iter()
                .filter(|space| space.holds(size))
                .map(|space| self.corner(space, size))
                .min_by(nearer);
        };
        let allowed = self.allowed(constraints, index, size);
        let parts = self
            .spaces
            .iter()
            .filter_map(|space| space.within(&allowed))
            .filter(|part| part.holds(size));
        parts.map(|part| self.corner(&part, size)).min_by(nearer)
    }
}

impl<const D: usize> Packer for Corners<D> {
    fn pack(
        &mut self,
        grid: &Grid,
        order: &[usize],
        preferred: &[usize],
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.placed.clear();
        self.positions.fill(None);
        let arranged = self
            .constraints
            .as_ref()
            .map(|constraints| constraints.arranged(order, grid.container.len()));
        if arranged.is_some() {
            budget.spend(60 * (order.len() + grid.task.order().len()) as u64)?;
            // Rounding would move the fixed boxes.
            if !grid.is_exact() {
                return Ok(());
            }
        }
        let order = arranged.as_deref().unwrap_or(order);
        let mut smallest = [u64::MAX; D];
        for (place, &index) in order.iter().enumerate().rev() {
            self.smallest_after[place] = smallest;
            for size in &self.sizes[grid.shapes_of(index)] {
                smallest = std::array::from_fn(|axis| smallest[axis].min(size[axis]));
            }
        }
        self.spaces.reset(self.container);
        for (place, &index) in order.iter().enumerate() {
            let corners = grid.shapes_from(index, preferred[index]).filter_map(|shape| {
                self.best_corner(index, &self.sizes[shape])
                    .map(|(distance, low)| (distance, (shape, low)))
            });
            self.positions[index] = corners.min_by(nearer).map(|(_, position)| position);
            let mut work =
                2 * (20 + grid.shapes_of(index).len() * self.spaces.iter().len() * D) as u64;
            if let Some((shape, low)) = self.positions[index] {
                let taken = Space::at(low, &self.sizes[shape]);
                work += 200 + self.spaces.carve(&taken, &self.smallest_after[place], budget)?;
                self.placed.push(index);
            }
            budget.spend(work)?;
        }
        Ok(())
    }

    fn vary(&mut self, random: &mut Random) {
        self.two_walls = std::array::from_fn(|_| random.chance(0.75));
        random.shuffle(&mut self.ranking);
        // Along an order, early is best.
        self.two_walls
            .iter_mut()
            .zip(self.is_ordered)
            .for_each(|(two_walls, is_ordered)| *two_walls &= !is_ordered);
        self.ranking.sort_by_key(|&axis| self.is_ordered[axis]);
    }

    fn placed(&self) -> &[usize] {
        &self.placed
    }

    fn position(&self, index: usize) -> (usize, &[u64]) {
        self.positions[index].as_ref().map_or((0, &[]), |(shape, corner)| (*shape, corner))
    }
}
